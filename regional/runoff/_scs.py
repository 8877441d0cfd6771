"""From a storm to a flood: the SCS (NRCS) curve number and unit hydrograph, and where they hold."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from regional._arguments import one_number, optional_number, yes_or_no
from regional._language import km2, number, option
from regional._messages import Message, note, refusal, require_choice
from regional.rainfall._limits import DAY_MIN, DurationRange, duration_text
from regional.runoff._concentration import (
    FORMULAS,
    checked_formula,
    require_stream,
    stream_notes,
    time_notes,
)
from regional.runoff._rational import MOST_KM2 as RATIONAL_KM2

# Flow over the peak's, by time over the time to peak.
# NRCS (2007), National Engineering Handbook, part 630, chapter 16, table 16-1.
_NRCS = {
    **{0.0: 0.0, 0.1: 0.03, 0.2: 0.10, 0.3: 0.19, 0.4: 0.31, 0.5: 0.47, 0.6: 0.66, 0.7: 0.82},
    **{0.8: 0.93, 0.9: 0.99, 1.0: 1.0, 1.1: 0.99, 1.2: 0.93, 1.3: 0.86, 1.4: 0.78, 1.5: 0.68},
    **{1.6: 0.56, 1.7: 0.46, 1.8: 0.39, 1.9: 0.33, 2.0: 0.28, 2.2: 0.207, 2.4: 0.147},
    **{2.6: 0.107, 2.8: 0.077, 3.0: 0.055, 3.2: 0.040, 3.4: 0.029, 3.6: 0.021, 3.8: 0.015},
    **{4.0: 0.011, 4.5: 0.005, 5.0: 0.0},
}
UNIT_HYDROGRAPHS = {"nrcs": _NRCS, "triangular": {0.0: 0.0, 1.0: 1.0, 8 / 3: 0.0}}
M3_PER_MM_KM2 = 1000


def retention_mm(curve_number: float) -> float:
    """The most that the soil can retain once runoff has begun: S = 25400/CN − 254."""
    return 25400 / curve_number - 254


def initial_abstraction_mm(curve_number: float) -> float:
    """The rain that falls before any runs off: Ia = 0.2 S."""
    return 0.2 * retention_mm(curve_number)


def runoff_mm(rain_mm: ArrayLike, curve_number: float) -> np.ndarray:
    """The runoff of a storm's rain so far: (P − Ia)²/(P − Ia + S), and none until P passes Ia.

    Source: NRCS (1986), Urban Hydrology for Small Watersheds (TR-55), chapter 2.

    >>> print(runoff_mm([10, 150], curve_number=78).round())
    [ 0. 89.]
    """
    beyond = np.maximum(np.asarray(rain_mm, dtype=float) - initial_abstraction_mm(curve_number), 0)
    whole = beyond + retention_mm(curve_number)
    return np.divide(beyond**2, whole, out=np.zeros_like(beyond), where=whole > 0)


def excess_mm(rain_mm: np.ndarray, curve_number: float) -> np.ndarray:
    """The part of each step's rain that runs off."""
    so_far = runoff_mm(np.cumsum(rain_mm), curve_number)
    return np.clip(np.diff(so_far, prepend=0), 0, rain_mm)  # the clip takes off rounding errors


def wet_curve_number(curve_number: float) -> float:
    """For a soil wet from earlier rain (antecedent condition III): 23 CN/(10 + 0.13 CN).

    >>> print(f"{wet_curve_number(70):.1f}")
    84.3
    """
    return 23 * curve_number / (10 + 0.13 * curve_number)


def rise_min(*, concentration_min: float, step_min: float) -> float:
    """The unit hydrograph's time to peak, tp = step/2 + 0.6 tc."""
    return step_min / 2 + 0.6 * concentration_min


def unit_flows_m3s(
    shape: str, *, area_km2: float, concentration_min: float, step_min: float
) -> np.ndarray:
    """The flow at the end of each step, from 1 mm of excess in the first, until it is 0 again.

    The curve peaks at 0.208 A/tp, with tp in hours. Steps can miss its corners, so the flows are
    scaled to hold exactly 1 mm.

    >>> flows = unit_flows_m3s("triangular", area_km2=10, concentration_min=91.67, step_min=10)
    >>> print(f"{flows.max():.2f} m³/s after {10 * (flows.argmax() + 1)} min")
    2.08 m³/s after 60 min
    """
    times, flows = zip(*UNIT_HYDROGRAPHS[shape].items(), strict=True)
    step = step_min / rise_min(concentration_min=concentration_min, step_min=step_min)
    relative = np.interp(step * np.arange(1, math.ceil(times[-1] / step) + 1), times, flows)
    return relative * area_km2 * M3_PER_MM_KM2 / (relative.sum() * step_min * 60)


def hydrograph_m3s(excess: np.ndarray, unit_flows: np.ndarray) -> np.ndarray:
    """The flow at the end of each step: the sum of every step's excess times the unit flows.

    >>> print(hydrograph_m3s(np.array([1.0, 2.0]), np.array([3.0, 1.0, 0.0])))
    [3. 7. 2. 0.]
    """
    return np.convolve(excess, unit_flows)


_STEP_SHARE = 0.133  # of the time of concentration: the NRCS's step, five to the rise
_LEAST_STEPS_IN_RISE = 4
_ROUND_STEPS_MIN = (60, 30, 20, 15, 10, 5, 4, 3, 2, 1)


@dataclass(frozen=True)
class _Range:
    """The values that a quantity may take.

    A value outside `usual` is warned of, and one outside `possible` is refused.
    """

    usual: tuple[float, float]
    possible: tuple[float, float]

    def is_usual(self, value: float) -> bool:
        return self.usual[0] <= value <= self.usual[1]

    def is_possible(self, value: float) -> bool:
        return self.possible[0] <= value <= self.possible[1]


AREA_KM2 = _Range(usual=(RATIONAL_KM2, 250), possible=(0.01, 5000))
CURVE_NUMBER = _Range(usual=(40, 98), possible=(30, 100))
CONCENTRATION_MIN = _Range(usual=(10, 600), possible=(5, 2880))


@dataclass(frozen=True)
class ScsCatchment:
    """A catchment, for the SCS method.

    `curve_number` is for average moisture. The stream and the formula are None where the time of
    concentration was given.
    """

    area_km2: float
    curve_number: float
    concentration_min: float
    length_km: float | None = None
    drop_m: float | None = None
    wet_soil: bool = False
    unit_hydrograph: str = "nrcs"
    concentration_formula: str | None = None

    @classmethod
    def checked(
        cls,
        area_km2: float,
        *,
        curve_number: Any,
        concentration_min: Any = None,
        length_km: Any = None,
        drop_m: Any = None,
        concentration_formula: Any = None,
        wet_soil: Any = False,
        unit_hydrograph: Any = None,
    ) -> "ScsCatchment":
        shape = "nrcs" if unit_hydrograph is None else unit_hydrograph
        require_choice("unit_hydrograph", shape, UNIT_HYDROGRAPHS)
        length, drop = optional_number("length_km", length_km), optional_number("drop_m", drop_m)
        formula = checked_formula(concentration_formula, "dnit", length)
        time = _concentration(
            optional_number("concentration_min", concentration_min), length, drop, formula
        )
        catchment = cls(
            float(area_km2),
            one_number("curve_number", curve_number),
            time,
            length,
            drop,
            yes_or_no("wet_soil", wet_soil),
            shape,
            None if length is None else formula,
        )
        catchment._require_possible()
        return catchment

    @property
    def curve_number_used(self) -> float:
        return wet_curve_number(self.curve_number) if self.wet_soil else self.curve_number

    def excess_mm(self, rain_mm: np.ndarray) -> np.ndarray:
        return excess_mm(rain_mm, self.curve_number_used)

    def unit_flows_m3s(self, step_min: float) -> np.ndarray:
        return unit_flows_m3s(
            self.unit_hydrograph,
            area_km2=self.area_km2,
            concentration_min=self.concentration_min,
            step_min=step_min,
        )

    def hydrograph_m3s(self, rain_mm: np.ndarray, step_min: float) -> np.ndarray:
        """The flow at the end of each step, from the first of the rain until the flood is over."""
        return hydrograph_m3s(self.excess_mm(rain_mm), self.unit_flows_m3s(step_min))

    def rise_min(self, step_min: float) -> float:
        return rise_min(concentration_min=self.concentration_min, step_min=step_min)

    def usual_duration_min(self, span: DurationRange) -> float:
        """A day, or two for a catchment slower than that, as far as the rain is known.

        Levy and McCuen (1999) found that the storms behind annual floods last about a day, in
        catchments of 5 to 136 km².
        """
        return min(DAY_MIN * math.ceil(self.concentration_min / DAY_MIN), span.longest_min)

    def usual_step_min(self, duration_min: float) -> float:
        """The longest round step that divides the duration and resolves the rise.

        >>> ScsCatchment(25, 78, concentration_min=150).usual_step_min(1440)
        15.0
        """
        longest = max(_STEP_SHARE * self.concentration_min, 1)
        fitting = (step for step in _ROUND_STEPS_MIN if duration_min % step == 0)
        if step := next((step for step in fitting if step <= longest), None):
            return float(step)
        return duration_min / min(math.ceil(duration_min / longest), math.floor(duration_min))

    def notes(self) -> list[Message]:
        notes = []
        if not AREA_KM2.is_usual(self.area_km2):
            notes.append(_area_note(self.area_km2))
        if not CURVE_NUMBER.is_usual(self.curve_number):
            given, (low, high) = number(self.curve_number), CURVE_NUMBER.usual
            notes.append(
                note(
                    "curve_number_unusual",
                    f"The curve number is {given}, but the method is meant for {low} to {high}.",
                    f"O número da curva (CN) é {given}, mas o método é indicado de {low} a {high}.",
                )
            )
        if not CONCENTRATION_MIN.is_usual(self.concentration_min):
            time, (low, high) = _minutes(self.concentration_min), CONCENTRATION_MIN.usual
            notes.append(
                note(
                    "concentration_unusual",
                    f"The time of concentration is {time} min, but one unit hydrograph is meant "
                    f"for {low} to {high} min. Check it, and that it is in minutes.",
                    f"O tempo de concentração é de {time} min, mas um só hidrograma unitário é "
                    f"indicado de {low} a {high} min. Confira o valor, e se está em minutos.",
                )
            )
        if self.length_km is not None and self.drop_m is not None:
            notes += stream_notes(
                length_km=self.length_km, drop_m=self.drop_m, area_km2=self.area_km2
            )
        elif CONCENTRATION_MIN.usual[0] <= self.concentration_min:
            notes += time_notes(concentration_min=self.concentration_min, area_km2=self.area_km2)
        return notes

    def storm_notes(self, *, rain_mm: float, duration_min: float, step_min: float) -> list[Message]:
        """Where a storm does not suit this catchment."""
        notes, rise = [], self.rise_min(step_min)
        usual_step = self.usual_step_min(duration_min)
        if step_min > usual_step and rise < _LEAST_STEPS_IN_RISE * step_min:
            step, usual = number(step_min), f"{usual_step:.10g}"
            time = _minutes(self.concentration_min)
            notes.append(
                note(
                    "step_too_coarse",
                    f"A step of {step} min is too coarse for a time of concentration of {time} "
                    f"min, and may miss the peak. Use {option('--step', usual)} or less.",
                    f"O intervalo de {step} min é longo demais para um tempo de concentração de "
                    f"{time} min, e pode perder o pico. Use {option('--step', usual)} ou menos.",
                )
            )
        if duration_min < self.concentration_min:
            duration, time = duration_text(duration_min), _minutes(self.concentration_min)
            notes.append(
                note(
                    "storm_too_short",
                    f"The storm of {duration} is shorter than the time of concentration, {time} "
                    "min, so the whole catchment never contributes at once and the peak is low.",
                    f"A chuva de {duration} é mais curta que o tempo de concentração, {time} min: "
                    "a bacia nunca contribui inteira ao mesmo tempo, e o pico fica baixo.",
                )
            )
        abstraction = initial_abstraction_mm(self.curve_number_used)
        if abstraction > rain_mm / 2:
            lost, rain = number(abstraction, ".1f"), number(rain_mm, ".1f")
            notes.append(
                note(
                    "little_runoff",
                    f"The first {lost} mm give no runoff, and the storm has {rain} mm. The curve "
                    "number is unreliable where so little runs off: a real flood may be larger.",
                    f"Os primeiros {lost} mm não escoam, e a chuva tem {rain} mm. O método do CN "
                    "é pouco confiável com tão pouco escoamento: a cheia real pode ser maior.",
                )
            )
        return notes

    def _require_possible(self) -> None:
        if not AREA_KM2.is_possible(self.area_km2):
            area, (low, high) = km2(self.area_km2), map(number, AREA_KM2.possible)
            raise refusal(
                f"The catchment's area is {area} km², but a unit hydrograph takes {low} to {high} "
                "km². 100 ha are 1 km². For a large river, use regional river.",
                f"A área da bacia é de {area} km², mas o hidrograma unitário aceita de {low} a "
                f"{high} km². 100 ha são 1 km². Para um rio grande, use regional river.",
            )
        if not CURVE_NUMBER.is_possible(self.curve_number):
            given, (low, high) = number(self.curve_number), map(number, CURVE_NUMBER.possible)
            raise refusal(
                f"{option('--curve-number')} is {given}, but must be from {low} (woods on deep "
                f"sand) to {high} (water). It is not a runoff coefficient.",
                f"{option('--curve-number')} é {given}, mas deve ir de {low} (mata sobre areia "
                f"profunda) a {high} (água). Não é um coeficiente de escoamento.",
            )
        if not CONCENTRATION_MIN.is_possible(self.concentration_min):
            time = _minutes(self.concentration_min)
            low, high = map(number, CONCENTRATION_MIN.possible)
            given = (
                option("--concentration-min")
                if self.length_km is None
                else f"{option('--length-km')}, {option('--drop-m')}"
            )
            raise refusal(
                f"The time of concentration is {time} min, but must be from {low} to {high} min. "
                f"Check the units of {given}.",
                f"O tempo de concentração é de {time} min, mas deve ir de {low} a {high} min. "
                f"Confira as unidades de {given}.",
            )


def _concentration(
    given_min: float | None, length_km: float | None, drop_m: float | None, formula: str
) -> float:
    if given_min is not None and length_km is None and drop_m is None:
        return given_min
    if given_min is None and length_km is not None and drop_m is not None:
        require_stream(length_km, drop_m)
        return FORMULAS[formula](length_km=length_km, drop_m=drop_m)
    raise refusal(
        "A hydrograph needs the time of concentration: give either "
        f"{option('--concentration-min')}, or both {option('--length-km')} and "
        f"{option('--drop-m')} of the main stream.",
        f"O hidrograma exige o tempo de concentração: informe {option('--concentration-min')} ou, "
        f"no lugar dele, {option('--length-km')} e {option('--drop-m')} do talvegue principal.",
    )


def _area_note(area_km2: float) -> Message:
    area, (low, high) = km2(area_km2), AREA_KM2.usual
    if area_km2 < low:
        return note(
            "catchment_small",
            f"The catchment's area is {area} km². Under {low} km² the rational method is "
            "usual: compare with regional idf --runoff-coefficient C.",
            f"A área da bacia é de {area} km². Abaixo de {low} km² é usual o método racional: "
            "compare com regional idf --runoff-coefficient C.",
        )
    return note(
        "catchment_large",
        f"The catchment's area is {area} km², but one storm and one unit hydrograph are meant for "
        f"up to {high} km². Divide it and route the parts, or use regional river.",
        f"A área da bacia é de {area} km², mas uma só chuva e um só hidrograma unitário são "
        f"indicados até {high} km². Divida-a e propague as partes, ou use regional river.",
    )


def _minutes(time_min: float) -> str:
    return number(round(time_min, 1))
