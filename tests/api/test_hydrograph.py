"""`Site.hydrograph` and `regional hydrograph`."""

import io
import json
import pickle
from pathlib import Path

import docx
import pandas as pd
import pytest
from matplotlib.figure import Figure

import regional
from tests.pdf_text import page_texts

CATCHMENT = {"area_km2": 25, "curve_number": 78, "concentration_min": 150, "return_period_yr": 50}
PLACE = ("--city", "Canoas", "--edition", "sampaio")
COMMAND = (
    *("hydrograph", *PLACE, "--area-km2", 25, "--curve-number", 78),
    *("--concentration-min", 150, "--return-period", 50),
)


@pytest.fixture(scope="module")
def site(atlas):
    return atlas.at(city="Canoas")


@pytest.fixture(scope="module")
def flood(site):
    return site.hydrograph(**CATCHMENT)


def kinds(result):
    return {warning.kind for warning in result.warnings}


def test_it_is_the_storms_runoff(site, flood):
    storm = site.storm(duration_min=1440, return_period_yr=50, step_min=15)
    retention = 25400 / 78 - 254
    runoff_mm = (storm.total_mm - 0.2 * retention) ** 2 / (storm.total_mm + 0.8 * retention)
    steps = flood.steps
    assert (flood.duration_min, flood.step_min, flood.rain_mm) == (1440, 15, storm.total_mm)
    assert steps["rain_mm"][:96].tolist() == storm.steps["depth_mm"].tolist()
    assert steps["time_min"][0] == 15
    assert flood.runoff_mm == pytest.approx(runoff_mm) == steps["excess_mm"].sum()
    assert flood.volume_m3 == pytest.approx(25_000 * runoff_mm) == steps["flow_m3s"].sum() * 900
    assert steps.set_index("time_min")["flow_m3s"].idxmax() == flood.time_to_peak_min
    assert steps["flow_m3s"].max() == flood.peak_m3s
    assert all(warning.standing for warning in flood.warnings)


@pytest.mark.parametrize("shape", ["nrcs", "triangular"])
def test_a_steady_rain_on_pavement_comes_to_the_rational_flow(site, shape):
    options = CATCHMENT | {"curve_number": 100, "pattern": "uniform", "unit_hydrograph": shape}
    with pytest.warns(regional.InputWarning):
        flood = site.hydrograph(**options)
    assert flood.peak_m3s == pytest.approx(flood.rain_mm / 24 * 25 / 3.6)


def test_the_limits_are_the_floods_of_the_rains_limits(site, flood):
    options = CATCHMENT | {"pattern": "huff1", "duration_min": 180}
    storm, huff = site.storm(duration_min=180, return_period_yr=50), site.hydrograph(**options)
    wetter = site.hydrograph(**options, climate_factor=storm.upper_mm / storm.total_mm)
    assert huff.lower_m3s < huff.peak_m3s < huff.upper_m3s == pytest.approx(wetter.peak_m3s)
    assert "limits_of_rain_alone" in kinds(flood)


def test_a_quick_catchment_has_the_wide_limits_of_short_rains(site):
    """On pavement the peak follows the heaviest minutes, as that of the rational method does."""
    small = {"area_km2": 2, "concentration_min": 15, "return_period_yr": 50}
    flood = site.hydrograph(**small, curve_number=98)
    rational = site.peak_flow(**small, runoff_coefficient=1).iloc[0]
    assert [flood.lower_m3s / flood.peak_m3s, flood.upper_m3s / flood.peak_m3s] == pytest.approx(
        list(rational[["lower_m3s", "upper_m3s"]] / rational["flow_m3s"]), rel=0.002
    )


def test_a_method_without_limits_gives_none(cli):
    data = cli(*COMMAND, "--method", "idw", "--format", "json", "--out", "a.png").json
    assert data["lower_m3s"] is data["upper_m3s"] is None
    assert data["peak_m3s"] > 0


def test_the_other_peaks_are_those_of_other_calls(site, flood):
    assert flood.by_curve_number["curve_number"].tolist() == [73, 78, 83]
    for row in flood.by_curve_number.itertuples():
        other = site.hydrograph(**CATCHMENT | {"curve_number": row.curve_number})
        assert other.peak_m3s == pytest.approx(row.peak_m3s)
    assert flood.by_duration["duration_min"].tolist() == [120, 180, 360, 720, 1440]
    assert flood.by_duration["peak_m3s"].is_monotonic_increasing
    six_hours = site.hydrograph(**CATCHMENT, duration_min=360)
    assert six_hours.peak_m3s == pytest.approx(flood.by_duration["peak_m3s"][2])


def test_wet_soil_raises_the_curve_number(site):
    wet = site.hydrograph(**CATCHMENT, wet_soil=True)
    same = site.hydrograph(**CATCHMENT | {"curve_number": 23 * 78 / (10 + 0.13 * 78)})
    assert wet.peak_m3s == pytest.approx(same.peak_m3s)
    assert "CN = 78, or 89.1 on wet soil" in repr(wet)


def test_a_polygon_gives_the_area_and_dnit_the_time(cli, tmp_path):
    ring = [[-53.8, -29.7], [-53.75, -29.7], [-53.75, -29.65], [-53.8, -29.65], [-53.8, -29.7]]
    (tmp_path / "a.geojson").write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))
    command = (
        *("hydrograph", "--area", "a.geojson", "--curve-number", 78, "--return-period", 50),
        *("--length-km", 9.5, "--drop-m", 120, "--format", "json"),
    )
    data, reduced = cli(*command).json, cli(*command, "--areal-reduction").json
    assert data["catchment_km2"] == data["area_km2"] == pytest.approx(26.8, abs=0.1)
    assert data["concentration_min"] == pytest.approx(60 * 1.42 * (9.5**3 / 120) ** 0.385)
    assert data["concentration_formula"] == "dnit"
    assert not any("Kirpich" in warning for warning in data["warnings"])
    assert 0.95 < reduced["peak_m3s"] / data["peak_m3s"] < 1
    assert cli(*command, "--area-km2", 25).refuses("area of its own")


@pytest.mark.parametrize(
    ("changes", "kind"),
    [
        ({"step_min": 60}, "step_too_coarse"),
        ({"duration_min": 60}, "storm_too_short"),
        ({"pattern": "uniform"}, "duration_not_critical"),
        ({"curve_number": 40, "duration_min": 360}, "little_runoff"),
        ({"area_km2": 400}, "catchment_large"),
        ({"area_km2": 240, "concentration_min": 12}, "concentration_short"),
        ({"concentration_min": None, "length_km": 2, "drop_m": 30}, "stream_short"),
    ],
)
def test_doubts_are_raised_and_kept(site, changes, kind):
    with pytest.warns(regional.InputWarning) as caught:
        flood = site.hydrograph(**CATCHMENT | changes)
    assert [warning.message.kind for warning in caught] == [kind]
    assert kind in kinds(flood)


def test_a_storm_that_gives_no_runoff(site, tmp_path):
    with pytest.warns(regional.InputWarning):
        flood = site.hydrograph(**CATCHMENT | {"curve_number": 30, "duration_min": 180})
    assert flood.peak_m3s == flood.volume_m3 == 0
    assert flood.to_dict()["time_to_peak_min"] is None
    assert "0.00 m³/s" in repr(flood)
    assert flood.write_report(tmp_path / "a.pdf").exists()


def test_only_a_quick_catchment_is_told_of_bursts_within_five_minutes(site):
    small = CATCHMENT | {"area_km2": 3}
    quick, slower = (site.hydrograph(**small | {"concentration_min": t}) for t in (12, 30))
    assert quick.step_min < slower.step_min < 5
    assert kinds(quick) - kinds(slower) == {"step_under_shortest"}


def test_only_a_quick_catchment_is_told_of_the_reduction_within_half_an_hour(site):
    reduced = CATCHMENT | {"areal_reduction": True}
    quick, slower = (site.hydrograph(**reduced | {"concentration_min": t}) for t in (45, 150))
    assert kinds(quick) - kinds(slower) == {"areal_reduction_extrapolated"}


def test_the_terminal_names_the_edition_and_leaves_the_equation_to_the_report(cli):
    run = cli(*COMMAND, "--climate-factor", 1.2, "--out", "a.json")
    assert "the edition sampaio" in run.err and "Climate factor: 1.2" in run.err
    assert "coefficients" not in run.err
    assert "coefficients" in Path("a.json").read_text()


def test_it_can_be_pickled_and_plotted(flood):
    again = pickle.loads(pickle.dumps(flood))
    assert isinstance(again, regional.Hydrograph)
    assert again.to_dict() == flood.to_dict()
    axes = Figure().subplots()
    assert again.plot(axes) is axes
    assert max(axes.lines[0].get_ydata()) == flood.peak_m3s


def test_the_command_gives_what_the_call_does(cli, flood):
    data = cli(*COMMAND, "--format", "json").json
    assert data | {"warnings": []} == flood.to_dict() | {"warnings": []}
    promised = "duration_min step_min rain_mm runoff_mm volume_m3 peak_m3s time_to_peak_min"
    assert all(data[key] == getattr(flood, key) for key in promised.split())
    assert list(data["steps"][0]) == ["time_min", "rain_mm", "excess_mm", "flow_m3s"]
    assert f"{flood.peak_m3s:.0f} m³/s" in cli(*COMMAND).out

    table = pd.read_csv(io.StringIO(cli(*COMMAND, "--format", "csv").out))
    assert cli(*COMMAND, "--out", "a.xlsx").status == 0
    for written in (table, pd.read_excel("a.xlsx", engine="openpyxl")):
        pd.testing.assert_frame_equal(written[flood.steps.columns], flood.steps)
    assert set(table["edition"]) == {"sampaio"}


@pytest.mark.parametrize(
    ("dropped", "words"),
    [
        ("--curve-number", "--curve-number and --return-period"),
        ("--area-km2", "Give --area-km2"),
        ("--concentration-min", "either --concentration-min, or both --length-km and --drop-m"),
    ],
)
def test_the_command_says_what_is_missing(cli, dropped, words):
    at = COMMAND.index(dropped)
    assert cli(*COMMAND[:at], *COMMAND[at + 2 :]).refuses(words)


@pytest.mark.parametrize(
    ("lang", "words"),
    [
        ("en", ["Design flood", "The peak by curve number", "40% in 25 years", "after NRCS"]),
        ("pt", ["Hidrograma de projeto", "Vazão de pico", "40% em 25 anos", "0,208"]),
    ],
)
def test_the_report_has_the_flood(cli, flood, lang, words):
    for name in ("a.pdf", "a.docx"):
        assert cli(*COMMAND, "--report", name, "--lang", lang).status == 0
    document = docx.Document("a.docx")
    cells = (cell for table in document.tables for row in table.rows for cell in row.cells)
    for parts in (
        page_texts("a.pdf"),
        [part.text for part in (*document.paragraphs, *cells)],
    ):
        text = " ".join(" ".join(parts).split())
        for expected in (*words, f"{flood.peak_m3s:.0f} m³/s", "regional hydrograph --city"):
            assert expected in text


def test_every_report_has_the_chances_of_exceedance(site, tmp_path):
    path = site.write_report(tmp_path / "a.docx", return_period_yr=[2, 25, 100], lang="en")
    tables = [[[c.text for c in row.cells] for row in t.rows] for t in docx.Document(path).tables]
    assert [
        ["Life, n", "T = 2", "T = 25", "T = 100"],
        ["10 years", "> 99%", "34%", "10%"],
        ["25 years", "> 99%", "64%", "22%"],
        ["50 years", "> 99%", "87%", "39%"],
    ] in tables


def test_the_rational_method_points_here(site):
    with pytest.warns(regional.InputWarning, match="regional hydrograph"):
        site.peak_flow(runoff_coefficient=0.5, area_km2=5, concentration_min=60)
