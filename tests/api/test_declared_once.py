"""Columns and editions are declared once, as data, and every writer follows."""

import json
import os
import shutil
import subprocess
import sys

import openpyxl
import pandas as pd
import pytest

import regional
from regional._columns import column, declared_columns
from regional._language import speaking
from tests.conftest import ROOT
from tests.release import frozen_0_2
from tests.release.frozen import STORED

NO_KEYS = {"Item", "Value", "Time (ddMMMYYYY, HH:MM)", "Precipitation (MM)", "site"}


@pytest.mark.parametrize("name", frozen_0_2.COMMANDS)
@pytest.mark.parametrize("lang", ["en", "pt"])
def test_every_released_column_has_a_heading_of_its_own(name, lang):
    given = json.loads((frozen_0_2.STORED / f"{name}.json").read_bytes())
    books = [
        given.get("xlsx"),
        given.get("tables", {}).get("regional.xlsx"),
        {"": given.get("csv", {})},
    ]
    for table in (table for book in books if book for table in book.values()):
        keys = [key for key in table if key not in NO_KEYS]
        with speaking(lang):
            labels = [column(key).label for key in keys]
        assert len(set(labels)) == len(keys)
        assert not [
            key
            for key, label in zip(keys, labels, strict=True)
            if key == label and not key.startswith("T = ")
        ]


def test_no_key_is_declared_twice():
    lines = (ROOT / "data/columns.csv").read_text(encoding="utf-8").splitlines()
    assert len(declared_columns()) == len(lines) - 1


def test_labels_head_our_columns_and_leave_the_users(cli, tmp_path):
    (tmp_path / "p.csv").write_text("name,year,lat,lon\na,1999,-30,-52\n")
    asked = ("idf", "--points", "p.csv", "--labels", "--lang", "pt")
    headers = cli(*asked).out.splitlines()[0]
    assert headers.startswith("name,year,Latitude,Longitude,Bacia,")
    assert '"Altura em 60 min, T = 10 anos (mm)"' in headers
    cli(*asked, "--out", "a.xlsx")
    assert [c.value for c in openpyxl.load_workbook("a.xlsx").active[1]][:3] == [
        "name",
        "year",
        "Latitude",
    ]
    assert cli(*asked, "--out", "a.json").refuses("só vale para tabelas")


@pytest.mark.filterwarnings("ignore::regional.InputWarning")
@pytest.mark.parametrize("name", ["a.csv", "a.xlsx", "a.gpkg"])
@pytest.mark.parametrize("lang", ["en", "pt"])
def test_a_labelled_station_table_is_read_back(tmp_path, name, lang):
    study = regional.fit_gauges(STORED / "maxima.csv", lang=lang)
    plain = regional.load_stations(study.write(tmp_path / f"plain_{name}"))
    pd.testing.assert_frame_equal(
        regional.load_stations(study.write(tmp_path / name, labels=True)), plain
    )


@pytest.mark.filterwarnings("ignore:Gauges share a point")
@pytest.mark.parametrize("edition", ["sampaio", "2024"])
def test_an_edited_table_is_the_users(edition):
    stations = regional.load_stations(edition=edition)
    assert regional.Atlas.fit(stations[::-1], "idw").edition == edition
    stations["idf_a"] *= 0.6
    site = regional.Atlas.fit(stations, "idw").at(city="Canoas")
    assert (
        site.edition is None
        and "the user's table" in repr(site)
        and "Sampaio (2011)" not in repr(site)
    )


def test_a_bare_validate_names_the_way_to_the_current_edition(cli):
    asked = ("validate", "--method", "idw", "--route", "gumbel")
    assert "Give it --edition 2024" in cli(*asked).err
    assert "With no edition named" not in cli(*asked, "--edition", "sampaio").err


def test_a_new_edition_is_files_alone(tmp_path, current):
    for name in ("regional", "data"):
        shutil.copytree(ROOT / name, tmp_path / name)
    folder = tmp_path / "data/stations"
    table = pd.read_csv(folder / "edition2024.csv", dtype={"code": str})
    table[["mean_p24_mm", "sd_p24_mm"]] *= 1.1
    table.assign(climate_year=2025).to_csv(folder / "edition2025.csv", index=False)
    climate = json.loads((folder / "edition2024_climate.json").read_bytes())
    (folder / "edition2025_climate.json").write_text(json.dumps(climate | {"climate_year": 2025}))

    def idf(*words):
        command = [sys.executable, "-m", "regional", "idf", "--city", "Canoas", "--format", "json"]
        environment = os.environ | {"PYTHONPATH": str(tmp_path)}
        return subprocess.run(
            [*command, *words], cwd=tmp_path, env=environment, capture_output=True
        )

    new, old = idf(), json.loads(idf("--edition", "2024").stdout)
    assert b"the 2025 edition" in new.stderr
    assert (old["edition"], old["mean_p24_mm"]) == (
        "2024",
        pytest.approx(current.at(city="Canoas").mean_p24_mm),
    )
    assert json.loads(new.stdout)["mean_p24_mm"] == pytest.approx(
        1.1 * old["mean_p24_mm"], rel=1e-4
    )
