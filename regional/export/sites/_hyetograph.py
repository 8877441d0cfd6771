"""A storm's hyetograph."""

from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MultipleLocator

from regional._language import number, say
from regional.atlas.answers._storm import DesignStorm
from regional.export._blocks import INK
from regional.export._figures import plain_axes, write_plot_page
from regional.export.sites._curves import set_heading, set_lettering
from regional.export.sites._storm_wording import place_facts, shape_facts, storm_facts
from regional.rainfall._limits import DAY_MIN, duration_text

_BARS = "#2a788e"


def write_hyetograph(storm: DesignStorm, path: Path) -> None:
    """One page, as PNG or PDF."""
    title = say("Design storm", "Hietograma de projeto")
    write_plot_page(
        path, title, storm_facts(storm), storm.warnings, lambda axes: plot_storm(axes, storm)
    )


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
    so_far.set(ylim=(0, 1.25 * storm.total_mm), ylabel=f"{label} (mm)")
    so_far.yaxis.set_major_formatter(FuncFormatter(lambda mm, _: number(mm)))
    so_far.legend(handles=[bars, line], loc="upper left", ncols=2, framealpha=1, fontsize=size)
    for side in (axes, so_far):
        set_lettering(side, size)


def set_storm_heading(axes: Axes, storm: DesignStorm) -> None:
    """For a plot that stands alone: the place, which storm it is, and the gauges."""
    (_, place), (_, which) = place_facts(storm)[0], shape_facts(storm)[0]
    set_heading(axes, f"{place}\n{which}", storm.answers.model)
