"""A map's graticule, scale bar and north arrow, and labels placed so that none covers another."""

import math
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import numpy as np
import shapely
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.font_manager import FontProperties
from matplotlib.patches import PathPatch, Polygon, Rectangle
from matplotlib.path import Path
from matplotlib.textpath import TextPath
from matplotlib.transforms import Affine2D
from pyproj import CRS

from regional._language import number, say
from regional._messages import PROCESS_SETTINGS
from regional.export._blocks import INK
from regional.spatial._crs import to_lonlat, to_xy

_STEPS_S = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 18_000, 36_000, 72_000)


def frame_of(axes: Axes) -> tuple[float, float, float, float]:
    """West, south, east, north."""
    (west, east), (south, north) = axes.get_xlim(), axes.get_ylim()
    return west, south, east, north


def angle_text(seconds: int, axis: int) -> str:
    """A longitude (axis 0) or a latitude (axis 1), as short as it can be.

    >>> angle_text(-108_000, 1), angle_text(-109_800, 1)
    ('30°S', '30°30′S')
    """
    letters = (say("WE", "OL"), "SN")[axis]
    degrees, rest = divmod(abs(seconds), 3600)
    minutes = f"{rest // 60:02d}′" if rest else ""
    tail = f"{rest % 60:02d}″" if rest % 60 else ""
    return f"{degrees}°{minutes}{tail}{letters[seconds > 0] if seconds else ''}"


def draw_graticule(axes: Axes, crs: CRS) -> None:
    """Meridians and parallels, labelled where they meet the bottom and left edges."""
    west, south, east, north = frame_of(axes)
    border = shapely.box(west, south, east, north).exterior.segmentize((east - west) / 20)
    lonlat_s = to_lonlat(shapely.get_coordinates(border), crs) * 3600
    lonlat_s = lonlat_s[np.isfinite(lonlat_s).all(axis=1)]
    low, high = lonlat_s.min(axis=0), lonlat_s.max(axis=0)
    step = next(
        (s for s in _STEPS_S if (high - low).max() / s <= (9.5 if s >= 3600 else 7)), 108_000
    )
    edges = (
        shapely.LineString([(west, south), (east, south)]),
        shapely.LineString([(west, south), (west, north)]),
    )
    lines = []
    for axis, scale in enumerate((axes.xaxis, axes.yaxis)):
        ticks = {}
        for value in range(math.ceil(low[axis] / step) * step, int(high[axis]) + 1, step):
            along = np.linspace(low[1 - axis] - step / 10, high[1 - axis] + step / 10, 60)
            xy = to_xy(np.insert(along[:, None], axis, value, axis=1) / 3600, crs)
            if len(xy := xy[np.isfinite(xy).all(axis=1)]) > 1:
                lines.append(xy)
                for crossing in shapely.get_coordinates(shapely.LineString(xy) & edges[axis]):
                    ticks[crossing[axis]] = angle_text(value, axis)
        scale.set_ticks(list(ticks), list(ticks.values()))
    axes.add_collection(
        LineCollection(lines, colors="black", alpha=0.18, linewidths=0.4, zorder=3), autolim=False
    )
    axes.tick_params(labelsize=8, length=3)
    for label in axes.get_yticklabels():
        label.set(rotation=90, va="center")


def draw_scale_and_north(
    axes: Axes, crs: CRS, point_m: float, region_m: shapely.Geometry
) -> list[shapely.Polygon]:
    """Each in the freest corner. Returns the ground that they take."""
    west, south, east, north = frame_of(axes)
    power = 10 ** math.floor(math.log10((east - west) / 3.6))
    length_m = max(power * n for n in (1, 2, 4, 5) if power * n <= (east - west) / 3.6)
    taken: list[shapely.Polygon] = []
    for width, height, order in (
        (length_m + 36 * point_m, 28 * point_m, ((0, 0), (1, 0), (0, 1), (1, 1))),
        (26 * point_m, 52 * point_m, ((0, 1), (1, 1), (1, 0), (0, 0))),
    ):
        pad = 8 * point_m
        xs, ys = (west + pad, east - pad - width), (south + pad, north - pad - height)
        boxes = [shapely.box(xs[i], ys[j], xs[i] + width, ys[j] + height) for i, j in order]
        free = [box for box in boxes if not any(box.intersects(other) for other in taken)]
        taken.append(min(free, key=lambda box: (box & region_m).area))
        corner = taken[-1].bounds[:2]
        axes.add_artist(Rectangle(corner, width, height, fc="white", lw=0, alpha=0.8, zorder=10))
    _scale_bar(axes, np.array(taken[0].bounds[:2]) + 8 * point_m, length_m, point_m)
    _north_arrow(axes, crs, np.array(taken[1].centroid.coords[0]), point_m)
    return taken


def _scale_bar(axes: Axes, corner: np.ndarray, length_m: float, point_m: float) -> None:
    x, y = corner
    unit_m, unit = (1000, "km") if length_m >= 1000 else (1, "m")
    for quarter in range(4):
        start, shade = x + quarter * length_m / 4, ("white" if quarter % 2 else INK)
        axes.add_artist(
            Rectangle((start, y), length_m / 4, 4 * point_m, fc=shade, ec=INK, lw=0.6, zorder=11)
        )
    for share in (0, 0.5, 1):
        label = number(share * length_m / unit_m)
        axes.text(x + share * length_m, y + 7 * point_m, label, size=8, ha="center", zorder=11)
    axes.text(x + length_m + 5 * point_m, y - 0.5 * point_m, unit, size=8, zorder=11)


def _north_arrow(axes: Axes, crs: CRS, centre: np.ndarray, point_m: float) -> None:
    """Towards true north, which is not quite the top of the page."""
    here, ahead = to_xy(to_lonlat(centre[None], crs) + np.array([[0, 0], [0, 0.001]]), crs)
    up = (ahead - here) / np.hypot(*(ahead - here)) if np.isfinite(ahead).all() else np.eye(2)[1]
    basis = np.array([[up[1], -up[0]], up]) * point_m
    for side, shade in ((-1, INK), (1, "white")):
        blade = centre + np.array([[0, 10], [7 * side, -22], [0, -15]]) @ basis
        axes.add_artist(Polygon(blade, fc=shade, ec=INK, lw=0.6, zorder=11))
    x, y = centre + np.array([0, 17]) @ basis
    axes.text(x, y, "N", size=10, weight="bold", ha="center", va="center", zorder=11)


Spot = tuple[float, float, float]  # x, y, and the angle in degrees
_CORNERS = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
_SYMBOL_PT = 1.5  # how far one reaches from its centre


class Lettering:
    """Keeps the ground that labels and symbols have taken, in the map's metres."""

    def __init__(self, axes: Axes, metres_per_point: float, taken: Iterable[Any] = ()) -> None:
        self.axes, self.point_m, self.taken = axes, metres_per_point, list(taken)
        self.symbols = np.empty((0, 2))  # points that are covered only where nothing else will do
        self._patches: dict[str, list[PathPatch]] = {}  # the halos and the letters, by colour

    def overlay(self) -> "Lettering":
        """Lettering that avoids this one's, and can be cleared without it."""
        overlay = Lettering(self.axes, self.point_m, self.taken)
        overlay.symbols = self.symbols
        return overlay

    def size_m(self, text: str, *, size: float, **font: Any) -> tuple[float, float]:
        _, width, height = _outline(text, size, **font)
        return width * self.point_m, height * self.point_m

    def place(
        self, text: str, spots: Iterable[Spot], *, size: float, colour: str, **font: Any
    ) -> Spot | None:
        """Centre the text on the first free spot, if there is one.

        It is drawn as outlines over a halo, which stays sharp in a PDF.
        """
        outline, width, height = _outline(text, size, **font)
        reach = (np.array([width, height]) / 2 + 1.2) * self.point_m
        if (found := self._first_free(np.reshape(list(spots), (-1, 3)), reach)) is None:
            return None
        (x, y, angle), ground = found
        path = outline.transformed(Affine2D().scale(self.point_m).rotate_deg(angle).translate(x, y))
        if colour not in self._patches:
            halo = PathPatch(
                path, fc="white", ec="white", lw=1.9, alpha=0.85, joinstyle="round", zorder=9
            )
            self._patches[colour] = [halo, PathPatch(path, fc=colour, lw=0, zorder=9)]
            for patch in self._patches[colour]:
                self.axes.add_artist(patch)
        else:  # one patch draws far more quickly than a hundred
            path = Path.make_compound_path(self._patches[colour][0].get_path(), path)
            for patch in self._patches[colour]:
                patch.set_path(path)
        self.taken.append(ground)
        return x, y, angle

    def _first_free(self, spots: np.ndarray, reach: np.ndarray) -> tuple[Spot, Any] | None:
        """Of the free spots, the first that covers fewest symbols; and the ground that it takes."""
        turns = np.exp(1j * np.radians(spots[:, 2:]))
        corners = (_CORNERS * reach) @ [1, 1j] * turns + spots[:, :1] + 1j * spots[:, 1:2]
        xy = np.stack([corners.real, corners.imag], axis=-1)
        low, high = np.transpose([self.axes.get_xlim(), self.axes.get_ylim()])
        free, grounds = ((low <= xy) & (xy <= high)).all(axis=(1, 2)), shapely.polygons(xy)
        free[shapely.STRtree(grounds).query(np.array(self.taken, object), "intersects")[1]] = False
        if not free.any():
            return None
        away = (self.symbols @ [1, 1j] - (spots[free, :2] @ [1, 1j])[:, None]) / turns[free]
        wide, tall = reach + _SYMBOL_PT * self.point_m
        covered = ((abs(away.real) < wide) & (abs(away.imag) < tall)).sum(axis=1)
        best = np.flatnonzero(free)[covered.argmin()]
        return tuple(spots[best]), grounds[best]

    def around(self, x: float, y: float, text: str, *, size: float) -> list[Spot]:
        """Spots beside a symbol, the customary ones first."""
        width, height = self.size_m(text, size=size)
        dx, dy = width / 2 + 5 * self.point_m, height / 2 + 5 * self.point_m
        sides = [
            (1, 0),
            (-1, 0),
            (0, 1),
            (0, -1),
            (0.9, 0.9),
            (0.9, -0.9),
            (-0.9, 0.9),
            (-0.9, -0.9),
        ]
        return [(x + east * dx, y + north * dy, 0) for east, north in sides]

    def within(self, area: shapely.Geometry) -> list[Spot]:
        """Spots in an area, from its very middle outwards."""
        middle = shapely.maximum_inscribed_circle(area, self.point_m).coords[0]
        steps = np.arange(-12, 13) * 3 * self.point_m
        offsets = np.array(np.meshgrid(steps, steps)).reshape(2, -1).T
        spots = middle + offsets[np.hypot(*offsets.T).argsort(kind="stable")]
        return [(x, y, 0) for x, y in spots[shapely.contains_xy(area, *spots.T)]]

    def along(self, line: shapely.LineString, at_m: float, width_m: float) -> list[Spot]:
        """Spots near a distance along a line where it runs straight enough, text upright."""
        shifts = np.arange(1, 25) // 2 * (-1) ** np.arange(1, 25) * 7 * self.point_m
        centres = at_m + shifts
        centres = centres[(centres > width_m * 0.7) & (centres < line.length - width_m * 0.7)]
        xy = shapely.get_coordinates(line) @ [1, 1j]
        run = np.append(0, abs(np.diff(xy)).cumsum())
        start, middle, end = np.interp(centres + np.array([[-0.5], [0], [0.5]]) * width_m, run, xy)
        angles = (np.angle(end - start, deg=True) + 90) % 180 - 90
        straight = abs(end - start) > 0.85 * width_m
        return list(
            zip(middle.real[straight], middle.imag[straight], angles[straight], strict=True)
        )

    def clear(self) -> None:
        while self._patches:
            for patch in self._patches.popitem()[1]:
                patch.remove()


@lru_cache(maxsize=1024)
def _outline(text: str, size: float, **font: Any) -> tuple[Path, float, float]:
    """The letters' shapes, centred on the origin, and their width and height in points."""
    if len(text) > 1 and text.replace(".", "").replace(",", "").isdecimal():
        # Figures are not kerned, so the hundreds of numbers on the isolines share a few shapes.
        lefts = np.cumsum([0, *(_lettered(each, size, **font)[1] for each in text[:-1])])
        path = Path.make_compound_path(
            *(
                _lettered(each, size, **font)[0].transformed(Affine2D().translate(left, 0))
                for each, left in zip(text, lefts, strict=True)
            )
        )
    else:
        path = _lettered(text, size, **font)[0]
    # Fonts have a point at each extreme of a curve, so the points' box is the letters' own.
    points = np.asarray(path.vertices)[path.codes != Path.CLOSEPOLY]
    low, high = (points.min(axis=0), points.max(axis=0)) if len(points) else np.zeros((2, 2))
    width, height = high - low
    return path.transformed(Affine2D().translate(*-(low + high) / 2)), width, height


@lru_cache(maxsize=256)
def _lettered(text: str, size: float, **font: Any) -> tuple[Path, float]:
    """The shapes; and for one figure of a number, its width in DejaVu Sans."""
    with PROCESS_SETTINGS, rc_context({"text.parse_math": False}):
        path = TextPath((0, 0), text, prop=FontProperties(size=size, **font))
    return path, size * (0.318 if text in ".," else 0.636) * (1.094 if font.get("weight") else 1)
