"""The plugin that `regional qgis` writes, in the real QGIS."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import regional
from tests.export.test_qgis import home, system_python  # noqa: F401 (a fixture)

pytestmark = pytest.mark.filterwarnings("ignore::regional.InputWarning")


def unpacked(folder):
    shutil.unpack_archive(regional.write_qgis_plugin(folder / "plugin.zip"), folder / "área")
    return folder / "área"


def test_the_zip_carries_a_package_that_runs(tmp_path):
    package = unpacked(tmp_path) / "regional_qgis" / "package"
    code = (
        "import sys; sys.path.insert(0, '.'); import regional; "
        "print(regional.river_floods(gauge='86160000').area_km2, 'package' in regional.__file__)"
    )
    run = subprocess.run(
        [sys.executable, "-I", "-c", code], cwd=package, capture_output=True, text=True
    )
    assert run.stdout.split() == [str(regional.river_floods(gauge="86160000").area_km2), "True"], (
        run.stderr
    )
    assert f"version={regional.__version__}" in (package.parent / "metadata.txt").read_text(
        encoding="utf-8"
    )


def test_every_tool_gives_the_packages_numbers_in_styled_layers(home, current, tmp_path):  # noqa: F811
    plugins = unpacked(tmp_path)
    run = system_python(Path(__file__).with_name("plugin_probe.py"), plugins, home=home)
    assert run.returncode == 0, run.stderr
    found = json.loads(run.stdout)
    for name in ("points", "polygons", "flows", "river", "map", "atlas"):
        assert found[name]["done"], found[name]["log"]

    def only(name, renderer):
        (layer,) = (each for each in found[name]["layers"] if each["renderer"] == renderer)
        return layer["rows"]

    site, river = (
        current.at(x=478788, y=6677870, crs=31982),
        regional.river_floods(x=4e5, y=675e4, crs=31982, area_km2=900),
    )
    first, second = only("points", "graduatedSymbol")
    assert (first["idf_a"], second["Estaca"]) == (pytest.approx(site.equation.a, rel=1e-5), "=2")
    assert only("polygons", "graduatedSymbol")[0]["depth_30min_2p5yr_mm"] > 25
    culvert, bridge = only("flows", "categorizedSymbol")
    assert culvert["flow_25yr_m3s"] == pytest.approx(
        site.intensity_mm_h(duration_min=30, return_period_yr=25) / 3.6, rel=1e-5
    )
    (selected,) = only("river", "graduatedSymbol")
    assert [bridge["flow_100yr_m3s"], selected["peak_100yr_m3s"]] == pytest.approx(
        [river.quantiles["peak_m3s"].iloc[-1]] * 2, rel=1e-5
    )
    assert "Fuller" in found["river"]["log"]
    for name in ("map", "atlas"):
        assert only(name, "singlebandpseudocolor") == [] and len(found[name]["layers"]) == 2
    assert any(0 < each < 100 for each in found["atlas"]["progress"])

    assert not found["refused"]["done"] and "--series partial" in found["refused"]["log"]
    assert "Traceback" not in found["refused"]["log"]
    assert not found["cancelled"]["done"] and not list(plugins.glob("cancelled/*"))
    assert "Porto Alegre" in found["click"] and f"{site.equation.a:.2f}" in found["click"]
