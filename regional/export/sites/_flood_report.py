"""A design flood in the calculation report: its section, its method and its sources."""

import math
from collections.abc import Iterator

from regional._language import number, say
from regional.atlas.answers._flood import DesignFlood
from regional.export._blocks import Block, unbroken
from regional.export._figures import new_figure, picture
from regional.export.sites._flood_plot import plot_flood
from regional.export.sites._flood_wording import (
    catchment_facts,
    outcome_facts,
    peak_steps,
    sensitivity_tables,
)
from regional.export.sites._location_map import WIDTH_IN
from regional.export.sites._risk import risk_facts
from regional.export.sites._storm_wording import shape_facts


def flood_section(flood: DesignFlood) -> Iterator[Block]:
    risk = risk_facts(flood.storm.return_period_yr)
    yield Block(
        "facts",
        rows=[*shape_facts(flood.storm), *risk, *catchment_facts(flood), *outcome_facts(flood)],
    )
    figure = new_figure((WIDTH_IN, 3.1), dpi=250)
    plot_flood(figure.add_axes((0.08, 0.13, 0.84, 0.85)), flood, size=7.5)
    yield picture(figure, say("The hydrograph under its storm", "O hidrograma sob o hietograma"))
    for title, cells in sensitivity_tables(flood):
        yield Block("caption", title)
        yield Block("table", rows=cells)
    title, (header, *rows) = peak_steps(flood)
    half = (len(rows) + 1) // 2
    later = [*rows[half:], [""] * len(header)]
    yield Block("caption", title)
    paired = [[*first, "", *second] for first, second in zip(rows[:half], later, strict=False)]
    yield Block("table", rows=[[*header, " ", *header], *paired], left=())


def flood_method(flood: DesignFlood) -> str:
    catchment = flood.catchment
    runoff = unbroken("(P − Ia)²/(P − Ia + S)")
    retention, abstraction = unbroken("S = 25400/CN − 254"), unbroken(f"Ia = {number(0.2)} S")
    sentences = [
        say(
            "The flood follows the SCS (NRCS) method. Of the rain so far, P, the runoff is "
            f"{runoff}, with {retention} and {abstraction}, in mm.",
            "A cheia segue o método do SCS (NRCS). Da chuva acumulada, P, a chuva efetiva é "
            f"{runoff}, com {retention} e {abstraction}, em mm.",
        )
    ]
    if catchment.wet_soil:
        wet = unbroken(f"23 CN/(10 + {number(0.13)} CN)")
        sentences.append(
            say(
                f"On wet soil (antecedent condition III) the curve number is {wet}.",
                f"Em solo úmido (condição antecedente III), o número da curva é {wet}.",
            )
        )
    peak, rise = unbroken(f"{number(0.208)} A/tp"), unbroken(f"tp = Δt/2 + {number(0.6)} tc")
    sentences.append(
        say(
            f"Each step's runoff gives a unit hydrograph that peaks at {peak} m³/s for each mm, "
            f"with A in km² and {rise} in hours, and whose flows are scaled to hold that "
            "runoff exactly. The flood is their sum, with no base flow and no routing, and is "
            "given the return period of its rain.",
            f"A chuva efetiva de cada intervalo gera um hidrograma unitário com pico de {peak} "
            f"m³/s por mm, com A em km² e {rise} em horas, e ordenadas ajustadas para conservar "
            "o volume. A cheia é a soma deles, sem vazão de base nem propagação, e recebe o "
            "período de retorno da chuva.",
        )
    )
    if math.isfinite(flood.storm.lower_mm):
        sentences.append(
            say(
                "The peak's limits come from storms built alike from the rain's lower and upper "
                "limits.",
                "Os limites do pico vêm de chuvas montadas do mesmo modo com os limites inferiores "
                "e superiores das alturas.",
            )
        )
    if catchment.length_km is not None:
        time = unbroken(f"tc = {number(1.42)} (L³/H)^{number(0.385)}")
        sentences.append(
            say(
                f"The time of concentration is {time} hours, with L in km and H in m (DNIT, 2005).",
                f"O tempo de concentração é {time} horas, com L em km e H em m (DNIT, 2005).",
            )
        )
    if flood.usual_duration:
        sentences.append(
            say(
                "The storm's duration follows Levy and McCuen (1999), who found that the storms "
                "behind annual floods last about a day, even in small catchments.",
                "A duração da chuva segue Levy e McCuen (1999), para quem as chuvas que causam "
                "as cheias anuais duram cerca de um dia, mesmo em bacias pequenas.",
            )
        )
    return " ".join(sentences)


def flood_sources(flood: DesignFlood) -> Iterator[str]:
    second_hand = say(" Known from secondary accounts.", " Consultado em fontes secundárias.")
    if flood.catchment.length_km is not None:
        yield (
            "DNIT. Manual de hidrologia básica para estruturas de drenagem. 2. ed. Publicação "
            f"IPR-715, 2005.{second_hand}"
        )
    yield "FHWA. Urban drainage design. 4. ed. Hydraulic Engineering Circular 22, 2024."
    if flood.usual_duration:
        yield (
            "LEVY, B.; MCCUEN, R. Assessment of storm duration for hydrologic design. Journal of "
            "Hydrologic Engineering, 1999." + say(" Abstract only.", " Apenas o resumo.")
        )
    yield (
        "NRCS. National engineering handbook, part 630, chapter 16: Hydrographs. 2007."
        + second_hand
    )
    yield f"NRCS. Urban hydrology for small watersheds. Technical Release 55, 1986.{second_hand}"
