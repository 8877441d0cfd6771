"""regional validate"""

from typing import Any

import regional
from regional._language import Text
from regional.cli._click import (
    INTERPOLATION,
    command,
    everyday,
    gauge_choice,
    method,
    option,
    section,
)
from regional.cli._options import (
    daily_options,
    fit_options,
    format_options,
    inventory_option,
    lang_option,
    return_period_option,
    years_option,
)
from regional.cli._output import deliver


@command(
    "validate",
    listed=330,
    en="How well the atlas predicts what it has not seen.\n\n"
    "Each gauge is predicted from the other gauges, and then from those outside its basin. Every "
    "method and route is tried, unless --method and --route pick one.",
    pt="Quão bem o atlas prevê o que não viu.\n\n"
    "Cada posto é previsto a partir dos demais, e depois a partir dos que ficam fora da sua "
    "bacia. Todos os métodos e rotas são testados, a menos que --method e --route escolham um.",
    examples=Text(
        "regional validate --edition 2024 --out validation.pdf\n"
        "regional validate --stations stations.gpkg --held-out maxima.xlsx",
        "regional validate --edition 2024 --out validacao.pdf\n"
        "regional validate --stations postos.gpkg --held-out maximas.xlsx",
    ),
    sections=[
        everyday("--edition --stations --return-period --out"),
        section(
            "--held-out --inventory --years --maxima --daily-factor",
            en="Years that the fit never saw",
            pt="Anos que o ajuste não viu",
        ),
        gauge_choice("--add-stations --column"),
        method("--distribution --route"),
        INTERPOLATION,
    ],
)
@fit_options
@return_period_option
@option(
    "--held-out",
    multiple=True,
    metavar="FILE",
    en="Count how often these annual maxima or records exceed the design depths. They are read as "
    "by regional fit, and --column value=HEADER applies to them. Years that the fit saw are "
    "passed over. Repeat it for several.",
    pt="Conta quantas vezes estas máximas anuais ou séries superam as alturas de projeto. São "
    "lidas como em regional fit, e --column value=NOME vale para elas. Os anos usados no ajuste "
    "são ignorados. Repita para vários.",
)
@inventory_option
@years_option
@daily_options
@option(
    "--out",
    metavar="FILE",
    en="Write .csv, .xlsx or .json, or the plots as .png or .pdf.",
    pt="Grava .csv, .xlsx ou .json, ou os gráficos em .png ou .pdf.",
)
@format_options
@lang_option
def validate(**options: Any) -> None:
    deliver(regional.ValidationStudy, regional.validate, options, bar=True)
