"""Finding the cells that a scenario's points and polygons mean."""

import numpy as np
import shapely

from ..errors import InputError
from ..scenario import Exit, Point
from .linking import NO_REGION
from .space import Space
from .surface import CELL, NO_CELL

_SAME_FLOOR = 1.0  # m between a given height and the floor that it means
_NUDGE = 0.35  # m that a point may be moved, to get it clear of a wall


def place_text(point: Point | np.ndarray) -> str:
    return "(" + ", ".join(f"{round(float(value), 2):.10g}" for value in point) + ")"


def on_one_floor(
    space: Space, cells: np.ndarray, z: float | None, what: str, warnings: list[str]
) -> np.ndarray:
    """Of cells on any storey, those at height `z`; with no z, those of the floor nearest to 0."""
    height = space.surface.height[cells] + space.origin[2]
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


def cell_at(space: Space, point: Point, z: float | None, what: str, warnings: list[str]) -> int:
    """The cell at a point, or a roomy one just beside it."""
    if (cell := nearest_cell(space, point, z, what, warnings)) is None:
        raise InputError(
            f"{what} at {place_text(point)} is in a wall or off the floor. Move it onto free floor."
        )
    return cell


def nearest_cell(space: Space, point: Point, z: float | None, what: str, warnings: list[str]) -> int | None:
    x, y = point[:2]
    z = point[2] if len(point) == 3 else z
    cells = space.cells_near((x - _NUDGE, y - _NUDGE, x + _NUDGE, y + _NUDGE))
    cells = np.append(cells, np.arange(space.columns.first_cell[-1], len(space.region)))  # the lone cells
    cells = cells[np.hypot(*(space.centres(cells)[:, :2] - (x, y)).T) <= _NUDGE]
    cells = on_one_floor(space, cells[space.region[cells] != NO_REGION], z, what, warnings)
    offset = space.centres(cells) - (x, y, 0 if z is None else z)
    apart = np.hypot(offset[:, 0], offset[:, 1])
    if len(cells):
        best = np.argmin(apart + (0 if z is None else 0.5 * np.abs(offset[:, 2])))
        # From the face of a wall, the nearest roomy cell is no further than this; from inside it, it is.
        if apart[best] <= _NUDGE - 0.7 * CELL:
            return int(cells[best])
    return None


def exit_cells(space: Space, exit: Exit, warnings: list[str]) -> np.ndarray:
    """The cells at which people leave by an exit."""
    area, what = shapely.Polygon(exit.polygon), f"Exit {exit.name!r}"
    if area.buffer(-CELL / 2).is_empty:  # thinner than a cell, it could miss every centre
        area = area.buffer(CELL / 2)
    cells = on_one_floor(space, space.cells_in(area), exit.z, what, warnings)
    # An exit on the floor's very edge covers no cell that a body can reach, so it is grown inward.
    for _ in range(4):
        if (space.region[cells] != NO_REGION).any():
            return cells
        cells = np.union1d(cells, space.surface.links[cells])
        cells = cells[cells != NO_CELL]
    place = place_text((*area.centroid.coords[0], *([] if exit.z is None else [exit.z])))
    raise InputError(
        f"{what} at {place} is in a wall or off the floor. Move it so that it covers floor in or by a door."
    )
