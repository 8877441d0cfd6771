"""A flood study as plain data, and as tables for the terminal and for its report."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, fields
from typing import Any

import numpy as np
import pandas as pd

from regional._language import flow_text, km2, listing, number, say, shortened
from regional.export._blocks import Block, blocks_text, cell, yes
from regional.export._tables import finite
from regional.frequency._distributions import l_moments
from regional.frequency._families import distribution_title
from regional.gauges._tabulating import year_runs
from regional.rivers._annual import Flag
from regional.rivers._gauges import flag_notes
from regional.studies.flood._analysis import Event, FloodAnalysis, FloodFit, say_variable

_YEAR_KEYS = ["year", "value", "date", "stage_cm", "rule", "reason"]
_KEYS = {
    "maxima": _YEAR_KEYS,
    "dropped": _YEAR_KEYS,
    "events": [field.name for field in fields(Event)],
    "flags": [field.name for field in fields(Flag)],
    "candidates": ["name", "shape", "location", "scale", "ks", "ks_p", "residual_sd", "reason"],
    "tests": ["test", "statistic", "p_value", "rejected", "verdict"],
}
_TYPES = {"year": "Int64", "date": "datetime64[s]"} | dict.fromkeys(
    [
        "value",
        "stage_cm",
        "flow_m3s",
        "return_period_yr",
        "annual_chance_pct",
        "lower_yr",
        "upper_yr",
    ],
    "float64",
)


def flood_data(analysis: FloodAnalysis, warnings: Sequence[str]) -> dict[str, Any]:
    years = [
        {
            "year": row.Index,
            "value": row.value,
            "date": None if np.isnan(row.day) else str(np.datetime64(int(row.day), "D")),
            "stage_cm": row.stage,
            "rule": row.rule,
            "reason": row.reason,
        }
        for row in analysis.maxima.itertuples()
    ]
    data = {
        "code": analysis.record.code,
        "variable": analysis.variable,
        "water_year_start": analysis.water_year_start,
        "n_years": len(analysis.used),
        "maxima": [year for year in years if not year["rule"]],
        "dropped": [year for year in years if year["rule"]],
        "flags": [asdict(flag) for flag in analysis.flags],
        "l_moments": dict(
            zip(("l1", "l2", "t3", "t4"), l_moments(analysis.sample, 4), strict=True)
        ),
        "outliers": analysis.outliers,
        "tests": analysis.tests,
        "candidates": [_candidate(candidate) for candidate in analysis.candidates],
        "chosen": analysis.chosen.name,
        "quantiles": analysis.quantiles.to_dict("records"),
        "events": [asdict(event) for event in analysis.events],
        "warnings": list(warnings),
        "bundled_gauge": analysis.bundled_gauge,
        "read_as": analysis.record.read_as(),
    }
    return dict(finite(data))


def flood_table(data: Mapping[str, Any], name: str) -> pd.DataFrame:
    """One part of `flood_data`. It has its columns even where it has no row."""
    rows = data[name]
    if name == "tests":
        rows = [{"test": test} | found for test, found in rows.items()]
    elif name == "candidates":
        rows = [row | row["parameters"] for row in rows]
    table = pd.DataFrame(rows, columns=_KEYS[name])
    return table.astype({key: kind for key, kind in _TYPES.items() if key in table})


def parameters(candidate: FloodFit) -> dict[str, float]:
    """The two logarithmic distributions have those of the logarithms."""
    arguments = candidate.distribution.arguments if candidate.distribution else ()
    return dict(zip(("shape", "location", "scale")[3 - len(arguments) :], arguments, strict=True))


def _candidate(candidate: FloodFit) -> dict[str, Any]:
    return {
        "name": candidate.name,
        "parameters": parameters(candidate),
        "ks": candidate.kolmogorov_smirnov.statistic,
        "ks_p": candidate.kolmogorov_smirnov.p_value,
        "residual_sd": candidate.residual_sd,
        "reason": candidate.reason,
    }


_TEST_NAMES = {
    "wald_wolfowitz": "Wald-Wolfowitz (z)",
    "mann_whitney": "Mann-Whitney (U)",
    "spearman": "Spearman (rho)",
}


def flood_text(analysis: FloodAnalysis, width: int) -> str:
    blocks = [
        *outline_blocks(analysis),
        *quantiles_blocks(analysis),
        *events_blocks(analysis),
        *tests_blocks(analysis),
        *candidates_blocks(analysis),
    ]
    return blocks_text(blocks, width)


def value_spec(analysis: FloodAnalysis) -> str:
    """Enough decimals for a creek, and none for the Uruguay."""
    return f".{int(np.clip(2 - np.floor(np.log10(np.abs(analysis.sample).mean())), 0, 6))}f"


def outline_blocks(analysis: FloodAnalysis) -> Iterator[Block]:
    years, month, what = (
        analysis.used.index,
        analysis.water_year_start,
        say_variable(analysis.variable),
    )
    basis = say(f"water years from month {month}", f"anos hidrológicos a partir do mês {month}")
    basis = "" if month == 1 else f", {basis}"
    span, name = f"{years[0]}-{years[-1]}", distribution_title(analysis.chosen.name)
    yield Block(
        "text",
        say(
            f"{analysis.record.label}: {len(years)} annual maximum {what}, {span}{basis}. "
            f"Distribution: {name}.",
            f"{analysis.record.label}: {len(years)} {what} máximas anuais, {span}{basis}. "
            f"Distribuição: {name}.",
        ),
    )
    yield from (Block("small", line) for line in analysis.record.read_as())
    if gauge := analysis.bundled_gauge:
        span, area = f"{gauge['first_year']}-{gauge['last_year']}", km2(gauge["area_km2"])
        mean, largest = flow_text(gauge["mean_flood_m3s"]), flow_text(gauge["largest_m3s"])
        known = say(
            f"In the bundled table, {gauge['name']} drains {area} km², and has {gauge['n_years']} "
            f"years of daily flows, {span}. Its mean flood is {mean} m³/s, and its largest "
            f"{largest} m³/s, on {gauge['largest_date']}.",
            f"Na tabela incluída, {gauge['name']} drena {area} km² e tem {gauge['n_years']} anos "
            f"de vazões diárias, {span}. A cheia média é de {mean} m³/s, e a maior, de {largest} "
            f"m³/s, em {gauge['largest_date']}.",
        )
        yield Block("small", " ".join([known, *flag_notes(pd.Series(gauge))]))


def quantiles_blocks(analysis: FloodAnalysis) -> Iterator[Block]:
    spec, table = value_spec(analysis), analysis.quantiles
    header = [say("T (years)", "T (anos)"), quantity(analysis.variable)]
    header += say("Lower 90%|Upper 90%|Stage (cm)", "Inferior 90%|Superior 90%|Cota (cm)").split(
        "|"
    )
    specs = ("g", spec, spec, spec, ".0f")
    rows = [[cell(v, s) for v, s in zip(row, specs, strict=False)] for row in table.to_numpy()]
    yield Block("h2", say("Quantiles", "Quantis"))
    yield Block("table", rows=[header[: len(table.columns)], *rows], left=())
    if "stage_cm" in table:
        yield Block(
            "small",
            say(
                "Each stage is that of the flow on the latest curve, if that reaches it. "
                "A fit of stages gives another.",
                "Cada cota é a da vazão na curva mais recente, se esta a alcança. "
                "Um ajuste de cotas dá outro valor.",
            ),
        )


def events_blocks(analysis: FloodAnalysis) -> Iterator[Block]:
    if not analysis.events:
        return
    header = say(
        "Level|Stage (cm)|Flow (m³/s)|T (years)|Its 90% limits|Yearly chance (%)|Years reached",
        "Nível|Cota (cm)|Vazão (m³/s)|T (anos)|Limites de 90%|Chance anual (%)|Anos atingidos",
    )
    rows = [
        [
            *(
                shortened(event.name or "–", 24),
                cell(event.stage_cm, ".0f"),
                cell(event.flow_m3s, ".3g" if event.flow_m3s < 100 else ".0f"),
            ),
            *(
                _two_figures(event.return_period_yr),
                _period_limits(event),
                _two_figures(event.annual_chance_pct),
                str(len(event.years_reached)),
            ),
        ]
        for event in analysis.events
    ]
    yield Block("h2", say("Events and warning levels", "Eventos e cotas de referência"))
    yield Block("table", rows=[header.split("|"), *rows])
    for event, row in zip(analysis.events, rows, strict=True):
        if event.years_reached:
            label = event.name or (
                f"{row[1]} cm" if np.isfinite(event.stage_cm) else f"{row[2]} m³/s"
            )
            years = year_runs(np.array(event.years_reached))
            yield Block("small", f"{label}, {say('reached in', 'atingido em')} {years}")


def _two_figures(value: float) -> str:
    return cell(float(f"{value:.2g}"), "g")


def _period_limits(event: Event) -> str:
    if np.isnan(event.upper_yr):
        return "–" if np.isnan(event.lower_yr) else f"> {_two_figures(event.lower_yr)}"
    return f"{_two_figures(event.lower_yr)} – {_two_figures(event.upper_yr)}"


def tests_blocks(analysis: FloodAnalysis) -> Iterator[Block]:
    spec = value_spec(analysis)
    rows = [
        say("Test|Statistic|p|Verdict, at 5%", "Teste|Estatística|p|Conclusão, a 5%").split("|")
    ]
    rows += [
        [
            _TEST_NAMES[name],
            cell(test["statistic"], ".4g"),
            cell(test["p_value"], ".3f"),
            test["verdict"],
        ]
        for name, test in analysis.tests.items()
    ]
    yield Block("h2", say("Tests", "Testes"))
    yield Block("table", rows=rows, left=(0, 3))
    names = (say("1.5 interquartile ranges", "1,5 amplitude interquartil"), "Grubbs-Beck, 10%")
    rows = [
        say(
            "Outliers|Lower bound|Upper bound|Years beyond",
            "Atípicos|Limite inferior|Limite superior|Anos fora",
        ).split("|")
    ]
    rows += [
        [name, cell(test["lower"], spec), cell(test["upper"], spec), listing(test["years"]) or "–"]
        for name, test in zip(names, analysis.outliers.values(), strict=True)
    ]
    yield Block("h3", say("Outliers", "Valores atípicos"))
    yield Block("table", rows=rows, left=(0, 3))


def candidates_blocks(analysis: FloodAnalysis) -> Iterator[Block]:
    header = say(
        "Distribution|Shape|Location|Scale|KS|p|Residual sd|Chosen",
        "Distribuição|Forma|Posição|Escala|KS|p|DP resíduos|Escolhida",
    )
    rows, left_out = [header.split("|")], []
    for c in analysis.candidates:
        if c.distribution is None:
            left_out.append(f"{distribution_title(c.name)}: {c.reason}.")
            continue
        values = (parameters(c).get(name, np.nan) for name in ("shape", "location", "scale"))
        test = (c.kolmogorov_smirnov.statistic, c.kolmogorov_smirnov.p_value)
        title = distribution_title(c.name) + (" *" if c.distribution.of_logs else "")
        rows.append(
            [
                title,
                *(cell(v, ".6g") for v in values),
                *(cell(v, ".3f") for v in test),
                cell(c.residual_sd, value_spec(analysis)),
                yes(c is analysis.chosen),
            ]
        )
    moments = "; ".join(
        f"{name} {number(v, '.7g' if name < 't' else '.4f')}"
        for name, v in zip(("l1", "l2", "t3", "t4"), l_moments(analysis.sample, 4), strict=True)
    )
    yield Block("h2", say("Distributions", "Distribuições"))
    yield Block("table", rows=rows)
    key = say(
        f"* Of the logarithms. L-moments: {moments}.", f"* Dos logaritmos. Momentos-L: {moments}."
    )
    yield Block("small", " ".join([key, *left_out]))


def quantity(variable: str) -> str:
    return (
        say("Flow (m³/s)", "Vazão (m³/s)") if variable == "flow" else say("Stage (cm)", "Cota (cm)")
    )
