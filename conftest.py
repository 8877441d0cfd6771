"""Tests and doctests run in English, whatever the machine's language."""

import pytest


@pytest.fixture(autouse=True, scope="session")
def _english():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LC_ALL", "C.UTF-8")
        yield
