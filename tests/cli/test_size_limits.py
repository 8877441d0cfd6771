"""Too many gauges, sites or cells are refused before anything is fitted or a table is made."""

import geopandas as gpd
import numpy as np
import pytest
import shapely

import regional
from regional.readers.files import _sheets
from regional.readers.places import _layers
from regional.spatial._grid import Grid
from regional.spatial._idw import Idw
from regional.spatial._methods import Method
from regional.spatial.kriging._kriging import Kriging


def forbid(monkeypatch, owner, name):
    monkeypatch.setattr(owner, name, lambda *_, **__: pytest.fail(f"{name} was reached"))


@pytest.fixture
def crowd(least):
    return least.sample(20_001, replace=True, random_state=0)


@pytest.mark.parametrize("command", ["atlas", "validate", "idf --city Bagé"])
@pytest.mark.parametrize("name", ["many.csv", "many.gpkg"])
def test_commands_refuse_too_many_gauges_unread(cli, crowd, monkeypatch, command, name):
    if name.endswith(".csv"):
        crowd.to_csv(name, index=False)
    else:
        points = gpd.points_from_xy(crowd["longitude"], crowd["latitude"], crs=4674)
        gpd.GeoDataFrame(geometry=points).to_file(name)
    forbid(monkeypatch, _sheets, "framed")
    forbid(monkeypatch, _layers, "_features")
    assert cli(*command.split(), "--stations", name).refuses(name, "20001", "20000")


def test_map_and_python_refuse_too_many_gauges(cli, crowd, monkeypatch):
    forbid(monkeypatch, Method, "fit")
    crowd.to_csv("many.csv", index=False)
    assert cli("map", "--column", "n_years", "--stations", "many.csv").refuses("20001", "20000")
    with pytest.raises(regional.InputError, match="limit is 20000"):
        regional.Atlas.fit(crowd)
    for method in (Kriging(), Idw()):
        with pytest.raises(regional.InputError, match="limit is 20000"):
            method.fit(np.zeros((20_001, 2)), np.zeros(20_001))


def test_titles_blank_rows_and_repeated_headers_do_not_count(least, tmp_path, monkeypatch):
    monkeypatch.setattr("regional.gauges._loading.MOST_GAUGES", len(least))
    monkeypatch.setattr("regional.gauges._station_table.MOST_GAUGES", len(least))
    monkeypatch.setattr("regional.spatial._protocol.MOST_GAUGES", len(least))
    header, *rows = least.to_csv(index=False).splitlines()
    lines = ["Period,1950,2006", header, *rows[:9], "", ",,,,,", header, *rows[9:]]
    (tmp_path / "full.csv").write_text("\n".join(lines))
    assert len(regional.load_stations(tmp_path / "full.csv")) == len(least)


def test_too_many_sites_are_refused(cli, atlas, tmp_path, monkeypatch):
    (tmp_path / "sites.csv").write_text("latitude,longitude\n" + "-30,-53\n" * 1_000_001)
    forbid(monkeypatch, _sheets, "framed")
    assert cli("idf", "--points", "sites.csv").refuses("sites.csv", "1000001", "1 million")
    sites = gpd.GeoDataFrame(geometry=np.full(1_000_001, shapely.Point(-53, -30)), crs=4674)
    with pytest.raises(regional.InputError, match="1 million"):
        atlas.at_points(sites)


def test_too_many_cells_are_refused_before_the_fit(cli, atlas, tmp_path, monkeypatch):
    forbid(monkeypatch, Method, "fit")
    forbid(monkeypatch, Grid, "inside")
    for command in (["atlas"], ["map", "--column", "cv"]):
        assert cli(*command, "--resolution", 0.05).refuses("100 million", "0.08 km")
    with pytest.raises(regional.InputError, match="100 million"):
        regional.write_atlas(atlas, tmp_path / "atlas", resolution_km=0.05)
    assert not list(tmp_path.iterdir())
