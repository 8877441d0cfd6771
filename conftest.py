"""What holds for tests and doctests alike."""

import gc
import os
import sys

import pytest

# Before NumPy is imported. Workers have the cores already, and BLAS's threads would fight them.
if "PYTEST_XDIST_WORKER" in os.environ:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

pytest_plugins = ["tests.quick"]


def pytest_collection_finish():
    """Every library and test is loaded by now, and searching them for garbage finds none."""
    gc.freeze()
    gc.set_threshold(100_000)  # as the command does


@pytest.fixture(autouse=True, scope="session")
def _isolated(tmp_path_factory):
    """In English and with no installed basins, whatever the machine has."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LC_ALL", "C.UTF-8")
        patch.delenv("PYTHONIOENCODING", raising=False)  # run.py sets it for the workers alone
        patch.setenv("REGIONAL_HOME", str(tmp_path_factory.mktemp("home")))
        yield


@pytest.fixture(autouse=True)
def _doctest_in_an_empty_folder(request):
    """Examples write files, and leave figures open, as a user's would."""
    if isinstance(request.node, pytest.DoctestItem):
        request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("tmp_path"))
    yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")


def pytest_terminal_summary(terminalreporter, config):
    """A run without the real files must not look like a whole one."""
    lacking = [
        report
        for report in terminalreporter.stats.get("skipped", [])
        if "REGIONAL_TEST_DATA" in str(report.longrepr)
    ]
    if not lacking:
        return
    message = (
        f"{len(lacking)} tests against real files were NOT RUN, since REGIONAL_TEST_DATA is not "
        "set. docs/explanation/testing.md says where those files come from."
    )
    terminalreporter.section("NOT A WHOLE RUN", sep="!", yellow=True, bold=True)
    terminalreporter.line(message, yellow=True, bold=True)
    if "GITHUB_ACTIONS" in os.environ:
        terminalreporter.line(f"::warning::{message}")
