"""regional homogeneity: against Hosking's published run, SciPy, and regions of known make."""

import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pypdf import PdfReader
from scipy import special, stats

import regional
from regional.frequency import _regional_analysis as tests
from regional.frequency._distributions import kappa_with
from regional.frequency._families import REGIONAL_DISTRIBUTIONS
from regional.frequency._regional_analysis import (
    TESTED,
    GrowthLimits,
    RecordYears,
    growth_curve,
    l_kurtosis_of,
    sorted_ratios,
    typical_correlation,
)

RATIOS = ["l_cv", "l_skewness", "l_kurtosis"]
GEV = stats.genextreme(-0.1, 0.83, 0.245)


@pytest.fixture(autouse=True)
def fewer_simulations(monkeypatch, request):
    if "real" not in request.fixturenames:
        monkeypatch.setattr(RecordYears, "simulations", 200)


def drawn(seed, gauges=8, years=30, correlation=0.0):
    """A homogeneous region of GEV maxima, a row for each gauge."""
    rng = np.random.default_rng(seed)
    shared, own = rng.normal(size=years), rng.normal(size=(gauges, years))
    return GEV.ppf(special.ndtr(correlation**0.5 * shared + (1 - correlation) ** 0.5 * own))


def ratios_of(samples):
    l1, l2, t3, t4 = stats.lmoment(samples, axis=-1)
    return np.column_stack([l2 / l1, t3, t4])


def maxima_file(samples, header="chuva", name="maxima.csv"):
    rows = [
        {"code": f"P{gauge}", "year": 1981 + year, header: value}
        for (gauge, year), value in np.ndenumerate(samples)
    ]
    pd.DataFrame(rows).to_csv(name, index=False)
    return name


def saved(table, name="moments.csv", **options):
    table.to_csv(name, index=False, **options)
    return name


@pytest.fixture
def table():
    head = {"code": [f"35030{i}" for i in range(8)], "n_years": 30, "mean": np.arange(80.0, 88)}
    return pd.DataFrame(head | dict(zip(RATIOS, ratios_of(drawn(1)).T, strict=True)))


@pytest.fixture
def run(cli):
    return lambda *arguments: cli("homogeneity", *arguments, "--format", "json", "--lang", "en")


def integrated(quantile):
    """l1, l2, t3 and t4 of a quantile function."""
    scores = np.linspace(-7, 7, 2001)
    f, weights = special.ndtr(scores), stats.norm.pdf(scores) * 0.007
    l1, l2, l3, l4 = (special.eval_sh_legendre(n, f) * quantile(f) @ weights for n in range(4))
    return [l1, l2, l3 / l2, l4 / l2]


@given(st.floats(-0.3, 0.45), st.floats(0.3, 0.99))
def test_scipys_kappa_has_the_l_moments_that_were_fitted(skew, share):
    least, most = (5 * skew**2 - 1) / 4, (1 + 5 * skew**2) / 6
    wanted = [1, 0.2, skew, least + share * (most - least)]
    kappa, periods = kappa_with(*wanted), np.array([1.01, 2, 100, 10_000])
    theirs = stats.kappa4(*kappa.arguments)
    assert integrated(theirs.ppf) == pytest.approx(wanted, abs=2e-4)
    assert kappa.quantile(periods) == pytest.approx(theirs.isf(1 / periods), abs=1e-6)


def test_gumbel_is_a_kappa_and_the_logistic_stands_in_where_there_is_none():
    h, k, *_ = kappa_with(1, 0.2, np.log2(9 / 8), 16 - 10 * np.log2(3)).arguments
    assert (h, k) == pytest.approx((0, 0), abs=1e-3)
    for kurtosis in (0.3, -0.2):
        assert tests.parent_of(np.array([0.2, 0.1, kurtosis])).name == "glo"


@pytest.mark.parametrize("name", TESTED)
@pytest.mark.parametrize("skew", [-0.2, 0.0, 0.17, 1 / 3])
def test_each_curve_has_the_regional_ratios(name, skew):
    found = integrated(lambda f: growth_curve(name, 0.2, skew).quantile(1 / (1 - f)))
    assert found == pytest.approx([1, 0.2, skew, l_kurtosis_of(name, skew)], abs=2e-4)


@given(st.integers(0, 1000), st.integers(5, 40))
def test_discordancy_is_mahalanobis_distance(seed, count):
    samples = drawn(seed, count, 12)
    ratios = sorted_ratios(np.sort(samples))
    assert ratios == pytest.approx(ratios_of(samples))
    u = ratios - ratios.mean(axis=0)
    expected = count / 3 * np.diag(u @ np.linalg.inv(u.T @ u) @ u.T)
    assert tests.discordancy(ratios) == pytest.approx(expected)


def test_critical_discordancy_is_hosking_and_wallis_table():
    printed = [1.333, 1.648, 1.917, 2.140, 2.329, 2.491, 2.632, 2.757, 2.869, 2.971, 3, 3]
    assert list(map(tests.critical_discordancy, range(5, 17))) == pytest.approx(printed, abs=1e-3)


def test_h_and_z_are_standard_in_homogeneous_regions():
    records = RecordYears([np.arange(40)] * 12)
    found = [tests.Measures.of(ratios_of(drawn(i, 12, 40)), records, i) for i in range(100)]
    scores = np.array([[*m.h, m.z["gev"]] for m in found])
    assert scores.mean(axis=0) == pytest.approx(0, abs=0.3)
    assert scores.std(axis=0) == pytest.approx(1, abs=0.25)
    assert np.mean([m.z["gpa"] for m in found]) < -3
    assert np.mean([m.z_gumbel for m in found]) < -1.64


def test_limits_cover_only_when_they_allow_for_correlation():
    years, periods, covered = [np.arange(40)] * 15, np.array([10.0]), []
    for seed in range(100):
        samples = drawn(seed, 15, 40, correlation=0.6)
        ratios = ratios_of(samples).mean(axis=0)
        for correlation in (typical_correlation(years, samples), 0):
            limits = GrowthLimits.of("gev", ratios, RecordYears(years, correlation), seed)
            _, lower, upper = limits.band(periods)
            covered.append(lower[0] <= GEV.isf(0.1) / GEV.mean() <= upper[0])
    assert 0.82 <= np.mean(covered[::2]) <= 0.97
    assert np.mean(covered[1::2]) < 0.65


@pytest.mark.parametrize("true", [0, 0.3, 0.8])
def test_correlation_is_recovered(true):
    found = typical_correlation([np.arange(300)] * 20, drawn(0, 20, 300, true))
    assert found == pytest.approx(true, abs=0.05)


def test_cascades(run, real):
    """CASCADES.OUT, of Hosking's LMOMENTS package. Its H and Z come from 500 simulations."""
    periods = [1 / (1 - f) for f in (0.01, 0.1, 0.5, 0.9, 0.95, 0.99, 0.999)]
    asked = [word for period in periods for word in ("--return-period", f"{period:.6f}")]
    found = run(real / "reference/cascades.csv", *asked).json
    printed = "60 102 38 23 93 263 212 45 11 161 208 152 31 130 158 29 104 43 38"
    discordancy = [site["discordancy"] for site in found["sites"]]
    assert discordancy == pytest.approx([int(d) / 100 for d in printed.split()], abs=0.005)
    assert found["sites"][0]["code"] == "350304"
    assert list(found["ratios"].values()) == pytest.approx([0.1103, 0.0279, 0.1366], abs=5e-5)
    assert list(found["kappa"].values()) == pytest.approx(
        [0.9542, 0.1533, 0.1236, -0.2955], abs=5e-5
    )
    observed = [v["observed"] for v in found["dispersions"].values()]
    assert observed == pytest.approx([0.0104, 0.0339, 0.0405], abs=5e-5)
    h, z = [0.62, -1.49, -2.37], [3.46, -2.94, -1.51, -1.60, -14.75]
    ours = [found["h1"], found["h2"], found["h3"], *found["z"].values()]
    for value, theirs in zip(ours, h + z, strict=True):
        assert abs(value - theirs) < 2.5 * np.sqrt((1 + theirs**2 / 2) / 500)
    assert (found["accepted"], found["chosen"]) == (["gno", "pe3"], "gno")
    growth = [0.569, 0.753, 0.994, 1.254, 1.331, 1.480, 1.654]
    assert [row["value"] for row in found["growth"]] == pytest.approx(growth, abs=5e-4)
    curves = found["distributions"]
    assert curves["pe3"]["growth"][-1]["value"] == pytest.approx(1.653, abs=5e-4)
    for name, values in {"gno": [0.994, 0.195, -0.057], "pe3": [1, 0.196, 0.171]}.items():
        assert list(curves[name].values())[:3] == pytest.approx(values, abs=5e-4)
    kurtoses = [curves[name]["l_kurtosis"] for name in TESTED]
    assert kurtoses == pytest.approx([0.167, 0.111, 0.123, 0.123, 0.006], abs=5e-4)


def test_real_flows_are_screened_as_flood_screens_them(run, cli, real):
    path = real / "river/Pelotas-R.csv"
    found, alone = (
        run(path).json,
        cli("flood", path, "--gauge", "70200000", "--format", "json").json,
    )
    site = found["sites"][1]
    assert (found["variable"], site["n_years"]) == ("flow", alone["n_years"])
    assert site["mean"] == pytest.approx(alone["l_moments"]["l1"])
    assert found["correlation"] > 0.4


def test_real_rain_is_what_the_manual_says(run, real):
    found = run(real / "rain").json
    assert (found["variable"], found["n_sites"], found["station_years"]) == ("rain", 7, 411)
    assert list(found["ratios"].values()) == pytest.approx([0.165, 0.136, 0.128], abs=5e-4)
    assert "1954" in found["sites"][2]["dropped_years"]  # Giruá's false years


def test_maxima_wide_or_long_and_their_l_moments_agree(run, table):
    samples = 90 * drawn(1)
    wide = pd.DataFrame(samples.T).add_prefix("Posto P").assign(ano=range(1981, 2011))
    long, *others = (
        run(f).json for f in (maxima_file(samples), saved(wide, "w.csv"), saved(table))
    )
    for other in others:
        assert other["z"] == pytest.approx(long["z"], abs=1e-4)
        assert other["h1"] == pytest.approx(long["h1"], abs=1e-4)
    assert long["sites"][0]["mean"] == pytest.approx(samples[0].mean())
    assert all(row["lower"] < row["value"] < row["upper"] for row in long["growth"])
    assert {2, 10, 20, 100, 1000} <= {row["return_period_yr"] for row in long["growth"]}
    assert "too narrow" not in str(long["warnings"])
    assert "too narrow" in str(others[1]["warnings"])
    assert others[1]["correlation"] is None


@pytest.mark.parametrize("name", ["stations.csv", "stations.xlsx", "stations.gpkg"])
def test_the_station_table_of_fit_is_a_table_of_l_moments(run, cli, name):
    assert cli("fit", maxima_file(90 * drawn(2)), "--out", name).status == 0
    assert run(name).json["ratios"] == pytest.approx(run("maxima.csv").json["ratios"])


@pytest.mark.parametrize(
    ("header", "options", "variable"),
    [
        ("vazao", [], "flow"),
        ("value", [], None),
        ("value", ["--variable", "flow"], "flow"),
        ("vazao", ["--column", "value=vazao"], "flow"),
        ("xyz", ["--column", "value=xyz"], None),
    ],
)
def test_flow_is_never_screened_as_rain(run, header, options, variable):
    samples = 700 * drawn(3)
    samples[0, 0] = 20
    found = run(maxima_file(samples, header), *options).json
    assert (found["variable"], found["station_years"]) == (variable, 240)
    assert [site["mean"] for site in found["sites"]] == pytest.approx(samples.mean(axis=1))
    assert ("--variable rain" in str(found["warnings"])) == (variable is None)


@pytest.mark.parametrize("header", ["chuva", "vazao"])
def test_whatever_is_dropped_is_named(run, header):
    samples = 90 * drawn(4)
    samples[1, 8:], samples[2] = np.nan, 50
    choices = ["--exclude", "P0:1990", "--without", "p7", "--years", "1983:"]
    result = run(maxima_file(samples, header), *choices)
    assert [gauge["code"] for gauge in result.json["left_out"]] == ["P1", "P2", "P7"]
    first = result.json["sites"][0]
    assert (first["n_years"], first["dropped_years"]) == (27, "1990 user")
    assert "P1: too short" in result.err
    assert "Years were dropped" in result.err
    assert run("maxima.csv", "--exclude", "P9:1990").refuses("P9:1990")


def test_an_odd_gauge_is_discordant_and_the_region_heterogeneous(run):
    samples = 90 * drawn(5, 16)
    samples[3] = samples[3] ** 2.5 / 900
    found = run(maxima_file(samples, "vazao")).json
    assert [site["code"] for site in found["sites"] if site["discordant"]] == ["P3"]
    assert "definitely heterogeneous" in found["verdicts"]["heterogeneity"]
    assert "average gauge" in str(found["warnings"])


def test_a_curve_that_the_data_contradict_is_warned_of(run):
    samples = 90 * drawn(6, 12, 40)
    samples[0, 0] = 450
    said = run(maxima_file(samples), "--distribution", "gpa").err
    assert "does not fit (Generalised Pareto" in said
    assert "rules out a maximum" in said


def test_a_table_reads_the_same_however_it_is_spelled(run, table):
    expected = run(saved(table)).json
    l2 = table["l_cv"] * table["mean"]
    moments = table.assign(
        l_cv=l2, l_skewness=table["l_skewness"] * l2, l_kurtosis=table["l_kurtosis"] * l2
    )
    brazilian = {"sep": ";", "decimal": ",", "encoding": "cp1252"}
    for frame, headers, options in [
        (table[::-1], "name n mean t t_3 t_4", {}),
        (table, "Estação Anos Média CV-L Assimetria-L Curtose-L", brazilian),
        (table, "site N L1 L-CV τ3 τ4", {"encoding": "utf-16"}),
        (table.assign(l_cv=l2), "code n l1 l2 t3 t4", {}),
        (table.astype({"code": float}), "code n mean lcv lskew lkurt", {}),
        (moments, "code n l_1 l_2 l_3 l_4", {}),
    ]:
        found = run(saved(frame.set_axis(headers.split(), axis=1), **options)).json
        assert sorted(site["code"] for site in found["sites"]) == list(table["code"])
        assert found["z"] == pytest.approx(expected["z"], abs=1e-5)
        assert found["growth"][-1] == pytest.approx(expected["growth"][-1])
    assert run(saved(table), "--seed", 1).json["h1"] != expected["h1"]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda t: t.rename(columns={"l_cv": "l2"}), ["--column l_cv=l2"]),
        (lambda t: t.rename(columns={"l_cv": "cv"}), ["lacks the column l_cv"]),
        (lambda t: t.assign(l_cv=t["l_cv"] * 80), ["row 2", "l2/l1"]),
        (lambda t: t.assign(l2=40), ["row 2", "l_cv is not l2/mean"]),
        (lambda t: t.assign(l_kurtosis=t["l_kurtosis"].mask(t.index == 2)), ["row 4", "empty"]),
        (lambda t: t.assign(n_years=30.5), ["row 2", "whole"]),
        (lambda t: t.assign(l_skewness=0.95), ["too extreme"]),
        (lambda t: t.replace("350303", "350301"), ["row 5", "also in row 3"]),
        (lambda t: t.replace("350307", "Média"), ["row 9", "averages"]),
        (lambda t: t.replace("350307", "Média regional"), ["row 9", "averages"]),
        (lambda t: t.drop(columns=RATIOS), ["lacks", "annual maxima"]),
        (lambda t: t[:1], ["has 1"]),
    ],
)
def test_bad_tables_are_refused(run, table, change, words):
    assert run(saved(change(table))).refuses(*words)


def test_bad_requests_are_refused(run, table):
    name = saved(table)
    assert run(name, "--years", "1950:").refuses("--years would do nothing")
    assert run(name, "--without", "7").refuses("--without 7")
    assert run(name, "--by-basin").refuses("--inventory")
    assert run(name, "--return-period", 1).refuses("above 1")
    assert run(name, "--out", name).refuses("also an input")
    assert run(name, maxima_file(90 * drawn(0))).refuses("alone")
    assert run(maxima_file(300 * drawn(0), "cota (cm)", "h.csv")).refuses("stages")
    flows = saved(pd.DataFrame({"code": "R", "year": range(1990, 2010), "vazao": 9}), "q.csv")
    assert run("maxima.csv", flows).refuses("--variable")
    assert run("absent.csv").refuses("absent.csv")
    assert run().refuses("table of L-moments")


def test_few_gauges_have_no_discordancy_and_no_kappa_is_said(run, table):
    found = run(saved(table[:3].assign(l_kurtosis=0.4))).json
    assert {site["discordancy"] for site in found["sites"]} == {None}
    assert "needs 5 gauges" in found["verdicts"]["discordancy"]
    assert (found["kappa"]["h"], found["accepted"]) == (-1, [])
    assert "No kappa" in str(found["warnings"])


def test_by_basin(run, table):
    gauges = regional.load_stations()
    points = pd.concat(
        [gauges.query("basin == 'U050'")[:6], gauges.query("code == '02951010'")]
    ).geometry
    places = {"code": table["code"][:7], "lat": points.y.to_numpy(), "lon": points.x.to_numpy()}
    inventory = saved(pd.DataFrame(places), "inventory.csv")
    found = run(saved(table), "--by-basin", "--inventory", inventory).json
    assert found["h1"] == run("moments.csv").json["h1"]
    lone, ibicui, nowhere = found["basins"]
    assert [(b["code"], b["n_sites"]) for b in found["basins"]] == [
        ("G040", 1),
        ("U050", 6),
        (None, 1),
    ]
    assert lone.keys() == ibicui.keys() == nowhere.keys()
    assert (lone["h1"], lone["reason"][:14]) == (None, "Too few gauges")
    assert ibicui["z"] == run(saved(table[:6])).json["z"]
    assert found["chosen"] in ibicui["accepted"]
    assert ibicui["chosen"] == found["chosen"]


def test_outputs(cli, run, table):
    table = table.assign(basin=["$a^$"] * 5 + ["=b"] * 2 + ["c"])
    command = ["homogeneity", saved(table), "--by-basin", "--lang", "pt"]
    found, text = run("moments.csv", "--by-basin").json, cli(*command).out
    assert f"{found['h1']:.2f}".replace(".", ",") in text
    assert "c (350307): Poucos postos" in text
    growth = pd.read_csv(io.StringIO(cli(*command, "--format", "csv").out)).query("region == 'all'")
    assert list(growth["upper"]) == pytest.approx([row["upper"] for row in found["growth"]])
    assert set(REGIONAL_DISTRIBUTIONS) <= set(growth)
    for name in ("out.xlsx", "out.pdf"):
        assert cli(*command, "--out", name).status == 0
    assert list(pd.read_excel("out.xlsx", engine="openpyxl")["region"]) == [
        "all",
        "$a^$",
        "=b",
        "c",
    ]
    assert run("out.xlsx").json["z"] == pytest.approx(found["z"])
    pages = [page.extract_text() for page in PdfReader("out.pdf").pages]
    assert len(pages) == 3
    assert "$a^$: 5 postos" in pages[1]
    assert "estreitos" in pages[0]
