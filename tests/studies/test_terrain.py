"""`regional flows --dem`: catchments traced on terrain, against GRASS, geometry and ANA's areas."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import rasterio
from affine import Affine
from matplotlib import cbook
from pyproj import Transformer
from rasterio import warp

import regional
from tests.pdf_text import page_texts

pytestmark = [
    pytest.mark.filterwarnings("ignore::regional.InputWarning"),
]
CORNER = Affine(90, 0, 380_000, 0, -90, 6_760_000)
# The cells that drain to each row and column of `hills`, by `r.watershed -s` of GRASS 8.2.1.
BY_GRASS = {
    (110, 181): 6138,
    (205, 253): 379,
    (169, 227): 9116,
    (28, 243): 333,
    (236, 80): 674,
    (195, 180): 353,
    (255, 146): 3039,
    (293, 192): 1094,
    (264, 75): 553,
    (42, 230): 2003,
    (328, 319): 411,
    (93, 38): 5925,
    (167, 277): 489,
    (13, 306): 765,
    (72, 297): 603,
    (211, 184): 869,
}
FROM_THE_EDGE = (211, 29)  # GRASS, too, says that water comes to it from outside


def hills():
    """Real terrain, from Tennessee, which `saved` lays down in the state."""
    with cbook.get_sample_data("jacksboro_fault_dem.npz") as sample:
        return sample["elevation"].astype("float32")


def saved(path, elevation, transform=CORNER, crs="EPSG:31982"):
    height, width = elevation.shape
    with rasterio.open(
        path, "w", "GTiff", width, height, 1, crs, transform, "float32", -9999
    ) as raster:
        raster.write(elevation, 1)
    return path


def crossings_at(cells, **columns):
    rows, across = np.transpose(list(cells)) + 0.5
    lon, lat = Transformer.from_crs(31982, 4674, always_xy=True).transform(
        380_000 + 90 * across, 6_760_000 - 90 * rows
    )
    return pd.DataFrame({"latitude": lat, "longitude": lon, "C": 0.4, "CN": 72, **columns})


def test_the_areas_are_those_of_grass(current, tmp_path):
    """Two of the points are on a tributary's last cells, where only a typed area can choose."""
    dem, theirs = saved(tmp_path / "a.tif", hills()), 0.0081 * np.array(list(BY_GRASS.values()))
    table = current.flows(crossings_at(BY_GRASS), dem=dem).table
    misses = (table["area_km2"] / theirs - 1).abs()
    assert misses.median() < 0.01 and (misses < 0.02).sum() >= 14
    assert table["warnings"][~(misses < 0.02)].str.contains("nearer stream|cuts").all()
    current.flows(crossings_at(BY_GRASS, area_km2=theirs.round()), dem=dem).write(
        tmp_path / "a.gpkg"
    )
    outlines = gpd.read_file(tmp_path / "a.gpkg", layer="catchments").to_crs(31982)
    assert outlines.area.tolist() == pytest.approx(1e6 * theirs, rel=0.02)


def test_a_river_that_noise_turns_back_to_the_edge_is_not_lost_in_silence(current, tmp_path):
    rows, columns = np.mgrid[:60, :41]
    valley = (
        100
        - 0.05 * rows
        + 3 * np.abs(columns - 20) * (np.abs(columns - 20) < 15)
        + 3 * (rows == 12)
    )
    valley = np.where(np.abs(columns - 20) < 15, valley, 60).astype("float32")
    (row,) = current.flows(
        crossings_at([(50, 20)]), dem=saved(tmp_path / "a.tif", valley)
    ).to_dict()["catchments"]
    assert "low divide" in row["warnings"][0]


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")  # from rasterio.warp
def test_a_valley_of_known_shape_in_any_crs(current, tmp_path):
    """A roof of planes, whose ridges enclose 21 by 41 cells and leave one way out."""
    rows, columns = np.mgrid[:70, :61]
    side = np.abs(columns - 30)
    valley = (
        100
        + 0.9 * np.minimum(60 - rows, 60 + rows - 40)
        + 9 * np.where(side <= 10, side, 20.5 - side)
    )
    valley = np.where(rows < 20, valley - 30 * (20 - rows), valley).astype("float32") + 700
    crossing = crossings_at([(60, 30)])
    (row,) = current.flows(crossing, dem=saved(tmp_path / "a.tif", valley)).to_dict()["catchments"]
    assert row["area_km2"] == pytest.approx(21 * 40 * 0.0081, rel=0.04)
    assert (row["length_km"], row["drop_m"]) == pytest.approx((49 * 0.09, 39 * 0.9 + 90), rel=0.04)
    assert row["moved_m"] < 1

    hilly, some = hills(), list(BY_GRASS)[:3:2]
    degrees, transform = warp.reproject(
        hilly,
        src_transform=CORNER,
        src_crs="EPSG:31982",
        dst_crs="EPSG:4326",
        dst_nodata=-9999,
        dst_resolution=0.0005,
        resampling=warp.Resampling.bilinear,
    )
    table = current.flows(
        crossings_at(some), dem=saved(tmp_path / "b.tif", degrees[0], transform, "EPSG:4326")
    ).table
    assert table["area_km2"].tolist() == pytest.approx(
        [0.0081 * BY_GRASS[cell] for cell in some], rel=0.03
    )


def test_a_cut_catchment_gets_no_flow_and_a_typed_value_wins(current, tmp_path):
    holed = hills()
    holed[112:116, 174:177] = -9999
    cells = [FROM_THE_EDGE, (110, 181), (-50, 5), (255, 146), (255, 146)]
    crossings = crossings_at(cells, area_km2=[None] * 4 + [24], drop_m=[None] * 4 + [150])
    edge, hole, outside, traced, typed = current.flows(
        crossings, dem=saved(tmp_path / "a.tif", holed)
    ).to_dict()["catchments"]
    for row, words in ((edge, "cuts"), (hole, "cuts"), (outside, "does not cover")):
        assert row["flows"] == [] and words in row["warnings"][0]
    assert (typed["area_km2"], typed["drop_m"], typed["length_km"]) == (
        24,
        150,
        traced["length_km"],
    )


def test_the_rain_is_the_polygons_and_every_catchment_is_drawn(cli, current, tmp_path):
    crossings_at([(255, 146), (236, 80.8)], name=["Alfa", "Beta"]).to_csv("in.csv", index=False)
    run = cli(
        "flows",
        "in.csv",
        "--dem",
        saved(tmp_path / "a.tif", hills()),
        "--out",
        "a.gpkg",
        "--report",
        "a.pdf",
        "--format",
        "json",
    )
    first, second = run.json["catchments"]
    outlines = gpd.read_file("a.gpkg", layer="catchments")
    flood = current.at(area=outlines.geometry[:1]).hydrograph(
        curve_number=72, length_km=first["length_km"], drop_m=first["drop_m"], return_period_yr=15
    )
    assert first["flows"][0]["flow_m3s"] == pytest.approx(flood.peak_m3s, rel=1e-4)
    assert (
        outlines["name"].tolist()
        == gpd.read_file("a.gpkg", layer="streams")["name"].tolist()
        == ["Alfa", "Beta"]
    )
    assert 10 < second["moved_m"] < 135 and f"{second['moved_m']:.0f} m" in " ".join(
        page_texts("a.pdf")
    )


def test_what_is_no_terrain_is_refused(cli, tmp_path):
    crossings_at([(255, 146)]).to_csv("in.csv", index=False)
    assert cli("flows", "in.csv", "--dem", "in.csv").refuses("in.csv")
    assert cli("flows", "in.csv", "--dem", saved(tmp_path / "a.tif", hills(), crs=None)).refuses(
        "--crs"
    )
    assert cli(
        "flows", "in.csv", "--dem", saved(tmp_path / "b.tif", hills(), crs="EPSG:31981")
    ).refuses("no crossing lies on it")


def test_most_areas_are_anas(real, current):
    gauges = regional.load_river_gauges().query("state == 'RS' and area_km2 < 30_000")
    table = current.flows(
        pd.DataFrame(gauges[["latitude", "longitude"]]).assign(C=0.3, CN=70),
        dem=real / "terrain/dem_rs_1km.tif",
        return_period_yr=10,
    ).table
    misses = (table["area_km2"] / gauges["area_km2"].to_numpy() - 1).abs().dropna()
    assert len(misses) > 90 and misses.median() < 0.03 and (misses < 0.1).mean() > 0.7
