"""Rain from four times a year to once in 10,000 years, the state's patterns, and a warmer world."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from tests.conftest import ROOT
from tests.pdf_text import page_texts

pytestmark = pytest.mark.filterwarnings("ignore::regional.InputWarning")
CANOAS = ("--city", "Canoas")
DAY = ("--duration", "24h")


def depths(cli, *options):
    return [row["depth_mm"] for row in cli("idf", *options, "--format", "json").json["design"]]


def periods(*years):
    return [word for year in years for word in ("--return-period", year)]


def gumbel(answer, years):
    return stats.gumbel_r.isf(1 / np.array(years), *answer["gumbel"].values())


def test_the_tail_is_a_pareto_that_starts_at_100_years_with_gumbels_slope(cli):
    years = [2, 50, 100, 200, 1000, 10_000]
    answer = cli("idf", *CANOAS, *DAY, *periods(*years), "--format", "json").json
    ours, fitted = (
        [row["depth_mm"] for row in answer["design"]],
        stats.gumbel_r(*answer["gumbel"].values()),
    )
    shape = json.loads((ROOT / "data/stations/edition2024_tail.json").read_bytes())["shape"]
    tail = stats.genpareto(shape, fitted.isf(0.01), 0.01 / fitted.pdf(fitted.isf(0.01)))
    assert ours[:3] == pytest.approx(gumbel(answer, years[:3]), rel=1e-4)
    assert ours[3:] == pytest.approx(tail.isf(100 / np.array(years[3:])), rel=1e-4)
    widths = [row["upper_mm"] / row["depth_mm"] for row in answer["design"]]
    assert widths == sorted(widths) and widths[-1] > widths[2] + 0.05


@given(st.floats(1.01, 9000), st.floats(1.001, 1.1), st.floats(5, 14_400))
def test_a_rarer_rain_is_deeper_and_its_period_is_found_again(current, years, step, minutes):
    site = current.at(city="Canoas")
    depth, deeper = (
        site.depth_mm(duration_min=minutes, return_period_yr=each) for each in (years, years * step)
    )
    assert depth < deeper
    if years > 1.11:
        assert site.return_period(
            depth_mm=depth, duration_min=minutes
        ).return_period_yr == pytest.approx(years, rel=1e-3)


def test_the_records_pass_the_tail_about_as_often_as_they_should(real, current):
    from scripts import rare_rain

    years = rare_rain.pooled_years(rare_rain.Records(real), current)
    shape = rare_rain.fitted_shape(years["k"].to_numpy())
    assert shape == pytest.approx(
        json.loads((ROOT / "data/stations/edition2024_tail.json").read_bytes())["shape"]
    )
    for counts in (rare_rain.above(years, shape), rare_rain.unseen(years, years["year"] // 10)):
        assert 8 <= counts[3] <= 19 and counts[5] <= 3
    assert rare_rain.above(years, None)[5] > 3


def test_the_tail_goes_wherever_the_editions_depth_does(cli):
    rare = (*CANOAS, *DAY, *periods(1000))
    (depth,) = depths(cli, *rare)
    assert cli("storm", *rare, "--format", "json").json["total_mm"] == pytest.approx(depth)
    flood = cli(
        "hydrograph",
        *rare,
        "--area-km2",
        20,
        "--curve-number",
        70,
        "--concentration-min",
        90,
        "--format",
        "json",
    )
    assert flood.json["rain_mm"] == pytest.approx(depth)
    assert cli("atlas", "--no-maps", "--resolution", 40).status == 0
    assert depths(cli, *rare, "--atlas", "atlas") == pytest.approx([depth], rel=1e-6)
    pd.DataFrame(
        {
            "code": ["1"],
            "latitude": -29.8,
            "longitude": -56.0,
            "n_years": 20,
            "mean_p24_mm": 125,
            "sd_p24_mm": 37,
            "first_year": 2001,
            "last_year": 2020,
        }
    ).to_csv("mine.csv", index=False)
    assert depths(cli, *rare, "--add-stations", "mine.csv") == pytest.approx([depth], rel=0.01)


def test_other_gauges_keep_gumbel_and_say_that_it_proved_too_low(cli):
    asked = (
        "idf",
        *CANOAS,
        *DAY,
        "--edition",
        "sampaio",
        "--disaggregation",
        "cetesb",
        "--format",
        "json",
    )
    answer = cli(*asked, *periods(1000)).json
    assert answer["design"][0]["depth_mm"] == pytest.approx(gumbel(answer, 1000))
    assert "too low" in " ".join(answer["warnings"])
    assert "too low" not in " ".join(cli(*asked, *periods(100)).json["warnings"])


def test_a_reading_above_a_rare_depth_is_said_plainly(cli):
    asked = ("idf", "--city", "São José do Herval", *DAY, "--format", "json")
    said = " ".join(cli(*asked, *periods(1000)).json["warnings"])
    assert "398.7" in said and "use the table" not in said
    assert "398.7" not in " ".join(cli(*asked, *periods(100)).json["warnings"])


def test_in_the_partial_series_gumbels_variate_is_the_logarithm_of_the_interval(cli):
    years = [0.25, 0.5, 1, 2, 10]
    answer = cli(
        "idf", *CANOAS, *DAY, *periods(*years), "--series", "partial", "--format", "json"
    ).json
    location, scale = answer["gumbel"].values()
    assert [row["depth_mm"] for row in answer["design"]] == pytest.approx(
        location + scale * np.log(years), rel=1e-4
    )
    assert answer["series"] == "partial"
    assert "equation" in " ".join(answer["warnings"])


@pytest.mark.parametrize(
    "command",
    [
        ("idf",),
        ("storm",),
        ("hydrograph", "--area-km2", 5, "--curve-number", 85, "--concentration-min", 60),
    ],
    ids=lambda command: command[0],
)
def test_every_output_says_that_the_period_is_an_interval(cli, command):
    asked = (*command, *CANOAS, *DAY, *periods(0.5), "--series", "partial")
    assert "partial" in cli(*asked).out
    assert cli(*asked, "--out", "a.csv", "--report", "a.pdf").status == 0
    assert "partial" in pd.read_csv("a.csv").to_string() and "partial" in " ".join(
        page_texts("a.pdf")
    )


def test_storms_come_as_often_as_the_partial_series_says(real, current):
    from scripts.duration_evidence import storm_counts, ten_minutes_table

    counts = storm_counts(current, real)
    assert counts.to_numpy() == pytest.approx(1 / counts.index.to_numpy(), rel=0.17)
    assert ten_minutes_table(current, real)["mean over ours"].iloc[0] == pytest.approx(1, abs=0.025)


@pytest.mark.parametrize(
    ("quarter", "medians"),
    list(
        enumerate(
            [(54.9, 79.9, 94.7), (20.0, 72.2, 94.1), (12.9, 36.3, 86.3), (13.9, 30.8, 52.1)], 1
        )
    ),
)
def test_the_states_patterns_have_the_medians_of_an_independent_count(cli, quarter, medians):
    storm = cli(
        "storm",
        *CANOAS,
        *DAY,
        *periods(10),
        "--step",
        360,
        "--pattern",
        f"huff-rs{quarter}",
        "--format",
        "json",
    ).json
    assert [
        100 * step["cumulative_mm"] / storm["total_mm"] for step in storm["steps"]
    ] == pytest.approx([*medians, 100], abs=0.15)


@pytest.mark.parametrize(("degrees", "factor"), [(1.5, 1.01), (2, 1.04), (3, 1.11), (4, 1.16)])
def test_warming_is_a_sourced_factor_with_its_range(cli, degrees, factor):
    answer = cli("idf", *CANOAS, "--warming", degrees, "--format", "json").json
    assert [row["depth_mm"] for row in answer["design"]] == pytest.approx(
        factor * np.array(depths(cli, *CANOAS))
    )
    assert (
        answer["adjustments"]["climate_factor_low"]
        < factor
        < answer["adjustments"]["climate_factor_high"]
    )
    said = cli("idf", *CANOAS, "--warming", degrees)
    assert "twice as fast" in " ".join((said.out + said.err).split())


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--return-period 0.5", ["--series partial"]),
        ("--series partial --return-period 0.2", ["0.25"]),
        ("--series weekly", ["--series"]),
        ("--series partial --route coefficients", ["partial"]),
        ("--warming 1", ["--warming", "1.5 to 4"]),
        ("--warming 4.5", ["--warming"]),
        ("--warming 2 --climate-factor 1.1", ["--warming", "--climate-factor"]),
        ("--warming 2 --edition sampaio", ["--warming"]),
    ],
)
def test_what_cannot_be_is_refused_by_name(cli, options, words):
    assert cli("idf", *CANOAS, *options.split()).refuses(*words)
