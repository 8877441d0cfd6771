"""The largest daily reading on record near each place."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from regional._language import number, say
from regional.atlas._network import Network
from regional.spatial._crs import distance_km

NEARBY_KM = 50
_PREFIX = "largest_nearby_"
_MAP_REACH_M = 1200 * NEARBY_KM  # with room for what a map projection stretches


@dataclass(frozen=True, repr=False)
class LargestRain:
    """One day's reading at a gauge, as it was read. `date` is None if the table has none."""

    code: str
    name: str
    distance_km: float
    depth_mm: float
    date: str | None

    def __repr__(self) -> str:
        gauge = f"{self.code} {self.name}".strip()
        depth, km = number(self.depth_mm, ".1f"), number(self.distance_km, ".1f")
        return largest_text(depth, day_text(self.date or ""), gauge, km)


def largest_text(depth_mm: str, day: str, gauge: str, km: str) -> str:
    """It takes text, so that the web page can have it with blanks to fill."""
    return say(
        f"{depth_mm} mm in one daily reading{day}, at gauge {gauge}, {km} km away",
        f"{depth_mm} mm em uma leitura diária{day}, no posto {gauge}, a {km} km",
    )


def day_text(date: str) -> str:
    """The words that date a reading, or none.

    >>> day_text("2024-05-02")
    ' on 2024-05-02'
    """
    return date and say(f" on {date}", f" em {'/'.join(reversed(date.split('-')))}")


def largest_columns(network: Network, lonlat: np.ndarray, xy_m: np.ndarray) -> pd.DataFrame:
    """A row for each place, empty where no gauge is near. No columns if the table has no record."""
    depths, dates = network.largest_days
    gauge, km = np.full(len(xy_m), -1), np.full(len(xy_m), np.nan)
    if np.isnan(depths).all():
        return pd.DataFrame(index=range(len(xy_m)))
    eastwards = np.argsort(xy_m[:, 0])
    x_m, y_m = xy_m[eastwards].T
    reach = network.xy_m[:, :1] + [-_MAP_REACH_M, _MAP_REACH_M]
    first, last = np.searchsorted(x_m, reach).T
    ranked = network.by_largest_day
    # From the largest reading down, each gauge takes the places near it that no other has taken.
    for index in ranked[first[ranked] < last[ranked]]:
        strip = slice(first[index], last[index])
        rows = eastwards[strip][np.abs(y_m[strip] - network.xy_m[index, 1]) < _MAP_REACH_M]
        if (rows := rows[gauge[rows] < 0]).size:
            away = distance_km(lonlat[rows], np.tile(network.lonlat[index], (len(rows), 1)))
            near = away <= NEARBY_KM
            gauge[rows[near]], km[rows[near]] = index, away[near]
    records = network.gauges[["code", "name"]].assign(depth_mm=depths, date=dates)
    found = records.reindex(gauge).reset_index(drop=True)
    found.insert(2, "distance_km", km)
    return found.add_prefix(_PREFIX)


def largest_of(places: pd.DataFrame) -> pd.DataFrame:
    """The columns that `largest_columns` gave, out of a wider table."""
    return places.filter(like=_PREFIX)


def largest_rain(place: pd.Series) -> LargestRain | None:
    """From one row that has those columns, or lacks them."""
    if pd.isna(place.get(f"{_PREFIX}code")):
        return None
    code, name, km, depth, date = (
        place[_PREFIX + key] for key in ("code", "name", "distance_km", "depth_mm", "date")
    )
    return LargestRain(code, name, float(km), float(depth), date or None)
