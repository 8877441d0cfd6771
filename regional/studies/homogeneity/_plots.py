"""A region on a page: its L-moment ratio diagrams, its growth curve and its verdicts."""

from collections.abc import Iterator
from functools import cache

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from regional._language import listing, say, shortened
from regional.export._blocks import ALERT, INK
from regional.export._figures import (
    TextColumn,
    gumbel_paper,
    new_figure,
    plain_axes,
)
from regional.frequency._distributions import reduced_variate
from regional.frequency._families import REGIONAL_DISTRIBUTIONS, distribution_title
from regional.frequency._regional_analysis import (
    GUMBEL_KURTOSIS,
    GUMBEL_SKEWNESS,
    TESTED,
    l_kurtosis_of,
)
from regional.studies.homogeneity._analysis import PooledGauges, RegionalAnalysis
from regional.studies.homogeneity._tables import subject
from regional.studies.homogeneity._verdicts import region_warnings, verdicts

_BLUE = "#2a788e"
_LINES = {
    "glo": ("#cc79a7", "--"),
    "gev": ("#e69f00", "-"),
    "gno": ("#009e73", "-."),
    "pe3": ("#0072b2", (0, (5, 1))),
    "gpa": ("#8c6d31", ":"),
    "gumbel": (INK, (0, (1, 1))),
}
_SKEWS = np.linspace(-0.5, 0.8, 105)
_NAMED = 5


def pages(analysis: RegionalAnalysis) -> Iterator[Figure]:
    """All the gauges, and then each basin."""
    yield _page(analysis, analysis.whole, say("Regional analysis", "Análise regional"))
    for basin in analysis.basins:
        if basin.region is not None:
            yield _page(analysis, basin.region, shortened(basin.label, 50))


def draw_region(
    figure: Figure, analysis: RegionalAnalysis, region: PooledGauges, title: str
) -> None:
    """A page's three panels, without its verdicts."""
    _heading(figure, analysis, region, title)
    panels = figure.subplot_mosaic("KG;SG")
    _panels(panels["K"], panels["S"], panels["G"], analysis, region)


def _heading(figure: Figure, analysis: RegionalAnalysis, region: PooledGauges, title: str) -> None:
    figure.suptitle(f"{title}: {subject(region, analysis.gauges.variable)}", weight="bold", size=13)


def _panels(
    kurtosis: Axes, spread: Axes, growth: Axes, analysis: RegionalAnalysis, region: PooledGauges
) -> None:
    whole = region is analysis.whole
    basins = [basin.region for basin in analysis.basins if basin.region and whole]
    _gauges(plain_axes(kurtosis), region, basins, 2)
    _gauges(plain_axes(spread), region, basins, 0)
    _families(kurtosis, region.ratios[1])
    spread.set_xlim(kurtosis.get_xlim())
    kurtosis.set_ylabel(say("L-kurtosis", "Curtose-L"))
    spread.set_ylabel(say("L-CV", "CV-L"))
    _growth(plain_axes(growth), region, max(100, analysis.periods[-1]))
    for axes in (kurtosis, growth):
        axes.legend(
            loc="lower right",
            bbox_to_anchor=(1.02, 1),
            ncols=4,
            fontsize=7,
            frameon=False,
            columnspacing=0.9,
        )


def _page(analysis: RegionalAnalysis, region: PooledGauges, title: str) -> Figure:
    figure = new_figure()
    _heading(figure, analysis, region, title)
    margins = {"left": 0.07, "right": 0.975, "top": 0.88, "bottom": 0.07}
    (kurtosis, growth), (spread, words) = figure.subplots(
        2, 2, gridspec_kw=margins | {"wspace": 0.16, "hspace": 0.24, "height_ratios": (6, 5)}
    )
    _panels(kurtosis, spread, growth, analysis, region)
    box = words.get_position().transformed(figure.transFigure - figure.dpi_scale_trans)
    words.remove()
    texts = dict.fromkeys(verdicts(region).values(), INK)
    texts |= dict.fromkeys(region_warnings(region, analysis.periods), ALERT)
    unanalysed = [
        shortened(basin.label, 30) for basin in analysis.basins if basin.reason and basin.code
    ]
    if region is analysis.whole and unanalysed:
        texts[say("With no curve of their own: ", "Sem curva própria: ") + listing(unanalysed)] = (
            INK
        )
    column = TextColumn(figure, left=box.x0 - 0.3, top=box.y1 + 0.1, width=box.width + 0.3)
    fitting = (
        s for s in (9, 8, 7) if sum(column.height_of(t, size=s) for t in texts) < box.y1 - 0.2
    )
    size = next(fitting, 6)
    for text, colour in texts.items():
        column.write(text, size=size, color=colour)
    return figure


def _gauges(axes: Axes, region: PooledGauges, basins: list[PooledGauges], ratio: int) -> None:
    """One ratio against L-skewness. A dot's area follows the record's length."""
    points = np.array([gauge.ratios for gauge in region.gauges])[:, [1, ratio]]
    years, odd = np.array([gauge.n_years for gauge in region.gauges]), region.discordant
    for chosen, colour, label in (
        (~odd, _BLUE, say("Gauge", "Posto")),
        (odd, ALERT, say("Discordant", "Discordante")),
    ):
        if chosen.any():
            sizes = 6 + 26 * years[chosen] / years.max()
            x, y = points[chosen].T
            axes.scatter(x, y, s=sizes, color=colour, alpha=0.55, lw=0, label=label)
    for i in np.argsort(-region.discordancy)[: min(odd.sum(), _NAMED)]:
        side = 1 if points[i, 0] < region.ratios[1] else -1
        axes.annotate(
            shortened(region.gauges[i].code, 16),
            points[i],
            (4 * side, 2),
            textcoords="offset points",
            ha="left" if side > 0 else "right",
            size=6.5,
            color=ALERT,
        )
    if basins:
        means = np.array([basin.ratios for basin in basins])[:, [1, ratio]]
        axes.plot(*means.T, "^", ms=4, mfc="white", mec=INK, mew=0.7, label=say("Basin", "Bacia"))
    label = say("Region", "Região")
    axes.plot(*region.ratios[[1, ratio]], "P", ms=10, color=INK, mec="white", zorder=4, label=label)
    axes.set_xlabel(say("L-skewness", "Assimetria-L"))
    axes.margins(0.08)


def _families(axes: Axes, skew: float) -> None:
    """The view holds the gauges, and each curve where it passes the region's L-skewness."""
    axes.update_datalim([(skew, l_kurtosis_of(name, skew)) for name in ("glo", "gpa")])
    point = GUMBEL_SKEWNESS, GUMBEL_KURTOSIS
    axes.plot(*point, "D", ms=4.5, mfc="yellow", mec=INK, zorder=5, label="Gumbel")
    axes.set(xlim=axes.get_xlim(), ylim=axes.get_ylim())
    for name in TESTED:
        colour, dashes = _LINES[name]
        axes.plot(
            _SKEWS, _kurtoses(name), color=colour, ls=dashes, lw=1.2, label=distribution_title(name)
        )


@cache
def _kurtoses(name: str) -> list[float]:
    return [l_kurtosis_of(name, skew) for skew in _SKEWS]


def _growth(axes: Axes, region: PooledGauges, longest_yr: float) -> None:
    periods = 1 + np.geomspace(0.1, longest_yr - 1, 60)
    x, (_, lower, upper) = reduced_variate(periods), region.band(periods)
    colour, label = _LINES[region.distribution][0], say("90% limits", "Limites de 90%")
    axes.fill_between(x, lower, upper, color=colour, alpha=0.22, lw=0, label=label)
    for name in sorted(REGIONAL_DISTRIBUTIONS, key=lambda name: name != region.distribution):
        (colour, dashes), chosen = _LINES[name], name == region.distribution
        style = {"lw": 2.4, "zorder": 3} if chosen else {"lw": 1, "ls": dashes}
        label = distribution_title(name) + (say(" (used)", " (adotada)") if chosen else "")
        axes.plot(x, region.factors(name, periods), color=colour, label=label, **style)
    gumbel_paper(axes, longest_yr)
    axes.set(
        xlim=x[[0, -1]],
        ylabel=say("Growth factor (quantile / mean)", "Fator de crescimento (quantil / média)"),
    )
