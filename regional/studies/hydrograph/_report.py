"""A design hydrograph's plot, and its part of the calculation report."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator

from regional._language import flow_text, number, say
from regional.export._blocks import INK, Block, unbroken
from regional.export._figures import WIDTH_IN, new_figure, picture, plain_axes, set_lettering
from regional.rainfall._limits import duration_text
from regional.studies.hydrograph._analysis import DesignHydrograph
from regional.studies.hydrograph._tables import (
    catchment_facts,
    flow_header,
    outcome_facts,
    peak_steps,
    sensitivity_tables,
)
from regional.studies.idf._method import concentration_method, concentration_sources
from regional.studies.idf._report import Part
from regional.studies.idf._wording import risk_facts
from regional.studies.storm._report import storm_part
from regional.studies.storm._tables import shape_facts

_FLOW, _RUNOFF, _LOST = "#1f3f73", "#2a788e", "#d9bf8c"
_RAIN_SHARE, _FLOW_SHARE = 0.27, 0.68  # of the height, from the top and from the bottom
_MOST_MINUTES = 360  # a longer flood is drawn in hours


def plot_hydrograph(axes: Axes, flood: DesignHydrograph, *, size: float = 9) -> None:
    """The rain hangs from the top, on a second axis."""
    minutes = flood.storm.shape.step_min * np.arange(len(flood.flows_m3s) + 1)
    in_hours = minutes[-1] > _MOST_MINUTES
    times = minutes / 60 if in_hours else minutes
    plain_axes(axes).set(xlim=(0, times[-1]))
    axes.set_xlabel(say("Time", "Tempo") + (" (h)" if in_hours else " (min)"))
    axes.xaxis.set_major_locator(MaxNLocator(12, steps=[1, 2, 3, 6, 10]))
    rain_axes = axes.twinx()
    handles = [*_draw_rain(rain_axes, times, flood), *_draw_flows(axes, times, flood, size)]
    late = flood.flows_m3s.argmax() > len(flood.flows_m3s) / 3
    rain_axes.legend(
        handles=handles, loc="center left" if late else "center right", framealpha=1, fontsize=size
    )
    for side in (axes, rain_axes):
        set_lettering(side, size)


def _draw_rain(axes: Axes, times: np.ndarray, flood: DesignHydrograph) -> list[Any]:
    rain = flood.storm.depths_mm
    edges, excess = times[: len(rain) + 1], flood.catchment.excess_mm(rain)
    lost = axes.stairs(rain, edges, fill=True, color=_LOST, label=say("Losses", "Perdas"))
    runoff = axes.stairs(
        excess, edges, fill=True, color=_RUNOFF, label=say("Runoff", "Chuva efetiva")
    )
    axes.set_ylim(rain.max() / _RAIN_SHARE, 0)
    _tick_up_to(axes, rain.max(), count=4)
    step = duration_text(round(flood.storm.shape.step_min, 1))
    axes.set_ylabel(say(f"Rain in {step} (mm)", f"Chuva em {step} (mm)"), loc="top")
    return [runoff, lost]


def _draw_flows(axes: Axes, times: np.ndarray, flood: DesignHydrograph, size: float) -> list[Any]:
    storm, label = flood.storm, say("Flow", "Vazão")
    handles: list[Any] = [*axes.plot(times, [0, *flood.flows_m3s], color=_FLOW, label=label)]
    highest = flood.peak_m3s
    if math.isfinite(storm.upper_mm):
        floods = np.vstack([flood.flows_m3s, flood.flows_at_limits_m3s])  # their limbs may cross
        low, high = [0, *floods.min(axis=0)], [0, *floods.max(axis=0)]
        label = say("At the rain's 90% limits", "Nos limites de 90% da chuva")
        handles.append(
            axes.fill_between(times, low, high, color=_FLOW, alpha=0.15, lw=0, label=label)
        )
        highest = flood.upper_m3s
    if flood.of_atlas is not None:
        label = say("With the atlas's rain", "Com a chuva do atlas")
        handles += axes.plot(
            times, [0, *flood.of_atlas.flows_m3s], color=_FLOW, lw=0.8, ls="--", label=label
        )
        highest = max(highest, flood.of_atlas.peak_m3s)
    highest = highest or 1
    axes.set_ylim(0, highest / _FLOW_SHARE)
    _tick_up_to(axes, highest, count=6)
    axes.set_ylabel(flow_header(), y=_FLOW_SHARE / 2)
    if flood.peak_m3s > 0:
        peak = (times[flood.flows_m3s.argmax() + 1], flood.peak_m3s)
        axes.plot(*peak, "o", color=_FLOW, ms=3.5)
        text = f"{flow_text(flood.peak_m3s)} m³/s"
        axes.annotate(text, peak, (8, 4), textcoords="offset points", size=size, color=INK)
    return handles


def _tick_up_to(axes: Axes, most: float, *, count: int) -> None:
    """Each quantity has ticks on its own part of the height."""
    ticks = np.asarray(MaxNLocator(count, steps=[1, 2, 5, 10]).tick_values(0, most))
    axes.set_yticks(ticks[ticks <= 1.15 * most])
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: number(value)))


def _section(flood: DesignHydrograph) -> Iterator[Block]:
    risk = risk_facts(flood.storm.return_period_yr, flood.storm.estimates.series)
    yield Block(
        "facts",
        rows=[*shape_facts(flood.storm), *risk, *catchment_facts(flood), *outcome_facts(flood)],
    )
    figure = new_figure((WIDTH_IN, 3.1), dpi=250)
    plot_hydrograph(figure.add_axes((0.08, 0.13, 0.84, 0.85)), flood, size=7.5)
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


def scs_method() -> str:
    runoff = unbroken("(P − Ia)²/(P − Ia + S)")
    retention, abstraction = unbroken("S = 25400/CN − 254"), unbroken(f"Ia = {number(0.2)} S")
    peak, rise = unbroken(f"{number(0.208)} A/tp"), unbroken(f"tp = Δt/2 + {number(0.6)} tc")
    return say(
        "The flood follows regional's implementation of the SCS method, after NRCS (1986, 2007). "
        f"Of the rain so far, P, the runoff is {runoff}, with {retention} and {abstraction}, in "
        f"mm. Each step's runoff gives a unit hydrograph that peaks at {peak} m³/s for each mm, "
        f"with A in km² and {rise} in hours, and whose flows are scaled to hold that runoff "
        "exactly. The flood is their sum, with no base flow and no routing, and is given the "
        "return period of its rain.",
        "A cheia segue o método do SCS na implementação do regional, segundo NRCS (1986, 2007). "
        f"Da chuva acumulada, P, a chuva efetiva é {runoff}, com {retention} e {abstraction}, em "
        f"mm. A chuva efetiva de cada intervalo gera um hidrograma unitário com pico de {peak} "
        f"m³/s por mm, com A em km² e {rise} em horas, e ordenadas ajustadas para conservar o "
        "volume. A cheia é a soma deles, sem vazão de base nem propagação, e recebe o período de "
        "retorno da chuva.",
    )


def _method(flood: DesignHydrograph) -> str:
    catchment, sentences = flood.catchment, [scs_method()]
    if catchment.wet_soil:
        wet = unbroken(f"23 CN/(10 + {number(0.13)} CN)")
        sentences.append(
            say(
                f"On wet soil (antecedent condition III) the curve number is {wet}.",
                f"Em solo úmido (condição antecedente III), o número da curva é {wet}.",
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
        sentences.append(concentration_method(catchment.concentration_formula))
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


def scs_sources(*, usual_duration: bool) -> Iterator[str]:
    yield "FHWA. Urban drainage design. 4. ed. Hydraulic Engineering Circular 22, 2024."
    if usual_duration:
        yield (
            "LEVY, B.; MCCUEN, R. Assessment of storm duration for hydrologic design. Journal of "
            "Hydrologic Engineering, 1999."
        )
    yield "NRCS. National engineering handbook, part 630, chapter 16: Hydrographs. 2007."
    yield "NRCS. Urban hydrology for small watersheds. Technical Release 55, 1986."


def hydrograph_part(flood: DesignHydrograph) -> Part:
    """It shows the storm in its own section."""
    storm = storm_part(flood.storm)
    return Part(
        flood.notes(),
        {say("Design flood", "Hidrograma de projeto"): _section(flood)},
        [*storm.method, _method(flood)],
        [
            *storm.sources,
            *concentration_sources(flood.catchment.concentration_formula),
            *scs_sources(usual_duration=flood.usual_duration),
        ],
        say("Calculation report: design flood", "Memorial de cálculo: vazão de projeto"),
    )
