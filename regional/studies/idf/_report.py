"""The calculation report (memorial de cálculo) of one place, for PDF and Word alike."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from regional._language import number, say, shortened
from regional.atlas._model import Model, data_fact
from regional.export._blocks import Block, cell, closing_sections, numbered
from regional.export._figures import WIDTH_IN, new_figure, picture
from regional.export._result import Report
from regional.export.maps._location import Location, location_figure
from regional.gauges._columns import IDF, flagged
from regional.rainfall._equations import equation_text
from regional.spatial._crs import distance_km
from regional.studies.idf._method import method_paragraphs, sources
from regional.studies.idf._output import design_tables
from regional.studies.idf._plots import plot_curves
from regional.studies.idf._tables import IdfTables
from regional.studies.idf._wording import (
    adjusted_validity_text,
    adjustment_facts,
    distribution_facts,
    factor_symbols,
    flow_cells,
    largest_facts,
    observed_facts,
    rational_facts,
    risk_table,
    summary,
)

_GAUGES = 5
_PERIODS_ACROSS = 7


@dataclass(frozen=True)
class Part:
    """What a study that builds on the rain adds to its report. Its warnings include the rain's."""

    warnings: Sequence[str]
    sections: Mapping[str, Iterable[Block]] = field(default_factory=dict)
    method: Sequence[str] = ()
    sources: Sequence[str] = ()
    title: str = ""


def rain_report(idf: IdfTables, made_by: str, part: Part | None = None) -> Report:
    """Of the first place."""
    # With an observed storm, its duration is no choice of rows.
    if idf.observed is not None or not idf.duration_min:
        usual = (*idf.span.standard, *idf.span.several_days)
        idf = replace(idf, duration_min=(*usual, *idf.duration_min))
    part, (data, *cited) = part or Part(idf.site().warnings), sources(idf)
    sections = {
        say("Location", "Localização"): _location(idf),
        say("IDF equation", "Equação de chuvas intensas (IDF)"): _equation(idf),
        say("Warnings", "Avisos"): [Block("list", rows=[part.warnings])],
        say("Chance of exceedance", "Risco de excedência"): _risk(idf),
        say("Design rainfall", "Chuvas de projeto"): _design(idf),
        **part.sections,
        say("Peak flow", "Vazão de pico"): _flows(idf),
        say("An observed storm", "Período de retorno de uma chuva observada"): (
            [Block("facts", rows=observed_facts(idf.observed))] if idf.observed else []
        ),
        **closing_sections(
            [*method_paragraphs(idf), *part.method],
            [data, *sorted([*cited, *part.sources])],
            made_by,
        ),
    }
    title = part.title or say(
        "Calculation report: design rainfall", "Memorial de cálculo: chuva de projeto"
    )
    if (town := idf.site().municipality) and not idf.of_areas:
        title += f" {say('at', 'em')} {town}"
    return title, numbered(sections)


def _location(idf: IdfTables) -> Iterator[Block]:
    estimates, site = idf.estimates, idf.site()
    (label, place), basin, *_ = summary(idf)
    facts = [(label, f"{place}; SIRGAS 2000"), *([basin] if site.basin else [])]
    facts += [*largest_facts(site), data_fact(estimates.model)]
    if name := idf.name():
        facts.insert(0, (say("In the file", "No arquivo"), shortened(": ".join(name))))
    yield Block("facts", rows=facts)
    network = estimates.model.network
    km = distance_km(np.broadcast_to([site.lon, site.lat], network.lonlat.shape), network.lonlat)
    nearest = km.argsort(kind="stable")[:_GAUGES]
    caption = say("The place and its nearest gauges", "O local e os postos mais próximos")
    outlines, codes = list(estimates.places.get("outline", [])), list(network.gauges["code"])
    where = Location(
        estimates.model.region,
        np.array([[site.lon, site.lat]]),
        network.lonlat,
        codes,
        nearest.tolist(),
        outlines=outlines,
    )
    yield picture(location_figure(where), caption)
    count, year = len(network.gauges), network.climate_year
    title = say(
        f"The nearest of the {count} gauges", f"Postos mais próximos, dos {count} utilizados"
    )
    if idf.of_areas:
        title += say(", from the area's centre", ", a partir do centro da área")
    if year is not None:
        title += say(f"; values in the climate of {year}", f"; valores no clima de {year}")
    yield Block("caption", title)
    yield Block("table", rows=gauge_cells(estimates.model, nearest, km), left=(0, 1))


def gauge_cells(model: Model, nearest: np.ndarray, km: np.ndarray) -> list[list[str]]:
    """With what the route takes from each: its statistics, or its equation."""
    gauges = model.network.gauges.iloc[nearest]
    doubtful = flagged(gauges, "suspect") | flagged(gauges, "excluded")
    mark = say(" (suspect)", " (suspeito)")
    names = [
        shortened(name, 30) + (mark if bad else "")
        for name, bad in zip(gauges["name"], doubtful.tolist(), strict=True)
    ]
    shown = {
        say("Distance (km)", "Distância (km)"): (km[nearest], ".1f"),
        say("Years", "Anos"): (gauges["n_years"].astype(float), ".0f"),
    }
    if model.route.from_moments:
        mean = gauges["mean_p24_mm"]
        shown[say("Mean max. 24 h (mm)", "Média das máx. de 24 h (mm)")] = (mean, ".1f")
        shown["cv"] = (gauges["sd_p24_mm"] / mean, ".2f")
    else:
        specs = zip(IDF, (".2f", ".4f", ".2f", ".4f"), strict=True)
        shown |= {name[-1]: (gauges[name], spec) for name, spec in specs}
    columns = [
        [say("Code", "Código"), *(shortened(code, 20) for code in gauges["code"])],
        [say("Name", "Nome"), *names],
        *([head, *(cell(v, spec) for v in values)] for head, (values, spec) in shown.items()),
    ]
    return [list(row) for row in zip(*columns, strict=True)]


def _equation(idf: IdfTables) -> Iterator[Block]:
    site, estimates = idf.site(), idf.estimates
    if estimates.given is not None:
        yield from (Block("formula", line.replace("*", "·")) for line in estimates.given.lines())
        yield Block(
            "caption",
            say(
                "That equation governs. The atlas's own, for comparison:",
                "Essa é a equação adotada. A do atlas, para comparação:",
            ),
        )
    yield Block(
        "formula", equation_text(site.equation, factor_symbols(estimates)).replace("*", "·")
    )
    terms = say(
        "i: intensity; T: return period; t: duration",
        "i: intensidade; T: período de retorno; t: duração",
    )
    facts = [
        (say("Terms", "Termos"), terms),
        (say("Validity", "Validade"), adjusted_validity_text(idf, 0)),
        *distribution_facts(site),
        *adjustment_facts(estimates),
    ]
    yield Block("facts", rows=facts)


def _page_wide(return_period_yr: np.ndarray) -> list[np.ndarray]:
    """The periods in groups, each of which fits across a page."""
    return np.array_split(return_period_yr, math.ceil(len(return_period_yr) / _PERIODS_ACROSS))


def _risk(idf: IdfTables) -> Iterator[Block]:
    for some in _page_wide(idf.design().return_period_yr):
        title, cells = risk_table(some, idf.estimates.series)
        yield Block("caption", title)
        yield Block("table", rows=cells)


def _design(idf: IdfTables) -> Iterator[Block]:
    whole = idf.design()
    if whole.min_mm is not None and whole.max_mm is not None:
        low, high = (
            number(100 * abs(share - 1), ".1f")
            for share in (
                (whole.min_mm / whole.depth_mm).min(),
                (whole.max_mm / whole.depth_mm).max(),
            )
        )
        yield Block(
            "caption",
            say(
                f"The values are means over the area. Within it, depths range from {low}% "
                "below them to "
                f"{high}% above.",
                f"Os valores são médias na área. Dentro dela, as alturas vão de {low}% abaixo a "
                f"{high}% acima.",
            ),
        )
    for some in _page_wide(whole.return_period_yr):
        design = idf.estimates.design(whole.duration_min, some, slice(1))
        for title, cells in design_tables(idf, design):
            yield Block("caption", title)
            yield Block(
                "table", rows=[[text.strip().replace("-", "–") for text in row] for row in cells]
            )
    caption, figure = say("IDF curves", "Curvas IDF"), new_figure((WIDTH_IN, 3.1), dpi=250)
    axes = figure.add_axes((0.085, 0.13, 0.885, 0.85))
    plot_curves(axes, idf, 0, size=7.5)
    yield Block("caption", caption)
    yield picture(figure, caption)


def _flows(idf: IdfTables) -> Iterator[Block]:
    if idf.flows is not None:
        duration = idf.flows.catchment.duration_min
        factors = adjustment_facts(idf.estimates, duration_min=duration)
        yield Block("facts", rows=[*rational_facts(idf.flows), *factors])
        yield Block("caption", say("By return period", "Por período de retorno"))
        yield Block("table", rows=flow_cells(idf.flows))
