"""The `coefficients` route: each column is interpolated on its own, as Sampaio (2011) did."""

from typing import Any, ClassVar, Self

import geopandas as gpd
import numpy as np
import pandas as pd

from regional._language import listing, option, say
from regional._messages import Message, note, refusal
from regional.atlas._network import (
    Network,
    gauge_spans,
    require_statistics,
)
from regional.atlas._route import (
    Columns,
    EquationRoute,
    Fields,
    Stored,
    beyond_a_day,
    fitted,
)
from regional.gauges._columns import (
    GUMBEL,
    IDF,
    THEMES,
)
from regional.gauges._loading import warn_of_unused_letters
from regional.rainfall._disaggregation import Disaggregation
from regional.rainfall._equations import worst_error_pct
from regional.rainfall._growth import Growth, gumbel_moments
from regional.rainfall._limits import DAY_MIN, DurationRange
from regional.spatial._methods import Method

_ODD_EQUATION_PCT = 40  # the worst of Sampaio's is at 28


class CoefficientsRoute(EquationRoute):
    """The route that interpolates each column of the station table on its own."""

    name = "coefficients"
    has_statistics = True
    _INTERPOLATED: ClassVar[tuple[str, ...]] = THEMES

    @classmethod
    def prepared(cls, stations: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
        warn_of_unused_letters(stations)
        return stations

    @classmethod
    def gauges_of(cls, stations: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
        """It redraws a published atlas, so it keeps the `excluded` too."""
        require_statistics(stations, cls.name)
        return stations

    @classmethod
    def fit(
        cls,
        network: Network,
        method: Method,
        disaggregation: Disaggregation,
        growth: Growth,
        stored: Stored = None,
    ) -> Self:
        span = _shared_span(network.gauges, disaggregation)
        columns: Columns = {
            theme: (network.gauges[theme].to_numpy(float), None) for theme in cls._INTERPOLATED
        }
        fits = fitted(network, method, columns, stored)
        return cls(method, disaggregation, growth, span, columns, fits)

    @property
    def themes(self) -> tuple[str, ...]:
        return THEMES

    def equation_error_pct(self, fields: Fields) -> np.ndarray:
        mean, sd = gumbel_moments(location=fields[GUMBEL[0]], scale=fields[GUMBEL[1]])
        return self._error_pct([fields[name] for name in IDF], mean, sd)

    def _error_pct(self, equations: Any, mean: np.ndarray, sd: np.ndarray) -> np.ndarray:
        return worst_error_pct(
            equations,
            mean_p24_mm=mean,
            cv=sd / mean,
            disaggregation=self.disaggregation,
            span=self.span,
        )

    def flat_sources(self, theme: str) -> list[str]:
        sources = (theme,) if theme in THEMES else ("idf_a", "idf_b")
        return [name for name in self.flat_columns() if name in sources]

    def _notes(self, network: Network) -> list[Message]:
        gauges = network.gauges
        mean, sd = gauges["mean_p24_mm"].to_numpy(), gauges["sd_p24_mm"].to_numpy()
        errors = self._error_pct(gauges[list(IDF)].to_numpy().T, mean, sd)
        return _mixed_shapes(gauges) + _unlike_their_statistics(gauges, errors)

    def described(self, count: int) -> str:
        method = self.method.described()
        return say(
            f"{method} of each coefficient on its own, at {count} gauges",
            f"{method} de cada coeficiente em separado, de {count} postos",
        )

    def explained(self) -> str:
        return say(
            "The coefficients are interpolated from the gauges' own equations. The error stated is "
            "against Gumbel's distribution, interpolated in the same way.",
            "Os coeficientes são interpolados das equações dos próprios postos. O erro "
            "indicado é em relação à distribuição de Gumbel, interpolada do mesmo modo.",
        )


class MainCoefficientsRoute(CoefficientsRoute):
    """That route, for a validation.

    With only the columns that a validation scores, as each takes a fit of its own.
    """

    _INTERPOLATED = ("mean_p24_mm", *IDF)


def _shared_span(gauges: pd.DataFrame, disaggregation: Disaggregation) -> DurationRange:
    """The durations for which every gauge's equation holds."""
    shortest, longest = gauge_spans(gauges)
    codes = listing(gauges["code"][(shortest > 5) | (longest < 1440)])
    why = say(
        f"The equation of gauge {codes} holds no further; {option('--route', 'gumbel')} does not "
        "use it.",
        f"A equação do posto {codes} não vale além disso; {option('--route', 'gumbel')} não a "
        "utiliza.",
    )
    low, high = shortest.max(), min(longest.min(), disaggregation.longest_min)
    if low >= high:
        raise refusal(
            f"The gauges' equations have no durations in common. {why}",
            f"As equações dos postos não têm durações em comum. {why}",
        )
    if not codes:
        why = beyond_a_day() if high == DAY_MIN else disaggregation.span.why
    return DurationRange(float(low), float(high), why)


def _mixed_shapes(gauges: pd.DataFrame) -> list[Message]:
    if np.ptp(gauges["idf_c"]) <= 3 and np.ptp(gauges["idf_d"]) <= 0.05:
        return []
    return [
        note(
            "mixed_equation_shapes",
            "The gauges' equations differ in c or d. Interpolating each coefficient on its own "
            "can then give curves that no gauge supports: prefer "
            f"{option('--route', 'intensities')}.",
            "As equações dos postos diferem em c ou d. Interpolar cada coeficiente em separado "
            f"pode dar curvas que nenhum posto apoia: prefira {option('--route', 'intensities')}.",
        )
    ]


def _unlike_their_statistics(gauges: pd.DataFrame, errors: np.ndarray) -> list[Message]:
    if not (codes := listing(gauges["code"][errors > _ODD_EQUATION_PCT])):
        return []
    return [
        note(
            "equation_unlike_statistics",
            f"The equation of gauge {codes} is up to {errors.max():.0f}% from its own "
            "mean and sd. Check that it gives i in mm/h for t in minutes.",
            f"A equação do posto {codes} difere até {errors.max():.0f}% da sua média e "
            "desvio. Confira se ela dá i em mm/h para t em minutos.",
        )
    ]
