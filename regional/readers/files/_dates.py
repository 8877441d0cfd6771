"""Dates and times of day, as files and spreadsheets write them."""

import datetime as dt
import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from regional._language import folded
from regional._messages import InputError, Message, note, refusal
from regional.readers.files._cells import as_number, as_text, first_true

FIRST_YEAR, LAST_YEAR = 1800, 2200
_DAY_MIN = 1440
_MOST_TWO_DIGIT_YEARS = 95
NO_SUCH_DAY = np.iinfo(np.int64).min
MONTHS = {
    spelling: month
    for names in (
        "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro",
        "january february march april may june july august september october november december",
        "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    )
    for month, name in enumerate(names.split(), 1)
    for spelling in (name, name[:3])
}

# How a date was written: its order is plain, or open to doubt; or a spreadsheet has converted it.
_PLAIN, _EITHER_ORDER, _TYPED, _SERIAL = range(4)
_EXCEL_EPOCH = dt.datetime(1899, 12, 30)
_CLOCK = re.compile(r"(\d{1,2})[:h](\d\d)?(?::(\d\d)(?:[.,]\d+)?)?\s*(?:([ap])\.?m\.?)?", re.I)
_ZONE = re.compile(r"(?i)\s*(z|utc|gmt|(?<=:\d\d)[+-]\d\d:?\d\d)$")
_GAP = r"(?:\s+de\s+|[-/.,\s]+)"
_DATE = re.compile(
    rf"'?(\d{{1,4}}|[^\W\d]+){_GAP}(\d{{1,2}}|[^\W\d]+){_GAP}(\d{{1,4}})(?:(?:T|,?\s+)(.+))?"
)
_MONTH = re.compile(
    rf"'?(?:(?P<month>\d\d?|[^\W\d]+){_GAP}(?P<year>\d{{4}}|(?<=[^\W\d][-/])\d\d)"
    r"|(?P<first_year>\d{4})[-/. ]?(?P<last_month>\d\d|(?<=\D)\d|[^\W\d]+))"
)

Where = Callable[[int], str]


def date_fields(cells: Sequence[Any], where: Where) -> np.ndarray:
    """Year, month, day, minute of the day and manner of writing; 01/02/2024 as day first."""
    fields = []
    for position, cell in enumerate(cells):
        try:
            fields.append(_fields(cell))
        except (ValueError, KeyError, OverflowError):
            raise _no_date(cell, where(position)) from None
    table = np.fromiter(chain.from_iterable(fields), np.int64).reshape(-1, 5)
    serial = table[:, 4] == _SERIAL
    # Years and counts of days would pass for the serial numbers of days up to January 1906.
    if serial.any() and table[serial, 0].max() <= 1906:
        raise _no_date(cells[serial.argmax()], where(int(serial.argmax())))
    if (stray := first_true((table[:, 0] < FIRST_YEAR) | (table[:, 0] > LAST_YEAR))) is not None:
        raise _no_date(cells[stray], where(stray))
    return table


def minutes_of(cells: Sequence[Any], where: Where) -> np.ndarray:
    """Minutes from 1970, or NO_SUCH_DAY. The column as a whole must prove its order.

    >>> minutes_of(["1/2/1970", "1/13/1970 00:30"], str).tolist()
    [1440, 17310]
    """
    year, month, day, minute, manner = date_fields(cells, where).T
    open_ = manner == _EITHER_ORDER
    day_first, month_first = open_ & (day > 12), open_ & (month > 12)
    if day_first.any() and month_first.any():
        rarer, other = (int(x.argmax()) for x in sorted((day_first, month_first), key=np.sum))
        raise refusal(
            f"'{cells[rarer]}' and '{cells[other]}' have day and month in different orders. "
            "Write all dates as 2024-05-31.",
            f"'{cells[rarer]}' e '{cells[other]}' têm dia e mês em ordens diferentes. "
            "Escreva todas as datas como 2024-05-31.",
            where=where(rarer),
        )
    either = first_true(open_ & (day != month))
    if either is not None and not (day_first.any() or month_first.any()):
        raise _either_order(cells[either], where(either))
    typed = manner >= _TYPED
    if open_.any() and (day[typed] != month[typed]).any() and day[typed].max() <= 12:
        raise refusal(
            "a spreadsheet converted only the dates up to day 12, so it has swapped their day and "
            "month. Use the original file.",
            "uma planilha converteu só as datas até o dia 12, e portanto trocou o dia pelo mês. "
            "Use o arquivo original.",
            where=where(int(typed.argmax())),
        )
    if month_first.any():
        month, day = np.where(open_, day, month), np.where(open_, month, day)
    if (position := first_true((month < 1) | (month > 12) | (day < 1) | (day > 31))) is not None:
        raise _no_date(cells[position], where(position))
    return calendar_minutes(year, month, day, minute)


def calendar_minutes(
    year: np.ndarray, month: np.ndarray, day: np.ndarray, minute: np.ndarray | int = 0
) -> np.ndarray:
    """Minutes from 1970, or NO_SUCH_DAY beyond the month's end."""
    first, length = month_days(year, month)
    return np.where(day <= length, (first + day - 1) * _DAY_MIN + minute, NO_SUCH_DAY)


def month_days(year: np.ndarray, month: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The first day of each month, counted from 1970, and its length."""
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    first, after = (m.astype("datetime64[D]").astype(np.int64) for m in (months, months + 1))
    return first, after - first


def water_years(days: np.ndarray, first_month: int) -> np.ndarray:
    """The year in which the water year of each day starts. Days are counted from 1970.

    >>> water_years(np.array([272, 273]), 10).tolist()
    [1969, 1970]
    """
    months = days.astype(np.int64).astype("datetime64[D]").astype("datetime64[M]").astype(np.int64)
    return (months - (first_month - 1)) // 12 + 1970


def month_in(cell: Any) -> tuple[int, int] | None:
    """The year and the month of a cell that has no day. Excel's mai/24 is the latest such year.

    >>> month_in("05/2024"), month_in("mai-2024"), month_in("2024-05"), month_in("mai/24")
    ((2024, 5), (2024, 5), (2024, 5), (2024, 5))
    """
    if (found := _MONTH.fullmatch(as_text(cell))) is None:
        return None
    year, name = int(found["year"] or found["first_year"]), found["month"] or found["last_month"]
    if len(found["year"] or "") == 2:
        present = dt.date.today().year
        year = present - (present - year) % 100
    month = int(name) if name.isdigit() else MONTHS.get(folded(name), 0)
    return (year, month) if 1 <= month <= 12 and FIRST_YEAR <= year <= LAST_YEAR else None


def century_notes(cells: Sequence[Any], where: str) -> list[Message]:
    """For months such as fev/98. A record that began over a century ago is refused, since its
    first years would be put at its end."""
    short = (cell for cell in cells if not re.search(r"\d{4}", as_text(cell)))
    if not (years := [month[0] for month in map(month_in, short) if month]):
        return []
    first, last = min(years), max(years)
    if last - first > _MOST_TWO_DIGIT_YEARS:
        raise refusal(
            "its years have two digits, and their century cannot be told. Write the months with "
            "four-digit years, such as 05/2024.",
            "os anos têm dois dígitos, e não se sabe de que século são. Escreva os meses com o ano "
            "de quatro dígitos, como 05/2024.",
            where=where,
        )
    return [
        note(
            "century_assumed",
            f"its years have two digits, and were taken as {first} to {last}.",
            f"os anos têm dois dígitos, e foram tomados como {first} a {last}.",
        )
    ]


def monthly_dates(cells: Sequence[Any], where: Where) -> list[tuple[int, int]]:
    """The year and the month of each row of a table of months, written alone or as a date."""
    months = [month_in(cell) for cell in cells]
    rows = [row for row, month in enumerate(months) if month is None]
    if rows:
        year, month, day = date_fields([cells[row] for row in rows], lambda i: where(rows[i])).T[:3]
        # Rows are dated the first of the month, so a run of Januaries gives the order away.
        if month.max() > 12 or np.count_nonzero(month == 1) > np.count_nonzero(day == 1) > 0:
            month = day
        for row, own in zip(rows, zip(year.tolist(), month.tolist(), strict=True), strict=True):
            months[row] = own
    return [month for month in months if month is not None]


def is_clock(cell: Any) -> bool:
    """Whether the cell can be read as a time of day."""
    try:
        _time_of_day(text := _bare_clock(cell), packed=len(text) > 2)
    except (ValueError, KeyError, OverflowError):
        return False
    return True


def _bare_clock(cell: Any) -> str:
    return _ZONE.sub("", as_text(cell)).removeprefix("'")


def clock_minutes(cells: Sequence[Any], where: Where) -> np.ndarray:
    """Minutes of the day, from 13:30, 1330 UTC, a whole hour or a fraction of a day.

    >>> clock_minutes(["0100 UTC", "13:30", 0.5], str).tolist()
    [60, 810, 720]
    """
    bare = {cell: _bare_clock(cell) for cell in set(cells)}
    texts = [bare[cell] for cell in cells]
    # Once a spreadsheet has dropped the zeros, 10 is 00:10 only beside such as 1330.
    packed = any(text.isdigit() and len(text) > 2 for text in bare.values())
    minutes = {}
    for text in dict.fromkeys(texts):
        try:
            minutes[text] = _time_of_day(text, packed=packed)
        except (ValueError, KeyError, OverflowError):
            raise refusal(
                f"'{text[:40]}' is not a time such as 13:30. Correct the cell.",
                f"'{text[:40]}' não é um horário como 13:30. Corrija a célula.",
                where=where(texts.index(text)),
            ) from None
    return np.array([minutes[text] for text in texts], dtype=np.int64)


def is_date(cell: Any) -> bool:
    """Whether the cell is plainly a date, and so no header."""
    return isinstance(cell, dt.date) or bool(
        isinstance(cell, str) and cell[:1].isdigit() and _DATE.fullmatch(cell)
    )


def is_day(cell: Any) -> bool:
    """Whether the cell can be read as a date, in either order and in any manner of writing."""
    try:
        year, month, day, _, manner = _fields(cell)
    except (ValueError, KeyError, OverflowError):
        return False
    if manner == _EITHER_ORDER:
        month, day = sorted((month, day))
    # A year or a count would pass for the serial number of a day up to January 1906.
    first_year = 1907 if manner == _SERIAL else FIRST_YEAR
    return first_year <= year <= LAST_YEAR and 1 <= month <= 12 and 1 <= day <= 31


def _fields(cell: Any) -> tuple[int, int, int, int, int]:
    return _text_fields(cell) if isinstance(cell, str) else _cell_fields(cell)


def _time_of_day(text: str, *, packed: bool) -> int:
    if text.isdigit():
        return _clock(f"{text[:-2] or 0}:{text[-2:]:0>2}" if packed else f"{text}:00")
    if text == "1 day, 0:00:00":  # 24:00 in a workbook
        return _DAY_MIN
    if _DATE.fullmatch(text):
        return _text_fields(text)[3]
    if _CLOCK.fullmatch(text):
        return _clock(text)
    if not 0 <= (fraction := as_number(text)) < 1:
        raise ValueError(text)
    return round(fraction * _DAY_MIN)


def _clock(text: str) -> int:
    if (clock := _CLOCK.fullmatch(_ZONE.sub("", text))) is None:
        raise ValueError(text)
    hour, minute, second = (int(part or 0) for part in clock.groups()[:3])
    if clock[4]:
        hour = hour % 12 + 12 * (clock[4].lower() == "p")
    if minute > 59 or hour * 60 + minute > _DAY_MIN:
        raise ValueError(text)
    return hour * 60 + minute + (second >= 30)


@lru_cache(maxsize=50_000)  # the files of a batch share their dates
def _text_fields(cell: str) -> tuple[int, int, int, int, int]:
    text = cell.strip()
    if (date := _DATE.fullmatch(text)) is None:
        return _cell_fields(as_number(text))
    first, second, third, clock = date.groups()
    minute = _clock(clock) if clock else 0
    if not first.isdigit():
        return int(third), MONTHS[folded(first)], int(second), minute, _PLAIN
    month = int(second) if second.isdigit() else MONTHS[folded(second)]
    if len(first) == 4:
        return int(first), month, int(third), minute, _PLAIN
    return int(third), month, int(first), minute, _EITHER_ORDER if second.isdigit() else _PLAIN


def _cell_fields(cell: Any) -> tuple[int, int, int, int, int]:
    if cell is pd.NaT:
        raise ValueError(cell)
    if isinstance(cell, dt.datetime):
        minute = cell.hour * 60 + cell.minute + (cell.second >= 30)
        return cell.year, cell.month, cell.day, minute, _TYPED
    if isinstance(cell, dt.date):
        return cell.year, cell.month, cell.day, 0, _TYPED
    serial = as_number(cell)
    if serial >= 1e7 and serial.is_integer():  # 20240531
        return int(serial) // 10_000, int(serial) // 100 % 100, int(serial) % 100, 0, _PLAIN
    return *_cell_fields(_EXCEL_EPOCH + dt.timedelta(minutes=round(serial * _DAY_MIN)))[:4], _SERIAL


def _no_date(cell: Any, where: str) -> InputError:
    text = as_text(cell)[:40]
    return refusal(
        f"'{text}' is not a date with day, month and a four-digit year, such as 31/05/2024.",
        f"'{text}' não é uma data com dia, mês e ano de quatro dígitos, como 31/05/2024.",
        where=where,
    )


def _either_order(cell: Any, where: str) -> InputError:
    return refusal(
        f"'{cell}' may have the day or the month first, and no date tells which. Write dates as "
        "2024-05-31. If the values are monthly, they cannot be used.",
        f"'{cell}' pode começar pelo dia ou pelo mês, e nenhuma data o esclarece. Escreva as datas "
        "como 2024-05-31. Se os valores são mensais, não podem ser usados.",
        where=where,
    )
