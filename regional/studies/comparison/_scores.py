"""Sampaio's (2011) study of methods: FD against observed ratios, and FT against Gumbel."""

import csv
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from regional._language import listing, number, say
from regional._messages import Message, note, refusal
from regional._paths import bundled
from regional.frequency._tests import FEWEST_POINTS, Agreement, agreement
from regional.rainfall._disaggregation import HOUR_RATIO, OF_SAMPAIO, Disaggregation
from regional.rainfall._sampaio_forms import GROWTH_FORMS, RETURN_PERIODS_YR, GrowthForm

if TYPE_CHECKING:
    from regional.gauges._gauge import Gauge

MEAN = "mean"


@dataclass(frozen=True, eq=False)
class ObservedCurves:
    """The observed growth of rain with duration and return period.

    Of a basin, of a gauge, or the mean of several.

    `ratio` is P(t)/P(24 h) at `duration_min`; `growth` is Gumbel's FT at RETURN_PERIODS_YR.
    """

    name: str
    duration_min: np.ndarray
    ratio: np.ndarray
    growth: np.ndarray
    gauges: tuple[str, ...] = ()


@dataclass(frozen=True)
class Observations:
    """The observed curves of each basin.

    `mean` gives each basin the same weight. `published` tells Sampaio's from a user's.
    """

    basins: list[ObservedCurves]
    mean: ObservedCurves
    published: bool
    warnings: list[Message]


def published_observations() -> Observations:
    """Tables 4.7 and 4.2 of Sampaio (2011), with their mean rows as printed."""
    headers, ratios = _bundled_table("observed_duration_ratios.csv")
    _, growth = _bundled_table("basin_growth_factors.csv")
    duration_min = np.array([float(h.removeprefix("r_").removesuffix("min")) for h in headers])
    rows = {name: ObservedCurves(name, duration_min, ratios[name], growth[name]) for name in ratios}
    mean = rows.pop(MEAN)
    basins = list(rows.values())
    return Observations(basins, mean, True, _impossible_ratios(basins))


def gauge_observations(gauges: Sequence["Gauge"]) -> Observations:
    """Recording gauges, averaged by basin. One with no basin stands for itself, under its code."""
    members: dict[str, list[ObservedCurves]] = {}
    daily = []
    for gauge in gauges:
        if gauge.fit is None:  # the study has said why
            continue
        if (recording := gauge.fit.recording) is None:
            daily.append(gauge.code)
            continue
        name = gauge.basin or gauge.code
        alone = ObservedCurves(
            gauge.code,
            np.asarray(recording.duration_min, dtype=float),
            recording.mean_mm / recording.mean_mm[-1],
            gauge.fit.growth(np.array(RETURN_PERIODS_YR, dtype=float)),
            (gauge.code,),
        )
        members.setdefault(f"'{name}'" if name == MEAN else name, []).append(alone)
    if not members:
        found_en, found_pt = (
            (f" Daily gauges: {listing(daily)}.", f" Postos diários: {listing(daily)}.")
            if daily
            else ("", "")
        )
        raise refusal(
            f"there is no recording gauge (hourly or finer) to compare with.{found_en} Give "
            "such a gauge's files, or no file to use Sampaio's tables.",
            f"não há pluviógrafo (dados horários ou mais finos) para comparar.{found_pt} Informe "
            "os arquivos de um, ou nenhum arquivo para usar as tabelas de Sampaio.",
        )
    basins = [_average(name, members[name]) for name in sorted(members)]
    mean = _average(MEAN, basins)
    warnings = [
        *_passed_over(daily),
        *_unshared_durations({**members, MEAN: basins}),
        *_impossible_ratios(basins),
    ]
    return Observations(basins, mean, False, warnings)


def _bundled_table(name: str) -> tuple[list[str], dict[str, np.ndarray]]:
    with bundled(f"comparison/{name}").open(encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    return header[1:], {basin: np.array(cells, dtype=float) for basin, *cells in rows}


def _shared_min(members: Sequence[ObservedCurves]) -> np.ndarray:
    return reduce(np.intersect1d, (member.duration_min for member in members))


def _average(name: str, members: Sequence[ObservedCurves]) -> ObservedCurves:
    """Over shared durations only: a mean of different gauges at each would be no one's curve."""
    shared = _shared_min(members)
    return ObservedCurves(
        name,
        shared,
        np.mean([member.ratio[np.isin(member.duration_min, shared)] for member in members], axis=0),
        np.mean([member.growth for member in members], axis=0),
        tuple(code for member in members for code in member.gauges),
    )


def _passed_over(daily: list[str]) -> list[Message]:
    codes = ", ".join(daily)
    message = note(
        "daily_passed_over",
        f"Daily gauges have no ratios between durations, and are passed over: {codes}.",
        f"Postos diários não têm relações entre durações, e foram deixados de fora: {codes}.",
    )
    return [message] if daily else []


def _unshared_durations(groups: Mapping[str, Sequence[ObservedCurves]]) -> list[Message]:
    messages = []
    for name, members in groups.items():
        every = np.unique(np.concatenate([member.duration_min for member in members]))
        if len(lost := np.setdiff1d(every, _shared_min(members))):
            minutes = ", ".join(map(number, lost))
            lacking = listing(m.name for m in members if len(m.duration_min) < len(every))
            row = say("The mean row", "A linha média") if name == MEAN else name
            messages.append(
                note(
                    "durations_left_out",
                    f"{row} leaves out {minutes} min, for want of data at {lacking}.",
                    f"{row} deixa de fora {minutes} min, por falta de dados em {lacking}.",
                )
            )
    return messages


def _impossible_ratios(basins: Sequence[ObservedCurves]) -> list[Message]:
    """A longer window holds the shorter one, so a true ratio rises with duration, up to 1."""
    messages = []
    for basin in basins:
        at = [
            f"{number(ratio, '.2f')} ({number(t)} min)"
            for t, ratio in zip(basin.duration_min, basin.ratio, strict=True)
        ]
        faults = [
            *(
                say(f"passes 1, at {at[i]}", f"passa de 1, com {at[i]}")
                for i in np.flatnonzero(basin.ratio > 1)
            ),
            *(
                say(
                    f"does not rise from {at[i]} to {at[i + 1]}",
                    f"não cresce de {at[i]} para {at[i + 1]}",
                )
                for i in np.flatnonzero(np.diff(basin.ratio) <= 0)
            ),
        ]
        if faults:
            found = say(", and ", ", e ").join(faults)
            messages.append(
                note(
                    "impossible_ratio",
                    f"{basin.name}: the observed ratio {found}. It is scored as it stands.",
                    f"{basin.name}: a relação observada {found}. Foi avaliada assim mesmo.",
                )
            )
    return messages


@dataclass(frozen=True)
class DisaggregationScore:
    """A function that ends before 24 h is scored twice: within its range, and `extrapolated`."""

    basin: ObservedCurves
    disaggregation: Disaggregation
    extrapolated: bool
    hour_ratio: float
    agreement: Agreement

    @property
    def name(self) -> str:
        return self.disaggregation.name + ("-extrapolated" if self.extrapolated else "")

    def estimate(self, duration_min: ArrayLike) -> np.ndarray:
        """FD, and NaN at durations that are not scored."""
        longest_min = np.inf if self.extrapolated else self.disaggregation.longest_min
        ratio = _factor(self.disaggregation, duration_min, self.hour_ratio)
        return np.where(np.asarray(duration_min) <= longest_min, ratio, np.nan)


@dataclass(frozen=True)
class GrowthScore:
    """A form with the a and b that best suit `fitted_to`, against the Gumbel of `basin`."""

    basin: ObservedCurves
    name: str
    fitted_to: ObservedCurves
    a: float
    b: float
    agreement: Agreement

    @property
    def form(self) -> GrowthForm:
        return GROWTH_FORMS[self.name]

    def estimate(self, return_period_yr: ArrayLike) -> np.ndarray:
        return self.form.factor(return_period_yr, self.a, self.b)


@dataclass(frozen=True)
class Comparison:
    """Scores come basin by basin, with the mean row last."""

    observations: Observations
    disaggregation: list[DisaggregationScore]
    growth: list[GrowthScore]
    warnings: list[Message]

    @property
    def growth_of_mean(self) -> list[GrowthScore]:
        """Whether one pair of coefficients serves every basin: Sampaio's table 4.6."""
        return [score for score in self.growth if score.fitted_to is self.observations.mean]


def scored(observations: Observations) -> Comparison:
    """Score every function in every basin, and on the mean row."""
    rows = [*observations.basins, observations.mean]
    disaggregation = [score for basin in rows for score in _disaggregation_scores(basin)]
    growth = [score for basin in rows for score in _growth_scores(basin, observations.mean)]
    warnings = [*observations.warnings, *_gaps(disaggregation, observations)]
    return Comparison(observations, disaggregation, growth, warnings)


def _factor(
    disaggregation: Disaggregation, duration_min: ArrayLike, hour_ratio: float
) -> np.ndarray:
    with np.errstate(invalid="ignore"):  # Chen's t + b is negative for a tiny ratio
        return disaggregation.factor(duration_min, hour_ratio)


def _disaggregation_scores(basin: ObservedCurves) -> Iterator[DisaggregationScore]:
    t = basin.duration_min
    hour_ratio = float(basin.ratio[t == 60][0]) if 60 in t else HOUR_RATIO
    for disaggregation in OF_SAMPAIO.values():
        ratio, valid = _factor(disaggregation, t, hour_ratio), t <= disaggregation.longest_min
        within = agreement(estimated=ratio[valid], observed=basin.ratio[valid])
        yield DisaggregationScore(basin, disaggregation, False, hour_ratio, within)
        if not valid.all():
            beyond = agreement(estimated=ratio, observed=basin.ratio)
            yield DisaggregationScore(basin, disaggregation, True, hour_ratio, beyond)


def _growth_scores(basin: ObservedCurves, mean: ObservedCurves) -> Iterator[GrowthScore]:
    for fitted_to in dict.fromkeys([basin, mean]):
        for form in GROWTH_FORMS.values():
            a, b = form.fit(return_period_yr=RETURN_PERIODS_YR, growth=fitted_to.growth)
            estimated = form.factor(RETURN_PERIODS_YR, a, b)
            scores = agreement(estimated=estimated, observed=basin.growth)
            yield GrowthScore(basin, form.name, fitted_to, a, b, scores)


def _gaps(scores: list[DisaggregationScore], observations: Observations) -> Iterator[Message]:
    """Why a score is missing, or rests on the state's ratio."""
    short: dict[str, list[str]] = {}
    for score in scores:
        if score.agreement.n_points < FEWEST_POINTS and score.basin is not observations.mean:
            short.setdefault(score.name, []).append(score.basin.name)
    for name, basins in short.items():
        yield note(
            "too_few_durations",
            f"{name} has no score at {listing(basins)}: fewer than {FEWEST_POINTS} observed "
            "durations lie within its range.",
            f"{name} fica sem índice em {listing(basins)}: há menos de {FEWEST_POINTS} durações "
            "observadas na sua faixa de validade.",
        )
    if names := listing(b.name for b in observations.basins if 60 not in b.duration_min):
        ratio = number(HOUR_RATIO)
        yield note(
            "state_hour_ratio",
            f"{names}: with no 60 min ratio, bell and chen use the state's, {ratio}.",
            f"{names}: sem a relação de 60 min, bell e chen usam a do estado, {ratio}.",
        )
