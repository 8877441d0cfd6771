"""Many catchments against one, with and without terrain; and a river's floods against the rain."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import rasterio
from affine import Affine
from scipy import ndimage

from benchmarks._measure import compare
from regional.spatial._terrain import Terrain

_SIDE = 5000  # cells of 30 m


def write_terrain(path: Path, rng: np.random.Generator) -> None:
    """Hills of every size on a dome, so that most streams begin inside the raster."""
    elevation = np.zeros((1, 1))
    for side in (10, 40, 156, 625, 2500):
        elevation = (
            ndimage.zoom(elevation, side / len(elevation), order=1)
            + rng.normal(size=(side, side)) * 300 / side**0.8
        )
    elevation = (
        ndimage.zoom(elevation, 2, order=1)
        + 2500
        - 0.6 * np.hypot(*np.ogrid[-2500:2500, -2500:2500])
    )
    with rasterio.open(
        path,
        "w",
        "GTiff",
        _SIDE,
        _SIDE,
        1,
        "EPSG:31982",
        Affine(30, 0, 250_000, 0, -30, 6_850_000),
        "float32",
    ) as raster:
        raster.write(elevation.astype("float32"), 1)


def write_tables(folder: Path, rng: np.random.Generator) -> None:
    count = 10_000
    places = pd.DataFrame(
        {"latitude": rng.uniform(-30.5, -28.5, count), "longitude": rng.uniform(-55, -51.5, count)}
    )
    places.assign(area_km2=10 ** rng.uniform(2, 4, count)).to_csv(
        folder / "rivers.csv", index=False
    )
    area = 10 ** rng.uniform(-1, 2.6, count)  # every method, and most rows allow three
    crossings = places.assign(
        area_km2=area, length_km=1.6 * area**0.55, drop_m=40 * area**0.4, C=0.4, CN=72
    )
    for rows in (1, 1000):
        crossings[:rows].to_csv(folder / f"{rows}.csv", index=False)


def write_outlets(folder: Path, rng: np.random.Generator) -> None:
    """On streams that drain 1 to 500 km²."""
    terrain = Terrain.read(folder / "dem.tif")
    km2 = terrain.drainage.upstream_area() * 0.0009
    cells = rng.choice(np.argwhere((km2 > 1) & (km2 < 500)), 50)
    outlets = pd.DataFrame(terrain.lonlat(cells[:, ::-1] + 0.5), columns=["lon", "lat"]).assign(
        C=0.4, CN=72
    )
    for rows in (1, 50):
        outlets[:rows].to_csv(folder / f"xy{rows}.csv", index=False)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder, rng = Path(name), np.random.default_rng(0)
        write_tables(folder, rng)
        river = "river --city Lajeado --area-km2 900"
        compare(folder, ["idf --city Lajeado", river], rounds=5)
        compare(folder, [f"{river} --out a.csv", "river --points rivers.csv --out a.csv"], rounds=3)
        compare(folder, [f"flows {count}.csv --out a.csv" for count in (1, 1000)], rounds=3)
        write_terrain(folder / "dem.tif", rng)
        write_outlets(folder, rng)
        compare(
            folder,
            [f"flows xy{count}.csv --dem dem.tif --out a.gpkg" for count in (1, 50)],
            rounds=1,
        )


if __name__ == "__main__":
    main()
