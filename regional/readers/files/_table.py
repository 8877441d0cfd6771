"""A user's table, whatever it was saved as, with the means to name a place in it."""

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from regional._language import column_hint, folded, listing, say
from regional._messages import InputError, refusal
from regional.readers.files import _cells
from regional.readers.files._headers import header_key, matched


@dataclass(frozen=True)
class RowLimit:
    """Lets a file with too many rows be refused before it is made into a table."""

    most: int
    refuse: Callable[[int, str], None]  # given the count and the file

    def require(self, count: int, source: str) -> None:
        if count > self.most:
            self.refuse(count, source)


@dataclass(frozen=True, order=True)
class LeftOut:
    """A cell or a row that could not be read."""

    row: int
    text: str


@dataclass(frozen=True)
class Table:
    """Cells as they were found. The index is the row's number as the user's program shows it."""

    source: str
    cells: pd.DataFrame
    geometry: gpd.GeoSeries | None = None
    delimiter: str | None = None  # of a text file
    left_out: tuple[LeftOut, ...] = ()
    named: Mapping[str, str] = field(default_factory=dict)  # the headers that the user pointed to

    @classmethod
    def of(cls, frame: pd.DataFrame, source: str) -> "Table":
        """From a DataFrame or a GeoDataFrame, whose rows are counted from 1."""
        if frame.columns.has_duplicates:
            raise repeated_header(frame.columns[frame.columns.duplicated()][0], source)
        frame = frame.set_axis(range(1, len(frame) + 1))
        active = frame.active_geometry_name if isinstance(frame, gpd.GeoDataFrame) else None
        if active not in frame.columns:
            return cls(source, pd.DataFrame(frame).rename(columns=str))
        cells = pd.DataFrame(frame.drop(columns=active)).rename(columns=str)
        return cls(source, cells, frame.geometry)

    def where(self, position: int) -> str:
        """The file and the row, for a message."""
        return row_place(self.source, self.cells.index[position])

    def left_out_of(self, positions: np.ndarray) -> list[LeftOut]:
        """What was left out of these rows, and the rows that were left out whole."""
        rows = self.cells.index
        return [x for x in self.left_out if x.row in rows[positions] or x.row not in rows]

    def headers(self, columns: Iterable[str]) -> dict[str, str]:
        """Our column's name to the user's header, for those that the table has."""
        wanted = list(columns)
        free = [header for header in self.cells.columns if header not in self.named.values()]
        found = matched(free, [name for name in wanted if name not in self.named], self.source)
        return {n: header for n in wanted if (header := self.named.get(n) or found.get(n))}

    def distinct(self, header: str) -> tuple[list[Any], np.ndarray]:
        """A column's different cells, in their order, and which of them each row has."""
        which, cells = pd.factorize(self.cells[header], use_na_sentinel=False)
        return cells.tolist(), which

    def each(self, header: str, read: Callable[[Any], Any], kind: type) -> np.ndarray:
        """What `read` makes of each cell. A long record repeats few, and each is read once."""
        cells, which = self.distinct(header)
        return np.array([read(cell) for cell in cells], dtype=kind)[which]

    def texts(self, header: str) -> list[str]:
        return [_cells.as_text(cell) for cell in self.cells[header]]

    def numbers(self, header: str, *, large: bool = False) -> np.ndarray:
        """NaN where blank. Only a quantity that may be `large` can have thousands marks."""
        mark = self.mark_for(header) if large else None
        return self._parsed(
            header,
            lambda cell: _cells.as_number(cell, large=large, mark=mark),
            say("a number", "um número"),
        )

    def clear_numbers(self, header: str, *, large: bool = False) -> tuple[np.ndarray, np.ndarray]:
        """As `numbers`, but NaN for a cell that is no number; and which cells those are."""
        mark = self.mark_for(header) if large else None

        def parse(cell: Any) -> float:
            try:
                return _cells.as_number(cell, large=large, mark=mark)
            except ValueError:
                return math.inf

        values = self.each(header, parse, float)
        unclear = np.isinf(values)
        return np.where(unclear, np.nan, values), unclear

    def require_no_formulas(self, header: str) -> None:
        """A program that writes a formula stores no value for it. Only a spreadsheet does."""
        formulas = self.each(header, lambda cell: str(cell).startswith("="), bool)
        if rows := listing(self.cells.index[formulas].unique()):
            raise refusal(
                f"{header} has formulas that were never calculated, in row {rows}. Open the file "
                "in a spreadsheet, let it calculate, and save it again.",
                f"{header} tem fórmulas que nunca foram calculadas, na linha {rows}. Abra o "
                "arquivo em uma planilha, deixe-a calcular e salve-o de novo.",
                where=self.source,
            )

    def blanks(self, header: str) -> np.ndarray:
        """Which cells have no value."""
        return self.each(header, _cells.is_blank, bool)

    def degrees(self, header: str, axis: str) -> np.ndarray:
        example = _cells.ANGLE_EXAMPLES[axis]
        return self._parsed(
            header,
            lambda cell: _cells.as_degrees(cell, axis),
            say(f"a {axis} such as {example}", f"uma {axis} como {example}"),
        )

    def other_columns(self, used: Iterable[str] = ()) -> pd.DataFrame:
        """The user's own columns, to be handed back.

        In a text file, a column becomes numbers only if writing them gives the same text again,
        so that 007 and 1.10 stay as they were typed.
        """
        others = self.cells.drop(columns=list(used))
        return pd.DataFrame({name: self._typed(others[name]) for name in others}, others.index)

    def _typed(self, column: pd.Series) -> pd.Series:
        if column.dtype != object:
            return column
        cells = [None if _cells.is_empty(cell) else cell for cell in column]
        if self.delimiter is not None:
            cells = _cells.as_exact_numbers(cells, self.decimal_mark)
        kinds = set(map(type, cells)) - {type(None)}
        if kinds == {float}:
            whole = all(cell is None or (cell.is_integer() and abs(cell) < 1e15) for cell in cells)
            return pd.Series(cells, column.index, dtype=float).astype("Int64" if whole else float)
        if len(kinds) > 1:
            cells = [None if cell is None else _cells.as_text(cell) for cell in cells]
        return pd.Series(cells, column.index)

    @cached_property
    def decimal_mark(self) -> str | None:
        """The mark that the cells prove, else the point of a comma-separated file."""
        return self._mark_in(self.cells.columns) or ("." if self.delimiter == "," else None)

    def mark_for(self, header: str) -> str | None:
        """The column's own decimal mark, else the file's. But 1,058 among 870 and 995 stays in
        doubt, even in a file of decimal commas."""
        if own := self._mark_in([header]):
            return own
        mark, texts = self.decimal_mark, {c for c in self.distinct(header)[0] if isinstance(c, str)}
        hundreds = sum(len(text) == 3 and text.isdigit() for text in texts)
        marked = [text for text in texts if mark and mark in text]
        like_thousands = all(re.fullmatch(r"[1-9][.,]\d{3}", text) for text in marked)
        return None if like_thousands and 0 < len(marked) < hundreds else mark

    def _mark_in(self, headers: Iterable[str]) -> str | None:
        sample = self.cells[list(headers)].head(2000).to_numpy(dtype=object).ravel()
        # A zero proves nothing: programs write 0.0 among decimal commas.
        marks = {_cells.decimal_mark(c) for c in sample if str(c).strip("0") != "."} - {None}
        marks = marks or set(map(_cells.decimal_mark, sample)) - {None}
        return marks.pop() if len(marks) == 1 else None

    def _parsed(self, header: str, parse: Callable[[Any], float], expected: str) -> np.ndarray:
        cells, which = self.distinct(header)
        values = np.empty(len(cells))
        for index, cell in enumerate(cells):
            try:
                values[index] = value = parse(cell)
                if math.isinf(value):
                    raise ValueError(cell)
            except _cells.AmbiguousError:
                raise refusal(
                    f"{header} is '{cell}', which may have a decimal or a thousands mark. "
                    "Write it without thousands marks, or with one more decimal.",
                    f"{header} é '{cell}', que pode ter separador decimal ou de milhar. "
                    "Escreva sem separador de milhar, ou com mais uma casa decimal.",
                    where=self.where(int((which == index).argmax())),
                ) from None
            except ValueError:
                self.require_no_formulas(header)
                raise refusal(
                    f"{header} is '{str(cell)[:40]}', which is not {expected}. Correct the cell.",
                    f"{header} é '{str(cell)[:40]}', que não é {expected}. Corrija a célula.",
                    where=self.where(int((which == index).argmax())),
                ) from None
        return values[which]


def row_place(source: str, row: int) -> str:
    return say(f"{source}, row {row}", f"{source}, linha {row}")


def repeated_header(header: object, where: str) -> InputError:
    """The error for two columns of one name."""
    return refusal(
        f"two columns are named '{header}'. Rename one. But if the table goes on side by side, "
        "put its parts one under another.",
        f"duas colunas se chamam '{header}'. Renomeie uma delas. Mas se a tabela continua lado a "
        "lado, ponha as partes uma sob a outra.",
        where=where,
    )


def pointed_to(headers: Sequence[str], columns: Mapping[str, str], where: str) -> dict[str, str]:
    """The header that the user means for each of our columns, whatever its case or its unit."""
    found = {}
    for role, wanted in columns.items():
        named = [h for h in headers if h == wanted] or [
            h
            for h in headers
            if folded(wanted) in (folded(h), header_key(h), folded(re.sub(r"[(\[].*?[)\]]", "", h)))
        ]
        if len(named) != 1:
            have = listing(headers, most=12)
            raise refusal(
                f"{column_hint(role, wanted)} fits no single column. The table has: {have}.",
                f"{column_hint(role, wanted)} não indica uma única coluna. A tabela tem: {have}.",
                where=where,
            )
        found[role] = named[0]
    return found


def split_columns(columns: Mapping[str, str], table: str) -> tuple[dict[str, str], dict[str, str]]:
    """Those of a command's main table, and those whose keys name this other one.

    >>> split_columns({"value": "Q", "inventory.code": "ID"}, "inventory")
    ({'value': 'Q'}, {'code': 'ID'})
    """
    own = {key: header for key, header in columns.items() if key.startswith(f"{table}.")}
    rest = {key: header for key, header in columns.items() if key not in own}
    return rest, {key.partition(".")[2]: header for key, header in own.items()}
