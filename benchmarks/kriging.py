"""Kriging with variance on the state's 1 km grid, against each of PyKrige's back ends."""

import tracemalloc
from collections.abc import Callable
from functools import partial

import numpy as np
from pykrige import OrdinaryKriging

import regional
from benchmarks._measure import best_times
from regional.spatial import Kriging
from regional.spatial._grid import Grid


def main() -> None:
    model = regional.Atlas.fit()._model
    xy, values = model.network.xy_m, np.log(model.network.gauges["mean_p24_mm"].to_numpy())
    grid = Grid.over(model.region.outline_m, resolution_km=1)
    cells = np.vstack(list(grid.centres(grid.inside(model.region.outline_m))))
    variogram = Kriging().fit(xy, values).variogram
    parameters = {
        "psill": variogram.partial_sill,
        "range": 3 * variogram.range_m,
        "nugget": variogram.nugget,
    }

    def ours() -> np.ndarray:
        return np.array(Kriging(variogram).fit(xy, values).predict_with_variance(cells))

    def theirs(backend: str, tile: int) -> np.ndarray:
        kriger = OrdinaryKriging(*xy.T, values, "exponential", parameters)
        tiles = np.array_split(cells, -(-len(cells) // tile))
        return np.hstack([kriger.execute("points", *part.T, backend=backend) for part in tiles])

    tasks: dict[str, Callable[[], np.ndarray]] = {"regional": ours}
    for backend in ("vectorized", "C", "loop"):
        tasks[f"PyKrige {backend}"] = partial(theirs, backend, len(cells))
    for backend in ("vectorized", "C"):
        tasks[f"PyKrige {backend}, tiles of 5000"] = partial(theirs, backend, 5000)
    seconds, expected = best_times(tasks, rounds=3), ours()
    print(f"{len(cells)} cells, {len(xy)} gauges")
    for name, task in tasks.items():
        tracemalloc.start()
        result = task()
        megabytes = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        print(
            f"{name:34} {seconds[name]:6.2f} s {seconds[name] / seconds['regional']:6.1f} x "
            f"{megabytes:6.0f} MB  differs by {np.abs(result - expected).max():.0e}"
        )


if __name__ == "__main__":
    main()
