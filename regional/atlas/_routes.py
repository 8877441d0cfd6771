"""What is interpolated, and how the themes and design depths follow from it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from regional._errors import refusal, require_choice
from regional._language import listing, number, say
from regional.atlas._network import Network
from regional.gauges._columns import IDF, SPAN, THEMES, derived_themes
from regional.rainfall._disaggregation import Disaggregation
from regional.rainfall._equations import idf_intensity_mm_h
from regional.rainfall._growth import growth_factor
from regional.rainfall._limits import checked_request, limit_factor, sampling_variances
from regional.rainfall._span import Span
from regional.readers._table import Table
from regional.spatial._methods import Fit, Method

ROUTES = ("gumbel", "coefficients")

# The 15 themes and the variances of ln(mean) and ln(cv), NaN where there are none, by place.
Fields = dict[str, np.ndarray]
_VARIANCES = {"mean_p24_mm": "log_mean_variance", "cv": "log_cv_variance"}


@dataclass(frozen=True)
class Design:
    """Depths and their 90% limits, by place, duration and return period.

    An area also has the least and the greatest depth inside it.
    """

    duration_min: np.ndarray
    return_period_yr: np.ndarray
    depth_mm: np.ndarray
    lower_mm: np.ndarray
    upper_mm: np.ndarray
    min_mm: np.ndarray | None = None
    max_mm: np.ndarray | None = None

    @property
    def intensity_mm_h(self) -> np.ndarray:
        return self.depth_mm * 60 / self.duration_min[:, None]


@dataclass(frozen=True)
class Surfaces:
    """The fitted columns of one route."""

    method: Method
    route: str
    function: Disaggregation
    span: Span
    fits: dict[str, Fit]

    @classmethod
    def fit(
        cls,
        network: Network,
        method: Method,
        route: str,
        function: Disaggregation,
        stored: dict[str, Any] | None = None,
        only: Sequence[str] = THEMES,
    ) -> "Surfaces":
        require_choice("route", route, ROUTES)
        gauges = network.gauges
        if route == "coefficients":
            columns = {theme: (gauges[theme].to_numpy(float), None) for theme in THEMES}
        else:
            columns = _gumbel_columns(network, in_logs=method.name != "idw")
        fits = {
            name: method.fit(network.xy_m, values, errors, None if stored is None else stored[name])
            for name, (values, errors) in columns.items()
            if name in only
        }
        span = function.span if route == "gumbel" else _shared_span(network, function)
        return cls(method, route, function, span, fits)

    @property
    def in_logs(self) -> bool:
        """Whether logarithms are kriged, which is also when there are limits."""
        return self.route == "gumbel" and self.method.name != "idw"

    def fields(self, xy_m: np.ndarray) -> Fields:
        fields = {name: np.full(len(xy_m), np.nan) for name in _VARIANCES.values()}
        for name, fit in self.fits.items():
            if self.in_logs:
                estimate, variance = fit.surface.predict_with_variance(xy_m)
                assert variance is not None
                fields[name], fields[_VARIANCES[name]] = np.exp(estimate), variance
            else:
                fields[name] = fit.surface.predict(xy_m)
        if self.route == "gumbel":
            fields |= derived_themes(
                mean_p24_mm=fields["mean_p24_mm"], cv=fields["cv"], function=self.function
            )
        return fields

    def depths(
        self, fields: Fields, duration_min: np.ndarray, return_period_yr: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Depth, and the factor of its limits. Everything broadcasts."""
        if self.route == "coefficients":
            intensity = idf_intensity_mm_h(
                *(fields[name] for name in IDF),
                duration_min=duration_min,
                return_period_yr=return_period_yr,
            )
            return intensity * duration_min / 60, np.full_like(intensity, np.nan)
        growth = growth_factor(cv=fields["cv"], return_period_yr=return_period_yr)
        if (growth <= 0).any():
            shortest = number(return_period_yr.min(), ".10g")
            raise refusal(
                f"At a return period of {shortest} years Gumbel gives a negative depth here. "
                "Use a longer one.",
                f"Com período de retorno de {shortest} anos, Gumbel dá altura negativa aqui. "
                "Use um período maior.",
            )
        factor = limit_factor(
            log_mean_variance=fields["log_mean_variance"],
            log_cv_variance=fields["log_cv_variance"],
            growth=growth,
            duration_min=duration_min,
        )
        return fields["mean_p24_mm"] * growth * self.function.factor(duration_min), factor

    def request(self, duration_min: Any, return_period_yr: Any) -> tuple[np.ndarray, np.ndarray]:
        """Checked, each once and in rising order. None stands for the main durations."""
        wanted = self.span.main if duration_min is None else duration_min
        t, period = checked_request(wanted, return_period_yr, self.span)
        return np.unique(t), np.unique(period)

    def design(self, fields: Fields, duration_min: Any, return_period_yr: Any) -> Design:
        t, period = self.request(duration_min, return_period_yr)
        by_place = {name: values[:, None, None] for name, values in fields.items()}
        depth, factor = self.depths(by_place, t[:, None], period)
        return Design(t, period, depth, depth / factor, depth * factor)


def _shared_span(network: Network, function: Disaggregation) -> Span:
    """The durations for which every gauge's equation holds."""
    table = Table.of(network.gauges, "stations")
    headers, whole = table.headers(SPAN), np.ones(len(network.gauges))
    shortest, longest = (
        np.nan_to_num(table.numbers(headers[name]), nan=end) if name in headers else end * whole
        for name, end in zip(SPAN, (5, 1440), strict=True)
    )
    codes = listing(network.gauges["code"][(shortest > 5) | (longest < 1440)])
    why = say(
        f"The equation of gauge {codes} holds no further; --route gumbel does not use it.",
        f"A equação do posto {codes} não vale além disso; --route gumbel não a utiliza.",
    )
    low, high = max(shortest.max(), 5), min(longest.min(), function.longest_min)
    if low >= high:
        raise refusal(
            f"The gauges' equations have no durations in common. {why}",
            f"As equações dos postos não têm durações em comum. {why}",
        )
    return Span(float(low), float(high), why if codes else function.span.why)


def _gumbel_columns(network: Network, *, in_logs: bool) -> dict[str, tuple[np.ndarray, Any]]:
    gauges = network.gauges
    mean = gauges["mean_p24_mm"].to_numpy(float)
    cv = gauges["sd_p24_mm"].to_numpy(float) / mean  # the cv column is printed to two decimals
    if not in_logs:
        return {"mean_p24_mm": (mean, None), "cv": (cv, None)}
    of_mean, of_cv = sampling_variances(cv=cv, n_years=gauges["n_years"].to_numpy(float))
    return {"mean_p24_mm": (np.log(mean), of_mean), "cv": (np.log(cv), of_cv)}
