"""Tests and doctests run in English and with no installed basins, whatever the machine has."""

import pytest


@pytest.fixture(autouse=True, scope="session")
def _isolated(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LC_ALL", "C.UTF-8")
        patch.setenv("REGIONAL_HOME", str(tmp_path_factory.mktemp("home")))
        yield
