"""GIS layers: GeoPackage, Shapefile, GeoJSON, KML and their zips, or a caller's own frame."""

import os
import re
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError
from shapely.errors import GEOSException

from regional._language import listing
from regional._messages import refusal, without_library_warnings
from regional._paths import for_gdal
from regional._version import FORMAT_TAG, FORMAT_VERSION
from regional.readers.files._files import archive_names, decoded
from regional.readers.files._table import RowLimit, Table

PathOrFrame = str | os.PathLike[str] | pd.DataFrame
PathOrShapes = PathOrFrame | gpd.GeoSeries | shapely.Geometry


def frame_table(frame: pd.DataFrame | gpd.GeoSeries, name: str) -> Table:
    """The frame as a file would hold it: an index that has a name is one more column."""
    if isinstance(frame, gpd.GeoSeries):
        frame = gpd.GeoDataFrame(geometry=frame.rename("geometry"))
    if frame.columns.nlevels > 1:
        raise refusal(
            "its columns have more than one level. Give each column a single name.",
            "as colunas têm mais de um nível. Dê um só nome a cada coluna.",
            where=name,
        )
    indexed = [level for level in frame.index.names if level is not None and level not in frame]
    if indexed:
        frame = frame.reset_index(indexed)
    if not isinstance(frame, gpd.GeoDataFrame) and _has_shapes(frame):
        frame = gpd.GeoDataFrame(frame, geometry="geometry")
    return Table.of(frame, name)


def _has_shapes(frame: pd.DataFrame) -> bool:
    """Joining or copying a GeoDataFrame can leave a plain one, with its geometry still there."""
    if list(frame.columns).count("geometry") != 1:
        return False
    cells = frame["geometry"].dropna()
    return len(cells) > 0 and all(isinstance(cell, shapely.Geometry) for cell in cells)


# A path drawn by hand ends near its start, not on it.
_WIDEST_GAP = 0.01  # of the path's length


def enclosed(shape: shapely.Geometry | None) -> shapely.Geometry | None:
    """The polygon inside a closed path. None for an open path, and for any other geometry.

    >>> enclosed(shapely.LineString([(0, 0), (2, 0), (2, 3), (0, 0)])).area
    3.0
    >>> print(enclosed(shapely.LineString([(0, 0), (2, 0), (2, 3)])))
    None
    """
    if shape is None or shape.is_empty or "Line" not in shape.geom_type:
        return None
    merged = shapely.line_merge(shape) if shape.geom_type == "MultiLineString" else shape
    polygon = shapely.Polygon()
    for path in shapely.get_parts(merged):
        points = shapely.get_coordinates(path)
        gap = shapely.Point(points[0]).distance(shapely.Point(points[-1]))
        if len(points) < 4 or not gap <= _WIDEST_GAP * path.length:
            return None
        inside = shapely.make_valid(
            shapely.Polygon(points), method="structure", keep_collapsed=False
        )
        polygon = polygon.symmetric_difference(inside)  # a path inside another is a hole
    return None if polygon.is_empty else polygon


_LAYER_SUFFIXES = {".shp", ".gpkg", ".geojson", ".kml", ".fgb"}
# Columns that GDAL adds to every KML layer.
_KML_EXTRAS = [
    "timestamp",
    "begin",
    "end",
    "altitudeMode",
    "tessellate",
    "extrude",
    "visibility",
    "drawOrder",
    "icon",
    "snippet",
]


def read_layer(
    path: Path, *, shape: str, preferred: str | None, source: str, limit: RowLimit | None = None
) -> Table:
    """The layer named `preferred`, else the only one of this `shape`: Point or Polygon."""
    try:
        # GDAL remarks on measures, rings, identifiers and mixed fields, none of which we use.
        with (
            _unpacked(path, source) as dataset,
            without_library_warnings("Could not parse column", "pyogrio|shapely"),
        ):
            frame = _chosen(dataset, shape, preferred, source, limit)
    except (
        DataSourceError,
        DataLayerError,
        UnicodeDecodeError,
        zipfile.BadZipFile,
        GEOSException,
    ) as error:
        reason = str(error).splitlines()[0].split("; It might help")[0][:200]
        raise refusal(
            f"it cannot be read as a GIS layer ({reason}). Export it again as a GeoPackage.",
            f"não pode ser lido como camada SIG ({reason}). Exporte de novo como GeoPackage.",
            where=source,
        ) from None
    if frame.empty:
        raise refusal("the layer has no features.", "a camada não tem feições.", where=source)
    return Table.of(frame, source)


def require_known_format(version: object, where: str, newest: int = FORMAT_VERSION) -> None:
    """Refuse what a later release stored in a format that this one cannot know."""
    if re.sub(r"[.,]0+$", "", str(version)) not in map(str, range(1, newest + 1)):
        raise refusal(
            f"it is in format {version}, and this release reads up to {newest}. Upgrade regional.",
            f"está no formato {version}, e esta versão lê até o {newest}. Atualize o regional.",
            where=where,
        )


@contextmanager
def _unpacked(path: Path, source: str) -> Iterator[Path]:
    """A path that GDAL reads rightly: out of its zip, and in UTF-8 if it is text."""
    with path.open("rb") as file:
        zipped = file.read(2) == b"PK"
    if not zipped and path.suffix.lower() not in (".geojson", ".json", ".kml"):
        with for_gdal(path) as plain:
            yield plain
        return
    with tempfile.TemporaryDirectory(prefix="regional-") as folder:
        if zipped:
            yield _extracted(path, Path(folder), source)
        else:
            copy, text = Path(folder) / f"layer{path.suffix}", decoded(path.read_bytes(), source)
            if re.match(r'\s*\{\s*"format_version"', text):
                raise refusal(
                    "it is a result in JSON, not a layer. Have it written as .gpkg, .csv or .xlsx.",
                    "é um resultado em JSON, e não uma camada. Grave-o como .gpkg, .csv ou .xlsx.",
                    where=source,
                )
            copy.write_text(
                re.sub(r"^\s*<\?xml[^>]*>", '<?xml version="1.0"?>', text), encoding="utf-8"
            )
            yield copy


def _extracted(path: Path, folder: Path, source: str) -> Path:
    names = [name for name in archive_names(path) if "__MACOSX" not in name]
    layers = [name for name in names if Path(name).suffix.lower() in _LAYER_SUFFIXES]
    if len(layers) != 1:
        found = listing(layers or names)
        raise refusal(
            f"the archive must hold exactly one GIS file, but holds: {found}. "
            "Unpack it and name the right one.",
            f"o arquivo compactado deve conter um único arquivo SIG, mas contém: {found}. "
            "Descompacte-o e indique o arquivo certo.",
            where=source,
        )
    stem = Path(layers[0]).with_suffix("")
    with zipfile.ZipFile(path) as archive:
        for name in names:
            if Path(name).with_suffix("") == stem and Path(name).suffix:
                try:
                    (folder / f"layer{Path(name).suffix.lower()}").write_bytes(archive.read(name))
                except (RuntimeError, NotImplementedError) as error:  # a password, or a rare method
                    raise zipfile.BadZipFile(error) from None
    return folder / f"layer{Path(layers[0]).suffix.lower()}"


def _chosen(
    dataset: Path, shape: str, preferred: str | None, source: str, limit: RowLimit | None
) -> pd.DataFrame:
    layers = {name: kind or "" for name, kind in pyogrio.list_layers(dataset)}
    if dataset.suffix.lower() == ".kml":
        return _placemarks(dataset, list(layers), shape)
    fitting = [name for name, kind in layers.items() if shape in kind or kind == "Unknown"]
    if shape == "Polygon" and not fitting:
        fitting = [name for name, kind in layers.items() if "LineString" in kind]
    names = [preferred] if preferred in layers else fitting or list(layers)
    if len(names) != 1:
        raise refusal(
            f"it has {len(names)} layers that could be meant: {listing(names)}. "
            "Export the right one to a file of its own.",
            f"há {len(names)} camadas possíveis: {listing(names)}. "
            "Exporte a camada certa para um arquivo separado.",
            where=source,
        )
    info = pyogrio.read_info(dataset, layer=names[0])
    require_known_format((info["layer_metadata"] or {}).get(FORMAT_TAG, FORMAT_VERSION), source)
    if limit is not None:
        limit.require(info["features"], source)
    frame = _features(dataset, str(names[0]))
    if info["driver"] == "ESRI Shapefile" and info["encoding"] != "UTF-8":
        return _as_utf8(frame)
    return frame


def _features(dataset: Path, layer: str) -> pd.DataFrame:
    """A ring that does not repeat its first point is closed, as every GIS draws it."""
    return pyogrio.read_dataframe(dataset, layer=layer, force_2d=True, on_invalid="fix")


def _placemarks(dataset: Path, folders: list[str], shape: str) -> pd.DataFrame:
    """Google Earth's folders are layers to GDAL, but one drawing to its user."""
    frames = [_features(dataset, name) for name in folders]
    frames = [frame for frame in frames if len(frame)]
    if not frames:
        return pd.DataFrame()
    frame = gpd.GeoDataFrame(pd.concat(frames, ignore_index=True))
    fitting = frame.geom_type.str.contains(f"{shape}|Collection", na=False)
    if shape == "Polygon" and not fitting.any():
        fitting = pd.Series([enclosed(drawn) is not None for drawn in frame.geometry])
    frame = frame[fitting] if fitting.any() else frame
    unused = [name for name in frame if frame[name].isna().all() or frame[name].eq("").all()]
    return frame.drop(columns=[*_KML_EXTRAS, *unused], errors="ignore")


def _as_utf8(frame: pd.DataFrame) -> pd.DataFrame:
    """A Shapefile with no .cpg is read as Latin-1, though it is often UTF-8."""

    def mended(cell: object) -> object:
        return cell.encode("latin-1").decode("utf-8") if isinstance(cell, str) else cell

    try:
        texts = [name for name in frame if pd.api.types.is_string_dtype(frame[name].dtype)]
        return frame.assign(**{n: frame[n].map(mended) for n in texts}).rename(columns=mended)
    except UnicodeError:
        return frame
