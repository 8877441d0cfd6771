"""regional compare"""

from typing import Any

import regional
from regional._language import Text
from regional.cli._click import command, everyday, option, reading, year_choice
from regional.cli._options import format_options, lang_option, record_options
from regional.cli._output import deliver


@command(
    "compare",
    listed=340,
    en="Score the disaggregation functions and growth forms.\n\n"
    "In each basin, each disaggregation function is set against the observed ratios, and each "
    "growth form against Gumbel. FILES come from recording gauges, hourly or finer. With no "
    "files, the tables of Sampaio (2011) are used.",
    pt="Avalia as funções de desagregação e de crescimento.\n\n"
    "Em cada bacia, cada função de desagregação é comparada às relações observadas, e cada função "
    "de crescimento, a Gumbel. ARQUIVOS vêm de pluviógrafos, com dados horários ou mais finos. "
    "Sem arquivos, usam-se as tabelas de Sampaio (2011).",
    examples=Text(
        "regional compare --out comparison.pdf\n"
        "regional compare downloads --inventory inventory.csv",
        "regional compare --out comparacao.pdf\n"
        "regional compare downloads --inventory inventario.csv",
    ),
    sections=[
        everyday("--out"),
        reading("--inventory --column"),
        year_choice("--years --min-years"),
    ],
)
@record_options
@option(
    "--out",
    metavar="FILE",
    en="Write tables (.csv, .xlsx, .json) or plots (.pdf, .png).",
    pt="Grava tabelas (.csv, .xlsx, .json) ou gráficos (.pdf, .png).",
)
@format_options
@lang_option
def compare(**options: Any) -> None:
    deliver(regional.ComparisonStudy, regional.compare, options, bar=True)
