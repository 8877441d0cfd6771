"""`regional river`: the regional flood at a point, at a gauge, and from a user's own gauges."""

import io
from functools import partial

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.optimize import curve_fit

import regional
from tests.pdf_text import page_texts

pytestmark = pytest.mark.filterwarnings("ignore::regional.InputWarning")
FORQUETA = ("--lat", -29.35, "--lon", -52.09)


def kinds(floods):
    return {each.kind for each in floods.warnings}


def made_up_gauges(scatter, count=40, years=60):
    """Far from the state, with a mean flood of 2·A^0.7 and Gumbel's growth."""
    rng = np.random.default_rng(3)
    gauges = pd.DataFrame(
        {
            "code": [f"G{n}" for n in range(count)],
            "latitude": rng.uniform(-12, -9, count).round(3),
            "longitude": rng.uniform(-48, -45, count).round(3),
            "area_km2": (10 ** rng.uniform(2, 4, count)).round(),
        }
    )
    means = 2 * gauges["area_km2"] ** 0.7 * np.exp(scatter * rng.normal(size=count))
    table = gauges.merge(pd.DataFrame({"year": 1960 + np.arange(years)}), how="cross")
    return table.assign(
        flow_m3s=(
            np.repeat(means.to_numpy(), years)
            * rng.gumbel(1 - 0.25 * np.euler_gamma, 0.25, len(table))
        ).round(1)
    )


def test_an_ungauged_river_agrees_with_an_independent_fit(cli):
    answer = cli("river", *FORQUETA, "--area-km2", 900, "--format", "json").json
    assert answer["mean_flood_m3s"] == pytest.approx(478, rel=0.05)
    assert answer["log_error"] == pytest.approx(0.32, abs=0.03)
    rows = pd.DataFrame(answer["quantiles"]).set_index("return_period_yr")
    assert (
        rows["flow_m3s"][[2, 10, 50, 100]] / answer["mean_flood_m3s"]
    ).tolist() == pytest.approx([0.94, 1.59, 2.13, 2.35], rel=0.03)
    assert (rows["peak_m3s"] / rows["design_m3s"]).tolist() == pytest.approx(
        [1 + 2.66 * 900**-0.3] * 6
    )
    gauges = pd.DataFrame(answer["gauges"])
    assert (
        gauges["distance_km"].is_monotonic_increasing
        and (gauges["largest_m3s"] > gauges["mean_flood_m3s"]).all()
    )


def test_the_design_flow_is_passed_once_in_t_years_when_the_index_errs():
    floods = regional.river_floods(
        lat=-29.6, lon=-54.0, area_km2=400, return_period_yr=np.geomspace(1.5, 100, 9)
    )
    periods, best = floods.quantiles["return_period_yr"], floods.quantiles["flow_m3s"]
    gev, _ = curve_fit(
        lambda p, *fit: stats.genextreme.isf(p, *fit),
        1 / periods,
        best,
        p0=[0.05, best[0], best[0] / 3],
    )
    rng = np.random.default_rng(0)
    years = stats.genextreme.rvs(*gev, size=400_000, random_state=rng) * rng.lognormal(
        0, floods.log_error, 400_000
    )
    passed = (years[:, None] > floods.quantiles["design_m3s"].to_numpy()).mean(axis=0)
    assert passed[2:] == pytest.approx(1 / periods[2:].to_numpy(), rel=0.05)


@given(st.floats(-30.5, -28.5), st.floats(-55, -51.5), st.floats(50, 90_000))
def test_floods_grow_with_area_and_period_and_lie_within_their_limits(lat, lon, area):
    small, large = (
        regional.river_floods(lat=lat, lon=lon, area_km2=each).quantiles
        for each in (area, 2 * area)
    )
    assert (large["flow_m3s"] / small["flow_m3s"]).between(1.6, 1.9).all()
    assert (small.diff().iloc[1:] > 0).all(axis=None)
    assert small.eval(
        "lower_m3s < flow_m3s <= design_m3s < peak_m3s and flow_m3s < upper_m3s"
    ).all()


def test_the_bundled_table_is_screened_and_has_the_floods_of_2024():
    gauges = regional.load_river_gauges().set_index("code")
    assert isinstance(gauges, gpd.GeoDataFrame) and gauges.index.is_unique
    assert gauges.loc["76251000", "area_km2"] == 2195
    assert (
        gauges.loc["87382000", "largest_date"].startswith("2024-05")
        and "slip_removed" in gauges.loc["87382000", "flags"]
    )
    assert gauges["flags"][gauges["name"].str.match("UHE|PCH")].str.contains("power_plant").all()
    assert "crest_2024_missing" in gauges.loc["86720000", "flags"]


def test_the_records_give_the_bundled_table(real):
    from scripts.build_river_gauges import screened

    built, bundled = screened(real)[0], regional.load_river_gauges()
    assert built.to_csv() == pd.DataFrame(bundled[built.columns]).to_csv()


def test_a_long_record_speaks_for_itself_and_a_short_one_leans_on_the_region():
    gauges = regional.load_river_gauges().query("state == 'RS' and flags in ('', 'short')")
    moved = [
        abs(np.log(regional.river_floods(gauge=each.code).mean_flood_m3s / each.mean_flood_m3s))
        for each in gauges.itertuples()
        if not 15 < each.n_years < 75
    ]
    short = gauges["n_years"][~gauges["n_years"].between(16, 74)].to_numpy() <= 15
    assert np.mean(np.array(moved)[~short]) < 0.02 < np.mean(np.array(moved)[short])


def test_uruguaiana_is_near_the_sgbs_study():
    ours = regional.river_floods(gauge="77150000", return_period_yr=[10, 100]).quantiles
    theirs = regional.flood_frequency("uruguaiana", return_period_yr=[10, 100]).quantiles
    assert ours["flow_m3s"].tolist() == pytest.approx(theirs["value"].tolist(), rel=0.12)


def test_a_gauges_flows_move_along_its_river_with_wider_limits(cli):
    own = regional.river_floods(gauge="passo tainhas")
    moved = regional.river_floods(gauge=86160000, area_km2=2 * own.area_km2)
    assert moved.mean_flood_m3s / own.mean_flood_m3s == pytest.approx(2**0.789, rel=0.02)
    assert moved.log_error > own.log_error and "transferred" in kinds(moved)
    assert cli("river", "--gauge", 86160000, "--area-km2", 2.1 * own.area_km2).refuses(
        "can be moved only"
    )


@pytest.mark.parametrize(
    ("asked", "kind"),
    [
        ({"area_km2": 100}, "river_area_unusual"),
        ({"return_period_yr": 500}, "return_period_extrapolated"),
        ({"lat": -33.0, "lon": -52.7}, "far_from_gauges"),
    ],
)
def test_an_answer_beyond_the_gauges_warns(asked, kind):
    usual = {"lat": -29.6, "lon": -54.0, "area_km2": 900}
    assert kind in kinds(regional.river_floods(**usual | asked)) - kinds(
        regional.river_floods(**usual)
    )


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ((*FORQUETA, "--area-km2", 49), ["regional hydrograph"]),
        ((*FORQUETA, "--area-km2", 300_000), ["ha"]),
        (FORQUETA, ["--area-km2"]),
        (("--lat", -20, "--lon", -45, "--area-km2", 900), ["outside"]),
        (("--gauge", "Mussum"), ["Muçum"]),
        (("--gauge", "Muçum", *FORQUETA), ["--lat"]),
        ((), ["--gauge"]),
    ],
)
def test_refusals(cli, options, words):
    assert cli("river", *options).refuses(*words)


def test_each_of_many_points_gets_its_own_answer_and_a_bad_one_keeps_its_place(cli, tmp_path):
    (tmp_path / "p.csv").write_text(
        "Ponte;Latitude;Longitude;Área "
        "(km²)\n=A1;-29,35;-52,09;900\nB;-29,6;-54;12\nC;-29,6;-54;1.250,5\n",
        encoding="cp1252",
    )
    first, second, third = cli("river", "--points", "p.csv", "--format", "json").json
    assert first["quantiles"] == list(
        map(
            pytest.approx,
            cli("river", *FORQUETA, "--area-km2", 900, "--format", "json").json["quantiles"],
        )
    )
    assert second["mean_flood_m3s"] is None and "hydrograph" in second["warnings"][0]
    assert third["area_km2"] == 1250.5
    for suffix, read in {
        "xlsx": partial(pd.read_excel, engine="openpyxl"),
        "gpkg": gpd.read_file,
    }.items():
        assert cli("river", "--points", "p.csv", "--out", f"a.{suffix}").status == 0
        table = read(f"a.{suffix}")
        assert table["Ponte"].tolist() == ["=A1", "B", "C"]
        assert table["peak_100yr_m3s"][0] == pytest.approx(
            first["quantiles"][-1]["peak_m3s"], rel=1e-4
        )


def test_a_users_gauges_give_their_own_law_and_wider_limits_where_they_are_less_alike():
    alike, unlike = (
        regional.river_floods(
            stations=made_up_gauges(scatter),
            lat=-10.5,
            lon=-46.5,
            area_km2=1000,
            return_period_yr=100,
        )
        for scatter in (0.05, 0.8)
    )
    assert alike.mean_flood_m3s == pytest.approx(2 * 1000**0.7, rel=0.05)
    assert alike.quantiles["flow_m3s"][0] / alike.mean_flood_m3s == pytest.approx(
        stats.gumbel_r.isf(0.01, 1 - 0.25 * np.euler_gamma, 0.25), rel=0.04
    )
    assert alike.log_error < 0.3 and 0.7 < unlike.log_error < 1.1


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda table: table[table["code"] < "G11"], ["5 gauges", "regional flood"]),
        (lambda table: table.drop(columns="year"), ["year", "--column"]),
        (
            lambda table: table.assign(year=table["year"].clip(upper=2018)),
            ["row", "one maximum a year"],
        ),
        (lambda table: table.assign(area_km2=500), ["too alike"]),
        (
            lambda table: table.assign(
                flow_m3s=table["flow_m3s"] * np.where(table["year"] < 1990, 1, 10)
            ),
            ["unit"],
        ),
    ],
)
def test_gauges_that_cannot_give_a_model_are_refused(cli, spoil, words):
    spoil(made_up_gauges(0.2)).to_csv("mine.csv", index=False)
    assert cli(
        "river", "--stations", "mine.csv", "--lat", -10.5, "--lon", -46.5, "--area-km2", 1000
    ).refuses(*words)


def test_the_report_says_which_flow_is_which(cli):
    run = cli("river", "--gauge", "Muçum", "--report", "a.pdf", "--format", "csv")
    text = " ".join(page_texts("a.pdf"))
    assert all(
        words in text
        for words in ("daily", "Fuller", "86510000", "2023-09-05", "regional river --gauge")
    )
    assert pd.read_csv(io.StringIO(run.out))["peak_m3s"].tolist() == pytest.approx(
        regional.river_floods(gauge="Muçum").quantiles["peak_m3s"].tolist(), rel=1e-4
    )


def test_a_hydrograph_shows_the_regional_flood_from_50_km2(cli):
    asked = (
        "hydrograph",
        *FORQUETA,
        "--curve-number",
        70,
        "--concentration-min",
        400,
        "--return-period",
        25,
        "--format",
        "json",
    )
    river = cli(
        "river", *FORQUETA, "--area-km2", 50, "--return-period", 25, "--format", "json"
    ).json
    assert cli(*asked, "--area-km2", 50).json["regional_flood"]["peak_m3s"] == pytest.approx(
        river["quantiles"][0]["peak_m3s"]
    )
    assert cli(*asked, "--area-km2", 49).json["regional_flood"] is None


def test_a_flood_study_knows_of_the_floods_that_its_record_missed(cli):
    study = regional.flood_frequency("uruguaiana", stage=1358)
    assert "old_river_record" in kinds(study) and study["bundled_gauge"]["code"] == "77150000"
    (event,) = study["events"]
    assert event["lower_yr"] < event["return_period_yr"] < event["upper_yr"]
    assert f"{event['return_period_yr']:.2f}" not in cli("flood", "uruguaiana", "--stage", 1358).out
    assert "old_river_record" not in kinds(
        regional.flood_frequency("altamira", water_year_start=12)
    )
