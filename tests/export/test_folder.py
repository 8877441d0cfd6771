import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import geopandas as gpd
import matplotlib.image
import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely
from geopandas.testing import assert_geodataframe_equal
from scipy.interpolate import RegularGridInterpolator

import regional
from regional import Atlas, InputError, write_atlas
from regional.gauges._columns import THEMES
from regional.spatial._boundaries import layer
from tests.pdf_text import page_texts

DEPTHS = [f"depth_{t}min_{period}yr_mm" for t in (60, 1440) for period in (10, 100)]
ALL = [*DEPTHS, "uncertainty_pct", *THEMES]
CONSTANT = {"a_kt", "b_kt", "idf_c", "idf_d", "pdf_c"}
QUICK = {"resolution_km": 10, "maps": False}


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@pytest.mark.parametrize("theme", ALL)
def test_each_theme_has_a_raster_and_a_picture(folder, theme):
    with rasterio.open(folder / f"rasters/{theme}.tif") as raster:
        assert raster.tags(ns="IMAGE_STRUCTURE")["LAYOUT"] == "COG"
        assert (raster.crs.to_epsg(), raster.res, raster.nodata) == (5880, (1000, 1000), -9999)
        assert raster.descriptions == (theme,)
        assert raster.units[0]
        assert raster.tags()["REGIONAL_FORMAT_VERSION"] == "1"
        values = raster.read(1, masked=True)
    assert values.count() == pytest.approx(281_707, rel=0.005)  # the state's area, by IBGE
    assert (values.min() == values.max()) == (theme in CONSTANT)
    picture = matplotlib.image.imread(folder / f"maps/{theme}.png")[::5, ::5]
    coloured = (np.ptp(picture[..., :3], axis=2) > 0.1).mean()
    assert (coloured > 0.15) == (theme not in CONSTANT)


def test_a_cell_is_the_answer_at_its_centre(atlas, folder):
    with rasterio.open(folder / "rasters/cv.tif") as raster:
        cells = np.random.default_rng(0).permutation(np.argwhere(raster.read_masks(1)))[:500]
        centres = gpd.GeoDataFrame(geometry=gpd.points_from_xy(*raster.xy(*cells.T)), crs=5880)
    answers = atlas.at_points(centres)
    upper, depth = answers["upper_1440min_100yr_mm"], answers["depth_1440min_100yr_mm"]
    answers["uncertainty_pct"] = 100 * (upper / depth - 1)
    shared = answers.columns.intersection(ALL)
    assert len(shared) == 13
    for theme in shared:
        with rasterio.open(folder / f"rasters/{theme}.tif") as raster:
            assert raster.read(1)[*cells.T] == pytest.approx(answers[theme].to_numpy(), rel=2e-7)


def test_isolines_lie_on_the_raster_and_stop_at_the_border(folder):
    lines = gpd.read_file(folder / "regional.gpkg", layer="isolines")
    assert lines.crs == "EPSG:4674"
    assert set(lines["theme"]) == set(ALL) - CONSTANT
    assert lines.is_valid.all()
    state = layer("state").to_crs(5880).geometry[0]
    lines = lines.to_crs(5880)
    assert lines.within(state.buffer(1)).all()
    ends = lines[~lines.is_closed].boundary.explode()
    assert ends.distance(state.boundary).max() < 1
    for theme, group in lines.groupby("theme"):
        with rasterio.open(folder / f"rasters/{theme}.tif") as raster:
            values = raster.read(1, masked=True).filled(np.nan).astype(float)
            xy, index = shapely.get_coordinates(group.geometry, return_index=True)
            cells = (
                np.column_stack([raster.bounds.top - xy[:, 1], xy[:, 0] - raster.bounds.left])
                / 1000
            )
        axes = [np.arange(size) + 0.5 for size in values.shape]
        missed = RegularGridInterpolator(axes, values)(cells) - group["level"].to_numpy()[index]
        per_cell = np.nanmean(np.hypot(*np.gradient(values)))
        assert np.nanmean(np.abs(missed)) < 0.02 * per_cell


@pytest.mark.parametrize("layer_name", ["municipalities", "basins", "seats"])
def test_tables_by_area_are_what_idf_answers(atlas, folder, layer_name):
    table = gpd.read_file(folder / "regional.gpkg", layer=layer_name)
    assert len(table) == (25 if layer_name == "basins" else 497)
    sheet = pd.read_excel(
        folder / "regional.xlsx", layer_name, dtype={"code": str}, engine="openpyxl"
    )
    assert (
        sheet[["code", "name"]].to_numpy().tolist() == table[["code", "name"]].to_numpy().tolist()
    )
    some = table[["geometry"]].iloc[::12]
    answers = atlas.at_points(some) if layer_name == "seats" else atlas.over_areas(some)
    for column in ("idf_a", "idf_b", "idf_c", "idf_d", "max_error_pct", *DEPTHS):
        assert table[column].notna().all()
        assert sheet[column].to_numpy() == pytest.approx(table[column].to_numpy())
        assert answers[column].to_numpy() == pytest.approx(table[column][some.index].to_numpy())


def test_one_raster_holds_the_whole_equation(folder):
    with rasterio.open(folder / "rasters/idf_equation.tif") as equation:
        assert equation.descriptions == ("a", "b", "c", "d")
        for band, letter in enumerate("abcd", start=1):
            with rasterio.open(folder / f"rasters/idf_{letter}.tif") as alone:
                assert (equation.read(band) == alone.read(1)).all()


@pytest.mark.parametrize("name", ["U050", "ibicui"])
def test_one_basin_is_mapped_from_all_gauges(cli, current, tmp_path, name):
    assert cli("atlas", "--region", name, "--resolution", 5, "--no-maps").status == 0
    with rasterio.open(tmp_path / "atlas/rasters/idf_a.tif") as raster:
        values = raster.read(1, masked=True)
        centres = gpd.points_from_xy(*raster.xy(*np.nonzero(~values.mask)), crs=5880)
    answers = current.at_points(gpd.GeoDataFrame(geometry=centres))
    assert values.compressed() == pytest.approx(answers["idf_a"].to_numpy(), rel=2e-7)
    assert (answers["basin"] == "U050").mean() > 0.995
    package = tmp_path / "atlas/regional.gpkg"
    assert gpd.read_file(package, layer="basins")["code"].tolist() == ["U050"]
    towns = gpd.read_file(package, layer="municipalities").set_index("name")
    assert "Alegrete" in towns.index and "Pelotas" not in towns.index
    assert towns["idf_a"].notna().all()
    assert cli("idf", "--atlas", "atlas", "--city", "Pelotas").refuses("U050 Ibicuí")


def test_a_region_from_a_file_or_from_nowhere(cli, tmp_path):
    gpd.GeoSeries([shapely.box(-53.9, -29.8, -53.7, -29.6)], crs=4674).to_file(
        tmp_path / "obra.gpkg"
    )
    gpd.GeoSeries([shapely.box(-47, -24, -46, -23)], crs=4674).to_file(tmp_path / "longe.gpkg")
    assert cli("atlas", "--region", "obra.gpkg", "--no-maps").status == 0
    with rasterio.open(tmp_path / "atlas/rasters/cv.tif") as raster:
        assert raster.res == (100, 100)
        assert raster.read(1, masked=True).count() / 100 == pytest.approx(429, rel=0.01)
    assert cli("atlas", "--region", "longe.gpkg").refuses("longe.gpkg", "100% of it is outside")
    assert cli("atlas", "--region", "Amazonas").refuses("neither a basin nor a file")


def test_the_pdf_ends_with_one_page_of_constants(folder):
    pages = page_texts(folder / "atlas.pdf")
    assert len(pages) == 19  # with the two sheets, and the gauges' own fits of two constants
    for page in pages[:-1]:
        for words in ("approximate", "Sampaio (2011)", "kriging", "2006", "km", "30°S"):
            assert words in page
    for words in ("8.908", "0.7578", "0.2293", "disaggregation function"):
        assert words in pages[-1]
    for key, value in (("a_kt", "0.4501"), ("b_kt", "0.7797")):
        assert any(value in page and "own fit" in page for page in pages), key


def test_the_geopackage_loads_again_as_stations(atlas, folder):
    package = folder / "regional.gpkg"
    again = regional.load_stations(package)
    assert_geodataframe_equal(again[atlas.stations.columns], atlas.stations)
    assert Atlas.fit(again).at(city="Bagé") == atlas.at(city="Bagé")
    answers = atlas.at_points(again[["geometry"]])
    for letter in "abcd":
        assert np.allclose(again[f"atlas_{letter}"], answers[f"idf_{letter}"], rtol=1e-12)
    assert len(gpd.read_file(package, layer="municipalities")) == 497
    assert gpd.read_file(package, layer="basins")["approximate"].tolist() == [True] * 25


@pytest.mark.filterwarnings("ignore::regional.InputWarning")
@pytest.mark.parametrize("route", ["gumbel", "coefficients"])
@pytest.mark.parametrize(
    "options",
    [{}, {"method": "idw", "power": 3, "crs": 31982}, {"method": "pykrige", "drift": "linear"}],
    ids=str,
)
def test_a_saved_atlas_answers_as_the_fitted_one(tmp_path, options, route):
    stations = regional.load_stations()
    # PyKrige's time grows as the square of the gauges.
    near = stations.cx[-55.5:-53, -32:-30.3] if options.get("method") == "pykrige" else stations
    atlas = Atlas.fit(near, route=route, region="U080", **options)
    saved = Atlas.load(write_atlas(atlas, tmp_path, **QUICK))
    assert saved.at(city="Bagé") == atlas.at(city="Bagé")
    assert saved.at(city="Bagé").table().equals(atlas.at(city="Bagé").table())
    has_limits = route == "gumbel" and options.get("method") != "idw"
    assert (tmp_path / "rasters/uncertainty_pct.tif").exists() == has_limits
    assert not (tmp_path / "maps").exists()


def test_a_folder_of_format_1_still_opens():
    """tests/stored/format_1 is never rewritten: it stands for what users have on their disks."""
    folder = Path(__file__).parents[1] / "stored" / "format_1"
    seats, atlas = gpd.read_file(folder / "regional.gpkg", layer="seats"), Atlas.load(folder)
    answers = atlas.at_points(seats[["geometry"]])
    assert len(atlas.stations) == 12 and len(seats) > 10
    for column in ("idf_a", "idf_b", "depth_60min_10yr_mm", "upper_60min_10yr_mm"):
        assert np.allclose(answers[column], seats[column], rtol=1e-9)


def test_an_altered_or_later_atlas_is_refused(folder, tmp_path):
    for name in ("atlas.json", "regional.gpkg"):
        shutil.copy(folder / name, tmp_path)
    stations = gpd.read_file(tmp_path / "regional.gpkg", layer="stations")
    stations.assign(n_years=30).to_file(tmp_path / "regional.gpkg", layer="stations")
    with pytest.raises(InputError, match="changed after the atlas was built"):
        Atlas.load(tmp_path)
    stored = json.loads((folder / "atlas.json").read_text())
    shutil.copy(folder / "regional.gpkg", tmp_path)
    for text, words in {
        json.dumps(stored | {"format_version": 4}): "format 4.* Upgrade",
        json.dumps(stored | {"models": {}}): "damaged",
        "{": "damaged",
    }.items():
        (tmp_path / "atlas.json").write_text(text)
        with pytest.raises(InputError, match=words):
            Atlas.load(tmp_path)
    with pytest.raises(InputError, match="no atlas folder"):
        Atlas.load(tmp_path / "none")


@pytest.fixture(scope="module")
def small():
    return Atlas.fit(region="G090")


@pytest.fixture(scope="module")
def written(small, tmp_path_factory):
    return write_atlas(small, tmp_path_factory.mktemp("small"), **QUICK)


@pytest.fixture
def earlier(written, tmp_path):
    """`tmp_path`, with a small atlas in it."""
    return shutil.copytree(written, tmp_path, dirs_exist_ok=True)


def test_a_rebuild_replaces_our_files_and_no_others(earlier, tmp_path):
    theirs = [tmp_path / "notes.txt", tmp_path / "rasters/mine.tif"]
    for path in theirs:
        path.write_text("mine")
    write_atlas(Atlas.fit(method="idw", region="G090"), tmp_path, **QUICK)
    assert [path.read_text() for path in theirs] == ["mine", "mine"]
    ours = json.loads((tmp_path / "atlas.json").read_text())["files"]
    present = {path for path in tmp_path.rglob("*") if path.is_file()}
    assert present == {*theirs, *(tmp_path / name for name in ours)}
    assert "rasters/uncertainty_pct.tif" not in ours


def test_a_file_of_the_users_is_not_overwritten(small, tmp_path):
    (tmp_path / "regional.gpkg").write_text("mine")
    with pytest.raises(InputError, match=r"regional.gpkg, which is no earlier result"):
        write_atlas(small, tmp_path, **QUICK)
    assert contents(tmp_path) == {tmp_path / "regional.gpkg": b"mine"}


def test_a_folder_from_before_the_page_gains_one(small, tmp_path):
    shutil.copytree(Path(__file__).parents[1] / "stored" / "format_1", tmp_path, dirs_exist_ok=True)
    page = write_atlas(small, tmp_path, **QUICK) / "index.html"
    written = page.read_bytes()
    assert b"<title>Design rainfall: G090" in written or b"<title>Chuva de projeto: G090" in written
    page.write_bytes(written.replace(b"\n", b"\r\n"))  # as Git on Windows leaves it
    write_atlas(small, tmp_path, **QUICK)
    assert page.read_bytes() == written


@pytest.mark.parametrize("edited", [False, True])
def test_a_page_of_the_users_is_not_overwritten(small, earlier, tmp_path, edited):
    page = earlier / "index.html"
    page.write_bytes(page.read_bytes().replace(b"<header>", b"<header>Logo") if edited else b"mine")
    before = contents(tmp_path)
    with pytest.raises(InputError, match=r"index.html: .*not write it.* Rename or move it"):
        write_atlas(small, tmp_path, **QUICK)
    assert contents(tmp_path) == before


@pytest.mark.parametrize("failing_move", [1, 30, 60, 92])
@pytest.mark.parametrize("error", [PermissionError(13, "in use"), KeyboardInterrupt()], ids=type)
def test_a_failure_leaves_the_earlier_atlas_whole(
    small, earlier, tmp_path, monkeypatch, error, failing_move
):
    """Windows refuses to move a file that another program holds open."""
    before, moves, replace = contents(earlier), [], Path.replace

    def failing(source, destination):
        moves.append(source)
        if len(moves) == failing_move:
            raise error
        return replace(source, destination)

    monkeypatch.setattr(Path, "replace", failing)
    with pytest.raises(InputError if isinstance(error, OSError) else KeyboardInterrupt):
        write_atlas(small, tmp_path, resolution_km=12, maps=False)
    assert contents(tmp_path) == before


def test_a_geopackage_open_in_a_gis_is_left_alone(small, earlier, tmp_path):
    with closing(sqlite3.connect(tmp_path / "regional.gpkg")) as gis:
        gis.execute("PRAGMA journal_mode=WAL")
        gis.execute("SELECT count(*) FROM stations")
        with pytest.raises(InputError, match="QGIS, has it open"):
            write_atlas(small, tmp_path, **QUICK)


@pytest.mark.parametrize(
    ("resolution", "words"),
    [
        (0, "above zero"),
        (np.nan, "one number"),
        (0.01, "100 million"),
        (1e-300, "100 million"),
        (250, "in kilometres"),
    ],
)
def test_a_bad_resolution_leaves_nothing_behind(atlas, tmp_path, resolution, words):
    with pytest.raises(InputError, match=words):
        write_atlas(atlas, tmp_path / "new", resolution_km=resolution)
    assert not contents(tmp_path)


def test_sampaios_maps_in_portuguese(cli, tmp_path):
    run = cli(
        "atlas",
        "--method",
        "idw",
        "--route",
        "coefficients",
        "--resolution",
        "7,5",
        "--duration",
        30,
        "--return-period",
        25,
        "--lang",
        "pt",
    )
    assert (run.status, run.out.strip()) == (0, "O atlas está em atlas")
    assert "100%" in run.err
    pages = page_texts(tmp_path / "atlas/atlas.pdf")
    assert len(pages) == 18  # every theme varies, and there are two sheets
    assert all("aproximado" in page and "7,5 km" in page for page in pages)
    assert {p.stem for p in tmp_path.glob("atlas/maps/*")} == {
        *THEMES,
        "depth_30min_25yr_mm",
        "idf_coefficients",
        "gumbel_parameters",
    }


@pytest.mark.parametrize("whole", [True, False])
def test_a_saved_basin_names_its_neighbours_in_the_margin(tmp_path, whole):
    atlas = Atlas.fit(method="idw", region="U050")
    folder = write_atlas(atlas, tmp_path / "a", resolution_km=20, maps=False)
    if not whole:  # as the first folders were written
        with closing(sqlite3.connect(folder / "regional.gpkg")) as package, package:
            package.execute("drop table other_basins")
            for table in ("gpkg_contents", "gpkg_geometry_columns"):
                package.execute(f"delete from {table} where table_name = 'other_basins'")
    saved = Atlas.load(folder)
    assert saved.at(lat=-29.901967, lon=-54.588458).basin == "U070"
    assert saved.at(lat=-30.530342, lon=-55.90013).basin == "U060"
    page = folder / "index.html"
    page.write_bytes(b"\xef\xbb\xbf" + page.read_bytes().rstrip())
    write_atlas(saved, folder, resolution_km=20, maps=False)
    assert page.read_bytes().startswith(b"<!")


def test_two_atlases_share_their_classes_and_differ_by_what_they_answer(cli, tmp_path):
    small = ("--region", "G040", "--resolution", 8, "--duration", 60, "--return-period", 10)
    assert cli("atlas", *small, "--method", "idw", "--no-maps", "--out", "idw").status == 0
    assert cli("atlas", *small, "--against", "idw").status == 0
    ours, theirs, difference = (
        rasterio.open(path)
        for path in (
            "atlas/rasters/idf_a.tif",
            "idw/rasters/idf_a.tif",
            "atlas/rasters/idf_a_difference.tif",
        )
    )
    with ours, theirs, difference:
        a, other, less = (
            each.read(1, masked=True).compressed() for each in (ours, theirs, difference)
        )
    assert less == pytest.approx(a - other, abs=1e-3)
    levels = json.loads((tmp_path / "atlas/atlas.json").read_bytes())["themes"]["idf_a"]["levels"]
    assert levels[0] <= other.min() < a.min() and a.max() < other.max() <= levels[-1]
    assert (tmp_path / "atlas/maps/idf_a_against.png").is_file()
    assert cli("atlas", "--against", "idw", "--out", "whole").refuses("--region")
    assert cli("atlas", *small, "--against", "idw", "--out", "idw").refuses("idw")
    assert cli("atlas", *small, "--no-maps").status == 0
    assert not list(tmp_path.glob("atlas/*/*difference*"))
