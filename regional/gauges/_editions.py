"""The two bundled station tables, and telling their gauges in any other."""

from functools import cache
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from regional._messages import require_choice
from regional._paths import bundled
from regional.gauges._columns import (
    CLIMATE_YEAR,
    FORMAT_COLUMN,
    SPAN,
    flagged,
)
from regional.gauges._station_table import (
    LEAST_COLUMNS,
    OWN_CRS,
    climate_year_of,
    stations_of,
)
from regional.readers.places._points import read_points
from regional.spatial._crs import GEOGRAPHIC

CURRENT, SAMPAIO = "2024", "sampaio"
EDITIONS = {CURRENT: "stations/edition2024.csv", SAMPAIO: "stations/sampaio2011.csv"}


def edition_named(edition: object) -> str:
    """The year may be given as a number."""
    name = str(edition) if isinstance(edition, int | np.integer) else edition
    require_choice("edition", name, EDITIONS)
    return str(name)


def edition_like(stations: pd.DataFrame) -> str:
    """The one edition that this table could be, by whether it has a climate year."""
    return SAMPAIO if climate_year_of(stations) is None else CURRENT


def edition_of(stations: pd.DataFrame) -> str | None:
    """Which bundled table this is, however it was made, saved or sorted; None for any other."""
    edition = edition_like(stations)
    ours = bundled_stations(edition)
    if len(stations) != len(ours) or not bundled_rows(stations, edition).all():
        return None
    ours = ours.set_index("code").loc[stations["code"]]
    moved = shapely.distance(ours.geometry.to_numpy(), stations.geometry.to_numpy()) > 1e-5
    left_out = flagged(ours, "excluded") != flagged(stations, "excluded")
    return None if (moved | left_out).any() else edition


def from_sampaio(stations: pd.DataFrame) -> np.ndarray:
    """Which rows are bundled gauges, by whatever file they came back."""
    return bundled_rows(stations, SAMPAIO)


def bundled_rows(stations: pd.DataFrame, edition: str) -> np.ndarray:
    ours = bundled_stations(edition).set_index("code").reindex(stations["code"])
    same = ["n_years", "mean_p24_mm", "sd_p24_mm"]
    return np.all(np.isclose(ours[same].to_numpy(float), stations[same].to_numpy(float)), axis=1)


@cache
def bundled_stations(edition: str) -> gpd.GeoDataFrame:
    path = bundled(EDITIONS[edition])
    stations = (
        stations_of(read_points(path, LEAST_COLUMNS)) if edition == SAMPAIO else _as_written(path)
    )
    stations.attrs = {OWN_CRS: None}
    return stations


def _as_written(path: Path) -> gpd.GeoDataFrame:
    """A table of `regional fit`, without the checks, which would add 0.2 s to every answer."""
    texts = ["code", "name", "municipality", "basin", "flags", "largest_day_date"]
    whole = [*SPAN, "first_year", "last_year", CLIMATE_YEAR, FORMAT_COLUMN]
    types = dict.fromkeys(texts, "str") | dict.fromkeys(whole, "Int64") | {"altitude_m": "float"}
    table = pd.read_csv(path, dtype=types)
    table[texts] = table[texts].fillna("")
    points = gpd.points_from_xy(table.pop("longitude"), table.pop("latitude"))
    return gpd.GeoDataFrame(table, geometry=points, crs=GEOGRAPHIC)
