"""How a design depth is spread over a storm's steps."""

import json
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from regional._arguments import one_number
from regional._language import number, option, say
from regional._messages import refusal, require_choice
from regional._paths import bundled

DepthCurve = Callable[[np.ndarray], np.ndarray]  # from minutes, 0 included, to mm

# Percent of the depth at each 5% of the duration: the medians at a point, by quartile.
# Huff (1990), Time Distributions of Heavy Rainstorms in Illinois, ISWS Circular 173, table 3.
_HUFF = {
    "huff1": (0, 16, 33, 43, 52, 60, 66, 71, 75, 79, 82, 84, 86, 88, 90, 92, 94, 96, 97, 98, 100),
    "huff2": (0, 3, 8, 12, 16, 22, 29, 39, 51, 62, 70, 76, 81, 85, 88, 91, 93, 95, 97, 98, 100),
    "huff3": (0, 3, 6, 9, 12, 15, 19, 23, 27, 32, 38, 45, 57, 70, 79, 85, 89, 92, 95, 97, 100),
    "huff4": (0, 2, 5, 8, 10, 13, 16, 19, 22, 25, 28, 32, 35, 39, 45, 51, 59, 72, 84, 92, 100),
}
_USUAL_STEPS_MIN = {120: 5, 360: 10, 1440: 30, math.inf: 60}  # by the longest duration
NESTED = ("alternating", "chicago")  # these hold the design depth of every shorter duration too
OF_THE_STATE = tuple(f"huff-rs{quarter}" for quarter in range(1, 5))
PATTERNS = (*NESTED, "uniform", *OF_THE_STATE, *_HUFF)


@cache
def state_storms() -> dict[str, Any]:
    """What scripts/storm_patterns.py found in INMET's hourly records."""
    return dict(json.loads(bundled("storm_patterns.json").read_bytes()))


@dataclass(frozen=True)
class Shape:
    """A storm apart from its depth. `peak` is a share of the duration, for the nested patterns."""

    pattern: str
    duration_min: float
    step_min: float
    peak: float | None

    @classmethod
    def checked(
        cls, *, duration_min: float, step_min: Any = None, pattern: Any = None, peak: Any = None
    ) -> "Shape":
        pattern = NESTED[0] if pattern is None else pattern
        require_choice("pattern", pattern, PATTERNS)
        return cls(pattern, duration_min, _step(duration_min, step_min), _peak(pattern, peak))

    @property
    def edges_min(self) -> np.ndarray:
        return np.linspace(0, self.duration_min, round(self.duration_min / self.step_min) + 1)

    def depths_mm(self, curve: DepthCurve) -> np.ndarray:
        """The depth of each step. They add up to the curve's depth at the whole duration."""
        edges = self.edges_min
        if self.peak is not None:
            return (alternating if self.pattern == "alternating" else chicago)(
                curve, edges, self.peak
            )
        percent = (
            state_storms()["curves_pct"][self.pattern]
            if self.pattern in OF_THE_STATE
            else _HUFF.get(self.pattern, (0, 100))
        )
        fallen = np.interp(edges, np.linspace(0, edges[-1], len(percent)), percent) / 100
        return np.diff(fallen) * curve(edges[-1:])


def alternating(curve: DepthCurve, edges_min: np.ndarray, peak: float) -> np.ndarray:
    """The curve's increments, laid after and before the peak in turn until one side is full.

    They are not sorted, so the k blocks around the peak hold the depth of k steps even where the
    curve's slope rises.

    >>> print(alternating(np.sqrt, np.arange(5.0), 0.5).round(2))
    [0.32 1.   0.41 0.27]
    """
    increments = np.diff(curve(edges_min))
    first = max(math.ceil(round(peak * len(increments), 9)) - 1, 0)
    outwards = np.abs(np.arange(len(increments)) - first - 0.25).argsort()
    return increments[outwards.argsort()]


def chicago(curve: DepthCurve, edges_min: np.ndarray, peak: float) -> np.ndarray:
    """Keifer and Chu's storm, integrated over each step.

    With r the peak's position, the r*t minutes before it hold r*P(t), and the (1 - r)*t minutes
    after it the rest of P(t).

    >>> print(chicago(np.sqrt, np.arange(5.0), 0.25).round(2))
    [0.5  0.87 0.36 0.28]
    """
    duration = edges_min[-1]
    offsets = edges_min - peak * duration
    shares = np.where(offsets < 0, peak, 1 - peak)
    windows = np.divide(np.abs(offsets), shares, out=np.zeros_like(offsets), where=shares > 0)
    return np.diff(np.sign(offsets) * shares * curve(np.minimum(windows, duration)))


def _step(duration_min: float, step_min: Any) -> float:
    usual = next(step for longest, step in _USUAL_STEPS_MIN.items() if duration_min <= longest)
    step = usual if step_min is None else one_number("step_min", step_min)
    shown, whole = number(step, ".10g"), number(duration_min, ".10g")
    if not 1 <= step <= duration_min:
        raise refusal(
            f"{option('--step')} is {shown} min, but must be from 1 min to the duration, {whole} "
            "min.",
            f"{option('--step')} é {shown} min, mas deve ir de 1 min até a duração, {whole} min.",
        )
    if not math.isclose(duration_min / step, round(duration_min / step), rel_tol=1e-9):
        fitting = [n for n in range(1, int(duration_min) + 1) if duration_min % n == 0]
        near = sorted(sorted(fitting, key=lambda n: abs(math.log(n / step)))[:4])
        steps = "; ".join(map(number, near)) or whole
        raise refusal(
            f"A step of {shown} min does not divide the duration of {whole} min. Change "
            f"{option('--duration')}, or give a {option('--step')} that does: {steps}.",
            f"O intervalo de {shown} min não divide a duração de {whole} min. Mude "
            f"{option('--duration')}, ou informe um {option('--step')} que a divida: {steps}.",
        )
    return float(step)


def _peak(pattern: str, peak: Any) -> float | None:
    if pattern not in NESTED:
        if peak is not None:
            raise refusal(
                f"{option('--peak')} belongs to alternating and chicago, and would do nothing "
                f"with {pattern}.",
                f"{option('--peak')} pertence a alternating e chicago, e não teria efeito com "
                f"{pattern}.",
            )
        return None
    share = 0.5 if peak is None else one_number("peak", peak)
    if not 0 <= share <= 1:
        raise refusal(
            f"{option('--peak')} is {number(share)}, but is a share of the duration, from 0 to 1: "
            "0.5 is the middle.",
            f"{option('--peak')} é {number(share)}, mas é uma fração da duração, de 0 a 1: 0,5 é "
            "o meio.",
        )
    return share


def pattern_title(pattern: str) -> str:
    if pattern in OF_THE_STATE:
        return say(
            f"the state's storms, quartile {pattern[-1]}",
            f"chuvas do estado, {pattern[-1]}º quartil",
        )
    if pattern in _HUFF:
        return say(f"Huff, quartile {pattern[-1]}", f"Huff, {pattern[-1]}º quartil")
    return {
        "alternating": say("alternating blocks", "blocos alternados"),
        "chicago": "Chicago",
        "uniform": say("uniform", "uniforme"),
    }[pattern]
