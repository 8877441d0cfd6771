"""Points and lines whose basin is taken as known: towns, gauges and river courses.

towns.csv is model-labelled. `basin` is the one that the town's centre drains to; for a town on a
divide, `borders` lists the basins on its other sides. rivers.csv holds model-estimated courses
of a few points each: they say which basin a valley belongs to, and are no map of the rivers.
"""

import geopandas as gpd
import pandas as pd
import shapely

from .settings import GAUGES, GEOGRAPHIC_CRS, HERE, METRIC_CRS

_ACROSS_DIVIDE_M = 5_000.0
# A gauge's printed basin is sometimes wrong near a divide, so there the other seeds prevail.
_GAUGE_CLEARANCE_M = 8_000.0


def label_towns(seats: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Return the seats in the metric CRS, with their `basin` and `borders`."""
    labels = pd.read_csv(HERE / "towns.csv", dtype=str, keep_default_na=False)
    towns = seats.merge(labels, on=["code", "name"], validate="one_to_one")
    if not len(towns) == len(labels) == len(seats):
        raise ValueError("towns.csv must give each municipality once, by its code and name.")
    return towns.to_crs(METRIC_CRS)


def gather_seeds(towns: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Return all seeds in the metric CRS, with their `basin`. Later rows prevail over earlier."""
    labelled = pd.concat([_rivers(), towns[["basin", "geometry"]]], ignore_index=True)
    parts = [_undisputed(_gauges(), labelled), _across_divides(towns, labelled), labelled]
    return pd.concat(parts, ignore_index=True)


def _rivers() -> gpd.GeoDataFrame:
    table = pd.read_csv(HERE / "rivers.csv")
    courses = gpd.GeoSeries.from_wkt(table["course"], crs=GEOGRAPHIC_CRS)
    return gpd.GeoDataFrame(table[["basin"]], geometry=courses).to_crs(METRIC_CRS)


def _gauges() -> gpd.GeoDataFrame:
    table = pd.read_csv(GAUGES)
    points = gpd.points_from_xy(table["longitude"], table["latitude"], crs=GEOGRAPHIC_CRS)
    return gpd.GeoDataFrame(table[["basin"]], geometry=points).to_crs(METRIC_CRS)


def _undisputed(gauges: gpd.GeoDataFrame, others: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Leave out the gauges that are close to a seed of another basin."""
    near = gauges.sjoin(others, predicate="dwithin", distance=_GAUGE_CLEARANCE_M)
    return gauges.drop(near.index[near["basin_left"] != near["basin_right"]])


def _across_divides(towns: gpd.GeoDataFrame, others: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Seed each basin that borders a town a little way off, towards its nearest other seed."""
    known = others.dissolve("basin").geometry
    basins, points = [], []
    for town in towns.itertuples():
        for basin in town.borders.split():
            path = shapely.shortest_line(town.geometry, known[basin])
            basins.append(basin)
            points.append(path.interpolate(min(_ACROSS_DIVIDE_M, path.length * 0.6)))
    return gpd.GeoDataFrame({"basin": basins}, geometry=points, crs=METRIC_CRS)
