"""The plots of Oliveira's experiment."""

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

from regional._language import number, say
from regional.export._blocks import ALERT
from regional.export._figures import new_figure, plain_axes
from regional.studies.record_length._experiment import LENGTHS_YR, RecordLengthCosts, subject

SIZE_IN = (11.69, 4.6)


def pages(result: RecordLengthCosts) -> list[Figure]:
    figure = new_figure(SIZE_IN)
    figure.set_layout_engine("constrained")
    draw_uncertainty(figure, result)
    return [figure]


def draw_uncertainty(figure: Figure, result: RecordLengthCosts) -> None:
    """The width against the record's length, the return period and the cv."""
    experiment, widths = result.experiment, result.widths(result.cases)
    figure.suptitle(
        say("Uncertainty of Gumbel quantiles: ", "Incerteza dos quantis de Gumbel: ")
        + subject(result),
        weight="bold",
        size=12,
    )
    by_length, by_period, by_cv = map(plain_axes, figure.subplots(1, 3))
    periods, years = experiment.return_period_yr, say("years", "anos")
    picks = np.unique(np.linspace(0, len(periods) - 1, 5).round().astype(int))
    for j, colour in zip(
        picks[::-1], colormaps["viridis"](np.linspace(0, 0.8, len(picks))), strict=True
    ):
        by_length.plot(
            experiment.n_years, widths[:, j], color=colour, label=f"T = {number(periods[j])}"
        )
    own = [case.cv for case in result.cases]
    cvs, column = (
        np.linspace(0.02, max(0.8, 1.1 * max(own)), 40),
        list(periods).index(result.headline_yr),
    )
    for n, colour in zip(
        (5, 10, 30, 50, 100), colormaps["plasma"](np.linspace(0, 0.8, 5)), strict=True
    ):
        row = LENGTHS_YR.index(n)
        by_period.plot(periods, widths[row], "o-", ms=3, color=colour, label=f"{n} {years}")
        by_cv.plot(
            cvs,
            [experiment.widths_pct(cv)[row, column] for cv in cvs],
            color=colour,
            label=f"{n} {years}",
        )
    by_cv.plot(
        own, np.zeros(len(own)), "^", color="black", clip_on=False, label=say("Your cv", "O seu cv")
    )
    by_period.set_xscale("log")
    plain_axes(by_period)
    labels = (
        say("Record length (years)", "Extensão da série (anos)"),
        say("Return period (years)", "Período de retorno (anos)"),
        say("cv, for T = ", "cv, para T = ") + number(result.headline_yr),
    )
    for axes, label in zip((by_length, by_period, by_cv), labels, strict=True):
        axes.axhline(result.target_pct, color=ALERT, lw=0.8, ls="--", label=say("Target", "Meta"))
        axes.set(xlabel=label, ylim=(0, None))
        axes.legend(
            loc="lower center",
            bbox_to_anchor=(0.5, 1),
            ncols=4,
            fontsize=7.5,
            frameon=False,
            columnspacing=1,
        )
    by_length.set_ylabel(say("Width of the central 95% (%)", "Amplitude dos 95% centrais (%)"))
