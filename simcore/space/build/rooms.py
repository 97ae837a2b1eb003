"""Rooms: the areas that hold floor, joined within a storey, with their outlines and doorways."""

from typing import NamedTuple

import numpy as np
import shapely

from ..space import NO_ROOM, Space
from ..surface import CELL, NO_REGION
from .enclosure import SEALED_SHARE, CellAreas, Enclosure
from .flood import count_by_label, label_pairs
from .openings import Threshold, find_thresholds, is_passable
from .outlines import trace_outlines
from .plans import NEAR_LEVEL

_MIN_FLOOR = 0.5  # m² of navigable floor


class Rooms(NamedTuple):
    of_area: np.ndarray  # (areas,) the room of each, or NO_ROOM
    inner_doorways: list[Threshold]


def gather_rooms(space: Space, enclosure: Enclosure, cells: CellAreas) -> Rooms:
    """Join the areas between which there is no doorway, unless the model draws them as different spaces."""
    area = np.where(space.indoors, cells.area, 0).astype(np.int32)
    level = np.zeros(len(enclosure.is_room))
    for areas in enclosure.plans:
        level[np.flatnonzero(areas.size)] = areas.plan.z
    storey = space.storeys.at(level + space.origin[2])
    joins = []
    doorways = []
    for threshold in find_thresholds(space.surface.links, area):
        if not is_passable(space, threshold):
            continue
        one = area[threshold.inner[0]]
        other = area[threshold.outer[0]]
        both = np.concatenate(threshold)
        is_one_space = enclosure.space[one] == enclosure.space[other]
        is_divided = cells.in_door[both].mean() >= SEALED_SHARE or not (
            is_one_space and enclosure.space[one] >= 0
        )
        z = np.median(space.surface.height[both]) + space.origin[2]
        is_on_landing = np.abs(space.storeys.heights - z).min() > NEAR_LEVEL and not cells.in_door[both].any()
        if cells.in_seal[both].mean() >= SEALED_SHARE and is_divided:
            if not is_on_landing:  # where the wall between two flights ends
                doorways.append(threshold)
        elif storey[one] == storey[other] and (is_one_space or level[one] != level[other]):
            joins.append((one, other))
    pairs = np.array(joins, np.int64).reshape(-1, 2)
    joined = label_pairs(len(level), pairs[:, 0], pairs[:, 1])
    is_floor = (space.region != NO_REGION) & space.indoors
    floor = np.bincount(joined[area[is_floor]], minlength=joined.max() + 1) * CELL**2
    has_floor = floor >= _MIN_FLOOR
    for doorway in doorways:  # a door makes a room of any closet that one can step into
        if cells.in_door[np.concatenate(doorway)].any():
            has_floor[joined[area[[doorway.inner[0], doorway.outer[0]]]]] = True
    of_area = np.where(has_floor, np.cumsum(has_floor) - 1, NO_ROOM)[joined].astype(np.int32)
    return Rooms(
        of_area, [each for each in doorways if _joins_two(of_area[area[[each.inner[0], each.outer[0]]]])]
    )


def _joins_two(rooms: np.ndarray) -> bool:
    return bool(rooms.min() != NO_ROOM and rooms[0] != rooms[1])


class Shape(NamedTuple):
    outline: shapely.Polygon  # in local m
    area: float  # m² of floor
    space: int  # the index of its SpaceLabel, or -1


def trace_rooms(enclosure: Enclosure, of_area: np.ndarray) -> list[Shape]:
    """The shape of each room, in the plan where it has the most floor."""
    shapes: dict[int, Shape] = {}
    for areas in enclosure.plans:
        plan = areas.plan
        room = of_area[areas.label]
        if room.max(initial=NO_ROOM) == NO_ROOM:
            continue
        floor = count_by_label(room + 1, plan.has_floor)[1:] * CELL**2
        size = np.pad(areas.size, (0, len(of_area) - len(areas.size)))
        for number, outline in trace_outlines(plan, room).items():
            # The raster gives a wall half a cell more on each side than it has.
            area = floor[number] + outline.length * CELL / 2
            if number not in shapes or area > shapes[number].area:
                members = np.flatnonzero(of_area == number)
                space = int(enclosure.space[members[np.argmax(size[members])]])
                shapes[number] = Shape(
                    outline.buffer(CELL / 2, join_style="mitre", mitre_limit=2), float(area), space
                )
    return [shapes[number] for number in range(of_area.max() + 1)]
