"""A storm in words, as tables and as data."""

import math
from typing import Any

import numpy as np
import pandas as pd

from regional._language import number, say
from regional.atlas._model import data_fact, model_facts
from regional.export._blocks import facts_text
from regional.export._tables import aligned, plain_cell
from regional.rainfall._hyetographs import pattern_title
from regional.rainfall._limits import duration_text, period_text
from regional.studies.idf._tables import IdfTables
from regional.studies.idf._wording import adjustment_facts, largest_facts, place_text
from regional.studies.storm._analysis import DesignStorm


def place_facts(storm: DesignStorm) -> list[tuple[str, str]]:
    idf = IdfTables(storm.estimates)
    return [
        (say("Area", "Área") if idf.of_areas else say("Site", "Local"), place_text(idf, 0)),
        *largest_facts(idf.site()),
        *model_facts(storm.estimates.model),
    ]


def shape_facts(storm: DesignStorm) -> list[tuple[str, str]]:
    shape, steps = storm.shape, storm.steps
    pattern = pattern_title(shape.pattern)
    if shape.peak is not None:
        share = number(100 * shape.peak, ".4g")
        pattern += say(f", peak at {share}% of the duration", f", pico a {share}% da duração")
    total = f"{number(storm.total_mm, '.1f')} mm"
    if math.isfinite(storm.lower_mm):
        low, high = number(storm.lower_mm, ".0f"), number(storm.upper_mm, ".0f")
        total += say(f" (90% limits: {low} to {high})", f" (limites de 90%: {low} a {high})")
    partial = say(" (partial series)", " (série parcial)") * (storm.estimates.series == "partial")
    step, most = duration_text(shape.step_min), number(steps["intensity_mm_h"].max(), ".1f")
    return [
        (
            say("Storm", "Chuva"),
            f"{period_text(storm.return_period_yr)}{partial}; {duration_text(shape.duration_min)}"
            + say(f" in steps of {step}", f" em intervalos de {step}"),
        ),
        (say("Pattern", "Distribuição temporal"), pattern),
        *adjustment_facts(storm.estimates, duration_min=shape.duration_min),
        ("Total", total + say(f"; at most {most} mm/h", f"; intensidade máxima de {most} mm/h")),
        *(
            []
            if storm.of_atlas is None
            else [
                (
                    say("The atlas's total", "Total do atlas"),
                    compared_text(storm.total_mm, storm.of_atlas.total_mm, "mm"),
                )
            ]
        ),
    ]


def compared_text(of_equation: float, of_atlas: float, unit: str) -> str:
    value = f"{number(of_atlas, '.1f')} {unit}"
    if not of_atlas:
        return value
    pct = round(100 * (of_equation / of_atlas - 1))
    return value + say(f"; the equation differs by {pct:+}%", f"; a equação difere em {pct:+}%")


def storm_facts(storm: DesignStorm) -> list[tuple[str, str]]:
    return [*place_facts(storm), *shape_facts(storm)]


def main_storm_facts(storm: DesignStorm) -> list[tuple[str, str]]:
    """Those that show what was understood of a command."""
    return [place_facts(storm)[0], data_fact(storm.estimates.model), *shape_facts(storm)]


def storm_text(storm: DesignStorm, width: int) -> str:
    header = [
        say("From (min)", "De (min)"),
        say("To (min)", "Até (min)"),
        say("Depth (mm)", "Altura (mm)"),
        say("Intensity (mm/h)", "Intensidade (mm/h)"),
        say("Cumulative (mm)", "Acumulada (mm)"),
    ]
    header += ["Atlas (mm)"] * (storm.of_atlas is not None)
    specs = ("g", "g", ".2f", ".1f", ".2f", ".2f")
    rows = [list(map(number, row, specs)) for row in storm.steps.to_numpy()]
    return f"{facts_text(storm_facts(storm))}\n\n{aligned([header, *rows], width=width)}"


def storm_frame(storm: DesignStorm) -> pd.DataFrame:
    """For CSV: the steps, with what they are of on each line."""
    return storm.steps.assign(
        return_period_yr=storm.return_period_yr,
        pattern=storm.shape.pattern,
        **applied_factors(storm),
        **storm.estimates.source_columns(),
        warnings=" ".join(storm.warnings),
    )


def _factors(storm: DesignStorm) -> dict[str, float | None]:
    """None for what was not applied. The areal factor is that of the whole duration."""
    adjustment = storm.estimates.adjustment
    areal = adjustment.areal(np.array([storm.shape.duration_min])).item()
    return adjustment.record() | {"areal_factor": None if adjustment.areas_km2 is None else areal}


def applied_factors(storm: DesignStorm) -> dict[str, float]:
    return {name: value for name, value in _factors(storm).items() if value is not None}


def storm_data(storm: DesignStorm) -> dict[str, Any]:
    """The place and method as `regional idf` gives them, then the storm."""
    shape, place = storm.shape, next(IdfTables(storm.estimates).records())
    shared = (
        "lat lon area_km2 basin municipality method route distribution disaggregation edition "
        "climate_year largest_nearby series given_equation"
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
        **({} if storm.of_atlas is None else {"atlas_depth_mm": storm.of_atlas.total_mm}),
        "warnings": list(storm.warnings),
        "steps": storm.steps.to_dict("records"),
    }
