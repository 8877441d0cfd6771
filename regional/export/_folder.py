"""The atlas folder."""

import json
import os
from collections.abc import Iterable
from pathlib import Path, PurePosixPath
from typing import Any

import geopandas as gpd
import numpy as np
import shapely

from regional._errors import refusal, require_choice
from regional._language import LANGUAGES, language, say, speaking
from regional.atlas._atlas import Atlas
from regional.atlas._model import Model
from regional.atlas._site import warn_of
from regional.atlas._stored import ATLAS_EQUATION, GEOPACKAGE, MANIFEST, manifest, read_manifest
from regional.atlas._themes import Theme, theme_values, themes_of
from regional.export._classes import Classes
from regional.export._geopackage import write_layer
from regional.export._maps import Credits
from regional.export._rasters import Progress, Rasters, Scene, theme_files, write_themes
from regional.export._staging import staged_folder
from regional.gauges._columns import IDF
from regional.rainfall._limits import MAIN_DURATIONS_MIN, MAIN_RETURN_PERIODS_YR, checked_request
from regional.spatial import _boundaries
from regional.spatial._crs import GEOGRAPHIC, to_xy
from regional.spatial._grid import Grid

PDF = "atlas.pdf"


def write_atlas(
    atlas: Atlas,
    folder: str | os.PathLike[str] = "atlas",
    *,
    resolution_km: float = 1.0,
    maps: bool = True,
    duration_min: Any = MAIN_DURATIONS_MIN,
    return_period_yr: Any = MAIN_RETURN_PERIODS_YR,
    lang: str | None = None,
    _progress: Progress = lambda _task, _share: None,
) -> Path:
    """Write rasters, maps, atlas.pdf, regional.gpkg and atlas.json, and return the folder.

    Design depths are mapped for each duration with each return period. An earlier atlas in the
    folder is replaced only once the new one is whole; other files there are left alone.
    """
    if not isinstance(atlas, Atlas):
        raise refusal(
            "write_atlas takes an Atlas. Make one with regional.Atlas.fit.",
            "write_atlas recebe um Atlas. Crie um com regional.Atlas.fit.",
        )
    require_choice("lang", lang or language(), LANGUAGES)
    model, target = atlas._model, Path(folder).expanduser()
    with speaking(lang):
        t, period = map(np.unique, checked_request(duration_min, return_period_yr))
        warn_of(model.request_notes(period))
        grid = Grid.over(model.region.outline_m, resolution_km=resolution_km)
        credits = Credits(model.described(), model.source(), model.record_notes())
        scene = Scene(grid, model.region, model.network, model.basins, credits)
        themes = themes_of(model, t, period)
        names = [*theme_files(themes, maps=maps), *([PDF] if maps else []), GEOPACKAGE, MANIFEST]
        with staged_folder(target, names=names, ours=_earlier_files(target)) as stage:
            rasters = Rasters.compute(
                scene,
                lambda xy: theme_values(model, xy, t, period),
                stage / "scratch",
                part_of(_progress, 0, 0.15),
            )
            classes, isolines = write_themes(
                rasters,
                themes,
                stage,
                stage / PDF if maps else None,
                part_of(_progress, 0.15, 0.95),
            )
            _progress(GEOPACKAGE, 0.95)
            _write_geopackage(stage / GEOPACKAGE, model, isolines)
            stored = manifest(model)
            stored["settings"] |= {"resolution_km": float(resolution_km), "lang": language()}
            stored |= {"themes": theme_summary(themes, classes), "files": names}
            stored["warnings"] = model.standing_notes(with_basin=True)
            text = json.dumps(stored, indent=2, allow_nan=False)
            (stage / MANIFEST).write_text(text + "\n", encoding="utf-8")
    return target


def part_of(progress: Progress, start: float, end: float) -> Progress:
    """The progress of one stage, as a stretch of the whole."""
    return lambda task, share: progress(task, start + share * (end - start))


def theme_summary(themes: Iterable[Theme], classes: dict[str, Classes]) -> dict[str, Any]:
    return {
        theme.key: {
            "unit": theme.unit,
            "min": classes[theme.key].low,
            "max": classes[theme.key].high,
            "levels": classes[theme.key].levels,
        }
        for theme in themes
    }


def _earlier_files(folder: Path) -> list[str]:
    """What the atlas already in the folder lists as its own, within the folder."""
    if not os.path.isfile(folder / MANIFEST):  # noqa: PTH113 (Path.is_file raises on a bad name)
        return []
    listed = read_manifest(folder).get("files")
    return [
        name
        for name in (listed if isinstance(listed, list) else [])
        if isinstance(name, str)
        and not PurePosixPath(name).is_absolute()
        and len(PurePosixPath(name).parts) in (1, 2)
        and not any(mark in name for mark in ("..", "\\", ":"))
    ]


def _write_geopackage(path: Path, model: Model, isolines: gpd.GeoDataFrame) -> None:
    stations = model.stations.copy()
    xy = to_xy(shapely.get_coordinates(stations.geometry.to_numpy()), model.crs)
    fields = model.surfaces.fields(xy)
    for ours, theme in zip(ATLAS_EQUATION, IDF, strict=True):
        stations[ours] = fields[theme]
    write_layer(path, "stations", stations, shape="Point")

    outline = model.region.outline
    basins, municipalities = (
        frame[frame.intersects(outline)]
        for frame in (model.basins.frame, _boundaries.layer("municipalities"))
    )
    notice = " ".join(model.basins.notes())
    basins = basins.assign(approximate=model.basins.approximate)
    write_layer(path, "basins", basins, shape="MultiPolygon", description=notice)
    credit = say("Source: IBGE.", "Fonte: IBGE.")
    write_layer(path, "municipalities", municipalities, shape="MultiPolygon", description=credit)
    write_layer(path, "isolines", isolines, shape="LineString")
    region = gpd.GeoDataFrame({"name": [model.region.name]}, geometry=[outline], crs=GEOGRAPHIC)
    write_layer(path, "region", region, shape="MultiPolygon")
