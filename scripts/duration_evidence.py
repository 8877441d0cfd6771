"""How the default atlas compares with gauge records from 10 minutes to 10 days, and with counts of
storms.

    python -m scripts.duration_evidence FOLDER

`duration_maxima.py` says what the folder holds. Its gauges are placed by `inventory/inmet_rs.csv`
and `inventory/rs_gauges.csv`; one that neither places is left out. The maxima of 10 minutes are in
`cemaden/maxima_10min.csv`.
"""

import argparse
import warnings
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd

import regional
from regional.atlas._estimates import design_name
from regional.gauges._adding import edition_trend
from regional.gauges._settings import DAILY_FACTOR
from regional.rainfall._limits import STANDARD_INTERVALS_YR
from regional.readers.series._batch import read_gauges
from regional.readers.series._series import ACCUMULATED, DAILY
from scripts.duration_maxima import daily_maxima, hourly_maxima

PERIODS_YR = (2, 10)
FIRST_RECENT_YEAR = 2007
# A Gumbel distribution's mean is its quantile of this period.
_PERIOD_OF_MEAN_YR = round(float(1 / -np.expm1(-np.exp(-np.euler_gamma))), 4)


def positions(folder: Path) -> gpd.GeoDataFrame:
    tables = (
        pd.read_csv(folder / "inventory" / name, dtype={"code": str}, index_col="code")
        for name in ("inmet_rs.csv", "rs_gauges.csv")
    )
    table = pd.concat(tables).groupby("code")[["longitude", "latitude"]].first()
    points = gpd.points_from_xy(table["longitude"], table["latitude"], crs=4674)
    return gpd.GeoDataFrame(geometry=points, index=table.index)


def design_depths(
    atlas: regional.Atlas, places: gpd.GeoDataFrame, maxima: pd.DataFrame, period_yr: float
) -> pd.DataFrame:
    """The atlas's depth for each row and column of `maxima`; NaN where it has none."""
    durations = list(maxima.columns)
    with warnings.catch_warnings(action="ignore", category=regional.InputWarning):
        estimates = atlas.at_points(places, duration_min=durations, return_period_yr=period_yr)
    depths = estimates[[design_name("depth_mm", t, period_yr) for t in durations]]
    codes = maxima.index.get_level_values("code")
    return pd.DataFrame(depths.reindex(codes).to_numpy(), maxima.index, durations)


def means_over_ours(maxima: pd.DataFrame, our_means: pd.DataFrame) -> pd.Series:
    """The pooled mean of the recorded maxima over that of the atlas, at the same gauges."""
    return maxima.mean() / our_means.loc[maxima.index].mean()


def exceedance(maxima: pd.DataFrame, depths: pd.DataFrame) -> pd.Series:
    return (maxima > depths.loc[maxima.index]).mean()


def placed(maxima: pd.DataFrame, places: gpd.GeoDataFrame) -> pd.DataFrame:
    return maxima[maxima.index.isin(places.index, level="code")]


def in_latest_climate(maxima: pd.DataFrame, places: gpd.GeoDataFrame) -> pd.DataFrame:
    """Raised by the edition's trend to its last year. The trend is not carried back in time."""
    trend = edition_trend("2024")
    codes, years = (maxima.index.get_level_values(level) for level in ("code", "year"))
    lonlat, (first, last) = places.get_coordinates().loc[codes].to_numpy(), trend.year[[0, -1]]
    rise = trend.line(last, lonlat) / trend.line(np.clip(years, first, last), lonlat)
    return maxima.mul(rise, axis=0)


def in_own_year(our_means: pd.DataFrame, places: gpd.GeoDataFrame) -> pd.DataFrame:
    """The atlas's means, made as wet or as dry as the daily gauges found each row's year."""
    trend = edition_trend("2024")
    codes, years = (our_means.index.get_level_values(level) for level in ("code", "year"))
    lonlat = places.get_coordinates().loc[codes].to_numpy()
    wetness = trend.year_factor(years.to_numpy(), lonlat) / trend.line(trend.year[-1], lonlat)
    return our_means.mul(wetness, axis=0)


def hourly_table(atlas: regional.Atlas, folder: Path) -> pd.DataFrame:
    places = positions(folder)
    maxima = placed(hourly_maxima(folder), places)
    ours = design_depths(atlas, places, maxima, _PERIOD_OF_MEAN_YR)
    samples = {"every year": maxima, "without 2024": maxima.query("year != 2024")}
    rows = {_named(name, some): means_over_ours(some, ours) for name, some in samples.items()}
    rows["every year, allowing for how wet it was"] = means_over_ours(
        maxima, in_own_year(ours, places)
    )
    return pd.DataFrame(rows).T.rename(columns=lambda minutes: f"{minutes // 60} h")


def daily_table(atlas: regional.Atlas, folder: Path) -> pd.DataFrame:
    places = positions(folder)
    maxima = placed(daily_maxima(folder), places)
    recent = maxima[maxima.index.get_level_values("year") >= FIRST_RECENT_YEAR]
    samples = {
        f"from {FIRST_RECENT_YEAR}": recent,
        "every year, as read": maxima,
        "every year, in the edition's climate": in_latest_climate(maxima, places),
    }
    depths = {period: design_depths(atlas, places, maxima, period) for period in PERIODS_YR}
    rows = {
        f"T = {period}, {_named(name, some)}": exceedance(some, depths[period])
        for name, some in samples.items()
        for period in PERIODS_YR
    }
    return pd.DataFrame(rows).T.rename(columns=lambda minutes: f"{minutes // DAILY} d")


def ten_minutes_table(atlas: regional.Atlas, folder: Path) -> pd.DataFrame:
    """CEMADEN's wettest fixed step of each year, times 1.13, under several screens."""
    years = pd.read_csv(folder / "cemaden" / "maxima_10min.csv").rename(
        columns=lambda name: name.removeprefix("seat_")
    )
    periods = (_PERIOD_OF_MEAN_YR, *PERIODS_YR)
    with warnings.catch_warnings(action="ignore", category=regional.InputWarning):
        ours = atlas.at_points(
            years[["latitude", "longitude"]], duration_min=10, return_period_yr=periods
        )
    ratios = ours[[design_name("depth_mm", 10, period) for period in periods]].rdiv(
        years["max_10min_mm"] * DAILY_FACTOR, axis=0
    )
    plausible = (years["total_mm"] >= 1000) & (years["max_10min_mm"] <= 40)
    screens = {
        "kept": years["kept"],
        "kept, without 2024": years["kept"] & (years["year"] != 2024),
        "kept, with 1,400 mm or more": years["kept"] & (years["total_mm"] >= 1400),
        "clogged funnels not screened out": plausible,
    }
    rows = {}
    for name, kept in screens.items():
        of_mean, *of_periods = (column for _, column in ratios[kept].items())
        rows[f"{name} ({kept.sum()} years, {years['code'][kept].nunique()} gauges)"] = {
            "mean over ours": of_mean.mean(),
            "its error, by years": of_mean.groupby(years["year"]).mean().sem(),
            **{
                f"above T = {period}": (each > 1).mean()
                for period, each in zip(PERIODS_YR, of_periods, strict=True)
            },
        }
    return pd.DataFrame(rows).T


def storm_counts(atlas: regional.Atlas, folder: Path) -> pd.Series:
    """Storms a year above the partial series' depth. A storm is a day wetter than both its
    neighbours.
    """
    places, intervals = positions(folder), list(STANDARD_INTERVALS_YR)
    with warnings.catch_warnings(action="ignore", category=regional.InputWarning):
        ours = atlas.at_points(
            places, duration_min=DAILY, return_period_yr=intervals, series="partial"
        )
    depths = ours[[design_name("depth_mm", DAILY, each) for each in intervals]].dropna()
    sound, peaks = placed(daily_maxima(folder), depths).index, {}
    for series in read_gauges([folder / "inmet" / "daily_rs.zip", folder / "rain"]).series:
        rain = (
            pd.Series(series.values, pd.DatetimeIndex(series.times))
            .where(series.status != ACCUMULATED)
            .fillna(0)
        )
        storms = rain[(rain > rain.shift(1)) & (rain >= rain.shift(-1))] * DAILY_FACTOR
        peaks[series.code] = storms.set_axis(storms.index.year.rename("year"))
    storms = pd.concat(peaks, names=["code"]).to_frame()
    storms = in_latest_climate(storms[storms.index.isin(sound)], places)
    above = storms.to_numpy() > depths.loc[storms.index.get_level_values("code")].to_numpy()
    return pd.Series(above.sum(axis=0) / len(sound), intervals, name=f"{len(sound)} years")


def _named(name: str, maxima: pd.DataFrame) -> str:
    return f"{name} ({len(maxima)} years, {len(maxima.index.unique('code'))} gauges)"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, help="the folder of records")
    folder, atlas = parser.parse_args().folder, regional.Atlas.fit()
    print("Ten minutes: CEMADEN's annual maxima against the atlas")
    print(ten_minutes_table(atlas, folder).round(3).to_string())
    print("\nThe partial series: storms a year, by T")
    print(storm_counts(atlas, folder).round(2).to_frame().T.to_string())
    print("\nHourly records: the mean annual maximum over the atlas's")
    print(hourly_table(atlas, folder).round(2).to_string())
    print("\nDaily records: the share of years above the design depth")
    print(daily_table(atlas, folder).round(3).to_string())


if __name__ == "__main__":
    main()
