"""Where the bundled data are."""

from pathlib import Path


def bundled(relative: str) -> Path:
    """A file of `data/`, which a wheel carries inside the package and a checkout beside it."""
    package = Path(__file__).resolve().parent
    installed = package / "_bundled"
    return (installed if installed.is_dir() else package.parent / "data") / relative
