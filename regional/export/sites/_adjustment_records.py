"""Peak flows and an observed depth, under the keys of JSON and the columns of tables."""

from dataclasses import asdict
from typing import Any

import numpy as np

from regional.atlas.answers._peak_flow import PeakFlows
from regional.atlas.answers._rarity import Rarity
from regional.export._tables import plain_cell
from regional.runoff._rational import Catchment


def catchment_record(catchment: Catchment) -> dict[str, Any]:
    record = asdict(catchment)
    return {"catchment_km2": record.pop("area_km2"), **record}


def flows_record(flows: PeakFlows) -> dict[str, Any]:
    rows = [
        {key: plain_cell(v) for key, v in row.items()} for row in flows.table().to_dict("records")
    ]
    return catchment_record(flows.catchment) | {"flows": rows}


def rarity_record(rarity: Rarity) -> dict[str, Any]:
    """A period outside the range that we answer for is null, and `outside` says on which side."""
    periods = ("return_period_yr", "lower_yr", "upper_yr")
    return {
        "depth_mm": rarity.depth_mm,
        "duration_min": rarity.duration_min,
        **{name: plain_cell(getattr(rarity, name)) or None for name in periods},
        "outside": {0: "below", np.inf: "above"}.get(rarity.return_period_yr),
    }
