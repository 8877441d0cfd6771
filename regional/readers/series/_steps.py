"""What a row of a record stands for: its step, one of a day's readings, or a running total."""

import re
from collections.abc import Sequence

import numpy as np

from regional._language import folded, listing, option
from regional._messages import InputError, Message, note, refusal
from regional.readers.series._gauge_headers import code_in, is_no_maximum, variable_of
from regional.readers.series._series import DAILY, RAW, RankedValues, Variable, moment, ranked

_ENOUGH_VALUES = 30
_LONG_RUN = 10


def stepped(stamps: np.ndarray, values: np.ndarray, where: str) -> tuple[int, np.ndarray]:
    """The step in minutes, and where each row's interval begins.

    A day's value belongs to its date, whatever the hour of the reading. A shorter interval ends
    at its stamp, as loggers write it.

    >>> step, starts = stepped(np.array([60, 120, 240, 300]), np.zeros(4), "")
    >>> step, starts.tolist()
    (60, [0, 60, 180, 240])
    """
    known = ~np.isnan(values)
    times = _distinct(stamps[known] if np.count_nonzero(known) >= _ENOUGH_VALUES else stamps)
    days = _distinct(times // DAILY)
    if len(days) == len(times) and (len(times) == 1 or np.diff(times).min() > DAILY / 4):
        step, times = DAILY, days * DAILY
    else:
        step = 0
    gaps = np.diff(times)
    usual = _commonest(gaps) if len(gaps) else DAILY
    if usual > DAILY:
        raise _too_coarse(usual, where)
    if not step:
        step = usual
        off = times % step != _commonest(times % step)
        if step == DAILY or DAILY % step or off.any():
            raise _uneven(int(times[off.argmax()]), where)
    _require_one_step(times, gaps, step, where)
    return step, stamps // DAILY * DAILY if step == DAILY else stamps - step


def require_one_value_each(
    stamps: np.ndarray, values: np.ndarray, where: str, rank: np.ndarray | int = RAW
) -> None:
    """A few repeated dates are conflicts. Many mean that a column of hours or of codes is lost."""
    if (np.diff(stamps) > 0).all():
        return
    known = ~np.isnan(values)
    stamps, values, rank = stamps[known], values[known], np.broadcast_to(rank, known.shape)[known]
    order = np.lexsort((values, rank, stamps))
    stamps, values = stamps[order], values[order]
    repeated = (np.diff(stamps) == 0) & (np.diff(rank[order]) == 0)
    clashes = np.unique(stamps[1:][repeated & (np.diff(values) != 0)])
    if repeated.sum() > _LONG_RUN and len(clashes) > len(np.unique(stamps[values != 0])) / 3:
        when = moment(clashes[0], DAILY)
        raise refusal(
            f"many dates have several values, such as {when}. If a column has the hour or the "
            f"gauge, name it with {option('--column', 'time=HEADER')} or "
            f"{option('--column', 'code=HEADER')}.",
            f"muitas datas têm vários valores, como {when}. Se uma coluna tem a hora ou o posto, "
            f"indique-a com {option('--column', 'time=CABEÇALHO')} ou "
            f"{option('--column', 'code=CABEÇALHO')}.",
            where=where,
        )


def _distinct(values: np.ndarray) -> np.ndarray:
    """As np.unique, which takes a hundred times as long on a record that is in order."""
    values = np.sort(values, kind="stable")
    return values[np.diff(values, prepend=values[:1] - 1) != 0]


def _commonest(values: np.ndarray) -> int:
    if 2 * np.count_nonzero(values == values[0]) > len(values):
        return int(values[0])
    distinct, counts = np.unique(values, return_counts=True)
    return int(distinct[counts.argmax()])


def _require_one_step(times: np.ndarray, gaps: np.ndarray, step: int, where: str) -> None:
    """Hourly totals amid ten-minute ones, or monthly amid daily, would pass for downpours."""
    alike = (gaps[1:] > step) & (np.abs(np.diff(gaps)) <= 0.11 * gaps[1:])
    count = np.concatenate([[0], np.cumsum(alike)])
    runs = count[_LONG_RUN:] - count[:-_LONG_RUN] == _LONG_RUN
    if runs.any():
        when = moment(times[runs.argmax()], step)
        raise refusal(
            f"the step is {step} min, but a longer one from {when}. Give each step its own file.",
            f"o passo é de {step} min, mas é maior a partir de {when}. "
            "Ponha cada passo em um arquivo.",
            where=where,
        )


def _too_coarse(usual: int, where: str) -> InputError:
    days = round(usual / DAILY)
    if 28 <= days <= 31:
        return refusal(
            "the values are monthly, but daily ones or annual maxima are needed.",
            "os valores são mensais, mas são necessários valores diários ou máximos anuais.",
            where=where,
        )
    return refusal(
        f"the dates are mostly {days} days apart, so this is neither a daily series nor one "
        "maximum a year. A list of storms or floods, or totals of several days, cannot be used.",
        f"as datas distam em geral {days} dias, portanto não é série diária nem uma máxima por "
        "ano. Uma lista de chuvas ou de cheias, ou totais de vários dias, não pode ser usada.",
        where=where,
    )


def _uneven(time: int, where: str) -> InputError:
    when = moment(time, 1)
    return refusal(
        f"the times are not at a regular step (see {when}). Give one value for each day, or for "
        "each interval of a fixed length.",
        f"os horários não têm passo regular (veja {when}). Informe um valor por dia, ou por "
        "intervalo de duração fixa.",
        where=where,
    )


SYNOPTIC_CLOCKS = {0, 12 * 60, 18 * 60}  # INMET's conventional stations, in UTC
_MOST_READINGS, _LEAST_DAYS = 3, 30
_HOUR = re.compile(
    r"(?i)(?<![\d:])([01]?\d|2[0-4]) ?(?:[:h]([0-5]\d)|h(?:s|rs?|oras?)?(?![a-z]))"
    r"|^(?:cota|nivel|leitura|stage|h)[ _]?([01]?\d)\b(?!:)"
)
_TIMES_OF_DAY = {"manha": 7 * 60, "morning": 7 * 60, "tarde": 17 * 60, "afternoon": 17 * 60}


def reading_columns(headers: Sequence[str], variable: Variable) -> dict[str, int]:
    """The minute of the day of each column, if the table has a column for each reading.

    >>> reading_columns(["Cota 7h", "Cota 17:30", "Cota média"], "stage")
    {'Cota 7h': 420, 'Cota 17:30': 1050}
    >>> reading_columns(["Chuva 6 h", "Chuva 12 h"], "rain")
    {}
    """
    fitting = [h for h in headers if variable_of(h) in (variable, None) and not code_in(h)]
    clocks = {h: clock for h in fitting if (clock := _clock_in(h)) is not None}
    if any(variable_of(h) and not is_no_maximum(h) for h in fitting if h not in clocks):
        return {}  # it has the day's own value too
    if len(clocks) < 2 or len(set(clocks.values())) < len(clocks):
        return {}
    if variable == "rain" and len(clocks) < 24:
        hours = {clock / 60 for clock in clocks.values()}
        if len(hours) > _MOST_READINGS or hours <= {6, 12, 24} or hours & {1, 2, 3, 4, 24}:
            return {}  # durations
    return clocks


def _clock_in(header: str) -> int | None:
    if hour := _HOUR.search(header):
        return int(hour[1] or hour[3]) * 60 + int(hour[2] or 0)
    if half := re.search(r"(?i)\b([ap])\.?m\b", header):
        return _TIMES_OF_DAY["morning" if half[1] in "Aa" else "afternoon"]
    return next((clock for word, clock in _TIMES_OF_DAY.items() if word in folded(header)), None)


def is_read_a_few_times(stamps: np.ndarray, values: np.ndarray) -> bool:
    """Whether most days have two or three readings, always at the same hours."""
    stamps = stamps[~np.isnan(values)]
    if not 1 < np.count_nonzero(np.bincount(stamps % DAILY)) <= _MOST_READINGS:
        return False
    stamps = np.unique(stamps)
    days = len(np.unique(stamps // DAILY))
    return days >= _LEAST_DAYS and len(stamps) > 1.5 * days


def require_own_rain(stamps: np.ndarray, values: np.ndarray, where: str) -> None:
    """Refuse readings that each repeat the day's total, which adding them up would double."""
    order = np.argsort(stamps)
    stamps, values = stamps[order], values[order]
    pairs = (np.diff(stamps // DAILY) == 0) & (values[1:] > 0)
    if pairs.sum() >= _LEAST_DAYS and np.mean(np.diff(values)[pairs] == 0) > 0.9:
        raise refusal(
            "each day's readings are all the same, so they may each be the day's total. Give one "
            "value for each day.",
            "as leituras de cada dia são todas iguais, e cada uma pode ser o total do dia. "
            "Informe um valor por dia.",
            where=where,
        )


def daily_totals(
    stamps: np.ndarray, values: np.ndarray
) -> tuple[np.ndarray, np.ndarray, list[Message]]:
    """Days and their rain, from readings that are each the total since the one before.

    The day ends at 12:00 for the synoptic hours, and else at its last reading. A day without that
    reading is a gap.
    """
    known = ~np.isnan(values)
    stamps, which = np.unique(stamps[known], return_inverse=True)
    depths = np.full(len(stamps), -np.inf)
    np.maximum.at(depths, which, values[known])  # a repeated row counts once
    clocks = set((stamps % DAILY).tolist())
    closing = 12 * 60 if clocks <= SYNOPTIC_CLOCKS else max(clock or DAILY for clock in clocks)
    days, which = np.unique(-((closing - stamps) // DAILY), return_inverse=True)
    totals = np.round(np.bincount(which, np.where(depths < 0, np.nan, depths)), 6)
    closed = np.isin(days * DAILY + closing, stamps)
    hours, end = listing(map(_clock_text, sorted(clocks))), _clock_text(closing)
    summed = note(
        "readings_summed",
        f"the readings of {hours} were taken as the rain since the one before, and added up to "
        f"days that end at {end}.",
        f"as leituras de {hours} foram tomadas como a chuva desde a anterior, e somadas em dias "
        f"que terminam às {end}.",
    )
    return days * DAILY, np.where(closed, totals, np.nan), [summed]


def daily_peaks(
    stamps: np.ndarray, values: np.ndarray, status: np.ndarray, rank: np.ndarray, where: str
) -> tuple[RankedValues, list[Message]]:
    """A river's highest reading of each day."""
    highest, _ = ranked(DAILY, stamps // DAILY * DAILY, values, status, rank, where=where)
    assert highest is not None
    return highest, [
        note(
            "highest_reading",
            "it has several readings a day, and each day takes the highest.",
            "há várias leituras por dia, e cada dia fica com a maior.",
        )
    ]


def _clock_text(minute: int) -> str:
    return f"{minute // 60:02}:{minute % 60:02}"


_ENOUGH_CHANGES = 24


def require_rain_of_each_step(record: RankedValues, where: str, *, named_as_rain: bool) -> None:
    """Refuse totals that run on, totals of longer periods, and what is never dry."""
    if _runs_on(record.values) or _rises_through_each_spell(record.values):
        raise refusal(
            "the values only rise, and now and then start again: this is a running total. Give "
            "the rain of each day or interval, not the accumulated rain.",
            "os valores só sobem, e às vezes recomeçam: é um total "
            "acumulado. Informe a chuva de cada dia ou intervalo, e não a acumulada.",
            where=where,
        )
    if _is_held(record.values, least_steps=max(2, DAILY // record.step_min)):
        raise refusal(
            "each depth is repeated over several rows, so these are totals accumulated over a "
            "longer time than the step. Give the rain of each day or interval.",
            "cada altura se repete em várias linhas, portanto são totais acumulados em um tempo "
            "maior que o passo. Informe a chuva de cada dia ou intervalo.",
            where=where,
        )
    if record.step_min == DAILY and _falls_once_a_month(record):
        raise refusal(
            "all the rain is on the first or the last day of a month, so these are monthly "
            "totals. Daily values or annual maxima are needed.",
            "toda a chuva está no primeiro ou no último dia do mês, portanto são totais mensais. "
            "São necessários valores diários ou máximos anuais.",
            where=where,
        )
    if not named_as_rain and _is_never_dry(record.values):
        raise refusal(
            "the header does not say that it holds rain, and hardly a day is dry, so it seems to "
            "be another quantity. Give a column of rain in mm.",
            "o cabeçalho não diz que são chuvas, e quase nenhum dia é seco, portanto parece ser "
            "outra grandeza. Informe uma coluna de chuva em mm.",
            where=where,
        )


def _changes_after_rain(values: np.ndarray) -> np.ndarray:
    changes = np.diff(values)[values[:-1] > 0]
    return np.asarray(changes[~np.isnan(changes)])


def _runs_on(values: np.ndarray) -> bool:
    """After a wet step, rain falls off three times in four. A total does so only at its reset."""
    changes = _changes_after_rain(values)
    rises, level, falls = (np.count_nonzero(c) for c in (changes > 0, changes == 0, changes < 0))
    return bool(rises >= _ENOUGH_CHANGES and rises > 1.25 * falls and level > 1.5 * falls)


def _rises_through_each_spell(values: np.ndarray) -> bool:
    """From one wet step to the next, rain falls as often as it rises. A total of a storm, of a
    few days, or one that is written only when it rains, hardly ever falls."""
    changes = np.diff(values)[(values[:-1] > 0) & (values[1:] > 0)]
    rises, falls = np.count_nonzero(changes > 0), np.count_nonzero(changes < 0)
    has_dry_weather = np.count_nonzero(values == 0) > np.count_nonzero(values > 0) / 4
    return bool(has_dry_weather and rises >= 4 * _ENOUGH_CHANGES and rises > 3 * falls)


def _is_held(values: np.ndarray, least_steps: int) -> bool:
    """A moving sum never has a short wet spell, and stands still while no rain enters or leaves."""
    changes = _changes_after_rain(values)
    held = values[:-1][(np.diff(values) == 0) & (values[:-1] > 0)]
    if len(held) < len(changes) / 5 or len(np.unique(held)) < _ENOUGH_CHANGES:
        return False
    edges = np.flatnonzero(np.diff(values != 0, prepend=False, append=False))
    return bool(np.mean(edges[1::2] - edges[::2] >= least_steps) > 0.95)


def _falls_once_a_month(record: RankedValues) -> bool:
    days = (record.first // DAILY + np.flatnonzero(record.values > 0)).astype("datetime64[D]")
    if len(days) < _ENOUGH_CHANGES or len(days) < len(record.values) / 60:
        return False
    at_an_end = (days - 1).astype("datetime64[M]") != (days + 1).astype("datetime64[M]")
    return bool(at_an_end.mean() > 0.95)


def _is_never_dry(values: np.ndarray) -> bool:
    known = values[~np.isnan(values)]
    return len(known) >= max(365, 0.8 * len(values)) and bool(np.mean(known < 1) < 0.02)
