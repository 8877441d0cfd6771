"""The plots of a flood study."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from regional._language import number, say, shortened
from regional.export._blocks import ALERT, INK
from regional.export._figures import gumbel_paper, new_figure, plain_axes
from regional.frequency._distributions import empirical_periods, reduced_variate
from regional.frequency._families import distribution_title
from regional.rivers._records import day_text
from regional.studies.flood._analysis import FloodAnalysis
from regional.studies.flood._tables import quantity

_BLUE = "#2a788e"
_OTHERS = ("#e69f00", "#009e73", "#cc79a7", "#56b4e9")


def report_figure(kind: str, analysis: FloodAnalysis) -> Figure:
    draw, size_in = PLOTS[kind]
    figure = new_figure(size_in, dpi=170)
    figure.set_layout_engine("constrained")
    draw(figure.subplots(), analysis)
    return figure


def _draw_maxima(axes: Axes, analysis: FloodAnalysis) -> None:
    """The maxima by year, with the warning levels."""
    plain_axes(axes)
    table = analysis.maxima
    for kept, colour, label in (
        (True, _BLUE, say("Used", "Usado")),
        (False, "#bbbbbb", say("Dropped", "Excluído")),
    ):
        values = table["value"][(table["rule"] == "") == kept].dropna()
        if len(values):
            axes.bar(values.index, values, color=colour, width=0.75, label=label)
    if len(lost := table.index[table["value"].isna() & table["stage"].notna()]):
        label = say("A stage with no flow", "Cota sem vazão")
        axes.plot(lost, np.full(len(lost), analysis.sample.max()), "^", color=ALERT, label=label)
    levels = [
        (e.flow_m3s if analysis.variable == "flow" else e.stage_cm, e.name) for e in analysis.events
    ]
    named = sorted((level, name) for level, name in levels if name and np.isfinite(level))
    for (level, name), colour in zip(
        named, colormaps["autumn_r"](np.linspace(0.25, 1, len(named))), strict=True
    ):
        axes.axhline(
            level, color=colour * [0.9, 0.9, 0.9, 1], lw=1.3, label=" " + shortened(name, 20)
        )
    axes.xaxis.set_major_locator(MaxNLocator(10, integer=True, steps=[1, 2, 5, 10]))
    axes.set(ylabel=quantity(analysis.variable), xlabel=say("Year", "Ano"))
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=6, frameon=False)


def _draw_probability(axes: Axes, analysis: FloodAnalysis) -> None:
    plain_axes(axes)
    sample = np.sort(analysis.sample)
    observed = empirical_periods(len(sample), "weibull")
    periods = 1 + np.geomspace(
        min(0.01, observed[0] - 1), max(100, observed[-1], analysis.periods[-1]), 50
    )
    x, (value, lower, upper) = reduced_variate(periods), analysis.band(periods)
    axes.fill_between(
        x, lower, upper, color=_BLUE, alpha=0.16, lw=0, label=say("90% limits", "Limites de 90%")
    )
    axes.plot(x, value, color=_BLUE, lw=2.2, label=distribution_title(analysis.chosen.name))
    axes.plot(
        reduced_variate(observed),
        sample,
        "o",
        ms=4.5,
        mfc="white",
        mec=INK,
        zorder=5,
        label=say("Years", "Anos"),
    )
    axes.set_ylim(axes.get_ylim())
    others = [
        c.distribution for c in analysis.candidates if c.distribution and c is not analysis.chosen
    ]
    for other, colour in zip(others, _OTHERS, strict=False):
        axes.plot(
            x,
            other.quantile(periods),
            color=colour,
            lw=1,
            ls="--",
            label=distribution_title(other.name),
        )
    gumbel_paper(axes, periods[-1])
    axes.set_ylabel(quantity(analysis.variable))
    axes.legend(loc="upper left", framealpha=1)


def _draw_rating(axes: Axes, analysis: FloodAnalysis) -> None:
    """The latest curve over the earlier ones, with the annual maxima on them."""
    plain_axes(axes)
    rating = analysis.rating
    assert rating is not None
    latest = rating.curve_on(rating.last_day)
    start = day_text(latest["valid_from"].max())
    labels = {
        True: say(f"Latest curve, from {start}", f"Curva mais recente, desde {start}"),
        False: say("Earlier curves", "Curvas anteriores"),
    }
    for row in rating.segments.itertuples():
        stage, now = (
            np.linspace(max(row.stage_min_cm, 100 * row.h0_m), row.stage_max_cm, 40),
            row.Index in latest.index,
        )
        flow = row.a * np.maximum(stage / 100 - row.h0_m, 0) ** row.n
        axes.plot(
            flow,
            stage,
            color=_BLUE if now else "#aaaaaa",
            lw=2 if now else 1,
            zorder=2 + now,
            label=labels.pop(now, None),
        )
    if analysis.variable == "flow" and analysis.used["stage"].notna().any():
        label = say("Annual maxima", "Máximas anuais")
        axes.plot(
            analysis.sample,
            analysis.used["stage"],
            "o",
            ms=4,
            mfc="white",
            mec=INK,
            zorder=4,
            label=label,
        )
    top = latest["stage_max_cm"].max()
    axes.axhline(
        top, color=ALERT, lw=0.8, ls=":", label=say("Its top, ", "Topo, ") + f"{number(top)} cm"
    )
    axes.set(xlabel=quantity("flow"), ylabel=quantity("stage"))
    axes.legend(loc="lower right", framealpha=1)


# How each is drawn, and its size in inches.
PLOTS = {
    "probability": (_draw_probability, (8, 4.6)),
    "maxima": (_draw_maxima, (8, 3.4)),
    "rating": (_draw_rating, (8, 3.8)),
}
