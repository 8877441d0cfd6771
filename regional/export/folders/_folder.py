"""The atlas folder."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from regional._language import say
from regional._messages import Progress, warn_of
from regional.atlas._against import DIFFERENCE, Comparison
from regional.atlas._model import Model
from regional.atlas._network import MARGIN_KM
from regional.atlas._route import Fields
from regional.atlas._stored import (
    ATLAS_EQUATION,
    GEOPACKAGE,
    MANIFEST,
    OTHER_BASINS,
    manifest,
)
from regional.atlas._themes import Theme, has_rivers, interpolating_option, theme_values, themes_of
from regional.export._geopackage import write_layer
from regional.export.folders._area_tables import WORKBOOK, area_vectors, write_area_workbook
from regional.export.folders._contents import AGAINST, atlas_pages, sheet_keys
from regional.export.folders._manifest import listed_folder, theme_summary
from regional.export.folders._second_process import SecondProcess
from regional.export.gis import _gis
from regional.export.gis._interchange import checked_formats, interchange_files, write_interchange
from regional.export.gis._qgis_project import Layer
from regional.export.gis._qgis_styles import river_gauge_style, station_style
from regional.export.gis._rasters import Rasters, isoline_layer, part_of, theme_files, write_themes
from regional.export.maps._scene import Classes, Credits, OwnFits, Scene, gauge_scale
from regional.export.page._page import PAGE, require_ours, write_page
from regional.export.page._words import atlas_title
from regional.gauges._columns import IDF
from regional.gauges._columns import PDF as PDF_EQUATION
from regional.rivers._gauges import load_river_gauges
from regional.spatial._crs import to_lonlat, to_xy
from regional.spatial._grid import Grid

PDF, EQUATION = "atlas.pdf", "idf_equation"


def write_folder(
    model: Model,
    target: Path,
    *,
    resolution_km: float | None,
    maps: bool,
    labels: bool,
    export: str | Iterable[str],
    duration_min: Any,
    return_period_yr: Any,
    against: tuple[Model, str] | None,
    page_lang: str | None,
    progress: Progress,
    second: SecondProcess,
) -> Path:
    """`against` is another atlas and its name. With no `page_lang`, the page speaks the
    browser's.
    """
    formats = checked_formats(export)
    t, period = model.route.request(duration_min, return_period_yr)
    warn_of(model.request_notes(period))
    scene = atlas_scene(model, resolution_km)
    comparison = None if against is None else Comparison.of(model, *against, t, period)
    themes, backdrop = themes_of(model, t, period), _gis.backdrop_vectors(scene)
    rivers = [_river_vector()] if has_rivers(model) else []
    layers = ["stations", "seats", "basins", "municipalities", "isolines"]
    compared = comparison.keys if comparison else ()
    names = [
        *theme_files([theme.key for theme in themes], maps=maps),
        *theme_files([EQUATION], maps=False),
        *([PDF, *(f"maps/{key}.png" for key in sheet_keys(themes))] if maps else []),
        *interchange_files(formats, [*layers, *(vector.name for vector in (*backdrop, *rivers))]),
        *(GEOPACKAGE, WORKBOOK, _gis.PROJECT, PAGE),
    ]
    require_ours(target / PAGE)
    stored, title = manifest(model), scene.credits.with_edition(atlas_title(model))

    def values_at(xy_m: np.ndarray) -> Fields:
        values = theme_values(model, xy_m, t, period)
        return values | (
            comparison.values(values, to_lonlat(xy_m, model.crs), t, period) if comparison else {}
        )

    with (
        listed_folder(
            target,
            MANIFEST,
            names,
            stored,
            scene,
            title,
            perhaps=_compared_files(compared, maps=maps),
        ) as stage,
        closing(second),
    ):
        rasters = Rasters.compute(scene, values_at, stage, part_of(progress, 0, 0.15))
        differences = [
            comparison.difference(theme) for theme in themes if comparison and theme.key in compared
        ]
        classes = rasters.classes([*themes, *differences])
        themes = [
            *(_explained(model, theme, classes) for theme in themes),
            *(each for each in differences if not classes[each.key].constant),
        ]
        classes = {theme.key: classes[theme.key] for theme in themes}
        in_words = partial(_page_themes, model, t, period, comparison, classes)
        page = partial(
            write_page,
            stage / PAGE,
            model.in_series("annual"),
            rasters,
            in_words,
            classes,
            page_lang,
        )
        if not maps:
            second.begin(page, rasters.scratch / "job")
        plates = [rasters.plate(theme, classes[theme.key]) for theme in themes]
        if maps:
            pages, pictures = atlas_pages(rasters, plates, comparison)
            second.begin(
                partial(_draw_maps, scene, pages, stage / PDF, pictures), rasters.scratch / "job"
            )
        write_themes(rasters, themes, stage, part_of(progress, 0.2, 0.35))
        progress(say("Tables by area", "Tabelas por área"), 0.35)
        isolines = isoline_layer({plate.theme: plate.lines for plate in plates}, classes, scene)
        places = [_station_vector(model), *area_vectors(model, scene, t, period)]
        lines = _gis.isoline_vector(isolines, themes)
        vectors = [
            *_gis.credited(places, scene),
            *backdrop,
            *_gis.credited([lines], scene),
            *rivers,
        ]
        progress(GEOPACKAGE, 0.55)
        _gis.write_vectors(stage / GEOPACKAGE, vectors, scene)
        _write_other_basins(stage / GEOPACKAGE, model)
        write_area_workbook(stage / WORKBOOK, model, vectors, labels=labels)
        equation = _write_equation(stage, rasters, themes, classes["idf_a"])
        _gis.write_styled_project(
            stage, scene, vectors, themes, classes, title=title, first=[equation]
        )
        write_interchange(stage, formats, vectors, themes, scene)
        progress(PAGE, 0.65)
        warn_of(page() if maps else second.steps())
        for done, _ in enumerate(second.steps() if maps else ()):
            progress(say("Maps", "Mapas"), 0.85 + 0.15 * min(done / len(plates), 1))
        stored["themes"] = theme_summary(themes, classes)
        stored["warnings"] = model.standing_notes(with_basin=True)
        if comparison is not None:
            stored["against"] = {
                "name": comparison.name,
                "method": comparison.model.described(),
                "source": comparison.model.source(),
            }
    return target


def _compared_files(keys: Sequence[str], *, maps: bool) -> list[str]:
    """A theme has them only if the two atlases differ in it from place to place."""
    return [
        *theme_files([key + DIFFERENCE for key in keys], maps=maps),
        *(f"maps/{key}{AGAINST}.png" for key in keys if maps),
    ]


def _page_themes(
    model: Model,
    t: np.ndarray,
    period: np.ndarray,
    comparison: Comparison | None,
    classes: dict[str, Classes],
) -> list[Theme]:
    """Worded again, since the page has both languages."""
    themes = themes_of(model, t, period)
    differences = [
        comparison.difference(theme)
        for theme in themes
        if comparison and theme.key + DIFFERENCE in classes
    ]
    return [*(_with_way_out(model, theme, classes) for theme in themes), *differences]


def _explained(model: Model, theme: Theme, classes: dict[str, Classes]) -> Theme:
    return _with_constants(_with_way_out(model, theme, classes), classes)


def _with_way_out(model: Model, theme: Theme, classes: dict[str, Classes]) -> Theme:
    """Where the gauges' own fits are shown, it names the option that interpolates them."""
    if OwnFits.of(model.network, theme.key, classes[theme.key]) is None:
        return theme
    return replace(theme, why_constant=f"{theme.why_constant} {interpolating_option(model, theme)}")


def _river_vector() -> _gis.Vector:
    description = say(
        "Statistics of the annual maximum daily flows, from ANA's records to 2023; the largest "
        "flood reaches 2025.",
        "Estatísticas das vazões máximas diárias anuais, das séries da ANA até 2023; a maior "
        "cheia chega a 2025.",
    )
    title = say("River gauges", "Postos fluviométricos")
    return _gis.Vector(
        "river_gauges",
        title,
        load_river_gauges(),
        "Point",
        river_gauge_style(),
        description,
        shown=False,
    )


def atlas_scene(model: Model, resolution_km: float | None) -> Scene:
    grid = Grid.over(model.region.outline_m, resolution_km=resolution_km)
    credits = Credits(
        model.described(),
        model.source(),
        model.record_notes(),
        model.edition,
        model.network.climate_year,
    )
    return Scene(grid, model.region, model.network, model.basins, credits)


def _draw_maps(*arguments: Any) -> Iterator[None]:
    from regional.export.maps._book import draw_maps  # slow to import, and only one process draws

    return draw_maps(*arguments)


def _with_constants(theme: Theme, classes: dict[str, Classes]) -> Theme:
    """A coefficient's map gives those of its equation that do not vary, and so have no map."""
    family = next((keys for keys in (IDF, PDF_EQUATION) if theme.key in keys), ())
    values = "; ".join(
        f"{key[-1]}\xa0=\xa0{classes[key].value}" for key in family if classes[key].constant
    )
    if not values:
        return theme
    everywhere = say(f"Over the whole region, {values}.", f"Em toda a região, {values}.")
    return replace(theme, detail=f"{theme.detail} {everywhere}")


def _station_vector(model: Model) -> _gis.Vector:
    stations = model.stations.copy()
    xy = to_xy(shapely.get_coordinates(stations.geometry.to_numpy()), model.crs)
    fields = model.route.fields(xy)
    for ours, theme in zip(ATLAS_EQUATION, IDF, strict=True):
        stations[ours] = fields[theme]
    description = say(
        "atlas_a to atlas_d: the atlas's equation here. All other columns: the gauge's own.",
        "atlas_a a atlas_d: a equação do atlas neste ponto. As demais colunas: do próprio posto.",
    )
    title = say("Rain gauges", "Postos pluviométricos")
    style = station_style(model.route.span, model.network, gauge_scale(model.region, model.network))
    return _gis.Vector("stations", title, stations, "Point", style, description)


def _write_other_basins(path: Path, model: Model) -> None:
    """Those beside the region, where a saved atlas still answers."""
    basins = model.basins.frame[["code", "name", "geometry"]]
    others = basins.drop(model.region.overlapping(basins).index)
    near = shapely.dwithin(
        others.geometry.to_numpy(), model.region.outline, MARGIN_KM / 80
    )  # degrees
    if near.any():
        write_layer(path, OTHER_BASINS, others[near], shape="MultiPolygon")


def _write_equation(folder: Path, rasters: Rasters, themes: list[Theme], of_a: Classes) -> Layer:
    """One raster with the bands a, b, c and d, drawn as the map of a."""
    bands = [theme for key in IDF for theme in themes if theme.key == key]
    title = say("IDF equation: i = a·T^b/(t+c)^d", "Equação IDF: i = a·T^b/(t+c)^d")
    rasters.write(folder / f"rasters/{EQUATION}.tif", bands, list("abcd"), title)
    whole = replace(bands[0], key=EQUATION, title=title)
    return _gis.raster_layer(folder, rasters.scene, whole, of_a, shown=False)
