"""What the result of every study promises, and that it is the command's."""

import copy
import json
import pickle
import re
import warnings

import geopandas as gpd
import matplotlib
import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure

import regional
from regional._paths import bundled
from tests.release.frozen import STORED

pytestmark = pytest.mark.filterwarnings("ignore::regional.InputWarning")

MAXIMA, STATIONS = STORED / "maxima.csv", STORED / "stations.csv"
# The class, the call's arguments, and the same as a command.
STUDIES = {
    "flood_frequency": (
        "FloodStudy",
        {"files": "uruguaiana", "thresholds": {"alert": 750}},
        ["flood", "uruguaiana", "--threshold", "alert=750"],
    ),
    "homogeneity": ("HomogeneityStudy", {"files": MAXIMA}, ["homogeneity", MAXIMA]),
    "uncertainty": (
        "UncertaintyStudy",
        {"cv": 0.22, "return_period_yr": [2, 100]},
        ["uncertainty", "--cv", 0.22, "--return-period", 2, "--return-period", 100],
    ),
    "compare": ("ComparisonStudy", {}, ["compare"]),
    "validate": (
        "ValidationStudy",
        {"stations": STATIONS, "route": "gumbel"},
        ["validate", "--stations", STATIONS, "--route", "gumbel"],
    ),
}


@pytest.fixture(scope="module", params=STUDIES)
def made(request):
    kind, keywords, command = STUDIES[request.param]
    with warnings.catch_warnings(record=True, action="always") as raised:
        study = getattr(regional, request.param)(**keywords, lang="pt")
    assert type(study) is getattr(regional, kind)
    return study, [*command, "--lang", "pt"], raised


def test_it_is_what_the_command_gives(made, cli, tmp_path):
    study, command, _ = made
    printed = cli(*command, "--format", "json", "--out", "command.csv").json
    ours = study.to_dict()
    # Python's warnings name keywords where the command's name flags.
    assert len(ours.pop("warnings")) == len(printed.pop("warnings")) == len(study.warnings)
    assert ours == printed
    assert study.write("call.csv").read_bytes() == (tmp_path / "command.csv").read_bytes()
    with pytest.raises(regional.InputError, match=r"\.json"):
        study.write("call.doc")


def test_its_warnings_have_kinds_and_point_at_the_caller(made):
    study, _, raised = made
    assert all(re.fullmatch(r"[a-z_\d]+", text.kind) for text in study.warnings)
    assert [str(w.message) for w in raised] == [t for t in study.warnings if not t.standing]
    assert all(warning.filename == __file__ for warning in raised)


def test_it_can_be_sent_to_another_process(made):
    study = made[0]
    again = pickle.loads(pickle.dumps(study))
    assert again.to_dict() == study.to_dict() and repr(again) == repr(study)
    assert [text.kind for text in again.warnings] == [text.kind for text in study.warnings]


def test_it_shows_as_a_person_would_write_it(made):
    study = made[0]
    assert not re.search(r"\d[.,]\d{9}", repr(study)) and re.search(r"\d,\d", repr(study))
    assert study._repr_html_().startswith("<pre>")
    tables = [value for value in vars(study).values() if isinstance(value, pd.DataFrame)]
    assert len(tables) >= 2 and len(tables[0])


def test_its_plot_is_pyplots_and_leaves_the_settings_alone(made):
    study = made[0]
    pyplot.switch_backend("agg")
    with matplotlib.rc_context({"font.size": 20, "lines.linewidth": 7}):
        before = dict(matplotlib.rcParams)
        figure = study.plot().figure
        assert dict(matplotlib.rcParams) == before
    assert pyplot.get_fignums() == [figure.number]
    pyplot.close(figure)
    assert figure.axes[0].yaxis.get_major_formatter()(1.5, 0) == "1,5"
    for wrong in ("axes", figure):  # that figure is no longer empty
        with pytest.raises(regional.InputError):
            study.plot(wrong)


def test_a_flood_study_is_still_a_dict():
    study = regional.flood_frequency("uruguaiana", stage=[1358], thresholds=["alert=750"])
    plain = study.to_dict()
    assert isinstance(study, dict) and type(plain) is dict
    assert study == plain == json.loads(json.dumps(study)) == study.copy() == {**study}
    assert copy.copy(study) == copy.deepcopy(study) == plain
    released = list(json.loads((STORED / "flood.json").read_bytes()))
    assert list(study)[: len(released)] == released
    assert study.events["stage_cm"].tolist() == [1358, 750]
    assert study.dropped.empty and "reason" in study.dropped
    axes = Figure().subplots()
    assert study.plot(ax=axes, kind="rating") is axes and not pyplot.get_fignums()


def test_a_result_never_overwrites_what_it_read(tmp_path):
    (tmp_path / "rio.csv").write_bytes(bundled("rivers/uruguaiana_maxima.csv").read_bytes())
    for study in (
        regional.flood_frequency(tmp_path / "rio.csv"),
        regional.uncertainty(tmp_path / "rio.csv", return_period_yr=10),
    ):
        with pytest.raises(regional.InputError, match="also an input"):
            study.write(tmp_path / "rio.csv")


def test_a_river_from_pandas_is_the_river_from_its_files():
    maxima = pd.read_csv(bundled("rivers/uruguaiana_maxima.csv"), parse_dates=["date"])
    curves = pd.read_csv(bundled("rivers/uruguaiana_rating.csv"))
    expected = regional.flood_frequency("uruguaiana").quantiles
    pd.testing.assert_frame_equal(
        regional.flood_frequency(maxima, rating=curves).quantiles, expected
    )
    dated = maxima.set_index("date")
    daily = dated["flow_m3s"].reindex(pd.date_range("1982", f"{dated.index.year.max()}-12-31"))
    for records, rating in (
        (dated["stage_cm"], curves),
        (dated["flow_m3s"].rename(None), None),
        (dated["flow_m3s"].groupby(dated.index.year).max(), None),
        (daily.fillna(1000.0)[str(dated.index.year.min()) :], None),
    ):
        found = regional.flood_frequency(records, rating=rating).quantiles
        assert found["value"].tolist() == pytest.approx(expected["value"].tolist(), rel=1e-4)
    cv = regional.uncertainty(dated["flow_m3s"], return_period_yr=10).widths["cv"][0]
    assert cv == pytest.approx(maxima["flow_m3s"].std() / maxima["flow_m3s"].mean())


def test_a_region_from_pandas_is_the_region_from_its_files():
    maxima = pd.read_csv(MAXIMA, dtype={"code": str})
    expected = regional.homogeneity(MAXIMA)
    assert regional.homogeneity(maxima).to_dict() == expected.to_dict()
    for moments in (regional.fit_stations(MAXIMA), expected.sites):
        found = regional.homogeneity(moments).regions
        assert found["h1"][0] == pytest.approx(expected.regions["h1"][0])


def test_a_validation_from_pandas_is_that_from_its_files():
    options = {"route": "gumbel", "method": "idw"}
    expected = regional.validate(held_out=MAXIMA, **options)
    maxima = pd.read_csv(MAXIMA, dtype={"code": str})
    places = maxima.drop_duplicates("code")
    inventory = gpd.GeoDataFrame(
        places[["code"]], geometry=gpd.points_from_xy(places.longitude, places.latitude), crs=4674
    )
    found = regional.validate(
        regional.load_stations(),
        held_out=maxima.drop(columns=["latitude", "longitude"]),
        inventory=inventory,
        **options,
    )
    pd.testing.assert_frame_equal(found.design, expected.design)
    pd.testing.assert_frame_equal(found.exceedance, expected.exceedance)


def test_a_recording_gauge_from_pandas_is_compared():
    hours = pd.date_range("2001-01-01 01:00", "2006-01-01", freq="h")
    rng = np.random.default_rng(0)
    rain = pd.Series(rng.exponential(4, len(hours)) * (rng.random(len(hours)) < 0.05), hours)
    study = regional.compare(rain.round(1).rename("rain_mm"), min_years=5)
    assert study.to_dict()["source"] == "gauges"
    assert study.ratios["ratio"].iloc[-1] == 1 and study.ratios["duration_min"].iloc[0] == 60
