"""The state's own storm patterns, huff-rs1 to huff-rs4, from INMET's hourly records.

    python -m scripts.storm_patterns FOLDER

The folder holds `inmet/hourly_rs.zip`. This writes data/storm_patterns.json. A storm is parted from
the next by 6 dry hours, and counts if it has 25 mm or more, lasts 4 hours or more, and has no hour
missing in it or in the dry hours around it.
"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from regional._paths import bundled
from regional.rainfall._hyetographs import OF_THE_STATE
from regional.readers.series._batch import read_gauges

_DRY_HOURS, _LEAST_MM, _LEAST_HOURS = 6, 25, 4
_FROM_HOURS = (4, 6, 12, 24)  # the classes of duration


def storms(rain_mm: np.ndarray) -> Iterator[np.ndarray]:
    """The hours of each storm of one gauge."""
    wet = np.flatnonzero(~(rain_mm <= 0))  # a missing hour might have been wet
    for hours in np.split(wet, np.flatnonzero(np.diff(wet) > _DRY_HOURS) + 1):
        storm = rain_mm[hours[0] : hours[-1] + 1]
        if storm.sum() >= _LEAST_MM and len(storm) >= _LEAST_HOURS:
            yield storm


def mass_curve(storm: np.ndarray) -> np.ndarray:
    """The percentage of the rain that has fallen at each 5% of the time."""
    fallen = np.r_[0, storm.cumsum()] / storm.sum()
    return 100 * np.interp(np.linspace(0, len(storm), 21), np.arange(len(fallen)), fallen)


def patterns(folder: Path) -> dict[str, Any]:
    by_gauge = [
        list(storms(each.values))
        for each in read_gauges([folder / "inmet" / "hourly_rs.zip"]).series
    ]
    found = [storm for gauge in by_gauge for storm in gauge]
    curves, hours = (
        np.array([mass_curve(each) for each in found]),
        np.array([len(each) for each in found]),
    )
    quarter, length = np.diff(curves[:, ::5]).argmax(axis=1), np.digitize(hours, _FROM_HOURS) - 1
    heavy = [
        each.max() / each.sum() for each in found if 18 <= len(each) <= 30 and each.sum() >= 80
    ]
    return {
        "storms": len(found),
        "gauges": sum(map(bool, by_gauge)),
        "storms_by_quarter": np.bincount(quarter).tolist(),
        "wettest_hour_pct_of_heavy_days": round(100 * float(np.median(heavy)), 1),
        "quarters": [
            {
                "from_h": start,
                "storms": len(some),
                "shares_pct": [round(100 * float(np.mean(some == n))) for n in range(4)],
            }
            for index, start in enumerate(_FROM_HOURS)
            for some in [quarter[length == index]]
        ],
        "curves_pct": {
            name: np.median(curves[quarter == n], axis=0).round(1).tolist()
            for n, name in enumerate(OF_THE_STATE)
        },
    }


if __name__ == "__main__":
    lines = (
        f" {json.dumps(key)}: {json.dumps(value)}"
        for key, value in patterns(Path(sys.argv[1])).items()
    )
    bundled("storm_patterns.json").write_text(
        "{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8", newline="\n"
    )
