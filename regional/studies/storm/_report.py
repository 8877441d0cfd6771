"""A storm's hyetograph, and its part of the calculation report."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MultipleLocator

from regional._language import number, option, say
from regional.export._blocks import INK, Block
from regional.export._figures import (
    WIDTH_IN,
    new_figure,
    picture,
    plain_axes,
    set_heading,
    set_lettering,
)
from regional.rainfall._hyetographs import OF_THE_STATE, state_storms
from regional.rainfall._limits import DAY_MIN, duration_text
from regional.studies.idf._report import Part
from regional.studies.idf._tables import IdfTables
from regional.studies.storm._analysis import DesignStorm
from regional.studies.storm._tables import place_facts, shape_facts

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_BARS = "#2a788e"
_STEPS_ACROSS, _MOST_STEPS = 6, 72


def plot_storm(axes: Axes, storm: DesignStorm, *, size: float = 9) -> None:
    """The depth of each step, and the depth so far on a second axis."""
    shape, steps, edges = storm.shape, storm.steps, storm.shape.edges_min
    step = duration_text(shape.step_min)
    bars = plain_axes(axes).stairs(steps["depth_mm"], edges, fill=True, color=_BARS, alpha=0.75)
    if len(steps) <= 100:
        axes.vlines(edges, 0, [*steps["depth_mm"], 0], color="white", lw=0.6)
    bars.set_label(say(f"Depth in {step}", f"Altura em {step}"))
    axes.set(xlim=(0, edges[-1]), ylim=(0, 1.25 * steps["depth_mm"].max()))
    axes.set(xlabel=say("Time (min)", "Tempo (min)"), ylabel=f"{bars.get_label()} (mm)")
    ticks = (1, 2, 5, 10, 15, 20, 30, 60, 120, 360, 720, 1440)
    axes.xaxis.set_major_locator(MultipleLocator(next(n for n in ticks if edges[-1] <= 12 * n)))
    if edges[-1] > DAY_MIN:
        axes.xaxis.set_major_formatter(FuncFormatter(lambda minutes, _: number(minutes / 60)))
        axes.set_xlabel(say("Time (h)", "Tempo (h)"))
    so_far, label = axes.twinx(), say("Cumulative", "Acumulada")
    (line,) = so_far.plot(edges, [0, *steps["cumulative_mm"]], color=INK, lw=1.3, label=label)
    handles, most = [bars, line], storm.total_mm
    if storm.of_atlas is not None:
        ours, named = [0, *storm.of_atlas.depths_mm.cumsum()], say("By the atlas", "Pelo atlas")
        handles += so_far.plot(edges, ours, color=INK, lw=0.8, ls="--", label=named)
        most = max(most, ours[-1])
    so_far.set(ylim=(0, 1.25 * most), ylabel=f"{label} (mm)")
    so_far.yaxis.set_major_formatter(FuncFormatter(lambda mm, _: number(mm)))
    so_far.legend(handles=handles, loc="upper left", ncols=3, framealpha=1, fontsize=size)
    for side in (axes, so_far):
        set_lettering(side, size)


def set_storm_heading(axes: Axes, storm: DesignStorm) -> None:
    """For a plot that stands alone: the place, which storm it is, and the gauges."""
    (_, place), (_, which) = place_facts(storm)[0], shape_facts(storm)[0]
    set_heading(axes, f"{place}\n{which}", storm.estimates.model.source())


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


def _pattern(storm: DesignStorm) -> str:
    huff = say(
        "The storm follows Huff's (1990) median curve at a point for its quartile.",
        "O hietograma segue a curva mediana pontual de Huff (1990) para o seu quartil.",
    )
    if storm.shape.pattern in OF_THE_STATE:
        count = state_storms()["storms"]
        return say(
            f"The storm follows the median curve of its quartile among {count} storms in INMET's "
            "hourly records in the state, by the method of Huff (1990).",
            f"O hietograma segue a curva mediana do seu quartil entre {count} chuvas dos "
            "registros horários do INMET no estado, pelo método de Huff (1990).",
        )
    return {
        "alternating": say(
            "The storm's blocks are the increments of the design depth, laid after and before the "
            "peak in turn.",
            "Os blocos do hietograma são os incrementos da altura de projeto, dispostos "
            "alternadamente depois e antes do pico.",
        ),
        "chicago": say(
            "The Chicago storm holds the design depth of every duration around its peak, and is "
            "integrated over each step.",
            "O hietograma de Chicago contém a altura de projeto de cada duração em torno "
            "do pico, e "
            "é integrado em cada intervalo.",
        ),
        "uniform": say(
            "The storm spreads the design depth evenly.",
            "O hietograma reparte por igual a altura de projeto.",
        ),
    }.get(storm.shape.pattern, huff)


def tables_beside(storm: DesignStorm, own: pd.DataFrame | None) -> IdfTables:
    """For a report: the standard tables, with the storm's own duration and period."""
    span = storm.estimates.span
    durations = (*span.standard, *span.several_days, storm.shape.duration_min)
    periods = (*storm.estimates.standard_periods_yr, storm.return_period_yr)
    return IdfTables(storm.estimates, durations, periods, own)


def storm_part(storm: DesignStorm) -> Part:
    huff = (
        "HUFF, F. A. Time distributions of heavy rainstorms in Illinois. Illinois State Water "
        "Survey, Circular 173, 1990."
    )
    cited = [huff] if storm.shape.pattern.startswith("huff") else []
    section = {say("Design storm", "Hietograma de projeto"): _storm(storm)}
    return Part(storm.warnings, section, [_pattern(storm)], cited)
