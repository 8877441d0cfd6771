"""Ordinary kriging by R's gstat, in a process of its own."""

import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from regional.spatial._variogram import Variogram

_MODELS = {"exponential": "Exp", "spherical": "Sph", "gaussian": "Gau"}
_SCRIPT = """
given <- commandArgs(trailingOnly = TRUE)
read <- function(name, columns) {
  numbers <- readBin(name, "double", file.size(name) / 8)
  setNames(as.data.frame(matrix(numbers, ncol = length(columns), byrow = TRUE)), columns)
}
gauges <- read("gauges", c("x", "y", "z"))
points <- read("points", c("x", "y"))
sp::coordinates(gauges) <- ~ x + y
sp::coordinates(points) <- ~ x + y
model <- gstat::vgm(as.numeric(given[2]), given[1], as.numeric(given[3]), as.numeric(given[4]))
taken <- system.time(kriged <- gstat::krige(z ~ 1, gauges, points, model, debug.level = 0))
writeBin(c(kriged$var1.pred, kriged$var1.var), "kriged")
cat(taken[["elapsed"]])
"""


def installed() -> bool:
    check = ["Rscript", "-e", "library(gstat)"]
    return (
        bool(shutil.which("Rscript")) and not subprocess.run(check, capture_output=True).returncode
    )


def krige(
    variogram: Variogram, xy_m: np.ndarray, values: np.ndarray, points_m: np.ndarray
) -> tuple[np.ndarray, float]:
    """A row of estimates and one of variances; and the seconds, without R's start and the files."""
    sizes = (variogram.partial_sill, variogram.range_m, variogram.nugget)
    command = ["Rscript", "krige.R", _MODELS[variogram.model], *map(repr, sizes)]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "krige.R").write_text(_SCRIPT, encoding="ascii")
        np.column_stack([xy_m, values]).astype(float).tofile(folder / "gauges")
        points_m.astype(float).tofile(folder / "points")
        printed = subprocess.check_output(command, cwd=folder)
        return np.fromfile(folder / "kriged").reshape(2, -1), float(printed)
