"""regional flows"""

from typing import Any

import regional
from regional._language import Text
from regional._messages import refusal
from regional.cli._click import (
    ATLAS_SECTIONS,
    Decorator,
    Number,
    command,
    everyday,
    option,
    rain_adjustments,
    section,
)
from regional.cli._options import (
    basins_option,
    disaggregation_option,
    files_argument,
    fit_options,
    format_options,
    lang_option,
    report_option,
    return_period_option,
)
from regional.cli._output import deliver
from regional.cli._place import (
    atlas_for,
    crs_option,
    formula_option,
    rain_options,
    saved_option,
    unit_hydrograph_option,
)


def _border_option(method: str, default: int, en: str, pt: str) -> Decorator:
    return option(
        f"--{method}-km2",
        type=Number(large=True),
        metavar="KM2",
        en=f"The largest area for {en}. Default: {default}.",
        pt=f"A maior área para {pt}. Padrão: {default}.",
    )


@command(
    "flows",
    listed=120,
    en=(
        "The design flows of a sheet of crossings, and their report.\n\nThe file has a row for "
        "each catchment: latitude and longitude, or a polygon; area_km2 or area_ha; "
        "concentration_min, or length_km and drop_m; runoff_coefficient; curve_number. With "
        "--dem, the terrain gives the area and the stream. The method follows the area."
    ),
    pt=(
        "As vazões de uma planilha de travessias, e o memorial.\n\nO arquivo tem uma "
        "linha por bacia: latitude e longitude, ou um polígono; Área (km²) ou Área (ha); tc "
        "(min), ou L (km) e Desnível (m); C; CN. Com --dem, o terreno dá a área e o talvegue. O "
        "método segue a área."
    ),
    examples=Text(
        "regional flows crossings.xlsx --out flows.xlsx --report memorial.docx\nregional flows "
        "crossings.kml --dem terrain.tif --return-period 25 --out flows.gpkg",
        "regional flows travessias.xlsx --out vazoes.xlsx --report memorial.docx\nregional flows "
        "travessias.kml --dem terreno.tif --return-period 25 --out vazoes.gpkg",
    ),
    sections=[
        everyday("--return-period --dem --crs --out --report"),
        section("--title --engineer --art", en="For the report", pt="Para o memorial"),
        section(
            "--rational-km2 --corrected-km2 --hydrograph-km2 --concentration-formula "
            "--unit-hydrograph",
            en="From rain to flow",
            pt="Da chuva à vazão",
        ),
        rain_adjustments(),
        *ATLAS_SECTIONS,
    ],
)
@files_argument
@return_period_option
@option(
    "--dem",
    metavar="FILE",
    en="A raster of elevations, in any CRS, on which each point's catchment is traced.",
    pt="Um raster de altitudes (MDE), em qualquer SRC, no qual se delimita a bacia de cada ponto.",
)
@crs_option
@option("--title", metavar="TEXT", en="The project's title.", pt="O título do projeto.")
@option(
    "--engineer",
    metavar="NAME",
    en="The engineer who signs, with the registration.",
    pt="O responsável técnico, com o registro.",
)
@option("--art", metavar="TEXT", en="The number of the ART.", pt="O número da ART.")
@_border_option("rational", 4, "the rational method", "o método racional")
@_border_option("corrected", 10, "the corrected rational method", "o método racional corrigido")
@_border_option(
    "hydrograph",
    250,
    "the hydrograph; above it the regional flood is used",
    "o hidrograma; acima dela, usa-se a cheia regional",
)
@formula_option("dnit")
@unit_hydrograph_option
@rain_options
@option(
    "--out",
    metavar="FILE",
    en="Write .xlsx, .csv, .gpkg or .json, or the maps as .png or .pdf.",
    pt="Grava .xlsx, .csv, .gpkg ou .json, ou os mapas em .png ou .pdf.",
)
@report_option
@format_options
@saved_option
@fit_options
@disaggregation_option
@basins_option
@lang_option
def flows(files: tuple[str, ...], **options: Any) -> None:
    if len(files) != 1:
        raise refusal(
            "Name one file of crossings, in quotes if its name has spaces: regional flows "
            "crossings.xlsx",
            "Indique um arquivo de travessias, entre aspas se o nome tiver espaços: regional "
            "flows travessias.xlsx",
        )

    def call(**given: Any) -> "regional.DesignFlows":
        given["points"] = files[0]  # so that --column is taken as theirs
        return atlas_for(given).flows(given.pop("points"), **given)

    deliver(regional.DesignFlows, call, options, bar=True)
