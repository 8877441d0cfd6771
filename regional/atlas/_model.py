"""Everything that an Atlas holds, for the package's own use."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from pyproj import CRS

from regional._language import option, say
from regional._messages import (
    Message,
    gathered_notes,
    note,
    refusal,
    require_choice,
    reworded,
    warn_of,
)
from regional._paths import SAMPAIO
from regional.atlas._coefficients_route import CoefficientsRoute
from regional.atlas._editions import (
    added_notes,
    bundled_models,
    chosen_table,
    fit_settings,
    no_tail_note,
    old_default_note,
    record_notes,
    source_text,
    with_tail,
)
from regional.atlas._gumbel_route import GumbelRoute, growth_of
from regional.atlas._intensities_route import IntensitiesRoute
from regional.atlas._network import Network, Region
from regional.atlas._route import Route
from regional.gauges._loading import BY_DEFAULT, excluded_by_user, exclusion_notes
from regional.rainfall._disaggregation import DEFAULT
from regional.rainfall._growth import DISTRIBUTIONS, TAIL_FROM_YR
from regional.rainfall._limits import SERIES, extrapolation_notes
from regional.readers.places._basins import current_basins
from regional.spatial._boundaries import Basins
from regional.spatial._methods import Method

ROUTES: dict[str, type[Route]] = {
    route.name: route for route in (GumbelRoute, CoefficientsRoute, IntensitiesRoute)
}


def route_named(
    name: str, distribution: str = "gumbel", disaggregation: str | None = None
) -> type[Route]:
    """Refuses unknown names, and choices that would do nothing on that route."""
    require_choice("route", name, ROUTES)
    require_choice("distribution", distribution, DISTRIBUTIONS)
    ROUTES[name].require_options(distribution, disaggregation)
    return ROUTES[name]


_NO_DOUBTS = ("stations_added", "climate_adjusted", "old_edition_by_default")  # said otherwise

_FEW_GAUGES = 30  # below this, simulated limits cover less than 0.85
_planned_resolution_km: ContextVar[float | None] = ContextVar("planned_resolution", default=None)


@contextmanager
def planning_grid(resolution_km: float | None) -> Iterator[None]:
    """Inside the block, a grid that will be refused need not wait for the fit."""
    token = _planned_resolution_km.set(resolution_km)
    try:
        yield
    finally:
        _planned_resolution_km.reset(token)


@dataclass(frozen=True, eq=False)
class Model:
    """A fitted atlas: its gauges, its route and its region.

    `stations` is the whole table; `network` holds the gauges that the route uses.
    """

    stations: gpd.GeoDataFrame
    network: Network
    route: Route
    region: Region
    basins: Basins
    edition: str | None = None  # of the bundled gauges, if the table is one or adds to one
    doubts: tuple[Message, ...] = ()  # of reading the gauges

    @classmethod
    def fit(
        cls,
        stations: Any,
        method: Method,
        route: str = "gumbel",
        *,
        edition: Any = None,
        add_stations: Any = None,
        columns: Any = None,
        distribution: str = "gumbel",
        disaggregation: str | None = None,
        crs: Any = None,
        region: Any = None,
        basins: Any = None,
    ) -> "Model":
        kind = route_named(route, distribution, disaggregation)
        with gathered_notes() as notes:
            table, named = chosen_table(
                stations,
                edition=edition,
                added=add_stations,
                columns=columns,
                default=kind.default_edition,
            )
            unnamed = isinstance(stations, pd.DataFrame) and BY_DEFAULT in stations.attrs
            if unnamed and named == SAMPAIO != kind.default_edition:
                warn_of([old_default_note("load_stations")])
            table = kind.prepared(table)
            network = Network.of(kind.gauges_of(table), crs)
            outlines = current_basins(basins)
            area = Region.chosen(region, network, outlines)
        warn_of(notes)
        if (resolution_km := _planned_resolution_km.get()) is not None:
            from regional.spatial._grid import Grid

            Grid.over(area.outline_m, resolution_km=resolution_km)
        chosen = network.disaggregation(disaggregation if kind.has_statistics else DEFAULT)
        shipped = bundled_models(table, fit_settings(route, method, network))
        growth = with_tail(growth_of(network.gauges, distribution), named)
        fitted = kind.fit(network, method, chosen, growth, shipped)
        doubts = tuple(each for each in notes if each.kind not in _NO_DOUBTS)
        return cls(table, network, fitted, area, outlines, named, doubts)

    @property
    def crs(self) -> CRS:
        return self.network.crs

    def fit_notes(self) -> list[Message]:
        """What the fit found that any user of it must know."""
        excluded = exclusion_notes(self._excluded)
        return [*excluded, *self.network.notes(), *self.route.notes(self.network)]

    @cached_property
    def _excluded(self) -> pd.DataFrame:
        used = self.stations["code"].isin(self.network.gauges["code"])
        return excluded_by_user(self.stations[~used])

    def record_notes(self) -> list[Message]:
        return record_notes(self.network)

    def caveats(self) -> list[Message]:
        """What bears on the numbers of every answer."""
        notes, count = [*map(reworded, self.doubts), *self.fit_notes()], len(self.network.gauges)
        if self.route.has_limits and count < _FEW_GAUGES:
            notes.append(
                note(
                    "few_gauges",
                    f"With only {count} gauges the variogram is uncertain, and the limits run "
                    "narrow.",
                    f"Com apenas {count} postos o variograma é incerto, e os limites saem "
                    "estreitos.",
                    standing=True,
                )
            )
        if self.route.series == "partial":
            notes.append(
                note(
                    "partial_series",
                    "T is the mean interval between storms (partial series), and not the return "
                    "period of the annual maximum. The IDF equation does not cover it.",
                    "T é o intervalo médio entre chuvas (série parcial), e não o período de "
                    "retorno da máxima anual. A equação IDF não o abrange.",
                    standing=True,
                )
            )
        return notes + self.record_notes()

    def reminders(self, *, with_basin: bool) -> list[Message]:
        """What a report, a page or a stored result says, though the terminal does not."""
        official = note(
            "official_equation",
            "Where a town has an official equation, that one governs.",
            "Onde o município tem equação oficial, é ela que prevalece.",
            standing=True,
        )
        basins = self.basins.notes() if with_basin else []
        return [
            *added_notes(self.network, self.edition),
            official,
            *(Message(text, "approximate_basins", standing=True) for text in basins),
        ]

    def standing_notes(self, *, with_basin: bool) -> list[Message]:
        return self.caveats() + self.reminders(with_basin=with_basin)

    def edition_columns(self) -> dict[str, Any]:
        """For a table: those that apply."""
        columns = {"edition": self.edition, "climate_year": self.network.climate_year}
        if self.route.series == "partial":
            columns["series"] = self.route.series
        return {name: value for name, value in columns.items() if value is not None}

    def in_series(self, series: Any) -> "Model":
        """With return periods of this kind. None is the annual series."""
        series = "annual" if series is None else series
        require_choice("series", series, SERIES)
        if series == "partial" and not self.route.from_moments:
            partial, route = option("--series", "partial"), option("--route", "gumbel")
            raise refusal(
                f"{partial} needs {route}: the gauges' equations do not cover frequent rain.",
                f"{partial} exige {route}: as equações dos postos não cobrem chuvas frequentes.",
            )
        return (
            self
            if series == self.route.series
            else replace(self, route=replace(self.route, series=series))
        )

    def request_notes(
        self, return_period_yr: ArrayLike, *, with_equation: bool = True
    ) -> list[Message]:
        """That return periods outside 2 to 100 years are extrapolated, and how well."""
        route, periods = self.route, np.asarray(return_period_yr, dtype=float)
        if not route.from_moments:
            advice = say("The table comes from the equation.", "A tabela vem da equação.")
            return extrapolation_notes(periods, advice * with_equation, of_equation=with_equation)
        if route.series == "partial":
            periods, with_equation = periods[periods > TAIL_FROM_YR], False
        advice = say("The table does not use it.", "A tabela não a utiliza.") * with_equation
        if (rare := bool((periods > TAIL_FROM_YR).any())) and route.growth.tail is not None:
            advice += say(
                " Beyond 100 years the depths follow a tail fitted to the state's few largest "
                "rains, and are very uncertain.",
                " Acima de 100 anos, as alturas seguem uma cauda ajustada às poucas maiores "
                "chuvas do estado, e são muito incertas.",
            )
        notes = extrapolation_notes(periods, advice.strip(), of_equation=with_equation)
        return [*notes, no_tail_note()] if rare and route.growth.tail is None else notes

    def described(self) -> str:
        """The method, in a line."""
        return self.route.described(len(self.network.gauges))

    def source(self) -> str:
        """Whose gauges these are, and of when."""
        return source_text(self.network, self.edition)


def data_fact(model: Model) -> tuple[str, str]:
    """Whose gauges these are, which names the edition."""
    return say("Data", "Dados"), model.source()


def model_facts(model: Model) -> list[tuple[str, str]]:
    return [data_fact(model), (say("Method", "Método"), model.described())]
