"""Timing and memory, each as the best of a few runs on this machine."""

import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import psutil


def best_times(
    tasks: Mapping[str, Callable[[], object]], rounds: int, rest_s: float = 0
) -> dict[str, float]:
    """Seconds for each task. They take turns, so that a busy spell falls on all alike.

    A rest before each lets the BLAS threads of the one before stop spinning.
    """
    best = dict.fromkeys(tasks, float("inf"))
    for _ in range(rounds):
        for name, task in tasks.items():
            time.sleep(rest_s)
            start = time.perf_counter()
            task()
            best[name] = min(best[name], time.perf_counter() - start)
    return best


class Cost(NamedTuple):
    seconds: float
    megabytes: float  # at the peak, of all the command's processes together


def python(*arguments: str, **options: Any) -> Cost:
    """Of a fresh interpreter, with `subprocess.Popen`'s options. Linux only, for the memory."""
    command, sizes, ended = [sys.executable, *arguments], [0], threading.Event()

    def watch(process: psutil.Process) -> None:
        while not ended.wait(0.1):
            with suppress(psutil.NoSuchProcess):
                family = [process, *process.children(recursive=True)]
                sizes.append(sum(member.memory_info().rss for member in family))

    start, quiet = time.perf_counter(), subprocess.DEVNULL
    with subprocess.Popen(command, stdout=quiet, stderr=quiet, **options) as process:
        threading.Thread(target=watch, args=[psutil.Process(process.pid)], daemon=True).start()
        _, status, usage = os.wait4(process.pid, 0)
    ended.set()
    if status:
        sys.exit(f"failed: python {' '.join(arguments)}")
    return Cost(time.perf_counter() - start, max(*sizes, usage.ru_maxrss * 1024) / 1e6)


def compare(folder: Path, lines: Sequence[str], rounds: int) -> None:
    """Print the best run of each command of `regional`, and its ratio to the first. They take
    turns.
    """
    runs = [
        [python("-m", "regional", *line.split(), cwd=folder) for line in lines]
        for _ in range(rounds)
    ]
    costs = list(map(min, zip(*runs, strict=True)))
    for line, (seconds, megabytes) in zip(lines, costs, strict=True):
        print(
            f"{line:66} {seconds:6.2f} s {megabytes:5.0f} MB {seconds / costs[0].seconds:5.2f} x",
            flush=True,
        )
