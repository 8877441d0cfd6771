"""The GeoPackage's layers again, as Shapefiles, GeoJSON or KMZ."""

import html
import re
import unicodedata
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

import geopandas as gpd
import pandas as pd
import pyogrio
import shapely

from regional._arguments import texts
from regional._language import listing, number
from regional._messages import caution, require_choice, without_library_warnings
from regional.atlas._themes import Theme
from regional.export._geopackage import gdal_writing, storable
from regional.export._tables import csv_bytes, plain_cell
from regional.export.gis._gis import Vector
from regional.export.gis._qgis_styles import node, write_zipped, xml_text
from regional.export.maps._scene import Scene
from regional.spatial._crs import vector_crs

# Line colour (KML's aabbggrr) and width.
_LINES = {
    "isolines": ("ff00ffff", 2),
    "basins": ("ff0060ff", 2),
    "municipalities": ("b0ffffff", 1),
    "region": ("ffffffff", 2),
}
_HIDDEN = ("municipalities", "seats")


def write_kmz(path: Path, vectors: Sequence[Vector], themes: Sequence[Theme], scene: Scene) -> None:
    """Google Earth has its own lagoons, so ours are left out."""
    document = node(
        "Document",
        node("name", scene.credits.with_edition(f"regional: {scene.region.title}")),
        node("open", "1"),
        node("description", html.escape(" ".join(scene.credits.paragraphs()))),
        node(
            "Style",
            node("IconStyle", node("scale", "0.6")),
            node("LabelStyle", node("scale", "0")),
            id="point",
        ),
        node("Style", node("ListStyle", node("listItemType", "radioFolder")), id="one"),
        node(
            "Style",
            node("IconStyle", node("scale", "0")),
            node("LabelStyle", node("scale", "0.7")),
            id="level",
        ),
    )
    for name, (colour, width) in _LINES.items():
        line = node("LineStyle", node("color", colour), node("width", str(width)))
        # Nearly clear rather than unfilled, so that a click inside opens the balloon.
        document.append(node("Style", line, node("PolyStyle", node("color", "01ffffff")), id=name))
    for vector in vectors:
        if vector.name == "isolines":
            document.append(_isolines(vector, themes))
        elif vector.name != "lagoons":
            document.append(_features(vector))
    root = node("kml", document, xmlns="http://www.opengis.net/kml/2.2")
    write_zipped(path, "doc.kml", '<?xml version="1.0" encoding="UTF-8"?>\n' + xml_text(root))


def _heading(name: str, shown: bool) -> list[Element]:
    return [node("name", name), node("visibility", str(int(shown)))]


def _features(vector: Vector) -> Element:
    shown, style = vector.name not in _HIDDEN, vector.name if vector.name in _LINES else "point"
    folder = node(
        "Folder",
        *_heading(vector.title, shown),
        node("description", html.escape(vector.description)),
    )
    for row in vector.frame.to_dict("records"):
        shape = row.pop("geometry")
        cells = {
            name: cell for name, raw in row.items() if (cell := plain_cell(raw)) not in (None, "")
        }
        # A balloon is HTML, so its text is escaped once for that and once more as XML.
        rows = "".join(
            f"<tr><td>{html.escape(name)}</td><td>{html.escape(_shown(cell))}</td></tr>"
            for name, cell in cells.items()
        )
        label = " ".join(str(cells[key]) for key in ("code", "name") if key in cells)
        balloon, link = node("description", f"<table>{rows}</table>"), node("styleUrl", f"#{style}")
        folder.append(node("Placemark", *_heading(label, shown), balloon, link, _geometry(shape)))
    return folder


def _isolines(vector: Vector, themes: Sequence[Theme]) -> Element:
    folder = node("Folder", *_heading(vector.title, True), node("styleUrl", "#one"))
    drawn = [theme for theme in themes if theme.key in set(vector.frame["theme"])]
    for theme in drawn:
        shown, lines = theme is drawn[0], vector.frame[vector.frame["theme"] == theme.key]
        unit = theme.suffix and f" ({theme.suffix.strip()})"
        group = node("Folder", *_heading(theme.title + unit, shown))
        for label, line in zip(lines["label"], lines.geometry, strict=True):
            # Google Earth labels points only.
            for style, shape in (
                ("#isolines", line),
                ("#level", line.interpolate(0.5, normalized=True)),
            ):
                group.append(
                    node(
                        "Placemark",
                        *_heading(label, shown),
                        node("styleUrl", style),
                        _geometry(shape),
                    )
                )
        folder.append(group)
    return folder


def _shown(cell: Any) -> str:
    return number(cell, ".6g") if isinstance(cell, float) else str(cell)


def _geometry(shape: shapely.Geometry) -> Element:
    def coordinates(part: shapely.Geometry) -> Element:
        return node(
            "coordinates",
            " ".join(f"{x:.6f},{y:.6f}" for x, y in shapely.get_coordinates(part).tolist()),
        )

    if shape.geom_type == "Point":
        return node("Point", coordinates(shape))
    if shape.geom_type == "LineString":
        return node("LineString", node("tessellate", "1"), coordinates(shape))
    if shape.geom_type != "Polygon":
        return node("MultiGeometry", *map(_geometry, shape.geoms))
    outer, *holes = (
        node("LinearRing", coordinates(ring))
        for ring in shapely.get_rings(shapely.orient_polygons(shape))
    )
    inner = [node("innerBoundaryIs", hole) for hole in holes]
    return node("Polygon", node("tessellate", "1"), node("outerBoundaryIs", outer), *inner)


FORMATS = ("shp", "geojson", "kmz")
_FIELDS = "shapefile/fields.csv"
_TEXT_BYTES = 254
_LETTERS = {"depth": "P", "intensity": "i", "lower": "lo", "upper": "up", "min": "mn", "max": "mx"}
_SHORT = {"nearest_gauge": "gauge", "nearest_gauge_km": "gauge_km"}


def checked_formats(export: str | Iterable[str]) -> list[str]:
    formats = list(dict.fromkeys(texts("export", export)))
    for form in formats:
        require_choice("export", form, FORMATS)
    return formats


def interchange_files(formats: Sequence[str], layers: Sequence[str]) -> list[str]:
    """What `write_interchange` writes."""
    parts = ("shp", "shx", "dbf", "prj", "cpg")
    names = {
        "shp": [_FIELDS, *(f"shapefile/{layer}.{part}" for layer in layers for part in parts)],
        "geojson": [f"geojson/{layer}.geojson" for layer in layers],
        "kmz": ["regional.kmz"],
    }
    return [name for form in formats for name in names[form]]


def write_interchange(
    folder: Path,
    formats: Sequence[str],
    vectors: Sequence[Vector],
    themes: Sequence[Theme],
    scene: Scene,
) -> None:
    if "shp" in formats:
        _write_shapefiles(folder, vectors, scene)
    if "geojson" in formats:
        for vector in vectors:
            # GeoJSON is always WGS 84, which is SIRGAS 2000 within a metre.
            frame = storable(vector.frame).set_crs(4326, allow_override=True)
            path = folder / f"geojson/{vector.name}.geojson"
            options = {"RFC7946": "YES", "DESCRIPTION": vector.description}
            # The `id` of which GDAL would warn is a user's own column.
            with gdal_writing(path) as plain, without_library_warnings("Several features with id"):
                pyogrio.write_dataframe(
                    frame, plain, vector.name, driver="GeoJSON", layer_options=options
                )
    if "kmz" in formats:
        write_kmz(folder / "regional.kmz", vectors, themes, scene)


def short_names(columns: Iterable[str]) -> dict[str, str]:
    """At most ten ASCII letters each, and no two alike in any case.

    >>> list(short_names(["depth_1440min_100yr_mm", "observação 1", "observação 2"]).values())
    ['P1440_100', 'observacao', 'observaca1']
    """
    names: dict[str, str] = {}
    # Names that already fit go first, so that they stay as they are.
    ordered = list(columns)
    for column in sorted(ordered, key=lambda name: not re.fullmatch(r"[A-Za-z0-9_]{1,10}", name)):
        design = re.fullmatch(rf"({'|'.join(_LETTERS)})_(\w+)min_(\w+)yr_mm(_h)?", column)
        wanted = (
            f"{_LETTERS[design[1]]}{design[2]}_{design[3]}"
            if design
            else _SHORT.get(column, column)
        )
        plain = unicodedata.normalize("NFKD", wanted).encode("ascii", "ignore").decode()
        name = stem = re.sub(r"\W", "_", plain)[:10] or "field"
        count = 0
        while name.lower() in map(str.lower, names.values()):
            count += 1
            name = f"{stem[: 10 - len(str(count))]}{count}"
        names[column] = name
    return {column: names[column] for column in ordered}


def _write_shapefiles(folder: Path, vectors: Sequence[Vector], scene: Scene) -> None:
    key = []
    for vector in vectors:
        frame = storable(vector.frame).set_crs(
            vector_crs(scene.network.lonlat), allow_override=True
        )
        names = short_names(frame.columns.drop("geometry"))
        key += [(vector.name, short, full) for full, short in names.items()]
        with gdal_writing(folder / f"shapefile/{vector.name}.shp") as plain:
            pyogrio.write_dataframe(
                _within_dbf(frame, vector.name).rename(columns=names),
                plain,
                encoding="UTF-8",
                geometry_type=vector.shape,
                promote_to_multi=vector.shape.startswith("Multi"),
                layer_options={"RESIZE": "YES"},
            )
    table = pd.DataFrame(key, columns=["layer", "field", "column"])
    (folder / _FIELDS).write_bytes(csv_bytes(table, brazilian=False))


def _within_dbf(frame: gpd.GeoDataFrame, layer: str) -> gpd.GeoDataFrame:
    """Times as text, and text cut between letters to what a field holds."""
    cut = []
    for name in frame.columns.drop("geometry"):
        if frame[name].dtype.kind == "M":
            frame[name] = frame[name].map(lambda time: time.isoformat(), na_action="ignore")
        long = [isinstance(cell, str) and len(cell.encode()) > _TEXT_BYTES for cell in frame[name]]
        if any(long):
            cut.append(name)
            frame.loc[long, name] = [
                cell.encode()[: _TEXT_BYTES - 3].decode(errors="ignore") + "..."
                for cell in frame.loc[long, name]
            ]
    if cut:
        caution(
            f"text in {listing(cut)} is cut to the 254 bytes that a Shapefile holds. "
            "The GeoPackage has it whole.",
            f"o texto de {listing(cut)} foi cortado nos 254 bytes que um Shapefile comporta. "
            "O GeoPackage o traz inteiro.",
            kind="shapefile_text_cut",
            where=f"{layer}.shp",
        )
    return frame
