"""What a short record costs, for a cv or for users' gauges (Oliveira)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from regional._language import number, option, say
from regional._messages import InputError, Message, as_note, warn_of
from regional.export._blocks import Block, blocks_text, cell
from regional.export._tables import finite
from regional.frequency._sampling import Experiment
from regional.gauges._settings import require_between
from regional.rainfall._limits import listed_return_periods
from regional.studies._maxima import ScreenedGauges

RETURN_PERIODS_YR = (2, 5, 10, 15, 20, 25, 50, 100, 500, 1000, 5000, 10_000)
LENGTHS_YR = range(5, 101)


@dataclass(frozen=True)
class Case:
    """A gauge, or a bare cv, which has no code and no length."""

    cv: float
    code: str | None = None
    n_years: int | None = None


@dataclass(frozen=True, eq=False)
class RecordLengthCosts:
    """The spread of the estimates from records of each length.

    `lengths` are those asked for; `headline_yr` is the period that `years_needed` is for.
    """

    cases: list[Case]
    experiment: Experiment
    lengths: list[int]
    target_pct: float
    headline_yr: float

    @classmethod
    def of(
        cls,
        cases: list[Case],
        *,
        record_years: Sequence[float],
        return_period_yr: Any,
        target_pct: float,
        seed: int,
    ) -> "RecordLengthCosts":
        for case in cases:
            require_between(option("--cv"), case.cv, 0.001, 3, whole=False)
        for length in record_years:
            require_between(option("--record-years"), length, 5, 500, whole=True)
        require_between(option("--target"), target_pct, 1, 1000, whole=False)
        require_between(option("--seed"), seed, 0, 2**32, whole=True)
        periods = listed_return_periods(return_period_yr, RETURN_PERIODS_YR).tolist()
        lengths = sorted({int(length) for length in record_years or LENGTHS_YR})
        own = [case.n_years for case in cases if case.n_years]
        experiment = Experiment.run([*LENGTHS_YR, *lengths, *own], periods, int(seed))
        headline_yr = 100 if return_period_yr is None else periods[-1]
        return cls(cases, experiment, lengths, finite(target_pct), headline_yr)

    def widths(self, cases: Sequence[Case]) -> np.ndarray:
        """Their mean width in percent, by length and period."""
        return np.mean([self.experiment.widths_pct(case.cv) for case in cases], axis=0)

    def at_length(self, cases: Sequence[Case], n_years: int) -> np.ndarray:
        return self.widths(cases)[np.searchsorted(self.experiment.n_years, n_years)]

    def years_needed(self, cases: Sequence[Case]) -> list[int | None]:
        """By period, the length from which the width stays within the target, if 100 or less."""
        within = self.widths(cases)[: len(LENGTHS_YR)] <= self.target_pct
        stays = np.logical_and.accumulate(within[::-1])[::-1]
        return [LENGTHS_YR[column.argmax()] if column[-1] else None for column in stays.T]

    def rows(self, cases: Sequence[Case]) -> list[dict[str, Any]]:
        return [
            {"n_years": n, "return_period_yr": period, "width_pct": width}
            for n in self.lengths
            for period, width in zip(
                self.experiment.return_period_yr, self.at_length(cases, n), strict=True
            )
        ]

    def data(self) -> dict[str, Any]:
        """For JSON: the mean of the cases, and each one under `gauges`."""
        periods = self.experiment.return_period_yr.tolist()

        def summary(cases: Sequence[Case]) -> dict[str, Any]:
            needed = self.years_needed(cases)
            return {
                "widths": self.rows(cases),
                "years_needed": needed[periods.index(self.headline_yr)],
                "years_needed_by_period": [
                    {"return_period_yr": period, "n_years": n}
                    for period, n in zip(periods, needed, strict=True)
                ],
            }

        gauges = [
            {"code": c.code, "cv": c.cv, "n_years": c.n_years} | summary([c]) for c in self.cases
        ]
        head = {"target_pct": self.target_pct, "return_period_yr": self.headline_yr}
        return dict(finite(head | summary(self.cases) | {"gauges": gauges}))


def cases_of(gauges: ScreenedGauges) -> list[Case]:
    """Each gauge's cv. What was dropped on the way to it is warned of."""
    reasons = [as_note(why, "not_fitted", where=code) for code, why in gauges.left_out.items()]
    if not gauges.used:
        raise InputError("\n".join(reasons[:4]))
    heading = say("years left out: ", "anos excluídos: ")
    dropped = [
        Message(f"{gauge.code}: {heading}{gauge.dropped_years}.", "incomplete_years")
        for gauge in gauges.used
        if gauge.dropped_years
    ]
    unknown = [each for each in gauges.notes if each.kind == "variable_unknown"]
    warn_of([*gauges.warnings, *reasons, *dropped, *unknown])
    return [
        Case(float(g.maxima.std(ddof=1) / g.mean), g.code, g.n_years)
        for g in gauges.used
        if g.maxima is not None
    ]


_SHOWN_LENGTHS = (5, 10, 15, 20, 30, 40, 50, 75, 100)
_MEAN = "mean"


def widths_frame(result: RecordLengthCosts) -> pd.DataFrame:
    return pd.DataFrame(head | row for head, cases in _groups(result) for row in result.rows(cases))


def years_needed_frame(result: RecordLengthCosts) -> pd.DataFrame:
    periods = result.experiment.return_period_yr
    return pd.DataFrame(
        head | {"return_period_yr": period, "n_years": count}
        for head, cases in _groups(result)
        for period, count in zip(periods, result.years_needed(cases), strict=True)
    ).astype({"n_years": "Int64"})


def _groups(result: RecordLengthCosts) -> Iterator[tuple[dict[str, Any], list[Case]]]:
    """Each case and, if there are several, their mean, under the code `mean`."""
    for case in result.cases:
        yield {"code": case.code, "cv": case.cv}, [case]
    if len(result.cases) > 1:
        yield {"code": _MEAN, "cv": np.nan}, result.cases


def subject(result: RecordLengthCosts) -> str:
    first, count = result.cases[0], len(result.cases)
    if count > 1:
        return say(f"mean of {count} cases", f"média de {count} casos")
    return f"{first.code + ', ' if first.code else ''}cv {number(first.cv, '.3g')}"


def uncertainty_text(result: RecordLengthCosts, width: int) -> str:
    periods, cases, target = (
        result.experiment.return_period_yr,
        result.cases,
        number(result.target_pct),
    )
    lengths = _SHOWN_LENGTHS if result.lengths == list(LENGTHS_YR) else result.lengths
    rows = [[say("Record (years)", "Série (anos)"), *(f"T={number(T)}" for T in periods)]]
    rows += [[str(n), *(cell(v, ".1f") for v in result.at_length(cases, n))] for n in lengths]
    rows.append(
        [
            say(f"Years for {target}%", f"Anos para {target}%"),
            *(str(n or ">100") for n in result.years_needed(cases)),
        ]
    )
    title = say(
        f"Width of the central 95% of the estimates, in % of the true value: {subject(result)}",
        f"Amplitude dos 95% centrais das estimativas, em % do valor real: {subject(result)}",
    )
    blocks = [Block("h2", title), Block("table", rows=rows)]
    if len(cases) > 1 or cases[0].code:
        column, period = list(periods).index(result.headline_yr), number(result.headline_yr)
        header = say(
            f"Gauge|cv|Years|Width (%)|Years for {target}%",
            f"Posto|cv|Anos|Amplitude (%)|Anos para {target}%",
        )
        each = [
            [
                *(case.code or "–", number(case.cv, ".3f"), str(case.n_years or "–")),
                cell(
                    result.at_length([case], case.n_years)[column] if case.n_years else np.nan,
                    ".1f",
                ),
                str(result.years_needed([case])[column] or ">100"),
            ]
            for case in cases
        ]
        heading = say(
            f"Each at its own length, for T = {period}",
            f"Cada um com a sua extensão, para T = {period}",
        )
        blocks += [Block("h2", heading), Block("table", rows=[header.split("|"), *each])]
    return blocks_text(blocks, width)
