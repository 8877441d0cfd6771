"""The atlas of the 2024 edition, in which one cv makes several themes constant."""

import json
import re
import zipfile

import matplotlib.image
import numpy as np
import pandas as pd
import pyogrio
import pytest
import rasterio

from regional import Atlas, write_atlas
from tests.pdf_text import page_texts

CONSTANT = {"cv", "idf_b", "idf_c", "idf_d", "pdf_c", "pdf_d", "a_kt", "b_kt"}
TEN_DAYS = "depth_14400min_25yr_mm"


@pytest.fixture(scope="module")
def current():
    return Atlas.fit(region="G040")


@pytest.fixture(scope="module")
def written(current, tmp_path_factory):
    options = {"duration_min": 14_400, "return_period_yr": 25, "export": ["kmz", "geojson"]}
    return write_atlas(current, tmp_path_factory.mktemp("2024"), resolution_km=4, **options)


def test_every_file_names_the_edition(written):
    stored = json.loads((written / "atlas.json").read_text())
    assert (stored["edition"], stored["climate_year"]) == ("2024", 2024)
    pages = page_texts(written / "atlas.pdf")
    assert ["Mean annual flood" in page for page in pages if "edition 2024" not in page] == [True]
    for name in ("README.txt", "geojson/isolines.geojson"):
        assert "the 2024 edition" in (written / name).read_text("utf-8-sig")
    for name in ("regional.kmz", "regional.qgz"):
        with zipfile.ZipFile(written / name) as archive:
            assert "edition\xa02024" in archive.read(archive.namelist()[0]).decode()
    for path in written.glob("rasters/*.tif"):
        with rasterio.open(path) as raster:
            assert raster.tags().get("edition") == (None if "flood" in path.name else "2024")
    for layer in ("stations", "seats", "basins", "municipalities", "isolines"):
        info = pyogrio.read_info(written / "regional.gpkg", layer=layer)
        assert info["layer_metadata"]["edition"] == "2024"
    sheet = pd.read_excel(written / "regional.xlsx", dtype=str, engine="openpyxl")
    assert set(sheet["edition"]) == {"2024"}


def test_a_constant_theme_shows_the_gauges_fits_or_else_its_value_and_reason(current, written):
    themes = json.loads((written / "atlas.json").read_text())["themes"]
    assert {key for key, theme in themes.items() if not theme["levels"]} == CONSTANT
    lines = pyogrio.read_dataframe(written / "regional.gpkg", layer="isolines")
    assert set(lines["theme"]) == set(themes) - CONSTANT
    for key, coloured in (("cv", True), ("idf_b", True), ("idf_c", False)):
        assert (
            np.ptp(matplotlib.image.imread(written / f"maps/{key}.png")[..., :3], axis=2).any()
            == coloured
        )
    pages, b = page_texts(written / "atlas.pdf"), current.at(city="Muçum").equation.b
    assert "The IDF equation's coefficients" in pages[0] and "0.718" in pages[0]
    (of_b,) = (page for page in pages[1:] if re.search("IDF equation: \\w+ b", page))
    assert (
        f"{b:.4f}" in of_b
        and "One cv serves the whole region" in of_b
        and 'route="coefficients"' in of_b
    )
    assert "0.718" in pages[-1]
    (of_a,) = (page for page in pages if "IDF equation: coefficient a" in page and page != pages[0])
    assert f"b = {b:.4f}" in of_a


def test_ten_days_are_mapped(current, written):
    assert "Design rainfall in 10 days" in page_texts(written / "atlas.pdf")[1]
    with rasterio.open(written / f"rasters/{TEN_DAYS}.tif") as raster:
        row, column = np.argwhere(raster.read_masks(1))[700]
        (x, y), value = raster.xy(row, column), raster.read(1)[row, column]
    table = current.at(x=x, y=y, crs=5880).table(duration_min=14_400, return_period_yr=25)
    assert value == pytest.approx(table["depth_mm"].item(), rel=2e-7)


def test_a_readme_of_the_users_stays(current, tmp_path):
    (tmp_path / "README.txt").write_text("mine")
    write_atlas(current, tmp_path, resolution_km=20, maps=False)
    assert (tmp_path / "README.txt").read_text() == "mine"
    assert "README.txt" not in json.loads((tmp_path / "atlas.json").read_text())["files"]
