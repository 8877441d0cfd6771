"""Three short forms of FT(T), each with two coefficients, that Sampaio (2011) fits to Gumbel's."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import least_squares

RETURN_PERIODS_YR = (2, 5, 10, 15, 20, 25, 50, 75, 100, 1000)  # those of her table 4.2


@dataclass(frozen=True)
class GrowthForm:
    """`_start` is a typical a and b, from which the search for the best ones begins."""

    name: str
    title: str
    equation: str
    _formula: Callable[[np.ndarray, float, float], np.ndarray]
    _start: tuple[float, float]

    def factor(self, return_period_yr: ArrayLike, a: float, b: float) -> np.ndarray:
        """FT, the depth of that return period over the mean annual maximum.

        >>> print(f"{GROWTH_FORMS['pfafstetter'].factor(16, 0.2, 0.1):.3f}")  # 16^0.25
        2.000
        """
        return self._formula(np.asarray(return_period_yr, dtype=float), a, b)

    def fit(self, *, return_period_yr: ArrayLike, growth: ArrayLike) -> tuple[float, float]:
        """a and b, by least squares on FT itself and not on its logarithm."""
        target = np.asarray(growth, dtype=float)
        a, b = least_squares(
            lambda ab: self.factor(return_period_yr, *ab) - target,
            self._start,
            method="lm",
            xtol=1e-12,
            ftol=1e-12,
        ).x
        return float(a), float(b)


GROWTH_FORMS = {
    form.name: form
    for form in (
        GrowthForm(
            "pfafstetter",
            "Pfafstetter",
            "T^(a + b/T^0.25)",
            lambda t, a, b: t ** (a + b / t**0.25),
            (0.12, 0.05),
        ),
        GrowthForm("bell", "Bell", "a + b ln T", lambda t, a, b: a + b * np.log(t), (0.8, 0.25)),
        GrowthForm(
            "robaina-peiter", "Robaina-Peiter", "a T^b", lambda t, a, b: a * t**b, (1.0, 0.13)
        ),
    )
}
