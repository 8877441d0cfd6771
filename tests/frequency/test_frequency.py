import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from regional.frequency import _distributions, _tests
from regional.frequency._distributions import (
    ESTIMATORS,
    PLOTTING_POSITIONS,
    empirical_periods,
    fit_gumbel,
    regress,
)


def sample(seed, count=50):
    return np.random.default_rng(seed).gumbel(90, 25, count)


def l_moments(distribution):
    """l1, l2 and t3 by their definition, from SciPy's quantile function."""
    weights = (lambda u: 1, lambda u: 2 * u - 1, lambda u: 6 * u * u - 6 * u + 1)
    l1, l2, l3 = (
        integrate.quad(lambda u, w=w: w(u) * distribution.quantile(1 / (1 - u)), 0, 1)[0]
        for w in weights
    )
    return [l1, l2, l3 / l2]


@pytest.mark.parametrize("values", [sample(1), sample(2), 400 - sample(3)], ids=["a", "b", "left"])
@pytest.mark.parametrize(
    ("name", "matched"),
    [("gev", 3), ("pearson3", 3), ("lognormal3", 3), ("gumbel", 2), ("weibull", 2)],
)
def test_fits_have_the_samples_l_moments(values, name, matched):
    found = l_moments(_distributions.alternatives(values, [name])[name])
    assert found[:matched] == pytest.approx(stats.lmoment(values, [1, 2, 3])[:matched], rel=1e-5)


@pytest.mark.parametrize(
    ("name", "truth"),
    [
        ("gev", stats.genextreme(-0.1, 90, 25)),
        ("frechet", stats.invweibull(4, 0, 90)),
        ("weibull", stats.weibull_min(3.5, 0, 120)),
        ("lognormal", stats.lognorm(0.3, 0, 100)),
        ("pearson3", stats.pearson3(1.1, 105, 30)),
    ],
)
def test_fits_recover_scipys_distributions(name, truth):
    fitted = _distributions.alternatives(truth.ppf((np.arange(20_000) + 0.5) / 20_000))[name]
    periods = np.array([2, 10, 100.0])
    assert fitted.quantile(periods) == pytest.approx(truth.isf(1 / periods), rel=1e-3)


def test_a_sample_with_a_zero_has_no_logarithmic_fit():
    found = _distributions.alternatives(np.append(sample(1), 0))
    assert [name for name, fit in found.items() if fit is None] == ["frechet", "lognormal"]


@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_each_estimator_recovers_gumbel(estimator):
    values = sample(4, 20_000)
    assert fit_gumbel(values, values.std(ddof=1), estimator, "cunnane") == pytest.approx(
        (90, 25), rel=0.015
    )


def test_moments_and_likelihood_by_their_equations():
    values = sample(5)
    moments = stats.gumbel_r.fit(values, method="MM")
    assert fit_gumbel(values, values.std(), "moments", "") == pytest.approx(moments, rel=1e-4)
    location, scale = fit_gumbel(values, 0, "likelihood", "")
    assert np.exp(-(values - location) / scale).mean() == pytest.approx(1)
    assert scale == pytest.approx(
        values.mean() - np.average(values, weights=np.exp(-values / scale))
    )


@given(st.integers(0, 999), st.sampled_from(ESTIMATORS), st.floats(0.1, 10))
def test_fits_follow_the_unit_and_ignore_the_order(seed, estimator, factor):
    values = sample(seed, 20)
    once = np.array(fit_gumbel(values, values.std(), estimator, "blom"))
    scaled = fit_gumbel(factor * values[::-1], factor * values.std(), estimator, "blom")
    assert scaled == pytest.approx(factor * once, rel=1e-6)


@pytest.mark.parametrize(
    ("position", "largest"), list(zip(PLOTTING_POSITIONS, [11, 16.4, 17, 18.071, 20], strict=True))
)
def test_plotting_positions_by_hand(position, largest):
    assert empirical_periods(10, position)[-1] == pytest.approx(largest, abs=1e-3)


def test_the_regressions_t_tests_by_the_textbook():
    values = np.sort(sample(6))
    x = np.log(-np.log((np.arange(1, 51) - 0.4) / 50.2))
    (b, a), covariance = np.polyfit(x, stats.zscore(values), 1, cov=True)
    t = np.array([b + 0.779697, a + 0.450053]) / np.sqrt(covariance.diagonal())
    line = regress(values, values.std(), "cunnane")
    assert (line.a_kt, line.b_kt, line.t_b, line.t_a) == pytest.approx((a, b, *t), abs=1e-4)
    assert (line.p_b, line.p_a) == pytest.approx(2 * stats.t.sf(abs(t), 48), abs=1e-4)


def test_goodness_of_fit_by_hand():
    values, gumbel = np.sort(sample(7)), _distributions.gumbel_of(90, 25)
    cdf, steps = np.exp(-np.exp(-(values - 90) / 25)), np.arange(51) / 50
    distance = max((steps[1:] - cdf).max(), (cdf - steps[:-1]).max())
    ks = _tests.kolmogorov_smirnov(values, gumbel)
    assert (ks.statistic, ks.p_value) == pytest.approx((distance, stats.kstwo.sf(distance, 50)))
    statistic = ((np.bincount((cdf * 10).astype(int), minlength=10) - 5) ** 2).sum() / 5
    chi = _tests.chi_square(values, gumbel)
    assert (chi.statistic, chi.p_value) == pytest.approx((statistic, stats.chi2.sf(statistic, 7)))
    assert np.isnan(_tests.chi_square(values[:15], gumbel).p_value)
    assert _tests.kolmogorov_smirnov(values + 40, gumbel).p_value < 0.001


def test_grubbs_beck_passes_its_high_bound_one_time_in_ten():
    samples = np.random.default_rng(8).lognormal(4.5, 0.3, (1500, 30))
    assert np.mean([row.max() > _tests.grubbs_beck(row)[1] for row in samples]) == pytest.approx(
        0.1, abs=0.02
    )
