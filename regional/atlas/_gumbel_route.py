"""The `gumbel` route: the mean and cv are interpolated, and all else is derived."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import geopandas as gpd
import numpy as np
import pandas as pd

from regional._language import number, option, say
from regional._messages import Message, note, refusal
from regional._paths import current_edition
from regional.atlas._network import (
    Network,
    l_ratios,
    optional_numbers,
    require_statistics,
)
from regional.atlas._route import (
    VARIANCES,
    Columns,
    Estimate,
    Fields,
    Route,
    Stored,
    fitted,
)
from regional.gauges._columns import (
    GEV_THEMES,
    IDF,
    L_MOMENTS,
    THEMES,
    derived_themes,
    flagged,
)
from regional.gauges._station_table import climate_year_of
from regional.rainfall._disaggregation import Disaggregation
from regional.rainfall._equations import design_depth_mm, worst_error_pct
from regional.rainfall._growth import (
    GUMBEL_GROWTH,
    Growth,
    annual_period_yr,
    pooled_growth,
    ratio_variances,
)
from regional.rainfall._limits import limit_factor, sampling_variances
from regional.spatial._methods import Method

# What gauges stated in the climate of a year have in common: a cv, and part of their error.  One
# storm gives many neighbours their maximum. So a gauge's own cv mostly tells which storms passed
# over it, and one cv for all predicts unseen years better. For the same reason the errors of
# neighbouring means do not average out, which kriging cannot see. docs/explanation/evidence.md has
# the scores, and the simulation that sets the two shares below.


# The share of one record's sampling variance that no number of gauges removes, in ln(mean) at a
# place and in ln(cv) over the region. The wet and dry years of the whole region come on top.
_SHARED_OF_MEAN, _SHARED_OF_CV = 0.5, 0.1


@dataclass(frozen=True, eq=False)
class Pooled:
    """One cv for a network, and the errors that its gauges share.

    The variances are those of logarithms.
    """

    cv: float
    cv_scatter: float  # between places, beyond what the records' lengths explain
    cv_variance: float
    storm_variance: float
    trend_variance: "_Quadratic"

    @classmethod
    def of(cls, network: Network, cv: np.ndarray, sampling_variance: np.ndarray) -> "Pooled":
        """From each gauge's own cv, and the sampling variance of its logarithm."""
        n_years = network.gauges["n_years"].to_numpy(float)
        # Variances are averaged, since a mean of cvs, or of their logarithms, runs low.
        pooled = float(np.sqrt(np.average(cv**2, weights=n_years)))
        # DerSimonian and Laird's estimator.
        weights, logs = 1 / sampling_variance, np.log(cv)
        excess = weights @ (logs - np.average(logs, weights=weights)) ** 2 - (len(cv) - 1)
        between = max(excess / (weights.sum() - weights @ weights / weights.sum()), 0)
        of_pooled = 1 / weights.sum() + _SHARED_OF_CV / np.average(weights, weights=n_years)
        storms = _SHARED_OF_MEAN * pooled**2 / np.average(n_years, weights=n_years)
        (trend_error,) = optional_numbers(network.gauges, ["climate_error"])
        trend = _Quadratic.through(network.xy_m, trend_error**2)
        return cls(pooled, float(np.sqrt(between)), between + of_pooled, float(storms), trend)

    def shared_variance(self, xy_m: np.ndarray) -> np.ndarray:
        """Of ln(mean): what the kriging variance leaves out."""
        return self.storm_variance + self.trend_variance.at(xy_m)


@dataclass(frozen=True, eq=False)
class _Quadratic:
    """The variance of a tilted trend is a quadratic in x and y, kept to the gauges' range."""

    centre_m: np.ndarray
    coefficients: np.ndarray
    least: float
    most: float

    @classmethod
    def through(cls, xy_m: np.ndarray, values: np.ndarray) -> "_Quadratic":
        centre, known = xy_m.mean(axis=0), np.isfinite(values)
        if not known.any():
            return cls(centre, np.zeros(6), 0, 0)
        coefficients = np.linalg.lstsq(_terms(xy_m[known] - centre), values[known])[0]
        return cls(centre, coefficients, values[known].min(), values[known].max())

    def at(self, xy_m: np.ndarray) -> np.ndarray:
        return np.clip(_terms(xy_m - self.centre_m) @ self.coefficients, self.least, self.most)


def _terms(offset_m: np.ndarray) -> np.ndarray:
    x, y = offset_m.T / 1e5
    return np.column_stack([np.ones_like(x), x, y, x * x, x * y, y * y])


_LEAST_POOLED_GAUGES, _LEAST_POOLED_YEARS = 3, 100
_MOST_CV_SCATTER = 0.15  # of ln(cv); it moves the depth for T = 100 by about 7%
_ENOUGH_YEARS = 500  # five times the longest return period that we do not warn of
# The interpolated columns that a theme comes from, where they are not both.
_SOURCES = {
    "mean_p24_mm": ("mean_p24_mm",),
    **dict.fromkeys(("cv", "idf_b", "pdf_d"), ("cv",)),
    **dict.fromkeys(("gev_shape", "a_kt", "b_kt", "idf_c", "idf_d", "pdf_c"), ()),
}


@dataclass(frozen=True)
class GumbelRoute(Route):
    """The route that interpolates the mean and cv of the annual maxima.

    With Gumbel's distribution, or with a GEV whose shape all gauges share.

    A table in the climate of a year has one `pooled` cv, and only its mean is interpolated.
    """

    name = "gumbel"
    default_edition = current_edition()
    from_moments = has_statistics = True

    pooled: Pooled | None = None

    @classmethod
    def gauges_of(cls, stations: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
        gauges = stations[~flagged(stations, "excluded")]
        require_statistics(gauges, cls.name)
        return gauges

    @classmethod
    def fit(
        cls,
        network: Network,
        method: Method,
        disaggregation: Disaggregation,
        growth: Growth,
        stored: Stored = None,
    ) -> Self:
        columns, pooled = _moment_columns(network.gauges, growth), None
        if network.climate_year is not None:
            cv, of_cv = columns.pop("cv")
            assert of_cv is not None
            pooled = Pooled.of(network, cv, of_cv)
            columns["mean_p24_mm"] = _evenly_weighed_means(network.gauges)
        if method.name != "idw":
            columns = {name: (np.log(values), errors) for name, (values, errors) in columns.items()}
        fits = fitted(network, method, columns, stored)
        return cls(method, disaggregation, growth, disaggregation.span, columns, fits, pooled)

    @property
    def has_limits(self) -> bool:
        return self.method.name != "idw"

    @classmethod
    def further_inputs(cls, stations: gpd.GeoDataFrame, growth: Growth) -> tuple[str, ...]:
        of_shape = L_MOMENTS[:2] if growth.name == "gev" else ()
        of_climate = ("climate_year", "climate_error", "largest_day_mm")
        return of_shape + (of_climate if climate_year_of(stations) is not None else ())

    @property
    def themes(self) -> tuple[str, ...]:
        return GEV_THEMES if self.growth.name == "gev" else THEMES

    def _interpolated(self, estimates: dict[str, Estimate], xy_m: np.ndarray) -> Fields:
        fields = {}
        for name, (estimate, variance) in estimates.items():
            fields[name] = np.exp(estimate) if self.has_limits else estimate
            if self.has_limits and variance is not None:
                fields[VARIANCES[name]] = variance
        if self.pooled is not None:
            fields["cv"] = np.full(len(xy_m), self.pooled.cv)
            if "log_mean_variance" in fields:
                shared = self.pooled.shared_variance(xy_m)
                fields["log_mean_variance"] = fields["log_mean_variance"] + shared
                fields["log_cv_variance"] = np.full(len(xy_m), self.pooled.cv_variance)
        return fields

    def derived(self, fields: Fields) -> Fields:
        return fields | derived_themes(
            mean_p24_mm=fields["mean_p24_mm"],
            cv=fields["cv"],
            disaggregation=self.disaggregation,
            growth=self.growth,
        )

    def averaged(self, fields: Fields, mean_of: Callable[[np.ndarray], np.ndarray]) -> Fields:
        """Averaging the variances takes the errors as one across the area, the cautious case."""
        means = super().averaged(fields, mean_of)
        # A depth is linear in the mean and sd, so theirs give exactly the mean of the depths.
        return self.derived(means | {"cv": means["sd_p24_mm"] / means["mean_p24_mm"]})

    def equation_error_pct(self, fields: Fields) -> np.ndarray:
        return worst_error_pct(
            [fields[name] for name in IDF],
            mean_p24_mm=fields["mean_p24_mm"],
            cv=fields["sd_p24_mm"] / fields["mean_p24_mm"],
            disaggregation=self.disaggregation,
            growth=self.growth,
            span=self.span,
        )

    def depths(
        self, fields: Fields, duration_min: np.ndarray, return_period_yr: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        asked = return_period_yr
        if self.series == "partial":
            return_period_yr = annual_period_yr(asked)
        growth = self.growth.factor(cv=fields["cv"], return_period_yr=return_period_yr)
        if (growth <= 0).any():
            shortest, name = number(asked.min(), ".10g"), self.growth.title
            raise refusal(
                f"At a return period of {shortest} years {name} gives a negative depth here. "
                "Use a longer one.",
                f"Com período de retorno de {shortest} anos, {name} dá altura negativa aqui. "
                "Use um período maior.",
            )
        factor = limit_factor(
            log_mean_variance=fields["log_mean_variance"],
            log_cv_variance=fields["log_cv_variance"],
            growth=growth,
            growth_spread=fields["cv"] * self.growth.shape_spread(return_period_yr),
            duration_min=duration_min,
        )
        depth = design_depth_mm(
            mean_p24_mm=fields["mean_p24_mm"],
            cv=fields["cv"],
            duration_min=duration_min,
            return_period_yr=return_period_yr,
            disaggregation=self.disaggregation,
            growth=self.growth,
        )
        return depth, factor

    def flat_sources(self, theme: str) -> list[str]:
        return [name for name in self.flat_columns() if name in _SOURCES.get(theme, VARIANCES)]

    def _notes(self, network: Network) -> list[Message]:
        notes = _pooled_shape(network.gauges, self) if self.growth.name == "gev" else []
        if self.pooled is not None and self.pooled.cv_scatter > _MOST_CV_SCATTER:
            pct = number(100 * self.pooled.cv_scatter, ".0f")
            notes.append(
                note(
                    "cv_not_uniform",
                    f"One cv serves all gauges, but theirs differ by about {pct}% beyond chance. "
                    "The limits allow for that. Fit smaller regions, or leave out "
                    f"{option('--climate-year')}.",
                    f"Um só cv vale para todos os postos, mas os deles diferem cerca de {pct}% "
                    "além do acaso. Os limites levam isso em conta. Ajuste regiões menores, ou "
                    f"retire {option('--climate-year')}.",
                )
            )
        return notes

    def described(self, count: int) -> str:
        method, name = self.method.described(), self.growth.title
        if self.growth.name == "gev":
            name += say(" with regional shape", " com forma regional")
            name += f" k = {number(self.growth.shape, '.3f')}"
        what = say("the mean and cv", "da média e do cv")
        if self.pooled is not None:
            what, name = say("the mean", "da média"), say("one cv; ", "cv único; ") + name
        return say(
            f"{method} of {what} at {count} gauges; {name}; "
            f"{self.disaggregation.title} disaggregation",
            f"{method} {what} de {count} postos; {name}; desagregação {self.disaggregation.title}",
        )


def growth_of(gauges: pd.DataFrame, distribution: str) -> Growth:
    """Gumbel's, or a GEV whose shape is pooled over the gauges that have L-moments."""
    if distribution == "gumbel":
        return GUMBEL_GROWTH
    _, l_skewness = l_ratios(gauges)
    known = ~np.isnan(l_skewness)
    n_years = gauges["n_years"].to_numpy(float)[known]
    if len(n_years) < _LEAST_POOLED_GAUGES or n_years.sum() < _LEAST_POOLED_YEARS:
        count, years = len(n_years), int(n_years.sum())
        raise refusal(
            f"{option('--distribution', 'gev')} needs l_cv and l_skewness at "
            f"{_LEAST_POOLED_GAUGES} gauges or more, with {_LEAST_POOLED_YEARS} years between "
            f"them; the table has them at {count}, with {years}. `regional fit` writes them. The "
            "edition sampaio has none.",
            f"{option('--distribution', 'gev')} exige l_cv e l_skewness em {_LEAST_POOLED_GAUGES} "
            f"postos ou mais, somando {_LEAST_POOLED_YEARS} anos; a tabela os tem em {count}, "
            f"somando {years}. `regional fit` os grava. A edição sampaio não os tem.",
        )
    return pooled_growth(l_skewness=l_skewness[known], n_years=n_years)


def _moment_columns(gauges: pd.DataFrame, growth: Growth) -> Columns:
    """The mean and cv, with the error variances of their logarithms."""
    mean, n_years = gauges["mean_p24_mm"].to_numpy(float), gauges["n_years"].to_numpy(float)
    cv = gauges["sd_p24_mm"].to_numpy(float) / mean  # the cv column is printed to two decimals
    of_mean, of_cv = sampling_variances(cv=cv, n_years=n_years)
    if growth.name == "gev":
        # From the L-CV, which one great storm moves much less than it does the sd.
        by_l_moments = l_ratios(gauges)[0] * growth.sd_over_l2
        known = ~np.isnan(by_l_moments)
        cv = np.where(known, by_l_moments, cv)
        per_year, _ = ratio_variances(growth.shape, l_cv=float(np.median(cv)) / growth.sd_over_l2)
        of_cv = np.where(known, per_year / n_years, np.maximum(of_cv, per_year / n_years))
    return {"mean_p24_mm": (mean, of_mean), "cv": (cv, of_cv)}


def _evenly_weighed_means(gauges: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """With the error variances of their logarithms, from the gauges' mean cv and not their own."""
    mean, n_years = gauges["mean_p24_mm"].to_numpy(float), gauges["n_years"].to_numpy(float)
    cv = gauges["sd_p24_mm"].to_numpy(float) / mean
    return mean, np.average(cv**2, weights=n_years) / n_years


def _pooled_shape(gauges: pd.DataFrame, route: Route) -> list[Message]:
    known, notes = ~np.isnan(l_ratios(gauges)[1]), []
    count, years = int(known.sum()), int(gauges["n_years"][known].sum())
    shape = number(route.growth.shape, ".3f")
    if route.growth.shape > 0:
        notes.append(
            note(
                "light_tail",
                f"The regional shape, k = {shape}, gives a lighter tail than Gumbel's, and lower "
                "depths at long return periods. Records that lost their extremes do that too.",
                f"A forma regional, k = {shape}, dá cauda mais leve que a de Gumbel, e alturas "
                "menores nos períodos longos. Séries que perderam seus extremos também "
                "causam isso.",
            )
        )
    if years < _ENOUGH_YEARS:
        notes.append(
            note(
                "shape_uncertain",
                f"The regional shape rests on only {years} years of record, and is uncertain.",
                f"A forma regional se baseia em apenas {years} anos de dados, e é incerta.",
            )
        )
    if count < len(gauges):
        notes.append(
            note(
                "shape_from_some_gauges",
                f"Only {count} of the {len(gauges)} gauges have L-moments. The others take the "
                "shape from them, and their cv from the mean and sd.",
                f"Só {count} dos {len(gauges)} postos têm momentos-L. Os demais tomam deles a "
                "forma, e o cv vem da média e do desvio.",
            )
        )
    return notes
