"""`regional compare`, against Sampaio's (2011) chapter 4 and SciPy."""

import io
from dataclasses import asdict
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pypdf
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from scipy import optimize, stats

from regional import InputError
from regional.frequency._tests import agreement, performance_class
from regional.rainfall._disaggregation import DISAGGREGATIONS
from regional.rainfall._growth import growth_factor
from regional.rainfall._sampaio_forms import GROWTH_FORMS, RETURN_PERIODS_YR
from regional.studies.comparison._scores import gauge_observations, published_observations, scored
from regional.studies.comparison._study import ComparisonStudy
from regional.studies.comparison._tables import comparison_data, comparison_text

HOURLY_MIN = [60, 120, 360, 720, 1440]

# Her coefficients for the mean row (tables 4.3 to 4.5), her r, and her index by basin (table 4.6).
PRINTED_GROWTH = {
    "pfafstetter": ((0.1246, 0.0550), 0.9926, {"G030": 0.9603, "G060": 0.9838, "U050": 0.9856}),
    "bell": ((0.8258, 0.2466), 0.9993, {"G030": 0.9765, "G060": 0.9973, "U050": 0.9987}),
    "robaina-peiter": ((1.0491, 0.1275), 0.9853, {"G030": 0.9421, "G060": 0.9710, "U050": 0.9741}),
}


@pytest.fixture(scope="module")
def published():
    return published_observations()


@pytest.fixture(scope="module")
def result(published):
    return comparison_data(scored(published))


def row(rows, **wanted):
    (found,) = [row for row in rows if wanted.items() <= row.items()]
    return found


def gauge(code, basin="", duration_min=HOURLY_MIN, mean_mm=(40, 50, 70, 85, 100), cv=0.3):
    """All that the comparison reads of a fitted gauge. No durations make a daily one."""
    recording = duration_min and SimpleNamespace(
        duration_min=np.array(duration_min), mean_mm=np.array(mean_mm, dtype=float)
    )
    fit = SimpleNamespace(
        recording=recording, growth=lambda periods: growth_factor(cv=cv, return_period_yr=periods)
    )
    return SimpleNamespace(code=code, basin=basin, fit=fit)


def compared(*gauges):
    return comparison_data(scored(gauge_observations(gauges)))


@pytest.mark.parametrize("n", [3, 11, 200])
def test_regression_and_t_tests_agree_with_scipy(n):
    random = np.random.default_rng(n)
    estimated = random.uniform(1, 2, n)
    observed = 0.1 + 0.9 * estimated + random.normal(0, 0.05, n)
    ours, line = (
        agreement(estimated=estimated, observed=observed),
        stats.linregress(estimated, observed),
    )
    residual = stats.linregress(estimated, observed - estimated)  # its slope test is of slope = 1
    t_intercept = line.intercept / line.intercept_stderr
    assert (ours.intercept, ours.slope, ours.r) == pytest.approx(
        (line.intercept, line.slope, line.rvalue), rel=1e-9
    )
    assert (ours.t_intercept, ours.t_slope) == pytest.approx(
        (t_intercept, residual.slope / residual.stderr), rel=1e-9
    )
    assert (ours.p_intercept, ours.p_slope) == pytest.approx(
        (2 * stats.t.sf(abs(t_intercept), n - 2), residual.pvalue), rel=1e-9
    )


@given(st.integers(0, 2**32 - 1), st.integers(3, 40), st.floats(1e-3, 1e3))
def test_scores_are_bounded_and_free_of_units_and_order(seed, n, scale):
    estimated, observed = np.random.default_rng(seed).uniform(0.1, 3, (2, n))
    scores = agreement(estimated=estimated, observed=observed)
    assert 0 <= scores.willmott_d <= 1
    assert abs(scores.performance_index) <= abs(scores.r) <= 1
    other = agreement(estimated=scale * estimated[::-1], observed=scale * observed[::-1])
    expected = {**asdict(scores), "intercept": scale * scores.intercept}
    assert asdict(other) == pytest.approx(expected, rel=1e-6, abs=1e-9)


def test_an_exact_line_has_no_t_tests():
    scores = agreement(estimated=[0.1, 0.2, 0.7], observed=[0.1, 0.2, 0.7])
    assert scores.performance_index == pytest.approx(1)
    assert np.isnan([scores.t_intercept, scores.t_slope, scores.p_intercept, scores.p_slope]).all()


@pytest.mark.parametrize(
    ("estimated", "observed"),
    [([], []), ([1, 2], [1, 3]), ([1, 2, 3], [0.1] * 3), ([1, np.nan, 3], [1, 2, 3])],
)
def test_too_little_gives_no_score(estimated, observed):
    scores = agreement(estimated=estimated, observed=observed)
    assert np.isnan([scores.slope, scores.r, scores.willmott_d, scores.performance_index]).all()
    assert performance_class(scores.performance_index) is None


def test_classes_of_table_3_2():
    limits = [0.85, 0.76, 0.66, 0.61, 0.51, 0.41]
    names = ["Ótimo", "Muito Bom", "Bom", "Mediano", "Ruim", "Muito Ruim", "Péssimo"]
    assert [performance_class(limit + 1e-9) for limit in limits] == names[:-1]
    assert [performance_class(limit) for limit in limits] == names[1:]
    assert performance_class(-1) == "Péssimo"


@pytest.mark.parametrize(
    ("function", "n_points", "index"),
    [
        ("robaina-peiter", 11, 0.9987),
        ("cetesb-curve", 11, 0.9983),
        ("bell-extrapolated", 11, 0.9828),
    ],
)
def test_indices_of_the_mean_row(result, function, n_points, index):
    found = row(result["disaggregation"], basin="mean", function=function)
    assert found["n_points"] == n_points
    assert found["performance_index"] == pytest.approx(index, abs=5e-5)


def test_bell_is_scored_within_its_range_with_the_basins_own_ratio(result):
    t = np.array([10, 15, 20, 30, 45, 60, 120])
    line = stats.linregress(
        0.47 * (0.54 * t**0.25 - 0.5), [0.21, 0.27, 0.31, 0.38, 0.43, 0.47, 0.54]
    )
    found = row(result["disaggregation"], basin="G030", function="bell")
    assert (found["n_points"], found["slope"]) == (7, pytest.approx(line.slope))


@pytest.mark.parametrize(("function", "r2"), [("bell", 0.9934), ("robaina-peiter", 0.9989)])
def test_table_4_14_scores_every_basin_against_the_mean(published, function, r2):
    observed = np.mean([basin.ratio for basin in published.basins], axis=0)
    estimated = DISAGGREGATIONS[function].factor(published.mean.duration_min)
    assert agreement(estimated=estimated, observed=observed).r ** 2 == pytest.approx(r2, abs=1.5e-4)


def test_the_default_function_passes_both_t_tests_everywhere_as_she_found(result):
    rows = [row for row in result["disaggregation"] if row["function"] == "robaina-peiter"]
    assert len(rows) == 13
    assert min(min(row["p_intercept"], row["p_slope"]) for row in rows) > 0.05


def test_every_class_is_the_top_one_as_she_found(result):
    rows = result["disaggregation"] + result["growth"]
    assert len(rows) == 13 * 7 + 25 * 3
    assert {row["performance_class"] for row in rows} == {"Ótimo"}


@pytest.mark.parametrize("name", GROWTH_FORMS)
def test_her_coefficients_give_table_4_6(published, name):
    coefficients, r, indices = PRINTED_GROWTH[name]
    estimated = GROWTH_FORMS[name].factor(RETURN_PERIODS_YR, *coefficients)
    scores = {b.name: agreement(estimated=estimated, observed=b.growth) for b in published.basins}
    assert [found.r for found in scores.values()] == pytest.approx([r] * 12, abs=1e-4)
    ours = {basin: scores[basin].performance_index for basin in indices}
    assert ours == pytest.approx(indices, abs=1e-3)  # her d is not quite Willmott's


@pytest.mark.parametrize(
    ("name", "expected", "gap"),
    [
        ("pfafstetter", (0.1285, 0.0458), 0.016),
        ("bell", (0.8135, 0.2514), 0.010),
        ("robaina-peiter", (1.0226, 0.1363), 0.036),
    ],
)
def test_growth_coefficients_of_the_mean_row(result, name, expected, gap):
    found, factor = row(result["growth"], basin="mean", function=name), GROWTH_FORMS[name].factor
    assert (found["a"], found["b"]) == pytest.approx(expected, abs=5e-5)
    hers = factor(RETURN_PERIODS_YR, *PRINTED_GROWTH[name][0])
    assert hers == pytest.approx(factor(RETURN_PERIODS_YR, *expected), rel=gap)


@given(st.sampled_from(list(GROWTH_FORMS)), st.floats(0.03, 1.5))
def test_growth_fits_reach_the_least_squares_of_another_optimiser(name, cv):
    form, growth = GROWTH_FORMS[name], growth_factor(cv=cv, return_period_yr=RETURN_PERIODS_YR)
    best = optimize.minimize(
        lambda ab: np.sum((form.factor(RETURN_PERIODS_YR, *ab) - growth) ** 2),
        (0.3, 0.1),
        method="Nelder-Mead",
        options={"xatol": 1e-8, "fatol": 1e-12, "maxiter": 2000},
    )
    fitted = form.fit(return_period_yr=RETURN_PERIODS_YR, growth=growth)
    assert fitted == pytest.approx(best.x, abs=1e-5)


def test_a_basin_is_scored_with_its_own_coefficients_and_with_the_means(result):
    own, shared = (
        row(result["growth"], basin="U110", function="bell", fitted_to=name)
        for name in ("U110", "mean")
    )
    gumbel = [point["growth_factor"] for point in row(result["basins"], basin="U110")["gumbel"]]
    assert (own["b"], own["a"]) == pytest.approx(np.polyfit(np.log(RETURN_PERIODS_YR), gumbel, 1))
    assert shared["a"] == row(result["growth"], basin="mean", function="bell")["a"]
    assert shared["performance_index"] < 0.9 < own["performance_index"]


def test_gauges_are_averaged_by_basin_and_basins_weigh_the_same():
    found = compared(
        gauge("1", "U050", mean_mm=(30, 50, 70, 85, 100), cv=0.2),
        gauge("2", "U050", mean_mm=(100, 110, 140, 170, 200), cv=0.4),
        gauge("3", mean_mm=(20, 50, 70, 85, 100), cv=0.5),
        gauge("4", "U050", duration_min=None),
        SimpleNamespace(code="5", basin="G010", fit=None),
    )
    assert {b["basin"]: (b["gauges"], b["ratios"][0]["ratio"]) for b in found["basins"]} == {
        "3": (["3"], 0.2),
        "U050": (["1", "2"], 0.4),
        "mean": (["3", "1", "2"], pytest.approx(0.3)),
    }
    last = row(found["basins"], basin="mean")["gumbel"][-1]["growth_factor"]
    assert last == pytest.approx(growth_factor(cv=0.4, return_period_yr=1000))
    assert any(warning.endswith("passed over: 4.") for warning in found["warnings"])


def test_only_shared_durations_are_averaged():
    fine = gauge("1", "U050", [10, 30, *HOURLY_MIN], (18, 30, 40, 50, 70, 85, 100))
    found = compared(fine, gauge("2", "U050"))
    assert [point["duration_min"] for point in found["basins"][0]["ratios"]] == HOURLY_MIN
    assert "U050 leaves out 10, 30 min, for want of data at 2." in found["warnings"]


def test_an_hourly_gauge_gives_bell_no_score(tmp_path):
    comparison = scored(gauge_observations([gauge("$x^$")]))
    found = comparison_data(comparison)
    bell = row(found["disaggregation"], basin="$x^$", function="bell")
    assert bell["n_points"] == 2
    assert {bell[key] for key in ("slope", "r", "performance_index", "performance_class")} == {None}
    assert "bell has no score at $x^$" in found["warnings"][0]
    assert "nan" not in comparison_text(comparison, 200)
    ComparisonStudy(comparison, (), inputs=()).write(tmp_path / "one.pdf")
    (page,) = pypdf.PdfReader(tmp_path / "one.pdf").pages
    assert "$x^$" in page.extract_text()


def test_without_an_hour_ratio_the_states_is_used_and_named():
    found = compared(gauge("1", "", [120, 360, 720, 1440], (50, 70, 85, 100)))
    assert any("use the state's, 0.42" in warning for warning in found["warnings"])


def test_a_gauge_named_mean_is_not_the_mean_row():
    found = compared(gauge("mean"), gauge("other"))
    assert [basin["basin"] for basin in found["basins"]] == ["'mean'", "other", "mean"]


def test_daily_gauges_alone_are_refused():
    with pytest.raises(InputError, match=r"no recording gauge.*Daily gauges: 4\."):
        gauge_observations([gauge("4", duration_min=None)])


def test_many_basins_still_give_a_summary():
    comparison = scored(gauge_observations([gauge(str(code)) for code in range(60)]))
    text = comparison_text(comparison, 200)
    assert len(text.splitlines()) < 120
    assert "and 35 more" in text


@pytest.mark.parametrize(
    ("lang", "words"), [("en", ["0.9987", "Excellent"]), ("pt", ["0,9987", "Ótimo"])]
)
def test_the_summary(cli, lang, words):
    run = cli("compare", "--lang", lang)
    assert run.status == 0
    assert len(run.out.splitlines()) < 80
    assert all(word in run.out for word in [*words, "120 min", "U110"])
    assert [line.split(": ")[1] for line in run.err.splitlines()] == ["G050", "G060", "U050"]


def test_json_is_the_same_in_both_languages_but_for_warnings(cli, result):
    assert cli("compare", "--format", "json").json == result
    portuguese = cli("compare", "--format", "json", "--lang", "pt").json
    assert "passa de 1, com 1,06 (720 min)" in portuguese["warnings"][0]
    assert {**portuguese, "warnings": result["warnings"]} == result


def test_csv_and_workbook_hold_every_score(cli, result, tmp_path):
    plain = pd.read_csv(io.BytesIO(cli("compare", "--format", "csv").data))
    brazilian = pd.read_csv(io.BytesIO(cli("compare", "--csv-br").data), sep=";", decimal=",")
    pd.testing.assert_frame_equal(plain, brazilian)
    assert cli("compare", "--out", "scores.xlsx").status == 0
    sheets = pd.read_excel(tmp_path / "scores.xlsx", sheet_name=None, engine="calamine")
    assert list(sheets) == ["disaggregation", "growth", "ratios", "gumbel", "warnings"]
    for kind in ("disaggregation", "growth"):
        expected = pytest.approx([row["performance_index"] for row in result[kind]])
        assert plain[plain.comparison == kind].performance_index.tolist() == expected
        assert sheets[kind].performance_index.tolist() == expected


def test_png(cli, tmp_path):
    assert cli("compare", "--out", "plots.PNG").status == 0
    with Image.open(tmp_path / "plots.PNG") as image:
        assert (image.format, image.size) == ("PNG", (2338, 1654))


def test_pdf_has_the_mean_and_then_each_basin_with_its_warning(tmp_path):
    odd = gauge("2", "G050", mean_mm=(40, 50, 70, 106, 100))
    comparison = scored(gauge_observations([gauge("1", "G030"), odd]))
    ComparisonStudy(comparison, (), inputs=()).write(tmp_path / "plots.pdf")
    texts = [page.extract_text() for page in pypdf.PdfReader(tmp_path / "plots.pdf").pages]
    for text, name in zip(texts, ["mean of the basins", "G030", "G050"], strict=True):
        assert f"Comparison of methods: {name}" in text
    assert ["1.06" in text for text in texts] == [True, False, True]


def test_refusals(cli):
    assert cli("compare", "--out", "scores.txt").refuses(".pdf")
    assert cli("compare", "--min-years", "5").refuses("--min-years", "would do nothing")
    assert cli("compare", "absent.csv").refuses("absent.csv")


def test_porto_alegre(cli, real):
    found = cli("compare", real / "inmet" / "A801_2000-2025.zip", "--format", "json").json
    ratios = {point["duration_min"]: point["ratio"] for point in found["basins"][0]["ratios"]}
    # Clock-hour means of 32.6, 59.0 and 99.6 mm, each with Weiss's k/(k - 0.125).
    corrected = {k: mm * k / (k - 0.125) for k, mm in {1: 32.6, 6: 59.0, 24: 99.6}.items()}
    for hours, depth_mm in corrected.items():
        assert ratios[60 * hours] == pytest.approx(depth_mm / corrected[24], abs=0.02)
    assert row(found["disaggregation"], basin="mean", function="bell")["r"] is None


def test_files_are_read_and_grouped_by_basin(cli, tmp_path):
    """Each year has one storm, of 3 shares in its first hour and 1 in each of the next 23."""
    random = np.random.default_rng(4)
    hours = pd.date_range("2001-01-01", "2012-12-31 23:00", freq="h")
    rain = pd.Series(np.where(np.arange(len(hours)) % 48 == 30, 6.0, 0.0), hours)
    for year in range(2001, 2013):
        storm = rain[f"{year}-06-10 00:00" : f"{year}-06-10 23:00"].index
        rain[f"{year}-06-08" : f"{year}-06-12"] = 0
        rain[storm] = round(random.uniform(3, 6), 1) * np.array([3] + [1] * 23)
    rain.rename("rain").to_csv(tmp_path / "H1.csv", index_label="date")
    rain.resample("D").sum().rename("rain").to_csv(tmp_path / "D1.csv", index_label="date")
    (tmp_path / "inventory.csv").write_text("code,latitude,longitude\nH1,-29.8,-55.8\n")

    run = cli("compare", "H1.csv", "D1.csv", "--inventory", "inventory.csv", "--format", "json")
    basin = row(run.json["basins"], basin="U050")
    assert basin["gauges"] == ["H1"]
    hours = np.array([point["duration_min"] for point in basin["ratios"]]) / 60
    depth = (hours + 2) * hours / (hours - 0.125)
    assert [point["ratio"] for point in basin["ratios"]] == pytest.approx(depth / depth[-1])
    assert "passed over: D1." in run.err
    assert any("30 years" in warning for warning in run.json["warnings"])
    daily = cli("compare", "D1.csv")
    assert (daily.status, daily.out) == (2, "")
    assert "no recording gauge" in daily.err
