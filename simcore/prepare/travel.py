"""Each room's travel distance to a storey exit, which is a final exit or the door of a stairwell."""

import numpy as np

from ..rooms import RoomFacts
from ..scenario.uses import Tables
from ..space.space import NO_ROOM
from ..space.surface import CELL, NO_CELL, NO_REGION
from .occupancy import Loads, RoomUse
from .site import Site
from .ways_out import measure_distance_to, pick_in_each_room

_LARGEST_HALL = 2500.0  # m² of floor with no doorway; more is an open site, and slow to survey


def survey_rooms(site: Site, uses: list[RoomUse], loads: Loads, tables: Tables) -> tuple[RoomFacts, ...]:
    """A stairwell is assumed to be protected, unless it is shut."""
    space = site.space
    rooms = space.graph.rooms
    is_open_site = not space.graph.doorways and len(space.room) * CELL**2 > _LARGEST_HALL
    if is_open_site or not site.exits:
        return ()
    is_stairwell = np.array([*(use.use == "stair" for use in uses), False])
    for cells in site.shut_door_cells:
        inside = np.unique(space.room[cells])
        is_stairwell[inside] &= len(inside) > 1  # a door between two rooms bars the way by itself
    targets = np.append(np.flatnonzero(is_stairwell[space.room] & site.can_leave), site.usable_exit_cells)
    distance = measure_distance_to(site, targets)
    cells = np.flatnonzero((space.room != NO_ROOM) & (space.region != NO_REGION) & np.isfinite(distance))
    furthest = pick_in_each_room(space, cells, distance[cells])
    return tuple(
        RoomFacts(
            name=room.name,
            use=use.use,
            known=use.known,
            area_each=loads.area_each.get(index),
            travel=None if cell == NO_CELL else round(float(distance[cell]), 1),
            ibc_travel=tables.uses[use.use].ibc_travel,
            adb_travel=tables.uses[use.use].adb_travel,
        )
        for index, (room, use, cell) in enumerate(zip(rooms, uses, furthest, strict=True))
    )
