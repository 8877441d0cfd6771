"""What breaks other kriging tools, tried on every method; and IDW."""

import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

from regional import InputError, InputWarning
from regional.spatial._idw import Idw
from regional.spatial._pykrige import PyKrige
from regional.spatial._variogram import Variogram
from regional.spatial.kriging._kriging import Kriging

RNG = np.random.default_rng(7)
XY = RNG.uniform(0, 100_000, (30, 2))
Z = 100 + XY[:, 0] / 2000 + RNG.normal(size=30)
POINTS = RNG.uniform(0, 100_000, (50, 2))
BARE = Variogram("spherical", partial_sill=1.0, range_m=50_000.0)

every_method = pytest.mark.parametrize("method", [Kriging(), Idw(), PyKrige()], ids=type)


@every_method
def test_two_gauges_at_one_point_share_it(method):
    surface = method.fit(np.vstack([XY, XY[:1]]), np.append(Z, Z[0] + 4))
    assert surface.predict(XY[:1]) == pytest.approx(Z[0] + 2, abs=2)
    assert surface.predict(POINTS) == pytest.approx(100 + POINTS[:, 0] / 2000, abs=12)


def test_two_gauges_at_one_point_with_no_nugget_are_named():
    with pytest.raises(InputError, match="index 0, 30 stand at the same point"):
        Kriging(BARE).fit(np.vstack([XY, XY[:1]]), np.append(Z, 1))


@pytest.mark.parametrize("method", [Kriging(), Kriging(BARE), Idw()], ids=repr)
def test_a_site_on_a_gauge_gets_its_value(method):
    assert method.fit(XY, Z).predict(XY) == pytest.approx(Z, abs=1e-9)


def test_a_noisy_gauge_leaves_no_spike():
    surface = Kriging().fit(XY, Z, error_variance=np.full(30, 0.5))
    assert surface.predict(XY) == pytest.approx(surface.predict(XY + 0.01), abs=1e-4)
    assert np.abs(surface.predict(XY) - Z).max() > 0.01


@every_method
@pytest.mark.parametrize("value", [0.0, 0.7588])
def test_a_constant_column_stays_constant(method, value):
    surface = method.fit(XY, np.full(30, value))
    estimate, variance = surface.predict_with_variance(POINTS)
    assert (estimate == value).all()
    assert variance is None or (variance == 0).all()
    assert (surface._leave_one_out()[0] == value).all()


@every_method
@pytest.mark.parametrize("bad", [np.nan, np.inf, None])
def test_empty_or_infinite_values_are_named(method, bad):
    with pytest.raises(InputError, match=r"values is empty .* index 2\."):
        method.fit(XY, [1, 2, bad, *Z[3:]])
    with pytest.raises(InputError, match=r"xy_m is empty .* index 1\."):
        method.fit(XY, Z).predict([[0, 0], [bad, 0]])


@every_method
def test_masked_values_count_as_empty(method):
    with pytest.raises(InputError, match="index 4"):
        method.fit(XY, np.ma.masked_array(Z, np.arange(30) == 4))


@every_method
@pytest.mark.parametrize("count", [0, 1, 2])
def test_fewer_than_three_gauges_are_refused(method, count):
    with pytest.raises(InputError, match="at least three gauges"):
        method.fit(XY[:count], Z[:count])


@every_method
def test_three_gauges_and_no_sites_work(method):
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        surface = method.fit(XY[:3], Z[:3])
    assert surface.predict(np.empty((0, 2))).shape == (0,)
    assert Z[:3].min() <= surface.predict(XY[:3].mean(axis=0))[0] <= Z[:3].max()


@every_method
def test_gauges_in_a_line_work(method):
    line = np.column_stack([XY[:, 0], XY[:, 0]])
    assert method.fit(line, Z).predict([[50_000, 50_000]]) == pytest.approx(125, abs=4)


def test_a_drift_across_a_line_is_refused():
    with pytest.raises(InputError, match="lie in a line"):
        PyKrige(drift="linear").fit(np.column_stack([XY[:, 0], XY[:, 0]]), Z)


def test_degrees_with_a_range_in_metres_are_refused():
    with pytest.raises(InputError, match="look like degrees"):
        Kriging(BARE).fit(XY / 100_000 - [53, 30], Z)


@pytest.mark.parametrize("method", [Kriging, PyKrige])
def test_a_singular_system_is_refused(method):
    with pytest.raises(InputError, match="singular"):
        method(Variogram("gaussian", partial_sill=1.0, range_m=1e6)).fit(XY, Z)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Variogram("cubic", partial_sill=1, range_m=1), "must be one of"),
        (lambda: Variogram(partial_sill=-1, range_m=1), "impossible"),
        (lambda: Variogram(partial_sill=1, range_m=0), "impossible"),
        (lambda: Kriging("spherical"), "takes a Variogram"),
        (lambda: Kriging().fit(XY, Z[:-1]), "30 gauges"),
        (lambda: Kriging().fit(XY.T, Z), "shape"),
        (lambda: Kriging().fit(XY, Z, -Z), "negative"),
        (lambda: Kriging().fit(XY * 0, Z), "three different points"),
        (lambda: Idw(power=0), "above zero"),
        (lambda: Idw(neighbours=2.5), "whole number"),
        (lambda: Idw().fit(XY, ["a"] * 30), "numbers only"),
        (lambda: Idw().fit(np.zeros((20_001, 2)), np.zeros(20_001)), "limit is 20000"),
    ],
)
def test_other_bad_input_is_named(make, words):
    with pytest.raises(InputError, match=words):
        make()


@every_method
def test_a_surface_does_not_follow_its_inputs(method):
    xy, z = XY.copy(), Z.copy()
    surface = method.fit(xy, z)
    before = surface.predict(POINTS)
    xy[:], z[:] = 0, 0
    assert (surface.predict(POINTS) == before).all()


@given(st.floats(0.5, 6), st.integers(1, 40))
def test_idw_by_its_definition(power, neighbours):
    distance = cdist(POINTS, XY)
    weights = distance**-power * (distance.argsort().argsort() < neighbours)
    estimate = Idw(power, neighbours).fit(XY, Z).predict(POINTS)
    assert estimate == pytest.approx(weights @ Z / weights.sum(axis=1), rel=1e-12)
    assert ((estimate >= Z.min()) & (estimate <= Z.max())).all()


def test_idw_with_a_huge_power_is_the_nearest_gauge():
    assert Idw(1e6).fit(XY, Z).predict(POINTS) == pytest.approx(Z[cdist(POINTS, XY).argmin(axis=1)])


def test_idw_leave_one_out_equals_refitting_even_at_a_shared_point():
    xy, z = np.vstack([XY, XY[:1]]), np.append(Z, 50)
    refitted = [Idw(2, 40).fit(xy[k], z[k]).predict(xy[~k])[0] for k in ~np.eye(31, dtype=bool)]
    assert Idw(2, 40).fit(xy, z)._leave_one_out()[0] == pytest.approx(refitted)
