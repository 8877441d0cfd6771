"""The exports in the real QGIS and GDAL. Skipped where they are absent, but never in CI."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import matplotlib.image
import numpy as np
import pandas as pd
import pytest
import rasterio
from matplotlib.colors import to_rgb

PYTHON = os.environ.get("REGIONAL_QGIS_PYTHON", "/usr/bin/python3")
CENTRES = [(5_000_500, 6_700_500), (5_250_500, 6_750_500), (5_100_500, 6_450_500)]


def system_python(*arguments, home):
    """Without this environment's paths, which would mix two GDALs."""
    kept = {k: v for k, v in os.environ.items() if not k.startswith(("PYTHON", "GDAL", "PROJ"))}
    private = dict.fromkeys(("HOME", "XDG_RUNTIME_DIR"), str(home))
    environment = kept | private | {"QT_QPA_PLATFORM": "offscreen"}
    command = [PYTHON, *map(str, arguments)]
    return subprocess.run(command, env=environment, capture_output=True, text=True, timeout=300)


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    home = tmp_path_factory.mktemp("qgis")
    if os.name == "nt" and "REGIONAL_QGIS_PYTHON" not in os.environ:
        pytest.skip("REGIONAL_QGIS_PYTHON is not set")
    if not shutil.which(PYTHON) or system_python("-c", "import qgis.core", home=home).returncode:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("QGIS is not installed")
    return home


def probe(project, home, points=()):
    script, pairs = Path(__file__).with_name("qgis_probe.py"), [f"{x},{y}" for x, y in points]
    run = system_python(script, project, project.with_suffix(".png"), *pairs, home=home)
    assert run.returncode == 0, run.stderr
    return json.loads(run.stdout)


@pytest.fixture(scope="module")
def moved(folder, home):
    archive = shutil.make_archive(home / "atlas", "zip", folder)
    shutil.unpack_archive(archive, home / "área de trabalho")
    return home / "área de trabalho"


@pytest.fixture(scope="module")
def project(moved, home):
    found = probe(moved / "regional.qgz", home, CENTRES)
    rasters = [layer for layer in found["layers"] if layer["source"].endswith(".tif")]
    return found | {"rasters": {Path(layer["source"]).stem: layer for layer in rasters}}


def test_the_moved_project_opens_whole(project, moved):
    assert project["crs"] == "EPSG:5880"
    with rasterio.open(moved / "rasters/cv.tif") as raster:
        assert project["extent"] == pytest.approx(list(raster.bounds), abs=25_000)
    assert set(project["rasters"]) == {path.stem for path in moved.glob("rasters/*.tif")}
    for layer in project["layers"]:
        assert layer["valid"] and layer["source"].startswith(str(moved))
        assert layer["crs"] == ("EPSG:4674" if "features" in layer else "EPSG:5880")
        assert layer.get("features", 1) > 0
    shown = [layer["name"] for layer in project["layers"] if layer["visible"]]
    assert [name for name in shown if "_" in name] == [
        "Isolines (depth_60min_10yr_mm)",
        "depth_60min_10yr_mm",
    ]
    assert "Basins (approximate outlines)" in shown


def test_the_project_has_a_print_layout(project):
    (layout,) = project["layouts"]
    assert {f"QgsLayoutItem{kind}" for kind in ("Map", "Legend", "ScaleBar")} <= {*layout["kinds"]}
    assert all(words in " ".join(layout["texts"]) for words in ("Design rainfall", "Sampaio", "N"))


def test_layers_have_the_maps_styles_in_the_project_and_alone(project, moved):
    themes = json.loads((moved / "atlas.json").read_text())["themes"]
    for key, theme in themes.items():
        style = project["rasters"][key]["style"]
        assert (style["ramp"], style["edges"]) == ("DISCRETE", theme["levels"][1:-1])
        assert not theme["colours"] or style["colours"] == theme["colours"]
    for layer in project["layers"]:
        assert layer["alone"] | {"ticked": None} == layer["style"] | {"ticked": None}
    isolines = [layer for layer in project["layers"] if "isolines" in layer["source"]]
    assert [layer["style"]["label"] for layer in isolines] == ["label"] * 15
    assert isolines[0]["alone"]["ticked"] == ["depth_60min_10yr_mm"]


def test_the_rendering_has_the_printed_maps_colours_and_labels(project, moved):
    theme = json.loads((moved / "atlas.json").read_text())["themes"]["depth_60min_10yr_mm"]
    for picture in ("regional.png", "maps/depth_60min_10yr_mm.png"):
        pixels = matplotlib.image.imread(moved / picture)[::3, ::3, :3]
        shares = [(np.abs(pixels - to_rgb(c)).max(axis=2) < 0.003).mean() for c in theme["colours"]]
        assert min(shares) > 0 and sum(shares) > 0.15
    assert {f"{level:.0f}" for level in theme["levels"][1:-1]} | {"U050"} <= set(project["labels"])


def test_identify_gives_what_idf_does(project, cli):
    equation = project["rasters"]["idf_equation"]
    assert [band[-1] for band in equation["bands"]] == ["a", "b", "c", "d"]
    for n, (x, y) in enumerate(CENTRES):
        place = ("--x", x, "--y", y, "--crs", 5880, "--duration", 60, "--return-period", 10)
        answer = cli("idf", "--edition", "sampaio", *place, "--format", "json").json
        assert equation["values"][n] == pytest.approx(
            [answer["equation"][k] for k in "abcd"], rel=2e-7
        )
        depth = project["rasters"]["depth_60min_10yr_mm"]["values"][n]
        assert depth == pytest.approx([answer["design"][0]["depth_mm"]], rel=2e-7)


def test_a_gauges_tip_tells_the_atlas_from_the_gauge(project, atlas):
    (tip,) = (
        layer["style"]["tip"] for layer in project["layers"] if layer["name"] == "Rain gauges"
    )
    ours, own = tip.split("The gauge's own statistics")
    assert f"i = {atlas.at(lat=-29.8825, lon=-50.788333).equation.a:.2f} T" in ours
    assert "GLORINHA" in ours and "mean 87.7 mm" in own and "29 years" in own


def test_gdal_finds_valid_cogs(moved, home):
    check = (
        "import sys\n"
        "from osgeo_utils.samples.validate_cloud_optimized_geotiff import validate\n"
        "print([validate(path, full_check=True)[:2] for path in sys.argv[1:]])"
    )
    paths = list(moved.glob("rasters/*.tif"))
    run = system_python("-c", check, *paths, home=home)
    assert run.stdout.strip() == str([([], [])] * 21), run.stderr


def test_a_map_in_a_local_crs_with_markup_in_its_names(cli, tmp_path, home):
    lat, lon = np.random.default_rng(0).uniform([[40], [-8]], [[41], [-7]], (2, 40))
    pd.DataFrame({"lat": lat, "lon": lon, '<b>"[%1': lat.round(2)}).to_csv(
        tmp_path / "p.csv", index=False
    )
    assert cli("map", "--stations", "p.csv", "--column", '<b>"[%1', "--no-maps").status == 0
    found = probe(tmp_path / "map/regional.qgz", home)
    assert found["crs_valid"] and all(layer["valid"] for layer in found["layers"])
    assert found["layers"][0]["style"]["tip"] == f"&lt;b&gt;&quot;[&#37;1: {lat[0].round(2)}"
    assert "40.4" in found["labels"]
