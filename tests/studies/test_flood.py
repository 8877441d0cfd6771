"""`regional flood`, against the SGB's reports and on records that the tests make."""

import itertools

import numpy as np
import pandas as pd
import pypdf
import pytest
from hypothesis import given
from hypothesis import strategies as st

from regional._paths import bundled
from regional.frequency import _distributions, _tests
from regional.frequency._sampling import bootstrap_limits
from regional.readers.series._batch import read_gauges
from regional.readers.series._rating import read_segments
from regional.readers.series._series import DOUBTFUL, REAL, Series
from regional.rivers._annual import annual_maxima, days_of, flags_of, judged
from regional.rivers._records import Rating, Record

JSON = ("--format", "json")
ALTAMIRA = ("flood", "altamira", "--water-year-start", 12, "--exclude", 1997, *JSON)
CURVES = """inicio;fim;cota minima;cota maxima;a;h0;n
01/01/1980;31/12/1999;0;900;50;0;2
01/01/2000;31/12/2019;0;900;60;0;2
"""


def repeated(option, *values):
    return [word for value in values for word in (option, value)]


def column(rows, key):
    return [row[key] for row in rows]


def stages(seed=1):
    """Forty years of a calm river, with one smooth flood each July."""
    days, rng = pd.date_range("1980-01-01", "2019-12-31"), np.random.default_rng(seed)
    crests = pd.Series(rng.uniform(200, 600, 40).round(), range(1980, 2020))
    flood = crests[days.year].to_numpy() * np.exp(-(((days.day_of_year - 200) / 12) ** 2))
    return pd.Series(np.round(100 + flood.to_numpy()), days)


@pytest.fixture
def flood(cli, tmp_path):
    def run(values, *options, header="cota (cm)", index="data"):
        values.rename(header).to_csv(tmp_path / "rio.csv", index_label=index)
        (tmp_path / "curvas.csv").write_text(CURVES)
        return cli("flood", "rio.csv", *options)

    return run


def test_uruguaiana(cli):
    """Marcuzzo and Pinto (2022)."""
    levels = repeated("--threshold", "attention=650", "alert=750", "flood=850")
    study = cli(
        "flood", "uruguaiana", *repeated("--stage", 1358, 1269), "--flow", 31025, *levels, *JSON
    ).json
    assert (study["n_years"], study["chosen"]) == (39, "lognormal")
    assert list(study["candidates"][1]["parameters"].values()) == pytest.approx(
        [9.76254, 0.31577], abs=1e-5
    )
    moments = list(study["l_moments"].values())
    assert moments[:2] == pytest.approx([18178.31, 3180.97], rel=1e-5)
    assert moments[2:] == pytest.approx([0.1079, 0.0317], abs=1e-4)
    printed = [
        17371,
        22659,
        26036,
        27905,
        29201,
        30193,
        30997,
        32256,
        33225,
        34014,
        34976,
        35759,
        36212,
    ]
    assert column(study["quantiles"][1:], "value") == pytest.approx(printed, rel=1e-4)
    events = study["events"]
    assert column(events, "flow_m3s") == pytest.approx(
        [30786, 27379, 31025, 8622, 10942, 13574], rel=1e-4
    )
    assert column(events, "return_period_yr") == pytest.approx(
        [28.6, 13.37, 30.19, 1.01, 1.08, 1.28], rel=0.01
    )
    assert [len(event["years_reached"]) for event in events[3:]] == [39, 37, 29]
    assert [(flag["check"], flag["year"]) for flag in study["flags"]] == [
        ("one_flood_two_years", 2004),
        ("one_flood_two_years", 2016),
    ]
    assert not any(test["rejected"] for test in study["tests"].values())
    assert study["outliers"]["grubbs_beck"]["years"] == []


def test_altamira(cli):
    """Melo and Pinto (2022)."""
    events = repeated("--stage", 850, 886, 950)
    flows = cli(*ALTAMIRA, "--distribution", "gumbel", *events).json
    printed = [
        22478,
        26542,
        29234,
        30752,
        31815,
        32634,
        33300,
        34347,
        35157,
        35816,
        36623,
        37281,
        37660,
    ]
    assert column(flows["quantiles"][1:], "value") == pytest.approx(printed, rel=1e-4)
    assert column(flows["events"][:2], "flow_m3s") == pytest.approx([30624, 32867], rel=1e-4)
    assert column(flows["events"][:2], "return_period_yr") == pytest.approx([14.5, 26.65], rel=0.01)
    assert (flows["events"][2]["flow_m3s"], flows["events"][2]["return_period_yr"]) == (None, None)
    assert any("950 cm: outside the rating curve" in text for text in flows["warnings"])
    levels = cli(*ALTAMIRA, "--distribution", "gumbel", "--variable", "stage", *events).json
    printed = [730, 791, 832, 855, 871, 883, 893, 909, 921, 931, 944, 954, 959]
    assert column(levels["quantiles"][1:], "value") == pytest.approx(printed, abs=1)
    assert column(levels["events"], "return_period_yr") == pytest.approx(
        [13.72, 26.18, 84.24], rel=0.01
    )
    assert cli(*ALTAMIRA).json["chosen"] == "lognormal"


def test_the_bundled_curves_give_the_printed_flows(cli, tmp_path):
    printed = pd.read_csv(bundled("rivers/uruguaiana_maxima.csv"))
    printed[["date", "stage_cm"]].to_csv(tmp_path / "cotas.csv", index=False)
    study = cli(
        "flood", "cotas.csv", "--rating", bundled("rivers/uruguaiana_rating.csv"), *JSON
    ).json
    assert column(study["maxima"], "value") == pytest.approx(printed["flow_m3s"].tolist(), rel=1e-4)
    early = cli(*ALTAMIRA, "--stage", 886, "--date", "1980-03-17").json
    assert early["events"][0]["flow_m3s"] == pytest.approx(32677, rel=1e-4)


def test_anas_curves_give_anas_flows(real):
    (stage,), (flow,) = (
        read_gauges([real / f"river/60650000_{name}.csv"], variable=variable).series
        for name, variable in (("Cotas", "stage"), ("Vazoes", "flow"))
    )
    rating = Rating(read_segments(real / "river/60650000_CurvaDescarga.csv"))
    ours = pd.Series(rating.flows(stage.values, days_of(stage))[0], stage.times)
    theirs = pd.Series(flow.values, flow.times)[:"2021-12-31"].dropna()
    assert len(theirs) > 16_000
    assert (ours[theirs.index] / theirs - 1).abs().max(skipna=False) < 0.001


def test_consisted_curves_win_in_a_file_mangled_by_excel(real):
    rating = Rating(read_segments(real / "river/curvadescarga_C_58110002.csv"))
    days = np.array(["2014-01-01", "2015-03-01"], dtype="datetime64[D]").astype(float)
    assert rating.flows(np.array([200.0, 200.0]), days)[0] == pytest.approx(
        [39 * 1.43**1.679, 5.1378 * 2.53**2.83]
    )


def test_encantado_from_its_stages_and_curves(cli, real):
    river = real / "river"
    ours = cli(
        "flood",
        river / "cotas_C_86720000.csv",
        "--rating",
        river / "86720000_CurvaDescarga.csv",
        *JSON,
    ).json
    means = cli("flood", river / "vazoes_C_86720000.csv", *JSON).json
    peaks, daily = (
        pd.Series(column(s["maxima"], "value"), column(s["maxima"], "year")) for s in (ours, means)
    )
    assert ours["n_years"] >= 55
    assert 1 < (peaks / daily).median() < 1.15  # readings are above the day's mean
    assert cli(
        "flood", river / "cotas_C_86720000.csv", "--rating", river / "60650000_CurvaDescarga.csv"
    ).refuses("those of 60650000")


@given(st.floats(20, 1400), st.integers(4400, 18_900))
def test_stage_to_flow_and_back(stage, day):
    rating = Rating(read_segments(bundled("rivers/uruguaiana_rating.csv")))
    flow = rating.flow(stage, day)[0]
    assert rating.stage(flow, day) == pytest.approx(
        stage, abs=1
    )  # segments meet within a centimetre


def test_each_year_takes_its_own_curve_and_water_year(flood):
    values = stages()
    study = flood(values, "--rating", "curvas.csv", *JSON).json
    crests = values.groupby(values.index.year).max()
    assert column(study["maxima"], "value") == pytest.approx(
        (np.where(crests.index < 2000, 50, 60) * (crests / 100) ** 2).tolist()
    )
    assert study["flags"] == []
    shifted = flood(values, "--water-year-start", 10, *JSON).json
    assert shifted["variable"] == "stage"
    assert [(row["year"], row["value"]) for row in shifted["maxima"]][-1] == (2018, crests[2019])
    assert (2019, "gaps") in [(row["year"], row["rule"]) for row in shifted["dropped"]]


def test_the_largest_flood_is_never_lost_in_silence(flood):
    values = stages()
    values["2010-07-19"], values["2010-09":"2010-12"] = 1080, np.nan
    run = flood(values, "--rating", "curvas.csv", "--threshold", "alert=1000", *JSON)
    assert [(row["year"], row["rule"], row["value"]) for row in run.json["dropped"]] == [
        (2010, "above_curve", None)
    ]
    assert "2010" in run.err.splitlines()[0] and "TOO LOW" in run.err.splitlines()[0]
    assert run.json["events"][0]["years_reached"] == [2010]
    carried = flood(values, "--rating", "curvas.csv", "--extrapolate", *JSON)
    assert max(column(carried.json["maxima"], "value")) == pytest.approx(60 * 10.8**2)
    assert "by up to 180 cm, and to 1.20 times the curve's top" in carried.err


def test_consistency_checks_flag_and_alter_nothing():
    means = stages()
    means["2005":] += 100
    means["1990-02-10"] += 50
    readings, status = means.copy(), pd.Series(REAL, means.index, dtype="uint8")
    readings["1995-07-19"] += 100
    status["1985-07":"1985-08"] = DOUBTFUL
    start = np.datetime64("1980-01-01T00:00")
    series = Series(
        "1",
        "stage",
        1440,
        start,
        means.to_numpy(),
        status.to_numpy(),
        (),
        readings=readings.to_numpy(),
    )
    record = Record("1", [], {"stage": series})
    maxima = judged(annual_maxima(record, "stage", None, 1), "1", "stage", (), ())
    assert maxima["value"].tolist() == readings.groupby(readings.index.year).max().tolist()
    flags = flags_of(record, "stage", maxima, 1)
    assert {(flag.check, flag.year) for flag in flags} == {
        ("zero_shift", 2005),
        ("slip", None),
        ("slip", 1995),
        ("reading_against_mean", 1995),
        ("doubtful", 1985),
    }
    assert any("1990-02-10" in flag.text for flag in flags)


def test_short_records(flood):
    maxima = pd.Series(np.random.default_rng(2).gumbel(900, 250, 20).round(), range(2000, 2020))
    annual = {"header": "vazao", "index": "ano"}
    run = flood(maxima, *JSON, **annual)
    assert [c["name"] for c in run.json["candidates"] if c["parameters"]] == ["gumbel", "lognormal"]
    assert "Only 20 years" in run.err
    assert flood(maxima, "--distribution", "gev", **annual).refuses("30 years")
    assert flood(maxima.iloc[:14], **annual).refuses("14 usable years", "--force")
    assert flood(maxima.iloc[:14], "--force", *JSON, **annual).json["n_years"] == 14
    assert flood(maxima.iloc[:4], "--force", **annual).refuses("5 are needed")


def test_zeros_ties_negative_stages_and_impossible_moments(flood):
    values = pd.Series(np.random.default_rng(3).gumbel(40, 40, 35).round(-1), range(1985, 2020))
    assert values.min() < 0
    run = flood(values, *JSON, index="ano")
    assert run.json["chosen"] == "gumbel" and run.json["quantiles"][0]["value"] < 0
    assert "zero or negative" in run.err and "Many maxima are equal" in run.err
    assert flood(values, "--distribution", "lognormal", index="ano").refuses("zero or negative")
    dry = flood(values.clip(lower=0), *JSON, header="vazao", index="ano").json
    assert min(column(dry["quantiles"], "lower")) == 0
    assert flood(values * 0 + 5, index="ano").refuses("constant")
    spike = pd.Series([1.0] * 33 + [1.001, 1e9], values.index)
    assert flood(spike, "--distribution", "gev", index="ano").refuses("cannot have these L-moments")


def test_wald_wolfowitz_against_every_order():
    x = np.array([3, 9, 4, 15, 7, 1, 6.0])
    products = np.array(
        [order @ np.roll(order, 1) for order in map(np.array, itertools.permutations(x))]
    )
    assert _tests.independence(x).statistic == pytest.approx(
        (products[0] - products.mean()) / products.std()
    )


def test_a_trend_is_found_by_all_three_tests(flood):
    rising = pd.Series(
        np.linspace(500, 1500, 40) + np.random.default_rng(4).normal(0, 60, 40), range(1980, 2020)
    )
    tests = flood(rising.round(), *JSON, index="ano").json["tests"]
    assert [test["rejected"] for test in tests.values()] == [True] * 3


def test_the_limits_cover_about_nine_in_ten():
    truth, periods = _distributions.gumbel_of(1000, 300), np.array([2, 100.0])
    samples = truth.quantile(1 / np.random.default_rng(5).random((250, 40)))
    limits = np.array(
        [bootstrap_limits(_distributions.gumbel(s), 40, periods, n) for n, s in enumerate(samples)]
    )
    covered = (limits[:, 0] <= truth.quantile(periods)) & (truth.quantile(periods) <= limits[:, 1])
    assert covered.mean(axis=0) == pytest.approx([0.9, 0.9], abs=0.05)


@pytest.mark.parametrize("name", ["gumbel", "lognormal", "gev", "lognormal3", "logpearson3"])
def test_each_distribution_is_seeded_and_consistent(cli, name):
    given_ = ("flood", "uruguaiana", "--distribution", name, "--return-period", 25, *JSON)
    (first,), (again,), (other,) = (
        cli(*given_, "--seed", seed).json["quantiles"] for seed in (1, 1, 2)
    )
    assert first == again and first["lower"] != other["lower"]
    assert first["lower"] < first["value"] < first["upper"]
    assert cli(*given_, "--flow", first["value"]).json["events"][0][
        "return_period_yr"
    ] == pytest.approx(25)


def test_reports_and_tables(cli, tmp_path):
    given_ = ("flood", "uruguaiana", "--threshold", "<b>$x^$=750")
    for name in ("r.pdf", "r.html", "r.xlsx", "r.csv"):
        assert cli(*given_, "--out", name).status == 0
    pages = pypdf.PdfReader(tmp_path / "r.pdf").pages
    text, page = " ".join(p.extract_text() for p in pages), (tmp_path / "r.html").read_text("utf-8")
    for words in ("36212", "Wald-Wolfowitz", "Rating curve", "Other records of 39 years"):
        assert words in text and words in page
    assert "<b>$x^$" in text and "&lt;b&gt;$x^$" in page and "<b>" not in page
    assert sum(len(p.images) for p in pages) >= 3 and page.count("<img") == 3
    sheet = pd.read_excel(tmp_path / "r.xlsx", engine="openpyxl")
    pd.testing.assert_frame_equal(sheet, pd.read_csv(tmp_path / "r.csv"))
    assert "Log-normal" in cli(*given_, "--lang", "pt").out


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--flow", 900), "needs --rating"),
        (("--variable", "flow"), "Add --rating"),
        (("--extrapolate",), "need --rating"),
        (("--rating", "rio.csv"), "rio.csv"),
        (
            ("--rating", "curvas.csv", "--stage", 300, "--date", "1950-01-01"),
            "No rating curve holds",
        ),
        (("--rating", "curvas.csv", "--flow", -5), "negative"),
        (("--threshold", "750"), "alert=750"),
        (("--exclude", 1900), "names no year"),
        (("--gauge", "X"), "Choose one with --gauge"),
        (("--return-period", 1), "above 1"),
    ],
)
def test_bad_input(flood, options, words):
    assert flood(stages(), *options).refuses(words)


def test_rain_is_not_a_river(flood):
    assert flood(stages(), header="chuva").refuses("rio.csv", "rain")


def test_a_crest_with_a_blank_flow_is_said_or_filled(cli, tmp_path):
    daily = pd.DataFrame({"Cota (cm)": stages()}).rename_axis("Data")
    daily["Vazão (m3/s)"] = 50 * (daily["Cota (cm)"] / 100) ** 2
    annual = daily.groupby(daily.index.year.rename("Ano")).max()
    annual.loc[2020] = [800, 3200]
    (tmp_path / "curve.csv").write_text("cota minima (m),cota maxima (m),a,h0,n\n0,9,50,0,2")
    for table in (daily, annual):
        table.to_csv(tmp_path / "full.csv")
        blank = table.assign(
            **{"Vazão (m3/s)": table["Vazão (m3/s)"].mask(table["Cota (cm)"] > 650)}
        )
        blank.to_csv(tmp_path / "blank.csv")
        whole, run = cli("flood", "full.csv", *JSON).json, cli("flood", "blank.csv", *JSON)
        great = [row["year"] for row in whole["maxima"] if row["stage_cm"] > 650]
        assert column(run.json["dropped"], "year") == great and "TOO LOW" in run.err
        filled = cli("flood", "blank.csv", "--rating", "curve.csv", *JSON).json
        assert column(filled["maxima"], "value") == pytest.approx(column(whole["maxima"], "value"))
        assert str(great[0]) in cli("uncertainty", "blank.csv", "--return-period", 10).err


def test_an_open_period_ends_where_the_next_starts(tmp_path):
    (tmp_path / "c.csv").write_text(
        "de,cota minima,cota maxima,a,h0,n\n1980-01-01,0,1400,50,0,2\n2000-01-01,0,900,100,0,2"
    )
    rating = Rating(read_segments(tmp_path / "c.csv"))
    assert (rating.stage(2500, rating.last_day), rating.flow(1000, 5000)) == (500, (5000, 1400))
    assert np.isnan(rating.flow(1000, rating.last_day)[0])


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (";;20;1400;300;-34;1,7", "h0 in metres"),
        (";;0;900;50;0;2\n;;0;900;60;0;2", "more than one curve"),
        ("1980-01-01;1999-12-31;0;300;50;0;2\n;;300;900;60;0;2", "row 3: there is more than one"),
    ],
)
def test_curves_that_would_mislead(flood, tmp_path, rows, words):
    (tmp_path / "c.csv").write_text(CURVES.split("\n")[0] + "\n" + rows)
    assert flood(stages(), "--rating", "c.csv").refuses(words)


def test_dated_maxima_in_metres_or_of_minima(cli, tmp_path):
    table = pd.read_csv(bundled("rivers/uruguaiana_maxima.csv"), index_col="date")
    metres = (table["stage_cm"] / 100).rename_axis("Data da máxima")
    for header, name in (("Cota", "bare.csv"), ("Cota (m)", "m.csv"), ("Vazão mínima", "min.csv")):
        metres.rename(header).to_csv(tmp_path / name)
    assert cli("flood", "bare.csv").refuses("looks like metres")
    assert cli("flood", "min.csv").refuses("min.csv")
    assert (
        column(cli("flood", "m.csv", *JSON).json["maxima"], "value") == table["stage_cm"].tolist()
    )
    assert len(cli("uncertainty", "uruguaiana", "altamira", *JSON).json["gauges"]) == 2
