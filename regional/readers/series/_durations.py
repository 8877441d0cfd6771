"""Annual maxima by duration, the classic input of an IDF study."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from regional._language import folded, listing
from regional._messages import InputError, Message, note, refusal
from regional.readers.series._gauge_headers import (
    code_in,
    duration_in,
    intensity_unit,
    unit_factor,
    variable_of,
    without_unit,
)
from regional.readers.series._gauge_rows import gauge_numbers
from regional.readers.series._plain_table import OF_THE_GAUGE, PlainTable
from regional.readers.series._series import (
    DAILY,
    missing_codes_note,
    other_variable,
    without_missing_codes,
)
from regional.readers.series._value_columns import (
    free_headers,
    not_of_a_day,
    require_maxima_of_a_day,
    value_headers,
)

_BARE_NUMBER = re.compile(r"\D*(\d{1,4}(?:[.,]\d+)?)\D*")
_TIME_UNIT = re.compile(r"(?i)(?:[(\[]|\b(?:em|in) |_)(min\w*|h|horas?|hours?|dias?|days?)\b")
_MINUTES_FOR_1_MM = {"mm/min": 1, "mm/h": 60, "L/s/ha": 60 / 0.36}  # at an intensity of 1
_USUAL_DURATION = re.compile(r"(?i)[pdht]_?(5|10|15|20|30|45|60|90|120|180|240|360|480|720)")
_LEAST_DAILY_MAXIMUM_MM = 55  # of a gauge's median year
_NO_RAIN = re.compile(r"data|date|dia(?!ri)|temp(?!o)|column")


def duration_columns(plain: PlainTable) -> dict[str, int]:
    """Each column's duration in minutes, the shortest first; none if the table is of another kind.

    Headers such as P5 and P10 may as well be gauges. They are durations if the values say so.
    """
    free = free_headers(plain.table, {r: h for r, h in plain.found.items() if r != "value"})
    headers = [h for h in free if not code_in(h) and not _NO_RAIN.match(folded(h))]
    headers = [header for header in headers if variable_of(header) in ("rain", None)]
    stated = {h: duration for h in headers if (duration := duration_in(h))}
    bare = {
        header: float(number[1].replace(",", "."))
        for header in headers
        if header not in stated and (number := _BARE_NUMBER.fullmatch(header))
    }
    of_hours = max(bare.values(), default=0) in (24, 720, DAILY)  # whose depths differ little
    if len(stated) > 1 or (stated and _go_in_step(plain, [*bare, *stated])):
        # In "5; 10; 30; 1 h; 2 h" the first are minutes.
        first = headers.index(next(iter(stated)))
        minutes = {h: n for h, n in bare.items() if headers.index(h) < first and n % 5 == 0}
        minutes |= stated
    elif _go_in_step(plain, sorted(bare, key=bare.__getitem__), 1.05 if of_hours else 1.3):
        minutes = _in_minutes(plain, bare)
    else:
        minutes = {}
    if plain.options.variable != "rain":
        if minutes and min(minutes.values()) < DAILY and _go_in_step(plain, [*minutes]):
            raise other_variable("rain", plain.options.variable, plain.table.source)
        return {}
    if not minutes and len(headers) > 3 and _go_in_step(plain, headers, least_ratio=2):
        raise _no_unit(headers, plain.table.source)
    return _one_for_each_duration(minutes, plain.table.source)


def _go_in_step(plain: PlainTable, headers: list[str], least_ratio: float = 1.3) -> bool:
    """Whether, in nearly every year, the values rise from each column to the next, or all fall."""
    if len(headers) < 2:
        return False
    values = np.column_stack([plain.table.clear_numbers(header)[0] for header in headers])
    values[values <= 0] = np.nan
    values = values[:, ~np.isnan(values).all(axis=0)]
    steps = np.diff(values)
    steps = steps[~np.isnan(steps)]
    if len(steps) < 5 or max(np.mean(steps >= 0), np.mean(steps <= 0)) < 0.9:
        return False
    ratio = np.nanmedian(values[:, -1]) / np.nanmedian(values[:, 0])
    return bool(max(ratio, 1 / ratio) >= least_ratio)


def _in_minutes(plain: PlainTable, bare: Mapping[str, float]) -> dict[str, float]:
    """Numbers with no unit take the title's, or the only one that they are usual in."""
    numbers = set(bare.values())
    texts = [*plain.title[::-1], *plain.headers[:1]]
    units = (unit[1] for text in texts for unit in _TIME_UNIT.finditer(text))
    if (unit := next(units, None)) is not None:
        factor = duration_in(f"1 {unit}") or 1
    elif all(number % 5 == 0 for number in numbers) and max(numbers) >= 30:
        factor = 1
    elif 24 in numbers and numbers & {1, 6, 12} and len(numbers) < 20 and max(numbers) <= 240:
        factor = 60
    elif plain.options.variable == "rain" and len(bare) > 2:
        raise _no_unit(list(bare), plain.table.source)
    else:
        return {}
    return {header: number * factor for header, number in bare.items()}


def _no_unit(headers: list[str], where: str) -> InputError:
    return refusal(
        f"in nearly every year the values go in step from column to column ({listing(headers)}), "
        "as those of durations do and those of gauges do not. Head each with its duration and "
        "unit, such as 10 min, 2 h or 1 day.",
        f"em quase todos os anos os valores seguem em ordem de coluna a coluna "
        f"({listing(headers)}), como os de durações, e não como os de postos. Dê a cada uma a sua "
        "duração e unidade, como 10 min, 2 h ou 1 dia.",
        where=where,
    )


def _one_for_each_duration(minutes: Mapping[str, float], where: str) -> dict[str, int]:
    """A depth is preferred to its intensity, and '24 h' to '1 dia'."""

    def preference(header: str) -> tuple[bool, bool]:
        return intensity_unit(header) is not None, is_in_days(header)

    chosen: dict[int, str] = {}
    for header in sorted(minutes, key=lambda header: (minutes[header], preference(header))):
        first = chosen.setdefault(round(minutes[header]), header)
        if first != header and preference(first) == preference(header):
            if len(set(minutes.values())) == 1:
                return {}  # "Bagé 24 h" and "Ijuí 24 h" are no table of durations
            raise refusal(
                f"'{first}' and '{header}' are of the same duration. Give each gauge its own "
                "rows, with a column of codes.",
                f"'{first}' e '{header}' são da mesma duração. Dê a cada posto as suas linhas, "
                "com uma coluna de códigos.",
                where=where,
            )
    return {header: duration for duration, header in chosen.items()} if len(chosen) > 1 else {}


def is_in_days(header: str) -> bool:
    return bool(re.search(r"(?i)\d[ _]?d", header))


def holds_true_24h(plain: PlainTable, durations: Mapping[str, int]) -> bool:
    """Beside a shorter duration, or beside '1 dia', the column of 24 h is no daily reading."""
    chosen = plain.found.get("value", "")
    if is_in_days(chosen) or DAILY not in (durations.get(chosen), duration_in(chosen)):
        return False
    has_a_day = any(is_in_days(h) and duration_in(h) == DAILY for h in plain.headers)
    return has_a_day or min(durations.values(), default=DAILY) < DAILY


def require_whole_days(plain: PlainTable, headers: list[str]) -> None:
    """In a table with a row for each day, refuse the columns of that day's most intense rain."""
    for header in headers:
        if "max" in folded(header):
            require_maxima_of_a_day(header, plain.table.source)
    if any(duration_in(h) or _USUAL_DURATION.fullmatch(without_unit(h)) for h in headers):
        durations = duration_columns(plain)
        shorter = [header for header in headers if durations.get(header, DAILY) != DAILY]
        if shorter and _go_in_step(plain, list(durations)):
            raise not_of_a_day(shorter[0], plain.table.source)


def depths_by_duration(
    plain: PlainTable, durations: Mapping[str, int], *, as_written: bool = False
) -> tuple[dict[int, np.ndarray], list[Message]]:
    """The depths in mm of each duration up to a day. If they are wanted `as_written`, intensities
    are refused."""
    table, notes = plain.table, []
    units = {header: intensity_unit(header) for header in durations}
    if not any(units.values()) and not _rise(plain, list(durations)):
        in_title = next(
            filter(None, map(intensity_unit, [*plain.title[::-1], *plain.headers])), None
        )
        units = dict.fromkeys(durations, in_title)
    depths = {}
    for header, duration in durations.items():
        values, coded = without_missing_codes(table.numbers(header), "rain")
        notes += coded
        if (zero := values == 0).any():  # no year is without rain
            notes.append(missing_codes_note(values[zero]))
            values = np.where(zero, np.nan, values)
        if (unit := units[header]) is None or as_written:
            depths[duration] = values * unit_factor(header, "rain", table.source)
        else:
            depths[duration] = np.round(values * duration / _MINUTES_FOR_1_MM[unit], 9)
    _require_depths(depths, table.source)
    if converted := listing(dict.fromkeys(filter(None, units.values()))):
        notes.append(
            note(
                "intensities_converted",
                f"the values were taken as intensities in {converted}, and turned into depths.",
                f"os valores foram tomados como intensidades em {converted}, e convertidos em "
                "alturas.",
            )
        )
    if longer := listing(header for header, duration in durations.items() if duration > DAILY):
        notes.append(
            note(
                "long_durations_unused",
                f"the durations above a day are not fitted: {longer}.",
                f"as durações acima de um dia não são ajustadas: {longer}.",
            )
        )
    depths = {duration: column for duration, column in depths.items() if duration <= DAILY}
    return depths, notes + _falling_rows(plain, np.column_stack(list(depths.values())))


def require_no_lone_duration(
    plain: PlainTable, header: str, values: np.ndarray, *, wide: bool
) -> list[Message]:
    """P60 may be a gauge or an hour. Values too low for a day settle it, and others are noted.
    From P120 on, it is a gauge only among others, or if the user chose the column."""
    named = _USUAL_DURATION.fullmatch(without_unit(header))
    if named is None or not (values > 0).any():
        return []
    alone = int(named[1]) >= 120 and not wide and "value" not in plain.found
    if alone or np.median(values[values > 0]) < _LEAST_DAILY_MAXIMUM_MM:
        raise not_of_a_day(header, plain.table.source)
    return [
        note(
            "header_like_duration",
            f"'{header}' was taken as the rain of one day. If it is that of {named[1]} minutes, "
            "the result is wrong.",
            f"'{header}' foi tomada como a chuva de um dia. Se é a de {named[1]} minutos, o "
            "resultado está errado.",
        )
    ]


def _rise(plain: PlainTable, headers: list[str]) -> bool:
    values = np.column_stack([plain.table.numbers(header) for header in headers])
    return bool(np.sum(np.diff(values) > 0) >= np.sum(np.diff(values) < 0))


def _require_depths(depths: Mapping[int, np.ndarray], where: str) -> None:
    """Depths grow with the duration, and more slowly than it."""
    usual = {
        t: np.median(known) for t, column in depths.items() if len(known := column[column > 0])
    }
    if len(usual) < 2:
        return
    shortest, longest = min(usual), max(usual)
    if usual[longest] < usual[shortest]:
        raise refusal(
            "the values fall as the duration grows, so they are not depths. If they are "
            "intensities, give their unit in the headers, such as 10 min (mm/h), for four or "
            "more durations.",
            "os valores caem quando a duração cresce, portanto não são alturas. Se são "
            "intensidades, indique a unidade nos cabeçalhos, como 10 min (mm/h), em quatro ou "
            "mais durações.",
            where=where,
        )
    # Usual annual maxima lie well within these multiples of the square root of the hours.
    if any(not 4 < depth / (duration / 60) ** 0.5 < 150 for duration, depth in usual.items()):
        raise refusal(
            "the values are far from any annual maxima of rain in those durations. Give each "
            "header its duration and unit, such as 10 min (mm), 2 h (mm/h) or 5 min (mm/min).",
            "os valores estão longe de quaisquer máximas anuais de chuva nessas durações. Dê a "
            "cada cabeçalho a duração e a unidade, como 10 min (mm), 2 h (mm/h) ou 5 min (mm/min).",
            where=where,
        )


def _falling_rows(plain: PlainTable, depths: np.ndarray) -> list[Message]:
    """Rounded intensities may make a depth fall a little; a slip of the pen, by more."""
    falling = (depths < 0.95 * np.fmax.accumulate(depths, axis=1)).any(axis=1)
    if not (rows := listing(plain.table.cells.index[falling])):
        return []
    return [
        note(
            "depth_falls_with_duration",
            f"a longer duration has less rain than a shorter one in row {rows}. Check the values.",
            f"uma duração maior tem menos chuva que uma menor na linha {rows}. Confira os valores.",
        )
    ]


def with_a_column_for_each_duration(
    plain: PlainTable, years: np.ndarray
) -> tuple[PlainTable, np.ndarray]:
    """A table with a row for each year and duration, made into one with a row for each year."""
    table, header = plain.table, plain.found.get("duration")
    if header is None or plain.options.variable != "rain":
        return plain, years
    labels = table.texts(header)
    if len(set(labels)) > len(labels) / 3:  # how long each year's storm lasted
        return plain, years
    value = value_headers(table, plain.found, "rain", annual=False)[0]
    table.numbers(value)  # so that an error names the cell's own row
    if unit := _TIME_UNIT.search(header):
        labels = [label if duration_in(label) else f"{label} {unit[1]}" for label in labels]
    if len(set(labels)) == 1 and (duration_in(labels[0]) == DAILY or labels[0] in ("24", "1440")):
        return plain, years
    keys = np.column_stack([gauge_numbers(table, plain.found), years])
    _, first, which = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    long = pd.DataFrame(
        {"row": which.ravel(), "label": labels, "cell": table.cells[value].tolist()}
    )
    if (repeated := long.duplicated(["row", "label"])).any() or len(set(labels)) == 1:
        raise refusal(
            "each year needs one row for each of several durations. Check this row, and give each "
            "gauge its code.",
            "cada ano precisa de uma linha para cada uma de várias durações. Confira esta linha, "
            "e dê a cada posto o seu código.",
            where=table.where(int(repeated.argmax())),
        )
    wide = long.pivot(index="row", columns="label", values="cell")[list(dict.fromkeys(labels))]
    found = {role: h for role, h in plain.found.items() if role in OF_THE_GAUGE}
    cells = table.cells.iloc[first][list(found.values())]
    cells = cells.assign(**{label: wide[label].to_numpy(dtype=object) for label in wide})
    spread = replace(plain, table=replace(table, cells=cells), found=found)
    spread = replace(spread, title=[*plain.title, value])
    if not duration_columns(spread):
        raise _no_unit(list(wide.columns), table.source)
    return spread, years[first]
