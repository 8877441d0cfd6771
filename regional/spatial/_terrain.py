"""Catchments from a terrain model: where each crossing meets a stream, and what drains to it."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import rasterio
import shapely
from affine import Affine
from pyproj import CRS
from rasterio import features
from rasterio.errors import RasterioError
from scipy import ndimage

from regional._arguments import one_path
from regional._language import option
from regional._messages import refusal, without_library_warnings
from regional._paths import for_gdal
from regional.spatial._crs import area_km2, distance_km, parsed_crs, to_lonlat, to_xy
from regional.spatial._grid import own_proj_data

MOST_CELLS = 200_000_000
_LEAST_REACH_M, _REACH_CELLS = 100, 1.5  # how far a point may be moved to meet a stream
_LOWEST_M = -450  # anything lower is a code for no data
_LOW_DIVIDE_M = 5
_RELIEF_CELLS = 70
_AT_OUTLET_CELLS = 3  # a crossing may itself stand at the raster's edge


@dataclass(frozen=True, eq=False)
class TracedCatchment:
    """What drains to a point, in longitude and latitude.

    It is `cut` if it touches the raster's edge or a hole. It has a `low_divide` if a river might
    come in from that edge over a divide as low as the raster's noise. `other_stream` is whether a
    smaller stream lay nearer to the point than the one that was taken.
    """

    outline: shapely.Geometry
    stream: shapely.LineString
    area_km2: float
    length_km: float
    drop_m: float
    moved_m: float
    cell_m: float
    cut: bool
    low_divide: bool
    other_stream: bool
    relief: np.ndarray  # longitude, latitude and elevation on a coarse grid around it, to draw


@dataclass(frozen=True, eq=False)
class Terrain:
    """Elevations in metres, with NaN for holes, on a raster in any CRS."""

    elevation_m: np.ndarray
    transform: Affine
    crs: CRS

    @classmethod
    def read(cls, given: Any, crs: Any = None) -> "Terrain":
        """`crs` serves a raster that states none."""
        path = one_path("dem", given)
        try:
            with (
                own_proj_data(),
                without_library_warnings("Dataset has no geo"),
                for_gdal(path) as plain,
                rasterio.open(plain) as raster,
            ):
                _require_terrain(raster, crs, str(path))
                elevation = raster.read(1, out_dtype="float32", masked=True).filled(np.nan)
                elevation = elevation * np.float32(raster.scales[0]) + np.float32(raster.offsets[0])
                transform, system = (
                    raster.transform,
                    parsed_crs(raster.crs.to_wkt() if raster.crs else crs),
                )
        except (RasterioError, FileNotFoundError):
            raise refusal(
                "it is missing, or cannot be read as a raster. Give the elevations as a GeoTIFF.",
                "não existe, ou não pode ser lido como raster. Informe as altitudes em um GeoTIFF.",
                where=str(path),
            ) from None
        elevation[~((elevation > _LOWEST_M) & (elevation < 9000))] = np.nan
        return cls(elevation, transform, system)

    def lonlat(self, column_row: np.ndarray) -> np.ndarray:
        """Of positions counted in cells from the raster's corner."""
        return to_lonlat(_moved(column_row, self.transform), self.crs)

    @cached_property
    def cell_m(self) -> tuple[float, float]:
        """A cell's height and width on the ground, at the raster's centre."""
        centre = np.array([self.elevation_m.shape[::-1]] * 2) / 2
        down, across = 1000 * distance_km(
            self.lonlat(centre), self.lonlat(centre + np.eye(2)[::-1])
        )
        return float(down), float(across)

    @cached_property
    def drainage(self) -> Any:
        """The network of cells, as pyflwdir holds it."""
        try:
            import pyflwdir

            from regional.spatial._drainage import flow_directions
        except ImportError:
            flag, command = option("--dem"), 'pip install "regional[terrain]"'
            raise refusal(
                f"{flag} needs a further library. Install it with: {command}",
                f"{flag} exige mais uma biblioteca. Instale-a com: {command}",
            ) from None
        # Water must pass through a hole, for the catchments below it to know that they have one.
        parts, _ = ndimage.label(np.pad(np.isnan(self.elevation_m), 1, constant_values=True))
        passable = np.where(parts[1:-1, 1:-1] > 1, np.float32(_LOWEST_M), self.elevation_m)
        del parts
        outside, (down_m, across_m) = np.isnan(passable), self.cell_m
        at_edge = ndimage.maximum_filter(outside, 3, mode="constant", cval=True) & ~outside
        directions = flow_directions(passable, at_edge, down_m, across_m)
        return pyflwdir.from_array(
            directions, "d8", check_ftype=False, transform=Affine.scale(across_m, -down_m)
        )

    def catchments(
        self, lonlat: np.ndarray, expected_km2: np.ndarray
    ) -> list[TracedCatchment | None]:
        """None for a point with no terrain. An expected area, unless NaN, chooses among the
        streams.
        """
        with np.errstate(invalid="ignore"):
            places = _moved(to_xy(lonlat, self.crs), ~self.transform)
        on_raster = np.atleast_1d(
            ((places >= 0) & (places <= self.elevation_m.shape[::-1])).all(axis=1)
        )
        if not on_raster.any():
            return [None] * len(lonlat)
        drained = self.drainage.upstream_area()
        snapped = [
            self._outlet(place, area, drained) if on else None
            for place, area, on in zip(places, expected_km2, on_raster, strict=True)
        ]
        outlets = sorted({each[0] for each in snapped if each}, key=lambda cell: drained.flat[cell])
        traced = self._traced(outlets) if outlets else {}
        return [
            None
            if each is None
            else replace(traced[each[0]], moved_m=each[1], other_stream=each[2])
            for each in snapped
        ]

    def _outlet(
        self, place: np.ndarray, expected_km2: float, drained: np.ndarray
    ) -> tuple[int, float, bool] | None:
        """The nearest cell of the largest stream within reach, how far it is, and whether another
        was nearer.
        """
        size, shape = np.array(self.cell_m), drained.shape
        reach_m = max(_LEAST_REACH_M, _REACH_CELLS * size.max())
        low = np.maximum(place[::-1] - reach_m / size, 0).astype(int)
        high = np.minimum(place[::-1] + reach_m / size + 1, shape).astype(int)
        rows, columns = np.mgrid[low[0] : high[0], low[1] : high[1]].reshape(2, -1)
        away_m = np.hypot((rows + 0.5 - place[1]) * size[0], (columns + 0.5 - place[0]) * size[1])
        cells = np.where(away_m <= reach_m, drained[rows, columns], 0)
        if cells.max() <= 0:
            return None
        wanted = cells.max()
        if expected_km2 > 0:
            misfit = np.abs(np.log(np.maximum(cells, 1e-9) * size.prod() / 1e6 / expected_km2))
            wanted = cells[misfit.argmin()]
        best = np.where((cells > wanted / 2) & (cells < wanted * 2), away_m, np.inf).argmin()
        nearer = cells[away_m < away_m[best] - size.max() / 2]
        other = bool((nearer * size.prod() / 1e6 > 0.1).any() and nearer.max() > 50)
        return int(rows[best] * shape[1] + columns[best]), float(away_m[best]), other

    def _traced(self, outlets: list[int]) -> dict[int, TracedCatchment]:
        """For outlets from the smallest up. Each joins its own cells to the catchments above it."""
        drainage, width = self.drainage, self.elevation_m.shape[1]
        labels, to_sea_m = (
            drainage.basins(idxs=np.array(outlets)),
            drainage.stream_distance(unit="m"),
        )
        at_edge = ndimage.maximum_filter(np.isnan(self.elevation_m), 3, mode="constant", cval=True)
        above: dict[int, list[tuple[shapely.Geometry, int, bool, float]]] = defaultdict(list)
        traced, (exit_m, inlet_m) = {}, self._ways_out()
        for label, (outlet, window) in enumerate(
            zip(outlets, ndimage.find_objects(labels), strict=True), start=1
        ):
            own, corner = labels[window] == label, np.array([window[0].start, window[1].start])
            shapes = features.shapes(
                own.view("uint8"), own, transform=Affine.translation(*corner[::-1])
            )
            farthest = corner + np.unravel_index(
                np.where(own, to_sea_m[window], -1).argmax(), own.shape
            )
            touching = np.abs(np.argwhere(own & at_edge[window]) + corner - divmod(outlet, width))
            outline = shapely.union_all(
                [
                    *(shapely.geometry.shape(shape) for shape, _ in shapes),
                    *(part[0] for part in above[label]),
                ]
            )
            head = max(
                [int(farthest @ [width, 1]), *(part[1] for part in above[label])],
                key=lambda cell: to_sea_m.flat[cell],
            )
            cut = bool((touching > _AT_OUTLET_CELLS).any()) or any(part[2] for part in above[label])
            inlet = max([inlet_m[window][own].max(), *(part[3] for part in above[label])])
            if (below := drainage.idxs_ds[outlet]) != outlet:
                above[int(labels.flat[below])].append(
                    (outline, head, cut or bool(touching.size), inlet)
                )
            traced[outlet] = self._measured(
                outline,
                head,
                outlet,
                cut,
                bool(inlet > max(exit_m.flat[outlet], self.elevation_m.flat[outlet])),
            )
        return traced

    def _ways_out(self) -> tuple[np.ndarray, np.ndarray]:
        """The elevation at which each cell's water leaves the raster; and the highest such way out,
        among a cell's neighbours, that is hardly lower than they are.
        """
        exit_m, pits = np.full_like(self.elevation_m, _LOWEST_M), self.drainage.idxs_pit
        exit_m.flat[pits] = self.elevation_m.flat[pits]
        exit_m = self.drainage.fillnodata(exit_m, _LOWEST_M, direction="up")
        return exit_m, ndimage.maximum_filter(
            np.where(self.elevation_m - exit_m < _LOW_DIVIDE_M, exit_m, np.float32(_LOWEST_M)), 3
        )

    def _measured(
        self, cells: shapely.Geometry, head: int, outlet: int, cut: bool, low_divide: bool
    ) -> TracedCatchment:
        """On the ellipsoid, so that the raster's CRS does not matter."""
        path = [head]
        while path[-1] != outlet:
            path.append(self.drainage.idxs_ds[path[-1]])
        rows, columns = np.divmod([*path, outlet], self.elevation_m.shape[1])
        stream = self.lonlat(np.column_stack([columns, rows]) + 0.5)
        outline = shapely.make_valid(shapely.transform(cells, self.lonlat), method="structure")
        length_km = float(distance_km(stream[:-1], stream[1:]).sum())
        drop_m = float(self.elevation_m.flat[head] - self.elevation_m.flat[outlet])
        return TracedCatchment(
            outline,
            shapely.LineString(stream),
            area_km2(outline),
            length_km,
            drop_m,
            0,
            max(self.cell_m),
            cut,
            low_divide,
            False,
            self._relief(cells),
        )

    def _relief(self, cells: shapely.Geometry) -> np.ndarray:
        low, high = np.reshape(cells.bounds, (2, 2))
        reach = (high - low).max() * np.array([1.3, 0.7]) + 2
        first = np.maximum((low + high) / 2 - reach, 0).astype(int)
        last = np.minimum((low + high) / 2 + reach, self.elevation_m.shape[::-1]).astype(int)
        step = int(reach.max() / _RELIEF_CELLS) + 1
        rows, columns = np.mgrid[first[1] : last[1] : step, first[0] : last[0] : step]
        lonlat = self.lonlat(np.column_stack([columns.ravel(), rows.ravel()]) + 0.5)
        return np.dstack([lonlat.reshape(*rows.shape, 2), self.elevation_m[rows, columns]]).astype(
            "float32"
        )


def _moved(points: np.ndarray, transform: Affine) -> np.ndarray:
    matrix = np.reshape(transform[:6], (2, 3))
    return points @ matrix[:, :2].T + matrix[:, 2]


def _require_terrain(raster: Any, crs: Any, where: str) -> None:
    if raster.width * raster.height > MOST_CELLS:
        millions = round(raster.width * raster.height / 1e6)
        raise refusal(
            f"it has {millions} million cells, and the limit is 200 million. Clip it to the "
            "catchments, with a margin, or use larger cells.",
            f"tem {millions} milhões de células, e o limite é 200 milhões. Recorte-o pelas "
            "bacias, com folga, ou use células maiores.",
            where=where,
        )
    if raster.count > 2 or min(raster.shape) < 3:
        raise refusal(
            "it is a picture, or too small, and no terrain model. Give one band of elevations in "
            "metres.",
            "é uma imagem, ou é pequeno demais, e não um modelo de terreno. Informe uma banda de "
            "altitudes em metros.",
            where=where,
        )
    if raster.transform.is_identity or not (raster.crs or crs):
        raise refusal(
            "it does not say where it lies. Assign it a CRS in your GIS, or give "
            f"{option('--crs')}.",
            f"não informa onde fica. Atribua-lhe um SRC no seu SIG, ou informe {option('--crs')}.",
            where=where,
        )
