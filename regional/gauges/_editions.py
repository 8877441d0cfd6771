"""The bundled editions of the gauges, and telling their rows in any table.

An edition is files in data/stations, and no code: editionNAME.csv has the gauges, and
editionNAME_PART.json whatever else was fitted to them. The newest is the default.
"""

import hashlib
import json
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from regional._messages import require_choice
from regional._paths import SAMPAIO, bundled, current_edition, edition_names
from regional.gauges._columns import (
    CLIMATE,
    CLIMATE_YEAR,
    FORMAT_COLUMN,
    L_MOMENTS,
    LARGEST_DAY,
    SPAN,
    THEMES,
    flagged,
)
from regional.gauges._station_table import LEAST_COLUMNS, OWN_CRS, climate_year_of, stations_of
from regional.readers.places._points import read_points
from regional.spatial._crs import GEOGRAPHIC

_BEARING = ("n_years", *THEMES, *SPAN, *L_MOMENTS, *CLIMATE[:2], LARGEST_DAY[0])


@dataclass(frozen=True)
class Edition:
    """One bundled table of gauges. All but Sampaio's are stated in the climate of a year."""

    name: str

    @classmethod
    def named(cls, edition: object) -> "Edition":
        """The year may be given as a number."""
        name = str(edition) if isinstance(edition, int | np.integer) else edition
        require_choice("edition", name, edition_names())
        return cls(str(name))

    @property
    def path(self) -> Path:
        return bundled("stations") / (
            "sampaio2011.csv" if self.name == SAMPAIO else f"edition{self.name}.csv"
        )

    @property
    def digest(self) -> str:
        """SHA-256 of the table. What was fitted to it names this, and holds for no other."""
        return hashlib.sha256(b"\n".join(self.path.read_bytes().splitlines())).hexdigest()

    @property
    def climate_year(self) -> int | None:
        return (self.part("climate") or {}).get("climate_year")

    def part_path(self, name: str) -> Path:
        return self.path.with_name(f"{self.path.stem}_{name}.json")

    def part(self, name: str) -> dict[str, Any] | None:
        """Its `climate`, `models` or `tail`, if it has one."""
        path = self.part_path(name)
        return json.loads(path.read_bytes()) if path.is_file() else None


def is_dated(edition: str | None) -> bool:
    """Whether these are bundled gauges that we fitted ourselves."""
    return edition not in (None, SAMPAIO)


def edition_like(stations: pd.DataFrame) -> str:
    """The one edition that this table could be, by its climate year."""
    year = climate_year_of(stations)
    alike = (name for name in edition_names() if Edition(name).climate_year == year)
    return next(alike, current_edition())


def edition_of(stations: pd.DataFrame) -> str | None:
    """Which bundled table this is, however it was saved or sorted. An edited one is the user's."""
    edition = edition_like(stations)
    ours = bundled_stations(edition)
    if len(stations) != len(ours) or not bundled_rows(stations, edition).all():
        return None
    ours = ours.set_index("code").loc[stations["code"]]
    left_out = flagged(ours, "excluded") != flagged(stations, "excluded")
    return None if left_out.any() else edition


def bundled_rows(stations: pd.DataFrame, edition: str) -> np.ndarray:
    """Which rows are an edition's own, in their position and every number that an answer uses."""
    ours = bundled_stations(edition).set_index("code").reindex(stations["code"])
    names = [name for name in _BEARING if name in ours]
    theirs = stations.reindex(columns=names).apply(pd.to_numeric, errors="coerce")
    same = np.isclose(ours[names].astype(float), theirs.astype(float), equal_nan=True).all(axis=1)
    if "disaggregation" in ours:
        named = stations.reindex(columns=["disaggregation"])["disaggregation"]
        same &= ours["disaggregation"].astype(str).to_numpy() == named.astype(str).to_numpy()
    apart = shapely.distance(ours.geometry.to_numpy(), stations.geometry.to_numpy())
    return same & (apart <= 1e-5)


def from_sampaio(stations: pd.DataFrame) -> np.ndarray:
    """Which rows rest on her records, whatever else was done to them."""
    ours = bundled_stations(SAMPAIO).set_index("code").reindex(stations["code"])
    same = ["n_years", "mean_p24_mm", "sd_p24_mm"]
    return np.all(np.isclose(ours[same].to_numpy(float), stations[same].to_numpy(float)), axis=1)


@cache
def bundled_stations(edition: str) -> gpd.GeoDataFrame:
    path = Edition(edition).path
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
