"""The cells that a scenario's exits, doors and zones cover, and the heights of its groups."""

import numpy as np
import shapely

from ..errors import InputError, format_place
from ..scenario.groups import Group
from ..scenario.places import Exit, Marked
from ..space.locate import keep_one_floor
from ..space.space import Space
from ..space.surface import CELL, NO_REGION


def find_group_height(space: Space, group: Group) -> float | None:
    """The height in m of a group's floor, if it gives one, or a storey."""
    if group.storey is None:
        return group.z
    if group.storey > len(space.storeys):
        heights = ", ".join(f"{z + 0:g}" for z in space.storeys.heights.round(2))
        raise InputError(
            f"Group {group.name!r} is on storey {group.storey}, and the floors are at {heights} m. "
            f"Use a storey from 1 to {len(space.storeys)}."
        )
    return float(space.storeys.heights[group.storey - 1])


def locate_exit(space: Space, exit: Exit, warnings: list[str]) -> np.ndarray:
    """The cells at which people leave by an exit."""
    area = shapely.Polygon(exit.polygon)
    what = f"Exit {exit.name!r}"
    if area.buffer(-CELL / 2).is_empty:  # thinner than a cell, it could miss every centre
        area = area.buffer(CELL / 2)
    cells = keep_one_floor(space, space.cells_in(area), exit.z, what, warnings)
    # An exit on the floor's very edge covers no cell that a body can reach, so it is grown inward.
    for _ in range(4):
        if (space.region[cells] != NO_REGION).any():
            return cells
        cells = space.grown(cells, 1)
    place = format_place((*area.centroid.coords[0], *([] if exit.z is None else [exit.z])))
    raise InputError(
        f"{what} at {place} is in a wall or off the floor. Move it so that it covers floor in or by a door."
    )


def locate_area(space: Space, area: Marked, margin: float, warnings: list[str]) -> np.ndarray:
    """The cells of a door, a zone or a refuge, grown by `margin` m."""
    what = f"{type(area).__name__} {area.name!r}"
    cells = keep_one_floor(
        space, space.cells_in(shapely.Polygon(area.polygon).buffer(margin)), area.z, what, warnings
    )
    if not len(cells):
        raise InputError(f"{what} covers no floor. Move it onto a floor, or check its height.")
    return cells
