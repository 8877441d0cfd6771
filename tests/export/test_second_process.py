"""The second process of an atlas must be harmless wherever it is started from."""

import contextlib
import os
import signal
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import nbformat
import psutil
import pytest
from nbclient import NotebookClient

from regional import Atlas, write_atlas
from regional._language import on_command_line, option, say, speaking
from regional._messages import note
from regional.export.folders import _second_process
from regional.export.folders._second_process import second_process
from regional.export.page import _page
from tests.conftest import ROOT

# No `if __name__ == "__main__"`, and processes are spawned, as on Windows.
SCRIPT = """
import multiprocessing, signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
multiprocessing.set_start_method("spawn", force=True)
import regional
from regional.export.folders import _second_process
_second_process.cores = lambda: 2
print("started")
atlas = regional.Atlas.fit(region="G090")
regional.write_atlas(atlas, "atlas", resolution_km=10, duration_min=60, return_period_yr=10)
print("drawn here" if "regional.export.maps._book" in sys.modules else "drawn there")
"""


@pytest.fixture(autouse=True)
def _two_cores(monkeypatch):
    monkeypatch.setattr(_second_process, "cores", lambda: 2)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))


def signing(path, only_in=None):
    if only_in not in (None, os.getpid()):
        os._exit(1)
    yield
    path.write_text(f"{os.getpid()} {say('en', 'pt')}")
    yield note("kind", "Give " + option("--region"), "Informe " + option("--region"))


def done(job, folder):
    before = psutil.Process().children()
    with second_process("json") as second:
        second.begin(job, folder / "job")
        steps = list(second.steps())
    assert set(psutil.Process().children()) <= set(before)
    return steps


def test_the_job_is_done_elsewhere_in_our_language(tmp_path):
    with speaking("pt"), on_command_line():
        _, warning = done(partial(signing, tmp_path / "é"), tmp_path)
    assert (warning, warning.kind) == ("Informe --region", "kind")
    process, lang = (tmp_path / "é").read_text().split()
    assert int(process) != os.getpid() and lang == "pt"


@pytest.mark.parametrize("why", ["one core", "inside QGIS", "no Python", "no pickle", "it dies"])
def test_what_it_cannot_do_is_done_here(tmp_path, monkeypatch, why):
    job = partial(signing, tmp_path / "by", os.getpid() if why == "it dies" else None)
    if why == "one core":
        monkeypatch.setattr(_second_process, "cores", lambda: 1)
    if program := {"inside QGIS": "qgis-bin.exe", "no Python": "python"}.get(why):
        monkeypatch.setattr(sys, "executable", str(tmp_path / program))
    assert done((lambda: job()) if why == "no pickle" else job, tmp_path)[0] is None
    assert int((tmp_path / "by").read_text().split()[0]) == os.getpid()


def test_its_error_is_raised_here(tmp_path):
    with pytest.raises(FileNotFoundError):
        done(partial(signing, tmp_path / "no folder" / "by"), tmp_path)


def test_without_maps_it_writes_the_page_of_a_large_network(tmp_path, monkeypatch):
    atlas, options = Atlas.fit(region="G090"), {"resolution_km": 10, "maps": False, "lang": "pt"}
    here = write_atlas(atlas, tmp_path / "here", **options)
    monkeypatch.setattr(_second_process, "LARGE_NETWORK", 100)
    monkeypatch.setattr(_page, "Numbers", None)  # so this process can write no page
    there = write_atlas(atlas, tmp_path / "there", **options)
    assert (there / "index.html").read_bytes() == (here / "index.html").read_bytes()


def files(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def drawing(folder):
    """The script and its second process, once that has drawn a map."""
    run = subprocess.Popen([sys.executable, "script.py"], cwd=folder, stderr=subprocess.DEVNULL)
    while not any(folder.glob("atlas/.regional-*/maps/*.png")):
        assert run.poll() is None
        time.sleep(0.02)
    (second,) = psutil.Process(run.pid).children()
    return run, second


@pytest.fixture(scope="module")
def scripted(tmp_path_factory):
    folder = tmp_path_factory.mktemp("script")
    (folder / "script.py").write_text(SCRIPT)
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    return folder, subprocess.check_output(
        [sys.executable, "script.py"], cwd=folder, env=environment, text=True
    )


def test_a_script_with_no_main_guard_runs_once(scripted):
    folder, printed = scripted
    assert printed.splitlines() == ["started", "drawn there"]
    assert len(list(folder.glob("atlas/maps/*.png"))) == 20


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a POSIX signal")
@pytest.mark.parametrize("to_both", [True, False], ids=["terminal", "first process alone"])
def test_ctrl_c_leaves_the_old_atlas_and_no_process(scripted, to_both):
    before = files(scripted[0])
    run, second = drawing(scripted[0])
    run.send_signal(signal.SIGINT)
    if to_both:
        second.send_signal(signal.SIGINT)
    assert run.wait(60) == -signal.SIGINT
    assert not second.is_running()
    assert files(scripted[0]) == before


def test_it_ends_when_the_first_process_is_killed(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    run, second = drawing(tmp_path)
    run.kill()
    run.wait()
    with contextlib.suppress(psutil.NoSuchProcess):
        while second.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.02)
    assert len(list(tmp_path.glob("atlas/.regional-*/maps/*.png"))) < 17


@pytest.mark.filterwarnings("ignore:Proactor event loop")
def test_from_a_notebook(tmp_path):
    book = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(SCRIPT)])
    NotebookClient(book, resources={"metadata": {"path": tmp_path}}).execute()
    assert "".join(output["text"] for output in book.cells[0].outputs) == "started\ndrawn there\n"
    assert Path(tmp_path, "atlas/atlas.pdf").exists()
