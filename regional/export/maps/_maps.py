"""Isoline maps. One sheet is drawn for the region, and each theme is laid on it in turn."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import shapely
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch, Rectangle

from regional._language import number, say, shortened
from regional._version import __version__
from regional.atlas._themes import Theme
from regional.export._blocks import ALERT, BASIN_INK, GREY, INK, RIVER_INK, SHORE, WATER
from regional.export._figures import TextColumn, new_figure
from regional.export.maps._basemap import FRAME_IN, DrawnOnce, draw_basemap, outline_path
from regional.export.maps._furniture import Lettering, draw_graticule
from regional.export.maps._scene import Classes, Isolines, Plate, Scene, gauge_scale
from regional.spatial import _boundaries
from regional.spatial._crs import projected

_PANEL_LEFT_IN, _PANEL_WIDTH_IN = 8.35, 3.0
_ISOLINE: dict[str, Any] = {"color": "#222222", "lw": 0.65}
_RIVER_GAUGE: dict[str, Any] = {
    "marker": "D",
    "ms": 3.4,
    "mfc": RIVER_INK,
    "mec": "white",
    "mew": 0.35,
    "ls": "",
}
_FIT: dict[str, Any] = {"marker": "o", "mfc": "white", "mec": INK, "mew": 0.5, "ls": ""}
_ISOLINES_Z, _POINTS_Z, _LABEL_EVERY_PT = 2, 2.5, 190
_SMOOTH_CELLS = 600  # across a whole sheet, more would not show


class MapSheet:
    """An A4 page: the map at the left, its title, legend and credits at the right."""

    def __init__(self, scene: Scene) -> None:
        self.figure, self._scene = new_figure(), scene
        self._base = draw_basemap(self.figure, scene.region, scene.network, scene.basins)
        axes = self._base.axes
        self._base.gauges.set_zorder(_ISOLINES_Z)
        above = [artist for artist in axes.get_children() if artist.get_zorder() > _ISOLINES_Z]
        self._base.gauges.set_zorder(_POINTS_Z)
        axes.add_artist(DrawnOnce([*above, axes.xaxis, axes.yaxis], zorder=_ISOLINES_Z + 1))
        self._credits: dict[tuple[str, ...], tuple[Artist, float]] = {}

    @contextmanager
    def showing(self, plate: Plate) -> Iterator[Figure]:
        """The figure, with this theme on it until the block ends."""
        base, lettering = self._base, self._base.lettering.overlay()
        artists = draw_plate(lettering, self._scene, plate, base.border)
        base.gauges.set_visible(plate.fits is None and plate.river_gauges_m is None)
        credits, floor = self._credits_of(plate.theme)
        artists.append(self.figure.add_artist(credits))
        panel = self._write_panel(plate, floor)
        try:
            yield self.figure
        finally:
            for artist in artists:
                artist.remove()
            for part in (lettering, panel):
                part.clear()

    def _column(self, top: float) -> TextColumn:
        return TextColumn(self.figure, left=_PANEL_LEFT_IN, top=top, width=_PANEL_WIDTH_IN)

    def _credits_of(self, theme: Theme) -> tuple[Artist, float]:
        """The small print, which most themes share, and the height at which it begins."""
        paragraphs, column = tuple(small_print(self._scene, theme)), self._column(0)
        if paragraphs not in self._credits:
            column.top = top = (
                FRAME_IN[1] - 0.04 + sum(column.height_of(p, size=7, gap=0.04) for p in paragraphs)
            )
            for paragraph in paragraphs:
                column.write(paragraph, size=7, gap=0.04, color=GREY)
            self._credits[paragraphs] = DrawnOnce(column.artists, zorder=3), top
        return self._credits[paragraphs]

    def _write_panel(self, plate: Plate, floor: float) -> TextColumn:
        theme, panel = plate.theme, self._column(FRAME_IN[1] + FRAME_IN[3] + 0.08)
        panel.write(shortened(theme.title, 100), size=13.5, weight="bold")
        region = shortened(self._scene.region.name)
        panel.write(
            region if theme.credits else self._scene.credits.with_edition(region),
            size=10.5,
            gap=0.12,
        )
        panel.write(
            theme.formula, size=11 if len(theme.formula) < 50 else 9.5, parse_math=True, gap=0.1
        )
        panel.write(theme.detail if plate.fits is None else theme.why_constant, size=8, color=GREY)
        panel.write(theme.warning * (plate.fits is None), size=8, color=ALERT)
        panel.top -= 0.08
        panel.write(unit_text(theme), size=9, weight="bold", gap=0.1)

        gauge, *symbols = self._base.symbols
        if plate.river_gauges_m is not None:
            gauge = (say("River gauge", "Posto fluviométrico"), _RIVER_GAUGE)
        first = [(say("Isoline", "Isolinha"), _ISOLINE), gauge]
        if plate.fits is not None:
            first = [
                (
                    say(f"Gauge with {years} years", f"Posto com {years} anos"),
                    _FIT | {"ms": _fit_size(years, self._scene)},
                )
                for years in (15, 60)
            ]
        classes, symbols = plate.fits.classes if plate.fits else plate.classes, [*first, *symbols]
        row = min(0.22, (panel.top - floor - 0.35) / (len(classes.colours) + len(symbols)))
        size, left = min(9, row * 60), panel.left
        for span, colour in zip(classes.spans()[::-1], classes.colours[::-1], strict=True):
            panel.top -= row
            panel.add(Rectangle((left, panel.top), 0.42, row, fc=colour, ec=INK, lw=0.4))
            panel.put(span, left + 0.54, panel.top + row / 2, size=size, va="center_baseline")
        if plate.fits is not None:
            level = panel.top + classes.share(plate.classes.low) * row * len(classes.colours)
            panel.add(Line2D([left, left + 0.42], [level] * 2, color=ALERT, lw=1.6))
            panel.put(
                f"◄ {regional_value(plate)}",
                left + 1.6,
                level,
                size=size,
                weight="bold",
                color=ALERT,
                va="center_baseline",
            )
        panel.top -= 0.15
        for label, style in symbols:
            panel.top -= row
            xs = [left + 0.21] if "marker" in style else [left, left + 0.42]
            panel.add(Line2D(xs, [panel.top + row / 2] * len(xs), **style))
            panel.put(
                label, left + 0.54, panel.top + row / 2, size=size - 0.5, va="center_baseline"
            )
        return panel


def draw_plate(
    lettering: Lettering, scene: Scene, plate: Plate, border: PathPatch, *, scale: float = 1
) -> list[Artist]:
    """The bands and isolines of a theme, or its gauges' own fits. A smaller map has a `scale` under
    1.
    """
    axes, classes, artists = lettering.axes, plate.classes, list[Artist]()
    if plate.fits is not None:
        # Symbols that are alike are drawn together, and a PDF then holds their shape once.
        sizes = (2 * scale**0.7 * _fit_size(plate.fits.n_years, scene)).round().clip(1) / 2
        (x, y), colours = plate.fits.xy_m.T, np.array(plate.fits.colours)
        for size in np.unique(sizes)[::-1]:
            alike = sizes == size
            artists.append(
                axes.scatter(
                    x[alike],
                    y[alike],
                    size**2,
                    colours[alike],
                    edgecolors=INK,
                    linewidths=0.3 * scale,
                    zorder=_POINTS_Z,
                )
            )
    if classes.constant:
        return artists
    values = np.load(plate.values)
    skip = max(int(max(values.shape) / (_SMOOTH_CELLS * scale)), 1) if scale < 1 else 1
    every = slice(None, None, scene.grid.stride * skip)
    cells = (
        scene.grid.x_m[every],
        scene.grid.y_m[every],
        classes.clipped(_spread(values, skip)[::skip, ::skip]),
    )
    bands = axes.contourf(
        *cells, classes.levels, colors=classes.colours, zorder=1, algorithm="serial"
    )
    bands.set_clip_path(border)
    strokes = LineCollection(
        [shapely.get_coordinates(line) for _, line in plate.lines],
        zorder=_ISOLINES_Z,
        color=_ISOLINE["color"],
        lw=0.65 * scale**0.5,
    )
    artists += [bands, axes.add_collection(strokes, autolim=False)]
    if plate.river_gauges_m is not None:
        artists.append(
            axes.add_artist(Line2D(*plate.river_gauges_m.T, zorder=_POINTS_Z, **_RIVER_GAUGE))
        )
        lettering.symbols = plate.river_gauges_m
    _label_isolines(
        lettering, plate.lines, classes, size=7 if scale == 1 else 5.5, most=int(150 * scale**3)
    )
    return artists


def _spread(values: np.ndarray, cells: int) -> np.ndarray:
    """Carried a few cells outwards, so that fewer of them still reach the border."""
    for axis in (0, 1) * 2 * (cells - 1):
        for step in (1, -1):
            values = np.where(np.isnan(values), np.roll(values, step, axis), values)
    return values


def _fit_size(n_years: Any, scene: Scene) -> Any:
    """In points. The area grows with the length of the record."""
    return 1.5 * gauge_scale(scene.region, scene.network) * np.sqrt(n_years)


def regional_value(plate: Plate) -> str:
    return say("Region: ", "Região: ") + plate.classes.value


def small_print(scene: Scene, theme: Theme) -> list[str]:
    crs, cell_m = scene.region.crs, scene.grid.cell_m
    projection = crs.coordinate_operation
    name = projection.method_name if projection and crs.name == "unknown" else crs.name
    cell = f"{number(cell_m / 1000)} km" if cell_m >= 1000 else f"{number(cell_m)} m"
    grid = say(f"{name}; {cell} cells.", f"{name}; células de {cell}.")
    return [*scene.credits.of(theme), *scene.outline_credits(), grid, f"regional {__version__}"]


def unit_text(theme: Theme) -> str:
    """A legend's heading."""
    if theme.unit == "1":
        return say("Dimensionless", "Adimensional")
    unit = theme.unit.replace("yr", say("yr", "ano")).replace("^d", "ᵈ").replace("^b", "ᵇ")
    return say(f"Values in {unit}", f"Valores em {unit}") if unit else say("Values", "Valores")


def _label_isolines(
    lettering: Lettering, lines: Isolines, classes: Classes, *, size: float, most: int
) -> None:
    """The longest first, so that they get the room."""
    for level, line in sorted(lines, key=lambda pair: -pair[1].length)[:most]:
        text = classes.label(level)
        width_m = lettering.size_m(text, size=size)[0]
        if line.length < 3 * width_m:
            continue
        count = max(round(line.length / (_LABEL_EVERY_PT * lettering.point_m)), 1)
        for share in (np.arange(count) + 0.5) / count:
            spots = lettering.along(line, share * line.length, width_m)
            lettering.place(text, spots, size=size, colour="black", style="italic")


def draw_theme(
    axes: Axes, scene: Scene, theme: Theme, classes: Classes, values: np.ndarray
) -> None:
    """In the metres of the scene's CRS. `values` are on its grid, with the halo."""
    region = scene.region
    west, south, east, north = region.outline_m.bounds
    margin = 0.03 * max(east - west, north - south)
    axes.set(xlim=(west - margin, east + margin), ylim=(south - margin, north + margin))
    axes.set(aspect="equal", autoscale_on=False)
    border = PathPatch(outline_path(region.outline_m), fill=False, ec=INK, lw=1, zorder=6)
    axes.add_artist(border)
    if classes.constant:
        value = classes.value + theme.suffix
        same = say(f"{value} over the whole region", f"{value} em toda a região")
        paper = {"fc": "white", "ec": "none"}
        axes.text(0.5, 0.55, same, transform=axes.transAxes, ha="center", bbox=paper, zorder=9)
    else:
        _draw_bands(axes, scene, theme, classes, values, border)
    if region.in_state:
        basins = region.overlapping(scene.basins.frame).geometry.to_numpy()
        for basin in projected(basins, region.crs):
            divide = PathPatch(outline_path(basin), fill=False, ec=BASIN_INK, lw=0.4, zorder=4)
            axes.add_artist(divide)
        for lagoon in projected(_boundaries.layer("lagoons").geometry.to_numpy(), region.crs):
            axes.add_artist(PathPatch(outline_path(lagoon), fc=WATER, ec=SHORE, lw=0.4, zorder=5))
    size = 2.2 * gauge_scale(region, scene.network)
    axes.plot(*scene.network.xy_m.T, "^", color=INK, ms=size, mew=0, alpha=0.7, zorder=7)
    draw_graticule(axes, region.crs)
    axes.set_ylabel(" ")  # or GeoPandas, drawing on top, would call the degrees "Northing [metre]"
    axes.set_title(shortened(theme.title), size=10, weight="bold")
    remarks = "\n".join(filter(None, [theme.warning, *scene.credits.of(theme)[1:]]))
    axes.set_xlabel(remarks, size=6.5, color=ALERT if theme.warning else GREY, wrap=True)


def _draw_bands(
    axes: Axes, scene: Scene, theme: Theme, classes: Classes, values: np.ndarray, border: PathPatch
) -> None:
    grid, every, levels = scene.grid, slice(None, None, scene.grid.stride), classes.levels
    drawn = (grid.x_m[every], grid.y_m[every], classes.clipped(values[every, every]))
    bands = axes.contourf(*drawn, levels, colors=classes.colours, zorder=1)
    lines = axes.contour(*drawn, levels[1:-1], colors="#222222", linewidths=0.5, zorder=2)
    for artist in (bands, lines):
        artist.set_clip_path(border)
    for label in axes.clabel(lines, fmt=classes.label, fontsize=7):
        label.set_visible(scene.region.outline_m.contains(shapely.Point(label.get_position())))
    bar = axes.figure.colorbar(bands, ax=axes, label=unit_text(theme), shrink=0.8)
    bar.set_ticks(levels, labels=[classes.label(level) for level in levels])
