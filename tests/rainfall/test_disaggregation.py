import subprocess
import sys

import numpy as np
import pytest
from scipy.optimize import linprog

from regional import Atlas, InputError, write_atlas
from regional.rainfall._disaggregation import DISAGGREGATIONS, disaggregation_named
from regional.rainfall._equations import fit_equations, fit_idf_table, fit_pdf_table
from regional.rainfall._growth import growth_factor
from regional.rainfall._limits import STANDARD_DURATIONS_MIN
from regional.rainfall._sampaio_forms import (
    RETURN_PERIODS_YR,
    fit_depths,
    fit_exponent,
    fit_intensities,
    sampaio_equations,
)

T = np.array(STANDARD_DURATIONS_MIN, dtype=float)
SITE = ("idf", "--city", "Ijuí", "--format", "json")


@pytest.mark.parametrize(
    ("name", "t", "expected"),
    [
        ("robaina-peiter", 1440, 1.0077),
        ("robaina-peiter-1992", 60, 0.0048 + 0.14 * 3.03495),
        ("cetesb-curve", 60, 1.4936 / (1 + 23.6347 / 8.68688)),
        ("cetesb", 5, 0.42 * 0.74 * 0.34),
        ("cetesb", 600, 0.82),
        ("cetesb", (60 * 360) ** 0.5, (0.42 * 0.72) ** 0.5),
        ("chen", 60, 23.780 * 0.42 / 67.718**0.74231),
        ("bell", 16, 0.42 * 0.58),
    ],
)
def test_values_by_hand(name, t, expected):
    assert DISAGGREGATIONS[name].factor(t) == pytest.approx(expected, abs=5e-5)


def test_chen_is_a_little_high_at_a_day():
    assert 1.04 <= DISAGGREGATIONS["chen"].factor(1440) <= 1.12


@pytest.mark.parametrize("name", DISAGGREGATIONS)
def test_linear_programming_finds_no_better_pdf_equation(name):
    function = DISAGGREGATIONS[name]
    t = np.array(function.span.standard, dtype=float)

    def least_worst(c):
        terms = np.column_stack([t, np.log1p(c * t)]) / function.factor(t)[:, None]
        rows = np.column_stack([np.vstack([terms, -terms]), -np.ones(2 * len(t))])
        return linprog([0, 0, 1], rows, np.repeat([1, -1], len(t)), bounds=(None, None)).fun

    fit = fit_equations(mean_p24_mm=np.ones(1), cv=np.zeros(1), disaggregation=function)
    depth = fit["pdf_a"] * t + fit["pdf_b"] * np.log1p(fit["pdf_c"] * t)
    worst = np.abs(depth / function.factor(t) - 1).max()
    assert worst <= min(map(least_worst, np.geomspace(0.01, 10, 60))) + 1e-6


@pytest.mark.parametrize("name", DISAGGREGATIONS)
def test_each_function_in_idf(cli, name):
    answer, function = cli(*SITE, "--disaggregation", name).json, DISAGGREGATIONS[name]
    t, period, depth = (
        np.array([row[key] for row in answer["design"]])
        for key in ("duration_min", "return_period_yr", "depth_mm")
    )
    growth = growth_factor(cv=answer["cv"], return_period_yr=period)
    assert depth == pytest.approx(answer["mean_p24_mm"] * growth * function.factor(t))
    assert (np.diff(depth.reshape(-1, 6), axis=0) > 0).all()
    a, b, c, d, worst, _, longest = answer["equation"].values()
    assert (t.max(), longest) == (min(function.longest_min, 1440), function.longest_min)
    assert (
        0.9 * worst
        < 100 * np.abs(a * period**b / (t + c) ** d * t / 60 / depth - 1).max()
        <= worst + 1e-9
    )
    assert worst < 12


def test_bell_stops_at_two_hours(cli, tmp_path):
    assert cli(*SITE, "--disaggregation", "bell", "--duration", 180).refuses(
        "from 5 to 120", "Bell"
    )
    assert "t from 5 to 120 min" in cli(*SITE[:3], "--disaggregation", "bell").out
    atlas = Atlas.fit(disaggregation="bell", region="U090")
    saved = Atlas.load(write_atlas(atlas, tmp_path, resolution_km=10, maps=False))
    assert saved.at(city="Ijuí") == atlas.at(city="Ijuí")
    assert {path.stem for path in tmp_path.glob("rasters/depth*10yr*.tif")} == {
        "depth_60min_10yr_mm",
        "depth_120min_10yr_mm",
    }
    with pytest.raises(InputError, match="from 5 to 120"):
        saved.at(city="Ijuí").equation.intensity_mm_h(duration_min=1440, return_period_yr=10)
    assert cli(*SITE, "--disaggregation", "chen", "--route", "coefficients").refuses(
        "--route gumbel"
    )


def test_the_general_fit_recovers_an_exact_equation():
    periods = np.array([2, 10, 100.0])
    depths = 900 * periods**0.16 / (T[6:, None] + 14) ** 0.8 * T[6:, None] / 60
    coefficients, worst = fit_idf_table(T[6:], periods, depths)
    assert coefficients == pytest.approx([900, 0.16, 14, 0.8], rel=1e-5)
    assert worst < 1e-7


def test_sampaios_coefficients_come_back_from_her_tables(printed):
    for code, gauge in printed["statistics"].iterrows():
        idf, pdf = printed["idf_equations"].loc[code], printed["pdf_equations"].loc[code]
        a, c, d = fit_intensities(T, idf.filter(like="mm_h_").to_numpy(float))
        assert a == pytest.approx(idf["a"], rel=1e-4), code
        assert abs(c - idf["c"]) <= 0.01 and abs(d - idf["d"]) <= 1e-4, code
        log_log = np.log(-np.log(1 - 1 / np.array(RETURN_PERIODS_YR)))
        growth = 1 + gauge["sd_p24_mm"] / gauge["mean_p24_mm"] * (
            gauge["a_kt"] + gauge["b_kt"] * log_log
        )
        assert fit_exponent(growth) == pytest.approx(idf["b"], abs=0.005), code
        found = np.array(fit_depths(T, pdf.filter(like="mm_").to_numpy(float)))
        assert (
            np.abs(found - pdf[["a", "b", "c"]].to_numpy(float)) <= [0.002, 0.2, 0.006]
        ).all(), code


def test_unrounded_every_gauge_has_the_same_shape():
    fit = sampaio_equations(
        100, np.power(RETURN_PERIODS_YR, 0.14), DISAGGREGATIONS["robaina-peiter"]
    )
    assert [fit[f"idf_{x}"] for x in "abcd"] == pytest.approx(
        [1058.7, 0.14, 9.004, 0.7588], rel=1e-4
    )
    assert fit["pdf_d"] == fit["idf_b"]


def test_the_stored_pdf_form_of_inmet_rs_is_the_fitted_one():
    inmet = disaggregation_named("inmet-rs")
    t = np.array(inmet.span.standard, dtype=float)
    fitted = fit_pdf_table(t, np.ones(1), inmet.factor(t)[:, None])
    assert inmet.pdf == pytest.approx(fitted[:3], rel=1e-5)


def test_the_default_answer_needs_no_scipy():
    """Importing its optimisers would add half to the time of a cold command."""
    code = (
        "import sys, regional as r; r.Atlas.fit().at(city='Ijuí'); sys.exit('scipy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
