"""Distributions of annual maxima, and how each is fitted."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import special, stats
from scipy.optimize import brentq
from scipy.optimize.elementwise import find_root

from regional._messages import require_choice
from regional.frequency._families import GAUGE_ALTERNATIVES, family

# Distributions of annual maxima, fitted by L-moments (Hosking and Wallis, 1997).
#
# Each fit takes one sample, or many along the last axis, so that a bootstrap is a single call. Its
# arguments are NaN for a sample that the distribution cannot have.


@dataclass(frozen=True)
class Distribution:
    """A SciPy distribution with its arguments. `name` is one of FAMILIES."""

    name: str
    functions: Any  # its cdf and isf
    arguments: tuple[Any, ...]  # shape, if it has one; then location and scale

    @property
    def parameter_count(self) -> int:
        return family(self.name).parameter_count

    @property
    def of_logs(self) -> bool:
        return family(self.name).of_logs

    def cdf(self, values: np.ndarray) -> np.ndarray:
        if self.of_logs:
            values = np.log(np.maximum(values, np.finfo(float).tiny))
        return self.functions.cdf(values, *self.arguments)

    def quantile(self, return_period_yr: np.ndarray) -> np.ndarray:
        values = self.functions.isf(1 / return_period_yr, *self.arguments)
        return np.exp(values) if self.of_logs else values


class _GeneralizedNormal:
    """The three-parameter log-normal, of either skew: x = location + scale*(exp(k z) - 1)/k."""

    @staticmethod
    def cdf(x: np.ndarray, k: Any, location: Any, scale: Any) -> np.ndarray:
        with np.errstate(divide="ignore"):  # beyond the bound
            return special.ndtr(np.log1p(np.maximum(k * (x - location) / scale, -1)) / k)

    @staticmethod
    def isf(chance: np.ndarray, k: Any, location: Any, scale: Any) -> np.ndarray:
        return location + scale * np.expm1(-k * special.ndtri(chance)) / k


def l_moments(samples: np.ndarray, count: int) -> np.ndarray:
    """l1, l2, and then the ratios t3 and t4."""
    return stats.lmoment(samples, list(range(1, count + 1)), axis=-1)


def gumbel_of(location: Any, scale: Any) -> Distribution:
    return Distribution("gumbel", stats.gumbel_r, (location, scale))


def gumbel(samples: np.ndarray) -> Distribution:
    return gumbel_with(*l_moments(samples, 2))


def gumbel_with(mean: Any, spread: Any) -> Distribution:
    """The one that has this l1 and l2."""
    return gumbel_of(mean - np.euler_gamma * spread / np.log(2), spread / np.log(2))


def gev(samples: np.ndarray) -> Distribution:
    """The shape is Hosking's k, as in SciPy: negative for a heavy tail."""
    return gev_with(*l_moments(samples, 3))


def gev_with(mean: Any, spread: Any, skew: Any) -> Distribution:
    """The one that has this l1, l2 and t3."""

    def over_k(k: np.ndarray, base: float) -> np.ndarray:
        return np.log(base) * special.exprel(-k * np.log(base))  # (1 - base^-k)/k

    k = _solved(lambda k: 2 * over_k(k, 3) / over_k(k, 2) - 3, skew, -0.9999, 20)
    k = np.where(np.abs(k) < 1e-7, 1e-7, k)
    scale = spread / (over_k(k, 2) * special.gamma(1 + k))
    location = mean - scale * (1 - special.gamma(1 + k)) / k
    return Distribution("gev", stats.genextreme, (k, location, scale))


def frechet(samples: np.ndarray) -> Distribution:
    """Two parameters: Gumbel, of the logarithms."""
    location, scale = gumbel(_logs(samples)).arguments
    return Distribution("frechet", stats.invweibull, (1 / scale, 0, np.exp(location)))


def weibull(samples: np.ndarray) -> Distribution:
    """Two parameters."""
    mean, spread = l_moments(samples, 2)
    shape = -np.log(2) / np.log1p(-spread / mean)
    scale = mean / special.gamma(1 + 1 / shape)
    return Distribution("weibull", stats.weibull_min, (shape, 0, scale))


def lognormal(samples: np.ndarray) -> Distribution:
    """Two parameters: the mean and standard deviation of the logarithms."""
    mean, spread = l_moments(_logs(samples), 2)
    return Distribution("lognormal", stats.norm, (mean, spread * np.sqrt(np.pi)))


def lognormal3(samples: np.ndarray) -> Distribution:
    """The shape is the standard deviation of the logarithms, with the sign of the skew."""
    return lognormal3_with(*l_moments(samples, 3))


def lognormal3_with(mean: Any, spread: Any, skew: Any) -> Distribution:
    """The one that has this l1, l2 and t3."""

    def skew_of(sigma: np.ndarray) -> np.ndarray:
        return (1 - 12 * special.owens_t(sigma / np.sqrt(2), 3**-0.5)) / special.erf(sigma / 2)

    k = np.copysign(_solved(skew_of, np.maximum(np.abs(skew), 1e-5), 1e-5, 6), skew)
    scale = spread * k * np.exp(-(k**2) / 2) / special.erf(k / 2)
    location = mean - scale * np.expm1(k**2 / 2) / k
    return Distribution("lognormal3", _GeneralizedNormal, (k, location, scale))


def pearson3(samples: np.ndarray) -> Distribution:
    """Its arguments are the skewness, the mean and the standard deviation."""
    return pearson3_with(*l_moments(samples, 3))


def pearson3_with(mean: Any, spread: Any, skew: Any) -> Distribution:
    """The one that has this l1, l2 and t3."""

    def skew_of(log_shape: np.ndarray) -> np.ndarray:
        return 6 * special.betainc(np.exp(log_shape), 2 * np.exp(log_shape), 1 / 3) - 3

    shape = np.exp(_solved(skew_of, np.maximum(np.abs(skew), 1e-4), -9, 18))
    sd = spread * np.sqrt(np.pi * shape) / special.poch(shape, 0.5)
    return Distribution(
        "pearson3", stats.pearson3, (np.copysign(2 / np.sqrt(shape), skew), mean, sd)
    )


def logpearson3(samples: np.ndarray) -> Distribution:
    return replace(pearson3(_logs(samples)), name="logpearson3")


_FITS = {
    fit.__name__: fit
    for fit in (gumbel, gev, frechet, weibull, lognormal, lognormal3, pearson3, logpearson3)
}


def fit(name: str, samples: np.ndarray) -> Distribution:
    require_choice("distribution", name, _FITS)
    with np.errstate(all="ignore"):
        return _FITS[name](samples)


def alternatives(
    sample: np.ndarray, names: Iterable[str] = GAUGE_ALTERNATIVES
) -> dict[str, Distribution | None]:
    """Each by name, or None where the sample is one that it cannot have."""
    fits = {name: fit(name, sample) for name in names}
    return {
        name: replace(found, arguments=tuple(map(float, found.arguments)))
        if np.isfinite(found.arguments).all() and found.arguments[-1] > 0
        else None
        for name, found in fits.items()
    }


def _logs(samples: np.ndarray) -> np.ndarray:
    return np.log(np.where(samples > 0, samples, np.nan))


def _solved(
    function: Callable[[np.ndarray], np.ndarray], value: np.ndarray, low: float, high: float
) -> np.ndarray:
    """Where the function takes each value; NaN if it does not between the bounds."""
    result = find_root(lambda x, wanted: function(x) - wanted, (low, high), args=(value,))
    return np.where(result.success, result.x, np.nan)


ESTIMATORS = ("moments", "l-moments", "likelihood", "regression")
# The alpha of T = (n + 1 - 2 alpha)/(rank - alpha), where rank 1 is the largest.
PLOTTING_POSITIONS = {
    "weibull": 0.0,
    "blom": 0.375,
    "cunnane": 0.4,
    "gringorten": 0.44,
    "hazen": 0.5,
}
SCALE_PER_SD = float(np.sqrt(6) / np.pi)


@dataclass(frozen=True)
class Regression:
    """(P - mean)/sd = a_kt + b_kt*ln(-ln(1 - 1/T)), with two-sided t-tests against theory."""

    a_kt: float
    b_kt: float
    r2: float
    t_a: float
    p_a: float
    t_b: float
    p_b: float


def reduced_variate(return_period_yr: np.ndarray) -> np.ndarray:
    """y = -ln(-ln(1 - 1/T)).

    >>> print(f"{reduced_variate(np.array(100)):.3f}")
    4.600
    """
    return -np.log(-np.log1p(-1 / return_period_yr))


def empirical_periods(count: int, position: str) -> np.ndarray:
    """The return periods of a sample in rising order.

    >>> print(empirical_periods(3, "weibull").round(2))
    [1.33 2.   4.  ]
    """
    alpha = PLOTTING_POSITIONS[position]
    return (count + 1 - 2 * alpha) / (np.arange(count, 0, -1) - alpha)


def regress(sample: np.ndarray, sd: float, position: str) -> Regression:
    """Sampaio's (2011) regression of the frequency factor."""
    x = -reduced_variate(empirical_periods(len(sample), position))
    line = stats.linregress(x, (np.sort(sample) - sample.mean()) / sd)
    theory = -SCALE_PER_SD * np.array([np.euler_gamma, 1])
    with np.errstate(divide="ignore", invalid="ignore"):  # points exactly on a line
        t = ([line.intercept, line.slope] - theory) / [line.intercept_stderr, line.stderr]
    p = 2 * stats.t.sf(np.abs(t), len(sample) - 2)
    return Regression(
        *map(float, (line.intercept, line.slope, line.rvalue**2, t[0], p[0], t[1], p[1]))
    )


def fit_gumbel(sample: np.ndarray, sd: float, estimator: str, position: str) -> tuple[float, float]:
    """Location and scale. `sd` is the sample's, by whichever divisor the caller uses."""
    if estimator == "likelihood":
        location, scale = stats.gumbel_r.fit(sample)
        return float(location), float(scale)
    if estimator == "regression":
        line = regress(sample, sd, position)
        return float(sample.mean() + line.a_kt * sd), -line.b_kt * sd
    if estimator == "l-moments":
        location, scale = gumbel(sample).arguments
        return float(location), float(scale)
    return float(sample.mean() - np.euler_gamma * sd * SCALE_PER_SD), sd * SCALE_PER_SD


# Hosking's four-parameter kappa: x = location + scale/k * (1 - ((1 - F^h)/h)^k).
#
# With h = -1 it is the generalised logistic, with 0 the GEV, and with 1 the generalised Pareto.


_TINY = 1e-5  # the formulas are 0/0 where k or h is 0
_ORDERS = np.arange(1, 5)


class _Kappa:
    """The kappa distribution.

    With the arguments of SciPy's kappa4, which is too slow for simulation.
    """

    @staticmethod
    def isf(chance: np.ndarray, h: Any, k: Any, location: Any, scale: Any) -> np.ndarray:
        log_f = np.log1p(-chance)
        log_y = np.log(-log_f * special.exprel(h * log_f))
        return location - scale * log_y * special.exprel(k * log_y)


def logistic_with(mean: Any, spread: Any, skew: Any) -> Distribution:
    """The generalised logistic that has this l1, l2 and t3."""
    k = _off_zero(-skew)
    scale = spread * np.sinc(k)
    return Distribution("glo", _Kappa, (-1.0, k, mean - (scale - spread) / k, scale))


def pareto_with(mean: Any, spread: Any, skew: Any) -> Distribution:
    """The generalised Pareto that has this l1, l2 and t3."""
    k = (1 - 3 * skew) / (1 + skew)
    arguments = (1.0, k, mean - (2 + k) * spread, (1 + k) * (2 + k) * spread)
    return Distribution("gpa", _Kappa, arguments)


def kappa_with(mean: float, spread: float, skew: float, kurtosis: float) -> Distribution | None:
    """None above the generalised logistic's t4, and close to the least that t4 can be.

    >>> print(np.round(kappa_with(1, 0.25, 0.0, 0.0).arguments, 3) + 0)  # uniform
    [1.   1.   0.25 1.5 ]
    """

    def k_for(h: float) -> float:
        most = min(-0.999999 / h, 200) if h < 0 else 200  # beyond -1/h there is no mean
        return float(brentq(lambda k: kappa_ratios(h, k)[0] - skew, -0.999999, most))

    def excess(h: float) -> float:
        return kappa_ratios(h, k_for(h))[1] - kurtosis

    try:
        most = next(h for h in (1, 1.5, 2, 2.5, 3, 4, 6, 10) if excess(h) < 0)
        h = float(_off_zero(brentq(excess, -1, most)))
        k = float(_off_zero(k_for(h)))
    except (StopIteration, ValueError):  # no root between the bounds
        return None
    first, second = np.exp(_log_g(h, k)[:2])
    if first < 1e-9:  # location and scale would cancel to nothing but rounding
        return None
    scale = spread * k / (first - second)
    return Distribution("kappa", _Kappa, (h, k, mean - scale * (1 - first) / k, scale))


def kappa_ratios(h: float, k: float) -> tuple[float, float]:
    """t3 and t4.

    >>> print(np.round(kappa_ratios(0, 0), 3))  # Gumbel
    [0.17 0.15]
    """
    logs = _log_g(float(_off_zero(h)), float(_off_zero(k)))
    _, g2, g3, g4 = np.expm1(logs - logs[0])
    return (2 * g3 - 3 * g2) / g2, (6 * g2 - 10 * g3 + 5 * g4) / g2


def _log_g(h: float, k: float) -> np.ndarray:
    """ln g_r, where g_r is r times the integral of ((1 - F^h)/h)^k F^(r - 1), for r = 1 to 4."""
    other = _ORDERS / h if h > 0 else -k - _ORDERS / h
    return np.log(_ORDERS) + special.betaln(1 + k, other) - (1 + k) * np.log(abs(h))


def _off_zero(value: Any) -> np.ndarray:
    return np.where(np.abs(value) < _TINY, _TINY, value)
