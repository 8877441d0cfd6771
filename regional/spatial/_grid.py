"""A north-up grid of square cells over a region, and isolines at round values on it."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import contourpy
import numpy as np
import rasterio
import rasterio.env
import shapely
from rasterio.features import geometry_mask
from rasterio.transform import Affine

from regional._language import number
from regional._messages import refusal

MOST_CELLS = 100_000_000
_DRAWN_CELLS = 1200  # along a map's longer side; more would not show
_STRIP_CELLS = 150_000


@dataclass(frozen=True)
class Grid:
    """Cell edges lie on multiples of the cell size, so grids of one size line up."""

    west_m: float
    north_m: float
    cell_m: float
    width: int
    height: int
    stride: int  # maps are drawn from every stride-th cell

    @classmethod
    def over(cls, region_m: shapely.Geometry, *, resolution_km: float | None) -> "Grid":
        """Over the region and its halo; by default at 1 km, or finer for a small region."""
        west, south, east, north = region_m.bounds
        if resolution_km is None:
            across_km = max(east - west, north - south) / 1000
            resolution_km = 1 if across_km >= 50 else 10 ** math.floor(math.log10(across_km / 100))
        if not (
            isinstance(resolution_km, int | float | np.number) and 0 < resolution_km < math.inf
        ):
            raise refusal(
                f"The resolution is {resolution_km}, but must be a cell size in km, above zero.",
                f"A resolução é {resolution_km}, mas deve ser o lado da célula em km, "
                "maior que zero.",
            )
        cell = float(f"{resolution_km * 1000:.12g}")
        box_m2 = (east - west) * (north - south)
        if box_m2 / cell / cell > MOST_CELLS:
            finest = number(math.sqrt(box_m2 / MOST_CELLS) * 1.06e-3, ".2g")
            raise refusal(
                f"A resolution of {number(resolution_km)} km gives more than the limit of 100 "
                f"million cells. Use {finest} km or more.",
                f"A resolução de {number(resolution_km)} km passa do limite de 100 milhões de "
                f"células. Use {finest} km ou mais.",
            )
        if region_m.area / cell / cell < 9:
            coarsest = number(math.sqrt(region_m.area) / 50e3, ".1g")
            raise refusal(
                f"A resolution of {number(resolution_km)} km leaves too few cells in the region. "
                f"It is in kilometres: try {coarsest}.",
                f"A resolução de {number(resolution_km)} km deixa poucas células na região. "
                f"Ela é dada em quilômetros: tente {coarsest}.",
            )
        stride = math.ceil(max(east - west, north - south) / cell / _DRAWN_CELLS)
        left, bottom = (math.floor(edge / cell) - 2 * stride for edge in (west, south))
        right, top = (math.ceil(edge / cell) + 2 * stride for edge in (east, north))
        return cls(left * cell, top * cell, cell, right - left, top - bottom, stride)

    @property
    def transform(self) -> Affine:
        return Affine(self.cell_m, 0, self.west_m, 0, -self.cell_m, self.north_m)

    @property
    def x_m(self) -> np.ndarray:
        """The centres of the columns."""
        return self.west_m + (np.arange(self.width) + 0.5) * self.cell_m

    @property
    def y_m(self) -> np.ndarray:
        """The centres of the rows, from north to south."""
        return self.north_m - (np.arange(self.height) + 0.5) * self.cell_m

    def inside(self, area_m: shapely.Geometry) -> np.ndarray:
        """Which cells have their centre in the area."""
        return geometry_mask([area_m], (self.height, self.width), self.transform, invert=True)

    def with_halo(self, area_m: shapely.Geometry) -> np.ndarray:
        """The cells inside, and those around them that let isolines reach the very border."""
        reach_m = self.stride * self.cell_m
        # Buffering an outline traced from terrain cells would take gigabytes.
        parts = shapely.get_parts(area_m.simplify(reach_m / 20, preserve_topology=False))
        halo = [area_m, *shapely.buffer(parts, 1.6 * reach_m)]
        return geometry_mask(halo, (self.height, self.width), self.transform, invert=True)

    def centres(self, cells: np.ndarray) -> Iterator[np.ndarray]:
        """The centres of the chosen cells, in row order, a strip at a time."""
        rows_at_once = max(_STRIP_CELLS // self.width, 1)
        x, y = self.x_m, self.y_m
        for top in range(0, self.height, rows_at_once):
            row, column = np.nonzero(cells[top : top + rows_at_once])
            if row.size:
                yield np.column_stack([x[column], y[top + row]])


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


@contextmanager
def own_proj_data() -> Iterator[None]:
    """Inside the block, rasterio reads the PROJ database of its own wheel, if it has one.

    Unlike pyproj and pyogrio, it prefers the one that PROJ_LIB or PROJ_DATA names, and programs
    such as PostGIS set them to a database of another version. The variables are left as they are.
    """
    with rasterio.Env():  # which reads the variables again each time that it is entered
        if own := rasterio.env.PROJDataFinder().search_wheel():
            rasterio.env.set_proj_data_search_path(own)
        yield
