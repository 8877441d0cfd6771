"""atlas.json: what is needed, with the GeoPackage, to have the same atlas again."""

import hashlib
import json
import os
from pathlib import Path
from typing import Any

import geopandas as gpd
import pandas as pd
from pyogrio import list_layers
from pyogrio.errors import DataLayerError, DataSourceError
from pyproj import CRS

from regional._arguments import one_path
from regional._language import option
from regional._messages import InputError, gathered_notes, refusal
from regional._paths import edition_names, for_gdal
from regional._version import FORMAT_VERSION
from regional.atlas._editions import with_tail
from regional.atlas._model import Model, route_named
from regional.atlas._network import Network, Region, optional_numbers
from regional.gauges._editions import edition_of
from regional.gauges._loading import load_stations
from regional.rainfall._disaggregation import INMET_RS, disaggregation_named
from regional.rainfall._growth import GUMBEL_GROWTH, Growth
from regional.readers.places._layers import require_known_format
from regional.spatial._boundaries import Basins
from regional.spatial._methods import Method

MANIFEST, GEOPACKAGE = "atlas.json", "regional.gpkg"
OTHER_BASINS = "other_basins"
ATLAS_EQUATION = ("atlas_a", "atlas_b", "atlas_c", "atlas_d")

# Part of format 1: a column added to the station table later must not change the hash.
_HASHED = [
    "n_years",
    "mean_p24_mm",
    "sd_p24_mm",
    "cv",
    "a_kt",
    "b_kt",
    "gumbel_location_mm",
    "gumbel_scale_mm",
    "idf_a",
    "idf_b",
    "idf_c",
    "idf_d",
    "pdf_a",
    "pdf_b",
    "pdf_c",
    "pdf_d",
]


# An atlas has the oldest format that holds it, so that earlier releases open all that they can.
_FURTHER_INPUTS_FORMAT, _CLIMATE_FORMAT = 2, 3


def input_hash(stations: gpd.GeoDataFrame, further: tuple[str, ...]) -> str:
    """SHA-256 of all in the table that bears on a result, however its file was saved."""
    numbers = stations[_HASHED].assign(lon=stations.geometry.x, lat=stations.geometry.y)
    if further:
        numbers[list(further)] = optional_numbers(stations, further).T
    rows = [
        [code, flags, *(f"{value:.10g}" for value in values)]
        for code, flags, values in zip(
            stations["code"], stations["flags"], numbers.to_numpy(float), strict=True
        )
    ]
    return hashlib.sha256(json.dumps(rows).encode()).hexdigest()


def crs_text(crs: CRS) -> str:
    """The code, if the CRS is exactly that; else WKT."""
    code = crs.to_authority(min_confidence=100)
    return ":".join(code) if code else crs.to_wkt()


def manifest(model: Model) -> dict[str, Any]:
    """The part of atlas.json that `load_model` reads."""
    route, growth = model.route, model.route.growth
    settings = {
        "method": route.method.name,
        "options": route.method.options,
        "route": route.name,
        "distribution": route.distribution,
        "disaggregation": route.disaggregation_name,
        "crs": crs_text(model.crs),
        "region": model.region.name,
        "basins_approximate": model.basins.approximate,
    }
    further = route.further_inputs(model.stations, growth)
    pooled = {"gev": {"shape": growth.shape, "shape_variance": growth.shape_variance}}
    return {
        "format_version": _format_of(model, further),
        "edition": model.edition,
        "climate_year": model.network.climate_year,
        "input_sha256": input_hash(model.stations, further),
        "settings": settings,
        **(pooled if growth.name == "gev" else {}),
        "models": {
            name: {"in_logs": route.has_limits, **fit.stored()} for name, fit in route.fits.items()
        },
    }


def _format_of(model: Model, further_inputs: tuple[str, ...]) -> int:
    if model.network.climate_year is not None or model.route.disaggregation_name == INMET_RS:
        return _CLIMATE_FORMAT
    return _FURTHER_INPUTS_FORMAT if further_inputs else FORMAT_VERSION


def read_manifest(folder: Path, name: str = MANIFEST) -> dict[str, Any]:
    """atlas.json, if it is ours and of a format that this release knows."""
    path = folder / name
    try:
        stored = json.loads(path.read_bytes())
        version, _ = stored["format_version"], stored["regional_version"]
    except (FileNotFoundError, NotADirectoryError):
        raise refusal(
            f"this is no atlas folder: it has no {MANIFEST}. Make one with `regional atlas`.",
            f"esta não é uma pasta de atlas: falta o {MANIFEST}. Crie uma com `regional atlas`.",
            where=str(folder),
        ) from None
    except (OSError, ValueError, KeyError, TypeError):
        raise _damaged(path) from None
    require_known_format(
        version, str(path), _CLIMATE_FORMAT if name == MANIFEST else FORMAT_VERSION
    )
    return dict(stored)


def atlas_folder(given: str | os.PathLike[str]) -> Path:
    """Users also name the files in it."""
    folder = one_path("folder", given)
    return folder.parent if folder.name in (MANIFEST, GEOPACKAGE) else folder


def load_model(given: str | os.PathLike[str]) -> Model:
    """The saved gauges with the saved variograms: nothing is fitted again."""
    folder = atlas_folder(given)
    stored, package = read_manifest(folder), folder / GEOPACKAGE
    with gathered_notes():  # they were given when it was built
        stations = load_stations(package).drop(columns=list(ATLAS_EQUATION), errors="ignore")
    if not isinstance(settings := stored.get("settings"), dict):
        raise _damaged(folder / MANIFEST)
    try:
        kind = route_named(settings["route"], settings.get("distribution") or "gumbel")
        growth = GUMBEL_GROWTH
        if settings.get("distribution") == "gev":
            growth = Growth(
                "gev", float(stored["gev"]["shape"]), float(stored["gev"]["shape_variance"])
            )
    except (ValueError, LookupError, TypeError):
        raise _damaged(folder / MANIFEST) from None
    if input_hash(stations, kind.further_inputs(stations, growth)) != stored.get("input_sha256"):
        raise refusal(
            "its stations were changed after the atlas was built. Build it again, with this file "
            f"as {option('--stations')}.",
            "os postos foram alterados depois de o atlas ser gerado. Gere-o de novo, com este "
            f"arquivo em {option('--stations')}.",
            where=str(package),
        )
    edition = stored.get("edition")
    named = edition if edition in edition_names() else edition_of(stations)
    try:
        method = Method.named(settings["method"], **settings["options"])
        network = Network.of(kind.gauges_of(stations), settings["crs"])
        disaggregation = disaggregation_named(settings.get("disaggregation"))
        route = kind.fit(
            network, method, disaggregation, with_tail(growth, named), dict(stored["models"])
        )
        with for_gdal(package) as path:
            outline = gpd.read_file(path, layer="region").geometry.iloc[0]
            basins = _stored_basins(path, settings["basins_approximate"])
        region = Region(settings["region"], outline, network.crs)
    except (ValueError, LookupError, TypeError, StopIteration):
        raise _damaged(folder / MANIFEST) from None
    except (DataLayerError, DataSourceError):
        raise _damaged(package) from None
    return Model(stations, network, route, region, basins, named)


def _stored_basins(path: Any, approximate: bool) -> Basins:
    """Those of the region and of its margin. A folder may lack the latter; ours then stand in."""
    names = [name for name, _ in list_layers(path) if name == OTHER_BASINS]
    frames = [gpd.read_file(path, layer=n, columns=["code", "name"]) for n in ("basins", *names)]
    if approximate and not names and len(frames[0]):
        frames.append(Basins.bundled().frame[frames[0].columns])
    return Basins(pd.concat(frames, ignore_index=True).drop_duplicates("code"), approximate)


def _damaged(path: Path) -> InputError:
    return refusal(
        "it is damaged, or was not written by regional. Build it again in a new folder.",
        "está danificado, ou não foi gravado pelo regional. Gere-o de novo em outra pasta.",
        where=str(path),
    )
