"""Grow labelled cells over a relief grid until they meet. Arrays only; label 0 is none."""

import numpy as np
from scipy import ndimage, sparse
from scipy.sparse.csgraph import dijkstra

# With the knight's moves, distances are within 3% of straight lines in every direction.
_MOVES = [(i, j) for i in range(-2, 3) for j in range(-2, 3) if np.gcd(i, j) == 1]
# A basin grows uphill from its rivers; going down means that it has crossed a divide.
_DETOUR_PER_DESCENT = 300.0


def grow(
    seeds: np.ndarray, *, land: np.ndarray, elevation_m: np.ndarray, cell_size_m: float
) -> np.ndarray:
    """Give each land cell the label of the seed that reaches it most cheaply over land.

    A path costs its length plus a multiple of its descent. Cells that no path reaches, water
    included, take the nearest label.
    """
    graph = _step_costs(land, elevation_m, cell_size_m)
    starts = np.flatnonzero((seeds > 0) & land)
    _, _, origin = dijkstra(graph, indices=starts, min_only=True, return_predecessors=True)
    reached = origin >= 0
    labels = np.zeros_like(seeds)
    labels.flat[reached] = seeds.flat[origin[reached]]
    _, nearest = ndimage.distance_transform_edt(labels == 0, return_indices=True)
    return labels[tuple(nearest)]


def smooth(labels: np.ndarray, *, anchors: np.ndarray, sigma_cells: float, zoom: int) -> np.ndarray:
    """Round the borders by a Gaussian vote, on a grid `zoom` times finer.

    Cells labelled in `anchors` get a vote heavy enough to hold the border off them.
    """
    shape = (labels.shape[0] * zoom, labels.shape[1] * zoom)
    winner, most = np.zeros(shape, dtype=labels.dtype), np.zeros(shape)
    for label in np.unique(labels):
        held = ndimage.gaussian_filter((anchors == label) * 1.0, sigma_cells / 2)
        share = ndimage.gaussian_filter((labels == label) * 1.0, sigma_cells)
        votes = share + held * np.pi * sigma_cells**2 / 4
        votes = ndimage.zoom(votes, zoom, order=1, grid_mode=True, mode="nearest")
        winner[votes > most] = label
        most = np.maximum(most, votes)
    return winner


def _step_costs(land: np.ndarray, elevation_m: np.ndarray, cell_size_m: float) -> sparse.csr_array:
    """Link each land cell to its land neighbours. The grid must have a margin of two cells."""
    cells = np.flatnonzero(land)
    starts, ends, costs = [], [], []
    for down, right in _MOVES:
        offset = down * land.shape[1] + right
        start = cells[land.flat[cells + offset]]
        descent_m = np.maximum(elevation_m.flat[start] - elevation_m.flat[start + offset], 0)
        starts.append(start)
        ends.append(start + offset)
        costs.append(np.hypot(down, right) * cell_size_m + _DETOUR_PER_DESCENT * descent_m)
    links = (np.concatenate(starts), np.concatenate(ends))
    return sparse.csr_array((np.concatenate(costs), links), shape=(land.size, land.size))
