"""Finding the cells that a scenario's points and polygons mean."""

from collections.abc import Sequence

import numpy as np
import shapely

from ..errors import InputError
from ..scenario import Exit, Point
from .linking import NO_REGION
from .probing import column_ranges
from .space import Space
from .surface import CELL, NO_CELL, STEP_HEIGHT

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


def plain_cells(space: Space, points: Sequence[Point], z: float | None) -> np.ndarray:
    """For many points at once, the one usable cell under each; NO_CELL where `nearest_cell` must decide."""
    x, y, height = (np.array([(*point, np.nan if z is None else z)[:3] for point in points]) - space.origin).T
    start, stop = column_ranges(space.columns, np.floor(np.column_stack([x, y]) / CELL))
    found, matches = np.full(len(x), NO_CELL), np.zeros(len(x), int)
    for layer in range((stop - start).max()):
        cell = np.where(start + layer < stop, start + layer, NO_CELL)
        elsewhere = np.abs(space.surface.height[cell] - height) > STEP_HEIGHT  # never, with no height given
        fits = (cell != NO_CELL) & (space.region[cell] != NO_REGION) & ~elsewhere
        found[fits] = cell[fits]
        matches += fits
    return np.where(matches == 1, found, NO_CELL)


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
        cells = space.grown(cells, 1)
    place = place_text((*area.centroid.coords[0], *([] if exit.z is None else [exit.z])))
    raise InputError(
        f"{what} at {place} is in a wall or off the floor. Move it so that it covers floor in or by a door."
    )
