"""A flood study's report."""

from collections.abc import Iterator, Sequence

import numpy as np

from regional._language import listing, number, say
from regional.export._blocks import Block, cell, yes
from regional.export._figures import picture
from regional.frequency._sampling import RESAMPLES
from regional.rivers._records import day_text
from regional.studies.flood._analysis import FloodAnalysis
from regional.studies.flood._plots import report_figure
from regional.studies.flood._tables import (
    candidates_blocks,
    events_blocks,
    outline_blocks,
    quantiles_blocks,
    quantity,
    tests_blocks,
    value_spec,
)


def report_blocks(analysis: FloodAnalysis, warnings: Sequence[str]) -> Iterator[Block]:
    yield from outline_blocks(analysis)
    files = listing(
        [path.name for path in analysis.record.files]
        + ([analysis.rating.file_name] if analysis.rating and analysis.rating.file_name else [])
    )
    if files:
        yield Block("small", say(f"Data: {files}.", f"Dados: {files}."))
    if warnings:
        yield Block("h2", say("Warnings", "Avisos"))
        yield Block("list", rows=[warnings])
    yield Block("h2", say("Annual maxima", "Máximas anuais"))
    yield picture(
        report_figure("maxima", analysis), say("The maxima by year", "As máximas de cada ano")
    )
    yield from tests_blocks(analysis)
    yield from candidates_blocks(analysis)
    yield Block("h2", say("Probability plot", "Gráfico de probabilidade"))
    yield picture(
        report_figure("probability", analysis), say("Probability plot", "Gráfico de probabilidade")
    )
    yield from quantiles_blocks(analysis)
    yield from events_blocks(analysis)
    yield from _record_length(analysis)
    if analysis.rating is not None:
        yield Block("h2", say("Rating curve", "Curva-chave"))
        yield picture(report_figure("rating", analysis), say("Rating curve", "Curva-chave"))
        rows = [
            [
                f"{number(s.stage_min_cm)} – {number(s.stage_max_cm)}",
                *(number(v, ".8g") for v in (s.a, s.h0_m, s.n)),
            ]
            for s in analysis.rating.curve_on(analysis.rating.last_day).itertuples()
        ]
        yield Block("table", rows=[[quantity("stage"), "a", "h0 (m)", "n"], *rows])
        yield Block(
            "small",
            say(
                "The latest curve: Q = a (h − h0)^n, h in metres.",
                "A curva mais recente: Q = a (h − h0)^n, h em metros.",
            ),
        )
    yield from _years(analysis)
    yield Block("h2", say("Method", "Método"))
    yield Block(
        "text",
        say(
            "The study follows the Geological Survey of Brazil (Marcuzzo and Pinto, 2022): fits by "
            "L-moments, Weibull's plotting positions, and tests at 5%. The limits come from "
            f"{RESAMPLES} records drawn from the chosen fit (seed {analysis.seed}). They "
            "leave out the "
            "error of the rating curve, the choice of distribution, and any change in the river or "
            "the climate.",
            "O estudo segue o Serviço Geológico do Brasil (Marcuzzo e Pinto, 2022): ajustes por "
            "momentos-L, posições de plotagem de Weibull e testes a 5%. Os limites vêm de "
            f"{RESAMPLES} séries sorteadas do ajuste escolhido (semente {analysis.seed}). Não "
            "incluem o "
            "erro da curva-chave, a escolha da distribuição nem mudanças no rio ou no clima.",
        ),
    )


def _record_length(analysis: FloodAnalysis) -> Iterator[Block]:
    count, widths = len(analysis.used), analysis.record_widths()
    sizes = [f"{cell(width, value_spec(analysis))} {analysis.unit}" for width in widths.values()]
    if analysis.variable == "flow":
        shares = np.array(list(widths.values())) / analysis.distribution.quantile(
            np.array(list(widths), dtype=float)
        )
        sizes = [f"{size} ({share:.0%})" for size, share in zip(sizes, shares, strict=True)]
    yield Block("h2", say("What the record's length implies", "O efeito da extensão da série"))
    yield Block(
        "text",
        say(
            f"Other records of {count} years from this river would give other quantiles. By "
            f"Oliveira's experiment, the central 95% of them would span {sizes[0]} at T = "
            "10 years, "
            f"and {sizes[1]} at T = 100. That is optimistic, as it takes Gumbel to be the truth.",
            f"Outras séries de {count} anos deste rio dariam outros quantis. Pelo experimento de "
            f"Oliveira, os 95% centrais abrangeriam {sizes[0]} para T = 10 anos, e {sizes[1]} para "
            "T = 100. É uma estimativa otimista, pois supõe que Gumbel seja a distribuição real.",
        ),
    )


def _years(analysis: FloodAnalysis) -> Iterator[Block]:
    header = say(
        "Year|Date|Stage (cm)|Flow (m³/s)|Used|Remark",
        "Ano|Data|Cota (cm)|Vazão (m³/s)|Usado|Observação",
    )
    rows = [header.split("|")] + [
        [
            str(row.Index),
            day_text(row.day),
            cell(row.stage, ".0f"),
            cell(row.value, value_spec(analysis)),
            yes(not row.rule),
            row.reason,
        ]
        for row in analysis.maxima.itertuples()
        if row.rule != "no_data"
    ]
    shown = [0, 1, 2, 3, 4, 5] if analysis.variable == "flow" else [0, 1, 2, 4, 5]
    yield Block("h2", say("The series", "A série"))
    yield Block(
        "table",
        rows=[[row[i] for i in shown] for row in rows],
        left=(0, 1, len(shown) - 2, len(shown) - 1),
    )
