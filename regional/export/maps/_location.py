"""Where a place is: in the region, and among its nearest gauges."""

from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle
from shapely.plotting import patch_from_polygon

from regional._language import say, shortened
from regional.atlas._estimates import SiteEstimates
from regional.export._blocks import ALERT, GREY, INK, SHORE, WATER
from regional.export._figures import WIDTH_IN, new_figure
from regional.export.maps._furniture import (
    Lettering,
    draw_graticule,
    draw_scale_and_north,
    frame_of,
)
from regional.spatial import _boundaries
from regional.spatial._crs import projected, to_xy

_PAGE_IN = (WIDTH_IN, 2.85)
_REGION_IN, _CLOSE_IN = (0.02, 0.24, 2.45, 2.58), (2.82, 0.24, 3.92, 2.58)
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
_MOST_TOWNS = 6


def location_figure(estimates: SiteEstimates, nearest: np.ndarray) -> Figure:
    """`nearest` are the positions in the network of the gauges to name."""
    model, place, figure = estimates.model, estimates.places.iloc[0], new_figure(_PAGE_IN, dpi=250)
    centre = shapely.Point(
        to_xy(estimates.places[["longitude", "latitude"]].to_numpy(), model.crs)[0]
    )
    shape = projected(place["outline"], model.crs) if "outline" in place else centre
    gauges = model.network.xy_m
    in_state, land = model.region.in_state, model.region.outline_m
    if in_state:  # a reader knows the state's outline, but not a basin's or the gauges' hull
        state = projected(_boundaries.state(), model.crs)
        land = state if state.contains(centre) or land.area < state.area else land
    whole = _framed(figure, _REGION_IN, shapely.GeometryCollection([land, shape]), 1.06)
    close = _framed(figure, _CLOSE_IN, shape | shapely.MultiPoint(gauges[nearest]), 1.5)
    for axes in (whole, close):
        axes.add_artist(patch_from_polygon(land, fc=_LAND, ec=GREY, lw=0.7))
        layers = {"municipalities": ("none", _BORDER)} if axes is close else {}
        for name, (fill, edge) in (
            (layers | {"lagoons": (WATER, SHORE)}).items() if in_state else ()
        ):
            outlines = projected(_boundaries.layer(name).geometry.to_numpy(), model.crs)
            for outline in outlines[shapely.intersects(outlines, shapely.box(*frame_of(axes)))]:
                axes.add_artist(patch_from_polygon(outline, fc=fill, ec=edge, lw=0.4))
        if shape is not centre:
            axes.add_artist(patch_from_polygon(shape, zorder=5, **_AREA))
        style: dict[str, Any] = _GAUGE if axes is close else {**_GAUGE, "ms": 2, "mew": 0}
        axes.add_artist(Line2D(*gauges.T, zorder=6, **style))
        if shape.area < (0.04 * np.ptp(axes.get_xlim())) ** 2:  # else the outline shows by itself
            axes.add_artist(Line2D([centre.x], [centre.y], zorder=8, **_SITE))
    west, south, east, north = frame_of(close)
    frame = Rectangle((west, south), east - west, north - south, fill=False, lw=0.7)
    whole.add_artist(frame).set_clip_on(False)
    whole.set_axis_off()
    draw_graticule(close, model.crs)
    close.tick_params(labelsize=7)
    for x, tick in zip(close.get_xticks(), close.get_xticklabels(), strict=True):
        tick.set_visible(east - x > 0.06 * (east - west))  # or the page's edge would cut it
    for y, tick in zip(close.get_yticks(), close.get_yticklabels(), strict=True):
        tick.set_visible(north - y > 0.08 * (north - south))

    point_m, shown = (east - west) / (_CLOSE_IN[2] * 72), shapely.points(gauges[nearest])
    symbols = [centre.buffer(6 * point_m), *shapely.buffer(shown, 3 * point_m)]
    taken = draw_scale_and_north(close, model.crs, point_m, shapely.union_all([shape, *symbols]))
    if in_state:
        seats = projected(_boundaries.layer("seats").geometry.to_numpy(), model.crs)
        beside_gauges = seats[shapely.dwithin(seats, shapely.multipoints(shown), 8 * point_m)]
        symbols += [*shapely.buffer(beside_gauges, 2 * point_m)]
    lettering = Lettering(close, point_m, [*taken, *symbols])
    for code, (x, y) in zip(model.network.gauges["code"][nearest], gauges[nearest], strict=True):
        label = shortened(code, 16)
        lettering.place(label, lettering.around(x, y, label, size=7), size=7, colour=INK)
    key: list[Line2D | Patch] = [
        Line2D([], [], label=say("Site", "Local"), **_SITE)
        if shape is centre
        else Patch(label=say("Area", "Área"), **_AREA),
        Line2D([], [], label=say("Rain gauge", "Posto"), **_GAUGE),
    ]
    if in_state:
        _name_towns(lettering, seats, centre)
        key.append(Line2D([], [], label=say("Town", "Cidade"), **_TOWN))
    figure.legend(
        handles=key, loc="lower left", ncols=3, frameon=False, fontsize=7, handletextpad=0.3,
        columnspacing=1, borderaxespad=0.2,
    )  # fmt: skip
    return figure


def _framed(
    figure: Figure, box_in: tuple[float, ...], shown: shapely.Geometry, margin: float
) -> Axes:
    axes = figure.add_axes(tuple(np.divide(box_in, _PAGE_IN * 2)))
    low, high = np.reshape(shown.bounds, (2, 2))
    size_in = np.array(box_in[2:])
    reach = size_in / 2 * max(margin * ((high - low) / size_in).max(), 500)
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
