"""`regional flows`: a sheet of crossings, against the single commands and against sums by hand."""

import io
import sqlite3
import zipfile
from contextlib import closing

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import regional
from tests.conftest import ROOT
from tests.pdf_text import page_texts

pytestmark = pytest.mark.filterwarnings("ignore::regional.InputWarning")
FILES = ROOT / "docs/tutorials/files"
CROSSINGS = FILES / "crossings.csv"
PLACE = {"latitude": -29.7, "longitude": -53.8}
USUAL = {
    **PLACE,
    "area_km2": 2,
    "length_km": 2.5,
    "drop_m": 50,
    "runoff_coefficient": 0.4,
    "curve_number": 75,
}


def rows_of(atlas, *rows, **options):
    return atlas.flows(pd.DataFrame(rows), return_period_yr=25, **options).to_dict()["catchments"]


def flow(row):
    return row["flows"][0]["flow_m3s"]


def test_the_method_follows_the_area_and_each_flow_is_the_single_commands(cli):
    rows = cli("flows", CROSSINGS, "--return-period", 25, "--format", "json").json["catchments"]
    assert [row["method"] for row in rows] == [
        "rational",
        "rational",
        "corrected",
        "hydrograph",
        "rational",
        "river",
    ]

    def single(command, row, *keys):
        options = [
            word
            for key in ("lat", "lon", "area_km2", *keys)
            for word in (f"--{key.replace('_', '-')}", row[key])
        ]
        formula = ("--concentration-formula", "dnit") * (command == "idf")
        return cli(command, *options, *formula, "--return-period", 25, "--format", "json").json

    for row, factor in ((rows[0], 1), (rows[2], 7.2**-0.1)):
        (theirs,) = single("idf", row, "length_km", "drop_m", "runoff_coefficient")["rational"][
            "flows"
        ]
        for key in ("flow_m3s", "lower_m3s", "upper_m3s"):
            assert row["flows"][0][key] == pytest.approx(theirs[key] * factor)
    for row in rows[:4]:
        flood = single("hydrograph", row, "length_km", "drop_m", "curve_number")
        assert row["flows_by_method_m3s"]["hydrograph"] == pytest.approx([flood["peak_m3s"]])
        assert row["concentration_min"] == pytest.approx(
            85.2 * (row["length_km"] ** 3 / row["drop_m"]) ** 0.385
        )
    assert rows[3]["flows"][0]["upper_m3s"] == pytest.approx(flood["upper_m3s"])
    assert flow(rows[5]) == pytest.approx(single("river", rows[5])["quantiles"][0]["peak_m3s"])
    assert rows[4]["flows"] == [] and "drop_m" in rows[4]["warnings"][0]


def test_a_brazilian_sheet_gives_the_same_flows(current):
    english, brazilian = (
        current.flows(FILES / name).flows for name in ("crossings.csv", "travessias.csv")
    )
    pd.testing.assert_frame_equal(english.drop(columns="name"), brazilian.drop(columns="name"))


@pytest.mark.parametrize(
    "typed",
    [
        {"area_km2": None, "Área (ha)": 200},
        {"area_km2": "200 ha"},
        {"length_km": None, "Talvegue (m)": 2500},
        {"drop_m": None, "Declividade (%)": 2},
        {"runoff_coefficient": "40%"},
        {"latitude": "29°42'00\" S"},
    ],
)
def test_other_units_give_the_same_flow(current, typed):
    row = {key: value for key, value in (USUAL | typed).items() if value is not None}
    assert flow(*rows_of(current, row)) == pytest.approx(flow(*rows_of(current, USUAL)))


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ({"area_km2": "two"}, "no number"),
        ({"area_km2": -2}, "above 0"),
        ({"area_km2": None}, "no area"),
        ({"latitude": "x"}, "x"),
        ({"latitude": -20}, "outside"),
        ({"runoff_coefficient": 4}, "runoff_coefficient"),
        ({"runoff_coefficient": None}, "runoff_coefficient"),
        ({"method": "guess"}, "guess"),
        ({"method": "river"}, "50"),
    ],
)
def test_a_bad_row_keeps_its_place_and_costs_no_other(current, typed, words):
    before, bad, after = rows_of(current, USUAL, USUAL | typed, USUAL)
    assert bad["flows"] == [] and words in bad["warnings"][0]
    assert flow(before) == flow(after) == flow(*rows_of(current, USUAL))


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ({"area_km2": 200}, "ha"),
        ({"area_km2": 300}, "ha"),
        ({"concentration_min": 1.2}, "in minutes"),
        ({"drop_m": 1400}, "56"),
    ],
)
def test_a_likely_slip_is_caught(current, typed, words):
    clean, slipped = rows_of(current, USUAL, USUAL | typed)
    assert not clean["warnings"] and words in " ".join(slipped["warnings"])


def test_the_borders_can_be_moved_and_a_jump_near_one_is_shown(current):
    near, named = rows_of(
        current, USUAL | {"area_km2": 9.5, "length_km": 5}, USUAL | {"method": "Hidrograma"}
    )
    assert near["method"] == "corrected" and "border of 10" in near["warnings"][0]
    assert f"{near['flows_by_method_m3s']['hydrograph'][0]:.3g}" in near["warnings"][0]
    (moved,) = rows_of(current, USUAL, rational_km2=1, corrected_km2=1)
    assert moved["method"] == named["method"] == "hydrograph" and flow(moved) == flow(named)
    with pytest.raises(regional.InputError, match="rational_km2"):
        rows_of(current, USUAL, rational_km2=20)


@given(st.floats(0.05, 0.95))
def test_the_storage_is_the_most_that_gathers_above_the_outflow(current, share):
    site, minutes = current.at(lat=-29.7, lon=-53.8), np.geomspace(5, 14_400, 5000)
    flood = site.hydrograph(
        area_km2=2, length_km=2.5, drop_m=50, curve_number=75, return_period_yr=25
    )
    allowed = share * flow(*rows_of(current, USUAL))
    rational, scs = rows_of(
        current,
        USUAL | {"allowed_m3s": allowed},
        USUAL | {"allowed_m3s": allowed, "method": "hydrograph"},
    )
    inflow = 0.4 * site.depth_mm(duration_min=minutes, return_period_yr=25) * 2000
    assert rational["flows"][0]["storage_m3"] == pytest.approx(
        (inflow - allowed * 60 * minutes).max(), rel=1e-3
    )
    held = most = 0
    for each in flood.steps["flow_m3s"]:
        held = max(held + (each - allowed) * 60 * flood.step_min, 0)
        most = max(most, held)
    assert scs["flows"][0]["storage_m3"] == pytest.approx(most)


def test_a_row_of_units_under_the_header_counts(current, tmp_path):
    sheet = tmp_path / "a.csv"
    sheet.write_text(
        "Obra;Lat;Lon;Área;tc;C\n;graus;graus;(ha);(h);-\nA;-29,7;-53,8;200;1,5;0,4\n", "cp1252"
    )
    (row,) = current.flows(sheet).to_dict()["catchments"]
    assert (row["area_km2"], row["concentration_min"]) == (2, 90)
    sheet.write_text(sheet.read_text("cp1252").replace("Área", "area_km2"), "cp1252")
    with pytest.raises(regional.InputError, match="one unit"):
        current.flows(sheet)


def test_a_polygon_gives_its_area_and_its_mean_rain(current):
    outline = gpd.GeoSeries([shapely.box(400_000, 6_740_000, 405_000, 6_746_000)], crs=31982)
    layer = gpd.GeoDataFrame({"tc": [120], "CN": [72]}, geometry=outline)
    (row,) = current.flows(layer, return_period_yr=25).to_dict()["catchments"]
    flood = current.at(area=outline).hydrograph(
        curve_number=72, concentration_min=120, return_period_yr=25
    )
    assert row["area_km2"] == pytest.approx(30, rel=0.002) and flow(row) == pytest.approx(
        flood.peak_m3s
    )


def test_a_towns_equation_governs(current):
    (row,) = rows_of(
        current, USUAL | {"concentration_min": 60}, equation="826.8*T^0.143/(t+13.3)^0.79"
    )
    assert flow(row) == pytest.approx(0.4 * 826.8 * 25**0.143 / 73.3**0.79 * 2 / 3.6)
    assert row["flows"][0]["atlas_depth_mm"] == pytest.approx(
        current.at(lat=-29.7, lon=-53.8).depth_mm(duration_min=60, return_period_yr=25)
    )


def test_the_users_columns_and_words_reach_every_output_as_text(cli):
    odd = "=1+1 <b>&$x$"
    pd.DataFrame([{"name": odd, "Estaca": "012+40", **USUAL}]).to_csv("in.csv", index=False)
    project = ("--title", "BR-386 <lote 2>", "--engineer", "CREA 000", "--art", "000123")
    for out, report in (("a.xlsx", "a.pdf"), ("a.gpkg", "a.docx")):
        assert cli("flows", "in.csv", "--out", out, "--report", report, *project).status == 0
    sheet, layer = (
        pd.read_excel("a.xlsx", engine="openpyxl"),
        gpd.read_file("a.gpkg", layer="crossings"),
    )
    assert (
        sheet.iloc[0, :2].tolist() == layer[["name", "Estaca"]].iloc[0].tolist() == [odd, "012+40"]
    )
    assert "Area (km²)" in sheet and "area_km2" in pd.read_csv(
        io.StringIO(cli("flows", "in.csv", "--format", "csv").out)
    )
    with closing(sqlite3.connect("a.gpkg")) as database, zipfile.ZipFile("a.docx") as word:
        assert ("crossings",) in database.execute(
            "SELECT f_table_name FROM layer_styles"
        ).fetchall()
        assert "BR-386 &lt;lote 2&gt;" in word.read("word/document.xml").decode()
    memorial = " ".join(page_texts("a.pdf"))
    assert all(
        words in memorial
        for words in (odd, "012+40", *project[1::2], f"{layer['flow_100yr_m3s'][0]:.1f}")
    )
    assert not any(words in memorial for words in ("10 days", "secondary", "Fuller"))
    assert cli("flows", "in.csv", "--out", "in.csv").refuses("in.csv")


def test_a_table_that_cannot_be_used_is_refused_whole(cli):
    for table, words in (
        (pd.DataFrame([PLACE]), ["area_km2"]),
        (pd.DataFrame([{**PLACE, "Área": 3}]), ["unit", "(ha)"]),
        (pd.DataFrame([{**PLACE, "area_km2": 3}]), ["no row has a flow"]),
        (pd.DataFrame([USUAL] * 10_001), ["10000"]),
    ):
        table.to_csv("in.csv", index=False)
        assert cli("flows", "in.csv").refuses("in.csv", *words)


def test_one_formula_gives_one_time_in_both_commands(cli):
    stream = (
        "--city",
        "Canoas",
        "--area-km2",
        3,
        "--length-km",
        2.5,
        "--drop-m",
        45,
        "--return-period",
        10,
        "--format",
        "json",
    )
    for formula, minutes in (("kirpich", 57), ("dnit", 85.2)):
        idf = cli(
            "idf", *stream, "--runoff-coefficient", 0.4, "--concentration-formula", formula
        ).json["rational"]
        flood = cli(
            "hydrograph", *stream, "--curve-number", 75, "--concentration-formula", formula
        ).json
        assert (
            idf["concentration_min"]
            == flood["concentration_min"]
            == pytest.approx(minutes * (2.5**3 / 45) ** 0.385)
        )


def test_the_default_step_does_not_move_the_peak_without_a_word(current):
    for concentration in (12, 40, 150, 500):
        odd, even = (
            current.at(city="Canoas").hydrograph(
                area_km2=3,
                curve_number=75,
                concentration_min=concentration,
                duration_min=each,
                return_period_yr=25,
            )
            for each in (1439, 1440)
        )
        said = {each.kind for each in (*odd.warnings, *even.warnings)}
        assert odd.peak_m3s == pytest.approx(even.peak_m3s, rel=0.035) or "step_moves_peak" in said
