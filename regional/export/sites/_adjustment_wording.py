"""Adjustments, peak flows and an observed depth, in words."""

import math

import numpy as np

from regional._language import km2, number, say
from regional.atlas._estimates import Answers
from regional.atlas.answers._peak_flow import PeakFlows
from regional.atlas.answers._rarity import LEAST_YR, Rarity
from regional.rainfall._limits import duration_text


def areal_symbol() -> str:
    return say("ARF", "FRA")


def factor_symbols(answers: Answers) -> list[str]:
    """What multiplies the equation, so that it goes on agreeing with the table."""
    climate, areas = answers.adjustment.climate_factor, answers.adjustment.areas_km2
    symbols = [] if climate is None else [number(climate)]
    return symbols if areas is None else [*symbols, areal_symbol()]


def adjustment_facts(
    answers: Answers, row: int = 0, duration_min: float | None = None
) -> list[tuple[str, str]]:
    """The areal factor is given at this duration, or else at the shortest and the longest."""
    adjustment, span, facts = answers.adjustment, answers.span, []
    if adjustment.climate_factor is not None:
        facts.append((say("Climate factor", "Fator climático"), number(adjustment.climate_factor)))
    if adjustment.areas_km2 is not None:
        t = [span.shortest_min, span.longest_min] if duration_min is None else [duration_min]
        (factors,) = adjustment.areal(np.array(t), slice(row, row + 1))
        values = say(" to ", " a ").join(
            f"{number(factor, '.3f')} ({duration_text(round(minutes, 1))})"
            for factor, minutes in zip(factors, t, strict=True)
        )
        size = f"{say('for', 'para')} {km2(adjustment.areas_km2[row])} km²"
        facts.append(
            (say("Areal reduction", "Redução areal"), f"{areal_symbol()} = {values}, {size}")
        )
    return facts


def catchment_facts(flows: PeakFlows) -> list[tuple[str, str]]:
    catchment = flows.catchment
    area, runoff = km2(catchment.area_km2), number(catchment.runoff_coefficient)
    time = f"{number(round(catchment.concentration_min, 1))} min"
    if catchment.length_km is not None and catchment.drop_m is not None:
        stream = stream_text(catchment.length_km, catchment.drop_m)
        time += say(f", by Kirpich ({stream})", f", por Kirpich ({stream})")
    if catchment.duration_min > catchment.concentration_min:
        time += say("; 5 min is used", "; adotam-se 5 min")
    return [
        (
            say("Rational method", "Método racional"),
            f"Q = C i A / {number(3.6)}; C = {runoff}; A = {area} km²",
        ),
        (say("Time of concentration", "Tempo de concentração"), time),
    ]


def stream_text(length_km: float, drop_m: float) -> str:
    slope = say("slope ", "declividade ") + number(drop_m / length_km / 10, ".3g")
    return f"L = {number(length_km)} km; H = {number(drop_m)} m; {slope}%"


def flow_cells(flows: PeakFlows) -> list[list[str]]:
    """A header, and a row for each return period."""
    spec = f".{int(np.clip(2 - np.floor(np.log10(flows.flow_m3s.min())), 0, 6))}f"
    columns = [
        [say("T (years)", "T (anos)"), *map(number, flows.return_period_yr)],
        [say("Intensity (mm/h)", "Intensidade (mm/h)")]
        + [number(value, ".1f") for value in flows.intensity_mm_h],
        [say("Peak flow (m³/s)", "Vazão de pico (m³/s)")]
        + [number(value, spec) for value in flows.flow_m3s],
    ]
    if np.isfinite(flows.lower_m3s).all():
        limits = zip(flows.lower_m3s, flows.upper_m3s, strict=True)
        columns.append(
            [say("90% limits, of the rain alone", "Limites de 90%, só da chuva")]
            + [f"{number(low, spec)} - {number(high, spec)}" for low, high in limits]
        )
    return [list(row) for row in zip(*columns, strict=True)]


def rarity_facts(rarity: Rarity) -> list[tuple[str, str]]:
    period, years = rarity.return_period_yr, say("years", "anos")
    known = 0 < period < math.inf
    text = f"{say('about ', 'cerca de ') if known else ''}{_period_text(period)} {years}"
    if known and period > 100:
        text = (
            say("over 100 years; by extrapolation, ", "mais de 100 anos; por extrapolação, ") + text
        )
    low, high = _period_text(rarity.lower_yr), _period_text(rarity.upper_yr)
    if not math.isnan(rarity.lower_yr) and low != high:
        text += say(f" (90% limits: {low} to {high})", f" (limites de 90%: {low} a {high})")
    if period == 0:
        text += say(": nearly every year has more", ": quase todo ano tem chuva maior")
    elif period <= 100:
        chance = number(float(f"{100 / period:.2g}"))
        text += say(f"; a {chance}% chance in any year", f"; chance de {chance}% a cada ano")
    if rarity.areal:
        text += say(", as a mean over the catchment", ", como média na bacia")
    observed = (
        f"{number(rarity.depth_mm)} mm {say('in', 'em')} {duration_text(rarity.duration_min)}"
    )
    return [
        (say("Observed", "Chuva observada"), observed),
        (say("Its return period", "Período de retorno"), text),
    ]


def _period_text(period_yr: float) -> str:
    """To two figures, which is already more than is known."""
    if period_yr == 0:
        return say("under ", "menos de ") + number(LEAST_YR)
    if math.isinf(period_yr):
        return say("over 10,000", "mais de 10.000")
    return number(float(f"{period_yr:.2g}"))
