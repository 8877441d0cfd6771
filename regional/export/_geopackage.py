"""GeoPackage layers."""

import shutil
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError

from regional._paths import for_gdal
from regional._version import FORMAT_TAG, FORMAT_VERSION
from regional.export._tables import plain_cell
from regional.spatial._crs import GEOGRAPHIC


def write_layer(
    path: Path,
    name: str,
    frame: pd.DataFrame,
    *,
    shape: str | None = None,
    description: str = "",
    tags: dict[str, str] | None = None,
) -> None:
    """Add a layer, or replace the one of that name. `shape` is its type, even when it is empty."""
    frame = storable(frame)
    taken = {str(column).lower() for column in frame.columns}
    # A user's own `fid` or `geom` must stay an ordinary column.
    key, geometry = (
        next(own + "_" * n for n in range(99) if own + "_" * n not in taken)
        for own in ("fid", "geom")
    )
    with gdal_writing(path) as plain:
        pyogrio.write_dataframe(
            frame,
            plain,
            layer=name,
            driver="GPKG",
            geometry_type=shape,
            promote_to_multi=bool(shape and shape.startswith("Multi")),
            layer_metadata={**(tags or {}), FORMAT_TAG: str(FORMAT_VERSION)},
            # Version 1.4, GDAL's default, draws a warning from the GDAL of QGIS 3.22.
            dataset_options={"VERSION": "1.2"},
            layer_options={"FID": key, "GEOMETRY_NAME": geometry, "DESCRIPTION": description},
        )


def write_styles(path: Path, styles: Mapping[str, tuple[str, str]]) -> None:
    """The QML that QGIS applies to each layer when it is dragged in, and its title. Others' styles
    stay.
    """
    table = pd.DataFrame(
        {
            "f_table_catalog": "",
            "f_table_schema": "",
            "f_table_name": list(styles),
            "f_geometry_column": [geometry_column(path, name) for name in styles],
            "styleName": "regional",
            "styleQML": [qml for qml, _ in styles.values()],
            "styleSLD": "",
            "useAsDefault": True,
            "description": [title for _, title in styles.values()],
            "owner": "",
            "ui": "",
            "update_time": pd.Timestamp.now(tz="UTC").floor("s"),
        }
    )
    if "layer_styles" in layer_names(path):
        with for_gdal(path) as plain:
            earlier = pyogrio.read_dataframe(plain, layer="layer_styles")
        ours = earlier["f_table_name"].isin(list(styles)) & (earlier["styleName"] == "regional")
        table = (
            pd.concat([earlier[~ours].assign(update_time=table["update_time"][0]), table])
            if (~ours).any()
            else table
        )
    write_layer(path, "layer_styles", table)


def layer_names(path: Path) -> list[str]:
    """None, if there is no such file or it is damaged."""
    try:
        with for_gdal(path) as plain:
            return list(pyogrio.list_layers(plain)[:, 0])
    except (DataSourceError, OSError):
        return []


def geometry_column(path: Path, layer: str) -> str:
    with for_gdal(path) as plain:
        return str(pyogrio.read_info(plain, layer=layer)["geometry_name"])


def keep_layers(earlier: Path, path: Path) -> None:
    """Start `path` as a copy of the GeoPackage that it will replace, if there is one."""
    if earlier.is_file():
        with earlier.open("rb") as file:
            if file.read(6) == b"SQLite":
                shutil.copyfile(earlier, path)


@contextmanager
def gdal_writing(path: Path) -> Iterator[Path]:
    """Where GDAL is to write `path`. Its failures become the OSError that they are."""
    try:
        with for_gdal(path, writing=True) as plain:
            yield plain
    except (DataLayerError, DataSourceError) as error:
        raise OSError(str(error)) from error


def storable(frame: pd.DataFrame) -> pd.DataFrame:
    """Names that differ in more than case, and cells of types that a layer can hold."""
    names: list[str] = []
    for name in map(str, frame.columns):
        while name.lower() in map(str.lower, names):
            name += "_"
        names.append(name)
    frame = frame.rename(columns=dict(zip(frame.columns, names, strict=True)))
    frame.attrs = {}
    geometry = frame.active_geometry_name if isinstance(frame, gpd.GeoDataFrame) else None
    for name in frame.columns.drop(geometry, errors="ignore"):
        if frame[name].dtype == object or frame[name].dtype.kind == "m":
            frame[name] = frame[name].map(plain_cell)
    return frame


@dataclass(frozen=True, eq=False)
class ResultLayer:
    """A layer for a result's GeoPackage. A plain table has no `shape`.

    `style` makes the QML for the names that its columns are written under.
    """

    name: str
    frame: pd.DataFrame
    shape: str | None = None
    description: str = ""
    style: Callable[[Mapping[str, str]], str] | None = None


def with_points(table: pd.DataFrame) -> gpd.GeoDataFrame:
    """At its latitude and longitude. A row that has none has no geometry."""
    lonlat = table[["longitude", "latitude"]].astype(float)
    points = gpd.GeoSeries(shapely.points(lonlat.to_numpy()), index=table.index, crs=GEOGRAPHIC)
    return gpd.GeoDataFrame(table, geometry=points.where(lonlat.notna().all(axis=1)))
