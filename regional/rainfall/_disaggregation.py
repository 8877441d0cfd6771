"""How depth grows with duration."""

import numpy as np
from numpy.typing import ArrayLike

# FD = LINEAR*t + LOGARITHMIC*ln(1 + RATE*t)
LINEAR, LOGARITHMIC, RATE = 6.596e-5, 0.1573, 0.2293


def duration_factor(duration_min: ArrayLike) -> np.ndarray:
    """FD = P(t)/P(24 h), from 5 to 1440 minutes.

    Source: Robaina and Peiter's function as refitted by Sampaio (2011). Her fit gives 1.0077 at
    1440 minutes, and is used as it is.

    >>> print(duration_factor([60, 1440]).round(4))
    [0.4274 1.0077]
    """
    t = np.asarray(duration_min, dtype=float)
    return LINEAR * t + LOGARITHMIC * np.log1p(RATE * t)
