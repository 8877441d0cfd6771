"""The bundled 2024 edition, and users' gauges added to it."""

import json
import runpy

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
from geopandas.testing import assert_geodataframe_equal

import regional
from regional._paths import bundled
from regional.gauges._adding import edition_trend, with_added_stations
from regional.gauges._climate import Trend
from regional.gauges._columns import IDF, derived_themes
from regional.gauges._editions import edition_of
from regional.gauges._gauge import bundled_positions
from regional.gauges._loading import checked_stations
from regional.gauges._station_table import climate_year_of
from regional.rainfall._disaggregation import disaggregation_named
from tests.conftest import ROOT
from tests.gauges.networks import network


@pytest.fixture
def edition():
    return regional.load_stations(edition="2024")


def test_the_quick_reading_is_what_the_checks_would_give(edition):
    checked = regional.load_stations(bundled("stations/edition2024.csv"))
    assert_geodataframe_equal(edition, checked, check_dtype=False)
    assert edition.select_dtypes("number").dtypes.equals(checked.select_dtypes("number").dtypes)


def test_its_equations_are_those_of_todays_inmet_rs(edition):
    mean, cv = edition["mean_p24_mm"].to_numpy(), edition["cv"].to_numpy()
    ours = derived_themes(mean_p24_mm=mean, cv=cv, disaggregation=disaggregation_named("inmet-rs"))
    for name in IDF:
        assert edition[name].to_numpy() == pytest.approx(ours[name], rel=1e-6)


def test_it_keeps_the_extremes_of_may_2024_and_not_the_slips_of_the_pen(edition):
    largest = edition.set_index("code")["largest_day_mm"]
    assert list(largest[["02952038", "02952001", "02852014"]]) == [398.7, 314, 293.7]
    assert largest.max() == 398.7
    assert largest["02853033"] < 347  # seems to be several days' rain
    assert edition["cv"].max() < 0.65
    assert not {"83967", "03051011"} <= set(edition["code"])


@pytest.mark.filterwarnings("ignore::regional.InputWarning")
def test_the_records_give_the_bundled_files(real, edition):
    study = regional.fit_gauges(
        real / "maxima/rs_gauge_years.csv",
        inventory=real / "inventory/rs_gauges.csv",
        climate_year=2024,
        disaggregation="inmet-rs",
    )
    built = checked_stations(study.stations)
    assert edition_of(built) == "2024"
    for name in ("flags", "largest_day_date", "climate_error", "l_skewness"):
        pd.testing.assert_series_equal(built[name], edition[name], check_dtype=False)
    assert edition_trend("2024").factor == pytest.approx(study.climate["factor"].to_numpy())
    dropped = study.years[~study.years["used"]]
    assert {777, 711.1, 551.4, 535.8, 502} < set(dropped.query("rule == 'unsupported'")["max_mm"])


def test_the_script_keeps_the_placed_gauges_and_the_trend(tmp_path):
    table = network(gauges=6)
    table[["code", "year", "max_mm"]].to_csv(tmp_path / "rs_gauge_years.csv", index=False)
    places = table[["code", "latitude", "longitude"]].drop_duplicates()
    places[1:].to_csv(tmp_path / "rs_gauges.csv", index=False)
    runpy.run_path(str(ROOT / "scripts/build_edition.py"))["build"](tmp_path, tmp_path)
    assert list(regional.load_stations(tmp_path / "edition2024.csv")["code"]) == list(
        places["code"][1:]
    )
    stored = json.loads((tmp_path / "edition2024_climate.json").read_text())
    assert Trend.from_dict(stored["model"]).line(2024) == pytest.approx(stored["line"])


def test_an_edition_is_known_however_it_is_sorted_and_not_once_it_is_altered(edition):
    assert edition_of(regional.load_stations()) == "sampaio"
    assert edition_of(checked_stations(edition[::-1])) == "2024"
    moved = edition.set_geometry(edition.translate(0.01))
    wetter = edition.assign(mean_p24_mm=edition["mean_p24_mm"] * 1.001)
    for altered in (edition[1:], moved, wetter, edition.assign(flags="excluded")):
        assert edition_of(altered) is None


def test_sampaios_gauges_keep_their_positions_and_the_others_need_no_inventory(edition):
    positions = bundled_positions()
    assert set(edition["code"]) <= set(positions)
    for row in regional.load_stations().itertuples():
        assert positions[row.code].longitude == row.geometry.x


def own(**cells):
    """One gauge near Santa Maria."""
    least = {"code": "MINE", "latitude": -29.9, "longitude": -53.5, "n_years": 30}
    return pd.DataFrame([least | {"mean_p24_mm": 100.0, "sd_p24_mm": 30.0} | cells])


def added(base, table):
    merged, notes = with_added_stations(base, table)
    return merged.iloc[-1], merged, {note.kind: note for note in notes}


def test_an_added_gauge_is_brought_to_the_climate_by_the_factors_of_its_own_years(edition):
    table = own(first_year=1970, last_year=2004, dropped_years="1980-1983 1990 gaps")
    gauge, merged, notes = added(edition, table)
    trend, place = edition_trend("2024"), np.array([-53.5, -29.9])
    years = np.setdiff1d(np.arange(1970, 2005), [1980, 1981, 1982, 1983, 1990])
    expected = 100 * trend.line(2024, place) / trend.year_factor(years, place).mean()
    assert 105 < expected < 115
    assert (gauge["mean_p24_mm"], gauge["cv"]) == pytest.approx((expected, 0.3))
    assert gauge["sd_p24_mm"] == pytest.approx(0.3 * expected)
    assert f"MINE (+{expected - 100:.1f}%)" in notes["climate_adjusted"]
    assert 0.02 < gauge["climate_error"] < 0.05
    assert (len(merged), climate_year_of(merged)) == (len(edition) + 1, 2024)
    assert set(merged["disaggregation"]) == {"inmet-rs"}


def test_a_gauge_of_the_wettest_years_is_brought_down(edition):
    assert added(edition, own(n_years=2, first_year=2023, last_year=2024))[0]["mean_p24_mm"] < 85


def test_a_gauge_already_in_a_climate_moves_along_the_line_alone(edition):
    years = {"first_year": 1970, "last_year": 2004}
    assert added(edition, own(climate_year=2024, **years))[0]["mean_p24_mm"] == 100
    earlier = added(edition, own(climate_year=2004, **years))[0]
    assert earlier["mean_p24_mm"] == pytest.approx(104.3, abs=0.5)  # two decades at 2.2%


def test_the_editions_own_rows_change_nothing(edition):
    merged, _ = with_added_stations(edition, edition[:5])
    assert edition_of(merged) == "2024"


@pytest.mark.parametrize(
    ("cells", "why"),
    [({}, "first_year"), ({"latitude": -26.0, "first_year": 1970, "last_year": 2004}, "state")],
)
def test_a_gauge_that_cannot_be_brought_is_taken_as_it_is_and_named(edition, cells, why):
    gauge, _, notes = added(edition, own(**cells))
    assert gauge["mean_p24_mm"] == 100
    assert "MINE" in notes["climate_not_adjusted"]
    assert why in notes["climate_not_adjusted"]


def test_years_that_are_no_years_are_refused(edition):
    with pytest.raises(regional.InputError, match="gauge MINE runs from 70 to 99"):
        with_added_stations(edition, own(first_year=70, last_year=99))


def test_a_gauge_replaces_that_of_its_code_and_sampaios_table_stays_plain(tmp_path):
    own(code="2951010", climate_year=2020, format_version=2).to_csv(tmp_path / "own.csv")
    gauge, merged, notes = added(regional.load_stations(), tmp_path / "own.csv")
    assert isinstance(merged, gpd.GeoDataFrame)
    assert (len(merged), gauge["code"], gauge["mean_p24_mm"]) == (130, "02951010", 100)
    assert climate_year_of(merged) is None
    assert set(notes) == {"stations_replaced", "climate_mixed"}


def test_a_gauge_at_anothers_place_is_named(edition):
    there = edition.iloc[0]
    notes = added(edition, own(latitude=there.geometry.y, longitude=there.geometry.x))[2]
    assert f"MINE = {there['code']}" in notes["stations_same_place"]


def test_tables_of_two_climates_are_refused_and_a_row_with_none_is_named():
    with pytest.raises(regional.InputError, match="different years: 2020, 2024"):
        regional.load_stations(
            pd.concat([own(climate_year=2020), own(code="B", climate_year=2024)])
        )
    with pytest.warns(regional.InputWarning, match="row 2 has no climate_year"):
        regional.load_stations(pd.concat([own(climate_year=2020), own(code="B")]))


@pytest.mark.parametrize("date", ["2024-05-02", "02/05/2024", pd.Timestamp("2024-05-02")])
def test_a_date_that_a_spreadsheet_rewrote_is_read_back(date):
    table = regional.load_stations(own(climate_year=2024, largest_day_date=date))
    assert list(table["largest_day_date"]) == ["2024-05-02"]
