"""Everything that an Atlas holds, for the package's own use."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
from pyproj import CRS

from regional._language import say
from regional._messages import Message, gathered_notes, note, require_choice, reworded, warn_of
from regional._paths import SAMPAIO
from regional.atlas._coefficients_route import CoefficientsRoute
from regional.atlas._editions import (
    added_notes,
    bundled_models,
    chosen_table,
    fit_settings,
    old_default_note,
    record_notes,
    source_text,
)
from regional.atlas._gumbel_route import GumbelRoute, growth_of
from regional.atlas._intensities_route import IntensitiesRoute
from regional.atlas._network import Network, Region
from regional.atlas._route import Route
from regional.gauges._loading import BY_DEFAULT, excluded_by_user, exclusion_notes
from regional.rainfall._disaggregation import DEFAULT
from regional.rainfall._growth import DISTRIBUTIONS
from regional.rainfall._limits import extrapolation_notes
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
        fitted = kind.fit(network, method, chosen, growth_of(network.gauges, distribution), shipped)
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
        return {name: value for name, value in columns.items() if value is not None}

    def request_notes(self, return_period_yr: np.ndarray) -> list[Message]:
        """That return periods outside 2 to 100 years are extrapolated."""
        advice = say("Use the table's values.", "Use os valores da tabela.")
        if not self.route.from_moments:
            advice = say("The table comes from the equation.", "A tabela vem da equação.")
        return extrapolation_notes(return_period_yr, advice)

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
