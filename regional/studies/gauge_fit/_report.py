"""The report of `regional fit`: a summary, then each gauge."""

from collections.abc import Iterator
from pathlib import Path

from regional._language import listing, number, say
from regional._messages import report_progress
from regional._paths import current_edition
from regional.export._blocks import Block, cell, yes
from regional.export._figures import picture
from regional.frequency._families import distribution_title
from regional.frequency._tests import SIGNIFICANCE
from regional.gauges._columns import PDF
from regional.gauges._fitting import GaugeFit
from regional.gauges._gauge import Gauge
from regional.gauges._study import FittedGauges, odd_means
from regional.gauges._tabulating import PERIODS_YR, distribution_rows, year_rows
from regional.rainfall._equations import equation_text, validity_text
from regional.rainfall._limits import duration_text, period_text
from regional.readers.series._series import ANNUAL
from regional.studies.gauge_fit._plots import gauge_figure, trend_figure
from regional.studies.gauge_fit._tables import (
    beside_the_atlas,
    climate_text,
    study_notes,
    study_warnings,
    summary_cells,
)


def sections(study: FittedGauges) -> Iterator[list[Block]]:
    yield _summary(study)
    for done, gauge in enumerate(study.gauges):
        report_progress(say("Report: ", "Relatório: ") + gauge.code, done / len(study.gauges))
        yield list(_gauge(gauge))


def _summary(study: FittedGauges) -> list[Block]:
    links = [index for index, gauge in enumerate(study.gauges, start=1) if gauge.fit]
    count = say(
        f"Gauges fitted: {len(links)} of {len(study.gauges)}.",
        f"Postos ajustados: {len(links)} de {len(study.gauges)}.",
    )
    key = say(
        "i = a·T^b/(t + c)^d, in mm/h, for T from 2 to 100 years and the durations t shown. "
        "The error is the equation's worst departure from the gauge's own Gumbel quantiles.",
        "i = a·T^b/(t + c)^d, em mm/h, para T de 2 a 100 anos e as durações t indicadas. "
        "O erro é o maior desvio da equação em relação aos quantis de Gumbel do próprio posto.",
    )
    blocks = [
        *(Block("alert", text) for text in odd_means(study.fitted)),
        Block("text", f"{count} {study.settings.described()}."),
        Block("list", rows=[[*study.read_as(), *study_notes(study)]]),
    ]
    if study.trend is not None and study.settings.climate_year is not None:
        figure = trend_figure(study.trend, study.settings.climate_year)
        blocks += [Block("text", climate_text(study)), picture(figure, say("Trend", "Tendência"))]
    blocks += [
        Block("table", rows=summary_cells(study), left=(0, 1), links=links),
        Block("small", key),
    ]
    if warnings := study_warnings(study):
        blocks += [Block("h3", say("Warnings", "Avisos")), Block("list", rows=[[*warnings]])]
    return blocks


def _gauge(gauge: Gauge) -> Iterator[Block]:
    yield Block("h2", gauge.label)
    position = f"lat {number(gauge.latitude, '.4f')}; lon {number(gauge.longitude, '.4f')}"
    record = {
        "daily": say("daily readings", "leituras diárias"),
        "maxima": say("annual maxima", "máximas anuais"),
        "recording": say("annual maxima by duration", "máximas anuais por duração")
        if gauge.step_min == ANNUAL
        else say("recorded every ", "registro a cada ") + duration_text(gauge.step_min),
    }[gauge.record]
    facts = [
        gauge.municipality,
        position if gauge.placed else say("no position", "sem posição"),
        record,
    ]
    yield Block(
        "small",
        " · ".join(
            filter(None, [*facts, listing((Path(name).name for name in gauge.sources), most=2)])
        ),
    )
    if gauge.fit is None:
        yield Block("alert", say("Not fitted: ", "Sem ajuste: ") + gauge.refusal)
    else:
        yield from _equations(gauge.fit)
    if notes := [*dict(gauge.findings).values(), *gauge.notes]:
        yield Block("list", rows=[notes])
    if gauge.verdicts:
        yield picture(gauge_figure(gauge), say("Plots of ", "Gráficos de ") + gauge.label)
    if gauge.fit is not None:
        yield from _depths(gauge, gauge.fit)
        yield from _distributions(gauge, gauge.fit)
    if remarked := [row for row in year_rows(gauge) if row["reason"]]:
        header = say("Year|Maximum (mm)|Used|Reason", "Ano|Máxima (mm)|Usado|Motivo").split("|")
        rows = [
            [str(row["year"]), cell(row["max_mm"], ".1f"), yes(row["used"]), row["reason"]]
            for row in remarked
        ]
        yield Block("h3", say("Years dropped or remarked on", "Anos excluídos ou com ressalva"))
        yield Block("table", rows=[header, *rows], left=(0, 2, 3))


def _equations(fit: GaugeFit) -> Iterator[Block]:
    yield Block("formula", equation_text(fit.equation))
    a, b, c, d = (number(fit.themes[name], ".4g") for name in PDF)
    yield Block(
        "small", f"{validity_text(fit.equation)}. P (mm) = T^{d} * ({a} t + {b} ln(1 + {c} t))"
    )
    count, factor = len(fit.sample_mm), number(fit.factor, ".4g")
    mean, sd, location, scale = (
        number(fit.themes[name], ".1f")
        for name in ("mean_p24_mm", "sd_p24_mm", "gumbel_location_mm", "gumbel_scale_mm")
    )
    year = fit.settings.climate_year
    climate = "" if year is None else say(", in the climate of ", ", no clima de ") + str(year)
    yield Block(
        "text",
        say(
            f"{count} annual maxima, times {factor} for 24 h{climate}: mean {mean} mm, "
            f"standard deviation {sd} mm. Gumbel: location {location} mm, scale {scale} mm.",
            f"{count} máximas anuais, vezes {factor} para 24 h{climate}: média {mean} mm; "
            f"desvio padrão {sd} mm. Gumbel: posição {location} mm; escala {scale} mm.",
        ),
    )


def _depths(gauge: Gauge, fit: GaugeFit) -> Iterator[Block]:
    durations, depths = fit.depths_mm(PERIODS_YR)
    rows = [[say("Duration", "Duração"), *map(duration_text, durations)]]
    rows += [
        [period_text(T), *(cell(v, ".1f") for v in row)]
        for T, row in zip(PERIODS_YR, depths.T, strict=True)
    ]
    yield Block("h3", say("Design depth (mm)", "Altura de projeto (mm)"))
    yield Block("table", rows=rows)
    whole_day = fit.settings.disaggregation.factor(1440)
    if fit.recording is None and durations[-1] == 1440 and whole_day != 1:
        factor = number(float(whole_day), ".4f")
        yield Block(
            "small",
            say(
                f"The disaggregation function gives {factor} at 24 h, so this column is not quite "
                "Gumbel's below.",
                f"A função de desagregação dá {factor} em 24 h; por isso essa coluna difere um "
                "pouco da de Gumbel, abaixo.",
            ),
        )
    if compared := beside_the_atlas(gauge):
        yield Block(
            "h3",
            say(
                f"Beside the {current_edition()} edition (mm)",
                f"Ante a edição {current_edition()} (mm)",
            ),
        )
        yield Block("table", rows=compared)


def _distributions(gauge: Gauge, fit: GaugeFit) -> Iterator[Block]:
    quantiles = [f"p24_{period:g}yr_mm" for period in PERIODS_YR]
    header = [
        say("Distribution", "Distribuição"),
        *(f"T = {T:g}" for T in PERIODS_YR),
        "KS",
        "p",
        "χ²",
        "p",
    ]
    formats = dict.fromkeys(quantiles, ".1f") | {
        "ks": ".3f",
        "ks_p": ".3f",
        "chi_square": ".1f",
        "chi_square_p": ".3f",
    }
    rows = [
        [
            distribution_title(row["distribution"]),
            *(cell(row[name], spec) for name, spec in formats.items()),
            yes(row["ks_p"] < SIGNIFICANCE or row["chi_square_p"] < SIGNIFICANCE),
        ]
        for row in distribution_rows(gauge)
    ]
    yield Block(
        "h3", say("Depth in 24 h (mm) by distribution", "Altura em 24 h (mm) por distribuição")
    )
    yield Block("table", rows=[[*header, say("Rejected at 5%", "Rejeitada a 5%")], *rows])
    line, position = fit.regression, fit.settings.plotting_position.title()
    a, b, r2, p_a, p_b = (
        number(v, ".3f") for v in (line.a_kt, line.b_kt, line.r2, line.p_a, line.p_b)
    )
    yield Block(
        "small",
        say(
            "The equations use Gumbel; the others, by L-moments, are for comparison. "
            f"Regression ({position}): a_kt {a}, b_kt {b}, r² {r2}; "
            f"t-tests against Gumbel's theory, p = {p_a} and {p_b}.",
            "As equações usam Gumbel; as demais, por momentos-L, servem de comparação. "
            f"Regressão ({position}): a_kt {a}; b_kt {b}; r² {r2}; "
            f"testes t contra a teoria de Gumbel, p = {p_a} e {p_b}.",
        ),
    )
