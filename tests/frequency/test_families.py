"""The registry of distributions."""

import subprocess
import sys

import numpy as np
import pytest

from regional import InputError
from regional.frequency import _distributions, _families
from regional.frequency._regional_analysis import growth_curve
from regional.rainfall._growth import Growth

SAMPLE = np.random.default_rng(0).gumbel(100, 20, 4000)


@pytest.mark.parametrize(
    "call",
    [
        lambda: Growth("lognormal"),
        lambda: Growth("GEV"),
        lambda: _distributions.fit("normal", SAMPLE),
        lambda: growth_curve("weibull", 0.2, 0.1),
        lambda: _families.distribution_title("normal"),
    ],
)
def test_a_name_that_is_not_offered_is_refused(call):
    with pytest.raises(InputError, match=r"must be one of: .*gumbel"):
        call()


@pytest.mark.parametrize("name", _families.FLOOD_DISTRIBUTIONS + _families.GAUGE_ALTERNATIVES)
def test_each_name_fits_a_sample_near_its_median(name):
    fitted = _distributions.fit(name, SAMPLE)
    assert fitted.name == name
    assert fitted.quantile(np.array(2.0)) == pytest.approx(np.median(SAMPLE), rel=0.06)


def test_growth_needs_no_scipy():
    code = "import sys, regional.rainfall._growth; sys.exit('scipy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
