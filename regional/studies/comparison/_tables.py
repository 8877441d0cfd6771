"""The comparison of methods as data, as tables, and as a summary to read."""

import math
import textwrap
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import pandas as pd

from regional._language import listing, number, option, say
from regional.export._tables import aligned, plain_cell
from regional.frequency._tests import CLASSES, SIGNIFICANCE, Agreement, performance_class
from regional.rainfall._sampaio_forms import RETURN_PERIODS_YR
from regional.studies.comparison._scores import (
    Comparison,
    DisaggregationScore,
    GrowthScore,
    Observations,
    ObservedCurves,
)

Row = dict[str, Any]


def comparison_data(comparison: Comparison) -> Row:
    observations = comparison.observations
    return {
        "source": "sampaio2011" if observations.published else "gauges",
        **_scores(comparison),
        "basins": [
            {
                "basin": basin.name,
                "gauges": list(basin.gauges),
                "ratios": _ratios(basin),
                "gumbel": _gumbel(basin),
            }
            for basin in [*observations.basins, observations.mean]
        ],
        "warnings": comparison.warnings,
    }


def comparison_frame(comparison: Comparison) -> pd.DataFrame:
    """Both studies, told apart by the column `comparison`."""
    return pd.DataFrame(
        [{"comparison": kind, **row} for kind, rows in _scores(comparison).items() for row in rows]
    )


def comparison_sheets(comparison: Comparison) -> dict[str, pd.DataFrame]:
    basins = [*comparison.observations.basins, comparison.observations.mean]
    sheets = {
        **_scores(comparison),
        "ratios": [{"basin": basin.name, **row} for basin in basins for row in _ratios(basin)],
        "gumbel": [{"basin": basin.name, **row} for basin in basins for row in _gumbel(basin)],
        "warnings": [{"warning": warning} for warning in comparison.warnings],
    }
    return {name: pd.DataFrame(rows) for name, rows in sheets.items() if rows}


def _scores(comparison: Comparison) -> dict[str, list[Row]]:
    return {
        "disaggregation": [
            {"basin": score.basin.name, "function": score.name, **_cells(score.agreement)}
            for score in comparison.disaggregation
        ],
        "growth": [
            {
                "basin": score.basin.name,
                "function": score.name,
                "fitted_to": score.fitted_to.name,
                "a": score.a,
                "b": score.b,
                **_cells(score.agreement),
            }
            for score in comparison.growth
        ],
    }


def _cells(scores: Agreement) -> Row:
    cells = {name: plain_cell(value) for name, value in asdict(scores).items()}
    return {**cells, "performance_class": performance_class(scores.performance_index)}


def _ratios(basin: ObservedCurves) -> list[Row]:
    pairs = zip(basin.duration_min.tolist(), basin.ratio.tolist(), strict=True)
    return [{"duration_min": t, "ratio": ratio} for t, ratio in pairs]


def _gumbel(basin: ObservedCurves) -> list[Row]:
    pairs = zip(RETURN_PERIODS_YR, basin.growth.tolist(), strict=True)
    return [{"return_period_yr": period, "growth_factor": factor} for period, factor in pairs]


Score = DisaggregationScore | GrowthScore
_MOST_BASINS = 25
_CLASSES_EN = ("Excellent", "Very good", "Good", "Fair", "Poor", "Very poor", "Worst")


def comparison_text(comparison: Comparison, width: int) -> str:
    """Every score of the mean row, and the index alone for each basin."""
    observations, growth = comparison.observations, comparison.growth_of_mean
    several = len(observations.basins) > 1
    row = say("mean of the basins", "média das bacias") if several else observations.basins[0].name
    mean_ratios = [s for s in comparison.disaggregation if s.basin is observations.mean]
    mean_growth = [s for s in growth if s.basin is observations.mean]

    def prose(text: str) -> str:
        return textwrap.fill(text, min(width, 100), break_on_hyphens=False)

    blocks = [
        prose(source_text(observations)),
        say(
            f"Disaggregation functions against observed ratios: {row}",
            f"Funções de desagregação contra as relações observadas: {row}",
        ),
        _scores_table(mean_ratios, width),
        prose(bell_text()),
    ]
    if several:
        blocks += [
            say("Index c in each basin", "Índice c em cada bacia"),
            _basins_table(comparison.disaggregation, observations, width),
        ]
    blocks += [
        say(f"Growth forms against Gumbel: {row}", f"Funções de crescimento contra Gumbel: {row}"),
        _coefficients_table(mean_growth, width),
        _scores_table(mean_growth, width),
    ]
    if several:
        blocks += [
            say(
                "Index c in each basin, with those same coefficients",
                "Índice c em cada bacia, com esses mesmos coeficientes",
            ),
            _basins_table(growth, observations, width),
        ]
    return "\n\n".join([*blocks, prose(_key()), prose(caveat_text())])


def source_text(observations: Observations) -> str:
    count, codes = len(observations.basins), observations.mean.gauges
    if observations.published:
        return say(
            f"Data: Sampaio (2011), tables 4.7 and 4.2, for {count} basins of Rio Grande do Sul.",
            f"Dados: Sampaio (2011), tabelas 4.7 e 4.2, de {count} bacias do Rio Grande do Sul.",
        )
    return say(
        f"Data: your recording gauges, {listing(codes)}.",
        f"Dados: seus pluviógrafos, {listing(codes)}.",
    )


def bell_text() -> str:
    return say(
        "The disaggregation function bell holds only to 120 min and is scored there, on fewer "
        "points than the others. bell-extrapolated carries it to 24 h, as Sampaio did: do not "
        "design with it. Both, and chen, are given the observed 1 h ratio.",
        "A função de desagregação bell só vale até 120 min e é avaliada nessa faixa, com menos "
        "pontos que as demais. bell-extrapolated a estende até 24 h, como fez Sampaio: não a use "
        "em projeto. Ambas, e chen, recebem a relação observada de 1 h.",
    )


def caveat_text() -> str:
    return say(
        "Rising curves correlate well with one another, so a high index can hide a large error. "
        "A negative error means that the function gives too little rain.",
        "Curvas crescentes se correlacionam bem entre si, e um índice alto pode esconder um erro "
        "grande. Erro negativo indica que a função subestima a chuva.",
    )


def figure_text(value: float, spec: str) -> str:
    return "-" if math.isnan(value) else number(value, "z" + spec)


def _key() -> str:
    return say(
        "The line is observed = intercept + slope x estimated; t(0) tests intercept = 0 and t(1) "
        "slope = 1. A star marks a test rejected at 5% (beside an index, either of the two). d "
        "is Willmott's agreement, and c = r d the performance index. For every score of every "
        f"basin, use {option('--format')} csv or {option('--out')}.",
        "A reta é observado = intercepto + inclinação x estimado; t(0) testa intercepto = 0 e "
        "t(1), inclinação = 1. O asterisco indica teste rejeitado a 5% (ao lado de um índice, "
        "qualquer dos dois). d é a concordância de Willmott, e c = r d, o índice de desempenho. "
        f"Para todos os valores de cada bacia, use {option('--format')} csv ou {option('--out')}.",
    )


def _class_text(index: float) -> str:
    name = performance_class(index)
    return "-" if name is None else say(_CLASSES_EN[list(CLASSES).index(name)], name)


def _mark(*p_values: float) -> str:
    return "*" if any(p < SIGNIFICANCE for p in p_values) else " "


def _error_text(error_pct: float) -> str:
    return "-" if math.isnan(error_pct) else number(error_pct, "+.1f") + "%"


def _scores_table(scores: Sequence[Score], width: int) -> str:
    def cells(found: Agreement) -> list[str]:
        return [
            str(found.n_points),
            figure_text(found.intercept, ".4f"),
            figure_text(found.slope, ".4f"),
            figure_text(found.t_intercept, ".2f") + _mark(found.p_intercept),
            figure_text(found.t_slope, ".2f") + _mark(found.p_slope),
            *(figure_text(v, ".4f") for v in (found.r, found.willmott_d, found.performance_index)),
            _class_text(found.performance_index),
            _error_text(found.max_error_pct),
        ]

    header = say(
        "Function|n|Intercept|Slope|t(0) |t(1) |r|d|c|Class|Worst error",
        "Função|n|Intercepto|Inclinação|t(0) |t(1) |r|d|c|Classe|Pior erro",
    ).split("|")
    rows = [[score.name, *cells(score.agreement)] for score in scores]
    return aligned([header, *rows], width=width, left=1)


def _coefficients_table(scores: Sequence[GrowthScore], width: int) -> str:
    rows = [
        [
            score.name,
            say(equation := score.form.equation, equation.replace(".", ",")),
            number(score.a, ".4f"),
            number(score.b, ".4f"),
        ]
        for score in scores
    ]
    return aligned([[say("Function", "Função"), "FT", "a", "b"], *rows], width=width, left=2)


def _basins_table(scores: Sequence[Score], observations: Observations, width: int) -> str:
    names = list(dict.fromkeys(score.name for score in scores))
    rows = [[say("Basin", "Bacia"), *names, say("Lowest class", "Pior classe")]]
    for basin in observations.basins[:_MOST_BASINS]:
        found = [score.agreement for score in scores if score.basin is basin]
        known = [a.performance_index for a in found if not math.isnan(a.performance_index)]
        indices = [
            figure_text(a.performance_index, ".4f") + _mark(a.p_intercept, a.p_slope) for a in found
        ]
        rows.append([basin.name, *indices, _class_text(min(known, default=math.nan))])
    table = aligned(rows, width=width, left=1)
    if (left := len(observations.basins) - _MOST_BASINS) > 0:
        table += say(f"\n... and {left} more.", f"\n... e mais {left}.")
    return table
