"""A gauge's record of one variable, and the part of it that one file holds."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import PurePath
from typing import Any, Literal

import numpy as np

from regional._language import Text, listing, number, say
from regional._messages import InputError, Message, note, refusal

Variable = Literal["rain", "stage", "flow"]

DAILY, ANNUAL = 1440, 0  # values of `step_min`
# HidroWeb's status codes. The last is a total over several days for rain, a dry staff for stage.
REAL, ESTIMATED, DOUBTFUL, ACCUMULATED = 1, 2, 3, 4
# Those of rivers alone: the staff is under water, the bed is dry, or the river stands in pools.
SUBMERGED, DRY_RIVER, RIVER_CUT = 5, 6, 7


@dataclass(frozen=True, eq=False)
class YearDetails:
    """What a table of annual maxima says of each year besides. NaN or NaT where it does not."""

    days: np.ndarray  # with a reading
    wet_days: np.ndarray
    total_mm: np.ndarray
    date: np.ndarray  # of the maximum, as datetime64[D]


@dataclass(frozen=True, eq=False)
class DurationMaxima:
    """A recording gauge's annual maxima, as true depths that need no factor."""

    duration_min: np.ndarray  # whole, rising, and none above a day
    depths_mm: np.ndarray  # a row for each year and a column for each duration; NaN where missing


_UNITS = {"rain": "mm", "stage": "cm", "flow": "m³/s"}


@dataclass(frozen=True, order=True)
class Reading:
    """How one file was read, so that a wrong guess can be seen. `unit` is empty for our own."""

    source: str
    column: str
    variable: Variable
    step_min: int
    unit: str = ""
    ignored: tuple[str, ...] = ()

    def described(self, column: str) -> str:
        step = {
            ANNUAL: say("one maximum a year", "uma máxima por ano"),
            DAILY: say("daily", "diárias"),
        }.get(self.step_min, say("every ", "a cada ") + f"{self.step_min} min")
        unit = self.unit or _UNITS[self.variable]
        read = say(
            f"{column} as {VARIABLES[self.variable].en} in {unit}, {step}",
            f"{column} como {VARIABLES[self.variable].pt} em {unit}, {step}",
        )
        return read + (
            say("; ignored: ", "; ignoradas: ") + listing(self.ignored, most=12)
            if self.ignored
            else ""
        )


def reading_lines(readings: Iterable[Reading]) -> list[str]:
    """A line for each file, or for all the files that were read alike."""
    columns: dict[Reading, dict[str, None]] = {}
    for each in readings:
        columns.setdefault(replace(each, column=""), {})[f"'{each.column}'"] = None
    files: dict[str, list[str]] = {}
    for each, own in columns.items():
        files.setdefault(each.described(listing(own, most=4)), []).append(
            PurePath(each.source).name
        )
    return [
        say("Read from ", "Lido de ") + f"{listing(dict.fromkeys(names), most=4)}: {how}."
        for how, names in files.items()
    ]


@dataclass(frozen=True, eq=False)
class Series:
    """Values at a regular step, NaN where missing: rain in mm, stage in cm, flow in m³/s.

    `start` is where the first interval begins, as datetime64[m]. A daily series counts by the date
    under which each reading is filed. One of annual maxima has a value for each year from that of
    `start`, whose `step_min` is ANNUAL. Only such a series has `details` or `by_duration`, whose
    rows go with its `values`. With `by_duration`, the values are those of the longest duration.
    """

    code: str
    variable: Variable
    step_min: int
    start: np.datetime64
    values: np.ndarray
    status: np.ndarray  # uint8; REAL wherever the file says nothing else
    sources: tuple[str, ...]
    name: str = ""
    longitude: float = np.nan
    latitude: float = np.nan
    altitude_m: float = np.nan
    readings: np.ndarray | None = None  # stage: the day's highest reading, where there is any
    notes: tuple[str, ...] = ()  # what reading and merging found, in the user's language
    readings_status: np.ndarray | None = None  # uint8, beside `readings`
    details: YearDetails | None = None
    by_duration: DurationMaxima | None = None
    read_as: tuple[Reading, ...] = ()
    years_from_dates: bool = False  # the maxima were dated, and put in the caller's water years

    @property
    def times(self) -> np.ndarray:
        """Where each interval begins."""
        steps = np.arange(len(self.values))
        if self.step_min == ANNUAL:
            return (self.start.astype("datetime64[Y]") + steps).astype("datetime64[m]")
        return self.start + steps * np.timedelta64(self.step_min, "m")


@dataclass(frozen=True)
class ReadOptions:
    """What the user said of the files to be read."""

    variable: Variable
    columns: Mapping[str, str] = field(default_factory=dict)  # our name to the user's header
    water_year_start: int = 1  # the month by which dated maxima are put in their years


# Ranks: a value that we worked out, one that the file gives, and one that ANA has checked.
INFERRED, RAW, CONSISTED = 1, 2, 3
VARIABLES: dict[Variable, Text] = {
    "rain": Text("rain", "chuvas"),
    "stage": Text("stages", "cotas"),
    "flow": Text("flows", "vazões"),
}
_MISSING_CODES = (-99.9, -99.99, -999, -999.9, -999.99, -9999, -9999.9, -9999.99, -99999, -999999)
_HIGH_CODES = (888, 999, 999.9, 999.99, 8888, 9999, 9999.9, 9999.99, 99999, 99999.9, 999999)
_MOST_STEPS = 30_000_000


@dataclass(frozen=True, eq=False)
class RankedValues:
    """Values at a regular step. Time counts minutes from 1970, or years for annual maxima."""

    step_min: int
    first: int
    values: np.ndarray
    status: np.ndarray
    rank: np.ndarray  # 0 where nothing is known

    @property
    def stride(self) -> int:
        return self.step_min or 1

    @property
    def last(self) -> int:
        return self.first + (len(self.values) - 1) * self.stride

    def entries(self) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        """Times, values, status and rank wherever something is known."""
        at = np.flatnonzero(self.rank)
        return self.first + at * self.stride, self.values[at], self.status[at], self.rank[at]


@dataclass(frozen=True, order=True)
class DatedPosition:
    """Where a gauge stood at some time."""

    time: int
    longitude: float
    latitude: float


@dataclass(frozen=True, eq=False)
class YearRows:
    """A table's rows of annual maxima, with the other columns that it has of each year."""

    years: np.ndarray
    maxima: np.ndarray
    columns: Mapping[Any, np.ndarray]  # by a detail's name, or by a duration in minutes

    def only(self, rows: np.ndarray) -> "YearRows":
        columns = {key: column[rows] for key, column in self.columns.items()}
        return YearRows(self.years[rows], self.maxima[rows], columns)


@dataclass(frozen=True, eq=False)
class RecordPart:
    """What one file says of one gauge."""

    code: str
    source: str
    record: RankedValues
    readings: RankedValues | None = None
    name: str = ""
    altitude_m: float = np.nan
    positions: tuple[DatedPosition, ...] = ()
    notes: tuple[Message, ...] = ()
    coded: bool = True  # else `code` is only a name, which another gauge may have too
    details: YearRows | None = None
    durations: YearRows | None = None
    reading: Reading | None = None
    years_from_dates: bool = False


def ranked(
    step_min: int,
    times: np.ndarray,
    values: np.ndarray,
    status: np.ndarray | int = REAL,
    rank: np.ndarray | int = RAW,
    *,
    where: str,
) -> tuple[RankedValues | None, list[Message]]:
    """One value for each time: that of the highest rank, and the larger among equals.

    A blank that is marked as accumulated, or as a dry staff, is a statement too, and hides values
    of lower rank. So is one of a dry river. A staff under water marks its day whatever value is
    kept, and hides none. There is no record if there is no value.
    """
    known = ~np.isnan(values)
    if not known.any():
        return None, []
    if np.any(submerged := status == SUBMERGED):
        rank = np.where(submerged & ~known, INFERRED, rank)
    known |= status >= ACCUMULATED
    status, rank = (np.broadcast_to(a, known.shape)[known].astype(np.uint8) for a in (status, rank))
    times, values = times[known], values[known]
    first = int(times.min())
    slots = (times - first) // (step_min or 1)
    if (size := int(slots.max()) + 1) > _MOST_STEPS:
        span = f"{moment(first, step_min)} – {moment(int(times.max()), step_min)}"
        raise refusal(
            f"the record spans {span}, too long for a step of {step_min} min. Check the years.",
            f"a série abrange {span}, demais para um passo de {step_min} min. Confira os anos.",
            where=where,
        )
    record = RankedValues(
        step_min, first, np.full(size, np.nan), np.full(size, REAL, np.uint8), np.zeros(size, "u1")
    )
    for level in range(rank.min(), rank.max() + 1):
        record.rank[slots[rank == level]] = level
    under_water = slots[status == SUBMERGED]
    if not (best := rank == record.rank[slots]).all():
        slots, values, status = slots[best], values[best], status[best]
    conflicts = []
    if len(slots) == np.count_nonzero(record.rank):
        record.values[slots], record.status[slots] = values, status
    else:
        conflicts = _settle(record, slots, values, status)
    record.status[under_water] = SUBMERGED
    return record, conflicts


def _settle(
    record: RankedValues, slots: np.ndarray, values: np.ndarray, status: np.ndarray
) -> list[Message]:
    """Fill the record where times repeat, and tell of the values that disagree."""
    least = np.full_like(record.values, np.nan)
    np.fmax.at(record.values, slots, values)
    np.fmin.at(least, slots, values)
    kept = (values == record.values[slots]) | np.isnan(record.values[slots])
    np.maximum.at(record.status, slots[kept], status[kept])
    gap = record.values - least
    if not (count := np.count_nonzero(gap > 1e-6)):
        return []
    worst = int(np.nanargmax(gap))
    when = moment(record.first + worst * record.stride, record.step_min)
    low, high = number(least[worst]), number(record.values[worst])
    return [
        note(
            "conflicting_values",
            f"conflicting values at {count} date(s), the furthest apart at {when} "
            f"({low} and {high}). The larger was kept.",
            f"valores conflitantes em {count} data(s), com a maior diferença em {when} "
            f"({low} e {high}). Ficou o maior.",
        )
    ]


def without_missing_codes(
    values: np.ndarray, variable: Variable
) -> tuple[np.ndarray, list[Message]]:
    """NaN for -9999 and the like. A stage of -99 cm can be true, and so can a river's 9999,
    unless it is over twice every other value."""
    if variable == "rain" and not (values <= -99).any():
        return values, []
    coded = np.isin(values, _MISSING_CODES) | ((values == -99) & (variable != "stage"))
    if variable != "rain" and (nines := np.isin(values, _HIGH_CODES)).any():
        coded |= nines & (values > 2 * np.fmax.reduce(values[~nines], initial=0))
    if not coded.any():
        return values, []
    return np.where(coded, np.nan, values), [missing_codes_note(values[coded])]


def missing_codes_note(codes: np.ndarray) -> Message:
    return note(
        "missing_codes",
        f"{len(codes)} value(s) such as {number(codes[0])} were taken as missing.",
        f"{len(codes)} valor(es) como {number(codes[0])} foram tomados como falha.",
    )


def status_codes(
    values: np.ndarray, most: int, name: str, where: Callable[[int], str]
) -> np.ndarray:
    """Codes from 0 to `most`, with 0 for a blank."""
    values = np.where(np.isnan(values), 0, values)
    codes = values.clip(0, most).astype(np.uint8)
    if (wrong := codes != values).any():
        row, value = int(np.nonzero(wrong)[0][0]), values[wrong][0]
        raise refusal(
            f"{name} is {value:g}, but HidroWeb's codes go up to {most}. Are the columns shifted?",
            f"{name} é {value:g}, mas os códigos do HidroWeb vão até {most}. "
            "As colunas estão deslocadas?",
            where=where(row),
        )
    return codes


def moment(time: int, step_min: int) -> str:
    """A time as precisely as its step calls for.

    >>> moment(1500, 60), moment(1440, DAILY), moment(2024, ANNUAL)
    ('1970-01-02 01:00', '1970-01-02', '2024')
    """
    if step_min == ANNUAL:
        return str(time)
    text = str(np.datetime64(int(time), "m")).replace("T", " ")
    return text[:10] if step_min == DAILY else text


def no_such_days(count: int, example: str) -> Message:
    """The note for values filed under days such as 30 February."""
    return note(
        "no_such_days",
        f"{count} value(s) on days that do not exist, such as {example}, were dropped.",
        f"{count} valor(es) em dias que não existem, como {example}, foram descartados.",
    )


class OtherVariableError(InputError):
    """A file that may be sound, but is of stages where rain is wanted, or the like."""


def other_variable(held: Variable, wanted: Variable, where: str, remedy: str = "") -> InputError:
    cause = say(
        f"it holds {VARIABLES[held].en}, not {VARIABLES[wanted].en}.",
        f"contém {VARIABLES[held].pt}, e não {VARIABLES[wanted].pt}.",
    )
    return OtherVariableError(f"{where}: {cause} {remedy}".strip())


def no_values(code: str, where: str) -> InputError:
    """The error for a gauge that is listed, but with nothing measured."""
    return refusal(
        f"gauge {code} has no values: all are blank or missing.",
        f"o posto {code} não tem valores: todos estão em branco ou são falhas.",
        where=where,
    )


# What a reader gives for each gauge: its part, or the reason why there is none.
PartOrRefusal = RecordPart | InputError


def is_rain_code(code: str) -> bool:
    """ANA's codes begin with a zero at rain gauges, and with the basin's number on rivers."""
    return bool(re.fullmatch(r"0[0-3]\d{6}", code)) and int(code) > 999_999


def require_no_rain_gauge(code: str, wanted: Variable, where: str) -> None:
    if is_rain_code(code):
        remedy = say(
            f"{code} is the code of a rain gauge. If it is a river's, say flow or stage in the "
            "header.",
            f"{code} é código de pluviômetro. Se é de um rio, escreva vazão ou cota no cabeçalho.",
        )
        raise other_variable("rain", wanted, where, remedy)
