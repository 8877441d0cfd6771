"""IDF curves."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from regional._language import say, shortened
from regional._messages import refusal
from regional._version import __version__
from regional.export._blocks import GREY, INK
from regional.export._figures import (
    TextColumn,
    idf_axes,
    new_figure,
    set_heading,
    set_lettering,
)
from regional.rainfall._equations import coefficients, equation_text
from regional.rainfall._limits import DurationRange, is_extrapolated, period_text
from regional.studies.idf._tables import IdfTables
from regional.studies.idf._wording import (
    adjusted_validity_text,
    factor_symbols,
    flow_cells,
    further_facts,
    place_text,
    summary,
)

_MOST_PAGES = 500


def curve_pages(idf: IdfTables, path: Path) -> Iterator[Figure]:
    """A PNG holds one place, and a PDF has a page for each."""
    rows = np.flatnonzero(idf.estimates.answered).tolist()
    if not 1 <= len(rows) <= (_MOST_PAGES if path.suffix.lower() == ".pdf" else 1):
        raise refusal(
            f"{len(rows)} places have an answer, but a PNG holds the curves of one, and a PDF of "
            f"1 to {_MOST_PAGES}. Choose another format.",
            f"{len(rows)} locais têm resposta, mas um PNG comporta as curvas de um só, e um PDF, "
            f"de 1 a {_MOST_PAGES}. Escolha outro formato.",
            where=path.name,
        )
    return (_figure(idf, row) for row in rows)


def _figure(idf: IdfTables, row: int) -> Figure:
    site, figure = idf.site(row), new_figure()
    width, height = figure.get_size_inches()
    page = TextColumn(figure, left=0.9, top=height - 0.3, width=width - 1.4)
    name, place = idf.name(row), place_text(idf, row)
    title = place if name is None else f"{shortened(name[1], 40)} — {place}"
    page.write(say("IDF curves: ", "Curvas IDF: ") + title, size=14, weight="bold", gap=0.12)
    a, b, c, d = (text.replace(",", "{,}") for text in coefficients(site.equation))
    factors = "".join(
        rf"\mathrm{{{symbol.replace(',', '{,}')}}} \cdot "
        for symbol in factor_symbols(idf.estimates)
    )
    formula = rf"$i = {factors}{a}\,T^{{\,{b}}}\,/\,(t + {c})^{{{d}}}$"
    if idf.estimates.given is not None:
        page.write("   ".join(idf.estimates.given.lines()), size=12, gap=0.12)
    else:
        page.write(formula, size=13, parse_math=True, gap=0.1)
        page.write(adjusted_validity_text(idf, row), size=9, color=GREY, gap=0.12)
    top = page.top

    listed = [*summary(idf, row)[1:-2], *further_facts(idf)]
    if idf.flows:
        _, *cells = flow_cells(idf.flows)
        flows = "; ".join(f"{flow} (T = {period})" for period, _, flow, *_ in cells)
        listed.append(("Q (m³/s)", flows))
    facts = ". ".join(f"{label}: {text}" for label, text in listed) + "."
    notes = f"{' '.join(site.warnings)} regional {__version__}"
    page.top = bottom = 0.3 + page.height_of(facts, size=8) + page.height_of(notes, size=8)
    page.write(facts, size=8, color=GREY)
    page.write(notes, size=8, color=GREY)
    bottom += 0.65
    box = (0.9 / width, bottom / height, page.width / width, (top - bottom) / height)
    plot_curves(figure.add_axes(box), idf, row)
    return figure


def plot_curves(
    axes: Axes,
    idf: IdfTables,
    row: int,
    *,
    size: float | None = None,
    span: DurationRange | None = None,
) -> None:
    """`size` is that of all the lettering, for a small plot. `span` may narrow the durations."""
    span = span or idf.span
    design, equation = idf.design(row, span.dense), idf.site(row).equation
    t, periods = design.duration_min, design.return_period_yr
    colours = colormaps["viridis"](np.linspace(0.8, 0, len(periods)))
    given = idf.estimates.given
    from_gumbel = (
        idf.estimates.model.route.from_moments and idf.estimates.series == "annual" and not given
    )
    handles: list[Line2D | Patch] = []
    for j in reversed(range(len(periods))):
        curve, label = design.intensity_mm_h[0, :, j], period_text(periods[j])
        handles += axes.plot(t, curve, color=colours[j], lw=1.7, label=label)
        if from_gumbel and not is_extrapolated(periods[j]):
            fitted = equation.intensity_mm_h(duration_min=t, return_period_yr=periods[j])
            (factor,) = idf.estimates.adjustment.factor(t, slice(row, row + 1))
            axes.plot(t, fitted * factor, color=colours[j], lw=0.8, ls="--")
        if design.atlas_depth_mm is not None:
            axes.plot(t, design.atlas_depth_mm[0, :, j] * 60 / t, color=colours[j], lw=0.8, ls="--")
    if from_gumbel or given:
        table, summarised = say("Design table", "Tabela de projeto"), say("Equation", "Equação")
        if given:
            table, summarised = say("Governing equation", "Equação adotada"), "Atlas"
        handles.append(Line2D([], [], color=INK, lw=1.7, label=table))
        handles.append(Line2D([], [], color=INK, lw=0.8, ls="--", label=summarised))
    if np.isfinite(design.lower_mm).all():
        # One band only: those of neighbouring curves would overlap.
        lower, upper = (limit[0, :, -1] * 60 / t for limit in (design.lower_mm, design.upper_mm))
        label = say("90% limits, ", "Limites de 90%, ") + period_text(periods[-1])
        axes.fill_between(t, lower, upper, color=colours[-1], alpha=0.12, lw=0)
        handles.append(Patch(color=colours[-1], alpha=0.12, lw=0, label=label))
    idf_axes(axes, span)
    partial = say("Partial series", "Série parcial") if idf.estimates.series == "partial" else None
    columns = 2 if size else 1 + len(handles) // 14
    axes.legend(
        handles=handles,
        loc="upper right",
        framealpha=1,
        ncols=columns,
        fontsize=size,
        title=partial,
        title_fontsize=size,
    )
    if size:
        set_lettering(axes, size)
        axes.set_ylim(top=axes.get_ylim()[1] * 1.4 ** max(len(periods) - 7, 0))  # for the legend


def plot_titled_curves(axes: Axes, idf: IdfTables) -> None:
    """Of the first place, with its name and its equation above."""
    plot_curves(axes, idf, 0, size=8)
    equation = equation_text(idf.site().equation, factor_symbols(idf.estimates))
    if idf.estimates.given is not None:
        equation = "\n".join(idf.estimates.given.lines())
    set_heading(axes, f"{place_text(idf, 0)}\n{equation}", idf.estimates.model.source())
