"""The folder of `regional map`."""

import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from regional._language import say, shortened
from regional._messages import Progress
from regional.atlas._column import ColumnModel
from regional.atlas._stored import GEOPACKAGE, crs_text
from regional.atlas._themes import Theme
from regional.export._figures import house_style, save_png
from regional.export.folders._manifest import listed_folder, theme_summary
from regional.export.gis import _gis
from regional.export.gis._interchange import checked_formats, interchange_files, write_interchange
from regional.export.gis._qgis_styles import point_style
from regional.export.gis._rasters import Rasters, isoline_layer, part_of, theme_files, write_themes
from regional.export.maps._book import draw_maps
from regional.export.maps._scene import Credits, Scene, gauge_scale
from regional.export.maps._variogram_plot import variogram_figure
from regional.spatial._grid import Grid

MANIFEST, PDF = "map.json", "map.pdf"


def write_column(
    column: ColumnModel,
    target: Path,
    *,
    resolution_km: float | None,
    maps: bool,
    export: Iterable[str],
    progress: Progress,
) -> None:
    """Laid out as an atlas folder is, with one theme and its variogram."""
    formats = checked_formats(export)
    scene, theme = column_scene(column, resolution_km), column_theme(column)
    basins = column.region.overlapping(column.basins.frame)
    style = point_style(column.name, gauge_scale(column.region, column.network))
    points = _gis.Vector("points", say("Points", "Pontos"), column.points, "Point", style)
    vectors = [
        *_gis.credited([points], scene),
        *([_gis.basin_vector(scene, basins)] if len(basins) else []),
        *_gis.backdrop_vectors(scene),
    ]
    plot = f"maps/{theme.key}_variogram.png"
    names = [
        *theme_files([theme.key], maps=maps),
        *([plot, PDF] if maps else []),
        *interchange_files(formats, [*(vector.name for vector in vectors), "isolines"]),
        *(GEOPACKAGE, _gis.PROJECT),
    ]
    stored, title = column_record(column), scene.credits.with_edition(column.name)
    with listed_folder(target, MANIFEST, names, stored, scene, title) as stage:
        rasters = Rasters.compute(
            scene,
            lambda xy: {theme.key: column.fit.surface.predict(xy)},
            stage,
            part_of(progress, 0, 0.5),
        )
        classes = rasters.classes([theme])
        plate = rasters.plate(theme, classes[theme.key])
        write_themes(rasters, [theme], stage, part_of(progress, 0.5, 0.9))
        if maps:
            list(draw_maps(scene, [plate], stage / PDF))
            with house_style():
                save_png(variogram_figure(column), stage / plot)
        isolines = isoline_layer({theme: plate.lines}, classes, scene)
        vectors += _gis.credited([_gis.isoline_vector(isolines, [theme])], scene)
        _gis.write_vectors(stage / GEOPACKAGE, vectors, scene)
        _gis.write_styled_project(stage, scene, vectors, [theme], classes, title=title)
        write_interchange(stage, formats, vectors, [theme], scene)
        stored["themes"] = theme_summary([theme], classes)


def column_scene(column: ColumnModel, resolution_km: float | None) -> Scene:
    count = len(column.points)
    grid = Grid.over(column.region.outline_m, resolution_km=resolution_km)
    method = column.method.described() + say(f" of {count} points", f" de {count} pontos")
    credits = Credits(
        method, shortened(column.source, 160), column.record_notes, column.edition, None
    )
    return Scene(grid, column.region, column.network, column.basins, credits)


def column_theme(column: ColumnModel) -> Theme:
    same = say(
        "The points give the same value everywhere.", "Os pontos dão o mesmo valor em toda parte."
    )
    warning = column.structure_warning
    return Theme(
        file_stem(column.name), column.name, "", warning=warning, why_constant=warning or same
    )


def column_record(column: ColumnModel) -> dict[str, Any]:
    """The part of map.json that tells the fit."""
    return {
        "settings": {
            "column": column.name,
            "method": column.method.name,
            "options": column.method.options,
            "crs": crs_text(column.network.crs),
            "region": column.region.name,
        },
        "edition": column.edition,
        "models": {file_stem(column.name): column.fit.stored()},
        "warnings": column.notes(),
    }


def file_stem(name: str) -> str:
    """A column's name as every system takes it for a file.

    >>> file_stem("Precipitação (mm/ano)"), file_stem("../con")
    ('Precipitacao_mm_ano', 'con_')
    """
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    stem = re.sub(r"[^\w-]+", "_", plain).strip("_-")[:60] or "column"
    return stem + "_" if re.fullmatch(r"(?i)con|prn|aux|nul|com\d|lpt\d", stem) else stem
