"""Wet and dry years, and their trend, from a network of gauges: on arrays.

Each annual maximum is taken as (its gauge's index) x (its year's factor) x noise. A straight line
through the factors is the trend. Its slope may tilt across the network.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from regional._language import option
from regional._messages import refusal

LEAST_GAUGES, LEAST_YEARS = 5, 20
_LEAST_GAUGES_A_YEAR = 3
_LEAST_GAUGES_TO_TILT = 20
# A gauge's own noise has about five times the variance of the years' factors (0.27 and 0.12 in the
# state). So a year's factor counts the line as five more gauges, which matters only where few read.
_LINE_AS_GAUGES = 5
# A few wet years make most of a fitted tilt. Half of it evens out the state's east and west, and
# predicts the next decade as well as none.
_SHARE_OF_TILT = 0.5


@dataclass(frozen=True, eq=False)
class Trend:
    """The years' factors, which average 1, and the line through them.

    At a place, the line is (level + slope * t) * exp(tilt . offset * t). Here t is in decades
    from `middle_year`, and the offset is in degrees east and north of `centre`.
    """

    year: np.ndarray
    factor: np.ndarray
    gauge_count: np.ndarray
    middle_year: float
    level: float
    slope: float
    level_error: float
    slope_error: float
    centre: np.ndarray
    tilt: np.ndarray
    tilt_covariance: np.ndarray

    def line(self, year: ArrayLike, lonlat: np.ndarray | None = None) -> np.ndarray:
        """At these places, or at the centre. Years broadcast against places."""
        return (self.level + self.slope * self._decades(year)) * self._tilted(year, lonlat)

    def year_factor(self, year: ArrayLike, lonlat: np.ndarray | None = None) -> np.ndarray:
        """A year with no data stands on the line, and one beyond the records at its end."""
        within = np.clip(year, self.year[0], self.year[-1])
        own = np.interp(within, self.year, self.factor)
        known = np.isin(np.asarray(year), self.year)
        return np.where(known, own, self.line(within)) * self._tilted(within, lonlat)

    def error(self, year: float, lonlat: np.ndarray | None = None) -> np.ndarray:
        """The standard error of ln(line), which all gauges share."""
        t, offset = self._decades(year), self._offset(lonlat)
        of_line = np.hypot(self.level_error, self.slope_error * t) / self.line(year)
        of_tilt = np.einsum("...i,ij,...j", offset, self.tilt_covariance, offset)
        return np.sqrt(of_line**2 + t**2 * of_tilt)

    def pct_decade(self, lonlat: np.ndarray | None = None) -> np.ndarray:
        """The rise in a decade, as a percentage of the middle year's level."""
        return 100 * (self.slope / self.level + self._offset(lonlat) @ self.tilt)

    @property
    def pct_decade_error(self) -> float:
        """The standard error of `pct_decade` at the centre."""
        return 100 * self.slope_error / self.level

    def to_dict(self) -> dict[str, Any]:
        return {name: np.asarray(value).tolist() for name, value in vars(self).items()}

    @classmethod
    def from_dict(cls, stored: dict[str, Any]) -> "Trend":
        own: dict[str, Any] = {
            name: np.array(value) if isinstance(value, list) else value
            for name, value in stored.items()
        }
        return cls(**own)

    def _decades(self, year: ArrayLike) -> np.ndarray:
        return (np.asarray(year) - self.middle_year) / 10

    def _offset(self, lonlat: np.ndarray | None) -> np.ndarray:
        """A gauge with no position counts as at the centre."""
        return np.zeros(2) if lonlat is None else np.nan_to_num(lonlat - self.centre)

    def _tilted(self, year: ArrayLike, lonlat: np.ndarray | None) -> np.ndarray:
        return np.exp(self._offset(lonlat) @ self.tilt * self._decades(year))


def fit_climate(
    gauge: np.ndarray,
    year: np.ndarray,
    maximum: np.ndarray,
    lonlat: np.ndarray,
    *,
    share_of_tilt: float = _SHARE_OF_TILT,
) -> tuple[np.ndarray, Trend]:
    """Each gauge's index, and the trend.

    The first three arrays have an item for each annual maximum. `gauge` holds row numbers of
    `lonlat`. A row with no maxima has an index of NaN. A gauge's mean in the climate of a year is
    its index times `trend.line(year, lonlat)`.
    """
    years, column, counts = np.unique(year, return_inverse=True, return_counts=True)
    _require_network(len(np.unique(gauge)), int((counts >= _LEAST_GAUGES_A_YEAR).sum()))
    weight = counts / (counts + _LINE_AS_GAUGES)
    middle = float(np.average(years, weights=weight))
    t = (years - middle) / 10

    def index_for(factors: np.ndarray) -> np.ndarray:
        rain, wetness = (np.bincount(gauge, values, len(lonlat)) for values in (maximum, factors))
        return rain / np.where(wetness > 0, wetness, np.nan)

    factor = np.ones(len(years))
    for _ in range(5000):
        measured = np.bincount(column, maximum / index_for(factor[column])[gauge]) / counts
        measured /= np.average(measured, weights=weight)
        slope = float(np.sum(weight * t * measured) / np.sum(weight * t**2))
        before, factor = factor, weight * measured + (1 - weight) * (1 + slope * t)
        if np.abs(factor - before).max() < 1e-12:
            break
    if (1 + slope * t).min() < 0.5:
        raise refusal(
            "The maxima change with time far more than a climate does. Look for a change of "
            f"unit, or for false years, or leave out {option('--climate-year')}.",
            "As máximas mudam com o tempo muito mais do que um clima muda. Procure uma troca de "
            f"unidade ou anos falsos, ou retire {option('--climate-year')}.",
        )
    variance = np.sum(weight * (measured - 1 - slope * t) ** 2) / (len(years) - 2)

    placed = np.isfinite(lonlat[gauge]).all(axis=1)
    centre = lonlat[gauge][placed].mean(axis=0) if placed.any() else np.zeros(2)
    tilt, covariance = np.zeros(2), np.zeros((2, 2))
    if len(np.unique(gauge[placed])) >= _LEAST_GAUGES_TO_TILT:
        departure = maximum / (index_for(factor[column])[gauge] * factor[column]) - 1
        moments = np.nan_to_num(lonlat[gauge] - centre) * t[column, None]
        whole, sampling = _fit_tilt(gauge, column, moments, departure)
        tilt, left_out = share_of_tilt * whole, (1 - share_of_tilt) * whole
        covariance = share_of_tilt**2 * sampling + np.outer(left_out, left_out)
    trend = Trend(
        year=years,
        factor=factor / factor.mean(),
        gauge_count=counts,
        middle_year=middle,
        level=float(1 / factor.mean()),
        slope=float(slope / factor.mean()),
        level_error=float(np.sqrt(variance / weight.sum()) / factor.mean()),
        slope_error=float(np.sqrt(variance / np.sum(weight * t**2)) / factor.mean()),
        centre=centre,
        tilt=tilt,
        tilt_covariance=covariance,
    )
    return index_for(trend.year_factor(year, lonlat[gauge])), trend


def to_climate(
    trend: Trend,
    climate_year: int,
    year: np.ndarray,
    maximum: np.ndarray,
    lonlat: np.ndarray,
    fair: np.ndarray | slice = slice(None),
) -> np.ndarray:
    """What each of one gauge's maxima is multiplied by, to stand in the climate of a year.

    The products have the mean of index x line, and the cv of the maxima over the line. So the
    years' factors leave the mean, but stay in the spread, where a design must allow for them.
    The index comes from the `fair` years alone: those that were not chosen for their size.
    """
    index = maximum[fair].sum() / trend.year_factor(year[fair], lonlat).sum()
    line = trend.line(np.clip(year, trend.year[0], trend.year[-1]), lonlat)
    return index * trend.line(climate_year, lonlat) / np.mean(maximum / line) / line


def _fit_tilt(
    gauge: np.ndarray, column: np.ndarray, moments: np.ndarray, departure: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Least squares of the departures on offset x time, and the covariance of the result.

    The gauges of one year share its storms, so the covariance counts each year once.
    """
    x = moments.copy()
    for _ in range(30):  # take out what the indices and the factors already explain
        for group in (gauge, column):
            sizes = np.maximum(np.bincount(group), 1)
            x -= np.column_stack([np.bincount(group, each) / sizes for each in x.T])[group]
    inverse = np.linalg.pinv(x.T @ x, rcond=1e-4)  # gauges in a line have no tilt across it
    tilt = inverse @ x.T @ departure
    by_year = np.array([np.bincount(column, each * (departure - x @ tilt)) for each in x.T])
    return tilt, inverse @ by_year @ by_year.T @ inverse


def _require_network(gauges: int, years: int) -> None:
    if gauges < LEAST_GAUGES or years < LEAST_YEARS:
        each = _LEAST_GAUGES_A_YEAR
        raise refusal(
            f"{option('--climate-year')} needs a network: {LEAST_GAUGES} fitted gauges or more, "
            f"and {LEAST_YEARS} years that {each} of them share. These records give {gauges} and "
            f"{years}. Add gauges, or leave the option out. In Rio Grande do Sul, "
            f"{option('--add-stations')} brings your own gauges to the climate of the bundled "
            "ones.",
            f"{option('--climate-year')} exige uma rede: {LEAST_GAUGES} postos ajustados ou mais, "
            f"e {LEAST_YEARS} anos comuns a {each} deles. Estas séries dão {gauges} e {years}. "
            "Acrescente postos, ou retire a opção. No Rio Grande do Sul, "
            f"{option('--add-stations')} leva os seus postos ao clima dos postos incluídos.",
        )
