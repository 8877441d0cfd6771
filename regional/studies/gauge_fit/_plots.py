"""A gauge's years, maxima, probability plot and IDF curves; and a network's trend."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from regional._language import number, say
from regional.export._blocks import ALERT, INK
from regional.export._figures import gumbel_paper, idf_axes, new_figure, plain_axes
from regional.frequency._distributions import empirical_periods, reduced_variate
from regional.frequency._families import distribution_title
from regional.gauges._climate import Trend
from regional.gauges._fitting import GaugeFit
from regional.gauges._gauge import Gauge
from regional.gauges._screening import LEAST_COVERAGE
from regional.gauges._tabulating import PERIODS_YR

TREND_SIZE_IN = (10, 4.6)
_USED = "#2a788e"
_OTHERS = {
    "gev": ("#e69f00", "--"),
    "frechet": ("#cc79a7", ":"),
    "weibull": ("#56b4e9", "-."),
    "lognormal": ("#009e73", "--"),
    "pearson3": ("#d55e00", ":"),
}


def gauge_figure(gauge: Gauge) -> Figure:
    """For the report, with fixed margins, which are quicker than a layout engine."""
    figure = new_figure(gauge_size_in(gauge), dpi=110)
    top, bottom = (0.95, 0.08) if gauge.fit else (0.88, 0.12)
    figure.subplots_adjust(0.065, bottom, 0.98, top, wspace=0.2, hspace=0.28)
    draw_gauge(figure, gauge)
    return figure


def gauge_size_in(gauge: Gauge) -> tuple[float, float]:
    return 10, 6.8 if gauge.fit else 3


def draw_gauge(figure: Figure, gauge: Gauge) -> None:
    """A gauge that could not be fitted has the first two panels alone."""
    heights = (2, 3) if gauge.fit else (2,)
    panels = figure.subplots(len(heights), 2, height_ratios=heights, squeeze=False)
    _by_year(panels[0][0], panels[0][1], gauge)
    if gauge.fit is not None:
        _probability(panels[1][0], gauge.fit)
        _curves(panels[1][1], gauge.fit)


def trend_figure(trend: Trend, climate_year: int) -> Figure:
    figure = new_figure(TREND_SIZE_IN, dpi=110)
    figure.set_layout_engine("constrained")
    draw_trend(figure, trend, climate_year)
    return figure


def draw_trend(figure: Figure, trend: Trend, climate_year: int) -> None:
    """The years' factors with their line, over the number of gauges in each year."""
    axes, counts = figure.subplots(2, 1, sharex=True, height_ratios=(4, 1))
    year, line = trend.year, trend.line(trend.year)
    reach = 1.645 * line * np.array([trend.error(each) for each in year])
    axes.vlines(year, 1, trend.factor, color=_USED, lw=0.8)
    axes.plot(
        year, trend.factor, "o", color=_USED, ms=3.5, label=say("Year's factor", "Fator do ano")
    )
    rate, error = number(trend.pct_decade().item(), "+.1f"), number(trend.pct_decade_error, ".1f")
    label = say(f"Trend: {rate} ± {error}% a decade", f"Tendência: {rate} ± {error}% por década")
    axes.plot(year, line, color=INK, lw=1.5, label=label)
    limits = say("90% limits of the line", "Limites de 90% da reta")
    axes.fill_between(year, line - reach, line + reach, color=INK, alpha=0.12, lw=0, label=limits)
    chosen = say("Climate of ", "Clima de ") + str(climate_year)
    axes.plot(climate_year, trend.line(climate_year), "D", color=ALERT, ms=6, label=chosen)
    low, high = axes.get_ylim()
    axes.set_ylim(low, high + 0.12 * (high - low))
    axes.set_ylabel(say("Annual maxima over their average", "Máximas anuais sobre a sua média"))
    axes.legend(loc="upper left", ncols=4, fontsize=8, frameon=False)
    _title(
        axes, say("Wet and dry years across the gauges", "Anos úmidos e secos na rede de postos")
    )
    counts.bar(year, trend.gauge_count, width=1, color=_USED, alpha=0.5)
    counts.set_ylabel(say("Gauges", "Postos"))
    counts.xaxis.set_major_locator(MaxNLocator(10, integer=True, steps=[1, 2, 5, 10]))
    counts.yaxis.set_major_locator(MaxNLocator(3, integer=True))
    plain_axes(axes)
    plain_axes(counts)


def _by_year(available: Axes, maxima: Axes, gauge: Gauge) -> None:
    years, used = gauge.years, gauge.used
    edges = np.append(years.year, years.year[-1] + 1) - 0.5
    for chosen, colour in ((used, _USED), (~used, ALERT)):
        available.stairs(
            np.where(chosen, 100 * years.coverage, 0), edges, fill=True, color=colour, alpha=0.7
        )
    available.axhline(100 * LEAST_COVERAGE, color=INK, lw=0.7, ls="--")
    available.set(ylim=(0, 104), ylabel=say("Share of the year (%)", "Parte do ano (%)"))
    _title(
        available, say("Data available (red: dropped)", "Dados disponíveis (vermelho: excluído)")
    )

    peak = years.max_mm
    maxima.vlines(years.year[used], 0, peak[used], color=_USED, lw=0.8)
    maxima.plot(years.year[used], peak[used], "o", color=_USED, ms=3.5, label=say("used", "usado"))
    maxima.plot(
        years.year[~used], peak[~used], "x", color=ALERT, ms=5, label=say("dropped", "excluído")
    )
    maxima.set(ylim=(0, 1.25 * np.nanmax([*peak, 1])), ylabel="mm")
    maxima.legend(loc="upper right", ncols=2, frameon=False, borderaxespad=0.1)
    _title(maxima, say("Annual maxima, as recorded", "Máximas anuais, como registradas"))
    for axes in (available, maxima):
        axes.set_xlim(edges[0] - 0.5, edges[-1] + 0.5)
        axes.xaxis.set_major_locator(MaxNLocator(7, integer=True, steps=[1, 2, 5, 10]))
        plain_axes(axes)


def _probability(axes: Axes, fit: GaugeFit) -> None:
    sample = np.sort(fit.sample_mm)
    observed = empirical_periods(len(sample), fit.settings.plotting_position)
    periods = 1 + np.geomspace(min(observed[0] - 1, 0.01), max(observed[-1], 200), 60)
    for candidate in fit.candidates:
        if candidate.distribution is not None:
            colour, dashes = _OTHERS.get(candidate.name, (INK, "-"))
            axes.plot(
                reduced_variate(periods),
                candidate.distribution.quantile(periods),
                color=colour,
                ls=dashes,
                lw=1.8 if candidate.name == "gumbel" else 1.1,
                label=distribution_title(candidate.name),
            )
    axes.plot(
        reduced_variate(observed),
        sample,
        "o",
        ms=4,
        mfc="white",
        mec=INK,
        label=say("Years", "Anos"),
    )
    gumbel_paper(plain_axes(axes), 200)
    highest = max(sample[-1], fit.themes["mean_p24_mm"] * fit.growth(200.0))
    depth = say("Depth in 24 h (mm)", "Altura em 24 h (mm)")
    if fit.settings.climate_year is not None:
        depth += say(", climate of ", ", clima de ") + str(fit.settings.climate_year)
    axes.set(ylim=(0, 1.25 * highest), ylabel=depth)
    axes.legend(loc="upper left", ncols=2, fontsize=8, framealpha=1)
    _title(
        axes,
        say("Probability plot, on Gumbel paper", "Gráfico de probabilidade, em papel de Gumbel"),
    )


def _curves(axes: Axes, fit: GaugeFit) -> None:
    (t, depths), dense = fit.depths_mm(PERIODS_YR), fit.span.dense
    colours = colormaps["viridis"](np.linspace(0.8, 0, len(PERIODS_YR)))
    for period, depth, colour in list(zip(PERIODS_YR, depths.T, colours, strict=True))[::-1]:
        curve = fit.equation.intensity_mm_h(duration_min=dense, return_period_yr=period)
        axes.plot(dense, curve, color=colour, lw=1.1, label=f"T = {period:g}")
        axes.plot(t, depth * 60 / t, "o", color=colour, ms=2.5, clip_on=False)
    idf_axes(axes, fit.span)
    axes.xaxis.label.set_fontsize(9)
    axes.yaxis.label.set_fontsize(9)
    axes.tick_params(axis="x", labelsize=8)
    axes.legend(loc="upper right", ncols=2, fontsize=8, framealpha=1)
    _title(
        axes, say("IDF: equation (lines), Gumbel (dots)", "IDF: equação (linhas), Gumbel (pontos)")
    )


def _title(axes: Axes, text: str) -> None:
    axes.set_title(text, loc="left", size=10, weight="bold", y=1)
