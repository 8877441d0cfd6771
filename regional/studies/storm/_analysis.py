"""A design storm at one place."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from regional._arguments import one_number
from regional._language import number, option, say
from regional._messages import Message, note, refusal
from regional.atlas._estimates import SiteEstimates
from regional.rainfall._hyetographs import DepthCurve, Shape
from regional.rainfall._limits import is_extrapolated

# The durations, in hours, for which Huff advises each quartile.
_HUFF_HOURS = {"huff1": (0, 6), "huff2": (6, 12), "huff3": (12, 24), "huff4": (24, np.inf)}
_NOTICED = 0.05
SHAPE_KEYWORDS = ("duration_min", "return_period_yr", "step_min", "pattern", "peak")


@dataclass(frozen=True, eq=False)
class DesignStorm:
    """A design depth spread over time. `lower_mm` and `upper_mm` are the total's 90% limits."""

    return_period_yr: float
    total_mm: float
    lower_mm: float
    upper_mm: float
    warnings: tuple[str, ...]
    shape: Shape
    depths_mm: np.ndarray
    estimates: SiteEstimates

    @property
    def steps(self) -> pd.DataFrame:
        """A row for each step: its start and end, depth and intensity, and the depth so far."""
        edges, step = self.shape.edges_min, self.shape.step_min
        edges = edges.round().astype("int64") if step.is_integer() else edges.round(9)
        return pd.DataFrame(
            {
                "start_min": edges[:-1],
                "end_min": edges[1:],
                "depth_mm": self.depths_mm,
                "intensity_mm_h": self.depths_mm * 60 / step,
                "cumulative_mm": self.depths_mm.cumsum(),
            }
        )

    def depths_at_limits_mm(self) -> tuple[np.ndarray, np.ndarray]:
        """The steps of the storms that the table's lower and upper limits give; NaN without them.

        A nested pattern takes each duration's own limit, since short rains are the less certain.
        """
        estimates, period = self.estimates, self.return_period_yr
        known = np.union1d(estimates.span.dense, self.shape.duration_min)
        design, curve = estimates.design(known, period, slice(1)), _depth_curve(estimates, period)

        def steps_mm(limit_mm: np.ndarray) -> np.ndarray:
            shares = (limit_mm / design.depth_mm).ravel()
            depths = self.shape.depths_mm(lambda t: curve(t) * np.interp(t, known, shares))
            return np.maximum(depths, 0)

        return steps_mm(design.lower_mm), steps_mm(design.upper_mm)


def storm_at(
    estimates: SiteEstimates,
    *,
    duration_min: Any,
    return_period_yr: Any,
    step_min: Any = None,
    pattern: Any = None,
    peak: Any = None,
) -> DesignStorm:
    """At the first place of `answers`."""
    duration = one_number("duration_min", duration_min)
    period = one_number("return_period_yr", return_period_yr)
    design = estimates.design(duration, period, slice(1))
    shape = Shape.checked(duration_min=duration, step_min=step_min, pattern=pattern, peak=peak)
    curve = _depth_curve(estimates, period)
    depths = shape.depths_mm(curve)
    if (depths < 0).any():
        raise refusal(
            "Here the equation gives less rain in a longer duration, so a step would be "
            f"negative. Check the gauges' equations, or use a shorter {option('--duration')}.",
            "Aqui a equação dá menos chuva em uma duração maior, e um intervalo ficaria "
            f"negativo. Confira as equações dos postos, ou use uma {option('--duration')} menor.",
        )
    notes: list[str] = [
        *estimates.warnings[0],
        *_pattern_notes(shape, estimates.model.route.span.shortest_min),
        *_reduction_notes(shape, estimates),
        *_departure_notes(shape, depths, curve(shape.edges_min[1:])),
        *period_notes(period),
        *estimates.standing_notes(),
    ]
    total, lower, upper = (v.item() for v in (design.depth_mm, design.lower_mm, design.upper_mm))
    return DesignStorm(period, total, lower, upper, tuple(notes), shape, depths, estimates)


def _depth_curve(estimates: SiteEstimates, return_period_yr: float) -> DepthCurve:
    """Under the shortest duration that is known, the intensity stays that of the shortest."""
    route, fields = estimates.model.route, {k: v[0] for k, v in estimates.fields.items()}

    def curve(t: np.ndarray) -> np.ndarray:
        known = np.maximum(t, route.span.shortest_min)
        (factor,) = estimates.adjustment.factor(known, slice(1))
        return route.depths(fields, known, np.array(return_period_yr))[0] * factor * t / known

    return curve


def period_notes(return_period_yr: float) -> list[Message]:
    """That a period is extrapolated. A storm shows no equation, so this speaks of none."""
    if not is_extrapolated(return_period_yr):
        return []
    period = number(return_period_yr)
    return [
        note(
            "return_period_extrapolated",
            f"T = {period} years is an extrapolation: the method is meant for 2 to 100.",
            f"T = {period} anos é extrapolação: o método é indicado de 2 a 100.",
        )
    ]


def _pattern_notes(shape: Shape, shortest_min: float) -> list[Message]:
    notes = []
    if shape.peak is not None and shape.step_min < shortest_min:
        least = number(shortest_min)
        notes.append(
            note(
                "step_under_shortest",
                f"No depth is known under {least} min, so the storm's heaviest {least} min have a "
                "constant intensity. A real burst within them would be sharper.",
                f"Não se conhece a chuva de menos de {least} min: os {least} min mais intensos têm "
                "intensidade constante. Um pico real dentro deles seria mais agudo.",
            )
        )
    if shape.pattern in _HUFF_HOURS:
        text = say(
            "Huff's curves are from storms in Illinois, and keep only the total of the IDF curve.",
            "As curvas de Huff vêm de chuvas de Illinois, e da curva IDF só preservam o total.",
        )
        hours = shape.duration_min / 60
        advised = next(name for name, (low, high) in _HUFF_HOURS.items() if low < hours <= high)
        if advised != shape.pattern:
            text += say(
                f" For this duration he advises {advised}.",
                f" Para esta duração, ele recomenda {advised}.",
            )
        notes.append(Message(text, "huff_curves"))
    return notes


def _reduction_notes(shape: Shape, estimates: SiteEstimates) -> list[Message]:
    shortest = estimates.span.shortest_min
    narrowed = shortest > estimates.model.route.span.shortest_min
    if shape.peak is None or not narrowed or shape.step_min >= shortest:
        return []
    return [
        note(
            "areal_reduction_extrapolated",
            f"Within the storm's heaviest {shortest:g} min the areal reduction is extrapolated. "
            "That shapes those steps, but not their sum.",
            f"Dentro dos {shortest:g} min mais intensos, a redução areal é extrapolada. "
            "Isso afeta a forma desses intervalos, mas não a sua soma.",
        )
    ]


def _departure_notes(shape: Shape, depths_mm: np.ndarray, design_mm: np.ndarray) -> list[Message]:
    """Where the largest k steps do not hold the design depth of k steps, which `design_mm` is."""
    ratios = np.sort(depths_mm)[::-1].cumsum() / design_mm
    worst = int(ratios.argmax())
    excess, minutes = ratios[worst] - 1, number((worst + 1) * shape.step_min)
    if shape.pattern == "alternating" and excess > 1e-9:
        pct = number(100 * excess, ".2g")
        return [
            note(
                "blocks_exceed_design",
                "The depth's increments do not fall steadily with duration. The blocks around the "
                f"peak add up to each design depth; the largest blocks, to at most {pct}% more.",
                "Os incrementos de chuva não decrescem sempre com a duração. Os blocos em torno "
                f"do pico somam cada altura de projeto; os maiores blocos, até {pct}% a mais.",
            )
        ]
    if excess > _NOTICED:
        return [
            note(
                "burst_rarer_than_storm",
                f"The storm's heaviest {minutes} min hold {excess:.0%} more than the design depth "
                "of that duration, so they are rarer than the storm's return period.",
                f"Os {minutes} min mais intensos têm {excess:.0%} a mais que a altura de projeto "
                "dessa duração, e são mais raros que o período de retorno da chuva.",
            )
        ]
    if (short := 1 - ratios[0]) > _NOTICED:
        step = number(shape.step_min)
        return [
            note(
                "peak_under_design",
                f"The heaviest step holds {short:.0%} less than the design depth of {step} min. "
                "The alternating pattern holds all of it.",
                f"O intervalo mais intenso tem {short:.0%} a menos que a altura de projeto de "
                f"{step} min. O padrão de blocos alternados a contém inteira.",
            )
        ]
    return []
