"""Where the bundled data are, and paths that are safe to hand to GDAL."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_SHAPEFILE_PARTS = {".shp", ".shx", ".dbf", ".prj", ".cpg"}


def bundled(relative: str) -> Path:
    """A file of `data/`, which a wheel carries inside the package and a checkout beside it."""
    package = Path(__file__).resolve().parent
    installed = package / "_bundled"
    return (installed if installed.is_dir() else package.parent / "data") / relative


@contextmanager
def for_gdal(path: Path, *, writing: bool = False) -> Iterator[Path]:
    """The path, or a copy under a plain name.

    pyogrio reads a path as a URL, so with `!`, `;` or `?` in it, it opens some other file.
    """
    if not any(mark in str(path.absolute()) for mark in "!;?"):
        yield path.absolute()
        return
    suffixes = _SHAPEFILE_PARTS if path.suffix.lower() == ".shp" else {path.suffix.lower()}
    with tempfile.TemporaryDirectory(prefix="regional-") as name:
        for part in path.parent.iterdir():
            if part.stem == path.stem and part.suffix.lower().removesuffix("-wal") in suffixes:
                shutil.copyfile(part, Path(name) / f"layer{part.suffix}")
        yield Path(name) / f"layer{path.suffix}"
        for part in Path(name).iterdir() if writing else ():
            shutil.copyfile(part, path.with_suffix(part.suffix))
