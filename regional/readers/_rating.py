"""Rating curves, from HidroWeb's export or a plain table."""

import os
from dataclasses import replace

import numpy as np
import pandas as pd

from regional._errors import caution, refusal
from regional._language import listing
from regional.readers._cells import gauge_code
from regional.readers._dates import FIRST_YEAR, LAST_YEAR, NO_SUCH_DAY, minutes_of
from regional.readers._files import existing_file, kind_of
from regional.readers._series import DAILY
from regional.readers._sheets import read_text, read_workbook
from regional.readers._table import Table

_NEEDED = ("stage_min_cm", "stage_max_cm", "a", "h0_m", "n")
_OPTIONAL = ("valid_from", "valid_to", "code", "level", "curve_type", "equation_type")


def read_segments(given: str | os.PathLike[str]) -> pd.DataFrame:
    """A row for each segment of Q = a (h - h0)^n, with its days counted from 1970."""
    path = existing_file(given)
    table = (read_workbook if kind_of(path) == "workbook" else read_text)(path, _NEEDED)
    headers = table.headers([*_NEEDED, *_OPTIONAL])
    if lacking := [name for name in _NEEDED if name not in headers]:
        raise refusal(
            f"it is no table of rating curves: it lacks the column {listing(lacking)}.",
            f"não é uma tabela de curvas-chave: falta a coluna {listing(lacking)}.",
            where=table.source,
        )
    table = _power_laws(table, headers)
    segments = pd.DataFrame(
        {name: table.numbers(headers[name], large=name in _NEEDED[:3]) for name in _NEEDED},
        index=table.cells.index,
    )
    for name, year in (("valid_from", FIRST_YEAR), ("valid_to", LAST_YEAR)):
        segments[name] = np.datetime64(f"{year}-01-01").astype(int)
    _read_dates(table, [headers.get("valid_from"), headers.get("valid_to")], segments)
    segments["level"] = np.nan_to_num(table.numbers(headers["level"])) if "level" in headers else 0
    segments["code"] = (
        list(map(gauge_code, table.texts(headers["code"]))) if "code" in headers else ""
    )
    sound = segments.eval(
        "a > 0 and 0 < n < 20 and stage_min_cm < stage_max_cm and valid_from <= valid_to "
        "and 100 * h0_m < stage_max_cm and h0_m > -100"
    )
    for position in np.flatnonzero(~sound)[:1]:
        raise refusal(
            "the segment is incomplete or impossible. It needs a and n above zero, h0 in metres, "
            "rising stage limits in centimetres, and an end that is not before its start.",
            "o tramo está incompleto ou é impossível. São precisos a e n positivos, h0 em metros, "
            "limites de cota crescentes em centímetros, e fim não anterior ao início.",
            where=table.where(position),
        )
    return segments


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
        caution(en, pt, where=table.source)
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
