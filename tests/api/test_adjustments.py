"""The climate factor, the areal reduction, the rational method, and an observed depth's rarity."""

import io

import geopandas as gpd
import numpy as np
import pandas as pd
import pypdf
import pytest
import scipy.stats
import shapely
from hypothesis import given
from hypothesis import strategies as st

import regional
from regional.rainfall._adjustments import areal_factor
from regional.runoff._concentration import kirpich_min

SITE = ("--lat", -30.03, "--lon", -51.22)
QUICK = (*SITE, "--method", "idw")
JSON = ("--format", "json")
BOTH = ("--climate-factor", "1,2", "--areal-reduction", "--area-km2", 250)
RATIONAL = ("--runoff-coefficient", 0.6, "--area-km2", 0.4)
BOXES = [shapely.box(-52.2, -29.2, -52, -29), shapely.box(-53.1, -29.1, -53, -29)]


def leclerc_schaake(area_km2, duration_min):
    """As it is usually printed in metric units, with its constant rounded."""
    x = -1.1 * (np.asarray(duration_min) / 60) ** 0.25
    return 1 - np.exp(x) + np.exp(x - 0.00386 * area_km2)


@given(st.floats(0.01, 999), st.floats(30, 1439))
def test_the_areal_factor_falls_with_area_and_rises_with_duration(area, t):
    here, larger, longer = areal_factor(area_km2=[area, area + 1, area], duration_min=[t, t, t + 1])
    assert 0.6 < larger < here < longer < 1
    assert here == pytest.approx(leclerc_schaake(area, t), rel=1e-4)


@given(st.floats(0.05, 5), st.floats(0.005, 0.2))
def test_kirpich_agrees_with_its_form_in_slope(length_km, slope):
    expected = 0.0195 * (1000 * length_km) ** 0.77 / slope**0.385
    found = kirpich_min(length_km=length_km, drop_m=1000 * length_km * slope)
    assert found == pytest.approx(expected, rel=3e-3)


def test_factors_scale_depths_and_limits_and_leave_the_equation(cli):
    plain, adjusted = (cli("idf", *SITE, *options, *JSON).json for options in ((), BOTH))
    assert not {"adjustments", "rational", "observed"} & set(plain)
    assert adjusted["adjustments"] == {"climate_factor": 1.2, "reduction_area_km2": 250}
    assert adjusted["equation"] == plain["equation"]
    assert "are unadjusted" in " ".join(adjusted["warnings"])
    before, after = (pd.DataFrame(answer["design"]) for answer in (plain, adjusted))
    before = before[before["duration_min"] >= 30].reset_index(drop=True)
    areal = leclerc_schaake(250, before["duration_min"])
    assert after["areal_factor"].to_numpy() == pytest.approx(areal, rel=1e-4)
    for name in ("depth_mm", "intensity_mm_h", "lower_mm", "upper_mm"):
        assert (after[name] / before[name]).to_numpy() == pytest.approx(1.2 * areal, rel=1e-4)


def test_the_equation_as_printed_gives_the_adjusted_table(cli):
    asked = (
        "idf",
        *QUICK,
        *BOTH,
        "--route",
        "coefficients",
        "--duration",
        60,
        "--return-period",
        10,
    )
    (row,) = cli(*asked, *JSON).json["design"]
    (line,) = (line for line in cli(*asked).out.splitlines() if line.startswith("IDF equation"))
    names = {"ARF": row["areal_factor"], "T": 10, "t": 60}
    printed = eval(line.split("i = ")[1].replace("^", "**"), names)
    assert printed == pytest.approx(row["intensity_mm_h"], rel=1e-3)


def text_of(path):
    if path.suffix == ".pdf":
        return " ".join(pypdf.PdfReader(path).pages[0].extract_text().split())
    if path.suffix == ".xlsx":
        sheets = pd.read_excel(path, sheet_name=None, engine="openpyxl")
        return " ".join(sheet.to_csv() for sheet in sheets.values())
    if path.suffix == ".gpkg":
        return gpd.read_file(path).to_csv()
    return " ".join(path.read_text(encoding="utf-8").replace("\n; ", " ").split())


@pytest.mark.parametrize(
    ("command", "suffixes"),
    [("idf", "csv xlsx gpkg json pdf"), ("storm", "csv xlsx json pdf dat txt")],
)
def test_no_output_is_silent(cli, tmp_path, command, suffixes):
    asked = (command, *QUICK, *BOTH, "--duration", 60, "--return-period", 10)
    shown = cli(*asked).out
    assert "Climate factor" in shown and "for 250 km²" in shown
    for suffix in suffixes.split():
        assert "climate factor given, 1.2" in cli(*asked, "--out", f"a.{suffix}").err
        text = text_of(tmp_path / f"a.{suffix}")
        assert "climate factor given, 1.2" in text and "Leclerc" in text and "250" in text


def test_each_polygon_is_reduced_by_its_own_area(cli, tmp_path):
    outside = shapely.box(-49.1, -26.1, -49.05, -26.05)
    gpd.GeoSeries([*BOXES, outside], crs=4674).to_file(tmp_path / "areas.gpkg")
    asked = ("idf", "--area", "areas.gpkg", "--method", "idw")
    plain, reduced = (
        pd.read_csv(io.StringIO(cli(*asked, *options, "--format", "csv").out))
        for options in ((), ("--areal-reduction",))
    )
    expected = [*leclerc_schaake(plain["area_km2"][:2], 60), np.nan]
    for found in (
        reduced["areal_factor_60min"],
        reduced["max_60min_10yr_mm"] / plain["max_60min_10yr_mm"],
    ):
        assert found.tolist() == pytest.approx(expected, rel=1e-4, nan_ok=True)
    run = cli(*asked, "--areal-reduction", *JSON)
    areas = [answer["adjustments"]["reduction_area_km2"] for answer in run.json]
    assert areas == [run.json[0]["area_km2"], run.json[1]["area_km2"], None]
    assert "no areal reduction" not in run.err
    assert cli(*asked, "--areal-reduction", "--area-km2", 5).refuses("Drop --area-km2")
    assert cli(*asked, "--observed-mm", 90, "--duration", 60).refuses("3 places")


def test_an_adjusted_storm_nests_the_adjusted_table(cli):
    asked = (*QUICK, *BOTH[:-1], 1000, "--return-period", 25, *JSON)
    storm = cli("storm", *asked, "--duration", 180, "--step", 5).json
    durations = [word for t in range(30, 181, 5) for word in ("--duration", t)]
    design = pd.DataFrame(cli("idf", *asked, *durations).json["design"])
    largest = np.sort([step["depth_mm"] for step in storm["steps"]])[::-1].cumsum()
    assert largest[5:] == pytest.approx(design["depth_mm"].to_numpy(), rel=1e-12)
    assert storm["total_mm"] == design["depth_mm"].iat[-1]
    assert storm["adjustments"]["areal_factor"] == design["areal_factor"].iat[-1]
    assert "heaviest 30 min" in " ".join(storm["warnings"])


def test_python_gives_the_command_s_storm(cli, current, tmp_path):
    catchment = gpd.GeoDataFrame(geometry=BOXES[:1], crs=4674)
    catchment.to_file(tmp_path / "catchment.gpkg")
    site, request = current.at(area=catchment), {"duration_min": 120, "return_period_yr": 25}
    assert site == current.at(area=tmp_path / "catchment.gpkg")
    assert site.area_km2 == pytest.approx(432, abs=1)
    assert site.storm(**request).total_mm == pytest.approx(site.depth_mm(**request))
    storm = site.storm(**request, pattern="chicago", peak=0.4, areal_reduction=True)
    line = regional.write_swmm(storm, tmp_path / "python" / "rain.dat")
    run = cli(
        *("storm", "--area", "catchment.gpkg", "--duration", 120, "--return-period", 25),
        *("--pattern", "chicago", "--peak", 0.4, "--areal-reduction", "--out", "rain.dat"),
    )
    assert run.out.splitlines()[1] == line
    assert (tmp_path / "rain.dat").read_bytes() == (tmp_path / "python" / "rain.dat").read_bytes()
    for bad in (
        {"duration_min": [60, 120]},
        {"step_min": "5"},
        {"areal_reduction": 0.9},
        {"pattern": "scs"},
    ):
        with pytest.raises(regional.InputError, match=next(iter(bad))):
            site.storm(**request | bad)
    with pytest.raises(regional.InputError, match="dissolve"):
        current.at(area=gpd.GeoDataFrame(geometry=BOXES, crs=4674))
    with pytest.raises(regional.InputError, match="Name one place"):
        current.at(city="Canoas", area=catchment)


def test_peak_flow(cli, current, tmp_path):
    asked = ("idf", *SITE, *RATIONAL, "--concentration-min", 17.5, "--climate-factor", 1.1)
    run = cli(*asked, *JSON)
    flows = pd.DataFrame(run.json["rational"]["flows"])
    table = current.at(lat=-30.03, lon=-51.22).table(duration_min=17.5)
    for flow, depth in (("flow_m3s", "depth_mm"), ("upper_m3s", "upper_mm")):
        volume_m3 = 0.6 * 1.1 * table[depth].to_numpy() / 1000 * 400_000
        assert flows[flow].to_numpy() == pytest.approx(volume_m3 / (17.5 * 60))
    assert "Warning" not in run.err
    rows = pd.read_csv(io.StringIO(cli(*asked, "--format", "csv").out))
    by_period = flows.set_index("return_period_yr")["flow_m3s"]
    assert rows["flow_m3s"].tolist() == pytest.approx(by_period[rows["return_period_yr"]].tolist())
    cli(*asked, "--out", "q.xlsx")
    sheet = pd.read_excel(tmp_path / "q.xlsx", "Peak flow", engine="openpyxl")
    pd.testing.assert_frame_equal(sheet, flows, check_dtype=False)
    assert f"{by_period[100]:.2f}" in cli(*asked).out


def test_peak_flow_warns_outside_its_ground(cli):
    asked = ("idf", *QUICK, "--runoff-coefficient", 0.5, *JSON)
    large = cli(*asked, "--area-km2", 12, "--length-km", 6, "--drop-m", 40)
    assert large.json["rational"]["concentration_min"] == pytest.approx(57 * (216 / 40) ** 0.385)
    assert "up to 2 km²" in large.err and "up to 0.45 km²" in " ".join(large.json["warnings"])
    small = cli(*asked, "--area-km2", 0.01, "--length-km", 0.1, "--drop-m", 5)
    assert small.json["rational"]["flows"][0]["duration_min"] == 5
    assert "The formula gives 2.1 min" in small.err


def test_the_edition_s_columns_move_no_number_of_a_table(cli):
    asked = ("idf", *QUICK, *RATIONAL, "--concentration-min", 15, "--format", "csv")
    columns = cli(*asked, "--edition", "sampaio").out.splitlines()[0].split(",")
    assert columns[columns.index("nearest_gauge_km") + 1] == "flow_m3s"
    assert columns[-2:] == ["edition", "warnings"]


def test_rarity_is_gumbel_s_and_its_limits_are_the_table_s(cli, current):
    answer = cli("idf", *SITE, "--observed-mm", 120, "--duration", 360, *JSON).json
    found, share = answer["observed"], 360 / 1440 * (1446.3 / 366.3) ** 0.718
    chance = scipy.stats.gumbel_r.sf(120 / share, *answer["gumbel"].values())
    assert found["return_period_yr"] == pytest.approx(1 / chance, rel=1e-8)
    assert found["lower_yr"] < found["return_period_yr"] < found["upper_yr"]
    site = current.at(lat=-30.03, lon=-51.22)
    with pytest.warns(regional.InputWarning):
        table = site.table(
            duration_min=360, return_period_yr=[found["lower_yr"], found["upper_yr"]]
        )
    assert (table["upper_mm"][0], table["lower_mm"][1]) == pytest.approx((120, 120))


@pytest.mark.parametrize(
    "options", [{"route": "coefficients"}, {"route": "intensities"}, {"distribution": "gev"}]
)
def test_storms_and_rarity_follow_every_route(options):
    stations = regional.load_stations(edition="sampaio")
    stations = stations.assign(l_cv=0.52 * stations["cv"], l_skewness=0.25)
    site = regional.Atlas.fit(stations, "idw", **options).at(city="Bagé")
    depth = float(site.depth_mm(duration_min=90, return_period_yr=37))
    found = site.return_period(depth_mm=depth, duration_min=90)
    assert found.return_period_yr == pytest.approx(37) and found.lower_yr is None
    steps = site.storm(duration_min=90, return_period_yr=37).steps
    assert steps["depth_mm"].sum() == pytest.approx(depth)
    assert steps["depth_mm"].max() == pytest.approx(
        site.depth_mm(duration_min=5, return_period_yr=37)
    )


@pytest.mark.parametrize(
    ("depth", "outside", "words"),
    [
        (20, "below", "under 1.1 years: nearly every year"),
        (170, None, "over 100 years; by extrapolation, about"),
        (400, "above", "over 10,000 years"),
    ],
)
def test_rarity_at_the_ends(cli, depth, outside, words):
    asked = ("idf", *QUICK, "--observed-mm", depth, "--duration", 360)
    run, found = cli(*asked), cli(*asked, *JSON).json["observed"]
    assert words in run.out and ("Warning" in run.err) == (depth > 20)
    assert found["outside"] == outside
    assert (found["return_period_yr"] is None) == (outside is not None)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--climate-factor", 20), "for 20% more, give 1.2"),
        (("--climate-factor", 0.2), "for 20% more, give 1.2"),
        (("--areal-reduction",), "--area-km2"),
        (("--areal-reduction", "--area-km2", 1001), "up to 1000 km²"),
        (("--areal-reduction", "--area-km2", -3), "above 0"),
        (("--areal-reduction", "--area-km2", 50, "--duration", 15), "holds from 30 min"),
        (("--area-km2", 5), "would do nothing"),
        (("--observed-mm", 100), "one --duration"),
        (("--observed-mm", 0, "--duration", 60), "above 0"),
        (RATIONAL, "--concentration-min"),
        (("--length-km", 1, "--drop-m", 9), "--runoff-coefficient"),
        ((*RATIONAL, "--concentration-min", 9, "--length-km", 1, "--drop-m", 9), "either"),
        ((*RATIONAL, "--concentration-min", 2), "from 5 to 1440"),
        ((*RATIONAL, "--concentration-min", 20, "--areal-reduction"), "holds from 30 min"),
        ((*RATIONAL, "--length-km", 800, "--drop-m", 9), "in kilometres"),
        ((*RATIONAL, "--length-km", 1, "--drop-m", 0), "above 0"),
        (("--runoff-coefficient", 60, "--area-km2", 1, "--concentration-min", 9), "up to 1"),
        (("--runoff-coefficient", 0.6, "--concentration-min", 9), "--area-km2"),
    ],
)
def test_refusals(cli, options, words):
    assert cli("idf", *QUICK, *options).refuses(words)


@pytest.mark.parametrize(
    ("length_km", "drop_m", "said"),
    [(1.2, 1.5, "only 0.12%"), (80, 900, "very long"), (1.2, 18, "")],
)
def test_a_slip_in_kirpich_s_stream_is_noticed(cli, length_km, drop_m, said):
    asked = (
        "idf",
        *QUICK,
        "--runoff-coefficient",
        0.5,
        "--area-km2",
        0.3,
        "--length-km",
        length_km,
    )
    notes = " ".join(cli(*asked, "--drop-m", drop_m, *JSON).json["warnings"])
    assert said in notes and ("Check" in notes) == bool(said)
    cli(*asked, "--drop-m", 0.015).refuses("looks like a slope")


def test_a_past_storm_is_not_judged_by_a_future_climate(cli):
    asked = ("idf", *QUICK, "--observed-mm", 120, "--duration", 360, *JSON)
    wetter = cli(*asked, "--climate-factor", 1.2)
    assert wetter.json["observed"] == cli(*asked).json["observed"]
    assert "without the climate factor" in wetter.err
    assert "one gauge's reading" in cli(*asked, "--areal-reduction", "--area-km2", 300).err


def test_a_table_carries_the_warning_of_an_extrapolation(cli):
    run = cli("idf", *QUICK, "--return-period", 500, "--duration", 60, "--format", "csv")
    assert "T = 500 years is an extrapolation" in run.out
