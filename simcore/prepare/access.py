"""The floor from which a wheelchair reaches no exit, lift or refuge, and the step or the door at fault."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from ..errors import Notice, list_some, say_where
from ..mobility import ACCESS_CELL, Barrier
from ..routing.wheelchair import SLOPE_TOLERANCE, measure_gaps
from ..scenario.profiles import WHEELCHAIR_DOOR, WHEELCHAIR_RAMP, WHEELCHAIR_STEP
from ..space.build.flood import label_components
from ..space.locate import measure_floor_area
from ..space.space import NO_ROOM, Space
from ..space.surface import CELL, NO_CELL, ROUTE_CLEARANCE
from .site import Site
from .ways_out import measure_distance_to, trace_cells

_MIN_AREA = 1.0  # m² in which a wheelchair's middle can be; less is a gap between desks, or a landing
_TO_WALLS = 3  # cells from there
_AT_FAULT = 15  # cells of the way out after it leaves that floor
_OFF_STOREY = 0.5  # m
_MAX_NAMED = 4


class Access(NamedTuple):
    is_cut_off: np.ndarray  # (cells,)
    barriers: tuple[Barrier, ...]  # from the one that cuts off most


def find_wheelchair_access(site: Site) -> Access:
    space = site.space
    is_free = site.wheelchair_clearance >= ROUTE_CLEARANCE
    for cells in site.shut_door_cells:
        is_free[cells] = False
    piece = label_components(space.surface.links, is_free.astype(np.int8))
    ends = [site.usable_exit_cells]
    is_served = _mask_pieces(piece, ends)
    lifts = site.lifts
    ends += [
        each.cells
        for each in lifts.landings
        if each.takes_wheelchairs and is_served[piece[lifts.discharges[each.lift].cell]]
    ]
    ends += site.refuge_cells
    is_served = _mask_pieces(piece, ends)
    distance = measure_distance_to(site, np.concatenate([np.zeros(0, int), *ends]))
    cells = np.flatnonzero(is_free & ~is_served[piece] & space.rooms() & np.isfinite(distance))
    cells = cells[np.lexsort((distance[cells], piece[cells]))]
    pieces = [
        members
        for members in np.split(cells, np.flatnonzero(np.diff(piece[cells])) + 1)
        if len(members) * CELL**2 >= _MIN_AREA and not _is_half_landing(space, members)
    ]
    is_cut_off = np.zeros(len(piece), bool)
    faults: dict[str, list[tuple[int, np.ndarray]]] = defaultdict(list)
    ways = trace_cells(space, np.array([members[0] for members in pieces], int), distance, _AT_FAULT)
    for members, way in zip(pieces, ways, strict=True):
        floor = space.grown(members, _TO_WALLS)
        is_cut_off[floor] = True
        text, cell = _name_fault(site, way)
        faults[text].append((cell, floor))
    barriers = [_make_barrier(space, text, found) for text, found in faults.items()]
    return Access(is_cut_off, tuple(sorted(barriers, key=lambda barrier: -barrier.area)))


def _mask_pieces(piece: np.ndarray, cells: list[np.ndarray]) -> np.ndarray:
    mask = np.zeros(piece.max() + 1, bool)
    mask[piece[np.concatenate([np.zeros(0, int), *cells])]] = True
    mask[0] = False
    return mask


def _is_half_landing(space: Space, cells: np.ndarray) -> bool:
    """Whether some floor lies between the flights of a stair, where no wheelchair comes to be."""
    point = space.centres(cells[len(cells) // 2 :][:1])[0]
    is_between = np.abs(np.array(space.storeys.heights) - point[2]).min() > _OFF_STOREY
    return is_between and space.graph.name_place(tuple(point)) in {stair.name for stair in space.graph.stairs}


def _name_fault(site: Site, way: np.ndarray) -> tuple[str, int]:
    """What first stops a wheelchair on the cells of a walker's way out, and the cell where it does."""
    space = site.space
    way = way[way != NO_CELL]
    steps = space.step[way] / 1000
    slopes = np.hypot(*space.surface.slope[way].T)
    gaps = measure_gaps(space.surface, way.astype(np.intp))  # the type that the shipped kernel takes
    is_fault = (
        (steps > WHEELCHAIR_STEP) | (slopes > SLOPE_TOLERANCE * WHEELCHAIR_RAMP) | (gaps < WHEELCHAIR_DOOR)
    )
    first = int(np.argmax(is_fault))
    point = tuple(space.centres(way[first : first + 1])[0].tolist())
    place = site.name_place(point)
    if steps.max() > WHEELCHAIR_STEP and any(stair.name == place for stair in space.graph.stairs):
        return f"{place} has steps", int(way[first])
    if gaps[first] < WHEELCHAIR_DOOR:
        doorway = next(
            (each for each in space.graph.doorways if each.name == space.graph.name_place(point)), None
        )
        if doorway is not None and doorway.width < WHEELCHAIR_DOOR:
            return f"{place} is {doorway.width:.2f} m wide", int(way[first])
        return f"A gap {say_where(place)} is {gaps.min():.2f} m wide", int(way[first])
    if steps.max() > WHEELCHAIR_STEP:
        return f"A step {say_where(place)} is {100 * steps.max():.0f} cm high", int(way[first])
    if is_fault.any():
        return f"A slope {say_where(place)} rises by 1 in {1 / slopes.max():.2g}", int(way[first])
    return f"The way {say_where(place)} is too tight", int(way[0])


def _make_barrier(space: Space, text: str, found: list[tuple[int, np.ndarray]]) -> Barrier:
    floor = np.concatenate([cells for _, cells in found])
    floor = floor[space.region[floor] >= 0]
    sizes = np.bincount(space.room[floor][space.room[floor] != NO_ROOM], minlength=1)
    rooms = [
        space.graph.rooms[room].name for room in np.argsort(-sizes) if sizes[room] * CELL**2 >= _MIN_AREA
    ]
    position = tuple(space.centres(np.array([found[0][0]]))[0].round(3).tolist())
    return Barrier(text, position, round(measure_floor_area(space, floor), 1), tuple(rooms))


def sample_cut_off(space: Space, access: Access) -> np.ndarray:
    """(n, 3) points of that floor, on a grid of ACCESS_CELL."""
    cells = np.flatnonzero(access.is_cut_off)
    return space.centres(cells[(space.surface.column[cells] % round(ACCESS_CELL / CELL) == 1).all(axis=1)])


def describe_barriers(barriers: tuple[Barrier, ...]) -> list[str]:
    if not barriers:
        return []
    listed = list_some([f"{barrier.text} ({barrier.area:,.0f} m²)" for barrier in barriers], _MAX_NAMED)
    text = (
        f"From {sum(barrier.area for barrier in barriers):,.0f} m² of floor a wheelchair reaches no exit, "
        f"lift or refuge: {listed}. It needs {WHEELCHAIR_DOOR} m at a door, no step, and ramps of 1 in 12 "
        "at most."
    )
    return [Notice(text, "wheelchair", [barrier.position for barrier in barriers])]
