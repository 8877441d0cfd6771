"""regional storm"""

import sys
from typing import TYPE_CHECKING, Any

from regional._language import Text, say
from regional._messages import refusal
from regional.cli._click import (
    ATLAS_SECTIONS,
    Duration,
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
    format_options,
    lang_option,
    taken,
)
from regional.cli._output import Destination, report_option, report_path, staged_report, warn
from regional.cli._place import (
    ADJUSTMENTS,
    PLACE,
    adjustment_options,
    input_files,
    pattern_options,
    place_options,
    require_place,
    saved_option,
    say_storm_warnings,
    say_understood,
    site_of,
)

if TYPE_CHECKING:
    from regional.atlas.answers._storm import DesignStorm

_SUFFIXES = (".csv", ".xlsx", ".json", ".png", ".pdf", ".dat", ".txt")
_EXAMPLE = 'regional storm --city "Santa Maria" --duration 120 --return-period 25'


@command(
    "storm",
    en="A design storm, for SWMM, HEC-HMS or a spreadsheet.\n\n"
    "Name one place, and give --duration and --return-period.",
    pt="O hietograma de projeto, para SWMM, HEC-HMS ou planilha.\n\n"
    "Indique um local, e informe --duration e --return-period.",
    examples=Text(
        'regional storm --city "Santa Maria" --duration 120 --return-period 25\n'
        "regional storm --city Canoas --duration 6h --return-period 50 --out rain.dat",
        'regional storm --city "Santa Maria" --duration 120 --return-period 25\n'
        "regional storm --city Canoas --duration 6h --return-period 50 --out chuva.dat",
    ),
    sections=[
        everyday("--city --lat --lon --duration --return-period --out --report"),
        other_places("--area --points --x --y --crs"),
        section("--step --pattern --peak", en="The shape of the storm", pt="A forma da chuva"),
        rain_adjustments("--climate-factor --areal-reduction --area-km2"),
        *ATLAS_SECTIONS,
    ],
)
@place_options
@option(
    "--duration",
    type=Duration(),
    metavar="MIN",
    en="The duration, in minutes or as 6h or 3d, from 5 minutes to 10 days.",
    pt="A duração, em minutos ou como 6h ou 3d, de 5 minutos a 10 dias.",
)
@option(
    "--return-period",
    type=Number(large=True),
    metavar="YEARS",
    en="The return period, in years.",
    pt="O período de retorno, em anos.",
)
@option(
    "--step",
    "step_min",
    type=Duration(),
    metavar="MIN",
    en="The time step in minutes, which must divide the duration. Default: 5 for a storm of up to "
    "2 h, 10 up to 6 h, 30 up to 24 h, and then 60.",
    pt="O intervalo em minutos, que deve dividir a duração. Padrão: 5 para chuvas de até 2 h, 10 "
    "até 6 h, 30 até 24 h, e depois 60.",
)
@pattern_options
@adjustment_options
@option(
    "--out",
    metavar="FILE",
    en="Write .csv, .xlsx or .json, the plot as .png or .pdf, .dat for SWMM, or .txt for HEC-HMS.",
    pt="Grava .csv, .xlsx ou .json, o gráfico em .png ou .pdf, .dat para o SWMM ou .txt para o "
    "HEC-HMS.",
)
@report_option
@format_options
@saved_option
@fit_options
@disaggregation_option
@basins_option
@lang_option
def storm(
    duration: float | None,
    return_period: float | None,
    out: str | None,
    report: str | None,
    form: str | None,
    csv_br: bool,
    saved: str | None,
    **options: Any,
) -> None:
    place, asked = (
        taken(options, PLACE),
        taken(options, (*ADJUSTMENTS, "step_min", "pattern", "peak")),
    )
    require_place(place)
    if duration is None or return_period is None:
        raise refusal(
            f"A storm needs --duration, in minutes, and --return-period, in years: {_EXAMPLE}",
            f"Informe --duration, em minutos, e --return-period, em anos: {_EXAMPLE}",
        )
    inputs = input_files(place, options)
    destination = Destination.chosen(form, out, csv_br, suffixes=_SUFFIXES, inputs=inputs)
    document = report_path(report, destination, inputs)

    from regional.export.sites._storm_wording import understood_facts
    from regional.rainfall._limits import checked_request

    checked_request(duration, return_period)
    site = site_of(place, options, saved)
    result = site.storm(duration_min=duration, return_period_yr=return_period, **asked)
    destination.send(result, beside=staged_report(document, result, site.edition))
    say_understood(destination, understood_facts(result._storm))
    if destination.path is not None and destination.path.suffix.lower() == ".dat":
        _say_gauge(result._storm, destination.path.name, alone=destination.form is None)
    say_storm_warnings(result.warnings)


def _say_gauge(result: "DesignStorm", file_name: str, *, alone: bool) -> None:
    """The line is the result, unless something else was asked to be printed."""
    from regional.export.sites._swmm import advice, gauge_line

    lines = f"[RAINGAGES]\n{gauge_line(result, file_name)}"
    print(lines, file=sys.stdout if alone else sys.stderr, flush=True)
    paste = say(
        "Paste that into the SWMM project (.inp). ", "Cole isso no projeto do SWMM (.inp). "
    )
    warn(paste + advice(), note=True)
