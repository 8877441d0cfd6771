"""Points and weights that average a smooth surface over a polygon."""

import math

import numpy as np
import shapely

_MOST_ACROSS = 150  # cells along one part, however long and thin it is
_RIM_POINTS = 60


def quadrature(area_m: shapely.Geometry) -> tuple[np.ndarray, np.ndarray]:
    """The centroid and the share of area of each piece that a fine lattice cuts the polygon into.

    The lattice is the polygon's own, so the result does not depend on any raster, and a polygon
    smaller than a raster's cell, or with holes, or in parts, is nothing special.

    >>> xy, weights = quadrature(shapely.Polygon([(0, 0), (90, 0), (0, 30)]))
    >>> print((weights @ xy).round(6))
    [30. 10.]
    """
    side = math.sqrt(area_m.area)
    cell = max(min(side / 6, 3000), side / 36)
    pieces = [_pieces(part, cell) for part in shapely.get_parts(area_m) if part.area > 0]
    xy, areas = (np.concatenate(arrays) for arrays in zip(*pieces, strict=True))
    return xy, areas / areas.sum()


def rim(area_m: shapely.Geometry) -> np.ndarray:
    """Points along the outline, and its corners, where a smooth surface has its extremes."""
    spacing = area_m.length / _RIM_POINTS
    return shapely.get_coordinates(area_m.boundary.simplify(spacing / 10).segmentize(spacing))


def _pieces(part: shapely.Polygon, cell: float) -> tuple[np.ndarray, np.ndarray]:
    west, south, east, north = part.bounds
    xs, ys = (
        np.linspace(low, high, min(math.ceil((high - low) / cell), _MOST_ACROSS) + 1)
        for low, high in ((west, east), (south, north))
    )
    column, row = np.indices((len(xs) - 1, len(ys) - 1)).reshape(2, -1)
    corners = np.column_stack([xs[column], ys[row], xs[column + 1], ys[row + 1]])
    shapely.prepare(part)
    boxes = shapely.box(*corners.T)
    touched = shapely.intersects(part, boxes)
    boxes, corners = boxes[touched], corners[touched]
    for index in np.flatnonzero(~shapely.contains_properly(part, boxes)):
        try:
            boxes[index] = shapely.clip_by_rect(part, *corners[index])
        except shapely.errors.GEOSException:  # the fast clip fails on some slivers
            boxes[index] = part & boxes[index]
    areas = shapely.area(boxes)
    return shapely.get_coordinates(shapely.centroid(boxes[areas > 0])), areas[areas > 0]
