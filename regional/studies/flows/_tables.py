"""The design flows in words, as tables and as data."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from regional._columns import period_name
from regional._language import flow_text, km2, listing, number, say, shortened
from regional.atlas._estimates import design_values
from regional.atlas._model import data_fact
from regional.atlas._places import beside
from regional.export._blocks import Block, blocks_text, cell
from regional.export._result import Facts
from regional.export._tables import finite, plain_cell
from regional.rainfall._limits import duration_text, period_text
from regional.studies._lookup import input_records
from regional.studies.flows._analysis import CrossingFlows, FlowsAnalysis, method_title
from regional.studies.flows._crossings import METHODS
from regional.studies.idf._wording import adjustment_facts

_INPUTS = ("area_km2", "length_km", "drop_m")
_COEFFICIENTS = ("runoff_coefficient", "curve_number")


def _by_period(row: CrossingFlows) -> dict[str, np.ndarray]:
    """The quantities that this row has, each with a value for each return period."""
    if (chosen := row.chosen) is None:
        return {}
    found = {
        "flow_m3s": chosen.flow_m3s,
        "lower_m3s": chosen.lower_m3s,
        "upper_m3s": chosen.upper_m3s,
    }
    if row.storage_m3 is not None:
        found["storage_m3"] = row.storage_m3
    if chosen.rain is not None:
        rain = design_values(chosen.rain)
        found |= {
            name: rain[name][0, 0]
            for name in ("depth_mm", "atlas_depth_mm", "difference_pct")
            if name in rain
        }
    return found


def _described(row: CrossingFlows) -> dict[str, Any]:
    crossing, rain = row.crossing, row.chosen.rain if row.chosen else None
    return {
        **{key: getattr(crossing, key) for key in _INPUTS},
        "concentration_min": row.concentration_min,
        **{key: getattr(crossing, key) for key in (*_COEFFICIENTS, "allowed_m3s")},
        "method": row.method,
        "duration_min": None if rain is None else float(rain.duration_min[0]),
        "moved_m": crossing.traced and crossing.traced.moved_m,
    }


def flows_table(analysis: FlowsAnalysis) -> pd.DataFrame:
    """A row for each crossing: its name, the user's columns, its flows, and all the rest."""
    periods, rows = analysis.return_period_yr, analysis.rows
    described = pd.DataFrame(map(_described, rows))
    described = described.astype({key: float for key in described if key != "method"})
    described = described.drop(
        columns=[key for key in ("allowed_m3s", "moved_m") if described[key].isna().all()]
    )
    values = [
        _by_period(row) | {f"{name}_m3s": each.flow_m3s for name, each in row.by_method.items()}
        for row in rows
    ]
    order = (
        "flow_m3s",
        "storage_m3",
        "lower_m3s",
        "upper_m3s",
        *(f"{name}_m3s" for name in METHODS),
        "depth_mm",
        "atlas_depth_mm",
        "difference_pct",
    )
    by_period = {
        period_name(name, period): [each[name][j] if name in each else np.nan for each in values]
        for name in order
        if any(name in each for each in values)
        for j, period in enumerate(periods)
    }
    lon, lat = np.array([row.crossing.lonlat for row in rows]).T
    ours = pd.DataFrame(
        {
            "name": [row.crossing.name for row in rows],
            "latitude": lat,
            "longitude": lon,
            **described,
            **by_period,
            "concentration_formula": analysis.rules.formula,
            **analysis.estimates.adjustment.columns(periods),
            **analysis.estimates.source_columns(),
            "warnings": [" ".join(row.warnings) for row in rows],
        }
    )
    table = beside(analysis.crossings.own, ours)
    return table[["name", *table.columns.drop("name")]]


def flows_data(analysis: FlowsAnalysis, warnings: Sequence[str]) -> dict[str, Any]:
    estimates, periods = analysis.estimates, analysis.return_period_yr.tolist()

    def record(row: CrossingFlows) -> dict[str, Any]:
        values = _by_period(row)
        flows = [
            {"return_period_yr": period, "storage_m3": None}
            | {name: each[j] for name, each in values.items()}
            for j, period in enumerate(periods)
            if values
        ]
        others = {name: each.flow_m3s.tolist() for name, each in row.by_method.items()}
        lon, lat = row.crossing.lonlat
        return {
            "name": row.crossing.name,
            "lat": lat,
            "lon": lon,
            **_described(row),
            "measured": list(row.crossing.measured),
            "warnings": list(row.warnings),
            "flows": flows,
            "flows_by_method_m3s": others,
        }

    own = input_records(analysis.crossings.own, len(analysis.rows))
    return {
        "return_period_yr": periods,
        "series": estimates.series,
        "edition": estimates.model.edition,
        "borders_km2": dict(zip(METHODS, analysis.rules.borders_km2, strict=False)),
        "concentration_formula": analysis.rules.formula,
        "unit_hydrograph": analysis.rules.unit_hydrograph,
        "adjustments": estimates.adjustment.record(),
        "given_equation": estimates.given and estimates.given.record(),
        "read_as": analysis.crossings.read_as,
        "warnings": list(warnings),
        "catchments": [
            finite(record(row)) | theirs for row, theirs in zip(analysis.rows, own, strict=True)
        ],
    }


def project_facts(project: Mapping[str, str]) -> Facts:
    labels = {
        "title": say("Project", "Projeto"),
        "engineer": say("Engineer", "Responsável técnico"),
        "art": "ART",
    }
    return [(labels[key], text) for key, text in project.items()]


def rule_facts(analysis: FlowsAnalysis) -> Facts:
    rules, up_to = analysis.rules, say("up to", "até")
    ranges = [
        f"{method_title(name)} {up_to} {km2(border)} km²"
        for name, border in zip(METHODS, rules.borders_km2, strict=False)
    ]
    formula = (
        "Kirpich"
        if rules.formula == "kirpich"
        else say("DNIT's modified Kirpich formula", "fórmula de Kirpich modificada, do DNIT")
    )
    return [
        data_fact(analysis.estimates.model),
        *adjustment_facts(analysis.estimates),
        (
            say("Methods", "Métodos"),
            "; ".join([*ranges, method_title("river") + say(" above that", " acima disso")]),
        ),
        (
            say("Time of concentration", "Tempo de concentração"),
            formula + say(", where none is typed", ", onde não foi digitado"),
        ),
    ]


def reading_fact(analysis: FlowsAnalysis) -> tuple[str, str]:
    """So that a header that was taken for something else, or not taken, is seen."""
    crossings = analysis.crossings
    read = "; ".join(
        header if header == key else f"'{header}' = {key}"
        for header, key in crossings.read_as.items()
    )
    carried = listing((f"'{header}'" for header in crossings.own), most=12)
    return say("Columns read", "Colunas lidas"), read + (
        say(". Only carried along: ", ". Apenas repassadas: ") + carried if carried else ""
    )


def own_texts(
    analysis: FlowsAnalysis, most: int | None = None
) -> tuple[list[str], list[list[str]]]:
    """The headers and the cells of the user's first columns."""
    own = analysis.crossings.own.iloc[:, :most]
    cells = [
        [
            ""
            if (v := plain_cell(raw)) is None
            else number(v, ".10g")
            if isinstance(v, float)
            else " ".join(str(v).split())
            for raw in row
        ]
        for row in own.to_numpy(object)
    ]
    return list(map(str, own.columns)), cells


def flow_blocks(analysis: FlowsAnalysis) -> Iterator[Block]:
    """The flows to design with, then the storage, and the atlas's rain beside an equation's."""
    periods = [f"T = {number(period)}" for period in analysis.return_period_yr]
    own, cells = own_texts(analysis, 1)
    traced = any(row.crossing.traced for row in analysis.rows)
    header = [
        say("Name", "Nome"),
        *(shortened(each, 16) for each in own),
        say("Method", "Método"),
        "A (km²)",
        "tc (min)",
        *[say("Moved (m)", "Desloc. (m)")] * traced,
        *periods,
    ]
    rows = [
        [
            shortened(row.crossing.name, 28),
            *(shortened(each, 16) for each in theirs),
            method_title(row.method) if row.method else "–",
            km2(row.crossing.area_km2) if row.crossing.area_km2 else "–",
            cell(row.concentration_min or np.nan, ".0f"),
            *[cell(row.crossing.traced.moved_m if row.crossing.traced else np.nan, ".0f")] * traced,
            *(map(flow_text, row.chosen.flow_m3s) if row.chosen else ["–"] * len(periods)),
        ]
        for row, theirs in zip(analysis.rows, cells, strict=True)
    ]
    yield Block(
        "h3",
        say(
            "Design flows (m³/s), by return period in years",
            "Vazões de projeto (m³/s), por período de retorno em anos",
        ),
    )
    yield Block("table", rows=[header, *rows], left=range(2 + len(own)))
    stored = [
        [
            shortened(row.crossing.name, 28),
            flow_text(row.crossing.allowed_m3s or 0),
            *(number(each, ".0f") for each in row.storage_m3),
        ]
        for row in analysis.rows
        if row.storage_m3 is not None
    ]
    if stored:
        yield Block("h3", say("Least detention storage (m³)", "Volume mínimo de detenção (m³)"))
        yield Block(
            "table", rows=[[header[0], say("Outflow (m³/s)", "Saída (m³/s)"), *periods], *stored]
        )


def method_blocks(analysis: FlowsAnalysis) -> Iterator[Block]:
    """Every method's flow, at the longest return period."""
    rows = [row for row in analysis.rows if row.by_method.keys() - {row.method}]
    names = [name for name in METHODS if any(name in row.by_method for row in rows)]
    cells = [
        [
            shortened(row.crossing.name, 28),
            *(
                (flow_text(row.by_method[name].flow_m3s[-1]) if name in row.by_method else "–")
                + (" *" if name == row.method else "\xa0\xa0")
                for name in names
            ),
        ]
        for row in rows
    ]
    if rows:
        period = period_text(analysis.return_period_yr[-1])
        yield Block(
            "h3",
            say(
                f"Each method's flow (m³/s) for {period}; * is the one used",
                f"A vazão de cada método (m³/s) para {period}; * é a adotada",
            ),
        )
        yield Block("table", rows=[[say("Name", "Nome"), *map(method_title, names)], *cells])


def rain_blocks(analysis: FlowsAnalysis) -> Iterator[Block]:
    """The depth behind each flow, with the atlas's and the difference if an equation governs."""
    rows = []
    for row in analysis.rows:
        if row.chosen and (rain := row.chosen.rain):
            cells = [number(depth, ".1f") for depth in rain.depth_mm[0, 0]]
            if rain.atlas_depth_mm is not None and rain.difference_pct is not None:
                ours = zip(cells, rain.atlas_depth_mm[0, 0], rain.difference_pct[0, 0], strict=True)
                cells = [
                    f"{depth} ({number(mm, '.1f')}; {round(pct):+}%)" for depth, mm, pct in ours
                ]
            rows.append(
                [
                    shortened(row.crossing.name, 28),
                    duration_text(round(rain.duration_min[0], 1)),
                    *cells,
                ]
            )
    beside_it = say(
        ", with the atlas's and the difference", ", com a do atlas e a diferença"
    ) * bool(analysis.estimates.given)
    if rows:
        yield Block("h3", say("Design rain (mm)", "Chuva de projeto (mm)") + beside_it)
        yield Block(
            "table",
            rows=[
                [
                    say("Name", "Nome"),
                    say("Duration", "Duração"),
                    *(f"T = {number(each)}" for each in analysis.return_period_yr),
                ],
                *rows,
            ],
        )


def flows_text(analysis: FlowsAnalysis, width: int) -> str:
    facts = Block("facts", rows=[*rule_facts(analysis), reading_fact(analysis)])
    rain = rain_blocks(analysis) if analysis.estimates.given else ()
    return blocks_text([facts, *flow_blocks(analysis), *method_blocks(analysis), *rain], width)
