"""Tables of points, such as inventories of gauges: from any kind of file to cells and positions."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from regional._arguments import one_path, wrong_type
from regional._language import column_hint, listing, number, option, say
from regional._messages import caution, refusal
from regional.readers.files._cells import as_degrees, as_number, gauge_code
from regional.readers.files._files import existing_file, kind_of
from regional.readers.files._headers import signed
from regional.readers.files._sheets import read_text, read_workbook
from regional.readers.files._table import RowLimit, Table, pointed_to
from regional.readers.places._layers import PathOrFrame, frame_table, read_layer
from regional.spatial._crs import (
    GEOGRAPHIC,
    distance_km,
    parsed_crs,
    to_lonlat,
)

_AGREED_KM = 2  # whole minutes of arc are about this far apart


def read_points(
    given: PathOrFrame | gpd.GeoSeries,
    expected: Sequence[str],
    limit: RowLimit | None = None,
    *,
    name: str = "points",
    columns: Mapping[str, str] = {},
    shape: str = "Point",
    preferred: str = "stations",
) -> Table:
    """A CSV, a workbook, a GIS layer or a frame, which messages call `name`.

    The `expected` columns tell a file's header from its title. `columns` has the user's own
    header for some of them.
    """
    if columns:
        table = read_points(
            given,
            [*expected, *columns.values()],
            limit,
            name=name,
            shape=shape,
            preferred=preferred,
        )
        return replace(table, named=pointed_to(list(table.cells.columns), columns, table.source))
    if isinstance(given, pd.DataFrame | gpd.GeoSeries):
        if limit is not None:
            limit.require(len(given), name)
        return frame_table(given, name)
    if not isinstance(given, str | os.PathLike):
        raise wrong_type(
            name,
            given,
            "a file's path, a DataFrame or a GeoDataFrame",
            "o caminho de um arquivo, um DataFrame ou um GeoDataFrame",
        )
    path = existing_file(one_path(name, given))
    kind = kind_of(path)
    if kind == "gis":
        return read_layer(path, shape=shape, preferred=preferred, source=str(path), limit=limit)
    return (read_workbook if kind == "workbook" else read_text)(path, expected, limit)


def positions(table: Table, crs: Any = None, scope: str = "") -> np.ndarray:
    """Longitude and latitude of each row, NaN where it has none.

    They come from the geometry, else from latitude and longitude, else from x and y. `crs` is for
    x and y, for latitude and longitude in another datum, and for a layer that states none. `scope`
    is what the keys of this table's columns begin with, if it is not the command's main table.
    """
    given = None if crs is None else parsed_crs(crs)
    if table.geometry is not None:
        own = layer_crs(table, given)
        return in_degrees(table, _coordinates(table), own)
    degrees = table.headers(["longitude", "latitude"])
    metres = table.headers(["x", "y"]) if given or len(degrees) < 2 else {}
    typed = None
    if len(degrees) == 2:
        columns = [
            signed(table.degrees(header, axis), table.cells[header], header, table.source)
            for axis, header in degrees.items()
        ]
        datum = given if given is not None and given.is_geographic else CRS(GEOGRAPHIC)
        typed = in_degrees(table, np.column_stack(columns), datum)
    if len(metres) == 2 and given is not None and (typed is None or given.is_projected):
        columns = [table.numbers(header, large=given.is_projected) for header in metres.values()]
        return _agreed(table, in_degrees(table, np.column_stack(columns), given), typed, given)
    if typed is not None:
        return typed
    if len(metres) == 2:
        raise refusal(
            f"x and y need their CRS. Add {option('--crs')}, such as EPSG:31982 for SIRGAS 2000 / "
            "UTM 22S.",
            f"x e y precisam do SRC. Acrescente {option('--crs')}, como EPSG:31982 para SIRGAS "
            "2000 / UTM 22S.",
            where=table.source,
        )
    found = listing(table.cells.columns, most=12)
    raise refusal(
        f"it needs the columns latitude and longitude, but has: {found}. "
        f"{_how_to_name('latitude', scope)}",
        f"são necessárias as colunas latitude e longitude, mas há: {found}. "
        f"{_how_to_name('latitude', scope)}",
        where=table.source,
    )


def _how_to_name(key: str, scope: str) -> str:
    hint = column_hint(scope + key, say("HEADER", "CABEÇALHO"))
    return say(f"Name each, as with {hint}.", f"Indique cada uma, como em {hint}.")


def from_east(lonlat: np.ndarray) -> np.ndarray:
    """Climate models count longitudes eastwards from 0 to 360, so that 308 is −52."""
    beyond = (lonlat[:, 0] > 180) & (lonlat[:, 0] <= 360) & (np.abs(lonlat[:, 1]) <= 90)
    return lonlat - np.outer(beyond, [360, 0])


def _agreed(table: Table, lonlat: np.ndarray, typed: np.ndarray | None, crs: CRS) -> np.ndarray:
    """Where a row has x and y as well as latitude and longitude, they must be the same place."""
    if typed is None:
        return lonlat
    apart_km = distance_km(lonlat, typed)
    if (apart := apart_km > _AGREED_KM).any():
        position = int(apart.argmax())
        raise refusal(
            f"its x and y, in {crs.name}, are {apart_km[position]:.0f} km from its latitude and "
            "longitude. Correct them or the CRS, or remove one pair of columns.",
            f"x e y, em {crs.name}, ficam a {apart_km[position]:.0f} km da latitude e longitude "
            "da linha. Corrija-os ou corrija o SRC, ou remova um dos pares de colunas.",
            where=table.where(position),
        )
    return np.where(np.isnan(lonlat).any(axis=1, keepdims=True), typed, lonlat)


def layer_crs(table: Table, fallback: CRS | None = None) -> CRS:
    """The CRS that a layer states, or else the `fallback`."""
    assert table.geometry is not None
    crs = table.geometry.crs
    if crs is None or not (crs.is_geographic or crs.is_projected) or "Undefined" in crs.name:
        if fallback is None:
            raise refusal(
                "the layer has no CRS (a Shapefile keeps it in the .prj file). Assign one in "
                f"your GIS. For {option('--points')} or {option('--area')} you can add "
                f"{option('--crs')} instead, such as EPSG:31982.",
                "a camada não tem SRC (no Shapefile, ele fica no arquivo .prj). Atribua um no "
                f"seu SIG. Para {option('--points')} ou {option('--area')}, basta acrescentar "
                f"{option('--crs')}, como EPSG:31982.",
                where=table.source,
            )
        return fallback
    # A GeoJSON that states no CRS is said to be in degrees, even when it holds metres.
    if fallback is not None and fallback.is_projected and crs.is_geographic:
        xy = shapely.get_coordinates(table.geometry.to_numpy())
        if len(xy) and (np.abs(xy) > 360).any(axis=1).all():
            return fallback
    return crs


def require_degrees(lon: float, lat: float, where: str = "") -> None:
    """Refuse what cannot be a longitude and a latitude."""
    if not (abs(lon) <= 180 and abs(lat) <= 90):
        pair = f"latitude {number(lat, '.10g')}, longitude {number(lon, '.10g')}"
        raise refusal(
            f"{pair} cannot be degrees. If they are metres (UTM), give them as x and y with "
            "their CRS; else check the decimal mark.",
            f"{pair} não podem ser graus. Se são metros (UTM), informe-os como x e y, com o SRC; "
            "senão, confira o separador decimal.",
            where=where,
        )


def require_metres(x: float, y: float, crs: CRS, where: str = "") -> None:
    """Refuse what cannot be a position in this projected CRS."""
    pair = f"x {number(x, '.10g')}, y {number(y, '.10g')}"
    if abs(x) <= 180 and abs(y) <= 90:
        raise refusal(
            f"{pair} look like degrees, but {crs.name} is projected. Check the CRS.",
            f"{pair} parecem graus, mas {crs.name} é projetado. Confira o SRC.",
            where=where,
        )
    if not np.isfinite(to_lonlat(np.array([[x, y]]), crs)).all():
        raise refusal(
            f"{pair} lie outside {crs.name}. Check the CRS and the order of x and y.",
            f"{pair} ficam fora de {crs.name}. Confira o SRC e a ordem de x e y.",
            where=where,
        )


def _coordinates(table: Table) -> np.ndarray:
    assert table.geometry is not None
    shapes = table.geometry.to_numpy()
    counts = shapely.get_num_coordinates(shapes)
    if (several := counts > 1).any():
        position = int(several.argmax())
        kind = shapes[position].geom_type
        raise refusal(
            f"the feature is a {kind}, but a single point is needed. Export points or centroids.",
            f"a feição é {kind}, mas é preciso um único ponto. Exporte pontos ou centroides.",
            where=table.where(position),
        )
    xy = np.full((len(shapes), 2), np.nan)
    xy[counts == 1] = shapely.get_coordinates(shapes)
    return xy


def in_degrees(table: Table, xy: np.ndarray, crs: CRS) -> np.ndarray:
    """A pair for each row, checked against its CRS and turned into longitude and latitude."""
    xy = from_east(xy) if crs.is_geographic else xy
    known = ~np.isnan(xy).any(axis=1)
    lonlat = xy.copy() if crs.is_geographic else np.full_like(xy, np.nan)
    lonlat[known] = to_lonlat(xy[known], crs)
    small = (np.abs(xy) <= (180, 90)).all(axis=1)
    if crs.is_geographic:
        if (too_large := known & ~small).any():
            position = int(too_large.argmax())
            require_degrees(xy[position, 0], xy[position, 1], table.where(position))
    else:
        lost = known & (small[known].all() | ~np.isfinite(lonlat).all(axis=1))
        if lost.any():
            position = int(lost.argmax())
            require_metres(xy[position, 0], xy[position, 1], crs, table.where(position))
    return lonlat


_LEAST = ("code", "latitude", "longitude")


@dataclass(frozen=True)
class Position:
    """Where a gauge stands, in SIRGAS 2000."""

    longitude: float
    latitude: float
    name: str = ""
    municipality: str = ""
    altitude_m: float = np.nan


def read_inventory(
    given: PathOrFrame, columns: Mapping[str, str] = {}, *, name: str = "inventory"
) -> dict[str, Position]:
    """The gauges of a file or a frame that have a code and a usable position."""
    table = read_points(given, _LEAST, name=name, columns=columns)
    headers = table.headers(["code", "name", "municipality", "altitude_m"])
    if "code" not in headers:
        found = listing(table.cells.columns, most=12)
        raise refusal(
            f"an inventory needs the column code, but this one has: {found}. "
            f"{_how_to_name('code', 'inventory.')}",
            f"um inventário exige a coluna codigo, mas este tem: {found}. "
            f"{_how_to_name('code', 'inventory.')}",
            where=table.source,
        )
    codes, names, municipalities = (
        table.texts(headers[column]) if column in headers else [""] * len(table.cells)
        for column in ("code", "name", "municipality")
    )
    altitude = partial(as_number, large=True, mark=table.decimal_mark)
    altitudes_m = _lenient(table, headers.get("altitude_m"), altitude)
    inventory: dict[str, Position] = {}
    moved: dict[str, None] = {}
    for row, (lon, lat) in enumerate(_lonlat(table).tolist()):
        if codes[row] and abs(lon) <= 180 and abs(lat) <= 90 and (lon or lat):
            code = gauge_code(codes[row])
            if (before := inventory.get(code)) and (before.longitude, before.latitude) != (
                lon,
                lat,
            ):
                moved[code] = None
            inventory[code] = Position(lon, lat, names[row], municipalities[row], altitudes_m[row])
    if not inventory:
        raise refusal(
            "no row has both a code and a latitude and longitude in degrees.",
            "nenhuma linha tem código, e latitude e longitude em graus.",
            where=table.source,
        )
    if moved:
        caution(
            f"gauges with two positions take the later one: {listing(moved)}.",
            f"os postos com duas posições ficam com a última: {listing(moved)}.",
            kind="gauge_has_two_positions",
            where=table.source,
        )
    return inventory


def _lonlat(table: Table) -> np.ndarray:
    headers = table.headers(["longitude", "latitude"])
    if table.geometry is not None or len(headers) < 2:
        return positions(table, scope="inventory.")
    columns = []
    for axis, header in headers.items():
        degrees = np.array(_lenient(table, header, partial(as_degrees, axis=axis)))
        columns.append(signed(degrees, table.cells[header], header, table.source))
    return from_east(np.column_stack(columns))


def _lenient(table: Table, header: str | None, parse: Callable[[Any], float]) -> list[float]:
    """NaN for what cannot be read: most of an inventory's rows are of gauges that nobody wants."""

    def parsed(cell: Any) -> float:
        try:
            return parse(cell)
        except ValueError:
            return np.nan

    return list(map(parsed, table.cells[header])) if header else [np.nan] * len(table.cells)


POSITION_COLUMNS = ("latitude", "longitude", "x", "y")
