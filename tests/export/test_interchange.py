import xml.etree.ElementTree as ET
import zipfile

import geopandas as gpd
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import regional
from regional.export.gis._interchange import short_names

NAME = "São <script>&=1"
LAYERS = ["stations", "seats", "basins", "municipalities", "isolines", "region", "lagoons"]


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    stations = regional.load_stations(edition="sampaio").assign(
        **{"observação 1": "á", "observação 2": "ç" * 200}
    )
    stations.loc[0, "name"] = NAME
    with pytest.warns(regional.InputWarning, match="observação 2 is cut"):
        return regional.write_atlas(
            regional.Atlas.fit(stations),
            tmp_path_factory.mktemp("exported"),
            resolution_km=10,
            maps=False,
            export=["shp", "geojson", "kmz"],
        )


@pytest.mark.parametrize("name", LAYERS)
def test_shapefile_and_geojson_hold_what_the_geopackage_does(exported, name):
    package = gpd.read_file(exported / "regional.gpkg", layer=name)
    key = pd.read_csv(exported / "shapefile/fields.csv").query("layer == @name")
    shapes = gpd.read_file(exported / f"shapefile/{name}.shp")
    shapes = shapes.rename(columns=dict(zip(key["field"], key["column"], strict=True)))
    for other in (shapes, gpd.read_file(exported / f"geojson/{name}.geojson")):
        assert list(other.columns) == list(package.columns)
        assert other.bounds.to_numpy() == pytest.approx(package.bounds.to_numpy(), abs=1e-6)
        for column in package.columns.drop(["geometry", "observação 2"], errors="ignore"):
            if package[column].dtype == float:
                assert other[column].to_numpy() == pytest.approx(
                    package[column].to_numpy(), abs=1e-12
                )
            else:
                assert other[column].fillna("").tolist() == package[column].fillna("").tolist()


def test_the_stations_shapefile_loads_again(exported, atlas):
    again = regional.load_stations(exported / "shapefile/stations.shp")
    assert again["name"][0] == NAME
    assert regional.Atlas.fit(again).at(city="Ijuí").equation.a == pytest.approx(
        atlas.at(city="Ijuí").equation.a
    )


def test_the_kmz(exported, tmp_path):
    with zipfile.ZipFile(exported / "regional.kmz") as archive:
        path = archive.extract("doc.kml", tmp_path)
    gauges = gpd.read_file(path, layer="Rain gauges")
    assert (len(gauges), gauges["Name"][0]) == (130, f"02950016 {NAME}")
    assert gauges.geometry[0].coords[0][:2] == (-50.788333, -29.8825)
    assert len(gpd.read_file(path, layer="Basins (approximate outlines)")) == 25
    balloons = [element.text or "" for element in ET.parse(path).iterfind(".//{*}description")]
    assert not any("<script>" in text for text in balloons)
    assert sum("depth_60min_10yr_mm" in text for text in balloons) == 497 + 497 + 25


@given(
    st.lists(
        st.text("aAçã _1", min_size=1, max_size=14) | st.just("depth_60min_10yr_mm"), unique=True
    )
)
def test_short_names_never_clash(columns):
    names = short_names(columns)
    assert list(names) == columns
    assert len({name.lower() for name in names.values()}) == len(columns)
    assert all(0 < len(name) <= 10 and name.isascii() for name in names.values())
