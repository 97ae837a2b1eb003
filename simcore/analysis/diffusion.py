"""Spreading counts of people over a floor, by diffusion that does not pass walls."""

import math

import numpy as np

from .trajectories import ranges


class DiffusionGrid:
    """A grid whose neighbouring cells are joined unless a wall runs between their middles."""

    def __init__(self, walls: np.ndarray, rows: int, columns: int, cell: float, spread: float) -> None:
        """`walls` are (n, 4), in cells from the grid's corner. In the open, a person is spread by a Gaussian
        whose standard deviation is `spread`. That and `cell` are in m.
        """
        variance = (spread / cell) ** 2  # cells², of which a pass adds twice its rate
        self._passes = math.ceil(variance / 0.6)
        rate = variance / self._passes / 2
        self._shape = (rows, columns)
        self._area = cell**2
        self._east = np.where(find_blocked(walls, rows, columns), 0, rate).astype(np.float32)
        self._north = np.where(find_blocked(walls[:, [1, 0, 3, 2]], columns, rows).T, 0, rate).astype(
            np.float32
        )
        self._north = np.ascontiguousarray(self._north)

    def density(self, cells: np.ndarray) -> np.ndarray:
        """People to the m², for one person in each of these cells."""
        whole = np.bincount(cells, minlength=math.prod(self._shape)).reshape(self._shape).astype(np.float32)
        if not len(cells):
            return whole
        (south, north), (west, east) = (
            (max(used[0] - self._passes, 0), used[-1] + self._passes)
            for used in (np.flatnonzero(whole.any(axis=axis)) for axis in (1, 0))
        )
        grid = whole[south : north + 1, west : east + 1]
        eastward = self._east[south : north + 1, west:east]
        northward = self._north[south:north, west : east + 1]
        for _ in range(self._passes):
            for low, high, rate in ((grid[:, :-1], grid[:, 1:], eastward), (grid[:-1], grid[1:], northward)):
                flow = (low - high) * rate
                low -= flow
                high += flow
        return whole / np.float32(self._area)


def find_blocked(walls: np.ndarray, rows: int, columns: int) -> np.ndarray:
    """(rows, columns - 1) whether a wall lies between each cell and the next one east."""
    x, y, to_x, to_y = (walls - 0.5).T
    first, stop = (np.clip(np.ceil(end(y, to_y)), 0, rows).astype(int) for end in (np.minimum, np.maximum))
    wall = np.repeat(np.arange(len(walls)), stop - first)
    row = ranges(first, stop - first)
    column = np.floor(x[wall] + (row - y[wall]) * (to_x - x)[wall] / (to_y - y)[wall]).astype(int)
    inside = (column >= 0) & (column < columns - 1)
    blocked = np.zeros((rows, columns - 1), bool)
    blocked[row[inside], column[inside]] = True
    return blocked
