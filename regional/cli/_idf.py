"""regional idf"""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from regional._errors import refusal
from regional._language import say
from regional.cli._click import Number, command, option
from regional.cli._inputs import fitted_atlas, given
from regional.cli._options import (
    basins_option,
    disaggregation_option,
    fit_options,
    format_options,
    lang_option,
    request_options,
)
from regional.cli._output import Destination, warn

if TYPE_CHECKING:
    from regional.export._report import Report

_SUFFIXES = (".csv", ".xlsx", ".gpkg", ".json", ".png", ".pdf")
_PLACES = ({"lat", "lon"}, {"x", "y", "crs"}, {"city"}, {"points"}, {"points", "crs"}, {"area"})


@command(
    "idf",
    en="The IDF equation and design table at a place.\n\n"
    "Name the place with --city, with --lat and --lon, with --x, --y and --crs, or with a file: "
    "--points or --area.",
    pt="A equação IDF e a tabela de projeto de um local.\n\n"
    "Indique o local com --city, com --lat e --lon, com --x, --y e --crs, ou com um arquivo: "
    "--points ou --area.",
)
@option("--city", metavar="NAME", en="A municipality: its seat.", pt="Um município: a sua sede.")
@option(
    "--lat",
    metavar="DEG",
    en='Latitude, as -30.03, -30,03 or "30 01 48 S".',
    pt='Latitude, como -30,03, -30.03 ou "30 01 48 S".',
)
@option("--lon", metavar="DEG", en="Longitude, as -51.22.", pt="Longitude, como -51,22.")
@option("--x", type=Number(large=True), metavar="M", en="Easting.", pt="Coordenada leste (E).")
@option("--y", type=Number(large=True), metavar="M", en="Northing.", pt="Coordenada norte (N).")
@option(
    "--crs",
    metavar="CRS",
    en="The CRS of x and y: EPSG:31982 is SIRGAS 2000 / UTM 22S, EPSG:31981 is 21S.",
    pt="O SRC de x e y: EPSG:31982 é SIRGAS 2000 / UTM 22S, EPSG:31981 é 21S.",
)
@option(
    "--points",
    metavar="FILE",
    en="Many places: a CSV, a workbook or a GIS layer.",
    pt="Vários locais: um CSV, uma planilha ou uma camada SIG.",
)
@option(
    "--area",
    metavar="FILE",
    en="The mean over each polygon of a GIS layer (KML, KMZ and zipped Shapefile too).",
    pt="A média em cada polígono de uma camada SIG (também KML, KMZ e Shapefile compactado).",
)
@request_options
@option(
    "--out",
    metavar="FILE",
    en="Write .csv, .xlsx, .gpkg or .json, or the curves as .png or .pdf.",
    pt="Grava .csv, .xlsx, .gpkg ou .json, ou as curvas em .png ou .pdf.",
)
@format_options
@option(
    "--atlas",
    "saved",
    metavar="DIR",
    en="Reuse the fit saved in this atlas folder.",
    pt="Reutiliza o ajuste salvo nesta pasta de atlas.",
)
@fit_options
@disaggregation_option
@basins_option
@lang_option
def idf(
    duration: tuple[float, ...],
    return_period: tuple[float, ...],
    out: str | None,
    form: str | None,
    csv_br: bool,
    saved: str | None,
    **options: Any,
) -> None:
    place = given({name: options.pop(name) for name in set().union(*_PLACES)})
    _require_one_place(set(place))
    inputs = [place.get("points"), place.get("area"), options["stations"], options["basins"]]
    destination = Destination.chosen(form, out, csv_br, suffixes=_SUFFIXES, inputs=inputs)

    from regional.atlas._places import answers_to
    from regional.export._report import Report
    from regional.export._wording import report_text
    from regional.rainfall._limits import checked_request

    checked_request(duration, return_period)
    answers, own = answers_to(fitted_atlas(options, saved)._model, **place)
    report = Report(answers, duration, return_period, own)
    destination.deliver(
        text=lambda width: report_text(report, width),
        frame=report.flat,
        data=lambda: next(report.records()) if report.single else report.records(),
        other=lambda path: _write(report, path, Path(out or "").expanduser()),
    )
    _say_notes(report)


def _require_one_place(names: set[str]) -> None:
    if names == {"x", "y"}:
        raise refusal(
            "--x and --y need --crs. In SIRGAS 2000, UTM 22S (east of 54°W) is EPSG:31982, "
            "and 21S is EPSG:31981.",
            "--x e --y exigem --crs. Em SIRGAS 2000, o fuso UTM 22S (a leste de 54°O) é "
            "EPSG:31982, e o 21S é EPSG:31981.",
        )
    if names not in _PLACES:
        typed = ", ".join(f"--{name}" for name in sorted(names))
        raise refusal(
            "Name one place: --city NAME, or --lat and --lon, or --x, --y and --crs, or "
            f"--points FILE, or --area FILE.{f' You gave {typed}.' if typed else ''}",
            "Indique um local: --city NOME, ou --lat e --lon, ou --x, --y e --crs, ou "
            f"--points ARQUIVO, ou --area ARQUIVO.{f' Você informou {typed}.' if typed else ''}",
        )


def _write(report: "Report", path: Path, target: Path) -> None:
    if path.suffix.lower() in (".png", ".pdf"):
        from regional.export._curves import write_curves

        write_curves(report, path)
        return
    from regional.export._report_files import write_report_geopackage, write_report_workbook

    if path.suffix.lower() == ".xlsx":
        write_report_workbook(report, path)
    else:
        write_report_geopackage(report, path, target)


def _say_notes(report: "Report") -> None:
    answers = report.answers
    doubtful = [
        row for row, notes in enumerate(answers.warnings) if notes and answers.answered[row]
    ]
    for row in doubtful[:5]:
        text = " ".join(answers.warnings[row])
        warn(text if report.single else f"#{row + 1}: {text}")
    if more := len(doubtful[5:]):
        warn(
            say(
                f"{more} more places have warnings. See the warnings column.",
                f"Mais {more} locais têm avisos. Veja a coluna warnings.",
            )
        )
    standing = answers.standing_notes()
    for note in report.notes:
        warn(note, note=note in standing)
