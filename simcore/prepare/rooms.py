"""A scenario's [[rooms]] as groups that start in them."""

import numpy as np

from ..errors import InputError, format_place
from ..scenario.groups import Group
from ..scenario.places import Room
from ..space.locate import locate_cell
from ..space.space import NO_ROOM, Space
from ..space.surface import NO_CELL, NO_REGION
from .names import pick_by_name

_DOORWAY_DEPTH = 3  # cells from a threshold
_RAISED = 0.3  # m above the floor, such as a table top


def locate_rooms(space: Space, rooms: tuple[Room, ...], warnings: list[str]) -> dict[int, Room]:
    """Each listed room, by its index in the Space's graph."""
    names = [room.name for room in space.graph.rooms]
    listed: dict[int, Room] = {}
    for room in rooms:
        if room.position is None:
            index = pick_by_name(room.name, names, "room")
        else:
            index = int(space.room[locate_cell(space, room.position, None, "[[rooms]]", warnings)])
            if index == NO_ROOM:
                raise InputError(
                    f"[[rooms]] at {format_place(room.position)} is in no room. Move it indoors."
                )
        if index in listed:
            raise InputError(f"Two [[rooms]] mean {names[index]!r}. Join them into one.")
        listed[index] = room
    return listed


def list_room_floor(space: Space, room: int, can_leave: np.ndarray) -> np.ndarray:
    """The cells where a room's people start: its level floor that has a way out, as far as it has any."""
    cells = np.flatnonzero((space.room == room) & (space.region != NO_REGION))
    cells = cells[can_leave[cells]] if can_leave[cells].any() else cells
    beside = space.surface.links[cells]
    on_threshold = cells[((beside != NO_CELL) & (space.room[beside] != room)).any(axis=1)]
    in_doorway = np.isin(cells, space.grown(on_threshold, _DOORWAY_DEPTH))
    height = space.surface.height[cells] + space.origin[2]
    is_floor = (
        space.is_level(cells)
        & ~in_doorway
        & (can_leave[cells] | (np.abs(height - space.graph.rooms[room].z) < _RAISED))
    )
    return cells[is_floor] if is_floor.any() else cells


def make_room_groups(space: Space, people: dict[int, int]) -> dict[int, Group]:
    return {
        room: Group(name=space.graph.rooms[room].name, count=count) for room, count in people.items() if count
    }
