"""Where each group may start, and how many people it has."""

import functools
from dataclasses import dataclass

import numpy as np
import shapely

from ..errors import InputError, format_place, list_some
from ..scenario.groups import Group
from ..scenario.places import MAX_PEOPLE
from ..space.locate import find_nearest_cell, keep_one_floor, locate_plain_cells, measure_floor_area
from ..space.space import Space
from ..space.surface import CELL, NO_CELL, NO_REGION
from .journeys import Stop
from .places import find_group_height
from .rooms import list_room_floor
from .site import Site

_STANDING_CLEARANCE = 0.2  # m
_ROOM_TO_TURN = 0.25  # m of a wheelchair's clearance
_MAX_LISTED = 50  # positions in one message
_RAISED = 0.3  # m above the floor, such as a table top


@dataclass(frozen=True, eq=False)
class Start:
    """Where a group starts: at a place of its own for each person, or anywhere on a floor."""

    people: int
    cells: np.ndarray  # of each person, or of the floor
    positions: np.ndarray | None = None  # (people, 2) local m, if the group lists them
    area: float = 0.0  # m² of the floor


def locate_starts(
    site: Site,
    groups: tuple[Group, ...],
    stops: list[list[Stop]],
    listed_rooms: list[int],
    room_groups: dict[int, Group],
    warnings: list[str],
) -> list[Start]:
    """The Start of each group, and then of each room's. `stops` are each group's waypoints and goal.

    A listed room holds its own people only, so groups that are spread over the building leave it out.
    """
    space = site.space
    starts = []
    off_floor: list[str] = []

    @functools.lru_cache(maxsize=1)
    def mask_regions(regions: tuple[int, ...]) -> np.ndarray:
        return space.in_regions(np.array(regions))

    for group, its_stops in zip(groups, stops, strict=True):
        if group.positions:
            starts.append(Start(len(group.positions), *_locate_positions(space, group, off_floor, warnings)))
            continue
        exits = [cells for name, cells in site.exit_cells.items() if group.exit in (None, name)]
        targets = [its_stops[0].cell] if its_stops else np.concatenate(exits)
        can_leave = mask_regions(tuple(np.unique(space.region[targets])))
        if group.use_lifts and not its_stops:
            can_leave = can_leave | (site.can_leave_by_lift & ~site.can_leave)
        floor = _locate_floor(space, group, can_leave, warnings)
        if group.is_wheeled and not len(floor := floor[site.wheelchair_clearance[floor] >= _ROOM_TO_TURN]):
            raise InputError(
                f"Group {group.name!r} covers no floor that a wheelchair fits. Move or enlarge it."
            )
        if group.polygon is None and not len(floor := floor[~np.isin(space.room[floor], listed_rooms)]):
            raise InputError(
                f"Group {group.name!r} has no floor: [[rooms]] lists all its rooms. Remove the group."
            )
        starts.append(_spread_over(space, group, floor, site.no_start))
    if off_floor:
        raise InputError(" ".join(off_floor))
    for room, group in room_groups.items():
        starts.append(_spread_over(space, group, list_room_floor(space, room, site.can_leave), site.no_start))
    people = sum(start.people for start in starts)
    if people > MAX_PEOPLE:
        raise InputError(f"There are {people:,} people, and the limit is {MAX_PEOPLE:,}. Use fewer.")
    return starts


def _spread_over(space: Space, group: Group, floor: np.ndarray, no_start: np.ndarray) -> Start:
    if entering := len(group.entry_times()):
        return Start(entering, floor)
    area = measure_floor_area(space, floor)
    people = group.count or max(round((group.density or 0) * area), 1)
    standing = floor[space.surface.clearance[floor] >= _STANDING_CLEARANCE - 1e-3]
    standing = standing[~np.isin(standing, no_start)]
    return Start(people, standing.astype(np.int32), area=area)


def _locate_positions(
    space: Space, group: Group, off_floor: list[str], warnings: list[str]
) -> tuple[np.ndarray, np.ndarray]:
    """The cells and (n, 2) local positions of listed people. Faults are added to `off_floor`."""
    assert group.positions is not None
    what = f"A person of group {group.name!r}"
    z = find_group_height(space, group)
    cells = locate_plain_cells(space, group.positions, z)
    for index in np.flatnonzero(cells == NO_CELL):
        if (cell := find_nearest_cell(space, group.positions[index], z, what, warnings)) is not None:
            cells[index] = cell
    places = [format_place(group.positions[index]) for index in np.flatnonzero(cells == NO_CELL)]
    if len(places) == 1:
        off_floor.append(f"{what} at {places[0]} is in a wall or off the floor. Move it onto free floor.")
    elif places:
        off_floor.append(
            f"{len(places):,} people of group {group.name!r} are in a wall or off the floor, at "
            f"{list_some(places, _MAX_LISTED)}. Move them onto free floor."
        )
    given = np.array([point[:2] for point in group.positions]) - space.origin[:2]
    middle = (space.surface.column[cells] + 0.5) * CELL
    return cells, np.clip(given, middle - 0.499 * CELL, middle + 0.499 * CELL)


def list_open_floor(space: Space, can_leave: np.ndarray, warnings: list[str]) -> np.ndarray:
    """The cells over which a group with no area of its own is spread."""
    cells = np.flatnonzero(can_leave & space.indoors)
    if not len(cells):
        warnings.append("No indoor floor leads to an exit, so people are spread over all floor that does.")
        cells = np.flatnonzero(can_leave)
    return cells[space.is_level(cells)] if space.is_level(cells).any() else cells


def _locate_floor(space: Space, group: Group, can_leave: np.ndarray, warnings: list[str]) -> np.ndarray:
    """The cells over which a group is spread. `can_leave` marks the cells from which it has a route."""
    what = f"Group {group.name!r}"
    z = find_group_height(space, group)
    if group.polygon is None:
        cells = list_open_floor(space, can_leave, warnings)
        if group.storey is not None:
            cells = cells[space.storey_of(cells) == group.storey - 1]
        elif z is not None:
            cells = keep_one_floor(space, cells, z, what, warnings)
    else:
        cells = keep_one_floor(space, space.cells_in(shapely.Polygon(group.polygon)), z, what, warnings)
        cells = cells[space.region[cells] != NO_REGION]
        if len(cells):
            height = space.surface.height[cells]
            floor = np.median(height[can_leave[cells]]) if can_leave[cells].any() else height.min()
            cells = cells[can_leave[cells] | (np.abs(height - floor) < _RAISED)]
    if not len(cells):
        raise InputError(f"{what} covers no free floor. Move it onto a floor, or check its height.")
    return cells
