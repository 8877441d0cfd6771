"""Variogram models, in gstat's parameters, and the sample variogram."""

from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.typing import ArrayLike

from regional._arguments import one_number
from regional._messages import refusal, require_choice
from regional.spatial._protocol import as_floats

MODELS = ("exponential", "spherical", "gaussian")


@dataclass(frozen=True)
class Variogram:
    """How the difference between two places' values grows with their distance.

    The semivariance at a distance h above zero is::

        gamma(h) = nugget + partial_sill * (1 - rho(h / range_m))

    where rho(r) is exp(-r) for `exponential`, exp(-r^2) for `gaussian`, and
    1 - 1.5 r + 0.5 r^3 for `spherical`, which is zero from r = 1 on. gamma(0) is zero.

    Parameters
    ----------
    model : {"exponential", "spherical", "gaussian"}
    partial_sill : float
        The variance that has spatial structure, in the square of the values' unit.
    range_m : float
        The scale of distance, in metres. It is gstat's range. PyKrige's is 3 times as large for
        the exponential model, and 7/4 as large for the gaussian.
    nugget : float
        The variance that has no spatial structure, in the square of the values' unit.

    References
    ----------
    The models and their parameters are those of `vgm` in R's gstat: Pebesma, E. J. (2004),
    Multivariable geostatistics in S: the gstat package, Computers & Geosciences 30, 683-691.

    Examples
    --------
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
        for name in ("partial_sill", "range_m", "nugget"):
            object.__setattr__(self, name, one_number(name, getattr(self, name)))
        if self.partial_sill < 0 or self.nugget < 0 or self.range_m <= 0:
            raise refusal(
                f"{self} is impossible: partial_sill and nugget must not be negative, "
                "and range_m above zero.",
                f"{self} é impossível: partial_sill e nugget não podem ser negativos, "
                "e range_m deve ser maior que zero.",
            )

    def semivariance(self, distance_m: ArrayLike) -> np.ndarray:
        """gamma at these distances.

        Parameters
        ----------
        distance_m : float or array_like
            In metres, and not negative.

        Returns
        -------
        numpy.ndarray
            Of the same shape, in the square of the values' unit.

        Examples
        --------
        >>> print(Variogram(partial_sill=1, range_m=100).semivariance(100).round(3))  # 1 - 1/e
        0.632
        """
        distance = as_floats(distance_m, "distance_m")
        if (distance < 0).any():
            raise refusal("distance_m cannot be negative.", "distance_m não pode ser negativa.")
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


_LAGS, _ROWS_AT_ONCE = 15, 200
_MOST_POINTS = 5000


@dataclass(frozen=True)
class SampleVariogram:
    """The semivariance of some values, by distance.

    For each lag that holds any pairs: their number, mean distance and semivariance.
    """

    pairs: np.ndarray
    distance_m: np.ndarray
    semivariance: np.ndarray

    def misfit(self, model: Variogram) -> float:
        """Squared departures, weighted as gstat does: by pairs over distance squared."""
        apart = self.distance_m > 0
        departure = (model.semivariance(self.distance_m) - self.semivariance)[apart]
        return float(self.pairs[apart] @ (departure / self.distance_m[apart]) ** 2)


def sample_variogram(xy_m: np.ndarray, values: np.ndarray) -> SampleVariogram:
    """As gstat's default: 15 equal lags, up to a third of the diagonal of the points' box.

    With fewer than 30 points, which would leave those lags bare, it reaches the whole diagonal.
    Of more than 5,000, whose pairs would take long and add little, it takes that many, evenly.
    """
    diagonal = float(np.hypot(*np.ptp(xy_m, axis=0)))
    width = diagonal * (0.33333 if len(values) >= 30 else 1.00001) / _LAGS
    if len(values) > _MOST_POINTS:
        some = np.lexsort(xy_m.T)[np.linspace(0, len(values) - 1, _MOST_POINTS).astype(int)]
        xy_m, values = xy_m[some], values[some]
    sums = np.zeros((3, _LAGS))
    for start in range(0, len(values), _ROWS_AT_ONCE):
        rows = slice(start, start + _ROWS_AT_ONCE)
        distance = distances(xy_m[rows], xy_m[start:])
        halves = (values[rows, None] - values[start:]) ** 2 / 2
        kept = np.triu(distance <= width * _LAGS, k=1)
        lag = np.clip(np.ceil(distance[kept] / width) - 1, 0, _LAGS - 1).astype(int)
        sums += [
            np.bincount(lag, w, _LAGS) for w in (np.ones(len(lag)), distance[kept], halves[kept])
        ]
    pairs, distance, halves = sums[:, sums[0] > 0]
    return SampleVariogram(pairs.astype(int), distance / pairs, halves / pairs)
