"""Fit the newest edition's tail beyond 100 years, and test it on years that it did not see.

    python -m scripts.rare_rain FOLDER

The folder holds the edition's records, as for scripts/build_edition.py. Each screened year is
divided by the atlas's mean at its gauge, in the climate of that year, and all are pooled.
"""

import json
import sys
import warnings
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

import regional
from regional.gauges._adding import edition_trend
from regional.gauges._editions import Edition
from regional.rainfall._growth import GUMBEL_GROWTH, TAIL_FROM_YR, Growth, Tail
from regional.spatial._crs import distance_km
from scripts.edition_evidence import Records

PERIODS_YR = np.array([100, 200, 500, 1000, 2000, 10_000])
_NEAR_KM, _LEAST_SUPPORT = 60, 0.4
_RESAMPLES = 1000


def pooled_years(records: Records, atlas: regional.Atlas) -> pd.DataFrame:
    """With `k`, each year's frequency factor: its standard deviations above the mean."""
    years, trend = records.scored, edition_trend(str(atlas.edition))
    at = atlas.at_points(years[["latitude", "longitude"]])
    lonlat = years[["longitude", "latitude"]].to_numpy()
    mean = (
        at["mean_p24_mm"]
        * trend.line(years["year"].to_numpy(), lonlat)
        / trend.line(trend.year[-1], lonlat)
    )
    return years.assign(k=(years["depth_mm"] / mean - 1) / at["cv"], cv=at["cv"]).dropna()


def doubtful(years: pd.DataFrame, records: Records) -> pd.Series:
    """Readings beyond 100 years near which gauges read, but none had 40% as much within two
    days.
    """
    every = records.table.merge(
        records.scored[["code", "longitude", "latitude"]].drop_duplicates("code")
    )
    every["day"] = pd.to_datetime(every["max_date"])

    def lonely(row: Any) -> bool:
        year = every[every["year"] == row.year]
        own, others = year[year["code"] == row.code].iloc[0], year[year["code"] != row.code]
        lonlat = others[["longitude", "latitude"]].to_numpy()
        near = others[
            distance_km(np.broadcast_to([row.longitude, row.latitude], lonlat.shape), lonlat)
            <= _NEAR_KM
        ]
        together = (near["day"] - own["day"]).abs() <= pd.Timedelta(days=2)
        return (
            len(near) >= 3
            and not (together & (near["max_mm"] >= _LEAST_SUPPORT * own["max_mm"])).any()
        )

    large = years[years["k"] > GUMBEL_GROWTH.frequency_factor(TAIL_FROM_YR)]
    return pd.Series([lonely(row) for row in large.itertuples()], large.index).reindex(
        years.index, fill_value=False
    )


def fitted_shape(k: np.ndarray) -> float:
    """By maximum likelihood, with the scale that joins Gumbel smoothly."""
    excess = k - GUMBEL_GROWTH.frequency_factor(TAIL_FROM_YR)
    excess = excess[excess > 0] / Tail(0, 0).rise(np.array(np.e * TAIL_FROM_YR))
    shapes = np.linspace(-0.3, 0.7, 1001)
    return float(shapes[stats.genpareto.logpdf(excess, shapes[:, None]).sum(axis=1).argmax()])


def fitted_tail(years: pd.DataFrame) -> Tail:
    """The error is that of resampling whole years, since one storm reaches many gauges."""
    large = years["k"].where(years["k"] > GUMBEL_GROWTH.frequency_factor(TAIL_FROM_YR))
    by_year = [each.dropna().to_numpy() for _, each in large.groupby(years["year"])]
    draws = np.random.default_rng(0).integers(len(by_year), size=(_RESAMPLES, len(by_year)))
    shapes = [fitted_shape(np.concatenate([by_year[n] for n in draw])) for draw in draws]
    return Tail(round(fitted_shape(years["k"].to_numpy()), 3), round(float(np.std(shapes)), 3))


def above(years: pd.DataFrame, shape: float | None) -> np.ndarray:
    """How many years pass the depth of each period. With no shape, Gumbel's."""
    growth = Growth(tail=None if shape is None else Tail(shape, 0))
    return (years[["k"]].to_numpy() > growth.frequency_factor(PERIODS_YR)).sum(axis=0)


def unseen(years: pd.DataFrame, fold: pd.Series) -> np.ndarray:
    """Each fold is counted against the tail of the others."""
    return np.sum(
        [
            above(some, fitted_shape(years["k"][fold != name].to_numpy()))
            for name, some in years.groupby(fold)
        ],
        axis=0,
    )


def main() -> None:
    with warnings.catch_warnings(action="ignore", category=regional.InputWarning):
        records, atlas = Records(Path(sys.argv[1])), regional.Atlas.fit()
        years = pooled_years(records, atlas)
    tail, lonely = fitted_tail(years), doubtful(years, records)
    Edition(str(atlas.edition)).part_path("tail").write_text(
        json.dumps(asdict(tail), indent=1) + "\n", encoding="utf-8", newline="\n"
    )
    rows = {
        "expected": len(years) / PERIODS_YR,
        "above Gumbel": above(years, None),
        "above the tail": above(years, tail.shape),
        "each year left out": unseen(years, years["year"]),
        "each decade left out": unseen(years, years["year"] // 10),
        "odd against even years": unseen(years, years["year"] % 2),
        "Gumbel over the mean": GUMBEL_GROWTH.factor(
            cv=years["cv"].iloc[0], return_period_yr=PERIODS_YR
        ),
        "the tail over the mean": Growth(tail=tail).factor(
            cv=years["cv"].iloc[0], return_period_yr=PERIODS_YR
        ),
    }
    print(f"{len(years)} years; {tail}\n{pd.DataFrame(rows, PERIODS_YR).T.round(2).to_string()}")
    samples = {
        "odd years": years["year"] % 2 == 1,
        "even years": years["year"] % 2 == 0,
        "without 2024": years["year"] != 2024,
        f"without the {lonely.sum()} readings that no neighbour bears out": ~lonely,
    }
    for name, kept in samples.items():
        shape = fitted_shape(years["k"][kept].to_numpy())
        growth = Growth(tail=Tail(shape, 0)).factor(cv=years["cv"].iloc[0], return_period_yr=10_000)
        print(f"{name}: shape {shape:.3f}, and {growth:.2f} times the mean at 10,000 years")


if __name__ == "__main__":
    main()
