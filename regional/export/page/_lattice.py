"""Any CRS as a polynomial, and surfaces as nested squares, which the page interpolates in."""

import math
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from numpy.polynomial import chebyshev
from pyproj import CRS

from regional.atlas._estimates import MEASURED_KM
from regional.spatial._crs import to_lonlat
from regional.spatial._grid import Grid

_CLOSE_DEG = 1e-8  # about a millimetre


@dataclass(frozen=True, eq=False)
class Projection:
    """Longitude and latitude as Chebyshev series in x and y, over a box."""

    centre_m: np.ndarray
    half_m: np.ndarray
    terms: np.ndarray  # by degree in x, degree in y, and axis

    @classmethod
    def around(cls, reach_m: shapely.Geometry, crs: CRS) -> "Projection":
        """As far out as distances are told; less, if a pole or another datum shift is there."""
        low, high = np.reshape(reach_m.bounds, (2, 2))
        centre, half, trials = (low + high) / 2, (high - low) / 2, []
        across = np.linspace(-1, 1, 23)
        for margin_m in (MEASURED_KM * 1000, half.max() / 2, 100):
            xy = centre + (half + margin_m) * _pairs(across)
            true = to_lonlat(xy, crs)
            for degree in (6, 10, 16, 24):
                trial = cls._fitted(centre, half + margin_m, degree, crs)
                with np.errstate(invalid="ignore"):
                    miss = np.abs(_wrapped(trial.lonlat(xy) - true)).max()
                if miss < _CLOSE_DEG:
                    return trial
                trials.append((np.nan_to_num(miss, nan=np.inf), trial))
        return min(trials, key=lambda pair: pair[0])[1]

    @classmethod
    def _fitted(cls, centre: np.ndarray, half: np.ndarray, degree: int, crs: CRS) -> "Projection":
        knots = chebyshev.chebpts1(degree + 1)
        lonlat = np.nan_to_num(to_lonlat(centre + half * _pairs(knots), crs), posinf=0, neginf=0)
        middle = lonlat[len(lonlat) // 2, 0]
        lonlat[:, 0] = middle + _wrapped(lonlat[:, 0] - middle)
        inverse = np.linalg.inv(chebyshev.chebvander(knots, degree))
        values = lonlat.reshape(degree + 1, degree + 1, 2)
        return cls(centre, half, np.einsum("ia,jb,abc->ijc", inverse, inverse, values))

    def lonlat(self, xy_m: np.ndarray) -> np.ndarray:
        u, v = ((xy_m - self.centre_m) / self.half_m).T
        lon, lat = chebyshev.chebval2d(u, v, self.terms)
        return np.column_stack([_wrapped(lon), lat])

    def stored(self) -> dict[str, Any]:
        return {
            "centre": self.centre_m.tolist(),
            "half": self.half_m.tolist(),
            "terms": np.moveaxis(self.terms, 2, 0).tolist(),
        }


def _pairs(values: np.ndarray) -> np.ndarray:
    return np.stack(np.meshgrid(values, values, indexing="ij"), axis=-1).reshape(-1, 2)


def _wrapped(degrees: np.ndarray) -> np.ndarray:
    return (degrees + 180) % 360 - 180


# Surfaces as nested squares, split until interpolating in them is close enough.
#
# The page reads these instead of kriging, so it follows whatever method made the surfaces.
# templates/surfaces.js is the reader.


PROMISE = 0.005
# A square's miss is that of its corners alone, so with its midpoints it is usually twice as close.
_ENOUGH, _CAUTION = 0.003, 1.5
# Tolerances are met in turn. The finer ones get only what costs little beside the rasters.
_NEEDED, _MOST_SQUARES = (0.02, 0.008, _ENOUGH), 360_000
_FINER, _MOST_FOR_FINER, _CELLS_PER_SQUARE = (0.001, 0.0005, 0.00025), 16_000, 20
_ROOTS_ACROSS, _PROBES = 24, 40_000
_SMALLEST_M = 0.25
_SPLIT, _MARK = 255, 0.0025  # a square's byte: split, or its doubt in steps of _MARK
# Rows and columns, among a square's 3 by 3 nodes, of those that its corners do not give.
_ROWS, _COLUMNS = np.array([[0, 1, 1, 1, 2], [1, 0, 1, 2, 1]])
_QUARTERS = ((0, 0), (0, 1), (1, 0), (1, 1))


@dataclass(frozen=True)
class Source:
    """Values, a column for each surface; and the relative error of taking some for others.

    `units` is, for each column, about the change that would make that error 1.
    """

    values_at: Callable[[np.ndarray], np.ndarray]
    error: Callable[[np.ndarray, np.ndarray], np.ndarray]
    units: np.ndarray


class Lattice:
    """Squares of 3 by 3 nodes, rows from the south. The rasters' cell centres are nodes."""

    def __init__(
        self, source: Source, reach_m: shapely.Geometry, grid: Grid, gauges_m: np.ndarray
    ) -> None:
        self._source, self._reach = source, reach_m
        self._probes = _probes(gauges_m, reach_m)
        self._at_probes = source.values_at(self._probes)
        low, high = np.reshape(reach_m.bounds, (2, 2))
        doublings = math.floor(math.log2(max(high - low) / _ROOTS_ACROSS / grid.cell_m))
        self._root_m = grid.cell_m * 2.0**doublings
        centre = np.array([grid.x_m[0], grid.y_m[0]])
        self._origin = centre + np.floor((low - centre) / self._root_m) * self._root_m
        self._across, self._up = (int(n) + 1 for n in (high - self._origin) // self._root_m)

        self._corner, self._side = np.empty((0, 2)), np.empty(0)
        self._nodes = np.empty((0, 3, 3, len(source.units)), dtype="float32")
        self._child, self._miss = np.empty(0, dtype=int), np.empty(0)
        self._wanted = np.empty(0, dtype=bool)
        row, column = np.divmod(np.arange(self._across * self._up), self._across)
        corner = self._origin + np.column_stack([column, row]) * self._root_m
        around = corner[:, None] + np.array(_QUARTERS)[:, ::-1] * self._root_m
        values = self._values(around).reshape(len(corner), 2, 2, -1)
        self._add(corner, np.full(len(corner), self._root_m), values)
        for tolerance in _NEEDED:
            self._refine(tolerance, _MOST_SQUARES)
        self._tolerance = _ENOUGH
        most = min(_MOST_FOR_FINER, grid.width * grid.height // _CELLS_PER_SQUARE)
        for tolerance in _FINER:
            if self._refine(tolerance, most):
                self._tolerance = tolerance
        self._refine(_ENOUGH, _MOST_SQUARES)  # the finer squares may have found more

    def packed(self, most_bytes: int) -> tuple[dict[str, Any], bytes]:
        """Its layout and its deflated nodes. The latest splits are undone until they fit."""
        roots = self._across * self._up
        while len(data := self._deflated()) > most_bytes and (self._child >= 0).any():
            kept = (self._child.max() - roots) * min(0.9, max(most_bytes, 0) / len(data))
            self._child[self._child >= roots + kept] = -1
            self._tolerance = _ENOUGH
        layout = {
            "origin": self._origin.tolist(),
            "side": self._root_m,
            "across": self._across,
            "up": self._up,
            "squares": len(self._in_order()),
            "steps": self._steps.tolist(),
            "mark": _MARK,
        }
        return layout, data

    def at(self, xy_m: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The values that the page will find, and the error that it will own up to (or 0)."""
        square = self._holding(xy_m)
        nodes = np.rint(self._nodes[square] / self._steps) * self._steps
        return self._within(square, nodes, xy_m), self._marks(square) * _MARK

    @property
    def _steps(self) -> np.ndarray:
        return self._source.units * self._tolerance / 10

    def _refine(self, tolerance: float, most: int) -> bool:
        """Split the squares that miss by more, the worst first. False if there was no room."""
        while True:
            loose = np.flatnonzero(
                (self._child < 0) & (self._miss > tolerance) & (self._side > _SMALLEST_M)
            )
            room = (most - len(self._side)) // 4
            if not loose.size or room <= 0:
                return not loose.size
            worst = loose[np.argsort(-self._miss[loose], kind="stable")[:room]]
            self._child[worst] = len(self._side) + 4 * np.arange(len(worst))
            half, nodes = self._side[worst] / 2, self._nodes[worst]
            corner = self._corner[worst, None] + np.array(_QUARTERS)[:, ::-1] * half[:, None, None]
            values = np.stack([nodes[:, i : i + 2, j : j + 2] for i, j in _QUARTERS], axis=1)
            self._add(corner.reshape(-1, 2), half.repeat(4), values.reshape(-1, *values.shape[2:]))
            # Halving gains four times at best. Any more is luck at the midpoints.
            new = slice(-4 * len(worst), None)
            self._miss[new] = np.maximum(self._miss[new], self._miss[worst].repeat(4) / 4)

    def _add(self, corner: np.ndarray, side: np.ndarray, at_corners: np.ndarray) -> None:
        nodes, miss = _halved(at_corners), np.zeros(len(side))
        boxes = shapely.box(*corner.T, *(corner + side[:, None]).T)
        wanted = shapely.intersects(self._reach, boxes)
        rows = np.flatnonzero(wanted)[:, None]
        offsets = np.column_stack([_COLUMNS, _ROWS]) * side[rows, None] / 2
        true = self._values(corner[rows] + offsets)
        guessed = nodes[rows, _ROWS, _COLUMNS].reshape(true.shape)
        miss[wanted] = self._source.error(guessed, true).reshape(-1, 5).max(axis=1)
        nodes[rows, _ROWS, _COLUMNS] = true.reshape(-1, 5, true.shape[1])
        first = len(self._side)
        self._corner, self._side = np.vstack([self._corner, corner]), np.append(self._side, side)
        self._nodes = np.concatenate([self._nodes, nodes], dtype="float32")
        self._miss, self._wanted = np.append(self._miss, miss), np.append(self._wanted, wanted)
        self._child = np.append(self._child, np.full(len(side), -1))
        square = self._holding(self._probes)
        new = square >= first
        found = self._within(square[new], self._nodes[square[new]], self._probes[new])
        missed = self._source.error(found, self._at_probes[new])
        np.maximum.at(self._miss, square[new], _CAUTION * missed)

    def _values(self, xy_m: np.ndarray) -> np.ndarray:
        """Neighbours share nodes, and each is computed once."""
        points, index = np.unique((xy_m[..., 0] + 1j * xy_m[..., 1]).ravel(), return_inverse=True)
        xy = np.column_stack([points.real, points.imag])
        # Large networks are kriged much faster where the points that come together lie together.
        order = np.lexsort(((xy - self._origin) // (2 * self._root_m)).T)
        return self._source.values_at(xy[order])[np.argsort(order)[index]]

    def _holding(self, xy_m: np.ndarray) -> np.ndarray:
        column, row = ((xy_m - self._origin) // self._root_m).astype(int).T
        square = row * self._across + column
        while (deeper := np.flatnonzero(self._child[square] >= 0)).size:
            parent = square[deeper]
            beyond = xy_m[deeper] - self._corner[parent] >= self._side[parent, None] / 2
            square[deeper] = self._child[parent] + beyond @ np.array([1, 2])
        return square

    def _within(self, square: np.ndarray, nodes: np.ndarray, xy_m: np.ndarray) -> np.ndarray:
        place = 2 * (xy_m - self._corner[square]) / self._side[square, None]
        east, north = np.maximum(1 - np.abs(place.T[:, :, None] - np.arange(3)), 0)
        return np.einsum("ni,nj,nijc->nc", north, east, nodes)

    def _marks(self, square: np.ndarray) -> np.ndarray:
        doubt = _CAUTION * self._miss[square]
        return np.where(doubt > PROMISE, np.minimum(np.ceil(doubt / _MARK), _SPLIT - 1), 0)

    def _in_order(self) -> np.ndarray:
        """Level by level, so that the place of a square's quarters follows from the splits."""
        levels = [np.arange(self._across * self._up)]
        while (first := self._child[levels[-1]]).max() >= 0:
            levels.append((first[first >= 0, None] + np.arange(4)).ravel())
        return np.concatenate(levels)

    def _deflated(self) -> bytes:
        """A byte for each square; then whole numbers, as planes of their first to last bytes.

        For each surface: the roots' corners, then what each square's midpoints add to a guess.
        """
        order = self._in_order()
        kinds = np.where(self._child[order] >= 0, _SPLIT, self._marks(order)).astype("uint8")
        numbers = []
        for column, step in enumerate(self._steps):
            nodes = np.rint(self._nodes[order, :, :, column] / step)
            corners = nodes[:, ::2, ::2]
            added = (nodes - np.floor(_halved(corners)))[:, _ROWS, _COLUMNS]
            added[~self._wanted[order]] = 0
            numbers += [corners[: self._across * self._up].ravel(), added.ravel()]
        signed = np.concatenate(numbers).astype("int64")
        folded = (np.abs(signed) * 2 - (signed < 0)).astype("<u8")
        planes = folded.view("uint8").reshape(-1, 8).T[: int(folded.max()).bit_length() // 8 + 1]
        # Small numbers in no order: searching them for repeats is slow, and gains nothing.
        deflater = zlib.compressobj(strategy=zlib.Z_RLE)
        return deflater.compress(kinds.tobytes() + planes.tobytes()) + deflater.flush()


def _probes(gauges_m: np.ndarray, reach_m: shapely.Geometry) -> np.ndarray:
    """Each gauge, and a spiral around it: a surface has a cusp there, which midpoints may miss."""
    near = gauges_m[shapely.dwithin(reach_m, shapely.points(gauges_m), 10_000)]
    count = min(_PROBES // max(len(near), 1), 60)
    radius_m = np.append(0, np.geomspace(10_000, 2, count - 1))
    turn = np.pi * (3 - 5**0.5) * np.arange(count)
    spiral = radius_m[:, None] * np.column_stack([np.cos(turn), np.sin(turn)])
    probes = (near[:, None] + spiral).reshape(-1, 2)
    return probes[shapely.intersects_xy(reach_m, *probes.T)]


def _halved(corners: np.ndarray) -> np.ndarray:
    """From 2 by 2 nodes to 3 by 3, on straight lines."""
    share = np.array([[1, 0], [0.5, 0.5], [0, 1]])
    return np.einsum("ia,jb,nab...->nij...", share, share, corners, optimize=True)
