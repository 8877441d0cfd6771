"""regional hydrograph"""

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
    concentration_options,
    formula_option,
    pattern_options,
    place_options,
    saved_option,
    site_for,
    unit_hydrograph_option,
)

_EXAMPLE = (
    "regional hydrograph --area catchment.kml --curve-number 78 --length-km 9.5 --drop-m 120 "
    "--return-period 50"
)


@command(
    "hydrograph",
    listed=140,
    en="A catchment's design flood, by the SCS method.\n\n"
    "Give the catchment as a polygon, or as a place and --area-km2. Give also --curve-number, "
    "--return-period and the time of concentration. That time is --concentration-min, or comes "
    "from --length-km and --drop-m.",
    pt="O hidrograma de projeto de uma bacia, pelo método do SCS.\n\n"
    "Indique a bacia como um polígono, ou como um local e --area-km2. Informe também "
    "--curve-number, --return-period e o tempo de concentração. Esse tempo é --concentration-min, "
    "ou vem de --length-km e --drop-m.",
    examples=Text(
        "regional hydrograph --area catchment.kml --curve-number 78 --length-km 9.5 --drop-m 120 "
        "--return-period 50\n"
        "regional hydrograph --city Canoas --area-km2 25 --curve-number 78 --concentration-min "
        "150 --return-period 50",
        "regional hydrograph --area bacia.kml --curve-number 78 --length-km 9.5 --drop-m 120 "
        "--return-period 50\n"
        "regional hydrograph --city Canoas --area-km2 25 --curve-number 78 --concentration-min "
        "150 --return-period 50",
    ),
    sections=[
        everyday(
            "--area --curve-number --return-period --concentration-min --length-km --drop-m "
            "--out --report"
        ),
        other_places("--area-km2 --area-ha --city --lat --lon --points --x --y --crs"),
        section(
            "--wet-soil --unit-hydrograph --concentration-formula", en="Runoff", pt="Escoamento"
        ),
        section(
            "--duration --step --pattern --peak", en="The shape of the storm", pt="A forma da chuva"
        ),
        rain_adjustments("--areal-reduction"),
        *ATLAS_SECTIONS,
    ],
)
@place_options
@option(
    "--return-period",
    "return_period_yr",
    type=Number(large=True),
    metavar="YEARS",
    en="The return period, in years.",
    pt="O período de retorno, em anos.",
)
@option(
    "--curve-number",
    type=Number(),
    metavar="CN",
    en="The curve number for average moisture, from 30 to 100. The manual lists the usual values.",
    pt="O número da curva para umidade média, de 30 a 100. O manual lista os valores usuais.",
)
@option(
    "--wet-soil",
    is_flag=True,
    en="Convert the curve number to that of a wet soil (antecedent condition III).",
    pt="Converte o CN para o de solo úmido (condição antecedente III).",
)
@concentration_options
@formula_option("dnit")
@unit_hydrograph_option
@option(
    "--duration",
    "duration_min",
    type=Duration(),
    metavar="MIN",
    en="The storm's duration, in minutes or as 6h or 3d. Default: 24h.",
    pt="A duração da chuva, em minutos ou como 6h ou 3d. Padrão: 24h.",
)
@option(
    "--step",
    "step_min",
    type=Duration(),
    metavar="MIN",
    en="The time step in minutes, which must divide the duration. Default: up to 0.133 of the "
    "time of concentration.",
    pt="O intervalo em minutos, que deve dividir a duração. Padrão: até 0.133 do tempo de "
    "concentração.",
)
@pattern_options
@adjustment_options
@option(
    "--out",
    metavar="FILE",
    en="Write every step as .csv, .xlsx or .json, or the plot as .png or .pdf.",
    pt="Grava todos os intervalos em .csv, .xlsx ou .json, ou o gráfico em .png ou .pdf.",
)
@report_option
@format_options
@saved_option
@fit_options
@disaggregation_option
@basins_option
@lang_option
def hydrograph(**options: Any) -> None:
    if None in (options["curve_number"], options["return_period_yr"]):
        raise refusal(
            f"A hydrograph needs --curve-number and --return-period, in years: {_EXAMPLE}",
            f"Informe --curve-number e --return-period, em anos: {_EXAMPLE}",
        )
    deliver(regional.Hydrograph, lambda **given: site_for(given).hydrograph(**given), options)
