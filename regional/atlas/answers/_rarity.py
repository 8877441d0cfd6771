"""The return period of a depth that was observed at one place."""

import math
from dataclasses import dataclass, replace
from typing import Any

from regional._arguments import one_number
from regional._language import number
from regional._messages import Message, note, refusal
from regional.atlas._estimates import Answers

LEAST_YR, MOST_YR = 1.1, 10_000  # under the first, the distribution's lower tail says little


@dataclass(frozen=True)
class Rarity:
    """A period is 0 under `LEAST_YR`, infinite above `MOST_YR`, and NaN where there are no limits.

    The limits are the periods at which the design depth's 90% limits reach the depth observed.
    """

    depth_mm: float
    duration_min: float
    return_period_yr: float
    lower_yr: float
    upper_yr: float
    from_equation: bool
    areal: bool
    climate_left_out: bool

    def notes(self) -> list[Message]:
        notes = []
        if self.areal:
            notes.append(
                note(
                    "observed_over_area",
                    "With the areal reduction, the observed depth is taken as a mean over the "
                    "catchment. For one gauge's reading, ask without it.",
                    "Com a redução areal, a chuva observada é tomada como média na bacia. "
                    "Para a leitura de um só pluviômetro, consulte sem ela.",
                )
            )
        if self.climate_left_out:
            notes.append(
                note(
                    "observed_without_climate_factor",
                    "The observed depth is judged by the recorded climate, without the climate "
                    "factor.",
                    "A chuva observada é avaliada pelo clima registrado, sem o fator climático.",
                )
            )
        return notes + self._range_notes()

    def _range_notes(self) -> list[Message]:
        period = self.return_period_yr
        if math.isinf(period):
            return [
                note(
                    "observed_beyond_range",
                    "The depth observed is above that of 10,000 years, so it is given no return "
                    "period. Check the reading and its duration. If they are right, the model is "
                    "likelier to understate the extremes here than the storm to be so rare.",
                    "A altura observada supera a de 10.000 anos, e fica sem período de retorno. "
                    "Confira a leitura e a duração. Se estão certas, é mais provável que o modelo "
                    "subestime os extremos daqui do que a chuva ser tão rara.",
                )
            ]
        if period > 100:
            return [
                note(
                    "observed_over_100_years",
                    "Records of some decades cannot tell return periods above 100 years apart. "
                    "Read the observed depth's as 'rarer than 100 years', not as a measurement.",
                    "Séries de algumas décadas não distinguem períodos de retorno acima "
                    "de 100 anos. "
                    "Leia o da chuva observada como 'mais de 100 anos', não como uma medida.",
                )
            ]
        if period < 2 and self.from_equation:
            return [
                note(
                    "observed_under_2_years",
                    "The observed depth's return period comes from the equation, which holds only "
                    "from 2 years.",
                    "O período de retorno da chuva observada vem da equação, que só vale a partir "
                    "de 2 anos.",
                )
            ]
        return []


def rarity(answers: Answers, *, depth_mm: Any, duration_min: Any) -> Rarity:
    """By bisection on the design table's own depths, so that it is their exact inverse."""
    depth_mm, duration_min = (
        one_number("depth_mm", depth_mm),
        one_number("duration_min", duration_min),
    )
    if not depth_mm > 0:
        raise refusal(
            f"The observed depth is {number(depth_mm)} mm, but must be above 0.",
            f"A chuva observada é de {number(depth_mm)} mm, mas deve ser maior que 0.",
        )

    asked = answers.adjustment
    answers = replace(answers, adjustment=replace(asked, climate_factor=None))

    def period_of(quantity: str) -> float:
        def depth_at(period: float) -> float:
            return float(getattr(answers.design(duration_min, period, slice(1)), quantity).item())

        low, high = LEAST_YR, float(MOST_YR)
        least, most = depth_at(low), depth_at(high)
        if not least <= depth_mm <= most:
            return math.nan if math.isnan(least) else 0 if depth_mm < least else math.inf
        for _ in range(44):
            middle = math.sqrt(low * high)
            low, high = (middle, high) if depth_at(middle) < depth_mm else (low, middle)
        return float(f"{low:.10g}")

    periods = (period_of(quantity) for quantity in ("depth_mm", "upper_mm", "lower_mm"))
    estimate, lower, upper = periods
    from_equation = not answers.model.route.from_moments
    adjustments = asked.areas_km2 is not None, asked.climate_factor is not None
    return Rarity(depth_mm, duration_min, estimate, lower, upper, from_equation, *adjustments)
