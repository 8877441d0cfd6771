"""Hosking and Wallis's regional analysis: its statistics, and a growth curve with its limits."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np
from scipy import special, stats

from regional._messages import require_choice
from regional.frequency._distributions import (
    Distribution,
    gev_with,
    gumbel_with,
    kappa_ratios,
    kappa_with,
    logistic_with,
    lognormal3_with,
    pareto_with,
    pearson3_with,
)
from regional.frequency._families import REGIONAL_DISTRIBUTIONS

_FITS = {
    "glo": logistic_with,
    "gev": gev_with,
    "gno": lognormal3_with,
    "pe3": pearson3_with,
    "gpa": pareto_with,
}
TESTED = tuple(_FITS)  # by Z, which needs a shape to match the L-skewness with
GUMBEL_SKEWNESS, GUMBEL_KURTOSIS = float(np.log2(9 / 8)), float(16 - 10 * np.log2(3))


def growth_curve(name: str, l_cv: Any, l_skewness: Any) -> Distribution:
    """Of one region, or of an array of them."""
    require_choice("distribution", name, REGIONAL_DISTRIBUTIONS)
    return gumbel_with(1.0, l_cv) if name == "gumbel" else _FITS[name](1.0, l_cv, l_skewness)


def hosking_parameters(curve: Distribution) -> dict[str, float]:
    """As his programs print them. Pearson III's are its mean, standard deviation and skewness."""
    *shapes, location, scale = map(float, curve.arguments)
    found = {"location": location, "scale": scale}
    if shapes:
        found["shape"] = -shapes[-1] if curve.name == "lognormal3" else shapes[-1]
    return found


def l_kurtosis_of(name: str, l_skewness: float) -> float:
    """The t4 that a three-parameter distribution has at this t3.

    >>> print(f"{l_kurtosis_of('gno', 0):.4f}")  # the normal
    0.1226
    """
    curve = growth_curve(name, 1.0, l_skewness)
    if name in ("glo", "gev", "gpa"):
        return kappa_ratios({"glo": -1, "gev": 0, "gpa": 1}[name], curve.arguments[-3])[1]
    scores = np.linspace(-7.5, 7.5, 601)
    weighted = curve.quantile(1 / special.ndtr(-scores)) * np.exp(-(scores**2) / 2)
    second, fourth = (special.eval_sh_legendre(n, special.ndtr(scores)) @ weighted for n in (1, 3))
    return float(fourth / second)


_SCORES = np.linspace(-6, 6, 4801)
_COMMON_YEARS, _MOST_COMPARED = 10, 1000


@dataclass(frozen=True, eq=False)
class RecordYears:
    """The years of each gauge, and the correlation of two gauges' normal scores in one year."""

    years: Sequence[np.ndarray]
    correlation: float = 0.0

    @property
    def lengths(self) -> np.ndarray:
        return np.array([len(years) for years in self.years])

    @property
    def simulations(self) -> int:
        """Hosking and Wallis's 500, and more where they cost little."""
        return int(np.clip(10_000_000 // self.lengths.sum(), 500, 2000))

    def simulated(self, parent: Distribution, seed: int) -> tuple[np.ndarray, np.ndarray]:
        """L-CV, t3 and t4 by region and gauge; and the lengths, in the same order of gauges."""
        # In an order of their own, so that sorting a table's rows changes nothing.
        years = sorted(self.years, key=lambda own: (len(own), own.tolist()))
        rng, count = np.random.default_rng(seed), self.simulations
        every = np.unique(np.concatenate(years))
        shared = np.sqrt(self.correlation) * rng.standard_normal((count, len(every)))
        # Some quantile functions cost a hundred times as much as reading a fine table of them.
        table = parent.quantile(1 / special.ndtr(-_SCORES))
        ratios = np.empty((count, len(years), 3))
        for index, own in enumerate(years):
            scores = np.sqrt(1 - self.correlation) * rng.standard_normal((count, len(own)))
            scores += shared[:, np.searchsorted(every, own)]
            scores.sort()
            ratios[:, index] = sorted_ratios(_looked_up(table, scores))
        return ratios, np.array([len(own) for own in years])


def sorted_ratios(samples: np.ndarray) -> np.ndarray:
    """L-CV, t3 and t4 of samples that are sorted along the last axis.

    >>> print(sorted_ratios(np.array([1.0, 2, 3, 4, 10])).round(3))
    [0.5 0.5 0.5]
    """
    moments = samples @ _weights(samples.shape[-1])
    return moments[..., 1:] / moments[..., [0, 1, 1]]


def typical_correlation(years: Sequence[np.ndarray], maxima: Sequence[np.ndarray]) -> float | None:
    """Of the normal scores of two gauges in one year; None if no two have 10 years in common.

    It is the root mean square over the pairs, less what chance gives. The errors of two gauges'
    L-CVs are correlated about as its square, so near pairs count for more than in a plain mean.
    """
    chosen = range(0, len(years), 1 + len(years) // _MOST_COMPARED)
    every = np.unique(np.concatenate(years))
    scores, known = np.zeros((2, len(chosen), len(every)))
    for row, i in enumerate(chosen):
        columns = np.searchsorted(every, years[i])
        scores[row, columns] = special.ndtri(stats.rankdata(maxima[i]) / (len(columns) + 1))
        known[row, columns] = 1
    common, sums = known @ known.T, scores @ known.T
    means = sums / np.maximum(common, 1)
    squares = scores**2 @ known.T - sums * means
    pairs = np.triu((common >= _COMMON_YEARS) & (squares * squares.T > 1e-9), 1)
    if not pairs.any():
        return None
    n = common[pairs]
    r = (scores @ scores.T - sums * means.T)[pairs] / np.sqrt((squares * squares.T)[pairs])
    square = np.average(r**2 - (1 - r**2) / (n - 2), weights=n)
    return float(np.clip(np.average(r, weights=n), np.sqrt(np.clip(square, 0, 0.98)), 0.99))


def _looked_up(table: np.ndarray, scores: np.ndarray) -> np.ndarray:
    place = np.clip((scores - _SCORES[0]) / (_SCORES[1] - _SCORES[0]), 0, len(table) - 1.001)
    below = place.astype(np.intp)
    return table[below] + (place - below) * np.diff(table)[below]


@cache
def _weights(count: int) -> np.ndarray:
    """What turns a sorted sample into its first four unbiased L-moments."""
    rank = np.arange(count)
    weighted = [special.comb(rank, r) / special.comb(count - 1, r) / count for r in range(4)]
    legendre = np.array([[1, 0, 0, 0], [-1, 2, 0, 0], [1, -6, 6, 0], [-1, 12, -30, 20]])
    return (legendre @ weighted).T


# Hosking and Wallis's regional statistics: discordancy, heterogeneity and goodness of fit.
#
# `ratios` have a row for each gauge: its L-CV, L-skewness (t3) and L-kurtosis (t4).


LEAST_FOR_DISCORDANCY = 5
CRITICAL_Z = 1.64


def discordancy(ratios: np.ndarray) -> np.ndarray:
    """D = N/3 * u' A^-1 u: u is a gauge's ratios less their plain mean, and A the sum of u u'.

    NaN with too few gauges to tell one from the others, or if their ratios lie in a plane.
    """
    if len(ratios) >= LEAST_FOR_DISCORDANCY:
        axes, sizes, _ = np.linalg.svd(ratios - ratios.mean(axis=0), full_matrices=False)
        if sizes[-1] > 1e-9:
            return len(ratios) / 3 * (axes**2).sum(axis=1)
    return np.full(len(ratios), np.nan)


def critical_discordancy(count: int) -> float:
    """What the largest D of a region passes one time in ten, but never more than 3.

    >>> print([round(critical_discordancy(count), 3) for count in (5, 10, 15)])
    [1.333, 2.491, 3.0]
    """
    if count < LEAST_FOR_DISCORDANCY:
        return np.nan
    f = stats.f.isf(0.1 / count, 3, count - 4)
    return float(min((count - 1) * f / (count - 4 + 3 * f), 3.0))


def pooled(ratios: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """The regional ratios: the gauges', weighted by their years."""
    return (lengths / lengths.sum()) @ ratios


def dispersions(ratios: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """V1, the weighted standard deviation of L-CV; V2 and V3, the weighted mean distances from
    the regional point in the planes of L-CV and t3, and of t3 and t4."""
    weights = lengths / lengths.sum()
    cv, skew, kurtosis = np.moveaxis(ratios - pooled(ratios, lengths)[..., None, :], -1, 0)
    each = np.sqrt(cv**2 @ weights), np.hypot(cv, skew) @ weights
    return np.stack([*each, np.hypot(skew, kurtosis) @ weights], axis=-1)


def parent_of(regional: np.ndarray) -> Distribution:
    """The kappa that has the regional ratios or, where none has, the generalised logistic."""
    l_cv, skew, kurtosis = regional
    return kappa_with(1.0, l_cv, skew, kurtosis) or logistic_with(1.0, l_cv, skew)


@dataclass(frozen=True, eq=False)
class Measures:
    """H1 to H3, with the dispersions behind them, and Z by distribution.

    `z_gumbel` is made as Z is, but of t3: Gumbel has no shape with which to match that.
    """

    observed: np.ndarray
    simulated_mean: np.ndarray
    simulated_sd: np.ndarray
    z: dict[str, float]
    z_gumbel: float

    @classmethod
    def of(cls, ratios: np.ndarray, records: RecordYears, seed: int) -> "Measures":
        """Z = (the distribution's t4 - the region's + its bias) / its standard deviation."""
        _, skew, kurtosis = regional = pooled(ratios, records.lengths)
        parent = parent_of(regional)
        drawn = records.simulated(parent, seed)
        spread, means = dispersions(*drawn), pooled(*drawn)
        # The logistic does not have the region's t4, and that gap is no bias of the estimate.
        true = regional if parent.name == "kappa" else [*regional[:2], l_kurtosis_of("glo", skew)]
        bias, sd = means.mean(axis=0) - true, means.std(axis=0, ddof=1)
        return cls(
            dispersions(ratios, records.lengths),
            spread.mean(axis=0),
            spread.std(axis=0, ddof=1),
            {
                name: float((l_kurtosis_of(name, skew) - kurtosis + bias[2]) / sd[2])
                for name in TESTED
            },
            float((GUMBEL_SKEWNESS - skew + bias[1]) / sd[1]),
        )

    @property
    def h(self) -> np.ndarray:
        return (self.observed - self.simulated_mean) / self.simulated_sd

    @property
    def accepted(self) -> list[str]:
        """The best first."""
        return [name for name in self.ranked if abs(self.z[name]) <= CRITICAL_Z]

    @property
    def ranked(self) -> list[str]:
        return sorted(self.z, key=lambda name: abs(self.z[name]))


@dataclass(frozen=True, eq=False)
class GrowthLimits:
    """A `curve`, and a lighter and a heavier one at about its limits, each with its refits.

    Hosking and Wallis take the estimate's errors from regions drawn from the curve itself. But a
    heavier tail is estimated less well, so that upper limit is passed two or three times too often.
    Here each limit has the errors that the estimate would have if that limit were the truth.
    """

    curve: Distribution
    parents: tuple[Distribution, ...]
    refits: tuple[Distribution, ...]

    @classmethod
    def of(cls, name: str, regional: np.ndarray, records: RecordYears, seed: int) -> "GrowthLimits":
        # Years whose shared storms happened to vary little give a light curve and a low correlation
        # together, so the correlation is raised by its standard error.
        found = records.correlation
        error = found * (1 - found) * np.sqrt(2 / records.lengths.mean())
        records = replace(records, correlation=found + error)

        def estimates(ratios: np.ndarray) -> np.ndarray:
            return pooled(*records.simulated(growth_curve(name, *ratios), seed))[:, :2]

        own = regional[:2]
        trial = estimates(own)
        order = np.argsort(growth_curve(name, *trial.T).quantile(np.array(100.0)))
        # The outer eighth of a normal sample has its mean at the 5% point.
        tails = order[-len(order) // 8 :], order[: len(order) // 8]
        least, most = [own[0] / 3, -0.85], [max(own[0], 0.9), 0.85]
        ends = [np.clip(2 * own - trial[tail].mean(axis=0), least, most) for tail in tails]
        return cls(
            growth_curve(name, *own),
            tuple(growth_curve(name, *end) for end in ends),
            tuple(growth_curve(name, *estimates(end).T) for end in ends),
        )

    def band(self, return_period_yr: np.ndarray) -> np.ndarray:
        """Rows of growth factors, lower limits and upper limits. None is below zero."""
        value, limits, truths = self.curve.quantile(return_period_yr), [], []
        for parent, refits in zip(self.parents, self.refits, strict=True):
            truths.append(true := parent.quantile(return_period_yr))
            drawn = np.nanquantile(refits.quantile(return_period_yr[:, None]), [0.95, 0.05], axis=1)
            # Errors are undone as ratios but, below the mean, where a divisor may be 0, as gaps.
            by_ratio = (value > 1) & (drawn[1] > 0.5)
            ratio = true / np.where(by_ratio, drawn, 1)
            limits.append(np.where(by_ratio, value * ratio, value + true - drawn))
        # For frequent events it is the heavier curve that is the lower.
        (light, heavy), rising = limits, truths[1] >= truths[0]
        lower, upper = np.where(rising, light[0], heavy[0]), np.where(rising, heavy[1], light[1])
        # With many short records the estimate's bias can exceed its scatter.
        return np.maximum([value, np.minimum(lower, value), np.maximum(upper, value)], 0)
