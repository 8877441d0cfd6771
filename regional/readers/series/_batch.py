"""Many gauge files to one series for each gauge."""

import os
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from pathlib import Path, PurePath

import numpy as np

from regional._language import listing, number, option, say
from regional._messages import (
    InputError,
    Message,
    Progress,
    note,
    refusal,
    report_progress,
    require_choice,
)
from regional.readers.files._files import Content, contents_of, existing_file, files_of
from regional.readers.files._frames import GivenTable, Records, Source, record_sources
from regional.readers.series._formats import read_content, read_given_table
from regional.readers.series._series import (
    ANNUAL,
    CONSISTED,
    DAILY,
    INFERRED,
    RAW,
    REAL,
    VARIABLES,
    DurationMaxima,
    OtherVariableError,
    PartOrRefusal,
    RankedValues,
    ReadOptions,
    RecordPart,
    Series,
    Variable,
    YearDetails,
    moment,
    ranked,
)
from regional.readers.series._value_columns import DETAILS

_SAME_PLACE_DEG = 1e-4  # about 10 m
_MOST_FILE_NOTES = 5


def merged(parts: Sequence[RecordPart], variable: Variable) -> Series:
    """The parts share a code and a step. Their order makes no difference."""
    parts, notes = _in_phase(sorted(parts, key=lambda part: (part.record.last, part.source)))
    code = parts[0].code
    record, conflicts = _joined([part.record for part in parts], code)
    notes += _prefixed(say("between files, ", "entre arquivos, "), conflicts)
    longitude, latitude, moves = _position(parts)
    readings, readings_status, conflicts = _readings(parts, record)
    notes += _prefixed(say("between files' readings, ", "entre leituras dos arquivos, "), conflicts)
    by_duration = _by_duration(parts, record)
    altitudes = [part.altitude_m for part in parts if not np.isnan(part.altitude_m)]
    annual = record.step_min == ANNUAL
    start = np.datetime64(record.first - 1970, "Y") if annual else np.datetime64(record.first, "m")
    return Series(
        code=code,
        variable=variable,
        step_min=record.step_min,
        start=start.astype("datetime64[m]"),
        values=record.values if by_duration is None else by_duration.depths_mm[:, -1],
        status=record.status,
        sources=tuple(sorted({part.source for part in parts})),
        name=next((part.name for part in reversed(parts) if part.name), ""),
        longitude=longitude,
        latitude=latitude,
        altitude_m=altitudes[-1] if altitudes else np.nan,
        readings=readings,
        readings_status=readings_status,
        details=_details(parts, record),
        by_duration=by_duration,
        read_as=tuple(part.reading for part in parts if part.reading),
        years_from_dates=all(part.years_from_dates for part in parts),
        notes=(*notes, *moves, *_fillings(record), *_file_notes(parts)),
    )


def _prefixed(prefix: str, notes: list[Message]) -> list[Message]:
    return [Message(prefix + each, each.kind) for each in notes]


def _in_phase(parts: list[RecordPart]) -> tuple[list[RecordPart], list[Message]]:
    """Hours that begin at half past cannot be laid over those that begin on the hour."""
    sizes: Counter[int] = Counter()
    for part in parts:
        sizes[part.record.first % part.record.stride] += len(part.record.values)
    phase = sizes.most_common(1)[0][0]
    kept = [part for part in parts if part.record.first % part.record.stride == phase]
    if len(kept) == len(parts):
        return kept, []
    others = listing((part.source for part in parts if part not in kept), most=3)
    return kept, [
        note(
            "out_of_phase",
            f"left out, as their intervals begin at other minutes than the rest: {others}.",
            f"ficaram de fora, pois seus intervalos começam em outros minutos: {others}.",
        )
    ]


def _joined(records: list[RankedValues], code: str) -> tuple[RankedValues, list[Message]]:
    if len(records) == 1:
        return records[0], []
    columns = map(np.concatenate, zip(*(record.entries() for record in records), strict=True))
    record, conflicts = ranked(records[0].step_min, *columns, where=code)
    assert record is not None
    return record, conflicts


def _readings(
    parts: list[RecordPart], means: RankedValues
) -> tuple[np.ndarray | None, np.ndarray | None, list[Message]]:
    """The highest reading of each day, on the days of the series."""
    if not (records := [part.readings for part in parts if part.readings is not None]):
        return None, None, []
    highest, conflicts = _joined(records, parts[0].code)
    times, values, status, _ = highest.entries()
    slots = (times - means.first) // DAILY
    inside = (slots >= 0) & (slots < len(means.values))  # only blanks can lie outside
    readings, codes = np.full_like(means.values, np.nan), np.full_like(means.status, REAL)
    readings[slots[inside]], codes[slots[inside]] = values[inside], status[inside]
    return readings, codes, conflicts


def _details(parts: list[RecordPart], maxima: RankedValues) -> YearDetails | None:
    """Each year takes them from the row whose maximum was kept."""
    tables = [part.details for part in parts if part.details is not None]
    if not tables:
        return None
    merged = {name: np.full(len(maxima.values), np.nan) for name in DETAILS}
    for rows in tables:
        slots = (rows.years - maxima.first).clip(0, len(maxima.values) - 1)
        inside = slots == rows.years - maxima.first
        kept = inside & ((rows.maxima == maxima.values[slots]) | np.isnan(maxima.values[slots]))
        for name, column in rows.columns.items():
            known = kept & ~np.isnan(column)
            merged[name][slots[known]] = column[known]
    dates = merged["date"].astype("datetime64[D]")
    return YearDetails(merged["days"], merged["wet_days"], merged["total"], dates)


def _by_duration(parts: list[RecordPart], maxima: RankedValues) -> DurationMaxima | None:
    """Of two depths for one year and duration, the larger."""
    depths: dict[int, np.ndarray] = {}
    for rows in (part.durations for part in parts if part.durations is not None):
        for duration, column in rows.columns.items():
            if (known := ~np.isnan(column)).any():
                own = depths.setdefault(duration, np.full(len(maxima.values), np.nan))
                np.fmax.at(own, rows.years[known] - maxima.first, column[known])
    if not depths:
        return None
    durations = sorted(depths)
    return DurationMaxima(np.array(durations), np.column_stack([depths[t] for t in durations]))


def _position(parts: list[RecordPart]) -> tuple[float, float, list[Message]]:
    if not (places := sorted(place for part in parts for place in part.positions)):
        return np.nan, np.nan, []
    latest = places[-1]
    offsets = [
        max(abs(place.longitude - latest.longitude), abs(place.latitude - latest.latitude))
        for place in places
    ]
    if max(offsets) <= _SAME_PLACE_DEG:
        return latest.longitude, latest.latitude, []
    kept, other = (
        f"{number(place.latitude, '.4f')} {number(place.longitude, '.4f')}"
        for place in (latest, places[int(np.argmax(offsets))])
    )
    moved = note(
        "gauge_moved",
        f"it has more than one position. The later was kept, {kept}, and not {other}.",
        f"tem mais de uma posição. Ficou a mais recente, {kept}, e não {other}.",
    )
    return latest.longitude, latest.latitude, [moved]


def _fillings(record: RankedValues) -> list[Message]:
    """Tell of days whose value is not of the kind that the days around them have."""
    if record.step_min != DAILY:
        return []
    notes, known = [], ~np.isnan(record.values)
    if len(days := np.flatnonzero(known & (record.rank == INFERRED))):
        when = moment(record.first + days[0] * DAILY, DAILY)
        notes.append(
            note(
                "mean_of_readings",
                f"{len(days)} day(s) with no daily mean, such as {when}, take that of their "
                "readings.",
                f"{len(days)} dia(s) sem média diária, como {when}, recebem a de suas leituras.",
            )
        )
    if len(days := _raw_in_consisted_months(record, known)):
        largest = days[np.argmax(record.values[days])]
        when, value = moment(record.first + largest * DAILY, DAILY), number(record.values[largest])
        notes.append(
            note(
                "raw_in_consisted_month",
                f"{len(days)} day(s) left blank in consisted months take the raw value; "
                f"the largest is {value}, on {when}.",
                f"{len(days)} dia(s) em branco em meses consistidos recebem o valor bruto; "
                f"o maior é {value}, em {when}.",
            )
        )
    return notes


def _raw_in_consisted_months(record: RankedValues, known: np.ndarray) -> np.ndarray:
    raw, consisted = known & (record.rank == RAW), record.rank == CONSISTED
    if not (raw.any() and consisted.any()):
        return np.empty(0, int)
    first, last = np.array([record.first, record.last], "datetime64[m]").astype("datetime64[M]")
    starts = np.arange(first, last + 1).astype("datetime64[D]").astype(int) - record.first // DAILY
    starts[0] = 0
    checked = np.logical_or.reduceat(consisted, starts)
    return np.flatnonzero(raw & np.repeat(checked, np.diff(starts, append=len(raw))))


def _file_notes(parts: list[RecordPart]) -> list[Message]:
    notes = list(dict.fromkeys(each for part in parts for each in part.notes))
    notes.sort(key=lambda each: each.kind != "said_otherwise")
    if (left := len(notes) - _MOST_FILE_NOTES) <= 1:
        return notes
    return [
        *notes[:_MOST_FILE_NOTES],
        note(
            "more_notes",
            f"{left} more notes: read the files one by one to see them.",
            f"mais {left} observações: leia os arquivos um a um para vê-las.",
        ),
    ]


_LEAST_SHARED_DAYS, _LEAST_SHARED_YEARS = 10, 3


def apart(parts: Sequence[RecordPart]) -> list[list[RecordPart]]:
    """The parts of one name, as the gauges that they are.

    They are one gauge unless two of them disagree on most of the wet days that they share. Then
    only those that agree, or lie in one folder, stay together.
    """
    if len(parts) == 1 or any(part.coded for part in parts):
        return [list(parts)]
    agree = {(a, b): _agree(a.record, b.record) for a, b in combinations(parts, 2)}
    if False not in agree.values():
        return [list(parts)]
    gauges: list[list[RecordPart]] = []
    for part in parts:
        for gauge in gauges:
            verdicts = [agree[other, part] for other in gauge]
            beside = PurePath(gauge[0].source).parent == PurePath(part.source).parent
            if False not in verdicts and (True in verdicts or beside):
                gauge.append(part)
                break
        else:
            gauges.append([part])
    return _renamed(gauges)


def _agree(first: RankedValues, second: RankedValues) -> bool | None:
    """None if they share too little to tell. Rounding is no disagreement."""
    if first.last < second.first or second.last < first.first:
        return None
    (times, values, _, rank), (other_times, others, _, other_rank) = (
        first.entries(),
        second.entries(),
    )
    _, own, theirs = np.intersect1d(times, other_times, assume_unique=True, return_indices=True)
    values, others = values[own], others[theirs]
    wet = (np.maximum(values, others) > 0) & (rank[own] == other_rank[theirs])
    if wet.sum() < (_LEAST_SHARED_YEARS if first.step_min == ANNUAL else _LEAST_SHARED_DAYS):
        return None
    return bool(np.mean(np.abs(values - others)[wet] <= 0.5) >= 0.5)


def _renamed(gauges: list[list[RecordPart]]) -> list[list[RecordPart]]:
    """Each with the nearest part of its path that tells it from the others."""
    code, paths = gauges[0][0].code, [PurePath(gauge[0].source).parts for gauge in gauges]
    labels = [str(count) for count in range(1, len(gauges) + 1)]
    first_depth = 2 if len({path[:-1] for path in paths}) == len(paths) else 1
    for depth in range(first_depth, max(map(len, paths)) + 1):
        if len({path[-depth:] for path in paths}) == len(paths):
            labels = ["/".join(path[-depth:-1] or path[-1:]) for path in paths]
            break
    if len(set(labels)) < len(labels):
        labels = [f"{label} {count}" for count, label in enumerate(labels, 1)]
    codes = [f"{code} ({label})" for label in labels]
    told = note(
        "namesakes",
        f"the records named '{code}' disagree on most of their values, and were taken as "
        f"different gauges: {listing(codes)}.",
        f"as séries chamadas '{code}' divergem na maioria dos valores, e foram tomadas como "
        f"postos diferentes: {listing(codes)}.",
    )
    return [
        [replace(part, code=own, notes=(told, *part.notes)) for part in gauge]
        for own, gauge in zip(codes, gauges, strict=True)
    ]


COLUMNS = (
    *("code", "name", "date", "time", "year", "month", "day", "value"),
    *("days", "wet_days", "total", "latitude", "longitude", "altitude_m"),
)


@dataclass(frozen=True)
class Batch:
    """What a set of files gave."""

    series: list[Series]  # one for each code and step, sorted by code
    skipped: list[
        Message
    ]  # what was passed over, and why: of kind `other_variable` or `unreadable`
    files: list[Path]  # those on disk that were opened


def read_gauges(
    sources: Records | Source | Sequence[Records | Source],
    *,
    variable: Variable = "rain",
    columns: Mapping[str, str] = {},
    water_year_start: int = 1,
    progress: Progress = report_progress,
) -> Batch:
    """The series of one variable in these files, folders, wildcards, zips and pandas objects.

    The reader is chosen by content. A file that cannot be used is named in `skipped`, and stops
    nothing. `columns` names the headers of plain tables, such as {"value": "peak_24h"}.
    `water_year_start` is the month by which dated maxima are put in their years.
    `progress` is told what is being done and the share of it that is done.
    """
    require_choice("variable", variable, list(VARIABLES))
    for column in columns:
        require_choice(option("--column"), column, COLUMNS)
    options = ReadOptions(variable, columns, water_year_start)
    given = record_sources("files", sources)
    tables = [source for source in given if isinstance(source, GivenTable)]
    files, errors = files_of([source for source in given if not isinstance(source, GivenTable)])
    opened = []
    gauges: dict[tuple[str, int, bool], list[RecordPart]] = {}
    step = say("Reading the files", "Lendo os arquivos")
    inputs: list[Path | GivenTable] = [*files, *tables]
    for done, source in enumerate(inputs):
        progress(step, done / len(inputs))
        try:
            if isinstance(source, Path):
                opened.append(_regular_file(source))
        except InputError as error:
            errors.append(error)
            continue
        for found in _read(source, options):
            if isinstance(found, RecordPart):
                key = found.code, found.record.step_min, found.durations is not None
                gauges.setdefault(key, []).append(found)
            else:
                errors.append(found.with_traceback(None))  # which would keep the file in memory
    series = []
    for key in sorted(gauges):
        for parts in apart(gauges.pop(key)):
            try:
                series.append(merged(parts, variable))
            except InputError as error:
                errors.append(error)
    progress(step, 1.0)
    return Batch(sorted(series, key=lambda each: each.code), list(map(_skipped, errors)), opened)


def _skipped(error: InputError) -> Message:
    kind = "other_variable" if isinstance(error, OtherVariableError) else "unreadable"
    return Message(str(error), kind)


def _regular_file(path: Path) -> Path:
    # Opening a pipe or a device could wait for ever.
    if os.path.exists(path) and not os.path.isfile(path):  # noqa: PTH110, PTH113 (never raise)
        raise refusal("this is not a file.", "isto não é um arquivo.", where=str(path))
    return existing_file(path)


def _read(path: Path | GivenTable, options: ReadOptions) -> Iterator[PartOrRefusal]:
    try:
        if isinstance(path, GivenTable):
            yield from read_given_table(path, options)
            return
        for content in contents_of(path):
            if not isinstance(content, Content):
                yield content
                continue
            try:
                yield from read_content(content, options)
            except Exception as error:
                yield _reason(error, content.source)
    except Exception as error:
        yield _reason(error, str(path))


def _reason(error: Exception, source: str) -> InputError:
    """Whatever a file makes a parser raise, the other files are still read."""
    if isinstance(error, InputError):
        return error
    cause = f"{type(error).__name__}: {str(error)[:200]}"
    return refusal(f"it cannot be read ({cause}).", f"não pode ser lido ({cause}).", where=source)
