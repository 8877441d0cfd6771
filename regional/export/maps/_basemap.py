"""What every map of a region has in common: frame, outlines, gauges and towns."""

from collections.abc import Iterable
from dataclasses import dataclass
from io import BytesIO
from typing import Any

import numpy as np
import shapely
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.backends.backend_pdf import RendererPdf
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from regional._language import say
from regional.atlas._network import STATE, Network, Region
from regional.export._blocks import BASIN_INK, INK, SHORE, WATER
from regional.export.maps._furniture import (
    Lettering,
    draw_graticule,
    draw_scale_and_north,
    frame_of,
)
from regional.export.maps._scene import gauge_scale
from regional.spatial import _boundaries
from regional.spatial._boundaries import Basins
from regional.spatial._crs import projected, unprojected


class DrawnOnce(Artist):
    """Stands in for these artists. It serves pictures of one size, and the pages of one PDF."""

    def __init__(self, artists: Iterable[Artist], zorder: float) -> None:
        super().__init__()
        self.set_zorder(zorder)
        shown = [artist for artist in artists if artist.get_visible()]
        self._artists = sorted(shown, key=lambda artist: artist.get_zorder())
        self._pixels: np.ndarray | None = None
        self._commands: bytes | None = None
        for artist in self._artists:
            artist.set_visible(False)

    def draw(self, renderer: Any) -> None:
        if isinstance(renderer, RendererAgg):
            self._on_picture(renderer)
        else:
            self._on_page(renderer)

    def _on_picture(self, renderer: RendererAgg) -> None:
        if self._pixels is None:
            clear = RendererAgg(renderer.width, renderer.height, renderer.dpi)
            self._draw_artists(clear)
            pixels = np.asarray(clear.buffer_rgba())[::-1]
            rows, columns = (np.flatnonzero(pixels[..., 3].any(axis=axis)) for axis in (1, 0))
            self._corner = columns[0], rows[0]
            self._pixels = pixels[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1].copy()
        renderer.draw_image(renderer.new_gc(), *self._corner, self._pixels)

    def _on_page(self, renderer: Any) -> None:
        file = renderer.file
        if self._commands is None:
            page, file.currentstream = file.currentstream, BytesIO()
            try:
                recorder = RendererPdf(file, renderer.dpi, renderer.height, renderer.width)
                self._draw_artists(recorder)
                recorder.finalize()
                self._commands = file.currentstream.getvalue()
            finally:
                file.currentstream = page
        renderer.check_gc(renderer.new_gc())  # the commands start from the default pen, unclipped
        file.write(b"q\n" + self._commands + b"Q\n")

    def _draw_artists(self, renderer: Any) -> None:
        for artist in self._artists:
            artist.set_visible(True)
            artist.draw(renderer)
            artist.set_visible(False)


FRAME_IN = (0.62, 0.5, 7.45, 7.45)  # left, bottom, width, height
_GAUGE: dict[str, Any] = {"marker": "^", "ms": 3.6, "mfc": INK, "mec": "white", "mew": 0.35}
_TOWN: dict[str, Any] = {"marker": "o", "ms": 4.4, "mfc": "white", "mec": INK, "mew": 0.9}
_MOST_TOWNS = 14


@dataclass(frozen=True)
class Basemap:
    """What a map shows under and over its theme.

    `symbols` is the legend of what was drawn: a label and the style of a sample line.
    """

    axes: Axes
    border: PathPatch
    lettering: Lettering
    symbols: list[tuple[str, dict[str, Any]]]  # the gauges' comes first
    gauges: Line2D


def draw_basemap(figure: Figure, region: Region, network: Network, basins: Basins) -> Basemap:
    """The state's outlines are drawn wherever the frame reaches them."""
    axes = framed(figure, region.outline_m)
    west, south, east, north = frame_of(axes)
    point_m = (east - west) / (FRAME_IN[2] * 72)
    frame = shapely.box(west, south, east, north)
    border = PathPatch(outline_path(region.outline_m), fill=False, ec=INK, lw=1.0, zorder=6)
    axes.add_artist(border)
    draw_graticule(axes, region.crs)
    taken = draw_scale_and_north(axes, region.crs, point_m, region.outline_m)
    lettering = Lettering(axes, point_m, taken)

    gauges = network.xy_m[shapely.contains_xy(frame, *network.xy_m.T)]
    scale = gauge_scale(region, network)
    style: dict[str, Any] = _GAUGE | {key: _GAUGE[key] * scale for key in ("ms", "mew")}
    marks = Line2D(*gauges.T, ls="", zorder=7, **style)
    axes.add_artist(marks)
    points = say("Rain gauge", "Posto pluviométrico") if "n_years" in network.gauges else None
    symbols = [(points or say("Data point", "Ponto amostrado"), {"ls": "", **_GAUGE, "ms": 5})]

    lettering.symbols = gauges
    if region.in_state:
        state_map = _StateMap(lettering, region, frame)
        symbols += [*state_map.towns(), *state_map.basins(basins)]
        state_map.land_and_water()
    return Basemap(axes, border, lettering, symbols, marks)


@dataclass(frozen=True)
class _StateMap:
    """The basemap of a region within the state."""

    lettering: Lettering
    region: Region
    frame: shapely.Polygon

    def towns(self) -> list[tuple[str, dict[str, Any]]]:
        """The main towns; on a map of less than the state, others too, well spread."""
        seats, lettering = _boundaries.layer("seats"), self.lettering
        seats = seats[seats.within(self.region.outline)]
        # We have no populations, but the larger municipalities are the older, better-known towns.
        areas = _boundaries.layer("municipalities").set_index("code").geometry[seats["code"]]
        seats = seats.iloc[np.lexsort([-shapely.area(areas.to_numpy()), -seats["main"]])]
        if self.region.name == STATE:
            seats = seats[seats["main"] == 1]
        drawn: list[shapely.Point] = []
        points = projected(seats.geometry.to_numpy(), self.region.crs)
        lettering.taken += list(shapely.buffer(points[seats["main"] == 1], 2.5 * lettering.point_m))
        for name, main, point in zip(seats["name"], seats["main"], points, strict=True):
            apart = main or all(point.distance(other) > 70 * lettering.point_m for other in drawn)
            if not apart or len(drawn) == _MOST_TOWNS:
                continue
            spots = lettering.around(point.x, point.y, name, size=7.5)
            if lettering.place(name, spots, size=7.5, colour=INK):
                lettering.axes.add_artist(Line2D([point.x], [point.y], zorder=8, **_TOWN))
                lettering.taken.append(point.buffer(2.5 * lettering.point_m))
                drawn.append(point)
        return [(say("Town", "Cidade"), {"ls": "", **_TOWN})] if drawn else []

    def basins(self, basins: Basins) -> list[tuple[str, dict[str, Any]]]:
        lettering = self.lettering
        outlines = self._visible(basins.frame.geometry.to_numpy())
        divides = shapely.line_merge(shapely.union_all(shapely.boundary(outlines)))
        lettering.axes.add_artist(
            PathPatch(outline_path(divides), fill=False, ec=BASIN_INK, lw=0.6, alpha=0.75, zorder=4)
        )
        for code, outline in zip(basins.frame["code"], outlines, strict=True):
            shown = outline & self.frame
            if shown.area > (12 * lettering.point_m) ** 2:
                spots = lettering.within(shown)
                # It leaves the middle for another label, but not just to spare a gauge.
                for tried in (spots[:21], spots):
                    if lettering.place(code, tried, size=7.5, colour=BASIN_INK, weight="bold"):
                        break
        label = say("Basin and its code", "Bacia hidrográfica e seu código")
        if basins.approximate:
            label = say("Basin (approximate outline)", "Bacia (limite aproximado)")
        return [(label, {"color": BASIN_INK, "lw": 0.8})]

    def land_and_water(self) -> None:
        axes, lagoons = self.lettering.axes, _boundaries.layer("lagoons")
        (state,) = self._visible(np.array([_boundaries.state()]))
        axes.add_artist(
            PathPatch(outline_path(state), fc="#f1f1ee", ec="#888888", lw=0.6, zorder=0)
        )
        for name, lagoon in zip(
            lagoons["name"], self._visible(lagoons.geometry.to_numpy()), strict=True
        ):
            if (shown := lagoon & self.frame).is_empty:
                continue
            axes.add_artist(PathPatch(outline_path(lagoon), fc=WATER, ec=SHORE, lw=0.5, zorder=5))
            self.lettering.taken.append(shown.buffer(-self.lettering.point_m))
            self._name_water(name, shown)

    def _name_water(self, name: str, water: shapely.Geometry) -> None:
        """Along the water's length, if the name fits in it."""
        lettering = self.lettering
        corners = np.array(shapely.oriented_envelope(water).exterior.coords)
        dx, dy = max(np.diff(corners, axis=0), key=lambda side: float(np.hypot(*side)))
        angle = float((np.degrees(np.arctan2(dy, dx)) + 90) % 180 - 90)
        shore = Lettering(
            lettering.axes, lettering.point_m, [water.boundary, *lettering.taken[:-1]]
        )
        spots = [(x, y, angle + turn) for x, y, _ in lettering.within(water) for turn in (0, -8)]
        shore.place(name, spots, size=6.5, colour="#2d5f85", style="italic")

    def _visible(self, outlines: np.ndarray) -> np.ndarray:
        """Projected, and cut well outside the frame, where the CRS may no longer hold."""
        west, _, east, _ = self.frame.bounds
        wide = self.frame.buffer((east - west) / 10, join_style="mitre").segmentize(
            (east - west) / 20
        )
        window = unprojected(wide, self.region.crs)
        cut = shapely.intersection(outlines, window) if window.is_valid else outlines
        return np.asarray(shapely.make_valid(projected(cut, self.region.crs), method="structure"))


def framed(
    figure: Figure, region_m: shapely.Geometry, box_in: tuple[float, ...] = FRAME_IN
) -> Axes:
    """A square map of the region."""
    page_width, page_height = figure.get_size_inches()
    left, bottom, width, height = box_in
    axes = figure.add_axes(
        (left / page_width, bottom / page_height, width / page_width, height / page_height)
    )
    west, south, east, north = region_m.bounds
    reach = 0.53 * max(east - west, north - south)
    x, y = (west + east) / 2, (south + north) / 2
    axes.set(xlim=(x - reach, x + reach), ylim=(y - reach, y + reach), autoscale_on=False)
    return axes


def outline_path(geometry: shapely.Geometry) -> Path:
    """Lines, or polygons with their holes."""
    paths = []
    for part in shapely.get_parts(shapely.orient_polygons(geometry)):
        rings = shapely.get_rings(part) if part.geom_type == "Polygon" else [part]
        paths += [Path(ring.coords, closed=ring.is_closed) for ring in rings if ring.length > 0]
    return Path.make_compound_path(*paths)
