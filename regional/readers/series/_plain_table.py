"""A plain table while it is read: what is known of its columns, and how it parts into gauges."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from regional._language import folded, listing, option, say, shortened
from regional._messages import InputError, Message, note, refusal
from regional.readers.files._cells import as_text, gauge_code
from regional.readers.files._dates import is_date, is_day, month_in
from regional.readers.files._table import Table
from regional.readers.series._gauge_headers import (
    code_in,
    is_unnamed,
    read_unit,
    roles,
    says_otherwise,
    variable_of,
    without_unit,
)
from regional.readers.series._gauge_rows import (
    GaugeColumns,
    count_in,
    is_year,
    rows_by_code,
    year_columns,
    years_of,
)
from regional.readers.series._series import (
    ACCUMULATED,
    CONSISTED,
    RAW,
    REAL,
    RIVER_CUT,
    PartOrRefusal,
    RankedValues,
    Reading,
    ReadOptions,
    RecordPart,
    other_variable,
    require_no_rain_gauge,
)

TIMING = {"date", "time", "year", "month", "day", "day_of_year"}
DAYS_BETWEEN_MAXIMA = 120  # dates that are mostly this far apart are those of annual maxima
_SUMMARY = re.compile(
    r"(sub)?tota|soma|sum|medi[ao]|promedio|mean|average|avg|max|min|desv|std|stdev|standard|varian|coef"
    r"|assimetria|skew|count|contagem|estatistica|statistic|resumo|amplitude|numero|nde|node"
    r"|(n|dp|sd|cv|s|med|ndc|nanos)$"
)
_SHORT_HEADERS = {"year": ("yyyy", "aaaa", "yr"), "month": ("mm", "mo"), "day": ("dd", "dy")}
_SAMPLE_ROWS = 50


def is_summary(label: str) -> bool:
    """Whether a row under this label is worked out from the others.

    >>> is_summary("Desvio padrão"), is_summary("Média 1991-2020"), is_summary("May 3, 2001")
    (True, True, False)
    """
    return bool(_SUMMARY.match(folded(label)))


def without_summaries(table: Table, found: Mapping[str, str]) -> tuple[Table, list[Message]]:
    """Less the rows such as 'Total' and 'Média', and the undated rows that close the table."""
    header = next((found[role] for role in ("date", "year", "day", "month") if role in found), None)
    if header is None:
        return table, []
    cells = table.cells[header].array
    undated = table.each(header, lambda c: not as_text(c)[:1].isdigit() and not is_day(c), bool)
    rows = np.flatnonzero(undated).tolist()
    labels = {
        row: as_text(cells[row]) or next(filter(None, map(as_text, texts)), "")
        for row, texts in zip(rows, table.cells.iloc[rows].to_numpy(), strict=True)
    }
    summaries = [row for row in rows if is_summary(labels[row])]
    foot = len(cells)
    while foot - 1 in labels:
        foot -= 1
    first_at_foot = min((row for row in summaries if row >= foot), default=len(cells))
    summaries = sorted({*summaries, *range(first_at_foot, len(cells))})
    if not 0 < len(summaries) < len(cells):
        return table, []
    named = listing(dict.fromkeys(labels[row][:30] for row in summaries))
    passed_over = note(
        "summary_rows",
        f"the summary rows were passed over: {named}.",
        f"as linhas de resumo foram ignoradas: {named}.",
    )
    kept = np.delete(np.arange(len(cells)), summaries)
    return replace(table, cells=table.cells.iloc[kept]), [passed_over]


def with_dates_found(table: Table, found: Mapping[str, str]) -> dict[str, str]:
    """The roles, with those that a column's cells show and its header does not."""
    found = dict(found)
    for role in ("day", "time"):  # either may head whole dates
        if "date" not in found and role in found and is_date(table.cells[found[role]].iloc[0]):
            found["date"] = found.pop(role)
    if "date" in found:
        return found
    sample = table.cells.drop(columns=list(set(found.values()))).head(_SAMPLE_ROWS)
    short = {
        role: header
        for role, keys in _SHORT_HEADERS.items()
        for header in sample.columns
        if role not in found and folded(header) in keys
    }
    if {"year", "month", "day"} <= {*found, *short} and (
        "month" not in short or _mostly(sample[short["month"]], lambda cell: count_in(cell, 12))
    ):
        return found | short
    if "year" in found:
        if "day" in found and "month" not in found and _goes_beyond_a_month(table, found["day"]):
            found["day_of_year"] = found.pop("day")
        return found
    if "year" in short:
        return found | {"year": short["year"]}
    dates = [header for header in sample.columns if _mostly(sample[header], is_date)]
    if len(dates) == 1:
        return found | {"date": dates[0]}
    first = table.cells.columns[0]
    named_otherwise = first in sample and _counts_years(sample[first])
    if named_otherwise or (
        is_unnamed(first) and first in sample and _mostly(sample[first], is_year)
    ):
        return found | {"year": first}
    return found


def _counts_years(cells: pd.Series) -> bool:
    """Whether they are years that mostly follow one another, whatever their header."""
    return len(year_columns(list(map(as_text, cells)))) > 0.6 * len(cells)


def _mostly(cells: pd.Series, test: Callable[[Any], object]) -> bool:
    return sum(bool(test(cell)) for cell in cells) > 0.6 * len(cells)


def _is_month_alone(cell: Any) -> bool:
    return month_in(cell) is not None and not is_year(cell) and not is_day(cell)


def _goes_beyond_a_month(table: Table, header: str) -> bool:
    return len({count_in(cell, 366) for cell in set(table.cells[header])}) > 40


def dating_columns(table: Table, found: Mapping[str, str], water_year_start: int) -> dict[str, str]:
    """The roles, less those of time that do not date a row.

    What is left is a date; a year with a month and a day, or with a day of the year; or a year.
    """
    timing = found.keys() & TIMING
    months = table.cells[found.get("date") or found.get("month") or table.cells.columns[0]]
    if timing <= {"date", "month"} and _mostly(months.head(_SAMPLE_ROWS), _is_month_alone):
        raise _monthly(table)
    if timing == {"year"} or ("year" in found and _one_row_a_year(table, found, water_year_start)):
        used = {"year"}  # the others tell when each year's maximum fell
    elif "date" in found:
        used = {"date"} if _is_hour_of_reading(table, found) else {"date", "time"}
    elif {"year", "month", "day"} <= timing:
        used = {"year", "month", "day", "time"}
    elif {"year", "day_of_year"} <= timing:
        used = {"year", "day_of_year", "time"}
    elif {"year", "month"} <= timing:
        years_of(table, found["year"])  # else it is no table of months either
        raise _no_days(table, found)
    else:
        have = listing(table.cells.columns, most=12)
        raise refusal(
            f"it has no column of dates or of years, only: {have}. If one of these is, name it "
            f"with {option('--column', 'date=HEADER')} or {option('--column', 'year=HEADER')}. "
            "Months and days in columns of their own are named likewise, as month and day.",
            f"não há coluna de datas nem de anos, apenas: {have}. Se for uma destas, indique-a "
            f"com {option('--column', 'date=CABEÇALHO')} ou "
            f"{option('--column', 'year=CABEÇALHO')}. Meses e dias em colunas próprias são "
            "indicados do mesmo modo, como month e day.",
            where=table.source,
        )
    return {role: header for role, header in found.items() if role in used or role not in TIMING}


def _is_hour_of_reading(table: Table, found: Mapping[str, str]) -> bool:
    """Beside one row for each day, an hour that is often blank only says when the gauge was
    read.
    """
    keys = [found[role] for role in ("code", "name", "date") if role in found]
    return (
        "time" in found
        and bool(table.blanks(found["time"]).any())
        and not table.cells.duplicated(keys).any()
    )


def _no_days(table: Table, found: Mapping[str, str]) -> InputError:
    if len(table.cells) > 20 * len(table.cells[[found["year"], found["month"]]].drop_duplicates()):
        return refusal(
            "each month has many rows, but no column is known as the day. Name it with "
            f"{option('--column', 'day=HEADER')}.",
            "cada mês tem muitas linhas, mas nenhuma coluna foi reconhecida como o dia. "
            f"Indique-a com {option('--column', 'day=CABEÇALHO')}.",
            where=table.source,
        )
    if len(table.cells) < 3 * table.cells[found["year"]].nunique():
        return refusal(
            "some years have several rows, so this is a list of storms or floods, not of annual "
            "maxima. Give the maximum of every year, the quiet ones too.",
            "alguns anos têm várias linhas, portanto é uma lista de chuvas ou de cheias, e não de "
            "máximas anuais. Informe a máxima de todos os anos, inclusive dos mais calmos.",
            where=table.source,
        )
    return _monthly(table)


def _monthly(table: Table) -> InputError:
    return refusal(
        "it has a row for each month, but a row for each day, or annual maxima, are needed.",
        "há uma linha por mês, mas é preciso uma linha por dia, ou os máximos anuais.",
        where=table.source,
    )


def _one_row_a_year(table: Table, found: Mapping[str, str], water_year_start: int) -> bool:
    keys = [found[role] for role in ("code", "name", "year", "duration") if role in found]
    repeated = table.cells.duplicated(keys).mean()
    if repeated and water_year_start != 1 and found.keys() & {"date", "day"}:
        return False  # calendar years, of which the dates will make water years
    return bool(table.cells[found["year"]].nunique() > 1 and repeated < 0.1)


# The roles that say whose a row is.
OF_THE_GAUGE = {"code", "name", "latitude", "longitude", "altitude_m", "level"}


@dataclass(frozen=True, eq=False)
class GaugeRows:
    """One gauge's rows of a table."""

    code: str
    rows: np.ndarray  # their positions
    where: str
    header: str  # of the values, or nothing where each duration has its own


@dataclass(frozen=True, eq=False)
class PlainTable:
    """A table of records in no agency's format, and what its columns were found to be."""

    table: Table
    title: Sequence[str]  # the lines above the header
    stem: str  # the name of a gauge that has none
    options: ReadOptions
    found: Mapping[str, str] = field(default_factory=dict)  # each role's header
    notes: tuple[Message, ...] = ()  # for every gauge of the table
    used: tuple[str, ...] = ()  # the headers of values and of details
    dropped: tuple[str, ...] = ()  # those that were left behind when it was reshaped

    @property
    def headers(self) -> list[str]:
        return list(self.table.cells.columns)

    def noting(self, notes: Iterable[Message]) -> "PlainTable":
        return replace(self, notes=(*self.notes, *notes))

    def roles_beside(self, across: Iterable[str]) -> dict[str, str]:
        """Those of the columns that are not among a matrix's `across`."""
        others = [header for header in self.headers if header not in across]
        return roles(others, self.options.columns, self.table.source)

    def stacked(
        self, across: Mapping[str, Any], role: str, kept: Mapping[str, str]
    ) -> "PlainTable":
        """The columns `across` one under another, as one column of values.

        What `across` gives for each becomes a column with this `role`. The `kept` columns are
        repeated beside them, and rows keep their numbers.
        """
        cells = self.table.cells
        rows = np.repeat(np.arange(len(cells)), len(across))
        value = self._value_header(list(across))
        columns = {own: cells[header].to_numpy()[rows] for own, header in kept.items()}
        columns[role] = np.tile(np.array(list(across.values()), dtype=object), len(cells))
        columns[value] = cells[list(across)].to_numpy().ravel()
        table = replace(self.table, cells=pd.DataFrame(columns, cells.index[rows], dtype=object))
        found = {own: own for own in (*kept, role)} | {"value": value}
        dropped = (*self.dropped, *(h for h in cells if h not in (*across, *kept.values())))
        return replace(self, table=table, found=found, dropped=dropped)

    def _value_header(self, across: Sequence[str]) -> str:
        """The text that says what a matrix holds, and so its unit: a header, or the title."""
        texts = [*across, *self.title[::-1], *self.headers[:1]]
        for text in texts:
            if variable_of(text) == self.options.variable:
                return shortened(text, 200)
        if held := next(filter(None, map(variable_of, [*texts, *self.headers])), None):
            if held != self.options.variable:
                raise other_variable(held, self.options.variable, self.table.source)
            return held
        return f"{across[0]} … {across[-1]}"

    def of_several_gauges(self) -> "PlainTable":
        """With a column for each gauge, one of names or positions cannot be that of them all."""
        return replace(self, found={r: h for r, h in self.found.items() if r in TIMING})

    def each_gauge(
        self, header: str, read: Callable[[GaugeRows], RecordPart], *, wide: bool
    ) -> Iterator[PartOrRefusal]:
        """What `read` makes of each gauge that has values under `header`."""
        if naming := self.found.get("code") or self.found.get("name"):
            gauges = rows_by_code(self.table, naming)
        else:
            in_header = "" if header in self.title else code_in(header)
            code = in_header or (without_unit(header) if wide else gauge_code(self.stem))
            gauges = {code: np.arange(len(self.table.cells))}
        source = self.table.source
        for code, rows in gauges.items():
            where = f"{source} ({code})" if wide or len(gauges) > 1 else source
            try:
                if self.options.variable != "rain" and variable_of(header) is None:
                    require_no_rain_gauge(code, self.options.variable, where)
                yield read(GaugeRows(code, rows, where, header))
            except InputError as error:
                yield error

    def part(
        self, gauge: GaugeRows, record: RankedValues, times: np.ndarray, notes: Iterable[Message]
    ) -> RecordPart:
        """A gauge's record, with its name and position and all that is to be said of it."""
        described = self.found.keys() & {"name", "latitude", "longitude", "altitude_m"}
        return RecordPart(
            gauge.code,
            self.table.source,
            record,
            notes=(*self.notes, *self._status[1], *notes),
            reading=self._reading(gauge.header, record.step_min),
            coded="code" in self.found or code_in(gauge.code) == gauge.code,
            **(self._gauge_columns.fields(gauge.rows, times[gauge.rows]) if described else {}),
        )

    @cached_property
    def ignored(self) -> list[str]:
        """The columns that nothing is read from."""
        return [h for h in self.headers if h not in (*self.found.values(), *self.used)]

    def _reading(self, header: str, step_min: int) -> Reading:
        variable, source = self.options.variable, self.table.source
        unit = read_unit(header, variable)
        column = header or listing(self.used, most=20)
        return Reading(source, column, variable, step_min, unit, (*self.dropped, *self.ignored))

    def against_reading(self, header: str, *, annual: bool) -> list[Message]:
        """An ignored column that says the values are something else stops the reading.

        The file's name, the title of a daily table or the header that the user chose only warns.
        """
        for other in self.ignored:
            told = self.table.each(
                other, lambda c: isinstance(c, str) and says_otherwise(c, annual=annual), bool
            )
            if told.mean() > 0.8:
                said = shortened(as_text(self.table.cells[other].iloc[told.argmax()]))
                wanted = (
                    say("each year's largest daily value", "o maior valor diário de cada ano")
                    if annual
                    else say(
                        "the value of each day or interval", "o valor de cada dia ou intervalo"
                    )
                )
                raise refusal(
                    f"the column '{other}' says '{said}', but what is needed is {wanted}. If that "
                    f"is what '{header}' holds, remove that column.",
                    f"a coluna '{other}' diz '{said}', mas é preciso {wanted}. Se é isso que "
                    f"'{header}' contém, remova aquela coluna.",
                    where=self.table.source,
                )
        texts = [self.stem, header, *([] if annual else self.title)]
        return [
            note(
                "said_otherwise",
                f"'{shortened(text)}' suggests means, minima or totals of several days. If that "
                "is what the file holds, THE RESULTS ARE WRONG.",
                f"'{shortened(text)}' sugere médias, mínimas ou totais de vários dias. Se é isso "
                "que o arquivo contém, OS RESULTADOS ESTÃO ERRADOS.",
            )
            for text in texts
            if says_otherwise(text, annual=annual)
        ][:1]

    @cached_property
    def _gauge_columns(self) -> GaugeColumns:
        return GaugeColumns.of(self.table, self.found)

    @cached_property
    def rank(self) -> np.ndarray:
        if "level" not in self.found:
            return np.full(len(self.table.cells), RAW, np.uint8)
        levels = np.char.lower(self.table.texts(self.found["level"]))
        return np.where(np.isin(levels, ["2", "consistido"]), CONSISTED, RAW)

    @property
    def status(self) -> np.ndarray:
        """HidroWeb's status codes, if the table has a column of them."""
        return self._status[0]

    @cached_property
    def _status(self) -> tuple[np.ndarray, list[Message]]:
        status = np.full(len(self.table.cells), REAL, np.uint8)
        if (header := self.found.get("status")) is None:
            return status, []
        most = ACCUMULATED if self.options.variable == "rain" else RIVER_CUT
        texts = self.table.texts(header)
        if not set(texts) <= {"", *map(str, range(most + 1))}:
            return status, [
                note(
                    "status_unused",
                    f"the column '{header}' was not used: it is not HidroWeb's codes, 0 to {most}.",
                    f"a coluna '{header}' não foi usada: não são os códigos do HidroWeb, "
                    f"0 a {most}.",
                )
            ]
        return np.maximum([int(text or 0) for text in texts], status), [
            note(
                "status_assumed",
                f"the column '{header}' was taken as HidroWeb's status codes.",
                f"a coluna '{header}' foi tomada como os códigos de status do HidroWeb.",
            )
        ]
