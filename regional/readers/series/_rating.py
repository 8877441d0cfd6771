"""Rating curves, from HidroWeb's export or a plain table."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from regional._language import column_hint, listing
from regional._messages import caution, refusal
from regional.readers.files._cells import first_true, gauge_code
from regional.readers.files._dates import FIRST_YEAR, LAST_YEAR, NO_SUCH_DAY, minutes_of
from regional.readers.files._files import existing_file, kind_of
from regional.readers.files._frames import GivenTable, Records, Source, as_source
from regional.readers.files._sheets import read_given, read_text, read_workbook
from regional.readers.files._table import Table, pointed_to
from regional.readers.series._series import DAILY

_NEEDED = ("stage_min_cm", "stage_max_cm", "a", "h0_m", "n")
_OPTIONAL = ("valid_from", "valid_to", "code", "level", "curve_type", "equation_type")


def read_segments(given: Records | Source, columns: Mapping[str, str] = {}) -> pd.DataFrame:
    """A row for each segment of Q = a (h - h0)^n, with its days counted from 1970."""
    table = _table(as_source(given), [*_NEEDED, *columns.values()])
    table = replace(table, named=pointed_to(list(table.cells.columns), columns, table.source))
    headers = table.headers([*_NEEDED, *_OPTIONAL])
    if lacking := [name for name in _NEEDED if name not in headers]:
        raise refusal(
            f"it is no table of rating curves: it lacks the column {listing(lacking)}. Name it "
            f"with {column_hint('rating.' + lacking[0], 'HEADER')}.",
            f"não é uma tabela de curvas-chave: falta a coluna {listing(lacking)}. Indique-a com "
            f"{column_hint('rating.' + lacking[0], 'CABEÇALHO')}.",
            where=table.source,
        )
    table = _power_laws(table, headers)
    segments = pd.DataFrame(
        {name: table.numbers(headers[name], large=name in _NEEDED[:3]) for name in _NEEDED},
        index=table.cells.index,
    )
    for name in ("stage_min_cm", "stage_max_cm"):
        segments[name] *= 100 if re.search(r"(?i)[(\[]\s*m\s*[)\]]", headers[name]) else 1
    for name, year in (("valid_from", FIRST_YEAR), ("valid_to", LAST_YEAR)):
        segments[name] = np.datetime64(f"{year}-01-01").astype(int)
    _read_dates(table, [headers.get("valid_from"), headers.get("valid_to")], segments)
    segments["level"] = np.nan_to_num(table.numbers(headers["level"])) if "level" in headers else 0
    segments["code"] = (
        list(map(gauge_code, table.texts(headers["code"]))) if "code" in headers else ""
    )
    _close_periods(table, segments)
    sound = segments.eval(
        "a > 0 and 0 < n < 20 and stage_min_cm < stage_max_cm and valid_from <= valid_to "
        "and 100 * h0_m < stage_max_cm "
        # HidroWeb's are in metres. Elsewhere, one far under the staff was typed in centimetres.
        "and (level > 0 or stage_min_cm - 100 * h0_m < 1500)"
    )
    if (position := first_true(~sound)) is not None:
        raise refusal(
            "the segment is incomplete or impossible. It needs a and n above zero, h0 in metres, "
            "rising stage limits in centimetres, and an end that is not before its start.",
            "o tramo está incompleto ou é impossível. São precisos a e n positivos, h0 em metros, "
            "limites de cota crescentes em centímetros, e fim não anterior ao início.",
            where=table.where(position),
        )
    return segments


def _table(source: Source, expected: list[str]) -> Table:
    if isinstance(source, GivenTable):
        return read_given(source)
    path = existing_file(source)
    return (read_workbook if kind_of(path) == "workbook" else read_text)(path, expected)


def _close_periods(table: Table, segments: pd.DataFrame) -> None:
    """A period with no end lasts until the next starts. Undated rows must be a single curve."""
    first, last = (np.datetime64(f"{year}-01-01").astype(int) for year in (FIRST_YEAR, LAST_YEAR))
    undated = (segments["valid_from"] == first) & (segments["valid_to"] == last)
    ranges = segments[undated].sort_values("stage_min_cm")
    overlap = ranges.groupby("code")["stage_max_cm"].shift() > ranges["stage_min_cm"]
    if overlap.any() or (undated.any() and not undated.all()):
        row = segments.index.get_loc(overlap.idxmax() if overlap.any() else undated.idxmax())
        raise refusal(
            "there is more than one curve, so each row needs its valid_from and valid_to.",
            "há mais de uma curva, e cada linha precisa de valid_from (início) e valid_to (fim).",
            where=table.where(row),
        )
    for index in segments.index[segments["valid_to"] == last]:
        start, level, code = segments.loc[index, ["valid_from", "level", "code"]]
        alike = segments["valid_from"][(segments["level"] == level) & (segments["code"] == code)]
        segments.loc[index, "valid_to"] = min(alike[alike > start] - 1, default=last)


def _power_laws(table: Table, headers: dict[str, str]) -> Table:
    other = np.zeros(len(table.cells), dtype=bool)
    for name in headers.keys() & {"curve_type", "equation_type"}:
        other |= ~np.isin(table.texts(headers[name]), ["", "1"])
    if other.any():
        rows = listing(table.cells.index[other])
        en = f"row {rows} is a table or a polynomial, and only power laws can be used."
        pt = f"a linha {rows} é tabela ou polinômio, e só equações de potência podem ser usadas."
        if other.all():
            raise refusal(en, pt, where=table.source)
        caution(en, pt, kind="not_a_power_law", where=table.source)
    return replace(table, cells=table.cells[~other])


def _read_dates(table: Table, headers: list[str | None], segments: pd.DataFrame) -> None:
    """Both columns at once, as either may prove whether the day or the month comes first."""
    places = [
        (name, row, table.cells[header].iloc[row])
        for name, header in zip(("valid_from", "valid_to"), headers, strict=True)
        if header is not None
        for row, text in enumerate(table.texts(header))
        if text
    ]
    if not places:
        return
    minutes = minutes_of([cell for *_, cell in places], lambda i: table.where(places[i][1]))
    for (name, row, cell), minute in zip(places, minutes, strict=True):
        if minute == NO_SUCH_DAY:
            raise refusal(
                f"there is no day '{cell}'.", f"o dia '{cell}' não existe.", where=table.where(row)
            )
        segments.loc[segments.index[row], name] = minute // DAILY
