"""What Windows, and other programs installed on it, do to us. It is imitated, on any system."""

import importlib.util
import os
import sqlite3
import subprocess
import sys
import venv
import zipfile
from contextlib import closing
from pathlib import Path

import pytest
import rasterio

from regional.export._docx import write_docx

ROOT = Path(__file__).parents[1]


def python(code, *arguments, **variables):
    command = [sys.executable, "-c", code, *map(str, arguments)]
    return subprocess.run(command, cwd=ROOT, env=os.environ | variables, capture_output=True)


def test_the_checkout_is_found_in_a_folder_with_accents(tmp_path):
    """An environment that pip left with a UTF-8 path, which cp1252 cannot decode, is mended."""
    root = tmp_path / "João" / "Área de Trabalho"
    venv.create(root / ".venv", symlinks=os.name != "nt")
    (root / "run.py").write_bytes((ROOT / "run.py").read_bytes())
    (root / "checkout.py").touch()
    (packages,) = {path.resolve() for path in root.rglob("site-packages")}
    link = packages / "_editable_impl_regional.pth"
    link.write_text(str(root), encoding="utf-8")
    spec = importlib.util.spec_from_file_location("run", root / "run.py")
    run = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(run)
    run.mend_link()
    assert link.read_bytes().isascii()
    assert subprocess.call([run.PYTHON, "-I", "-c", "import checkout"], cwd=tmp_path) == 0


@pytest.mark.parametrize("variable", ["PROJ_LIB", "PROJ_DATA"])
def test_another_programs_proj_and_gdal_data_are_no_obstacle(tmp_path, variable):
    with closing(sqlite3.connect(tmp_path / "proj.db")) as database, database:
        database.execute("CREATE TABLE metadata (key, value)")
        for part, number in (("MAJOR", 1), ("MINOR", 0)):
            key = f"DATABASE.LAYOUT.VERSION.{part}"
            database.execute("INSERT INTO metadata VALUES (?, ?)", (key, number))
    code = """
import os, sys, rasterio, regional  # the user's own import of rasterio may come first
atlas = regional.Atlas.fit(method="idw", region="G010", crs=31982)
few = {"duration_min": 60, "return_period_yr": 10, "resolution_km": 10, "maps": False}
regional.write_atlas(atlas, sys.argv[1], export="shp", **few)
assert os.environ[sys.argv[2]] == os.environ["GDAL_DATA"]
"""
    foreign = dict.fromkeys([variable, "GDAL_DATA"], str(tmp_path))
    run = python(code, tmp_path / "atlas", variable, **foreign)
    assert (run.returncode, run.stderr) == (0, b"")
    with rasterio.open(tmp_path / "atlas/rasters/idf_a.tif") as raster:
        assert raster.crs.to_epsg() == 31982


@pytest.mark.parametrize(("file_name", "quiet"), [("", True), ("a.csv", False)])
def test_a_closed_pipe_is_an_invalid_argument(file_name, quiet):
    code = """
import errno, sys
from regional.cli import _main

def failing(*_, **__):
    raise OSError(errno.EINVAL, "Invalid argument", sys.argv[1] or None)

_main._regional.commands["basins"].callback = failing
_main.main(["basins"])
"""
    run = python(code, file_name)
    assert (run.returncode, run.stderr == b"") == (1, quiet)


def test_word_does_not_open_a_report_in_compatibility_mode(tmp_path):
    write_docx(tmp_path / "a.docx", "Title", [])
    with zipfile.ZipFile(tmp_path / "a.docx") as document:
        settings = document.read("word/settings.xml").decode()
    (mode,) = (tag for tag in settings.split("<") if '"compatibilityMode"' in tag)
    assert 'w:val="15"' in mode


def test_without_pykrige_its_method_says_what_is_missing(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "pykrige", None)
    run = cli("idf", "--city", "Canoas", "--method", "pykrige")
    assert run.refuses("PyKrige is not installed", "pip install pykrige", "--method kriging")
    run = cli("validate", "--route", "gumbel", "--format", "json")
    assert "pykrige" not in run.json["methods"] and "kriging" in run.json["methods"]
    assert "PyKrige is not installed" in run.err


@pytest.mark.parametrize(("latitude", "doubted"), [("-30,3", True), ("-30,03", False)])
def test_a_comma_that_powershell_may_have_garbled(cli, monkeypatch, latitude, doubted):
    monkeypatch.setenv("PSModulePath", "C:/Modules")
    run = cli("idf", "--lat", latitude, "--lon", "-51.22", "--method", "idw")
    assert ("PowerShell" in run.err) == doubted
    assert f"lat {float(latitude.replace(',', '.')):.4f}" in run.out
