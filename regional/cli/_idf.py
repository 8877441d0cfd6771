"""regional idf"""

from typing import TYPE_CHECKING, Any

from regional._language import Text, say
from regional.cli._click import (
    ATLAS_SECTIONS,
    Number,
    command,
    everyday,
    option,
    other_places,
    rain_adjustments,
    section,
)
from regional.cli._options import (
    basins_option,
    disaggregation_option,
    fit_options,
    fitted_atlas,
    format_options,
    lang_option,
    request_options,
    taken,
)
from regional.cli._output import Destination, report_option, report_path, staged_report, warn
from regional.cli._place import (
    ADJUSTMENTS,
    PLACE,
    RATIONAL,
    adjustment_options,
    input_files,
    place_options,
    rational_options,
    require_place,
    saved_option,
    say_understood,
    say_warnings,
)

if TYPE_CHECKING:
    from regional.atlas._estimates import Answers

_LISTED_ROWS = 5
_SUFFIXES = (".csv", ".xlsx", ".gpkg", ".json", ".png", ".pdf")


@command(
    "idf",
    en="The IDF equation and the design table of a place.\n\n"
    "Name the place with --city, with --lat and --lon, with --x, --y and --crs, or with a file: "
    "--points or --area.",
    pt="A equação IDF e a tabela de projeto de um local.\n\n"
    "Indique o local com --city, com --lat e --lon, com --x, --y e --crs, ou com um arquivo: "
    "--points ou --area.",
    examples=Text(
        'regional idf --city "Santa Maria"\n'
        "regional idf --lat -30.03 --lon -51.22 --duration 30 --return-period 25\n"
        "regional idf --area catchment.kml --report memorial.pdf",
        'regional idf --city "Santa Maria"\n'
        "regional idf --lat -30.03 --lon -51.22 --duration 30 --return-period 25\n"
        "regional idf --area bacia.kml --report memorial.pdf",
    ),
    sections=[
        everyday("--city --lat --lon --duration --return-period --out --report"),
        other_places("--area --points --x --y --crs"),
        section(
            "--runoff-coefficient --concentration-min --length-km --drop-m",
            en="Peak flow, by the rational method",
            pt="Vazão de pico, pelo método racional",
        ),
        section("--observed-mm", en="How rare a storm was", pt="Quão rara foi uma chuva"),
        rain_adjustments("--climate-factor --areal-reduction --area-km2"),
        *ATLAS_SECTIONS,
    ],
)
@place_options
@request_options
@adjustment_options
@rational_options
@option(
    "--observed-mm",
    type=Number(large=True),
    metavar="MM",
    en="Give the return period of this depth of rain. Say in how long it fell with one --duration.",
    pt="Dá o período de retorno desta altura de chuva. Informe em quanto tempo ela caiu com uma "
    "só --duration.",
)
@option(
    "--out",
    metavar="FILE",
    en="Write .csv, .xlsx, .gpkg or .json, or the curves as .png or .pdf.",
    pt="Grava .csv, .xlsx, .gpkg ou .json, ou as curvas em .png ou .pdf.",
)
@report_option
@format_options
@saved_option
@fit_options
@disaggregation_option
@basins_option
@lang_option
def idf(
    duration: tuple[float, ...],
    return_period: tuple[float, ...],
    out: str | None,
    report: str | None,
    form: str | None,
    csv_br: bool,
    saved: str | None,
    **options: Any,
) -> None:
    place, asked = taken(options, PLACE), taken(options, (*ADJUSTMENTS, *RATIONAL, "observed_mm"))
    require_place(place)
    inputs = input_files(place, options)
    destination = Destination.chosen(form, out, csv_br, suffixes=_SUFFIXES, inputs=inputs)
    document = report_path(report, destination, inputs)

    from regional.export.sites._wording import understood_facts
    from regional.rainfall._limits import checked_request

    checked_request(duration, return_period)
    atlas = fitted_atlas(options, saved)
    result = atlas.idf(
        **place, **asked, duration_min=duration or None, return_period_yr=return_period or None
    )
    destination.send(result, beside=staged_report(document, result, atlas.edition))
    say_understood(destination, understood_facts(result._idf))
    if not result._idf.single:
        _say_rows(result._idf.answers)
    say_warnings(result.warnings)


def _say_rows(answers: "Answers") -> None:
    rows = [row for row, notes in enumerate(answers.warnings) if notes and answers.answered[row]]
    for row in rows[:_LISTED_ROWS]:
        warn(f"#{row + 1}: {' '.join(answers.warnings[row])}")
    if more := len(rows[_LISTED_ROWS:]):
        warn(
            say(
                f"{more} more places have warnings. See the warnings column.",
                f"Mais {more} locais têm avisos. Veja a coluna warnings.",
            )
        )
