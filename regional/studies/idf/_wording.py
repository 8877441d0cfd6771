"""The rain at a place in words, for the screen, workbooks, plots and reports."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from regional._language import km2, number, say
from regional.atlas._estimates import SiteEstimates
from regional.atlas._model import data_fact, model_facts
from regional.rainfall._equations import equation_text, validity_text
from regional.rainfall._growth import annual_period_yr
from regional.rainfall._limits import duration_text
from regional.runoff._rational import Catchment
from regional.runoff._scs import ScsCatchment
from regional.studies.idf._analysis import ObservedReturnPeriod, PeakFlows, PlaceFacts
from regional.studies.idf._tables import IdfTables


def adjusted_validity_text(idf: IdfTables, row: int) -> str:
    """As `validity_text`, for the durations that an adjustment leaves."""
    span = idf.span
    equation = replace(
        idf.site(row).equation, shortest_min=span.shortest_min, longest_min=span.longest_min
    )
    return validity_text(equation, idf.estimates.model.route.summarised())


def place_text(idf: IdfTables, row: int) -> str:
    site = idf.site(row)
    position = f"lat {number(site.lat, '.4f')}; lon {number(site.lon, '.4f')}"
    if not idf.of_areas:
        return f"{site.municipality} ({position})" if site.municipality else position
    size, town = km2(idf.estimates.places["area_km2"].iat[row]), site.municipality
    return say(
        f"{size} km² around {position}" + (f"; its largest part in {town}" if town else ""),
        f"{size} km² em torno de {position}" + (f"; maior parcela em {town}" if town else ""),
    )


def summary(idf: IdfTables, row: int = 0) -> list[tuple[str, str]]:
    """A label and a text for each fact about a place."""
    site, model = idf.site(row), idf.estimates.model
    basin = f"{site.basin} {model.basins.name_of(site.basin)}" if site.basin else "-"
    if site.basin and model.basins.approximate:
        basin += say(" (approximate outline)", " (limite aproximado)")
    gauge = model.network.gauges.set_index("code")["name"][site.nearest_gauge]
    gauge_km = number(site.nearest_gauge_km, ".1f")
    return [
        (say("Area", "Área") if idf.of_areas else say("Site", "Local"), place_text(idf, row)),
        (say("Basin", "Bacia"), basin),
        (
            say("Nearest gauge", "Posto mais próximo"),
            f"{site.nearest_gauge} {gauge}".strip() + say(", at ", ", a ") + f"{gauge_km} km",
        ),
        *largest_facts(site),
        *model_facts(model),
        *distribution_facts(site),
        *adjustment_facts(idf.estimates, row),
        (
            say("Atlas's equation", "Equação do atlas")
            if idf.estimates.given
            else say("IDF equation", "Equação IDF"),
            equation_text(site.equation, factor_symbols(idf.estimates)),
        ),
        ("", adjusted_validity_text(idf, row)),
    ]


def understood_facts(idf: IdfTables) -> list[tuple[str, str]]:
    """The one place and the numbers that were asked for, as they were read."""
    if not idf.single:
        return []
    place, data = summary(idf)[0], data_fact(idf.estimates.model)
    return [place, data, *adjustment_facts(idf.estimates), *further_facts(idf)]


def further_facts(idf: IdfTables) -> list[tuple[str, str]]:
    """Of the peak flow and the observed depth, if they were asked for."""
    return [
        *(rational_facts(idf.flows) if idf.flows else []),
        *(observed_facts(idf.observed) if idf.observed else []),
    ]


def largest_facts(site: PlaceFacts) -> list[tuple[str, str]]:
    label = say("Largest rain nearby", "Maior chuva próxima")
    return [(label, str(site.largest_nearby))] if site.largest_nearby else []


def distribution_facts(site: PlaceFacts) -> list[tuple[str, str]]:
    if (fitted := site.gumbel or site.gev) is None:
        return []
    mean, cv = number(site.mean_p24_mm, ".1f"), number(site.cv, ".3f")
    text = say(f"mean {mean} mm; cv {cv}; {fitted}", f"média {mean} mm; cv {cv}; {fitted}")
    return [(say("Annual max. 24 h", "Máx. anual de 24 h"), text)]


def areal_symbol() -> str:
    return say("ARF", "FRA")


def factor_symbols(estimates: SiteEstimates) -> list[str]:
    """What multiplies the equation, so that it goes on agreeing with the table."""
    climate, areas = estimates.adjustment.climate_factor, estimates.adjustment.areas_km2
    symbols = [] if climate is None else [number(climate)]
    return symbols if areas is None else [*symbols, areal_symbol()]


def adjustment_facts(
    estimates: SiteEstimates, row: int = 0, duration_min: float | None = None
) -> list[tuple[str, str]]:
    """What the user changed in the rain. The areal factor is that of this duration, or else of the
    ends.
    """
    adjustment, span, facts = estimates.adjustment, estimates.span, []
    if estimates.given is not None:
        label = say("Governing equation", "Equação adotada")
        facts += [(label if n == 0 else "", line) for n, line in enumerate(estimates.given.lines())]
    if estimates.series == "partial":
        interval = say(
            "partial: T is the mean interval between storms",
            "parcial: T é o intervalo médio entre chuvas",
        )
        facts.append((say("Series", "Série"), interval))
    if adjustment.climate_factor is not None:
        factor = number(adjustment.climate_factor)
        if adjustment.warming is not None:
            degrees = number(adjustment.warming.degrees)
            factor += say(
                f", for {degrees} °C of global warming",
                f", para {degrees} °C de aquecimento global",
            )
        facts.append((say("Climate factor", "Fator climático"), factor))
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


def rational_facts(flows: PeakFlows) -> list[tuple[str, str]]:
    catchment = flows.catchment
    area, runoff = km2(catchment.area_km2), number(catchment.runoff_coefficient)
    time = concentration_text(catchment)
    if catchment.duration_min > catchment.concentration_min:
        time += say("; 5 min is used", "; adotam-se 5 min")
    return [
        (
            say("Rational method", "Método racional"),
            f"Q = C i A / {number(3.6)}; C = {runoff}; A = {area} km²",
        ),
        (say("Time of concentration", "Tempo de concentração"), time),
    ]


def concentration_text(catchment: Catchment | ScsCatchment) -> str:
    """The time, and how it was found."""
    time = f"{number(round(catchment.concentration_min, 1))} min"
    length, drop = catchment.length_km, catchment.drop_m
    if length is None or drop is None:
        return time
    slope = say("slope ", "declividade ") + number(drop / length / 10, ".3g")
    by = say("by Kirpich", "por Kirpich")
    if catchment.concentration_formula == "dnit":
        by = say(
            "by DNIT's modified Kirpich formula", "pela fórmula de Kirpich modificada, do DNIT"
        )
    return f"{time}, {by} (L = {number(length, '.5g')} km; H = {number(drop, '.5g')} m; {slope}%)"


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


def observed_facts(observed: ObservedReturnPeriod) -> list[tuple[str, str]]:
    period, years = observed.return_period_yr, say("years", "anos")
    known = 0 < period < math.inf
    text = (
        f"{say('about ', 'cerca de ') if known else ''}{_period_text(period, observed.least_yr)} "
        f"{years}"
    )
    if known and period > 100:
        text = (
            say("over 100 years; by extrapolation, ", "mais de 100 anos; por extrapolação, ") + text
        )
    low, high = (
        _period_text(each, observed.least_yr) for each in (observed.lower_yr, observed.upper_yr)
    )
    if not math.isnan(observed.lower_yr) and low != high:
        text += say(f" (90% limits: {low} to {high})", f" (limites de 90%: {low} a {high})")
    if observed.partial:
        text += say(", as the mean interval between storms", ", como intervalo médio entre chuvas")
    elif period == 0:
        text += say(": nearly every year has more", ": quase todo ano tem chuva maior")
    elif period <= 100:
        chance = number(float(f"{100 / period:.2g}"))
        text += say(f"; a {chance}% chance in any year", f"; chance de {chance}% a cada ano")
    if observed.areal:
        text += say(", as a mean over the catchment", ", como média na bacia")
    fallen = (
        f"{number(observed.depth_mm)} mm {say('in', 'em')} {duration_text(observed.duration_min)}"
    )
    return [
        (say("Observed", "Chuva observada"), fallen),
        (say("Its return period", "Período de retorno"), text),
    ]


def _period_text(period_yr: float, least_yr: float) -> str:
    """To two figures, which is already more than is known."""
    if period_yr == 0:
        return say("under ", "menos de ") + number(least_yr)
    if math.isinf(period_yr):
        return say("over 10,000", "mais de 10.000")
    return number(float(f"{period_yr:.2g}"))


LIVES_YR = (10, 25, 50)


def exceedance_chance(*, return_period_yr: float, life_yr: float) -> float:
    """Of at least one exceedance in n years, 1 − (1 − 1/T)^n, in a climate that does not change.

    >>> print(f"{exceedance_chance(return_period_yr=100, life_yr=50):.3f}")
    0.395
    """
    return float(1 - (1 - 1 / return_period_yr) ** life_yr)


def risk_facts(return_period_yr: float, series: str) -> list[tuple[str, str]]:
    chances = "; ".join(
        f"{_percent(return_period_yr, life, series)} {say('in', 'em')} {_years(life)}"
        for life in LIVES_YR
    )
    return [(say("Chance of exceedance", "Risco de excedência"), chances)]


def risk_table(return_period_yr: Iterable[float], series: str) -> tuple[str, list[list[str]]]:
    """A title, and a row for each life with a column for each return period."""
    periods = list(return_period_yr)
    chance = "1 − exp(−n/T)" if series == "partial" else "1 − (1 − 1/T)^n"
    title = say(
        f"Chance of at least one exceedance, {chance}, if the climate does not change",
        f"Risco de ao menos uma excedência, {chance}, se o clima não mudar",
    )
    header = [say("Life, n", "Vida útil, n"), *(f"T = {number(period)}" for period in periods)]
    rows = [
        [_years(life), *(_percent(period, life, series) for period in periods)] for life in LIVES_YR
    ]
    return title, [header, *rows]


def _years(life_yr: int) -> str:
    return f"{life_yr} {say('years', 'anos')}"


def _percent(return_period_yr: float, life_yr: int, series: str) -> str:
    """Never rounded to certainty, nor to nothing."""
    if series == "partial":
        return_period_yr = float(annual_period_yr(return_period_yr))
    percent = 100 * exceedance_chance(return_period_yr=return_period_yr, life_yr=life_yr)
    return "> 99%" if percent >= 99.5 else f"{number(percent, '.0f' if percent >= 2 else '.1f')}%"
