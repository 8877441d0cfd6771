"""Leave-one-out validation of the mean annual maximum."""

from typing import Any

import geopandas as gpd
import numpy as np

from regional._errors import warn_of
from regional.atlas._network import Network
from regional.atlas._routes import Surfaces
from regional.rainfall._disaggregation import disaggregation
from regional.rainfall._limits import Z_90, sampling_variances
from regional.spatial._methods import Method


def validate(stations: gpd.GeoDataFrame, methods: list[Method], route: str) -> dict[str, Any]:
    """Each gauge's mean_p24_mm as predicted from the others, by each method and by the nearest.

    The variogram is fitted once, to all gauges, as is usual.
    """
    network = Network.for_route(stations, route)
    warn_of(network.notes())
    named = {method.name: method for method in methods}
    named["nearest"] = Method.named("idw", neighbours=1)
    return {
        "route": route,
        "n_gauges": len(network.gauges),
        "methods": {name: _scores(network, method, route) for name, method in named.items()},
    }


def _scores(network: Network, method: Method, route: str) -> dict[str, float | None]:
    surfaces = Surfaces.fit(network, method, route, disaggregation(), only=["mean_p24_mm"])
    estimate, variance = surfaces.fits["mean_p24_mm"].surface._leave_one_out()
    mean, sd, n_years = network.gauges[["mean_p24_mm", "sd_p24_mm", "n_years"]].to_numpy(float).T
    coverage = None
    if surfaces.in_logs and variance is not None:
        # The gauge left out is itself noisy. PyKrige's nugget holds that noise already.
        if method.name == "kriging":
            variance = variance + sampling_variances(cv=sd / mean, n_years=n_years)[0]
        reach = Z_90 * np.sqrt(np.maximum(variance, 0))
        coverage = float(np.mean(np.abs(estimate - np.log(mean)) <= reach))
        estimate = np.exp(estimate)
    error = estimate - mean
    return {
        "rmse_mm": float(np.sqrt(np.mean(error**2))),
        "bias_mm": float(error.mean()),
        "coverage_90": coverage,
    }
