import json
import os
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import pytest
from filelock import FileLock
from hypothesis import settings

import regional
from regional.cli._main import main
from regional.spatial import _pykrige

ROOT = Path(__file__).parents[1]
collect_ignore = ["export/plugin_probe.py"]  # it runs inside QGIS

settings.register_profile("quick", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("quick")


@dataclass
class Run:
    status: int
    data: bytes
    err: str

    @property
    def out(self):
        return self.data.decode()

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out, parse_constant=pytest.fail)

    def refuses(self, *words):
        """Status 2, nothing printed, and a few lines with each of these words."""
        assert self.status == 2, self.err
        assert self.out == ""
        assert len(self.err.splitlines()) <= 5
        for word in words:
            assert word in self.err
        return True


@pytest.fixture
def cli(capsysbinary, tmp_path, monkeypatch):
    """Runs `regional` in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        capsysbinary.readouterr()
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        out, err = capsysbinary.readouterr()
        return Run(stop.value.code, out, err.decode())

    return run


@pytest.fixture(autouse=True)
def _pykrige_if_installed(request, monkeypatch):
    """On a Python for which PyKrige has no wheel, a test is skipped as soon as it needs it."""
    if not _pykrige.pykrige_installed() and "without_pykrige" not in request.node.name:
        monkeypatch.setattr(_pykrige, "_require_installed", lambda: pytest.importorskip("pykrige"))


@pytest.fixture(scope="session")
def real():
    """Other people's files, which the project may not hold."""
    if "REGIONAL_TEST_DATA" not in os.environ:
        pytest.skip("REGIONAL_TEST_DATA is not set")
    path = (ROOT / os.environ["REGIONAL_TEST_DATA"]).resolve()
    if not path.is_dir():
        pytest.fail(f"REGIONAL_TEST_DATA names {path}, which is no folder")
    return path


@pytest.fixture(scope="session")
def printed():
    """Sampaio's tables as printed, by name."""
    folder = ROOT / "scripts" / "sampaio2011"
    return {
        path.stem: pd.read_csv(path, dtype={"code": str}, index_col="code")
        for path in folder.glob("*.csv")
    }


@pytest.fixture(scope="session")
def atlas():
    """Of Sampaio's gauges, whose numbers are in print."""
    return regional.Atlas.fit(edition="sampaio")


@pytest.fixture(scope="session")
def current():
    """The atlas that users get."""
    return regional.Atlas.fit()


@pytest.fixture(scope="session")
def folder(atlas, tmp_path_factory):
    """That atlas, written once for all workers. Tests must not alter it."""
    own = tmp_path_factory.getbasetemp()
    shared = own.parent if "PYTEST_XDIST_WORKER" in os.environ else own
    target = shared / "built" / "atlas"
    with FileLock(shared / "built.lock"):
        if not (target / "atlas.json").exists():
            regional.write_atlas(atlas, target)
    return target


@pytest.fixture
def least():
    """The bundled gauges, less Giruá, with the fewest columns that a station table needs."""
    stations = regional.load_stations().query("code != '02854003'").reset_index(drop=True)
    table = stations.assign(latitude=stations.geometry.y, longitude=stations.geometry.x)
    columns = ["code", "latitude", "longitude", "n_years", "mean_p24_mm", "sd_p24_mm"]
    return pd.DataFrame(table[columns])
