"""Distributions of annual maxima, fitted by L-moments (Hosking and Wallis, 1997)."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import optimize, special, stats


@dataclass(frozen=True)
class Distribution:
    """A SciPy distribution with its arguments, of which `fitted` were estimated."""

    name: str
    family: Any
    arguments: tuple[float, ...]  # shape, if it has one; then location and scale
    fitted: int

    def cdf(self, values: np.ndarray) -> np.ndarray:
        return self.family.cdf(values, *self.arguments)

    def quantile(self, return_period_yr: np.ndarray) -> np.ndarray:
        return self.family.isf(1 / return_period_yr, *self.arguments)


def gumbel(location: float, scale: float) -> Distribution:
    return Distribution("gumbel", stats.gumbel_r, (location, scale), 2)


def gev(sample: np.ndarray) -> Distribution:
    """The shape is Hosking's k, as in SciPy: negative for a heavy tail."""
    mean, spread, skew = stats.lmoment(sample, [1, 2, 3])

    def over_k(k: float, base: float) -> float:
        return float(np.log(base) * special.exprel(-k * np.log(base)))  # (1 - base^-k)/k

    k = optimize.brentq(lambda k: 2 * over_k(k, 3) / over_k(k, 2) - 3 - skew, -0.9999, 20)
    scale = spread / (over_k(k, 2) * special.gamma(1 + k))
    shift = (1 - special.gamma(1 + k)) / k if abs(k) > 1e-7 else np.euler_gamma
    return Distribution("gev", stats.genextreme, (k, mean - scale * shift, scale), 3)


def frechet(sample: np.ndarray) -> Distribution:
    """Two parameters: Gumbel, of the logarithms."""
    mean, spread = stats.lmoment(np.log(sample), [1, 2])
    scale = spread / np.log(2)
    return Distribution(
        "frechet", stats.invweibull, (1 / scale, 0, np.exp(mean - np.euler_gamma * scale)), 2
    )


def weibull(sample: np.ndarray) -> Distribution:
    """Two parameters."""
    mean, spread = stats.lmoment(sample, [1, 2])
    shape = -np.log(2) / np.log1p(-spread / mean)
    return Distribution(
        "weibull", stats.weibull_min, (shape, 0, mean / special.gamma(1 + 1 / shape)), 2
    )


def lognormal(sample: np.ndarray) -> Distribution:
    """Two parameters: the normal distribution, of the logarithms."""
    mean, spread = stats.lmoment(np.log(sample), [1, 2])
    return Distribution("lognormal", stats.lognorm, (spread * np.sqrt(np.pi), 0, np.exp(mean)), 2)


def pearson3(sample: np.ndarray) -> Distribution:
    """Its arguments are the skewness, the mean and the standard deviation."""
    mean, spread, skew = stats.lmoment(sample, [1, 2, 3])
    if abs(skew) < 1e-4:
        return Distribution("pearson3", stats.pearson3, (0, mean, spread * np.sqrt(np.pi)), 3)
    shape = optimize.brentq(
        lambda a: 6 * special.betainc(a, 2 * a, 1 / 3) - 3 - abs(skew), 1e-4, 1e8
    )
    sd = spread * np.sqrt(np.pi * shape) / special.poch(shape, 0.5)
    return Distribution(
        "pearson3", stats.pearson3, (np.sign(skew) * 2 / np.sqrt(shape), mean, sd), 3
    )


ALTERNATIVES: tuple[Callable[[np.ndarray], Distribution], ...] = (
    gev,
    frechet,
    weibull,
    lognormal,
    pearson3,
)


def alternatives(sample: np.ndarray) -> dict[str, Distribution | None]:
    """Each of the five, or None where the sample is one that it cannot have."""
    found: dict[str, Distribution | None] = {}
    for fit in ALTERNATIVES:
        try:
            with np.errstate(all="raise"):
                found[fit.__name__] = fit(sample)
        except (ValueError, FloatingPointError):
            found[fit.__name__] = None
    return found
