"""The sums over all gauges at many points, in a fraction of the time."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from regional.spatial._protocol import in_tiles, one_blas_thread
from regional.spatial._variogram import correlation
from regional.spatial.kriging._covariance import Sums, correlations

DEGREE = 13
TERMS = (DEGREE + 1) * (DEGREE + 2) // 2
QUARTERS = ((-0.5, -0.5), (0.5, -0.5), (-0.5, 0.5), (0.5, 0.5))  # their centres
# Each term's degree in x and in y: 1, x, y, x², xy, y², …
_OF_X, _OF_Y = np.array([(d - k, k) for d in range(DEGREE + 1) for k in range(d + 1)]).T


@dataclass(frozen=True, eq=False)
class Tables:
    """A polynomial is a row, and these matrices multiply it from the right."""

    nodes: np.ndarray  # x + iy of the Padua points, at which interpolation is well conditioned
    in_quarter: list[np.ndarray]  # to the values at the nodes of each quarter of the square
    fitted: np.ndarray  # to Chebyshev coefficients
    in_powers: np.ndarray  # and from those to plain powers; in one step, rounding would show


@cache
def tables() -> Tables:
    i, j = np.nonzero(np.indices((DEGREE + 1, DEGREE + 2)).sum(axis=0) % 2 == 0)
    nodes = np.cos(np.pi * np.array([i / DEGREE, j / (DEGREE + 1)]))

    def basis(points: np.ndarray) -> np.ndarray:
        x, y = chebyshev.chebvander(points, DEGREE)
        return np.ascontiguousarray((x[:, _OF_X] * y[:, _OF_Y]).T)

    fitted = np.linalg.inv(basis(nodes))
    quarters = [fitted @ basis(nodes / 2 + np.array(centre)[:, None]) for centre in QUARTERS]
    expanded = np.eye(DEGREE + 1)
    for degree in range(2, DEGREE + 1):
        expanded[degree] = 2 * np.roll(expanded[degree - 1], 1) - expanded[degree - 2]
    in_powers = expanded[np.ix_(_OF_X, _OF_X)] * expanded[np.ix_(_OF_Y, _OF_Y)]
    return Tables(nodes[0] + 1j * nodes[1], quarters, fitted, in_powers)


def at_points(in_powers: np.ndarray, points: np.ndarray, buffer: np.ndarray) -> np.ndarray:
    """Each polynomial at each of the points, (2, m). `buffer` is working space, of any size."""
    values, most = np.empty((len(in_powers), points.shape[1])), len(buffer) // TERMS
    for start in range(0, points.shape[1], most):
        x, y = points[:, start : start + most]
        terms = buffer[: TERMS * len(x)].reshape(TERMS, -1)
        terms[0], terms[1], terms[2] = 1, x, y
        for degree in range(2, DEGREE + 1):
            first = degree * (degree + 1) // 2
            np.multiply(terms[first - degree : first], x, out=terms[first : first + degree])
            np.multiply(terms[first - 1], y, out=terms[first + degree])
        np.matmul(in_powers, terms, out=values[:, start : start + most])
    return values


def on_lattice(in_powers: np.ndarray, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Each polynomial at each y with each x, row after row: an eighth of the work for a point."""
    count, side = len(in_powers), DEGREE + 1
    square = np.zeros((count, side, side))
    square[:, _OF_X, _OF_Y] = in_powers
    powers = np.vander(np.concatenate([x, y]), side, increasing=True)
    along_rows = powers[len(x) :] @ square.transpose(0, 2, 1)
    return (along_rows.reshape(-1, side) @ powers[: len(x)].T).reshape(count, -1)


# The same sums at many points, in a fraction of the time.  Over a small square, the correlation
# with a distant gauge is so smooth that a polynomial gives it to about 1e-11. The points are sorted
# into a quadtree. Going down it, each gauge that has become distant is folded into a few
# polynomials, until a point needs only those and its near gauges. With A the inverse covariance,
# and rho split into near (n) and distant (d) gauges,  rho' A rho = rho_n' (A_nn rho_n + 2 A_nd
# rho_d) + rho_d' A_dd rho_d  so there is one polynomial for each linear sum, one for the last term,
# and one for each near gauge. Each square is checked against the plain sums at some of its points,
# and redone by them if it fails.


_DEPTH = 8  # so that a point's place in the tree fits 16 bits, which NumPy sorts by radix
_DISTANT = 4.0  # from a square's centre, in half sides
_TOLERANCE, _CHECKED = 4e-9, 4
_LEAST_POINTS, _MOST_POINTS = 5000, 300_000
_LEAST_SPLIT, _QUARTERING_NS = 500, 700_000
_TILE_PAIRS = 100_000
# With fewer gauges the steps are so short that threads would mostly wait on Python.
_LEAST_FOR_THREADS = 300


def summed(sums: Sums, xy_m: np.ndarray) -> np.ndarray:
    """As `sums.at`."""
    count = len(xy_m)
    # Forming A must pay, too.
    least = _LEAST_POINTS + (0 if sums.whitener is None else 10 * len(sums.xy_m))
    if count < least or len(sums.xy_m) < 40:
        return sums.at(xy_m)
    result, batches = np.empty((len(sums.scales), count)), -(-count // _MOST_POINTS)
    # Even one product on BLAS's own threads would leave them spinning on the cores that ours need.
    with one_blas_thread():
        inverse = None if sums.whitener is None else sums.whitener.T @ sums.whitener
        for points, part in zip(
            np.array_split(xy_m, batches), np.array_split(result, batches, axis=1), strict=True
        ):
            _Tree(sums, inverse, points).fill(part)
    return result


class _Patch(NamedTuple):
    """A square, in units of the range, and the cells of the finest level that it covers."""

    x: float
    y: float
    half: float
    first: int
    cells: int
    near: np.ndarray
    polynomials: np.ndarray


class _Tree:
    """Patches of the plane, each divided until it can be interpolated."""

    def __init__(self, sums: Sums, inverse: np.ndarray | None, xy_m: np.ndarray) -> None:
        self.sums, self.inverse, self.xy_m = sums, inverse, np.ascontiguousarray(xy_m)
        self.origin = np.array([axis.min() for axis in xy_m.T])
        side_m = max(axis.max() - low for axis, low in zip(xy_m.T, self.origin, strict=True)) or 1.0
        self.order, self.starts = _sorted(xy_m, self.origin, side_m)
        self.gauges = (sums.xy_m - self.origin) / sums.model.range_m
        self.places = self.gauges[:, 0] + 1j * self.gauges[:, 1]
        self.rows = len(sums.linear) + (self.inverse is not None)
        half, count = side_m / sums.model.range_m / 2, len(self.gauges)
        zero = np.zeros((self.rows + (0 if self.inverse is None else count), TERMS))
        self.root = _Patch(half, half, half, 0, 4**_DEPTH, np.arange(count), zero)

    def fill(self, result: np.ndarray) -> None:
        done: list[np.ndarray] = []
        plain: list[np.ndarray] = []

        def work(tiles: Iterator[slice]) -> None:
            buffer = np.empty(2048 * TERMS)
            for branch in chain.from_iterable(branches[tile] for tile in tiles):
                for patch in self.divided(branch, 0):
                    if len(patch.near) > 0.8 * len(self.gauges):
                        plain.append(self.points(patch))
                    else:
                        self.evaluate(patch, result, buffer)
                        done.append(self.points(patch))

        branches = list(self.divided(self.root, len(self.xy_m) // 12))
        branches.sort(key=lambda patch: len(self.points(patch)))
        in_tiles(
            len(branches), 1 if len(self.gauges) >= _LEAST_FOR_THREADS else len(branches), work
        )
        plain += self.failed(done, result)
        points = np.concatenate([self.order[:0], *plain])
        for start in range(0, len(points), 2**15):
            some = points[start : start + 2**15]
            result[:, some] = self.sums.at(self.xy_m[some])

    def points(self, patch: _Patch) -> np.ndarray:
        return self.order[self.starts[patch.first] : self.starts[patch.first + patch.cells]]

    def divided(self, patch: _Patch, most_points: int) -> Iterator[_Patch]:
        """Quarters, and theirs in turn, for as long as that saves time."""
        count, near = len(self.points(patch)), len(patch.near)
        # In nanoseconds, roughly: what the near gauges cost here, against making four quarters.
        cost = count * near * (3 if self.inverse is None else 7 + near / 25)
        if count <= max(most_points, _LEAST_SPLIT) or cost < _QUARTERING_NS or patch.cells == 1:
            yield patch
            return
        cells = patch.cells // 4
        for index, (east, north) in enumerate(QUARTERS):
            first = patch.first + index * cells
            if self.starts[first] < self.starts[first + cells]:
                x, y = patch.x + east * patch.half, patch.y + north * patch.half
                polynomials = patch.polynomials @ tables().in_quarter[index]
                quarter = _Patch(x, y, patch.half / 2, first, cells, patch.near, polynomials)
                yield from self.divided(self.folded(quarter), most_points)

    def folded(self, patch: _Patch) -> _Patch:
        """With the gauges that are distant from it moved into its polynomials."""
        model, rows = self.sums.model.model, self.rows
        offsets = self.places[patch.near] - complex(patch.x, patch.y)
        distance = np.abs(offsets)
        distant = distance > _DISTANT * patch.half
        if model == "spherical":  # which is not smooth at its range
            distant &= np.abs(distance - 1) > 1.42 * patch.half
        (stay,), (go,) = (~distant).nonzero(), distant.nonzero()
        if not len(go):
            return patch
        near, gone, polynomials = patch.near[stay], patch.near[go], patch.polynomials
        rho = correlation(model, np.abs(offsets[go, None] - patch.half * tables().nodes))
        polynomials[: len(self.sums.linear)] += self.sums.linear.take(gone, axis=1) @ rho
        if self.inverse is not None:
            products = self.inverse.take(gone, axis=0).take(patch.near, axis=1).T @ rho
            crossed = polynomials[rows:]
            crossed += products
            polynomials[rows - 1] += np.einsum("ij,ij->j", crossed[go], rho)
            crossed += products
            polynomials = np.concatenate([polynomials[:rows], crossed[stay]])
        return patch._replace(near=near, polynomials=polynomials)

    def evaluate(self, patch: _Patch, result: np.ndarray, buffer: np.ndarray) -> None:
        sums, near, rows, model = self.sums, patch.near, self.rows, self.sums.model
        polynomials = patch.polynomials @ tables().fitted @ tables().in_powers
        of_near = sums.linear[:, near]
        if self.inverse is not None:
            none = np.zeros((1, len(near)))
            of_near = np.concatenate([of_near, none, self.inverse[near[:, None], near]])
        centre = np.array([patch.x, patch.y])
        points, gauges = self.points(patch), self.gauges[near] - centre
        tile_size = max(_TILE_PAIRS // (len(near) + 8), 64)
        for start in range(0, len(points), tile_size):
            tile = points[start : start + tile_size].astype(np.intp)
            xy = np.subtract(self.xy_m.take(tile, axis=0).T, self.origin[:, None], order="C")
            xy /= model.range_m
            xy -= centre[:, None]
            if lattice := _lattice(xy):
                x, y, chosen = lattice
                squares = (gauges[:, 1:] - y)[:, :, None] ** 2 + (gauges[:, :1] - x)[:, None] ** 2
                rho = correlation(model.model, np.sqrt(squares, out=squares))
                rho = rho.reshape(len(near), len(x) * len(y))
                terms = on_lattice(polynomials, x / patch.half, y / patch.half)
            else:
                rho = correlations(model.model, gauges, xy)
                terms = at_points(polynomials, xy / patch.half, buffer)
            terms[: len(of_near)] += of_near @ rho
            if self.inverse is not None:
                terms[rows - 1] += np.einsum("ij,ij->j", terms[rows:], rho)
            for row, values in zip(result, sums.finish(terms[:rows]), strict=True):
                row[tile] = values.take(chosen) if lattice else values

    def failed(self, patches: list[np.ndarray], result: np.ndarray) -> list[np.ndarray]:
        """The patches that disagree with the plain sums, as an ill-conditioned model's may."""
        if not patches:
            return []
        shares = np.linspace(0, 1, _CHECKED)
        some = np.concatenate([p[(shares * (len(p) - 1)).astype(int)] for p in patches])
        error = np.abs(result[:, some] - self.sums.at(self.xy_m[some]))
        sound = error <= _TOLERANCE * np.array(self.sums.scales)[:, None]
        passed = sound.all(axis=0).reshape(-1, _CHECKED).all(axis=1)
        return [points for points, good in zip(patches, passed, strict=True) if not good]


def _lattice(xy: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray] | None:
    """If the points share few x and y, as a raster's do: those, and each point's place on them."""
    ranked = np.sort(xy)
    new = np.ones(xy.shape, bool)
    np.not_equal(ranked[:, 1:], ranked[:, :-1], out=new[:, 1:])
    x, y = ranked[0][new[0]], ranked[1][new[1]]
    if len(x) * len(y) > 2 * xy.shape[1]:
        return None
    return x, y, _places(y, xy[1]) * len(x) + _places(x, xy[0])


def _places(steps: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Each value's index among the steps, which are most often even."""
    scale = (len(steps) - 1) / (steps[-1] - steps[0] or 1)
    guess = ((values - steps[0]) * scale + 0.5).astype(np.intp)
    return guess if (steps.take(guess) == values).all() else steps.searchsorted(values)


def _sorted(xy_m: np.ndarray, origin: np.ndarray, side_m: float) -> tuple[np.ndarray, np.ndarray]:
    """The points in the order of the finest cells, and where each cell's points start."""
    steps = np.arange(2**_DEPTH, dtype=np.uint16)
    spread = sum((steps >> bit & 1) << 2 * bit for bit in range(_DEPTH))
    scale, cell = 2**_DEPTH / side_m * (1 - 1e-9), np.zeros(len(xy_m), np.uint16)
    for start in range(0, len(xy_m), 2**15):
        part = slice(start, start + 2**15)
        for axis in (0, 1):
            step = ((xy_m[part, axis] - origin[axis]) * scale).astype(np.intp)
            cell[part] |= np.take(spread, step) << axis
    starts = np.concatenate([[0], np.bincount(cell, minlength=4**_DEPTH).cumsum()])
    return np.argsort(cell, kind="stable").astype(np.int32), starts
