"""A QGIS project, written without QGIS."""

import hashlib
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

from pyproj import CRS

from regional.export.gis._qgis_styles import (
    DOCTYPE,
    QGIS_VERSION,
    Style,
    labelled,
    node,
    write_zipped,
    xml_text,
)


@dataclass(frozen=True, eq=False)
class Layer:
    """A layer of a QGIS project.

    `source` is relative to the project. `shape` is Point, Line or Polygon; a raster has none.
    """

    name: str
    source: str
    crs: CRS
    style: Style
    shape: str = ""
    shown: bool = True
    abstract: str = ""

    @property
    def id(self) -> str:
        return "layer_" + hashlib.sha256(self.source.encode()).hexdigest()[:16]

    @property
    def provider(self) -> str:
        return "ogr" if self.shape else "gdal"


@dataclass(frozen=True)
class Group:
    """From top to bottom. In an `exclusive` one, ticking a member unticks the others."""

    name: str
    members: Sequence["Layer | Group"]
    shown: bool = True
    exclusive: bool = False


def write_project(
    path: Path,
    tree: Sequence[Layer | Group],
    *,
    title: str,
    abstract: str,
    small_print: str,
    crs: CRS,
    bounds: tuple[float, float, float, float],
) -> None:
    """A .qgz that opens on `bounds`, with a print layout."""
    corners = dict(zip(("xmin", "ymin", "xmax", "ymax"), bounds, strict=True))
    canvas = node(
        "mapcanvas",
        node("units", "meters"),
        node("extent", *(node(name, repr(float(value))) for name, value in corners.items())),
        node("rotation", "0"),
        node("destinationsrs", _system(crs)),
        name="theMapCanvas",
    )
    properties = node(
        "properties",
        # Without this QGIS ignores the project's CRS.
        node("SpatialRefSys", node("ProjectionsEnabled", "1", type="int")),
        node("Paths", node("Absolute", "false", type="bool")),
        node("Measure", node("Ellipsoid", "EPSG:7019", type="QString")),
        node(
            "Measurement",
            node("DistanceUnits", "meters", type="QString"),
            node("AreaUnits", "km2", type="QString"),
        ),
    )
    layers = list(_layers(tree))
    project = node(
        "qgis",
        node("homePath", path=""),
        node("title", title),
        node("projectCrs", _system(crs)),
        node("layer-tree-group", *map(_branch, tree)),
        canvas,
        node("projectlayers", *map(_definition, layers)),
        node("layerorder", *(node("layer", id=layer.id) for layer in layers)),
        properties,
        node("projectMetadata", node("title", title), node("abstract", abstract)),
        node("ProjectViewSettings", node("DefaultViewExtent", _system(crs), **corners)),
        node("Layouts", _layout(title, small_print, crs, bounds)),
        version=QGIS_VERSION,
        projectname=title,
    )
    write_zipped(path, path.with_suffix(".qgs").name, DOCTYPE + xml_text(project))


# QGIS's numbers for the kinds of item in a layout.
_PAGE, _MAP, _PICTURE, _LABEL, _LEGEND, _SCALE_BAR = 65638, 65639, 65640, 65641, 65642, 65646
_MAP_ID = "{5e910a10-0000-4000-8000-000000000001}"


def _layout(
    title: str, small_print: str, crs: CRS, bounds: tuple[float, float, float, float]
) -> Element:
    """An A4 sheet whose map and legend follow the layers that are ticked. Lengths are in mm."""

    def item(
        kind: int, name: str, box: tuple[float, ...], *children: Element, **settings: Any
    ) -> Element:
        x, y, width, height = box
        place = {"position": f"{x},{y},mm", "size": f"{width},{height},mm", "referencePoint": 0}
        usual = {
            "id": name,
            "visibility": 1,
            "opacity": 1,
            "zValue": 1 + (kind != _MAP),
            "background": "false",
            "frame": "false",
        }
        return node("LayoutItem", *children, type=kind, **place, **(usual | settings))

    def label(
        name: str, text: str, box: tuple[float, ...], size: float, weight: int, valign: int
    ) -> Element:
        font = node("LabelFont", description=f"Arial,{size},-1,5,{weight},0,0,0,0,0", style="")
        # An expression between [% and %] would be run.
        return item(
            _LABEL,
            name,
            box,
            font,
            labelText=text.replace("[%", "[ %"),
            htmlState=0,
            halign=1,
            valign=valign,
        )

    def legend_font(name: str, size: float, above: float) -> Element:
        return node(
            "style",
            node("styleFont", description=f"Arial,{size},-1,5,50,0,0,0,0,0", style=""),
            name=name,
            marginTop=above,
            marginLeft=2 * (name == "symbolLabel"),
        )

    west, south, east, north = bounds
    x, y, reach = (west + east) / 2, (south + north) / 2, max(east - west, north - south) / 2
    extent = node("Extent", xmin=x - reach, xmax=x + reach, ymin=y - reach, ymax=y + reach)
    unit_m, unit = (1000, "km") if reach > 10_000 else (1, "m")
    power = 10 ** math.floor(math.log10(reach / 5))
    segment = max(n * power for n in (1, 2, 5) if n * power <= reach / 5) / unit_m
    fonts = node(
        "styles",
        *(
            legend_font(*each)
            for each in (
                ("group", 8, 2),
                ("subgroup", 8, 2),
                ("symbol", 8, 1),
                ("symbolLabel", 8, 1),
            )
        ),
    )
    white = node("BackgroundColor", red=255, green=255, blue=255, alpha=255)
    return node(
        "Layout",
        node(
            "PageCollection", item(_PAGE, "", (0, 0, 297, 210), white, zValue=0, background="true")
        ),
        item(
            _MAP,
            "map",
            (10, 20, 180, 180),
            extent,
            node("crs", _system(crs)),
            uuid=_MAP_ID,
            frame="true",
            keepLayerSet="false",
            followPreset="false",
        ),
        label("title", title, (10, 7, 277, 11), 16, 75, 128),
        item(
            _LEGEND,
            "legend",
            (194, 19, 95, 140),
            fonts,
            map_uuid=_MAP_ID,
            legendFilterByMap=1,
            resizeToContents=1,
            symbolWidth=6,
            symbolHeight=3.5,
            boxSpace=1,
            wrapChar="",
            title="",
        ),
        item(
            _SCALE_BAR,
            "scale",
            (14, 184, 60, 12),
            node(
                "text-style",
                fontFamily="Arial",
                fontSize=8,
                fontSizeUnit="Point",
                textColor="0,0,0,255",
                textOpacity=1,
            ),
            mapUuid=_MAP_ID,
            style="Single Box",
            numSegments=2,
            numSegmentsLeft=0,
            numUnitsPerSegment=segment,
            numMapUnitsPerScaleBarUnit=1,
            unitType="km" if unit == "km" else "meters",
            unitLabel=unit,
            height=2,
            labelBarSpace=1,
        ),
        item(
            _PICTURE,
            "north",
            (15, 25, 10, 14),
            file=":/images/north_arrows/layout_default_north_arrow.svg",
            mapUuid=_MAP_ID,
            northMode=1,
            mode=0,
        ),
        label("credits", small_print, (195, 165, 94, 35), 6.5, 50, 64),
        name="A4",
        units="mm",
        printResolution=200,
    )


def _layers(members: Sequence[Layer | Group]) -> Iterator[Layer]:
    for member in members:
        yield from _layers(member.members) if isinstance(member, Group) else [member]


def _branch(member: Layer | Group) -> Element:
    state = {"name": member.name, "checked": "Qt::Checked" if member.shown else "Qt::Unchecked"}
    if isinstance(member, Layer):
        where = {"id": member.id, "source": member.source, "providerKey": member.provider}
        return node("layer-tree-layer", expanded=int(member.shown), **state, **where)
    if member.exclusive:
        first = next(n for n, child in enumerate(member.members) if child.shown)
        state |= {"mutually-exclusive": "1", "mutually-exclusive-child": str(first)}
    return node(
        "layer-tree-group", *map(_branch, member.members), expanded=int(member.shown), **state
    )


def _definition(layer: Layer) -> Element:
    kind = {"type": "vector", "geometry": layer.shape} if layer.shape else {"type": "raster"}
    return node(
        "maplayer",
        node("id", layer.id),
        node("datasource", layer.source),
        node("layername", layer.name),
        node("abstract", layer.abstract),
        node("srs", _system(layer.crs)),
        node("resourceMetadata", node("abstract", layer.abstract)),
        node("provider", layer.provider, encoding="UTF-8"),
        *layer.style,
        labelsEnabled=labelled(layer.style),
        **kind,
    )


def _system(crs: CRS) -> Element:
    code = crs.to_authority(min_confidence=100)
    return node(
        "spatialrefsys",
        node("wkt", crs.to_wkt()),
        node("authid", ":".join(code) if code else ""),
        node("description", crs.name),
        node("geographicflag", str(crs.is_geographic).lower()),
    )
