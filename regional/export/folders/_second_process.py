"""A job that goes on in a second Python process while this one does the rest.

It is a plain subprocess, since multiprocessing would run the user's script again wherever processes
are spawned. It only saves time: a job that it cannot finish, for any reason, is done here instead.
"""

import gc
import importlib
import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any, cast

from regional._language import keeps_flags, language, on_command_line, speaking
from regional.spatial._protocol import LARGE_NETWORK, cores

Job = Callable[[], Iterable[Any]]  # both it and what it yields can be pickled
_START = f"import sys; sys.path[:] = sys.argv[2:]; import {__name__} as m; m.serve(sys.argv[1])"
_STEP, _END = b"regional: step ", b"regional: end\n"


class SecondProcess:
    """Another Python, waiting for work. It takes one job."""

    def __init__(self, process: subprocess.Popen[bytes] | None) -> None:
        self._orders = process.stdin if process else None
        self._reports = process.stdout if process else None
        self._process, self._job = process, cast(Job, tuple)

    def begin(self, job: Job, file: Path) -> None:
        """The job goes by way of `file`, since a full pipe would hold this process up."""
        self._job = job
        if self._orders is not None:
            # A user's table may hold things that cannot be pickled, and they raise what they like.
            with suppress(Exception), self._orders as pipe:
                file.write_bytes(pickle.dumps((language(), keeps_flags(), job)))
                pickle.dump(file, pipe)

    def steps(self) -> Iterator[Any]:
        """What the job yields, as it comes, until the job is done."""
        for line in self._reports or ():
            if line.endswith(_END):
                return
            if _STEP in line:
                yield pickle.loads(bytes.fromhex(line.partition(_STEP)[2].decode()))
        yield from self._job()

    def close(self) -> None:
        """After this it touches no file."""
        if self._process is not None and self._reports is not None:
            self._process.kill()
            # On Windows that may be only a launcher. The pipe closes when its Python is gone.
            self._reports.read()
            self._process.wait()


def module_for(gauges: int, *, maps: bool) -> str | None:
    """An atlas's second process draws the maps. Without maps it writes the page, if that takes
    long.
    """
    if maps:
        return "regional.export.maps._book"
    return "regional.export.page._page" if gauges > LARGE_NETWORK else None


@contextmanager
def second_process(module: str | None) -> Iterator[SecondProcess]:
    """It imports `module` while it waits for its job, and calls its `warm_up` if it has one. It is
    gone when the block ends.

    With no module there is no process, and the job is done here.
    """
    if module is None or (process := _started(module)) is None:
        yield SecondProcess(None)
        return
    with process, closing(SecondProcess(process)) as second:
        yield second


def _started(module: str) -> subprocess.Popen[bytes] | None:
    # Inside QGIS, or in a frozen program, the executable is that program.
    if cores() < 2 or not Path(sys.executable or "").name.lower().startswith("python"):
        return None
    try:
        return subprocess.Popen(
            [sys.executable, "-c", _START, module, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except OSError:
        return None


def serve(module: str) -> None:
    """The second process. Should the first be killed, the broken pipe ends it within a step."""
    gc.disable()  # imports make many objects and no garbage
    getattr(importlib.import_module(module), "warm_up", tuple)()
    gc.freeze()
    gc.set_threshold(100_000)
    gc.enable()
    lang, flags, job = pickle.loads(pickle.load(sys.stdin.buffer).read_bytes())
    with (
        speaking(lang),
        on_command_line(flags),
        open(sys.stdout.fileno(), "wb", buffering=0, closefd=False) as reports,
    ):
        for step in job():
            reports.write(_STEP + pickle.dumps(step).hex().encode() + b"\n")
        reports.write(_END)
