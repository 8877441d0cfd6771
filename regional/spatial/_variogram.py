"""Variogram models, in gstat's parameters."""

import math
from dataclasses import KW_ONLY, dataclass
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from regional._errors import refusal, require_choice

MODELS = ("exponential", "spherical", "gaussian")


@dataclass(frozen=True)
class Variogram:
    """gamma(h) = nugget + partial_sill * (1 - rho(h/range_m)) for h > 0.

    rho(r) is exp(-r) for `exponential`, exp(-r^2) for `gaussian`, and 1 - 1.5r + 0.5r^3, up to
    r = 1, for `spherical`.

    >>> model = Variogram("spherical", partial_sill=2.0, range_m=100.0, nugget=0.5)
    >>> print(model.semivariance([0, 50, 200]))
    [0.    1.875 2.5  ]
    """

    model: str = "exponential"
    _: KW_ONLY
    partial_sill: float
    range_m: float
    nugget: float = 0.0

    def __post_init__(self) -> None:
        require_choice("model", self.model, MODELS)
        sizes = (self.partial_sill, self.range_m, self.nugget)
        sound = all(isinstance(x, Real) and math.isfinite(x) and x >= 0 for x in sizes)
        if not sound or self.range_m == 0:
            raise refusal(
                f"{self} is impossible: partial_sill and nugget must be finite and not negative, "
                "and range_m above zero.",
                f"{self} é impossível: partial_sill e nugget devem ser finitos e não negativos, "
                "e range_m maior que zero.",
            )

    def semivariance(self, distance_m: ArrayLike) -> np.ndarray:
        """gamma at these distances."""
        distance = np.asarray(distance_m, dtype=float)
        rho = correlation(self.model, np.atleast_1d(distance / self.range_m))
        gamma = self.nugget + self.partial_sill * (1 - rho.reshape(distance.shape))
        return np.where(distance == 0, 0.0, gamma)


def correlation(model: str, ratio: np.ndarray) -> np.ndarray:
    """rho at distance/range, written over its argument."""
    if model == "spherical":
        np.minimum(ratio, 1, out=ratio)
        ratio *= 0.5 * ratio**2 - 1.5
        ratio += 1
        return ratio
    if model == "gaussian":
        np.square(ratio, out=ratio)
    return np.exp(np.negative(ratio, out=ratio), out=ratio)


def correlation_slope(model: str, ratio: np.ndarray, rho: np.ndarray) -> np.ndarray:
    """The derivative of rho with respect to ln(range)."""
    if model == "spherical":
        return 1.5 * ratio * np.maximum(1 - ratio**2, 0)
    return rho * (2 * ratio**2 if model == "gaussian" else ratio)


def distances(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """From each of the first points (rows) to each of the second (columns)."""
    east = first[:, :1] - second[:, 0]
    north = first[:, 1:] - second[:, 1]
    east *= east
    north *= north
    east += north
    return np.sqrt(east, out=east)
