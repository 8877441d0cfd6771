"""Coordinate reference systems: longitude and latitude outside, metres inside."""

from functools import lru_cache
from typing import Any

import numpy as np
import pyproj
import shapely
from pyproj import CRS

from regional._messages import caution, refusal

GEOGRAPHIC = "EPSG:4674"  # SIRGAS 2000
BRAZIL = "EPSG:5880"  # SIRGAS 2000 / Brazil Polyconic
_BRAZIL_BOUNDS = (-74.1, -33.9, -28.7, 5.4)
_ELLIPSOID = pyproj.Geod(ellps="GRS80")


def parsed_crs(given: Any) -> CRS:
    """A CRS from a code such as EPSG:31982 or 31982, WKT, or a CRS."""
    try:
        crs = CRS.from_user_input(given.strip() if isinstance(given, str) else given)
        _transformer(crs, forward=False)
    except (pyproj.exceptions.ProjError, ValueError, TypeError):  # as for an array, or pandas.NA
        crs = None
    if crs is None or not (crs.is_geographic or crs.is_projected):
        shown = given if crs is None else crs.name
        raise refusal(
            f"'{shown}' is not a known map CRS. Give an EPSG code, such as EPSG:31982 for "
            "SIRGAS 2000 / UTM 22S, or EPSG:31981 for 21S.",
            f"'{shown}' não é um SRC conhecido. Informe um código EPSG, como EPSG:31982 para "
            "SIRGAS 2000 / UTM 22S, ou EPSG:31981 para 21S.",
        )
    return crs


@lru_cache(maxsize=16)
def _transformer(crs: CRS, *, forward: bool) -> pyproj.Transformer:
    # WGS 84 stands in for SIRGAS 2000. They agree within a metre, and only WGS 84 has datum shifts
    # to the systems of other continents.
    source, target = ("EPSG:4326", crs) if forward else (crs, "EPSG:4326")
    return pyproj.Transformer.from_crs(source, target, always_xy=True)


def _transformed(points: np.ndarray, crs: CRS, *, forward: bool) -> np.ndarray:
    # pyproj takes an array of one element for a scalar, which NumPy deprecates.
    first, second = points.T.tolist() if len(points) == 1 else points.T
    return np.column_stack(_transformer(crs, forward=forward).transform(first, second))


def to_xy(lonlat: np.ndarray, crs: CRS) -> np.ndarray:
    """Rows of longitude and latitude, in the CRS; infinite where it cannot hold them."""
    return _transformed(lonlat, crs, forward=True)


def to_lonlat(xy: np.ndarray, crs: CRS) -> np.ndarray:
    """The inverse of `to_xy`."""
    return xy if crs == GEOGRAPHIC else _transformed(xy, crs, forward=False)


def projected(geometry: Any, crs: CRS) -> Any:
    """A geometry, or an array of them, from longitude and latitude to the CRS."""
    return shapely.transform(geometry, lambda lonlat: to_xy(lonlat, crs))


def unprojected(geometry: Any, crs: CRS) -> Any:
    """The inverse of `projected`."""
    return shapely.transform(geometry, lambda xy: to_lonlat(xy, crs))


def distance_km(first_lonlat: np.ndarray, second_lonlat: np.ndarray) -> np.ndarray:
    """Row by row, on the ellipsoid."""
    return np.array(_ELLIPSOID.inv(*first_lonlat.T.tolist(), *second_lonlat.T.tolist())[2]) / 1000


def area_km2(outline: shapely.Geometry) -> float:
    """Of polygons in longitude and latitude, on the ellipsoid."""
    total_m2 = 0.0
    for part in shapely.get_parts(outline):
        for index, ring in enumerate(shapely.get_rings(part)):
            size = abs(_ELLIPSOID.polygon_area_perimeter(*shapely.get_coordinates(ring).T)[0])
            total_m2 += -size if index else size
    return total_m2 / 1e6


def metric_crs(lonlat: np.ndarray, *, asked: Any = None, own: CRS | None = None) -> CRS:
    """The CRS asked for; else Brazil's; else the input's own, if in metres; else a local one."""
    if asked is not None:
        return _checked(parsed_crs(asked), lonlat)
    if _in_brazil(lonlat):
        return CRS(BRAZIL)
    if own is not None and in_metres(own) and _distortion(own, lonlat) < 0.05:
        return own
    lon, lat = np.median(lonlat, axis=0)
    # Not azimuthal equidistant: QGIS 3.22 cannot read the way that newer PROJ writes that one.
    return CRS(f"+proj=laea +lat_0={lat:.2f} +lon_0={lon:.2f} +datum=WGS84 +units=m")


def vector_crs(lonlat: np.ndarray) -> CRS:
    """SIRGAS 2000; outside Brazil WGS 84, or a GIS would find no datum shift for it."""
    return CRS(GEOGRAPHIC if _in_brazil(lonlat) else "EPSG:4326")


def _in_brazil(lonlat: np.ndarray) -> bool:
    lon, lat = np.median(lonlat, axis=0)
    west, south, east, north = _BRAZIL_BOUNDS
    return bool(west <= lon <= east and south <= lat <= north)


def in_metres(crs: CRS) -> bool:
    return crs.is_projected and crs.axis_info[0].unit_conversion_factor == 1


def _distortion(crs: CRS, lonlat: np.ndarray) -> float:
    """How far a step of 100 m, east or north, is from measuring 100 m, as a fraction."""
    xy = to_xy(lonlat, crs)
    if not np.isfinite(xy).all():
        return np.inf
    steps_km = [distance_km(lonlat, to_lonlat(xy + step, crs)) for step in ([100, 0], [0, 100])]
    return float(
        np.nan_to_num(np.median(np.abs(0.1 / np.array(steps_km) - 1), axis=1).max(), nan=9)
    )


def _checked(crs: CRS, lonlat: np.ndarray) -> CRS:
    if not in_metres(crs):
        raise refusal(
            f"{crs.name} is not in metres, which distances and rasters need. "
            f"Give a projected CRS, such as {BRAZIL}, or none.",
            f"{crs.name} não está em metros, como exigem as distâncias e os rasters. "
            f"Informe um SRC projetado, como {BRAZIL}, ou nenhum.",
        )
    distortion = _distortion(crs, lonlat)
    if distortion > 1:
        raise refusal(
            f"{crs.name} is not meant for where the gauges are. Give another CRS, or none.",
            f"{crs.name} não serve para onde estão os postos. Informe outro SRC, ou nenhum.",
        )
    if distortion > 0.05:
        caution(
            f"{crs.name} distorts distances by about {distortion:.0%} at the gauges.",
            f"{crs.name} distorce as distâncias em cerca de {distortion:.0%} junto aos postos.",
            kind="crs_distorts",
        )
    return crs
