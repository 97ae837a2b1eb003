"""The layered walkable surface as kernels see it, and ways of moving about on it.

Coordinates here are metres from the space's origin. A column is a square of the plan; a cell is one
floor in a column. Cells that one can step between are linked, so a stair is no special case.
"""

import math
from typing import NamedTuple

import numpy as np

from ..jit import hot, inlined, kernel

CELL = 0.1  # m, the side of a column
TILE = 32  # columns along the side of a tile; only tiles that hold floor take memory
STEP_HEIGHT = 0.35  # m, the tallest riser
HEADROOM = 1.7  # m
# A cell that touches no wall can be this far from one (its diagonal), so a body's centre is kept further.
CORE_RADIUS = 0.15  # m
# Routes use only cells this far from every wall: gaps from 0.48 m always pass, under 0.34 m never.
ROUTE_CLEARANCE = 0.17  # m
WALL_REACH = 0.5  # m, the furthest that a wall is felt
MAX_CLEARANCE = 1.0  # m, where the measuring of clearance stops

NO_CELL = -1
EAST, NORTH, WEST, SOUTH = range(4)
SIDE_X = (1, 0, -1, 0)
SIDE_Y = (0, 1, 0, -1)

# An obstacle line runs from (x, y) along the unit vector (ux, uy), with the floor on its left.
LINE = np.dtype(
    [(name, np.float32) for name in ("x", "y", "ux", "uy", "length", "low", "high")] + [("next", np.int32)],
    align=True,
)


class Columns(NamedTuple):
    """Finds the cells of a column. Cells are numbered by tile, then by column, then upward."""

    tile_slot: np.ndarray  # (rows, columns) of tiles: the tile's place in first_cell, or -1
    first_cell: np.ndarray  # (slots * TILE² + 1,)


class Surface(NamedTuple):
    column: np.ndarray  # (cells, 2) int16
    links: np.ndarray  # (cells, 4) the cell to the east, north, west and south, or NO_CELL
    height: np.ndarray  # (cells,) m at the centre, smoothed over steps
    slope: np.ndarray  # (cells, 2) rise per metre along x and y
    clearance: np.ndarray  # (cells,) m from the centre to the nearest line
    first_line: np.ndarray  # (cells + 1,) where each cell's part of nearby_lines starts
    nearby_lines: np.ndarray  # indices into lines
    lines: np.ndarray  # LINE records


@inlined
def cells_in_column(columns: Columns, ix: int, iy: int) -> tuple[int, int]:
    """The range of cell numbers in a column; empty outside the space."""
    rows, width = columns.tile_slot.shape
    if ix < 0 or iy < 0 or ix >= width * TILE or iy >= rows * TILE:
        return 0, 0
    slot = columns.tile_slot[iy // TILE, ix // TILE]
    if slot < 0:
        return 0, 0
    index = slot * TILE * TILE + (iy % TILE) * TILE + ix % TILE
    return columns.first_cell[index], columns.first_cell[index + 1]


@inlined
def centre(column: np.ndarray, cell: int) -> tuple[float, float]:
    return (column[cell, 0] + 0.5) * CELL, (column[cell, 1] + 0.5) * CELL


@inlined
def height_at(surface: Surface, cell: int, x: float, y: float) -> float:
    cx, cy = centre(surface.column, cell)
    return surface.height[cell] + surface.slope[cell, 0] * (x - cx) + surface.slope[cell, 1] * (y - cy)


@inlined
def is_navigable(surface: Surface, cell: int) -> bool:
    """Whether a route may use the cell."""
    return cell != NO_CELL and surface.clearance[cell] >= ROUTE_CLEARANCE


@inlined
def diagonal(surface: Surface, cell: int, side: int) -> int:
    """The navigable cell between `side` and the next side anticlockwise, if no corner is cut to get there."""
    turned = (side + 1) & 3
    one = surface.links[cell, side]
    other = surface.links[cell, turned]
    if not (is_navigable(surface, one) and is_navigable(surface, other)):
        return NO_CELL
    corner = surface.links[one, turned]
    return corner if corner == surface.links[other, side] and is_navigable(surface, corner) else NO_CELL


@hot
def nearest_navigable(surface: Surface, cell: int) -> int:
    """The cell itself if it is navigable, else one a few steps away from the wall, else NO_CELL."""
    for _ in range(5):
        if is_navigable(surface, cell):
            return cell
        best = cell
        for side in range(4):
            beside = surface.links[cell, side]
            if beside == NO_CELL:
                continue
            for other in (beside, surface.links[beside, (side + 1) & 3]):
                if other != NO_CELL and surface.clearance[other] > surface.clearance[best]:
                    best = other
        cell = best
    return NO_CELL


@inlined
def side_toward(column: np.ndarray, cell: int, x: float, y: float, to_x: float, to_y: float) -> int:
    """The side by which the line from (x, y) to (to_x, to_y) leaves a cell, or -1 if it ends there."""
    ix = column[cell, 0]
    iy = column[cell, 1]
    across = math.floor(to_x * (1 / CELL)) - ix
    up = math.floor(to_y * (1 / CELL)) - iy
    if across == 0 and up == 0:
        return -1
    if across != 0 and up != 0:
        to_edge_x = abs((ix + (across > 0)) * CELL - x)
        to_edge_y = abs((iy + (up > 0)) * CELL - y)
        if to_edge_x * abs(to_y - y) > to_edge_y * abs(to_x - x):
            across = 0
    if across != 0:
        return EAST if across > 0 else WEST
    return NORTH if up > 0 else SOUTH


@inlined
def walk(surface: Surface, cell: int, x: float, y: float, to_x: float, to_y: float) -> tuple[int, int]:
    """Follow a straight line over the links. Returns the last cell, and the side that blocks it or -1."""
    while True:
        side = side_toward(surface.column, cell, x, y, to_x, to_y)
        if side < 0 or surface.links[cell, side] == NO_CELL:
            return cell, side
        cell = surface.links[cell, side]


@hot
def cells_around(links: np.ndarray, cell: int, reach: int, found: np.ndarray) -> int:
    """Fill `found` with the linked cells in a square of `reach` cells each way, and return how many."""
    count = 0
    for north_south in (NORTH, SOUTH):
        row = cell if north_south == NORTH else links[cell, SOUTH]
        for _ in range(reach + (north_south == NORTH)):
            if row == NO_CELL:
                break
            found[count] = row
            count += 1
            for east_west in (EAST, WEST):
                other = links[row, east_west]
                for _ in range(reach):
                    if other == NO_CELL:
                        break
                    found[count] = other
                    count += 1
                    other = links[other, east_west]
            row = links[row, north_south]
    return count


@kernel
def flood(links: np.ndarray, start: int, is_open: np.ndarray, most: int) -> np.ndarray:
    """The cells that are joined to `start` over open ones, at most so many. They are marked as not open."""
    reached = np.empty(most, np.int32)
    reached[0] = start
    is_open[start] = False
    count = 1
    for index in range(most):
        if index == count:
            break
        for other in links[reached[index]]:
            if other != NO_CELL and is_open[other] and count < most:
                is_open[other] = False
                reached[count] = other
                count += 1
    return reached[:count]


NO_REGION = -1
