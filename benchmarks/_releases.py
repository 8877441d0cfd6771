"""The same command line in this checkout and in the last release, which comes from git."""

import io
import os
import subprocess
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from benchmarks._measure import Cost, python

RELEASED = "f5ae6a9"
_ROOT = Path(__file__).parents[1]


@dataclass(frozen=True)
class Version:
    """Commands run in `folder`."""

    name: str
    code: Path
    folder: Path

    def run(self, *arguments: str) -> Cost:
        """Compiled modules are kept, as in an installation, so the first run is slower."""
        env = {key: text for key, text in os.environ.items() if key != "PYTHONDONTWRITEBYTECODE"}
        env |= {
            "PYTHONPATH": str(self.code),
            "PYTHONPYCACHEPREFIX": str(self.folder.parent / "pyc"),
        }
        return python("-P", *arguments, cwd=self.folder, env=env)

    def regional(self, line: str) -> Cost:
        return self.run("-m", "regional", *line.split())


@contextmanager
def both_versions(warm_up: str) -> Iterator[tuple[Version, Version]]:
    """The release and this checkout, each having run the command `warm_up` once."""
    archive = subprocess.check_output(["git", "archive", RELEASED], cwd=_ROOT)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        with tarfile.open(fileobj=io.BytesIO(archive)) as tar:
            tar.extractall(folder / "code", filter="data")
        old, new = (
            Version("released", folder / "code", folder / "old"),
            Version("now", _ROOT, folder / "new"),
        )
        for version in (old, new):
            version.folder.mkdir()
            version.regional(warm_up)
        yield old, new


def compared(label: str, old: Cost, new: Cost) -> str:
    return (
        f"{label:44} released: {old.seconds:6.2f} s {old.megabytes:5.0f} MB   "
        f"now: {new.seconds:6.2f} s {new.megabytes:5.0f} MB   "
        f"{old.seconds / new.seconds:4.2f} x as fast"
    )
