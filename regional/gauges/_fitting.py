"""One gauge's annual maxima to its distribution and equations, and what deserves a look in them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from regional._language import listing, number, say
from regional._messages import refusal
from regional.frequency import _distributions, _tests
from regional.frequency._distributions import (
    Distribution,
    Regression,
    fit_gumbel,
    reduced_variate,
    regress,
)
from regional.gauges._columns import IDF, PDF
from regional.gauges._maxima import AnnualMaxima
from regional.gauges._screening import size_bias
from regional.gauges._settings import Settings
from regional.rainfall import _sampaio_forms
from regional.rainfall._disaggregation import disaggregation_named
from regional.rainfall._equations import (
    RETURN_PERIODS_YR,
    IdfEquation,
    design_depth_mm,
    fit_equations,
    fit_idf_table,
    fit_pdf_table,
    worst_error_pct,
)
from regional.rainfall._growth import gumbel_moments
from regional.rainfall._limits import DAY_MIN, DurationRange
from regional.readers.series._series import DAILY
from regional.spatial._boundaries import STATE_BOUNDS


@dataclass(frozen=True, eq=False)
class Recording:
    """A Gumbel distribution for each duration, of maxima corrected by Weiss's factor."""

    duration_min: np.ndarray
    mean_mm: np.ndarray
    location_mm: np.ndarray
    scale_mm: np.ndarray

    def raw_depths_mm(self, return_period_yr: np.ndarray) -> np.ndarray:
        return self.location_mm[:, None] + self.scale_mm[:, None] * reduced_variate(
            return_period_yr
        )

    def depths_mm(self, return_period_yr: np.ndarray) -> np.ndarray:
        """Where separate fits cross, the longer duration takes the shorter one's depth."""
        return np.maximum.accumulate(self.raw_depths_mm(return_period_yr))


@dataclass(frozen=True)
class TestedDistribution:
    """A distribution beside the sample. It is None where it cannot be fitted."""

    name: str
    distribution: Distribution | None
    kolmogorov_smirnov: _tests.Result
    chi_square: _tests.Result


@dataclass(frozen=True, eq=False)
class GaugeFit:
    """A rain gauge's distribution and equations.

    `sample_mm` holds the annual maxima in 24 hours: those recorded, times `factor`.
    """

    settings: Settings
    sample_mm: np.ndarray
    factor: float
    themes: dict[str, float]
    equation: IdfEquation
    recording: Recording | None

    @property
    def span(self) -> DurationRange:
        return DurationRange(self.equation.shortest_min, self.equation.longest_min)

    def growth(self, return_period_yr: ArrayLike) -> np.ndarray:
        """FT: the quantile in 24 hours over the mean."""
        variate = reduced_variate(np.asarray(return_period_yr, dtype=float))
        location, scale = self.themes["gumbel_location_mm"], self.themes["gumbel_scale_mm"]
        return (location + scale * variate) / self.themes["mean_p24_mm"]

    def depths_mm(self, return_period_yr: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The durations, and a row of design depths for each."""
        if self.recording is not None:
            return self.recording.duration_min, self.recording.depths_mm(return_period_yr)
        t = np.array(self.span.standard, dtype=float)
        mean, sd = _fitted_moments(self.themes)
        return t, design_depth_mm(
            mean_p24_mm=mean,
            cv=sd / mean,
            duration_min=t[:, None],
            return_period_yr=return_period_yr,
            disaggregation=self.settings.disaggregation,
        )

    @cached_property
    def l_ratios(self) -> tuple[float, float, float]:
        """L-CV, L-skewness and L-kurtosis. Fewer than four years give none."""
        if len(self.sample_mm) < 4:
            return np.nan, np.nan, np.nan
        mean, spread, skewness, kurtosis = _distributions.l_moments(self.sample_mm, 4).tolist()
        return spread / mean, skewness, kurtosis

    @cached_property
    def regression(self) -> Regression:
        return regress(self.sample_mm, self.themes["sd_p24_mm"], self.settings.plotting_position)

    @cached_property
    def candidates(self) -> list[TestedDistribution]:
        """The fitted Gumbel, then the others."""
        ours = _distributions.gumbel_of(
            self.themes["gumbel_location_mm"], self.themes["gumbel_scale_mm"]
        )
        sample, none = self.sample_mm, _tests.Result(np.nan, np.nan)
        return [
            TestedDistribution(name, found, none, none)
            if found is None
            else TestedDistribution(
                name,
                found,
                _tests.kolmogorov_smirnov(sample, found),
                _tests.chi_square(sample, found),
            )
            for name, found in {"gumbel": ours, **_distributions.alternatives(sample)}.items()
        ]


def weiss_factor(steps: np.ndarray) -> np.ndarray:
    """A true maximum over that of whole clock intervals, for a duration of so many intervals.

    >>> print(weiss_factor(np.array([1, 24])).round(3))
    [1.143 1.005]
    """
    return steps / (steps - 0.125)


def fit_daily(maxima_mm: np.ndarray, factor: float, settings: Settings) -> GaugeFit:
    """Shorter durations come by disaggregation."""
    sample, disaggregation = maxima_mm * factor, settings.disaggregation
    themes = _statistics(sample, settings)
    mean, sd = _fitted_moments(themes)
    if settings.procedure == "sampaio":
        variate = reduced_variate(np.array(_sampaio_forms.RETURN_PERIODS_YR, dtype=float))
        growth = (
            themes["gumbel_location_mm"] + themes["gumbel_scale_mm"] * variate
        ) / sample.mean()
        themes |= _sampaio_forms.sampaio_equations(themes["mean_p24_mm"], growth, disaggregation)
    else:
        fitted = fit_equations(mean_p24_mm=mean, cv=sd / mean, disaggregation=disaggregation)
        themes |= {name: float(values[0]) for name, values in fitted.items()}
    a, b, c, d = (themes[name] for name in IDF)
    worst = worst_error_pct(
        np.array([a, b, c, d])[:, None],
        mean_p24_mm=mean,
        cv=sd / mean,
        disaggregation=disaggregation,
    )
    equation = IdfEquation(
        a, b, c, d, float(worst[0]), longest_min=disaggregation.equation_span.longest_min
    )
    return GaugeFit(settings, sample, factor, themes, equation, None)


def fit_recording(
    maxima_mm: np.ndarray, duration_min: np.ndarray, step_min: int, settings: Settings
) -> GaugeFit:
    """Each duration from its own maxima, and the equations through all of them.

    A table of maxima by duration, whose step is 0, holds true depths and may have empty cells.
    """
    factors = weiss_factor(duration_min / step_min) if step_min else np.ones(len(duration_min))
    samples = [sample[~np.isnan(sample)] for sample in (maxima_mm * factors).T]
    each = [_statistics(sample, settings) for sample in samples]
    columns = ("mean_p24_mm", "gumbel_location_mm", "gumbel_scale_mm")
    t = duration_min.astype(float)
    recording = Recording(t, *(np.array([fit[name] for fit in each]) for name in columns))
    depths = recording.depths_mm(RETURN_PERIODS_YR)
    idf, worst = fit_idf_table(t, RETURN_PERIODS_YR, depths)
    pdf = fit_pdf_table(t, RETURN_PERIODS_YR, depths)
    to_day = day_factor(t[-1])
    themes = _statistics(samples[-1] * to_day, settings)
    themes |= dict(zip((*IDF, *PDF), (*idf, *pdf), strict=True))
    a, b, c, d = idf
    equation = IdfEquation(a, b, c, d, 100 * worst, float(t[0]), float(t[-1]))
    factor = float(factors[-1] * to_day)
    return GaugeFit(settings, samples[-1] * to_day, factor, themes, equation, recording)


def day_factor(longest_min: float) -> float:
    """From a table's longest duration to 24 hours, by the default disaggregation."""
    longest, day = disaggregation_named().factor([longest_min, DAY_MIN])
    return float(day / longest)


def _fitted_moments(themes: dict[str, float]) -> tuple[np.ndarray, np.ndarray]:
    """The fitted distribution's mean and sd, which are the sample's only by moments."""
    return gumbel_moments(
        location=np.array([themes["gumbel_location_mm"]]),
        scale=np.array([themes["gumbel_scale_mm"]]),
    )


def _statistics(sample: np.ndarray, settings: Settings) -> dict[str, float]:
    mean, sd = float(sample.mean()), float(sample.std(ddof=1 if settings.screened else 0))
    if not sd > 0.01 * mean:
        raise refusal(
            f"its maxima are constant, at {number(mean, '.4g')} mm, so no distribution fits them.",
            f"as máximas são constantes, de {number(mean, '.4g')} mm, e nenhuma "
            "distribuição se ajusta.",
        )
    if sd > 1.5 * mean:
        raise refusal(
            f"its maxima have a cv of {number(sd / mean, '.2f')}, which rain does not. "
            "Look for a false value.",
            f"as máximas têm cv de {number(sd / mean, '.2f')}, o que não ocorre com chuva. "
            "Procure um valor falso.",
        )
    location, scale = fit_gumbel(sample, sd, settings.estimator, settings.plotting_position)
    return {
        "mean_p24_mm": mean,
        "sd_p24_mm": sd,
        "cv": sd / mean,
        "a_kt": (location - mean) / sd,
        "b_kt": -scale / sd,
        "gumbel_location_mm": location,
        "gumbel_scale_mm": scale,
    }


ADVISED_YEARS = 30
_SUSPECT_CV = 0.5
# Mean maxima in 24 hours. The state's sound gauges have about 75 to 160 mm.
_MEANS_IN_STATE_MM, _MEANS_ELSEWHERE_MM = (60, 180), (45, 200)


def findings_of(
    fit: GaugeFit, years: AnnualMaxima, lonlat: np.ndarray, *, kept_for_size: int
) -> dict[str, str]:
    """A text for each flag. `years` are those that were used."""
    year, maxima, found = years.year, years.max_mm, {}
    if len(year) < ADVISED_YEARS:
        found["short_record"] = say(
            f"only {len(year)} years; {ADVISED_YEARS} are advised",
            f"apenas {len(year)} anos; recomendam-se {ADVISED_YEARS}",
        )
    if odd := odd_mean(fit, lonlat):
        found["suspect"] = odd
    if fit.recording and (longest := fit.recording.duration_min[-1]) < DAILY:
        found["day_estimated"] = say(
            f"its table stops at {longest:g} min, and so does its equation; its 24-hour "
            "mean and sd are estimates, by the default disaggregation",
            f"a tabela termina em {longest:g} min, e a equação também; a média e o desvio "
            "de 24 h são estimados pela desagregação padrão",
        )
    if fit.recording and len(short := np.setdiff1d(years.duration_min, fit.recording.duration_min)):
        found["durations_short"] = say(
            f"too few years at {listing(short)} min, which are left out",
            f"poucos anos em {listing(short)} min, que ficam de fora",
        )
    if fit.themes["cv"] > _SUSPECT_CV:
        cv = number(fit.themes["cv"], ".2f")
        found["suspect"] = say(
            f"a cv of {cv} is unusual; look for false years or values",
            f"o cv de {cv} é incomum; procure anos ou valores falsos",
        )
    if note := size_bias(kept_for_size, len(year)):
        found["gappy"] = note
    if shown := listing(_outliers(years)):
        found["outlier"] = say(
            f"outlier by Grubbs-Beck, kept: {shown}",
            f"atípico por Grubbs-Beck, mantido: {shown}",
        )
    trend = _tests.trend(year, maxima)
    if trend.p_value < _tests.SIGNIFICANCE:
        rising, p = trend.statistic > 0, number(trend.p_value, ".2g")
        found["trend"] = say(
            f"the maxima {'rise' if rising else 'fall'} with time (Spearman, p = {p})",
            f"as máximas {'crescem' if rising else 'decrescem'} com o tempo (Spearman, p = {p})",
        )
    if (
        fit.recording
        and (np.diff(fit.recording.raw_depths_mm(RETURN_PERIODS_YR), axis=0) < 0).any()
    ):
        found["depths_raised"] = say(
            "the fits of some durations cross; the longer takes the shorter one's depth",
            "os ajustes de algumas durações se cruzam; a maior assume a altura da menor",
        )
    return found


def odd_mean(fit: GaugeFit, lonlat: np.ndarray) -> str:
    """A warning, if no place in the gauge's region has its mean annual maximum.

    One with no position is taken to be in the state.
    """
    away = np.any((lonlat < STATE_BOUNDS[:2]) | (lonlat > STATE_BOUNDS[2:]))
    low, high = _MEANS_ELSEWHERE_MM if away else _MEANS_IN_STATE_MM
    if low <= fit.themes["mean_p24_mm"] <= high:
        return ""
    mean = number(fit.themes["mean_p24_mm"], ".1f")
    return say(
        f"a mean maximum of {mean} mm is unusual, as {low} to {high} mm is expected; check "
        "the unit, and that each value is the rain of one day",
        f"a média das máximas, {mean} mm, é incomum, pois se esperam de {low} a {high} mm; "
        "confira a unidade, e se cada valor é a chuva de um só dia",
    )


def _outliers(years: AnnualMaxima) -> list[str]:
    """In a day; at a recording gauge, in its shortest duration too."""
    year, found = years.year, []
    for column in dict.fromkeys([len(years.duration_min) - 1, 0]):
        maxima, t = years.maxima_mm[:, column], years.duration_min[column]
        low, high = _tests.grubbs_beck(maxima) if (maxima > 0).sum() > 3 else (0, np.inf)
        odd, within = (maxima < low) | (maxima > high), f"/{t} min" if t < DAILY else ""
        found += [
            f"{y} ({number(v, '.1f')} mm{within})"
            for y, v in zip(year[odd], maxima[odd], strict=True)
        ]
    return found
