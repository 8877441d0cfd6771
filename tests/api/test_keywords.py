"""Each keyword of the atlas's calls, given what a Python caller might: an answer, or InputError."""

import inspect

import pandas as pd
import pytest
import shapely

import regional
from tests.release.frozen import STORED
from tests.studies.test_keywords import JUNK

pytestmark = pytest.mark.filterwarnings("ignore::regional.InputWarning")

POINTS = pd.DataFrame({"latitude": [-29.69], "longitude": [-53.81]})
COARSE = {"resolution_km": 50}
CALLS = {
    "Atlas.fit": {"method": "idw", "edition": "sampaio"},
    "Atlas.load": {"folder": STORED.parent / "format_1"},
    "atlas.at": {"lat": -30, "lon": -52},
    "atlas.idf": {"lat": -30, "lon": -52},
    "atlas.at_points": {"points": POINTS},
    "atlas.over_areas": {"areas": shapely.box(-52.0, -29.4, -51.9, -29.3)},
    "atlas.grid": {"themes": "cv", **COARSE},
    "atlas.isolines": {"themes": "cv", **COARSE},
    "atlas.plot": {"theme": "mean_p24_mm", **COARSE},
    "map_column": {"points": None, "column": "altitude_m", "method": "idw", **COARSE},
    "load_stations": {},
    "load_basins": {},
    "write_atlas": {"maps": False, **COARSE},
}
SWITCHES = {"areal_reduction", "reset", "maps", "labels"}
EMPTY = ("empty list", "empty array", "empty frame")
# What only looks like junk: a switch turned on, an empty choice, a folder named "False".
TAKEN = {
    *((keyword, "true") for keyword in SWITCHES),
    ("columns", "empty dict"),
    ("export", "empty list"),
    ("export", "empty array"),
    ("folder", "text"),
    *((keyword, label) for keyword in ("duration_min", "return_period_yr") for label in EMPTY),
}


def function(name, atlas=regional.Atlas):
    owner, _, last = name.rpartition(".")
    return getattr({"": regional, "Atlas": regional.Atlas, "atlas": atlas}[owner], last)


def keywords():
    named = [(n, k) for n in CALLS for k in inspect.signature(function(n)).parameters]
    return [(name, k) for name, k in named if k != "self"]


@pytest.mark.parametrize(("name", "keyword"), keywords())
def test_junk_is_refused(name, keyword, atlas, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    usual = CALLS[name] | ({"atlas": atlas} if name == "write_atlas" else {})
    if keyword in ("stations", "path"):
        usual = {k: value for k, value in usual.items() if k != "edition"}
    taken = []
    for label, value in JUNK.items():
        if (keyword, label) in TAKEN:
            continue
        try:
            function(name, atlas)(**(usual | {keyword: value}))
        except regional.InputError as error:
            assert " --" not in str(error), label
        except Exception as error:
            taken.append(f"{label}: {error!r}"[:150])
        else:
            taken.append(label)
    assert not taken, "\n".join(taken)


@pytest.mark.parametrize("keyword", ["duration_min", "return_period_yr"])
def test_an_empty_request_gives_the_equation_and_no_depth(atlas, keyword):
    whole, bare = atlas.at_points(POINTS), atlas.at_points(POINTS, **{keyword: []})
    assert not bare.filter(like="yr_mm").columns.size
    assert bare["idf_a"].equals(whole["idf_a"])
