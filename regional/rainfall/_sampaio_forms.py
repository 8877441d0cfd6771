"""The growth forms and the two equations, fitted by least squares as Sampaio (2011) did."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize
from scipy.optimize import least_squares

from regional.rainfall._disaggregation import Disaggregation

RETURN_PERIODS_YR = (2, 5, 10, 15, 20, 25, 50, 75, 100, 1000)  # those of her table 4.2


@dataclass(frozen=True)
class GrowthForm:
    """A formula for the growth of rain with the return period.

    `_start` is a typical a and b, from which the search for the best ones begins.
    """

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


def fit_intensities(t: np.ndarray, intensity_mm_h: np.ndarray) -> tuple[float, float, float]:
    """a, c and d of i = a/(t + c)^d, by least squares on ln i."""
    (log_a, c, d), _ = optimize.curve_fit(
        lambda t, log_a, c, d: log_a - d * np.log(t + c),
        t,
        np.log(intensity_mm_h),
        p0=[np.log(intensity_mm_h[0] * 7), 9, 0.75],
        bounds=([-np.inf, 0, 0], np.inf),
        ftol=1e-14,
    )
    return float(np.exp(log_a)), float(c), float(d)


def fit_depths(t: np.ndarray, depth_mm: np.ndarray) -> tuple[float, float, float]:
    """a, b and c of P = a t + b ln(1 + c t)."""
    result = optimize.least_squares(
        lambda p: p[0] * t + p[1] * np.log1p(p[2] * t) - depth_mm,
        [depth_mm[-1] * 7e-5, depth_mm[-1] * 0.16, 0.23],
        bounds=([-np.inf, 0, 0], np.inf),
        x_scale="jac",
        ftol=1e-14,
    )
    a, b, c = result.x.tolist()
    return a, b, c


def fit_exponent(growth: np.ndarray) -> float:
    """b of FT = T^b, given FT at RETURN_PERIODS_YR."""
    result = optimize.minimize_scalar(
        lambda b: ((np.power(RETURN_PERIODS_YR, b) - growth) ** 2).sum(),
        bounds=(0, 1),
        options={"xatol": 1e-9},
    )
    return float(result.x)


def sampaio_equations(
    mean_p24_mm: float, growth: np.ndarray, disaggregation: Disaggregation
) -> dict[str, float]:
    """`idf_a` to `pdf_d`. She rounded the intensities to 0.1 mm/h first; we do not."""
    (a, c, d), (linear, logarithmic, rate) = _for_unit_mean(disaggregation)
    b = fit_exponent(growth)
    idf = {"idf_a": a * mean_p24_mm, "idf_b": b, "idf_c": c, "idf_d": d}
    return idf | {
        "pdf_a": linear * mean_p24_mm,
        "pdf_b": logarithmic * mean_p24_mm,
        "pdf_c": rate,
        "pdf_d": b,
    }


@cache
def _for_unit_mean(disaggregation: Disaggregation) -> tuple[tuple[float, ...], tuple[float, ...]]:
    t = np.array(disaggregation.span.standard, dtype=float)
    depth = disaggregation.factor(t)
    return fit_intensities(t, depth * 60 / t), disaggregation.pdf or fit_depths(t, depth)
