"""Which way each cell of a terrain model drains. It needs the extra `terrain`.

pyflwdir does the rest, but its own directions will not serve. It sends a cell to its lowest
neighbour, which favours the diagonals. It also crosses a filled depression in straight lines, so a
crossing in a valley above a gorge or an embankment may miss its own river.
"""

import heapq

import numba
import numpy as np

# The D8 code of each step, by rows and columns, with that of an outlet in the middle.
_CODES = np.array([[32, 64, 128], [16, 0, 1], [8, 4, 2]], dtype=np.uint8)
_NO_DATA = 247


@numba.njit(cache=True)
def flow_directions(
    elevation_m: np.ndarray, at_edge: np.ndarray, down_m: float, across_m: float
) -> np.ndarray:
    """D8 codes, by the least-cost search of Ehlschlaeger (1989), which fills nothing.

    Cells are visited from the edge inwards, always the lowest within reach. Each drains down its
    steepest slope to a cell that was visited before it, or else the way by which it was reached.
    """
    height, width = elevation_m.shape
    codes, visited = (
        np.full((height, width), _NO_DATA, np.uint8),
        np.zeros((height, width), np.bool_),
    )
    front = [(elevation_m.flat[cell], 0, cell) for cell in np.flatnonzero(at_edge)]
    heapq.heapify(front)
    for _, _, cell in front:
        codes[cell // width, cell % width] = 0
    reached = 0  # on flat ground, the first cell reached is the first visited
    while front:
        level, _, cell = heapq.heappop(front)
        row, column, steepest = cell // width, cell % width, 0.0
        visited[row, column] = True
        for r in range(max(row - 1, 0), min(row + 2, height)):
            for c in range(max(column - 1, 0), min(column + 2, width)):
                drop = level - elevation_m[r, c]
                if visited[r, c] and drop > 0:
                    slope = drop / np.hypot((r - row) * down_m, (c - column) * across_m)
                    if slope > steepest:
                        steepest, codes[row, column] = slope, _CODES[r - row + 1, c - column + 1]
                elif codes[r, c] == _NO_DATA and not np.isnan(drop):
                    codes[r, c], reached = _CODES[row - r + 1, column - c + 1], reached + 1
                    heapq.heappush(front, (elevation_m[r, c], reached, r * width + c))
    return codes
