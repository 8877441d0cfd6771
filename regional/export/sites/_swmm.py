"""A storm as a rain file for EPA SWMM.

A file, unlike a time series, states its own unit, so it is right in SI and US projects alike.
"""

import re
import textwrap
import unicodedata
from datetime import timedelta
from pathlib import Path

from regional._language import number, option, say
from regional._messages import caution, refusal
from regional._version import __version__
from regional.atlas.answers._storm import DesignStorm
from regional.export.sites._storm_wording import START, storm_lines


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
