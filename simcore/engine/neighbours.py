"""Who is near whom: a grid of buckets, and short lists that last for several steps."""

import math
from typing import Any, NamedTuple

import numpy as np

from ..jit import hot, inlined
from ..space.surface import CELL, CORE_RADIUS, Surface, walk
from .state import GONE, MAX_NEIGHBOURS, PERSON, Crowd

SIGHT = 2.0  # m, the furthest neighbour
SIGHT_HEIGHT = 1.2  # m above or below
_BUCKET = 1.0  # m in plan
_LAYER = 3.0  # m in height
MAX_CANDIDATES = 512

BOX = np.dtype(
    [(name, np.float64) for name in ("x", "y", "z", "side")]
    + [(name, np.int64) for name in ("columns", "rows", "layers")]
)


class Grid(NamedTuple):
    box: np.ndarray  # (1,) BOX round the people present
    first_slot: np.ndarray  # of each bucket, by layer, row and column
    bucket: np.ndarray  # (slots,)
    spare_people: np.ndarray


def new_grid(slots: int) -> Grid:
    buckets = 8 * slots + 4096
    return Grid(
        np.zeros(1, BOX), np.zeros(buckets + 2, np.int32), np.zeros(slots, np.int32), np.zeros(slots, PERSON)
    )


@inlined
def _fit_box(grid: Grid, people: np.ndarray, bodies: np.ndarray, slots: int) -> None:
    west = south = bottom = math.inf
    east = north = top = -math.inf
    for slot in range(slots):
        if people[slot].status != GONE:
            west, east = min(west, bodies[slot].x), max(east, bodies[slot].x)
            south, north = min(south, bodies[slot].y), max(north, bodies[slot].y)
            bottom, top = min(bottom, people[slot].z), max(top, people[slot].z)
    box = grid.box[0]
    box.x, box.y, box.z, box.side = west, south, bottom - _LAYER / 2, _BUCKET
    box.layers = int((top - box.z) / _LAYER) + 1
    while True:  # a thin crowd on a wide site gets larger buckets, so that empty ones cost little
        box.columns, box.rows = int((east - west) / box.side) + 1, int((north - south) / box.side) + 1
        if box.columns * box.rows * box.layers <= max(8 * slots + 256, box.layers):
            return
        box.side *= 1.5


@inlined
def _index(value: float, start: float, side: float, count: int) -> int:
    return min(max(int((value - start) / side), 0), count - 1)


@hot
def sort_into_buckets(crowd: Crowd, grid: Grid) -> None:
    """Put the slots in order of bucket, and drop those who have gone."""
    progress, box, first = crowd.progress[0], grid.box[0], grid.first_slot
    people, bodies = crowd.people, crowd.bodies[progress.buffer]
    _fit_box(grid, people, bodies, progress.slots)
    buckets = box.columns * box.rows * box.layers
    for bucket in range(buckets + 2):
        first[bucket] = 0
    for slot in range(progress.slots):
        grid.spare_people[slot] = people[slot]
        if people[slot].status != GONE:
            layer = _index(people[slot].z, box.z, _LAYER, box.layers)
            row = layer * box.rows + _index(bodies[slot].y, box.y, box.side, box.rows)
            grid.bucket[slot] = row * box.columns + _index(bodies[slot].x, box.x, box.side, box.columns)
            first[grid.bucket[slot] + 2] += 1
    for bucket in range(2, buckets + 2):
        first[bucket] += first[bucket - 1]
    for slot in range(progress.slots):
        if grid.spare_people[slot].status != GONE:
            place = first[grid.bucket[slot] + 1]
            first[grid.bucket[slot] + 1] += 1
            people[place], crowd.bodies[1 - progress.buffer, place] = grid.spare_people[slot], bodies[slot]
    progress.slots, progress.buffer = first[buckets], 1 - progress.buffer


@inlined
def people_within(
    grid: Grid, people: np.ndarray, bodies: np.ndarray, slot: int, radius: float, found: np.ndarray,
    squared: np.ndarray,
) -> int:  # fmt: skip
    """Write the slots of the others within `radius` and their squared distances; return how many."""
    box, x, y, z = grid.box[0], bodies[slot].x, bodies[slot].y, people[slot].z
    west, east = (
        _index(x - radius, box.x, box.side, box.columns),
        _index(x + radius, box.x, box.side, box.columns),
    )
    south, north = (
        _index(y - radius, box.y, box.side, box.rows),
        _index(y + radius, box.y, box.side, box.rows),
    )
    lowest = _index(z - SIGHT_HEIGHT, box.z, _LAYER, box.layers)
    count = 0
    for layer in range(lowest, _index(z + SIGHT_HEIGHT, box.z, _LAYER, box.layers) + 1):
        for row in range(layer * box.rows + south, layer * box.rows + north + 1):
            start = grid.first_slot[row * box.columns + west]
            for other in range(start, grid.first_slot[row * box.columns + east + 1]):
                apart = (bodies[other].x - x) ** 2 + (bodies[other].y - y) ** 2
                found[count], squared[count] = other, apart
                is_near = (apart < radius * radius) & (abs(people[other].z - z) < SIGHT_HEIGHT)
                count += is_near & (other != slot) & (count < len(found) - 1)
    return count


@inlined
def _in_sight(surface: Surface, me: Any, body: Any, other: Any, other_body: Any, squared: float) -> bool:
    free = 0.0
    for cell in (me.cell, other.cell):
        free += max(surface.clearance[cell] - 0.71 * CELL, CORE_RADIUS)
    if squared < free * free:  # their two circles of free floor meet
        return True
    return walk(surface, me.cell, body.x, body.y, other_body.x, other_body.y)[0] == other.cell


@hot
def list_neighbours(
    surface: Surface, crowd: Crowd, grid: Grid, start: int, stop: int, found: np.ndarray, squared: np.ndarray
) -> None:
    """List each person's nearest others, but none behind a wall or on another floor."""
    people, bodies = crowd.people, crowd.bodies[crowd.progress[0].buffer]
    for slot in range(start, stop):
        count = people_within(grid, people, bodies, slot, SIGHT, found, squared)
        limit = SIGHT * SIGHT
        while count > MAX_NEIGHBOURS and limit > 1e-4:
            limit *= min((MAX_NEIGHBOURS + 1) / count, 0.9)  # the count goes with the area
            kept = 0
            for index in range(count):
                found[kept], squared[kept] = found[index], squared[index]
                kept += squared[kept] < limit
            count = kept
        me, seen = people[slot], 0
        for index in range(min(count, MAX_NEIGHBOURS)):
            other = found[index]
            crowd.neighbours[slot, seen] = other
            seen += _in_sight(surface, me, bodies[slot], people[other], bodies[other], squared[index])
        me.neighbours = seen
