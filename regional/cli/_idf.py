"""regional idf"""

from typing import Any

import regional
from regional._language import Text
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
    format_options,
    lang_option,
    report_option,
    request_options,
)
from regional.cli._output import deliver
from regional.cli._place import (
    adjustment_options,
    atlas_for,
    place_options,
    rational_options,
    saved_option,
)


@command(
    "idf",
    listed=110,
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
            "--runoff-coefficient --concentration-min --length-km --drop-m --concentration-formula",
            en="Peak flow, by the rational method",
            pt="Vazão de pico, pelo método racional",
        ),
        section("--observed-mm", en="How rare a storm was", pt="Quão rara foi uma chuva"),
        rain_adjustments("--areal-reduction --area-km2 --area-ha"),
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
def idf(**options: Any) -> None:
    deliver(regional.IdfResult, lambda **given: atlas_for(given).idf(**given), options)
