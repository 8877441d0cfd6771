"""The design depth, P = mean * FT(T) * FD(t), and the IDF and PDF equations that summarise it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import astuple, dataclass
from functools import cache
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from regional._arguments import one_number
from regional._language import number, say
from regional._messages import warn_of
from regional.rainfall._disaggregation import Disaggregation
from regional.rainfall._growth import GUMBEL_GROWTH, Growth
from regional.rainfall._limits import (
    DurationRange,
    checked_request,
    extrapolation_notes,
    require_pairs,
)


def design_depth_mm(
    *,
    mean_p24_mm: ArrayLike,
    cv: ArrayLike,
    duration_min: ArrayLike,
    return_period_yr: ArrayLike,
    disaggregation: Disaggregation,
    growth: Growth = GUMBEL_GROWTH,
) -> np.ndarray:
    """P = mean * FT(T) * FD(t), as in Sampaio (2011). Arrays broadcast.

    FT is the growth with the return period, and FD the share of 24 hours that falls in t.

    >>> from regional.rainfall._disaggregation import disaggregation_named
    >>> cetesb = disaggregation_named("cetesb")  # FD is 0.42 at 1 h, and FT is 1.941
    >>> depth = design_depth_mm(
    ...     mean_p24_mm=100, cv=0.3, duration_min=60, return_period_yr=100, disaggregation=cetesb
    ... )
    >>> print(f"{depth:.1f}")
    81.5
    """
    daily = np.asarray(mean_p24_mm) * growth.factor(cv=cv, return_period_yr=return_period_yr)
    return daily * disaggregation.factor(duration_min)


_PDF_BOUNDS = [(-5, 5), (1e-3, None), (np.log(2e-4), np.log(40))]


def fit_idf_table(
    t: np.ndarray, period: np.ndarray, depth_mm: np.ndarray
) -> tuple[list[float], float]:
    """a, b, c and d, and the worst error, for depths by duration (rows) and return period."""
    t, level = t[:, None], float(depth_mm.mean())
    intensity = depth_mm * 60 / t / level

    def errors(p: np.ndarray) -> np.ndarray:
        return np.exp(p[0]) * period ** p[1] / (t + 10 * p[2]) ** p[3] / intensity - 1

    start = [np.log(10), 0.17, 1, 0.75]
    p, worst = _minimax(errors, start, [(None, None), (0, 0.7), (0, 20), (0.2, 2)])
    return [float(np.exp(p[0]) * level), p[1], 10 * p[2], p[3]], worst


def fit_pdf_table(t: np.ndarray, period: np.ndarray, depth_mm: np.ndarray) -> list[float]:
    """a, b, c and d of P = T^d (a t + b ln(1 + c t))."""
    t, level = t[:, None], float(depth_mm.max())

    def errors(p: np.ndarray) -> np.ndarray:
        shape = p[0] * t / 1440 + p[1] * np.log1p(np.exp(p[2]) * t)
        return period ** p[3] * shape * level / depth_mm - 1

    p, _ = _minimax(errors, [0.05, 0.1, np.log(0.2), 0.17], [*_PDF_BOUNDS, (0, 0.7)])
    return [p[0] * level / 1440, p[1] * level, float(np.exp(p[2])), p[3]]


def _minimax(
    errors: Callable[[np.ndarray], np.ndarray],
    start: Sequence[float],
    bounds: Sequence[tuple[float | None, float | None]],
) -> tuple[list[float], float]:
    from scipy import optimize  # slow to import, and the default needs none

    def worst(p: np.ndarray) -> float:
        return float(np.abs(errors(p)).max())

    low, high = (np.array(side, dtype=float) for side in zip(*bounds, strict=True))
    low, high = np.nan_to_num(low, nan=-np.inf), np.nan_to_num(high, nan=np.inf)
    near = optimize.least_squares(lambda p: errors(p).ravel(), start, bounds=(low, high)).x

    def slack(p: np.ndarray) -> np.ndarray:
        error = errors(p[:-1]).ravel()
        return np.concatenate([p[-1] - error, p[-1] + error])

    result = optimize.minimize(
        lambda p: p[-1],
        [*near, worst(near)],
        method="SLSQP",
        bounds=[*bounds, (0, None)],
        constraints={"type": "ineq", "fun": slack},
        options={"ftol": 1e-11, "maxiter": 300},
    )
    best = min(near, np.clip(result.x[:-1], low, high), key=worst)
    return best.tolist(), worst(best)


# The IDF and PDF equations that summarise P = mean * FT(T) * FD(t).
#
# In logarithms an equation's error is a term in T plus a term in t, so the fit with the least worst
# error separates: c and d come from FD alone, b and a/mean from cv alone.


# The equations hold from 2 to 100 years. The points crowd where the error peaks, near 9 years.
RETURN_PERIODS_YR = np.array([2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 15, 20, 25, 50, 75, 100.0])
_IN_CACHE = 4096


def idf_intensity_mm_h(
    a: Any, b: Any, c: Any, d: Any, *, duration_min: Any, return_period_yr: Any
) -> Any:
    """i = a*T^b/(t+c)^d, on numbers or arrays."""
    return a * return_period_yr**b / (duration_min + c) ** d


@dataclass(frozen=True, repr=False)
class IdfEquation:
    """An intensity-duration-frequency equation, i = a*T^b/(t+c)^d.

    The intensity i is in mm/h, the return period T in years, and the duration t in minutes. The
    form is the one that Sampaio (2011) maps.

    Attributes
    ----------
    a, b, c, d : float
        The coefficients. `c` is in minutes; `b` and `d` have no unit.
    max_error_pct : float
        Its worst departure from the table that it summarises, for T from 2 to 100 years.
    shortest_min, longest_min : float
        The durations for which it holds.

    Examples
    --------
    >>> IdfEquation(a=1000, b=0.2, c=10, d=0.75, max_error_pct=5)
    i = 1000.00 * T^0.2000 / (t + 10.00)^0.7500
    """

    a: float
    b: float
    c: float
    d: float
    max_error_pct: float = 0.0
    shortest_min: float = 5
    longest_min: float = 1440

    def __post_init__(self) -> None:
        for name in ("a", "b", "c", "d", "shortest_min", "longest_min"):
            one_number(name, getattr(self, name))

    def __repr__(self) -> str:
        a, b, c, d = coefficients(self)
        return f"i = {a} * T^{b} / (t + {c})^{d}"

    def _repr_latex_(self) -> str:
        a, b, c, d = (text.replace(",", "{,}") for text in coefficients(self))
        return rf"$i = \dfrac{{{a}\,T^{{{b}}}}}{{(t + {c})^{{{d}}}}}$"

    def intensity_mm_h(self, *, duration_min: ArrayLike, return_period_yr: ArrayLike) -> Any:
        """The equation's own intensity, which only approximates a site's table.

        Parameters
        ----------
        duration_min, return_period_yr : float or array
            Arrays broadcast. A duration outside the equation's range is refused. A period outside
            2 to 100 years is warned of: at 1,000 years the equation is about a fifth too high.

        Returns
        -------
        float or numpy.ndarray
            In mm/h.

        Examples
        --------
        >>> equation = IdfEquation(a=1000, b=0.2, c=10, d=0.75, max_error_pct=5)
        >>> print(f"{equation.intensity_mm_h(duration_min=6, return_period_yr=32):.1f}")
        250.0
        """
        span = DurationRange(self.shortest_min, self.longest_min)
        t, period = checked_request(duration_min, return_period_yr, span)
        require_pairs(t, period)
        warn_of(
            extrapolation_notes(period, say("Use the table's values.", "Use os valores da tabela."))
        )
        return idf_intensity_mm_h(
            self.a, self.b, self.c, self.d, duration_min=t, return_period_yr=period
        )


def fit_equations(
    *,
    mean_p24_mm: np.ndarray,
    cv: np.ndarray,
    disaggregation: Disaggregation,
    growth: Growth = GUMBEL_GROWTH,
) -> dict[str, np.ndarray]:
    """`idf_a` to `pdf_d` of each place, with the least worst relative error.

    The PDF equation is P = T^d (a t + b ln(1 + c t)).
    """
    b, growth_low, growth_high = _fit_growth(cv, growth)
    c, d, duration_low, duration_high = _fit_duration(disaggregation)
    (linear, logarithmic, rate), pdf_low, pdf_high = _fit_pdf_duration(disaggregation)
    pdf_scale = mean_p24_mm * _balanced(growth_low + pdf_low, growth_high + pdf_high)
    return {
        "idf_a": mean_p24_mm * _balanced(growth_low + duration_low, growth_high + duration_high),
        "idf_b": b,
        "idf_c": np.full_like(b, c),
        "idf_d": np.full_like(b, d),
        "pdf_a": pdf_scale * linear,
        "pdf_b": pdf_scale * logarithmic,
        "pdf_c": np.full_like(b, rate),
        "pdf_d": b,
    }


def worst_error_pct(
    coefficients: Iterable[np.ndarray],
    *,
    mean_p24_mm: np.ndarray,
    cv: np.ndarray,
    disaggregation: Disaggregation,
    growth: Growth = GUMBEL_GROWTH,
    span: DurationRange | None = None,
) -> np.ndarray:
    """The largest of |equation / (mean * FT * FD) - 1|, in percent, at each place."""
    a, b, c, d = coefficients
    period, t = RETURN_PERIODS_YR[:, None], (span or disaggregation.equation_span).dense[:, None]
    in_period = b * np.log(period) - np.log(growth.factor(cv=cv, return_period_yr=period))
    in_duration = -d * np.log(t + c) - _log_unit_intensity(t, disaggregation)
    level = np.log(a / mean_p24_mm)
    above = np.expm1(level + in_period.max(axis=0) + in_duration.max(axis=0))
    below = np.expm1(level + in_period.min(axis=0) + in_duration.min(axis=0))
    return 100 * np.maximum(above, -below)


def _log_unit_intensity(duration_min: np.ndarray, disaggregation: Disaggregation) -> np.ndarray:
    return np.log(disaggregation.factor(duration_min) * 60 / duration_min)


def _balanced(log_low: np.ndarray, log_high: np.ndarray) -> np.ndarray:
    """The factor whose relative error is the same against both ends of a range."""
    return 2 / (np.exp(-log_low) + np.exp(-log_high))


def _fit_growth(cv: np.ndarray, growth: Growth) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """b, and the range of ln(FT/T^b).

    Gumbel's ln FT is concave in ln T, so b is its chord's slope. A heavy tail can bend it both
    ways: there b is found by bisection.
    """
    if len(cv) > _IN_CACHE:  # in parts, a raster's cells take a tenth of the time
        parts = [_fit_growth(cv[n : n + _IN_CACHE], growth) for n in range(0, len(cv), _IN_CACHE)]
        b, low, high = np.hstack(parts)
        return b, low, high
    log_period = np.log(RETURN_PERIODS_YR)[:, None]
    log_growth = np.log(growth.factor(cv=cv, return_period_yr=RETURN_PERIODS_YR[:, None]))
    b = (log_growth[-1] - log_growth[0]) / (log_period[-1] - log_period[0])
    rest = log_growth - b * log_period
    if (bent := rest.min(axis=0) < rest[0] - 1e-12).any():
        curves, slope = log_growth[:, bent], b[bent]
        for step in 0.02 / 2 ** np.arange(20):
            trial = curves - slope * log_period
            slope += step * np.sign(trial.argmax(axis=0) - trial.argmin(axis=0))
        b[bent], rest[:, bent] = slope, curves - slope * log_period
    return b, rest.min(axis=0), rest.max(axis=0)


@cache
def _fit_pdf_duration(disaggregation: Disaggregation) -> tuple[tuple[float, ...], float, float]:
    """The PDF equation's a, b and c for a unit depth, and the range of ln(FD over that form)."""
    t = np.array(disaggregation.span.standard, dtype=float)
    a, b, c, *_ = disaggregation.pdf or fit_pdf_table(
        t, np.ones(1), disaggregation.factor(t)[:, None]
    )
    rest = np.log(disaggregation.factor(t) / (a * t + b * np.log1p(c * t)))
    return (a, b, c), float(rest.min()), float(rest.max())


@cache
def _fit_duration(disaggregation: Disaggregation) -> tuple[float, float, float, float]:
    """c, d, and the range of ln(i * (t+c)^d) for a unit depth, over the standard durations.

    For a given c this is the narrowest band about a straight line, whose slope is always that of
    two of the points. c is found on ever finer grids.
    """
    t = np.array(disaggregation.span.standard, dtype=float)
    log_intensity = _log_unit_intensity(t, disaggregation)
    first, second = np.array(list(combinations(range(len(t)), 2))).T
    c, reach = 50.0, 50.0
    while reach > 1e-9:
        trial_c = np.linspace(max(c - reach, 0), c + reach, 21)
        x = np.log(t + trial_c[:, None])
        trial_d = (log_intensity[first] - log_intensity[second]) / (x[:, second] - x[:, first])
        rest = log_intensity + trial_d[:, :, None] * x[:, None, :]
        row, column = np.unravel_index(np.ptp(rest, axis=2).argmin(), trial_d.shape)
        c, reach = float(trial_c[row]), reach / 10
    best = rest[row, column]
    return c, float(trial_d[row, column]), float(best.min()), float(best.max())


MIDDLE_PERIOD_YR = 10.0
LARGEST_C = 200.0


def refit_durations(span: DurationRange) -> np.ndarray:
    """The standard ones, or enough others to tell three coefficients apart."""
    if len(span.standard) >= 5:
        return np.array(span.standard, dtype=float)
    return np.geomspace(span.shortest_min, span.longest_min, 5)


def log_intensities(coefficients: np.ndarray, duration_min: np.ndarray) -> np.ndarray:
    """ln i at the middle return period, for rows of a, b, c and d, with a column for each duration.

    `duration_min` may instead have a row for each place.
    """
    a, b, c, d = (column[:, None] for column in coefficients.T)
    return np.log(a) + b * np.log(MIDDLE_PERIOD_YR) - d * np.log(duration_min + c)


def refit(log_intensity: np.ndarray, b: np.ndarray, duration_min: np.ndarray) -> np.ndarray:
    """Rows of a, b, c and d, by least squares on `log_intensities`.

    ln i is linear in ln T at every gauge, and so in any weighted mean of gauges: b needs no fit.
    For a given c the rest is a straight line. c is the best of a grid, improved by Gauss-Newton.

    >>> t = np.array([5.0, 15, 60, 360, 1440])
    >>> given = log_intensities(np.array([[900, 0.17, 12, 0.8]]), t)
    >>> print(refit(given, np.array([0.17]), t).round(4).tolist())
    [[900.0, 0.17, 12.0, 0.8]]
    """
    y = _centred(log_intensity)
    trials = np.geomspace(5, LARGEST_C + 5, 40) - 5
    lines = _centred(np.log(duration_min + trials[:, None]))
    c = trials[np.abs(y @ (lines / np.linalg.norm(lines, axis=1, keepdims=True)).T).argmax(axis=1)]
    for _ in range(6):
        x = _centred(np.log(duration_min + c[:, None]))
        slope = _along(y, x)
        bend = slope * _centred(1 / (duration_min + c[:, None]))
        c = np.clip(c + _along(y - slope * x, bend - _along(bend, x) * x)[:, 0], 0, LARGEST_C)
    x = np.log(duration_min + c[:, None])
    d = -_along(y, _centred(x))[:, 0]
    a = np.exp(log_intensity.mean(axis=1) + d * x.mean(axis=1)) / MIDDLE_PERIOD_YR**b
    return np.column_stack([a, b, c, d])


def _centred(rows: np.ndarray) -> np.ndarray:
    return rows - rows.mean(axis=1, keepdims=True)


def _along(rows: np.ndarray, directions: np.ndarray) -> np.ndarray:
    """The multiple of each direction that is nearest to its row."""
    size = np.einsum("ij,ij->i", directions, directions)
    return (np.einsum("ij,ij->i", rows, directions) / np.maximum(size, 1e-300))[:, None]


def coefficients(equation: IdfEquation) -> tuple[str, str, str, str]:
    """To the digits that Sampaio prints."""
    a, b, c, d = map(number, astuple(equation)[:4], (".2f", ".4f", ".2f", ".4f"))
    return a, b, c, d


def equation_text(equation: IdfEquation, factors: Sequence[str] = ()) -> str:
    return str(equation).replace("i = ", "i = " + "".join(f"{f} * " for f in factors))


def formula_text(span: DurationRange, factors: Sequence[str] = ()) -> str:
    scale = " * ".join([*factors, "a"])
    return f"i = {scale} * T^b / (t + c)^d, {say('in', 'em')} mm/h; {span.validity()}"


def validity_text(equation: IdfEquation, against: str = "") -> str:
    """The equation's units, its range, and its worst error `against` what it summarises."""
    against = against or say("Gumbel", "a Gumbel")
    worst = number(equation.max_error_pct, ".1f")
    holds = DurationRange(equation.shortest_min, equation.longest_min).validity()
    return say(
        f"i in mm/h, {holds}; at worst {worst}% from {against}",
        f"i em mm/h, {holds}; erro máximo de {worst}% em relação {against}",
    )
