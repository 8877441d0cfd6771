"""ANA's HidroWeb exports: a row for each month, with 31 values and 31 status codes."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any
from xml.etree import ElementTree

import numpy as np
import pandas as pd

from regional._language import folded
from regional._messages import InputError, Message, note, refusal
from regional.readers.files._cells import as_text, decimal_mark, gauge_code
from regional.readers.files._dates import (
    FIRST_YEAR,
    LAST_YEAR,
    Where,
    century_notes,
    date_fields,
    is_day,
    month_days,
    month_in,
)
from regional.readers.files._files import damaged
from regional.readers.files._table import LeftOut, Table, row_place
from regional.readers.series._gauge_rows import (
    are_few,
    unclear_notes,
    without_unclear_cells,
    without_unclear_rows,
)
from regional.readers.series._series import (
    ACCUMULATED,
    CONSISTED,
    DAILY,
    DRY_RIVER,
    INFERRED,
    RAW,
    REAL,
    RIVER_CUT,
    PartOrRefusal,
    RankedValues,
    Reading,
    RecordPart,
    Variable,
    no_such_days,
    no_values,
    other_variable,
    ranked,
    status_codes,
    without_missing_codes,
)

_DAY_HEADERS: dict[str, Variable] = {
    "chuva{:02}": "rain",
    "cota{:02}": "stage",
    "vazao{:02}": "flow",
    "dia{:02}mm": "rain",
    "dia{:02}cm": "stage",
    "dia{:02}m3s": "flow",
}
_HEADERS = {
    "code": ("estacaocodigo", "codigo", "codigoestacao"),
    "date": ("data", "datahora", "datahoradado"),
    "year": ("ano",),
    "month": ("mes",),
    "level": ("nivelconsistencia",),
    "mean": ("mediadiaria",),
}


@dataclass(frozen=True)
class Layout:
    """Where one kind of HidroWeb's files has its values."""

    variable: Variable
    texts: dict[str, int]  # the code and the date
    numbers: dict[str, int]  # the days, their status, and what else the file has


def is_hidroweb(header: Sequence[Any]) -> bool:
    """Whether this row is the header of one of HidroWeb's tables, of whatever kind."""
    keys = {folded(cell) for cell in header if isinstance(cell, str)}
    if any(pattern.format(1) in keys and pattern.format(28) in keys for pattern in _DAY_HEADERS):
        coded = not keys.isdisjoint(_HEADERS["code"])
        return coded and not keys.isdisjoint({*_HEADERS["date"], *_HEADERS["month"]})
    return {"estacaocodigo", "nivelconsistencia"} <= keys and len(keys) > 12


def require_series(header: Sequence[str], variable: Variable, source: str) -> Layout:
    """Refuse a table of anything but this variable, saying what it holds."""
    if (layout := layout_of(tuple(header))) is None:
        raise refusal(*_other_content(header), where=source)
    if layout.variable != variable:
        raise other_variable(layout.variable, variable, source)
    return layout


def require_last_row(text: str, delimiter: str, header: Sequence[Any], source: str) -> None:
    """Refuse a download that broke off in the middle of a row, and perhaps of a number."""
    last = text[max(text.rfind("\n"), text.rfind("\r")) + 1 :]
    layout = layout_of(tuple(header))
    if layout and 0 < last.count(delimiter) < max(layout.numbers.values()):
        raise damaged(source)


@lru_cache(maxsize=64)
def layout_of(names: tuple[str, ...]) -> Layout | None:
    at = {folded(name): index for index, name in enumerate(names)}
    found = {own: at[key] for own, keys in _HEADERS.items() for key in keys if key in at}
    if "code" not in found or not ("date" in found or {"year", "month"} <= found.keys()):
        return None
    for pattern, variable in _DAY_HEADERS.items():
        days = [pattern.format(day) for day in range(1, 32)]
        if all(day in at for day in days):
            numbers = {f"day{n}": at[day] for n, day in enumerate(days, 1)}
            for n, day in enumerate(days, 1):
                if day + "status" in at:
                    numbers[f"status{n}"] = at[day + "status"]
            texts: dict[str, int] = {
                name: found.pop(name) for name in ("code", "date") if name in found
            }
            return Layout(variable, texts, numbers | found)
    return None


def _other_content(names: Sequence[str]) -> tuple[str, str]:
    keys = set(map(folded, names))
    if "parametroclima" in keys:
        return (
            "it is a HidroWeb climate file, with no rain, stages or flows.",
            "é um arquivo de clima do HidroWeb, sem chuvas, cotas nem vazões.",
        )
    if "coefa" in keys:
        return (
            "it holds rating curves, not a series.",
            "contém curvas de descarga, e não uma série.",
        )
    return (
        "it is a HidroWeb table, but lacks the code, the date or some of the 31 daily columns of "
        "rain, stages or flows.",
        "é uma tabela do HidroWeb, mas falta o código, a data ou alguma das 31 colunas diárias de "
        "chuvas, cotas ou vazões.",
    )


_LEAST_MONTHS = 12  # of a record in which an unclear row is left out, and is no error


def read_hidroweb(table: Table, variable: Variable) -> list[PartOrRefusal]:
    """Any export, cell by cell: one saved again from a spreadsheet, say."""
    names = tuple(table.cells.columns)
    layout = require_series(names, variable, table.source)
    table = without_unclear_cells(table, [names[at] for at in layout.numbers.values()][:31])
    notes: list[Message] = []
    if "date" in layout.texts:
        table, notes = _with_whole_dates(table, names[layout.texts["date"]])
        table = without_unclear_rows(table, names[layout.texts["date"]], is_day, _LEAST_MONTHS)
    table = without_unclear_rows(table, names[layout.texts["code"]], _is_code, _LEAST_MONTHS)
    numbers = np.column_stack(
        [table.numbers(names[at], large=variable != "rain") for at in layout.numbers.values()]
    )
    if table.delimiter is None and variable == "flow":
        _require_no_lost_points(table, [names[at] for at in layout.numbers.values()][:31])
    texts = {name: table.cells[names[at]].tolist() for name, at in layout.texts.items()}
    found = gauges_of(layout, texts, numbers, table.source, table.cells.index, table.left_out)
    return [replace(p, notes=(*notes, *p.notes)) if isinstance(p, RecordPart) else p for p in found]


def _with_whole_dates(table: Table, header: str) -> tuple[Table, list[Message]]:
    """A spreadsheet may have saved 01/02/1998 as fev/98."""
    cells = table.cells[header].tolist()
    dates = [f"{month[0]}-{month[1]}-01" if (month := month_in(c)) else c for c in cells]
    whole = table.cells.assign(**{header: np.array(dates, dtype=object)})
    return replace(table, cells=whole), century_notes(cells, table.source)


def _is_code(cell: Any) -> bool:
    return bool(re.fullmatch("[0-9]{1,8}", gauge_code(as_text(cell))))


def _require_no_lost_points(table: Table, days: list[str]) -> None:
    """Where the comma is the decimal mark, Excel leaves 85.4 as text, and makes 1234 of 1.234."""
    cells = table.cells[days].to_numpy().ravel()
    if any(isinstance(cell, float) and cell >= 1000 for cell in cells) and any(
        decimal_mark(cell) == "." for cell in cells
    ):
        raise refusal(
            "some flows are text with a decimal point and others are numbers: the spreadsheet may "
            "have made 1234 of 1.234. Use the original file.",
            "há vazões em texto com ponto decimal e outras em número: a planilha pode ter "
            "transformado 1.234 em 1234. Use o arquivo original.",
            where=table.source,
        )


def gauges_of(
    layout: Layout,
    texts: Mapping[str, list[Any]],
    numbers: np.ndarray,
    source: str,
    row_numbers: Sequence[int],
    left_out: Sequence[LeftOut] = (),
) -> list[PartOrRefusal]:
    """Each gauge of an export, given the columns that its layout names."""

    def where(row: int) -> str:
        return row_place(source, row_numbers[row])

    columns = dict(zip(layout.numbers, numbers.T, strict=True))
    year, month, clear, notes = _months(texts, columns, where)
    first_day, length = month_days(year, month)
    blank = np.full(len(numbers), np.nan)
    status = np.array([columns.get(f"status{day}", blank) for day in range(1, 32)]).T
    most = ACCUMULATED if layout.variable == "rain" else RIVER_CUT
    unknown = status > most
    if unknown.any() and are_few(int(unknown.any(axis=1).sum()), len(status), _LEAST_MONTHS):
        rows_and_codes = zip(np.nonzero(unknown)[0].tolist(), status[unknown], strict=True)
        left_out = [
            *left_out,
            *(LeftOut(row_numbers[r], f"Status {c:g}") for r, c in rows_and_codes),
        ]
        numbers[:, :31][unknown] = status[unknown] = np.nan
    status = np.maximum(status_codes(status, most, "Status", where), REAL)
    if layout.variable == "flow":  # nothing flows in a river that is dry or cut
        numbers[:, :31][(status >= DRY_RIVER) & np.isnan(numbers[:, :31])] = 0
    level = status_codes(columns.get("level", blank), 2, "NivelConsistencia", where)
    months = _Months(
        first_day,
        length,
        numbers[:, :31],
        status,
        np.where(level == 2, CONSISTED, RAW).astype(np.uint8),
        columns.get("mean", blank) == 0,
    )
    dates = texts["date"] if "date" in texts else columns["month"].tolist()
    undated = [
        LeftOut(row_numbers[row], as_text(dates[row])) for row in np.flatnonzero(~clear).tolist()
    ]
    notes += unclear_notes([*left_out, *undated], source)
    codes = {cell: gauge_code(as_text(cell)) for cell in set(texts["code"])}
    rows: dict[str, list[int]] = {}
    for row, cell in enumerate(texts["code"]):
        if clear[row]:
            rows.setdefault(codes[cell], []).append(row)
    for code, own in rows.items():
        if not _is_code(code):
            raise refusal(
                f"'{code[:40]}' is not a gauge's code of up to 8 digits. Correct the cell.",
                f"'{code[:40]}' não é um código de posto de até 8 dígitos. Corrija a célula.",
                where=where(own[0]),
            )
    # HidroWeb has no codes of fewer than eight digits, however many zeros they begin with.
    return [
        _gauge(
            code.zfill(8),
            months if len(own) == len(numbers) else months.rows(own),
            layout.variable,
            source,
            notes,
        )
        for code, own in rows.items()
    ]


@dataclass(frozen=True, eq=False)
class _Months:
    """The rows of a HidroWeb file, each of which is a month."""

    first_day: np.ndarray
    length: np.ndarray
    values: np.ndarray
    status: np.ndarray
    rank: np.ndarray
    instant: np.ndarray  # a reading at some hour, rather than the day's mean or total

    def rows(self, which: Any) -> "_Months":
        return _Months(*(column[which] for column in vars(self).values()))

    def entries(self) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        exists = np.arange(31) < self.length[:, None]
        times = (self.first_day[:, None] + np.arange(31)) * DAILY
        return (
            times[exists],
            self.values[exists],
            self.status[exists],
            self.rank.repeat(self.length),
        )


def _gauge(
    code: str, months: _Months, variable: Variable, source: str, notes: list[Message]
) -> PartOrRefusal:
    months.values[:], coded = without_missing_codes(months.values, variable)
    notes = [*notes, *coded]
    row, day = np.nonzero(
        ~np.isnan(months.values[:, 28:]) & (months.length[:, None] < [29, 30, 31])
    )
    if len(row):
        month = np.datetime64(int(months.first_day[row[0]]), "D").astype("datetime64[M]")
        notes.append(no_such_days(len(row), f"{month}-{day[0] + 29}"))
    readings = None
    if months.instant.any():
        instants = months.rows(months.instant).entries()
        readings, _ = ranked(DAILY, *instants, where=source)  # of the day's readings, the highest
        months = months.rows(~months.instant)
    entries = list(months.entries())
    if readings is not None:
        both = zip(entries, _daily_means(readings, instants), strict=True)
        entries = list(map(np.concatenate, both))
    record, conflicts = ranked(DAILY, *entries, where=source)
    if record is None:
        return no_values(code, source)
    days = {"rain": "Chuva", "stage": "Cota", "flow": "Vazao"}[variable] + "01 … 31"
    reading = Reading(source, days, variable, DAILY)
    return RecordPart(code, source, record, readings, notes=(*notes, *conflicts), reading=reading)


def _daily_means(highest: RankedValues, instants: Sequence[np.ndarray]) -> tuple[np.ndarray, ...]:
    """The mean of each day's readings, for days on which the file gives none."""
    times, values, _, rank = (column[~np.isnan(instants[1])] for column in instants)
    slots = (times - highest.first) // DAILY
    best = rank == highest.rank[slots]
    count = np.bincount(slots[best])
    days = np.flatnonzero(count)
    means = np.bincount(slots[best], values[best])[days] / count[days]
    return highest.first + days * DAILY, means, highest.status[days], np.full(len(days), INFERRED)


def _months(
    texts: Mapping[str, list[Any]], columns: Mapping[str, np.ndarray], where: Where
) -> tuple[np.ndarray, np.ndarray, np.ndarray, list[Message]]:
    """Each row's year and month, and whether they are clear."""
    notes = []
    if "date" in texts:
        year, month, day = date_fields(texts["date"], where).T[:3]
        # Rows are dated the first of the month, so a run of Januaries gives the order away.
        if np.count_nonzero(month == 1) > np.count_nonzero(day == 1):
            month, day = day, month
            notes.append(
                note(
                    "month_first",
                    "the dates have the month first, as a spreadsheet in English leaves them.",
                    "as datas começam pelo mês, como as deixa uma planilha em inglês.",
                )
            )
    else:
        year, month, day = columns["year"], columns["month"], np.ones(len(columns["year"]))
    sound = np.isin(month, range(1, 13)) & (year >= FIRST_YEAR) & (year <= LAST_YEAR)
    # 5 January among firsts of the month may as well be 1 May.
    clear = sound & ~((month == 1) & (day > 1) & (day <= 12))
    if not clear.all() and not are_few(int((~clear).sum()), len(clear), _LEAST_MONTHS):
        raise refusal(
            "the row's month is not clear. Date it the first of the month, such as 01/05/2024.",
            "o mês da linha não está claro. Use o primeiro dia do mês, como 01/05/2024.",
            where=where(int(clear.argmin())),
        )
    if count := np.count_nonzero(clear & (day != 1)):
        notes.append(
            note(
                "not_first_of_month",
                f"{count} row(s) are not dated the first of the month; only their month counts.",
                f"{count} linha(s) não têm a data do dia primeiro; vale apenas o mês.",
            )
        )
    year, month = (np.where(clear, column, 1).astype(np.int64) for column in (year, month))
    return year, month, clear, notes


_HEADER_LINE = re.compile(r'^[/" ]*(?:EstacaoCodigo|Código)"?([;\t,]).*\n', re.MULTILINE)
_PREAMBLE_CHARS = 10_000
_PROVEN_DECIMALS = re.compile(r"\.(?:\d\d?|\d{4,})(?!\d)")


def read_untouched(text: str, source: str, variable: Variable) -> list[PartOrRefusal] | None:
    """A regular export, read at speed. None for any other text, which needs `read_hidroweb`."""
    if (header := _HEADER_LINE.search(text, 0, _PREAMBLE_CHARS)) is None:
        return None
    delimiter, body = header[1], text[header.end() :].rstrip("\r\n")
    names = tuple(header[0].rstrip().rstrip(delimiter).split(delimiter))
    if (layout := layout_of(names)) is None or not body:
        return None
    require_series(names, variable, source)
    if (lines := _plain_lines(body, delimiter, len(names), variable)) is None:
        return None
    if (parsed := _parsed(lines, delimiter, layout)) is None:
        return None
    first_row = text.count("\n", 0, header.end()) + 1
    try:
        return gauges_of(layout, *parsed, source, range(first_row, first_row + len(lines)))
    except InputError:  # cell by cell, an unclear date may cost only its row
        return None


def _plain_lines(body: str, delimiter: str, width: int, variable: Variable) -> list[str] | None:
    """Rows with decimal points and nan for blanks, if there is but one way to read them."""
    if delimiter != "," and "," in body:
        if "." in body:
            return None
        body = body.replace(",", ".")
    if variable != "rain" and "." in body and not _PROVEN_DECIMALS.search(body):
        return None  # 1.234 may be a thousand and more
    if '"' in body:
        if delimiter == ",":
            return None
        body = body.replace('"', "")
    body = body.replace("\r", "").replace("\n", delimiter + "\n") + delimiter
    for blank in ("", "-") if "-" in body else ("",):
        for _ in range(2):  # neighbouring blanks share a delimiter
            body = body.replace(delimiter + blank + delimiter, f"{delimiter}nan{delimiter}")
    lines = body.split("\n")
    spare = f"{delimiter}nan{delimiter}"
    for line in lines:
        count = line.count(delimiter)
        if count != width and not (count == width + 1 and line.endswith(spare)):
            return None
    return lines


def _parsed(
    lines: list[str], delimiter: str, layout: Layout
) -> tuple[dict[str, list[Any]], np.ndarray] | None:
    """The columns of texts and of numbers, or None if any cell is out of the ordinary."""
    # Status codes are half of a file, and are far quicker to read as bytes than as floats.
    coded = np.array([name.startswith("status") for name in layout.numbers])
    at = np.array([*layout.numbers.values()])
    fields = [
        ("texts", "O", (len(layout.texts),)),
        ("floats", "f8", (len(at[~coded]),)),
        ("digits", "S4", (len(at[coded]),)),
    ]
    columns = [*layout.texts.values(), *at[~coded], *at[coded]]
    try:
        rows = np.loadtxt(lines, fields, None, delimiter, usecols=columns, ndmin=1)
    except ValueError:
        return None
    digits = np.ascontiguousarray(rows["digits"]).view("<u4")
    digits = np.where(digits == int.from_bytes(b"nan", "little"), 0, digits - ord("0"))
    texts = dict(zip(layout.texts, rows["texts"].T.tolist(), strict=True))
    if (digits > 9).any() or np.isinf(rows["floats"]).any():
        return None
    if any("nan" in column or "" in column for column in texts.values()):
        return None
    numbers = np.empty((len(rows), len(at)))
    numbers[:, ~coded], numbers[:, coded] = rows["floats"], digits
    return texts, numbers


def is_xml(text: str) -> bool:
    """Whether the text is markup, and so no table."""
    starts = ("<?xml", "<DataTable", "<DocumentElement", "<soap", "<!", "<html", "<HTML")
    return text[:200].lstrip().startswith(starts)


def service_table(text: str, source: str) -> Table:
    """A row for each month, under the headers of HidroWeb's text exports."""
    if "DadosHidromete" in text:
        raise refusal(
            "it is ANA's telemetry (DadosHidrometeorologicos): raw readings of a sensor, which "
            "are not read. In HidroWeb, under Séries Históricas, download the conventional "
            "station's series as CSV.",
            "é a telemetria da ANA (DadosHidrometeorologicos): leituras brutas de um sensor, que "
            "não são lidas. No HidroWeb, em Séries Históricas, baixe em CSV a série da estação "
            "convencional.",
            where=source,
        )
    # The service declares no entities, and those that expand without end need a declaration.
    if "<!DOCTYPE" in text or not ("SerieHistorica" in text or "ErrorTable" in text):
        raise refusal(
            "it is a web page or XML, but not a series from ANA's web service.",
            "é uma página da web ou um XML, mas não uma série do serviço web da ANA.",
            where=source,
        )
    try:
        root = ElementTree.fromstring(text.lstrip())
    except ElementTree.ParseError:
        raise damaged(source) from None
    rows = [
        {field.tag.rpartition("}")[2]: (field.text or "").strip() for field in month}
        for month in root.iterfind(".//{*}SerieHistorica")
    ]
    if not rows:
        answer = (root.findtext(".//{*}Error") or "").strip()[:200]
        quoted = f": '{answer}'" if answer else "."
        raise refusal(
            f"the web service found no data{quoted}",
            f"o serviço web não encontrou dados{quoted}",
            where=source,
        )
    # A field that is blank in every month is named by the schema alone.
    declared = [field.get("name", "") for field in root.iterfind(".//{*}sequence/{*}element")]
    names = dict.fromkeys([*declared, *(name for row in rows for name in row)])
    cells = pd.DataFrame([[row.get(name, "") for name in names] for row in rows], columns=[*names])
    return Table(source, cells.set_axis(range(1, len(rows) + 1)), delimiter=",")


def json_table(text: str, source: str) -> Table:
    """The answer of ANA's newer web service, which has a row for each month under `items`."""
    try:
        rows = pd.DataFrame(json.loads(text)["items"], dtype=object)
    except (ValueError, KeyError, TypeError):
        rows = pd.DataFrame()
    if not is_hidroweb(list(rows.columns)):
        raise refusal(
            "it is JSON, but holds no series from ANA's web service under 'items'.",
            "é um JSON, mas não traz em 'items' uma série do serviço web da ANA.",
            where=source,
        )
    cells = rows.where(rows.notna(), "").map(str)
    return Table(source, cells.set_axis(range(1, len(rows) + 1)), delimiter=",")
