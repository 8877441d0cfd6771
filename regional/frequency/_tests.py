"""Tests of a sample (fit, outliers and trend), and of how well estimates agree with it."""

from dataclasses import dataclass
from math import nan

import numpy as np
from numpy.typing import ArrayLike
from scipy import special, stats

from regional._language import number, option, say
from regional._messages import refusal
from regional.frequency._distributions import Distribution

SIGNIFICANCE = 0.05


@dataclass(frozen=True)
class Result:
    """NaN where the sample is too small for the test."""

    statistic: float
    p_value: float


def kolmogorov_smirnov(sample: np.ndarray, distribution: Distribution) -> Result:
    """Lenient, as the parameters come from the same sample."""
    result = stats.ks_1samp(sample, distribution.cdf)
    return Result(float(result.statistic), float(result.pvalue))


def chi_square(sample: np.ndarray, distribution: Distribution) -> Result:
    """In up to ten equally likely classes, each expected to hold at least five years."""
    classes = min(len(sample) // 5, 10)
    if classes - 1 - distribution.parameter_count < 1:
        return Result(np.nan, np.nan)
    counts, _ = np.histogram(distribution.cdf(sample), np.linspace(0, 1, classes + 1))
    result = stats.chisquare(counts, ddof=distribution.parameter_count)
    return Result(float(result.statistic), float(result.pvalue))


def trend(years: np.ndarray, sample: np.ndarray) -> Result:
    """Spearman's rank correlation with time."""
    result = stats.spearmanr(years, sample)
    return Result(float(result.statistic), float(result.pvalue))


def grubbs_beck(sample: np.ndarray) -> tuple[float, float]:
    """The bounds of the one-sided 10% test on the logarithms of the positive values."""
    logs = np.log(sample[sample > 0])
    count = len(logs)
    t = stats.t.isf(0.10 / count, count - 2)
    reach = (count - 1) / np.sqrt(count) * np.sqrt(t**2 / (count - 2 + t**2)) * logs.std(ddof=1)
    return float(np.exp(logs.mean() - reach)), float(np.exp(logs.mean() + reach))


def interquartile(sample: np.ndarray) -> tuple[float, float]:
    """The bounds 1.5 interquartile ranges beyond the quartiles."""
    first, third = np.quantile(sample, [0.25, 0.75])
    return float(first - 1.5 * (third - first)), float(third + 1.5 * (third - first))


def independence(sample: np.ndarray) -> Result:
    """Wald and Wolfowitz's (1943) serial test, as a standard normal deviate."""
    x, n = (sample - sample.mean()) / sample.std(), len(sample)
    s2, s4 = (x**2).sum(), (x**4).sum()
    expected = -s2 / (n - 1)
    variance = (s2**2 - s4) / (n - 1) + (s2**2 - 2 * s4) / ((n - 1) * (n - 2)) - expected**2
    if variance < 1e-9:  # all values but one are equal, and every order is alike
        return Result(np.nan, np.nan)
    z = (x @ np.roll(x, 1) - expected) / np.sqrt(variance)
    return Result(float(z), float(2 * stats.norm.sf(abs(z))))


def homogeneity(sample: np.ndarray) -> Result:
    """Mann and Whitney's U, of the first half against the second."""
    half = len(sample) // 2
    result = stats.mannwhitneyu(sample[:half], sample[half:])
    return Result(float(result.statistic), float(result.pvalue))


FEWEST_POINTS = 3  # a line passes through any two

# Each class, and the index that must be passed to reach it: Sampaio (2011), table 3.2.
CLASSES = {
    "Ótimo": 0.85,
    "Muito Bom": 0.76,
    "Bom": 0.66,
    "Mediano": 0.61,
    "Ruim": 0.51,
    "Muito Ruim": 0.41,
    "Péssimo": -np.inf,
}


@dataclass(frozen=True)
class Agreement:
    """The line observed = intercept + slope * estimated, and the scores. NaN is unknown.

    The t-tests are two-sided, of intercept = 0 and slope = 1, with n - 2 degrees of freedom.
    `max_error_pct` is the estimate's largest relative error, with its sign.
    """

    n_points: int
    intercept: float = nan
    slope: float = nan
    t_intercept: float = nan
    t_slope: float = nan
    p_intercept: float = nan
    p_slope: float = nan
    r: float = nan
    willmott_d: float = nan
    performance_index: float = nan
    max_error_pct: float = nan


def agreement(*, estimated: ArrayLike, observed: ArrayLike) -> Agreement:
    """Score estimates of positive quantities. The index is r*d (Camargo and Sentelhas, 1997).

    Fewer than three points, or a constant side, give only the largest error. Points that lie
    exactly on a line leave no scatter to test against, and give no t-tests.

    >>> scores = agreement(estimated=[1, 2, 4], observed=[1, 2, 3])
    >>> print(f"{scores.r:.4f} {scores.performance_index:.4f} {scores.max_error_pct:.1f}")
    0.9820 0.9064 33.3
    """
    x, y = np.asarray(estimated, dtype=float), np.asarray(observed, dtype=float)
    n = len(y)
    if n == 0 or not np.isfinite([x, y]).all():
        return Agreement(n)
    errors_pct = 100 * (x / y - 1)
    worst = float(errors_pct[np.abs(errors_pct).argmax()])
    if n < FEWEST_POINTS or np.ptp(x) == 0 or np.ptp(y) == 0:
        return Agreement(n, max_error_pct=worst)

    dx, dy = x - x.mean(), y - y.mean()
    slope = dx @ dy / (dx @ dx)
    intercept = y.mean() - slope * x.mean()
    scatter = np.sqrt(np.sum((dy - slope * dx) ** 2) / (n - 2))
    if scatter <= 1e-12 * np.abs(y).max():
        scatter = nan
    slope_error = scatter / np.sqrt(dx @ dx)
    t_intercept = intercept / (slope_error * np.sqrt(np.mean(x**2)))
    t_slope = (slope - 1) / slope_error
    r = float(np.clip(dx @ dy / np.sqrt((dx @ dx) * (dy @ dy)), -1, 1))
    d = willmott_d(estimated=x, observed=y)
    return Agreement(
        n_points=n,
        intercept=float(intercept),
        slope=float(slope),
        t_intercept=float(t_intercept),
        t_slope=float(t_slope),
        p_intercept=float(2 * special.stdtr(n - 2, -abs(t_intercept))),
        p_slope=float(2 * special.stdtr(n - 2, -abs(t_slope))),
        r=r,
        willmott_d=d,
        performance_index=r * d,
        max_error_pct=worst,
    )


def willmott_d(*, estimated: ArrayLike, observed: ArrayLike) -> float:
    """d = 1 - sum((E - O)^2) / sum((|E - mean O| + |O - mean O|)^2), from 0 to 1.

    Source: Willmott (1981), On the validation of models.

    >>> print(f"{willmott_d(estimated=[1, 2, 4], observed=[1, 2, 3]):.4f}")  # 1 - 1/13
    0.9231
    """
    e, o = np.asarray(estimated, dtype=float), np.asarray(observed, dtype=float)
    potential = np.sum((np.abs(e - o.mean()) + np.abs(o - o.mean())) ** 2)
    return max(0.0, float(1 - np.sum((e - o) ** 2) / potential)) if potential else nan


def performance_class(index: float) -> str | None:
    """The class by its published name; None where the index is unknown.

    >>> performance_class(0.851), performance_class(0.85)
    ('Ótimo', 'Muito Bom')
    """
    return next((name for name, floor in CLASSES.items() if index > floor), None)


def unit_change(years: np.ndarray, maxima: np.ndarray) -> tuple[int, int, float] | None:
    """The first and last year of a run that stands apart by a factor such as 10, and that factor.

    Its mean logarithm must differ from the other years' by that of 7, and by three times the
    scatter within the two.

    >>> unit_change(np.arange(2000, 2008), np.array([9, 12, 10, 11, 8, 1100, 900, 1000]))
    (2005, 2007, 100.0)
    """
    years, logs = years[maxima > 0], np.log10(maxima[maxima > 0])
    count, sums = len(logs), np.concatenate([[0], np.cumsum(logs)])
    start, end = np.triu_indices(count + 1, 2)
    fits = (start > 0) & (end - start <= count - 2)
    if count < 5 or not fits.any():
        return None
    start, end = start[fits], end[fits]
    size, inside = end - start, sums[end] - sums[start]
    step = inside / size - (sums[-1] - inside) / (count - size)
    explained = step**2 * size * (count - size) / count
    best = explained.argmax()
    scatter = np.sqrt(max(count * logs.var() - explained[best], 0) / (count - 2))
    if abs(step[best]) < max(np.log10(7), 3 * scatter):
        return None
    along_a_line = count * logs.var() * np.corrcoef(years, logs)[0, 1] ** 2
    if explained[best] < along_a_line or np.ptp(logs[start[best] : end[best]]) > 3:
        return None  # a steady drift, or one wild value, is no change of unit
    return int(years[start[best]]), int(years[end[best] - 1]), 10.0 ** round(step[best])


def require_one_unit(
    years: np.ndarray, maxima: np.ndarray, where: str = "", *, with_remedy: bool = True
) -> None:
    """`with_remedy` is whether the command can leave years out."""
    if found := unit_change(years, maxima):
        first, last, factor = found
        drop, times = option("--exclude", f"{first}-{last}"), number(factor, ".10g")
        remedy = (
            say(f", or leave these out with {drop}", f", ou exclua estes com {drop}") * with_remedy
        )
        raise refusal(
            f"from {first} to {last} the maxima are about {times} times those of the other years, "
            f"so the unit seems to change. Give all years in one unit{remedy}.",
            f"de {first} a {last} as máximas são cerca de {times} vezes as dos outros anos: a "
            f"unidade parece mudar. Informe todos os anos na mesma unidade{remedy}.",
            where=where,
        )
