"""regional atlas"""

from typing import Any

import regional
from regional._language import Text, say
from regional.cli._click import (
    INTERPOLATION,
    command,
    everyday,
    gauge_choice,
    map_layout,
    method,
    option,
)
from regional.cli._options import (
    disaggregation_option,
    fit_options,
    grid_options,
    keywords,
    labels_option,
    lang_option,
    request_options,
    series_option,
)
from regional.cli._output import progress_bar, warn
from regional.cli._place import taken_by


@command(
    "atlas",
    listed=160,
    en="Maps, rasters, a QGIS project and a web page.\n\n"
    "Every coefficient is mapped. So are the design depths of 1 h and 24 h at T = 10 and 100 "
    "years, unless you name others with --duration and --return-period.",
    pt="Mapas, rasters, um projeto do QGIS e uma página web.\n\n"
    "Todos os coeficientes são mapeados. Também as alturas de projeto de 1 h e 24 h com T = 10 e "
    "100 anos, se você não pedir outras com --duration e --return-period.",
    examples=Text(
        "regional atlas\nregional atlas --region Ibicuí --resolution 0.5 --out ibicui",
        "regional atlas\nregional atlas --region Ibicuí --resolution 0.5 --out ibicui",
    ),
    sections=[
        everyday("--out --region --resolution --duration --return-period"),
        map_layout("--against --export --no-maps --crs --basins"),
        gauge_choice("--edition --add-stations --stations --column"),
        method("--distribution --disaggregation --route --series"),
        INTERPOLATION,
    ],
)
@option(
    "--out",
    default="atlas",
    metavar="DIR",
    en="The folder to write. Default: atlas.",
    pt="A pasta a gravar. Padrão: atlas.",
)
@option(
    "--crs",
    metavar="CRS",
    en="The rasters' CRS, in metres. Default in Brazil: EPSG:5880.",
    pt="O SRC dos rasters, em metros. Padrão no Brasil: EPSG:5880.",
)
@option(
    "--against",
    metavar="DIR",
    en=(
        "Compare with the atlas in this folder: the same classes for both, and maps of the "
        "difference."
    ),
    pt="Compara com o atlas desta pasta: as mesmas classes nos dois, e mapas da diferença.",
)
@grid_options
@request_options
@series_option
@fit_options
@disaggregation_option
@labels_option
@lang_option
def atlas(out: str, resolution: float | None, no_maps: bool, **options: Any) -> None:
    from regional.atlas._model import planning_grid

    given = keywords(options)
    with planning_grid(resolution):
        fitted = regional.Atlas.fit(**taken_by(regional.Atlas.fit, given))
    with progress_bar():
        folder = regional.write_atlas(
            fitted, out, resolution_km=resolution, maps=not no_maps, **given
        )
    print(say(f"The atlas is in {folder}", f"O atlas está em {folder}"), flush=True)
    for note in fitted.warnings:
        warn(note)
