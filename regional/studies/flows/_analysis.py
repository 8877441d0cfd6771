"""Each crossing's design flow, by the method that its area calls for, and by the others beside
it.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
import shapely

from regional._columns import column
from regional._language import flow_text, km2, listing, number, option_list, say
from regional._messages import InputError, Message, note, refusal, require_choice
from regional.atlas._adjusting import adjusted
from regional.atlas._estimates import SiteEstimates
from regional.atlas._model import Model
from regional.atlas._places import means_over
from regional.atlas._route import Design
from regional.rainfall._hyetographs import Shape
from regional.rainfall._limits import STANDARD_INTERVALS_YR, listed_return_periods
from regional.rivers._regional import (
    fuller_factor,
    rare_flood_notes,
    river_notes,
    state_flood_at,
    state_floods,
)
from regional.runoff._concentration import FORMULAS, stream_notes, time_notes
from regional.runoff._rational import Catchment, area_correction
from regional.runoff._scs import M3_PER_MM_KM2, UNIT_HYDROGRAPHS, ScsCatchment
from regional.runoff._storage import hydrograph_storage_m3, rational_storage_m3
from regional.studies.flows._crossings import METHODS, Crossing, Crossings
from regional.studies.hydrograph._analysis import DesignHydrograph, scs_runs_high_note
from regional.studies.storm._analysis import shaped_storm

RETURN_PERIODS_YR = (15, 25, 50, 100)  # DNIT's, from a pipe culvert to a bridge
_NEAR_BORDER, _JUMP = 1.25, 1.1  # as ratios, of areas and of flows
_STORAGE_DURATIONS = 600
# What the single commands say of their own range, which the borders settle here.
_SETTLED = ("rational_area_large", "catchment_small", "kirpich_area_large")


def method_title(method: str) -> str:
    return {
        "rational": say("rational", "racional"),
        "corrected": say("corrected rational", "racional corrigido"),
        "hydrograph": say("unit hydrograph", "hidrograma unitário"),
        "river": say("regional flood", "cheia regional"),
    }[method]


@dataclass(frozen=True)
class Rules:
    """The largest area of each method but the last, and how the methods are applied."""

    borders_km2: tuple[float, ...]
    formula: str
    unit_hydrograph: str

    def __post_init__(self) -> None:
        require_choice("concentration_formula", self.formula, FORMULAS)
        require_choice("unit_hydrograph", self.unit_hydrograph, UNIT_HYDROGRAPHS)
        if not 0 <= self.borders_km2[0] <= self.borders_km2[1] <= self.borders_km2[2]:
            flags, given = (
                option_list(f"{name}_km2" for name in METHODS[:3]),
                "; ".join(map(number, self.borders_km2)),
            )
            raise refusal(
                f"{flags} are {given}, but each must be at least the one before it.",
                f"{flags} são {given}, mas cada um deve ser pelo menos igual ao anterior.",
            )

    def method_for(self, area_km2: float) -> str:
        return METHODS[sum(area_km2 > border for border in self.borders_km2)]


@dataclass(frozen=True, eq=False)
class MethodFlows:
    """One method's flows at one crossing, by return period.

    `rain` is the design rain behind them, `floods` the hydrographs, and `catchment` what both ran
    on.
    """

    flow_m3s: np.ndarray
    lower_m3s: np.ndarray
    upper_m3s: np.ndarray
    notes: Sequence[Message] = ()
    catchment: Catchment | ScsCatchment | None = None
    rain: Design | None = None
    floods: Sequence[DesignHydrograph] = ()


@dataclass(frozen=True, eq=False)
class CrossingFlows:
    """A crossing with the flows of every method that its inputs allow. `method` is the one to
    design with.
    """

    crossing: Crossing
    estimates: SiteEstimates
    method: str | None
    by_method: dict[str, MethodFlows]
    warnings: tuple[str, ...]
    concentration_min: float | None = None
    storage_m3: np.ndarray | None = None
    critical_min: np.ndarray | None = None  # the rain that fills a pond the most

    @property
    def chosen(self) -> MethodFlows | None:
        return self.by_method.get(self.method or "")


def crossing_flows(
    crossing: Crossing, estimates: SiteEstimates, periods: np.ndarray, rules: Rules
) -> CrossingFlows:
    """`estimates` are those of this crossing alone."""
    area = crossing.area_km2
    method = crossing.method or (rules.method_for(area) if area else None)
    fault = crossing.fault or (None if estimates.answered[0] else estimates.warnings[0][0])
    if fault or area is None or method is None:
        fault = fault or say("The row has no area.", "A linha não tem área.")
        return CrossingFlows(crossing, estimates, method, {}, (Message(fault, "no_answer"),))
    by_method, reasons = {}, {}
    for name in METHODS:
        try:
            by_method[name] = _CALCULATIONS[name](
                crossing, estimates, periods, rules, name == method
            )
        except InputError as error:
            reasons[name] = _in_columns(str(error))
    time = next(
        (each.catchment.concentration_min for each in by_method.values() if each.catchment),
        crossing.concentration_min,
    )
    if method not in by_method:
        fault = (
            say(
                f"No flow by the {method_title(method)} method. ",
                f"Sem vazão pelo método: {method_title(method)}. ",
            )
            + reasons[method]
        )
        return CrossingFlows(
            crossing,
            estimates,
            method,
            by_method,
            (Message(fault, "no_answer"), *crossing.notes, *_slips(crossing)),
            time,
        )
    found = CrossingFlows(crossing, estimates, method, by_method, (), time)
    stored, of_storage = _with_storage(found, periods)
    # A slip in a unit may have chosen the method, so its signs count whichever method saw them.
    notes = [
        *crossing.notes,
        *_slips(crossing),
        *by_method[method].notes,
        *_method_notes(found, periods, rules),
        *of_storage,
    ]
    of_place = () if method == "river" else estimates.warnings[0]
    return replace(
        stored,
        warnings=tuple(
            dict.fromkeys([*(each for each in notes if each.kind not in _SETTLED), *of_place])
        ),
    )


def _in_columns(text: str) -> str:
    """A single command's refusal names its options, which here are columns."""
    for key in (
        "area_km2",
        "length_km",
        "drop_m",
        "concentration_min",
        "runoff_coefficient",
        "curve_number",
    ):
        text = text.replace(f"--{key.replace('_', '-')}", key)
    return text


def _slips(crossing: Crossing) -> list[Message]:
    area, length, drop, time = (
        crossing.area_km2 or 0,
        crossing.length_km,
        crossing.drop_m,
        crossing.concentration_min,
    )
    notes = [] if time is None else time_notes(concentration_min=time, area_km2=area)
    if length and drop and not {"area_km2", "length_km", "drop_m"} <= {*crossing.measured}:
        notes += stream_notes(length_km=length, drop_m=drop, area_km2=area)
    return notes


def _require(crossing: Crossing, key: str) -> float:
    """The method's own coefficient, once it and a time of concentration are known to be there."""
    if (value := getattr(crossing, key)) is None:
        raise refusal(
            f"It needs the column {key}, or another method.",
            f"Falta a coluna {key} ({column(key).label}), ou indique outro método.",
        )
    if not crossing.timing:
        raise refusal(
            "It needs the column concentration_min, or both length_km and drop_m.",
            "Falta o tempo de concentração (concentration_min), ou o comprimento e o desnível do "
            "talvegue (length_km e drop_m).",
        )
    return float(value)


def _rational(
    crossing: Crossing,
    estimates: SiteEstimates,
    periods: np.ndarray,
    rules: Rules,
    chosen: bool,
    *,
    corrected: bool = False,
) -> MethodFlows:
    runoff, area = _require(crossing, "runoff_coefficient"), crossing.area_km2 or 0
    catchment = Catchment.checked(
        area, estimates.span, runoff_coefficient=runoff, formula=rules.formula, **crossing.timing
    )
    rain, factor = (
        estimates.design(catchment.duration_min, periods),
        area_correction(area) if corrected else 1,
    )
    flow, lower, upper = (
        factor * catchment.flow_m3_s(depths[0, 0] * 60 / catchment.duration_min)
        for depths in (rain.depth_mm, rain.lower_mm, rain.upper_mm)
    )
    return MethodFlows(flow, lower, upper, catchment.notes() if chosen else (), catchment, rain)


def _hydrograph(
    crossing: Crossing, estimates: SiteEstimates, periods: np.ndarray, rules: Rules, chosen: bool
) -> MethodFlows:
    """As `regional hydrograph` does by default. Only the chosen method gets its limits, which cost
    the most.
    """
    curve_number, formula = (
        _require(crossing, "curve_number"),
        None if crossing.concentration_min else rules.formula,
    )
    catchment = ScsCatchment.checked(
        crossing.area_km2 or 0,
        curve_number=curve_number,
        concentration_formula=formula,
        unit_hydrograph=rules.unit_hydrograph,
        **crossing.timing,
    )
    duration = catchment.usual_duration_min(estimates.span)
    shape, rain = (
        Shape.checked(duration_min=duration, step_min=catchment.usual_step_min(duration)),
        estimates.design(duration, periods),
    )
    floods = [
        DesignHydrograph(
            shaped_storm(estimates, shape, rain, index), catchment, usual_duration=True
        )
        for index in range(len(periods))
    ]
    flow, lower, upper = np.array(
        [
            (each.peak_m3s, *((each.lower_m3s, each.upper_m3s) if chosen else (np.nan, np.nan)))
            for each in floods
        ]
    ).T
    of_storm = catchment.storm_notes(
        rain_mm=floods[0].storm.total_mm, duration_min=duration, step_min=shape.step_min
    )
    return MethodFlows(
        flow,
        lower,
        upper,
        [*catchment.notes(), *of_storm],
        catchment,
        rain,
        floods if chosen else (),
    )


def _river(
    crossing: Crossing, estimates: SiteEstimates, periods: np.ndarray, rules: Rules, chosen: bool
) -> MethodFlows:
    """The design peak, and the best estimate's limits as peaks."""
    area = crossing.area_km2 or 0
    if (found := state_flood_at(crossing.lonlat, area, periods, estimates.series)) is None:
        raise refusal(
            "It holds in Rio Grande do Sul, for 50 to 200,000 km², and for floods rarer than "
            "twice a year.",
            "Ele vale no Rio Grande do Sul, de 50 a 200.000 km², e para cheias mais raras que "
            "duas por ano.",
        )
    notes: list[Any] = []
    if chosen:
        model = state_floods()
        notes = [
            *model.site_notes(
                np.array([area]), *model.nearest(crossing.lonlat[None], 5), bundled=True
            )[0],
            *rare_flood_notes(periods),
        ]
    if estimates.given or estimates.adjustment:
        notes.append(
            note(
                "river_takes_no_rain",
                "The regional flood comes from river gauges, so the equation or the climate "
                "factor does not enter it.",
                "A cheia regional vem de postos fluviométricos: a equação ou o fator climático "
                "não entram nela.",
            )
        )
    return MethodFlows(
        found["peak_m3s"],
        found["lower_m3s"] * fuller_factor(area),
        found["upper_m3s"] * fuller_factor(area),
        notes,
    )


_CALCULATIONS: dict[str, Callable[..., MethodFlows]] = {
    "rational": _rational,
    "corrected": partial(_rational, corrected=True),
    "hydrograph": _hydrograph,
    "river": _river,
}


def _method_notes(found: CrossingFlows, periods: np.ndarray, rules: Rules) -> list[Message]:
    """That a row names a method outside its range, or lies near a border at which its flow would
    jump.
    """
    area, ours = found.crossing.area_km2 or 0, found.by_method[str(found.method)].flow_m3s
    if (usual := rules.method_for(area)) != found.method:
        return [
            note(
                "method_named",
                f"The row names its method. By its area it would be: {method_title(usual)}.",
                f"A linha indica o método. Pela área, seria: {method_title(usual)}.",
            )
        ]
    notes = []
    for border in dict.fromkeys(rules.borders_km2):
        if not border / _NEAR_BORDER <= area <= border * _NEAR_BORDER:
            continue
        other = rules.method_for(border if area > border else np.nextafter(border, np.inf))
        text = say(
            f"The area is near the border of {km2(border)} km², across which the method is: "
            f"{method_title(other)}. ",
            f"A área está perto do limite de {km2(border)} km², do outro lado do qual o método é: "
            f"{method_title(other)}. ",
        )
        if other not in found.by_method:
            text += say(
                "The flow would jump there, but the row lacks what that method needs.",
                "A vazão saltaria ali, mas faltam à linha os dados desse método.",
            )
        elif (
            not 1 / _JUMP
            < (theirs := found.by_method[other].flow_m3s[-1]) / max(ours[-1], 1e-9)
            < _JUMP
        ):
            period, flows = number(periods[-1]), (flow_text(theirs), flow_text(ours[-1]))
            text += say(
                f"For T = {period} it gives {flows[0]} m³/s, and not {flows[1]}.",
                f"Para T = {period}, ele dá {flows[0]} m³/s, e não {flows[1]}.",
            )
        else:
            continue
        notes.append(Message(text, "near_border"))
    return notes


def _with_storage(found: CrossingFlows, periods: np.ndarray) -> tuple[CrossingFlows, list[Message]]:
    allowed, chosen = found.crossing.allowed_m3s, found.by_method[str(found.method)]
    if allowed is None:
        return found, []
    if chosen.floods:
        volumes = [
            hydrograph_storage_m3(each.flows_m3s, each.storm.shape.step_min, allowed)
            for each in chosen.floods
        ]
        return replace(found, storage_m3=np.array(volumes)), []
    if not isinstance(chosen.catchment, Catchment):
        return found, [
            note(
                "no_storage",
                "The regional flood has no hydrograph, so it gives no storage.",
                "A cheia regional não tem hidrograma, e não dá volume de detenção.",
            )
        ]
    span, catchment = found.estimates.span, chosen.catchment
    rain = found.estimates.design(
        np.geomspace(span.shortest_min, span.longest_min, _STORAGE_DURATIONS), periods
    )
    share = catchment.runoff_coefficient * (
        area_correction(catchment.area_km2) if found.method == "corrected" else 1
    )
    inflows = share * rain.depth_mm[0].T * catchment.area_km2 * M3_PER_MM_KM2
    volume, critical = np.array(
        [rational_storage_m3(each, rain.duration_min, allowed) for each in inflows]
    ).T
    endless = note(
        "storage_unbounded",
        "The outflow is so small that the longest rain known is the worst, and a longer one would "
        "need more storage.",
        "A vazão de saída é tão pequena que a chuva mais longa conhecida é a pior, e uma mais "
        "longa exigiria mais volume.",
    )
    stored = replace(
        found, storage_m3=np.where(chosen.flow_m3s > allowed, volume, 0), critical_min=critical
    )
    return stored, [endless] if critical.max() == rain.duration_min[-1] else []


@dataclass(frozen=True, eq=False)
class FlowsAnalysis:
    """Every row of a table. `estimates` has the rain at their points, and says how it was asked
    for.
    """

    crossings: Crossings
    rows: list[CrossingFlows]
    estimates: SiteEstimates
    return_period_yr: np.ndarray
    rules: Rules

    @classmethod
    def of(
        cls,
        model: Model,
        given: Any,
        *,
        rules: Rules,
        return_period_yr: Any,
        columns: Any,
        crs: Any,
        dem: Any,
        **rain: Any,
    ) -> "FlowsAnalysis":
        """Those in `rain` are keywords of `adjusted`."""
        series = model.in_series(rain["series"]).route.series
        periods = listed_return_periods(
            return_period_yr,
            STANDARD_INTERVALS_YR if series == "partial" else RETURN_PERIODS_YR,
            series,
        )
        crossings = Crossings.read(given, columns=columns, crs=crs, dem=dem)
        at_points = adjusted(
            SiteEstimates.at(model, np.array([each.lonlat for each in crossings.rows])), **rain
        ).against_records(periods)
        shapes = np.array([each.outline for each in crossings.rows], dtype=object)
        over_areas = at_points
        if not shapely.is_missing(shapes).all():
            means = means_over(at_points.model, shapes, model.region)
            over_areas = replace(
                means, samples=None, adjustment=at_points.adjustment, given=at_points.given
            ).against_records(periods)
        rows = [
            crossing_flows(
                each, (at_points if each.outline is None else over_areas).only(n), periods, rules
            )
            for n, each in enumerate(crossings.rows)
        ]
        if not any(row.chosen for row in rows):
            reasons = [f"{row.crossing.name}: {row.warnings[0]}" for row in rows[:3]]
            raise InputError(
                "\n".join(
                    [
                        f"{crossings.source}: "
                        f"{say('no row has a flow.', 'nenhuma linha tem vazão.')}",
                        *reasons,
                    ]
                )
            )
        return cls(crossings, rows, at_points, periods, rules)

    @cached_property
    def methods(self) -> list[str]:
        """Those that some row is designed with."""
        return [
            name for name in METHODS if any(row.method == name and row.chosen for row in self.rows)
        ]

    def notes(self) -> list[Message]:
        """What holds for the whole table."""
        empty, notes = [row.crossing.name for row in self.rows if not row.chosen], []
        if empty:
            notes.append(
                note(
                    "rows_without_flow",
                    f"These rows have no flow: {listing(empty)}.",
                    f"Estas linhas ficam sem vazão: {listing(empty)}.",
                )
            )
        if self.methods != ["river"]:
            notes += self.estimates.request_notes(self.return_period_yr, with_equation=False)
            notes += [
                each
                for each in self.estimates.standing_notes()
                if each.kind not in ("approximate_basins", "equation_unadjusted")
            ]
            if not self.estimates.given and self.estimates.model.route.has_limits:
                notes.append(
                    note(
                        "limits_of_rain_alone",
                        "The limits of a flow that comes from rain are those of the rain alone. "
                        "The coefficients and the time of concentration are usually less certain.",
                        "Os limites de uma vazão obtida da chuva são apenas os da chuva. Os "
                        "coeficientes e o tempo de concentração costumam ser mais incertos.",
                        standing=True,
                    )
                )
        if any(row.method == "hydrograph" and "river" in row.by_method for row in self.rows):
            notes.append(scs_runs_high_note())
        if "river" in self.methods:
            lead = method_title("river").capitalize()
            notes += [
                note(each.kind, *[f"{lead}. {each}"] * 2, standing=True)
                for each in river_notes(ungauged=True, bundled=True)
            ]
        if any(row.storage_m3 is not None for row in self.rows):
            notes.append(
                note(
                    "least_storage",
                    "The storage is the least volume, for an outflow that is constant from the "
                    "start. A real pond needs more: route the flood through it.",
                    "O volume de detenção é o mínimo, com vazão de saída constante desde o "
                    "início. Um reservatório real exige mais: faça a propagação da cheia nele.",
                    standing=True,
                )
            )
        if any(row.crossing.traced for row in self.rows):
            notes.append(
                note(
                    "check_catchments",
                    "A terrain model sees neither embankments nor ditches. Check each catchment, "
                    "in the report or in the GeoPackage.",
                    "Um modelo de terreno não enxerga aterros nem valas. Confira cada bacia, no "
                    "memorial ou no GeoPackage.",
                    standing=True,
                )
            )
        return notes
