"""A text file or a worksheet of readings: its preamble, its header and its rows."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice, zip_longest
from typing import Any

from regional._language import folded, listing
from regional._messages import Message, note
from regional.readers.files._cells import as_text, is_blank, is_empty, is_number
from regional.readers.files._dates import is_date, is_day
from regional.readers.files._frames import GivenTable
from regional.readers.files._sheets import (
    DELIMITERS,
    Rows,
    best_header,
    first_row,
    framed,
    long_cells,
    no_header,
    split_rows,
    too_many_cells,
)
from regional.readers.files._table import LeftOut, Table
from regional.readers.series._gauge_headers import (
    day_columns,
    is_any_value,
    is_unit,
    month_columns,
    role_of,
    variable_of,
)
from regional.readers.series._gauge_rows import (
    LONG_RECORD_DAYS,
    are_few,
    count_in,
    is_year,
    year_columns,
)

_LAYOUTS = (
    ["date", "value"],
    ["year", "value"],
    ["year", "end_year", "value"],
    ["date", "time", "value"],
    ["code", "date", "value"],
    ["year", "day_of_year", "value"],
    ["year", "month", "day", "value"],
    ["day", "month", "year", "value"],
    ["year", "month", "day", "time", "value"],
    ["year", "month", *map(str, range(1, 32))],
)


def is_data(row: Sequence[Any]) -> bool:
    """Whether the row begins with a date or a year, and goes on to a number."""
    dated = next(
        (i for i, cell in enumerate(row[:3]) if _is_whole_date(cell) or is_year(cell)), None
    )
    return dated is not None and any(map(is_number, row[dated + 1 :]))


def header_for(rows: Sequence[Sequence[Any]]) -> list[str] | None:
    """The names of the columns of these rows of data, if only one layout fits them."""
    width = max(index + 1 for row in rows for index, cell in enumerate(row) if as_text(cell))
    columns = [
        [row[i] for row in rows if i < len(row) and not is_blank(row[i])] for i in range(width)
    ]
    fitting = [
        names for names in _LAYOUTS if len(names) == width and all(map(_holds, names, columns))
    ]
    return fitting[0] if len(fitting) == 1 else None


def _holds(name: str, cells: list[Any]) -> bool:
    if name == "code":
        return len(set(cells)) < len(cells) / 2
    if name == "day_of_year" and len(set(cells)) <= 31:
        return False
    test = {
        "date": _is_whole_date,
        "year": is_year,
        "end_year": is_year,
        "month": lambda cell: count_in(cell, 12),
        "day": lambda cell: count_in(cell, 31),
        "day_of_year": lambda cell: count_in(cell, 366),
        "time": lambda cell: ":" in as_text(cell),
    }.get(name, is_number)
    return sum(bool(test(cell)) for cell in cells) >= 0.9 * len(cells)


def _is_whole_date(cell: Any) -> bool:
    """31/05/2024 or 20240531, but no serial number, which any count could pass for."""
    return is_day(cell) and (is_date(cell) or len(as_text(cell)) == 8)


_PREAMBLE_ROWS = 150  # that of HidroWeb's climate files lists every parameter
_PREAMBLE_CHARS = 100_000
_LONG_CHARS = 1_000_000  # from here on, pandas's parser is worth its start
_EXPECTED = ("date", "year", "value", "code")

FirstRows = Sequence[tuple[int, list[Any]]]


@dataclass(frozen=True)
class Sheet:
    """A sheet or a text file of records: its title, its header and its rows."""

    source: str
    preamble: list[Sequence[Any]]
    header: list[str]
    header_row: int  # the last row that is no data
    rows: Callable[[], Rows]
    delimiter: str | None
    notes: tuple[Message, ...] = ()
    text: str = ""  # of a text file

    @property
    def title(self) -> list[str]:
        """The lines of the preamble that have any text."""
        lines = (" ".join(filter(None, map(as_text, row))) for row in self.preamble)
        return list(filter(None, lines))

    def table(self) -> Table:
        """A few rows with too many cells are left out of a long record, and named."""
        if (
            len(self.text) > _LONG_CHARS
            and self.delimiter
            and all(self.header)
            and len(self.header) < 12
        ):
            roles = list(map(role_of, self.header))
            split = None if "time" in roles else roles.index("date") if "date" in roles else 0
            cells = long_cells(self.text, self.delimiter, self.header, self.header_row, split=split)
            if cells is not None:
                return Table(self.source, cells, delimiter=self.delimiter)
        body = [(number, row) for number, row in self.rows() if number > self.header_row]
        width = len(self.header)
        left_out: tuple[LeftOut, ...] = ()
        if self.delimiter is not None:
            overlong = {n: row for n, row in body if len(row) > width and any(row[width:])}
            if overlong and are_few(
                len(overlong), len(body), LONG_RECORD_DAYS if width < 31 else 12
            ):
                left_out = tuple(
                    LeftOut(n, self.delimiter.join(row)) for n, row in overlong.items()
                )
                body = [(number, row) for number, row in body if number not in overlong]
        rows = [(self.header_row, self.header), *body]
        cells = framed(rows, self.header_row, self.source, delimited=self.delimiter is not None)
        return Table(self.source, cells, delimiter=self.delimiter, left_out=left_out)

    def require_whole(self, table: Table) -> None:
        """Refuse annual maxima of which `table` has left a row out."""
        if table.left_out:
            number = table.left_out[0].row
            raise too_many_cells(dict(self.rows())[number], self.header, self.source, number)


def text_sheet(text: str, source: str, named: Collection[str]) -> Sheet:
    """Split by the delimiter that gives the best header. `named` are headers that the user gave."""

    def first_rows(delimiter: str) -> FirstRows:
        rows = split_rows(text[:_PREAMBLE_CHARS], delimiter, source, strict=False)
        return list(islice(rows, _PREAMBLE_ROWS))

    def sheet(delimiter: str, start: FirstRows) -> Sheet | None:
        def rows() -> Rows:
            return split_rows(text, delimiter, source, strict=True)

        return _sheet(source, start, named, rows, delimiter)

    starts = {delimiter: first_rows(delimiter) for delimiter in DELIMITERS}
    scores = {delimiter: _header(start, named)[0] for delimiter, start in starts.items()}
    for delimiter in sorted(starts, key=lambda delimiter: -scores[delimiter]):
        if found := sheet(delimiter, starts[delimiter]):
            return replace(found, text=text)
    spaced = first_rows(" ")
    mostly_data = sum(is_data(row) for _, row in spaced) > len(spaced) / 2
    # Split at its spaces, a title may pass for a header.
    untitled = [(n, row if is_data(row) else [" ".join(row)]) for n, row in spaced]
    for start in (spaced, untitled) if mostly_data else ():
        if (found := sheet(" ", start)) and _has_even_rows(found):
            return found
    raise no_header(source, _EXPECTED, max(starts.values(), key=first_row))


def _has_even_rows(sheet: Sheet) -> bool:
    """Between spaces a blank cell cannot be seen, and would shift those after it."""
    widths = {sum(map(bool, row)) for number, row in sheet.rows() if number > sheet.header_row}
    return widths - {0} == {sum(map(bool, sheet.header))}


def worksheet(rows: list[tuple[int, list[Any]]], source: str, named: Collection[str]) -> Sheet:
    """One sheet of a workbook."""
    if found := _sheet(source, rows[:_PREAMBLE_ROWS], named, lambda: rows, None):
        return found
    raise no_header(source, _EXPECTED, rows)


def given_sheet(given: GivenTable) -> Sheet:
    """A caller's pandas object."""
    rows = given.rows()
    return Sheet(given.name, [], rows[0][1], 0, lambda: rows, None)


def _sheet(
    source: str,
    start: FirstRows,
    named: Collection[str],
    rows: Callable[[], Rows],
    delimiter: str | None,
) -> Sheet | None:
    """None if the first rows are those of no table of readings."""
    start = [(number, row) for number, row in start if not all(map(is_empty, row))]
    score, position = _header(start, named)
    if not score:
        position = next((i for i, (_, row) in enumerate(start) if is_data(row)), -1) - 1
        if position < -1:
            return None
        while position >= 0 and is_date(start[position][1][0]) and start[position][1][1:]:
            position -= 1  # a row of data whose value is unclear
    preamble: list[Sequence[Any]] = [row for _, row in start[: max(position, 0)]]
    if score or (position >= 0 and _could_be_header(start[position][1])):
        number, header = start[position]
        names = list(map(as_text, header))
        for index, above in enumerate(map(as_text, preamble[-1][: len(names)] if preamble else ())):
            if not names[index] and role_of(above) in ("code", "name", "latitude", "longitude"):
                names[index] = above  # a cell that is merged over both rows of the header
        sheet = Sheet(source, preamble, names, number, rows, delimiter)
        return _with_second_row(sheet, *start[position + 1]) if start[position + 1 :] else sheet
    data = start[position + 1 :]
    names = header_for([row for _, row in data if is_data(row)]) or []
    if not names or (position >= 0 and as_text(start[position][1][0])[:1].isdigit()):
        return None
    assumed = note(
        "no_header",
        f"the table has no header, and its columns were taken as: {listing(names)}.",
        f"a tabela não tem cabeçalho, e as colunas foram tomadas como: {listing(names)}.",
    )
    preamble = [row for _, row in start[: position + 1]]
    return Sheet(source, preamble, names, data[0][0] - 1, rows, delimiter, (assumed,))


def _could_be_header(row: Sequence[Any]) -> bool:
    """It names a column beyond the first, and is no line such as 'Posto:;Vila'."""
    first = as_text(row[0])
    return not first[:1].isdigit() and not first.endswith(":") and not all(map(is_empty, row[1:]))


def _with_second_row(sheet: Sheet, number: int, row: Sequence[Any]) -> Sheet:
    """A header may go on in the next row: with units, or with what a merged cell stands over."""
    pairs = list(zip_longest(sheet.header, map(as_text, row), fillvalue=""))
    under_values = [under for above, under in pairs if under and not role_of(above)]
    if any(map(is_unit, under_values)) and not any(
        is_date(under) or (is_number(under) and re.search(r"\d", under)) for _, under in pairs
    ):
        header = [
            f"{above} ({under.strip('()[]')})" if above and under and not role_of(above) else above
            for above, under in pairs
        ]
        return replace(sheet, header=header, header_row=number)
    of_roles = [
        under for above, under in pairs if role_of(above) not in (None, "duration", "month")
    ]
    if of_roles and not any(of_roles) and any(under and not above for above, under in pairs):
        merged = [above for above, under in pairs if under]
        header = [under or above for above, under in pairs]
        return replace(sheet, preamble=[*sheet.preamble, merged], header=header, header_row=number)
    return sheet


def _header(start: FirstRows, named: Collection[str]) -> tuple[int, int]:
    """The score and the position of the row that looks the most like a header."""
    rows = enumerate(row for _, row in start)
    return best_header(rows, partial(_score, named=set(map(folded, named))))


def _score(cells: list[Any], named: set[str]) -> int:
    if len(cells) < 2 or any(map(is_date, cells)):
        return 0
    # "Ano:" labels a line of a title, not a column.
    texts = {
        cell
        for cell in cells
        if isinstance(cell, str) and any(map(str.isalpha, cell)) and not cell.endswith(":")
    }
    found = {role_of(text) for text in texts if len(text) < 60} - {None, "remark"}
    given = sum(folded(text) in named for text in texts)
    matrix = _heads_a_matrix(list(map(as_text, cells)))
    if not (found or given or matrix):
        return 0
    dated = not found.isdisjoint({"date", "year", "day", "time"})
    valued = any(variable_of(text) or is_any_value(text) for text in texts)
    return len(found) + 3 * (dated or matrix) + 3 * given + valued + 2 * matrix


def _heads_a_matrix(texts: list[str]) -> bool:
    return bool(
        len(texts) > 3 and (year_columns(texts) or month_columns(texts) or day_columns(texts))
    )
