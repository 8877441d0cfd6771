"""Tables as CSV, as workbooks, and as text to read. A user's text stays text in all three."""

import csv
import datetime
import io
import math
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from regional._columns import column, labels_of
from regional._language import say
from regional._messages import refusal
from regional._paths import in_memory
from regional._version import __version__

_FORMULA = re.compile(r"'*[=+\-@]")
_NUMERIC = re.compile(r"[+-]?[\d.,]*\d([eE][+-]?\d+)?|-+")
_SHEET_ROWS, _SHEET_COLUMNS, _CELL_LETTERS = 1_048_576, 16_384, 32_767


def plain_cell(cell: Any) -> Any:
    """None, a bool, a finite number or text: what JSON and every other format can hold."""
    if isinstance(cell, np.generic) and cell.dtype.kind in "biuf":
        cell = cell.item()
    if isinstance(cell, Decimal):
        cell = float(cell)
    if cell is None or cell is pd.NA or cell is pd.NaT:
        return None
    if isinstance(cell, float):
        return cell if math.isfinite(cell) else None
    if isinstance(cell, datetime.date | datetime.time):
        return cell.isoformat()
    return cell if isinstance(cell, int | str) else str(cell)


def csv_bytes(frame: pd.DataFrame, *, brazilian: bool) -> bytes:
    """UTF-8; for Brazilian Excel, with a byte-order mark, `;` and decimal commas."""

    def written(raw: Any) -> str:
        cell = plain_cell(raw)
        if isinstance(cell, float):
            text = f"{raw:f}" if isinstance(raw, Decimal) else f"{cell:.15g}"
            return text.replace(".", ",") if brazilian else text
        if isinstance(cell, str) and _FORMULA.match(cell.lstrip()) and not _NUMERIC.fullmatch(cell):
            return "'" + cell  # or a spreadsheet would run it; our reader takes the mark off again
        return "" if cell is None else str(cell)

    text = io.StringIO()
    ending = "\r\n" if brazilian else "\n"
    writer = csv.writer(text, delimiter=";" if brazilian else ",", lineterminator=ending)
    writer.writerow(map(written, frame.columns))
    writer.writerows(map(written, row) for row in frame.itertuples(index=False, name=None))
    return text.getvalue().encode("utf-8-sig" if brazilian else "utf-8")


def write_workbook(
    path: Path,
    sheets: Mapping[str, pd.DataFrame],
    *,
    labels: bool = False,
    own: Collection[object] = (),
) -> None:
    """Numbers keep their full precision, and are shown to their column's. `own` are the user's."""
    import xlsxwriter

    for frame in sheets.values():
        if len(frame) >= _SHEET_ROWS or len(frame.columns) > _SHEET_COLUMNS:
            raise _too_large(path)
    small = sum(frame.size for frame in sheets.values()) < 500_000
    # In memory, since the library turns a full disk into errors of its own and half-closed files.
    with (
        in_memory(path) as file,
        xlsxwriter.Workbook(
            file, {"in_memory": True} if small else {"constant_memory": True}
        ) as book,
    ):
        bold = book.add_format({"bold": True, "bottom": 1})
        formats = {0: "0", 1: "0.0", 2: "0.00", 4: "0.0000"}
        shown: dict[int | None, Any] = {
            n: book.add_format({"num_format": f}) for n, f in formats.items()
        }
        dated = book.add_format({"num_format": "yyyy-mm-dd"})
        timed = book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"})
        for name, frame in sheets.items():
            sheet = book.add_worksheet(name)
            sheet.freeze_panes(1, 0)
            styles = [None if key in own else shown.get(column(str(key)).decimals) for key in frame]
            for place, header in enumerate(labels_of(frame, own if labels else frame.columns)):
                texts = [cell for cell in frame.iloc[:200, place] if isinstance(cell, str)]
                sheet.set_column(
                    place, place, min(max(map(len, [header, *texts, " " * 10])) + 2, 110)
                )
                sheet.write_string(0, place, header, bold)
            for row, cells in enumerate(frame.itertuples(index=False, name=None), start=1):
                for place, raw in enumerate(cells):
                    cell = plain_cell(raw)
                    if cell is None or cell == "":
                        continue
                    if isinstance(raw, datetime.date) and not getattr(raw, "tzinfo", None):
                        style = timed if isinstance(raw, datetime.datetime) else dated
                        sheet.write_datetime(row, place, raw, style)
                    elif isinstance(cell, bool):
                        sheet.write_boolean(row, place, cell)
                    elif isinstance(cell, str) or (isinstance(cell, int) and abs(cell) >= 1e15):
                        if len(str(cell)) > _CELL_LETTERS:
                            raise _too_large(path)
                        sheet.write_string(row, place, str(cell))
                    else:
                        sheet.write_number(row, place, cell, styles[place])


def _too_large(path: Path) -> Exception:
    return refusal(
        "the table, or one of its cells, is too large for a workbook. Write a CSV instead.",
        "a tabela, ou uma das células, é grande demais para uma planilha. Grave um CSV.",
        where=path.name,
    )


def aligned(rows: Sequence[Sequence[str]], *, width: int = 10_000, left: int = 0) -> str:
    """Columns under a ruled header, the first `left` of them flush left.

    Those that do not fit in `width` go to a further block, each with the first column again.
    """
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    blocks = [[0]]
    for index, needed in enumerate(widths[1:], start=1):
        if len(blocks[-1]) > 1 and sum(widths[i] + 2 for i in blocks[-1]) + needed >= width:
            blocks.append([0])
        blocks[-1].append(index)
    ruled = [rows[0], ["-" * n for n in widths], *rows[1:]]

    def line(row: Sequence[str], block: list[int]) -> str:
        cells = (row[i].ljust(widths[i]) if i < left else row[i].rjust(widths[i]) for i in block)
        return "  ".join(cells).rstrip()

    return "\n\n".join("\n".join(line(row, block) for row in ruled) for block in blocks)


def finite(data: Any) -> Any:
    """The same, with Python's own numbers, and None for NaN."""
    if isinstance(data, dict):
        return {key: finite(value) for key, value in data.items()}
    if isinstance(data, list):
        return [finite(value) for value in data]
    data = data.item() if isinstance(data, np.generic) else data
    return None if isinstance(data, float) and not np.isfinite(data) else data


def summary_sheet(facts: Iterable[tuple[str, str]], notes: Iterable[str]) -> pd.DataFrame:
    """What a workbook says in words."""
    rows = [*facts, *((say("Note", "Nota"), text) for text in notes), ("regional", __version__)]
    return pd.DataFrame(rows, columns=["Item", say("Value", "Valor")])
