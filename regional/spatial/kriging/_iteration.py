"""The kriging system of a large network, solved with all its gauges by conjugate gradients."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from math import hypot

import numpy as np
from numpy.polynomial import chebyshev

from regional.spatial._protocol import on_each, one_blas_thread
from regional.spatial._variogram import Variogram
from regional.spatial.kriging._covariance import Block, Sums, chain, correlations, halved, whitener
from regional.spatial.kriging._patches import summed

# A large network's correlation matrix times a vector, without ever forming the matrix.
#
# The gauges are halved again and again. Between two groups that lie well apart the correlation is
# smooth, so a small lattice of Chebyshev nodes stands in for each. That is good to about 1e-6.


_SIDE = 8
_NODES = chebyshev.chebpts1(_SIDE)


@dataclass(frozen=True, eq=False)
class _Group:
    """Points that lie together.

    `rows` are those of its stand-ins among all points. An undivided group stands for itself.
    """

    gauges: np.ndarray
    rows: np.ndarray
    box: tuple[float, ...]  # the centre, then the half sides
    halves: tuple["_Group", ...]
    size: float  # of what is interpolated


class Products:
    """Its memory and time grow about as the number of gauges."""

    def __init__(self, model: Variogram, xy_m: np.ndarray) -> None:
        self._model, self._xy = model.model, (xy_m - xy_m[0]) / model.range_m
        self._points, self._count = [self._xy], len(xy_m)
        self._lattices: list[tuple[_Group, np.ndarray]] = []
        self._partners: dict[_Group, list[_Group]] = defaultdict(list)
        root = self._group(np.arange(len(xy_m)))
        self._pair(root, root)
        points = np.concatenate(self._points)

        def block(group: _Group) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
            others = np.concatenate([other.rows for other in self._partners[group]])
            rho = correlations(self._model, points[group.rows], points[others].T)
            # Each block is applied as it is and transposed, which would count these twice.
            rho[:, np.isin(others, group.rows)] /= 2
            return group.rows, others, rho

        self._blocks = on_each(block, list(self._partners))

    def times(self, columns: np.ndarray) -> np.ndarray:
        given, result = np.zeros((2, self._count, columns.shape[1]))
        given[: len(columns)] = columns
        for group, weights in self._lattices:
            given[group.rows] = weights.T @ columns.take(group.gauges, axis=0)
        for rows, others, rho in self._blocks:
            result[rows] += rho @ given.take(others, axis=0)
            for total, column in zip(result.T, given[rows].T @ rho, strict=True):
                total[others] += column
        for group, weights in self._lattices:
            result[group.gauges] += weights @ result[group.rows]
        return result[: len(columns)]

    def _group(self, gauges: np.ndarray) -> _Group:
        xy = self._xy[gauges]
        centre, half = (xy.max(axis=0) + xy.min(axis=0)) / 2, np.ptp(xy, axis=0) / 2
        box = (*centre.tolist(), *half.tolist())
        if len(gauges) <= _SIDE**2:
            return _Group(gauges, gauges, box, (), 0)
        halves = tuple(self._group(part) for part in halved(self._xy, gauges))
        group = _Group(gauges, self._count + np.arange(_SIDE**2), box, halves, 2 * max(box[2:]))
        lattice = np.stack(np.meshgrid(_NODES, _NODES, indexing="ij"), axis=-1).reshape(-1, 2)
        self._points.append(centre + half * lattice)
        self._count += _SIDE**2
        inside = np.clip((xy - centre) / np.where(half > 0, half, 1), -1, 1)
        fitted = np.linalg.inv(chebyshev.chebvander(_NODES, _SIDE - 1))
        x, y = chebyshev.chebvander(inside.T, _SIDE - 1) @ fitted
        self._lattices.append((group, (x[:, :, None] * y[:, None]).reshape(len(xy), -1)))
        return group

    def _pair(self, one: _Group, other: _Group) -> None:
        """Note the two as partners, or else their parts."""
        east, north = abs(one.box[0] - other.box[0]), abs(one.box[1] - other.box[1])
        wide, high = one.box[2] + other.box[2], one.box[3] + other.box[3]
        least, most = (
            hypot(max(east - wide, 0), max(north - high, 0)),
            hypot(east + wide, north + high),
        )
        if self._model == "spherical" and least >= 1:
            return
        size = max(one.size, other.size)
        if size == 0 or (least >= size and (self._model != "spherical" or most <= 1)):
            self._partners[one].append(other)
        elif one is other:
            first, second = one.halves
            for pair in ((first, first), (first, second), (second, second)):
                self._pair(*pair)
        else:
            larger, smaller = (one, other) if one.size == size else (other, one)
            for half in larger.halves:
                self._pair(half, smaller)


# Of the largest value. An estimate's error is a weighted mean of what is left at the gauges.
_TOLERANCE = 1e-7
_MOST_STEPS, _MOST_ROUNDS = 300, 5

_Operator = Callable[[np.ndarray], np.ndarray]


def solved(
    model: Variogram, xy_m: np.ndarray, noise: np.ndarray, sides: np.ndarray
) -> np.ndarray | None:
    """C^-1 times each column of `sides`, or None if the system is too ill-conditioned for that."""
    sill, blocks = model.partial_sill, chain(xy_m)

    def new_rows(block: Block) -> np.ndarray:
        return whitener(model, xy_m[block.gauges], noise[block.gauges])[block.given :].copy()

    factors, products = on_each(new_rows, blocks), Products(model, xy_m)

    def nearly_inverse(columns: np.ndarray) -> np.ndarray:
        result = np.zeros_like(columns)
        for block, rows in zip(blocks, factors, strict=True):
            result[block.gauges] += rows.T @ (rows @ columns[block.gauges])
        return result

    def nearly_times(columns: np.ndarray) -> np.ndarray:
        return sill * products.times(columns) + noise[:, None] * columns

    scales = np.abs(sides).max(axis=0)
    solution, left, error = np.zeros_like(sides), sides, np.inf
    for _ in range(_MOST_ROUNDS):
        with one_blas_thread():
            step = _conjugate_gradients(nearly_times, nearly_inverse, left, _TOLERANCE / 2 * scales)
        if step is None:
            break
        solution += step
        if error <= 100 * _TOLERANCE:  # so small a correction needs no check of its own
            return solution
        # What is left is measured with the true matrix, so the quick product's error does not stay.
        exact = summed(Sums(model, xy_m, sill * solution.T, None, tuple(5 * scales)), xy_m)
        left = sides - exact.T - noise[:, None] * solution
        error = (np.abs(left).max(axis=0) / np.where(scales, scales, 1)).max()
    return None


def _conjugate_gradients(
    times: _Operator, precondition: _Operator, sides: np.ndarray, limits: np.ndarray
) -> np.ndarray | None:
    """Each column on its own, in step."""
    solution, direction, left = np.zeros_like(sides), np.zeros_like(sides), sides.copy()
    previous = np.ones(len(limits))
    for _ in range(_MOST_STEPS):
        going = np.abs(left).max(axis=0) > limits
        if not going.any():
            return solution
        guess = precondition(left)
        size = np.where(going, (left * guess).sum(axis=0), 1)
        direction = (guess + size / previous * direction) * going
        moved = times(direction)
        curvature = np.where(going, (direction * moved).sum(axis=0), 1)
        if not (curvature > 0).all():
            break
        solution += size / curvature * direction
        left -= size / curvature * moved
        previous = size
    return None
