"""A storm as input for EPA SWMM and for HEC-HMS.

SWMM gets a rain file. Unlike a time series, that states its own unit, so it is right in SI and US
projects alike.
"""

import re
import textwrap
import unicodedata
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pandas as pd

from regional._language import number, option, say
from regional._messages import InputError, caution, refusal
from regional._version import __version__
from regional.studies.storm._analysis import DesignStorm
from regional.studies.storm._tables import storm_facts


def write_rain_file(storm: DesignStorm, path: Path) -> None:
    """SWMM tells a file's format from its first five lines, so most comments come last."""
    line, station = gauge_line(storm, path.name), _station(storm, path.name)
    readings = [
        f"{station} {START + timedelta(minutes=int(step.start_min)):%Y %m %d %H %M} "
        f"{step.depth_mm:.6f}"
        for step in storm.steps.itertuples()
    ]
    about = [*storm_lines(storm), advice(), f"regional {__version__}"]
    comments = [f"; {part}" for text in about for part in textwrap.wrap(_ascii(text), 98)]
    lines = ["; [RAINGAGES]", f"; {line}", *readings, *comments, ""]
    path.write_text("\n".join(lines), encoding="utf-8", errors="replace", newline="\r\n")
    if not path.name.isascii():
        plain = f"{_gauge(path.name)}{path.suffix}"
        caution(
            "on Windows, SWMM may not find a file with accents or other special letters in its "
            f"name. Prefer a name such as {plain}.",
            "no Windows, o SWMM pode não encontrar um arquivo com acentos ou outras letras "
            f"especiais no nome. Prefira um nome como {plain}.",
            kind="swmm_file_name",
            where=path.name,
        )


def gauge_line(storm: DesignStorm, file_name: str) -> str:
    step = storm.shape.step_min
    if not step.is_integer():
        raise refusal(
            f"a SWMM rain file counts in whole minutes, and {option('--step')} is {number(step)}. "
            "Give another.",
            f"um arquivo de chuva do SWMM conta minutos inteiros, e {option('--step')} é "
            f"{number(step)}. Informe outro.",
            where=file_name,
        )
    if re.search(r'[;"\x00-\x1f]', file_name):
        raise refusal(
            "SWMM cannot read a file name with a semicolon or quotes. Choose another.",
            "o SWMM não lê nome de arquivo com ponto e vírgula ou aspas. Escolha outro.",
            where=file_name,
        )
    hours, minutes = divmod(int(step), 60)
    return (
        f'{_gauge(file_name)} VOLUME {hours}:{minutes:02d} 1.0 FILE "{file_name}" '
        f"{_station(storm, file_name)} MM"
    )


def advice() -> str:
    return say(
        "Keep the file in the project's folder, and start the simulation on 01/01/2000 at 00:00: "
        "on any other date it gets no rain.",
        "Deixe o arquivo na pasta do projeto e inicie a simulação em 01/01/2000 às 00:00: "
        "em outra data, ela fica sem chuva.",
    )


def _gauge(file_name: str) -> str:
    return re.sub(r"[^A-Za-z0-9]+", "_", _ascii(Path(file_name).stem))[:40].strip("_") or "storm"


def _station(storm: DesignStorm, file_name: str) -> str:
    """With the step in it, a line left from a storm of another step fails rather than misleads."""
    return f"{_gauge(file_name)}_{storm.shape.step_min:.0f}min"


def _ascii(text: str) -> str:
    """SWMM's editor and engine do not agree on an encoding."""
    plain = text.translate(str.maketrans("×·−–", "x*--"))
    return unicodedata.normalize("NFKD", plain).encode("ascii", "ignore").decode()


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


START = datetime(2000, 1, 1)  # models need a date, and a design storm has none


def storm_lines(storm: DesignStorm) -> list[str]:
    """The facts and the warnings, for a file that holds only text."""
    return [*(f"{label}: {text}" for label, text in storm_facts(storm)), *storm.warnings]
