"""regional river"""

from typing import Any

import regional
from regional._language import Text
from regional.cli._click import Number, command, everyday, gauge_choice, option, other_places
from regional.cli._options import format_options, lang_option, report_option, return_period_option
from regional.cli._output import deliver
from regional.cli._place import point_options

_EXAMPLES = (
    "regional river --lat -29.35 --lon -52.09 --area-km2 900\nregional river --gauge Muçum "
    "--report memorial.pdf"
)


@command(
    "river",
    listed=150,
    en=(
        "The floods of any river, gauged or not.\n\nName its outlet and give --area-km2, from 50 "
        "km² on; or name a --gauge, which needs no download."
    ),
    pt=(
        "As cheias de qualquer rio, com ou sem posto.\n\nIndique a seção e informe --area-km2, a "
        "partir de 50 km²; ou indique um posto em --gauge, sem baixar nada."
    ),
    examples=Text(_EXAMPLES, _EXAMPLES),
    sections=[
        everyday("--lat --lon --area-km2 --gauge --return-period --out --report"),
        other_places("--city --points --x --y --crs"),
        gauge_choice("--stations --column"),
    ],
)
@point_options
@option(
    "--points",
    metavar="FILE",
    en="A table or a layer of outlets, with a column area_km2.",
    pt="Uma tabela ou camada de seções, com a coluna area_km2.",
)
@option(
    "--area-km2",
    type=Number(large=True),
    metavar="KM2",
    en=(
        "The catchment's area. With --gauge, that of a site on the same river, from half to twice "
        "the gauge's."
    ),
    pt="A área da bacia. Com --gauge, a de um local no mesmo rio, da metade ao dobro da do posto.",
)
@option(
    "--gauge",
    metavar="CODE",
    en="A river gauge, by its code or name.",
    pt="Um posto fluviométrico, pelo código ou pelo nome.",
)
@return_period_option
@option(
    "--stations",
    metavar="FILE",
    en=(
        "Your own gauges, with a row for each gauge and year: code, latitude, longitude, "
        "area_km2, year, flow_m3s, and days if known."
    ),
    pt=(
        "Os seus postos, com uma linha por posto e ano: codigo, latitude, longitude, area_km2, "
        "ano, vazao e, se houver, dias."
    ),
)
@option(
    "--column",
    multiple=True,
    metavar="KEY=HEADER",
    en=(
        "Say which column holds what, as area_km2=AD. Beside --stations, those of --points are "
        "written points.latitude=HEADER."
    ),
    pt=(
        "Diz o que traz uma coluna, como area_km2=AD. Havendo --stations, as de --points "
        "escrevem-se points.latitude=NOME."
    ),
)
@option(
    "--out",
    metavar="FILE",
    en="Write .csv, .xlsx, .gpkg or .json, or the plot as .png or .pdf.",
    pt="Grava .csv, .xlsx, .gpkg ou .json, ou o gráfico em .png ou .pdf.",
)
@report_option
@format_options
@lang_option
def river(**options: Any) -> None:
    deliver(regional.RiverFloods, regional.river_floods, options)
