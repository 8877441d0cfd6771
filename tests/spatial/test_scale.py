"""Many points and many gauges, against the textbook system solved whole by SciPy."""

import json
import pickle
import tracemalloc

import geopandas as gpd
import numpy as np
import pytest
import rasterio
import scipy.linalg
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from pyproj import Transformer
from scipy.spatial.distance import cdist
from threadpoolctl import threadpool_limits

import regional
from benchmarks._brazil import stations
from regional import InputError, InputWarning
from regional.spatial import _pykrige
from regional.spatial._methods import Method
from regional.spatial._pykrige import PyKrige
from regional.spatial._variogram import Variogram, sample_variogram
from regional.spatial.kriging import _likelihood, _patches
from regional.spatial.kriging._covariance import Sums, chain
from regional.spatial.kriging._kriging import Kriging
from regional.spatial.kriging._likelihood import BlockProblem

RHO = {
    "exponential": lambda r: np.exp(-r),
    "gaussian": lambda r: np.exp(-(r**2)),
    "spherical": lambda r: np.where(r < 1, 1 - 1.5 * r + 0.5 * r**3, 0),
}
MODEL = Variogram(partial_sill=0.04, range_m=700_000.0, nugget=0.001)
KRIGING = Method.named("kriging")


def covariance(model, first, second):
    return model.partial_sill * RHO[model.model](cdist(first, second) / model.range_m)


def bordered(model, xy, errors):
    matrix = np.pad(covariance(model, xy, xy), (0, 1), constant_values=1)
    return matrix + np.diag(np.append(model.nugget + errors, -1))


def textbook(model, xy, z, errors, points):
    sides = np.vstack([covariance(model, xy, points), np.ones(len(points))])
    weights = scipy.linalg.solve(bordered(model, xy, errors), sides)
    return z @ weights[:-1], model.partial_sill + model.nugget - (weights * sides).sum(axis=0)


def network(count):
    table = stations(count)
    mean, sd, years = table[["mean_p24_mm", "sd_p24_mm", "n_years"]].to_numpy().T
    xy = table[["longitude", "latitude"]].to_numpy() * 111_000
    return xy, np.log(mean), (sd / mean) ** 2 / years


def scattered(xy, count, seed=0):
    return np.random.default_rng(seed).uniform(xy.min(0) - 2e5, xy.max(0) + 2e5, (count, 2))


def lattice(xy, side):
    axes = np.linspace(xy.min(0), xy.max(0), side).T
    return np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 2)


@pytest.fixture(scope="module", autouse=True)
def one_thread():
    """On a busy machine BLAS's threads make the textbook solutions ten times slower."""
    with threadpool_limits(1):
        yield


@pytest.fixture(scope="module")
def gauges():
    return network(1300)


@pytest.fixture(scope="module")
def surface(gauges):
    return Kriging(MODEL).fit(*gauges)


@pytest.fixture
def plainly(monkeypatch):
    """How many points each call summed gauge by gauge."""
    counts, at = [], Sums.at
    monkeypatch.setattr(Sums, "at", lambda self, xy: counts.append(len(xy)) or at(self, xy))
    return counts


@pytest.mark.parametrize("layout", ["scattered", "lattice", "line"])
@pytest.mark.parametrize("name", RHO)
def test_many_points_get_the_exact_answer_by_the_shortcut(name, layout, plainly):
    xy, z, errors = network(150)
    model = Variogram(name, partial_sill=0.04, range_m=1_500_000.0, nugget=0.001)
    points = {
        "scattered": scattered(xy, 60_000),
        "lattice": lattice(xy, 250),
        "line": np.linspace(xy.min(0), xy.max(0), 60_000),
    }[layout]
    found = np.array(Kriging(model).fit(xy, z, errors).predict_with_variance(points))
    assert np.abs(found[:, ::23] - textbook(model, xy, z, errors, points[::23])).max() < 1e-8
    assert sum(plainly) < len(points) / 4


@settings(max_examples=12)
@given(st.integers(0, 999), st.floats(3.5, 7.5), st.sampled_from([0, 1e-4, 1]), st.floats(0, 6))
def test_the_shortcut_holds_for_any_range_nugget_and_spread(seed, log_range, nugget, log_spread):
    rng = np.random.default_rng(seed)
    xy, z = rng.uniform(5e6, 5.3e6, (120, 2)), rng.normal(size=120)
    model = Variogram(partial_sill=1.0, range_m=10**log_range, nugget=nugget)
    points = np.vstack([xy[0] + 10**log_spread * rng.normal(size=(20_000, 2)), xy])
    surface = Kriging(model).fit(xy, z)
    found = np.array(surface.predict_with_variance(points))
    assert np.abs(found[:, -1500:] - surface.predict_with_variance(points[-1500:])).max() < 1e-8
    assert (found[:, -120:] == [z, np.zeros(120)]).all()


def test_a_patch_that_is_not_exact_is_redone(monkeypatch, plainly):
    monkeypatch.setattr(_patches, "_DISTANT", 1.5)
    xy, z, errors = network(150)
    points = scattered(xy, 30_000)
    found = np.array(Kriging(MODEL).fit(xy, z, errors).predict_with_variance(points))
    assert np.abs(found[:, ::9] - textbook(MODEL, xy, z, errors, points[::9])).max() < 1e-6
    assert sum(plainly) > len(points) / 4


def test_one_point_many_times_and_points_in_several_batches(monkeypatch):
    xy, z, errors = network(150)
    surface, points = Kriging(MODEL).fit(xy, z, errors), scattered(xy, 20_000)
    expected = surface.predict(points)
    assert surface.predict(points[[7] * 20_000]) == pytest.approx(expected[7], abs=1e-9)
    monkeypatch.setattr(_patches, "_MOST_POINTS", 9000)
    assert np.abs(surface.predict(points) - expected).max() < 1e-8


@pytest.mark.parametrize("name", RHO)
def test_a_large_network_gives_the_global_estimate_and_nearly_its_variance(name, gauges):
    model = Variogram(name, partial_sill=0.04, range_m=600_000.0, nugget=0.001)
    points = np.vstack([scattered(gauges[0], 600), gauges[0][:300] + 2000, [[9e7, -9e7]]])
    surface = Kriging(model).fit(*gauges)
    estimate, variance = surface.predict_with_variance(points)
    expected, least = textbook(model, *gauges, points)
    assert surface._local == (name != "gaussian")
    assert np.abs(estimate - expected).max() < 1e-6
    assert 0.999 < (variance / least).min() <= (variance / least).max() < 1.04


def test_a_large_network_with_no_noise_passes_through_its_gauges():
    rng = np.random.default_rng(1)
    xy, z = rng.uniform(0, 1e6, (1100, 2)), rng.normal(size=1100)
    model, points = Variogram(partial_sill=1.0, range_m=3e6), xy[:200] + 0.01
    estimate, variance = Kriging(model).fit(xy, z).predict_with_variance(points)
    expected, least = textbook(model, xy, z, np.zeros(1100), points)
    assert estimate == pytest.approx(expected, abs=1e-5)
    assert variance == pytest.approx(least, rel=0.01)


def test_a_nearly_singular_gaussian_system_is_solved_whole_or_refused():
    xy = np.random.default_rng(2).uniform(0, 1e6, (1100, 2))
    z, points = np.sin(xy[:, 0] / 2e5), scattered(xy, 50)
    model = Variogram("gaussian", partial_sill=1.0, range_m=2e5, nugget=1e-7)
    surface = Kriging(model).fit(xy, z)
    assert surface.predict(points) == pytest.approx(
        textbook(model, xy, z, z * 0, points)[0], abs=1e-5
    )
    with pytest.raises(InputError, match="singular"):
        Kriging(Variogram("gaussian", partial_sill=1.0, range_m=2e5)).fit(xy, z)


def test_a_large_gaussian_model_has_its_exact_variance():
    xy = np.random.default_rng(2).uniform(0, 5e5, (1100, 2))
    z, points = np.sin(xy[:, 0] / 7e4), scattered(xy, 50)
    model = Variogram("gaussian", partial_sill=1.0, range_m=3e4, nugget=1e-4)
    variance = Kriging(model).fit(xy, z).predict_with_variance(points)[1]
    assert variance == pytest.approx(textbook(model, xy, z, z * 0, points)[1], rel=1e-4)


def test_where_iteration_fails_a_great_network_is_solved_whole_with_a_warning(monkeypatch):
    monkeypatch.setattr("regional.spatial.kriging._kriging._SLOW_TO_FACTOR", 1000)
    xy = np.repeat(np.random.default_rng(0).uniform(0, 5e5, (105, 2)), 10, axis=0)
    z = np.sin(xy[:, 0] / 7e4) + np.cos(xy[:, 1] / 5e4)
    with pytest.warns(InputWarning, match="repeated rows"):
        surface = Kriging().fit(xy, z)
    assert surface.predict(xy[::10] + 0.01) == pytest.approx(z[::10], abs=1e-4)


@pytest.mark.parametrize("errors", [None, 0.1])
def test_a_large_constant_column_stays_constant(gauges, errors):
    surface = Kriging().fit(gauges[0], np.full(1300, 0.758), errors)
    assert (surface.predict_with_variance(scattered(gauges[0], 6000))[0] == 0.758).all()
    assert (surface._leave_one_out()[0] == 0.758).all()


def test_an_answer_does_not_depend_on_what_else_is_asked(gauges, surface):
    points = lattice(gauges[0], 200)
    together = np.array(surface.predict_with_variance(points))[:, ::801]
    copy = pickle.loads(pickle.dumps(surface))
    alone = np.hstack([copy.predict_with_variance(point) for point in points[::801]])
    assert np.abs(together - alone).max() < 1e-8
    assert np.shape(surface.predict_with_variance(np.empty((0, 2)))) == (2, 0)


def test_there_are_no_seams(gauges, surface):
    """From the Amazon through the densest gauges, in steps of 250 m."""
    points = np.linspace([-66, -2], [-44, -26], 14_500) * 111_000
    whole = Kriging(MODEL)._fit(*gauges, may_be_local=False)
    estimate, variance = surface.predict_with_variance(points)
    expected, least = whole.predict_with_variance(points)
    assert np.abs(estimate - expected).max() < 1e-6
    # Neighbourhoods differ by some 1e-3, which without blending would come in a single step.
    assert np.ptp(variance / least) > 1e-3
    assert np.abs(np.diff(variance / least)).max() < 1e-4


def test_leave_one_out_of_a_large_network(gauges, surface):
    xy, z, errors = gauges
    inverse = scipy.linalg.inv(bordered(MODEL, xy, errors))[:-1, :-1]
    estimate, variance = surface._leave_one_out()
    assert estimate == pytest.approx(z - inverse @ z / inverse.diagonal(), abs=1e-3)
    assert variance == pytest.approx(1 / inverse.diagonal() - errors, rel=0.02)


def test_the_likelihood_by_blocks_finds_nearly_the_exact_optimum(monkeypatch):
    xy, z, errors = network(500)
    exact, _ = _likelihood.fit_variogram("exponential", xy, z, errors)
    monkeypatch.setattr(_likelihood, "LARGE_NETWORK", 400)
    blocks, structured = _likelihood.fit_variogram("exponential", xy, z, errors)

    def deviance(model):
        matrix = bordered(model, xy, errors)
        return np.linalg.slogdet(matrix)[1] + z @ np.linalg.solve(matrix, np.append(z, 0))[:-1]

    assert structured
    assert blocks != exact
    assert deviance(blocks) - deviance(exact) < 0.2
    points = scattered(xy, 500)
    first, second = (textbook(model, xy, z, errors, points)[0] for model in (exact, blocks))
    assert np.abs(first - second).max() < 0.01


@pytest.mark.parametrize("name", ["exponential", "spherical"])
def test_the_gradient_by_blocks_is_that_of_the_deviance(name):
    xy, z, errors = network(400)
    blocks = chain(xy)
    assert sorted(np.concatenate([b.gauges[b.given :] for b in blocks])) == list(range(400))
    problem = BlockProblem(name, xy / 4e6, z - z.mean(), errors, blocks)
    at, steps = np.array([0.05, 0.002, -1.5]), 1e-7 * np.eye(3)
    slopes = [(problem.deviance(at + step) - problem.deviance(at - step)) / 2e-7 for step in steps]
    assert problem.score(at)[0] == pytest.approx(slopes, rel=1e-4)


def test_noise_in_a_large_network_is_called_noise(gauges):
    with pytest.warns(InputWarning, match="no spatial structure"):
        Kriging().fit(gauges[0], np.random.default_rng(3).normal(size=1300))


def test_a_large_network_never_forms_its_matrix():
    xy, z, errors = network(5000)
    tracemalloc.start()
    Kriging().fit(xy, z, errors).predict_with_variance(xy[:3])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * 5000**2 / 2


def test_a_fit_stored_by_the_first_release_keeps_its_global_variance(gauges):
    fit, points = KRIGING.fit(*gauges), scattered(gauges[0], 100)
    stored = json.loads(json.dumps(fit.stored()))
    again = KRIGING.fit(*gauges, stored)
    assert again.stored() == stored
    assert np.array_equal(*(f.surface.predict_with_variance(points) for f in (fit, again)))
    del stored["local_variance"]
    old = KRIGING.fit(*gauges, stored)
    assert old.stored() == stored
    expected = textbook(fit.variogram, *gauges, points)
    assert np.abs(np.array(old.surface.predict_with_variance(points)) - expected).max() < 1e-10


def test_idf_equals_the_raster_of_an_atlas_of_a_national_network(cli):
    stations(1100).to_csv("brazil.csv", index=False)
    gpd.GeoSeries([shapely.box(-52, -22, -46, -16)], crs=4674).to_file("part.gpkg")
    part = ("--region", "part.gpkg", "--resolution", 30, "--no-maps")
    run = cli("atlas", "--stations", "brazil.csv", *part)
    assert run.status == 0, run.err
    with rasterio.open("atlas/rasters/mean_p24_mm.tif") as raster:
        row, column = raster.height // 3, raster.width // 2
        cell = raster.read(1)[row, column]
        lat, lon = Transformer.from_crs(raster.crs, 4674).transform(*raster.xy(row, column))
    site = regional.Atlas.load("atlas").at(lat=lat, lon=lon)
    assert site.mean_p24_mm == pytest.approx(cell, rel=1e-6)


@pytest.mark.parametrize("drift", ["none", "linear"])
def test_pykriges_leave_one_out_equals_refitting(drift, monkeypatch):
    xy, z, _ = network(60)
    xy[1:4], xy[5] = xy[0], xy[4]
    surface = PyKrige(MODEL, drift).fit(xy, z)
    closed = surface._leave_one_out()
    monkeypatch.setattr(_pykrige, "_MOST_REFITS", 60)
    assert np.abs(np.array(closed) - surface._leave_one_out()).max() < 1e-10


def test_pykrige_warns_of_a_large_network():
    with pytest.warns(InputWarning, match="1001 gauges PyKrige is slow"):
        PyKrige().fit(*network(1001)[:2])


@pytest.mark.filterwarnings("error::regional.InputWarning")
def test_pykrige_takes_the_most_gauges_and_warns_before_the_long_work():
    xy = np.random.default_rng(0).uniform(0, 3e6, (20_000, 2))
    with pytest.raises(InputWarning, match=r"20000 gauges.*method=.kriging"):
        PyKrige().fit(xy, xy[:, 0])


def test_the_sample_variogram_of_very_many_points_rests_on_some(monkeypatch):
    xy, z, _ = network(3000)
    whole = sample_variogram(xy, z)
    monkeypatch.setattr("regional.spatial._variogram._MOST_POINTS", 1500)
    some = sample_variogram(xy, z)
    assert some.pairs.sum() == pytest.approx(whole.pairs.sum() / 4, rel=0.02)
    assert some.semivariance == pytest.approx(whole.semivariance, rel=0.1)
