"""A column's sample variogram, with its fitted model."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from regional._language import number, say, shortened
from regional.atlas._column import ColumnModel
from regional.export._blocks import ALERT, GREY, INK
from regional.export._figures import TextColumn, new_figure, plain_axes
from regional.spatial._methods import model_name
from regional.spatial._variogram import SampleVariogram, Variogram, sample_variogram
from regional.spatial.kriging._likelihood import fit_variogram

_MOST_FITTED = 500


def variogram_figure(column: ColumnModel) -> Figure:
    """IDW has no model, so it is shown the one that kriging would fit."""
    xy, values = column.network.xy_m, column.values
    sample, model = sample_variogram(xy, values), column.fit.variogram
    how = say(
        "Fitted to the points by restricted maximum likelihood. Like kriging, that rests on the "
        "short distances, so the curve may leave the sample at long ones.",
        "Ajustado aos pontos por máxima verossimilhança restrita. Como a krigagem, ela se apoia "
        "nas distâncias curtas; nas longas, a curva pode se afastar da amostra.",
    )
    if column.method.name == "pykrige":
        how = say(
            "Fitted by PyKrige, to lags of its own.", "Ajustado pelo PyKrige, com classes próprias."
        )
    if model is None:
        some = np.random.default_rng(0).permutation(len(values))[:_MOST_FITTED]
        model, _ = fit_variogram("exponential", xy[some], values[some], np.zeros(len(some)))
        how = say(
            "For reference only: IDW uses no model.",
            "Apenas para referência: o IDW não usa modelo.",
        )
    unit_m, unit = _unit(sample)
    nugget, sill = number(model.nugget, ".4g"), number(model.partial_sill, ".4g")
    reach, name = f"{number(model.range_m / unit_m, '.5g')} {unit}", model_name(model.model)

    figure = new_figure((8, 5.6))
    page = TextColumn(figure, left=0.95, top=5.45, width=6.7)
    page.write(
        say("Variogram of ", "Variograma de ") + shortened(column.name, 50), size=13, weight="bold"
    )
    page.write(
        say(
            f"Model: {name}; nugget {nugget}; partial sill {sill}; range parameter {reach}. {how}",
            f"Modelo: {name}; efeito pepita {nugget}; contribuição {sill}; "
            f"parâmetro de alcance {reach}. {how}",
        ),
        color=GREY,
    )
    page.write(column.structure_warning, color=ALERT)
    axes = figure.add_axes((0.95 / 8, 0.65 / 5.6, 6.7 / 8, (page.top - 0.75) / 5.6))
    draw_variogram(axes, sample, model)
    return figure


def draw_variogram(
    axes: Axes, sample: SampleVariogram, model: Variogram | None, *, noise: float = 0
) -> None:
    """`noise` is the values' mean error variance, which the sample holds and the model does not."""
    unit_m, unit = _unit(sample)
    farthest = 1.05 * (sample.distance_m.max(initial=0) or (model.range_m if model else 1))
    distance, highest = (
        np.linspace(farthest / 1e6, farthest, 200),
        sample.semivariance.max(initial=0),
    )
    if model is not None:
        curve, label = model.semivariance(distance), say("Model", "Modelo")
        if noise:
            axes.plot(distance / unit_m, curve, color="#2a788e", lw=1, ls="--", label=label)
            label = say("Model plus sampling error", "Modelo mais erro amostral")
        axes.plot(distance / unit_m, curve + noise, color="#2a788e", lw=2, label=label)
        highest = max(highest, curve.max() + noise)
    label = say("Sample, with its number of pairs", "Amostral, com o número de pares")
    axes.plot(sample.distance_m / unit_m, sample.semivariance, "o", color=INK, ms=5, label=label)
    for pairs, x, y in zip(sample.pairs, sample.distance_m, sample.semivariance, strict=True):
        above = model is None or y >= model.semivariance(x) + noise or y < 0.25 * highest
        axes.annotate(
            str(pairs) if pairs < 10_000 else f"{pairs / 1000:.0f}k",
            (x / unit_m, y),
            xytext=(0, 6 if above else -12),
            textcoords="offset points",
            ha="center",
            size=7,
            color=GREY,
        )
    axes.set(xlim=(0, farthest / unit_m), ylim=(0, 1.45 * (highest or 1)))  # room for the legend
    axes.set_xlabel(say(f"Distance ({unit})", f"Distância ({unit})"))
    axes.set_ylabel(say("Semivariance", "Semivariância"))
    plain_axes(axes)
    axes.legend(loc="upper left", framealpha=1, fontsize=8)


def _unit(sample: SampleVariogram) -> tuple[int, str]:
    return (1000, "km") if sample.distance_m.max(initial=0) > 5000 else (1, "m")
