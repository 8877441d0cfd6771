"""Layers of polygons."""

import os
from dataclasses import replace
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from regional._arguments import one_path, wrong_type
from regional._language import listing
from regional._messages import caution, refusal
from regional.readers.files._files import existing_file, kind_of
from regional.readers.files._table import Table
from regional.readers.places._layers import PathOrShapes, enclosed, frame_table, read_layer
from regional.readers.places._points import in_degrees, layer_crs
from regional.spatial._crs import GEOGRAPHIC, parsed_crs, unprojected


def read_polygons(
    given: PathOrShapes,
    *,
    name: str = "area",
    crs: Any = None,
    preferred: str | None = None,
    source: str | None = None,
) -> Table:
    """A GIS layer, a frame, or one geometry in longitude and latitude.

    `crs` serves those that state none. Messages call an object `name`, and a file `source` if the
    user knows it by another name. `preferred` is the layer to take from a file of several.
    """
    fallback = None if crs is None else parsed_crs(crs)
    if isinstance(given, shapely.Geometry):
        given = gpd.GeoSeries([given], crs=fallback or GEOGRAPHIC)
    if isinstance(given, pd.DataFrame | gpd.GeoSeries):
        table = frame_table(given, name)
    elif isinstance(given, str | os.PathLike):
        table = _file_table(one_path(name, given), preferred, source)
    else:
        raise wrong_type(
            name,
            given,
            "a file's path, a GeoDataFrame or a shapely polygon",
            "o caminho de um arquivo, um GeoDataFrame ou um polígono do shapely",
        )
    if table.geometry is None or fallback is None:
        return table
    placed = table.geometry.set_crs(layer_crs(table, fallback), allow_override=True)
    return replace(table, geometry=placed)


def _file_table(given: os.PathLike[str], preferred: str | None, source: str | None) -> Table:
    path = existing_file(given)
    source = source or str(path)
    if kind_of(path) != "gis":
        raise refusal(
            "this is no GIS layer. Give polygons as GeoPackage, Shapefile (the .shp, or a zip), "
            "GeoJSON, KML or KMZ.",
            "isto não é uma camada SIG. Informe polígonos em GeoPackage, Shapefile (o .shp, ou um "
            "zip), GeoJSON, KML ou KMZ.",
            where=source,
        )
    return read_layer(path, shape="Polygon", preferred=preferred, source=source)


def outlines(table: Table) -> np.ndarray:
    """A valid polygon, in longitude and latitude, for each row; None where it has no geometry."""
    if table.geometry is None:
        raise refusal(
            "it has no geometry. Give a layer of polygons.",
            "não tem geometria. Informe uma camada de polígonos.",
            where=table.source,
        )
    crs, shapes = layer_crs(table), shapely.force_2d(table.geometry.to_numpy())
    shapes[shapely.is_empty(shapes)] = None
    drawn = ~shapely.is_missing(shapes)
    bounds = shapely.bounds(shapes)
    for corners in (bounds[:, :2], bounds[:, 2:]):
        in_degrees(table, corners, crs)
    odd = drawn & ~np.isfinite(shapely.length(shapes))
    if crs.is_geographic:  # no area can be measured around half the globe
        odd |= bounds[:, 2] - bounds[:, 0] > 180
    if odd.any():
        raise refusal(
            "the outline has a coordinate that is no number, or spans half the globe. Redraw it.",
            "o contorno tem coordenada que não é número, ou abrange meio globo. Redesenhe-o.",
            where=table.where(int(odd.argmax())),
        )
    if not drawn.any():
        raise refusal(
            "none of its features has a polygon that can be read.",
            "nenhuma das feições tem um polígono legível.",
            where=table.source,
        )
    if not (shapely.get_dimensions(shapes) == 2).any():
        shapes = _inside_paths(table, shapes)
    if (broken := drawn & ~shapely.is_valid(shapes)).any():
        rows = listing(table.cells.index[broken])
        caution(
            f"the outline crosses or overlaps itself in row {rows}. All that it encloses is used.",
            f"o contorno se cruza ou se sobrepõe na linha {rows}. Usa-se tudo o que ele cerca.",
            kind="outline_crosses_itself",
            where=table.source,
        )
    for position in np.flatnonzero(drawn):
        kind = shapes[position].geom_type
        shapes[position] = polygonal(shapes[position])
        if shapes[position].is_empty:
            raise refusal(
                f"the feature is a {kind} with no area, but a polygon is needed.",
                f"a feição é {kind}, sem área, mas é preciso um polígono.",
                where=table.where(int(position)),
            )
    # An edge is straight only in its own CRS, so long ones are cut up before they leave it.
    longest = 0.05 if crs.is_geographic else 5000 / crs.axis_info[0].unit_conversion_factor
    lonlat = unprojected(shapely.segmentize(shapes, longest), crs)
    return np.array([None if shape is None else polygonal(shape) for shape in lonlat], dtype=object)


def _inside_paths(table: Table, shapes: np.ndarray) -> np.ndarray:
    """For a layer with no polygon: each path becomes the polygon that it encloses."""
    paths = np.flatnonzero(shapely.get_dimensions(shapes) == 1)
    polygons = shapes.copy()
    for position in paths:
        polygons[position] = enclosed(shapes[position])
        if polygons[position] is None:
            raise refusal(
                f"the feature is a {shapes[position].geom_type} that encloses no area, but a "
                "polygon is needed. Draw a polygon, or end the path where it starts.",
                f"a feição é {shapes[position].geom_type} e não cerca uma área, mas é preciso um "
                "polígono. Desenhe um polígono, ou termine o caminho onde ele começa.",
                where=table.where(int(position)),
            )
    if len(paths):
        rows = listing(table.cells.index[paths])
        caution(
            f"it has no polygon, so the area inside the closed path of row {rows} is used.",
            f"não há polígono; usa-se a área dentro do caminho fechado da linha {rows}.",
            kind="closed_path_as_polygon",
            where=table.source,
        )
    return polygons


def polygonal(shape: shapely.Geometry) -> shapely.Geometry:
    """What has area in a geometry, made valid."""
    if "Polygon" in shape.geom_type and shape.is_valid:
        return shape
    parts = shapely.get_parts(shapely.make_valid(shape, method="structure", keep_collapsed=False))
    return shapely.union_all([part for part in parts if part.area > 0])
