"""What every route offers: its fitted surfaces, and the themes and depths that follow from them."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, ClassVar, Self

import geopandas as gpd
import numpy as np

from regional._language import listing, option, say
from regional._messages import Message, note, refusal
from regional._paths import SAMPAIO, current_edition
from regional.atlas._network import Network
from regional.gauges._columns import IDF
from regional.rainfall._disaggregation import Disaggregation
from regional.rainfall._equations import idf_intensity_mm_h
from regional.rainfall._growth import Growth
from regional.rainfall._limits import DurationRange, checked_request
from regional.spatial._methods import Fit, Method
from regional.spatial._protocol import Surface

# The themes and the variances of ln(mean) and ln(cv), NaN where there are none, by place.
Fields = dict[str, np.ndarray]
# Values by name, each with the gauges' error variances if they are known.
Columns = dict[str, tuple[np.ndarray, np.ndarray | None]]
Estimate = tuple[np.ndarray, np.ndarray | None]  # with its variance
Stored = dict[str, Any] | None  # each column's model, if it was fitted before
VARIANCES = {"mean_p24_mm": "log_mean_variance", "cv": "log_cv_variance"}


@dataclass(frozen=True)
class Design:
    """Depths and their 90% limits, by place, duration and return period.

    An area also has the least and the greatest depth inside it. Where the depths are those of a
    user's equation, the atlas's stand beside them.
    """

    duration_min: np.ndarray
    return_period_yr: np.ndarray
    depth_mm: np.ndarray
    lower_mm: np.ndarray
    upper_mm: np.ndarray
    min_mm: np.ndarray | None = None
    max_mm: np.ndarray | None = None
    atlas_depth_mm: np.ndarray | None = None

    @property
    def intensity_mm_h(self) -> np.ndarray:
        return self.depth_mm * 60 / self.duration_min[:, None]

    @property
    def difference_pct(self) -> np.ndarray | None:
        return (
            None if self.atlas_depth_mm is None else 100 * (self.depth_mm / self.atlas_depth_mm - 1)
        )


@dataclass(frozen=True)
class Route(ABC):
    """One way from the gauges to design rainfall anywhere, fitted to a network."""

    name: ClassVar[str]
    default_edition: ClassVar[str]
    # Whether depths come from an interpolated mean and cv, or else from an interpolated equation.
    from_moments: ClassVar[bool]
    # Whether the mean annual maximum and a distribution are among its themes.
    has_statistics: ClassVar[bool]

    method: Method
    disaggregation: Disaggregation
    growth: Growth
    span: DurationRange
    columns: Columns  # as they were interpolated
    fits: dict[str, Fit]
    series: str = field(default="annual", kw_only=True)  # the kind of return period that it takes

    @classmethod
    def require_options(cls, distribution: str, disaggregation: str | None) -> None:
        """Refuse choices that would do nothing."""
        return

    @classmethod
    def prepared(cls, stations: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
        """A checked table as this route reads it, which is the one that an atlas stores."""
        return stations

    @classmethod
    @abstractmethod
    def gauges_of(cls, stations: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
        """The rows of the table that this route uses."""

    @classmethod
    @abstractmethod
    def fit(
        cls,
        network: Network,
        method: Method,
        disaggregation: Disaggregation,
        growth: Growth,
        stored: Stored = None,
    ) -> Self: ...

    @property
    def has_limits(self) -> bool:
        """Only where the logarithms of the mean and cv are kriged."""
        return False

    @property
    def distribution(self) -> str | None:
        return self.growth.name if self.has_statistics else None

    @property
    def disaggregation_name(self) -> str | None:
        return self.disaggregation.name if self.has_statistics else None

    @classmethod
    def further_inputs(cls, stations: gpd.GeoDataFrame, growth: Growth) -> tuple[str, ...]:
        """The optional columns of the station table that bear on this fit."""
        return ()

    @property
    @abstractmethod
    def themes(self) -> tuple[str, ...]:
        """The fields that are worth a map."""

    def fields(self, xy_m: np.ndarray) -> Fields:
        estimates = {name: self.at(fit.surface, xy_m) for name, fit in self.fits.items()}
        return self.completed(estimates, xy_m)

    def at(self, surface: Surface, xy_m: np.ndarray) -> Estimate:
        """With the variance only where it is of use, as it is most of the work."""
        if self.has_limits:
            return surface.predict_with_variance(xy_m)
        return surface.predict(xy_m), None

    def completed(self, estimates: dict[str, Estimate], xy_m: np.ndarray) -> Fields:
        """The fields that follow from an estimate of each interpolated column at these points."""
        fields = {name: np.full(len(xy_m), np.nan) for name in (*VARIANCES, *VARIANCES.values())}
        return self.derived(fields | self._interpolated(estimates, xy_m))

    def _interpolated(self, estimates: dict[str, Estimate], xy_m: np.ndarray) -> Fields:
        return {name: estimate for name, (estimate, _) in estimates.items()}

    def derived(self, fields: Fields) -> Fields:
        """With the themes that this route does not interpolate."""
        return fields

    def averaged(self, fields: Fields, mean_of: Callable[[np.ndarray], np.ndarray]) -> Fields:
        """The fields of areas, from those of points in them."""
        return {name: mean_of(values) for name, values in fields.items()}

    @abstractmethod
    def equation_error_pct(self, fields: Fields) -> np.ndarray:
        """The equation's worst departure from what it summarises."""

    @abstractmethod
    def depths(
        self, fields: Fields, duration_min: np.ndarray, return_period_yr: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Depth, and the factor of its limits. Everything broadcasts."""

    def request(self, duration_min: Any, return_period_yr: Any) -> tuple[np.ndarray, np.ndarray]:
        """Checked, each once and in rising order. None stands for the main durations."""
        wanted = self.span.main if duration_min is None else duration_min
        t, period = checked_request(wanted, return_period_yr, self.span, series=self.series)
        return np.unique(t), np.unique(period)

    def design(self, fields: Fields, duration_min: Any, return_period_yr: Any) -> Design:
        t, period = self.request(duration_min, return_period_yr)
        by_place = {name: values[:, None, None] for name, values in fields.items()}
        depth, factor = self.depths(by_place, t[:, None], period)
        return Design(t, period, depth, depth / factor, depth * factor)

    def variogram_sample(self) -> tuple[np.ndarray, np.ndarray | None, str]:
        """The values to which the first variogram was fitted, their error variances and name."""
        name = "ln(mean_p24_mm)" if self.has_limits else "mean_p24_mm"
        return *self.columns["mean_p24_mm"], name

    def flat_columns(self) -> list[str]:
        """Those with no spatial structure."""
        return [name for name, fit in self.fits.items() if not fit.structured]

    @abstractmethod
    def flat_sources(self, theme: str) -> list[str]:
        """Those of `flat_columns` that a theme comes from."""

    def notes(self, network: Network) -> list[Message]:
        """What the fit found that any user of it must know."""
        flat = self.flat_columns()
        return ([structure_note(listing(flat, most=15))] if flat else []) + self._notes(network)

    @abstractmethod
    def _notes(self, network: Network) -> list[Message]: ...

    @abstractmethod
    def described(self, count: int) -> str:
        """The method in a line, for so many gauges."""

    def summarised(self) -> str:
        """What the equation's worst error is measured against; in Portuguese, after "relação"."""
        return say("", "à " if self.growth.name == "gev" else "a ") + self.growth.title


class EquationRoute(Route):
    """A route that takes the gauges' equations as they are. Its table comes from an equation."""

    default_edition = SAMPAIO  # these routes are her thesis
    from_moments = False

    @classmethod
    def require_options(cls, distribution: str, disaggregation: str | None) -> None:
        if distribution != "gumbel" or disaggregation is not None:
            idle = (
                option("--distribution") if distribution != "gumbel" else option("--disaggregation")
            )
            raise refusal(
                f"{idle} belongs to {option('--route', 'gumbel')}: this route takes the gauges' "
                "equations as they are.",
                f"{idle} pertence a {option('--route', 'gumbel')}: esta rota toma as equações dos "
                "postos como estão.",
            )

    def depths(
        self, fields: Fields, duration_min: np.ndarray, return_period_yr: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        intensity = idf_intensity_mm_h(
            *(fields[name] for name in IDF),
            duration_min=duration_min,
            return_period_yr=return_period_yr,
        )
        return intensity * duration_min / 60, np.full_like(intensity, np.nan)

    @abstractmethod
    def explained(self) -> str:
        """The method in a paragraph, for a report."""


def fitted(network: Network, method: Method, columns: Columns, stored: Stored) -> dict[str, Fit]:
    return {
        name: method.fit(network.xy_m, values, errors, None if stored is None else stored[name])
        for name, (values, errors) in columns.items()
    }


def structure_note(columns: str) -> Message:
    """That a fit found nothing to map."""
    return note(
        "no_spatial_structure",
        f"No spatial structure beyond chance was found in {columns}: "
        "the result is little more than the gauges' mean.",
        f"Não há estrutura espacial além do acaso em {columns}: "
        "o resultado é pouco mais que a média dos postos.",
    )


def beyond_a_day() -> str:
    """What to say where the gauges' equations end at 24 hours."""
    return say(
        f"Up to 10 days are answered by {option('--route', 'gumbel')} with "
        f"{option('--edition', current_edition())}.",
        f"Até 10 dias são atendidos por {option('--route', 'gumbel')} com "
        f"{option('--edition', current_edition())}.",
    )
