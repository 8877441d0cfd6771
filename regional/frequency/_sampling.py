"""What a record's length costs: bootstrap limits, and Oliveira's experiment."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from regional.frequency._distributions import SCALE_PER_SD, Distribution, fit, reduced_variate

RESAMPLES = 2000
SIMULATED_YEARS = 50_000


def refitted(distribution: Distribution, count: int, seed: int) -> Distribution:
    """Many fits at once: records of this length are drawn from the distribution, and each is
    fitted.
    """
    chances = np.random.default_rng(seed).uniform(1e-12, 1, (RESAMPLES, count))
    return fit(distribution.name, distribution.quantile(1 / chances))


def bootstrap_limits(
    distribution: Distribution, count: int, return_period_yr: np.ndarray, seed: int
) -> tuple[np.ndarray, np.ndarray]:
    """90% limits of the quantiles."""
    quantiles = refitted(distribution, count, seed).quantile(return_period_yr[:, None])
    lower, upper = np.nanquantile(quantiles, [0.05, 0.95], axis=1)
    return lower, upper


def standard_years(seed: int) -> np.ndarray:
    """A long Gumbel series whose distribution has mean 0 and standard deviation 1."""
    variates = np.random.default_rng(seed).gumbel(size=SIMULATED_YEARS)
    return (variates - np.euler_gamma) * SCALE_PER_SD


def frequency_factor(return_period_yr: np.ndarray) -> np.ndarray:
    """K of Gumbel's quantile, mean + K*sd."""
    return (reduced_variate(return_period_yr) - np.euler_gamma) * SCALE_PER_SD


@dataclass(frozen=True, eq=False)
class Experiment:
    """Gumbel refitted by moments to every run of n consecutive years of a long series.

    A series with any cv is 1 + cv times the standard one, so one run serves every gauge.
    """

    n_years: np.ndarray
    return_period_yr: np.ndarray
    spread: np.ndarray  # of the central 95% of the estimates, by length and period
    whole: np.ndarray  # the estimate from the whole series

    @classmethod
    def run(
        cls, n_years: Sequence[int], return_period_yr: Sequence[float], seed: int
    ) -> "Experiment":
        lengths, periods, series = (
            np.unique(n_years),
            np.unique(return_period_yr),
            standard_years(seed),
        )
        factor = frequency_factor(periods.astype(float))
        sums, squares = (np.concatenate([[0], np.cumsum(series**power)]) for power in (1, 2))
        spread = np.empty((len(lengths), len(periods)))
        for row, n in enumerate(lengths):
            mean = (sums[n:] - sums[:-n]) / n
            sd = np.sqrt(np.maximum(squares[n:] - squares[:-n] - n * mean**2, 0) / (n - 1))
            # NumPy sorts quicker than it picks quantiles from unsorted values.
            estimates = np.sort(mean + factor[:, None] * sd)
            lower, upper = np.quantile(estimates, [0.025, 0.975], axis=1, overwrite_input=True)
            spread[row] = upper - lower
        return cls(lengths, periods, spread, series.mean() + factor * series.std(ddof=1))

    def widths_pct(self, cv: float) -> np.ndarray:
        """The spread over the value from the whole series; NaN where that is not positive."""
        value = 1 + cv * self.whole
        return 100 * cv * self.spread / np.where(value > 0, value, np.nan)
