"""Finding the cells that a scenario's points and polygons mean."""

from collections.abc import Sequence

import numpy as np

from ..errors import InputError, format_place
from ..geometry.polygons import Point
from ..jit import kernel
from .space import Space
from .surface import CELL, NO_CELL, NO_REGION, STEP_HEIGHT, WALL_REACH, Columns, cells_in_column

_SAME_FLOOR = 1.0  # m between a given height and the floor that it means
_NUDGE = 0.35  # m that a point may be moved, to get it clear of a wall


def keep_one_floor(
    space: Space, cells: np.ndarray, z: float | None, what: str, warnings: list[str]
) -> np.ndarray:
    """Of cells on any storey, those at height `z`; with no z, those of the floor nearest to 0."""
    height = space.surface.height[cells] + space.origin[2]
    if z is None and len(cells) and height.min() == height.max():
        return cells
    if z is None:
        usable = space.region[cells] != NO_REGION
        if not usable.any():
            return cells
        z = float(height[usable][np.argmin(np.abs(height[usable]))])
        if (np.abs(height[usable & space.indoors[cells]] - z) > _SAME_FLOOR).any():
            warnings.append(
                f"{what} has no z, and is put on the floor at {z:.2f} m. Give z to choose another."
            )
    return cells[np.abs(height - z) <= _SAME_FLOOR]


def locate_cell(space: Space, point: Point, z: float | None, what: str, warnings: list[str]) -> int:
    """The cell at a point, or a navigable one just beside it."""
    if (cell := find_nearest_cell(space, point, z, what, warnings)) is None:
        raise InputError(
            f"{what} at {format_place(point)} is in a wall or off the floor. Move it onto free floor."
        )
    return cell


def locate_plain_cells(space: Space, points: Sequence[Point], z: float | None) -> np.ndarray:
    """The one usable cell under each of many points; NO_CELL where `find_nearest_cell` must decide."""
    return find_cells_at(space, np.array([(*point, np.nan if z is None else z)[:3] for point in points]))


def find_cells_at(space: Space, points: np.ndarray) -> np.ndarray:
    """The one usable cell within a step of each of (n, 3) points, or NO_CELL. A NaN stands for any height."""
    x, y, height = (points - space.origin).T
    start, stop = find_column_ranges(space.columns, np.floor(np.column_stack([x, y]) / CELL).clip(-1, 2**16))
    found = np.full(len(x), NO_CELL)
    matches = np.zeros(len(x), int)
    for layer in range((stop - start).max(initial=0)):
        cell = np.where(start + layer < stop, start + layer, NO_CELL)
        elsewhere = np.abs(space.surface.height[cell] - height) > STEP_HEIGHT  # never, with no height given
        fits = (cell != NO_CELL) & (space.region[cell] != NO_REGION) & ~elsewhere
        found[fits] = cell[fits]
        matches += fits
    return np.where(matches == 1, found, NO_CELL)


def find_nearest_cell(
    space: Space, point: Point, z: float | None, what: str, warnings: list[str]
) -> int | None:
    x, y = point[:2]
    z = point[2] if len(point) == 3 else z
    cells = space.cells_near((x - _NUDGE, y - _NUDGE, x + _NUDGE, y + _NUDGE))
    cells = np.append(cells, np.arange(space.columns.first_cell[-1], len(space.region)))  # the lone cells
    cells = cells[np.hypot(*(space.centres(cells)[:, :2] - (x, y)).T) <= _NUDGE]
    cells = keep_one_floor(space, cells[space.region[cells] != NO_REGION], z, what, warnings)
    offset = space.centres(cells) - (x, y, 0 if z is None else z)
    apart = np.hypot(offset[:, 0], offset[:, 1])
    if len(cells):
        best = np.argmin(apart + (0 if z is None else 0.5 * np.abs(offset[:, 2])))
        # From the face of a wall, the nearest navigable cell is no further than this; from inside it, it is.
        if apart[best] <= _NUDGE - 0.7 * CELL:
            return int(cells[best])
    return None


def find_column_ranges(columns: Columns, column: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """As `cells_in_column`, for (n, 2) columns at once."""
    start, stop = _find_ranges(columns, np.ascontiguousarray(column, np.int32))
    return start, stop


@kernel
def _find_ranges(columns: Columns, column: np.ndarray) -> np.ndarray:
    ranges = np.empty((2, len(column)), np.int32)
    for at in range(len(column)):
        ranges[0, at], ranges[1, at] = cells_in_column(columns, column[at, 0], column[at, 1])
    return ranges


def measure_floor_area(space: Space, cells: np.ndarray) -> float:
    """The area in m² of navigable cells, with the strip between them and the walls."""
    near_walls = cells[space.surface.clearance[cells] < WALL_REACH]
    neighbours = space.surface.links[near_walls]
    at_edge = (neighbours < 0) | (space.region[neighbours] == NO_REGION)
    strips = (space.surface.clearance[near_walls] - CELL / 2) * np.minimum(at_edge.sum(axis=1), 2)
    return float(len(cells) * CELL**2 + strips.sum() * CELL)


def find_middle(space: Space, cells: np.ndarray) -> np.ndarray:
    """The position in m of the cell that is nearest to the middle of some cells."""
    column = space.surface.column[cells]
    return space.centres(cells[[np.argmin(np.abs(column - column.mean(axis=0)).sum(axis=1))]])[0]
