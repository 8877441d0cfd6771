"""Factors on the design depth: an allowance for climate change, and the areal reduction."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from regional._arguments import one_number
from regional._language import number, option, say
from regional._messages import Message, note, refusal
from regional.rainfall._limits import DAY_MIN, DurationRange

# The range of the Weather Bureau's curves, which end at 400 square miles.
MOST_KM2, LEAST_MIN = 1000, 30
_KM2_PER_SQUARE_MILE = 1.609344**2


# By global warming over 1850-1900, in °C: the change of the year's wettest day in south-eastern
# South America, in %, as the median and the range of nine climate models in ten (IPCC AR6 WGI,
# table 11.SM.4); and the median as a factor on the climate of 2024, whose warming is taken as 1.36
# °C.
_WARMING = {
    1.5: (8.5, 3, 14, 1.01),
    2.0: (11.9, 6, 20, 1.04),
    3.0: (19.0, 8, 30, 1.11),
    4.0: (24.6, 17, 41, 1.16),
}


@dataclass(frozen=True)
class Warming:
    """What the climate models give for so many degrees of global warming."""

    degrees: float
    median_pct: float
    low_pct: float
    high_pct: float
    factor: float

    @classmethod
    def of(cls, degrees: Any) -> "Warming":
        """Between the levels that are published, the figures are interpolated.

        >>> Warming.of(2.5).factor
        1.075
        """
        degrees, flag = one_number("warming", degrees), option("--warming")
        if not min(_WARMING) <= degrees <= max(_WARMING):
            raise refusal(
                f"{flag} is {number(degrees)}, but must be from 1.5 to 4. It is the global "
                "warming since 1850–1900, in °C, of which 1.36 had come by 2024.",
                f"{flag} é {number(degrees)}, mas deve ir de 1,5 a 4. É o aquecimento global "
                "desde 1850–1900, em °C, dos quais 1,36 já ocorreram até 2024.",
            )
        columns = zip(*_WARMING.values(), strict=True)
        return cls(
            degrees,
            *(round(float(np.interp(degrees, list(_WARMING), each)), 3) for each in columns),
        )

    @property
    def factor_range(self) -> tuple[float, float]:
        """The factors that nine models in ten would give."""
        low, high = (
            self.factor * (100 + pct) / (100 + self.median_pct)
            for pct in (self.low_pct, self.high_pct)
        )
        return round(low, 2), round(high, 2)

    def note(self) -> Message:
        degrees, factor = number(self.degrees), number(self.factor)
        least, most = (number(value, ".2f") for value in self.factor_range)
        low, high = number(self.low_pct, ".0f"), number(self.high_pct, ".0f")
        return note(
            "warming",
            f"For {degrees} °C of global warming the rain is multiplied by {factor}, the median "
            f"of the climate models (IPCC AR6). Nine models in ten give {least} to {most}, which "
            f"is {low} to {high}% over 1850–1900; the limits leave that out. The state's own "
            "trend has run over twice as fast as the models, so this is no upper bound.",
            f"Para {degrees} °C de aquecimento global, a chuva é multiplicada por {factor}, a "
            f"mediana dos modelos climáticos (IPCC AR6). Nove modelos em dez dão de {least} a "
            f"{most}, ou {low} a {high}% sobre 1850–1900; os limites não incluem isso. A "
            "tendência do próprio estado tem sido mais de duas vezes mais rápida que a dos "
            "modelos: este não é um teto.",
            standing=True,
        )


def areal_factor(*, area_km2: ArrayLike, duration_min: ArrayLike) -> np.ndarray:
    """The mean depth over an area, as a share of the depth at a point.

    1 - exp(-1.1 t^0.25) + exp(-1.1 t^0.25 - 0.01 A), with t in hours and A in square miles:
    Leclerc and Schaake's (1972) fit to the curves of the US Weather Bureau's Technical Paper 29.

    >>> print(f"{areal_factor(area_km2=259, duration_min=60):.3f}")
    0.790
    """
    local = np.exp(-1.1 * (np.asarray(duration_min) / 60) ** 0.25)
    return 1 + local * np.expm1(-0.01 * np.asarray(area_km2) / _KM2_PER_SQUARE_MILE)


@dataclass(frozen=True, eq=False)
class Adjustment:
    """The factors that a user puts on the design depth.

    Each is None unless it was asked for. `areas_km2` has the area of each place, and `warming` is
    where the climate factor came from, if it was not typed.
    """

    climate_factor: float | None = None
    areas_km2: np.ndarray | None = None
    warming: Warming | None = None

    def __bool__(self) -> bool:
        return self.climate_factor is not None or self.areas_km2 is not None

    def factor(self, duration_min: np.ndarray, rows: slice = slice(None)) -> np.ndarray:
        """Both together, by place and duration; with no areal reduction, one row for all."""
        return (self.climate_factor or 1) * self.areal(duration_min, rows)

    def areal(self, duration_min: np.ndarray, rows: slice = slice(None)) -> np.ndarray:
        if self.areas_km2 is None:
            return np.ones((1, len(duration_min)))
        return areal_factor(area_km2=self.areas_km2[rows, None], duration_min=duration_min)

    def columns(self, duration_min: np.ndarray) -> dict[str, Any]:
        """For a table with a row for each place: only what was applied."""
        columns = {"climate_factor": self.climate_factor, "reduction_area_km2": self.areas_km2}
        columns |= self._of_warming()
        if self.areas_km2 is not None:
            names = (f"areal_factor_{t:.10g}min".replace(".", "p") for t in duration_min)
            columns |= dict(zip(names, self.areal(duration_min).T, strict=True))
        return {name: values for name, values in columns.items() if values is not None}

    def record(self, row: int = 0) -> dict[str, float | None]:
        area = np.nan if self.areas_km2 is None else float(self.areas_km2[row])
        return {
            "climate_factor": self.climate_factor,
            "reduction_area_km2": None if np.isnan(area) else area,
            **self._of_warming(),
        }

    def _of_warming(self) -> dict[str, float]:
        if self.warming is None:
            return {}
        low, high = self.warming.factor_range
        return {
            "warming": self.warming.degrees,
            "climate_factor_low": low,
            "climate_factor_high": high,
        }

    def narrowed(self, span: DurationRange) -> DurationRange:
        """The durations that are left."""
        within = span.shortest_min >= LEAST_MIN and span.longest_min <= DAY_MIN
        if self.areas_km2 is None or within:
            return span
        why = say(
            f"The areal reduction holds from {LEAST_MIN} min to 24 h.",
            f"A redução areal vale de {LEAST_MIN} min a 24 h.",
        )
        if span.longest_min <= LEAST_MIN:
            raise refusal(f"{why} {span.why}", f"{why} {span.why}")
        if span.longest_min < DAY_MIN:
            why += f" {span.why}"
        return DurationRange(
            max(span.shortest_min, LEAST_MIN), min(span.longest_min, DAY_MIN), why.strip()
        )

    def notes(self) -> list[Message]:
        """What was done, and what was left as it was."""
        notes = []
        if self.warming is not None:
            notes.append(self.warming.note())
        elif self.climate_factor is not None:
            factor = number(self.climate_factor)
            notes.append(
                note(
                    "climate_factor",
                    f"Depths and intensities are multiplied by the climate factor given, {factor}.",
                    f"Alturas e intensidades estão multiplicadas pelo fator climático informado, "
                    f"{factor}.",
                    standing=True,
                )
            )
        if (self.climate_factor or 1) < 1:
            notes.append(
                note(
                    "climate_factor_lowers",
                    f"A climate factor of {factor} lowers the design rain.",
                    f"Um fator climático de {factor} reduz a chuva de projeto.",
                )
            )
        if self.areas_km2 is not None:
            notes.append(
                note(
                    "areal_reduction",
                    "Depths and intensities have an areal reduction, by Leclerc and "
                    "Schaake's fit to "
                    "storms of the United States, not of this region.",
                    "Alturas e intensidades têm redução areal, pela fórmula de Leclerc e "
                    "Schaake, que vem de chuvas dos Estados Unidos, não desta região.",
                    standing=True,
                )
            )
        unchanged = note(
            "equation_unadjusted",
            "The coefficients a, b, c and d, and the annual maximum's statistics, are unadjusted.",
            "Não se corrigem os coeficientes a, b, c e d, nem as estatísticas da máxima anual.",
            standing=True,
        )
        return [*notes, unchanged] if notes else []


def checked_climate_factor(value: Any) -> float | None:
    if value is None:
        return None
    factor = one_number("climate_factor", value)
    shown = number(factor)
    if not 0.5 < factor <= 3:
        raise refusal(
            f"{option('--climate-factor')} is {shown}, but must be above 0.5 and up to 3. It "
            "multiplies the rain: for 20% more, give 1.2.",
            f"{option('--climate-factor')} é {shown}, mas deve estar acima de 0,5 e até 3. Ele "
            "multiplica a chuva: para 20% a mais, informe 1.2.",
        )
    return factor
