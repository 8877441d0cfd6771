"""regional homogeneity"""

from typing import Any

import regional
from regional._language import Text
from regional._messages import refusal
from regional.cli._click import Choice, command, everyday, method, option, reading, year_choice
from regional.cli._options import (
    format_options,
    lang_option,
    record_options,
    return_period_option,
    seed_option,
    variable_option,
    water_year_option,
    year_choice_options,
)
from regional.cli._output import deliver
from regional.frequency._families import REGIONAL_DISTRIBUTIONS


@command(
    "homogeneity",
    listed=310,
    en="Test whether gauges form one region, and pool them.\n\n"
    "This is the regional analysis of Hosking and Wallis. FILES hold the rain or the flows of "
    "several gauges, as for fit and flood. They may instead be one table of L-moments, with the "
    "columns code, n_years, l_cv, l_skewness and l_kurtosis. Those names are keys of --column too.",
    pt="Testa se os postos formam uma região, e dá a curva dela.\n\n"
    "É a análise regional de Hosking e Wallis. ARQUIVOS trazem chuvas ou vazões de vários postos, "
    "como em fit e flood. Podem também ser uma tabela de momentos-L, com as colunas code, "
    "n_years, l_cv, l_skewness e l_kurtosis. Esses nomes também são chaves de --column.",
    examples=Text(
        "regional homogeneity downloads --out region.pdf\n"
        "regional homogeneity stations.gpkg --by-basin --distribution gev",
        "regional homogeneity downloads --out regiao.pdf\n"
        "regional homogeneity postos.gpkg --by-basin --distribution gev",
    ),
    sections=[
        everyday("--by-basin --without --return-period --out"),
        reading("--inventory --variable --column"),
        year_choice("--years --keep --exclude --min-years --water-year-start"),
        method("--distribution --seed"),
    ],
)
@option(
    "--by-basin",
    is_flag=True,
    en="Also analyse each basin on its own.",
    pt="Analisa também cada bacia em separado.",
)
@option(
    "--distribution",
    type=Choice(REGIONAL_DISTRIBUTIONS),
    metavar="NAME",
    en="The growth curve's distribution: glo, gev, gno, pe3, gpa or gumbel. Default: the one "
    "whose Z is nearest to zero.",
    pt="A distribuição da curva de crescimento: glo, gev, gno, pe3, gpa ou gumbel. Padrão: a de Z "
    "mais próximo de zero.",
)
@return_period_option
@option(
    "--without",
    multiple=True,
    metavar="CODE",
    en="Leave this gauge out. Repeat it for several.",
    pt="Deixa este posto de fora. Repita para vários.",
)
@variable_option
@record_options
@year_choice_options
@water_year_option
@seed_option
@option(
    "--out",
    metavar="FILE",
    en="Write the curve as .csv, everything as .xlsx or .json, or the plots as .png or .pdf.",
    pt="Grava a curva em .csv, tudo em .xlsx ou .json, ou os gráficos em .png ou .pdf.",
)
@format_options
@lang_option
def homogeneity(**options: Any) -> None:
    if not options["files"]:
        raise refusal(
            "Name the gauges' files, a folder of them, or a table of L-moments.",
            "Indique os arquivos dos postos, uma pasta com eles, ou uma tabela de momentos-L.",
        )
    deliver(regional.HomogeneityStudy, regional.homogeneity, options, bar=True)
