"""The text, the workbook and the layer of `regional idf`."""

from dataclasses import replace

import numpy as np
import pandas as pd

from regional._language import number, option, say
from regional.atlas._estimates import column_key, design_name
from regional.atlas._model import model_facts
from regional.atlas._route import Design
from regional.export._blocks import facts_text
from regional.export._result import Sheets
from regional.export._tables import aligned, plain_cell, summary_sheet
from regional.rainfall._adjustments import Adjustment
from regional.rainfall._equations import formula_text
from regional.rainfall._limits import duration_text, period_text
from regional.studies.idf._tables import IdfTables
from regional.studies.idf._wording import (
    adjustment_facts,
    areal_symbol,
    factor_symbols,
    flow_cells,
    further_facts,
    observed_facts,
    rational_facts,
    summary,
)

_SHOWN_OWN_COLUMNS = 2


def idf_text(idf: IdfTables, width: int) -> str:
    """A single site in full; a file of places, a line each."""
    parts = [_site_text(idf, width) if idf.single else _rows_text(idf, width)]
    if idf.flows:
        parts += [
            facts_text(rational_facts(idf.flows)),
            aligned(flow_cells(idf.flows), width=width),
        ]
    if idf.observed:
        parts.append(facts_text(observed_facts(idf.observed)))
    return "\n\n".join(parts)


def depth_titles(idf: IdfTables) -> tuple[str, str]:
    """Of the tables of depths and of intensities."""
    adjusted = say("adjusted ", "corrigida ") if idf.estimates.adjustment else ""
    return (
        say(f"{adjusted}depth (mm)".capitalize(), f"Altura de chuva {adjusted}(mm)"),
        say(f"{adjusted}intensity (mm/h)".capitalize(), f"Intensidade {adjusted}(mm/h)"),
    )


def design_tables(idf: IdfTables, design: Design) -> list[tuple[str, list[list[str]]]]:
    """Depths and intensities, each with its title, and with the areal factor if there is one."""
    t, adjustment = design.duration_min, idf.estimates.adjustment
    limited = np.isfinite(design.lower_mm).all()
    limits = say(", with 90% limits", ", com limites de 90%") if limited else ""
    tables = [_design_cells(design, per_mm) for per_mm in (np.ones_like(t), 60 / t)]
    if adjustment.areas_km2 is not None:
        factors = [areal_symbol(), *(number(value, ".3f") for value in adjustment.areal(t)[0])]
        tables = [[[*row, f] for row, f in zip(table, factors, strict=True)] for table in tables]
    titled = [
        (title + limits, table) for title, table in zip(depth_titles(idf), tables, strict=True)
    ]
    return titled + comparison_tables(design)


def comparison_tables(design: Design) -> list[tuple[str, list[list[str]]]]:
    """The atlas's depths, if a user's equation governs."""
    if design.atlas_depth_mm is None or design.difference_pct is None:
        return []
    title = say(
        "The atlas's depth (mm), and the equation's difference from it",
        "Altura do atlas (mm), e a diferença da equação em relação a ela",
    )
    header = [say("Duration", "Duração"), *map(period_text, design.return_period_yr)]
    rows = [
        [
            duration_text(t),
            *(
                f"{number(mm, '.1f')} ({round(pct):+}%)"
                for mm, pct in zip(depths, differences, strict=True)
            ),
        ]
        for t, depths, differences in zip(
            design.duration_min, design.atlas_depth_mm[0], design.difference_pct[0], strict=True
        )
    ]
    return [(title, [header, *rows])]


def _site_text(idf: IdfTables, width: int) -> str:
    design, blocks = idf.design(), [facts_text(summary(idf))]
    blocks += [
        f"{title}\n{aligned(table, width=width)}" for title, table in design_tables(idf, design)
    ]
    if design.min_mm is not None and design.max_mm is not None:
        title = say(
            "Depth (mm): least to greatest in the area", "Altura (mm): da menor à maior na área"
        )
        ranges = [
            [
                f"{number(low, '.1f')} - {number(high, '.1f')}"
                for low, high in zip(*pair, strict=True)
            ]
            for pair in zip(design.min_mm[0], design.max_mm[0], strict=True)
        ]
        header = [say("Duration", "Duração"), *map(period_text, design.return_period_yr)]
        rows = [
            [duration_text(t), *row] for t, row in zip(design.duration_min, ranges, strict=True)
        ]
        blocks.append(f"{title}\n{aligned([header, *rows], width=width)}")
    if not np.isfinite(design.lower_mm).all() and not idf.estimates.given:
        blocks.append(say("This method gives no limits.", "Este método não fornece limites."))
    return "\n\n".join(blocks)


def _design_cells(design: Design, per_mm: np.ndarray) -> list[list[str]]:
    value, lower, upper = (
        values[0] * per_mm[:, None]
        for values in (design.depth_mm, design.lower_mm, design.upper_mm)
    )
    columns = [[say("Duration", "Duração"), *map(duration_text, design.duration_min)]]
    for j, period in enumerate(design.return_period_yr):
        spans = [
            f" ({number(low, spec)}-{number(high, spec)})" if np.isfinite(low) else ""
            for low, high in zip(lower[:, j], upper[:, j], strict=True)
            for spec in [".1f" if low < 9.95 else ".0f"]
        ]
        widest = max(map(len, spans))
        cells = [
            number(v, ".1f") + s.ljust(widest) for v, s in zip(value[:, j], spans, strict=True)
        ]
        columns.append([period_text(period), *cells])
    return [list(row) for row in zip(*columns, strict=True)]


def _rows_text(idf: IdfTables, width: int) -> str:
    rows = idf.rows
    assert idf.own is not None
    own = list(rows.columns[: min(len(idf.own.columns), _SHOWN_OWN_COLUMNS)])
    depths = [name for name in rows.columns[len(idf.own.columns) :] if name.startswith("depth_")]
    shown = dict.fromkeys(own, ("", "")) | {
        "municipality": (say("Municipality", "Município"), ""),
        "basin": (say("Basin", "Bacia"), ""),
        **({"area_km2": ("km²", ".2f")} if idf.of_areas else {}),
        "idf_a": ("a", ".2f"),
        "idf_b": ("b", ".4f"),
        "idf_c": ("c", ".2f"),
        "idf_d": ("d", ".4f"),
        "max_error_pct": (say("Error %", "Erro %"), ".1f"),
    }
    for name in depths:
        t, period = (float(part.strip("minyr").replace("p", ".")) for part in name.split("_")[1:3])
        shown[name] = (f"P({duration_text(t)}; {number(period)})", ".1f")
        if idf.estimates.given:
            shown[f"atlas_{name}"] = ("Atlas", ".1f")
            shown[design_name("difference_pct", t, period)] = (say("Diff. %", "Dif. %"), "+.0f")
    columns = [["#", *(str(row + 1) for row in range(len(rows)))]]
    columns += [[label or name, *_cells(rows[name], spec)] for name, (label, spec) in shown.items()]
    key = say(
        f"P(t; T) is the depth in mm. For limits and all columns use {option('--out')} or "
        f"{option('--format')}.",
        f"P(t; T) é a altura em mm. Para os limites e todas as colunas, use {option('--out')} ou "
        f"{option('--format')}.",
    )
    table = aligned(list(zip(*columns, strict=True)), width=width, left=len(own) + 3)
    formula, facts = (
        formula_text(idf.span, factor_symbols(idf.estimates)),
        [
            *model_facts(idf.estimates.model),
            *adjustment_facts(replace(idf.estimates, adjustment=Adjustment())),
        ],
    )
    return f"{table}\n\n{formula}.\n{key}\n{facts_text(facts)}"


def _cells(column: pd.Series, spec: str) -> list[str]:
    return [
        "-" if cell is None else number(cell, spec) if spec else " ".join(str(cell).split())[:30]
        for cell in map(plain_cell, column)
    ]


def idf_sheets(idf: IdfTables) -> Sheets:
    """A single site gets sheets to read as well as to compute with."""
    notes = idf.site().warnings if idf.single else idf.notes
    formula = formula_text(idf.span, factor_symbols(idf.estimates))
    facts = (
        summary(idf)
        if idf.single
        else column_key(idf.estimates.model, areas=idf.of_areas, formula=formula)
    )
    about = summary_sheet([*facts, *further_facts(idf)], notes)
    flows = {say("Peak flow", "Vazão de pico"): idf.flows.table()} if idf.flows else {}
    if not idf.single:
        return {say("Sites", "Locais"): idf.rows, say("Notes", "Notas"): about} | flows
    table = idf.design_table()

    def crossed(quantity: str) -> pd.DataFrame:
        wide = table.pivot(index="duration_min", columns="return_period_yr", values=quantity)
        shown = idf.flat().filter(["duration_min", "climate_factor", "areal_factor"])
        factors = shown.groupby("duration_min").first()
        return wide.rename(columns=period_text).join(factors).reset_index()

    sheets = {
        say("Design", "Projeto"): idf.flat(),
        say("Summary", "Resumo"): about,
        say("Depth (mm)", "Altura (mm)"): crossed("depth_mm"),
        say("Intensity (mm per h)", "Intensidade (mm por h)"): crossed("intensity_mm_h"),
    }
    return sheets | flows
