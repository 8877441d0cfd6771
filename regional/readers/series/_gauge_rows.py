"""The columns that tables of readings share: when, which gauge, and where."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import accumulate
from typing import Any

import numpy as np
import pandas as pd

from regional._language import folded, listing, say
from regional._messages import InputError, Message, note, refusal
from regional.readers.files._cells import as_text, gauge_code, is_empty, is_number
from regional.readers.files._dates import (
    FIRST_YEAR,
    LAST_YEAR,
    MONTHS,
    NO_SUCH_DAY,
    Where,
    calendar_minutes,
    clock_minutes,
    is_clock,
    is_day,
    minutes_of,
)
from regional.readers.files._table import LeftOut, Table
from regional.readers.places._points import from_east, require_degrees
from regional.readers.series._series import DatedPosition

LONG_RECORD_DAYS = 100
_MOST_SHARE = 0.02
_GAPS = dict.fromkeys(("falha", "sd", "semdado", "semdados", "semleitura", "missing"), "")
_TRACES = dict.fromkeys(("t", "tr", "traco", "tracos", "trace"), "0")


def are_few(count: int, among: int, least: int = LONG_RECORD_DAYS) -> bool:
    """Whether so many faults can be passed over, in a record that must have `least` entries.

    >>> are_few(1, 30), are_few(2, 100), are_few(3, 100), are_few(1, 30, least=12)
    (False, True, False, True)
    """
    return among >= least and count <= max(1, _MOST_SHARE * among)


def failing(table: Table, header: str, is_clear: Callable[[Any], object]) -> np.ndarray:
    """Which cells of a column fail the test."""
    return table.each(header, lambda cell: not is_clear(cell), bool)


def with_words_read(table: Table, header: str, *, of_rain: bool) -> tuple[Table, list[Message]]:
    """Observers write 'falha' for a gap, and T for a trace of rain, too little to measure."""
    words, cells = _GAPS | _TRACES if of_rain else _GAPS, table.cells[header]
    texts = (
        cell for cell in table.distinct(header)[0] if isinstance(cell, str) and cell[:1].isalpha()
    )
    if not (meant := {text: words[folded(text)] for text in texts if folded(text) in words}):
        return table, []
    read = cells.map(lambda cell: meant.get(cell, cell)).astype(object)
    said = listing(f"'{text}' = {meant[text] or say('a gap', 'falha')}" for text in sorted(meant))
    return replace(table, cells=table.cells.assign(**{header: read})), [
        note("words_read", f"words were read as: {said}.", f"palavras lidas como: {said}.")
    ]


def without_unclear_cells(table: Table, headers: Sequence[str]) -> Table:
    """With blanks for the cells that are no numbers, if they are few. Else it stays as it is,
    and reading its numbers names the first of them."""
    unclear = np.column_stack([failing(table, header, is_number) for header in headers])
    if not unclear.any():
        return table
    for header in headers:
        table.require_no_formulas(header)
    filled = sum(np.count_nonzero(~table.blanks(header)) for header in headers)
    if not are_few(int(unclear.sum()), int(filled)):
        return table
    cells = table.cells[list(headers)].to_numpy(dtype=object, copy=True)
    left_out = [
        LeftOut(table.cells.index[row], as_text(cell))
        for row, cell in zip(np.nonzero(unclear)[0], cells[unclear], strict=True)
    ]
    cells[unclear] = ""
    blanked = table.cells.assign(**dict(zip(headers, cells.T, strict=True)))
    return replace(table, cells=blanked, left_out=(*table.left_out, *left_out))


def without_unclear_rows(
    table: Table, header: str, is_clear: Callable[[Any], object], least: int = LONG_RECORD_DAYS
) -> Table:
    """Less the rows whose cell under `header` fails the test, if they are few."""
    unclear = failing(table, header, is_clear)
    if not unclear.any() or not are_few(int(unclear.sum()), len(unclear), least):
        return table
    left_out = [LeftOut(row, as_text(cell)) for row, cell in table.cells[header][unclear].items()]
    return replace(table, cells=table.cells[~unclear], left_out=(*table.left_out, *left_out))


def unclear_notes(left_out: Iterable[LeftOut], source: str) -> list[Message]:
    """A note that names them, if there are any."""
    row = say("row", "linha")
    named = [f"{row} {each.row} ('{each.text[:30]}')" for each in sorted(set(left_out))]
    if not named:
        return []
    return [
        note(
            "unclear_left_out",
            f"{len(named)} unclear cell(s) or row(s) of {source} were left out: {listing(named)}. "
            "Correct any that may hold a maximum.",
            f"{len(named)} célula(s) ou linha(s) duvidosa(s) de {source} ficaram de fora: "
            f"{listing(named)}. Corrija as que possam conter uma máxima.",
        )
    ]


# Blank, an error, or rounded by a spreadsheet so that several gauges would share it.
_LOST_CODE = re.compile(r"(?i)|nan|n/a|#\S+[!?]|#n/[ad]|\d([.,]\d+)?E\+\d+")
_YEAR = re.compile(r"'?(\d)[.,]?(\d{3})(?:[.,]0+)?")
_WATER_YEAR = re.compile(r"(\d{4})\s*[-/–]\s*(\d\d|\d{4})")


def stamps_of(table: Table, found: Mapping[str, str]) -> np.ndarray:
    """Each row's date and time in minutes from 1970, or NO_SUCH_DAY."""
    if "date" in found:
        stamps = _whole_column(table, found["date"], minutes_of)
    elif "day_of_year" in found:
        year, _ = years_of(table, found["year"])
        first, after = (calendar_minutes(y, np.array(1), np.array(1)) for y in (year, year + 1))
        stamps = first + (_counts(table, found["day_of_year"], 366) - 1) * 1440
        stamps = np.where(stamps < after, stamps, NO_SUCH_DAY)
    else:
        year, _ = years_of(table, found["year"])
        month, day = _counts(table, found["month"], 12), _counts(table, found["day"], 31)
        stamps = calendar_minutes(year, month, day)
    if "time" not in found:
        return stamps
    clock = _whole_column(table, found["time"], clock_minutes)
    dates_alone = (stamps != NO_SUCH_DAY) & (stamps % 1440 == 0)
    return np.where(dates_alone, stamps + clock, stamps)


def dated_rows(table: Table, found: Mapping[str, str]) -> tuple[Table, np.ndarray]:
    """A long record less its few rows of unclear time, and the times of the others."""
    try:
        return table, stamps_of(table, found)
    except InputError:
        tests: dict[str, Callable[[Any], Any]] = {
            "date": is_day,
            "year": is_year,
            "month": partial(count_in, most=12),
            "day": partial(count_in, most=31),
            "day_of_year": partial(count_in, most=366),
            "time": is_clock,
        }
        for role, test in tests.items():
            if role in found:
                table = without_unclear_rows(table, found[role], test)
        return table, stamps_of(table, found)


def years_of(table: Table, header: str) -> tuple[np.ndarray, list[Message]]:
    """Each row's year; 1990/91 is the water year that starts in 1990."""
    years = table.each(header, _year, int)
    if not years.all():
        text = table.texts(header)[years.argmin()][:40]
        raise refusal(
            f"{header} is '{text}', which is not a year such as 2024. Correct the row.",
            f"{header} é '{text}', que não é um ano como 2024. Corrija a linha.",
            where=table.where(int(years.argmin())),
        )
    if not any(_WATER_YEAR.fullmatch(as_text(cell)) for cell in table.distinct(header)[0]):
        return years, []
    return years, [
        note(
            "water_years",
            "water years are counted by the year in which they start.",
            "os anos hidrológicos são contados pelo ano em que começam.",
        )
    ]


def is_year(cell: Any) -> bool:
    return _year(cell) > 0


def _year(cell: Any) -> int:
    """0 if the cell is no year."""
    text = as_text(cell)
    if (span := _WATER_YEAR.fullmatch(text)) and str(int(span[1]) + 1).endswith(span[2]):
        text = span[1]
    digits = _YEAR.fullmatch(text)
    year = int(digits[1] + digits[2]) if digits else 0
    return year if FIRST_YEAR <= year <= LAST_YEAR else 0


def year_columns(headers: Sequence[str]) -> list[str]:
    """The headers that are years, if there are several and most follow one another."""
    years = [header for header in headers if header[:4].isdigit() and is_year(header)]
    if len(years) < 4:
        return []
    steps = np.diff(list(map(_year, years)))
    in_order = (steps > 0).all() or (steps < 0).all()
    return years if in_order and np.mean(np.abs(steps) == 1) > 0.5 else []


def year_in(lines: Sequence[str]) -> int | None:
    """The year of the last of these lines that names just one."""
    for line in reversed(lines):
        years = set(re.findall(r"(?<![\d.,])(?:1[89]|20)\d\d(?![.,]?\d)", line))
        if len(years) == 1:
            return int(years.pop())
    return None


def filled_down(table: Table, header: str) -> list[Any]:
    """A column whose blank cells take the one above, as under a merged cell."""
    cells = table.cells[header].tolist()
    return list(accumulate(cells, lambda above, cell: above if is_empty(cell) else cell))


def count_in(cell: Any, most: int) -> int:
    """A day or a month from 1 to `most`, or else 0. A month may be named."""
    text = as_text(cell)
    if digits := re.fullmatch(r"'?(\d{1,3})(?:[.,]0+)?", text):
        return int(digits[1]) if int(digits[1]) <= most else 0
    return MONTHS.get(text.lower()[:3], 0) if most == 12 else 0


def _counts(table: Table, header: str, most: int) -> np.ndarray:
    counts = table.each(header, partial(count_in, most=most), int)
    if not counts.all():
        text = table.texts(header)[counts.argmin()][:40]
        raise refusal(
            f"{header} is '{text}', but must be from 1 to {most}.",
            f"{header} é '{text}', mas deve ir de 1 a {most}.",
            where=table.where(int(counts.argmin())),
        )
    return counts


def _whole_column(
    table: Table, header: str, read: Callable[[list[Any], Where], np.ndarray]
) -> np.ndarray:
    """For cells that can only be read together, such as dates whose order must be proved."""
    cells, which = table.distinct(header)
    return read(cells, lambda index: table.where(int((which == index).argmax())))[which]


def gauge_numbers(table: Table, found: Mapping[str, str]) -> np.ndarray:
    """A number for each row, the same for those of one gauge."""
    numbers = np.zeros(len(table.cells), dtype=np.int64)
    if naming := found.get("code") or found.get("name"):
        for number, rows in enumerate(rows_by_code(table, naming).values()):
            numbers[rows] = number
    return numbers


def rows_by_code(table: Table, header: str) -> dict[str, np.ndarray]:
    """The positions of each gauge's rows."""
    cells, which = table.distinct(header)
    numbers, codes = pd.factorize(np.array([gauge_code(as_text(cell)) for cell in cells], object))
    order, counts = np.argsort(numbers[which], kind="stable"), np.bincount(numbers[which])
    rows = dict(zip(codes.tolist(), np.split(order, counts.cumsum()[:-1]), strict=False))
    for code, own in rows.items():
        if _LOST_CODE.fullmatch(code):
            raise refusal(
                f"{header} is '{code}'. Give each row its gauge's code, in full.",
                f"{header} é '{code}'. Dê a cada linha o código completo do seu posto.",
                where=table.where(own[0]),
            )
    return rows


@dataclass(frozen=True, eq=False)
class GaugeColumns:
    """The name, the position and the altitude in each row, where the table has them."""

    names: np.ndarray
    lonlat: np.ndarray
    altitudes_m: np.ndarray

    @classmethod
    def of(cls, table: Table, found: Mapping[str, str]) -> "GaugeColumns":
        blank = np.full(len(table.cells), np.nan)
        axes = ("longitude", "latitude")
        lonlat = np.column_stack(
            [table.degrees(found[a], a) if a in found else blank for a in axes]
        )
        lonlat = from_east(lonlat)
        if (beyond := (np.abs(lonlat) > (180, 90)).any(axis=1)).any():
            row = int(beyond.argmax())
            require_degrees(lonlat[row, 0], lonlat[row, 1], table.where(row))
        names = (
            table.each(found["name"], as_text, object)
            if "name" in found
            else np.full(len(blank), "")
        )
        header = found.get("altitude_m")
        altitudes_m = table.numbers(header, large=True) if header else blank
        return cls(names, lonlat, altitudes_m)

    def fields(self, rows: np.ndarray, times: np.ndarray) -> dict[str, Any]:
        """What these rows, of these times, give a RecordPart: the latest of everything."""
        order = np.argsort(times, kind="stable")
        rows, times = rows[order], times[order]
        lonlat, altitudes_m = self.lonlat[rows], self.altitudes_m[rows]
        placed = ~np.isnan(lonlat).any(axis=1) & lonlat.any(axis=1)
        latest = dict(zip(map(tuple, lonlat[placed].tolist()), times[placed].tolist(), strict=True))
        altitudes_m = altitudes_m[~np.isnan(altitudes_m)]
        return {
            "name": next(filter(None, self.names[rows[::-1]]), ""),
            "altitude_m": float(altitudes_m[-1]) if len(altitudes_m) else np.nan,
            "positions": tuple(DatedPosition(time, *place) for place, time in latest.items()),
        }
