"""The gauges' covariance: its factors, its sums at a point, and its blocks in a large network."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from regional._messages import InputError, refusal
from regional.spatial._protocol import in_tiles
from regional.spatial._variogram import Variogram, correlation, distances

_SMALL = 40


def covariance(model: Variogram, xy_m: np.ndarray, noise: np.ndarray) -> np.ndarray:
    """`noise` is each gauge's nugget and error variance."""
    matrix = distances(xy_m, xy_m)
    matrix /= model.range_m
    correlation(model.model, matrix)
    matrix *= model.partial_sill
    matrix[np.diag_indices(len(matrix))] += noise
    return matrix


def whitener(model: Variogram, xy_m: np.ndarray, noise: np.ndarray) -> np.ndarray:
    """The inverse of L, or a refusal."""
    try:
        inverse = inverted(np.linalg.cholesky(covariance(model, xy_m, noise)))
    except np.linalg.LinAlgError:
        raise _singular() from None
    # Past this, rounding would show in the estimates.
    largest = max(inverse.max(), -inverse.min())
    if not largest**2 * (model.partial_sill + np.median(noise)) < 1e11:
        raise _singular()
    return inverse


def inverted(lower: np.ndarray) -> np.ndarray:
    """The inverse of a lower triangular matrix, written over it.

    NumPy has only the general inverse, which does four times the work.

    >>> print(inverted(np.array([[2.0, 0.0], [1.0, 4.0]])))
    [[ 0.5    0.   ]
     [-0.125  0.25 ]]
    """
    if len(lower) <= _SMALL:
        # As an upper triangle it needs no pivoting, so its zeros stay exact.
        lower[:] = np.linalg.inv(lower.T).T
        return lower
    half = len(lower) // 2
    first, second = inverted(lower[:half, :half]), inverted(lower[half:, half:])
    lower[half:, :half] = -(second @ (lower[half:, :half] @ first))
    return lower


def _singular() -> InputError:
    return refusal(
        "The kriging system is singular: gauges are too close together for this model. "
        "Give it a nugget, or use the exponential model.",
        "O sistema de krigagem é singular: há postos próximos demais para este modelo. "
        "Inclua um efeito pepita (nugget), ou use o modelo exponencial.",
    )


# Gauge-to-point pairs in a tile: fewer make threads wait on Python, more leave the cache.
_TILE_PAIRS = 200_000
_LEAST_TILE = 256
# The triangular product is made in this many bands of rows, which skips most of its zeros.
_BANDS = 4


@dataclass(frozen=True, eq=False)
class Sums:
    """The sums over the gauges that kriging needs at a point.

    With rho a point's correlations to the gauges: `linear` @ rho, then |`whitener` @ rho|².

    `finish` turns those rows into the rows of the result. `scales` has a typical size for each of
    these, against which a shortcut's error is judged.
    """

    model: Variogram
    xy_m: np.ndarray
    linear: np.ndarray
    whitener: np.ndarray | None
    scales: tuple[float, ...]
    finish: Callable[[np.ndarray], np.ndarray] = np.asarray

    def at(self, xy_m: np.ndarray) -> np.ndarray:
        """The result, with a column for each point."""
        count, origin, unit = len(self.xy_m), self.xy_m[0], self.model.range_m
        result, gauges = np.empty((len(self.scales), len(xy_m))), (self.xy_m - origin) / unit
        tile_size = max(_TILE_PAIRS // count, 16 if self.whitener is None else _LEAST_TILE)
        bands = list(pairwise(np.linspace(0, count, _BANDS + 1).astype(int)))

        def work(tiles: Iterator[slice]) -> None:
            buffers = np.empty((2, count * min(tile_size, len(xy_m))))
            for tile in tiles:
                size = tile.stop - tile.start
                rho, spare = buffers[:, : count * size].reshape(2, count, size)
                correlations(self.model.model, gauges, (xy_m[tile] - origin).T / unit, rho, spare)
                terms = self.linear @ rho
                if self.whitener is not None:
                    for top, end in bands:
                        np.matmul(self.whitener[top:end, :end], rho[:end], out=spare[top:end])
                    terms = np.vstack([terms, np.einsum("ij,ij->j", spare, spare)])
                result[:, tile] = self.finish(terms)

        in_tiles(len(xy_m), tile_size, work)
        return result


def correlations(
    model: str,
    gauges: np.ndarray,
    points: np.ndarray,
    out: np.ndarray | None = None,
    spare: np.ndarray | None = None,
) -> np.ndarray:
    """From each gauge, (n, 2), to each point, (2, m), both in units of the range."""
    # As products (g, 1)·(-1, p) the differences p - g are as exact, and BLAS is faster.
    left, right = np.ones((len(gauges), 3)), np.empty((3, points.shape[1]))
    left[:, ::2], right[0], right[1] = gauges, -1, points[0]
    rho = np.matmul(left[:, :2], right[:2], out=out)
    right[1], right[2] = points[1], -1
    north = np.matmul(left[:, 1:], right[1:], out=spare)
    rho *= rho
    north *= north
    rho += north
    return correlation(model, np.sqrt(rho, out=rho))


# A large network as a chain of small blocks, each conditioned on a few of the gauges before it.
# This is Vecchia's approximation of the joint density. Gauges are taken from coarse to fine, so
# that the early blocks carry the long distances and the later ones the short.


_FIRST, _NEW = 256, 64  # the most gauges in the first block, and in each later one
_NEAR, _COARSE = 128, 24  # conditioned on: the nearest, and a few from each coarser level


@dataclass(frozen=True, eq=False)
class Block:
    """Indices of gauges. The first `given` of them belong to earlier blocks."""

    gauges: np.ndarray
    given: int


def chain(xy_m: np.ndarray) -> list[Block]:
    """Each gauge is new in exactly one block."""
    from scipy.spatial import KDTree  # slow to import, and small networks need none

    order = np.concatenate(_halves(xy_m, np.lexsort(xy_m.T), 4))
    stride = 1
    while len(order) > stride * _FIRST:
        stride *= 4
    blocks = [Block(order[::stride], 0)]
    levels = [(order[::stride], KDTree(xy_m[order[::stride]]))]
    taken = np.zeros(len(order), bool)
    taken[order[::stride]] = True
    while stride > 1:
        stride //= 4
        level = order[::stride]
        tree = KDTree(xy_m[level])
        for new in _halves(xy_m, level[~taken[level]], _NEW):
            # Each new gauge's nearest, then each one's second nearest, and so on.
            ranked = level[tree.query(xy_m[new], k=48)[1].T.ravel()]
            ranked = ranked[taken[ranked]]
            given = [ranked[np.sort(np.unique(ranked, return_index=True)[1])[:_NEAR]]]
            for coarser, its_tree in levels:
                around = coarser[its_tree.query(xy_m[new].mean(axis=0), k=64)[1]]
                given.append(around[~np.isin(around, np.concatenate(given))][:_COARSE])
            blocks.append(Block(np.concatenate([*given, new]), sum(map(len, given))))
            taken[new] = True
        levels.append((level, tree))
    return blocks


def halved(xy_m: np.ndarray, gauges: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Two equal groups, cut across the longer side."""
    xy = xy_m[gauges]
    ranked = gauges[np.argsort(xy[:, np.ptp(xy, axis=0).argmax()], kind="stable")]
    return ranked[: len(ranked) // 2], ranked[len(ranked) // 2 :]


def _halves(xy_m: np.ndarray, gauges: np.ndarray, most: int) -> list[np.ndarray]:
    if len(gauges) <= most:
        return [gauges]
    return [part for half in halved(xy_m, gauges) for part in _halves(xy_m, half, most)]
