"""Design storms: their patterns, the command, and the files for SWMM and HEC-HMS."""

import os
import re

import geopandas as gpd
import matplotlib.image
import numpy as np
import pandas as pd
import pypdf
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from swmm.toolkit import solver

import regional
from regional.rainfall._hyetographs import NESTED, PATTERNS, Shape

PLACE = ("--lat", -30.03, "--lon", -51.22)
STORM = ("storm", *PLACE, "--return-period", 25)
JSON = ("--format", "json")


def sherman(t):
    return 1000 / (t + 10) ** 0.75 * t / 60


def depths_of(run):
    return np.array([step["depth_mm"] for step in run.json["steps"]])


def design_depths(cli, durations, *options):
    asked = [word for t in durations for word in ("--duration", t)]
    answer = cli("idf", *options, "--return-period", 25, *asked, *JSON).json
    return np.array([row["depth_mm"] for row in answer["design"]])


@given(st.sampled_from(PATTERNS), st.integers(1, 48), st.integers(1, 30), st.floats(0, 1))
def test_every_pattern_keeps_the_total(pattern, count, step, peak):
    shape = Shape(pattern, count * step, step, peak if pattern in NESTED else None)
    depths = shape.depths_mm(sherman)
    assert len(depths) == count and (depths > 0).all()
    assert depths.sum() == pytest.approx(sherman(count * step), rel=1e-12)
    if pattern in NESTED:
        assert abs(depths.argmax() + 0.5 - peak * count) <= 1.5


@given(st.integers(1, 48), st.floats(0, 1))
def test_alternating_blocks_nest_every_duration(count, peak):
    depths = Shape("alternating", count * 10, 10, peak).depths_mm(sherman)
    wettest = [np.convolve(depths, np.ones(k), "valid").max() for k in range(1, count + 1)]
    assert wettest == pytest.approx(sherman(10 * np.arange(1, count + 1)))
    assert depths.argmax() <= peak * count + 1e-9 <= depths.argmax() + 1 + 2e-9


def test_blocks_go_after_the_peak_first():
    ranks = (-Shape("alternating", 60, 10, 0.5).depths_mm(sherman)).argsort().argsort() + 1
    assert ranks.tolist() == [5, 3, 1, 2, 4, 6]


def test_chicago_is_the_integral_of_keifer_and_chu_s_intensity():
    def intensity_mm_min(t, r=0.375):
        window = (r * 120 - t) / r if t < r * 120 else (t - r * 120) / (1 - r)
        return 1000 * (0.25 * window + 10) / (window + 10) ** 1.75 / 60

    expected = [quad(intensity_mm_min, t, t + 10, points=[45])[0] for t in range(0, 120, 10)]
    assert Shape("chicago", 120, 10, 0.375).depths_mm(sherman) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("quartile", "percent"),
    [(1, (60, 82, 92)), (2, (22, 70, 91)), (3, (15, 38, 85)), (4, (13, 28, 51))],
)
def test_huff_s_quarters(quartile, percent):
    """Circular 173, table 3, at 25, 50 and 75% of the duration."""
    depths = Shape(f"huff{quartile}", 120, 30, None).depths_mm(sherman)
    assert 100 * depths.cumsum()[:3] / depths.sum() == pytest.approx(percent)
    assert depths.argmax() + 1 == quartile


@pytest.mark.parametrize(
    "options",
    [
        (),
        ("--method", "idw", "--disaggregation", "cetesb"),
        ("--method", "idw", "--disaggregation", "bell"),
        ("--method", "idw", "--route", "coefficients"),
    ],
)
def test_the_largest_blocks_are_the_design_depths(cli, options):
    run = cli(*STORM, *options, "--duration", 120, "--step", 10, *JSON)
    design = design_depths(cli, range(10, 121, 10), *PLACE, *options)
    assert np.sort(depths_of(run))[::-1].cumsum() == pytest.approx(design, rel=1e-12)
    assert run.json["total_mm"] == design[-1]
    assert [step["start_min"] for step in run.json["steps"]] == list(range(0, 120, 10))
    assert "Warning" not in run.err


def test_increments_that_rise_are_nested_all_the_same_and_reported(cli):
    options = ("--method", "idw", "--disaggregation", "cetesb")
    run = cli(*STORM, *options, "--duration", 1440, "--step", 60, *JSON)
    depths, design = depths_of(run), design_depths(cli, range(60, 1441, 60), *PLACE, *options)
    central = [depths[11 - (k - 1) // 2 : 12 + k // 2].sum() for k in range(1, 25)]
    assert central == pytest.approx(design, rel=1e-12)
    assert np.sort(depths)[::-1].cumsum() == pytest.approx(design, rel=0.002)
    assert "at most 0.19% more" in run.err


def test_steps_under_five_minutes_invent_no_sharper_burst(cli):
    run = cli(*STORM, "--duration", 30, "--step", 1, *JSON)
    largest = np.sort(depths_of(run))[::-1]
    design = design_depths(cli, range(5, 31), *PLACE)
    assert largest[:5] == pytest.approx([design[0] / 5] * 5)
    assert largest.cumsum()[4:] == pytest.approx(design)
    assert "heaviest 5 min" in run.err


def test_equations_that_start_later(cli, tmp_path):
    stations = regional.load_stations().assign(idf_from_min=60.0)
    stations.to_file(tmp_path / "hourly.gpkg")
    options = ("--stations", "hourly.gpkg", "--method", "idw", "--route", "coefficients")
    run = cli(*STORM, *options, "--duration", 120, "--step", 15, *JSON)
    (hour,) = design_depths(cli, [60], *PLACE, *options)
    assert np.sort(depths_of(run))[-4:] == pytest.approx([hour / 4] * 4)
    assert "heaviest 60 min" in run.err
    assert cli(*STORM, *options, "--duration", 30).refuses("from 60 to 1440")


def test_an_area_and_a_file_of_one_point(cli, tmp_path):
    boxes = [shapely.box(-52.2, -29.2, -52, -29), shapely.box(-53.2, -29.2, -53, -29)]
    gpd.GeoSeries(boxes[:1], crs=4674).to_file(tmp_path / "one.geojson")
    gpd.GeoSeries(boxes, crs=4674).to_file(tmp_path / "two.geojson")
    (tmp_path / "site.csv").write_text("lat,lon\n-30.03,-51.22\n")
    asked = ("storm", "--return-period", 25, "--duration", 60, *JSON)
    storm = cli(*asked, "--area", "one.geojson").json
    assert [storm["total_mm"]] == design_depths(cli, [60], "--area", "one.geojson").tolist()
    assert storm["area_km2"] == pytest.approx(432, abs=1)
    assert "no areal reduction" in " ".join(storm["warnings"])
    assert cli(*asked, "--points", "site.csv").json == cli(*asked, *PLACE).json
    assert cli(*asked, "--area", "two.geojson").refuses("two.geojson", "2 places", "dissolve")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--duration", 60, "--step", 7), ("7 min does not divide", "60 min", "--step", "6; 10")),
        (("--duration", 37), ("5 min does not divide", "1; 37")),
        (("--duration", 60, "--step", 0), ("--step is 0",)),
        (("--duration", 60, "--step", 120), ("--step is 120",)),
        (("--duration", 2880, "--edition", "sampaio"), ("1440",)),
        (("--duration", 60, "--duration", 30), ("twice",)),
        ((), ("--duration",)),
        (("--duration", 60, "--peak", 40), ("from 0 to 1",)),
        (("--duration", 60, "--peak", 0.4, "--pattern", "huff1"), ("would do nothing",)),
        (("--duration", 60, "--step", 7.5, "--out", "a.dat"), ("whole minutes",)),
        (("--duration", 60, "--out", "a;b.dat"), ("semicolon",)),
        (("--duration", 90, "--step", 45, "--out", "a.txt"), ("no interval of 45", "15, 30")),
    ],
)
def test_refusals(cli, tmp_path, options, words):
    assert cli(*STORM, "--method", "idw", *options).refuses(*words)
    assert not list(tmp_path.iterdir())


def test_tables_and_plots(cli, tmp_path):
    asked = (*STORM, "--duration", 120, "--step", 60, "--pattern", "huff2")
    run = cli(*asked, *JSON)
    depths = depths_of(run)
    assert "Illinois" in run.err and "nothing of storms under 4 hours" in run.err
    for name in ("s.csv", "s.xlsx", "s.png", "s.pdf", "s.txt"):
        assert cli(*asked, "--out", name).status == 0
    sheets = pd.read_excel(tmp_path / "s.xlsx", sheet_name=None, engine="openpyxl")
    for table in (sheets["Storm"], pd.read_csv(tmp_path / "s.csv")):
        assert table["depth_mm"].tolist() == pytest.approx(depths)
    times, values = (column.tolist() for _, column in sheets["HEC-HMS"].items())
    assert times == ["01Jan2000, 00:00", "01Jan2000, 01:00", "01Jan2000, 02:00"]
    assert values == pytest.approx([np.nan, *depths], abs=1e-4, nan_ok=True)
    assert np.loadtxt(tmp_path / "s.txt", encoding="utf-8") == pytest.approx(depths, abs=1e-4)
    assert "Incremental Millimeters; Time Interval 1 Hour" in (tmp_path / "s.txt").read_text(
        "utf-8"
    )
    assert matplotlib.image.imread(tmp_path / "s.png").shape[1] > 2000
    assert "Huff, quartile 2" in pypdf.PdfReader(tmp_path / "s.pdf").pages[0].extract_text()
    assert f"{depths.sum():.1f} mm".replace(".", ",") in cli(*asked, "--lang", "pt").out


def swmm_rainfall(folder, gauge_line, flow_units):
    """The total precipitation that the real engine reports, in the project's own unit."""
    project = f"""[OPTIONS]
FLOW_UNITS {flow_units}
START_DATE 01/01/2000
END_DATE 01/02/2000
END_TIME 02:00
WET_STEP 0:01:00
ROUTING_STEP 60
[RAINGAGES]
{gauge_line}
[SUBCATCHMENTS]
S {gauge_line.split()[0]} O 10 50 300 1 0
[SUBAREAS]
S 0.015 0.2 0.1 0.2 25 OUTLET
[INFILTRATION]
S 3 0.5 4 7 0
[OUTFALLS]
O 0 FREE
"""
    (folder / "model.inp").write_text(project, encoding="utf-8")
    solver.swmm_run(*(str(folder / f"model.{suffix}") for suffix in ("inp", "rpt", "out")))
    report = (folder / "model.rpt").read_text(encoding="utf-8", errors="replace")
    assert "ERROR" not in report and "WARNING" not in report
    return float(re.search(r"Total Precipitation \.+ +\S+ +(\S+)", report)[1])


@pytest.mark.parametrize(
    ("name", "duration", "step", "lang"),
    [
        ("storm.dat", 120, 10, "en"),
        ("chuva de projeto (TR 25) – São João.dat", 30, 1, "pt"),
        ("[1] $x 100%.DAT", 1440, 120, "pt"),
        ("雨.dat", 1440, 1440, "en"),
    ],
)
def test_swmm_reads_our_total_in_any_units(cli, tmp_path, name, duration, step, lang):
    asked = (*STORM, "--duration", duration, "--step", step, "--lang", lang)
    total = cli(*asked, *JSON).json["total_mm"]
    run = cli(*asked, "--out", name)
    assert ("Windows" in run.err) == (not name.isascii())
    heading, line = run.out.splitlines()
    assert heading == "[RAINGAGES]" and line.endswith(" MM")
    assert line in (tmp_path / name).read_text(encoding="utf-8")
    if os.name == "nt" and not name.isascii():
        pytest.skip("as the warning says, SWMM may not open this file on Windows")
    assert swmm_rainfall(tmp_path, line, "CMS") == pytest.approx(total, rel=5e-4)
    assert swmm_rainfall(tmp_path, line, "CFS") * 25.4 == pytest.approx(total, rel=5e-4)


def test_a_line_left_from_another_step_stops_swmm(cli, tmp_path):
    asked = (*STORM, "--duration", 60, "--out", "storm.dat")
    stale = cli(*asked, "--step", 5).out.splitlines()[1]
    cli(*asked, "--step", 10)
    with pytest.raises(Exception, match="ERROR"):
        swmm_rainfall(tmp_path, stale, "CMS")


@pytest.mark.parametrize(("pattern", "duration_min"), [("huff1", 15), ("chicago", 120)])
def test_a_peak_far_from_the_idf_curve_is_said(atlas, pattern, duration_min):
    site = atlas.at(city="Canoas")
    storm = site.storm(duration_min=duration_min, return_period_yr=25, pattern=pattern)
    ratio = storm.steps["depth_mm"].max() / site.depth_mm(duration_min=5, return_period_yr=25)
    assert f"{abs(ratio - 1):.0%} {'more' if ratio > 1 else 'less'}" in " ".join(storm.warnings)


def test_a_swmm_project_is_never_overwritten(atlas, tmp_path):
    storm = atlas.at(city="Canoas").storm(duration_min=60, return_period_yr=10)
    (project := tmp_path / "model.inp").write_text("[TITLE]")
    with pytest.raises(regional.InputError, match="not the project"):
        regional.write_swmm(storm, project)
    assert project.read_text() == "[TITLE]"
