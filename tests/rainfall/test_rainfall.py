import numpy as np
import pytest
import scipy.optimize
import scipy.stats
from hypothesis import given
from hypothesis import strategies as st

from regional.rainfall._disaggregation import disaggregation_named
from regional.rainfall._equations import fit_equations, worst_error_pct
from regional.rainfall._growth import growth_factor, gumbel_moments, gumbel_parameters
from regional.rainfall._limits import STANDARD_DURATIONS_MIN, limit_factor, sampling_variances

DEFAULT = disaggregation_named()
duration_factor = DEFAULT.factor
DURATIONS = np.array(STANDARD_DURATIONS_MIN, dtype=float)


def fitted(mean, cv):
    fit = fit_equations(mean_p24_mm=np.array([mean]), cv=np.array([cv]), disaggregation=DEFAULT)
    worst = worst_error_pct(
        (fit[f"idf_{x}"] for x in "abcd"),
        mean_p24_mm=np.array([mean]),
        cv=np.array([cv]),
        disaggregation=DEFAULT,
    )
    return {name: values[0] for name, values in fit.items()}, worst[0]


def relative_errors(a, b, c, d, cv, t, period):
    t = t[:, None]
    exact = growth_factor(cv=cv, return_period_yr=period) * duration_factor(t) * 60 / t
    return a * period**b / (t + c) ** d / exact - 1


@pytest.mark.parametrize("period", [1.01, 2, 10, 100, 10_000])
def test_growth_and_parameters_agree_with_scipy(period):
    location, scale = gumbel_parameters(mean=110.0, sd=33.0)
    gumbel = scipy.stats.gumbel_r(location, scale)
    assert (gumbel.mean(), gumbel.std()) == pytest.approx((110, 33))
    assert gumbel_moments(location=location, scale=scale) == pytest.approx((110, 33))
    assert 110 * growth_factor(cv=0.3, return_period_yr=period) == pytest.approx(
        gumbel.isf(1 / period), rel=1e-12
    )


def test_disaggregation_gives_sampaios_depths(printed):
    depths = printed["pdf_equations"][[f"mm_{t}min" for t in STANDARD_DURATIONS_MIN]]
    means = printed["statistics"]["mean_p24_mm"].loc[depths.index].to_numpy()
    # Both the mean and the depth are printed to 0.1 mm.
    assert np.abs(means[:, None] * duration_factor(DURATIONS) - depths.to_numpy()).max() < 0.11


@pytest.mark.parametrize("cv", [0.16, 0.31, 0.58])
def test_no_optimiser_finds_a_smaller_worst_error(cv):
    periods = np.geomspace(2, 100, 60)

    def errors(p):
        return relative_errors(*p[:4], cv, DURATIONS, periods).ravel()

    best = scipy.optimize.minimize(
        lambda p: p[4],
        [10, 0.15, 10, 0.75, 0.3],
        method="SLSQP",
        constraints={"type": "ineq", "fun": lambda p: np.r_[p[4] - errors(p), p[4] + errors(p)]},
        options={"ftol": 1e-12, "maxiter": 500},
    )
    fit, _ = fitted(1.0, cv)
    ours = [fit[f"idf_{x}"] for x in "abcd"]
    assert np.abs(errors(ours)).max() == pytest.approx(best.fun, abs=1e-4)
    assert ours == pytest.approx(best.x[:4], rel=2e-3)


@given(st.floats(20, 400), st.floats(0.05, 1.2))
def test_the_stated_worst_error_is_the_true_one(mean, cv):
    fit, worst = fitted(mean, cv)
    t, periods = np.geomspace(5, 1440, 400), np.geomspace(2, 100, 400)
    a, b, c, d = (fit[f"idf_{x}"] for x in "abcd")
    found = 100 * np.abs(relative_errors(a / mean, b, c, d, cv, t, periods)).max()
    assert worst == pytest.approx(found, rel=5e-3)


@given(st.floats(20, 400), st.floats(0.05, 1.2))
def test_the_pdf_equation_errs_less_than_the_idf_one(mean, cv):
    fit, worst = fitted(mean, cv)
    t, period = DURATIONS[:, None], np.array([2, 5, 10, 25, 100.0])
    depth = period ** fit["pdf_d"] * (fit["pdf_a"] * t + fit["pdf_b"] * np.log1p(fit["pdf_c"] * t))
    exact = mean * growth_factor(cv=cv, return_period_yr=period) * duration_factor(t)
    assert 100 * np.abs(depth / exact - 1).max() < worst


def test_sampling_variances_agree_with_simulation():
    location, scale = gumbel_parameters(mean=100.0, sd=30.0)
    samples = np.random.default_rng(1).gumbel(location, scale, (20_000, 60))
    mean, sd = samples.mean(axis=1), samples.std(axis=1, ddof=1)
    of_mean, of_cv = sampling_variances(cv=np.array([0.3]), n_years=np.array([60]))
    assert np.log(mean).var() == pytest.approx(of_mean[0], rel=0.05)
    assert np.log(sd / mean).var() == pytest.approx(of_cv[0], rel=0.08)


@pytest.mark.parametrize(("t", "scatter"), [(5, 0.1), (360, 0.1), (720, 0.05), (1440, 0)])
def test_limits_by_hand(t, scatter):
    factor = limit_factor(log_mean_variance=0.004, log_cv_variance=0.02, growth=2.0, duration_min=t)
    assert factor == pytest.approx(np.exp(1.645 * np.sqrt(0.009 + scatter**2)), rel=1e-4)
