"""The atlas with a GEV of pooled shape."""

import json
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import rasterio
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

import regional
from regional.frequency import _distributions
from regional.rainfall._disaggregation import disaggregation_named
from regional.rainfall._equations import RETURN_PERIODS_YR, fit_equations
from regional.rainfall._growth import GUMBEL_GROWTH, Growth, pooled_growth, ratio_variances

PERIODS = np.array([1.1, 2, 10, 100, 10_000])
shapes = st.floats(-0.4, 0.4).filter(lambda k: abs(k) > 1e-3)


def records(least, shape=-0.15, seed=1):
    """The bundled gauges' places and means, with years drawn from a GEV of cv 0.3."""
    rng, unit = np.random.default_rng(seed), stats.genextreme(shape)
    return [
        mean * (1 + 0.3 * (unit.rvs(n, random_state=rng) - unit.mean()) / unit.std())
        for mean, n in zip(least["mean_p24_mm"], least["n_years"], strict=True)
    ]


def tabulated(least, samples):
    l1, l2, t3, t4 = np.transpose([stats.lmoment(sample) for sample in samples])
    sd = [sample.std(ddof=1) for sample in samples]
    return least.assign(mean_p24_mm=l1, sd_p24_mm=sd, l_cv=l2 / l1, l_skewness=t3, l_kurtosis=t4)


@pytest.fixture
def heavy(least):
    return tabulated(least, records(least))


@given(shape=shapes, cv=st.floats(0.1, 0.6))
def test_growth_is_scipys_gev(shape, cv):
    growth = Growth("gev", shape)
    ours = stats.genextreme(shape, *growth.parameters(mean=100, sd=100 * cv))
    assert (ours.mean(), ours.std()) == pytest.approx((100, 100 * cv), rel=1e-6)
    assert 100 * growth.factor(cv=cv, return_period_yr=PERIODS) == pytest.approx(
        ours.isf(1 / PERIODS), rel=1e-6, abs=1e-5
    )


@pytest.mark.parametrize("shape", [-2e-5, -1e-9, 0, 2e-5])
def test_a_shape_near_zero_is_gumbel(shape):
    expected = GUMBEL_GROWTH.frequency_factor(PERIODS)
    assert Growth("gev", shape).frequency_factor(PERIODS) == pytest.approx(expected, abs=1e-3)


def test_identical_gauges_give_the_gev_of_their_l_moments(least):
    sample = records(least)[0]
    table = tabulated(least.assign(n_years=len(sample)), [sample] * len(least))
    site = regional.Atlas.fit(table, distribution="gev").at(city="Santa Maria")
    expected = np.array(_distributions.fit("gev", sample).arguments)
    assert (site.gev.shape, site.gev.location, site.gev.scale) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("shape", [-0.15, 0, 0.1])
def test_sampling_variances_agree_with_simulation(shape):
    samples = stats.genextreme(shape, 90, 25).rvs((4000, 300), random_state=0)
    l1, l2, t3 = stats.lmoment(samples, [1, 2, 3], axis=1)
    simulated = 300 * np.log(l2 / l1).var(), 300 * t3.var()
    assert ratio_variances(shape, l_cv=np.mean(l2 / l1)) == pytest.approx(simulated, rel=0.08)


def test_the_shapes_error_is_carried_to_the_quantile():
    def quantile(shape):
        """Of the GEV with l1 = 0 and l2 = 1, whose l2 SciPy integrates."""
        unit = stats.genextreme(shape)
        return (unit.isf(0.01) - unit.mean()) / unit.expect(lambda x: x * (2 * unit.cdf(x) - 1))

    growth = Growth("gev", -0.1, shape_variance=0.03**2)
    expected = (quantile(-0.13) - quantile(-0.07)) / 2
    assert growth.shape_spread(100) * growth.sd_over_l2 == pytest.approx(expected, rel=0.01)


def test_shapes_that_differ_widen_the_limits():
    n_years, same = np.full(40, 50.0), np.full(40, 0.22)
    alike = pooled_growth(l_skewness=same, n_years=n_years)
    unlike = pooled_growth(l_skewness=same + np.resize([-0.15, 0.15], 40), n_years=n_years)
    assert unlike.shape == pytest.approx(alike.shape)
    assert unlike.shape_variance > 10 * alike.shape_variance > 0


@given(shape=shapes, cv=st.floats(0.1, 0.5))
def test_the_exponent_has_the_least_worst_error(shape, cv):
    growth = Growth("gev", shape)
    log_growth = np.log(growth.factor(cv=cv, return_period_yr=RETURN_PERIODS_YR))

    def band(b):
        return np.ptp(log_growth - b * np.log(RETURN_PERIODS_YR))

    ours = fit_equations(
        mean_p24_mm=np.ones(1),
        cv=np.array([cv]),
        disaggregation=disaggregation_named(),
        growth=growth,
    )
    best = optimize.minimize_scalar(band, bounds=(0, 1), options={"xatol": 1e-9})
    assert band(ours["idf_b"][0]) <= best.fun + 1e-6


@pytest.mark.filterwarnings("ignore:No spatial structure beyond chance was found in cv")
def test_a_heavy_tail_is_found_and_raises_the_rare_depths(heavy):
    default, gev = (
        regional.Atlas.fit(heavy, **options).at(city="Santa Maria")
        for options in ({}, {"distribution": "gev"})
    )
    assert (default.gev, gev.gumbel) == (None, None)
    assert gev.gev.shape == pytest.approx(-0.15, abs=0.04)
    before, after = (site.table(duration_min=1440).iloc[-1] for site in (default, gev))
    assert after["depth_mm"] > 1.03 * before["depth_mm"]
    of_mean, of_cv = (
        gev._lookup.estimates.fields[f"log_{name}_variance"][0] for name in ("mean", "cv")
    )
    known = of_mean + (1 - 1.0077 * gev.mean_p24_mm / after["depth_mm"]) ** 2 * of_cv
    spread = (
        gev._lookup.estimates.model.route.growth.shape_spread(100)
        * gev.cv
        * gev.mean_p24_mm
        * 1.0077
    )
    assert spread > 0
    assert np.log(after["upper_mm"] / after["depth_mm"]) == pytest.approx(
        1.645 * np.sqrt(known + (spread / after["depth_mm"]) ** 2), rel=1e-3
    )
    quantile = stats.genextreme(gev.gev.shape, gev.gev.location, gev.gev.scale).isf(0.01)
    assert after["depth_mm"] == pytest.approx(quantile * 1.0077, rel=1e-4)
    table = gev.table()
    summary = gev.equation.intensity_mm_h(
        duration_min=table["duration_min"], return_period_yr=table["return_period_yr"]
    )
    worst = 100 * np.abs(summary / table["intensity_mm_h"] - 1).max()
    assert worst == pytest.approx(gev.equation.max_error_pct, abs=0.3)


def test_rasters_and_the_saved_atlas_follow_the_choice(cli, heavy, tmp_path):
    heavy.to_csv(tmp_path / "s.csv", index=False)
    options = ("--stations", "s.csv", "--distribution", "gev")
    assert cli("atlas", *options, "--resolution", 20, "--no-maps").status == 0
    stored = json.loads((tmp_path / "atlas/atlas.json").read_text())
    assert stored["format_version"] == 2
    assert "gev_scale_mm" in stored["themes"] and "gumbel_scale_mm" not in stored["themes"]
    with rasterio.open(tmp_path / "atlas/rasters/depth_1440min_100yr_mm.tif") as raster:
        (x, y), cell = raster.xy(15, 20), raster.read(1)[15, 20]
    place = ("--x", x, "--y", y, "--crs", "EPSG:5880", "--format", "json")
    fresh, saved = cli("idf", *place, *options).json, cli("idf", *place, "--atlas", "atlas").json
    assert (fresh["distribution"], fresh["gumbel"]) == ("gev", None)
    assert fresh["design"][-1]["depth_mm"] == pytest.approx(cell, rel=1e-5)
    assert saved["design"][-1] == pytest.approx(fresh["design"][-1], rel=1e-9)
    assert "GEV" in cli("idf", "--city", "Bagé", *options).out


def test_fit_writes_the_l_moments(cli, least, tmp_path):
    samples = records(least)[:30]
    rows = [
        (*gauge, 1950 + year, value)
        for gauge, sample in zip(least.iloc[:30, :3].to_numpy(), samples, strict=True)
        for year, value in enumerate(sample)
    ]
    columns = ["code", "latitude", "longitude", "year", "value"]
    pd.DataFrame(rows, columns=columns).to_csv(tmp_path / "maxima.csv", index=False)
    assert cli("fit", "maxima.csv", "--procedure", "sampaio", "--out", "s.gpkg").status == 0
    written = regional.load_stations(tmp_path / "s.gpkg").set_index("code")
    l1, l2, t3, t4 = stats.lmoment(samples[0])
    first = written.loc[least["code"][0], ["l_cv", "l_skewness", "l_kurtosis"]]
    assert list(first) == pytest.approx([l2 / l1, t3, t4])
    options = ("--stations", "s.gpkg", "--distribution", "gev", "--format", "json")
    place = ("--lat", least["latitude"][0], "--lon", least["longitude"][0])
    assert cli("idf", *place, *options).json["gev"]["shape"] < 0


def test_doubts_are_said(least, heavy):
    with pytest.warns(regional.InputWarning, match="lighter tail"):
        regional.Atlas.fit(tabulated(least, records(least, 0.1)), "idw", distribution="gev")
    heavy.loc[8:, ["l_cv", "l_skewness"]] = np.nan
    with pytest.warns(regional.InputWarning) as said:
        regional.Atlas.fit(heavy, "idw", distribution="gev")
    text = " ".join(str(warning.message) for warning in said)
    assert "Only 8 of the 129" in text and "rests on only" in text


def test_refusals(cli, heavy, tmp_path):
    ask = ("idf", "--city", "Bagé", "--distribution", "gev")
    cli(*ask, "--edition", "sampaio").refuses("l_skewness", "regional fit")
    cli(*ask, "--route", "coefficients").refuses("--route gumbel")
    for changed, word in (
        (heavy.assign(l_cv=heavy["l_cv"] * heavy["mean_p24_mm"]), "l2/l1"),
        (heavy.assign(l_cv=heavy["sd_p24_mm"] / heavy["mean_p24_mm"]), "half the cv"),
        (heavy.assign(l_skewness=0.9), "ordinary skewness"),
        (heavy.drop(columns="l_cv"), "Give both"),
    ):
        changed.to_csv(tmp_path / "s.csv", index=False)
        cli(*ask, "--stations", "s.csv").refuses(word)


@pytest.mark.parametrize("name", ["format_2_gev", "format_2_intensities"])
def test_a_folder_of_format_2_still_opens(name):
    """These folders are never rewritten: they stand for what users have on their disks."""
    folder = Path(__file__).parents[1] / "stored" / name
    seats = gpd.read_file(folder / "regional.gpkg", layer="seats")
    answers = regional.Atlas.load(folder).at_points(seats[["geometry"]])
    columns = seats.filter(regex="^(idf|depth|upper)_").columns
    assert len(seats) > 3 and len(columns) == 12
    assert np.allclose(answers[columns], seats[columns].astype(float), rtol=1e-7, equal_nan=True)
