"""A river gauge's table of annual maxima: a date or a year, with a stage, a flow or both."""

from collections import Counter
from collections.abc import Mapping
from pathlib import Path, PurePath

import numpy as np
import pandas as pd

from regional._language import folded
from regional._messages import InputError, as_note, refusal, warn_of
from regional.readers.files._cells import first_true, gauge_code
from regional.readers.files._dates import NO_SUCH_DAY, minutes_of, water_years
from regional.readers.files._files import decoded, kind_of
from regional.readers.files._frames import GivenTable, Records, Source, as_source
from regional.readers.files._sheets import workbook_rows
from regional.readers.files._table import Table
from regional.readers.series._gauge_headers import (
    has_unit,
    is_no_maximum,
    like_metres,
    read_unit,
    require_no_metres,
    role_of,
    unit_factor,
    variables_of,
)
from regional.readers.series._gauge_rows import stamps_of, years_of
from regional.readers.series._gauge_sheets import given_sheet, text_sheet, worksheet
from regional.readers.series._hidroweb import is_hidroweb
from regional.readers.series._plain_table import (
    DAYS_BETWEEN_MAXIMA,
    PlainTable,
    with_dates_found,
    without_summaries,
)
from regional.readers.series._series import (
    ANNUAL,
    DAILY,
    Reading,
    ReadOptions,
    Variable,
    without_missing_codes,
)
from regional.readers.series._value_columns import detail_of, read_details, title_of_no_maxima

_MOST_BYTES, _MOST_ROWS, _MOST_YEARS = 200_000, 1000, 200


def read_river_maxima(given: Records | Source, water_year_start: int) -> pd.DataFrame | None:
    """`day` (from 1970), `stage` and `flow` by year; None if the file is anything else.

    A year may have several rows.
    """
    table = _small_table(as_source(given))
    if table is None or (found := _columns(table)) is None:
        return None
    table, notes = without_summaries(table, found)
    if (days := _days(table, found)) is None:
        return None
    if "date" not in found:  # beside a month and a day, the year is the calendar's
        del found["year"]
    warn_of(notes)
    maxima = pd.DataFrame({"day": days, "stage": np.nan, "flow": np.nan})
    variables: tuple[Variable, ...] = ("stage", "flow")
    for variable in variables:
        if header := found.get(variable):
            factor = unit_factor(header, variable, table.source)
            values, _ = without_missing_codes(table.numbers(header, large=factor <= 1), variable)
            if variable == "stage" and not has_unit(header):
                if not (np.abs(values) > 40).any():
                    raise like_metres(header, table.source)
                require_no_metres(header, values, table.source)
            maxima[variable] = np.round(values * factor, 9)
    if "days" in found:
        maxima["days"] = read_details(table, {"days": found["days"]})[0]["days"]
    ignored = tuple(h for h in table.cells.columns if h not in found.values())
    plain = PlainTable(table, (), PurePath(table.source).stem, ReadOptions("flow"), found)
    warn_of(
        as_note(n, "", where=table.source)
        for n in plain.against_reading(found.get("flow") or found["stage"], annual=True)
    )
    maxima.attrs["code"] = gauge_code(table.texts(found["code"])[0]) if "code" in found else ""
    maxima.attrs["read_as"] = [
        Reading(table.source, found[v], v, ANNUAL, read_unit(found[v], v), ignored)
        for v in variables
        if v in found
    ]
    maxima.index = pd.Index(_years(table, found.get("year"), days, water_year_start))
    return maxima.sort_index()


def _columns(table: Table) -> dict[str, str] | None:
    """The header of each kind of column, if they are those of one gauge's dated values."""
    held = variables_of(list(table.cells.columns))
    kinds = {header: _kind(header, variable) for header, variable in held.items()}
    found = {kind: header for header, kind in kinds.items() if kind}
    repeated = Counter(kinds.values())
    if any(repeated[kind] > 1 for kind in found.keys() - {"month", "day"}):
        return None
    if "code" in found and len(set(table.texts(found["code"]))) > 1:
        return None
    found = with_dates_found(table, found)
    dated = "date" in found or {"year", "month", "day"} <= found.keys()
    return found if dated and found.keys() & {"stage", "flow"} else None


def _days(table: Table, found: Mapping[str, str]) -> np.ndarray | None:
    """Each row's day, or NaN. None if they are too close together for maxima, or if a row for
    each year has its month and day beside it, which the general reader takes."""
    minutes = np.full(len(table.cells), NO_SUCH_DAY)
    try:
        if "date" in found:
            rows = np.flatnonzero(table.texts(found["date"]))
            cells = table.cells[found["date"]].iloc[rows].tolist()
            minutes[rows] = minutes_of(cells, lambda i: table.where(rows[i]))
        elif table.cells[found["year"]].duplicated().mean() >= 0.1:
            minutes = stamps_of(table, found)
    except InputError:
        if len(table.cells) > _MOST_YEARS:  # a daily record, in which it costs only that row
            return None
        raise
    known = np.sort(minutes[minutes != NO_SUCH_DAY])
    if len(known) < 2 or np.median(np.diff(known)) < DAYS_BETWEEN_MAXIMA * DAILY:
        return None
    return np.where(minutes == NO_SUCH_DAY, np.nan, minutes // DAILY)


def _small_table(source: Source) -> Table | None:
    try:
        if isinstance(source, GivenTable):
            return given_sheet(source).table() if len(source.data) <= _MOST_ROWS else None
        path = Path(source).expanduser()
        if not path.is_file() or path.stat().st_size > _MOST_BYTES or kind_of(path) == "gis":
            return None
        if kind_of(path) == "text":
            sheet = text_sheet(decoded(path.read_bytes(), str(path)), str(path), ())
        else:
            filled = [rows for rows in workbook_rows(path.read_bytes(), str(path)).values() if rows]
            if len(filled) != 1:
                return None
            sheet = worksheet(filled[0], str(path), ())
        if is_hidroweb(sheet.header) or title_of_no_maxima(sheet.title, " ".join(sheet.header)):
            return None
        table = sheet.table()
        return None if table.left_out else table
    except (InputError, OSError):  # the general readers will give the reason
        return None


def _kind(header: str, variable: Variable | None) -> str | None:
    if folded(header).startswith(("wateryear", "anohidrologico")):
        return "year"
    if folded(header).startswith(("data", "date")):
        return "date"
    if detail_of(header) == "days":
        return "days"
    role = role_of(header)
    if role is None and is_no_maximum(header):
        return None
    return role if role in ("date", "year", "month", "day", "code") else variable


def _years(table: Table, header: str | None, days: np.ndarray, month: int) -> np.ndarray:
    if header is not None:
        labels = years_of(table, header)[0]
        return np.asarray(labels, dtype=int)
    if (position := first_true(np.isnan(days))) is not None:
        raise refusal(
            "the date is missing or does not exist. Correct it, or add a column of years.",
            "a data falta ou não existe. Corrija-a, ou acrescente uma coluna de anos.",
            where=table.where(position),
        )
    return water_years(days, month)
