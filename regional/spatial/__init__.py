"""Interpolation between points. Coordinates are projected, in metres."""

from regional.spatial._idw import Idw
from regional.spatial._kriging import Kriging
from regional.spatial._variogram import Variogram

__all__ = ["Idw", "Kriging", "Variogram"]
