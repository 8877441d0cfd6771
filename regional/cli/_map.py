"""regional map"""

import re
from typing import Any

from regional._language import Text, say
from regional._messages import refusal
from regional.cli._click import INTERPOLATION, command, everyday, gauge_choice, map_layout, option
from regional.cli._options import (
    edition_options,
    grid_options,
    keywords,
    lang_option,
    method_options,
)
from regional.cli._output import progress_bar, warn


@command(
    "map",
    listed=230,
    en="Interpolate any column of a table of points.\n\n"
    "It writes a raster, isolines, a map, the variogram and a QGIS project. For design rainfall, "
    "use regional atlas instead.",
    pt="Interpola qualquer coluna de uma tabela de pontos.\n\n"
    "Grava um raster, isolinhas, um mapa, o variograma e um projeto do QGIS. Para chuva de "
    "projeto, use regional atlas.",
    examples=Text(
        "regional map --column altitude_m\n"
        "regional map --stations soil.csv --column zinc --crs EPSG:31982",
        "regional map --column altitude_m\n"
        "regional map --stations solo.csv --column zinco --crs EPSG:31982",
    ),
    sections=[
        everyday("--column --stations --out --region --resolution"),
        map_layout("--export --no-maps --crs --basins"),
        gauge_choice("--edition --add-stations"),
        INTERPOLATION,
    ],
)
@option(
    "--column",
    required=True,
    multiple=True,
    metavar="NAME",
    en=(
        "The column to map. It is required. Repeat it to name those of the position, as "
        "latitude=HEADER."
    ),
    pt="A coluna a mapear. É obrigatória. Repita para indicar as da posição, como latitude=NOME.",
)
@option(
    "--stations",
    metavar="FILE",
    en="The points (CSV, workbook or GIS layer). Default: the bundled gauges.",
    pt="Os pontos (CSV, planilha ou camada SIG). Padrão: os postos incluídos.",
)
@option(
    "--out",
    default="map",
    metavar="DIR",
    en="The folder to write. Default: map.",
    pt="A pasta a gravar. Padrão: map.",
)
@option(
    "--crs",
    metavar="CRS",
    en="The CRS of the columns x and y, and of the raster. Default in Brazil: EPSG:5880.",
    pt="O SRC das colunas x e y, e do raster. Padrão no Brasil: EPSG:5880.",
)
@grid_options
@edition_options
@method_options
@lang_option
def map_(
    column: tuple[str, ...],
    stations: str | None,
    out: str,
    resolution: float | None,
    no_maps: bool,
    export: tuple[str, ...],
    **options: Any,
) -> None:
    from regional import map_column

    options["column"] = [text for text in column if re.match("(latitude|longitude|x|y)=", text)]
    if len(mapped := [text for text in column if text not in options["column"]]) != 1:
        raise refusal("Name one --column to map.", "Indique uma só --column a mapear.")
    result = map_column(stations, mapped[0], resolution_km=resolution, **keywords(options))
    with progress_bar():
        folder = result.write(out, maps=not no_maps, export=export)
    print(say(f"The map is in {folder}", f"O mapa está em {folder}"), flush=True)
    for note in result.warnings:
        warn(note)
