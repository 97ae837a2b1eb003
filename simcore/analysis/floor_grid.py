"""A grid over each storey of a run, for maps whose squares no wall runs through."""

import math

import numpy as np
import shapely

from ..geometry.storeys import Storeys
from ..run import Run
from .diffusion import find_blocked
from .maps import plan_bounds

_FINEST = 0.2  # m
_SQUARE = 0.6  # m (Schröder, Arnold and Seyfried 2020)
_MAX_CELLS = 1_500_000  # on all storeys
_AT_EXIT = 0.5  # m


class FloorGrid:
    """Arrays are (storeys, rows, columns), with row 0 in the south and column 0 in the west."""

    def __init__(self, run: Run, storeys: Storeys) -> None:
        self._run = run
        self.storeys = storeys
        low, high = plan_bounds(run, run.offset) + run.origin[:2]
        finest = max(math.sqrt(np.prod(high - low) * len(storeys) / _MAX_CELLS), (high - low).max() / 4000)
        self.cell = _FINEST * math.ceil(finest / _FINEST)  # m
        self._side = max(int(_SQUARE / self.cell + 1e-6), 1)  # cells of a square
        square = self._side * self.cell
        self.corner = np.floor(low / square) * square
        columns, rows = ((high - self.corner) // square + 1).astype(int) * self._side
        self.shape = (len(storeys), int(rows), int(columns))

    def find_cells(self, points: np.ndarray) -> np.ndarray:
        """The flat index of the cell under each of the (n, 3) points."""
        column, row = ((points[:, :2] - self.corner) // self.cell).astype(np.int64).T
        return np.ravel_multi_index((self.storeys.at(points[:, 2]), row, column), self.shape, mode="clip")

    def find_middles(self, cells: np.ndarray) -> np.ndarray:
        storey, row, column = np.unravel_index(cells, self.shape)
        plan = (np.column_stack([column, row]) + 0.5) * self.cell + self.corner
        return np.column_stack([plan, self.storeys.heights[storey]])

    def mask_rooms(self) -> np.ndarray | None:
        """The floor of rooms and stairs; None if the run knows no rooms."""
        layout = self._run.layout
        if not (layout.graph.rooms or layout.walkable):
            return None
        mask = np.zeros(self.shape, bool)
        at = self.storeys.at
        if layout.walkable:
            self._paint(mask[0], shapely.from_wkt(layout.walkable))
        for room in () if layout.walkable else layout.graph.rooms:
            self._paint(mask[at(room.z)], shapely.Polygon(room.outline))
        for stair in layout.graph.stairs:
            for storey in range(at(stair.position[2]), at(stair.top) + 1):
                self._paint(mask[storey], shapely.Polygon(stair.outline))
        return mask

    def mask_exits(self) -> np.ndarray:
        mask = np.zeros(self.shape, bool)
        for exit in self._run.layout.exits:
            self._paint(mask[self.storeys.at(exit.z or 0)], shapely.Polygon(exit.polygon).buffer(_AT_EXIT))
        return mask

    def _paint(self, plan: np.ndarray, area: shapely.Geometry) -> None:
        corners = (np.reshape(area.bounds, (2, 2)) - self.corner) / self.cell + np.array([[0], [1]])
        (west, south), (east, north) = np.clip(corners, 0, plan.shape[::-1]).astype(int)
        x, y = np.meshgrid(np.arange(west, east) + 0.5, np.arange(south, north) + 0.5)
        shapely.prepare(area)
        inside = shapely.contains_xy(area, x * self.cell + self.corner[0], y * self.cell + self.corner[1])
        plan[south:north, west:east][inside] = True

    def share_in_squares(self, values: np.ndarray, pick: np.ufunc) -> None:
        """Give each cell the least or the most of its square, as far as no wall parts them."""
        _, rows, columns = self.shape
        for storey, plan in enumerate(values if self._side > 1 else ()):
            walls = (
                self.storeys.lines_on(storey, self._run.layout.lines) - np.tile(self.corner, 2)
            ) / self.cell
            ways = (
                (plan, ~find_blocked(walls, rows, columns)),
                (plan.T, ~find_blocked(walls[:, [1, 0, 3, 2]], columns, rows)),
            )
            for _, is_open in ways:
                is_open[:, self._side - 1 :: self._side] = False
            for view, is_open in ways * (self._side + 1):
                for own, other in ((view[:, :-1], view[:, 1:]), (view[:, 1:], view[:, :-1])):
                    own[is_open] = pick(own[is_open], other[is_open])
