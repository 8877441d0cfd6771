"""What only a network shows: failing gauges, one gauge under two codes, and unsupported values."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse

from regional._language import number, say
from regional.gauges._maxima import AnnualMaxima
from regional.gauges._screening import (
    LEAST_COVERAGE,
    Verdict,
    YearGrid,
    first_known,
    median_of,
    nearest_gauges,
    on_sphere_km,
    unless_large,
)

_CANDIDATES = 40  # of which the nearest 8 that have a year are its neighbours
_LEAST_NEIGHBOURS = 3
# A total over the median of its neighbours': of one year, and of a gauge's median year.
_SOUND_YEAR, _SOUND_GAUGE = (0.65, 1.55), (0.8, 1.3)
# A gauge's median maximum over its neighbours'. One that loses part of each day's rain is below.
_SOUND_MAXIMA, _LEAST_YEARS_OF_MAXIMA = 0.65, 10
_LEAST_WET_DAYS = 35  # unless the neighbours have under twice as many
_MOST_FALSE_SHARE, _LEAST_JUDGED_YEARS = 0.4, 5
# Two codes are one gauge with so many equal maxima, which are such a share of their common years.
_EQUAL_NEARBY, _EQUAL_ANYWHERE, _EQUAL_SHARE, _NEARBY_KM = 3, 5, 0.4, 25
_GREAT = 2.5  # times the gauge's median maximum: about once in 600 years
_SUPPORT = 0.4  # the share of a great value that a neighbour must have read
_SAME_STORM_DAYS = 2
_FALSE = ("dry", "dry_against_neighbours", "wet_against_neighbours", "few_wet_days")


def screen_network(
    codes: Sequence[str],
    records: Sequence[AnnualMaxima],
    lonlat: np.ndarray,
    own_verdicts: Sequence[Sequence[Verdict]],
) -> list[list[Verdict]]:
    """The verdicts that each gauge has by itself, with those that its neighbours add."""
    verdicts = [list(own) for own in own_verdicts]
    grid, near = YearGrid.of(records), nearest_gauges(lonlat, _CANDIDATES)
    # A gauge's record at another step is no neighbour of it.
    near = [
        rows[[codes[row] != code for row in rows]] for code, rows in zip(codes, near, strict=True)
    ]
    _drop_unlike_neighbours(records, grid, near, verdicts)
    _drop_duplicates(codes, records, grid, lonlat, verdicts)
    _judge_great_values(records, grid, near, verdicts)
    return verdicts


def _used(verdicts: Sequence[Verdict]) -> np.ndarray:
    return np.array([not verdict.rule for verdict in verdicts], dtype=bool)


def _drop_unlike_neighbours(
    records: Sequence[AnnualMaxima],
    grid: YearGrid,
    near: list[np.ndarray],
    verdicts: list[list[Verdict]],
) -> None:
    """Years whose totals or wet days are unlike the neighbours', and gauges that have many."""
    complete = [np.where(r.coverage >= LEAST_COVERAGE, r.coverage, np.nan) for r in records]
    sound = grid.table(
        np.where(_used(v), c, np.nan) for v, c in zip(verdicts, complete, strict=True)
    )
    totals = grid.table(record.total_mm for record in records) / sound
    wet_days = grid.table(record.wet_days for record in records) / sound
    maxima = np.where(np.isnan(sound), np.nan, grid.table(record.max_mm for record in records))
    for row, years in enumerate(records):
        total, wet, peak = (
            median_of(np.where(first_known(around), around, np.nan), _LEAST_NEIGHBOURS)
            for around in (
                table[near[row]][:, grid.columns[row]] for table in (totals, wet_days, maxima)
            )
        )
        # An incomplete year can still show that it has too much rain.
        ratio = years.total_mm / np.nan_to_num(complete[row], nan=1) / np.maximum(total, 1)
        few = years.wet_days < np.minimum(_LEAST_WET_DAYS, wet / 2) * years.coverage
        whole, own = np.isfinite(complete[row]), verdicts[row]
        used = _used(own)
        large = np.quantile(years.max_mm[used], 0.75) if used.any() else np.inf
        for i in np.flatnonzero(used):
            if ratio[i] > _SOUND_YEAR[1]:
                own[i] = _unlike_total("wet_against_neighbours", years.total_mm[i], total[i])
            elif few[i]:
                own[i] = _few_wet_days(years.wet_days[i], wet[i])
            elif whole[i] and ratio[i] < _SOUND_YEAR[0]:
                found = _unlike_total("dry_against_neighbours", years.total_mm[i], total[i])
                own[i] = unless_large(found, years.max_mm[i], large)
        peak_ratio = maxima[row, grid.columns[row]] / peak
        if failing := _failing(own, ratio, whole) or _low_maxima(peak_ratio):
            verdicts[row] = [verdict if verdict.rule else failing for verdict in own]


def _unlike_total(rule: str, total_mm: float, neighbours_mm: float) -> Verdict:
    return Verdict(
        rule,
        say(
            f"a total of {total_mm:.0f} mm, where its neighbours have {neighbours_mm:.0f}",
            f"total de {total_mm:.0f} mm, quando os vizinhos têm {neighbours_mm:.0f}",
        ),
    )


def _few_wet_days(count: float, neighbours: float) -> Verdict:
    return Verdict(
        "few_wet_days",
        say(
            f"only {count:.0f} wet days, where its neighbours have {neighbours:.0f}: "
            "several days seem to have been read at once",
            f"só {count:.0f} dias de chuva, quando os vizinhos têm {neighbours:.0f}: "
            "parece que vários dias foram lidos de uma vez",
        ),
    )


def _failing(verdicts: list[Verdict], ratio: np.ndarray, whole: np.ndarray) -> Verdict | None:
    """The verdict on all the years of a gauge that is too often false, or always off."""
    judged = whole & np.isfinite(ratio)
    if judged.sum() < _LEAST_JUDGED_YEARS:
        return None
    named = np.array([verdict.rule in _FALSE for verdict in verdicts])
    false = judged & (named | (ratio < _SOUND_YEAR[0]) | (ratio > _SOUND_YEAR[1]))
    if false.sum() > _MOST_FALSE_SHARE * judged.sum():
        return Verdict(
            "failing_gauge",
            say(
                f"a failing gauge: {false.sum()} of its {judged.sum()} complete years are false",
                f"posto com defeito: {false.sum()} dos seus {judged.sum()} anos completos são "
                "falsos",
            ),
        )
    usual = np.median(ratio[judged & ~false])
    if _SOUND_GAUGE[0] <= usual <= _SOUND_GAUGE[1]:
        return None
    return Verdict(
        "failing_gauge",
        say(
            f"a failing gauge: it usually reads {usual:.0%} of its neighbours' rain",
            f"posto com defeito: costuma medir {usual:.0%} da chuva dos vizinhos",
        ),
    )


def _low_maxima(ratio: np.ndarray) -> Verdict | None:
    known = ratio[np.isfinite(ratio)]
    if len(known) < _LEAST_YEARS_OF_MAXIMA or (usual := np.median(known)) >= _SOUND_MAXIMA:
        return None
    return Verdict(
        "failing_gauge",
        say(
            f"a failing gauge: its maxima are usually {usual:.0%} of its neighbours'",
            f"posto com defeito: as máximas costumam ser {usual:.0%} das dos vizinhos",
        ),
    )


def _drop_duplicates(
    codes: Sequence[str],
    records: Sequence[AnnualMaxima],
    grid: YearGrid,
    lonlat: np.ndarray,
    verdicts: list[list[Verdict]],
) -> None:
    """The years that two codes share count once: under the one that is placed, or the longer."""
    used = [_used(own) for own in verdicts]
    maxima = grid.table(np.where(u, r.max_mm, np.nan) for u, r in zip(used, records, strict=True))
    known, points = np.isfinite(maxima), on_sphere_km(lonlat)
    best_first = np.lexsort((-known.sum(axis=1), np.isnan(lonlat).any(axis=1)))
    for better, worse, equal in _equal_maxima(maxima[best_first]):
        kept, copy = best_first[better], best_first[worse]
        common = known[kept] & known[copy]
        nearby = np.linalg.norm(points[kept] - points[copy]) <= _NEARBY_KM
        least = max(_EQUAL_NEARBY if nearby else _EQUAL_ANYWHERE, _EQUAL_SHARE * common.sum())
        if equal < least or codes[kept] == codes[copy] or not common.any():
            continue
        verdict = Verdict(
            "duplicate",
            say(
                f"the same gauge as {codes[kept]}, with {equal} equal maxima",
                f"é o mesmo posto que {codes[kept]}, com {equal} máximas iguais",
            ),
        )
        for i in np.flatnonzero(common[grid.columns[copy]]):
            verdicts[copy][i] = verdict
        known[copy] &= ~common


def _equal_maxima(maxima: np.ndarray) -> Iterator[tuple[int, int, int]]:
    """Pairs of rows, the earlier first, with the number of years in which their maxima agree."""
    row, column = np.nonzero(np.isfinite(maxima))
    tenths = np.round(10 * maxima[row, column]).astype(np.int64)
    values, value = np.unique(tenths * maxima.shape[1] + column, return_inverse=True)
    has = sparse.csr_array((np.ones(len(row), dtype=int), (row, value)), (len(maxima), len(values)))
    for start in range(0, len(maxima), 256):  # in blocks, as most pairs agree in a year by chance
        shared = (has[start : start + 256] @ has.T).tocoo()
        found = (shared.data >= _EQUAL_NEARBY) & (shared.col > shared.row + start)
        yield from zip(
            shared.row[found] + start, shared.col[found], shared.data[found], strict=True
        )


def _judge_great_values(
    records: Sequence[AnnualMaxima],
    grid: YearGrid,
    near: list[np.ndarray],
    verdicts: list[list[Verdict]],
) -> None:
    """Size alone drops nothing. A neighbour's maximum bounds what it read on that day."""
    believed = ([verdict.rule in ("", "gaps") for verdict in own] for own in verdicts)
    maxima = grid.table(
        np.where(b, r.max_mm, np.nan) for b, r in zip(believed, records, strict=True)
    )
    days = grid.table((r.date - np.datetime64(0, "D")) / np.timedelta64(1, "D") for r in records)
    coverage = grid.table(record.coverage for record in records)
    for row, years in enumerate(records):
        used = _used(verdicts[row])
        usual = np.median(years.max_mm[used]) if used.any() else np.inf
        # A false maximum swells its year's total, and is then the better reason to give.
        swollen = np.array([v.rule == "wet_against_neighbours" for v in verdicts[row]], dtype=bool)
        for i in np.flatnonzero((used | swollen) & (years.max_mm > _GREAT * usual)):
            column = grid.columns[row][i]
            around = near[row][first_known(maxima[near[row], column])]
            verdicts[row][i] = _great_value(
                verdicts[row][i],
                years.max_mm[i],
                neighbours_mm=maxima[around, column],
                days_apart=np.abs(days[around, column] - days[row, column]),
                coverage=coverage[around, column],
            )


def _great_value(
    verdict: Verdict,
    peak: float,
    *,
    neighbours_mm: np.ndarray,
    days_apart: np.ndarray,
    coverage: np.ndarray,
) -> Verdict:
    """Borne out; or contradicted by the neighbours, and dropped; or neither, and doubted."""
    supporting, shown = neighbours_mm >= _SUPPORT * peak, number(peak, ".1f")
    if (supporting & ~(days_apart > _SAME_STORM_DAYS)).any():
        return verdict
    # How many neighbours were reading on that day, as far as one can tell.
    witnesses = np.where(days_apart <= _SAME_STORM_DAYS, 1, coverage).sum()
    if not supporting.any() and witnesses >= _LEAST_NEIGHBOURS:
        most = f"{neighbours_mm.max():.0f}"
        return Verdict(
            "unsupported",
            say(
                f"no neighbour bears out {shown} mm: none read over {most} on any day of the year",
                f"nenhum vizinho confirma {shown} mm: nenhum mediu mais de {most} em dia algum "
                "do ano",
            ),
        )
    if verdict.rule:
        return verdict
    unconfirmed = say(
        f"no neighbour confirms {shown} mm on its date, so it is not cited as a record",
        f"nenhum vizinho confirma {shown} mm na mesma data, e o valor não é citado como recorde",
    )
    reason = "; ".join(filter(None, [verdict.reason, unconfirmed]))
    return replace(verdict, reason=reason, doubt="unconfirmed")
