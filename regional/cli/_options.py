"""Options that several commands share, and the keywords of a public call that they become."""

from typing import Any

import click

from regional._language import LANGUAGES
from regional._messages import refusal
from regional._paths import current_edition, edition_names
from regional.cli._click import Choice, Decorator, Duration, Number, option


def together(*decorators: Decorator) -> Decorator:
    def apply(function: Any) -> Any:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return apply


method_options = together(
    option(
        "--method",
        type=Choice(["kriging", "idw", "pykrige"]),
        metavar="NAME",
        en="How to interpolate: kriging (the default), idw or pykrige. idw gives no limits.",
        pt="Como interpolar: kriging (o padrão), idw ou pykrige. idw não dá limites.",
    ),
    option(
        "--power",
        type=Number(),
        metavar="P",
        en="For idw: the power of distance. Default: 2.",
        pt="Para idw: a potência da distância. Padrão: 2.",
    ),
    option(
        "--neighbours",
        type=Number(whole=True),
        metavar="N",
        en="For idw: how many gauges. Default: 12.",
        pt="Para idw: quantos postos vizinhos. Padrão: 12.",
    ),
    option(
        "--variogram",
        type=Choice(["spherical", "exponential", "gaussian"]),
        metavar="NAME",
        en="For pykrige: spherical (the default), exponential or gaussian.",
        pt="Para pykrige: spherical (o padrão), exponential ou gaussian.",
    ),
    option(
        "--drift",
        type=Choice(["none", "linear"]),
        en="For pykrige: linear gives universal kriging. Default: none.",
        pt="Para pykrige: linear dá a krigagem universal. Padrão: none.",
    ),
)

edition_options = together(
    option(
        "--edition",
        type=Choice(edition_names()),
        en=(
            f"Which bundled gauges to use. The default is {current_edition()}, whose records "
            "reach that year. Those of sampaio end around 2006. It is the default in validate, "
            "in map, and on the routes coefficients and intensities."
        ),
        pt=(
            f"A edição dos postos que vêm com o programa. O padrão é {current_edition()}, cujas "
            "séries chegam a esse ano. As de sampaio terminam por volta de 2006. Ela é o padrão "
            "em validate, em map e nas rotas coefficients e intensities."
        ),
    ),
    option(
        "--add-stations",
        metavar="FILE",
        en="Add your own gauges, as regional fit wrote them. Each replaces any gauge of the same "
        "code.",
        pt="Acrescenta os seus postos, como regional fit os gravou. Cada um substitui o posto de "
        "mesmo código, se houver.",
    ),
)

fit_options = together(
    edition_options,
    option(
        "--stations",
        metavar="FILE",
        en="Your station table (CSV, workbook or GIS layer), in place of the bundled gauges.",
        pt="Sua tabela de postos (CSV, planilha ou camada SIG), no lugar dos postos incluídos.",
    ),
    option(
        "--column",
        multiple=True,
        metavar="KEY=HEADER",
        en=(
            "Say which column of a table holds what, as idf_a=K. For i = a*T^b/(t+c)^d the keys "
            "are idf_a to idf_d. Beside a station table, those of --points are written "
            "points.latitude=HEADER. Repeat it for several."
        ),
        pt=(
            "Diz o que traz uma coluna de uma tabela, como idf_a=K. Em i = a*T^b/(t+c)^d as "
            "chaves são idf_a a idf_d. Havendo tabela de postos, as de --points escrevem-se "
            "points.latitude=NOME. Repita para várias."
        ),
    ),
    option(
        "--route",
        type=Choice(["gumbel", "coefficients", "intensities"]),
        metavar="NAME",
        en="What is interpolated. gumbel, the default, takes the statistics of the annual maxima. "
        "coefficients takes each coefficient on its own. intensities takes the curves of a table "
        "of equations.",
        pt="O que é interpolado. gumbel, o padrão, usa as estatísticas das máximas anuais. "
        "coefficients usa cada coeficiente em separado. intensities usa as curvas de uma tabela "
        "de equações.",
    ),
    option(
        "--distribution",
        type=Choice(["gumbel", "gev"]),
        metavar="NAME",
        en="gumbel (the default), or gev, whose tail may be heavier. gev needs gauges with "
        "L-moments, such as regional fit writes.",
        pt="gumbel (o padrão), ou gev, cuja cauda pode ser mais pesada. gev exige postos com "
        "momentos-L, como os que regional fit grava.",
    ),
    method_options,
)

files_argument = click.argument("files", nargs=-1)

column_option = option(
    "--column",
    multiple=True,
    metavar="KEY=HEADER",
    en=(
        "Say which column holds what, as value=peak_24h. The keys are code, name, date, time, "
        "year, month, day, value, days, wet_days, total, latitude, longitude and altitude_m. "
        "Those of another table begin with its name, as inventory.code=ID or rating.a=K."
    ),
    pt=(
        "Diz o que traz uma coluna, como value=pmax. As chaves são code, name, date, time, year, "
        "month, day, value, days, wet_days, total, latitude, longitude e altitude_m. As de outra "
        "tabela começam pelo nome dela, como inventory.code=ID ou rating.a=K."
    ),
)

return_period_option = option(
    "--return-period",
    "return_period_yr",
    type=Number(large=True),
    multiple=True,
    metavar="YEARS",
    en="The return period, in years. Repeat it for several.",
    pt="O período de retorno, em anos. Repita para vários.",
)

series_option = option(
    "--series",
    type=Choice(["annual", "partial"]),
    metavar="NAME",
    en=(
        "annual (the default), or partial: T is then the mean interval between storms, from 0.25 "
        "years."
    ),
    pt=(
        "annual (o padrão), ou partial: T passa a ser o intervalo médio entre chuvas, a partir de "
        "0.25 ano."
    ),
)

water_year_option = option(
    "--water-year-start",
    type=Number(whole=True),
    metavar="MONTH",
    en="The month in which the water year starts. Default: 1.",
    pt="O mês em que começa o ano hidrológico. Padrão: 1.",
)

variable_option = option(
    "--variable",
    type=Choice(["rain", "flow"]),
    en="What the records hold. Default: what their headers or codes say.",
    pt="Chuva (rain) ou vazão (flow). Padrão: o que dizem os cabeçalhos ou os códigos.",
)

year_choice_options = together(
    option(
        "--keep",
        multiple=True,
        metavar="YEARS",
        en="Use years that screening drops: 1998, or 1954-1968, or 02854003:1998 for one gauge. "
        "Repeat it for several.",
        pt="Usa anos que a triagem exclui: 1998, ou 1954-1968, ou 02854003:1998 para um só posto. "
        "Repita para vários.",
    ),
    option(
        "--exclude",
        multiple=True,
        metavar="YEARS",
        en="Drop years, written as for --keep.",
        pt="Exclui anos, escritos como em --keep.",
    ),
)

seed_option = option(
    "--seed",
    type=Number(whole=True),
    metavar="N",
    en="The seed of the random draws. Default: 0.",
    pt="A semente dos sorteios. Padrão: 0.",
)

request_options = together(
    option(
        "--duration",
        "duration_min",
        type=Duration(),
        multiple=True,
        metavar="MIN",
        en="The duration, in minutes or as 6h or 3d, from 5 minutes to 10 days. Repeat it for "
        "several.",
        pt="A duração, em minutos ou como 6h ou 3d, de 5 minutos a 10 dias. Repita para várias.",
    ),
    return_period_option,
)

labels_option = option(
    "--labels",
    is_flag=True,
    en="Head the columns for people, with units and in the language of --lang, and not by key.",
    pt=(
        "Põe nas colunas títulos por extenso, com unidades e no idioma de --lang, em vez das "
        "chaves."
    ),
)

format_options = together(
    option(
        "--format",
        "form",
        type=Choice(["table", "json", "csv"]),
        metavar="NAME",
        en="Print the result as table (the default), json or csv.",
        pt="Mostra o resultado como table (o padrão), json ou csv.",
    ),
    option(
        "--csv-br",
        is_flag=True,
        en="CSV that Brazilian Excel opens: semicolons and decimal commas.",
        pt="CSV para o Excel brasileiro: ponto e vírgula e vírgula decimal.",
    ),
    labels_option,
)

disaggregation_option = option(
    "--disaggregation",
    type=Choice(
        [
            "inmet-rs",
            "robaina-peiter",
            "robaina-peiter-1992",
            "cetesb-curve",
            "cetesb",
            "bell",
            "chen",
        ]
    ),
    metavar="NAME",
    en="How other durations follow from 24 h: inmet-rs (up to 10 days), robaina-peiter, "
    "robaina-peiter-1992, cetesb, cetesb-curve, chen, or bell (up to 120 min). Default: the "
    "station table's own, else robaina-peiter.",
    pt="Como as outras durações derivam das 24 h: inmet-rs (até 10 dias), robaina-peiter, "
    "robaina-peiter-1992, cetesb, cetesb-curve, chen, ou bell (até 120 min). Padrão: a da tabela "
    "de postos ou, na falta dela, robaina-peiter.",
)

inventory_option = option(
    "--inventory",
    metavar="FILE",
    en="A table of codes with their latitude and longitude, such as ANA's inventory.",
    pt="Uma tabela de códigos com latitude e longitude, como o inventário da ANA.",
)

years_option = option(
    "--years",
    metavar="FIRST:LAST",
    en="Only these years, as 1950:2006, 1990: or :2006.",
    pt="Só estes anos, como 1950:2006, 1990: ou :2006.",
)

daily_options = together(
    option(
        "--maxima",
        type=Choice(["daily", "24h"]),
        en="What a table of annual maxima holds: fixed daily readings (default), or true "
        "24 h depths.",
        pt="O que traz uma tabela de máximas anuais: leituras diárias (padrão), ou alturas de "
        "24 h.",
    ),
    option(
        "--daily-factor",
        type=Number(),
        metavar="F",
        en="The factor from a fixed daily reading to 24 hours. Default: 1.13.",
        pt="O fator que leva da leitura diária às 24 horas. Padrão: 1.13.",
    ),
)

record_options = together(
    files_argument,
    inventory_option,
    column_option,
    years_option,
    option(
        "--min-years",
        type=Number(whole=True),
        metavar="N",
        en="The fewest usable years that a gauge needs. Default: 10.",
        pt="O mínimo de anos utilizáveis de um posto. Padrão: 10.",
    ),
)

table_out_option = option(
    "--out", metavar="FILE", en="Write .csv, .xlsx or .json.", pt="Grava .csv, .xlsx ou .json."
)

basins_option = option(
    "--basins",
    metavar="FILE",
    en="Use this layer of official basins, for this run only. The basins command can "
    "install it for good.",
    pt="Usa esta camada de bacias oficiais, só nesta execução. O comando basins pode "
    "instalá-la de vez.",
)

grid_options = together(
    option(
        "--resolution",
        type=Number(),
        metavar="KM",
        en="The cell size in km. Default: 1, or finer for a region under 50 km across.",
        pt="O lado da célula em km. Padrão: 1, ou menor em regiões de menos de 50 km.",
    ),
    option(
        "--region",
        metavar="BASIN",
        en="Map only one basin (U050, or Ibicuí), or the polygons of a file. All gauges are still "
        "used.",
        pt="Mapeia só uma bacia (U050, ou Ibicuí), ou os polígonos de um arquivo. Todos os postos "
        "continuam sendo usados.",
    ),
    basins_option,
    option(
        "--export",
        type=Choice(["shp", "geojson", "kmz"]),
        multiple=True,
        metavar="NAME",
        en="Also write the layers as shp, geojson or kmz. Repeat it for several.",
        pt="Grava as camadas também como shp, geojson ou kmz. Repita para vários.",
    ),
    option(
        "--no-maps",
        is_flag=True,
        en="Skip the PNG and PDF maps.",
        pt="Não gera os mapas PNG e PDF.",
    ),
)

lang_option = option(
    "--lang",
    type=Choice(LANGUAGES),
    expose_value=False,  # read before click runs
    en="Portuguese or English. Default: that of your system.",
    pt="Português ou inglês. Padrão: o idioma do sistema.",
)


def keywords(options: dict[str, Any]) -> dict[str, Any]:
    """The options that the user typed, as the keywords of a public call."""
    typed = {name: value for name, value in options.items() if value not in (None, ())}
    pairs = [text.partition("=") for text in typed.pop("column", ())]
    columns = {key.strip().lower(): header.strip() for key, _, header in pairs}
    if len(columns) < len(pairs) or not all(columns.values()):
        raise refusal(
            "Write --column as KEY=HEADER, such as value=peak_24h, and each key once.",
            "Escreva --column como CHAVE=CABEÇALHO, por exemplo value=pmax, e cada chave uma vez.",
        )
    return typed | ({"columns": columns} if columns else {})


report_option = option(
    "--report",
    metavar="FILE",
    en="Write the calculation report, as .pdf or .docx.",
    pt="Grava o memorial de cálculo, em .pdf ou .docx.",
)
