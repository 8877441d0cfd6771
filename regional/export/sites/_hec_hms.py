"""A storm as the table of a precipitation gage in HEC-HMS."""

from datetime import timedelta
from pathlib import Path

import numpy as np
import pandas as pd

from regional._language import number, option, say
from regional._messages import InputError
from regional._version import __version__
from regional.atlas.answers._storm import DesignStorm
from regional.export.sites._storm_wording import START, storm_lines

# The regular intervals of HEC-DSS, in which HEC-HMS keeps a gage.
_STEPS_MIN = (1, 2, 3, 4, 5, 6, 10, 12, 15, 20, 30, 60, 120, 180, 240, 360, 480, 720, 1440)


def hms_problem(storm: DesignStorm) -> str | None:
    """Why HEC-HMS cannot take this storm, if it cannot."""
    shape = storm.shape
    if shape.step_min in _STEPS_MIN:
        return None
    step = number(shape.step_min)
    steps = ", ".join(str(n) for n in _STEPS_MIN if shape.duration_min % n == 0)
    return say(
        f"HEC-HMS has no interval of {step} min. Give another {option('--step')}",
        f"O HEC-HMS não tem intervalo de {step} min. Informe outro {option('--step')}",
    ) + (
        f": {steps}."
        if steps
        else say(f" and {option('--duration')}.", f" e outra {option('--duration')}.")
    )


def hms_settings(storm: DesignStorm) -> list[str]:
    """The names are those on the program's screens, which are in English."""
    shape, total = storm.shape, number(storm.total_mm, ".1f")
    hours, minutes = divmod(int(shape.step_min), 60)
    count, unit = (hours, "Hour") if hours else (minutes, "Minute")
    interval = "1 Day" if hours == 24 else f"{count} {unit}{'s' if count > 1 else ''}"
    return [
        f"Precipitation Gage: Manual Entry; Incremental Millimeters; Time Interval {interval}",
        f"Time Window: {_stamp(0)} - {_stamp(shape.duration_min)}",
        say(
            f"Paste the depths from the table's second row, {_stamp(shape.step_min)}: each stands "
            f"at the end of its step. They must add up to {total} mm.",
            f"Cole as alturas a partir da segunda linha da tabela, {_stamp(shape.step_min)}: cada "
            f"uma fica no fim do seu intervalo. A soma deve dar {total} mm.",
        ),
    ]


def hms_table(storm: DesignStorm) -> pd.DataFrame:
    """As the program shows it: the first row is the window's start, and has no depth."""
    return pd.DataFrame(
        {
            "Time (ddMMMYYYY, HH:MM)": map(_stamp, storm.shape.edges_min),
            "Precipitation (MM)": [np.nan, *storm.steps["depth_mm"].round(4)],
        }
    )


def write_hms(storm: DesignStorm, path: Path) -> None:
    """The depths stand alone on their lines, since a text editor cannot copy one column of two."""
    if problem := hms_problem(storm):
        raise InputError(f"{path.name}: {problem}")
    mark = say(
        f"If your HEC-HMS uses decimal commas, write this file with {option('--lang', 'pt')}.",
        f"Se o seu HEC-HMS usa ponto decimal, grave este arquivo com {option('--lang')} en.",
    )
    about = [f"regional {__version__}", *storm_lines(storm), "", *hms_settings(storm), mark]
    depths = [number(depth, ".4f") for depth in storm.steps["depth_mm"]]
    lines = [*(f"# {line}".rstrip() for line in about), "", *depths, ""]
    path.write_text("\n".join(lines), encoding="utf-8", newline="\r\n")


def _stamp(minutes: float) -> str:
    return f"{START + timedelta(minutes=round(minutes)):%dJan%Y, %H:%M}"
