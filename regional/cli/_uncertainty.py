"""regional uncertainty"""

from typing import Any

import regional
from regional._language import Text
from regional.cli._click import Number, command, everyday, method, option, reading
from regional.cli._options import (
    column_option,
    files_argument,
    format_options,
    lang_option,
    return_period_option,
    seed_option,
    variable_option,
    water_year_option,
)
from regional.cli._output import deliver


@command(
    "uncertainty",
    listed=320,
    en="How much precision a short record costs.\n\n"
    "It gives the spread of the estimates for each record length and return period. Give --cv, or "
    "FILES of flow or of rain from which to take it.",
    pt="Quanta precisão se perde com uma série curta.\n\n"
    "Dá a amplitude das estimativas para cada extensão de série e período de retorno. Informe "
    "--cv, ou ARQUIVOS de vazão ou de chuva dos quais tirá-lo.",
    examples=Text(
        "regional uncertainty --cv 0.22 --target 25\n"
        "regional uncertainty flows.csv --return-period 100 --out widths.png",
        "regional uncertainty --cv 0.22 --target 25\n"
        "regional uncertainty vazoes.csv --return-period 100 --out amplitudes.png",
    ),
    sections=[
        everyday("--cv --return-period --target --out"),
        reading("--variable --column --water-year-start"),
        method("--record-years --seed"),
    ],
)
@files_argument
@option(
    "--cv",
    type=Number(),
    multiple=True,
    metavar="CV",
    en="The coefficient of variation of the annual maxima, as 0.22. Repeat it for several.",
    pt="O coeficiente de variação das máximas anuais, como 0.22. Repita para vários.",
)
@option(
    "--record-years",
    type=Number(whole=True),
    multiple=True,
    metavar="N",
    en="A record length. Repeat it for several. Default: 5 to 100.",
    pt="Uma extensão de série. Repita para várias. Padrão: de 5 a 100.",
)
@return_period_option
@option(
    "--target",
    "target_pct",
    type=Number(),
    metavar="PCT",
    en="Find how many years bring the spread down to this percentage. Default: 30.",
    pt="Calcula quantos anos reduzem a amplitude a esta porcentagem. Padrão: 30.",
)
@water_year_option
@variable_option
@column_option
@seed_option
@option(
    "--out",
    metavar="FILE",
    en="Write .csv, .xlsx or .json, or the plots as .png or .pdf.",
    pt="Grava .csv, .xlsx ou .json, ou os gráficos em .png ou .pdf.",
)
@format_options
@lang_option
def uncertainty(**options: Any) -> None:
    deliver(regional.UncertaintyStudy, regional.uncertainty, options)
