"""Points, polygons, inventories and basins, as files and as Python objects."""

import geopandas as gpd
import pandas as pd
import pytest
import shapely

from regional import InputError, InputWarning
from regional.readers.places._basins import current_basins
from regional.readers.places._points import Position, positions, read_inventory, read_points
from regional.readers.places._polygons import outlines, read_polygons
from regional.spatial._crs import area_km2

GAUGES = pd.DataFrame({"Código": [2953001, 3051002], "lat": [-29.7, -30.0], "lon": [-53.8, -51.2]})
LAYER = gpd.GeoDataFrame(
    GAUGES[["Código"]], geometry=gpd.points_from_xy(GAUGES.lon, GAUGES.lat), crs=4674
)
SQUARE_M = gpd.GeoSeries([shapely.box(500_000, 6_700_000, 510_000, 6_710_000)], crs=31982)
SQUARE_KM2 = 100 / 0.9996**2  # UTM's scale on its central meridian


def area_of(given, **options):
    return sum(map(area_km2, outlines(read_polygons(given, **options))))


@pytest.mark.parametrize(
    "frame",
    [GAUGES, GAUGES.set_index("Código"), LAYER, LAYER.to_crs(31982), pd.DataFrame(LAYER)],
)
def test_a_frame_serves_as_points_and_as_an_inventory(frame):
    before = frame.copy()
    lonlat = positions(read_points(frame, ()))
    assert lonlat == pytest.approx(GAUGES[["lon", "lat"]].to_numpy())
    assert read_inventory(frame)["02953001"] == Position(*lonlat[0])
    assert frame.equals(before)


@pytest.mark.parametrize(
    "given",
    [SQUARE_M, SQUARE_M.to_frame("outline").set_geometry("outline"), SQUARE_M.to_crs(4674)[0]],
)
def test_an_object_serves_as_polygons(given):
    assert area_of(given) == pytest.approx(SQUARE_KM2, rel=1e-4)


def test_a_frame_serves_as_basins():
    ours = current_basins().frame
    theirs = current_basins(ours.set_index("code")[["geometry"]])
    assert not theirs.approximate
    assert list(theirs.frame["code"]) == list(ours["code"])


@pytest.mark.parametrize("given", [3, b"a.csv", "", [], {}, pd.Series([1.0]), pd.DataFrame()])
@pytest.mark.parametrize(
    "read",
    [
        lambda given: positions(read_points(given, (), name="mine")),
        lambda given: outlines(read_polygons(given, name="mine")),
        lambda given: read_inventory(given, name="mine"),
        lambda given: current_basins(given, name="mine"),
    ],
)
def test_anything_else_is_refused_by_its_name(read, given):
    with pytest.raises(InputError, match=r"^mine\b"):
        read(given)


@pytest.mark.filterwarnings("ignore:'crs' was not provided")
@pytest.mark.parametrize("suffix", [".shp", ".gpkg", ".geojson", ".fgb"])
def test_a_crs_serves_a_layer_that_has_none(tmp_path, suffix):
    path = tmp_path / f"a{suffix}"
    SQUARE_M.set_crs(None, allow_override=True).to_file(path)
    assert area_of(path, crs="EPSG:31982") == pytest.approx(SQUARE_KM2, rel=1e-4)
    with pytest.raises(InputError, match="CRS"):
        area_of(path)


def test_a_layer_keeps_its_own_crs():
    assert area_of(SQUARE_M.to_crs(4674), crs=31981) == pytest.approx(SQUARE_KM2, rel=1e-4)
    assert area_of(SQUARE_M[0], crs=31982) == pytest.approx(SQUARE_KM2, rel=1e-4)


DRIVERS = {".kml": "KML"}
CORNERS = list(SQUARE_M[0].exterior.coords)
PATHS = {
    "closed": shapely.LineString(CORNERS),
    "ends near its start": shapely.LineString([*CORNERS[:-1], (509_950, 6_700_000)]),
    "in two pieces": shapely.MultiLineString([CORNERS[:3], CORNERS[:1:-1]]),
}


@pytest.mark.parametrize("suffix", [".kml", ".gpkg", ".shp", ".geojson"])
@pytest.mark.parametrize("name", PATHS)
def test_a_closed_path_is_the_area_inside_it(tmp_path, name, suffix):
    path = tmp_path / f"a{suffix}"
    gpd.GeoSeries([PATHS[name]], crs=31982).to_crs(4326).to_file(path, DRIVERS.get(suffix))
    with pytest.warns(InputWarning, match="closed path of row 1"):
        assert area_of(path) == pytest.approx(SQUARE_KM2, rel=1e-4)


def test_a_river_and_a_marker_beside_a_closed_path_are_passed_over(tmp_path):
    river = shapely.LineString(CORNERS[:3])
    drawing = gpd.GeoSeries([river, shapely.Point(CORNERS[0]), PATHS["closed"]], crs=31982)
    drawing.to_crs(4326).to_file(tmp_path / "a.kml", "KML")
    with pytest.warns(InputWarning, match="closed path"):
        assert area_of(tmp_path / "a.kml") == pytest.approx(SQUARE_KM2, rel=1e-4)


@pytest.mark.parametrize("points", [CORNERS[:4], [*CORNERS[:2], *CORNERS[1::-1]]])
def test_a_path_that_encloses_nothing_is_refused(points):
    with pytest.raises(InputError, match=r"row 1: .* end the path where it starts"):
        area_of(shapely.LineString(points), crs=31982)


@pytest.mark.parametrize(
    "header",
    [
        "Latitude (S);Longitude (W)",
        "Lat. (°S);Long. (ºO)",
        "LATITUDE SUL;LONGITUDE OESTE",
        "lat_s;lon_w",
        "Latitude [graus S];Longitude [graus decimais, W]",
    ],
)
@pytest.mark.parametrize(
    "cells", ["29,7;53,8", "-29,7;-53,8", "29°42';53°48'", "29°42'S;53°48'O", "2.97e+01;53.8"]
)
def test_a_hemisphere_in_the_header_gives_the_sign(tmp_path, header, cells):
    path = tmp_path / "a.csv"
    path.write_text(f"Postos\ncodigo;{header}\n2953001;{cells}\n", encoding="cp1252")
    lonlat = positions(read_points(path, ("latitude", "longitude")))
    assert lonlat[0] == pytest.approx([-53.8, -29.7])
    assert read_inventory(path)["02953001"] == Position(*lonlat[0])


def test_a_header_overrules_no_cell():
    def latitudes(header, *cells):
        return list(positions(read_points(pd.DataFrame({header: cells, "lon": -51}), ()))[:, 1])

    assert latitudes("Latitude (S)", "2 N", "30") == [2, -30]
    assert latitudes("Latitude (°N)", 2, -30) == [2, -30]
    with pytest.raises(InputError, match="both positive and negative"):
        latitudes("Latitude (S)", -2, 30)
