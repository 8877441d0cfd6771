"""The kriging variance of a large network, from neighbourhoods that blend into each other.

A quadtree, fixed by the gauges alone, cuts the plane into squares with few gauges each. A square's
system holds the gauges in and around it one by one, and all the others merged into groups that grow
with distance. Squares overlap, and each one's weight falls smoothly to zero across the overlap.
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from regional.spatial._protocol import on_each
from regional.spatial._variogram import Variogram
from regional.spatial.kriging._covariance import Sums, whitener
from regional.spatial.kriging._patches import QUARTERS, summed

_BITS = 26  # for each axis; gauges that are closer than this tells apart count as one point
_REACH, _AROUND = 1.25, 1.6  # in half sides: of a square's weight, and of the gauges it counts
_MOST_AROUND, _GROUPS = 128, 240
_KEPT = 1200  # systems, of a quarter of a megabyte each; 20,000 gauges have about 1,000
_AT_ONCE = 2**19

_Square = tuple[float, float, float]  # the centre and half the side, in the unit square


class Neighbourhoods:
    """Kriging from each point's nearest gauges.

    `noise` is each gauge's nugget and error variance.
    """

    def __init__(self, model: Variogram, xy_m: np.ndarray, noise: np.ndarray) -> None:
        self._given = (model, xy_m, noise)
        self._side_m = 2 * np.ptp(xy_m, axis=0).max()
        self._corner_m = (xy_m.min(axis=0) + xy_m.max(axis=0) - self._side_m) / 2
        self._groups = _Groups(model, xy_m, noise, self._unit(xy_m))
        self._packed = lru_cache(_KEPT)(self._groups.system)
        self._divided: set[_Square] = set()
        self._divide((0.5, 0.5, 0.5), self._groups.cells[:, self._groups.distinct] / 2**_BITS)

    def __reduce__(self) -> tuple[Callable[..., "Neighbourhoods"], tuple[object, ...]]:
        return Neighbourhoods, self._given

    def explained(self, xy_m: np.ndarray) -> np.ndarray:
        """c' C^-1 c at each point: the variance that the gauges remove, were the mean known."""
        starts = range(0, max(len(xy_m), 1), _AT_ONCE)
        return np.concatenate([self._blended(xy_m[start : start + _AT_ONCE]) for start in starts])

    def inverse_diagonal(self) -> np.ndarray:
        """The diagonal of C^-1, each gauge's from the square that holds it."""
        groups, (model, _, noise) = self._groups, self._given
        variance = np.empty(len(noise))

        def work(item: tuple[_Square, np.ndarray]) -> None:
            square, rows = item
            starts, _, precision, factor = self._system(square)
            own = np.searchsorted(starts, rows, side="right") - 1
            # The field's variance given the other points, then also the point's other gauges.
            field = np.clip(1 / (factor**2).sum(axis=0) - 1 / precision, 0, model.partial_sill)[own]
            field /= 1 + field * (precision[own] - groups.precision[rows])
            variance[groups.order[rows]] = field + 1 / groups.precision[rows]

        on_each(work, self._shared_out((groups.cells + 0.5) / 2**_BITS, 1))
        return 1 / variance

    def _blended(self, xy_m: np.ndarray) -> np.ndarray:
        model, unit = self._given[0], self._unit(xy_m)

        def work(item: tuple[_Square, np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
            (x, y, half), rows = item
            _, centres, _, factor = self._system(item[0])
            none = np.empty((0, len(centres)))
            sums = Sums(model, centres, none, model.partial_sill * factor, (model.partial_sill,))
            inward = (_REACH - np.abs(unit[:, rows] - [[x], [y]]) / half) / (2 * _REACH - 2)
            inward = np.clip(inward, 0, 1)
            return (inward**2 * (3 - 2 * inward)).prod(axis=0), summed(sums, xy_m[rows])[0]

        shares = self._shared_out(unit, _REACH)
        total, weights = np.zeros((2, len(xy_m)))
        for (_, rows), (weight, value) in zip(shares, on_each(work, shares), strict=True):
            total[rows] += weight * value
            weights[rows] += weight
        return total / weights

    def _system(self, square: _Square) -> tuple[np.ndarray, ...]:
        starts, centres, precision, triangle = self._packed(square)
        factor = np.zeros((len(starts), len(starts)))
        factor[_lower(len(starts))] = triangle
        return starts, centres, precision, factor

    def _unit(self, xy_m: np.ndarray) -> np.ndarray:
        """As (2, m). A point beyond the tree goes by the nearest square."""
        return np.ascontiguousarray(np.clip((xy_m - self._corner_m) / self._side_m, 0, 1).T)

    def _divide(self, square: _Square, unit: np.ndarray) -> None:
        unit = unit[:, _within(square, unit, _AROUND)]
        if unit.shape[1] > _MOST_AROUND:
            self._divided.add(square)
            for quarter in _quarters(square):
                self._divide(quarter, unit)

    def _shared_out(self, unit: np.ndarray, reach: float) -> list[tuple[_Square, np.ndarray]]:
        """Each undivided square that reaches any of the points, with their indices."""
        found, waiting = [], [((0.5, 0.5, 0.5), np.arange(unit.shape[1]))]
        while waiting:
            square, rows = waiting.pop()
            rows = rows[_within(square, unit.take(rows, axis=1), reach)]
            if len(rows) and square in self._divided:
                waiting += [(quarter, rows) for quarter in _quarters(square)]
            elif len(rows):
                found.append((square, rows))
        return found


class _Groups:
    """The gauges in Z order, in which those of any cell of the quadtree follow each other."""

    def __init__(
        self, model: Variogram, xy_m: np.ndarray, noise: np.ndarray, unit: np.ndarray
    ) -> None:
        cells = (unit * 2**_BITS).astype(np.int64)
        bits = np.arange(_BITS)[:, None]
        code = sum(((cells[axis] >> bits & 1) << 2 * bits + axis).sum(axis=0) for axis in (0, 1))
        self.order = np.argsort(code, kind="stable")
        self.model, self.xy_m, self.cells = model, xy_m[self.order], cells[:, self.order]
        self.precision = 1 / np.maximum(noise[self.order], 1e-12 * model.partial_sill)
        # Between each gauge and the next runs the cut that halves the least cell that holds both.
        code = np.take(code, self.order)
        level = np.frexp(code[1:] ^ code[:-1])[1]
        shift = np.array([(level + 1) // 2, level // 2])
        self.distinct = np.append(True, level > 0)
        self._halves = 2.0**shift / 2 / 2**_BITS
        self._centres = (self.cells[:, 1:] >> shift << shift) / 2**_BITS + self._halves
        self._sizes = (self._halves**2).sum(axis=0) * (level > 0)

    def system(self, square: _Square) -> tuple[np.ndarray, ...]:
        """Each group's first gauge, centre and precision, and the lower triangle of a whitener."""
        x, y, half = square
        gap = np.maximum(np.abs(self._centres - [[x], [y]]) - self._halves - _REACH * half, 0)
        # Cut the cells that look largest from the square, and all that touch it.
        angle = np.minimum(self._sizes / ((gap**2).sum(axis=0) + 1e-100), 1e50)
        least = max(np.partition(angle, -_GROUPS)[-_GROUPS], 1e-100)
        starts = np.flatnonzero(np.append(True, angle >= least))
        precision = np.add.reduceat(self.precision, starts)
        moments = np.add.reduceat(self.xy_m * self.precision[:, None], starts)
        centres = moments / precision[:, None]
        factor = whitener(self.model, centres, 1 / precision)
        return starts, centres, precision, factor[_lower(len(starts))]


@lru_cache(64)
def _lower(size: int) -> np.ndarray:
    return np.tri(size, dtype=bool)


def _within(square: _Square, unit: np.ndarray, reach: float) -> np.ndarray:
    x, y, half = square
    return (np.abs(unit[0] - x) < reach * half) & (np.abs(unit[1] - y) < reach * half)


def _quarters(square: _Square) -> list[_Square]:
    x, y, half = square
    return [(x + east * half, y + north * half, half / 2) for east, north in QUARTERS]
