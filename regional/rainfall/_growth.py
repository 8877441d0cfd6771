"""How depth grows with return period: the Gumbel distribution, perhaps with a tail, or a GEV."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from regional._language import number
from regional._messages import refusal, require_choice
from regional.frequency._families import ATLAS_DISTRIBUTIONS, distribution_title

DISTRIBUTIONS = ATLAS_DISTRIBUTIONS

# FT = 1 + cv * (A_KT + B_KT * ln(-ln(1 - 1/T))), in Sampaio's (2011) letters.
B_KT = -float(np.sqrt(6) / np.pi)
A_KT = float(np.euler_gamma) * B_KT

_NO_SHAPE = 1e-5  # nearer to zero the GEV's formulas cancel, and Gumbel's are as good


TAIL_FROM_YR = 100


@dataclass(frozen=True)
class Tail:
    """A generalised Pareto distribution that takes over from Gumbel's at 100 years.

    It starts with Gumbel's own slope, so only its `shape` is fitted. That is positive for a heavy
    tail.
    """

    shape: float
    shape_error: float

    def rise(self, return_period_yr: np.ndarray) -> np.ndarray:
        """What it adds to the frequency factor of 100 years."""
        slope = B_KT / (TAIL_FROM_YR - 1) / math.log1p(-1 / TAIL_FROM_YR)  # of K, against ln T
        beyond = np.log(np.maximum(return_period_yr / TAIL_FROM_YR, 1))
        return slope * (np.expm1(self.shape * beyond) / self.shape if self.shape else beyond)

    def spread(self, return_period_yr: np.ndarray) -> np.ndarray:
        """The standard error of that."""
        lighter, heavier = (
            Tail(self.shape + step, 0).rise(return_period_yr)
            for step in (-self.shape_error, self.shape_error)
        )
        return (heavier - lighter) / 2


def annual_period_yr(interval_yr: ArrayLike) -> np.ndarray:
    """The return period, among annual maxima, of a depth that storms pass at this mean interval.

    Source: Langbein (1949). With storms that come at random, a year has none with chance exp(−1/T).

    >>> print(annual_period_yr([0.5, 1, 10]).round(2))
    [ 1.16  1.58 10.51]
    """
    return -1 / np.expm1(-1 / np.asarray(interval_yr, dtype=float))


@dataclass(frozen=True)
class Growth:
    """FT = 1 + cv * K(T), the quantile over the mean.

    `shape` is the GEV's k, with Hosking's sign: negative for a heavy tail, and 0 for Gumbel.
    `shape_variance` says how well the shape at one place is known.

    >>> print(f"{Growth('gev', shape=-0.1).factor(cv=0.3, return_period_yr=100):.3f}")
    2.036
    """

    name: str = "gumbel"
    shape: float = 0.0
    shape_variance: float = 0.0
    tail: Tail | None = None  # only after Gumbel

    def __post_init__(self) -> None:
        require_choice("distribution", self.name, DISTRIBUTIONS)

    @property
    def title(self) -> str:
        return distribution_title(self.name)

    @property
    def sd_over_l2(self) -> float:
        """What turns an L-CV into this distribution's cv."""
        _, sd, l2 = _unit_moments(self.shape)
        return sd / l2

    def frequency_factor(self, return_period_yr: ArrayLike) -> np.ndarray:
        """K: how many standard deviations the quantile lies above the mean, for T > 1 year."""
        period = np.asarray(return_period_yr, dtype=float)
        if self.tail is not None:
            return GUMBEL_GROWTH.frequency_factor(
                np.minimum(period, TAIL_FROM_YR)
            ) + self.tail.rise(period)
        log_log = np.log(-np.log1p(-1 / period))
        if abs(self.shape) < _NO_SHAPE:
            return A_KT + B_KT * log_log
        mean, sd, _ = _unit_moments(self.shape)
        return (-np.expm1(self.shape * log_log) / self.shape - mean) / sd

    def factor(self, *, cv: ArrayLike, return_period_yr: ArrayLike) -> np.ndarray:
        return 1 + np.asarray(cv, dtype=float) * self.frequency_factor(return_period_yr)

    def shape_spread(self, return_period_yr: ArrayLike) -> np.ndarray:
        """The standard error of K that comes of the shape's, for a given mean and L-CV."""
        if self.tail is not None:
            return self.tail.spread(np.asarray(return_period_yr, dtype=float))
        error = math.sqrt(self.shape_variance)
        if error == 0:
            return np.zeros(np.shape(return_period_yr))
        heavier, lighter = (
            other.frequency_factor(return_period_yr) * other.sd_over_l2
            for other in (Growth("gev", self.shape + step) for step in (-0.01, 0.01))
        )
        return np.abs(heavier - lighter) / 0.02 * error / self.sd_over_l2

    def parameters(self, *, mean: np.ndarray, sd: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Location and scale."""
        if abs(self.shape) < _NO_SHAPE:
            return gumbel_parameters(mean=mean, sd=sd)
        unit_mean, unit_sd, _ = _unit_moments(self.shape)
        return mean - unit_mean * sd / unit_sd, sd / unit_sd


GUMBEL_GROWTH = Growth()


def growth_factor(*, cv: ArrayLike, return_period_yr: ArrayLike) -> np.ndarray:
    """Gumbel's FT, by moments.

    Source: Gumbel (1958), Statistics of Extremes.

    >>> print(f"{growth_factor(cv=0.3, return_period_yr=100):.3f}")
    1.941
    """
    return GUMBEL_GROWTH.factor(cv=cv, return_period_yr=return_period_yr)


def gumbel_parameters(*, mean: np.ndarray, sd: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Location and scale: scale = sd*sqrt(6)/pi, location = mean - 0.5772*scale."""
    return mean + A_KT * sd, -B_KT * sd


def gumbel_moments(*, location: np.ndarray, scale: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Mean and standard deviation: the inverse of `gumbel_parameters`."""
    return location + np.euler_gamma * scale, scale / -B_KT


def _unit_moments(k: float) -> tuple[float, float, float]:
    """The mean, standard deviation and second L-moment of a GEV of location 0 and scale 1."""
    if abs(k) < _NO_SHAPE:
        return float(np.euler_gamma), -1 / B_KT, math.log(2)
    log_gamma = math.lgamma(1 + k)
    spread = math.sqrt(math.expm1(math.lgamma(1 + 2 * k) - 2 * log_gamma))
    gamma = math.exp(log_gamma)
    return -math.expm1(log_gamma) / k, gamma * spread / abs(k), gamma * (1 - 2**-k) / k


# Toward -0.5 the variance of a GEV becomes infinite. Rain lies well inside these.
_SHAPES = np.linspace(0.4, -0.4, 800)  # an even count, to step over 0
_SKEWS = 2 * (1 - 3**-_SHAPES) / (1 - 2**-_SHAPES) - 3
# One storm gives many gauges their maximum, so the errors of their L-skewness are correlated.
# docs/explanation/methods.md tells how this was measured.
_SHARED_ERROR = 0.02


def pooled_growth(*, l_skewness: np.ndarray, n_years: np.ndarray) -> Growth:
    """The GEV with the gauges' mean L-skewness, weighted by their years (Hosking and Wallis)."""
    pooled, skews = float(np.average(l_skewness, weights=n_years)), _SKEWS
    if not skews[0] <= pooled <= skews[-1]:
        shown, low, high = (number(value, ".2f") for value in (pooled, skews[0], skews[-1]))
        raise refusal(
            f"The gauges' mean L-skewness is {shown}, and that of rain lies between {low} and "
            f"{high}. Check that l_skewness is t3, and not the ordinary skewness.",
            f"A assimetria-L média dos postos é {shown}, e a da chuva fica entre {low} e {high}. "
            "Confira se l_skewness é t3, e não o coeficiente de assimetria usual.",
        )
    shape, slope = gev_shape(pooled)
    _, per_year = ratio_variances(shape, l_cv=1)
    return Growth("gev", shape, slope**2 * pooled_variance(l_skewness, n_years, per_year))


def gev_shape(l_skewness: float) -> tuple[float, float]:
    """The shape that has this L-skewness, or the nearest that we allow, and its slope against
    it.
    """
    shape, slope = (
        float(np.interp(l_skewness, _SKEWS, each))
        for each in (_SHAPES, np.gradient(_SHAPES, _SKEWS))
    )
    return shape, slope


def pooled_variance(values: np.ndarray, n_years: np.ndarray, per_year: float) -> float:
    """Of the gauges' weighted mean as the value at one place. One year alone would have `per_year`.

    It is the variance of that mean, plus the scatter between gauges that sampling does not explain,
    by DerSimonian and Laird's estimator.
    """
    total = n_years.sum()
    of_mean = per_year * (
        (1 - _SHARED_ERROR) / total + _SHARED_ERROR * (np.sqrt(n_years).sum() / total) ** 2
    )
    excess = n_years @ (values - values @ n_years / total) ** 2 - (len(n_years) - 1) * per_year
    return float(of_mean + max(excess / (total - n_years @ n_years / total), 0))


def ratio_variances(shape: float, *, l_cv: float) -> tuple[float, float]:
    """n times the variances of ln(L-CV) and of L-skewness, in long samples of a GEV.

    Each is the mean square of the statistic's influence function, summed over a grid of quantiles.
    """
    variate = np.linspace(-3.5, 35, 4000)
    beyond = -np.expm1(-np.exp(-variate))
    x = variate if abs(shape) < 1e-5 else -np.expm1(-shape * variate) / shape
    mass, u = -np.gradient(beyond), 1 - beyond
    polynomials = np.array([np.ones_like(u), 2 * u - 1, 6 * u**2 - 6 * u + 1])
    _, l2, l3 = polynomials @ (x * mass)
    influence = np.cumsum(polynomials * np.gradient(x), axis=1) - polynomials * np.gradient(x) / 2
    first, second, third = (influence - influence @ mass[:, None]) / l2
    return float((second - l_cv * first) ** 2 @ mass), float((third - l3 / l2 * second) ** 2 @ mass)
