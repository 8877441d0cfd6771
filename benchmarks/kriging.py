"""Kriging with variance on the state's 1 km grid, against PyKrige, GSTools and R's gstat.

gstat takes part where it is installed, as by Debian's r-cran-gstat.
"""

import sys
import time
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise

import gstools
import numpy as np
from pykrige import OrdinaryKriging

import regional
from benchmarks import _gstat
from benchmarks._measure import best_times
from regional.spatial._grid import Grid
from regional.spatial._protocol import in_tiles
from regional.spatial.kriging._kriging import Kriging

_TILE = 1500


def bare(gauges: int, points: int) -> None:
    """Only the exponentials and the triangular product of plain kriging, on all cores."""
    factor, exponents = np.tri(gauges), -np.random.default_rng(0).random((gauges, _TILE))
    bands = list(pairwise(np.linspace(0, gauges, 5).astype(int)))

    def work(tiles: Iterator[slice]) -> None:
        rho, product = np.empty((2, gauges, _TILE))
        for _ in tiles:
            np.exp(exponents, out=rho)
            for top, end in bands:
                np.matmul(factor[top:end, :end], rho[:end], out=product[top:end])

    in_tiles(points, _TILE, work)


def main() -> None:
    model = regional.Atlas.fit()._model
    # One gauge at each point: gstat cannot solve for two.
    xy, rows = np.unique(model.network.xy_m, axis=0, return_index=True)
    values = np.log(model.network.gauges["mean_p24_mm"].to_numpy())[rows]
    grid = Grid.over(model.region.outline_m, resolution_km=1)
    cells = np.vstack(list(grid.centres(grid.inside(model.region.outline_m))))
    rng = np.random.default_rng(0)
    scattered = rng.permutation(cells + rng.uniform(-500, 500, cells.shape))
    variogram = Kriging().fit(xy, values).variogram
    sill, range_m, nugget = variogram.partial_sill, variogram.range_m, variogram.nugget

    def ours(points: np.ndarray) -> np.ndarray:
        return np.array(Kriging(variogram).fit(xy, values).predict_with_variance(points))

    def pykrige(backend: str, points: np.ndarray = cells) -> np.ndarray:
        """In tiles, which is its quickest way, and needs the least memory."""
        parameters = {"psill": sill, "range": 3 * range_m, "nugget": nugget}
        kriger = OrdinaryKriging(*xy.T, values, "exponential", parameters)
        tiles = np.array_split(points, -(-len(points) // 5000))
        return np.hstack([kriger.execute("points", *part.T, backend=backend) for part in tiles])

    def by_gstools() -> np.ndarray:
        covariance = gstools.Exponential(dim=2, var=sill, len_scale=range_m, nugget=nugget)
        kriger = gstools.krige.Ordinary(covariance, xy.T, values)
        return np.array(kriger(cells.T, return_var=True, chunk_size=5000))

    def by_gstat() -> np.ndarray:
        result, seconds["gstat, in R"] = _gstat.krige(variogram, xy, values, cells)
        return result

    seconds = best_times(
        {
            "regional": partial(ours, cells),
            "regional, scattered points": partial(ours, scattered),
            "bare product and exponentials": partial(bare, len(xy), len(cells)),
        },
        rounds=10,
        rest_s=0.2,
    )
    tracemalloc.start()
    expected = ours(cells)
    megabytes = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    print(f"{len(cells)} cells, {len(xy)} gauges; our arrays peak at {megabytes:.0f} MB")

    def show(name: str, remark: str = "") -> None:
        ratio = seconds[name] / seconds["regional"]
        print(f"{name:30} {seconds[name]:6.3f} s {ratio:6.1f} x {remark}", flush=True)

    for name in seconds:
        show(name)
    peers: dict[str, Callable[[], np.ndarray]] = {
        "PyKrige, C": partial(pykrige, "C"),
        "PyKrige, vectorized": partial(pykrige, "vectorized"),
        "GSTools": by_gstools,
    }
    if _gstat.installed():
        peers["gstat, in R"] = by_gstat
    else:
        print("R's gstat is not installed, and is left out")
    for name, peer in peers.items():
        start = time.perf_counter()
        difference = np.abs(peer() - expected).max()
        seconds.setdefault(name, time.perf_counter() - start)  # gstat times itself
        show(name, f"differs by {difference:.0e}")
        if not difference < 1e-8:
            sys.exit(f"{name} does not agree with regional")
    if not np.abs(ours(scattered)[:, ::50] - pykrige("C", scattered[::50])).max() < 1e-8:
        sys.exit("PyKrige does not agree with regional at scattered points")


if __name__ == "__main__":
    main()
