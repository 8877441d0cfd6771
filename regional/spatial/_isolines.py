"""Isolines at round values, cut at a border."""

import contourpy
import numpy as np
import shapely

from regional.spatial._grid import Grid


def round_levels(low: float, high: float, most_classes: int = 11) -> np.ndarray:
    """Class edges, at a step of 1, 2, 2.5 or 5 times a power of ten, that span low to high.

    >>> print(round_levels(93.2, 127.9))
    [ 90.  95. 100. 105. 110. 115. 120. 125. 130.]
    """
    power = int(np.floor(np.log10((high - low) / most_classes)))
    for factor in (1, 2, 2.5, 5, 10, 20):
        step = factor * 10.0**power
        first, last = np.floor(low / step), np.ceil(high / step)
        if last - first <= most_classes:
            break
    return np.round(np.arange(first, last + 1) * step, 1 - power) + 0.0


def isolines(
    grid: Grid, values: np.ndarray, levels: np.ndarray, border_m: shapely.Geometry
) -> list[tuple[float, shapely.LineString]]:
    """Each line with its level. `values` stand at the cells' centres; NaN marks none."""
    generator = contourpy.contour_generator(grid.x_m, grid.y_m, values, line_type="Separate")
    shapely.prepare(border_m)
    found = []
    for level in levels:
        for vertices in generator.lines(level):
            line = shapely.LineString(vertices).simplify(grid.cell_m / 100)
            if line.length > 0 and not border_m.contains(line):
                line = shapely.line_merge(line.intersection(border_m))
            found += [
                (float(level), part)
                for part in shapely.get_parts(line)
                if part.length > grid.cell_m / 100
            ]
    return found
