"""regional storm"""

from typing import Any

import regional
from regional._language import Text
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
    report_option,
)
from regional.cli._output import deliver
from regional.cli._place import (
    adjustment_options,
    pattern_options,
    place_options,
    saved_option,
    site_for,
)

_EXAMPLE = 'regional storm --city "Santa Maria" --duration 120 --return-period 25'


@command(
    "storm",
    listed=130,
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
        rain_adjustments("--areal-reduction --area-km2 --area-ha"),
        *ATLAS_SECTIONS,
    ],
)
@place_options
@option(
    "--duration",
    "duration_min",
    type=Duration(),
    metavar="MIN",
    en="The duration, in minutes or as 6h or 3d, from 5 minutes to 10 days.",
    pt="A duração, em minutos ou como 6h ou 3d, de 5 minutos a 10 dias.",
)
@option(
    "--return-period",
    "return_period_yr",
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
def storm(**options: Any) -> None:
    if None in (options["duration_min"], options["return_period_yr"]):
        raise refusal(
            f"A storm needs --duration, in minutes, and --return-period, in years: {_EXAMPLE}",
            f"Informe --duration, em minutos, e --return-period, em anos: {_EXAMPLE}",
        )
    deliver(regional.Storm, lambda **given: site_for(given).storm(**given), options)
