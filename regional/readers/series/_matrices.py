"""Tables with a column for each day of the month, for each month, or for each year."""

import datetime as dt
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from regional._language import folded
from regional._messages import InputError, Message, note, refusal
from regional.readers.files._cells import as_text, is_blank, is_number
from regional.readers.files._dates import (
    NO_SUCH_DAY,
    century_notes,
    is_date,
    is_day,
    month_days,
    month_in,
    monthly_dates,
)
from regional.readers.files._table import Table, repeated_header
from regional.readers.series._gauge_headers import (
    code_in,
    day_columns,
    duration_in,
    is_no_maximum,
    month_columns,
    role_of,
    variable_of,
    words_of,
)
from regional.readers.series._gauge_rows import (
    count_in,
    dated_rows,
    filled_down,
    is_year,
    without_unclear_rows,
    year_columns,
    year_in,
    years_of,
)
from regional.readers.series._plain_table import (
    OF_THE_GAUGE,
    PlainTable,
    is_summary,
    without_summaries,
)
from regional.readers.series._series import (
    DAILY,
    OtherVariableError,
    missing_codes_note,
    without_missing_codes,
)
from regional.readers.series._value_columns import (
    detail_of,
    free_headers,
    not_maxima,
    value_headers,
)

_FILLERS = (888, 999, 8888, 9999, 999.9)  # FUNCEME's are 888 for no such day and 999 for a gap
_LEAST_MONTHS = 12


def stacked_days(plain: PlainTable) -> PlainTable | None:
    """With a row for each day; None if the table is of another layout."""
    if not (days := day_columns(plain.headers)):
        return None
    found = plain.roles_beside(days)
    if "month" not in found and "date" not in found and plain.headers[0] not in days:
        if "year" in found and plain.headers[0] == found["year"] and plain.headers[1] in days:
            return None  # the annual maxima of 31 gauges
        found["month"] = plain.headers[0]
    dating = found.get("month") or found.get("date")
    if dating is None or _are_days(plain.table, dating):
        return None
    table, notes = without_summaries(plain.table, {"month": dating})
    plain = _with_year_and_month(replace(plain, table=table), found, dating).noting(notes)
    kept = {role: header for role, header in found.items() if role in OF_THE_GAUGE}
    return without_fillers(plain.stacked(days, "day", kept | {"year": "year", "month": "month"}))


def _are_days(table: Table, header: str) -> bool:
    """A row for each day, and so a column for each of 31 gauges."""
    cells = table.cells[header].head(60).tolist()
    if not all(map(is_day, cells)):
        return False
    return len({as_text(cell) for cell in cells}) > 2 * len(set(monthly_dates(cells, table.where)))


def _with_year_and_month(plain: PlainTable, found: dict[str, str], dating: str) -> PlainTable:
    """From two columns, from one such as Mês/Ano, or from one and the title."""
    table = plain.table
    first = table.cells[dating].iloc[0]
    years: Sequence[Any]
    months: Sequence[Any]
    if month_in(first) or is_day(first):
        table = without_unclear_rows(
            table, dating, lambda c: month_in(c) or is_day(c), _LEAST_MONTHS
        )
        years, months = zip(*monthly_dates(table.cells[dating].tolist(), table.where), strict=True)
        plain = plain.noting(century_notes(table.cells[dating].tolist(), table.source))
    elif "year" in found:
        years, months = filled_down(table, found["year"]), table.cells[dating].tolist()
    elif (year := year_in([plain.stem, *plain.title])) and len(table.cells) <= 12:
        years, months = [year] * len(table.cells), table.cells[dating].tolist()
    else:
        raise refusal(
            f"it has a column for each day, but '{as_text(first)[:40]}' is not a month with its "
            "four-digit year, such as 05/2024. Write it so, or add a column of years.",
            f"há uma coluna para cada dia, mas '{as_text(first)[:40]}' não é um mês com o ano de "
            "quatro dígitos, como 05/2024. Escreva-o assim, ou acrescente uma coluna de anos.",
            where=table.where(0),
        )
    cells = table.cells.assign(year=list(years), month=list(months))
    return replace(plain, table=replace(table, cells=cells))


def without_fillers(plain: PlainTable) -> PlainTable:
    """A stacked matrix less what merely fills its cells: on days that do not exist, and 999."""
    table, header = plain.table, plain.found["value"]
    values, _ = table.clear_numbers(header)
    filler = np.isin(values, _FILLERS)
    dated, stamps = dated_rows(table, plain.found)
    exists = np.ones(len(values), dtype=bool)
    exists[table.cells.index.isin(dated.cells.index)] = stamps != NO_SUCH_DAY
    missing = exists & filler & (plain.options.variable == "rain")
    blank = missing | (~exists & (filler | ~(values > 0)))
    cells = table.cells.assign(**{header: table.cells[header].mask(blank, "")})
    plain = replace(plain, table=replace(table, cells=cells))
    if not missing.any():
        return plain
    return plain.noting([missing_codes_note(values[missing])])


# At the wettest gauges of Brazil, the months' largest days stay under these on average.
_MOST_LARGEST_DAY_MM, _MOST_SUM_OF_DAYS_MM = 160, 900
_OF_WHOLE_MONTHS = re.compile("(tota(l|is)|medias?)mensa|mensa(l|is)medi|monthly(total|mean|aver)")
_LEAST_MONTHLY_CV = 0.42  # annual maxima have about 0.3, and the rain of a month 0.5 or more


def stacked_months(plain: PlainTable) -> PlainTable | None:
    """With a row for each day; None if the table is of another layout."""
    dated = {header: month for header in plain.headers if (month := month_in(header))}
    if len(dated) >= 12 and len(plain.table.cells) < 62:  # one block, headed such as 01/1991
        months = {header: month for header, (_, month) in dated.items()}
    elif months := month_columns(plain.headers):
        dated = {}
    else:
        return None
    found = plain.roles_beside(months)
    day = found.get("day") or plain.headers[0]
    days = np.array([count_in(cell, 31) for cell in plain.table.cells[day].tolist()])
    if day in months or len(set(days) - {0}) < 28 or ("month" in found and found["month"] != day):
        return None
    if dated:
        years = [0] * len(days)  # each column has its own
    elif "year" in found and found["year"] != day:
        years = filled_down(plain.table, found["year"])
    else:
        years = _years_of_blocks(plain, day, days)
    _require_no_lost_days(plain, day, days, list(months))
    cells = plain.table.cells.assign(year=years)[days > 0]
    kept = {role: header for role, header in found.items() if role in OF_THE_GAUGE}
    plain = replace(plain, table=replace(plain.table, cells=cells))
    plain = plain.stacked(months, "month", kept | {"year": "year", "day": day})
    if dated:
        plain.table.cells["year"] = [year for year, _ in dated.values()] * len(cells)
    return without_fillers(plain.noting(century_notes(list(dated), plain.table.source)))


def _years_of_blocks(plain: PlainTable, day: str, days: np.ndarray) -> list[int]:
    """Each block of days is of the year that stands above it."""
    year, years = year_in([plain.stem, *plain.title, day]), []
    seen = set()
    for position, row in enumerate(plain.table.cells.to_numpy()):
        if not days[position] and not is_summary(as_text(plain.table.cells[day].iloc[position])):
            year = year_in([" ".join(map(as_text, row))]) or year
        if year is None or (days[position] and (year, days[position]) in seen):
            raise refusal(
                "it has a column for each month, but does not tell the year of these days. Add a "
                "column of years, or put the year above each block.",
                "há uma coluna para cada mês, mas não se sabe o ano destes dias. Acrescente uma "
                "coluna de anos, ou ponha o ano acima de cada bloco.",
                where=plain.table.where(position),
            )
        years.append(year)
        seen.add((year, days[position]))
    return years


def _require_no_lost_days(plain: PlainTable, day: str, days: np.ndarray, months: list[str]) -> None:
    """A row with numbers must be a day's, or a summary."""
    for position in np.flatnonzero(days == 0).tolist():
        row = plain.table.cells.iloc[position]
        label = as_text(row[day])
        numbers = sum(is_number(cell) and not is_blank(cell) for cell in row[months])
        if numbers > 1 and label[:1].isdigit() and not year_in([label]):
            raise refusal(
                f"{day} is '{label[:40]}', but must be from 1 to 31.",
                f"{day} é '{label[:40]}', mas deve ir de 1 a 31.",
                where=plain.table.where(position),
            )


def require_no_monthly_totals(plain: PlainTable) -> list[Message]:
    """In a table with a row for each year, the largest month is the year's maximum only if each
    month has its largest day. Totals and means are refused, and a doubt is noted."""
    table, variable = plain.table, plain.options.variable
    if not (months := month_columns(plain.headers) or _unnamed_months(plain)):
        return []
    values = np.column_stack([table.clear_numbers(month, large=True)[0] for month in months])
    values[values < 0] = np.nan
    largest = np.fmax.reduce(values, axis=1)
    try:
        chosen = value_headers(table, plain.found, variable, annual=True)
    except OtherVariableError:
        raise
    except InputError:
        chosen = list(months)
    own = months.keys().isdisjoint(chosen)
    column = table.clear_numbers(chosen[0], large=True)[0]
    is_mean = _agree(column, np.nansum(values, axis=1) / 12)
    if own and not is_mean and not _agree(column, largest):
        return []
    if is_mean or _are_totals(plain, list(months), values):
        raise refusal(
            "these are monthly totals or means, and the largest month is no daily maximum. Daily "
            "values, or each year's maximum in one day, are needed.",
            "são totais ou médias mensais, e o maior mês não é uma máxima diária. São necessários "
            "valores diários, ou o máximo de um dia de cada ano.",
            where=table.source,
        )
    if not own:
        raise refusal(
            "it has a column for each month. Monthly totals or means cannot be used. If each is "
            "the month's largest day, add a column named maximum with the largest of the year.",
            "há uma coluna para cada mês. Totais ou médias mensais não podem ser usados. Se cada "
            "valor é o maior dia do mês, acrescente a coluna máxima, com o maior do ano.",
            where=table.source,
        )
    return [
        note(
            "monthly_maxima_assumed",
            f"'{chosen[0]}' is the largest of the months, each taken as its month's largest day. "
            "If they are monthly totals or means, the result is wrong.",
            f"'{chosen[0]}' é o maior dos meses, cada um tomado como o maior dia do mês. Se são "
            "totais ou médias mensais, o resultado está errado.",
        )
    ]


def _unnamed_months(plain: PlainTable) -> dict[str, int]:
    """Twelve columns of rain that vary from year to year far more than annual maxima do."""
    free = free_headers(plain.table, plain.found)
    headers = [header for header in free if len(header) == 1 or not is_summary(header)]
    if plain.options.variable != "rain" or len(headers) != 12 or any(map(code_in, headers)):
        return {}
    values = pd.DataFrame({h: plain.table.clear_numbers(h, large=True)[0] for h in headers})
    values = values.where(values > 0)
    like_months = len(values) >= 5 and (values.std() / values.mean()).median() > _LEAST_MONTHLY_CV
    return dict(zip(headers, range(1, 13), strict=True)) if like_months else {}


def _are_totals(plain: PlainTable, headers: list[str], months: np.ndarray) -> bool:
    """By the title or the file's name, by their size, or by a column of their sum or mean."""
    largest = np.fmax.reduce(months, axis=1)
    title, sums = folded(" ".join(plain.title)), np.nansum(months, axis=1)
    named = folded(plain.stem) + title
    if _OF_WHOLE_MONTHS.search(named) and not re.search("diari|daily", named):
        return True
    if re.search("tota[il]|acumulad|medias?mensa", title) and "max" not in title:
        return True
    if np.isnan(largest).all():
        return False
    is_rain = plain.options.variable == "rain"
    if is_rain and (
        np.nanmean(largest) > _MOST_LARGEST_DAY_MM or np.median(sums) > _MOST_SUM_OF_DAYS_MM
    ):
        return True
    others = set(free_headers(plain.table, plain.found)) - set(headers)
    yearly = sums if is_rain else sums / 12
    added_up = any(_agree(plain.table.clear_numbers(h, large=True)[0], yearly) for h in others)
    return added_up and "max" not in named


def _agree(column: np.ndarray, expected: np.ndarray) -> bool:
    known = ~np.isnan(column) & ~np.isnan(expected)
    return bool(known.any() and np.isclose(column, expected, 0.01, 0.5)[known].mean() > 0.8)


_DAY_AND_MONTH = re.compile(r"(\d\d?)[-/. ]+(?:de )?(\d\d?|[^\W\d]+)\.?")
_SUMMARY_ROW = re.compile(r"(medias?|means?|average|total|soma|sum|maxim[ao]|minim[ao]|max|min)")
_DAYS_OF_A_YEAR = range(365, 380)  # as rows, some of which may be summaries


def stacked_years(plain: PlainTable) -> PlainTable | None:
    """With a row for each year or each day; None if the table is of another layout."""
    if not (years := year_columns(plain.headers)):
        return None
    found = plain.roles_beside(years)
    cells, first = plain.table.cells, plain.headers[0]
    if "year" in found and any(map(is_year, cells[found["year"]])):
        return None  # gauges with codes of four digits
    across = {header: header for header in years}
    if {"latitude", "longitude"} <= found.keys() and found.keys().isdisjoint({"code", "name"}):
        places = zip(
            *(plain.table.texts(found[axis]) for axis in ("latitude", "longitude")), strict=True
        )
        coded = cells.assign(
            code=[" ".join(place) for place in places]
        )  # each is named by its position
        plain, found["code"] = replace(plain, table=replace(plain.table, cells=coded)), "code"
    if found.keys() & {"code", "name"} and found.keys().isdisjoint({"date", "day", "day_of_year"}):
        return _gauges_down(plain, across, found)
    if len(cells) in _DAYS_OF_A_YEAR or {"day", "month"} <= found.keys():
        return _days_down(plain, across, found)
    return None if "date" in found and is_date(cells[first].iloc[0]) else _turned(plain, years)


def _gauges_down(plain: PlainTable, years: dict[str, str], found: dict[str, str]) -> PlainTable:
    table = plain.table
    labels = [table.texts(found[role]) for role in ("code", "name") if role in found]
    gauges = [not _SUMMARY_ROW.fullmatch(folded("".join(row))) for row in zip(*labels, strict=True)]
    table = replace(table, cells=table.cells[gauges])
    for year in years:  # so that an error names the cell's year
        table.numbers(year)
    kept = {r: h for r, h in found.items() if r in {*OF_THE_GAUGE, "duration", "month"}}
    stacked = replace(plain, table=table).stacked(years, "year", kept)
    if is_no_maximum(stacked.found["value"]):
        raise not_maxima(stacked.found["value"], table.source)
    return stacked


def _days_down(
    plain: PlainTable, years: dict[str, str], found: dict[str, str]
) -> PlainTable | None:
    day = found.get("day") or found.get("day_of_year") or found.get("date") or plain.headers[0]
    table, notes = without_summaries(plain.table, {"day": day})
    cells = table.cells[day].tolist()
    if "month" in found and found["month"] != day:
        timing = {"month": filled_down(table, found["month"]), "day": cells}
    elif all(count_in(cell, 366) for cell in cells):
        timing = {"day_of_year": cells}
    elif all(pairs := [_month_and_day(cell) for cell in cells]):
        months, days = zip(*filter(None, pairs), strict=True)
        if not all(count_in(month, 12) for month in months):
            months, days = days, months
        timing = {"month": list(months), "day": list(days)}
    else:
        return None
    kept = {role: header for role, header in found.items() if role in OF_THE_GAUGE}
    plain = replace(plain, table=replace(table, cells=table.cells.assign(**timing))).noting(notes)
    return without_fillers(plain.stacked(years, "year", kept | {role: role for role in timing}))


def _month_and_day(cell: Any) -> tuple[Any, Any] | None:
    """From 31/05 or 31-mai, which a spreadsheet turns into a date of the present year."""
    if isinstance(cell, dt.date):
        return cell.month, cell.day
    found = _DAY_AND_MONTH.fullmatch(as_text(cell))
    return (found[2], found[1]) if found else None


def _turned(plain: PlainTable, years: list[str]) -> PlainTable:
    """Rows made into columns, whose labels are then judged as any headers are."""
    table, first = plain.table, plain.headers[0]
    labels = ["value"] * len(table.cells) if first in years else table.texts(first)
    labels = [label or "value" for label in labels]
    if repeated := [label for label in labels if labels.count(label) > 1]:
        raise repeated_header(repeated[0], table.source)
    of_numbers = [detail_of(label) is None and not is_summary(label) for label in labels]
    for year in years:  # so that an error names the cell's row and year
        replace(table, cells=table.cells[of_numbers]).numbers(year)
    rows = [table.cells.index[0]] * len(years)
    cells = pd.DataFrame(table.cells[years].to_numpy().T, rows, labels, dtype=object)
    turned = replace(table, cells=cells.assign(year=years))
    return replace(
        plain, table=turned, title=[*plain.title, first], options=replace(plain.options, columns={})
    )


def years_of_monthly_maxima(plain: PlainTable) -> PlainTable | None:
    """With a row for each year, if the table has a row for each month with its largest day."""
    table, options, start = plain.table, plain.options, plain.options.water_year_start
    largest = [options.columns["value"]] if "value" in options.columns else plain.headers
    largest = [
        h
        for h in largest
        if h in plain.headers
        and re.search(r"\b[pqh]?max", words_of(h))
        and role_of(h) is None
        and detail_of(h) is None
        and variable_of(h) in (options.variable, None)
    ]
    if (
        len(largest) != 1
        or duration_in(largest[0]) not in (None, DAILY)
        or len(table.cells) < 24
        or day_columns(plain.headers)
    ):
        return None
    found = plain.roles_beside(())
    dating = found.get("month") or found.get("date")
    if dating is None or found.keys() & {"day", "time", "code", "name"}:
        return None
    table, notes = without_summaries(table, {"month": dating})
    months = [month_in(cell) for cell in table.cells[dating].tolist()]
    if not all(months) and "year" in found and "month" in found:
        months = list(
            zip(
                years_of(table, found["year"])[0].tolist(),
                table.each(dating, partial(count_in, most=12), int).tolist(),
                strict=True,
            )
        )
    if not all(month and month[1] for month in months) or len(set(months)) < len(months):
        return None
    year, month = np.array(months).T
    if len(months) < 6 * len(set(year.tolist())):  # a list of floods, or each year's month
        return None
    values, _ = without_missing_codes(
        table.numbers(largest[0], large=options.variable != "rain"), options.variable
    )
    rows = pd.DataFrame({"value": values, "days": month_days(year, month)[1] * ~np.isnan(values)})
    yearly = rows.groupby(year - (month < start)).agg({"value": "max", "days": "sum"})
    header = re.sub(r"(?i)\s*(mensal|monthly|[nd]o m[eê]s)", "", largest[0]).strip()
    cells = (
        yearly.rename_axis("year").reset_index().rename(columns={"value": header}).astype(object)
    )
    notes.append(
        note(
            "monthly_maxima_assumed",
            f"'{largest[0]}' was taken as each month's largest day, and each year as the largest "
            "of its months.",
            f"'{largest[0]}' foi tomada como o maior dia de cada mês, e cada ano, como o maior "
            "dos seus meses.",
        )
    )
    dropped = tuple(h for h in plain.headers if h not in (*found.values(), *largest))
    roles = {"year": "year", "days": "days", "value": header}
    return replace(plain, table=replace(table, cells=cells), found=roles, dropped=dropped).noting(
        notes
    )
