"""A doubt reaches every output and its own thread, and a fault loses nothing."""

import errno
import os
import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import docx
import matplotlib
import numpy as np
import pytest
import rasterio
import rioxarray  # noqa: F401 (it adds .rio)
import threadpoolctl
from matplotlib.figure import Figure

import regional
from regional.export._staging import staged_folder

ASK = (
    "idf",
    "--city",
    "Cerro Branco",
    "--duration",
    1440,
    "--return-period",
    100,
    "--format",
    "json",
)
HEADER = "code,latitude,longitude,n_years,mean_p24_mm,sd_p24_mm,flags\n"


def test_a_gauge_that_cannot_be_true_moves_no_answer(cli, tmp_path):
    (tmp_path / "cm.csv").write_text(f"{HEADER}MINE,-29.5,-53.0,25,11.2,3.1,suspect\n")
    answer = cli(*ASK, "--add-stations", "cm.csv", "--report", "m.docx").json
    assert answer["design"] == cli(*ASK).json["design"]
    assert answer["design"][0]["depth_mm"] == pytest.approx(232, abs=0.5)
    assert any("cannot be true: MINE" in text for text in answer["warnings"])
    assert any("cannot be true: MINE" in p.text for p in docx.Document("m.docx").paragraphs)


def test_nor_in_a_users_own_table(least):
    wrong = least.copy()
    wrong.loc[5, ["mean_p24_mm", "sd_p24_mm"]] /= 25.4
    with pytest.warns(regional.InputWarning):
        site = regional.Atlas.fit(wrong).at(city="Ijuí")
    assert site.mean_p24_mm == regional.Atlas.fit(least.drop(5)).at(city="Ijuí").mean_p24_mm
    storm = site.storm(duration_min=60, return_period_yr=10, lang="pt")
    assert any("não podem estar certos" in text for text in storm.warnings)


def test_a_doubted_gauge_is_named_wherever_it_weighs(cli, tmp_path):
    (tmp_path / "odd.csv").write_text(f"{HEADER}MINE,-29.5,-53.0,25,70,20,suspect\n")
    answer = cli(*ASK, "--add-stations", "odd.csv").json
    assert answer["nearest_gauge"] != "MINE"
    assert any("MINE, which weighs here" in text for text in answer["warnings"])


@pytest.mark.parametrize("text", ["excluded 2019 by ANA", "1998 excluded", "excluir o ano de 1972"])
def test_a_flag_that_may_mean_either_is_refused(cli, least, text):
    least.assign(flags=[text] + [""] * (len(least) - 1)).to_csv("s.csv", index=False)
    assert cli(*ASK, "--stations", "s.csv").refuses(text, "'excluded: '")


@pytest.mark.parametrize(
    "words",
    [
        ("idf", "--lat=-30,3", "--lon=-51,22"),
        ("idf", "--city", "Canoas", "--climate-factor=1,5"),
        ("flood", "uruguaiana", "--threshold", "alerta=750,5"),
        ("flood", "uruguaiana", "--threshold=alerta=750,5"),
    ],
)
def test_powershells_comma_is_doubted_in_every_form(cli, monkeypatch, words):
    monkeypatch.setenv("PSModulePath", "x")
    assert "PowerShell drops the zeros" in cli(*words).err


def test_a_users_text_is_never_reworded(current):
    with pytest.raises(regional.InputError, match="'Foo --out bar'"):
        current.at(city="Foo --out bar")


def test_threads_keep_their_own_warnings_and_leave_the_settings_alone(least, current):
    def study(row):
        flags = ["excluded" if index == row else "" for index in range(len(least))]
        found = regional.validate(least.assign(flags=flags), route="gumbel", method="idw")
        current.at(city="Canoas").plot(Figure().subplots())
        regional.Atlas.fit(least[: 60 + row])
        return [text for text in found.warnings if text.kind == "excluded_by_flag"]

    def settings():
        threads = [pool["num_threads"] for pool in threadpoolctl.threadpool_info()]
        return dict(matplotlib.rcParams), list(warnings.filters), threads

    with warnings.catch_warnings(action="ignore"), threadpoolctl.threadpool_limits(2):
        study(0)  # libraries add filters of their own as they are imported
        before = settings()
        with ThreadPoolExecutor(4) as pool:
            found = list(pool.map(study, range(4)))
        assert settings() == before
    for row, (text,) in enumerate(found):
        assert least["code"][row] in text


def test_a_second_run_into_a_folder_is_refused(cli, tmp_path):
    with staged_folder(tmp_path / "atlas", names=[], ours=[]):
        assert cli("atlas", "--no-maps", "--resolution", 50).refuses("another run")
    assert not list((tmp_path / "atlas").glob("*"))


def test_a_saved_atlas_is_not_overwritten_by_its_answer(cli, folder):
    assert cli(
        "idf", "--city", "Canoas", "--atlas", folder, "--out", folder / "atlas.json"
    ).refuses("also an input")


@pytest.mark.parametrize(
    "out", ["--out a.xlsx", "--out a.pdf", "--report a.pdf", "--report a.docx"]
)
def test_a_full_disk_is_a_clear_error(cli, tmp_path, monkeypatch, out):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", full)
    assert cli("idf", "--city", "Canoas", *out.split()).refuses("Free some space")
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(os.name == "nt" or not Path("/dev/full").exists(), reason="needs /dev/full")
def test_so_is_a_full_standard_output():
    with Path("/dev/full").open("wb") as full:
        command = [sys.executable, "-m", "regional", "basins"]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1), done.stderr


@pytest.mark.filterwarnings("ignore:Use `@` matmul")  # rioxarray's own
def test_a_grid_declares_its_nodata(current, tmp_path):
    grid = current.grid("mean_p24_mm", resolution_km=25)["mean_p24_mm"]
    grid.rio.to_raster(tmp_path / "a.tif")
    with rasterio.open(tmp_path / "a.tif") as raster:
        assert np.isnan(raster.nodata)
    assert np.isnan(grid.rio.nodata)
