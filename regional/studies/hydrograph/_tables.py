"""A design hydrograph in words, as tables and as data."""

import math
from dataclasses import asdict
from typing import Any

import pandas as pd

from regional._language import flow_text, km2, number, say
from regional.export._blocks import facts_text
from regional.export._result import Facts
from regional.export._tables import aligned, finite
from regional.rainfall._limits import duration_text
from regional.runoff._scs import ScsCatchment, initial_abstraction_mm, retention_mm
from regional.studies.hydrograph._analysis import DesignHydrograph
from regional.studies.idf._wording import concentration_text, risk_facts
from regional.studies.storm._tables import (
    compared_text,
    main_storm_facts,
    storm_data,
    storm_facts,
    storm_frame,
)

Cells = list[list[str]]
_STEPS_SHOWN = 24


def hydrograph_facts(flood: DesignHydrograph) -> Facts:
    """The storm, the catchment, and what comes of them."""
    return [
        *storm_facts(flood.storm),
        *risk_facts(flood.storm.return_period_yr, flood.storm.estimates.series),
        *catchment_facts(flood),
        *outcome_facts(flood),
    ]


def main_facts(flood: DesignHydrograph) -> Facts:
    """Those that show what was understood of a command, and its answer."""
    return [*main_storm_facts(flood.storm), *catchment_facts(flood), *outcome_facts(flood)]


def catchment_facts(flood: DesignHydrograph) -> Facts:
    catchment, time = flood.catchment, concentration_text(flood.catchment)
    shape = say("NRCS dimensionless", "adimensional do NRCS")
    if catchment.unit_hydrograph == "triangular":
        shape = say("NRCS triangular", "triangular do NRCS")
    rise = number(round(catchment.rise_min(flood.storm.shape.step_min), 1))
    return [
        (say("Catchment", "Área de drenagem"), f"{km2(catchment.area_km2)} km²"),
        (say("Curve number", "Número da curva"), _losses_text(catchment)),
        (say("Time of concentration", "Tempo de concentração"), time),
        (say("Unit hydrograph", "Hidrograma unitário"), f"{shape}; tp = {rise} min"),
    ]


def _losses_text(catchment: ScsCatchment) -> str:
    used, text = catchment.curve_number_used, f"CN = {number(catchment.curve_number)}"
    if catchment.wet_soil:
        wet = number(used, ".1f")
        text += say(f", or {wet} on wet soil, which is used", f"; adota-se {wet}, de solo úmido")
    retention, abstraction = retention_mm(used), initial_abstraction_mm(used)
    return f"{text}; S = {number(retention, '.1f')} mm; Ia = {number(abstraction, '.1f')} mm"


def outcome_facts(flood: DesignHydrograph) -> Facts:
    runoff, share = number(flood.runoff_mm, ".1f"), flood.runoff_mm / flood.storm.total_mm
    volume = f"{flood.volume_m3:_.0f}".replace("_", "\xa0")
    peak = f"{flow_text(flood.peak_m3s)} m³/s"
    if flood.peak_m3s > 0:
        time = _clock_text(flood.time_to_peak_min)
        peak += say(f", {time} after the rain begins", f", {time} após o início da chuva")
    facts = [
        (
            say("Runoff", "Chuva efetiva"),
            f"{runoff} mm, {share:.0%} {say('of the rain', 'da chuva')}; volume {volume} m³",
        ),
        (say("Peak flow", "Vazão de pico"), peak),
    ]
    if math.isfinite(flood.lower_m3s):
        low, high = flow_text(flood.lower_m3s), flow_text(flood.upper_m3s)
        limits = say(
            f"{low} to {high} m³/s, at the rain's 90% limits",
            f"{low} a {high} m³/s, nos limites de 90% da chuva",
        )
        facts.append((say("Limits of the peak", "Limites do pico"), limits))
    if flood.of_atlas is not None:
        ours = compared_text(flood.peak_m3s, flood.of_atlas.peak_m3s, "m³/s")
        facts.append((say("With the atlas's rain", "Com a chuva do atlas"), ours))
    if (river := flood.regional_flood) is not None:
        crest, daily = flow_text(river["peak_m3s"]), flow_text(river["design_m3s"])
        measured = say(
            f"design peak {crest} m³/s, daily flow {daily} m³/s, from the river gauges",
            f"pico de projeto de {crest} m³/s, vazão diária de {daily} m³/s, pelos postos "
            "fluviométricos",
        )
        facts.append((say("Regional flood", "Cheia regional"), measured))
    return facts


def _clock_text(time_min: float) -> str:
    """
    >>> _clock_text(45), _clock_text(825)
    ('45 min', '825 min (13 h 45 min)')
    """
    hours, minutes = divmod(round(time_min), 60)
    text = f"{number(round(time_min, 1))} min"
    return f"{text} ({hours} h {minutes:02} min)" if hours > 1 else text


def sensitivity_tables(flood: DesignHydrograph) -> list[tuple[str, Cells]]:
    """A title and a table for the curve number, and for the storm's duration."""
    numbers, durations = flood.by_curve_number, flood.by_duration
    given = (
        say("CN, before wetting", "CN, antes da conversão") if flood.catchment.wet_soil else "CN"
    )
    title = say("The peak by the storm's duration", "O pico conforme a duração da chuva")
    if flood.usual_duration:
        used = duration_text(flood.storm.shape.duration_min)
        title += say(f"; none was given, so {used} is used", f"; não informada, adotam-se {used}")
    lengths = [duration_text(round(minutes, 1)) for minutes in durations["duration_min"]]
    return [
        (
            say("The peak by curve number", "O pico conforme o número da curva"),
            [[given, *map(number, numbers["curve_number"])], *_outcome_rows(numbers, flood)],
        ),
        (
            title,
            [
                [say("Duration", "Duração"), *lengths],
                [_rain_header(), *(number(mm, ".1f") for mm in durations["rain_mm"])],
                *_outcome_rows(durations, flood),
            ],
        ),
    ]


def _outcome_rows(table: pd.DataFrame, flood: DesignHydrograph) -> Cells:
    rows = [
        [_runoff_header(), *(number(mm, ".1f") for mm in table["runoff_mm"])],
        [say("Peak (m³/s)", "Pico (m³/s)"), *map(flow_text, table["peak_m3s"])],
    ]
    if flood.peak_m3s > 0:
        changes = (round(100 * (peak / flood.peak_m3s - 1)) for peak in table["peak_m3s"])
        rows.append([say("Change", "Variação"), *(f"{n:+}%" if n else "0%" for n in changes)])
    return rows


def peak_steps(flood: DesignHydrograph) -> tuple[str, Cells]:
    """A title, and a table of the steps around the peak."""
    steps = flood.steps
    last = max(int(flood.flows_m3s.argmax()) + _STEPS_SHOWN // 2, _STEPS_SHOWN)
    shown = steps[:last][-_STEPS_SHOWN:]
    title = say("Each step, by the time at its end", "Cada intervalo, pelo tempo ao seu final")
    if len(shown) < len(steps):
        title = say(
            f"{len(shown)} steps around the peak, by the time at their end; CSV and xlsx have all "
            f"{len(steps)}",
            f"{len(shown)} intervalos em torno do pico, pelo tempo ao final; CSV e xlsx têm os "
            f"{len(steps)}",
        )
    header = [say("Time (min)", "Tempo (min)"), _rain_header(), _runoff_header(), flow_header()]
    rows = [
        [number(time), number(rain, ".2f"), number(excess, ".2f"), flow_text(flow)]
        for time, rain, excess, flow, *_ in shown.to_numpy()
    ]
    return title, [header, *rows]


def _rain_header() -> str:
    return say("Rain (mm)", "Chuva (mm)")


def _runoff_header() -> str:
    return say("Runoff (mm)", "Chuva efetiva (mm)")


def flow_header() -> str:
    return say("Flow (m³/s)", "Vazão (m³/s)")


def hydrograph_text(flood: DesignHydrograph, width: int) -> str:
    parts = [facts_text(hydrograph_facts(flood))]
    for title, cells in sensitivity_tables(flood):
        parts.append(f"{title}\n{aligned(cells, width=width, left=1)}")
    title, cells = peak_steps(flood)
    return "\n\n".join([*parts, f"{title}\n{aligned(cells, width=width)}"])


def hydrograph_table(flood: DesignHydrograph) -> pd.DataFrame:
    """For CSV: the steps, with what they are of on each line."""
    storm, catchment = flood.storm, flood.catchment
    of_storm = storm_frame(storm).drop(columns=[*storm.steps, "warnings"]).iloc[0]
    return flood.steps.assign(
        catchment_km2=catchment.area_km2,
        curve_number_used=catchment.curve_number_used,
        concentration_min=catchment.concentration_min,
        unit_hydrograph=catchment.unit_hydrograph,
        duration_min=storm.shape.duration_min,
        **of_storm,
        **({"regional_peak_m3s": flood.regional_flood["peak_m3s"]} if flood.regional_flood else {}),
        warnings=" ".join(flood.notes()),
    )


def hydrograph_data(flood: DesignHydrograph) -> dict[str, Any]:
    """The place, method and storm as `regional storm` gives them, then the flood."""
    storm, catchment = storm_data(flood.storm), asdict(flood.catchment)
    del storm["warnings"], storm["steps"]
    rain = {
        "rain_mm": storm.pop("total_mm"),
        "rain_lower_mm": storm.pop("lower_mm"),
        "rain_upper_mm": storm.pop("upper_mm"),
    }
    outcome = {
        "catchment_km2": catchment.pop("area_km2"),
        **catchment,
        "curve_number_used": flood.catchment.curve_number_used,
        "runoff_mm": flood.runoff_mm,
        "volume_m3": flood.volume_m3,
        "peak_m3s": flood.peak_m3s,
        **({} if flood.of_atlas is None else {"atlas_peak_m3s": flood.of_atlas.peak_m3s}),
        "regional_flood": flood.regional_flood,
        "time_to_peak_min": flood.time_to_peak_min,
        "lower_m3s": flood.lower_m3s,
        "upper_m3s": flood.upper_m3s,
        "by_curve_number": flood.by_curve_number.to_dict("records"),
        "by_duration": flood.by_duration.to_dict("records"),
        "warnings": flood.notes(),
        "steps": flood.steps.to_dict("records"),
    }
    return storm | rain | finite(outcome)
