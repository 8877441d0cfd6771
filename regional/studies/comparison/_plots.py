"""The comparison of methods as plots: curves, their errors, and the index in every basin."""

import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from regional._language import number, option, say, shortened
from regional._messages import refusal
from regional._version import __version__
from regional.export._blocks import GREY, INK
from regional.export._figures import TextColumn, new_figure
from regional.rainfall._sampaio_forms import RETURN_PERIODS_YR
from regional.studies.comparison._scores import Comparison, ObservedCurves
from regional.studies.comparison._tables import (
    Score,
    bell_text,
    caveat_text,
    figure_text,
    source_text,
)

_MOST_BASINS = 200
_MOST_WARNINGS = 4
_COLUMNS_IN = ((1.0, 3.6), (5.3, 2.8), (9.45, 1.8))  # left edge and width
_PALE = "#b5b5b5"
# Okabe and Ito's colours, which colour-blind readers can tell apart.
_STYLES: dict[str, dict[str, Any]] = {
    "robaina-peiter": {"color": "#0072b2"},
    "robaina-peiter-1992": {"color": "#56b4e9", "ls": "--"},
    "cetesb-curve": {"color": "#009e73"},
    "cetesb": {"color": "#e69f00", "ls": "--"},
    "bell": {"color": "#d55e00"},
    "bell-extrapolated": {"color": "#d55e00", "ls": ":"},
    "chen": {"color": "#cc79a7"},
    "pfafstetter": {"color": "#009e73"},
}


def pages(comparison: Comparison, path: Path) -> Iterator[Figure]:
    """The mean row, and then each basin."""
    basins, mean = comparison.observations.basins, comparison.observations.mean
    if len(basins) > _MOST_BASINS and path.suffix.lower() == ".pdf":
        raise refusal(
            f"there are {len(basins)} basins, but a PDF holds {_MOST_BASINS}. Write a PNG, or "
            f"group the gauges by basin with {option('--inventory')}.",
            f"há {len(basins)} bacias, mas um PDF comporta {_MOST_BASINS}. Grave um PNG, ou "
            f"agrupe os postos por bacia com {option('--inventory')}.",
            where=path.name,
        )
    return (_page(comparison, row) for row in ([mean, *basins] if len(basins) > 1 else basins))


def draw_comparison(figure: Figure, comparison: Comparison, basin: ObservedCurves) -> None:
    """A page's six panels, without its notes."""
    figure.suptitle(_page_title(comparison, basin), size=14, weight="bold")
    upper, lower = figure.subplots(2, 3, width_ratios=[wide for _, wide in _COLUMNS_IN])
    _panels(upper, lower, comparison, basin)


def _page_title(comparison: Comparison, basin: ObservedCurves) -> str:
    name = shortened(basin.name, 40)
    if basin is comparison.observations.mean:
        name = say("mean of the basins", "média das bacias")
    return say("Comparison of methods: ", "Comparação de métodos: ") + name


def _page(comparison: Comparison, basin: ObservedCurves) -> Figure:
    figure, observations = new_figure(), comparison.observations
    is_mean = basin is observations.mean
    width, height = figure.get_size_inches()
    page = TextColumn(figure, left=0.5, top=height - 0.25, width=width - 1)
    page.write(_page_title(comparison, basin), size=14, weight="bold", gap=0.1)
    top = page.top

    warnings = comparison.warnings
    if not is_mean and len(observations.basins) > 1:
        own = (f"{basin.name}:", f"{basin.name} ")
        warnings = [text for text in warnings if text.startswith(own)]
    notes = [
        f"{bell_text()} {caveat_text()}",
        _warnings_text(warnings),
        f"{shortened(source_text(observations), 200)} regional {__version__}",
    ]
    # Broken by letters first, since measuring word by word takes as long as the plots.
    lines = [line for note in notes for line in textwrap.wrap(note, 180, break_on_hyphens=False)]
    page.top = bottom = 0.25 + sum(page.height_of(line, size=7.5, gap=0) for line in lines)
    for line in lines:
        page.write(line, size=7.5, color=GREY, gap=0)

    # Fixed margins, in inches: an automatic layout would draw every page three times.
    tall = (top - bottom) / 2
    upper, lower = (
        [
            figure.add_axes(
                (left / width, (base + 0.7) / height, wide / width, (tall - 1) / height)
            )
            for left, wide in _COLUMNS_IN
        ]
        for base in (bottom + tall, bottom)
    )
    _panels(upper, lower, comparison, basin)
    return figure


def _panels(
    upper: Sequence[Axes], lower: Sequence[Axes], comparison: Comparison, basin: ObservedCurves
) -> None:
    observations = comparison.observations
    behind = observations.basins if basin is observations.mean else []
    _disaggregation(upper, comparison, basin, behind)
    _growth(lower, comparison, basin, behind)


def _warnings_text(warnings: Sequence[str]) -> str:
    sentences = [shortened(text, 250).rstrip(".") + "." for text in warnings[:_MOST_WARNINGS]]
    if (left := len(warnings) - _MOST_WARNINGS) > 0:
        sentences.append(say(f"Further warnings: {left}.", f"Outros avisos: {left}."))
    return " ".join(sentences)


def _disaggregation(
    row: Sequence[Axes], comparison: Comparison, basin: ObservedCurves, behind: list[ObservedCurves]
) -> None:
    curves, errors, indices = row
    scores = [score for score in comparison.disaggregation if score.basin is basin]
    t = basin.duration_min
    _points(curves, [(other.duration_min, other.ratio) for other in behind])
    _curves(curves, errors, scores, t, basin.ratio, say("Observed", "Observado"))
    _indices(indices, comparison.disaggregation, basin)
    for axes in (curves, errors):
        shortest = min(b.duration_min[0] for b in [basin, *(behind if axes is curves else [])])
        ticks = [tick for tick in (5, 10, 30, 60, 120, 360, 720, 1440) if tick >= shortest]
        _log_axis(axes, ticks, say("Duration t (min)", "Duração t (min)"))
    curves.set_ylabel("FD = P(t) / P(24 h)")
    _title(curves, say("Disaggregation functions", "Funções de desagregação"))
    _title(errors, say("Error against the observed ratios", "Erro em relação ao observado"))


def _growth(
    row: Sequence[Axes], comparison: Comparison, basin: ObservedCurves, behind: list[ObservedCurves]
) -> None:
    curves, errors, indices = row
    scores = [score for score in comparison.growth_of_mean if score.basin is basin]
    periods = np.array(RETURN_PERIODS_YR, dtype=float)
    _points(curves, [(periods, other.growth) for other in behind])
    _curves(curves, errors, scores, periods, basin.growth, "Gumbel")
    _indices(indices, comparison.growth_of_mean, basin)
    for axes in (curves, errors):
        label = say("Return period T (years)", "Período de retorno T (anos)")
        _log_axis(axes, [2, 5, 10, 25, 100, 1000], label)
    curves.set_ylabel(say("FT = P(T) / mean annual maximum", "FT = P(T) / média das máximas"))
    title = say("Growth forms", "Funções de crescimento")
    if len(comparison.observations.basins) > 1:
        title += say(", fitted to the mean", ", ajustadas à média")
    _title(curves, title)
    _title(errors, say("Error against Gumbel", "Erro em relação a Gumbel"))


def _points(axes: Axes, basins: list[tuple[np.ndarray, np.ndarray]]) -> None:
    if basins:
        x, y = np.concatenate(basins, axis=1)
        axes.plot(x, y, ".", color=_PALE, ms=4, label=say("Each basin", "Cada bacia"))


def _curves(
    curves: Axes, errors: Axes, scores: Sequence[Score], x: np.ndarray, y: np.ndarray, label: str
) -> None:
    curves.plot(x, y, "o", color=INK, ms=4, zorder=3, label=label)
    drawn = np.union1d(np.geomspace(x[0], x[-1], 80), x)
    errors.axhline(0, color=INK, lw=0.8)
    for score in scores:
        style = {"lw": 1.3, **_STYLES[score.name]}
        curves.plot(drawn, score.estimate(drawn), label=score.name, **style)
        errors.plot(x, 100 * (score.estimate(x) / y - 1), marker="o", ms=2.5, **style)
    low, high = curves.get_ylim()
    curves.set_ylim(low, high + 0.15 * (high - low))  # room for the legend
    curves.legend(loc="upper left", fontsize=7.5, framealpha=0.9, labelspacing=0.25)
    errors.set_ylabel(
        say("Function too low (-) or high (+), %", "Função abaixo (-) ou acima (+), %")
    )


def _indices(axes: Axes, scores: Sequence[Score], basin: ObservedCurves) -> None:
    own = [score for score in scores if score.basin is basin]
    basins = list(dict.fromkeys(score.basin for score in scores))[:-1]  # less the mean row
    for place, score in enumerate(own):
        others = [
            other.agreement.performance_index
            for other in scores
            if other.name == score.name and other.basin in basins and len(basins) > 1
        ]
        axes.plot(others, [place] * len(others), "|", color="#8c8c8c", ms=9)
        axes.plot(score.agreement.performance_index, place, "o", color=_STYLES[score.name]["color"])
    values = [figure_text(score.agreement.performance_index, ".4f") for score in own]
    labels = [f"{score.name}\n{value}" for score, value in zip(own, values, strict=True)]
    axes.set_yticks(range(len(own)), labels, size=7.5)
    axes.set_ylim(len(own) - 0.5, -0.5)
    left = min(axes.get_xlim()[0], 0.99)
    axes.set_xlim(left, 1 + 0.04 * (1 - left))
    axes.xaxis.set_major_locator(MaxNLocator(3, steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter(FuncFormatter(_tick))
    axes.grid(axis="x", color="#dddddd", lw=0.5)
    label = say("c = r d; excellent above 0.85", "c = r d; ótimo acima de 0,85")
    if len(basins) > 1:
        label += say("\nGrey marks: each basin", "\nTraços cinza: cada bacia")
    axes.set_xlabel(label)
    _title(axes, say("Performance index", "Índice de desempenho"))


def _log_axis(axes: Axes, ticks: Sequence[float], label: str) -> None:
    axes.set(xscale="log", xlabel=label)
    axes.set_xticks(ticks)
    axes.set_xticks([], minor=True)
    axes.xaxis.set_major_formatter(FuncFormatter(_tick))
    axes.yaxis.set_major_formatter(FuncFormatter(_tick))
    axes.grid(color="#dddddd", lw=0.5)


def _title(axes: Axes, text: str) -> None:
    axes.set_title(text, size=10, weight="bold", loc="left")


def _tick(value: float, _place: float) -> str:
    return number(round(value, 10) + 0.0)  # adding zero turns -0 into 0
