"""Plain tables with a row for each day or shorter step, and a column for one gauge or for each."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from regional._language import listing, say
from regional._messages import InputError, Message, note
from regional.readers.files._cells import as_text
from regional.readers.files._dates import NO_SUCH_DAY, water_years
from regional.readers.files._table import Table
from regional.readers.series._durations import require_whole_days
from regional.readers.series._gauge_headers import variable_of
from regional.readers.series._gauge_rows import (
    unclear_notes,
    with_words_read,
    without_unclear_cells,
)
from regional.readers.series._plain_table import OF_THE_GAUGE, GaugeRows, PlainTable
from regional.readers.series._series import (
    DAILY,
    PartOrRefusal,
    RankedValues,
    RecordPart,
    Variable,
    no_such_days,
    no_values,
    other_variable,
    ranked,
    without_missing_codes,
)
from regional.readers.series._steps import (
    daily_peaks,
    daily_totals,
    is_read_a_few_times,
    reading_columns,
    require_one_value_each,
    require_own_rain,
    require_rain_of_each_step,
    stepped,
)
from regional.readers.series._value_columns import column_values, free_headers, value_headers

_MANY_DASHES = 100  # in a year


def read_daily(plain: PlainTable, stamps: np.ndarray) -> Iterator[PartOrRefusal]:
    """Each gauge of a table whose rows have these times."""
    variable = plain.options.variable
    plain, stamps = _with_a_row_for_each_reading(plain, stamps)
    headers = value_headers(plain.table, plain.found, variable, annual=False)
    if variable == "rain" and pd.unique(stamps[stamps != NO_SUCH_DAY] % DAILY).size == 1:
        require_whole_days(plain, headers)
    plain, wide = replace(plain, used=tuple(headers)), len(headers) > 1
    plain = plain.of_several_gauges() if wide else plain
    for header in headers:
        table, words = with_words_read(plain.table, header, of_rain=variable == "rain")
        try:
            table = without_unclear_cells(table, [header])
            words += plain.against_reading(header, annual=False)
            values, notes = column_values(table, header, variable, wide=wide)
            if variable == "rain":
                notes += _dashes(table, header, stamps, values)
        except InputError as error:
            yield error
            continue
        column = replace(plain, table=table).noting([*words, *notes])
        read = partial(_gauge, column, stamps, values, variable_of(header) == variable)
        yield from column.each_gauge(header, read, wide=wide)


def _with_a_row_for_each_reading(
    plain: PlainTable, stamps: np.ndarray
) -> tuple[PlainTable, np.ndarray]:
    """Columns such as 'Cota 7h' and 'Cota 17h', one under another."""
    if plain.found.keys() & {"value", "time"}:
        return plain, stamps
    clocks = reading_columns(free_headers(plain.table, plain.found), plain.options.variable)
    if not clocks:
        return plain, stamps
    kept = {role: header for role, header in plain.found.items() if role in OF_THE_GAUGE}
    days = stamps[:, None]
    stamps = np.where(days == NO_SUCH_DAY, days, days // DAILY * DAILY + list(clocks.values()))
    return plain.stacked(clocks, "time", kept), stamps.ravel()


def _dashes(table: Table, header: str, stamps: np.ndarray, values: np.ndarray) -> list[Message]:
    """Years with many dashes and no zero, whose observer must have meant a dash for a dry day."""
    dashed = table.each(header, lambda cell: as_text(cell) in ("-", "--", "–", "—"), bool)
    if dashed.sum() < _MANY_DASHES:
        return []
    days = pd.DataFrame({"dashes": dashed, "dry": values == 0, "wet": values > 0})[
        stamps != NO_SUCH_DAY
    ]
    counts = days.groupby(water_years(stamps[stamps != NO_SUCH_DAY] // DAILY, 1)).sum()
    doubted = counts.query("dashes >= @_MANY_DASHES and dry == 0 and wet >= 20").index
    said = note(
        "dashes_for_dry_days",
        f"in {listing(doubted)} the days without rain have a dash, which is read as a gap. If "
        "they were dry, replace the dashes with 0.",
        f"em {listing(doubted)} os dias sem chuva têm um traço, que é lido como falha. Se foram "
        "secos, troque os traços por 0.",
    )
    if len(doubted) > np.count_nonzero(counts["wet"]) / 2:
        raise InputError(f"{table.source}: {said}")
    return [said] if len(doubted) else []


def _gauge(
    plain: PlainTable, stamps: np.ndarray, column: np.ndarray, named: bool, gauge: GaugeRows
) -> RecordPart:
    table, variable = plain.table, plain.options.variable
    values, notes = without_missing_codes(column[gauge.rows], variable)
    exists = stamps[gauge.rows] != NO_SUCH_DAY
    if len(lost := gauge.rows[~exists & ~np.isnan(values)]):
        notes.append(no_such_days(len(lost), table.where(lost[0])))
    notes += unclear_notes(table.left_out_of(gauge.rows), table.source)
    rows, values = gauge.rows[exists], values[exists]
    if np.isnan(values).all():
        raise no_values(gauge.code, table.source)
    record, remarks = _record(
        stamps[rows], values, plain.status[rows], plain.rank[rows], variable, gauge.where
    )
    if variable == "rain":
        require_rain_of_each_step(record, gauge.where, named_as_rain=named)
    elif not named and np.mean(values == 0) > 0.5 and np.mean(np.diff(values > 0)) > 0.15:
        remedy = say(
            "It is zero on most days, and rises for a day or two. If it is a river's, say flow or "
            "stage in the header.",
            "É zero na maioria dos dias, e sobe por um dia ou dois. Se é de um rio, escreva vazão "
            "ou cota no cabeçalho.",
        )
        raise other_variable("rain", variable, gauge.where, remedy)
    return plain.part(replace(gauge, rows=rows), record, stamps, [*notes, *remarks])


def _record(
    stamps: np.ndarray,
    values: np.ndarray,
    status: np.ndarray,
    rank: np.ndarray,
    variable: Variable,
    where: str,
) -> tuple[RankedValues, list[Message]]:
    """At the step of its times, or by days where a gauge is read at uneven hours."""
    require_one_value_each(stamps, values, where, rank)
    if variable == "rain" and is_read_a_few_times(stamps, values):
        require_own_rain(stamps, values, where)
        days, totals, notes = daily_totals(stamps, values)
        record, _ = ranked(DAILY, days, totals, where=where)
        assert record is not None
        return record, notes
    try:
        step, starts = stepped(stamps, values, where)
    except InputError:
        if variable == "rain" or len(np.unique(stamps)) == len(np.unique(stamps // DAILY)):
            raise
        return daily_peaks(stamps, values, status, rank, where)
    record, notes = ranked(step, starts, values, status, rank, where=where)
    assert record is not None
    if step < DAILY:
        ends = note(
            "interval_ends",
            f"each time is taken as the end of an interval of {step} min.",
            f"cada horário é tomado como o fim de um intervalo de {step} min.",
        )
        notes.insert(0, ends)
    return record, notes
