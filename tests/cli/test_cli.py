import csv
import io
import subprocess
import sys

import geopandas as gpd
import matplotlib.image
import openpyxl
import pandas as pd
import pyogrio
import pypdf
import pytest

from regional.cli._main import _regional
from regional.spatial._methods import OPTIONS

SITE = ("idf", "--lat", "-30.03", "--lon", "-51.22")
JSON = ("--format", "json")
POINTS = """obra;Latitude;Longitude;estaca;fid;basin
=1+1;-30,03;-51,22;007;x;Dilúvio
São Paulo;-23,5;-46,6;1,10;x;
$a^$ <b>;29°41'S;53°48'W;12;y;
sem posição;;;13;z;
"""


@pytest.fixture
def points(tmp_path):
    (tmp_path / "obras.csv").write_text(POINTS, encoding="cp1252")
    return ("idf", "--points", "obras.csv")


def test_json_has_the_documented_keys_and_pythons_numbers(cli, current):
    answer, site = cli(*SITE, *JSON).json, current.at(lat=-30.03, lon=-51.22)
    expected = {
        "lat": -30.03,
        "lon": -51.22,
        "basin": "G080",
        "basin_approximate": True,
        "municipality": "Porto Alegre",
        "method": "kriging",
        "route": "gumbel",
        "mean_p24_mm": site.mean_p24_mm,
        "cv": site.cv,
        "gumbel": {"location": site.gumbel.location, "scale": site.gumbel.scale},
        "equation": {key: getattr(site.equation, key) for key in [*"abcd", "max_error_pct"]}
        | {"shortest_min": 5, "longest_min": 14400},
        "nearest_gauge_km": site.nearest_gauge_km,
        "warnings": list(site.warnings),
        "design": site.table().to_dict("records"),
    }
    assert {key: answer[key] for key in expected} == expected
    assert list(answer["design"][0]) == [
        "duration_min",
        "return_period_yr",
        "depth_mm",
        "intensity_mm_h",
        "lower_mm",
        "upper_mm",
    ]


def test_the_table_in_both_languages(cli, atlas, monkeypatch):
    site, asked = (
        atlas.at(city="Santa Maria"),
        ("idf", "--city", "Santa Maria", "--edition", "sampaio"),
    )
    depth = f"{site.depth_mm(duration_min=60, return_period_yr=10):.1f} ("
    run = cli(*asked)
    assert f"i = {site.equation.a:.2f} * T^{site.equation.b:.4f} / (t + 8.91)^0.7578" in run.out
    assert depth in run.out and "(approximate outline)" in run.out
    (note,) = run.err.splitlines()
    assert "around 2006" in note and "--edition 2024" in note
    portuguese = cli(*asked, "--lang", "pt")
    assert depth.replace(".", ",") in portuguese.out and "Nota: As séries" in portuguese.err
    monkeypatch.setenv("LC_ALL", "pt_BR.UTF-8")
    assert cli(*asked) == portuguese
    assert cli(*asked, "--lang=EN") == run


@pytest.mark.parametrize(
    "place",
    [
        ("--lat", "-30,03", "--lon", "-51,22"),
        ("--lat", "30°01'48\"S", "--lon", "51 13 12 Oeste"),
        ("--x", "478.788,39", "--y", "6677870,21", "--crs", "EPSG:31982"),
        ("--x", "-51.22", "--y", "-30.03", "--crs", "4326"),
    ],
)
def test_one_place_typed_in_many_ways(cli, place):
    answer = cli("idf", *place, *JSON).json
    assert (answer["lat"], answer["lon"]) == pytest.approx((-30.03, -51.22), abs=2e-5)


def test_chosen_durations_and_periods(cli):
    run = cli(*SITE, *JSON, "--duration", "7,5", "--return-period", 500, "--return-period", 2)
    asked = [(row["duration_min"], row["return_period_yr"]) for row in run.json["design"]]
    assert asked == [(7.5, 2), (7.5, 500)]
    assert "T = 500 years is an extrapolation" in run.json["warnings"][0]
    assert run.err.count("extrapolation") == 1


def test_no_variance_gives_null_limits(cli):
    design = cli(*SITE, *JSON, "--method", "idw").json["design"]
    assert {(row["lower_mm"], row["upper_mm"]) for row in design} == {(None, None)}
    assert "This method gives no limits" in cli(*SITE, "--method", "idw").out


def test_a_saved_atlas_and_its_stations_give_the_same_answer(cli, folder):
    expected = cli(*SITE, *JSON, "--edition", "sampaio").json
    assert cli(*SITE, *JSON, "--atlas", folder).json == expected
    assert cli(*SITE, *JSON, "--stations", folder / "regional.gpkg").json == expected


def test_csv_and_workbook_hold_the_design_table(cli, current, tmp_path):
    expected = current.at(lat=-30.03, lon=-51.22).table()
    cli(*SITE, "--out", "br.csv", "--csv-br")
    cli(*SITE, "--out", "novo/site.XLSX")
    assert (tmp_path / "br.csv").read_bytes().startswith(b"\xef\xbb\xbfduration_min;")
    for table in (
        pd.read_csv(io.StringIO(cli(*SITE, "--format", "csv").out)),
        pd.read_csv(tmp_path / "br.csv", sep=";", decimal=","),
        pd.read_excel(tmp_path / "novo/site.XLSX", engine="openpyxl"),
    ):
        pd.testing.assert_frame_equal(table[expected.columns], expected)
        assert table["basin_approximate"].all()


def test_curves(cli, points, tmp_path):
    assert cli(*SITE, "--out", "curvas.png").status == 0
    assert matplotlib.image.imread(tmp_path / "curvas.png").shape[1] > 2000
    assert cli(*points, "--out", "curvas.pdf").status == 0
    first, second = (page.extract_text() for page in pypdf.PdfReader(tmp_path / "curvas.pdf").pages)
    assert "Porto Alegre" in first and "T = 100 years" in first
    assert "$a^$ <b>" in second
    assert cli(*points, "--out", "two.png").refuses("a PNG holds the curves of one")
    assert not (tmp_path / "two.png").exists()


def test_points_keep_their_rows_and_columns(cli, points):
    run = cli(*points, *JSON)
    inside, outside, angles, blank = run.json
    assert inside["equation"] == pytest.approx(cli(*SITE, *JSON).json["equation"], rel=1e-12)
    assert inside["input"] == {"obra": "=1+1", "estaca": "007", "fid": "x", "basin": "Dilúvio"}
    assert angles["municipality"] == "Santa Maria"
    assert outside.keys() == blank.keys() == inside.keys()
    assert (outside["lat"], outside["equation"], outside["design"]) == (-23.5, None, [])
    assert "outside the region" in outside["warnings"][0]
    assert "obras.csv, row 3" in run.err and "obras.csv, row 5" in run.err
    assert "Porto Alegre" in cli(*points).out


def test_users_text_stays_text_in_every_file(cli, points, tmp_path):
    names = ["=1+1", "São Paulo", "$a^$ <b>", "sem posição"]
    for name in ("r.csv", "r.xlsx", "r.gpkg"):
        assert "basin -> basin_input" in cli(*points, "--out", name).err
        again = cli("idf", "--points", name, *JSON).json
        assert [row["input"]["obra"] for row in again] == names
        assert [row["input"]["estaca"] for row in again] == ["007", "1,10", "12", "13"]
        assert [row["basin"] for row in again] == ["G080", None, "G060", None]
    assert list(csv.reader((tmp_path / "r.csv").read_text("utf-8").splitlines()))[1][0] == "'=1+1"
    cell = openpyxl.load_workbook(tmp_path / "r.xlsx").active["A2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")
    assert gpd.read_file(tmp_path / "r.gpkg")["fid"].tolist() == ["x", "x", "y", "z"]


def test_points_in_utm(cli, tmp_path):
    (tmp_path / "utm.csv").write_text("id;Norte;Leste\n1;6.677.870;478.788\n")
    assert cli("idf", "--points", "utm.csv").refuses("utm.csv", "--crs")
    (answer,) = cli("idf", "--points", "utm.csv", "--crs", 31982, *JSON).json
    assert (answer["lat"], answer["lon"]) == pytest.approx((-30.03, -51.22), abs=2e-5)


def test_other_layers_of_a_geopackage_survive(cli, atlas, tmp_path):
    atlas.stations.to_file(tmp_path / "projeto.gpkg", layer="mine")
    for _ in range(2):
        assert cli(*SITE, "--out", "projeto.gpkg").status == 0
    assert pyogrio.list_layers(tmp_path / "projeto.gpkg")[:, 0].tolist() == ["mine", "idf"]
    (point,) = gpd.read_file(tmp_path / "projeto.gpkg", layer="idf").geometry
    assert point.coords[0] == (-51.22, -30.03)


def test_validation_meets_its_targets(cli):
    methods = cli("validate", "--route", "gumbel", *JSON).json["methods"]
    kriging, idw, pykrige, nearest = (methods[m] for m in ("kriging", "idw", "pykrige", "nearest"))
    assert kriging["rmse_mm"] <= 8.9
    assert kriging["rmse_mm"] < idw["rmse_mm"] < pykrige["rmse_mm"] < nearest["rmse_mm"]
    assert 0.85 <= kriging["coverage_90"] <= 0.95
    assert abs(kriging["bias_mm"]) < 1
    assert idw["coverage_90"] is None and nearest["coverage_90"] is None
    assert f"{kriging['rmse_mm']:.2f}" in cli("validate", "--method", "kriging").out


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("idf",), "Name one place"),
        (("map",), "Missing option"),
        (("idf", "--lat", "-30"), "You gave --lat"),
        ((*SITE, "--city", "Bagé"), "Name one place"),
        (("idf", "--city", "Bagé", "--city", "Ijuí"), "--city is given twice"),
        (("idf", "--city", "Santa", "Maria"), "in quotes"),
        (("idf", "--city", "Xyzzy", "--lang", "pt"), "Erro: 'Xyzzy' não é um município"),
        (("idf", "--cty", "Bagé", "--lang", "pt"), "Não existe a opção"),
        (("--city", "Canoas", "idf"), "after the command's name"),
        (("idf", "--x", 478788, "--y", 6677870), "EPSG:31982"),
        (("idf", "--y", 478788, "--x", 6677870, "--crs", 31982), "x and y swapped"),
        (("idf", "--x", "478.788", "--y", 6677870, "--crs", 31982), "thousands mark"),
        (("idf", "--x", -51.2, "--y", -30, "--crs", 31982), "look like degrees"),
        (("idf", "--x", 700000, "--y", 6600000, "--crs", 31982), "zone 21S"),
        ((*SITE, "--duration", 2880, "--edition", "sampaio"), "from 5 to 1440"),
        ((*SITE, "--duration", "nan"), "not a number"),
        ((*SITE, "--return-period", "10.000"), "thousands mark"),
        ((*SITE, "--return-period", 20000), "up to 10,000"),
        ((*SITE, "--out", "a.docx"), ".xlsx"),
        ((*SITE, "--out", "obras.csv/a.csv"), "cannot be written"),
        ((*SITE, "--csv-br", *JSON), "CSV only"),
        ((*SITE, "--stations", "none.csv"), "none.csv: there is no such file"),
        ((*SITE, "--stations", "."), "folder"),
        ((*SITE, "--atlas", ".", "--method", "idw"), "--method would do nothing"),
        ((*SITE, "--drift", "linear"), "belongs to --method pykrige"),
        (("idf", "--points", "obras.csv", "--out", "./obras.csv"), "also an input"),
        (("atlas", "--out", "obras.csv"), "cannot be written"),
        (("validate", "--method", "spline"), "not one of"),
    ],
)
def test_bad_input_exits_with_2_and_changes_nothing(cli, points, tmp_path, arguments, words):
    assert cli(*arguments).refuses(words)
    assert [path.read_text("cp1252") for path in tmp_path.iterdir()] == [POINTS]


def test_the_command_line_offers_every_method_and_option():
    options = {option.name: option for option in _regional.commands["idf"].params}
    assert list(options["method"].type.choices) == list(OPTIONS)
    assert {key for keys in OPTIONS.values() for key in keys} <= set(options)


@pytest.mark.parametrize(
    ("arguments", "spared"),
    [(["--help"], "numpy"), (["idf", "--help"], "numpy"), (SITE, "scipy matplotlib rasterio")],
)
def test_start_up_imports_only_what_it_needs(arguments, spared):
    command = [sys.executable, "-X", "importtime", "-m", "regional", *arguments]
    log = subprocess.run(command, capture_output=True, check=True).stderr.decode(errors="replace")
    imported = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "click" in imported
    assert imported.isdisjoint(spared.split())


def test_two_pairs_of_coordinates_must_agree(cli, tmp_path):
    rows = "Latitude;Longitude;E;N\n-30,03;-51,22;478788;6677870\n-29,7;-53,8;;\n"
    (tmp_path / "p.csv").write_text(rows)
    answers = cli("idf", "--points", "p.csv", "--crs", 31982, *JSON).json
    assert [row["municipality"] for row in answers] == ["Porto Alegre", "Santa Maria"]
    (tmp_path / "p.csv").write_text(rows + "-28,66;-56,00;597720;6829400\n")
    assert cli("idf", "--points", "p.csv", "--crs", 31982).refuses("row 4", "from its latitude")


@pytest.mark.parametrize("name", ["!obra", "a;b", "a!b"])
def test_marks_in_a_path_do_not_lead_to_another_file(cli, tmp_path, name):
    assert cli(*SITE, "--out", "b.gpkg").status == 0
    decoy = (tmp_path / "b.gpkg").read_bytes()
    assert cli("idf", "--city", "Bagé", "--out", f"{name}/{name}b.gpkg").status == 0
    assert cli("idf", "--points", f"{name}/{name}b.gpkg", *JSON).json[0]["municipality"] == "Bagé"
    built = (
        "--region",
        "U080",
        "--resolution",
        10,
        "--no-maps",
        "--export",
        "shp",
        "--export",
        "geojson",
    )
    assert cli("atlas", *built, "--out", f"{name}/atlas").status == 0
    assert cli("idf", "--city", "Aceguá", "--atlas", f"{name}/atlas").status == 0
    area = cli("idf", "--area", f"{name}/atlas/shapefile/region.shp", *JSON).json
    assert area["basin"] == "U080"
    assert (tmp_path / "b.gpkg").read_bytes() == decoy
    assert {path.name for path in tmp_path.iterdir()} == {"b.gpkg", name}


def test_a_layer_added_to_an_atlas_is_not_lost(cli):
    build = ("atlas", "--region", "U080", "--resolution", 10, "--no-maps")
    assert cli(*build).status == cli(*SITE, "--out", "atlas/regional.gpkg").status == 0
    assert cli(*build).refuses("the layer idf was added")


def test_what_looks_like_a_list_is_pointed_out(cli):
    assert "10,25 is read as one number" in cli(*SITE, "--return-period", "10,25").err


def test_both_utm_zones_are_offered(cli):
    run = cli("idf", "--x", 478788, "--y", 6677870, "--crs", 4674)
    assert run.refuses("zone 21S", "(EPSG:31982) it would be inside (Porto Alegre)")


def test_a_sheet_is_never_chosen_in_silence(cli, tmp_path):
    book = openpyxl.Workbook()
    for row in (["obra", "lat", "lon"], ["a", -30.03, -51.22]):
        book.active.append(row)
    other = book.create_sheet("Antiga")
    for row in (["lat", "lon", "x", "y"], [-29.7, -53.8, 1, 2]):
        other.append(row)
    book.save(tmp_path / "p.xlsx")
    assert cli("idf", "--points", "p.xlsx").refuses("more than one sheet", "Antiga")
    other.sheet_state = "hidden"
    book.save(tmp_path / "p.xlsx")
    assert cli("idf", "--points", "p.xlsx", *JSON).json[0]["municipality"] == "Porto Alegre"


def test_users_numbers_keep_their_digits_and_take_the_files_mark(cli, tmp_path):
    (tmp_path / "p.csv").write_text("N°,km,Leste,Norte\n1,3.100,478788.50,6677870\n", "utf-8")
    given = ("idf", "--points", "p.csv", "--crs", 31982)
    assert (
        cli(*given, "--csv-br").out.splitlines()[1].startswith("1;3,100;478788,50;6677870;-30,03")
    )
    cli(*given, "--out", "r.xlsx")
    cli(*given, "--out", "r.gpkg")
    assert openpyxl.load_workbook(tmp_path / "r.xlsx").active["B2"].value == 3.1
    assert gpd.read_file(tmp_path / "r.gpkg")["km"][0] == 3.1
