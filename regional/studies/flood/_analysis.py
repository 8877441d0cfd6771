"""The analysis of one river gauge: its annual maxima, their fits, and the events asked for."""

import datetime
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from regional._arguments import numbers, several, wrong_type
from regional._language import number, option, say
from regional._messages import refusal, require_choice
from regional.frequency import _distributions, _tests
from regional.frequency._distributions import Distribution, empirical_periods
from regional.frequency._families import FLOOD_DISTRIBUTIONS, family
from regional.frequency._sampling import Experiment, bootstrap_limits, refitted
from regional.frequency._tests import require_one_unit
from regional.gauges._settings import YearChoice, require_between
from regional.readers.files._cells import as_number
from regional.readers.files._frames import Source
from regional.readers.files._table import split_columns
from regional.rivers._annual import Flag, annual_maxima, flags_of, judged, require_sample
from regional.rivers._gauges import load_river_gauges
from regional.rivers._records import (
    Rating,
    Record,
    absent_years,
    day_text,
    example,
    one_of,
    read_rating,
    read_records,
    require_more_than_floods,
    require_most_years,
    require_no_zeros_for_quiet_years,
)

ADVISED_YEARS = 30


@dataclass(frozen=True)
class FloodFit:
    """A distribution beside the sample. It is None where it is not fitted; `reason` says why."""

    name: str
    distribution: Distribution | None
    kolmogorov_smirnov: _tests.Result
    residual_sd: float
    reason: str = ""

    @property
    def passes(self) -> bool:
        return self.kolmogorov_smirnov.p_value >= _tests.SIGNIFICANCE


def candidates_of(sample: np.ndarray, *, force: bool) -> list[FloodFit]:
    """The residuals are against the sample at Weibull's plotting positions."""
    periods, none = empirical_periods(len(sample), "weibull"), _tests.Result(np.nan, np.nan)
    found = []
    for name, fitted in _distributions.alternatives(sample, FLOOD_DISTRIBUTIONS).items():
        reason = ""
        if family(name).parameter_count > 2 and len(sample) < ADVISED_YEARS and not force:
            reason = say(
                f"it needs 30 years, or {option('--force')}",
                f"exige 30 anos, ou {option('--force')}",
            )
        elif fitted is None and sample.min() <= 0 and family(name).of_logs:
            reason = say("a maximum is zero or negative", "há máxima nula ou negativa")
        elif fitted is None:
            reason = say("it cannot have these L-moments", "não admite estes momentos-L")
        if reason or fitted is None:
            found.append(FloodFit(name, None, none, np.nan, reason))
            continue
        residual_sd = float(np.std(np.sort(sample) - fitted.quantile(periods), ddof=1))
        found.append(FloodFit(name, fitted, _tests.kolmogorov_smirnov(sample, fitted), residual_sd))
    return found


def chosen_of(candidates: list[FloodFit], asked: str | None) -> FloodFit:
    """Of the two-parameter fits that pass, the smaller residuals; failing those, of the others."""
    if asked is None:
        fitted = [candidate for candidate in candidates if candidate.distribution]
        return min(
            fitted, key=lambda c: (not c.passes, family(c.name).parameter_count, c.residual_sd)
        )
    (candidate,) = (candidate for candidate in candidates if candidate.name == asked)
    if candidate.distribution is None:
        raise refusal(
            f"{option('--distribution', asked)} cannot be fitted: {candidate.reason}.",
            f"{option('--distribution', asked)} não pode ser ajustada: {candidate.reason}.",
        )
    return candidate


def hypothesis_tests(years: np.ndarray, sample: np.ndarray) -> dict[str, dict[str, object]]:
    """Each with its statistic, its p-value and a plain verdict."""
    tests = {
        "wald_wolfowitz": (
            _tests.independence(sample),
            say("the years are independent", "os anos são independentes"),
            say(
                "one year's maximum depends on the last's", "a máxima de um ano depende da anterior"
            ),
        ),
        "mann_whitney": (
            _tests.homogeneity(sample),
            say("the two halves are alike", "as duas metades são homogêneas"),
            say("the two halves of the record differ", "as duas metades da série diferem"),
        ),
        "spearman": (
            _tests.trend(years, sample),
            say("there is no trend", "não há tendência"),
            say("the maxima have a trend", "as máximas têm tendência"),
        ),
    }
    return {
        name: {
            "statistic": result.statistic,
            "p_value": result.p_value,
            "rejected": (rejected := bool(result.p_value < _tests.SIGNIFICANCE)),
            "verdict": against if rejected else holds,
        }
        for name, (result, holds, against) in tests.items()
    }


def outlier_tests(years: np.ndarray, sample: np.ndarray) -> dict[str, dict[str, object]]:
    """Each test's bounds, and the years beyond them. Grubbs-Beck needs positive values."""
    bounds = {
        "interquartile": _tests.interquartile(sample),
        "grubbs_beck": _tests.grubbs_beck(sample) if sample.min() > 0 else (np.nan, np.nan),
    }
    return {
        name: {
            "lower": low,
            "upper": high,
            "years": years[(sample < low) | (sample > high)].tolist(),
        }
        for name, (low, high) in bounds.items()
    }


_FAR_YR = 10_000


@dataclass(frozen=True)
class Event:
    """A stage or a flow, with its return period.

    `name` is that of a warning level. What cannot be known is NaN, and `note` says why.
    """

    name: str | None
    stage_cm: float
    flow_m3s: float
    return_period_yr: float = np.nan
    annual_chance_pct: float = np.nan
    years_reached: list[int] = field(default_factory=list)
    note: str = ""
    lower_yr: float = np.nan  # the return period's 90% limits
    upper_yr: float = np.nan  # NaN beyond 10,000 years


def asked_events(stage: Any, flow: Any, thresholds: Any) -> list[Event]:
    """From the keywords of these names. They have no answers yet."""
    return [
        *(Event(None, value, np.nan) for value in _sizes("stage", stage)),
        *(Event(None, np.nan, value) for value in _sizes("flow", flow)),
        *_thresholds(thresholds),
    ]


def _sizes(name: str, given: Any) -> tuple[float, ...]:
    """A number may come as text, as it does from a form or a file."""
    try:
        items = [float(item) if isinstance(item, str) else item for item in several(given)]
    except ValueError:
        items = given
    return numbers(name, items)


def _thresholds(given: Any) -> list[Event]:
    if isinstance(given, pd.Series) and pd.api.types.is_numeric_dtype(given):
        given = given.to_dict()
    if isinstance(given, Mapping):
        return [_named_level(name, level) for name, level in given.items()]
    if not all(isinstance(text, str) for text in several(given)):
        raise _wrong_thresholds(given)
    return [_threshold(text) for text in several(given)]


def _named_level(name: Any, level: Any) -> Event:
    if isinstance(name, str) and name.strip():
        if isinstance(level, str):
            return _threshold(f"{name}={level}")
        if isinstance(level, Real):
            return Event(name.strip(), numbers("thresholds", level)[0], np.nan)
    raise _wrong_thresholds({name: level})


def _wrong_thresholds(given: Any) -> Exception:
    return wrong_type(
        "thresholds",
        given,
        'levels with their names, such as {"alert": 750}. For a bare level, use stage',
        'cotas com os seus nomes, como {"alerta": 750}. Para uma cota sem nome, use stage',
    )


def day_of(date: Any) -> float | None:
    """Counted from 1970."""
    if date is None:
        return None
    dated = isinstance(date, datetime.date | np.datetime64)
    try:
        day = datetime.date.fromisoformat(str(date)[:10] if dated else str(date))
    except ValueError:
        raise refusal(
            f"{option('--date')} is '{date}'. Write year, month and day, as 1983-07-19.",
            f"{option('--date')} é '{date}'. Escreva ano, mês e dia, como 1983-07-19.",
        ) from None
    return float((day - datetime.date(1970, 1, 1)).days)


def _threshold(text: str) -> Event:
    """From alert=750, in centimetres, or alert=9000m3/s."""
    found = re.fullmatch(r"(?i)\s*([^=]+?)\s*=\s*(.+?)\s*(cm|m[3³]/?s)?\s*", text)
    try:
        value = as_number(found[2], large=True) if found else np.nan
    except ValueError:
        value = np.nan
    if found is None or not np.isfinite(value):
        raise refusal(
            f"{option('--threshold')} is '{text}'. Write alert=750 for centimetres, or "
            "alert=9000m3/s.",
            f"{option('--threshold')} é '{text}'. Escreva alerta=750 para centímetros, ou "
            "alerta=9000m3/s.",
        )
    is_flow = (found[3] or "cm").lower() != "cm"
    return Event(found[1], np.nan, value) if is_flow else Event(found[1], value, np.nan)


def answered(
    event: Event,
    variable: str,
    distribution: Distribution,
    maxima: pd.DataFrame,
    rating: Rating | None,
    day: float | None,
) -> Event:
    """By the curve of `day`, else the latest. Years are counted in what was given, if recorded."""
    stage, flow, given = (
        event.stage_cm,
        event.flow_m3s,
        "flow" if np.isnan(event.stage_cm) else "stage",
    )
    if flow < 0:
        raise refusal("A flow cannot be negative.", "A vazão não pode ser negativa.")
    note = ""
    if rating is not None:
        day = rating.last_day if day is None else day
        if rating.curve_on(day).empty:
            date = day_text(day)
            raise refusal(
                f"No rating curve holds on {date}.", f"Nenhuma curva-chave vale em {date}."
            )
        stage = rating.stage(flow, day) if given == "flow" else stage
        converted, top = rating.flow(stage, day)
        flow = converted if given == "stage" else flow
        note = _curve_note(stage, flow, rating.curve_on(day)["stage_min_cm"].min(), top)
    elif given != variable:
        raise refusal(
            f"The fit is of {variable}s, so a {given} needs {option('--rating')}, or "
            f"{option('--variable', given)}.",
            f"O ajuste é de {say_variable(variable)}; para usar {say_variable(given)}, informe "
            f"{option('--rating')}, ou {option('--variable', given)}.",
        )
    value = flow if variable == "flow" else stage
    chance = float(1 - distribution.cdf(np.array(value)))
    if chance < 1 / _FAR_YR:
        chance, far = (
            np.nan,
            say(
                "rarer than once in 10,000 years, by this fit",
                "mais rara que uma vez em 10.000 anos, por este ajuste",
            ),
        )
        note = "; ".join(filter(None, [note, far]))
    # A year that the fit does not use still saw its flood.
    by_stage = (maxima["stage"] >= stage).where(maxima["stage"].notna() & (given == "stage"))
    reached = by_stage.fillna(
        (maxima["value"] >= value) | (maxima["value"].isna() & (maxima["stage"] >= stage))
    )
    return Event(
        event.name,
        stage,
        flow,
        1 / chance,
        100 * chance,
        maxima.index[reached.astype(bool)].tolist(),
        note,
    )


def with_limits(events: Iterable[Event], variable: str, refits: Distribution) -> list[Event]:
    """From the chance that each of many refitted distributions gives the event."""

    def limited(event: Event) -> Event:
        if np.isnan(value := event.flow_m3s if variable == "flow" else event.stage_cm):
            return event
        chances = np.nanquantile(1 - refits.cdf(np.array(value)), [0.95, 0.05])
        lower, upper = (1 / chance if chance >= 1 / _FAR_YR else np.nan for chance in chances)
        return replace(event, lower_yr=lower, upper_yr=upper)

    return list(map(limited, events))


def say_variable(variable: str) -> str:
    return say("flows", "vazões") if variable == "flow" else say("stages", "cotas")


def _curve_note(stage: float, flow: float, bottom: float, top: float) -> str:
    start, end = number(bottom), number(top)
    if np.isnan([stage, flow]).any():
        return say(
            f"outside the rating curve, or between its segments; it runs from {start} to {end} cm",
            f"fora da curva-chave, ou entre os tramos; ela vai de {start} a {end} cm",
        )
    if stage > top:
        beyond = number(stage - top, ".0f")
        return say(
            f"extrapolated {beyond} cm above the curve's top, {end} cm",
            f"extrapolada {beyond} cm acima do topo da curva, {end} cm",
        )
    return ""


RETURN_PERIODS_YR = (1.01, 2, 5, 10, 15, 20, 25, 30, 40, 50, 60, 75, 90, 100)


@dataclass(frozen=True, eq=False)
class FloodAnalysis:
    """The frequency analysis of one river gauge.

    `maxima` has every year; those with an empty `rule` are the sample.
    """

    record: Record
    variable: str
    water_year_start: int
    rating: Rating | None
    maxima: pd.DataFrame
    flags: list[Flag]
    candidates: list[FloodFit]
    chosen: FloodFit
    periods: np.ndarray
    events: list[Event]
    seed: int

    @classmethod
    def of(
        cls,
        sources: Sequence[Source],
        *,
        variable: str | None,
        rating: Any,
        extrapolate: bool,
        gauge: str | int | None,
        columns: Mapping[str, str],
        water_year_start: int,
        keep: Sequence[YearChoice],
        exclude: Sequence[YearChoice],
        distribution: str | None,
        force: bool,
        events: Sequence[Event],
        date: Any,
        periods: np.ndarray,
        seed: int,
    ) -> "FloodAnalysis":
        """By default of flows, if the files have them or there is a rating; else of stages."""
        if variable is not None:
            require_choice("variable", variable, ("flow", "stage"))
        if distribution is not None:
            require_choice("distribution", distribution, FLOOD_DISTRIBUTIONS)
        require_between(option("--water-year-start"), water_year_start, 1, 12, whole=True)
        require_between(option("--seed"), seed, 0, 2**32, whole=True)
        month, day = int(water_year_start), day_of(date)
        rating = example(sources, "rating") if rating is None else rating
        if rating is None and (extrapolate or day is not None):
            raise refusal(
                f"{option('--extrapolate')} and {option('--date')} need {option('--rating')}.",
                f"{option('--extrapolate')} e {option('--date')} exigem {option('--rating')}.",
            )
        columns, of_rating = split_columns(columns, "rating")
        of_stage = variable == "stage" or rating is not None
        records = read_records(
            sources,
            unnamed="stage" if of_stage else "flow",
            columns=columns,
            water_year_start=month,
        )
        record = one_of(records, gauge)
        require_more_than_floods(record.series.values(), record.code)
        curves = (
            None
            if rating is None
            else read_rating(rating, record.code, extrapolate=extrapolate, columns=of_rating)
        )
        variable = _fitted_variable(record, variable, curves)
        maxima = annual_maxima(record, variable, curves, month)
        if not force:  # first, since the refusal of too few years offers --force
            require_most_years(absent_years(maxima, record.series.values()), record.code)
        maxima = judged(maxima, record.code, variable, keep, exclude)
        used = maxima["value"][maxima["rule"] == ""]
        if not force:
            require_no_zeros_for_quiet_years(used, record.series.values(), record.code)
        sample = used.to_numpy()
        require_one_unit(used.index.to_numpy(), sample, record.code)
        require_sample(sample, record.code, maxima["rule"], force=force)
        candidates = candidates_of(sample, force=force)
        chosen = chosen_of(candidates, distribution)
        fitted = chosen.distribution
        assert fitted is not None
        # A warning level is one of today's, so it takes the latest curve whatever the date.
        events = [
            answered(event, variable, fitted, maxima, curves, None if event.name else day)
            for event in events
        ]
        events = (
            with_limits(events, variable, refitted(fitted, len(sample), int(seed)))
            if events
            else []
        )
        flags = flags_of(record, variable, maxima, month)
        return cls(
            record,
            variable,
            month,
            curves,
            maxima,
            flags,
            candidates,
            chosen,
            periods,
            events,
            int(seed),
        )

    @cached_property
    def used(self) -> pd.DataFrame:
        return self.maxima[self.maxima["rule"] == ""]

    @cached_property
    def bundled_gauge(self) -> dict[str, Any] | None:
        """What the bundled table of river gauges knows of this code."""
        gauges = load_river_gauges().drop(columns="geometry")
        return next(iter(gauges[gauges["code"] == self.record.code].to_dict("records")), None)

    @property
    def sample(self) -> np.ndarray:
        return np.asarray(self.used["value"], dtype=float)

    @property
    def distribution(self) -> Distribution:
        assert self.chosen.distribution is not None
        return self.chosen.distribution

    @property
    def unit(self) -> str:
        return "m³/s" if self.variable == "flow" else "cm"

    @cached_property
    def tests(self) -> dict[str, dict[str, Any]]:
        return hypothesis_tests(self.used.index.to_numpy(), self.sample)

    @cached_property
    def outliers(self) -> dict[str, dict[str, Any]]:
        return outlier_tests(self.used.index.to_numpy(), self.sample)

    def band(self, periods: np.ndarray) -> np.ndarray:
        """Rows of quantiles, lower limits and upper limits. A flow is never below zero."""
        limits = bootstrap_limits(self.distribution, len(self.used), periods, self.seed)
        rows = np.array([self.distribution.quantile(periods), *limits])
        return np.maximum(rows, 0) if self.variable == "flow" else rows

    @cached_property
    def quantiles(self) -> pd.DataFrame:
        value, lower, upper = self.band(self.periods)
        table = pd.DataFrame(
            {"return_period_yr": self.periods, "value": value, "lower": lower, "upper": upper}
        )
        if self.rating is not None and self.variable == "flow":
            table["stage_cm"] = [self.rating.stage(flow, self.rating.last_day) for flow in value]
        return table

    def record_widths(self) -> dict[int, float]:
        """Oliveira's uncertainty at this record's length, in the variable's unit, by period."""
        experiment = Experiment.run([len(self.used)], [10, 100], self.seed)
        widths = experiment.spread[0] * self.sample.std(ddof=1)
        return dict(zip((10, 100), widths.tolist(), strict=True))


def _fitted_variable(record: Record, asked: str | None, curves: Rating | None) -> str:
    variable = asked or ("flow" if record.has("flow") or curves else "stage")
    if record.has(variable) or (variable == "flow" and curves and record.has("stage")):
        return variable
    if variable == "flow":
        raise refusal(
            f"it has no flows. Add {option('--rating')}.",
            f"não tem vazões. Acrescente {option('--rating')}.",
            where=record.code,
        )
    raise refusal("it has no stages.", "não tem cotas.", where=record.code)
