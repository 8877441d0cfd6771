"""A design flood's hydrograph, under its hyetograph."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator

from regional._language import number, say
from regional.atlas.answers._flood import DesignFlood, flow_text
from regional.export._blocks import INK
from regional.export._figures import plain_axes
from regional.export.sites._curves import set_lettering
from regional.export.sites._flood_wording import flow_header
from regional.rainfall._limits import duration_text

_FLOW, _RUNOFF, _LOST = "#1f3f73", "#2a788e", "#d9bf8c"
_RAIN_SHARE, _FLOW_SHARE = 0.27, 0.68  # of the height, from the top and from the bottom
_MOST_MINUTES = 360  # a longer flood is drawn in hours


def plot_flood(axes: Axes, flood: DesignFlood, *, size: float = 9) -> None:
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


def _draw_rain(axes: Axes, times: np.ndarray, flood: DesignFlood) -> list[Any]:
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


def _draw_flows(axes: Axes, times: np.ndarray, flood: DesignFlood, size: float) -> list[Any]:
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
