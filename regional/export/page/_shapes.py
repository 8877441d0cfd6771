"""What the page draws and looks places up in, each part within its share of the file."""

import json
import zlib
from collections.abc import Iterable, Sequence
from typing import Any

import contourpy
import geopandas as gpd
import numpy as np
import shapely

from regional._language import shortened
from regional.atlas._estimates import suspect_gauges
from regional.atlas._model import Model
from regional.export.gis._rasters import Rasters
from regional.export.maps._scene import Classes, OwnFits
from regional.spatial import _boundaries
from regional.spatial._crs import projected, to_xy, unprojected

_OUTLINE_BYTES = 250_000
_NAME_BYTES = 400_000
_THEME_BYTES = 1_000_000


def deflated(data: Any) -> bytes:
    """As the page stores it."""
    return zlib.compress(json.dumps(data, separators=(",", ":"), allow_nan=False).encode(), 5)


def outlines(model: Model, reach_m: shapely.Geometry) -> dict[str, Any]:
    """The gauges' hull, and the state's areas, where they come near."""
    west, south, east, north = reach_m.bounds
    spare_m = max(east - west, north - south) / 2
    window = shapely.box(west - spare_m, south - spare_m, east + spare_m, north + spare_m)
    window = unprojected(window.segmentize(spare_m / 20), model.crs)
    if not near_state(model):
        window = shapely.Polygon()

    def areas(frame: gpd.GeoDataFrame, columns: Sequence[str]) -> dict[str, Any]:
        near = frame[frame.intersects(window)] if window.is_valid else frame
        # Short edges stay on their course in another CRS.
        shapes = projected(shapely.segmentize(near.geometry.to_numpy(), 0.03), model.crs)
        named = {name: [shortened(str(text), 200) for text in near[name]] for name in columns}
        return named | polygons(shapes, unit_m=1)

    return {
        "hull": shapely.get_coordinates(model.network.hull_m).round(2).tolist(),
        "state": areas(_boundaries.layer("state"), []),
        "lagoons": areas(_boundaries.layer("lagoons"), ["name"]),
        "municipalities": areas(_boundaries.layer("municipalities"), ["name"]),
        "basins": areas(model.basins.frame, ["code", "name"]),
    }


def near_state(model: Model) -> bool:
    """Whether a place that is answered may lie in one of the state's municipalities."""
    return bool(shapely.dwithin(_boundaries.state(), model.region.outline, 0.15))


def towns(model: Model) -> list[dict[str, Any]]:
    """The seats, in the order in which they deserve a label."""
    if not near_state(model):
        return []
    seats = _boundaries.layer("seats")
    # We have no populations, but the larger municipalities are the older, better-known towns.
    areas = _boundaries.layer("municipalities").set_index("code").geometry[seats["code"]]
    seats = seats.iloc[np.lexsort([-shapely.area(areas.to_numpy()), -seats["main"]])]
    lonlat = shapely.get_coordinates(seats.geometry.to_numpy())
    return [
        {"code": code, "name": name, "main": bool(main), "lon": lon, "lat": lat, "xy": xy}
        for code, name, main, (lon, lat), xy in zip(
            seats["code"],
            seats["name"],
            seats["main"],
            lonlat.tolist(),
            to_xy(lonlat, model.crs).round(3).tolist(),
            strict=True,
        )
    ]


def gauges(model: Model) -> dict[str, Any]:
    """Column by column, which deflates better."""
    network = model.network
    for letters in (200, 60, 30, 16, 8):
        labels = {
            "code": [shortened(code, max(letters, 16)) for code in network.gauges["code"]],
            "name": [shortened(name, letters) for name in network.gauges["name"]],
        }
        if len(deflated(labels)) <= _NAME_BYTES:
            break
    (x, y), (lon, lat) = network.xy_m.round(3).T.tolist(), network.lonlat.round(8).T.tolist()
    # Of gauges that share a point, the one that the command names as the nearest.
    named = network.nearest(network.lonlat, network.xy_m)[0].tolist()
    return labels | {
        "x": x,
        "y": y,
        "lon": lon,
        "lat": lat,
        "suspect": suspect_gauges(network.gauges).tolist(),
        "named_instead": {index: other for index, other in enumerate(named) if index != other},
    }


def own_fits(model: Model, key: str, regional: Classes) -> dict[str, Any]:
    """For a theme with one value: each gauge's place, class and years, and where that value lies on
    the legend.
    """
    if (fits := OwnFits.of(model.network, key, regional)) is None:
        return {}
    rows = np.column_stack([fits.xy_m, fits.classes.index(fits.values), fits.n_years])
    return {
        "fits": rows.round().astype(int).tolist(),
        "colours": fits.classes.colours,
        "regional": fits.classes.share(regional.low),
    }


def largest_days(model: Model) -> dict[str, list[Any]]:
    """The gauges that have a largest daily reading, from the largest down."""
    depths, dates = model.network.largest_days
    order = model.network.by_largest_day
    return {
        "gauge": order.tolist(),
        "depth_mm": depths[order].tolist(),
        "date": [shortened(dates[index], 30) for index in order],
    }


def bands(rasters: Rasters, classes: dict[str, Classes]) -> dict[str, dict[str, Any]]:
    """For each theme that varies, the rings around all that lies above each level.

    They are both its isolines and, filled in turn, its classes. They close outside the region,
    at whose border the page cuts them. `cell_m` is what they were traced from.
    """
    from scipy.ndimage import distance_transform_edt

    grid, found = rasters.scene.grid, {}
    every = slice(None, None, grid.stride)
    nearest = distance_transform_edt(
        ~rasters.computed[every, every], return_distances=False, return_indices=True
    )
    varying = [key for key in classes if not classes[key].constant]
    room = _THEME_BYTES
    for done, key in enumerate(varying):
        values = rasters.values(key)[every, every][*nearest]
        levels, share, skip = classes[key].levels, room / (len(varying) - done), 1
        while True:
            cell_m = grid.cell_m * grid.stride * skip
            rings = _traced(_coarser(values, skip), levels)
            size = len(deflated(rings))
            if size <= share or skip > max(values.shape):
                break
            skip = max(skip + 1, round(skip * (size / share) ** 0.5))
        room -= size
        # A coarse cell's centre is amid the cells that it stands for.
        inset_m = (cell_m - grid.cell_m * grid.stride) / 2 - 2 * cell_m
        found[key] = {
            "origin": [grid.x_m[0] + inset_m, grid.y_m[0] - inset_m],
            "unit": [cell_m / 16, -cell_m / 16],
            "shapes": rings,
            "cell_m": cell_m,
        }
    return found


def _coarser(values: np.ndarray, skip: int) -> np.ndarray:
    """The means of blocks of cells."""
    padded = np.pad(values, [(0, -size % skip) for size in values.shape], mode="edge")
    return padded.reshape(-1, skip, padded.shape[1] // skip, skip).mean(axis=(1, 3), dtype=float)


def _traced(values: np.ndarray, levels: Sequence[float]) -> list[list[list[int]]]:
    """In sixteenths of a cell, from two cells outside the first."""
    values = np.nan_to_num(values, nan=levels[0])
    rimmed = np.pad(np.pad(values, 1, mode="edge"), 1, constant_values=levels[0])
    generator: Any = contourpy.contour_generator(z=rimmed, line_type="ChunkCombinedOffset")
    traced: list[list[list[int]]] = []
    for level in levels[1:-1]:
        (points,), (starts,) = generator.lines(level)
        if points is None:
            traced.append([])
            continue
        index = np.repeat(np.arange(len(starts) - 1), np.diff(starts))
        lines = shapely.linestrings(points * 16, indices=index)
        traced.append(_steps(shapely.simplify(lines, 1, preserve_topology=False)))
    return traced


def polygons(shapes: np.ndarray, unit_m: float) -> dict[str, Any]:
    """The rings of each, as exact as there is room for."""
    while True:
        scaled = shapely.transform(shapes, lambda xy, unit_m=unit_m: xy / unit_m)
        simple = shapely.simplify(scaled, 0.5, preserve_topology=False)
        rings = [_steps(shapely.get_rings(shapely.get_parts(shape))) for shape in simple]
        if len(deflated(rings)) <= _OUTLINE_BYTES:
            return {"origin": [0, 0], "unit": [unit_m, unit_m], "shapes": rings}
        unit_m *= 3


def _steps(rings: Iterable[shapely.Geometry]) -> list[list[int]]:
    """Each ring as whole steps in x and y, the first from the origin."""
    points, index = shapely.get_coordinates(rings, return_index=True)
    points = np.rint(points).astype("int64")
    starts = np.flatnonzero(np.diff(index, prepend=-1))
    steps = np.diff(points, axis=0, prepend=[[0, 0]])
    steps[starts] = points[starts]
    flat, ends = steps.ravel().tolist(), [*starts[1:], len(points)]
    return [flat[2 * a : 2 * b - 2] for a, b in zip(starts, ends, strict=False) if b - a > 3]
