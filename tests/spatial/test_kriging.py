import tracemalloc

import numpy as np
import pandas as pd
import pytest
import scipy.linalg
import scipy.optimize
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

from regional import InputWarning
from regional.spatial._pykrige import PyKrige
from regional.spatial._variogram import Variogram
from regional.spatial.kriging._kriging import Kriging
from regional.spatial.kriging._likelihood import fit_variogram

ORIGIN = np.array([5_000_000, 6_600_000])
MODEL = Variogram("exponential", partial_sill=2.0, range_m=30_000.0, nugget=0.3)
# PyKrige's range over gstat's.
MODELS = {"exponential": 3, "spherical": 1, "gaussian": 7 / 4}


def field(seed, count=60, noise=0.3):
    """A draw from MODEL's continuous part, with noise."""
    rng = np.random.default_rng(seed)
    xy = ORIGIN + rng.uniform(0, 200_000, (count, 2))
    covariance = 2 * np.exp(-cdist(xy, xy) / 30_000) + noise * np.eye(count)
    return xy, 10 + np.linalg.cholesky(covariance) @ rng.normal(size=count)


def targets(count):
    return ORIGIN + np.random.default_rng(0).uniform(-20_000, 220_000, (count, 2))


@pytest.mark.parametrize("nugget", [0.0, 0.3])
@pytest.mark.parametrize("name", MODELS)
def test_equals_pykrige_between_and_on_gauges(name, nugget):
    xy, z = field(1)
    points = np.vstack([targets(5000), xy])
    model = Variogram(name, partial_sill=2.0, range_m=20_000.0, nugget=nugget)
    parameters = {"psill": 2.0, "range": 20_000.0 * MODELS[name], "nugget": nugget}
    pykrige = pytest.importorskip("pykrige")
    theirs = pykrige.OrdinaryKriging(
        *xy.T, z, variogram_model=name, variogram_parameters=parameters
    )
    expected = np.array(theirs.execute("points", *points.T))
    surface = Kriging(model).fit(xy, z)
    assert np.abs(np.array(surface.predict_with_variance(points)) - expected).max() < 1e-8
    assert np.abs(surface.predict(points) - expected[0]).max() < 1e-8
    wrapped = PyKrige(model).fit(xy, z).predict_with_variance(points[:5000])
    assert np.abs(np.array(wrapped) - expected[:, :5000]).max() < 1e-8


def test_universal_kriging_equals_pykriges_own_linear_drift():
    (xy, z), points = field(2), targets(200)
    parameters = {"psill": 2.0, "range": 90.0, "nugget": 0.3}
    theirs = (
        pytest.importorskip("pykrige")
        .UniversalKriging(
            *((xy - ORIGIN) / 1000).T, z, "exponential", parameters, drift_terms=["regional_linear"]
        )
        .execute("points", *((points - ORIGIN) / 1000).T)
    )
    ours = PyKrige(MODEL, "linear").fit(xy, z).predict_with_variance(points)
    assert np.abs(np.array(ours) - np.array(theirs)).max() < 1e-8


def test_gives_gstats_meuse_answers(real):
    """gstat 2.1-5, tests/stars.Rout.save."""
    meuse = pd.read_csv(real / "reference/meuse.csv")
    grid = pd.read_csv(real / "reference/meuse_grid.csv")
    model = Variogram("spherical", partial_sill=0.59060780, range_m=897.0209, nugget=0.05066243)
    surface = Kriging(model).fit(meuse[["x", "y"]], np.log(meuse["zinc"]))
    published = [
        [4.7765547, 5.2376293, 5.5728839, 6.1717619, 7.4399911, 5.7072287],
        [0.0854949, 0.1372864, 0.1621838, 0.2116152, 0.5002756, 0.1853319],
    ]
    for values, expected in zip(surface.predict_with_variance(grid), published, strict=True):
        summary = [*np.percentile(values, [0, 25, 50, 75, 100]), values.mean()]
        assert summary == pytest.approx(expected, abs=1e-7)


def test_error_variances_against_the_textbook_system():
    (xy, z), errors = field(3), np.linspace(0.05, 1, 60)
    points = np.vstack([targets(300), xy])
    matrix = np.ones((61, 61))
    matrix[:60, :60] = 2 * np.exp(-cdist(xy, xy) / 30_000) + np.diag(0.3 + errors)
    matrix[60, 60] = 0
    sides = np.vstack([2 * np.exp(-cdist(xy, points) / 30_000), np.ones(len(points))])
    weights = np.linalg.solve(matrix, sides)
    estimate, variance = Kriging(MODEL).fit(xy, z, errors).predict_with_variance(points)
    assert estimate == pytest.approx(z @ weights[:60], abs=1e-10)
    assert variance == pytest.approx(2.3 - (weights * sides).sum(axis=0), abs=1e-10)


def test_leave_one_out_equals_refitting():
    (xy, z), errors = field(4, 25), np.linspace(0.05, 1, 25)
    refitted = [
        Kriging(MODEL).fit(xy[keep], z[keep], errors[keep]).predict_with_variance(xy[~keep])
        for keep in ~np.eye(25, dtype=bool)
    ]
    closed = Kriging(MODEL).fit(xy, z, errors)._leave_one_out()
    assert np.array(closed) == pytest.approx(np.array(refitted)[:, :, 0].T, abs=1e-10)


@pytest.mark.parametrize("seed", range(8))
def test_no_optimiser_finds_a_likelier_variogram(seed):
    xy, z = field(seed, 80, noise=0.6)
    errors, distance = np.linspace(0, 0.6, 80) * (seed % 2), cdist(xy, xy)
    # REML by its definition: the likelihood of contrasts that do not depend on the mean.
    contrasts = scipy.linalg.null_space(np.ones((1, 80)))

    def deviance(p):
        covariance = p[0] * np.exp(-distance / np.exp(p[2])) + np.diag(p[1] + errors)
        reduced, y = contrasts.T @ covariance @ contrasts, contrasts.T @ z
        return np.linalg.slogdet(reduced)[1] + y @ np.linalg.solve(reduced, y)

    bounds = [(1e-6, None), (1e-6, None), np.log(distance.max() * np.array([1 / 70, 4]))]
    best = min(
        scipy.optimize.minimize(deviance, [1, 1, start], bounds=bounds).fun for start in (9, 11, 13)
    )
    model, _ = fit_variogram("exponential", xy, z, errors)
    assert deviance([model.partial_sill, model.nugget, np.log(model.range_m)]) < best + 1e-3


def test_recovers_a_known_model():
    models = [Kriging().fit(*field(seed, 200)).variogram for seed in range(9)]
    found = np.median([(m.partial_sill, m.range_m, m.nugget) for m in models], axis=0)
    assert found == pytest.approx([2, 30_000, 0.3], rel=0.3)


def test_noise_is_called_noise():
    rng, xy = np.random.default_rng(5), field(5)[0]
    with pytest.warns(InputWarning, match="no spatial structure"):
        Kriging().fit(xy, rng.normal(size=60))
    fits = [fit_variogram("exponential", xy, rng.normal(size=60), np.zeros(60)) for _ in range(60)]
    assert np.mean([structured for _, structured in fits]) <= 0.1


@given(st.integers(0, 1000), st.floats(1e-3, 1e3), st.floats(-1e3, 1e3))
def test_follows_any_change_of_unit_order_or_origin(seed, scale, shift):
    (xy, z), points = field(seed, 20), targets(30)
    order = np.random.default_rng(seed).permutation(20)
    estimate, variance = Kriging(MODEL).fit(xy, z).predict_with_variance(points)
    scaled = Variogram(partial_sill=2 * scale**2, range_m=30_000, nugget=0.3 * scale**2)
    other = Kriging(scaled).fit(xy[order] - ORIGIN, z[order] * scale + shift)
    moved, spread = other.predict_with_variance(points - ORIGIN)
    assert (moved - shift) / scale == pytest.approx(estimate, abs=1e-7)
    assert spread / scale**2 == pytest.approx(variance, abs=1e-9)
    assert (variance >= 0.3).all()


def test_memory_beyond_the_result_does_not_grow_with_the_grid():
    surface, extra = Kriging(MODEL).fit(*field(6, 130)), []
    for count in (40_000, 400_000):
        points = targets(count)
        tracemalloc.start()
        surface.predict_with_variance(points)
        extra.append(tracemalloc.get_traced_memory()[1] - 16 * count)
        tracemalloc.stop()
    assert extra[1] < 1.5 * extra[0]
