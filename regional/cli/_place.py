"""What the commands on rain at a place share: the place, the atlas and the rain's adjustments."""

import inspect
from collections.abc import Callable
from typing import Any

import regional
from regional._language import option_list
from regional._messages import refusal
from regional.cli._click import Choice, Decorator, Number, option
from regional.cli._options import series_option, together

crs_option = option(
    "--crs",
    metavar="CRS",
    en="The CRS of x and y, or of a layer that has none: EPSG:31982 is SIRGAS 2000 / UTM 22S, "
    "EPSG:31981 is 21S.",
    pt="O SRC de x e y, ou de uma camada sem SRC: EPSG:31982 é SIRGAS 2000 / UTM 22S, "
    "EPSG:31981 é 21S.",
)

point_options = together(
    option(
        "--city",
        metavar="NAME",
        en="A municipality, by name or IBGE code. The answer is at its seat.",
        pt="Um município, pelo nome ou código do IBGE. A resposta é a da sua sede.",
    ),
    option(
        "--lat",
        metavar="DEG",
        en='The latitude, as -30.03 or "30 01 48 S".',
        pt='A latitude, como -30.03 ou "30 01 48 S".',
    ),
    option(
        "--lon",
        metavar="DEG",
        en="The longitude, as -51.22.",
        pt="A longitude, como -51.22.",
    ),
    option(
        "--x",
        type=Number(large=True),
        metavar="M",
        en="The easting, in the CRS that --crs names.",
        pt="A coordenada leste (E), no SRC de --crs.",
    ),
    option(
        "--y",
        type=Number(large=True),
        metavar="M",
        en="The northing, in the same CRS.",
        pt="A coordenada norte (N), no mesmo SRC.",
    ),
    crs_option,
)

place_options = together(
    point_options,
    option(
        "--points",
        metavar="FILE",
        en="A CSV, a workbook or a GIS layer of points. Only idf takes more than one point.",
        pt="Um CSV, uma planilha ou uma camada SIG de pontos. Só idf aceita mais de um ponto.",
    ),
    option(
        "--area",
        metavar="FILE",
        en="A GIS layer of polygons (KML, KMZ and zipped Shapefile too). The rain is the mean "
        "over the polygon. Only idf takes more than one.",
        pt="Uma camada SIG de polígonos (também KML, KMZ e Shapefile compactado). A chuva é a "
        "média no polígono. Só idf aceita mais de um.",
    ),
)

saved_option = option(
    "--atlas",
    "saved",
    metavar="DIR",
    en="Answer from the atlas saved in this folder, with its gauges and method.",
    pt="Responde com o atlas salvo nesta pasta, com os postos e o método dele.",
)


rain_options = together(
    option(
        "--equation",
        metavar="FORMULA",
        en=(
            'Use a town\'s own equation, typed in quotes as "826.8*T^0.143/(t+13.3)^0.79", in '
            "mm/h, years and minutes; or a table of its pieces. The atlas's depths are shown "
            "beside it."
        ),
        pt='Usa a equação do município, digitada entre aspas como "826.8*T^0.143/(t+13.3)^0.79", '
        "em mm/h, anos e minutos; ou uma tabela dos seus trechos. As alturas do atlas aparecem ao "
        "lado.",
    ),
    series_option,
    option(
        "--climate-factor",
        type=Number(),
        metavar="F",
        en="Multiply all rain by this: 1.2 is 20% more.",
        pt="Multiplica toda a chuva por este fator: 1.2 são 20% a mais.",
    ),
    option(
        "--warming",
        type=Number(),
        metavar="DEGREES",
        en="Take that factor from the climate models, for this global warming: 1.5 to 4 °C.",
        pt="Toma esse fator dos modelos climáticos, para este aquecimento global: de 1.5 a 4 °C.",
    ),
)

adjustment_options = together(
    rain_options,
    option(
        "--areal-reduction",
        is_flag=True,
        en="Reduce the rain for the catchment's size: up to 1000 km², from 30 min to 24 h.",
        pt="Reduz a chuva pelo tamanho da bacia: até 1000 km², de 30 min a 24 h.",
    ),
    option(
        "--area-km2",
        type=Number(large=True),
        metavar="KM2",
        en="The catchment's area, where no polygon gives it.",
        pt="A área da bacia, quando não vem de um polígono.",
    ),
    option(
        "--area-ha",
        type=Number(large=True),
        metavar="HA",
        en="The same, in hectares.",
        pt="O mesmo, em hectares.",
    ),
)


def formula_option(default: str) -> Decorator:
    return option(
        "--concentration-formula",
        type=Choice(["kirpich", "dnit"]),
        metavar="NAME",
        en=(
            "How the stream gives the time of concentration: kirpich, or dnit, which is half as "
            f"long again. Default: {default}."
        ),
        pt=(
            "Como o talvegue dá o tempo de concentração: kirpich, ou dnit, que é 50% mais longo. "
            f"Padrão: {default}."
        ),
    )


unit_hydrograph_option = option(
    "--unit-hydrograph",
    type=Choice(["nrcs", "triangular"]),
    metavar="NAME",
    en="nrcs (the dimensionless curve, the default) or triangular.",
    pt="nrcs (a curva adimensional, o padrão) ou triangular.",
)

pattern_options = together(
    option(
        "--pattern",
        type=Choice(
            [
                "alternating",
                "chicago",
                "uniform",
                *(f"huff{of}{n}" for of in ("-rs", "") for n in range(1, 5)),
            ]
        ),
        metavar="NAME",
        en=(
            "alternating (blocks, the default), chicago, uniform, huff-rs1 to huff-rs4 (the "
            "state's storms), or huff1 to huff4 (those of Illinois)."
        ),
        pt=(
            "alternating (blocos alternados, o padrão), chicago, uniform, huff-rs1 a huff-rs4 "
            "(chuvas do estado), ou huff1 a huff4 (de Illinois)."
        ),
    ),
    option(
        "--peak",
        type=Number(),
        metavar="SHARE",
        en="For alternating and chicago: where the peak falls, from 0 to 1. Default: 0.5.",
        pt="Para alternating e chicago: a posição do pico, de 0 a 1. Padrão: 0.5.",
    ),
)

concentration_options = together(
    option(
        "--concentration-min",
        type=Number(large=True),
        metavar="MIN",
        en="The time of concentration, in minutes.",
        pt="O tempo de concentração, em minutos.",
    ),
    option(
        "--length-km",
        type=Number(large=True),
        metavar="KM",
        en="The main stream's length. With --drop-m it gives that time.",
        pt="O comprimento do talvegue. Com --drop-m, dá esse tempo.",
    ),
    option(
        "--drop-m",
        type=Number(large=True),
        metavar="M",
        en="The main stream's fall.",
        pt="O desnível do talvegue.",
    ),
)

rational_options = together(
    option(
        "--runoff-coefficient",
        type=Number(),
        metavar="C",
        en="The runoff coefficient, from 0 to 1. Give also the area, by --area-km2 or --area, and "
        "the time of concentration.",
        pt="O coeficiente de escoamento, de 0 a 1. Informe também a área, em --area-km2 ou "
        "--area, e o tempo de concentração.",
    ),
    concentration_options,
    formula_option("kirpich"),
)


def taken_by(function: Callable[..., Any], given: dict[str, Any]) -> dict[str, Any]:
    """Takes out of `given` the keywords that this function has."""
    return {
        name: given.pop(name) for name in inspect.signature(function).parameters if name in given
    }


def atlas_for(given: dict[str, Any]) -> "regional.Atlas":
    """The atlas that these keywords describe, or the saved one. It takes its own out of them."""
    crs, saved = given.pop("crs", None), given.pop("saved", None)  # that CRS is the place's
    settings = taken_by(regional.Atlas.fit, given)
    columns, of_gauges = settings.pop("columns", {}), {"stations", "add_stations"} & settings.keys()
    # Beside a table of gauges, a key is the places' only if it says so, as points.latitude does.
    of_places = {
        k: h
        for k, h in columns.items()
        if k.startswith("points.") or ("points" in given and not of_gauges)
    }
    settings |= (
        {"columns": rest}
        if (rest := {k: h for k, h in columns.items() if k not in of_places})
        else {}
    )
    given |= {"crs": crs, "columns": of_places or None}
    if saved is None:
        return regional.Atlas.fit(**settings)
    if names := option_list(settings).replace("--columns", "--column"):
        raise refusal(
            f"--atlas reuses a saved fit, so {names} would do nothing. Drop one or the other.",
            f"--atlas reutiliza um ajuste salvo, e {names} não teria efeito. Retire um deles.",
        )
    return regional.Atlas.load(saved)


def site_for(given: dict[str, Any]) -> "regional.Site":
    """The one place of a command that takes no more."""
    atlas = atlas_for(given)
    return atlas.at(**taken_by(atlas.at, given))
