"""Sheets of up to four small maps: an equation's coefficients, or two atlases and their
difference.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch, Rectangle
from matplotlib.path import Path

from regional._language import shortened
from regional.export._blocks import ALERT, BASIN_INK, GREY, INK, SHORE, WATER
from regional.export._figures import TextColumn, new_figure
from regional.export.maps._basemap import FRAME_IN, framed, outline_path
from regional.export.maps._furniture import Lettering, draw_graticule, draw_scale_and_north
from regional.export.maps._maps import draw_plate, regional_value, small_print, unit_text
from regional.export.maps._scene import Plate, Scene
from regional.spatial import _boundaries
from regional.spatial._crs import projected

_PAGE_IN, _LEFT_IN, _MAP_IN, _GAP_IN = (8.27, 11.69), 0.62, 3.35, 0.42
_ROW_IN = 4.72


def panel_sheet(
    scene: Scene, title: str, formula: str, detail: str, plates: Sequence[Plate]
) -> Figure:
    """An upright A4 page."""
    figure, width = new_figure(_PAGE_IN), 2 * _MAP_IN + _GAP_IN
    page = TextColumn(figure, left=_LEFT_IN, top=_PAGE_IN[1] - 0.35, width=width)
    page.write(shortened(title, 70), size=14, weight="bold", gap=0.02)
    page.write(scene.credits.with_edition(shortened(scene.region.title)), size=10, gap=0.04)
    page.write(formula, size=12, parse_math=True, gap=0.06)
    page.write(detail, size=8, color=GREY)
    top, backdrop = page.top, _backdrop(scene)
    for index, plate in enumerate(plates):
        row, column = divmod(index, 2)
        panel = TextColumn(
            figure,
            left=_LEFT_IN + column * (_MAP_IN + _GAP_IN),
            top=top - row * _ROW_IN,
            width=_MAP_IN,
        )
        _draw_panel(panel, scene, plate, backdrop, furnished=index == 0)
    credits = " ".join(small_print(scene, plates[0].theme))
    page.top = 0.25 + page.height_of(credits, size=6.5)
    page.write(credits, size=6.5, color=GREY)
    return figure


def _backdrop(scene: Scene) -> list[tuple[Path, dict[str, Any]]]:
    """The border, then the basins and the lagoons, with no more detail than shows."""
    region = scene.region
    layers: list[tuple[Any, dict[str, Any]]] = [
        (region.outline_m, {"fill": False, "ec": INK, "lw": 0.6, "zorder": 6})
    ]
    if region.in_state:
        basins = projected(region.overlapping(scene.basins.frame).geometry.to_numpy(), region.crs)
        lagoons = projected(_boundaries.layer("lagoons").geometry.to_numpy(), region.crs)
        layers += [
            (
                shapely.multilinestrings(shapely.get_parts(shapely.boundary(basins))),
                {"fill": False, "ec": BASIN_INK, "lw": 0.25, "zorder": 2.2},
            ),
            (shapely.union_all(lagoons), {"fc": WATER, "ec": SHORE, "lw": 0.3, "zorder": 2.3}),
        ]
    tolerance = region.outline_m.envelope.length / 8000
    return [
        (outline_path(shape.simplify(tolerance, preserve_topology=False)), style)
        for shape, style in layers
        if not shape.is_empty
    ]


def _draw_panel(
    panel: TextColumn,
    scene: Scene,
    plate: Plate,
    backdrop: list[tuple[Path, dict[str, Any]]],
    *,
    furnished: bool,
) -> None:
    """Only a `furnished` map has the graticule, the scale and the north, which serve all."""
    theme, region, top = plate.theme, scene.region, panel.top - 0.36
    panel.top = top + panel.height_of(heading := shortened(theme.title, 90), size=8.5, gap=0.06)
    panel.write(heading, size=8.5)
    box_in = (panel.left, top - _MAP_IN, _MAP_IN, _MAP_IN)
    axes = framed(panel.figure, region.outline_m, box_in)
    point_m = np.ptp(axes.get_xlim()) / (_MAP_IN * 72)
    border, *_ = [axes.add_artist(PathPatch(path, **style)) for path, style in backdrop]
    assert isinstance(border, PathPatch)
    taken = []
    if furnished:
        draw_graticule(axes, region.crs)
        axes.tick_params(labelsize=5.5, length=2, pad=1)
        for y, tick in zip(axes.get_yticks(), axes.get_yticklabels(), strict=True):
            tick.set_visible(
                y - axes.get_ylim()[0] > 10 * point_m
            )  # or it meets the first longitude
        taken = draw_scale_and_north(axes, region.crs, point_m, region.outline_m)
    else:
        axes.xaxis.set_visible(False)
        axes.yaxis.set_visible(False)
    draw_plate(Lettering(axes, point_m, taken), scene, plate, border, scale=_MAP_IN / FRAME_IN[2])
    panel.top = box_in[1] - 0.16
    if plate.classes.constant:
        axes.add_artist(PathPatch(backdrop[0][0], fc="#ecece8", lw=0, zorder=0))
    if plate.classes.constant and plate.fits is None:
        paper = {"fc": "white", "ec": GREY, "lw": 0.5, "pad": 5}
        axes.text(
            0.5,
            0.58,
            plate.classes.value + theme.suffix,
            transform=axes.transAxes,
            size=17,
            weight="bold",
            ha="center",
            bbox=paper,
            zorder=9,
        )
    else:
        _write_legend(panel, plate)
    panel.write(
        theme.why_constant if plate.classes.constant else unit_text(theme), size=6.5, color=GREY
    )


def _write_legend(panel: TextColumn, plate: Plate) -> None:
    """A strip of the classes, with the regional value marked where the gauges' own fits are
    shown.
    """
    classes, left, length = (
        plate.fits.classes if plate.fits else plate.classes,
        panel.left + 0.15,
        panel.width - 0.3,
    )
    count, bottom = len(classes.colours), panel.top - 0.2 + 0.09 * (plate.fits is None)
    for n, colour in enumerate(classes.colours):
        panel.add(
            Rectangle(
                (left + n * length / count, bottom), length / count, 0.1, fc=colour, ec=INK, lw=0.3
            )
        )
    every = 1 + len(classes.label(classes.levels[-1])) * count // 50
    for n in range(count % every, count + 1, every):
        panel.put(
            classes.label(classes.levels[n]),
            left + n * length / count,
            bottom - 0.11,
            size=6,
            ha="center",
        )
    if plate.fits is not None:
        x = left + length * classes.share(plate.classes.low)
        panel.add(Line2D([x, x], [bottom, bottom + 0.14], color=ALERT, lw=1.4))
        panel.put(
            regional_value(plate), x, bottom + 0.16, size=7, weight="bold", color=ALERT, ha="center"
        )
    panel.top = bottom - 0.14
