"""The 2024 edition: which gauges answer, their one cv, their limits, and the days beyond one."""

import json

import numpy as np
import pandas as pd
import pytest
import shapely
from pyproj import Geod
from scipy import stats

import regional
from regional import Atlas, InputError, InputWarning
from regional.gauges._editions import Edition
from regional.spatial._boundaries import layer
from scripts import edition_evidence, simulate_limits
from scripts.fit_edition_models import fitted_models
from tests.pdf_text import page_texts

MUCUM = ("idf", "--city", "Muçum", "--format", "json")
GAUGE = {"code": ["mine"], "latitude": [-29.2], "longitude": [-51.9], "n_years": [30]}


def test_it_is_the_default_only_where_no_gauges_are_named(cli, current):
    answer = cli(*MUCUM).json
    assert (answer["edition"], answer["climate_year"]) == ("2024", 2024)
    assert (answer["distribution"], answer["disaggregation"]) == ("gumbel", "inmet-rs")
    assert len(answer["design"]) == 12 * 6 and 380 < len(current.stations) < 450
    assert [line[:5] for line in cli(*MUCUM).err.splitlines()] == ["Site:", "Data:"]  # and no note
    assert len(regional.load_stations()) == 130
    with pytest.warns(regional.InputWarning, match='Give it edition="2024" for the current'):
        assert Atlas.fit(regional.load_stations()).edition == "sampaio"
    assert Atlas.fit(regional.load_stations(edition="sampaio")).edition == "sampaio"
    for named in (("--edition", "sampaio"), ("--route", "intensities", "--method", "idw")):
        old = cli(*MUCUM, *named)
        assert (old.json["edition"], old.json["climate_year"]) == ("sampaio", None)
        assert old.json["largest_nearby"] is None and "--edition 2024" in old.err


@pytest.mark.parametrize(
    "command",
    [
        "validate --route gumbel --method idw",
        "map --column mean_p24_mm --method idw --resolution 50 --no-maps",
    ],
)
def test_what_stays_with_sampaio_says_how_to_name_the_other(cli, command):
    said = cli(*command.split()).err
    assert '"sampaio"' in said and "--edition 2024" in said
    assert "sampaio" not in cli(*command.split(), "--edition", "2024").err


def test_an_edition_does_not_go_with_other_gauges(current):
    with pytest.raises(InputError, match="edition chooses among the bundled"):
        Atlas.fit(current.stations, edition="2024")
    with pytest.raises(InputError, match="must be one of: 2024, sampaio"):
        Atlas.fit(edition="2023")


def test_the_shipped_variogram_is_the_one_that_a_fit_gives():
    shipped, fitted = Edition("2024").part("models"), fitted_models(Edition("2024"))
    assert shipped["settings"] == fitted["settings"]
    ours, theirs = (each["models"]["mean_p24_mm"]["variogram"] for each in (shipped, fitted))
    assert ours.pop("model") == theirs.pop("model")
    assert ours == pytest.approx(theirs, rel=1e-4)


def test_the_table_answers_alike_however_it_comes(cli, current, tmp_path):
    regional.load_stations(edition="2024").sample(frac=1, random_state=1).to_file("ours.gpkg")
    default, given = cli(*MUCUM).json, cli(*MUCUM, "--stations", "ours.gpkg").json
    assert given["edition"] == "2024" and given["largest_nearby"] == default["largest_nearby"]
    expected = pd.DataFrame(default["design"]).to_numpy()
    assert pd.DataFrame(given["design"]).to_numpy() == pytest.approx(expected, rel=1e-9)
    assert current.at(city="Muçum").table().to_numpy() == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("method", ["kriging", "idw"])
def test_one_cv_that_is_not_biased_low(method):
    atlas = Atlas.fit(method=method)
    own = atlas.stations["sd_p24_mm"] / atlas.stations["mean_p24_mm"]
    cv = atlas.at_points(layer("seats")[["geometry"]][::40])["cv"]
    assert np.ptp(cv) < 1e-12
    assert np.average(own, weights=atlas.stations["n_years"]) < cv.iloc[0] < 0.305


def test_three_days_by_hand(cli):
    answer = cli(*MUCUM, "--duration", "3d", "--duration", "24 h", "--return-period", 25).json
    day, days = answer["design"]
    assert (day["duration_min"], days["duration_min"]) == (1440, 4320)
    assert day["depth_mm"] == pytest.approx(stats.gumbel_r.isf(1 / 25, *answer["gumbel"].values()))
    assert days["depth_mm"] / day["depth_mm"] == pytest.approx(1.365, rel=0.02)  # as measured
    assert days["lower_mm"] / days["depth_mm"] < day["lower_mm"] / day["depth_mm"] < 1
    a, b, c, d, worst, _, longest = answer["equation"].values()
    assert longest == 14_400
    assert a * 25**b / (4320 + c) ** d == pytest.approx(days["intensity_mm_h"], rel=worst / 100)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--duration", "11d"), "from 5 to 14400"),
        (("--duration", "2d", "--edition", "sampaio"), "--edition 2024"),
        (("--duration", "2d", "--route", "intensities", "--method", "idw"), "--edition 2024"),
        (("--duration", "2d", "--route", "coefficients", "--method", "idw"), "--edition 2024"),
        (("--duration", "2d", "--areal-reduction", "--area-km2", 50), "30 min to 24 h"),
        (("--duration", "3 weeks"), "is not a number"),
    ],
)
def test_durations_that_nothing_answers(cli, options, words):
    assert cli(*MUCUM, *options).refuses(words)


def test_a_storm_and_an_observed_depth_of_several_days(current):
    site = current.at(city="Bento Gonçalves")
    storm = site.storm(duration_min=4320, return_period_yr=50)
    depth = site.depth_mm(duration_min=4320, return_period_yr=50)
    assert len(storm.steps) == 72 and storm.steps["depth_mm"].sum() == pytest.approx(depth)
    assert float(site.return_period(depth_mm=depth, duration_min=4320)) == pytest.approx(50)


def test_the_largest_rain_nearby_against_a_search_of_all_gauges(current):
    stations, seats = current.stations, layer("seats")[["geometry"]][::9]
    stations = stations[~stations["flags"].str.contains("suspect")]
    answers, lonlat = current.at_points(seats), shapely.get_coordinates(stations.geometry)
    for seat, (_, row) in zip(seats.geometry, answers.iterrows(), strict=True):
        here = np.broadcast_to([seat.x, seat.y], lonlat.shape)
        km = Geod(ellps="GRS80").inv(*here.T, *lonlat.T)[2] / 1000
        largest = stations["largest_day_mm"][km <= 50].max()
        assert row["largest_nearby_depth_mm"] == pytest.approx(largest, nan_ok=True)
    record = current.at(city="Muçum").largest_nearby
    assert (record.code, record.depth_mm, record.date) == ("02952038", 398.7, "2024-05-02")
    assert "daily reading" in repr(record) and record.distance_km < 50


@pytest.mark.filterwarnings("ignore::regional.InputWarning")
def test_the_limits_hold_the_errors_that_gauges_share(current):
    exact = current.stations.assign(climate_error=0.0, n_years=current.stations["n_years"] + 1)
    tables = [
        atlas.at(city="Torres").table(duration_min=1440) for atlas in (current, Atlas.fit(exact))
    ]
    with_trend, without = (np.log(t["upper_mm"] / t["depth_mm"])[0] / 1.645 for t in tables)
    near = shapely.distance(
        current.stations.geometry.to_numpy(), shapely.Point(-49.73, -29.34)
    ).argmin()
    trend_error = current.stations["climate_error"][near]
    assert np.sqrt(with_trend**2 - without**2) == pytest.approx(trend_error, rel=0.15)


def test_the_limits_cover_where_storms_and_years_are_shared():
    world = simulate_limits.World("", shared_storms=True, gauges=100, edition="2024")
    assert 0.85 < simulate_limits.coverage(world, repeats=25)[:, 1].mean() < 0.95


def test_a_wide_scatter_of_cvs_is_said(current):
    stations = current.stations[::4]
    mixed = stations.assign(
        sd_p24_mm=stations["mean_p24_mm"] * np.resize([0.2, 0.4], len(stations))
    )
    with pytest.warns(InputWarning, match="One cv serves all gauges"):
        Atlas.fit(mixed.drop(columns="cv"), "idw")


def test_an_added_gauge_counts_and_is_named(current):
    own = pd.DataFrame(GAUGE).assign(mean_p24_mm=140, sd_p24_mm=40, first_year=1960, last_year=1989)
    with pytest.warns(InputWarning):
        atlas = Atlas.fit(method="idw", add_stations=own)
    site = atlas.at(lat=-29.2, lon=-51.9)
    assert (site.edition, site.nearest_gauge) == ("2024", "mine")
    assert 140 * 1.05 < site.mean_p24_mm < 140 * 1.25  # those years were drier than 2024
    assert "own_gauges_added" in [text.kind for text in site.warnings]


def test_the_report_pins_the_edition_and_adds_the_days(cli, tmp_path):
    assert cli("idf", "--city", "Muçum", "--report", "r.pdf").status == 0
    text = " ".join(" ".join(page_texts(tmp_path / "r.pdf")).split())
    for words in ("--edition 2024", "10 days", "398.7 mm in one daily reading", "climate of 2024"):
        assert words in text


def test_a_saved_atlas_has_format_3_and_answers_alike(tmp_path):
    atlas = Atlas.fit(region="G040")
    folder = regional.write_atlas(atlas, tmp_path, resolution_km=10, maps=False)
    stored = json.loads((folder / "atlas.json").read_bytes())
    assert (stored["format_version"], stored["edition"]) == (3, "2024")
    before, after = atlas.at(city="Muçum"), Atlas.load(folder).at(city="Muçum")
    assert after.table().to_numpy() == pytest.approx(before.table().to_numpy(), rel=1e-9)
    assert (after.edition, after.largest_nearby) == ("2024", before.largest_nearby)


@pytest.mark.filterwarnings("ignore::regional.InputWarning")
def test_recent_years_exceed_it_as_often_as_they_should(real):
    rates = edition_evidence.recent_years(edition_evidence.Records(real))
    assert rates.loc["sampaio: 2007 to 2024", "T = 10"] > 0.14
    recent = rates.loc["2024: 2007 to 2024"]
    assert 0.46 <= recent["T = 2"] <= 0.54 and 0.085 <= recent["T = 10"] <= 0.115
    assert recent["T = 100"] <= 0.016
    for side in ("east of 52°W", "west of 54°W"):
        assert 0.08 <= rates.loc[f"2024: {side}", "T = 10"] <= 0.12


def test_durations_as_people_write_them(cli):
    typed = ("90", "90min", "1.5h", "1h30", "1 h 30 min", "0.0625d")
    answer = cli(*MUCUM, "--return-period", 10, *(w for t in typed for w in ("--duration", t))).json
    assert [row["duration_min"] for row in answer["design"]] == [90]
