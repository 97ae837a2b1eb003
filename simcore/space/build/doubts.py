"""What is doubtful about a building as it was read, each with its place."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from ...errors import Notice, list_places, list_some
from ..locate import find_middle
from ..space import Space
from ..surface import CELL, MAX_CLEARANCE, NO_REGION
from .areas import OPEN_AIR
from .draft import Draft
from .enclosure import CellAreas, Enclosure
from .flood import bound_by_label, label_components, measure_distance_from
from .ground import MAX_DROP, OuterDoorway, Outside
from .raycast import columns_at

_UPSTAIRS = 2.2  # m
_MIN_DOOR_WIDTH = 0.55  # m
_WALL_DEPTH = 12  # half cells from a door to the open air
_MIN_UNWALLED = 50.0  # m² of covered floor, and as a share of the rooms' floor:
_MIN_UNWALLED_SHARE = 0.25
_DEEP = 80  # half cells (4 m) from the sky
_NARROW_EXIT = 0.6  # m


def doubt_outer_doors(space: Space, enclosure: Enclosure, outer: Sequence[OuterDoorway]) -> Iterator[str]:
    """The outer doors that are no exits, by reason."""
    rejected = defaultdict(list)
    for doorway in outer:
        if not (doorway.is_exit and doorway.threshold):
            rejected[Outside.BLOCKED if doorway.is_exit else doorway.outside].append(doorway.opening.centre)
    known = [doorway.opening.centre for doorway in outer]
    for place in _list_outer_doors(enclosure):
        if not any(np.hypot(*(place - other)[:2]) < 1.5 and abs(place[2] - other[2]) < 2 for other in known):
            rejected[Outside.BLOCKED].append(place)
            known.append(place)
    for outside, places in rejected.items():
        points = np.array(places) + space.origin
        where = list_places(points)
        if len(places) == 1:
            text = f"The outer door at {where} is no exit: {outside.value}."
        else:
            text = f"{len(places)} outer doors are no exits, at {where}. For each, {outside.value}."
        yield Notice(text, "rejected-door", points)


def _list_outer_doors(enclosure: Enclosure) -> Iterator[np.ndarray]:
    """The places of the doors that have a room on one side and the open air on the other."""
    for areas in enclosure.plans:
        plan = areas.plan
        door = label_components(plan.links, plan.is_door.astype(np.int8))
        nodes = np.flatnonzero(door)
        low, high = bound_by_label(door[nodes], plan.column[nodes])
        for number in np.flatnonzero(np.hypot(*(high - low).T) * CELL >= _MIN_DOOR_WIDTH):
            points = plan.locate(nodes[door[nodes] == number])
            middle = points.mean(axis=0)
            across = np.linalg.eigh(np.cov((points - middle).T))[1][:, 0] * _WALL_DEPTH * CELL / 2
            sides = areas.label[plan.find_nodes(columns_at(np.array([middle + across, middle - across])))]
            if OPEN_AIR in sides and enclosure.is_room[sides].any():
                yield np.append(middle, plan.z)


def doubt_exits(space: Space, cells: CellAreas, outer: Sequence[OuterDoorway]) -> Iterator[str]:
    """The exits that may be none, by reason."""
    exits = [doorway for doorway in outer if doorway.is_exit and doorway.threshold]
    doubtful: dict[str, dict[str, np.ndarray]] = defaultdict(dict)
    for number, doorway in enumerate(exits, 1):
        if reason := _find_doubt(space, cells, doorway):
            doubtful[reason][f"Exit {number}"] = doorway.opening.centre + space.origin
    for reason, places in doubtful.items():
        names = [f"{name} at {list_places([place])}" for name, place in places.items()]
        verdict = "looks doubtful:" if len(names) == 1 else "look doubtful. For each,"
        text = f"{list_some(names)} {verdict} {reason}. To choose for yourself, give your own exits."
        yield Notice(text, "doubtful-exit", places.values())


def _find_doubt(space: Space, cells: CellAreas, doorway: OuterDoorway) -> str:
    z = doorway.opening.centre[2] + space.origin[2]
    storeys_below = np.count_nonzero(space.storeys.heights < z - MAX_DROP)
    if doorway.outside is Outside.NOTHING and abs(z) > MAX_DROP and storeys_below > 1:
        return "the model has no ground there, and two or more storeys below it"
    if doorway.opening.centre[2] - doorway.foot > _UPSTAIRS:
        return "it is a storey or more above the ground, and the time for the way down outside is not counted"
    if not doorway.is_framed:
        return "it has no door, jamb or lintel, and is only where the walls or the roof end"
    if doorway.opening.width < _NARROW_EXIT and not doorway.has_door(cells):
        return f"it is a gap of less than {_NARROW_EXIT} m with no door"
    return ""


def doubt_open_sides(space: Space) -> Iterator[str]:
    middle = find_middle(space, np.flatnonzero(space.rooms()))
    text = (
        f"The building at {list_places([middle])} has no outer wall. All floor under its roofs counts as "
        "indoors, and every open side at ground level as an exit, so the time is too short for a building "
        "that will have a facade. Add the facade, or give your own exits where the doors will be."
    )
    yield Notice(text, "no-facade", [middle])


def doubt_unwalled_floor(space: Space, draft: Draft, is_hollow: np.ndarray) -> Iterator[str]:
    """Much floor under a roof that counts as outdoors means that outer walls are missing."""
    usable = space.region != NO_REGION
    is_outdoors = usable & ~space.indoors & ~is_hollow
    cells = np.flatnonzero(is_outdoors & np.isfinite(draft.floors.headroom))
    cells = cells[space.is_level(cells)]
    least = max(_MIN_UNWALLED, _MIN_UNWALLED_SHARE * np.count_nonzero(usable & space.indoors) * CELL**2)
    if len(cells) * CELL**2 < least:
        return  # the usual case, which spares two floods over all the floor
    is_chosen = np.zeros(len(usable), np.int8)
    is_chosen[cells] = 1
    part = label_components(space.surface.links, is_chosen)
    # Eaves and canopies are narrow, and a missing facade leaves floor far from the sky.
    sky = np.flatnonzero(np.isinf(draft.floors.headroom)).astype(np.int32)
    is_deep = measure_distance_from(space.surface.links, space.surface.column, sky, _DEEP) >= _DEEP
    is_wide = space.surface.clearance >= MAX_CLEARANCE  # as the inside of a wall is not
    cells = cells[(np.bincount(part, is_deep & is_wide) > 0)[part[cells]]]
    area = len(cells) * CELL**2
    if area >= least:
        largest = cells[part[cells] == np.argmax(np.bincount(part[cells]))]
        middle = find_middle(space, largest)
        place = list_places([middle])
        text = (
            f"{area:,.0f} m² of floor under a roof has no outer wall round it, such as at {place}. It "
            "counts as outdoors, so nobody starts there, and the doors onto it count as exits. If that is "
            "wrong, add the facade, or give your own exits and groups."
        )
        yield Notice(text, "no-facade", [middle])
