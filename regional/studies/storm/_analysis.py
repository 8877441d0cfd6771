"""A design storm at one place."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from regional._arguments import one_number
from regional._language import number, option, say
from regional._messages import Message, note, refusal
from regional.atlas._estimates import SiteEstimates
from regional.atlas._route import Design
from regional.rainfall._hyetographs import OF_THE_STATE, Shape, state_storms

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
                **({} if self.of_atlas is None else {"atlas_depth_mm": self.of_atlas.depths_mm}),
            }
        )

    @cached_property
    def of_atlas(self) -> "DesignStorm | None":
        """The same storm from the atlas's depths, if a user's equation governs."""
        if self.estimates.given is None:
            return None
        estimates = replace(self.estimates, given=None)
        depths = self.shape.depths_mm(estimates.depth_curve(self.return_period_yr))
        return replace(self, total_mm=float(depths.sum()), depths_mm=depths, estimates=estimates)

    def depths_at_limits_mm(self) -> tuple[np.ndarray, np.ndarray]:
        """The steps of the storms that the table's lower and upper limits give; NaN without them.

        A nested pattern takes each duration's own limit, since short rains are the less certain.
        """
        estimates, period = self.estimates, self.return_period_yr
        known = np.union1d(estimates.span.dense, self.shape.duration_min)
        design, curve = estimates.design(known, period, slice(1)), estimates.depth_curve(period)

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
    """At the first place, with all that a reader should know of it."""
    duration = one_number("duration_min", duration_min)
    period = one_number("return_period_yr", return_period_yr)
    design = estimates.design(duration, period, slice(1))
    shape = Shape.checked(duration_min=duration, step_min=step_min, pattern=pattern, peak=peak)
    if not any(
        getattr(each, "kind", "") == "record_above_design" for each in estimates.warnings[0]
    ):
        estimates = estimates.against_records(period)
    storm = shaped_storm(estimates, shape, design, 0)
    notes = (
        *estimates.warnings[0],
        *_pattern_notes(shape, estimates.point_span.shortest_min),
        *_reduction_notes(shape, estimates),
        *_departure_notes(
            shape, storm.depths_mm, estimates.depth_curve(period)(shape.edges_min[1:])
        ),
        *estimates.request_notes(period, with_equation=False),
        *estimates.standing_notes(),
    )
    return replace(storm, warnings=notes)


def shaped_storm(estimates: SiteEstimates, shape: Shape, design: Design, index: int) -> DesignStorm:
    """Of one of the return periods of `design`, which has the storm's duration alone."""
    period = float(design.return_period_yr[index])
    depths = shape.depths_mm(estimates.depth_curve(period))
    if (depths < 0).any():
        raise refusal(
            "Here the equation gives less rain in a longer duration, so a step would be "
            f"negative. Check the equation, or use a shorter {option('--duration')}.",
            "Aqui a equação dá menos chuva em uma duração maior, e um intervalo ficaria "
            f"negativo. Confira a equação, ou use uma {option('--duration')} menor.",
        )
    total, lower, upper = (
        float(each[0, 0, index]) for each in (design.depth_mm, design.lower_mm, design.upper_mm)
    )
    if estimates.given is not None:
        total = float(depths.sum())  # more than the table's, just after a piece that starts low
    return DesignStorm(period, total, lower, upper, (), shape, depths, estimates)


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
    return [*notes, _quartile_note(shape)] if shape.pattern.startswith("huff") else notes


def _quartile_note(shape: Shape) -> Message:
    text = say(
        "A median curve keeps only the total of the IDF curve, and is smoother than any real "
        "storm.",
        "Uma curva mediana só preserva o total da curva IDF, e é mais suave que qualquer chuva "
        "real.",
    )
    if shape.pattern not in OF_THE_STATE:
        text += say(
            " Huff's are from Illinois; huff-rs1 to huff-rs4 are the state's own.",
            " As de Huff vêm de Illinois; huff-rs1 a huff-rs4 são as do próprio estado.",
        )
    reached = [
        each for each in state_storms()["quarters"] if shape.duration_min / 60 >= each["from_h"]
    ]
    if not reached:
        text += say(
            " The state's records say nothing of storms under 4 hours.",
            " Os registros do estado nada dizem de chuvas de menos de 4 horas.",
        )
    else:
        first, second, third, fourth = reached[-1]["shares_pct"]
        text += say(
            f" Of the state's storms of about this length, {first}%, {second}%, {third}% and "
            f"{fourth}% are heaviest in their first to fourth quarter, so try all four.",
            f" Das chuvas do estado com duração semelhante, {first}%, {second}%, {third}% e "
            f"{fourth}% são mais fortes do primeiro ao quarto quartil: teste os quatro.",
        )
    return Message(text, "huff_curves")


def _reduction_notes(shape: Shape, estimates: SiteEstimates) -> list[Message]:
    shortest = estimates.span.shortest_min
    narrowed = shortest > estimates.point_span.shortest_min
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
