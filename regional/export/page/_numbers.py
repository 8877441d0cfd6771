"""What the page computes its answers from, and how far they are from `regional idf`'s.

At a place the page finds a few surfaces: by IDW, where that is all the method does, else in a
lattice. The rest is products of them with tables made here. templates/design.js does that.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from regional.atlas._intensities_route import IntensitiesRoute, intensity_names
from regional.atlas._model import Model
from regional.atlas._route import Fields
from regional.export.gis._rasters import Rasters
from regional.export.page._lattice import PROMISE, Lattice, Projection, Source
from regional.gauges._columns import GUMBEL, IDF
from regional.rainfall._equations import (
    LARGEST_C,
    MIDDLE_PERIOD_YR,
    RETURN_PERIODS_YR,
    refit_durations,
)
from regional.rainfall._growth import growth_factor, gumbel_moments
from regional.rainfall._limits import (
    STANDARD_RETURN_PERIODS_YR,
    Z_90,
    DurationRange,
    duration_scatter,
)
from regional.spatial._crs import to_xy

_ERROR = "max_error_pct"
# Kept as standard deviations, in which the limits are nearly linear.
_SPREADS = {"mean_spread": "log_mean_variance", "cv_spread": "log_cv_variance"}
# Nearer to zero than this, a number is compared with this and not with itself.
_FLOORS = {"idf_a": 1e-3, "idf_b": 0.01, "idf_c": 0.1, "idf_d": 0.01, _ERROR: 40}
LARGEST_CV = 4  # not far beyond, the depth of 2 years is negative
_CHECKS = 2000
_IN_CACHE = 8192
_AT_ONCE = 150_000  # kriging is quicker, point for point, on many


@dataclass(frozen=True)
class Accuracy:
    """The worst relative errors at places that played no part in building the page."""

    places: int
    worst: float
    unmarked: float  # the worst of those that exceed what the page owns up to at their place


@dataclass(frozen=True, eq=False)
class Numbers:
    """The values from which the page computes its answers.

    `reach_m` covers every place that has an answer.
    """

    model: Model
    rasters: Rasters
    reach_m: shapely.Geometry

    @property
    def _from_moments(self) -> bool:
        return self.model.route.from_moments

    @property
    def _by_idw(self) -> bool:
        return self.model.route.method.name == "idw"

    @property
    def _refitted(self) -> bool:
        """IDW's surfaces have steps, which no lattice holds, so here the page fits the equation."""
        return self._by_idw and isinstance(self.model.route, IntensitiesRoute)

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The surfaces that the page finds at a place."""
        if self._from_moments:
            return ("mean_p24_mm", "cv", *(_SPREADS if self.model.route.has_limits else ()))
        if not self._by_idw:
            return (*IDF, _ERROR)
        return tuple(self.model.route.columns) if self._refitted else (*IDF, *GUMBEL)

    def values_at(self, xy_m: np.ndarray) -> np.ndarray:
        """A row for each place, a column for each of `names`."""

        def named(part: np.ndarray) -> np.ndarray:
            fields = self.model.route.fields(part)
            fields |= {spread: np.sqrt(fields[name]) for spread, name in _SPREADS.items()}
            if _ERROR in self.names:
                with np.errstate(invalid="ignore", divide="ignore"):
                    fields[_ERROR] = self.model.route.equation_error_pct(fields)
                fields[_ERROR] = np.nan_to_num(fields[_ERROR], nan=999).clip(max=999)
            return np.column_stack([fields[name] for name in self.names])

        parts = (named(xy_m[start : start + _AT_ONCE]) for start in range(0, len(xy_m), _AT_ONCE))
        return np.vstack([np.empty((0, len(self.names))), *parts])

    def _at_nodes(self, xy_m: np.ndarray) -> np.ndarray:
        """As `values_at`. Many of the nodes were kriged already, for the rasters."""
        if not self._from_moments:
            return self.values_at(xy_m)
        values = self.rasters.known_at(xy_m, [_SPREADS.get(name, name) for name in self.names])
        values[:, [name in _SPREADS for name in self.names]] **= 0.5
        unknown = np.isnan(values[:, 0])
        values[unknown] = self.values_at(xy_m[unknown])
        return values

    @cached_property
    def lattice(self) -> Lattice | None:
        if self._by_idw:
            return None
        typical = self.values_at(self._check_points[::10])
        least = dict(zip(self.names, np.abs(typical).min(axis=0), strict=True))
        most = {"idf_b": 1 / np.log(100), "idf_d": 1 / np.log(1440)}
        units = {
            name: min(max(value, _FLOORS.get(name, 1e-3)), most.get(name, np.inf))
            for name, value in least.items()
        }
        units |= dict.fromkeys(_SPREADS, 1 / Z_90) | {_ERROR: _FLOORS[_ERROR]}
        source = Source(self._at_nodes, self._error, np.array([units[n] for n in self.names]))
        return Lattice(source, self.reach_m, self.rasters.scene.grid, self.model.network.xy_m)

    def stored(self) -> dict[str, Any]:
        """All but the lattice."""
        route = self.model.route
        t, period = route.span.dense, np.array(STANDARD_RETURN_PERIODS_YR, dtype=float)
        stored: dict[str, Any] = {
            "names": self.names,
            "durations": t.tolist(),
            "standard": np.searchsorted(t, table_durations(route.span)).tolist(),
            "periods": period.tolist(),
        }
        if route.disaggregation_name:
            stored["disaggregation"] = route.disaggregation.factor(t).tolist()
        if self._from_moments:
            stored |= {
                "frequency": route.growth.frequency_factor(period).tolist(),
                "shape_spread": route.growth.shape_spread(period).tolist(),
                "scatter": duration_scatter(t).tolist(),
                "z": Z_90,
                "by_cv": {name: _short(values) for name, values in self._by_cv.items()},
            }
        if self._by_idw:
            values = [_short(self._at_gauges(name)) for name in self.names]
            stored["idw"] = route.method.options | {"values": values}
        if self._refitted:
            stored["refit"] = {
                "names": intensity_names(route.span),
                "durations": refit_durations(route.span).tolist(),
                "period": MIDDLE_PERIOD_YR,
                "largest_c": LARGEST_C,
            }
        if GUMBEL[0] in self.names:
            mean, sd = gumbel_moments(location=np.zeros(1), scale=np.ones(1))
            growth = growth_factor(cv=sd / mean, return_period_yr=RETURN_PERIODS_YR)
            stored["gumbel"] = {
                "periods": RETURN_PERIODS_YR.tolist(),
                "variates": (mean * growth).tolist(),
            }
        return stored

    def _at_gauges(self, name: str) -> np.ndarray:
        """What IDW weighs. A pooled cv is not interpolated: every gauge has the same."""
        route = self.model.route
        if name in route.columns:
            return route.columns[name][0]
        return route.fields(self.model.network.xy_m)[name]

    def accuracy(self, projection: Projection) -> Accuracy:
        """Measure it, once the lattice is packed."""
        xy = self._check_points
        true = self.values_at(to_xy(projection.lonlat(xy), self.model.crs))
        if self.lattice is None:
            found, owned = self.values_at(xy), np.zeros(len(xy))
        else:
            found, owned = self.lattice.at(xy)
        error = self._error(found, true)
        unmarked = error[error > np.maximum(owned, PROMISE)]
        return Accuracy(len(xy), float(error.max()), float(unmarked.max(initial=0)))

    @cached_property
    def _check_points(self) -> np.ndarray:
        """Anywhere, along the border, and from a metre to 3 km from gauges."""
        random = np.random.default_rng(0)
        low, high = np.reshape(self.reach_m.bounds, (2, 2))
        gauges = random.choice(self.model.network.xy_m, _CHECKS)
        away_m = 10 ** random.uniform(0, 3.5, (_CHECKS, 1))
        border = random.choice(shapely.get_coordinates(self.model.region.outline_m), _CHECKS // 4)
        xy = np.vstack(
            [
                random.uniform(low, high, (2 * _CHECKS, 2)),
                gauges + away_m * random.normal(size=gauges.shape),
                border + random.uniform(-5000, 5000, border.shape),
            ]
        )
        return xy[shapely.intersects_xy(self.reach_m, *xy.T)]

    @cached_property
    def _by_cv(self) -> Fields:
        """The equation of a unit mean, and its worst error, for any cv that rain can have."""
        cv = np.geomspace(0.01, LARGEST_CV + 0.01, 1000) - 0.0099
        fields = self.model.route.derived({"mean_p24_mm": np.ones_like(cv), "cv": cv})
        equation = {name: fields[name] for name in IDF}
        return {"cv": cv, **equation, _ERROR: self.model.route.equation_error_pct(fields)}

    def _error(self, found: np.ndarray, true: np.ndarray) -> np.ndarray:
        """The worst relative difference at each place, in the table's corners and the equation."""
        if len(true) > _IN_CACHE:
            parts = (slice(start, start + _IN_CACHE) for start in range(0, len(true), _IN_CACHE))
            return np.concatenate([self._error(found[part], true[part]) for part in parts])
        ours, theirs = self._shown(found), self._shown(true)
        worst = np.zeros(len(true))
        for name, value in theirs.items():
            scale = np.maximum(np.abs(value), _FLOORS.get(name, 1e-9))
            miss = np.nan_to_num(np.abs(ours[name] - value) / scale)
            worst = np.maximum(worst, miss.max(axis=(0, 1)) if miss.ndim > 1 else miss)
        return worst

    def _shown(self, values: np.ndarray) -> Fields:
        route = self.model.route
        fields = dict(zip(self.names, values.T.astype(float), strict=True))
        for spread, name in _SPREADS.items():
            fields[name] = fields.get(spread, np.zeros(len(values))) ** 2
        if self._from_moments:
            table = self._by_cv
            fields |= {name: np.interp(fields["cv"], table["cv"], table[name]) for name in IDF}
            fields["idf_a"] *= fields["mean_p24_mm"]
            fields["cv"] = fields["cv"].clip(0, LARGEST_CV)
        elif self._refitted:
            fields = route.derived(fields)
        # The limits are narrowest at a day, so there they depend most on the surfaces.
        t = np.unique(
            [route.span.shortest_min, route.span.within_a_day.longest_min, route.span.longest_min]
        )
        with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
            depth, factor = route.depths(fields, t[:, None, None], np.array([[2.0], [100.0]]))
        shown = {name: fields[name] for name in (*IDF, _ERROR) if name in fields}
        return shown | {"depth": depth, "lower": depth / factor, "upper": depth * factor}


def table_durations(span: DurationRange) -> tuple[float, ...]:
    """The rows of the page's table: the standard ones, then those of several days."""
    return (*span.standard, *span.several_days)


def _short(values: np.ndarray) -> list[float]:
    return [float(f"{value:.8g}") for value in values.tolist()]
