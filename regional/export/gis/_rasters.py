"""Themes on a grid: computed in strips, and written as GeoTIFFs or handed over in memory."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import geopandas as gpd
import numpy as np
import rasterio
import rasterio.env
import shapely
from pyproj import CRS

from regional._language import option, say
from regional._messages import Progress, refusal
from regional._version import FORMAT_TAG, FORMAT_VERSION, __version__
from regional.atlas._against import DIFFERENCE, OTHER
from regional.atlas._stored import crs_text
from regional.atlas._themes import RIVER_FLOOD, UNCERTAINTY, Theme
from regional.export.maps._scene import Classes, Isolines, OwnFits, Plate, Scene
from regional.rivers._regional import state_floods
from regional.spatial._crs import GEOGRAPHIC, to_xy, unprojected
from regional.spatial._grid import Grid, isolines, own_proj_data

if TYPE_CHECKING:
    import xarray
    from matplotlib.axes import Axes

NODATA = -9999.0


def write_geotiff(
    path: Path,
    bands: Iterable[np.ndarray],
    *,
    grid: Grid,
    crs: CRS,
    inside: np.ndarray,
    names: Sequence[str],
    units: Sequence[str],
    tags: dict[str, str],
) -> None:
    """Cells that are not `inside` become nodata."""
    small = max(grid.width, grid.height) <= 1024
    profile = {
        "driver": "COG",
        "dtype": "float32",
        "width": grid.width,
        "height": grid.height,
        "count": len(names),
        "crs": crs_text(crs),
        "transform": grid.transform,
        "nodata": NODATA,
        "compress": "deflate",
        "level": 3,  # twice as quick as the default, and 2% larger
        "num_threads": 1 if small else "all_cpus",  # threads cost a few tiles more than they save
        "predictor": "yes",
        "overview_resampling": "average",
    }
    with own_proj_data(), rasterio.open(path, "w", **profile) as raster:
        raster.descriptions, raster.units = names, units
        raster.update_tags(**tags, **{FORMAT_TAG: FORMAT_VERSION})
        for index, values in enumerate(bands, start=1):
            raster.write(np.where(inside, values, np.float32(NODATA)), index)


@dataclass(frozen=True, eq=False)
class Rasters:
    """Each theme's values at the computed cells, in a scratch file, so memory holds just one."""

    scene: Scene
    scratch: Path
    inside: np.ndarray
    computed: np.ndarray

    @classmethod
    def compute(
        cls,
        scene: Scene,
        values_at: Callable[[np.ndarray], dict[str, np.ndarray]],
        stage: Path,
        progress: Progress,
    ) -> "Rasters":
        grid, outline = scene.grid, scene.region.outline_m
        inside = cells_inside(scene)
        computed, done = grid.with_halo(outline), 0
        total = computed.sum()
        scratch = stage / "scratch"
        scratch.mkdir()
        for xy in grid.centres(computed):
            progress(say("Interpolating", "Interpolando"), done / total)
            for key, values in values_at(xy).items():
                with (scratch / key).open("ab") as file:
                    values.astype("float32").tofile(file)
            done += len(xy)
        return cls(scene, scratch, inside, computed)

    def values(self, key: str) -> np.ndarray:
        """With the halo around the region, and NaN beyond it."""
        values = np.full(self.inside.shape, np.nan, dtype="float32")
        values[self.computed] = self._stored(key)
        return values

    def known_at(self, xy_m: np.ndarray, keys: Sequence[str]) -> np.ndarray:
        """A column for each key, with NaN but at the centres of computed cells."""
        grid, found = self.scene.grid, np.full((len(xy_m), len(keys)), np.nan)
        place = (xy_m - (grid.x_m[0], grid.y_m[0])) / (grid.cell_m, -grid.cell_m)
        on = ((place % 1 == 0) & (place >= 0) & (place < (grid.width, grid.height))).all(axis=1)
        if on.any() and grid.stride == 1:  # reading a larger raster would cost more than it saves
            column, row = place[on].astype(int).T
            found[on] = np.column_stack([self.values(key)[row, column] for key in keys])
        return found

    def classes(self, themes: Sequence[Theme]) -> dict[str, Classes]:
        """Where another atlas is compared, the levels are those that span both."""
        inside, found = self.inside[self.computed], {}
        for theme in themes:
            values = self._stored(theme.key)[inside]
            found[theme.key] = own = classes_of(theme, values)
            if not own.constant and (self.scratch / (theme.key + OTHER)).exists():
                both = classes_of(theme, np.append(values, self._stored(theme.key + OTHER)[inside]))
                found[theme.key] = replace(both, low=own.low, high=own.high)
        return found

    def plate(self, theme: Theme, classes: Classes) -> Plate:
        values, path = self.values(theme.key), self.scratch / f"{theme.key}.npy"
        np.save(path, values[:: self.scene.grid.stride, :: self.scene.grid.stride])
        gauges = (
            to_xy(shapely.get_coordinates(state_floods().used.geometry), self.scene.region.crs)
            if theme.key == RIVER_FLOOD
            else None
        )
        fits = OwnFits.of(self.scene.network, theme.key, classes)
        return Plate(theme, classes, traced_lines(self.scene, classes, values), path, fits, gauges)

    def _stored(self, key: str) -> np.ndarray:
        return np.fromfile(self.scratch / key, dtype="float32")

    def write(self, path: Path, themes: Sequence[Theme], names: Sequence[str], title: str) -> None:
        """A GeoTIFF with a band for each theme."""
        write_geotiff(
            path,
            (self.values(theme.key) for theme in themes),
            grid=self.scene.grid,
            crs=self.scene.region.crs,
            inside=self.inside,
            names=names,
            units=[theme.unit for theme in themes],
            tags={
                "title": title.replace("\xa0", " "),
                "units": ", ".join(theme.unit for theme in themes),
                **(
                    {"source": " ".join(themes[0].credits)}
                    if themes[0].credits
                    else self.scene.credits.tags()
                ),
            },
        )


def cells_inside(scene: Scene) -> np.ndarray:
    inside = scene.grid.inside(scene.region.outline_m)
    if not inside.any():
        raise refusal(
            f"No cell has its centre in the region. Use a finer {option('--resolution')}.",
            "Nenhuma célula tem o centro na região. Use um valor menor em "
            f"{option('--resolution')}.",
        )
    return inside


def part_of(progress: Progress, start: float, end: float) -> Progress:
    """The progress of one stage, as a stretch of the whole."""
    return lambda task, share: progress(task, start + share * (end - start))


def theme_files(keys: Sequence[str], *, maps: bool) -> list[str]:
    """Each theme's raster, style and map."""
    patterns = ["rasters/{}.tif", "rasters/{}.qml", *(["maps/{}.png"] if maps else [])]
    return [pattern.format(key) for pattern in patterns for key in keys]


def write_themes(
    rasters: Rasters, themes: Sequence[Theme], folder: Path, progress: Progress
) -> None:
    """A raster for each."""
    for done, theme in enumerate(themes):
        progress(theme.key, done / len(themes))
        rasters.write(folder / f"rasters/{theme.key}.tif", [theme], [theme.key], theme.title)


def classes_of(theme: Theme, values: np.ndarray) -> Classes:
    if theme.key.endswith(DIFFERENCE):
        return Classes.of(values, "RdBu")
    return Classes.of(values, "magma_r" if theme.key == UNCERTAINTY else "viridis_r")


def traced_lines(scene: Scene, classes: Classes, values: np.ndarray) -> Isolines:
    levels = np.array(classes.levels[1:-1])
    return isolines(scene.grid, values, levels, scene.region.outline_m) if levels.size else []


def isoline_layer(
    traced: dict[Theme, Isolines], classes: dict[str, Classes], scene: Scene
) -> gpd.GeoDataFrame:
    rows = [(theme, level, line) for theme, lines in traced.items() for level, line in lines]
    # Short segments stay on their course in another CRS.
    lines = shapely.segmentize([line for *_, line in rows], 5 * scene.grid.cell_m) if rows else []
    return gpd.GeoDataFrame(
        {
            "theme": np.array([theme.key for theme, *_ in rows], dtype=object),
            "level": np.array([level for _, level, _ in rows], dtype=float),
            "unit": np.array([theme.unit for theme, *_ in rows], dtype=object),
            "label": np.array([classes[t.key].label(level) for t, level, _ in rows], dtype=object),
        },
        geometry=unprojected(lines, scene.region.crs) if rows else [],
        crs=GEOGRAPHIC,
    )


class GriddedThemes:
    """Themes on a grid, for a Python caller.

    In single precision, so that each cell holds just what the theme's GeoTIFF does.
    """

    def __init__(
        self,
        scene: Scene,
        themes: Sequence[Theme],
        values_at: Callable[[np.ndarray], dict[str, np.ndarray]],
    ) -> None:
        self.scene, self.themes, self.inside = scene, themes, cells_inside(scene)
        self.values = {t.key: np.full(self.inside.shape, np.nan, dtype="float32") for t in themes}
        computed = scene.grid.with_halo(scene.region.outline_m)
        cells, done = np.flatnonzero(computed), 0
        for xy in scene.grid.centres(computed):
            found = values_at(xy)
            for key, values in self.values.items():
                values.flat[cells[done : done + len(xy)]] = found[key]
            done += len(xy)

    def dataset(self) -> "xarray.Dataset":
        """By the CF conventions, which rioxarray, GDAL and QGIS read."""
        import xarray

        grid, crs, credits = self.scene.grid, self.scene.region.crs, self.scene.credits
        placed = {"GeoTransform": " ".join(map(str, grid.transform.to_gdal()))}
        coords: dict[str, Any] = {"spatial_ref": ((), 0, crs.to_cf() | placed)}
        for name, centres in (("y", grid.y_m), ("x", grid.x_m)):
            about = {"units": "m", "standard_name": f"projection_{name}_coordinate"}
            coords[name] = (name, centres, about | {"axis": name.upper()})
        variables = {
            theme.key: (
                ("y", "x"),
                np.where(self.inside, self.values[theme.key], np.nan),
                {"long_name": theme.title.replace("\xa0", " "), "units": theme.unit},
                {"grid_mapping": "spatial_ref", "_FillValue": np.nan},
            )
            for theme in self.themes
        }
        notes = [*credits.notes, *dict.fromkeys(t.warning for t in self.themes if t.warning)]
        attrs = credits.tags() | {"notes": " ".join(notes)}
        return xarray.Dataset(variables, coords, attrs | {"regional_version": __version__})

    def isolines(self) -> gpd.GeoDataFrame:
        classes = {t.key: classes_of(t, self.values[t.key][self.inside]) for t in self.themes}
        lines = {
            t: traced_lines(self.scene, classes[t.key], self.values[t.key]) for t in self.themes
        }
        return isoline_layer(lines, classes, self.scene)

    def plot(self, ax: Any) -> "Axes":
        """Of the first theme."""
        # These are slow to import, and an atlas is drawn in another process.
        from regional.export._figures import on_axes
        from regional.export.maps._maps import draw_theme

        theme, values = self.themes[0], self.values[self.themes[0].key]
        with on_axes(ax, (7, 6.4)) as axes:
            draw_theme(axes, self.scene, theme, classes_of(theme, values[self.inside]), values)
        return axes
