"""An answer in words."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from regional._language import km2, number, say
from regional.atlas._largest import NEARBY_KM
from regional.atlas._model import Model
from regional.atlas.answers._facts import PlaceFacts
from regional.export.sites._adjustment_wording import (
    adjustment_facts,
    catchment_facts,
    factor_symbols,
    rarity_facts,
)
from regional.export.sites._idf_tables import IdfTables
from regional.rainfall._equations import IdfEquation
from regional.rainfall._limits import Span


def coefficients(equation: IdfEquation) -> tuple[str, str, str, str]:
    return equation._coefficient_texts()


def equation_text(equation: IdfEquation, factors: Sequence[str] = ()) -> str:
    return str(equation).replace("i = ", "i = " + "".join(f"{f} * " for f in factors))


def formula_text(span: Span, factors: Sequence[str] = ()) -> str:
    scale = " * ".join([*factors, "a"])
    return f"i = {scale} * T^b / (t + c)^d, {say('in', 'em')} mm/h; {span.validity()}"


def validity_text(equation: IdfEquation, against: str = "") -> str:
    """The equation's units, its range, and its worst error `against` what it summarises."""
    against = against or say("Gumbel", "a Gumbel")
    worst = number(equation.max_error_pct, ".1f")
    holds = Span(equation.shortest_min, equation.longest_min).validity()
    return say(
        f"i in mm/h, {holds}; at worst {worst}% from {against}",
        f"i em mm/h, {holds}; erro máximo de {worst}% em relação {against}",
    )


def adjusted_validity_text(idf: IdfTables, row: int) -> str:
    """As `validity_text`, for the durations that an adjustment leaves."""
    span = idf.span
    equation = replace(
        idf.site(row).equation, shortest_min=span.shortest_min, longest_min=span.longest_min
    )
    return validity_text(equation, idf.answers.model.route.summarised())


def place_text(idf: IdfTables, row: int) -> str:
    site = idf.site(row)
    position = f"lat {number(site.lat, '.4f')}; lon {number(site.lon, '.4f')}"
    if not idf.of_areas:
        return f"{site.municipality} ({position})" if site.municipality else position
    size, town = km2(idf.answers.places["area_km2"].iat[row]), site.municipality
    return say(
        f"{size} km² around {position}" + (f"; its largest part in {town}" if town else ""),
        f"{size} km² em torno de {position}" + (f"; maior parcela em {town}" if town else ""),
    )


def summary(idf: IdfTables, row: int = 0) -> list[tuple[str, str]]:
    """A label and a text for each fact about a place."""
    site, model = idf.site(row), idf.answers.model
    basin = f"{site.basin} {model.basins.name_of(site.basin)}" if site.basin else "-"
    if site.basin and model.basins.approximate:
        basin += say(" (approximate outline)", " (limite aproximado)")
    gauge = model.network.gauges.set_index("code")["name"][site.nearest_gauge]
    gauge_km = number(site.nearest_gauge_km, ".1f")
    return [
        (say("Area", "Área") if idf.of_areas else say("Site", "Local"), place_text(idf, row)),
        (say("Basin", "Bacia"), basin),
        (
            say("Nearest gauge", "Posto mais próximo"),
            f"{site.nearest_gauge} {gauge}".strip() + say(", at ", ", a ") + f"{gauge_km} km",
        ),
        *largest_facts(site),
        *model_facts(model),
        *distribution_facts(site),
        *adjustment_facts(idf.answers, row),
        (
            say("IDF equation", "Equação IDF"),
            equation_text(site.equation, factor_symbols(idf.answers)),
        ),
        ("", adjusted_validity_text(idf, row)),
    ]


def understood_facts(idf: IdfTables) -> list[tuple[str, str]]:
    """The one place and the numbers that were asked for, as they were read."""
    if not idf.single:
        return []
    place, data = summary(idf)[0], data_fact(idf.answers.model)
    return [place, data, *adjustment_facts(idf.answers), *further_facts(idf)]


def further_facts(idf: IdfTables) -> list[tuple[str, str]]:
    """Of the peak flow and the observed depth, if they were asked for."""
    return [
        *(catchment_facts(idf.flows) if idf.flows else []),
        *(rarity_facts(idf.rarity) if idf.rarity else []),
    ]


def data_fact(model: Model) -> tuple[str, str]:
    """Whose gauges these are, which names the edition."""
    return say("Data", "Dados"), model.source()


def model_facts(model: Model) -> list[tuple[str, str]]:
    return [data_fact(model), (say("Method", "Método"), model.described())]


def largest_facts(site: PlaceFacts) -> list[tuple[str, str]]:
    label = say("Largest rain nearby", "Maior chuva próxima")
    return [(label, str(site.largest_nearby))] if site.largest_nearby else []


def distribution_facts(site: PlaceFacts) -> list[tuple[str, str]]:
    if (fitted := site.gumbel or site.gev) is None:
        return []
    mean, cv = number(site.mean_p24_mm, ".1f"), number(site.cv, ".3f")
    text = say(f"mean {mean} mm; cv {cv}; {fitted}", f"média {mean} mm; cv {cv}; {fitted}")
    return [(say("Annual max. 24 h", "Máx. anual de 24 h"), text)]


def column_key(model: Model, *, areas: bool, formula: str = "") -> list[tuple[str, str]]:
    """What explains a table of many places."""
    inside = say("The least and greatest depth in the area", "A menor e a maior altura na área")
    largest = say(
        f"The largest daily reading on record within {NEARBY_KM} km",
        f"A maior leitura diária registrada em um raio de {NEARBY_KM} km",
    )
    return [
        *model_facts(model),
        (
            "idf_a … idf_d",
            formula or formula_text(model.route.span),
        ),
        (
            "max_error_pct",
            say("The equation's worst error against ", "Erro máximo da equação em relação ")
            + model.route.summarised(),
        ),
        (
            "depth_60min_10yr_mm",
            say("Depth in 60 min, T = 10 years", "Altura de chuva em 60 min, T = 10 anos"),
        ),
        ("lower_…, upper_…", say("90% limits of that depth", "Limites de 90% dessa altura")),
        *([("min_…, max_…", inside)] if areas else []),
        *(
            [("largest_nearby_…", largest)]
            if np.isfinite(model.network.largest_days[0]).any()
            else []
        ),
    ]


def period_text(return_period_yr: float) -> str:
    return f"T = {number(return_period_yr)} {say('years', 'anos')}"
