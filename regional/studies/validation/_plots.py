"""A page of plots for each method that `regional validate` tries."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from matplotlib.ticker import FuncFormatter

from regional._language import number, say, shortened
from regional.atlas._network import Region
from regional.export._blocks import ALERT, GREY, INK
from regional.export._figures import new_figure, plain_axes
from regional.export.maps._variogram_plot import draw_variogram
from regional.rainfall._limits import duration_text
from regional.readers.places._basins import current_basins
from regional.spatial._variogram import sample_variogram
from regional.studies.validation._tables import data_line, method_title, quantity_title
from regional.studies.validation._trials import NEAREST, Trial

_BLUE = "#2a788e"
_NAMED = 5


def pages(by_route: dict[str, list[Trial]], result: dict[str, Any]) -> Iterator[Figure]:
    """Each method on each route."""
    trials = (trial for group in by_route.values() for trial in group if trial.name != NEAREST)
    return (_page(trial, result) for trial in trials)


def _page(trial: Trial, result: dict[str, Any]) -> Figure:
    figure = new_figure()
    figure.set_layout_engine("constrained", w_pad=0.2, h_pad=0.15)
    draw_trial(figure, trial, result)
    return figure


def draw_trial(figure: Figure, trial: Trial, result: dict[str, Any]) -> None:
    route = trial.route.name
    found, method = result["routes"][route]["methods"], trial.route.method.described()
    what = quantity_title(trial.quantity)
    figure.suptitle(
        say(
            f"Leave-one-out: {method}, route {route}", f"Validação cruzada: {method}, rota {route}"
        ),
        size=13,
        weight="bold",
    )
    figure.supxlabel(data_line(trial, result), size=8, color=GREY)
    (scatter, residuals), (variogram, periods) = figure.subplots(2, 2, height_ratios=(1.25, 1))
    observed, predicted, factor = trial.headline(trial.alone)
    scatter.set_title(what[0].upper() + what[1:])
    _scatter(scatter, observed, predicted, factor, found[trial.name])
    _name_the_worst(scatter, trial, np.column_stack([observed, predicted]), predicted / observed)
    _residuals(residuals, trial, 100 * (predicted / observed - 1))
    _name_the_worst(residuals, trial, trial.network.xy_m, predicted / observed)
    _variogram(variogram, trial)
    if exceedance := found[trial.name]["exceedance"]:
        _exceedance(periods, exceedance)
    else:
        _errors(periods, found)


def _scatter(
    axes: Axes, observed: np.ndarray, predicted: np.ndarray, factor: np.ndarray, scores: Any
) -> None:
    missed = np.abs(np.log(predicted / observed)) > np.log(factor)
    size = _marker_size(len(observed)) / 2
    axes.scatter(observed[~missed], predicted[~missed], size, _BLUE, label=say("Gauge", "Posto"))
    if missed.any():
        label = say("Gauge outside its 90% limits", "Posto fora dos limites de 90%")
        axes.scatter(observed[missed], predicted[missed], size, ALERT, marker="D", label=label)
    low, high = np.nanmin([observed, predicted]) * 0.92, np.nanmax([observed, predicted]) * 1.06
    axes.plot([low, high], [low, high], color=GREY, lw=0.8, label="1:1")
    axes.set(xlim=(low, high), ylim=(low, high))
    axes.set_xlabel(say("At the gauge (mm)", "No posto (mm)"))
    axes.set_ylabel(say("Predicted from the others (mm)", "Prevista pelos demais (mm)"))
    rmse, bias = number(scores["rmse_mm"], ".2f"), number(scores["bias_mm"], "+.2f")
    title = say(f"RMSE {rmse} mm; bias {bias} mm", f"REQM {rmse} mm; viés {bias} mm")
    plain_axes(axes).legend(loc="upper left", title=title, alignment="left", framealpha=0.9)


def _residuals(axes: Axes, trial: Trial, error_pct: np.ndarray) -> None:
    network, known = trial.network, np.isfinite(error_pct)
    region = Region.around(network)
    in_state = region.in_state
    basins = current_basins().frame.to_crs(network.crs).geometry if in_state else []
    for shapes, colour, width in ((list(basins), "#c4c4c4", 0.5), ([region.outline_m], GREY, 0.8)):
        rings = shapely.get_rings(shapely.get_parts(np.array(shapes, dtype=object)))
        lines = [shapely.get_coordinates(ring) for ring in rings]
        drawn = LineCollection(lines, colors=colour, linewidths=width, zorder=0)
        axes.add_collection(drawn, autolim=colour == GREY)
    reach = max(float(np.percentile(np.abs(error_pct[known]), 98)), 0.1)
    dots = axes.scatter(
        network.xy_m[known, 0],
        network.xy_m[known, 1],
        s=_marker_size(known.sum()),
        c=error_pct[known],
        cmap="RdBu",
        vmin=-reach,
        vmax=reach,
        edgecolors=INK,
        linewidths=0.3 if known.sum() < 1000 else 0,
    )
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_axis_off()
    axes.set_title(say("Residuals", "Resíduos"))
    axes.figure.colorbar(
        dots,
        ax=axes,
        extend="both",
        shrink=0.85,
        format=FuncFormatter(lambda value, _: number(value)),
        label=say("Predicted less observed (%)", "Prevista menos observada (%)"),
    )


def _name_the_worst(axes: Axes, trial: Trial, xy: np.ndarray, ratio: np.ndarray) -> None:
    """Those most over- and under-predicted, unless another's label is in the way."""
    named: list[int] = []
    apart = np.nanmax(xy, axis=0) - np.nanmin(xy, axis=0)
    for row in np.argsort(-np.nan_to_num(np.abs(np.log(ratio))))[:_NAMED]:
        if all((np.abs(xy[row] - xy[other]) > apart * (0.2, 0.05)).any() for other in named):
            named.append(row)
            axes.annotate(
                shortened(trial.network.gauges["code"].iat[row], 12),
                xy[row],
                xytext=(0, 5),
                textcoords="offset points",
                ha="center",
                size=7,
                path_effects=[withStroke(linewidth=2, foreground="white")],
            )


def _variogram(axes: Axes, trial: Trial) -> None:
    fitted = trial.route
    values, errors, of = fitted.variogram_sample()
    noise = float(errors.mean()) if errors is not None and trial.name == "kriging" else 0
    model = next(iter(fitted.fits.values())).variogram
    draw_variogram(axes, sample_variogram(trial.network.xy_m, values), model, noise=noise)
    axes.set_title(say("Variogram of ", "Variograma: ") + of)
    if trial.name == "kriging":
        why = say(
            "Fitted by likelihood, which\nrests on the short distances.",
            "Ajuste por verossimilhança, que\nse apoia nas distâncias curtas.",
        )
        axes.text(
            0.98, 0.97, why, transform=axes.transAxes, ha="right", va="top", size=7, color=GREY
        )


def _period_axes(axes: Axes, periods: list[float]) -> Axes:
    axes.set_xscale("log")
    axes.set_xticks(periods)
    axes.set_xticks([], minor=True)
    axes.set_xlabel(say("Return period T (years)", "Período de retorno T (anos)"))
    return plain_axes(axes)


def _errors(axes: Axes, methods: dict[str, Any]) -> None:
    for name, found in methods.items():
        t = found["design"][-1]["duration_min"]
        rows = [row for row in found["design"] if row["duration_min"] == t]
        periods = [row["return_period_yr"] for row in rows]
        axes.plot(periods, [row["rmse_pct"] for row in rows], "o-", ms=4, label=method_title(name))
    axes.set_ylim(bottom=0)
    axes.set_ylabel(say("RMSE (%)", "REQM (%)"))
    axes.set_title(
        say("Error of the design depth in ", "Erro da altura de projeto em ") + duration_text(t)
    )
    _period_axes(axes, periods).legend(loc="lower right")


def _exceedance(axes: Axes, rows: list[dict[str, Any]]) -> None:
    periods = [row["return_period_yr"] for row in rows]
    observed, lower, upper = (
        np.array([row[key] for row in rows], dtype=float) * periods
        for key in ("observed", "lower", "upper")
    )
    axes.axhline(1, color=GREY, lw=0.8, label=say("Expected, 1/T", "Esperada, 1/T"))
    label = say("Observed, with 90% limits", "Observada, com limites de 90%")
    reach = (observed - lower, upper - observed)
    axes.errorbar(periods, observed, reach, fmt="o", color=_BLUE, ms=4, capsize=3, label=label)
    axes.set_ylim(0, 1.15 * np.nanmax([*observed, *upper, 1.2]))
    axes.set_ylabel(say("Observed over expected", "Observada sobre esperada"))
    axes.set_title(
        say(
            "Held-out years above the design depth",
            "Anos fora do ajuste acima da altura de projeto",
        )
    )
    _period_axes(axes, periods).legend(loc="lower left")


def _marker_size(count: int) -> float:
    return float(np.clip(5000 / count, 3, 40))
