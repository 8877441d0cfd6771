"""regional flood"""

from typing import Any

import regional
from regional._language import Text
from regional._messages import refusal
from regional.cli._click import (
    Choice,
    Number,
    command,
    everyday,
    method,
    option,
    reading,
    section,
    year_choice,
)
from regional.cli._options import (
    column_option,
    files_argument,
    format_options,
    lang_option,
    return_period_option,
    seed_option,
    water_year_option,
    year_choice_options,
)
from regional.cli._output import deliver
from regional.frequency._families import FLOOD_DISTRIBUTIONS


@command(
    "flood",
    listed=220,
    en="Flood frequency at a river gauge.\n\n"
    "FILES hold the gauge's stages or flows: HidroWeb's files, a daily table, or annual maxima. "
    "To try the command, name a bundled gauge instead: uruguaiana or altamira.",
    pt="Frequência de cheias em um posto fluviométrico.\n\n"
    "ARQUIVOS trazem as cotas ou vazões do posto: arquivos do HidroWeb, uma tabela diária ou "
    "máximas anuais. Para experimentar, indique um posto incluído: uruguaiana ou altamira.",
    examples=Text(
        "regional flood uruguaiana --stage 1358 --threshold alert=750\n"
        "regional flood stages.csv --rating curves.csv --out floods.pdf",
        "regional flood uruguaiana --stage 1358 --threshold alerta=750\n"
        "regional flood cotas.csv --rating curvas.csv --out cheias.pdf",
    ),
    sections=[
        everyday("--rating --stage --flow --threshold --return-period --out"),
        reading("--gauge --variable --column"),
        section("--extrapolate --date", en="Rating curves", pt="Curvas-chave"),
        year_choice("--keep --exclude --water-year-start"),
        method("--distribution --force --seed"),
    ],
)
@files_argument
@option(
    "--variable",
    type=Choice(["flow", "stage"]),
    en="What is fitted. Default: flow, if there are flows or curves.",
    pt="O que se ajusta: vazão (flow) ou cota (stage). Padrão: vazão, se há vazões ou curvas.",
)
@option(
    "--rating",
    metavar="FILE",
    en="The rating curves, which turn stages into flows.",
    pt="As curvas-chave, que convertem cotas em vazões.",
)
@option(
    "--extrapolate",
    is_flag=True,
    en="Carry each curve above its top.",
    pt="Extrapola cada curva acima do seu topo.",
)
@option(
    "--stage",
    type=Number(large=True),
    multiple=True,
    metavar="CM",
    en="Give the return period of this stage. Repeat it for several.",
    pt="Dá o período de retorno desta cota. Repita para várias.",
)
@option(
    "--flow",
    type=Number(large=True),
    multiple=True,
    metavar="M3S",
    en="Give the return period of this flow. Repeat it for several.",
    pt="Dá o período de retorno desta vazão. Repita para várias.",
)
@option(
    "--date",
    metavar="YYYY-MM-DD",
    en="The date whose curve converts --stage and --flow. Default: that of the latest curve.",
    pt="A data cuja curva converte --stage e --flow. Padrão: a da curva mais recente.",
)
@option(
    "--threshold",
    "thresholds",
    multiple=True,
    metavar="NAME=CM",
    en="A warning level, as alert=750. Repeat it for several.",
    pt="Uma cota de referência, como alerta=750. Repita para várias.",
)
@option(
    "--distribution",
    type=Choice(FLOOD_DISTRIBUTIONS),
    metavar="NAME",
    en="gumbel, lognormal, gev, lognormal3 or logpearson3. Default: by the SGB's rule.",
    pt="gumbel, lognormal, gev, lognormal3 ou logpearson3. Padrão: pela regra do SGB.",
)
@option(
    "--force",
    is_flag=True,
    en="Allow fewer than 15 years, three parameters with fewer than 30, and a table that "
    "lacks most years or has zeros for some.",
    pt="Permite menos de 15 anos, três parâmetros com menos de 30, e uma tabela sem a "
    "maioria dos anos ou com zeros em alguns.",
)
@water_year_option
@year_choice_options
@return_period_option
@option(
    "--gauge",
    metavar="CODE",
    en="Which gauge, if the files hold several.",
    pt="Qual posto, se os arquivos trazem vários.",
)
@column_option
@seed_option
@option(
    "--out",
    metavar="FILE",
    en="Write the report as .pdf or .html, or the tables as .xlsx, .csv or .json.",
    pt="Grava o relatório em .pdf ou .html, ou as tabelas em .xlsx, .csv ou .json.",
)
@format_options
@lang_option
def flood(**options: Any) -> None:
    if not options["files"]:
        raise refusal(
            "Name a file of stages or flows, or try: regional flood uruguaiana",
            "Indique um arquivo de cotas ou vazões, ou experimente: regional flood uruguaiana",
        )
    deliver(regional.FloodStudy, regional.flood_frequency, options)
