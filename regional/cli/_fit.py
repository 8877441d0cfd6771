"""regional fit"""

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
    year_choice,
)
from regional.cli._options import (
    daily_options,
    disaggregation_option,
    format_options,
    lang_option,
    record_options,
    water_year_option,
    year_choice_options,
)
from regional.cli._output import deliver


@command(
    "fit",
    listed=210,
    en="Fit your own rain gauges, and make a station table.\n\n"
    "FILES are files, folders or zips from HidroWeb, INMET or CEMADEN, or plain tables. Give the "
    "result to other commands as --add-stations, to join the bundled gauges, or as --stations, to "
    "replace them.",
    pt="Ajusta os seus postos de chuva e gera a tabela de postos.\n\n"
    "ARQUIVOS são arquivos, pastas ou zips do HidroWeb, INMET ou CEMADEN, ou tabelas simples. "
    "Passe o resultado aos outros comandos em --add-stations, para somá-lo aos postos incluídos, "
    "ou em --stations, para substituí-los.",
    examples=Text(
        "regional fit downloads --inventory inventory.csv --out stations.gpkg\n"
        "regional fit downloads --exclude 02854003:1945 --report fit.html",
        "regional fit downloads --inventory inventario.csv --out postos.gpkg\n"
        "regional fit downloads --exclude 02854003:1945 --report ajuste.html",
    ),
    sections=[
        everyday("--out --report --inventory"),
        reading("--column --maxima --daily-factor"),
        year_choice("--years --keep --exclude --min-years --water-year-start"),
        method("--climate-year --disaggregation --estimator --plotting-position --procedure"),
    ],
)
@record_options
@option(
    "--out",
    metavar="FILE",
    en="Write the station table as .gpkg, .csv or .xlsx, or everything as .json.",
    pt="Grava a tabela de postos em .gpkg, .csv ou .xlsx, ou tudo em .json.",
)
@option(
    "--report",
    metavar="FILE",
    en="Write an .html report, with the plots of each gauge.",
    pt="Grava um relatório .html, com os gráficos de cada posto.",
)
@option(
    "--climate-year",
    type=Number(whole=True),
    metavar="YEAR",
    en="For a network: screen the gauges against each other, remove the differences between "
    "their periods, and state the table in the climate of this year.",
    pt="Para uma rede: faz a triagem dos postos entre si, remove as diferenças entre os seus "
    "períodos e expressa a tabela no clima deste ano.",
)
@year_choice_options
@water_year_option
@daily_options
@option(
    "--procedure",
    type=Choice(["default", "sampaio"]),
    metavar="NAME",
    en="default, or sampaio to repeat Sampaio (2011): no screening, and her way of fitting.",
    pt="default, ou sampaio para repetir Sampaio (2011): sem triagem, e com o modo de ajuste da "
    "autora.",
)
@option(
    "--estimator",
    type=Choice(["moments", "l-moments", "likelihood", "regression"]),
    metavar="NAME",
    en="How Gumbel is fitted: moments (default), l-moments, likelihood or regression.",
    pt="Como Gumbel é ajustada: moments (padrão), l-moments, likelihood ou regression.",
)
@option(
    "--plotting-position",
    type=Choice(["weibull", "blom", "cunnane", "gringorten", "hazen"]),
    metavar="NAME",
    en="For regression and plots: cunnane (default), weibull, blom, gringorten or hazen.",
    pt="Para a regressão e os gráficos: cunnane (padrão), weibull, blom, gringorten ou hazen.",
)
@disaggregation_option
@format_options
@lang_option
def fit(**options: Any) -> None:
    if not options["files"]:
        raise refusal(
            "Name the files or folders to fit, as in: regional fit downloads --out stations.gpkg",
            "Indique os arquivos ou pastas, como em: regional fit downloads --out postos.gpkg",
        )
    if options[
        "out"
    ]:  # the dropped years are always listed, so the table is printed beside any file
        options["form"] = options["form"] or "table"
    deliver(regional.GaugeStudy, regional.fit_gauges, options, bar=True)
