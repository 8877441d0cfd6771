"""What every output of a storm says about it."""

import math
from datetime import datetime

from regional._language import number, say
from regional.atlas.answers._storm import DesignStorm
from regional.export.sites._adjustment_wording import adjustment_facts
from regional.export.sites._idf_tables import IdfTables
from regional.export.sites._wording import (
    data_fact,
    largest_facts,
    model_facts,
    period_text,
    place_text,
)
from regional.rainfall._hyetographs import pattern_title
from regional.rainfall._limits import duration_text

START = datetime(2000, 1, 1)  # models need a date, and a design storm has none


def place_facts(storm: DesignStorm) -> list[tuple[str, str]]:
    idf = IdfTables(storm.answers)
    return [
        (say("Area", "Área") if idf.of_areas else say("Site", "Local"), place_text(idf, 0)),
        *largest_facts(idf.site()),
        *model_facts(storm.answers.model),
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
    step, most = duration_text(shape.step_min), number(steps["intensity_mm_h"].max(), ".1f")
    return [
        (
            say("Storm", "Chuva"),
            f"{period_text(storm.return_period_yr)}; {duration_text(shape.duration_min)}"
            + say(f" in steps of {step}", f" em intervalos de {step}"),
        ),
        (say("Pattern", "Distribuição temporal"), pattern),
        *adjustment_facts(storm.answers, duration_min=shape.duration_min),
        ("Total", total + say(f"; at most {most} mm/h", f"; intensidade máxima de {most} mm/h")),
    ]


def storm_facts(storm: DesignStorm) -> list[tuple[str, str]]:
    return [*place_facts(storm), *shape_facts(storm)]


def understood_facts(storm: DesignStorm) -> list[tuple[str, str]]:
    """Those that show what was understood of a command."""
    return [place_facts(storm)[0], data_fact(storm.answers.model), *shape_facts(storm)]


def storm_lines(storm: DesignStorm) -> list[str]:
    """The facts and the warnings, for a file that holds only text."""
    return [*(f"{label}: {text}" for label, text in storm_facts(storm)), *storm.warnings]
