"""The regional flood at the sites asked for, or at a gauge, and what bears on each."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import shapely

from regional._arguments import named_headers, optional_number
from regional._language import flow_text, km2, number, option, option_list, say
from regional._messages import InputError, Message, note, refusal
from regional.atlas._estimates import refusals
from regional.atlas._network import MARGIN_KM, STATE, Region
from regional.atlas._places import MOST_SITES, Place
from regional.rainfall._limits import STANDARD_RETURN_PERIODS_YR, listed_return_periods
from regional.readers.files._table import split_columns
from regional.readers.places._catchments import Rows
from regional.rivers._gauges import flag_notes, gauge_named, users_gauges
from regional.rivers._regional import (
    BUNDLED_KM2,
    FloodEstimates,
    RegionalFloods,
    rare_flood_notes,
    river_notes,
    state_floods,
)
from regional.spatial import _boundaries

_LISTED_GAUGES = 5
_MOST_KM = 300  # from the nearest of a user's gauges
QUANTILES = ("flow_m3s", "lower_m3s", "upper_m3s", "design_m3s", "peak_m3s")


@dataclass(frozen=True, eq=False)
class RiverSites:
    """Floods by site and return period, with NaN at a site that has no answer.

    `own` has the user's columns if the sites come from a table, and `gauge` is the position of the
    gauge that was asked for.
    """

    model: RegionalFloods
    bundled: bool
    return_period_yr: np.ndarray
    lonlat: np.ndarray
    area_km2: np.ndarray
    answered: np.ndarray
    estimates: FloodEstimates  # of the sites that are answered
    warnings: list[tuple[str, ...]]
    nearest: np.ndarray  # these two are of the sites that are answered, too
    nearest_km: np.ndarray
    own: pd.DataFrame | None = None
    gauge: int | None = None

    @cached_property
    def values(self) -> dict[str, np.ndarray]:
        """The mean flood, its error, and the quantiles, with a row for every site."""
        found = {
            "mean_flood_m3s": self.estimates.mean_flood_m3s,
            "log_error": self.estimates.log_error,
        }
        values = {}
        for name, some in (found | self.estimates.quantiles(self.return_period_yr)).items():
            values[name] = np.full((len(self.answered), *some.shape[1:]), np.nan)
            values[name][self.answered] = some
        return values

    @property
    def region(self) -> Region:
        return region_of(self.model, bundled=self.bundled)

    def notes(self) -> list[Message]:
        """What holds for every site."""
        return [
            *rare_flood_notes(self.return_period_yr),
            *river_notes(ungauged=self.gauge is None, bundled=self.bundled),
        ]


def region_of(model: RegionalFloods, *, bundled: bool) -> Region:
    if bundled:
        return Region(STATE, _boundaries.state(), model.crs)
    return Region("", shapely.multipoints(model.lonlat).convex_hull.buffer(0.2), model.crs)


def river_sites(
    *,
    place: dict[str, Any],
    area_km2: Any,
    gauge: Any,
    stations: Any,
    columns: Any,
    return_period_yr: Any,
) -> RiverSites:
    """What the options of `regional river` ask for."""
    periods, named = (
        listed_return_periods(return_period_yr, STANDARD_RETURN_PERIODS_YR),
        named_headers("columns", columns),
    )
    named, of_points = split_columns(named, "points") if stations is not None else ({}, named)
    model = (
        state_floods() if stations is None else RegionalFloods.fit(users_gauges(stations, named))
    )
    area = optional_number("area_km2", area_km2)
    if gauge is not None:
        if typed := option_list(name for name, value in place.items() if value is not None):
            raise refusal(
                f"{option('--gauge')} names the place. Drop {typed}.",
                f"{option('--gauge')} já indica o local. Retire {typed}.",
            )
        return _at_gauge(model, stations is None, periods, gauge_named(model.gauges, gauge), area)
    if all(value is None for value in place.values()):
        position = f"{option('--lat')}, {option('--lon')}, {option('--area-km2')}"
        raise refusal(
            f"Name the place: a point and its area ({position}), a {option('--gauge')}, or a "
            f"table of {option('--points')}.",
            f"Indique o local: um ponto e a sua área ({position}), um posto ({option('--gauge')}) "
            f"ou uma tabela ({option('--points')}).",
        )
    where = Place(**place, columns=of_points or None)
    if where.points is None:
        if area is None:
            raise refusal(
                f"Give the catchment's area, with {option('--area-km2')}.",
                f"Informe a área da bacia, com {option('--area-km2')}.",
            )
        return _at_sites(
            model, stations is None, periods, where.position(), np.array([area]), {}, ""
        )
    rows = Rows.read(where.points, ("area_km2",), of_points, name="points", most=MOST_SITES)
    lonlat, areas = rows.lonlat(where.crs), rows.numbers("area_km2")
    if area is None:
        rows.require("area_km2")
    elif not np.isnan(areas).all():
        raise refusal(
            f"it has areas of its own. Drop {option('--area-km2')}.",
            f"já traz as áreas. Retire {option('--area-km2')}.",
            where=rows.table.source,
        )
    areas = areas if area is None else np.full(len(areas), area)
    return replace(
        _at_sites(model, stations is None, periods, lonlat, areas, rows.faults, rows.table.source),
        own=rows.own_columns(),
    )


def _at_sites(
    model: RegionalFloods,
    bundled: bool,
    periods: np.ndarray,
    lonlat: np.ndarray,
    areas: np.ndarray,
    faults: dict[int, str],
    source: str,
) -> RiverSites:
    """A site with no answer keeps its place, unless none has one."""
    reasons = (
        _area_refusals(model, areas, bundled=bundled)
        | _place_refusals(model, lonlat, bundled=bundled)
        | faults
    )
    answered = ~np.isin(np.arange(len(areas)), list(reasons))
    if not answered.any():
        raise InputError(f"{source}: {reasons[0]}" if source else reasons[0])
    nearest, km = model.nearest(lonlat[answered], _LISTED_GAUGES)
    notes = iter(model.site_notes(areas[answered], nearest, km, bundled=bundled))
    warnings = [
        (Message(reasons[row], "no_answer"),) if row in reasons else next(notes)
        for row in range(len(areas))
    ]
    return RiverSites(
        model,
        bundled,
        periods,
        lonlat,
        areas,
        answered,
        model.at(lonlat[answered], areas[answered]),
        warnings,
        nearest,
        km,
    )


def _area_refusals(model: RegionalFloods, areas: np.ndarray, *, bundled: bool) -> dict[int, str]:
    least, most = (
        BUNDLED_KM2
        if bundled
        else (model.used["area_km2"].min() / 5, model.used["area_km2"].max() * 5)
    )

    def reason(area: float) -> str:
        if not area > 0:
            return say(
                "The catchment needs an area above 0.", "A bacia precisa de uma área maior que 0."
            )
        size, low, high = km2(area), km2(least), km2(most)
        hint = (
            say(
                "For a smaller catchment, use regional hydrograph.",
                "Para uma bacia menor, use regional hydrograph.",
            )
            if area < least
            else say("100 ha are 1 km².", "100 ha são 1 km².")
        )
        return say(
            f"The area is {size} km², and the regional model takes {low} to {high} km². {hint}",
            f"A área é de {size} km², e o modelo regional aceita de {low} a {high} km². {hint}",
        )

    return {
        int(row): reason(areas[row])
        for row in np.flatnonzero(~((areas >= least) & (areas <= most)))
    }


def _place_refusals(model: RegionalFloods, lonlat: np.ndarray, *, bundled: bool) -> dict[int, str]:
    region, known = region_of(model, bundled=bundled), ~np.isnan(lonlat).any(axis=1)
    beyond_km = np.full(len(lonlat), np.inf)
    beyond_km[known] = region.beyond_km(lonlat[known])
    return dict(refusals(region, lonlat, beyond_km, MARGIN_KM if bundled else _MOST_KM))


def _at_gauge(
    model: RegionalFloods, bundled: bool, periods: np.ndarray, position: int, area: float | None
) -> RiverSites:
    gauge, lonlat = model.gauges.iloc[position], model.lonlat[[position]]
    own, notes = float(gauge["area_km2"]), flag_notes(gauge)
    if area is not None and not own / 2 <= area <= 2 * own:
        raise refusal(
            f"The gauge drains {km2(own)} km², and its flows can be moved only to {km2(own / 2)} "
            f"to {km2(2 * own)} km². For {km2(area)} km², give the site's own position instead.",
            f"O posto drena {km2(own)} km², e as suas vazões só podem ser transferidas para "
            f"{km2(own / 2)} a {km2(2 * own)} km². Para {km2(area)} km², informe a posição do "
            "próprio local.",
        )
    if bundled and area is not None and area < BUNDLED_KM2[0]:
        raise InputError(_area_refusals(model, np.array([area]), bundled=True)[0])
    if area not in (None, own):
        notes.append(
            note(
                "transferred",
                "The transfer holds only on the gauge's own river, with no large tributary, dam "
                "or wetland between.",
                "A transferência só vale no próprio rio do posto, sem grande afluente, barragem "
                "ou banhado no trecho.",
                standing=True,
            )
        )
    if bundled and (last := gauge["last_year"]) < 2023:
        notes.append(
            note(
                "old_river_record",
                f"The gauge's statistics end in {last}, before the floods of 2023 and 2024.",
                f"As estatísticas do posto terminam em {last}, antes das cheias de 2023 e 2024.",
            )
        )
    nearest, km = model.nearest(lonlat, _LISTED_GAUGES)
    others = nearest[0] != position
    nearest, km = (
        np.append(first, rest[0, others])[None, :_LISTED_GAUGES]
        for first, rest in ((position, nearest), (0.0, km))
    )
    estimates = model.at_gauge(position, area)
    largest = gauge["largest_m3s"] * (estimates.area_km2[0] / own) ** model.exponent
    if periods.max() >= 50 and largest > estimates.quantiles(periods)["design_m3s"][0, -1]:
        flow, period = flow_text(gauge["largest_m3s"]), number(periods.max())
        notes.append(
            note(
                "record_above_design",
                f"The gauge's largest flood, {flow} m³/s ({gauge['largest_date']}), was above its "
                f"design flow of {period} years.",
                f"A maior cheia do posto, de {flow} m³/s ({gauge['largest_date']}), superou a sua "
                f"vazão de projeto de {period} anos.",
            )
        )
    return RiverSites(
        model,
        bundled,
        periods,
        lonlat,
        estimates.area_km2,
        np.array([True]),
        estimates,
        [tuple(notes)],
        nearest,
        km,
        gauge=position,
    )
