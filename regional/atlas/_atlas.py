"""The Atlas: gauges and an interpolator, fitted once and asked about any place."""

import os
from dataclasses import dataclass
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
from pyproj import CRS

from regional._errors import refusal, require_choice
from regional.atlas._model import Model
from regional.atlas._network import Network
from regional.atlas._places import answer_at, answers_for, beside, city_position, site_position
from regional.atlas._region import Region
from regional.atlas._routes import ROUTES, Surfaces
from regional.atlas._site import Site, site_of, warn_of
from regional.atlas._stored import load_model
from regional.gauges._loading import checked_stations, load_stations
from regional.rainfall._limits import MAIN_DURATIONS_MIN, MAIN_RETURN_PERIODS_YR
from regional.readers._table import Table
from regional.spatial._basins import Basins
from regional.spatial._methods import Method


@dataclass(frozen=True, eq=False, repr=False)
class Atlas:
    """Design rainfall over a region. Make one with `Atlas.fit` or `Atlas.load`."""

    _model: Model

    @classmethod
    def fit(
        cls,
        stations: pd.DataFrame | None = None,
        method: str = "kriging",
        route: str = "gumbel",
        *,
        power: float | None = None,
        neighbours: int | None = None,
        variogram: str | None = None,
        drift: str | None = None,
        crs: Any = None,
    ) -> "Atlas":
        """Interpolate a station table; by default, the bundled one.

        `method` is `kriging`, `idw` (with `power` and `neighbours`) or `pykrige` (with `variogram`
        and `drift`). The `gumbel` route interpolates the mean and cv and derives all else;
        `coefficients` interpolates each column on its own. `crs` is a CRS in metres, for distances
        and rasters.
        """
        chosen = Method.named(
            method, power=power, neighbours=neighbours, variogram=variogram, drift=drift
        )
        require_choice("route", route, ROUTES)
        table = load_stations() if stations is None else checked_stations(stations)
        network = Network.for_route(table, route, crs)
        surfaces = Surfaces.fit(network, chosen, route)
        model = Model(table, network, surfaces, Region.around(network), Basins.bundled())
        warn_of(model.fit_notes())
        return cls(model)

    @classmethod
    def load(cls, folder: str | os.PathLike[str]) -> "Atlas":
        """The atlas that `write_atlas` saved in a folder, with the models fitted then."""
        return cls(load_model(folder))

    @property
    def stations(self) -> gpd.GeoDataFrame:
        """A copy of the station table."""
        return self._model.stations.copy()

    @property
    def method(self) -> str:
        return self._model.surfaces.method.name

    @property
    def route(self) -> str:
        return self._model.surfaces.route

    @property
    def crs(self) -> CRS:
        """The metric CRS of distances and rasters."""
        return self._model.crs

    def __repr__(self) -> str:
        count = len(self._model.network.gauges)
        return f"<Atlas of {count} gauges, method={self.method!r}, route={self.route!r}>"

    def at(
        self,
        *,
        lat: float | str | None = None,
        lon: float | str | None = None,
        city: str | None = None,
    ) -> Site:
        """The answer at a latitude and longitude, or at the seat of one of the state's towns."""
        if (city is None) == (lat is None and lon is None):
            raise refusal("Give either lat and lon, or city.", "Informe lat e lon, ou então city.")
        position = site_position(lat, lon) if city is None else city_position(city)
        answers = answer_at(self._model, position)
        return site_of(answers, 0, answers.standing_notes())

    def at_points(
        self,
        points: gpd.GeoDataFrame,
        *,
        duration_min: Any = MAIN_DURATIONS_MIN,
        return_period_yr: Any = MAIN_RETURN_PERIODS_YR,
    ) -> gpd.GeoDataFrame:
        """The same rows, index and geometry, with the answers as further columns.

        A row outside the region keeps its place, empty, and its `warnings` say why.
        """
        if not isinstance(points, gpd.GeoDataFrame) or points.active_geometry_name not in points:
            raise refusal(
                "points must be a GeoDataFrame of points, with a CRS.",
                "points deve ser um GeoDataFrame de pontos, com SRC.",
            )
        answers = answers_for(self._model, Table.of(points, "points"))
        ours = answers.frame(duration_min, return_period_yr)
        warn_of(self._model.request_notes(np.asarray(return_period_yr, dtype=float)))
        own = pd.DataFrame(points.drop(columns=points.active_geometry_name))
        table = beside(own, ours.drop(columns=["latitude", "longitude"]))
        return gpd.GeoDataFrame(table, geometry=points.geometry.array).set_axis(points.index)
