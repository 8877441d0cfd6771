"""The curve number and the unit hydrograph, against published examples and another package."""

import hydroflow
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from regional import InputError
from regional.rainfall._limits import DurationRange
from regional.runoff import _scs
from regional.runoff._scs import ScsCatchment

INCH_MM, SQUARE_MILE_KM2, CFS_M3S = 25.4, 1.609344**2, 0.3048**3

# NRCS (2007), National Engineering Handbook, part 630, example 16-1: 4.6 square miles, CN 85, a
# time of concentration of 2.3 h and steps of 0.3 h. It reads its unit flows off a drawn curve.
HANDBOOK = ScsCatchment(4.6 * SQUARE_MILE_KM2, 85, 138)
HANDBOOK_RAIN_SO_FAR_IN = [
    *(0, 0.37, 0.87, 1.40, 1.89, 2.24, 2.48, 2.63, 2.70, 2.70, 2.70),
    *(2.71, 2.77, 2.91, 3.20, 3.62, 4.08, 4.43, 4.70, 4.90, 5.00),
]
HANDBOOK_UNIT_CFS = [
    *(140, 439, 923, 1332, 1455, 1378, 1166, 873, 601, 436, 324, 235, 171),
    *(124, 90, 65, 47, 35, 25, 18, 14, 11, 7, 4, 1, 0),
]
HANDBOOK_FLOOD_CFS = [  # its table 16-4, from the end of the first step
    *(0, 17, 90, 275, 590, 978, 1334, 1566, 1629, 1528, 1310, 1056, 842, 730, 769, 989, 1358),
    *(1783, 2142, 2346, 2356, 2179, 1863, 1494, 1144, 845, 611, 441, 320, 232, 168, 122, 89),
    *(65, 47, 34, 25, 17, 11, 7, 4, 2, 1, 0, 0),
]

catchments = st.builds(
    ScsCatchment,
    area_km2=st.floats(0.01, 5000),
    curve_number=st.floats(30, 100),
    concentration_min=st.floats(5, 2880),
    wet_soil=st.booleans(),
    unit_hydrograph=st.sampled_from(["nrcs", "triangular"]),
)
storms = st.lists(st.floats(0, 60).map(lambda mm: round(mm, 3)), min_size=1, max_size=50).map(
    np.array
)


def test_the_unit_hydrograph_of_the_handbooks_example():
    flows = _scs.unit_flows_m3s(
        "nrcs", area_km2=HANDBOOK.area_km2, concentration_min=138, step_min=18
    )
    assert HANDBOOK.rise_min(18) / 60 == pytest.approx(1.53)
    assert flows * INCH_MM / CFS_M3S == pytest.approx(HANDBOOK_UNIT_CFS, abs=0.01 * 1455)


def test_the_flood_of_the_handbooks_example():
    """The handbook reads its runoff off a drawn curve too, to a hundredth of an inch."""
    flows = HANDBOOK.hydrograph_m3s(np.diff(HANDBOOK_RAIN_SO_FAR_IN) * INCH_MM, 18) / CFS_M3S
    assert flows == pytest.approx(HANDBOOK_FLOOD_CFS, abs=0.01 * 2356)
    assert flows.max() == pytest.approx(2356, rel=0.005)


@pytest.mark.parametrize(
    ("curve_number", "rain_in", "printed_in"),
    [(40, 10, 2.23), (70, 6, 2.81), (80, 4, 2.04), (85, 15, 13.07), (90, 2, 1.09), (98, 1, 0.79)],
)
def test_runoff_as_in_tr_55(curve_number, rain_in, printed_in):
    """NRCS (1986), Urban Hydrology for Small Watersheds, table 2-1."""
    runoff_in = _scs.runoff_mm(rain_in * INCH_MM, curve_number) / INCH_MM
    assert runoff_in == pytest.approx(printed_in, abs=0.005)


def test_the_triangular_unit_hydrograph_as_in_hec_22():
    """FHWA (2024), example 4.4: an inch on 1.2 km² peaks at 7.1 m³/s after 0.89 h.

    The triangle's base is 8/3 of that time.
    """
    step_min = 0.89 * 60 / 5
    flows = INCH_MM * _scs.unit_flows_m3s(
        "triangular", area_km2=1.2, concentration_min=1.34 * 60, step_min=step_min
    )
    assert flows.max() == pytest.approx(7.1, abs=0.05)
    assert flows.argmax() + 1 == 5
    assert np.count_nonzero(flows) == int(8 / 3 * 5)


@pytest.mark.parametrize(
    ("area_km2", "curve_number", "concentration_min", "step_min"),
    [(3, 92, 40, 5), (25, 78, 150, 15), (200, 60, 500, 60)],
)
def test_the_flood_agrees_with_hydroflow(area_km2, curve_number, concentration_min, step_min):
    """hydroflow-py 0.1.0, which does not scale its unit flows to close the volume."""
    rain_mm = np.random.default_rng(1).gamma(0.5, 10, 48)
    hydroflow.set_units("metric")
    theirs = hydroflow.scs_unit_hydrograph(
        hydroflow.Watershed(area_km2, curve_number, concentration_min),
        hydroflow.DesignStorm.from_table(step_min * np.arange(49), [0, *rain_mm.cumsum()]),
        timestep_minutes=step_min,
    ).flows_cms[1:]
    ours = ScsCatchment(area_km2, curve_number, concentration_min).hydrograph_m3s(rain_mm, step_min)
    assert ours[: len(theirs)] == pytest.approx(theirs, rel=0.003)


@given(catchments, storms, st.sampled_from([1, 5, 30, 360]))
def test_the_volume_closes(catchment, rain_mm, step_min):
    flows = catchment.hydrograph_m3s(rain_mm, step_min)
    runoff_mm = _scs.runoff_mm(rain_mm.sum(), catchment.curve_number_used)
    volume_m3 = np.trapezoid([0, *flows], dx=60 * step_min)
    assert volume_m3 == pytest.approx(1000 * runoff_mm * catchment.area_km2, rel=1e-6, abs=1e-6)
    assert flows.min() >= 0
    assert flows[-1] == pytest.approx(0, abs=1e-9)


@given(catchments, storms)
def test_more_rain_gives_no_smaller_flood(catchment, rain_mm):
    assert (
        catchment.hydrograph_m3s(1.1 * rain_mm, 10) >= catchment.hydrograph_m3s(rain_mm, 10) - 1e-9
    ).all()


@given(catchments, st.floats(5, 14_400))
def test_the_usual_step_divides_the_storm_and_resolves_the_rise(catchment, duration_min):
    step = catchment.usual_step_min(duration_min)
    assert step >= 1
    assert duration_min / step == pytest.approx(round(duration_min / step))
    assert catchment.rise_min(step) / step >= (5 if catchment.concentration_min > 10 else 3)


@pytest.mark.parametrize("shape", ["nrcs", "triangular"])
@pytest.mark.parametrize("concentration_min", [20, 75, 150, 600])
def test_the_unit_flows_peak_as_the_formula_says(shape, concentration_min):
    flows = _scs.unit_flows_m3s(
        shape, area_km2=25, concentration_min=concentration_min, step_min=0.1
    )
    assert flows.max() == pytest.approx(
        0.208 * 25 * 60 / (0.05 + 0.6 * concentration_min), rel=3e-3
    )


def test_a_paved_catchment_loses_nothing():
    assert _scs.excess_mm(np.array([0.0, 3.0, 0.0]), 100).tolist() == [0, 3, 0]
    assert _scs.wet_curve_number(100) == pytest.approx(100)


def test_the_usual_duration():
    days = DurationRange(longest_min=14_400)
    assert ScsCatchment(25, 78, 150).usual_duration_min(days) == 1440
    assert ScsCatchment(900, 78, 1500).usual_duration_min(days) == 2880
    assert ScsCatchment(25, 78, 60).usual_duration_min(DurationRange(longest_min=120)) == 120


def checked(area_km2=25, **changes):
    return ScsCatchment.checked(
        area_km2, **{"curve_number": 78, "concentration_min": 150} | changes
    )


@pytest.mark.parametrize(
    ("changes", "kinds"),
    [
        ({}, []),
        ({"concentration_min": None, "length_km": 9.5, "drop_m": 120}, []),
        ({"concentration_min": None, "length_km": 9.5, "drop_m": 20}, ["stream_flat"]),
        ({"area_km2": 1}, ["catchment_small"]),
        ({"area_km2": 300}, ["catchment_large"]),
        ({"curve_number": 35}, ["curve_number_unusual"]),
        ({"curve_number": 100}, ["curve_number_unusual"]),
        ({"concentration_min": 6}, ["concentration_unusual"]),
        ({"concentration_min": 700}, ["concentration_unusual"]),
    ],
)
def test_unusual_values_are_warned_of(changes, kinds):
    assert [note.kind for note in checked(**changes).notes()] == kinds


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"area_km2": 6000}, "area is 6000 km²"),
        ({"curve_number": 0.78}, "curve_number is 0.78"),
        ({"curve_number": 101}, "curve_number is 101"),
        ({"curve_number": "78"}, "curve_number is '78'"),
        ({"concentration_min": 2.5}, "units of concentration_min"),
        ({"concentration_min": None}, "either concentration_min"),
        ({"concentration_min": None, "length_km": 9.5}, "both length_km and drop_m"),
        ({"length_km": 9.5, "drop_m": 120}, "either concentration_min"),
        ({"concentration_min": None, "length_km": 9500, "drop_m": 120}, "in kilometres"),
        ({"wet_soil": "no"}, "True or False"),
        ({"unit_hydrograph": "snyder"}, "nrcs, triangular"),
    ],
)
def test_impossible_values_are_refused_by_name(changes, words):
    with pytest.raises(InputError, match=words):
        checked(**changes)
