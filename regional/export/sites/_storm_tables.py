"""A storm in words, as JSON and as a workbook."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from regional._language import number, say
from regional._version import __version__
from regional.atlas.answers._storm import DesignStorm
from regional.export._blocks import facts_text
from regional.export._tables import aligned, plain_cell, write_workbook
from regional.export.sites._hec_hms import hms_problem, hms_settings, hms_table
from regional.export.sites._idf_tables import IdfTables
from regional.export.sites._storm_wording import storm_facts


def storm_text(storm: DesignStorm, width: int) -> str:
    header = [
        say("From (min)", "De (min)"),
        say("To (min)", "Até (min)"),
        say("Depth (mm)", "Altura (mm)"),
        say("Intensity (mm/h)", "Intensidade (mm/h)"),
        say("Cumulative (mm)", "Acumulada (mm)"),
    ]
    specs = ("g", "g", ".2f", ".1f", ".2f")
    rows = [list(map(number, row, specs)) for row in storm.steps.to_numpy()]
    return f"{facts_text(storm_facts(storm))}\n\n{aligned([header, *rows], width=width)}"


def storm_frame(storm: DesignStorm) -> pd.DataFrame:
    """For CSV: the steps, with what they are of on each line."""
    return storm.steps.assign(
        return_period_yr=storm.return_period_yr,
        pattern=storm.shape.pattern,
        **_applied(storm),
        **storm.answers.model.edition_columns(),
        warnings=" ".join(storm.warnings),
    )


def _factors(storm: DesignStorm) -> dict[str, float | None]:
    """None for what was not applied. The areal factor is that of the whole duration."""
    adjustment = storm.answers.adjustment
    areal = adjustment.areal(np.array([storm.shape.duration_min])).item()
    return adjustment.record() | {"areal_factor": None if adjustment.areas_km2 is None else areal}


def _applied(storm: DesignStorm) -> dict[str, float]:
    return {name: value for name, value in _factors(storm).items() if value is not None}


def storm_data(storm: DesignStorm) -> dict[str, Any]:
    """The place and method as `regional idf` gives them, then the storm."""
    shape, place = storm.shape, next(IdfTables(storm.answers).records())
    shared = (
        "lat lon area_km2 basin municipality method route distribution disaggregation edition "
        "climate_year largest_nearby"
    )
    return {
        **{key: place[key] for key in shared.split() if key in place},
        "return_period_yr": storm.return_period_yr,
        "duration_min": shape.duration_min,
        "step_min": shape.step_min,
        "pattern": shape.pattern,
        "peak": shape.peak,
        "adjustments": _factors(storm),
        "total_mm": storm.total_mm,
        "lower_mm": plain_cell(storm.lower_mm),
        "upper_mm": plain_cell(storm.upper_mm),
        "warnings": list(storm.warnings),
        "steps": storm.steps.to_dict("records"),
    }


def write_storm_workbook(storm: DesignStorm, path: Path) -> None:
    problem = hms_problem(storm)
    facts = [
        *storm_facts(storm),
        *(("HEC-HMS", text) for text in ([problem] if problem else hms_settings(storm))),
        *((say("Note", "Nota"), note) for note in storm.warnings),
        ("regional", __version__),
    ]
    sheets = {
        say("Storm", "Hietograma"): storm.steps.assign(**_applied(storm)),
        say("Summary", "Resumo"): pd.DataFrame(facts, columns=["Item", say("Value", "Valor")]),
    }
    write_workbook(path, sheets if problem else sheets | {"HEC-HMS": hms_table(storm)})
