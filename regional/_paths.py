"""Where the bundled data are, and paths that are safe to write or to hand to GDAL."""

import io
import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path

from regional._messages import refusal

_SHAPEFILE_PARTS = {".shp", ".shx", ".dbf", ".prj", ".cpg"}


def bundled(relative: str) -> Path:
    """A file of `data/`, which a wheel carries inside the package and a checkout beside it."""
    package = Path(__file__).resolve().parent
    installed = package / "_bundled"
    return (installed if installed.is_dir() else package.parent / "data") / relative


SAMPAIO = "sampaio"


@cache
def edition_names() -> tuple[str, ...]:
    """The bundled editions of the gauges: the newest first, and Sampaio's last."""
    tables = bundled("stations").glob("edition[0-9]*.csv")
    return (*sorted((path.stem.removeprefix("edition") for path in tables), reverse=True), SAMPAIO)


def current_edition() -> str:
    return edition_names()[0]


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


def require_output(
    name: str,
    suffixes: Sequence[str],
    inputs: Iterable[str | os.PathLike[str] | None],
    *,
    flag: str = "",
) -> Path:
    """The path of a file to write, if it has one of these endings and is no input."""
    path, where = Path(name).expanduser(), f"{flag} {name}".strip()
    if path.suffix.lower() not in suffixes:
        raise refusal(
            f"the name must end in one of {', '.join(suffixes)}.",
            f"o nome deve terminar em um destes: {', '.join(suffixes)}.",
            where=where,
        )
    if any(_same_file(path, other) for other in inputs if other):
        raise refusal(
            "this is also an input, and would be overwritten. Choose another name.",
            "este arquivo também é uma entrada, e seria sobrescrito. Escolha outro nome.",
            where=where,
        )
    return path


def _same_file(first: Path, second: str | os.PathLike[str]) -> bool:
    try:
        return first.samefile(os.path.expanduser(second))  # noqa: PTH111 (never raises)
    except OSError:
        return False


@contextmanager
def in_memory(path: Path) -> Iterator[io.BytesIO]:
    """A file to fill, which then goes to `path` in one piece, or fails with a plain OSError."""
    file = io.BytesIO()
    yield file
    path.write_bytes(file.getbuffer())
