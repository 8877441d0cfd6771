"""`regional.fit_gauges` and its result."""

import inspect
import pickle

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import regional
from tests.gauges.networks import network

pytestmark = pytest.mark.filterwarnings("ignore::regional.InputWarning")
PEAKS = pd.Series({year: 60.0 + year * 37 % 70 for year in range(1990, 2021)}, name="02951010")


@pytest.fixture(scope="module")
def table():
    return network(gauges=6)


@pytest.fixture(scope="module")
def study(table):
    return regional.fit_gauges(table.drop(columns="truth"), climate_year=2024)


def test_the_table_is_nearer_the_climate_of_its_year_than_the_plain_means_are():
    table = network(rise=0.06, spread=0.03)
    truth = 1.13 * table.groupby("code")["truth"].first().to_numpy()
    errors = [
        np.log(regional.fit_stations(table.drop(columns="truth"), **given)["mean_p24_mm"] / truth)
        for given in ({}, {"climate_year": 2024})
    ]
    assert errors[0].mean() < -0.12
    assert abs(errors[1].mean()) < 0.02
    assert errors[1].std() < 0.6 * errors[0].std()


def test_the_command_gives_what_the_call_gives(cli, study, table):
    table.drop(columns="truth").to_csv("years.csv", index=False)
    run = cli("fit", "years.csv", "--climate-year", 2024, "--format", "json")
    data = study.to_dict()
    assert run.json["climate"] == data["climate"]
    assert [g["mean_p24_mm"] for g in run.json["gauges"]] == list(study.stations["mean_p24_mm"])
    assert data["format_version"] == 2
    rate = f"{data['climate']['trend_pct_decade']:+.1f}% a decade"
    assert rate in cli("fit", "years.csv", "--climate-year", 2024).out
    assert cli("fit", "years.csv", "--climate-year", 2025).refuses("beyond the records", "2024")
    assert cli("fit", "years.csv", "--climate-year", 2024, "--years", ":2010").refuses("2010")
    assert cli("fit", "years.csv", "--climate-year", 2024, "--procedure", "sampaio").refuses(
        "screen"
    )


@pytest.mark.parametrize(
    ("name", "options"),
    [("s.gpkg", {}), ("s.xlsx", {}), ("s.csv", {}), ("s.csv", {"csv_br": True})],
)
def test_the_table_reads_back_alike_however_it_is_saved(study, tmp_path, name, options):
    back, ours = regional.load_stations(study.write(tmp_path / name, **options)), study.stations
    for column in (
        "mean_p24_mm",
        "sd_p24_mm",
        "climate_error",
        "trend_pct_decade",
        "largest_day_mm",
    ):
        assert back[column].to_numpy() == pytest.approx(ours[column].to_numpy(), rel=1e-13)
    for column in ("code", "climate_year", "largest_day_date", "format_version"):
        assert list(back[column]) == list(ours[column])


def test_it_can_be_sent_to_another_process(study):
    copy = pickle.loads(pickle.dumps(study))
    assert copy.to_dict() == study.to_dict()
    assert [note.kind for note in copy.warnings] == [note.kind for note in study.warnings]


def test_its_tables_and_plots(study, table):
    assert len(study.years) == len(table)
    assert set(study.design["code"]) == set(study.stations["code"])
    assert study.climate["factor"].mean() == pytest.approx(1)
    dots = study.plot(figure=Figure()).axes[0].lines[0]
    assert list(dots.get_ydata()) == list(study.climate["factor"])
    assert study.plot("G01", figure=Figure()).get_suptitle() == "G01"
    for code in ("nowhere", [], 1.5):
        with pytest.raises(regional.InputError, match="code is"):
            study.plot(code)


def test_it_keeps_its_language_and_overwrites_no_input(tmp_path):
    PEAKS.rename("max_mm").to_csv(tmp_path / "peaks.csv", index_label="year")
    study = regional.fit_gauges(tmp_path, lang="pt")
    assert "Gumbel por momentos" in repr(study)
    assert "Postos ajustados" in study.write_report(tmp_path / "r.html").read_text(encoding="utf-8")
    with pytest.raises(regional.InputError):
        study.write(tmp_path / "peaks.csv")


@pytest.mark.parametrize("scale", [2.5, 0.4])
def test_a_mean_that_the_region_does_not_have_is_the_first_warning(scale):
    study = regional.fit_gauges([PEAKS * scale, "no-such-file.csv"])
    assert study.warnings[0].kind == "unusual_mean"
    assert "suspect" in study.stations["flags"][0]


def by_duration(durations):
    return pd.DataFrame({f"{t} min": (PEAKS * (t / 1440) ** 0.3).round(1) for t in durations})


def test_maxima_by_duration_are_one_recording_gauge_with_no_factor():
    table = by_duration([10, 30, 60, 360, 720, 1440])
    table.iloc[0, 2], table.iloc[5:, 4] = np.nan, np.nan
    study = regional.fit_gauges(table.rename_axis("year"))
    (gauge,) = study.stations.itertuples()
    assert (gauge.record, gauge.idf_from_min, gauge.idf_to_min) == ("recording", 10, 1440)
    assert gauge.mean_p24_mm == pytest.approx(PEAKS.mean())
    design = study.design.query("return_period_yr == 100").set_index("duration_min")["depth_mm"]
    hourly = table["60 min"]
    assert design[60] == pytest.approx(hourly.mean() + 3.1367 * hourly.std(), rel=1e-4)
    assert 720 not in design
    assert "durations_short" in gauge.flags


def test_a_table_that_stops_short_of_a_day_says_that_its_day_is_an_estimate():
    study = regional.fit_gauges(by_duration([10, 30, 60, 120]).rename_axis("year"))
    assert study.stations["idf_to_min"][0] == 120
    assert study.stations["mean_p24_mm"][0] == pytest.approx(PEAKS.mean(), rel=0.15)
    assert any(note.kind == "day_estimated" for note in study.warnings)


ODD = [None, "", "x", [], [None], {}, {"a": 1}, (1, 2, 3), 0, -1, 1.5, True, b"x", np.nan, object()]
ODD += [np.array([]), np.array([[1, 2], [3, 4]]), pd.DataFrame(), pd.Series(dtype=float), pd.NA]


def keywords(function):
    return [(function, name) for name in inspect.signature(function).parameters]


@pytest.mark.parametrize(
    ("function", "keyword"), [*keywords(regional.fit_gauges), *keywords(regional.load_stations)]
)
def test_an_odd_value_is_refused_or_changes_nothing(function, keyword):
    def means(**given):
        if function is regional.load_stations:
            return list(function(**given)["mean_p24_mm"])
        return list(function(**{"files": PEAKS} | given).stations["mean_p24_mm"])

    usual = means()
    for value in ODD:
        if (keyword, repr(value)) == ("daily_factor", "1.5"):
            continue
        try:
            answer = means(**{keyword: value})
        except regional.InputError:
            continue
        assert answer == usual, value
        assert value is None or len(value) == 0, value


def test_fit_stations_takes_the_same_keywords_and_passes_each_on(monkeypatch):
    ours = inspect.signature(regional.fit_stations).parameters
    assert ours == inspect.signature(regional.fit_gauges).parameters
    passed = {}

    def spy(files, **given):
        passed.update(given, files=files)
        return pd.Series({"stations": None})

    monkeypatch.setattr("regional.studies.gauge_fit._study.fit_gauges", spy)
    regional.fit_stations(**{name: name for name in ours})
    assert passed == {name: name for name in ours}


def test_a_table_of_the_great_years_alone_is_warned_of():
    maxima = pd.Series(np.random.default_rng(0).gumbel(80, 20, 60), range(1961, 2021))
    assert "absent_years" in [w.kind for w in regional.fit_gauges(maxima.nlargest(20)).warnings]
    assert "absent_years" not in [w.kind for w in regional.fit_gauges(maxima[::-1][:20]).warnings]


def test_yearly_totals_are_named_for_what_they_may_be():
    totals = pd.Series(np.linspace(1200, 2000, 20), range(2001, 2021))
    with pytest.raises(regional.InputError, match="yearly totals"):
        regional.fit_gauges(totals, lang="en")


def test_many_gauges_that_are_not_fitted_do_not_bury_the_other_warnings():
    maxima = pd.DataFrame(np.random.default_rng(0).gumbel(80, 20, (15, 20)), range(2001, 2016))
    maxima.iloc[3:, 1:] = np.nan
    study = regional.fit_gauges(maxima.add_prefix("G"), lang="en")
    told = [text for text in study.warnings if text.kind == "not_fitted"]
    assert len(told) == 9 and "11 more" in told[-1] and "G9" in told[-1]
    assert all("too short" in gauge["reason"] for gauge in study.to_dict()["refused"])


def test_a_shared_note_comes_once_and_at_the_callers_line():
    with pytest.warns(regional.InputWarning) as caught:
        regional.fit_stations(pd.DataFrame({"A": PEAKS, "B": PEAKS + 5}), lang="en")
    assert {each.filename for each in caught} == {__file__}
    assumed = [str(each.message) for each in caught if each.message.kind == "variable_assumed"]
    assert assumed == ["A, B: each column was taken as one gauge's rain."]
