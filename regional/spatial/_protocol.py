"""What every interpolator offers, the checks that all of them make, and their work in tiles."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import cache
from threading import Event, Lock, current_thread
from typing import Protocol, TypeVar

import numpy as np
from numpy.typing import ArrayLike
from threadpoolctl import ThreadpoolController

from regional._language import listing
from regional._messages import refusal

MOST_GAUGES = 20_000
LARGE_NETWORK = 1000  # with more gauges than this, kriging never forms their whole matrix


class Surface(Protocol):
    """A fitted interpolator. The variance is None where the method has none."""

    def predict(self, xy_m: ArrayLike) -> np.ndarray: ...

    def predict_with_variance(self, xy_m: ArrayLike) -> tuple[np.ndarray, np.ndarray | None]: ...

    def _leave_one_out(self) -> tuple[np.ndarray, np.ndarray | None]:
        """Estimate and variance at each gauge from all the others, with the model held fixed."""
        ...


class Interpolator(Protocol):
    """A method that fits a surface to values at points."""

    def fit(self, xy_m: ArrayLike, values: ArrayLike) -> Surface: ...


def checked_points(xy_m: ArrayLike) -> np.ndarray:
    """An (n, 2) array of finite coordinates; a lone pair is one point."""
    xy = as_floats(xy_m, "xy_m")
    if xy.shape in ((2,), (0,)):
        xy = xy.reshape(-1, 2)
    if xy.ndim != 2 or xy.shape[1] != 2:
        raise refusal(
            f"xy_m has the shape {xy.shape}. Give one row for each point, with x and y.",
            f"xy_m tem a forma {xy.shape}. Informe uma linha por ponto, com x e y.",
        )
    _require_finite(xy, "xy_m")
    return xy


def checked_gauges(xy_m: ArrayLike, values: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    """Copies of the positions and values, so that a surface cannot change once fitted."""
    xy = checked_points(xy_m).copy()
    require_gauge_count(len(xy))
    return xy, checked_column(values, "values", len(xy))


def checked_column(column: ArrayLike, name: str, count: int) -> np.ndarray:
    """One finite number for each gauge."""
    array = as_floats(column, name).copy()
    if array.shape != (count,):
        raise refusal(
            f"{name} has the shape {array.shape}, but there are {count} gauges. Give one each.",
            f"{name} tem a forma {array.shape}, mas há {count} postos. Informe um valor por posto.",
        )
    _require_finite(array, name)
    return array


def require_gauge_count(count: int, where: str = "") -> None:
    """Refuse too few gauges to interpolate, or too many."""
    if count < 3:
        raise refusal(
            f"Interpolation needs at least three gauges, but there are {count}. Add more.",
            f"A interpolação exige pelo menos três postos, mas há {count}. Acrescente outros.",
            where=where,
        )
    if count > MOST_GAUGES:
        raise refusal(
            f"There are {count} gauges, and the limit is {MOST_GAUGES}. Split the region.",
            f"Há {count} postos, e o limite é {MOST_GAUGES}. Divida a região.",
            where=where,
        )


def is_constant(values: np.ndarray) -> bool:
    """Whether the values differ by no more than floating-point rounding."""
    return bool(np.ptp(values) <= 1e-12 * np.abs(values).max())


def in_a_line(xy_m: np.ndarray) -> bool:
    """Whether the points spread across less than a fiftieth of their length."""
    along, across = np.linalg.svd(xy_m - xy_m.mean(axis=0), compute_uv=False)
    return bool(across <= along / 50)


def shared_points(xy_m: np.ndarray) -> list[np.ndarray]:
    """The indices of each group of gauges that stand at one point."""
    _, group, counts = np.unique(xy_m, axis=0, return_inverse=True, return_counts=True)
    return [np.flatnonzero(group.ravel() == shared) for shared in np.flatnonzero(counts > 1)]


def as_floats(given: ArrayLike, name: str) -> np.ndarray:
    """An array of floats, with NaN for what is masked."""
    try:
        # NumPy would make None a NaN, a date a count of days and a complex number its real part.
        if given is None or np.asarray(given).dtype.kind in "cmM":
            raise TypeError(given)
        # np.asarray alone would drop a mask and use whatever lies under it.
        if isinstance(given, np.ma.MaskedArray):
            return np.ma.filled(given.astype(float), np.nan)
        return np.asarray(given, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise refusal(
            f"{name} must hold numbers only.", f"{name} deve conter apenas números."
        ) from None


def _require_finite(array: np.ndarray, name: str) -> None:
    if not np.isfinite(array).all():
        rows = listing(np.unique(np.nonzero(~np.isfinite(array))[0]))
        raise refusal(
            f"{name} is empty (NaN) or infinite at index {rows}. Fill in or remove those points.",
            f"{name} está vazio (NaN) ou infinito no índice {rows}. "
            "Preencha ou remova esses pontos.",
        )


_MOST_THREADS = 8
_NAME = "regional-tiles"
_Item = TypeVar("_Item")
_Result = TypeVar("_Result")


def in_tiles(count: int, tile_size: int, work: Callable[[Iterator[slice]], None]) -> None:
    """Share `range(count)` out in slices. Each thread calls `work` once, so it can keep buffers."""
    starts = range(0, count, tile_size)
    threads = min(cores(), _MOST_THREADS, len(starts))
    stop = Event()

    def share(first: int) -> Iterator[slice]:
        for start in starts[first :: max(threads, 1)]:
            if not stop.is_set():
                yield slice(start, min(start + tile_size, count))

    if current_thread().name.startswith(_NAME):  # the cores are taken, and BLAS is held, already
        work(slice(start, min(start + tile_size, count)) for start in starts)
        return
    if threads <= 1:
        with one_blas_thread():
            work(share(0))
        return
    with one_blas_thread(), ThreadPoolExecutor(threads, _NAME) as pool:
        try:
            list(pool.map(work, map(share, range(threads))))
        finally:
            stop.set()  # so that Ctrl-C need not wait for the remaining tiles


def on_each(work: Callable[[_Item], _Result], items: Sequence[_Item]) -> list[_Result]:
    """`work` on each item, on all cores. The results keep the items' order."""
    results: dict[int, _Result] = {}

    def share(tiles: Iterator[slice]) -> None:
        for tile in tiles:
            results[tile.start] = work(items[tile.start])

    in_tiles(len(items), 1, share)
    return [results[index] for index in range(len(items))]


_blas_lock, _blas_limit, _blas_users = Lock(), ExitStack(), 0


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """BLAS's own threads only get in the way of ours, and of small matrices.

    The limit is the whole process's, so the first thread to come sets it and the last lifts it.
    """
    global _blas_users
    with _blas_lock:
        if not _blas_users:
            _blas_limit.enter_context(_controller().limit(limits=1, user_api="blas"))
        _blas_users += 1
    try:
        yield
    finally:
        with _blas_lock:
            _blas_users -= 1
            if not _blas_users:
                _blas_limit.close()


@cache
def _controller() -> ThreadpoolController:
    return ThreadpoolController()


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
