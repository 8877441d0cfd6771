"""Where places are: in the region, and among their nearest gauges."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle
from pyproj import CRS
from shapely.plotting import patch_from_polygon

from regional._language import say, shortened
from regional.atlas._network import Region
from regional.export._blocks import ALERT, BASIN_INK, GREY, INK, RIVER_INK, SHORE, WATER
from regional.export._figures import WIDTH_IN, new_figure
from regional.export.maps._furniture import (
    Lettering,
    draw_graticule,
    draw_scale_and_north,
    frame_of,
)
from regional.spatial import _boundaries

if TYPE_CHECKING:
    from regional.spatial._terrain import TracedCatchment
from regional.spatial._crs import projected, to_xy

# The page, the region and the close view, in inches: for one place, and for many.
_SMALL = (WIDTH_IN, 2.85), (0.02, 0.24, 2.45, 2.58), (2.82, 0.24, 3.92, 2.58)
_LARGE = (WIDTH_IN, 4.6), (0.02, 2.9, 1.5, 1.6), (1.85, 0.24, 4.89, 4.33)
_LAND, _BORDER = "#f1f1ee", "#b5b5b5"
_SITE: dict[str, Any] = {
    "marker": "*",
    "ms": 11,
    "mfc": ALERT,
    "mec": "white",
    "mew": 0.5,
    "ls": "",
}
_GAUGE: dict[str, Any] = {
    "marker": "^",
    "ms": 5.5,
    "mfc": INK,
    "mec": "white",
    "mew": 0.4,
    "ls": "",
}
_TOWN: dict[str, Any] = {
    "marker": "o",
    "ms": 3.4,
    "mfc": "white",
    "mec": GREY,
    "mew": 0.8,
    "ls": "",
}
_AREA: dict[str, Any] = {"fc": f"{ALERT}40", "ec": ALERT, "lw": 0.9}
_CROSSING: dict[str, Any] = {**_SITE, "marker": "o", "ms": 4.5}
_STREAM: dict[str, Any] = {"color": RIVER_INK, "lw": 0.9}
_MOST_TOWNS, _MOST_NAMES = 6, 150


@dataclass(frozen=True, eq=False)
class Location:
    """Sites with their names, outlines and streams, and gauges with theirs, in longitude and
    latitude.

    The close view holds the sites, the outlines, and the gauges at the positions `nearest`.
    """

    region: Region
    sites: np.ndarray
    gauges: np.ndarray
    gauge_names: Sequence[str]
    nearest: Sequence[int] = ()
    site_names: Sequence[str] = ()
    outlines: Sequence[shapely.Geometry] = ()
    streams: Sequence[shapely.Geometry] = ()


def location_figure(where: Location, *, large: bool = False) -> Figure:
    (page_in, region_in, close_in), crs = _LARGE if large else _SMALL, where.region.crs
    figure, sites, gauges = (
        new_figure(page_in, dpi=250),
        to_xy(where.sites, crs),
        to_xy(where.gauges, crs),
    )
    outlines, streams = (
        projected(np.array(each, dtype=object), crs) for each in (where.outlines, where.streams)
    )
    shown = shapely.GeometryCollection([shapely.multipoints(sites), *outlines])
    centre, in_state, land = (
        shapely.Point(sites.mean(axis=0)),
        where.region.in_state,
        where.region.outline_m,
    )
    if in_state:  # a reader knows the state's outline, but not a basin's or the gauges' hull
        state = projected(_boundaries.state(), crs)
        land = state if state.contains(centre) or land.area < state.area else land
    whole = _framed(figure, region_in, shapely.GeometryCollection([land, shown]), 1.06)
    near = shapely.points(gauges[list(where.nearest)])
    close = _framed(
        figure, close_in, shapely.GeometryCollection([shown, *near]), 1.3 if large else 1.5
    )
    for axes in (whole, close):
        axes.add_artist(patch_from_polygon(land, fc=_LAND, ec=GREY, lw=0.7))
        layers = {"municipalities": ("none", _BORDER)} if axes is close else {}
        for name, (fill, edge) in (
            (layers | {"lagoons": (WATER, SHORE)}).items() if in_state else ()
        ):
            borders = projected(_boundaries.layer(name).geometry.to_numpy(), crs)
            for border in borders[shapely.intersects(borders, shapely.box(*frame_of(axes)))]:
                axes.add_artist(patch_from_polygon(border, fc=fill, ec=edge, lw=0.4))
        for outline in outlines:
            axes.add_artist(patch_from_polygon(outline, zorder=5, **_AREA))
        style: dict[str, Any] = (
            _GAUGE if axes is close else {**_GAUGE, "ms": 1 if large else 2, "mew": 0}
        )
        axes.add_artist(Line2D(*gauges.T, zorder=6, **style))
        if (
            large or shown.area < (0.04 * np.ptp(axes.get_xlim())) ** 2
        ):  # else the outline shows by itself
            axes.add_artist(Line2D(*sites.T, zorder=8, **(_CROSSING if large else _SITE)))
    for stream in streams:
        close.add_artist(Line2D(*shapely.get_coordinates(stream).T, zorder=6, **_STREAM))
    west, south, east, north = frame_of(close)
    frame = Rectangle((west, south), east - west, north - south, fill=False, lw=0.7)
    whole.add_artist(frame).set_clip_on(False)
    whole.set_axis_off()

    point_m = (east - west) / (close_in[2] * 72)
    symbols = [
        *shapely.buffer(shapely.points(sites), (2.5 if large else 6) * point_m),
        *shapely.buffer(near, 3 * point_m),
    ]
    taken = _furnish(close, crs, point_m, shapely.union_all([*outlines, *symbols]))
    if in_state:
        seats = projected(_boundaries.layer("seats").geometry.to_numpy(), crs)
        beside_gauges = seats[shapely.dwithin(seats, shapely.multipoints(near), 8 * point_m)]
        symbols += [*shapely.buffer(beside_gauges, 2 * point_m)]
    lettering = Lettering(close, point_m, [*taken, *symbols])
    named = (
        np.flatnonzero(shapely.intersects_xy(shapely.box(west, south, east, north), *gauges.T))
        if large
        else where.nearest
    )
    labels = [
        *(
            (name, xy, ALERT)
            for name, xy in zip(where.site_names[:_MOST_NAMES], sites, strict=False)
        ),
        *((where.gauge_names[int(n)], gauges[n], INK) for n in named if len(named) <= 12),
    ]
    for name, (x, y), colour in labels:
        label = shortened(name, 16)
        lettering.place(label, lettering.around(x, y, label, size=7), size=7, colour=colour)
    key: list[Line2D | Patch] = [Patch(label=say("Area", "Área"), **_AREA)] if len(outlines) else []
    if large or not key:
        key.insert(0, Line2D([], [], label=say("Site", "Local"), **(_CROSSING if large else _SITE)))
    key += [Line2D([], [], label=say("Main stream", "Talvegue"), **_STREAM)] * bool(len(streams))
    key.append(Line2D([], [], label=say("Gauge", "Posto"), **_GAUGE))
    if in_state:
        _name_towns(lettering, seats, centre)
        key.append(Line2D([], [], label=say("Town", "Cidade"), **_TOWN))
    figure.legend(
        handles=key,
        loc="lower left",
        ncols=1 if large else 3,
        frameon=False,
        fontsize=7,
        handletextpad=0.3,
        columnspacing=1,
        borderaxespad=0.2,
    )
    return figure


def catchment_figure(traced: "TracedCatchment", site: np.ndarray, crs: CRS) -> Figure:
    """One catchment on its contours, for a reader to check the divide."""
    figure, box_in = new_figure((WIDTH_IN, 3.2), dpi=170), (0.25, 0.24, WIDTH_IN - 0.3, 2.93)
    outline, stream, point = projected(
        np.array([traced.outline, traced.stream, shapely.Point(site)]), crs
    )
    axes = _framed(figure, box_in, outline | point, 1.15, least_m=30)
    x, y = to_xy(traced.relief[..., :2].reshape(-1, 2).astype(float), crs).T.reshape(
        2, *traced.relief.shape[:2]
    )
    if np.nanmax(heights := traced.relief[..., 2]) > np.nanmin(heights):
        axes.contourf(x, y, heights, 14, cmap="YlOrBr", alpha=0.35)
        lines = axes.contour(x, y, heights, 14, colors=BASIN_INK, linewidths=0.25)
        for label in axes.clabel(
            lines, np.asarray(lines.levels)[::3], fontsize=6, fmt=lambda metres: f"{metres:.0f} m"
        ):
            label.set_clip_on(True)
    axes.add_artist(patch_from_polygon(outline, zorder=5, fc="none", ec=ALERT, lw=1.2))
    axes.add_artist(Line2D(*shapely.get_coordinates(stream).T, zorder=6, **_STREAM))
    axes.add_artist(Line2D([point.x], [point.y], zorder=8, **_SITE))
    _furnish(axes, crs, np.ptp(axes.get_xlim()) / (box_in[2] * 72), outline)
    return figure


def _furnish(
    axes: Axes, crs: CRS, point_m: float, spared: shapely.Geometry
) -> list[shapely.Polygon]:
    """The graticule, the scale and the north. Returns the ground that they take."""
    west, south, east, north = frame_of(axes)
    draw_graticule(axes, crs)
    axes.tick_params(labelsize=7)
    for x, tick in zip(axes.get_xticks(), axes.get_xticklabels(), strict=True):
        tick.set_visible(east - x > 0.06 * (east - west))  # or the page's edge would cut it
    for y, tick in zip(axes.get_yticks(), axes.get_yticklabels(), strict=True):
        tick.set_visible(north - y > 0.08 * (north - south))
    return draw_scale_and_north(axes, crs, point_m, spared)


def _framed(
    figure: Figure,
    box_in: tuple[float, ...],
    shown: shapely.Geometry,
    margin: float,
    least_m: float = 500,
) -> Axes:
    axes = figure.add_axes(tuple(np.divide(box_in, np.tile(figure.get_size_inches(), 2))))
    low, high = np.reshape(shown.bounds, (2, 2))
    size_in = np.array(box_in[2:])
    reach = size_in / 2 * max(margin * ((high - low) / size_in).max(), least_m)
    (west, south), (east, north) = (low + high) / 2 - reach, (low + high) / 2 + reach
    axes.set(xlim=(west, east), ylim=(south, north), autoscale_on=False)
    return axes


def _name_towns(lettering: Lettering, seats_m: np.ndarray, centre: shapely.Point) -> None:
    """The nearest, and others well spread, the main ones first."""
    seats, distances = _boundaries.layer("seats"), shapely.distance(seats_m, centre)
    frame = shapely.box(*frame_of(lettering.axes))
    drawn: list[shapely.Point] = []
    for index in np.lexsort([distances, -seats["main"], distances > distances.min()]):
        seat, name = seats_m[index], seats["name"].iat[index]
        apart = all(seat.distance(other) > 55 * lettering.point_m for other in drawn)
        if len(drawn) == _MOST_TOWNS or not apart or not frame.contains(seat):
            continue
        # The larger sizes give spots farther out, clear of the place's own star.
        spots = [s for size in (6.5, 8) for s in lettering.around(seat.x, seat.y, name, size=size)]
        spots += [(seat.x, seat.y + up * lettering.point_m, 0) for up in (-12, 12)]
        if lettering.place(name, spots, size=6.5, colour=GREY, style="italic"):
            lettering.axes.add_artist(Line2D([seat.x], [seat.y], zorder=7, **_TOWN))
            lettering.taken.append(seat.buffer(2 * lettering.point_m))
            drawn.append(seat)
