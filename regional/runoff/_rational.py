"""Peak flow by the rational method."""

from dataclasses import dataclass

import numpy as np

from regional._language import km2, number, option
from regional._messages import Message, note, refusal
from regional.rainfall._limits import WHOLE_SPAN, DurationRange
from regional.runoff._concentration import (
    FORMULAS,
    require_stream,
    stream_notes,
    time_notes,
)

MOST_KM2 = 2  # São Paulo's limit (DAEE), the stricter of the two that are usual; DNIT's is 4
KIRPICH_KM2 = 0.45  # the largest of the catchments behind the formula
_LARGEST_BASIN_KM2 = 1e7


@dataclass(frozen=True)
class Catchment:
    """A small catchment, for the rational method.

    The stream and the formula are None where the time of concentration was given.
    """

    area_km2: float
    runoff_coefficient: float
    concentration_min: float
    length_km: float | None = None
    drop_m: float | None = None
    concentration_formula: str | None = None

    @classmethod
    def checked(
        cls,
        area_km2: float,
        span: DurationRange,
        *,
        runoff_coefficient: float,
        concentration_min: float | None = None,
        length_km: float | None = None,
        drop_m: float | None = None,
        formula: str = "kirpich",
    ) -> "Catchment":
        if not 0 < runoff_coefficient <= 1:
            shown = number(runoff_coefficient)
            raise refusal(
                f"{option('--runoff-coefficient')} is {shown}, but must be above 0 and up to 1.",
                f"{option('--runoff-coefficient')} é {shown}, mas deve estar acima de 0 e até 1.",
            )
        if area_km2 > _LARGEST_BASIN_KM2:
            area = number(area_km2)
            raise refusal(
                f"{option('--area-km2')} is {area}, more than any river drains. 1,000,000 m² are "
                "1 km².",
                f"{option('--area-km2')} é {area}, mais do que qualquer rio drena. 1.000.000 m² "
                "são 1 km².",
            )
        if concentration_min is None:
            assert length_km is not None and drop_m is not None
            require_stream(length_km, drop_m)
            concentration_min = FORMULAS[formula](length_km=length_km, drop_m=drop_m)
        catchment = cls(
            area_km2,
            runoff_coefficient,
            concentration_min,
            length_km,
            drop_m,
            None if length_km is None else formula,
        )
        if not span.shortest_min <= catchment.duration_min <= span.longest_min:
            time, low, high = map(
                number, (round(concentration_min, 2), span.shortest_min, span.longest_min)
            )
            raise refusal(
                f"The time of concentration is {time} min, but the rain is known only from {low} "
                f"to {high} min. {span.why}".strip(),
                f"O tempo de concentração é de {time} min, mas só se conhece a chuva de {low} a "
                f"{high} min. {span.why}".strip(),
            )
        return catchment

    @property
    def duration_min(self) -> float:
        """Of the rain. A formula's time is raised to 5 minutes, as is customary; a user's is
        not.
        """
        least = 0 if self.length_km is None else WHOLE_SPAN.shortest_min
        return max(self.concentration_min, least)

    def flow_m3_s(self, intensity_mm_h: np.ndarray) -> np.ndarray:
        """Q = C i A / 3.6

        >>> print(Catchment(0.5, 0.6, 20).flow_m3_s(np.array(120)))
        10.0
        """
        return self.runoff_coefficient * intensity_mm_h * self.area_km2 / 3.6

    def notes(self) -> list[Message]:
        notes = []
        if self.area_km2 > MOST_KM2:
            area = km2(self.area_km2)
            notes.append(
                note(
                    "rational_area_large",
                    f"The rational method is meant for up to {MOST_KM2} km² (4 by DNIT's rule), "
                    f"and this catchment has {area} km². A runoff model with a design storm suits "
                    "it better: see regional hydrograph.",
                    f"O método racional é indicado até {MOST_KM2} km² (4 pela regra do DNIT), e "
                    f"esta bacia tem {area} km². Convém um modelo chuva-vazão, com um hietograma "
                    "de projeto: veja regional hydrograph.",
                )
            )
        if self.length_km is None or self.drop_m is None:
            return notes + time_notes(
                concentration_min=self.concentration_min, area_km2=self.area_km2
            )
        if self.area_km2 > KIRPICH_KM2 and self.concentration_formula == "kirpich":
            most = number(KIRPICH_KM2)
            notes.append(
                note(
                    "kirpich_area_large",
                    f"Kirpich's formula comes from rural catchments of up to {most} km².",
                    f"A fórmula de Kirpich vem de bacias rurais de até {most} km².",
                )
            )
        notes += stream_notes(length_km=self.length_km, drop_m=self.drop_m, area_km2=self.area_km2)
        if self.duration_min > self.concentration_min:
            time = number(self.concentration_min, ".2g")
            notes.append(
                note(
                    "concentration_raised",
                    f"The formula gives {time} min. The rain of 5 min, the shortest known, is "
                    "used.",
                    f"A fórmula dá {time} min. Usa-se a chuva de 5 min, a mais curta que se "
                    "conhece.",
                )
            )
        return notes


def area_correction(area_km2: float) -> float:
    """DNIT's (2005) factor for the corrected rational method, A^−0.10. It never raises a flow.

    >>> print(f"{area_correction(10):.3f}")
    0.794
    """
    return float(max(area_km2, 1) ** -0.10)
