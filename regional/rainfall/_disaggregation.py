"""How depth grows with duration: FD(t) = P(t)/P(24 h).

Six functions are those of Sampaio (2011). `inmet-rs` is ours.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from regional._language import option, say
from regional._messages import require_choice
from regional._paths import current_edition
from regional.rainfall._limits import DAY_MIN, LONGEST_MIN, DurationRange

DEFAULT = "robaina-peiter"
HOUR_RATIO = 0.42  # P(1 h)/P(24 h) for the state

INMET_RS = "inmet-rs"
# scripts/fit_disaggregation.py fits these to the state's automatic and daily gauges.
INMET_RS_C, INMET_RS_D = 6.3, 0.718
_INMET_RS_PDF = (1.4957768970354988e-4, 0.134539060658823, 0.25675159135692177)  # by fit_pdf_table

# CETESB's ratios: to 24 h down to 1 h, then 30 min to 1 h, then the shorter ones to 30 min.
_CETESB = {
    **{t: 0.42 * 0.74 * r for t, r in {5: 0.34, 10: 0.54, 15: 0.70, 20: 0.81, 25: 0.91}.items()},
    **{30: 0.42 * 0.74, 60: 0.42, 360: 0.72, 480: 0.78, 600: 0.82, 720: 0.85, 1440: 1.0},
}


@dataclass(frozen=True)
class Disaggregation:
    """The share of 24 hours' rain that falls in each duration.

    `pdf` holds a, b and c of the PDF equation's form nearest to FD, a t + b ln(1 + c t).

    Without it they are fitted when they are needed, which takes longer than a whole answer.
    """

    name: str
    title: str
    _formula: Callable[[np.ndarray, float], np.ndarray]
    longest_min: float = DAY_MIN
    pdf: tuple[float, float, float] | None = None

    def __reduce__(self) -> tuple[Callable[[str], "Disaggregation"], tuple[str]]:
        """Pickled by name, which a formula cannot be."""
        return disaggregation_named, (self.name,)

    @property
    def span(self) -> DurationRange:
        why = say(
            f"The {self.title} disaggregation holds no further.",
            f"A desagregação {self.title} não vale além disso.",
        )
        if self.longest_min == DAY_MIN:
            why = say(
                f"Up to 10 days need {option('--disaggregation', 'inmet-rs')}, the default of "
                f"{option('--edition', current_edition())}.",
                f"Até 10 dias exigem {option('--disaggregation', 'inmet-rs')}, o padrão de "
                f"{option('--edition', current_edition())}.",
            )
        return DurationRange(5, self.longest_min, why if self.longest_min < LONGEST_MIN else "")

    @property
    def equation_span(self) -> DurationRange:
        """The durations to which the IDF and PDF equations are fitted: those up to a day."""
        return self.span.within_a_day

    def factor(self, duration_min: ArrayLike, hour_ratio: float = HOUR_RATIO) -> np.ndarray:
        """FD, from 5 minutes to `longest_min`. Only `bell` and `chen` use the ratio.

        The default gives 1.0077 at 1440 minutes, and is used as it is.

        >>> print(disaggregation_named().factor([60, 1440]).round(4))
        [0.4274 1.0077]
        """
        return self._formula(np.asarray(duration_min, dtype=float), hour_ratio)


def _robaina_peiter(name: str, title: str, a: float, b: float, c: float) -> Disaggregation:
    return Disaggregation(name, title, lambda t, _: a * t + b * np.log1p(c * t), pdf=(a, b, c))


def _cetesb(t: np.ndarray, _: float) -> np.ndarray:
    return np.exp(np.interp(np.log(t), np.log(list(_CETESB)), np.log(list(_CETESB.values()))))


def _chen(t: np.ndarray, r: float) -> np.ndarray:
    """Chen and Hernandez."""
    a, b = 2.1783 + 84.6577 * r**1.5745, -14.2012 + 32.4823 * r**0.4534
    return a * r * (t / 60) / (t + b) ** (-0.2092 + 1.3331 * r**0.3887)


def _inmet_rs(t: np.ndarray, _: float) -> np.ndarray:
    """It has the IDF equation's own form, so that equation holds for all of its durations."""
    return t / DAY_MIN * ((DAY_MIN + INMET_RS_C) / (t + INMET_RS_C)) ** INMET_RS_D


OF_SAMPAIO = {
    disaggregation.name: disaggregation
    for disaggregation in (
        _robaina_peiter(DEFAULT, "Robaina-Peiter", 6.596e-5, 0.1573, 0.2293),
        _robaina_peiter("robaina-peiter-1992", "Robaina-Peiter (1992)", 8e-5, 0.14, 0.33),
        Disaggregation(
            "cetesb-curve", "CETESB-Sampaio", lambda t, _: 1.4936 / (1 + 23.6347 / t**0.528)
        ),
        Disaggregation("cetesb", "CETESB", _cetesb),
        Disaggregation("bell", "Bell", lambda t, r: r * (0.54 * t**0.25 - 0.50), longest_min=120),
        Disaggregation("chen", "Chen-Hernandez", _chen),
    )
}
DISAGGREGATIONS = OF_SAMPAIO | {
    INMET_RS: Disaggregation(INMET_RS, "INMET-RS", _inmet_rs, LONGEST_MIN, _INMET_RS_PDF)
}


def disaggregation_named(name: str | None = None) -> Disaggregation:
    """By default, Robaina and Peiter's."""
    require_choice("disaggregation", DEFAULT if name is None else name, DISAGGREGATIONS)
    return DISAGGREGATIONS[name or DEFAULT]
