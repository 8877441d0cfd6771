"""A national network: the whole atlas, how it scales, and how near it is to the global solution."""

import sys
import time
from pathlib import Path

import numpy as np
import scipy.linalg
from scipy.spatial.distance import cdist

import regional
from benchmarks._brazil import stations
from benchmarks._measure import Cost
from benchmarks._releases import Version, both_versions, compared
from regional.spatial._grid import Grid
from regional.spatial.kriging._kriging import Kriging

_WARM_UP = "atlas --no-maps --resolution 20"
# Gauges and cell size: ten times the gauges, and ten times the cells of the headline case.
_SCALED = [(2000, 5.0), (20_000, 5.0), (4000, 1.58)]


def built(version: Version, count: int, resolution: float) -> Cost:
    stations(count).to_csv(version.folder / "stations.csv", index=False)
    options = f"--resolution {resolution} --out {count}-{resolution}"
    return version.regional(f"atlas --no-maps --stations stations.csv {options}")


def commands(old: Version, new: Version) -> None:
    print("regional atlas --no-maps, fit included")
    runs = [(built(old, 4000, 5.0), built(new, 4000, 5.0)) for _ in range(3)]
    before, now = map(min, zip(*runs, strict=True))
    print(compared("  4000 gauges,  5.0 km", before, now), flush=True)
    seconds = []
    for count, resolution in _SCALED:
        taken, megabytes = built(new, count, resolution)
        seconds.append(taken)
        print(f"{count:6} gauges, {resolution:4} km {taken:6.1f} s {megabytes:5.0f} MB", flush=True)
    print(f"ten times the gauges: {seconds[1] / seconds[0]:.1f} x the time")
    print(f"ten times the cells:  {seconds[2] / now.seconds:.1f} x the time")


def steps(folder: Path) -> None:
    print("Kriging of ln(mean) alone: fit, the 5 km grid with variance, leave-one-out")
    for count in (2000, 4000, 20_000):
        model = regional.Atlas.load(folder / f"{count}-5.0")._model
        xy, (values, errors) = model.network.xy_m, model.route.columns["mean_p24_mm"]
        assert errors is not None
        grid = Grid.over(model.region.outline_m, resolution_km=5)
        cells = np.vstack(list(grid.centres(grid.inside(model.region.outline_m))))
        marks = [time.perf_counter()]
        surface = Kriging().fit(xy, values, errors)
        marks.append(time.perf_counter())
        estimate, variance = surface.predict_with_variance(cells)
        marks.append(time.perf_counter())
        surface._leave_one_out()
        marks.append(time.perf_counter())
        times = " ".join(f"{taken:6.2f} s" for taken in np.diff(marks))
        print(f"{count:6} gauges, {len(cells)} cells {times}", flush=True)
        if count != 4000:
            continue
        # The textbook system with all gauges, solved whole, at every 97th cell.
        sill, nugget = surface.variogram.partial_sill, surface.variogram.nugget
        to_all = sill * np.exp(-cdist(xy, np.vstack([xy, cells[::97]])) / surface.variogram.range_m)
        matrix, sides = np.split(np.pad(to_all, ((0, 1), (0, 0)), constant_values=1), [count], 1)
        matrix = np.column_stack([matrix, np.ones(count + 1)]) + np.diag([*nugget + errors, -1])
        weights = scipy.linalg.solve(matrix, sides)
        error = np.abs(estimate[::97] - values @ weights[:-1]).max()
        excess = variance[::97] / (sill + nugget - (weights * sides).sum(axis=0)) - 1
        print(
            f"       against the global solution: estimate within {error:.0e}, "
            f"variance {excess.min():+.2%} to {excess.max():+.2%}"
        )
        if not (error < 1e-5 and np.abs(excess).max() < 0.05):
            sys.exit("it does not agree with the global solution")


def main() -> None:
    with both_versions(_WARM_UP) as (old, new):
        commands(old, new)
        steps(new.folder)


if __name__ == "__main__":
    main()
