"""The `intensities` route: the gauges' equations are interpolated as curves, and fitted again."""

from collections.abc import Callable
from typing import Self

import geopandas as gpd
import numpy as np
import pandas as pd

from regional._language import listing, number, option, say, shortened
from regional._messages import Message, note, refusal
from regional.atlas._network import (
    Network,
    gauge_spans,
)
from regional.atlas._route import (
    Columns,
    EquationRoute,
    Fields,
    Route,
    Stored,
    beyond_a_day,
    fitted,
)
from regional.gauges._columns import (
    FORMAT_COLUMN,
    IDF,
    SPAN,
    flagged,
)
from regional.gauges._loading import computed_equations, with_lettered_equations
from regional.rainfall._disaggregation import Disaggregation
from regional.rainfall._equations import idf_intensity_mm_h, log_intensities, refit, refit_durations
from regional.rainfall._growth import Growth
from regional.rainfall._limits import DAY_MIN, DurationRange
from regional.spatial._methods import Method


class IntensitiesRoute(EquationRoute):
    """The route that interpolates the gauges' equations as curves."""

    name = "intensities"
    has_statistics = False

    @classmethod
    def prepared(cls, stations: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
        """Only this route reads bare letters that stand beside a mean and sd."""
        return with_lettered_equations(stations)

    @classmethod
    def gauges_of(cls, stations: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
        return stations[~flagged(stations, "excluded")]

    @classmethod
    def fit(
        cls,
        network: Network,
        method: Method,
        disaggregation: Disaggregation,
        growth: Growth,
        stored: Stored = None,
    ) -> Self:
        span = _usual_span(network.gauges)
        columns = _intensity_columns(network.gauges, span)
        if stored is None:
            # One variogram gives every duration the same weights, so that the result is a curve.
            stored = dict.fromkeys(columns, method.fit(network.xy_m, _level(columns)).stored())
        fits = fitted(network, method, columns, stored)
        return cls(method, disaggregation, growth, span, columns, fits)

    @classmethod
    def further_inputs(cls, stations: gpd.GeoDataFrame, growth: Growth) -> tuple[str, ...]:
        return SPAN

    @property
    def themes(self) -> tuple[str, ...]:
        return IDF

    def derived(self, fields: Fields) -> Fields:
        again = refit(self._log_intensities(fields), fields["idf_b"], refit_durations(self.span))
        return fields | dict(zip(IDF, again.T, strict=True))

    def averaged(self, fields: Fields, mean_of: Callable[[np.ndarray], np.ndarray]) -> Fields:
        logs = {name: np.log(mean_of(np.exp(fields[name]))) for name in intensity_names(self.span)}
        return self.derived(super().averaged(fields, mean_of) | logs)

    def equation_error_pct(self, fields: Fields) -> np.ndarray:
        equations = np.column_stack([fields[name] for name in IDF])
        misses = log_intensities(equations, refit_durations(self.span)) - self._log_intensities(
            fields
        )
        return 100 * np.abs(np.expm1(misses)).max(axis=1)

    def _log_intensities(self, fields: Fields) -> np.ndarray:
        return np.column_stack([fields[name] for name in intensity_names(self.span)])

    def variogram_sample(self) -> tuple[np.ndarray, np.ndarray | None, str]:
        name = say("the mean log intensity", "logaritmo médio das intensidades")
        return _level(self.columns), None, name

    def flat_columns(self) -> list[str]:
        """They share a variogram, and a name."""
        return [say("the intensities", "intensidades")] if super().flat_columns() else []

    def flat_sources(self, theme: str) -> list[str]:
        return self.flat_columns()

    def _notes(self, network: Network) -> list[Message]:
        gauges = network.gauges
        return _computed(gauges) + _extended(gauges, self) + _unlike_rain(gauges, self)

    def described(self, count: int) -> str:
        method = self.method.described()
        return say(
            f"{method} of the log intensities of {count} equations, fitted again",
            f"{method} dos logaritmos das intensidades de {count} equações, com novo ajuste",
        )

    def summarised(self) -> str:
        return say("the interpolated intensities", "às intensidades interpoladas")

    def explained(self) -> str:
        return say(
            "Each gauge's equation gives its intensities; their logarithms are interpolated with "
            "the same weights at every duration, and a new equation is fitted by least squares. "
            "The error stated is only that of this fit.",
            "A equação de cada posto dá as suas intensidades; os logaritmos são interpolados com "
            "os mesmos pesos em todas as durações, e ajusta-se nova equação por mínimos "
            "quadrados. O erro indicado é só o desse ajuste.",
        )


def intensity_names(span: DurationRange) -> list[str]:
    return [f"log_intensity_{t:.4g}min" for t in refit_durations(span)]


def _intensity_columns(gauges: pd.DataFrame, span: DurationRange) -> Columns:
    """ln i at each duration, and b, which is its slope in ln T.

    Beyond its own durations a gauge's curve goes on with the mean shape of those that do hold.
    """
    t, equations = refit_durations(span), gauges[list(IDF)].to_numpy(float)
    shortest, longest = (end[:, None] for end in gauge_spans(gauges))
    nearest = np.clip(t, shortest, longest)
    values, holds = log_intensities(equations, nearest), nearest == t
    for column, wanted in enumerate(t):
        for end in np.unique(nearest[~holds[:, column], column]):
            both = holds[:, column] & (shortest[:, 0] <= end) & (end <= longest[:, 0])
            guides = equations[both if both.any() else holds[:, column]]
            step = np.diff(log_intensities(guides, np.array([end, wanted]))).mean()
            values[nearest[:, column] == end, column] += step
    columns: Columns = {name: (values[:, i], None) for i, name in enumerate(intensity_names(span))}
    return columns | {"idf_b": (equations[:, 1], None)}


def _level(columns: Columns) -> np.ndarray:
    """Each gauge's mean over the durations, to which the one variogram is fitted."""
    return np.mean([values for name, (values, _) in columns.items() if name != "idf_b"], axis=0)


def _usual_span(gauges: pd.DataFrame) -> DurationRange:
    """The durations that at least half of the equations reach, at each end."""
    shortest, longest = gauge_spans(gauges)
    if (empty := shortest >= longest).any():
        row = empty.argmax()
        code, low, high = gauges["code"].iat[row], number(shortest[row]), number(longest[row])
        raise refusal(
            f"The equation of gauge {code} is said to hold from {low} to {high} min. "
            f"Check {SPAN[0]} and {SPAN[1]}, which are in minutes.",
            f"A equação do posto {code} valeria de {low} a {high} min. "
            f"Confira {SPAN[0]} e {SPAN[1]}, que são em minutos.",
        )
    low, high = np.sort(shortest)[(len(gauges) - 1) // 2], np.sort(longest)[len(gauges) // 2]
    span = DurationRange(float(low), float(high))
    t = refit_durations(span)[:, None]
    if not ((shortest <= t) & (t <= longest)).any(axis=1).all():
        raise refusal(
            "The gauges' equations have no durations in common. Keep those of one kind.",
            "As equações dos postos não têm durações em comum. Deixe só as de um tipo.",
        )
    why = say(
        "Most of the gauges' equations hold no further.",
        "A maioria das equações dos postos não vale além disso.",
    )
    if low <= 5 and high >= DAY_MIN:
        why = beyond_a_day() if high == DAY_MIN else ""
    return DurationRange(span.shortest_min, span.longest_min, why)


def _labels(gauges: pd.DataFrame) -> str:
    """With their names, as the codes of a table of equations may be mere numbers."""
    names = gauges["name"].where(gauges["name"] != "", gauges["municipality"])
    pairs = zip(gauges["code"], names, strict=True)
    return listing(f"{code} ({shortened(name, 30)})" if name else code for code, name in pairs)


def _apart(values: np.ndarray) -> np.ndarray:
    """By four robust standard deviations of the logarithms, or a factor of 1.6 to 2.2."""
    departure = np.abs(np.log(values / np.median(values)))
    return departure > np.clip(4 * 1.48 * np.median(departure), np.log(1.6), np.log(2.2))


def _computed(gauges: pd.DataFrame) -> list[Message]:
    """`regional fit` writes those very equations, and marks its tables."""
    if FORMAT_COLUMN in gauges or not computed_equations(gauges).all():
        return []
    return [
        note(
            "equations_computed",
            "No equations were found in the table, so they were computed from the mean and sd. "
            f"If it has its own, name their columns with {option('--column')}.",
            "Não se encontraram equações na tabela, e elas foram calculadas pela média e pelo "
            f"desvio. Se a tabela tem as suas, indique as colunas com {option('--column')}.",
        )
    ]


def _extended(gauges: pd.DataFrame, route: Route) -> list[Message]:
    (shortest, longest), span = gauge_spans(gauges), route.span
    narrow = (shortest > span.shortest_min) | (longest < span.longest_min)
    if not (codes := _labels(gauges[narrow])):
        return []
    return [
        note(
            "equation_extended",
            f"The equation of gauge {codes} holds for only some durations. Beyond them it was "
            "carried on with the mean shape of the other gauges' curves.",
            f"A equação do posto {codes} só vale para parte das durações. Além delas, foi "
            "prolongada com a forma média das curvas dos demais postos.",
        )
    ]


def _unlike_rain(gauges: pd.DataFrame, route: Route) -> list[Message]:
    a, b, c, d = gauges[list(IDF)].to_numpy(float).T
    hourly, daily = (
        idf_intensity_mm_h(a, b, c, d, duration_min=t, return_period_yr=10) for t in (60, 1440)
    )
    odd = (hourly < 15) | (hourly > 120) | _apart(hourly)
    odd |= _apart(daily) & (gauge_spans(gauges)[1] == 1440)
    notes = []
    if codes := _labels(gauges[odd]):
        notes.append(
            note(
                "unusual_equation",
                f"The equation gives unusual depths at gauge {codes}. Check its coefficients, and "
                "that it gives i in mm/h, not in L/(s·ha) or mm/min, for t in minutes.",
                f"A equação dá alturas incomuns no posto {codes}. Confira os coeficientes, "
                "e se ela "
                "dá i em mm/h, e não em L/(s·ha) ou mm/min, para t em minutos.",
            )
        )
    longest = np.minimum(gauge_spans(gauges)[1], route.span.longest_min)
    if codes := _labels(gauges[(d - 1) * longest > c]):
        notes.append(
            note(
                "depth_falls",
                f"By the equation of gauge {codes}, depth falls as the duration grows long, "
                "which rain cannot do. Say how far it holds in a column idf_to_min.",
                f"Pela equação do posto {codes}, a altura diminui nas durações longas, o que é "
                "impossível. Informe até onde ela vale em uma coluna idf_to_min.",
            )
        )
    return notes
