"""A QGIS project, written without QGIS."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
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
    crs: CRS,
    bounds: tuple[float, float, float, float],
) -> None:
    """A .qgz that opens on `bounds`."""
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
        version=QGIS_VERSION,
        projectname=title,
    )
    write_zipped(path, path.with_suffix(".qgs").name, DOCTYPE + xml_text(project))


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
