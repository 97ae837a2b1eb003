"""Looking about in the filled columns: what is in the way, overhead and underfoot."""

import math

import numpy as np

from ...jit import inlined, kernel
from ..locate import find_column_ranges
from ..surface import CELL, HEADROOM, SIDE_X, SIDE_Y, STEP_HEIGHT, Columns, cells_in_column
from .rasterise import Solids

EYE = 1.5  # m; above furniture and railings
_WIDEST_GAP = 7  # columns; a wall 0.5 m thick, crossed at 45 degrees


@inlined
def _filled(solids: Solids, ix: int, iy: int, low: float, high: float) -> bool:
    start, stop = cells_in_column(solids.columns, ix, iy)
    while start < stop and solids.spans[start, 1] < low:
        start += 1
    return start < stop and solids.spans[start, 0] <= high


def find_lowest_tops(solids: Solids, column: np.ndarray) -> np.ndarray:
    """The top in m of the lowest thing in each of the (n, 2) columns; infinite where there is nothing."""
    start, stop = find_column_ranges(solids.columns, column)
    return np.where(stop > start, solids.spans[start * (stop > start), 1], np.inf)


@kernel
def find_cells_across_gaps(
    solids: Solids,
    columns: Columns,
    column: np.ndarray,
    level: np.ndarray,
    is_usable: np.ndarray,
    cells: np.ndarray,
    sides: np.ndarray,
) -> np.ndarray:
    """For each edge of the floor, the usable cell on the same level beyond a short gap, or -1.

    The gap is empty, but for strips that are too narrow to stand on, such as a door's threshold.
    """
    beyond = np.full(len(cells), -1, np.int32)
    for edge in range(len(cells)):
        cell = cells[edge]
        side = sides[edge]
        for run in range(1, _WIDEST_GAP + 2):
            x = column[cell, 0] + run * SIDE_X[side]
            y = column[cell, 1] + run * SIDE_Y[side]
            if _filled(solids, x, y, level[cell] - STEP_HEIGHT, level[cell] + HEADROOM):
                start, stop = cells_in_column(columns, x, y)
                for other in range(start, stop):
                    if abs(level[other] - level[cell]) <= STEP_HEIGHT:
                        beyond[edge] = other
                if beyond[edge] < 0 or is_usable[beyond[edge]]:
                    break
                beyond[edge] = -1
    return beyond


def columns_at(points: np.ndarray) -> np.ndarray:
    """The columns of (n, 2) points in local metres."""
    return np.floor(points / CELL).astype(np.int16)


@kernel
def find_gaps(solids: Solids, column: np.ndarray, z: np.ndarray) -> np.ndarray:
    """(2, n) the heights in m between which each of the (n, 2) columns is empty round `z`.

    They are infinite where nothing is below or above. Where `z` is filled, the upper one is not above it.
    """
    gaps = np.empty((2, len(z)), np.float32)
    for at in range(len(z)):
        start, stop = cells_in_column(solids.columns, column[at, 0], column[at, 1])
        gaps[0, at] = -math.inf
        while start < stop and solids.spans[start, 1] < z[at]:
            gaps[0, at] = solids.spans[start, 1]
            start += 1
        gaps[1, at] = solids.spans[start, 0] if start < stop else math.inf
    return gaps


def is_filled(solids: Solids, column: np.ndarray, z: np.ndarray) -> np.ndarray:
    """Whether something is at height `z` in each of the (n, 2) columns."""
    return find_gaps(solids, column, z)[1] <= z
