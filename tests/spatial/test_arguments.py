"""The public interpolators pickle, and answer rightly or refuse whatever they are given."""

import pickle
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

from regional import InputError
from regional.spatial._idw import Idw
from regional.spatial._variogram import Variogram
from regional.spatial.kriging._kriging import Kriging

XY_M, VALUES = [[0, 0], [1000, 0], [0, 1000], [1000, 1000]], [1, 2, 3, 6]
MODEL = Variogram(partial_sill=1, range_m=500)
each_method = pytest.mark.parametrize("method", [Kriging(MODEL), Idw()], ids=["kriging", "idw"])
NO_NUMBERS = ["", "many", {}, {"a": 1}, object(), 1j, np.datetime64("2024-05-01"), pd.NA]
NO_COLUMNS = [
    *NO_NUMBERS,
    [],
    [1, 2],
    [1, 2, None, 4],
    [1, 2, np.inf, 4],
    [[1], [2, 3], [4], [5]],
    np.array(VALUES) * 1j,
    pd.date_range("2024-05-01", periods=4),
    pd.Series([1, 2, None, 4], dtype="Int64"),
    np.ma.masked_equal(VALUES, 3),
]


@each_method
def test_a_method_and_its_surface_pickle(method):
    surface = method.fit(XY_M, VALUES)
    method_again, surface_again = pickle.loads(pickle.dumps((method, surface)))
    assert method_again == method
    assert surface_again.predict([300, 200]) == surface.predict([300, 200])


@each_method
@pytest.mark.parametrize("kind", [list, np.float32, np.uint16, pd.DataFrame, tuple])
def test_any_container_of_numbers_serves(method, kind):
    surface = method.fit(kind(XY_M), pd.Series(VALUES, index=[9, 3, 5, 1], dtype="Int64"))
    assert surface.predict(kind([[500, 500], [0, 1000]])) == pytest.approx([3, 3])
    assert surface.predict([]).shape == (0,)


@each_method
def test_what_is_no_column_of_numbers_is_refused(method):
    for wrong in [None, 5, *NO_COLUMNS]:
        with pytest.raises(InputError, match="values"):
            method.fit(XY_M, wrong)
        with pytest.raises(InputError, match=r"xy_m|three gauges"):
            method.fit(wrong, VALUES)


@each_method
def test_what_is_no_point_is_refused(method):
    surface = method.fit(XY_M, VALUES)
    for wrong in [None, 5, [1, 2, 3], [1, None], [[1, 2], [3]], [[]], *NO_NUMBERS]:
        with pytest.raises(InputError, match="xy_m"):
            surface.predict_with_variance(wrong)


def test_error_variances():
    for wrong in [-1, np.nan, *NO_COLUMNS]:
        with pytest.raises(InputError, match="error_variance"):
            Kriging(MODEL).fit(XY_M, VALUES, wrong)
    alike = [Kriging(MODEL).fit(XY_M, VALUES, given) for given in (0.5, np.array(0.5), [0.5] * 4)]
    assert len({surface.predict([0, 0])[0] for surface in alike}) == 1


@pytest.mark.parametrize(
    "make",
    [
        lambda given: Idw(power=given),
        lambda given: Idw(neighbours=given),
        lambda given: Variogram(given, partial_sill=1, range_m=1),
        lambda given: Variogram(partial_sill=given, range_m=1),
        lambda given: Variogram(partial_sill=1, range_m=given),
        lambda given: Variogram(partial_sill=1, range_m=1, nugget=given),
    ],
)
def test_a_setting_that_is_no_number_is_refused(make):
    for wrong in [None, True, "2", -1, np.nan, np.inf, [], [2], *NO_NUMBERS]:
        with pytest.raises(InputError):
            make(wrong)


def test_a_setting_may_be_any_real_number():
    assert Idw(power=Fraction(2), neighbours=np.int8(12)).fit(XY_M, VALUES).predict(
        [300, 200]
    ) == Idw().fit(XY_M, VALUES).predict([300, 200])
    assert Variogram(partial_sill=np.float32(1), range_m=Fraction(500)) == MODEL


def test_distances():
    for wrong in [None, -1, [5, -5], *NO_NUMBERS]:
        with pytest.raises(InputError, match="distance_m"):
            MODEL.semivariance(wrong)
    assert MODEL.semivariance([]).shape == (0,)
    assert MODEL.semivariance([[0, np.inf]]).tolist() == [[0, 1]]
