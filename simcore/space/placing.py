"""Where people start."""

import numpy as np
import shapely

from ..errors import InputError
from ..jit import kernel
from ..scenario import Group
from .linking import NO_REGION
from .locating import cell_at, on_one_floor, plain_cells
from .space import Space
from .surface import CELL, NO_CELL, cells_around

_STANDING_CLEARANCE = 0.2  # m
_SPACINGS = (0.6, 0.39)  # m between people: at ease if there is room, else shoulder to shoulder
_RAISED = 0.3  # m above the floor, such as a table top


def group_height(space: Space, group: Group) -> float | None:
    """The height in m of a group's floor, if it gives one, or a storey."""
    if group.storey is None:
        return group.z
    if group.storey > len(space.storeys):
        heights = ", ".join(f"{z + 0:g}" for z in space.storeys.round(2))
        raise InputError(
            f"Group {group.name!r} is on storey {group.storey}, and the floors are at {heights} m. "
            f"Use a storey from 1 to {len(space.storeys)}."
        )
    return float(space.storeys[group.storey - 1])


def given_places(space: Space, group: Group, warnings: list[str]) -> tuple[np.ndarray, np.ndarray]:
    """The cells and (n, 2) local positions of a group that lists its people."""
    assert group.positions is not None
    what = f"A person of group {group.name!r}"
    z = group_height(space, group)
    cells = plain_cells(space, group.positions, z)
    for index in np.flatnonzero(cells == NO_CELL):
        cells[index] = cell_at(space, group.positions[index], z, what, warnings)
    given = np.array([point[:2] for point in group.positions]) - space.origin[:2]
    middle = (space.surface.column[cells] + 0.5) * CELL
    return cells, np.clip(given, middle - 0.499 * CELL, middle + 0.499 * CELL)


def floor_of_group(space: Space, group: Group, can_leave: np.ndarray, warnings: list[str]) -> np.ndarray:
    """The cells over which a group is spread. `can_leave` marks the cells from which it has a route."""
    what, z = f"Group {group.name!r}", group_height(space, group)
    if group.polygon is None:
        cells = np.flatnonzero(can_leave & space.indoors)
        if not len(cells):
            warnings.append(
                "No indoor floor leads to an exit, so people are spread over all floor that does."
            )
            cells = np.flatnonzero(can_leave)
        cells = cells[space.is_level(cells)] if space.is_level(cells).any() else cells
        if group.storey is not None:
            cells = cells[space.storey_of(cells) == group.storey - 1]
        elif z is not None:
            cells = on_one_floor(space, cells, z, what, warnings)
    else:
        cells = on_one_floor(space, space.cells_in(shapely.Polygon(group.polygon)), z, what, warnings)
        cells = cells[space.region[cells] != NO_REGION]
        if len(cells):
            height = space.surface.height[cells]
            floor = np.median(height[can_leave[cells]]) if can_leave[cells].any() else height.min()
            cells = cells[can_leave[cells] | (np.abs(height - floor) < _RAISED)]
    if not len(cells):
        raise InputError(f"{what} covers no free floor. Move it onto a floor, or check its height.")
    return cells


def floor_area(space: Space, cells: np.ndarray) -> float:
    """The area in m² of roomy cells, with the strip between them and the walls."""
    neighbours = space.surface.links[cells]
    at_edge = (neighbours < 0) | (space.region[neighbours] == NO_REGION)
    strips = (space.surface.clearance[cells] - CELL / 2) * np.minimum(at_edge.sum(axis=1), 2)
    return float(len(cells) * CELL**2 + strips.sum() * CELL)


def scatter(
    space: Space, group: Group, cells: np.ndarray, taken: np.ndarray, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Spread a group at random over cells, clear of each other and of the cells already `taken`."""
    area = floor_area(space, cells)
    count = group.count or max(round((group.density or 0) * area), 1)
    cells = cells[space.surface.clearance[cells] >= _STANDING_CLEARANCE - 1e-3].astype(np.int32)
    column, links, taken = space.surface.column, space.surface.links, taken.astype(np.int32)
    shuffled = rng.permutation(cells)
    for spacing in _SPACINGS:
        chosen = _pick_apart(column, links, shuffled, taken, spacing / CELL, count)
        if len(chosen) == count:
            break
    else:  # random places leave gaps that rows do not
        in_rows = cells[np.lexsort((column[cells, 0], column[cells, 1]))]
        chosen = _pick_apart(column, links, in_rows, taken, 0.36 / CELL, len(cells))
        if len(chosen) < count:
            raise InputError(
                f"Group {group.name!r} has {count:,} people, and only {len(chosen):,} fit on its "
                f"{area:,.0f} m² of floor. Lower the number, or enlarge the area."
            )
        chosen = rng.permutation(chosen)[:count]
    return chosen, (column[chosen] + 0.5) * CELL + rng.uniform(-0.01, 0.01, (count, 2))


@kernel
def _pick_apart(
    column: np.ndarray, links: np.ndarray, cells: np.ndarray, taken: np.ndarray, spacing: float, most: int
) -> np.ndarray:
    """Take cells in the order given, passing over those within `spacing` cells of one taken."""
    blocked = np.zeros(len(links), np.bool_)
    reach = int(spacing)
    found, chosen = np.empty((2 * reach + 1) ** 2, np.int32), np.empty(min(most, len(cells)), np.int32)
    count = 0
    for index in range(-len(taken), len(cells)):
        cell = taken[index] if index < 0 else cells[index]
        if index >= 0:
            if count == most:
                break
            if blocked[cell]:
                continue
            chosen[count] = cell
            count += 1
        for other in found[: cells_around(links, cell, reach, found)]:
            across, up = column[other, 0] - column[cell, 0], column[other, 1] - column[cell, 1]
            blocked[other] |= across * across + up * up < spacing * spacing
    return chosen[:count]
