"""How often the 90% limits hold the true design depth, in worlds where it is known.

    python -m scripts.simulate_limits [REPEATS]

Each world has true fields of the mean and cv over the state. Years are drawn at the gauges of one
edition, as many as each has; an atlas is fitted to them from scratch, and asked about 60 towns.
For the 2024 edition the world has a trend, and wet and dry years, and the truth is that of 2024.
"""

import sys
import warnings
from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from scipy import stats
from scipy.spatial.distance import cdist

import regional
from regional.gauges._climate import fit_climate, to_climate
from regional.spatial._boundaries import layer

PERIODS_YR = (2, 10, 100)
DURATIONS_MIN = (60, 1440)
_TOWNS, _YEARS = 60, 66
_CALENDAR = np.arange(1956, 2025)


@dataclass(frozen=True)
class World:
    """By default, one that is as the method assumes, with the bundled gauges' variograms."""

    name: str
    patchy: bool = False  # a trend and 40 km patches, which an exponential variogram does not fit
    shared_storms: bool = False
    shape: float = 0
    fitted_with: str = "gumbel"
    gauges: int | None = None  # by default, all
    edition: str = "sampaio"


WORLDS = (
    World("2024: shared storms and years", shared_storms=True, edition="2024"),
    World("2024: the same, with patches", patchy=True, shared_storms=True, edition="2024"),
    World("2024: the same, 60 gauges", shared_storms=True, gauges=60, edition="2024"),
    World("2024: the same, a heavy tail as Gumbel", shared_storms=True, shape=-0.1, edition="2024"),
    World("as assumed"),
    World("a trend with patches", patchy=True),
    World("storms shared between gauges", shared_storms=True),
    World("a heavy tail, fitted as GEV", shape=-0.1, fitted_with="gev"),
    World(
        "a heavy tail and shared storms, as GEV", shared_storms=True, shape=-0.1, fitted_with="gev"
    ),
    World("a heavy tail, fitted as Gumbel", shape=-0.1),
    World("as assumed, 30 gauges", gauges=30),
    World("as assumed, 10 gauges", gauges=10),
)


def coverage(world: World, repeats: int, seed: int = 0) -> np.ndarray:
    """The share of towns within their limits, by repeat, duration and return period."""
    rng, gauges = np.random.default_rng(seed), regional.load_stations(edition=world.edition)
    with warnings.catch_warnings(action="ignore", category=regional.InputWarning):
        return np.array([_trial(world, gauges, rng) for _ in range(repeats)])


def _trial(world: World, gauges: gpd.GeoDataFrame, rng: np.random.Generator) -> np.ndarray:
    if world.gauges is not None:
        gauges = gauges.sample(world.gauges, random_state=rng)
    count, unit = len(gauges), stats.genextreme(world.shape)
    towns = layer("seats").sample(_TOWNS, random_state=rng)[["geometry"]]
    km = (
        np.vstack([shapely.get_coordinates(f.to_crs(5880).geometry) for f in (gauges, towns)]) / 1e3
    )
    apart = cdist(km, km)
    mean, cv = _true_fields(world, km, apart, rng)

    def depth(where: slice, chance: np.ndarray) -> np.ndarray:
        return mean[where] * (1 + cv[where] * (unit.isf(chance) - unit.mean()) / unit.std())

    # As between the annual maxima of the state's gauges. Whole years then differ by about 0.12.
    storms = 0.05 + 0.55 * np.exp(-apart[:count, :count] / 100) if world.shared_storms else 0
    correlation = np.where(np.eye(count), 1, storms)
    length = _YEARS if world.edition == "sampaio" else len(_CALENDAR)
    normal = rng.multivariate_normal(np.zeros(count), correlation, length, method="cholesky")
    years = depth(slice(count), stats.norm.sf(normal))
    table = (_plain_table if world.edition == "sampaio" else _climate_table)(gauges, years, rng)
    estimates = regional.Atlas.fit(table, distribution=world.fitted_with).at_points(
        towns, duration_min=DURATIONS_MIN, return_period_yr=PERIODS_YR
    )
    within = np.empty((len(DURATIONS_MIN), len(PERIODS_YR)))
    for i, t in enumerate(DURATIONS_MIN):
        ratio = 6.596e-5 * t + 0.1573 * np.log1p(0.2293 * t)
        ratio *= np.exp(rng.normal(0, 0.1 if t < 1440 else 0, _TOWNS))
        for j, period in enumerate(PERIODS_YR):
            truth = depth(slice(count, None), np.array(1 / period)) * ratio
            lower, upper = (estimates[f"{end}_{t}min_{period}yr_mm"] for end in ("lower", "upper"))
            within[i, j] = np.mean(((lower <= truth) & (truth <= upper))[lower.notna()])
    return within


def _plain_table(
    gauges: gpd.GeoDataFrame, years: np.ndarray, rng: np.random.Generator
) -> pd.DataFrame:
    samples = [
        years[start : start + length, gauge]
        for gauge, length in enumerate(gauges["n_years"])
        for start in [rng.integers(_YEARS - length + 1)]
    ]
    return _table(gauges, samples)


def _climate_table(
    gauges: gpd.GeoDataFrame, years: np.ndarray, rng: np.random.Generator
) -> pd.DataFrame:
    """As `regional fit --climate-year` makes it. The earlier years are made drier by a trend."""
    lonlat, now = shapely.get_coordinates(gauges.geometry), int(_CALENDAR[-1])
    # For each decade: 2.3%, and about half of the tilt that the records show, in any direction.
    rise = 0.023 + (lonlat - lonlat.mean(axis=0)) @ rng.normal(0, 0.004, 2)
    years = years * np.exp(rise * (_CALENDAR[:, None] - now) / 10)
    spans = gauges[["first_year", "last_year", "n_years"]].astype(int).to_numpy()
    read = [rng.choice(np.arange(first, last + 1), n, replace=False) for first, last, n in spans]
    maxima = [years[own - _CALENDAR[0], gauge] for gauge, own in enumerate(read)]
    owner = np.repeat(np.arange(len(read)), spans[:, 2])
    _, trend = fit_climate(owner, np.concatenate(read), np.concatenate(maxima), lonlat)
    samples = [
        values * to_climate(trend, now, own, values, place)
        for own, values, place in zip(read, maxima, lonlat, strict=True)
    ]
    return _table(gauges, samples).assign(climate_year=now, climate_error=trend.error(now, lonlat))


def _table(gauges: gpd.GeoDataFrame, samples: list[np.ndarray]) -> pd.DataFrame:
    l1, l2, t3 = np.transpose([stats.lmoment(s, [1, 2, 3]) for s in samples])
    return gauges[["code", "n_years", "geometry"]].assign(
        mean_p24_mm=l1,
        sd_p24_mm=[sample.std(ddof=1) for sample in samples],
        l_cv=l2 / l1,
        l_skewness=t3,
    )


def _true_fields(
    world: World, km: np.ndarray, apart: np.ndarray, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    def drawn(structure: np.ndarray, nugget: float) -> np.ndarray:
        covariance = structure + nugget * np.eye(len(km))
        return rng.multivariate_normal(np.zeros(len(km)), covariance, method="cholesky")

    if world.patchy:
        patches, westward = np.exp(-((apart / 40) ** 2)), (km[:, 0].mean() - km[:, 0]) / 500
        log_mean, log_cv = (
            0.2 * westward + drawn(0.003 * patches, 1e-6),
            drawn(0.01 * patches, 1e-6),
        )
    else:
        log_mean = drawn(0.036 * np.exp(-apart / 2900), 0.0016)
        log_cv = drawn(0.017 * np.exp(-apart / 55), 0.003)
    return 110 * np.exp(log_mean), 0.29 * np.exp(log_cv)


def main() -> None:
    print("World |", " | ".join(f"{t} min, T = {p}" for t in DURATIONS_MIN for p in PERIODS_YR))
    for world in WORLDS:
        found = coverage(world, repeats=int(sys.argv[1]) if sys.argv[1:] else 200)
        error = found.std(axis=0).max() / np.sqrt(len(found))
        print(
            world.name,
            *(f"{x:.2f}" for x in found.mean(axis=0).ravel()),
            f"±{error:.3f}",
            sep=" | ",
        )


if __name__ == "__main__":
    main()
