"""The calculation report (memorial de cálculo) of one place, for PDF and Word alike."""

import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from regional._language import number, option, say, shortened
from regional._version import __version__
from regional.atlas.answers._flood import DesignFlood
from regional.atlas.answers._storm import DesignStorm
from regional.export._blocks import Block, cell
from regional.export._figures import house_style, new_figure, picture
from regional.export.sites._adjustment_wording import (
    adjustment_facts,
    catchment_facts,
    factor_symbols,
    flow_cells,
    rarity_facts,
)
from regional.export.sites._curves import plot_curves
from regional.export.sites._flood_report import flood_method, flood_section, flood_sources
from regional.export.sites._hyetograph import plot_storm
from regional.export.sites._idf_tables import IdfTables
from regional.export.sites._idf_text import design_tables
from regional.export.sites._location_map import WIDTH_IN, location_figure
from regional.export.sites._report_method import method_paragraphs, sources
from regional.export.sites._risk import risk_table
from regional.export.sites._storm_wording import shape_facts
from regional.export.sites._wording import (
    adjusted_validity_text,
    data_fact,
    distribution_facts,
    equation_text,
    largest_facts,
    summary,
)
from regional.gauges._columns import IDF, flagged
from regional.spatial._crs import distance_km

_GAUGES = 5
_PERIODS_ACROSS, _STEPS_ACROSS, _MOST_STEPS = 7, 6, 72


def write_report(
    idf: IdfTables,
    path: Path,
    *,
    made_by: str,
    storm: DesignStorm | None = None,
    flood: DesignFlood | None = None,
) -> None:
    """Of the first place. `made_by` is the command, or the Python call, that makes it again.

    A `flood` comes with its `storm`, which it shows in its own section.
    """
    # With an observed storm, its duration is no choice of rows.
    if idf.rarity is not None or not idf.duration_min:
        usual = (*idf.span.standard, *idf.span.several_days)
        idf = replace(idf, duration_min=(*usual, *idf.duration_min))
    warnings, method, cited = (
        (storm or idf.site()).warnings,
        [*method_paragraphs(idf, storm)],
        [*sources(idf, storm)],
    )
    if flood is not None:
        warnings = tuple(flood.notes())
        method.append(flood_method(flood))
        cited[1:] = sorted([*cited[1:], *flood_sources(flood)])
    with house_style():
        sections = {
            say("Location", "Localização"): _location(idf),
            say("IDF equation", "Equação de chuvas intensas (IDF)"): _equation(idf),
            say("Warnings", "Avisos"): [Block("list", rows=[warnings])],
            say("Chance of exceedance", "Risco de excedência"): _risk(idf),
            say("Design rainfall", "Chuvas de projeto"): _design(idf),
            say("Design storm", "Hietograma de projeto"): _storm(storm)
            if storm and not flood
            else [],
            say("Design flood", "Hidrograma de projeto"): flood_section(flood) if flood else [],
            say("Peak flow", "Vazão de pico"): _flows(idf),
            say("An observed storm", "Período de retorno de uma chuva observada"): (
                [Block("facts", rows=rarity_facts(idf.rarity))] if idf.rarity else []
            ),
            say("Method", "Metodologia"): [Block("text", text) for text in method],
            say("Sources", "Fontes"): [Block("small", text) for text in cited],
            say("To reproduce it", "Reprodução"): _reproduction(made_by),
        }
        filled = [(heading, blocks) for heading, made in sections.items() if (blocks := list(made))]
    numbered = [
        [Block("h2", f"{index}. {heading}"), *blocks]
        for index, (heading, blocks) in enumerate(filled, start=1)
    ]
    if path.suffix.lower() == ".pdf":
        from regional.export._pdf import write_pdf as write
    else:
        from regional.export._docx import write_docx as write
    title = say("Calculation report: design rainfall", "Memorial de cálculo: chuva de projeto")
    if flood is not None:
        title = say("Calculation report: design flood", "Memorial de cálculo: vazão de projeto")
    if (town := idf.site().municipality) and not idf.of_areas:
        title += f" {say('at', 'em')} {town}"
    write(path, title, numbered)


def _location(idf: IdfTables) -> Iterator[Block]:
    answers, site = idf.answers, idf.site()
    (label, place), basin, *_ = summary(idf)
    facts = [(label, f"{place}; SIRGAS 2000"), *([basin] if site.basin else [])]
    facts += [*largest_facts(site), data_fact(answers.model)]
    if name := idf.name():
        facts.insert(0, (say("In the file", "No arquivo"), shortened(": ".join(name))))
    yield Block("facts", rows=facts)
    network = answers.model.network
    km = distance_km(np.broadcast_to([site.lon, site.lat], network.lonlat.shape), network.lonlat)
    nearest = km.argsort(kind="stable")[:_GAUGES]
    caption = say("The place and its nearest gauges", "O local e os postos mais próximos")
    yield picture(location_figure(answers, nearest), caption)
    count, year = len(network.gauges), network.climate_year
    title = say(
        f"The nearest of the {count} gauges", f"Postos mais próximos, dos {count} utilizados"
    )
    if idf.of_areas:
        title += say(", from the area's centre", ", a partir do centro da área")
    if year is not None:
        title += say(f"; values in the climate of {year}", f"; valores no clima de {year}")
    yield Block("caption", title)
    yield Block("table", rows=_gauge_cells(idf, nearest, km), left=(0, 1))


def _gauge_cells(idf: IdfTables, nearest: np.ndarray, km: np.ndarray) -> list[list[str]]:
    """With what the route takes from each: its statistics, or its equation."""
    model = idf.answers.model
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
    site, answers = idf.site(), idf.answers
    yield Block("formula", equation_text(site.equation, factor_symbols(answers)).replace("*", "·"))
    terms = say(
        "i: intensity; T: return period; t: duration",
        "i: intensidade; T: período de retorno; t: duração",
    )
    facts = [
        (say("Terms", "Termos"), terms),
        (say("Validity", "Validade"), adjusted_validity_text(idf, 0)),
        *distribution_facts(site),
        *adjustment_facts(answers),
    ]
    yield Block("facts", rows=facts)


def _page_wide(return_period_yr: np.ndarray) -> list[np.ndarray]:
    """The periods in groups, each of which fits across a page."""
    return np.array_split(return_period_yr, math.ceil(len(return_period_yr) / _PERIODS_ACROSS))


def _risk(idf: IdfTables) -> Iterator[Block]:
    for some in _page_wide(idf.design().return_period_yr):
        title, cells = risk_table(some)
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
        design = idf.answers.design(whole.duration_min, some, slice(1))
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


def _storm(storm: DesignStorm) -> Iterator[Block]:
    yield Block("facts", rows=shape_facts(storm))
    figure = new_figure((WIDTH_IN, 1.9), dpi=250)
    plot_storm(figure.add_axes((0.075, 0.21, 0.845, 0.77)), storm, size=7.5)
    yield picture(figure, say("The hyetograph", "O hietograma"))
    steps = storm.steps
    if len(steps) > _MOST_STEPS:
        yield Block(
            "small",
            say(
                f"The {len(steps)} steps are too many to list here: {option('--out')} storm.xlsx "
                "writes them.",
                f"Os {len(steps)} intervalos não cabem aqui: {option('--out')} chuva.xlsx grava a "
                "tabela.",
            ),
        )
        return
    pairs = [
        [f"{number(step.start_min)}–{number(step.end_min)}", number(step.depth_mm, ".2f")]
        for step in steps.itertuples()
    ]
    down = math.ceil(len(pairs) / _STEPS_ACROSS)
    across = math.ceil(len(pairs) / down)
    pairs += [["", ""]] * (down * across - len(pairs))
    rows = [[text for pair in pairs[row::down] for text in pair] for row in range(down)]
    yield Block("caption", say("Depth of each step", "Altura de chuva em cada intervalo"))
    yield Block("table", rows=[["t (min)", "P (mm)"] * across, *rows], left=range(1, 2 * across, 2))


def _flows(idf: IdfTables) -> Iterator[Block]:
    if idf.flows is not None:
        duration = idf.flows.catchment.duration_min
        factors = adjustment_facts(idf.answers, duration_min=duration)
        yield Block("facts", rows=[*catchment_facts(idf.flows), *factors])
        yield Block("caption", say("By return period", "Por período de retorno"))
        yield Block("table", rows=flow_cells(idf.flows))


def _reproduction(made_by: str) -> Iterator[Block]:
    how = say("on one line of the Command Prompt", "em uma só linha do Prompt de Comando")
    if made_by.startswith("regional."):
        how = say("in Python", "em Python")
    yield Block(
        "caption",
        say(
            f"With regional {__version__} and the same files, {how}:",
            f"Com o regional {__version__} e os mesmos arquivos, {how}:",
        ),
    )
    yield Block("code", made_by)
