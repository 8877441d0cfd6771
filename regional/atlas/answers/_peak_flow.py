"""The rational method's peak flows at one place."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from regional.atlas._estimates import Answers
from regional.runoff._rational import Catchment


@dataclass(frozen=True, eq=False)
class PeakFlows:
    """A value for each return period. The limits are the rain's alone."""

    catchment: Catchment
    return_period_yr: np.ndarray
    intensity_mm_h: np.ndarray
    flow_m3s: np.ndarray
    lower_m3s: np.ndarray
    upper_m3s: np.ndarray

    def table(self) -> pd.DataFrame:
        names = ("intensity_mm_h", "flow_m3s", "lower_m3s", "upper_m3s")
        return pd.DataFrame(
            {
                "return_period_yr": self.return_period_yr,
                "duration_min": self.catchment.duration_min,
                **{name: getattr(self, name) for name in names},
            }
        )


def peak_flows(answers: Answers, catchment: Catchment, return_period_yr: Any) -> PeakFlows:
    design = answers.design(catchment.duration_min, return_period_yr, slice(1))
    intensity, lower, upper = (
        depths[0, 0] * 60 / catchment.duration_min
        for depths in (design.depth_mm, design.lower_mm, design.upper_mm)
    )
    flows = map(catchment.flow_m3_s, (intensity, lower, upper))
    return PeakFlows(catchment, design.return_period_yr, intensity, *flows)
