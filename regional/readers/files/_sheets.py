"""Tables in text files and workbooks: finding the header among titles and blank rows."""

import csv
import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import dropwhile, islice
from pathlib import Path
from typing import IO, Any
from xml.etree import ElementTree

import pandas as pd

from regional._language import listing
from regional._messages import InputError, caution, refusal
from regional.readers.files._cells import as_text, is_empty
from regional.readers.files._files import decoded, require_size
from regional.readers.files._frames import GivenTable
from regional.readers.files._headers import header_key, spellings
from regional.readers.files._table import RowLimit, Table, repeated_header, row_place

MOST_CELLS = 100_000_000
_CHUNK_BYTES = 1 << 20
_DIMENSION = re.compile(rb'<dimension ref="(?:\w+:)?([A-Z]+)(\d+)"')
_FILLED_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>]*><[vi]')

_FORMULA_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"([^>]*)><f[^>]*>([^<]*)(?:</f>)?(?:<v>([^<]*))?')
NumberedRows = list[tuple[int, list[Any]]]
Formulas = Sequence[tuple[int, int, str]]  # each one's row, column and text


def workbook_sheets(data: bytes, source: str, *, hidden: bool = True) -> dict[str, Any]:
    """Each sheet as calamine holds it, which takes a small part of the memory of its rows."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    with _reading(source):
        if data.startswith(b"PK"):
            _require_cells_within_limit(data, source)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        return {
            name: book.get_sheet_by_name(name)
            for name, about in zip(book.sheet_names, book.sheets_metadata, strict=True)
            if hidden or about.visible == SheetVisibleEnum.Visible
        }


def sheet_rows(sheet: Any, most: int | None = None, formulas: Formulas = ()) -> NumberedRows:
    """The rows, or the first few, as the spreadsheet numbers them."""
    rows = sheet.to_python(skip_empty_area=False, nrows=most)
    for row, column, text in formulas if most is None else ():
        rows += [[] for _ in range(row - len(rows))]
        rows[row - 1] += [""] * (column - len(rows[row - 1]))
        rows[row - 1][column - 1] = text
    return list(enumerate(rows, 1))


def uncalculated(data: bytes) -> dict[str, Formulas]:
    """By sheet, the formulas that have no stored value, and would else be read as blanks."""
    with (
        suppress(zipfile.BadZipFile, KeyError, ElementTree.ParseError),
        zipfile.ZipFile(io.BytesIO(data)) as archive,
    ):
        book, links = (
            ElementTree.fromstring(archive.read(f"xl/{name}"))
            for name in ("workbook.xml", "_rels/workbook.xml.rels")
        )
        members = {link.get("Id"): link.get("Target", "").split("xl/")[-1] for link in links}
        found: dict[str, Formulas] = {}
        for sheet in book.iterfind(".//{*}sheet"):
            link = next(value for key, value in sheet.items() if key.endswith("}id"))
            cells = _FORMULA_CELL.findall(archive.read(f"xl/{members[link]}"))
            # Some programs store 0 for every formula, and ask for a calculation on opening.
            zeros = book.find(".//{*}calcPr[@fullCalcOnLoad]") is not None and {
                c[4] for c in cells
            } == {b"0"}
            found[sheet.get("name", "")] = [
                (int(row), _column_number(letters), "=" + text.decode())
                for letters, row, kind, text, value in cells
                if zeros or not (value or b'"str"' in kind)
            ]
        return found
    return {}


def workbook_rows(
    data: bytes, source: str, *, hidden: bool = True, most: int | None = None
) -> dict[str, NumberedRows]:
    """The numbered rows of each sheet, or the first few."""
    sheets = workbook_sheets(data, source, hidden=hidden)
    formulas = uncalculated(data) if most is None else {}
    return {name: sheet_rows(sheet, most, formulas.get(name, ())) for name, sheet in sheets.items()}


@contextmanager
def _reading(source: str) -> Iterator[None]:
    from python_calamine import CalamineError

    try:
        yield
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise refusal(
            f"the workbook cannot be read ({error}). Save it again as .xlsx, with no password.",
            f"a planilha não pode ser lida ({error}). Salve-a de novo como .xlsx, sem senha.",
            where=source,
        ) from None


def _require_cells_within_limit(data: bytes, source: str) -> None:
    """A sheet is held as a full rectangle, so one stray cell far away can fill the memory."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for member in archive.infolist():
            if not re.fullmatch(r"xl/worksheets/[^/]+\.xml", member.filename):
                continue
            require_size(member.file_size, source)
            with archive.open(member) as sheet:
                columns, rows = _extent(sheet)
            if columns * rows > MOST_CELLS:
                raise refusal(
                    f"a sheet spans {rows} rows and {columns} columns, above the limit of 100 "
                    "million cells. Delete any stray cells far from the table, or split it.",
                    f"uma aba abrange {rows} linhas e {columns} colunas, acima do limite de 100 "
                    "milhões de células. Apague as células soltas longe da tabela, ou divida-a.",
                    where=source,
                )


def _extent(sheet: IO[bytes]) -> tuple[int, int]:
    """Columns and rows. The stated size counts cells that are only formatted, so where it is
    beyond the limit the filled ones are looked for."""
    chunk = sheet.read(_CHUNK_BYTES)
    stated = _DIMENSION.search(chunk)
    if stated and _column_number(stated[1]) * int(stated[2]) <= MOST_CELLS:
        return _column_number(stated[1]), int(stated[2])
    columns = rows = 0
    while chunk and columns * rows <= MOST_CELLS:
        if cells := _FILLED_CELL.findall(chunk):
            columns = max(columns, *map(_column_number, {letters for letters, _ in cells}))
            rows = int(cells[-1][1])
        more = sheet.read(_CHUNK_BYTES)
        chunk = more and chunk[-100:] + more  # a cell may be cut in two
    return columns, rows


def _column_number(letters: bytes) -> int:
    """
    >>> _column_number(b"A"), _column_number(b"XFD")
    (1, 16384)
    """
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(letters[::-1]))


DELIMITERS = ";\t,|"
_TITLE_ROWS = 60
# What our own CSV puts before text that a spreadsheet would run as a formula.
_GUARD = re.compile(r"^'(?='*[=+\-@])")

Rows = Iterable[tuple[int, Sequence[Any]]]


def read_text(path: Path, expected: Sequence[str], limit: RowLimit | None = None) -> Table:
    """The header is the row that names the most of the `expected` columns."""
    source, text = str(path), decoded(path.read_bytes(), str(path))
    starts = {
        delimiter: list(islice(split_rows(text, delimiter, source, strict=False), _TITLE_ROWS))
        for delimiter in DELIMITERS
    }
    delimiter = max(starts, key=lambda delimiter: _header(starts[delimiter], expected)[0])
    score, header_row = _header(starts[delimiter], expected)
    if score < 2:
        raise no_header(source, expected, max(starts.values(), key=first_row))
    if limit is not None and text.count("\n") > limit.most:
        # Rows that are sure to stay in the table, counted without keeping any.
        header = dict(starts[delimiter])[header_row]
        count = sum(
            number > header_row and len(row) - row.count("") > 1 and row != header
            for number, row in split_rows(text, delimiter, source, strict=True)
        )
        limit.require(count, source)
    rows = split_rows(text, delimiter, source, strict=True)
    return Table(source, framed(rows, header_row, source, delimited=True), delimiter=delimiter)


def read_workbook(path: Path, expected: Sequence[str], limit: RowLimit | None = None) -> Table:
    """The one visible sheet that has positions and the other `expected` columns."""
    whole = workbook_sheets(path.read_bytes(), str(path), hidden=False)
    sheets = {name: sheet_rows(sheet, _TITLE_ROWS) for name, sheet in whole.items()}
    headers = {name: _header(rows, expected) for name, rows in sheets.items()}
    most = max((score for score, _ in headers.values()), default=0)
    if most < 2:
        raise no_header(str(path), expected, next(iter(sheets.values()), []))
    besides = [column for column in expected if column not in ("latitude", "longitude", "x", "y")]
    fitness = {
        name: (
            max(_header(rows, pair)[0] for pair in (("latitude", "longitude"), ("x", "y"))) == 2,
            _header(rows, besides)[0],
        )
        for name, rows in sheets.items()
    }
    name, *others = (name for name in sheets if fitness[name] == max(fitness.values()))
    if others:
        raise refusal(
            f"more than one sheet could be the table: {listing([name, *others])}. "
            "Save the right one in a file of its own.",
            f"mais de uma aba pode ser a tabela: {listing([name, *others])}. "
            "Salve a aba certa em um arquivo separado.",
            where=str(path),
        )
    source = f"{path} [{name}]" if len(sheets) > 1 else str(path)
    header_row = headers[name][1]
    if limit is not None and whole[name].height > limit.most:
        limit.require(_rows_under(whole[name].iter_rows(), dict(sheets[name])[header_row]), source)
    rows = sheet_rows(whole[name], formulas=uncalculated(path.read_bytes()).get(name, ()))
    return Table(source, framed(rows, header_row, source, delimited=False))


def _rows_under(rows: Iterable[Sequence[Any]], header: Sequence[Any]) -> int:
    """Those that are sure to stay in the table, counted without keeping any."""
    names = [cell for cell in header if cell != ""]
    filled = ([cell for cell in row if cell != ""] for row in rows)
    return sum(len(row) > 1 and row != names for row in dropwhile(lambda row: row != names, filled))


def read_given(given: GivenTable) -> Table:
    """A caller's pandas object, whose header needs no finding."""
    return Table(given.name, framed(given.rows(), 0, given.name, delimited=False))


def split_rows(
    text: str, delimiter: str, source: str, *, strict: bool
) -> Iterator[tuple[int, list[str]]]:
    # Spaces between a closing quote and the delimiter are harmless, but strict mode refuses them.
    text = re.sub(rf'" +(?={re.escape(delimiter)}|[\r\n]|$)', '"', text) if strict else text
    reader = csv.reader(
        io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True, strict=strict
    )
    line, guarded = 1, "'" in text
    try:
        for row in reader:
            cells = list(map(str.strip, row))
            yield line, [_GUARD.sub("", cell) for cell in cells] if guarded else cells
            line = reader.line_num + 1
    except csv.Error:
        if strict:
            raise refusal(
                "a quotation mark is opened and not closed where the cell ends. Correct the row.",
                "há aspas abertas que não se fecham no fim da célula. Corrija a linha.",
                where=row_place(source, line),
            ) from None


def best_header(rows: Rows, score: Callable[[list[Any]], int]) -> tuple[int, int]:
    """The score and the number of the row that looks the most like a header, by its filled
    cells.
    """
    scores = [(score([cell for cell in row if not is_empty(cell)]), number) for number, row in rows]
    return max(scores, key=lambda pair: pair[0], default=(0, 0))


def _header(rows: Rows, expected: Sequence[str]) -> tuple[int, int]:
    """A row scores one for each of the expected columns that it names."""
    known = [spellings(column) for column in expected]

    def score(cells: list[Any]) -> int:
        keys = {header_key(cell) for cell in cells if _could_be_header(cell)}
        return sum(not names.isdisjoint(keys) for names in known)

    return best_header(rows, score)


def _could_be_header(cell: Any) -> bool:
    return isinstance(cell, str) and len(cell) < 60 and not cell.lstrip("-")[:1].isdigit()


def framed(rows: Rows, header_row: int, source: str, *, delimited: bool) -> pd.DataFrame:
    # The cells of a text file are trimmed texts, for which `any` is the same test, and quicker.
    is_filled = any if delimited else lambda row: not all(map(is_empty, row))
    body = {n: row for n, row in rows if n >= header_row and is_filled(row)}
    header = [as_text(cell) for cell in body.pop(header_row)]
    width = len(header)
    for number, row in list(body.items()):
        first = row[0] if delimited else as_text(row[0])
        if first == header[0] and [as_text(cell) for cell in row] == header:
            del body[number]  # files pasted one under another
        elif delimited and len(row) > width and is_filled(row[width:]):
            raise too_many_cells(row, header, source, number)
    _drop_footnotes(body, source)
    if not body:
        raise refusal(
            "there are no rows under the header.", "não há linhas sob o cabeçalho.", where=source
        )
    padded = [
        row if len(row) == width else [*row[:width], *[""] * (width - len(row))]
        for row in body.values()
    ]
    frame = pd.DataFrame(padded, index=list(body), dtype=object)
    used = [i for i, name in enumerate(header) if name or is_filled(frame[i].tolist())]
    names = [header[i] or f"column_{i + 1}" for i in used]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise repeated_header(repeated[0], source)
    return frame[used].set_axis(names, axis=1)


def too_many_cells(
    row: Sequence[Any], header: Sequence[str], source: str, number: int
) -> InputError:
    return refusal(
        f"the row has {len(row)} cells, but the header has {len(header)}. If commas mark "
        "decimals, separate the columns with ; or put the numbers in quotes.",
        f"a linha tem {len(row)} células, mas o cabeçalho tem {len(header)}. Se a vírgula "
        "é o separador decimal, separe as colunas com ; ou ponha os números entre aspas.",
        where=row_place(source, number),
    )


def _drop_footnotes(body: dict[int, Sequence[Any]], source: str) -> None:
    """Last rows of a single cell that reads like a note, such as 'Fonte: ANA'."""
    for number in reversed(list(body)):
        first, *others = (as_text(cell) for cell in body[number] if not is_empty(cell))
        if others or not re.match(r"[#*]|[^\W\d]+\.?:\s", first):
            return
        del body[number]
        caution(
            f"taken for a footnote and passed over: '{first[:60]}'.",
            f"tomada como nota de rodapé e ignorada: '{first[:60]}'.",
            kind="footnote",
            where=row_place(source, number),
        )


def first_row(rows: Rows) -> tuple[int, list[str]]:
    cells = next((row for _, row in rows if not all(map(is_empty, row))), [])
    return len(cells), [as_text(cell)[:30] for cell in cells]


class NoHeaderError(InputError):
    """So that a reader can add what kind of file it wanted."""


def no_header(source: str, expected: Sequence[str], rows: Rows) -> InputError:
    found = listing(first_row(rows)[1])
    error = refusal(
        f"no header was found. A row must name columns such as {', '.join(expected[:6])}; "
        f"the first one holds: {found}.",
        f"nenhum cabeçalho foi encontrado. Uma linha deve nomear colunas como "
        f"{', '.join(expected[:6])}; a primeira contém: {found}.",
        where=source,
    )
    return NoHeaderError(*error.args)


_CLOCK_AFTER_DATE = re.compile(r"(?<=\d)[ T](?=\d\d?:\d\d)")


def long_cells(
    text: str, delimiter: str, header: list[str], header_row: int, *, split: int | None
) -> pd.DataFrame | None:
    """The cells of a long and regular table, by pandas's parser. None for any other table.

    The column at `split` has a date and a time. Parted in two, it has few different cells to read.
    """
    *_, body = text.split("\n", header_row)
    first = next(csv.reader([body[: body.find("\n")]], delimiter=delimiter), [])
    names = [name or f"column_{index + 1}" for index, name in enumerate(header)]
    if (
        "'" in body
        or len(set(names)) < len(names)
        or len(first) != len(names)
        or body.startswith(delimiter)
    ):
        return None
    if split is not None and (joint := _CLOCK_AFTER_DATE.search(first[split])):
        rows = body.count("\n", 0, len(body) - 1) + 1
        between = f'"{delimiter}"' if f'"{first[split]}"' in body[:1000] else delimiter
        alone = body.count(joint[0]) == rows  # a plain replacement is ten times as quick
        body, count = (
            (body.replace(joint[0], between), rows)
            if alone
            else _CLOCK_AFTER_DATE.subn(between, body)
        )
        if count != rows:
            return None
        names.insert(split + 1, "time")
    file = io.BytesIO(body.encode())
    del body
    try:
        cells = pd.read_csv(
            file,
            sep=delimiter,
            header=None,
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
    except ValueError:
        return None
    codes, texts = zip(*(pd.factorize(cells[column]) for column in cells), strict=True)
    cells = pd.DataFrame(dict(enumerate(map(pd.Categorical.from_codes, codes, texts))))
    remarked = any(
        len(cell) > 60 or cell == names[0] or re.match(r"[#*]|[^\W\d]+\.?:\s", cell)
        for cell in texts[0]
    )
    if remarked or len(texts) != len(names) or any((own != own.str.strip()).any() for own in texts):
        return None
    cells = cells.set_axis(names, axis=1).set_axis(
        range(header_row + 1, header_row + 1 + len(cells))
    )
    filled = cells != "" if "" in texts[0] else None
    return cells if filled is None else cells[filled.any(axis=1)]
