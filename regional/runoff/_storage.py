"""The least volume that a pond must hold, for an outflow that stays constant."""

import numpy as np


def rational_storage_m3(
    inflow_m3: np.ndarray, duration_min: np.ndarray, allowed_m3s: float
) -> tuple[float, float]:
    """The largest C·P(t)·A − q·t over the durations, and the duration that gives it.

    >>> rational_storage_m3(np.array([900.0, 2000, 2300]), np.array([10.0, 20, 30]), 1)
    (800.0, 20.0)
    """
    held = inflow_m3 - allowed_m3s * 60 * duration_min
    return max(float(held.max()), 0), float(duration_min[held.argmax()])


def hydrograph_storage_m3(flows_m3s: np.ndarray, step_min: float, allowed_m3s: float) -> float:
    """The largest volume that gathers above the outflow.

    >>> hydrograph_storage_m3(np.array([0.0, 3, 5, 1, 4, 0]), 1, 2)
    300.0
    """
    gathered = np.append(0, np.cumsum(flows_m3s - allowed_m3s)) * 60 * step_min
    return float((gathered - np.minimum.accumulate(gathered)).max())
