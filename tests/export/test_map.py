import json

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import rasterio
from matplotlib.textpath import TextPath

from regional.export._figures import house_style
from regional.export.maps._furniture import _outline
from regional.spatial._variogram import Variogram, sample_variogram
from regional.spatial.kriging._kriging import Kriging
from tests.pdf_text import page_texts

NAME = "Cota $x^$ (m)/<b>"


@pytest.fixture
def survey(tmp_path):
    """A known surface, sampled in Portugal."""
    x, y = np.random.default_rng(3).uniform(0, 3000, (2, 120))
    table = pd.DataFrame({"X": x + 500_000, "Y": y + 4_400_000, NAME: surface(x, y), "obs": "a"})
    table.to_csv(tmp_path / "survey.csv", sep=";", decimal=",", index=False)
    return table


def surface(x, y):
    return 100 + 20 * np.sin(x / 900) + y / 200


def cells(path):
    with rasterio.open(path) as raster:
        values = raster.read(1, masked=True)
        return (
            np.column_stack(raster.xy(*np.nonzero(~values.mask))),
            values.compressed(),
            raster.crs,
        )


@pytest.mark.parametrize(("method", "error"), [("kriging", 0.5), ("pykrige", 1), ("idw", 2)])
def test_any_column_anywhere_by_any_method(cli, survey, tmp_path, method, error):
    run = cli(
        "map", "--stations", "survey.csv", "--column", NAME, "--crs", 32629, "--method", method
    )
    assert run.status == 0, run.err
    xy, values, crs = cells(tmp_path / "map/rasters/Cota_x_m_b.tif")
    assert crs.to_epsg() == 32629
    assert np.median(np.abs(values - surface(*(xy - [500_000, 4_400_000]).T))) < error
    assert {path.name for path in tmp_path.glob("map/maps/*")} == {
        "Cota_x_m_b.png",
        "Cota_x_m_b_variogram.png",
    }
    assert NAME in page_texts(tmp_path / "map/map.pdf")[0]
    lines = gpd.read_file(tmp_path / "map/regional.gpkg", layer="isolines").to_crs(32629)
    middle = lines.interpolate(0.5, normalized=True)
    assert (
        np.median(np.abs(surface(middle.x - 500_000, middle.y - 4_400_000) - lines["level"]))
        < error
    )


def test_meuse(cli, real, tmp_path):
    path = real / "reference/meuse.csv"
    assert (
        cli(
            "map",
            "--stations",
            path,
            "--column",
            "ZINC",
            "--crs",
            "EPSG:28992",
            "--resolution",
            0.04,
        ).status
        == 0
    )
    meuse, (xy, values, _) = pd.read_csv(path), cells(tmp_path / "map/rasters/zinc.tif")
    model = Variogram(
        **json.loads((tmp_path / "map/map.json").read_text())["models"]["zinc"]["variogram"]
    )
    # gstat finds 897 m for the logarithm.
    assert (model.model, model.range_m) == ("spherical", pytest.approx(897, rel=0.1))
    expected = Kriging(model).fit(meuse[["x", "y"]], meuse["zinc"]).predict(xy)
    assert values == pytest.approx(expected, rel=1e-4)


def test_the_sample_variogram_is_gstats(real):
    """gstat 2.1-5, tests/variogram.Rout.save: the first, a middle and the last lag."""
    meuse = pd.read_csv(real / "reference/meuse.csv")
    sample = sample_variogram(meuse[["x", "y"]].to_numpy(float), np.log(meuse["zinc"].to_numpy()))
    assert sample.pairs[[0, 7, 14]].tolist() == [57, 564, 415]
    assert sample.distance_m[[0, 7, 14]] == pytest.approx(
        [79.29244, 796.18365, 1543.20248], abs=1e-5
    )
    assert sample.semivariance[[0, 7, 14]] == pytest.approx(
        [0.1234479, 0.6186769, 0.5748227], abs=1e-7
    )


def test_the_sample_variogram_of_a_ramp():
    x = np.arange(450.0)
    sample = sample_variogram(np.column_stack([x, 0 * x]), 2 * x)
    assert sample.pairs.sum() == sum(450 - lag for lag in range(1, 150))
    assert sample.semivariance[5:] == pytest.approx(2 * sample.distance_m[5:] ** 2, rel=5e-3)


def test_the_bundled_gauges_by_default(cli, tmp_path):
    run = cli("map", "--column", "idf_c", "--region", "Camaquã", "--no-maps", "--out", "c")
    assert "No spatial structure beyond chance was found in idf_c" in run.err
    stored = json.loads((tmp_path / "c/map.json").read_text())
    assert (stored["format_version"], stored["settings"]["region"]) == (1, "L030 Camaquã")
    assert cells(tmp_path / "c/rasters/idf_c.tif")[1] == pytest.approx(9, abs=0.2)


def test_empty_cells_and_a_constant_column(cli, survey, tmp_path):
    survey.assign(k=[None, *[2.5] * 119]).to_csv(tmp_path / "k.csv", index=False)
    run = cli("map", "--stations", "k.csv", "--column", "k", "--crs", 32629)
    assert "k is empty in row 2" in run.err
    assert set(cells(tmp_path / "map/rasters/k.tif")[1]) == {2.5}
    assert "same value everywhere" in page_texts(tmp_path / "map/map.pdf")[0]


def test_what_is_refused(cli, survey, tmp_path):
    survey.assign(k=[1, -9999] * 60).to_csv(tmp_path / "k.csv", index=False)
    given = ("map", "--stations", "k.csv", "--column")
    assert cli(*given, NAME).refuses("x and y need their CRS")
    assert cli(*given, NAME, "--crs", 4326).refuses("row 2", "cannot be degrees")
    assert cli(*given, "z", "--crs", 32629).refuses("Choose among: X, Y")
    assert cli(*given, "obs", "--crs", 32629).refuses("row 2", "not a number")
    assert cli(*given, "k", "--crs", 32629).refuses("row 3", "marks a missing value")
    assert not (tmp_path / "map").exists()


def test_an_atlas_folder_is_not_overwritten(cli, folder):
    assert cli("map", "--column", "altitude_m", "--out", folder).refuses(
        "regional.gpkg", "will not overwrite"
    )


def test_a_dollar_is_lettered_as_a_dollar():
    with house_style():
        one, two = (_outline(text, 10)[0].vertices for text in ("$", "$$"))
        plain = TextPath((0, 0), "$", size=10).vertices
    assert len(two) == 2 * len(one) == 2 * len(plain)
