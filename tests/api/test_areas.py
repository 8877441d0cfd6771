import shutil
import zipfile

import geopandas as gpd
import numpy as np
import pytest
import rasterio
import rasterio.mask
import shapely
from hypothesis import given
from hypothesis import strategies as st

from regional import Atlas, InputWarning
from regional.atlas._places import quadrature

BOX = shapely.box(-53.5, -29.8, -52.5, -29.0)
SHAPES = {
    "box": BOX,
    "with a hole": BOX - shapely.box(-53.4, -29.7, -52.9, -29.1),
    "in parts": shapely.box(-56, -29.5, -55.5, -29) | shapely.box(-51.5, -29.4, -51.3, -29.1),
    "long and thin": shapely.LineString([(-56, -29), (-51.5, -30.2)]).buffer(0.03),
}
KML = """<?xml version="1.0" encoding="UTF-8"?><kml xmlns="http://www.opengis.net/kml/2.2">
<Document><Placemark><name>exutório</name><Point><coordinates>-53,-29,0</coordinates></Point>
</Placemark><Folder><name>Bacias</name><Placemark><name>Arroio</name><Polygon><outerBoundaryIs>
<LinearRing><coordinates>-53.5,-29.8,0 -52.5,-29.8,0 -52.5,-29,0 -53.5,-29,0 -53.5,-29.8,0
</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark></Folder></Document></kml>"""


def layer(*shapes):
    return gpd.GeoDataFrame(
        {"nome": list("abcdef")[: len(shapes)]}, geometry=list(shapes), crs=4674
    )


@given(
    st.lists(st.tuples(st.integers(0, 10**5), st.integers(0, 10**5)), min_size=2, max_size=6),
    st.floats(1, 20_000),
)
def test_quadrature_is_exact_for_a_plane(corners, width):
    shape = shapely.LineString(corners).buffer(width) | shapely.Point(-50_000, 0).buffer(width)
    xy, weights = quadrature(shape)
    assert weights @ xy == pytest.approx(shape.centroid.coords[0], abs=0.01)


@pytest.mark.filterwarnings("ignore:Use `@` matmul")  # raised inside rasterio.mask
@pytest.mark.parametrize("name", SHAPES)
def test_mean_range_and_area_agree_with_the_rasters_cells(atlas, folder, name):
    answer = atlas.over_areas(layer(SHAPES[name])).iloc[0]
    dense = layer(SHAPES[name].segmentize(0.01))
    with rasterio.open(folder / "rasters/depth_1440min_100yr_mm.tif") as raster:
        cells, _ = rasterio.mask.mask(raster, dense.to_crs(5880).geometry, crop=True, filled=False)
    assert answer["depth_1440min_100yr_mm"] == pytest.approx(cells.mean(), rel=5e-4)
    assert answer["min_1440min_100yr_mm"] == pytest.approx(cells.min(), rel=4e-3)
    assert answer["max_1440min_100yr_mm"] == pytest.approx(cells.max(), rel=4e-3)
    assert answer["area_km2"] == pytest.approx(dense.to_crs(6933).area[0] / 1e6, rel=1e-4)


@pytest.mark.parametrize("options", [{}, {"method": "idw", "route": "coefficients"}], ids=str)
def test_a_plot_of_land_gets_the_answer_at_its_centre(options):
    atlas = Atlas.fit(**options)
    answer = atlas.over_areas(layer(shapely.Point(-53.8, -29.7).buffer(0.0002))).iloc[0]
    point = atlas.at_points(layer(shapely.Point(-53.8, -29.7))).iloc[0]
    for column in ("idf_a", "idf_b", "max_error_pct", "depth_60min_10yr_mm", "upper_60min_10yr_mm"):
        assert answer[column] == pytest.approx(point[column], rel=1e-6, nan_ok=True)
    assert (answer["municipality"], answer["basin"]) == ("Santa Maria", "G060")


@pytest.mark.parametrize("name", ["a.gpkg", "a.geojson", "a.shp", "a.zip", "a.kml", "a.kmz"])
def test_every_format_gives_the_same_answer(cli, current, tmp_path, name):
    path, utm = tmp_path / name, layer(BOX.segmentize(0.01)).assign(nome="Arroio").to_crs(29192)
    if name == "a.kml":
        path.write_text(KML, encoding="utf-8")
    elif name == "a.kmz":
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr("doc.kml", KML)
    elif name == "a.zip":
        (tmp_path / "parts").mkdir()
        utm.to_file(tmp_path / "parts/bacia.shp")
        shutil.make_archive(tmp_path / "a", "zip", tmp_path, "parts")
    else:
        utm.to_file(path)
    answer, expected = (
        cli("idf", "--area", name, "--format", "json").json,
        current.over_areas(layer(BOX)).iloc[0],
    )
    assert answer["equation"]["a"] == pytest.approx(expected["idf_a"], rel=1e-5)
    assert answer["area_km2"] == pytest.approx(expected["area_km2"], rel=1e-5)
    assert (
        answer["range"]["idf_a"]["min"] < answer["equation"]["a"] < answer["range"]["idf_a"]["max"]
    )
    assert all(row["min_mm"] < row["depth_mm"] < row["max_mm"] for row in answer["design"])
    assert "Arroio" in answer["input"].values()
    assert any("no areal reduction" in note for note in answer["warnings"])


def test_an_open_ring_in_a_kml_from_windows(cli, tmp_path):
    text = (
        KML.replace("UTF-8", "Windows-1252")
        .replace(" -53.5,-29.8,0\n", "\n")
        .replace("Arroio", "São")
    )
    (tmp_path / "a.kml").write_text(text, encoding="cp1252")
    answer = cli("idf", "--area", "a.kml", "--format", "json").json
    assert answer["area_km2"] == pytest.approx(8607, abs=2)
    assert answer["input"] == {"Name": "São"}


def test_several_polygons_give_one_answer_each(cli, tmp_path):
    sea, coast = shapely.box(-48, -31, -47.9, -30.9), shapely.box(-50.6, -30.1, -50.05, -29.9)
    layer(BOX, sea, None, coast).to_file(tmp_path / "a.gpkg")
    run = cli("idf", "--area", "a.gpkg", "--format", "json")
    assert [row["input"]["nome"] for row in run.json] == ["a", "b", "c", "d"]
    assert [row["equation"] is None for row in run.json] == [False, True, True, False]
    assert "row 2, 3" in run.err
    assert "The mean is over the rest" in run.json[3]["warnings"][0]
    assert "km²" in cli("idf", "--area", "a.gpkg").out
    assert cli("idf", "--area", "a.gpkg", "--out", "r.gpkg").status == 0
    written = gpd.read_file(tmp_path / "r.gpkg", layer="idf_areas")
    assert written.geometry[0].equals(BOX)
    assert written["idf_a"][0] == run.json[0]["equation"]["a"]


@pytest.mark.parametrize("name", ["r.csv", "r.xlsx", "r.png"])
def test_one_area_goes_to_every_file(cli, tmp_path, name):
    layer(BOX).to_file(tmp_path / "a.gpkg")
    run = cli("idf", "--area", "a.gpkg", "--out", name, "--format", "table")
    assert "least to greatest in the area" in run.out
    assert (tmp_path / name).stat().st_size > 5000


def test_an_outline_that_crosses_itself_is_used_with_a_warning(atlas):
    bow = shapely.Polygon([(-54, -30), (-53, -29), (-53, -30), (-54, -29)])
    with pytest.warns(InputWarning, match="crosses or overlaps itself in row 1"):
        answers = atlas.over_areas(layer(bow, bow.envelope))
    assert answers["area_km2"][0] == pytest.approx(answers["area_km2"][1] / 2, rel=1e-3)


def test_layers_that_are_refused(cli, tmp_path):
    layer(BOX).to_file(tmp_path / "bare.shp")
    (tmp_path / "bare.prj").unlink()
    layer(shapely.box(-50.5, -31, -48, -30)).to_file(tmp_path / "sea.gpkg")
    layer(BOX.exterior).set_geometry(
        [shapely.LineString(BOX.exterior.coords[:-1])], crs=4674
    ).to_file(tmp_path / "line.gpkg")
    layer(BOX).to_crs(31982).set_crs(4674, allow_override=True).to_file(tmp_path / "metres.gpkg")
    (tmp_path / "table.csv").write_text("lat,lon\n-30,-53")
    (tmp_path / "cut.geojson").write_text('{"type": "FeatureCollection", "features": [{')
    layer(shapely.box(-180, -89, 180, 89)).to_file(tmp_path / "world.gpkg")
    for name, words in {
        "world.gpkg": "half the globe",
        "bare.shp": "no CRS",
        "sea.gpkg": "of its area is outside the region",
        "line.gpkg": "a polygon is needed",
        "metres.gpkg": "cannot be degrees",
        "table.csv": "no GIS layer",
        "cut.geojson": "cannot be read as a GIS layer",
    }.items():
        assert cli("idf", "--area", name).refuses(name, words)


def test_the_whole_is_the_mean_of_its_halves(atlas):
    halves = (shapely.box(-53.5, -29.8, -53.2, -29.0), shapely.box(-53.2, -29.8, -52.5, -29.0))
    answers = atlas.over_areas(layer(BOX, *halves))
    depth, area = answers["depth_60min_100yr_mm"], answers["area_km2"]
    assert depth[0] == pytest.approx(np.average(depth[1:], weights=area[1:]), rel=2e-5)
