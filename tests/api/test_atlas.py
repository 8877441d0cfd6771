import warnings

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import scipy.stats
import shapely
from hypothesis import given
from hypothesis import strategies as st

import regional
from regional import Atlas, InputError, InputWarning
from regional.spatial._boundaries import layer
from regional.spatial.kriging._kriging import Kriging

PORTO_ALEGRE = {"lat": -30.03, "lon": -51.22}


def test_the_public_names():
    assert set(regional.__all__) <= set(dir(regional))
    assert all(getattr(regional, name) for name in regional.__all__)


def test_porto_alegre_step_by_step(atlas, least):
    """The documented method, from the public kriging and SciPy alone."""
    xy = (
        gpd.GeoSeries.from_xy([*least["longitude"], -51.22], [*least["latitude"], -30.03], crs=4674)
        .to_crs(5880)
        .get_coordinates()
        .to_numpy()
    )
    mean, n = least["mean_p24_mm"], least["n_years"]
    cv = least["sd_p24_mm"] / mean
    of_cv = (1.1 - 1.14 * cv.median() + cv.median() ** 2) / n
    log_mean, v_mean = Kriging().fit(xy[:-1], np.log(mean), cv**2 / n).predict_with_variance(xy[-1])
    log_cv, v_cv = Kriging().fit(xy[:-1], np.log(cv), of_cv).predict_with_variance(xy[-1])

    site = atlas.at(**PORTO_ALEGRE)
    gumbel = scipy.stats.gumbel_r(site.gumbel.location, site.gumbel.scale)
    assert (gumbel.mean(), site.mean_p24_mm) == pytest.approx([np.exp(log_mean[0])] * 2)
    assert (gumbel.std() / gumbel.mean(), site.cv) == pytest.approx([np.exp(log_cv[0])] * 2)
    depth = gumbel.isf(0.1) * (6.596e-5 * 30 + 0.1573 * np.log(1 + 0.2293 * 30))
    sigma = np.sqrt(v_mean + (1 - gumbel.mean() / gumbel.isf(0.1)) ** 2 * v_cv + 0.1**2)[0]
    row = site.table().query("duration_min == 30 and return_period_yr == 10").iloc[0]
    assert row["depth_mm"] == pytest.approx(depth)
    assert row["intensity_mm_h"] == pytest.approx(2 * depth)
    assert site.intensity_mm_h(duration_min=30, return_period_yr=10) == pytest.approx(2 * depth)
    limits = depth * np.exp([-1.645 * sigma, 1.645 * sigma])
    assert [row["lower_mm"], row["upper_mm"]] == pytest.approx(limits, rel=1e-4)
    assert site.equation.max_error_pct <= 6.5
    assert (site.municipality, site.basin) == ("Porto Alegre", "G080")


@given(st.floats(-30.9, -28.4), st.floats(-55, -51.5))
def test_any_site_gives_a_sound_table(atlas, lat, lon):
    site = atlas.at(lat=lat, lon=lon)
    table = site.table()
    depth, intensity = (table[c].to_numpy().reshape(12, 6) for c in ("depth_mm", "intensity_mm_h"))
    assert (np.diff(depth, axis=0) > 0).all() and (np.diff(depth, axis=1) > 0).all()
    assert (np.diff(intensity, axis=0) < 0).all()
    assert ((table["lower_mm"] < table["depth_mm"]) & (table["depth_mm"] < table["upper_mm"])).all()
    by_equation = site.equation.intensity_mm_h(
        duration_min=table["duration_min"], return_period_yr=table["return_period_yr"]
    )
    error_pct = 100 * np.abs(by_equation / table["intensity_mm_h"] - 1).max()
    assert 0.98 * site.equation.max_error_pct < error_pct <= site.equation.max_error_pct + 1e-9


@pytest.mark.parametrize("method", ["kriging", "idw", "pykrige"])
def test_doubling_the_rain_doubles_the_answer(least, method):
    doubled = least.assign(mean_p24_mm=2 * least["mean_p24_mm"], sd_p24_mm=2 * least["sd_p24_mm"])
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        once, twice = (Atlas.fit(table, method).at(**PORTO_ALEGRE) for table in (least, doubled))
    assert twice.equation.a == pytest.approx(2 * once.equation.a, rel=1e-5)
    assert twice.equation.b == pytest.approx(once.equation.b, rel=1e-5)
    assert any("2006" in note for note in once.warnings)
    assert not any("2006" in note for note in twice.warnings)


def test_girua_is_left_out_of_the_default_route_only(atlas, least):
    girua = {"lat": -28.026389, "lon": -54.343611}
    assert atlas.at(**girua).equation == Atlas.fit(least).at(**girua).equation
    assert atlas.at(**girua).nearest_gauge != "02854003"
    published = Atlas.fit(method="idw", route="coefficients").at(**girua)
    assert published.nearest_gauge == "02854003"
    assert "suspect" in published.warnings[0]


def test_the_published_route_gives_her_coefficients_at_each_gauge(printed):
    atlas = Atlas.fit(method="idw", route="coefficients")
    answers = atlas.at_points(regional.load_stations()[["code", "geometry"]]).set_index("code")
    for letter in "abcd":
        assert (answers[f"idf_{letter}"] == printed["idf_equations"][letter]).all()
    a, b, c, d = (answers[f"idf_{letter}"] for letter in "abcd")
    assert np.allclose(answers["depth_60min_10yr_mm"], a * 10**b / (60 + c) ** d)
    assert answers["lower_60min_10yr_mm"].isna().all()
    assert 14 < answers["max_error_pct"].median() < 18


def test_columns_with_no_structure_are_named():
    with pytest.warns(InputWarning, match="No spatial structure .* idf_c, idf_d"):
        atlas = Atlas.fit(route="coefficients")
    assert any("No spatial structure" in note for note in atlas.at(**PORTO_ALEGRE).warnings)


def test_shuffled_gauges_show_no_structure(least):
    shuffled = least.sample(frac=1, random_state=1).reset_index(drop=True)
    with pytest.warns(InputWarning, match="No spatial structure .* mean_p24_mm"):
        Atlas.fit(least.assign(latitude=shuffled["latitude"], longitude=shuffled["longitude"]))


@pytest.mark.filterwarnings("ignore::regional.InputWarning")
@pytest.mark.parametrize("route", ["gumbel", "coefficients"])
@pytest.mark.parametrize("method", ["kriging", "idw", "pykrige"])
def test_awkward_networks(least, method, route):
    few = least.head(12)
    same = Atlas.fit(few.assign(mean_p24_mm=100, sd_p24_mm=30), method, route)
    site = same.at(lat=few["latitude"][1], lon=few["longitude"][1])
    assert (site.mean_p24_mm, site.cv, site.nearest_gauge_km) == pytest.approx((100, 0.3, 0))

    twins = pd.concat([few, few.head(1).assign(code="twin", mean_p24_mm=95.0)])
    site = Atlas.fit(twins, method, route).at(lat=few["latitude"][0], lon=few["longitude"][0])
    assert 85 < site.mean_p24_mm < 112
    assert any("02950016 = twin" in note for note in site.warnings)

    line = few.assign(latitude=-30.0, longitude=np.linspace(-53, -52, 12))
    site = Atlas.fit(line, method, route).at(lat=-30.01, lon=-52.5)
    assert 85 < site.mean_p24_mm < 112
    assert any("in a line" in note for note in site.warnings)


@pytest.mark.filterwarnings("ignore::regional.InputWarning")
def test_few_gauges_answer_only_around_themselves(least):
    atlas = Atlas.fit(least.head(12))
    assert atlas.at(city="Caxias do Sul").basin in ("G030", "G040")
    with pytest.raises(InputError, match=r"outside the region \(the gauges' area\)"):
        atlas.at(city="Uruguaiana")


def test_gauges_on_another_continent(least):
    moved = least.assign(latitude=least["latitude"] + 75, longitude=least["longitude"] + 60)
    atlas = Atlas.fit(moved)
    site = atlas.at(lat=45, lon=7)
    assert (site.basin, site.municipality) == (None, None)
    assert 100 < site.mean_p24_mm < 120
    assert atlas.crs != "EPSG:5880"
    points = gpd.points_from_xy(moved["longitude"], moved["latitude"], crs=4326)
    assert Atlas.fit(gpd.GeoDataFrame(moved, geometry=points).to_crs(32632)).crs == "EPSG:32632"


@pytest.mark.parametrize(
    ("place", "words"),
    [
        ({"city": "Mostardas"}, "far from any gauge"),
        ({"city": "Chuí"}, "extrapolation"),
        ({"city": "Charqueadas"}, "02951067 CHARQUEADAS, has a suspect record"),
        ({"lat": -30.93, "lon": -55.58}, "km outside the region"),
    ],
)
def test_warnings(atlas, place, words):
    assert any(words in note for note in atlas.at(**place).warnings)


def test_a_plain_site_has_only_the_standing_notes(atlas):
    records, official, basins = atlas.at(city="Santa Maria").warnings
    assert "2006" in records and "2023 and 2024" in records
    assert "official equation" in official
    assert "approximate" in basins


def test_return_periods_beyond_the_equation_warn(atlas):
    site = atlas.at(**PORTO_ALEGRE)
    with pytest.warns(InputWarning) as caught:
        depth = site.depth_mm(duration_min=1440, return_period_yr=1000)
    assert "T = 1000 years is an extrapolation" in str(caught[0].message)
    quantile = scipy.stats.gumbel_r(site.gumbel.location, site.gumbel.scale).isf(0.001)
    assert depth == pytest.approx(1.0077 * quantile, rel=1e-4)


def test_every_municipality_is_found_however_typed(atlas):
    seats = layer("seats")
    with pytest.warns(InputWarning, match="name of a result"):
        answers = atlas.at_points(seats.rename(columns={"name": "municipality"}))
    assert len(answers) == 497
    assert (answers["municipality"] == answers["municipality_input"]).all()
    assert answers["basin"].notna().all()
    for typed in ("SANTANA DO LIVRAMENTO", " sant'ana do livramento - RS", "4317103"):
        assert atlas.at(city=typed).municipality == "Sant'Ana do Livramento"


def test_the_official_names_are_all_found(real):
    from regional.spatial._boundaries import find_seat

    names = pd.read_csv(real / "places/municipios_rs.csv")["nome"]
    assert len({find_seat(name.upper()) for name in names}) == 497


def test_points_keep_their_order_index_crs_and_columns(atlas):
    points = gpd.GeoDataFrame(
        {"obra": ["a", "b", "c", "d"]},
        geometry=[
            shapely.Point(-51.22, -30.03),
            shapely.Point(-46, -23),
            None,
            shapely.Point(-54, -29),
        ],
        index=[9, 9, 3, 1],
        crs=4326,
    ).to_crs(31982)
    with pytest.warns(InputWarning, match=r"points, row [23]: .* Left empty"):
        answers = atlas.at_points(points, duration_min=30, return_period_yr=[10])
    assert answers.index.tolist() == [9, 9, 3, 1]
    assert answers.geometry.equals(points.geometry)
    assert answers["obra"].tolist() == ["a", "b", "c", "d"]
    assert answers["idf_a"].isna().tolist() == [False, True, True, False]
    expected = atlas.at(**PORTO_ALEGRE).depth_mm(duration_min=30, return_period_yr=10)
    assert answers["depth_30min_10yr_mm"].iloc[0] == pytest.approx(expected)
    assert atlas.at_points(points.iloc[:0]).empty


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda a: a.at(lat=-51.22, lon=-30.03), "swapped it would be inside"),
        (lambda a: a.at(lat=30.03, lon=51.22), "minus signs"),
        (lambda a: a.at(lat=51.22, lon=30.03), "Swapped and with minus signs"),
        (lambda a: a.at(lat=-30.2, lon=-50.0), r"1\d\.\d km outside the region"),
        (lambda a: a.at(lat=6677000, lon=478000), "cannot be degrees"),
        (lambda a: a.at(lat=np.nan, lon=-51), "latitude is 'nan'"),
        (lambda a: a.at(lat=-30), "or lat and lon.*You gave lat"),
        (lambda a: a.at(), "Name one place: city, or lat and lon"),
        (lambda a: a.at(city="Santa Marria"), "Did you mean Santa Maria"),
        (lambda a: a.at(city="Livramento"), "Did you mean Sant'Ana do Livramento"),
        (lambda a: a.at(city="Ijuí").table(duration_min=4), "from 5 to 1440"),
        (lambda a: a.at(city="Ijuí").table(return_period_yr=1), "above 1"),
        (lambda a: a.at(city="Ijuí").table(return_period_yr=np.nan), "above 1"),
        (lambda a: a.at_points(pd.DataFrame()), "needs the columns latitude"),
        (lambda a: a.at_points(gpd.GeoDataFrame(geometry=[shapely.Point(-51, -30)])), "no CRS"),
        (lambda a: a.at_points(layer("basins")), "single point is needed"),
        (lambda a: Atlas.fit("stations.csv"), "stations.csv: there is no such file"),
        (lambda a: Atlas.fit(a.stations.head(2)), "at least three"),
        (lambda a: Atlas.fit(a.stations.assign(sd_p24_mm=np.nan)), "row 1: sd_p24_mm is empty"),
        (lambda a: Atlas.fit(method="spline"), "must be one of"),
        (lambda a: Atlas.fit(route="other"), "must be one of"),
        (lambda a: Atlas.fit(power=3), 'power belongs to method="idw"'),
        (lambda a: Atlas.fit(region=shapely.Point(0, 0)), "a polygon is needed"),
        (lambda a: Atlas.fit(region="Vacacaí"), "Did you mean G060"),
        (lambda a: Atlas.fit(crs="IAU_2015:49910"), "not a known map CRS"),
        (
            lambda a: a.at(city="Ijuí").depth_mm(duration_min=[5, 10, 15], return_period_yr=[2, 5]),
            "pair up",
        ),
        (lambda a: Atlas.fit(crs=4326), "not in metres"),
        (lambda a: Atlas.fit(crs=2263), "not in metres"),
        (lambda a: Atlas.fit(crs="UTM"), "not a known map CRS"),
    ],
)
def test_bad_input_is_named(atlas, call, words):
    with pytest.raises(InputError, match=words):
        call(atlas)


def test_a_negative_depth_is_refused(least):
    wild = least.assign(sd_p24_mm=least["mean_p24_mm"])
    with pytest.raises(InputError, match="negative depth"):
        Atlas.fit(wild, "idw").at(**PORTO_ALEGRE).table(return_period_yr=1.001)


def test_flags_in_portuguese(atlas):
    stations = atlas.stations
    stations["flags"] = (
        stations["flags"].str.replace("excluded", "EXCLUÍDO,").str.replace("suspect", "suspeito")
    )
    with pytest.warns(InputWarning, match="Left out.*02854003"):
        translated = Atlas.fit(stations)
    for city in ("Giruá", "Charqueadas"):
        ours, theirs = atlas.at(city=city), translated.at(city=city)
        assert theirs.table().equals(ours.table()) and theirs.nearest_gauge == ours.nearest_gauge
        assert set(ours.warnings) <= set(theirs.warnings)


def test_of_two_gauges_at_one_point_the_first_is_always_named(least):
    twins = least.assign(code="twin of " + least["code"])
    with pytest.warns(InputWarning, match="share a point"):
        doubled = Atlas.fit(pd.concat([least, twins]), "idw")
    for step in (-0.01, 0.01):
        near = least[["latitude", "longitude"]] + step
        assert not doubled.at_points(near)["nearest_gauge"].str.startswith("twin").any()


def test_an_equation_in_other_units_is_pointed_out(atlas):
    stations = atlas.stations
    stations.loc[0, "idf_a"] /= 60
    with pytest.warns(InputWarning, match="gauge 02950016 is up to 98% from its own mean"):
        Atlas.fit(stations, "idw", "coefficients")


def test_an_atlas_far_from_the_state_is_written(least, tmp_path):
    elsewhere = regional.Atlas.fit(least.assign(latitude=least["latitude"] + 15), "idw")
    folder = regional.write_atlas(elsewhere, tmp_path / "atlas", resolution_km=25, maps=False)
    assert len(regional.Atlas.load(folder).stations) == len(least)
