"""Every keyword of a site, a storm and a hydrograph gives the right answer or an InputError."""

import datetime
import inspect
import pickle

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import regional

ONE = {"duration_min": 60, "return_period_yr": 10}
RATIONAL = {"runoff_coefficient": 0.5, "area_km2": 1}
FLOOD = {"area_km2": 25, "curve_number": 78, "return_period_yr": 50}
BY_TIME, BY_STREAM = {"concentration_min": 150}, {"length_km": 4, "drop_m": 60}
PATH = {"path": "a.pdf"}
CALLS = [
    ("site", "depth_mm", ONE),
    ("site", "intensity_mm_h", ONE),
    ("site", "table", {}),
    ("site", "table", {"areal_reduction": True, "area_km2": 25}),
    ("site", "plot", {}),
    ("site", "peak_flow", RATIONAL | BY_TIME),
    ("site", "peak_flow", RATIONAL | BY_STREAM),
    ("site", "return_period", {"depth_mm": 60, "duration_min": 60}),
    ("site", "storm", ONE),
    ("site", "hydrograph", FLOOD | BY_TIME),
    ("site", "hydrograph", FLOOD | BY_STREAM),
    ("site", "write_report", PATH | RATIONAL | BY_TIME | ONE | {"observed_mm": 60}),
    ("equation", "intensity_mm_h", ONE),
    *((result, "plot", {}) for result in ("storm", "flood")),
    *((result, name, PATH) for result in ("storm", "flood") for name in ("write", "write_report")),
]
WRONG = [
    *("", "abc", "1,5", {}, {60: 1}, [None], [60, "x"], np.nan, np.inf, -3, 60j, object()),
    *(pd.NA, pd.NaT, datetime.timedelta(hours=1), np.ma.array([60, 30], mask=[False, True])),
    *(np.timedelta64(60, "m"), np.timedelta64(60, "ns"), 10**400),
]
EMPTY = [[], (), np.array([]), pd.Series([], dtype=float)]


@pytest.fixture(scope="module")
def made(atlas):
    site = atlas.at(city="Canoas")
    storm, flood = site.storm(**ONE), site.hydrograph(**FLOOD, **BY_TIME)
    return {"site": site, "equation": site.equation, "storm": storm, "flood": flood}


@pytest.mark.parametrize(("owner", "name", "usual"), CALLS)
def test_wrong_and_empty_values_are_refused(made, owner, name, usual, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    method, on_arrays = getattr(made[owner], name), name in ("depth_mm", "intensity_mm_h")
    for keyword, parameter in inspect.signature(method).parameters.items():
        missing = [None] if parameter.default is parameter.empty else []
        for value in [*WRONG, *missing, *([] if on_arrays else EMPTY)]:
            with pytest.raises(regional.InputError):
                method(**usual | {keyword: value})
        for value in EMPTY if on_arrays else []:
            assert method(**usual | {keyword: value}).shape == (0,)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("kind", [float, np.int32, np.float32])
def test_any_kind_of_number_gives_the_same_flood(made, kind):
    asked = {name: kind(value) for name, value in (FLOOD | BY_TIME).items()}
    assert made["site"].hydrograph(**asked).to_dict() == made["flood"].to_dict()


def test_an_area_that_no_river_drains_is_refused(made):
    with pytest.raises(regional.InputError, match="m² are 1 km²"):
        made["site"].peak_flow(runoff_coefficient=0.5, area_km2=25e6, **BY_TIME)


@pytest.mark.parametrize("owner", ["site", "storm", "flood"])
def test_each_pickles_and_names_its_edition_wherever_it_shows(made, owner):
    again, axes = pickle.loads(pickle.dumps(made[owner])), Figure().subplots()
    assert repr(again) == repr(made[owner]) and again.edition == "sampaio"
    assert [note.kind for note in again.warnings] == [note.kind for note in made[owner].warnings]
    assert all(note.kind for note in again.warnings)
    drawn = " ".join(text.get_text() for text in again.plot(axes).texts)
    assert all("the edition sampaio" in text for text in (repr(again), again._repr_html_(), drawn))


def test_a_storm_and_a_flood_speak_the_language_asked_for(atlas):
    site = atlas.at(city="Chuí")
    for result in (site.storm(**ONE, lang="pt"), site.hydrograph(**FLOOD, **BY_TIME, lang="pt")):
        assert "blocos alternados" in repr(result)
        assert "O local não está cercado por postos: trata-se de extrapolação." in result.warnings
        assert not set(result.warnings) & set(site.warnings)


def test_what_extrapolates_warns(made):
    for method in (made["equation"].intensity_mm_h, made["site"].depth_mm, made["site"].storm):
        with pytest.warns(regional.InputWarning) as caught:
            method(duration_min=60, return_period_yr=500)
        kinds = [each.message.kind for each in caught]
        assert kinds == [
            "return_period_extrapolated",
            *["gumbel_too_low"] * (method.__self__ is made["site"]),
        ]
