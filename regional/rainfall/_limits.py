"""The durations and return periods that we answer for, and the 90% limits of a depth."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from regional._arguments import wrong_type
from regional._language import number, option, say
from regional._messages import Message, note, refusal

STANDARD_DURATIONS_MIN = (5, 10, 15, 20, 30, 45, 60, 120, 240, 360, 720, 1440)
DAY_MIN, LONGEST_MIN = 1440, 14_400
_DAYS = (2, 3, 5, 10)


@dataclass(frozen=True)
class DurationRange:
    """The durations for which an answer holds.

    `why` says, after a refusal, what narrows it and what to do instead.
    """

    shortest_min: float = 5
    longest_min: float = DAY_MIN
    why: str = ""

    @property
    def within_a_day(self) -> "DurationRange":
        return replace(self, longest_min=min(self.longest_min, DAY_MIN))

    @property
    def standard(self) -> tuple[float, ...]:
        """Those of a design table, which ends at a day.

        >>> DurationRange(45, 120).standard
        (45, 60, 120)
        """
        longest = self.within_a_day.longest_min
        inside = (t for t in STANDARD_DURATIONS_MIN if self.shortest_min < t < longest)
        return tuple(dict.fromkeys((self.shortest_min, *inside, longest)))

    @property
    def several_days(self) -> tuple[float, ...]:
        """Those that a report and the web page add: 2, 3, 5 and 10 days, where they hold."""
        return tuple(days * DAY_MIN for days in _DAYS if days * DAY_MIN <= self.longest_min)

    @property
    def main(self) -> tuple[float, ...]:
        """Those of maps, and of tables with a row for each place: 1 h and 24 h, or the nearest."""
        return tuple(
            np.unique(np.clip([60, DAY_MIN], self.shortest_min, self.longest_min)).tolist()
        )

    @property
    def dense(self) -> np.ndarray:
        """Enough to draw a curve, or to find an equation's worst error."""
        between = np.geomspace(self.shortest_min, self.within_a_day.longest_min, 60)[1:-1]
        return np.union1d((*self.standard, *self.several_days), between)

    def validity(self) -> str:
        """The range of an equation, in words."""
        low, high = number(self.shortest_min), number(self.longest_min)
        return say(
            f"T from 2 to 100 years, t from {low} to {high} min",
            f"T de 2 a 100 anos, t de {low} a {high} min",
        )

    def require(self, duration_min: np.ndarray) -> None:
        t, low, high = duration_min, number(self.shortest_min), number(self.longest_min)
        if (bad := t[~((t >= self.shortest_min) & (t <= self.longest_min))]).size:
            raise refusal(
                f"A duration of {number(bad[0])} min is outside the method's range. "
                f"Give it in minutes, from {low} to {high}. {self.why}".strip(),
                f"A duração de {number(bad[0])} min está fora da faixa do método. "
                f"Informe-a em minutos, de {low} a {high}. {self.why}".strip(),
            )


WHOLE_SPAN = DurationRange(longest_min=LONGEST_MIN)


def duration_text(duration_min: float) -> str:
    """Minutes, whole hours, or whole days from two on.

    >>> duration_text(45), duration_text(1440), duration_text(4320)
    ('45 min', '24 h', '3 days')
    """
    if duration_min > DAY_MIN and duration_min % DAY_MIN == 0:
        return f"{duration_min / DAY_MIN:g} {say('days', 'dias')}"
    return f"{duration_min / 60:g} h" if duration_min % 60 == 0 else f"{number(duration_min)} min"


STANDARD_RETURN_PERIODS_YR = (2, 5, 10, 25, 50, 100)
# What maps and one-row-per-place tables show.
MAIN_RETURN_PERIODS_YR = (10, 100)
# In the partial series, a return period is the mean interval between storms.
SERIES, LEAST_INTERVAL_YR = ("annual", "partial"), 0.25
STANDARD_INTERVALS_YR = (0.25, 0.5, 1, 2, 5, 10)

Z_90 = 1.6448536269514722
_DURATION_SCATTER = {360: 0.10, 1440: 0.0, 2880: 0.04, 14_400: 0.07}  # by minutes


def checked_request(
    duration_min: ArrayLike,
    return_period_yr: ArrayLike,
    span: DurationRange = WHOLE_SPAN,
    *,
    series: str | None = None,
) -> tuple[np.ndarray, np.ndarray]:
    """Both as arrays, or a refusal if any is outside the limits."""
    t = _as_array("duration_min", duration_min)
    span.require(t)
    return t, checked_return_periods(return_period_yr, series)


def checked_return_periods(return_period_yr: ArrayLike, series: str | None = None) -> np.ndarray:
    """As an array, or a refusal if any is outside the limits. `series` is given where there is a
    choice.
    """
    period = _as_array("return_period_yr", return_period_yr)
    long_enough = period >= LEAST_INTERVAL_YR if series == "partial" else period > 1
    if (bad := period[~(long_enough & (period <= 10_000))]).size:
        least = (
            say("from 0.25", "a partir de 0,25")
            if series == "partial"
            else say("above 1", "acima de 1")
        )
        hint, partial = "", option("--series", "partial")
        if series == "annual" and 0 < bad[0] <= 1:
            hint = say(
                f" For rain that comes once a year or oftener, add {partial}.",
                f" Para chuvas que ocorrem uma ou mais vezes por ano, acrescente {partial}.",
            )
        raise refusal(
            f"A return period of {number(bad[0])} years is outside the method's range. Give one "
            f"{least} and up to 10,000 years.{hint}",
            f"O período de retorno de {number(bad[0])} anos está fora da faixa do método. Informe "
            f"um valor {least} e até 10.000 anos.{hint}",
        )
    return period


def listed_return_periods(
    return_period_yr: Any, default: Sequence[float], series: str | None = None
) -> np.ndarray:
    """Those of a table: at least one, each once and in rising order. None is the default."""
    periods = np.unique(
        checked_return_periods(default if return_period_yr is None else return_period_yr, series)
    )
    if not periods.size:
        raise wrong_type(
            "return_period_yr", return_period_yr, "at least one number", "pelo menos um número"
        )
    return periods


def _as_array(name: str, value: Any) -> np.ndarray:
    try:
        # NumPy would read a span of time as a count of its own units, and look under a mask.
        plain = np.asarray(value).dtype.kind not in "cmM" and not np.ma.is_masked(value)
        if value is not None and plain:
            return np.asarray(value, dtype=float)
    except (TypeError, ValueError, OverflowError):
        pass
    raise wrong_type(name, value, "a number, or numbers", "um número, ou números")


def is_extrapolated(return_period_yr: ArrayLike) -> np.ndarray:
    periods = np.asarray(return_period_yr)
    return (periods < 2) | (periods > 100)


def extrapolation_notes(
    return_period_yr: ArrayLike, advice: str, *, of_equation: bool = True
) -> list[Message]:
    """That return periods outside 2 to 100 years are extrapolated, if there are any."""
    periods = np.unique(np.asarray(return_period_yr, dtype=float))
    if not (outside := periods[is_extrapolated(periods)]).size:
        return []
    shown = "; ".join(number(period) for period in outside[:6])
    en, pt = (
        ("the equation holds only from", "a equação só vale de")
        if of_equation
        else ("the method is meant for", "o método é indicado de")
    )
    return [
        note(
            "return_period_extrapolated",
            f"T = {shown} years is an extrapolation: {en} 2 to 100. {advice}".strip(),
            f"T = {shown} anos é extrapolação: {pt} 2 a 100. {advice}".strip(),
        )
    ]


def require_pairs(duration_min: np.ndarray, return_period_yr: np.ndarray) -> None:
    """Refuse arrays that do not broadcast."""
    try:
        np.broadcast_shapes(duration_min.shape, return_period_yr.shape)
    except ValueError:
        raise refusal(
            "The durations and return periods do not pair up. For each with each, use table().",
            "As durações e os períodos não formam pares. Para todas as combinações, use table().",
        ) from None


def duration_scatter(duration_min: ArrayLike) -> np.ndarray:
    """Standard deviation of ln FD between places.

    It is 0.10 up to 6 h, falls to 0 at 24 h, and rises again to 0.04 at 2 days and 0.07 at 10.

    >>> print(duration_scatter([60, 720, 1440, 14_400]).round(2))
    [0.1  0.05 0.   0.07]
    """
    return np.interp(
        np.log(duration_min), np.log(list(_DURATION_SCATTER)), list(_DURATION_SCATTER.values())
    )


def limit_factor(
    *,
    log_mean_variance: np.ndarray,
    log_cv_variance: np.ndarray,
    growth: np.ndarray,
    duration_min: ArrayLike,
    growth_spread: np.ndarray | float = 0,
) -> np.ndarray:
    """exp(1.645*sigma): a depth's 90% limits are the depth over and times this.

    sigma^2 = v_mean + ((FT - 1)/FT)^2 * v_cv + (spread/FT)^2 + s(t)^2

    `growth_spread` is the standard error of FT that a GEV's shape brings.
    """
    variance = (
        log_mean_variance
        + ((growth - 1) / growth) ** 2 * log_cv_variance
        + (growth_spread / growth) ** 2
        + duration_scatter(duration_min) ** 2
    )
    return np.exp(Z_90 * np.sqrt(variance))


def sampling_variances(*, cv: np.ndarray, n_years: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Error variances of ln(mean) and ln(cv) of Gumbel samples.

    The second is taken at the gauges' median cv, as one gauge's own is too noisy to weigh itself.
    """
    typical = np.median(cv)
    return cv**2 / n_years, (1.1 - 1.14 * typical + typical**2) / n_years


def period_text(return_period_yr: float) -> str:
    unit = say("year", "ano") if return_period_yr == 1 else say("years", "anos")
    return f"T = {number(return_period_yr)} {unit}"
