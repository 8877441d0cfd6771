"""Fit the `inmet-rs` disaggregation, FD(t) = (t/1440) ((1440 + c)/(t + c))^d, to gauge records.

    python -m scripts.fit_disaggregation FOLDER

`duration_maxima.py` says what the folder holds. FD is fitted to the mean annual maximum of each
duration over that of 24 hours, with the years of all gauges pooled.

Where the records leave a choice, the larger ratio is taken. 2024, a year of long storms, is a fifth
of the hourly sample: it would lower the ratios of hours, and is left out of them, but it stays in
those of days, which it raises. Nothing was measured under an hour, so there Robaina-Peiter's ratios
to one hour are kept.
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import optimize

from regional.rainfall._disaggregation import disaggregation_named
from regional.readers.series._series import DAILY
from scripts.duration_maxima import daily_maxima, hourly_maxima

MINUTES = [5, 10, 15, 20, 30, 45]
LEFT_OUT_OF_HOURS = 2024
_LEAST_YEARS = 4  # for a gauge's own ratios


def ratios_to_a_day(maxima: pd.DataFrame) -> pd.Series:
    return maxima.mean() / maxima[DAILY].mean()


def cautious_ratios(hourly: pd.DataFrame, daily: pd.DataFrame) -> pd.Series:
    """The ratios to fit, by duration in minutes."""
    hours = ratios_to_a_day(hourly.drop(LEFT_OUT_OF_HOURS, level="year", errors="ignore"))
    older = disaggregation_named("robaina-peiter").factor
    minutes = pd.Series(hours[60] * older(MINUTES) / older(60), MINUTES)
    return pd.concat([minutes, hours, ratios_to_a_day(daily).drop(DAILY)])


def curve(duration_min: np.ndarray, c: float, d: float) -> np.ndarray:
    return duration_min / DAILY * ((DAILY + c) / (duration_min + c)) ** d


def fitted_constants(ratios: pd.Series) -> tuple[float, float]:
    """The c and d with the least worst relative error, rounded as they ship."""

    def worst(constants: np.ndarray) -> float:
        return float(np.abs(curve(ratios.index.to_numpy(), *constants) / ratios - 1).max())

    search = optimize.minimize(
        worst, [10, 0.75], method="Nelder-Mead", options={"xatol": 1e-6, "fatol": 1e-9}
    )
    return round(float(search.x[0]), 1), round(float(search.x[1]), 3)


def scatter_between_gauges(maxima: pd.DataFrame) -> pd.DataFrame:
    """The standard deviation of ln(ratio) between gauges, and the part that short records explain.

    A gauge's ratio has the sampling variance of a ratio of two means, from the spread of the years
    within gauges.
    """
    maxima = maxima.groupby("code").filter(lambda years: len(years) >= _LEAST_YEARS)
    gauges = maxima.groupby("code")
    means, years = gauges.mean(), gauges.size()
    relative = maxima / gauges.transform("mean")
    within = (relative.sub(relative[DAILY], axis=0) ** 2).sum() / (years - 1).sum()
    scatter = np.log(means.div(means[DAILY], axis=0)).std()
    return pd.DataFrame({"scatter": scatter, "from_sampling": (within * (1 / years).mean()) ** 0.5})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, help="the folder of records")
    folder = parser.parse_args().folder
    hourly, daily = hourly_maxima(folder), daily_maxima(folder)
    for name, maxima in (("Hourly", hourly), ("Daily", daily)):
        print(f"{name} records: {len(maxima)} years at {len(maxima.index.unique('code'))} gauges")

    ratios = cautious_ratios(hourly, daily)
    c, d = fitted_constants(ratios)
    table = pd.DataFrame({"ratio": ratios, "fitted": curve(ratios.index.to_numpy(), c, d)})
    table["error_pct"] = (100 * (table["fitted"] / ratios - 1)).round(1)
    table["every_year"] = ratios_to_a_day(hourly).combine_first(ratios_to_a_day(daily))
    scatter = pd.concat([scatter_between_gauges(hourly), scatter_between_gauges(daily)])
    table = table.join(scatter.drop(DAILY)).rename_axis("duration_min")
    print(table.round(3).to_string(na_rep=""))
    print(f"c = {c}, d = {d}; the worst error is {table['error_pct'].abs().max()}%")


if __name__ == "__main__":
    main()
