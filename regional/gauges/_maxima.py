"""From a record of rain to its years: maxima, totals and gaps."""

from dataclasses import dataclass, replace

import numpy as np

from regional._language import Text, listing, number, say
from regional._messages import Message, note
from regional.gauges._settings import Settings
from regional.rainfall._limits import STANDARD_DURATIONS_MIN
from regional.readers.series._series import ACCUMULATED, ANNUAL, DAILY, DOUBTFUL, ESTIMATED, Series

MOST_DAILY_MM = 800  # above any day's rain measured in Brazil
MARKS = {
    DOUBTFUL: Text("the maximum is marked as doubtful", "a máxima está marcada como duvidosa"),
    ESTIMATED: Text("the maximum is marked as estimated", "a máxima está marcada como estimada"),
}


@dataclass(frozen=True, eq=False)
class AnnualMaxima:
    """A rain gauge's maxima, by year and duration.

    Each year from the first to the last with data. A water year is named for its start.

    `maxima_mm` has a row for each year and a column for each duration, the longest last. They
    are as recorded: no factor has been applied. `date` is that of the last column's maximum, and
    `marked` says that its file calls it doubtful or estimated. What is unknown is NaN or NaT.
    """

    year: np.ndarray
    duration_min: np.ndarray
    maxima_mm: np.ndarray
    total_mm: np.ndarray
    coverage: np.ndarray
    wet_days: np.ndarray
    date: np.ndarray
    marked: np.ndarray
    remarks: dict[int, list[str]]

    @classmethod
    def of_maxima(
        cls, year: np.ndarray, duration_min: np.ndarray, maxima_mm: np.ndarray
    ) -> "AnnualMaxima":
        """With nothing else known: a year that has a maximum counts as complete."""
        return cls(
            year=year,
            duration_min=duration_min,
            maxima_mm=maxima_mm,
            total_mm=np.full(len(year), np.nan),
            coverage=np.isfinite(maxima_mm[:, -1]).astype(float),
            wet_days=np.full(len(year), np.nan),
            date=np.full(len(year), "NaT", dtype="datetime64[D]"),
            marked=np.zeros(len(year), dtype=bool),
            remarks={each: [] for each in year.tolist()},
        )

    @property
    def max_mm(self) -> np.ndarray:
        return self.maxima_mm[:, -1]

    @property
    def impossible(self) -> np.ndarray:
        """Which years lost their maximum for being impossible."""
        return np.isnan(self.max_mm) & [bool(self.remarks[year]) for year in self.year.tolist()]

    def only(self, rows: np.ndarray) -> "AnnualMaxima":
        yearly = ("year", "maxima_mm", "total_mm", "coverage", "wet_days", "date", "marked")
        return replace(self, **{name: getattr(self, name)[rows] for name in yearly})


def durations_of(step_min: int) -> np.ndarray:
    """The standard durations, and 3 hours, that are whole numbers of steps."""
    wanted = np.array(sorted({*STANDARD_DURATIONS_MIN, 180}))
    return wanted[wanted % step_min == 0] if step_min != ANNUAL else wanted[-1:]


def year_labels(series: Series, water_year_start: int) -> np.ndarray:
    """The year of each value: that in which its water year starts."""
    shift = 0 if series.step_min == ANNUAL else water_year_start - 1
    return (series.times.astype("datetime64[M]").astype(int) - shift) // 12 + 1970


def steps_in_years(year: np.ndarray, water_year_start: int, step_min: int) -> np.ndarray:
    """How many values each of these consecutive years has when it is complete."""
    edges = ((np.append(year, year[-1] + 1) - 1970) * 12 + water_year_start - 1).astype(
        "datetime64[M]"
    )
    return np.diff(edges.astype("datetime64[m]")).astype(float) / step_min


def years_of(series: Series, settings: Settings) -> AnnualMaxima:
    known = np.flatnonzero(~np.isnan(series.values))
    if not known.size:
        durations = durations_of(series.step_min)
        return AnnualMaxima.of_maxima(known, durations, np.empty((0, len(durations))))
    span = slice(known[0], known[-1] + 1)
    of_its_kind = _tabulated_years if series.step_min == ANNUAL else _recorded_years
    return of_its_kind(series, span, settings)


def _tabulated_years(series: Series, span: slice, settings: Settings) -> AnnualMaxima:
    """From a table of annual maxima, with whatever else it says of each year."""
    year = year_labels(series, settings.water_year_start)[span]
    durations, maxima = durations_of(ANNUAL), series.values[span, None]
    if series.by_duration is not None:
        durations, maxima = series.by_duration.duration_min, series.by_duration.depths_mm[span]
    impossible = (maxima < 0) | (maxima > _most_mm(durations))
    years = AnnualMaxima.of_maxima(year, durations, np.where(impossible, np.nan, maxima))
    for row in np.flatnonzero(impossible.any(axis=1)):
        years.remarks[year[row]].append(_impossible_remark(maxima[row][impossible[row]]))
    if (details := series.details) is None:
        return years
    share = np.minimum(details.days[span] / steps_in_years(year, 1, DAILY), 1)
    return replace(
        years,
        total_mm=details.total_mm[span],
        coverage=np.where(np.isnan(share), years.coverage, share),
        wet_days=details.wet_days[span],
        date=details.date[span],
    )


def _recorded_years(series: Series, span: slice, settings: Settings) -> AnnualMaxima:
    """From readings of a day or less."""
    labels = year_labels(series, settings.water_year_start)[span]
    values, status, step = series.values[span], series.status[span], series.step_min
    year, starts = np.unique(labels, return_index=True)
    summed = (status == ACCUMULATED) & settings.screened
    impossible = (values < 0) | ((values > _most_mm(step)) & ~summed)
    possible = np.where(impossible, np.nan, values)
    single, durations = np.where(summed, np.nan, possible), durations_of(step)
    maxima = np.column_stack(
        [np.fmax.reduceat(_sliding(single, t // step), starts) for t in durations]
    )
    years = AnnualMaxima.of_maxima(year, durations, maxima)
    for y in np.unique(labels[impossible]):
        years.remarks[y].append(_impossible_remark(values[impossible & (labels == y)]))

    peak = np.repeat(years.max_mm, np.diff([*starts, len(values)]))
    doubts = {str(text): (status == code) & (single == peak) for code, text in MARKS.items()}
    marked = np.logical_or.reduceat(np.any(list(doubts.values()), axis=0), starts)
    uncounted = say(
        "a larger total, accumulated over several days, is not counted as a maximum",
        "um total maior, acumulado em vários dias, não conta como máxima",
    )
    doubts[uncounted] = summed & (possible > peak)
    for text, found in doubts.items():
        for y in np.unique(labels[found]):
            years.remarks[y].append(text)
    if step == DAILY:
        days = np.flatnonzero(single == peak)[::-1]  # of equal maxima, the first is written last
        years.date[labels[days] - year[0]] = series.times[span][days]
        years.wet_days[:] = np.add.reduceat(possible > 0, starts)
    counted = np.add.reduceat(~np.isnan(possible), starts)
    return replace(
        years,
        total_mm=np.add.reduceat(np.nan_to_num(possible), starts),
        coverage=np.minimum(counted / steps_in_years(year, settings.water_year_start, step), 1),
        marked=marked,
    )


def _most_mm(duration_min: np.ndarray | int) -> np.ndarray:
    """The world's record depths follow about 422*hours^0.475 mm."""
    return np.minimum(MOST_DAILY_MM, 422 * (duration_min / 60) ** 0.475)


def _impossible_remark(values: np.ndarray) -> str:
    shown = listing(map(number, values), most=3)
    return say(f"impossible value left out: {shown}", f"valor impossível ignorado: {shown}")


def _sliding(values: np.ndarray, steps: int) -> np.ndarray:
    """The rain recorded in each window that ends on a known value. A gap in it adds nothing."""
    if steps == 1:
        return values
    running = np.concatenate([np.zeros(steps), np.cumsum(np.nan_to_num(values))])
    return np.where(np.isnan(values), np.nan, np.round(running[steps:] - running[:-steps], 6))


# A gauge that closes misses years in a few long runs. Chosen years leave many short ones.
LEAST_GAPS, _LONGEST_MEAN_RUN_YR = 3, 4


@dataclass(frozen=True)
class AbsentYears:
    """A table of annual maxima that lacks many years, scattered among the others."""

    listed: int
    first: int
    last: int

    @property
    def span(self) -> int:
        return self.last - self.first + 1

    @property
    def share(self) -> float:
        return 1 - self.listed / self.span

    def __str__(self) -> str:
        return say(
            f"only {self.listed} of the {self.span} years from {self.first} to {self.last} have a "
            "maximum, and the absent years are scattered among them.",
            f"só {self.listed} dos {self.span} anos de {self.first} a {self.last} têm máxima, e os "
            "anos ausentes estão espalhados entre eles.",
        )


def scattered_absence(years: np.ndarray) -> AbsentYears | None:
    """None if these rising years have only ordinary gaps."""
    gaps = int((np.diff(years) > 1).sum())
    if gaps < LEAST_GAPS or len(years) / (gaps + 1) > _LONGEST_MEAN_RUN_YR:
        return None
    return AbsentYears(len(years), int(years[0]), int(years[-1]))


def storm_years_notes(years: np.ndarray) -> list[Message]:
    """A warning, if a rain gauge's table lacks most years."""
    if (absent := scattered_absence(years)) is None or absent.share <= 0.5:
        return []
    return [
        note(
            "absent_years",
            f"{absent} If only the years of great storms are listed, the fit is far too high.",
            f"{absent} Se só os anos de grandes chuvas estão listados, o ajuste fica alto demais.",
        )
    ]
