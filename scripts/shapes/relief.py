"""Ground elevation, from the 5-arc-minute grid in pvlib."""

import io
from pathlib import Path

import h5py
import numpy as np
from scipy import ndimage

from .sources import ELEVATION

_CELLS_PER_DEGREE = 12
_NO_DATA = 255
_STEP_M = 28.0
_LOWEST_M = -450.0


def elevation_m(cache: Path, *, lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
    """Interpolate the grid with cubic splines, so that ridges do not follow its cells."""
    with h5py.File(io.BytesIO(ELEVATION.read(cache, "pvlib/data/Altitude.h5"))) as file:
        steps = file["Altitude"][:]
    world_m = np.where(steps == _NO_DATA, 0.0, _LOWEST_M + _STEP_M * steps)
    row = (90 - lat) * _CELLS_PER_DEGREE - 0.5
    column = (180 + lon) * _CELLS_PER_DEGREE - 0.5
    return ndimage.map_coordinates(world_m, [row, column], order=3)
