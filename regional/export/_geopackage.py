"""GeoPackage layers."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pyogrio
from pyogrio.errors import DataLayerError, DataSourceError

from regional._version import FORMAT_TAG, FORMAT_VERSION
from regional.export._tables import plain_cell


def write_layer(
    path: Path, name: str, frame: pd.DataFrame, *, shape: str | None = None, description: str = ""
) -> None:
    """Add a layer, or replace the one of that name. `shape` is its type, even when it is empty."""
    frame = storable(frame)
    taken = {str(column).lower() for column in frame.columns}
    # A user's own `fid` or `geom` must stay an ordinary column.
    key, geometry = (
        next(own + "_" * n for n in range(99) if own + "_" * n not in taken)
        for own in ("fid", "geom")
    )
    with gdal_writing():
        pyogrio.write_dataframe(
            frame,
            path,
            layer=name,
            driver="GPKG",
            geometry_type=shape,
            promote_to_multi=bool(shape and shape.startswith("Multi")),
            layer_metadata={FORMAT_TAG: str(FORMAT_VERSION)},
            # Version 1.4, GDAL's default, draws a warning from the GDAL of QGIS 3.22.
            dataset_options={"VERSION": "1.2"},
            layer_options={"FID": key, "GEOMETRY_NAME": geometry, "DESCRIPTION": description},
        )


def keep_layers(earlier: Path, path: Path) -> None:
    """Start `path` as a copy of the GeoPackage that it will replace, if there is one."""
    if earlier.is_file():
        with earlier.open("rb") as file:
            if file.read(6) == b"SQLite":
                shutil.copyfile(earlier, path)


@contextmanager
def gdal_writing() -> Iterator[None]:
    """GDAL's failures to write, as the OSError that they are."""
    try:
        yield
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
