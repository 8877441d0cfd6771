"""Gumbel's distribution, fitted in four ways."""

from dataclasses import dataclass

import numpy as np
from scipy import stats

from regional.frequency._distributions import gumbel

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
