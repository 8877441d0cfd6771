"""The route for tables of equations."""

import json

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize

import regional
from regional.rainfall._equations import log_intensities, refit
from regional.rainfall._limits import STANDARD_DURATIONS_MIN

T = np.array(STANDARD_DURATIONS_MIN, dtype=float)
IDF = ["idf_a", "idf_b", "idf_c", "idf_d"]
ASK = ("idf", "--city", "Santa Maria", "--route", "intensities", "--format", "json")
equations = st.tuples(
    st.floats(300, 9000), st.floats(0.05, 0.3), st.floats(0, 80), st.floats(0.6, 1)
)


def intensity(equation, t, period):
    a, b, c, d = equation
    return a * period**b / (t + c) ** d


@pytest.fixture
def table(least):
    """Curves of very different shape, which all give the bundled gauge's depth in 1 h."""
    rng = np.random.default_rng(3)
    c = rng.uniform(3, 50, len(least))
    b, d = rng.uniform(0.13, 0.2, len(least)), 0.7 + c / 180
    a = 0.42 * least["mean_p24_mm"] * (60 + c) ** d
    return least[["code", "latitude", "longitude"]].assign(idf_a=a, idf_b=b, idf_c=c, idf_d=d)


def lettered(table, letters):
    return table.rename(columns=dict(zip(IDF, letters, strict=True)))


@given(equations)
def test_one_equation_comes_back(equation):
    given = np.array([equation])
    back = refit(log_intensities(given, T), given[:, 1], T)
    assert back == pytest.approx(given, rel=1e-6, abs=1e-6)


@given(equations, equations, st.floats(0, 1))
def test_a_blend_is_fitted_as_scipy_fits_it(first, second, weight):
    t, period = np.meshgrid(T, [2, 10, 100])
    blend = weight * np.log(intensity(first, t, period))
    blend += (1 - weight) * np.log(intensity(second, t, period))
    b = weight * first[1] + (1 - weight) * second[1]

    def errors(equation):
        return (np.log(intensity(equation, t, period)) - blend).ravel()

    best = optimize.least_squares(errors, first, bounds=(0, np.inf), x_scale=[1000, 0.1, 10, 1])
    ours = refit(blend[1:2], np.array([b]), T)[0]
    assert np.sum(errors(ours) ** 2) <= 2 * best.cost + 1e-9


def test_between_two_shapes_the_curve_stays_between_them():
    low, high = (600, 0.15, 4, 0.68), (9000, 0.15, 50, 1.03)
    stations = pd.DataFrame([low, high, low, high], columns=IDF).assign(
        latitude=[-29.9, -29.9, -30.1, -30.1], longitude=[-53.1, -52.9, -52.9, -53.1]
    )
    site = regional.Atlas.fit(stations, "idw", "intensities").at(lat=-30, lon=-53)
    middle = np.sqrt(intensity(low, T, 25) * intensity(high, T, 25))
    error = np.abs(site.intensity_mm_h(duration_min=T, return_period_yr=25) / middle - 1).max()
    assert 100 * error == pytest.approx(site.equation.max_error_pct, abs=0.1)
    assert error < 0.05 < 0.5 < np.max(intensity(np.mean([low, high], axis=0), T, 25) / middle - 1)
    assert (site.gumbel, site.gev) == (None, None)


def test_idw_gives_each_gauge_its_own_equation(table):
    atlas = regional.Atlas.fit(table, "idw", "intensities")
    inside = atlas.at_points(atlas.stations[["geometry"]])
    assert inside[IDF].to_numpy() == pytest.approx(table[IDF].to_numpy(), rel=1e-6)


@pytest.mark.parametrize("method", ["kriging", "idw", "pykrige"])
def test_with_equations_from_statistics_it_is_near_the_default(least, atlas, method):
    with pytest.warns(regional.InputWarning, match="No equations were found"):
        site = regional.Atlas.fit(least, method, "intensities").at(city="Santa Maria")
    ratio = site.table()["depth_mm"] / atlas.at(city="Santa Maria").table()["depth_mm"]
    assert ratio.between(0.88, 1.12).all()
    assert site.equation.max_error_pct < 1e-6


def test_every_way_of_naming_the_letters_gives_one_answer(cli, table, tmp_path):
    def answer(frame, *options, **how):
        frame.to_csv(tmp_path / "e.csv", index=False, **how)
        return cli(*ASK, "--stations", "e.csv", *options)

    expected = answer(table).json
    assert (expected["mean_p24_mm"], expected["design"][0]["lower_mm"]) == (None, None)
    pluvio = answer(lettered(table, "Kabc").drop(columns="code"), sep=";", decimal=",")
    assert "i = K * T^a / (t + b)^c" in pluvio.err
    named = [f"--column={key}={header}" for key, header in zip(IDF, "Kmbn", strict=True)]
    crossed = [f"--column={key}={header}" for key, header in zip("abcd", "adbc", strict=True)]
    as_pluvio = [f"--column={key}={header}" for key, header in zip("Kabc", "wxyz", strict=True)]
    for run in (
        pluvio,
        answer(lettered(table, "abcd")),
        answer(lettered(table, "Kmbn"), *named),
        answer(lettered(table, "adbc"), *crossed),
        answer(lettered(table, "wxyz"), *as_pluvio),
        answer(lettered(table, "Kabc").assign(n_years=30, mean_p24_mm=100, sd_p24_mm=30)),
    ):
        assert run.json["equation"] == pytest.approx(expected["equation"], rel=1e-6)


@pytest.mark.parametrize("letters", ["Kmbn", "adbc", "acbd", "Kcba", "Kbac", ["a", "b", "c", "x"]])
def test_letters_are_never_guessed(cli, table, tmp_path, letters):
    lettered(table, letters).to_csv(tmp_path / "e.csv", index=False)
    cli(*ASK, "--stations", "e.csv").refuses("e.csv", "--column")


def test_refusals(cli, table, tmp_path):
    def answer(frame, *options):
        frame.to_csv(tmp_path / "e.csv", index=False)
        return cli("idf", "--city", "Bagé", "--stations", "e.csv", *options)

    answer(table).refuses("only equations", "--route intensities")
    answer(table, "--route", "coefficients").refuses("--route intensities")
    route = ("--route", "intensities")
    answer(lettered(table, "abcd").assign(K=1), *route).refuses("--column")
    answer(table.assign(idf_a=table["idf_a"] / 60), *route).refuses("row 2", "mm/h")
    answer(table.assign(idf_c=table["idf_c"].mask(table.index == 4)), *route).refuses("row 6")
    answer(table.mask(np.outer(table.index == 4, table.columns.isin(IDF))), *route).refuses("row 6")
    answer(table, *route, "--column", "idf_a=idf_a").refuses("all four")
    answer(table, *route, "--column", "code=nope").refuses("nope", "latitude")
    answer(table, *route, "--column", "value=code").refuses("no value")
    answer(table, *route, "--disaggregation", "cetesb").refuses("--route gumbel")
    cli("idf", "--city", "Bagé", "--column", "code=x").refuses("--stations")
    answer(lettered(table, "Kabc").assign(s=-0.5), *route).refuses("--column")
    table.loc[3, "idf_a"] *= 2
    run = answer(table.drop(columns="code").assign(Localidade="Vila"), *route)
    assert "gauge 4 (Vila)" in run.err and "L/(s·ha)" in run.err


def test_no_equation_is_passed_over_in_silence(cli, table, tmp_path):
    def answer(frame, *options):
        frame.to_csv(tmp_path / "e.csv", index=False)
        return cli(*ASK[:3], *ASK[5:], "--stations", "e.csv", "--method", "idw", *options)

    route, statistics = (
        ("--route", "intensities"),
        {"n_years": 30, "mean_p24_mm": 99, "sd_p24_mm": 30},
    )
    named = [f"--column={key}={header}" for key, header in zip(IDF, "Kabc", strict=True)]
    expected, pluvio = answer(table, *route).json["equation"], lettered(table, "Kabc")
    stacked = pd.concat([table[:60].assign(**statistics, format_version=1), pluvio[60:]])
    both = pluvio.assign(**statistics, **(1.1 * table[IDF]))
    for run in (
        answer(stacked, *route),
        answer(stacked, *route, *named),
        answer(both, *route, *named),
        answer(pluvio.assign(Anos="1970-2000"), *route),
    ):
        assert run.json["equation"] == pytest.approx(expected, rel=1e-6)
    answer(both, *route).refuses("two equations", "--column idf_a=K")
    ours = answer(both, *route, *(f"--column={key}={key}" for key in IDF))
    assert ours.json["equation"]["b"] == pytest.approx(1.1 * expected["b"])
    assert "not used" in answer(pluvio.assign(**statistics), "--route", "coefficients").err
    unknown = lettered(table, [f"Coef. {letter}" for letter in "Kabc"]).assign(**statistics)
    assert "No equations were found" in answer(unknown, *route).err
    assert answer(pluvio.assign(**{"t max": 120}), *route).json["equation"]["longest_min"] == 120


def test_an_hourly_gauge_sits_beside_daily_ones(least):
    own = (2500, 0.16, 45, 0.88)  # far too low below an hour, where it does not hold
    hourly = dict(
        zip(IDF, own, strict=True), code="A", latitude=-30, longitude=-53, idf_from_min=60
    )
    with pytest.warns(regional.InputWarning) as said:
        atlas = regional.Atlas.fit(pd.concat([least, pd.DataFrame([hourly])]), "idw", "intensities")
    assert any("gauge A holds for only some" in str(warning.message) for warning in said)
    site = atlas.at(lat=-30, lon=-53)
    ours, worst = (
        site.intensity_mm_h(duration_min=T, return_period_yr=10),
        site.equation.max_error_pct,
    )
    assert ours[T >= 60] == pytest.approx(intensity(own, T[T >= 60], 10), rel=worst / 100 + 1e-9)
    daily = atlas.at(city="Uruguaiana").intensity_mm_h(duration_min=[5, 60], return_period_yr=10)
    assert ours[0] / ours[6] == pytest.approx(daily[0] / daily[1], rel=0.08)


def test_where_most_equations_stop_so_does_the_atlas(table):
    site = regional.Atlas.fit(table.assign(idf_to_min=120), route="intensities").at(city="Bagé")
    assert site.table()["duration_min"].max() == 120
    with pytest.raises(regional.InputError, match="hold no further"):
        site.depth_mm(duration_min=240, return_period_yr=10)


def test_an_area_has_the_mean_of_its_points(table):
    atlas = regional.Atlas.fit(table, "idw", "intensities")
    area = gpd.GeoDataFrame(geometry=[shapely.box(-54.5, -30, -52, -28.5)], crs=4674)
    lon, lat = np.meshgrid(np.linspace(-54.48, -52.02, 60), np.linspace(-29.98, -28.52, 40))
    points = gpd.GeoDataFrame(geometry=shapely.points(lon.ravel(), lat.ravel()), crs=4674)
    depths = atlas.at_points(points).filter(like="depth_").mean()
    assert list(atlas.over_areas(area)[depths.index].iloc[0]) == pytest.approx(list(depths), 0.01)


def test_the_folder_and_the_saved_atlas(cli, table, tmp_path):
    lettered(table, "Kabc").to_excel(tmp_path / "e.xlsx", index=False)
    options = ("--stations", "e.xlsx", "--route", "intensities")
    everything = ("--resolution", 20, "--no-maps", "--export", "shp", "--export", "kmz")
    assert cli("atlas", *options, *everything).status == 0
    stored = json.loads((tmp_path / "atlas/atlas.json").read_text())
    assert [key for key in stored["themes"] if not key.startswith("depth")] == IDF
    with rasterio.open(tmp_path / "atlas/rasters/idf_equation.tif") as raster:
        (x, y), cell = raster.xy(15, 20), raster.read()[:, 15, 20]
    place = ("--x", x, "--y", y, "--crs", "EPSG:5880", "--format", "json")
    fresh, saved = cli("idf", *place, *options).json, cli("idf", *place, "--atlas", "atlas").json
    assert [fresh["equation"][letter] for letter in "abcd"] == pytest.approx(cell, rel=1e-5)
    assert saved["equation"] == pytest.approx(fresh["equation"], rel=1e-8)
    for name in ("o.xlsx", "o.csv", "o.gpkg", "o.png"):
        assert cli("idf", "--city", "Bagé", "--atlas", "atlas", "--out", name).status == 0
