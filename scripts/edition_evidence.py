"""How often the design depths in 24 hours were exceeded, in years seen and unseen.

    python -m scripts.edition_evidence FOLDER

The folder holds the records of the 2024 edition, as for scripts/build_edition.py. Every score is
on the screened years that have 329 days or more, times 1.13.
"""

import sys
import warnings
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd

import regional
from regional.gauges._settings import DAILY_FACTOR, Settings
from regional.gauges._study import FittedGauges
from scripts.build_edition import INVENTORY, RECORDS, found

PERIODS_YR = np.array([2, 10, 25, 100])
_WHOLE_YEAR_DAYS = 329


class Records:
    """The table as it came, and the years of it that are scored."""

    def __init__(self, folder: Path) -> None:
        self.inventory, path = found(folder, INVENTORY), found(folder, RECORDS)
        self.table = pd.read_csv(path, dtype={"code": str})
        study = FittedGauges.of([path], Settings.of(climate_year=2024), inventory=self.inventory)
        screened = pd.concat(
            pd.DataFrame(
                {
                    "code": gauge.code,
                    "year": gauge.years.year[gauge.used],
                    "depth_mm": gauge.years.max_mm[gauge.used] * DAILY_FACTOR,
                    "longitude": gauge.longitude,
                    "latitude": gauge.latitude,
                }
            )
            for gauge in study.fitted
            if gauge.placed
        )
        whole = self.table.loc[self.table["days"] >= _WHOLE_YEAR_DAYS, ["code", "year"]]
        self.scored = screened.merge(whole)

    def fitted(self, rows: pd.Series, climate_year: int | None) -> gpd.GeoDataFrame:
        """From these rows of the table alone, screening and all."""
        stations = regional.fit_stations(
            self.table[rows],
            inventory=self.inventory,
            climate_year=climate_year,
            disaggregation="inmet-rs",
        )
        return stations[stations.geometry.notna() & ~stations.geometry.is_empty]


def departures(atlas: regional.Atlas, years: pd.DataFrame) -> np.ndarray:
    """Each year's maximum less the design depths there, in mm; not at a gauge with no answer."""
    estimates = atlas.at_points(
        years[["latitude", "longitude"]], duration_min=1440, return_period_yr=PERIODS_YR
    )
    depths = estimates[[f"depth_1440min_{period}yr_mm" for period in PERIODS_YR]].to_numpy()
    return (years[["depth_mm"]].to_numpy() - depths)[np.isfinite(depths[:, 0])]


def scores(over_mm: np.ndarray) -> dict[str, float]:
    """The rates of exceedance, and the quantile loss, which is least at the true quantile."""
    loss = np.mean(over_mm * ((over_mm > 0) - 1 / PERIODS_YR), axis=0)
    rates = {f"T = {T}": rate for T, rate in zip(PERIODS_YR, (over_mm > 0).mean(0), strict=True)}
    return {"years": len(over_mm), **rates, "loss, T = 10": loss[1], "loss, T = 100": loss[3]}


def recent_years(records: Records) -> pd.DataFrame:
    """The 2024 edition saw these years; Sampaio's did not."""
    years = records.scored
    recent = years["year"] >= 2007
    parts = {
        "2007 to 2024": recent,
        "east of 52°W": recent & (years["longitude"] > -52),
        "west of 54°W": recent & (years["longitude"] < -54),
        "2024 alone": years["year"] == 2024,
    }
    atlases = {edition: regional.Atlas.fit(edition=edition) for edition in ("sampaio", "2024")}
    return _table(
        {
            f"{edition}: {name}": [departures(atlas, years[rows])]
            for edition, atlas in atlases.items()
            for name, rows in parts.items()
        }
    )


def left_out(records: Records) -> pd.DataFrame:
    """A third of the gauges and a quarter of the years are left out together, in 12 turns.

    A year that is left out is first brought to the fit's climate, by the trend of the fit.
    """
    codes = np.random.default_rng(0).permutation(records.table["code"].unique())
    table, years = records.table, records.scored
    found: dict[str, list[np.ndarray]] = {}
    for third in np.array_split(codes, 3):
        for quarter in range(4):
            seen = ~table["code"].isin(third) & (table["year"] % 4 != quarter)
            last = int(table["year"][seen].max())
            stations = records.fitted(seen, last)
            unseen = years[years["code"].isin(third) & (years["year"] % 4 == quarter)]
            unseen = _in_climate(unseen, stations, last)
            kriged_cv = stations.drop(columns=["climate_year", "format_version"])
            for name, each in (("one cv", stations), ("kriged cv", kriged_cv)):
                found.setdefault(name, []).append(departures(regional.Atlas.fit(each), unseen))
    return _table(found)


def _in_climate(years: pd.DataFrame, stations: gpd.GeoDataFrame, year: int) -> pd.DataFrame:
    """By the trend at the nearest fitted gauge, a line that is level with 1 in the middle years."""
    places = gpd.points_from_xy(years["longitude"], years["latitude"])
    _, nearest = stations.sindex.nearest(places, return_all=False)
    rise = stations["trend_pct_decade"].to_numpy(float)[nearest] / 1000
    middle = (1956 + year) / 2
    factor = (1 + rise * (year - middle)) / (1 + rise * (years["year"] - middle))
    return years.assign(depth_mm=years["depth_mm"] * factor)


def next_decades(records: Records) -> pd.DataFrame:
    """Fitted to 1994, 2004 and 2014, and scored on the ten years after each."""
    years, found = records.scored, {}
    for origin in (1994, 2004, 2014):
        stations = records.fitted(records.table["year"] <= origin, origin)
        later = years[years["year"].between(origin + 1, origin + 10)]
        found[f"to {origin}"] = [departures(regional.Atlas.fit(stations), later)]
    return _table(found | {"all three": [each for (each,) in found.values()]})


def _table(found: dict[str, list[np.ndarray]]) -> pd.DataFrame:
    rows = {name: scores(np.vstack(parts)) for name, parts in found.items()}
    return pd.DataFrame.from_dict(rows, orient="index")


def main() -> None:
    with warnings.catch_warnings(action="ignore", category=regional.InputWarning):
        records = Records(Path(sys.argv[1]))
        for trial in (recent_years, left_out, next_decades):
            print(f"{trial.__doc__}\n{trial(records).round(3).to_string()}\n", flush=True)


if __name__ == "__main__":
    main()
