"""The area that an atlas covers."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from pyproj import CRS

from regional._language import say
from regional.atlas._network import Network
from regional.spatial import _boundaries
from regional.spatial._crs import projected, to_xy, unprojected

MARGIN_KM = 10  # how far beyond the region a site is still answered
STATE = "Rio Grande do Sul"


@dataclass(frozen=True, eq=False)
class Region:
    """An outline in longitude and latitude. The gauges' own hull has no name."""

    name: str
    outline: shapely.Geometry
    crs: CRS

    @classmethod
    def around(cls, network: Network) -> "Region":
        """The state, if at least 30 gauges and four fifths of all lie in it; else their hull."""
        in_state = shapely.contains_xy(_boundaries.state(), *network.lonlat.T)
        if in_state.sum() >= 30 and in_state.mean() >= 0.8:
            return cls(STATE, _boundaries.state(), network.crs)
        extent_m = np.ptp(network.xy_m, axis=0).max()
        margin_m = np.clip(np.median(network.spacing_m), extent_m / 20, extent_m / 4)
        outline = network.hull_m.buffer(margin_m).segmentize(extent_m / 100)
        return cls("", unprojected(outline, network.crs), network.crs)

    @cached_property
    def outline_m(self) -> shapely.Geometry:
        outline = shapely.make_valid(projected(self.outline, self.crs), method="structure")
        shapely.prepare(outline)
        return outline

    @property
    def title(self) -> str:
        return self.name or say("the gauges' area", "área dos postos")

    def beyond_km(self, lonlat: np.ndarray) -> np.ndarray:
        """How far outside each point is: 0 inside, infinite where the CRS cannot hold it."""
        xy = to_xy(lonlat, self.crs)
        beyond = np.where(np.isfinite(xy).all(axis=1), 0.0, np.inf)
        outside = (beyond == 0) & ~shapely.intersects_xy(self.outline_m, *xy.T)
        if outside.any():
            # The prepared outline's index serves shortest_line, but not distance.
            lines = shapely.shortest_line(self.outline_m, shapely.points(xy[outside]))
            beyond[outside] = shapely.length(lines) / 1000
        return beyond
