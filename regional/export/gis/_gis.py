"""A folder's GeoPackage, its styles, and the QGIS project that ties them to the rasters."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import geopandas as gpd

from regional._language import say
from regional._version import __version__
from regional.atlas._stored import GEOPACKAGE
from regional.atlas._themes import Theme
from regional.export._geopackage import write_layer, write_styles
from regional.export.gis import _qgis_styles as styles
from regional.export.gis._qgis_project import Group, Layer, write_project
from regional.export.maps._scene import Classes, Scene
from regional.spatial import _boundaries
from regional.spatial._crs import GEOGRAPHIC, vector_crs

PROJECT = "regional.qgz"
_QGIS_SHAPES = {"Point": "Point", "LineString": "Line", "MultiPolygon": "Polygon"}


@dataclass(frozen=True, eq=False)
class Vector:
    """A layer of the GeoPackage."""

    name: str
    title: str
    frame: gpd.GeoDataFrame
    shape: str
    style: styles.Style
    description: str = ""
    shown: bool = True


def basin_vector(scene: Scene, frame: gpd.GeoDataFrame, description: str = "") -> Vector:
    title = say("Basins", "Bacias hidrográficas")
    if scene.basins.approximate:
        title = say("Basins (approximate outlines)", "Bacias (limites aproximados)")
    notice = " ".join([*scene.basins.notes(), description]).strip()
    frame = frame.copy()
    frame.insert(2, "approximate", scene.basins.approximate)
    return Vector("basins", title, frame, "MultiPolygon", styles.basin_style(), notice)


def backdrop_vectors(scene: Scene) -> list[Vector]:
    """The region's outline, and the lagoons that touch it."""
    region, lagoons = scene.region, _boundaries.layer("lagoons")
    outline = gpd.GeoDataFrame({"name": [region.name]}, geometry=[region.outline], crs=GEOGRAPHIC)
    vectors = [
        Vector("region", say("Region", "Região"), outline, "MultiPolygon", styles.region_style())
    ]
    if len(lagoons := lagoons[lagoons.intersects(region.outline)]):
        vectors.append(
            Vector(
                "lagoons", say("Lagoons", "Lagoas"), lagoons, "MultiPolygon", styles.lagoon_style()
            )
        )
    return vectors


def isoline_vector(lines: gpd.GeoDataFrame, themes: Sequence[Theme]) -> Vector:
    drawn = [theme for theme in themes if theme.key in set(lines["theme"])]
    return Vector(
        "isolines", say("Isolines", "Isolinhas"), lines, "LineString", styles.isoline_style(drawn)
    )


def credited(vectors: Sequence[Vector], scene: Scene) -> list[Vector]:
    """Each description ends with the method and the data, since a layer may travel alone."""
    credits = " ".join(scene.credits.paragraphs())
    return [replace(v, description=f"{v.description} {credits}".strip()) for v in vectors]


def write_vectors(path: Path, vectors: Sequence[Vector], scene: Scene) -> None:
    """The layers, each with the style that QGIS applies when it is dragged in."""
    crs, tags = vector_crs(scene.network.lonlat), scene.credits.tags()
    for vector in vectors:
        frame = vector.frame.set_crs(crs, allow_override=True)
        write_layer(
            path, vector.name, frame, shape=vector.shape, description=vector.description, tags=tags
        )
    write_styles(path, {each.name: (styles.qml(each.style), each.title) for each in vectors})


def raster_layer(
    folder: Path, scene: Scene, theme: Theme, classes: Classes, *, shown: bool = True
) -> Layer:
    """Writes the raster's .qml, and returns its place in the project."""
    style = styles.raster_style(classes, theme.suffix)
    (folder / f"rasters/{theme.key}.qml").write_text(styles.qml(style), encoding="utf-8")
    abstract = " ".join(filter(None, [theme.detail, theme.warning, *scene.credits.of(theme)]))
    name = theme.key if shown else theme.title
    return Layer(name, f"./rasters/{theme.key}.tif", scene.region.crs, style, "", shown, abstract)


def write_styled_project(
    folder: Path,
    scene: Scene,
    vectors: Sequence[Vector],
    themes: Sequence[Theme],
    classes: dict[str, Classes],
    *,
    title: str,
    first: Sequence[Layer] = (),
) -> None:
    """`first`, the vectors, and under them the themes, of which one shows at a time."""
    crs, package = vector_crs(scene.network.lonlat), f"./{GEOPACKAGE}|layername="
    places = [
        Layer(
            v.title, package + v.name, crs, v.style, _QGIS_SHAPES[v.shape], v.shown, v.description
        )
        for v in vectors
        if v.name != "isolines"
    ]
    groups: list[Group] = []
    credits = " ".join(scene.credits.paragraphs())
    for theme in sorted(themes, key=lambda theme: classes[theme.key].constant):
        members = [raster_layer(folder, scene, theme, classes[theme.key])]
        if len(classes[theme.key].levels) > 2:
            source = f"{package}isolines|subset=\"theme\" = '{theme.key}'"
            name = say("Isolines", "Isolinhas") + f" ({theme.key})"
            members.insert(
                0, Layer(name, source, crs, styles.isoline_style(), "Line", abstract=credits)
            )
        constant = say(" (constant)", " (constante)") if classes[theme.key].constant else ""
        groups.append(Group(theme.title + constant, members, shown=not groups))
    region = scene.region.outline_m
    write_project(
        folder / PROJECT,
        [
            *first,
            Group(say("Places", "Referências"), places),
            Group(say("Themes", "Temas"), groups, exclusive=True),
        ],
        title=title,
        abstract=credits,
        small_print=" ".join([credits, *scene.outline_credits(), f"regional {__version__}"]),
        crs=scene.region.crs,
        bounds=region.envelope.buffer(region.envelope.length / 160).bounds,
    )
