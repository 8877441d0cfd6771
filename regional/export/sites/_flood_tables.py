"""A design flood in words, as CSV, as JSON and as a workbook."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import pandas as pd

from regional._language import say
from regional._version import __version__
from regional.atlas.answers._flood import DesignFlood
from regional.export._blocks import facts_text
from regional.export._tables import aligned, finite, write_workbook
from regional.export.sites._flood_wording import flood_facts, peak_steps, sensitivity_tables
from regional.export.sites._storm_tables import storm_data, storm_frame


def flood_text(flood: DesignFlood, width: int) -> str:
    parts = [facts_text(flood_facts(flood))]
    for title, cells in sensitivity_tables(flood):
        parts.append(f"{title}\n{aligned(cells, width=width, left=1)}")
    title, cells = peak_steps(flood)
    return "\n\n".join([*parts, f"{title}\n{aligned(cells, width=width)}"])


def flood_frame(flood: DesignFlood) -> pd.DataFrame:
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
        warnings=" ".join(flood.notes()),
    )


def flood_data(flood: DesignFlood) -> dict[str, Any]:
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
        "concentration_formula": None if flood.catchment.length_km is None else "dnit",
        "runoff_mm": flood.runoff_mm,
        "volume_m3": flood.volume_m3,
        "peak_m3s": flood.peak_m3s,
        "time_to_peak_min": flood.time_to_peak_min,
        "lower_m3s": flood.lower_m3s,
        "upper_m3s": flood.upper_m3s,
        "by_curve_number": flood.by_curve_number.to_dict("records"),
        "by_duration": flood.by_duration.to_dict("records"),
        "warnings": flood.notes(),
        "steps": flood.steps.to_dict("records"),
    }
    return storm | rain | finite(outcome)


def write_flood_workbook(flood: DesignFlood, path: Path) -> None:
    facts = [
        *flood_facts(flood),
        *((say("Note", "Nota"), note) for note in flood.notes()),
        ("regional", __version__),
    ]
    sheets = {
        say("Hydrograph", "Hidrograma"): flood.steps,
        say("Summary", "Resumo"): pd.DataFrame(facts, columns=["Item", say("Value", "Valor")]),
        say("By curve number", "Por CN"): flood.by_curve_number,
        say("By duration", "Por duração"): flood.by_duration,
    }
    write_workbook(path, sheets)
