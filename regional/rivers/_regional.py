"""The regional flood model: an index flood by area with kriged residuals, times a growth curve.

    ln(mean annual flood) = level + exponent * ln(A / 1000 km²) + a residual, kriged between outlets

All flows are annual maxima of daily flows. docs/explanation/flow-methods.md has the method, and
evidence.md its scores.
"""

from dataclasses import dataclass
from functools import cache, cached_property

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from numpy.typing import ArrayLike
from pyproj import CRS

from regional._language import keeps_flags, km2, number
from regional._messages import Message, note, refusal
from regional.rainfall._growth import (
    GUMBEL_GROWTH,
    Growth,
    annual_period_yr,
    gev_shape,
    pooled_variance,
    ratio_variances,
)
from regional.rainfall._limits import Z_90
from regional.rivers._gauges import in_model, load_river_gauges
from regional.spatial import _boundaries
from regional.spatial._crs import distance_km, metric_crs, to_xy
from regional.spatial._variogram import Variogram
from regional.spatial.kriging._covariance import covariance
from regional.spatial.kriging._kriging import Kriging, KrigingSurface, require_spread
from regional.spatial.kriging._likelihood import fit_variogram

BUNDLED_KM2 = (50, 200_000)
FEW_GAUGES_KM2 = 250  # few gauges drain less
# What a catchment of 1,000 km² has of its own in ln(mean flood), which no gauge on another stream
# can tell: its soils, marshes and towns. A larger one averages more of that out.
_OWN_SD, _OWN_EXPONENT = 0.2, -0.25
_RATING_SD = 0.15  # of a gauge's mean: revising ANA's curves moved the means by a median 11%
_TRANSFER_SD = 0.35  # for each unit of ln(area) between a gauge and a site on its river
_CV_WITH_SKEWNESS = 0.6  # the correlation of the two between the bundled gauges
_FAR_KM, _SAME_RIVER_KM = 50, 20
_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(31)


def own_variance(area_km2: np.ndarray) -> np.ndarray:
    return (_OWN_SD * (area_km2 / 1000) ** _OWN_EXPONENT) ** 2


def fuller_factor(area_km2: ArrayLike) -> np.ndarray:
    """A flood's peak over its daily flow: 1 + 2.66 A^−0.3 (Fuller, 1914).

    >>> print(fuller_factor(900).round(2))
    1.35
    """
    return 1 + 2.66 * np.asarray(area_km2, dtype=float) ** -0.3


@dataclass(frozen=True)
class GrowthCurve:
    """A GEV of the floods over their mean, and how well its L-CV and L-skewness are known at a
    place.
    """

    l_cv: float
    l_skewness: float
    log_l_cv_variance: float
    l_skewness_variance: float

    @cached_property
    def gev(self) -> Growth:
        shape, slope = gev_shape(self.l_skewness)
        return Growth("gev", shape, slope**2 * self.l_skewness_variance)

    @property
    def cv(self) -> float:
        return self.l_cv * self.gev.sd_over_l2

    def factor(self, return_period_yr: np.ndarray) -> np.ndarray:
        growth = self.gev.factor(cv=self.cv, return_period_yr=return_period_yr)
        if (growth <= 0).any():
            raise refusal(
                "At so short a return period the growth curve gives no flow. Use a longer one.",
                "Com período de retorno tão curto, a curva de crescimento não dá vazão. Use um "
                "maior.",
            )
        return growth

    def log_variance(self, return_period_yr: np.ndarray) -> np.ndarray:
        growth = self.factor(return_period_yr)
        of_shape = self.cv * self.gev.shape_spread(return_period_yr)
        of_cv = np.abs(growth - 1) * np.sqrt(self.log_l_cv_variance)
        return (of_cv**2 + of_shape**2 + 2 * _CV_WITH_SKEWNESS * of_cv * of_shape) / growth**2

    def design_factor(self, log_error: np.ndarray, return_period_yr: np.ndarray) -> np.ndarray:
        """The quantile of the growth times the index's log-normal error, by place and period.

        Over many places it is passed once in T years, where `factor` is passed more often.
        """
        errors, place = np.unique(log_error.round(3), return_inverse=True)
        location, scale = self.gev.parameters(mean=np.array(1.0), sd=np.array(self.cv))
        shape, scatter = self.gev.shape, np.exp(errors[:, None, None] * _NODES)
        logs = np.zeros((len(errors), len(return_period_yr)))
        for step in 4 / 2 ** np.arange(36):  # bisection
            reduced = np.maximum(
                1 - shape * (np.exp(logs)[..., None] / scatter - location) / scale, 1e-12
            )
            with np.errstate(over="ignore"):
                passed = -np.expm1(-(reduced ** (1 / shape))) @ _WEIGHTS / _WEIGHTS.sum()
            logs += np.where(passed > 1 / return_period_yr, step, -step)
        return np.exp(logs)[place]


@dataclass(frozen=True, eq=False)
class FloodEstimates:
    """The mean flood of some catchments, the standard error of its logarithm, and their growth."""

    area_km2: np.ndarray
    mean_flood_m3s: np.ndarray
    log_error: np.ndarray
    growth: GrowthCurve

    def quantiles(self, return_period_yr: np.ndarray) -> dict[str, np.ndarray]:
        """By catchment and period."""
        mean, growth = self.mean_flood_m3s[:, None], self.growth.factor(return_period_yr)
        spread = np.exp(
            Z_90
            * np.sqrt(self.log_error[:, None] ** 2 + self.growth.log_variance(return_period_yr))
        )
        design = mean * np.maximum(
            self.growth.design_factor(self.log_error, return_period_yr), growth
        )
        return {
            "flow_m3s": mean * growth,
            "lower_m3s": mean * growth / spread,
            "upper_m3s": mean * growth * spread,
            "design_m3s": design,
            "peak_m3s": design * fuller_factor(self.area_km2)[:, None],
        }


@dataclass(frozen=True, eq=False)
class RegionalFloods:
    """The model, fitted to those of the `gauges` that count."""

    gauges: gpd.GeoDataFrame
    crs: CRS
    exponent: float
    exponent_variance: float
    variogram: Variogram
    growth: GrowthCurve  # of a place with no gauge
    widening: float  # of the variance, where the gauges are few or predict one another badly

    @classmethod
    def fit(cls, gauges: gpd.GeoDataFrame) -> "RegionalFloods":
        """The exponent, by generalised least squares, and the variogram are fitted in turns."""
        used = gauges[in_model(gauges)]
        crs = metric_crs(lonlat := shapely.get_coordinates(used.geometry.to_numpy()))
        xy, (size, flood, noise) = to_xy(lonlat, crs), _logs(used)
        require_spread(xy)
        if np.ptp(size) < np.log(2):
            raise refusal(
                "The gauges' areas are too alike to tell how floods grow with area. Add larger or "
                "smaller ones.",
                "As áreas dos postos são parecidas demais para mostrar como a cheia cresce com a "
                "área. Acrescente maiores ou menores.",
            )
        terms, exponent = np.column_stack([np.ones_like(size), size]), np.polyfit(size, flood, 1)[0]
        for _ in range(2):
            variogram, _ = fit_variogram("exponential", xy, flood - exponent * size, noise)
            weighed = np.linalg.solve(covariance(variogram, xy, noise + variogram.nugget), terms).T
            errors = np.linalg.inv(weighed @ terms)
            exponent = float((errors @ weighed @ flood)[1])
        residual = flood - exponent * size
        estimate, variance = Kriging(variogram).fit(xy, residual, noise)._leave_one_out()
        misfit = np.mean((residual - estimate) ** 2 / (variance + noise))
        widening = max(misfit, 1) * (len(used) - 2) / max(len(used) - 4, 1)  # as Student's t does
        return cls(
            gauges, crs, exponent, errors[1, 1], variogram, _pooled_growth(used), float(widening)
        )

    @property
    def used(self) -> gpd.GeoDataFrame:
        return self.gauges[in_model(self.gauges)]

    @cached_property
    def lonlat(self) -> np.ndarray:
        return shapely.get_coordinates(self.gauges.geometry.to_numpy())

    @cached_property
    def surface(self) -> KrigingSurface:
        """Of ln(mean flood) for 1,000 km²."""
        return self._kriged(None)

    @cached_property
    def _middle_size(self) -> float:
        return float(_logs(self.used)[0].mean())

    def _kriged(self, without: int | None) -> KrigingSurface:
        rows = in_model(self.gauges) & (np.arange(len(self.gauges)) != without)
        size, flood, noise = _logs(self.gauges[rows])
        return Kriging(self.variogram).fit(
            to_xy(self.lonlat[rows], self.crs), flood - self.exponent * size, noise
        )

    def at(
        self, lonlat: np.ndarray, area_km2: np.ndarray, without: int | None = None
    ) -> FloodEstimates:
        """At outlets on streams with no gauge, perhaps without the gauge at one position."""
        level, variance = (
            self.surface if without is None else self._kriged(without)
        ).predict_with_variance(to_xy(lonlat, self.crs))
        size = np.log(area_km2 / 1000)
        variance += (
            own_variance(area_km2) + self.exponent_variance * (size - self._middle_size) ** 2
        )
        return FloodEstimates(
            area_km2,
            np.exp(level + self.exponent * size),
            np.sqrt(self.widening * variance),
            self.growth,
        )

    def at_gauge(self, position: int, area_km2: float | None = None) -> FloodEstimates:
        """Each of its own statistics is weighed against the region's, by their variances."""
        gauge, region = self.gauges.iloc[position], self.growth
        own_km2, years = float(gauge["area_km2"]), float(gauge["n_years"])
        others = self.at(self.lonlat[[position]], np.array([own_km2]), without=position)
        of_l_cv, of_skewness = ratio_variances(region.gev.shape, l_cv=region.l_cv)
        mean, variance = _weighed(
            np.log(gauge["mean_flood_m3s"]),
            region.cv**2 / years,
            np.log(others.mean_flood_m3s[0]),
            others.log_error[0] ** 2,
        )
        l_cv, l_cv_variance = _weighed(
            np.log(gauge["l_cv"]), of_l_cv / years, np.log(region.l_cv), region.log_l_cv_variance
        )
        skewness, skewness_variance = _weighed(
            gauge["l_skewness"], of_skewness / years, region.l_skewness, region.l_skewness_variance
        )
        shift = np.log((area_km2 or own_km2) / own_km2)
        error = np.sqrt(variance + _RATING_SD**2 + (_TRANSFER_SD * shift) ** 2)
        growth = GrowthCurve(float(np.exp(l_cv)), skewness, l_cv_variance, skewness_variance)
        return FloodEstimates(
            np.array([area_km2 or own_km2]),
            np.exp([mean + self.exponent * shift]),
            np.array([error]),
            growth,
        )

    def nearest(self, lonlat: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
        """For each place, the positions of the nearest gauges and their distances in km."""
        gauges_m, listed = (
            to_xy(self.lonlat, self.crs) @ [1, 1j],
            ~self.gauges["flags"].str.contains("duplicate").to_numpy(bool),
        )
        parts = np.array_split(to_xy(lonlat, self.crs) @ [1, 1j], len(lonlat) // 2000 + 1)
        order = np.vstack(
            [
                np.flatnonzero(listed)[
                    np.abs(part[:, None] - gauges_m[listed]).argsort(axis=1)[:, :count]
                ]
                for part in parts
            ]
        )
        km = distance_km(
            np.repeat(lonlat, order.shape[1], axis=0), self.lonlat[order.ravel()]
        ).reshape(order.shape)
        ranked = km.argsort(axis=1)
        return np.take_along_axis(order, ranked, 1), np.take_along_axis(km, ranked, 1)

    def site_notes(
        self, area_km2: np.ndarray, nearest: np.ndarray, km: np.ndarray, *, bundled: bool
    ) -> list[tuple[str, ...]]:
        """For each ungauged site, from what `nearest` gave."""
        notes: list[tuple[str, ...]] = [()] * len(area_km2)
        areas = self.gauges["area_km2"].to_numpy(float)
        least, most = (FEW_GAUGES_KM2, np.inf) if bundled else (areas.min(), areas.max())
        beyond = note(
            "river_area_unusual",
            f"Few gauges drain under {km2(least)} km², so this is nearly an extrapolation. "
            "Compare with regional hydrograph."
            if bundled
            else f"The gauges drain {km2(least)} to {km2(most)} km², so this is an extrapolation.",
            f"Poucos postos drenam menos de {km2(least)} km²: é quase uma extrapolação. Compare "
            "com regional hydrograph."
            if bundled
            else f"Os postos drenam de {km2(least)} a {km2(most)} km²: trata-se de extrapolação.",
        )
        for row in np.flatnonzero((area_km2 < least) | (area_km2 > most)):
            notes[row] += (beyond,)
        for row in np.flatnonzero(km[:, 0] > _FAR_KM):
            away = number(km[row, 0], ".0f")
            notes[row] += (
                note(
                    "far_from_gauges",
                    f"The nearest river gauge is {away} km away.",
                    f"O posto fluviométrico mais próximo fica a {away} km.",
                ),
            )
        alike = (km < _SAME_RIVER_KM) & (
            np.abs(np.log(areas[nearest] / area_km2[:, None])) <= np.log(2)
        )
        codes, names = (self.gauges[key].tolist() for key in ("code", "name"))
        for row in np.flatnonzero(alike.any(axis=1)):
            code, name = (each[nearest[row, alike[row].argmax()]] for each in (codes, names))
            ask = (
                f"regional river --gauge {code}"
                if keeps_flags()
                else f'river_floods(gauge="{code}")'
            )
            gauge = f"{code} {name}".strip()
            notes[row] += (
                note(
                    "gauge_nearby",
                    f"If gauge {gauge} is on this very river, {ask} with this area gives a better "
                    "answer.",
                    f"Se o posto {gauge} fica neste mesmo rio, {ask} com esta área dá uma "
                    "resposta melhor.",
                ),
            )
        return notes


@cache
def state_floods() -> RegionalFloods:
    return RegionalFloods.fit(load_river_gauges())


def state_flood_at(
    lonlat: np.ndarray, area_km2: float, return_period_yr: np.ndarray, series: str
) -> dict[str, np.ndarray] | None:
    """The quantiles for a study of rain to compare with, or None where the model does not reach."""
    periods = annual_period_yr(return_period_yr) if series == "partial" else return_period_yr
    reached = BUNDLED_KM2[0] <= area_km2 <= BUNDLED_KM2[1] and periods.min() > 1.1
    if not (reached and shapely.dwithin(_boundaries.state(), shapely.Point(lonlat), 0.1)):
        return None
    found = state_floods().at(lonlat[None], np.array([area_km2]))
    return {name: values[0] for name, values in found.quantiles(periods).items()} | {
        "mean_flood_m3s": found.mean_flood_m3s
    }


def rare_flood_notes(return_period_yr: np.ndarray) -> list[Message]:
    rare = note(
        "return_period_extrapolated",
        "Beyond 100 years the river floods are a far extrapolation.",
        "Acima de 100 anos, as cheias dos rios são forte extrapolação.",
    )
    return [rare] if return_period_yr.max() > 100 else []


def _logs(gauges: pd.DataFrame) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """ln(A / 1000), ln(mean flood), and the variance in that which no neighbour shares."""
    area, mean, l_cv, years = (
        gauges[["area_km2", "mean_flood_m3s", "l_cv", "n_years"]].to_numpy(float).T
    )
    cv = np.average(l_cv, weights=years) * GUMBEL_GROWTH.sd_over_l2
    return np.log(area / 1000), np.log(mean), cv**2 / years + own_variance(area)


def _pooled_growth(gauges: pd.DataFrame) -> GrowthCurve:
    """Means weighted by years (Hosking and Wallis), with the scatter that sampling does not
    explain.
    """
    l_cvs, skews, years = gauges[["l_cv", "l_skewness", "n_years"]].to_numpy(float).T
    l_cv, skewness = (float(np.average(each, weights=years)) for each in (l_cvs, skews))
    per_year = ratio_variances(gev_shape(skewness)[0], l_cv=l_cv)
    of_l_cv, of_skewness = (
        pooled_variance(values, years, one)
        for values, one in zip((np.log(l_cvs), skews), per_year, strict=True)
    )
    return GrowthCurve(l_cv, skewness, of_l_cv, of_skewness)


def _weighed(
    own: float, own_variance: float, region: float, region_variance: float
) -> tuple[float, float]:
    share = region_variance / (own_variance + region_variance)
    return float(share * own + (1 - share) * region), float(share * own_variance)


def river_notes(*, ungauged: bool, bundled: bool) -> list[Message]:
    """What holds for every flood of the model."""
    daily = note(
        "daily_flows",
        "The records are daily flows. The peak is the design flow times Fuller's factor, which no "
        "record here has checked.",
        "As séries são de vazões diárias. O pico é a vazão de projeto vezes o fator de Fuller, "
        "que nenhuma série daqui verificou.",
        standing=True,
    )
    unseen = note(
        "unseen_by_model",
        "The model sees only position and area, and not wetlands, dams or towns.",
        "O modelo só considera a posição e a área, e não banhados, barragens ou cidades.",
        standing=True,
    )
    recent = note(
        "fit_ends_in_2023",
        "The fit ends in 2023. The floods of 2024 passed its 100-year estimate at about one gauge "
        "in six: compare with the largest floods listed.",
        "O ajuste termina em 2023. As cheias de 2024 superaram a sua estimativa de 100 anos em "
        "cerca de um posto em seis: compare com as maiores cheias listadas.",
        standing=True,
    )
    return [daily, *[unseen] * ungauged, *[recent] * bundled]
