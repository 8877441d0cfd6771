"""Plain tables of annual maxima: a row for each year, under its number or the maximum's date."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from regional._language import Text, listing, option
from regional._messages import InputError, Message, note, refusal
from regional.readers.files._dates import NO_SUCH_DAY, water_years
from regional.readers.series._durations import (
    depths_by_duration,
    duration_columns,
    holds_true_24h,
    is_in_days,
    require_no_lone_duration,
    with_a_column_for_each_duration,
)
from regional.readers.series._gauge_headers import variable_of
from regional.readers.series._gauge_rows import gauge_numbers, year_columns
from regional.readers.series._matrices import require_no_monthly_totals
from regional.readers.series._plain_table import GaugeRows, PlainTable
from regional.readers.series._series import (
    ANNUAL,
    DAILY,
    PartOrRefusal,
    RecordPart,
    YearRows,
    no_values,
    ranked,
    without_missing_codes,
)
from regional.readers.series._value_columns import (
    column_values,
    detail_headers,
    free_headers,
    not_of_a_day,
    read_details,
    require_maxima_of_a_day,
    require_title_of_maxima,
    value_headers,
)

_LEAST_SIGNS_OF_A_LIST = 3


def require_one_a_year(years: np.ndarray, values: np.ndarray, where: str) -> None:
    known = ~np.isnan(values)
    distinct = set(zip(years[known].tolist(), values[known].tolist(), strict=True))
    if len(distinct) > 1.5 * len(set(years[known].tolist())):
        raise refusal(
            "each year has several values, so these are not one gauge's annual maxima. If a "
            f"column has the dates or the codes, name it with {option('--column', 'date=HEADER')} "
            f"or {option('--column', 'code=HEADER')}; months and days are named likewise, as "
            "month and day.",
            "cada ano tem vários valores, portanto não são os máximos anuais de um posto. Se uma "
            "coluna tem as datas ou os códigos, indique-a com "
            f"{option('--column', 'date=CABEÇALHO')} ou {option('--column', 'code=CABEÇALHO')}; "
            "meses e dias são indicados do mesmo modo, como month e day.",
            where=where,
        )


def require_one_column_of_years(plain: PlainTable, years: np.ndarray) -> None:
    """A table that was folded to fit a page would lose all but its first part."""
    for header in filter(re.compile(r"(?i)(ano|year)").match, plain.headers):
        own = year_columns(plain.table.texts(header))
        if own and int(own[0][:4]) not in range(years.min() - 1, years.max() + 1):
            raise refusal(
                f"'{header}' has other years than the first column of years. Put the parts of "
                "the table one under another.",
                f"'{header}' tem outros anos que a primeira coluna de anos. Ponha as partes da "
                "tabela uma sob a outra.",
                where=plain.table.source,
            )


def require_no_list_of_floods(
    years: np.ndarray, values: np.ndarray, rank: np.ndarray, where: str
) -> None:
    """Several years with two values, and several with none."""
    rows = np.unique(np.column_stack([years, rank, values])[~np.isnan(values)], axis=0)
    twice = np.unique(rows[1:, 0][~np.diff(rows[:, :2], axis=0).any(axis=1)]).astype(int)
    gaps = int(np.count_nonzero(np.diff(rows[:, 0]) > 1))
    if min(len(twice), gaps) >= _LEAST_SIGNS_OF_A_LIST:
        raise refusal(
            f"some years have several values ({listing(twice)}) and others have none, so this is "
            "a list of floods, not of annual maxima. Give the maximum of every year, the quiet "
            "ones too.",
            f"alguns anos têm vários valores ({listing(twice)}) e outros não têm nenhum, portanto "
            "é uma lista de cheias, e não de máximas anuais. Informe a máxima de todos os anos, "
            "inclusive dos mais calmos.",
            where=where,
        )


def years_of_dates(plain: PlainTable, stamps: np.ndarray) -> np.ndarray:
    """The water year of each dated maximum. No gauge may have two in a year."""
    table = plain.table
    if (stamps == NO_SUCH_DAY).any():
        raise refusal(
            "the date does not exist. Correct it.",
            "a data não existe. Corrija-a.",
            where=table.where(int((stamps == NO_SUCH_DAY).argmax())),
        )
    # A row that is merely repeated counts once.
    dated, rows = np.unique(
        np.column_stack([gauge_numbers(table, plain.found), stamps // DAILY]),
        axis=0,
        return_index=True,
    )

    def second_rows(month: int) -> np.ndarray:
        same_year = np.diff(water_years(dated[:, 1], month)) == 0
        return np.asarray(rows[1:][same_year & (np.diff(dated[:, 0]) == 0)])

    years = water_years(stamps // DAILY, plain.options.water_year_start)
    seconds = second_rows(plain.options.water_year_start)
    if not len(seconds):
        return years
    year, where = years[seconds[0]], table.where(seconds[0])
    if months := listing((m for m in range(1, 13) if not len(second_rows(m))), most=12):
        raise refusal(
            f"this is a second maximum for {year}. If the years start in another month, give it "
            f"with {option('--water-year-start')} (the dates fit {months}); else keep one row for "
            "each year.",
            f"esta é a segunda máxima de {year}. Se os anos começam em outro mês, informe-o com "
            f"{option('--water-year-start')} (as datas admitem {months}); senão, deixe uma linha "
            "por ano.",
            where=where,
        )
    rain = plain.options.variable == "rain"
    events = Text("storms", "chuvas") if rain else Text("floods", "cheias")
    raise refusal(
        f"this is a second value for {year}, in whatever month the years start. So this is a "
        f"list of {events.en}, not of annual maxima. Give the maximum of every year, the quiet "
        "ones too.",
        f"este é o segundo valor de {year}, seja qual for o mês em que os anos começam. Portanto "
        f"é uma lista de {events.pt}, e não de máximas anuais. Informe a máxima de todos os anos, "
        "inclusive dos mais calmos.",
        where=where,
    )


_LEAST_DURATIONS = 4  # the IDF equation has three coefficients that depend on them


def read_annual(
    plain: PlainTable,
    years: np.ndarray,
    named: Mapping[str, str],
    stamps: np.ndarray | None = None,
) -> Iterator[PartOrRefusal]:
    """Each gauge of a table whose rows are of these years.

    `named` are the roles of all its columns. `stamps` are the dates, if the years come from them.
    """
    if stamps is None:
        plain, years = with_a_column_for_each_duration(plain, years)
        require_one_column_of_years(plain, years)
    if durations := duration_columns(plain):
        within_a_day = {header: t for header, t in durations.items() if t <= DAILY}
        if "value" not in plain.found and len(within_a_day) >= _LEAST_DURATIONS:
            return _by_duration(plain, years, durations)
        plain = _with_the_column_of_a_day(plain, durations)
    plain = plain.noting(require_no_monthly_totals(plain))
    return _maxima(plain, years, named, stamps, true_24h=holds_true_24h(plain, durations))


def _by_duration(
    plain: PlainTable, years: np.ndarray, durations: Mapping[str, int]
) -> Iterator[PartOrRefusal]:
    depths, notes = depths_by_duration(plain, durations)
    if unused := listing(h for h in free_headers(plain.table, plain.found) if h not in durations):
        notes.append(
            note(
                "columns_unused",
                f"these columns were not used: {unused}.",
                f"estas colunas não foram usadas: {unused}.",
            )
        )
    plain = replace(plain, used=tuple(durations))
    plain, largest = plain.noting(notes), np.fmax.reduce(list(depths.values()))

    def read(gauge: GaugeRows) -> RecordPart:
        rows = YearRows(years, largest, depths).only(gauge.rows)
        return replace(_gauge(plain, years, largest, gauge), durations=rows)

    return plain.each_gauge("", read, wide=False)


def _with_the_column_of_a_day(plain: PlainTable, durations: Mapping[str, int]) -> PlainTable:
    """Of too few durations for a recording gauge, or where one is named, only a day's serves."""
    source = plain.table.source
    if (chosen := plain.found.get("value")) is not None:
        if durations.get(chosen, DAILY) != DAILY:
            raise not_of_a_day(chosen, source)
        return plain
    chosen = next((header for header, t in durations.items() if t == DAILY), None)
    if chosen is None:
        raise refusal(
            f"its durations ({listing(durations)}) are too few for a recording gauge, which needs "
            f"{_LEAST_DURATIONS} of up to a day, and none is that of one day.",
            f"as durações ({listing(durations)}) são poucas para um pluviógrafo, que exige "
            f"{_LEAST_DURATIONS} de até um dia, e nenhuma é a de um dia.",
            where=source,
        )
    depths_by_duration(plain, durations, as_written=True)
    others = [header for header in durations if header != chosen]
    notes = _choice(chosen, others)
    if min(durations.values()) < DAILY and is_in_days(chosen):
        notes.append(
            note(
                "too_few_durations",
                f"with fewer than {_LEAST_DURATIONS} durations, it is fitted as a daily gauge. If "
                f"'{chosen}' comes from a recording gauge, it needs {option('--maxima', '24h')}.",
                f"com menos de {_LEAST_DURATIONS} durações, é ajustado como posto diário. Se "
                f"'{chosen}' vem de um pluviógrafo, é preciso {option('--maxima', '24h')}.",
            )
        )
    return replace(plain, found={**plain.found, "value": chosen}).noting(notes)


def _maxima(
    plain: PlainTable,
    years: np.ndarray,
    named: Mapping[str, str],
    stamps: np.ndarray | None,
    *,
    true_24h: bool,
) -> Iterator[PartOrRefusal]:
    variable = plain.options.variable
    headers = value_headers(plain.table, plain.found, variable, annual=True)
    plain, wide = replace(plain, used=tuple(headers)), len(headers) > 1
    plain, details = (plain.of_several_gauges(), {}) if wide else _details(plain, headers[0], named)
    if stamps is not None:
        details["date"] = (stamps // DAILY).astype(float)

    def read(column: PlainTable, values: np.ndarray, gauge: GaugeRows) -> RecordPart:
        part = _gauge(column, years, values, gauge)
        rows = YearRows(years, values, details).only(gauge.rows) if details else None
        if true_24h:
            depths = {DAILY: without_missing_codes(values, variable)[0]}
            part = replace(part, durations=YearRows(years, values, depths).only(gauge.rows))
        return replace(part, details=rows, years_from_dates=stamps is not None)

    for header in headers:
        try:
            require_title_of_maxima(plain.title, header, plain.table.source)
            if variable == "rain":
                require_maxima_of_a_day(header, plain.table.source)
            values, notes = column_values(plain.table, header, variable, wide=wide)
            notes += plain.against_reading(header, annual=True)
            if variable == "rain":
                notes += require_no_lone_duration(plain, header, values, wide=wide)
        except InputError as error:
            yield error
            continue
        column = plain.noting(notes)
        yield from column.each_gauge(header, partial(read, column, values), wide=wide)


def _details(
    plain: PlainTable, header: str, named: Mapping[str, str]
) -> tuple[PlainTable, dict[str, np.ndarray]]:
    """Each year's days, total and date, and a note of the other columns that were not used."""
    spare = [
        other
        for other in plain.headers
        if other not in (*named.values(), *plain.found.values(), header)
        and variable_of(other) in (plain.options.variable, None)
    ]
    headers = detail_headers(spare, {r: h for r, h in named.items() if h in plain.headers})
    details, notes = read_details(plain.table, headers)
    if "value" not in plain.found:
        notes += _choice(header, [other for other in spare if other not in headers.values()])
    return replace(plain, used=(*plain.used, *headers.values())).noting(notes), details


def _choice(header: str, others: list[str]) -> list[Message]:
    if not others:
        return []
    return [
        note(
            "column_chosen",
            f"the maxima are those of '{header}', not of {listing(others)}. See "
            f"{option('--column')}.",
            f"as máximas são as de '{header}', e não de {listing(others)}. Veja "
            f"{option('--column')}.",
        )
    ]


def _gauge(
    plain: PlainTable, years: np.ndarray, column: np.ndarray, gauge: GaugeRows
) -> RecordPart:
    rows = gauge.rows
    values, notes = without_missing_codes(column[rows], plain.options.variable)
    if np.isnan(values).all():
        raise no_values(gauge.code, plain.table.source)
    if plain.options.variable != "rain":
        require_no_list_of_floods(years[rows], values, plain.rank[rows], gauge.where)
    require_one_a_year(years[rows], values, gauge.where)
    record, conflicts = ranked(
        ANNUAL, years[rows], values, plain.status[rows], plain.rank[rows], where=gauge.where
    )
    assert record is not None
    return plain.part(gauge, record, years, [*notes, *conflicts])
