"""Isoline maps. One sheet is drawn for the region, and each theme is laid on it in turn."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch, Rectangle

from regional._language import number, say, shortened
from regional._version import __version__
from regional.atlas._themes import Theme
from regional.export._blocks import ALERT, BASIN_INK, GREY, INK, SHORE, WATER
from regional.export._figures import TextColumn, new_figure
from regional.export.maps._basemap import FRAME_IN, DrawnOnce, draw_basemap, outline_path
from regional.export.maps._furniture import Lettering, draw_graticule
from regional.export.maps._scene import Classes, Isolines, Scene, gauge_scale
from regional.spatial import _boundaries
from regional.spatial._crs import projected

_PANEL_LEFT_IN, _PANEL_WIDTH_IN = 8.35, 3.0
_ISOLINE = {"color": "#222222", "lw": 0.65}
_ISOLINES_Z, _LABEL_EVERY_PT = 2, 190


class MapSheet:
    """An A4 page: the map at the left, its title, legend and credits at the right."""

    def __init__(self, scene: Scene) -> None:
        self.figure, self._scene = new_figure(), scene
        self._base = draw_basemap(self.figure, scene.region, scene.network, scene.basins)
        self._credits_top = self._write_credits()
        axes = self._base.axes
        above = [artist for artist in axes.get_children() if artist.get_zorder() > _ISOLINES_Z]
        same = [*above, axes.xaxis, axes.yaxis, *self.figure.texts]
        axes.add_artist(DrawnOnce(same, zorder=_ISOLINES_Z + 1))

    @contextmanager
    def showing(
        self, theme: Theme, classes: Classes, values: np.ndarray, lines: Isolines
    ) -> Iterator[Figure]:
        """The figure, with this theme on it until the block ends. `values` are the drawn cells."""
        axes, grid = self._base.axes, self._scene.grid
        every = slice(None, None, grid.stride)
        levels, drawn = classes.levels, classes.clipped(values)
        bands = axes.contourf(
            grid.x_m[every],
            grid.y_m[every],
            drawn,
            levels,
            colors=classes.colours,
            zorder=1,
            algorithm="serial",
        )
        bands.set_clip_path(self._base.border)
        strokes = LineCollection(
            [shapely.get_coordinates(line) for _, line in lines], zorder=_ISOLINES_Z, **_ISOLINE
        )
        axes.add_collection(strokes, autolim=False)
        lettering = self._base.lettering.overlay()
        _label_isolines(lettering, lines, classes)
        panel = self._write_panel(theme, classes)
        try:
            yield self.figure
        finally:
            bands.remove()
            strokes.remove()
            lettering.clear()
            panel.clear()

    def _column(self, top: float) -> TextColumn:
        return TextColumn(self.figure, left=_PANEL_LEFT_IN, top=top, width=_PANEL_WIDTH_IN)

    def _write_credits(self) -> float:
        scene, crs = self._scene, self._scene.region.crs
        paragraphs = [*scene.credits.paragraphs(), *scene.outline_credits()]
        projection = crs.coordinate_operation
        name = projection.method_name if projection and crs.name == "unknown" else crs.name
        cell_m = scene.grid.cell_m
        cell = f"{number(cell_m / 1000)} km" if cell_m >= 1000 else f"{number(cell_m)} m"
        paragraphs.append(say(f"{name}; {cell} cells.", f"{name}; células de {cell}."))
        paragraphs.append(f"regional {__version__}")
        column = self._column(0)
        top = FRAME_IN[1] - 0.04 + sum(column.height_of(p, size=7, gap=0.04) for p in paragraphs)
        column.top = top
        for paragraph in paragraphs:
            column.write(paragraph, size=7, gap=0.04, color=GREY)
        return top

    def _write_panel(self, theme: Theme, classes: Classes) -> TextColumn:
        panel = self._column(FRAME_IN[1] + FRAME_IN[3] + 0.08)
        panel.write(shortened(theme.title), size=13.5, weight="bold")
        where = self._scene.credits.with_edition(shortened(self._scene.region.name))
        panel.write(where, size=10.5, gap=0.12)
        panel.write(
            theme.formula, size=11 if len(theme.formula) < 50 else 9.5, parse_math=True, gap=0.1
        )
        panel.write(theme.detail, size=8, color=GREY)
        panel.write(theme.warning, size=8, color=ALERT)
        panel.top -= 0.08
        panel.write(unit_text(theme), size=9, weight="bold", gap=0.1)

        symbols = [(say("Isoline", "Isolinha"), _ISOLINE), *self._base.symbols]
        room = panel.top - self._credits_top - 0.35
        row = min(0.22, room / (len(classes.colours) + len(symbols)))
        size, left = min(9, row * 60), panel.left
        for span, colour in zip(classes.spans()[::-1], classes.colours[::-1], strict=True):
            panel.top -= row
            panel.add(Rectangle((left, panel.top), 0.42, row, fc=colour, ec=INK, lw=0.4))
            panel.put(span, left + 0.54, panel.top + row / 2, size=size, va="center_baseline")
        panel.top -= 0.15
        for label, style in symbols:
            panel.top -= row
            xs = [left + 0.21] if "marker" in style else [left, left + 0.42]
            panel.add(Line2D(xs, [panel.top + row / 2] * len(xs), **style))
            panel.put(
                label, left + 0.54, panel.top + row / 2, size=size - 0.5, va="center_baseline"
            )
        return panel


def unit_text(theme: Theme) -> str:
    """A legend's heading."""
    if theme.unit == "1":
        return say("Dimensionless", "Adimensional")
    unit = theme.unit.replace("yr", say("yr", "ano")).replace("^d", "ᵈ").replace("^b", "ᵇ")
    return say(f"Values in {unit}", f"Valores em {unit}") if unit else say("Values", "Valores")


def _label_isolines(lettering: Lettering, lines: Isolines, classes: Classes) -> None:
    """The longest first, so that they get the room."""
    for level, line in sorted(lines, key=lambda pair: -pair[1].length)[:150]:
        text = classes.label(level)
        width_m = lettering.size_m(text, size=7)[0]
        if line.length < 3 * width_m:
            continue
        count = max(round(line.length / (_LABEL_EVERY_PT * lettering.point_m)), 1)
        for share in (np.arange(count) + 0.5) / count:
            spots = lettering.along(line, share * line.length, width_m)
            lettering.place(text, spots, size=7, colour="black", style="italic")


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
    small_print = "\n".join(filter(None, [theme.warning, *scene.credits.paragraphs()[1:]]))
    axes.set_xlabel(small_print, size=6.5, color=ALERT if theme.warning else GREY, wrap=True)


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
