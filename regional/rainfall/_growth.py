"""How depth grows with return period: the Gumbel distribution, fitted by moments."""

import numpy as np
from numpy.typing import ArrayLike

# FT = 1 + cv * (A_KT + B_KT * ln(-ln(1 - 1/T))), in Sampaio's (2011) letters.
B_KT = -float(np.sqrt(6) / np.pi)
A_KT = float(np.euler_gamma) * B_KT


def growth_factor(*, cv: ArrayLike, return_period_yr: ArrayLike) -> np.ndarray:
    """FT, the quantile over the mean, for T > 1 year.

    Source: Gumbel (1958), Statistics of Extremes.

    >>> print(f"{growth_factor(cv=0.3, return_period_yr=100):.3f}")
    1.941
    """
    log_log = np.log(-np.log1p(-1 / np.asarray(return_period_yr, dtype=float)))
    return 1 + np.asarray(cv, dtype=float) * (A_KT + B_KT * log_log)


def gumbel_parameters(*, mean: np.ndarray, sd: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Location and scale: scale = sd*sqrt(6)/pi, location = mean - 0.5772*scale."""
    return mean + A_KT * sd, -B_KT * sd


def gumbel_moments(*, location: np.ndarray, scale: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Mean and standard deviation: the inverse of `gumbel_parameters`."""
    return location + np.euler_gamma * scale, scale / -B_KT
