"""The 25 approximate basins: seeds and relief on a grid, then polygons cut to the land."""

from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely
from pyproj import Transformer
from rasterio import Affine, features

from . import watershed
from .relief import elevation_m
from .settings import GEOGRAPHIC_CRS, METRIC_CRS

NAMES = {
    "G010": "Gravataí",
    "G020": "Sinos",
    "G030": "Caí",
    "G040": "Taquari-Antas",
    "G050": "Alto Jacuí",
    "G060": "Vacacaí-Vacacaí Mirim",
    "G070": "Baixo Jacuí",
    "G080": "Lago Guaíba",
    "G090": "Pardo",
    "L010": "Tramandaí",
    "L020": "Litoral Médio",
    "L030": "Camaquã",
    "L040": "Mirim-São Gonçalo",
    "L050": "Mampituba",
    "U010": "Apuaê-Inhandava",
    "U020": "Passo Fundo",
    "U030": "Turvo-Santa Rosa-Santo Cristo",
    "U040": "Piratinim",
    "U050": "Ibicuí",
    "U060": "Quaraí",
    "U070": "Santa Maria",
    "U080": "Negro",
    "U090": "Ijuí",
    "U100": "Várzea",
    "U110": "Butuí-Icamaquã",
}

_LABELS = {code: label for label, code in enumerate(NAMES, start=1)}
_CELL_SIZE_M = 1_000.0
_MARGIN_M = 10_000.0
_SMOOTHING_M = 4_000.0
_ZOOM = 8
_TOLERANCE_M = 450.0


def draw_basins(
    cache: Path,
    *,
    land: shapely.Polygon,
    guaiba: shapely.Polygon,
    seeds: gpd.GeoDataFrame,
    towns: gpd.GeoDataFrame,
) -> gpd.GeoDataFrame:
    """Divide `land` (geographic) among the basins of `seeds`, keeping `towns` in theirs.

    `land` includes the lakes that belong to a basin; all of `guaiba` goes to the one named for it.
    """
    land_m = gpd.GeoSeries([land], crs=GEOGRAPHIC_CRS).to_crs(METRIC_CRS).iloc[0]
    shape, transform = _grid(land_m)
    labels = watershed.grow(
        _burn(seeds, shape, transform),
        land=features.geometry_mask([land_m], shape, transform, invert=True),
        elevation_m=_relief(cache, shape, transform),
        cell_size_m=_CELL_SIZE_M,
    )
    anchors = _burn(towns, shape, transform)
    fine = watershed.smooth(
        labels, anchors=anchors, sigma_cells=_SMOOTHING_M / _CELL_SIZE_M, zoom=_ZOOM
    )
    regions = _outline(fine, transform * Affine.scale(1 / _ZOOM))
    whole = _absorb_fragments(_cut_to(land, regions, guaiba))
    return gpd.GeoDataFrame(
        {"code": list(NAMES), "name": list(NAMES.values())},
        geometry=[whole[label] for label in _LABELS.values()],
        crs=GEOGRAPHIC_CRS,
    )


def _grid(land_m: shapely.Polygon) -> tuple[tuple[int, int], Affine]:
    west, south, east, north = np.round(land_m.buffer(_MARGIN_M).bounds, -3)
    shape = (round((north - south) / _CELL_SIZE_M), round((east - west) / _CELL_SIZE_M))
    return shape, Affine(_CELL_SIZE_M, 0, west, 0, -_CELL_SIZE_M, north)


def _burn(seeds: gpd.GeoDataFrame, shape: tuple[int, int], transform: Affine) -> np.ndarray:
    labelled = [(seed.geometry, _LABELS[seed.basin]) for seed in seeds.itertuples()]
    return features.rasterize(labelled, shape, transform=transform, dtype="uint8")


def _relief(cache: Path, shape: tuple[int, int], transform: Affine) -> np.ndarray:
    row, column = np.indices(shape) + 0.5
    to_degrees = Transformer.from_crs(METRIC_CRS, GEOGRAPHIC_CRS, always_xy=True)
    lon, lat = to_degrees.transform(
        transform.c + transform.a * column, transform.f + transform.e * row
    )
    return elevation_m(cache, lon=lon, lat=lat)


def _outline(labels: np.ndarray, transform: Affine) -> gpd.GeoDataFrame:
    """Turn a grid of labels into a geographic coverage without the cells' steps."""
    outlines, values = zip(*features.shapes(labels, transform=transform), strict=True)
    # A vertex at every cell corner makes neighbours agree on the edge that they share.
    stepped = shapely.segmentize([shapely.geometry.shape(o) for o in outlines], transform.a)
    simple = shapely.coverage_simplify(stepped, _TOLERANCE_M)
    regions = gpd.GeoDataFrame({"label": np.array(values, int)}, geometry=simple, crs=METRIC_CRS)
    regions = regions.to_crs(GEOGRAPHIC_CRS)
    return regions.set_geometry(regions.transform(lambda lon_lat: lon_lat.round(5)))


def _cut_to(
    land: shapely.Polygon, regions: gpd.GeoDataFrame, guaiba: shapely.Polygon
) -> gpd.GeoDataFrame:
    """Node all borders together, so that neighbours share their vertices on the shore too."""
    borders = shapely.union_all([land.boundary, guaiba.boundary, *regions.boundary])
    faces = gpd.GeoSeries(shapely.polygonize(borders.geoms).geoms, crs=regions.crs)
    inner = gpd.GeoDataFrame(geometry=faces.representative_point())
    inner = inner[inner.within(land)].sjoin(regions, predicate="within")
    inner.loc[inner.within(guaiba), "label"] = _LABELS["G080"]
    labelled = gpd.GeoDataFrame(inner[["label"]], geometry=faces[inner.index])
    return labelled.dissolve("label", as_index=False).explode()


def _absorb_fragments(faces: gpd.GeoDataFrame) -> dict[int, shapely.Polygon]:
    """Keep each label's largest face; join the rest to the basin they share most border with."""
    whole: dict[int, shapely.Polygon] = {}
    fragments = []
    for face in sorted(faces.itertuples(), key=lambda face: -face.geometry.area):
        if face.label in whole:
            fragments.append(face.geometry)
        else:
            whole[face.label] = face.geometry
    while fragments:
        shared = shapely.length(shapely.intersection(np.c_[fragments], list(whole.values())))
        if not shared.any():
            raise ValueError(f"The land at {fragments[0].centroid} touches no basin.")
        fragment, basin = np.unravel_index(shared.argmax(), shared.shape)
        label = list(whole)[basin]
        whole[label] = whole[label].union(fragments.pop(fragment))
    return whole
