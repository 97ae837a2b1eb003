"""Who is near whom: a grid of buckets, and short lists that last for several steps."""

import math

import numpy as np

from ..jit import hot, inlined
from ..lanes import WIDTH, append_where, count, load, numbered, where
from ..space.surface import CELL, CORE_RADIUS, EAST, NO_CELL, NORTH, SOUTH, WEST, Surface
from .model_api import Traits
from .state import BOX, GONE, MAX_NEIGHBOURS, NO_ROUTE, PAST_EXIT, PERSON, STOPPED, WAITING, Crowd, Grid

SIGHT_HEIGHT = 1.2  # m above or below
_BUCKET = 1.0  # m in plan
_LAYER = 3.0  # m in height
_USUAL_CANDIDATES = 512
_UNSEEN = -1.8  # m of free floor, so little that sight is always tested
_NOWHERE = 1e9  # m


def make_grid(slots: int, traits: Traits) -> Grid:
    box = np.zeros(1, BOX)
    box["sight"] = traits.sight
    box["candidates"] = max(_USUAL_CANDIDATES, slots * traits.sees_all)
    return Grid(
        box,
        np.zeros(8 * slots + 4098, np.int32),
        np.zeros(slots, np.int32),
        np.zeros((4, slots + WIDTH), np.float32),
        np.zeros(slots, PERSON),
    )


@inlined
def _fit_box(grid: Grid, people: np.ndarray, bodies: np.ndarray, slots: int) -> None:
    west = np.float32(_NOWHERE)
    south = west
    bottom = west
    east = -west
    north = east
    top = east
    for slot in range(slots):
        if people[slot].status != GONE:
            west = min(west, bodies[slot].x)
            east = max(east, bodies[slot].x)
            south = min(south, bodies[slot].y)
            north = max(north, bodies[slot].y)
            bottom = min(bottom, people[slot].z)
            top = max(top, people[slot].z)
    box = grid.box[0]
    box.x = west
    box.y = south
    box.z = bottom - _LAYER / 2
    box.per_metre = 1 / _BUCKET
    box.layers = max(int((top - box.z) / _LAYER), 0) + 1
    while True:  # a thin crowd on a wide site gets larger buckets, so that empty ones cost little
        box.columns = max(int((east - west) * box.per_metre), 0) + 1
        box.rows = max(int((north - south) * box.per_metre), 0) + 1
        if box.columns * box.rows * box.layers <= max(8 * slots + 256, box.layers):
            return
        box.per_metre /= 1.5


@inlined
def _index(value: float, start: float, per_metre: float, size: int) -> int:
    return min(max(int((value - start) * per_metre), 0), size - 1)


@hot
def sort_into_buckets(surface: Surface, crowd: Crowd, grid: Grid) -> None:
    """Put the slots in order of bucket, and drop those who have gone."""
    progress = crowd.progress[0]
    box = grid.box[0]
    first = grid.first_slot
    people = crowd.people
    bodies = crowd.bodies[progress.buffer]
    _fit_box(grid, people, bodies, progress.slots)
    buckets = box.columns * box.rows * box.layers
    for bucket in range(buckets + 2):
        first[bucket] = 0
    for slot in range(progress.slots):
        grid.spare_people[slot] = people[slot]
        if people[slot].status != GONE:
            layer = _index(people[slot].z, box.z, 1 / _LAYER, box.layers)
            row = layer * box.rows + _index(bodies[slot].y, box.y, box.per_metre, box.rows)
            grid.bucket[slot] = row * box.columns + _index(bodies[slot].x, box.x, box.per_metre, box.columns)
            first[grid.bucket[slot] + 2] += 1
    for bucket in range(2, buckets + 2):
        first[bucket] += first[bucket - 1]
    for slot in range(progress.slots):
        person = grid.spare_people[slot]
        body = bodies[slot]
        if person.status != GONE:
            to = first[grid.bucket[slot] + 1]
            first[grid.bucket[slot] + 1] += 1
            people[to] = person
            crowd.bodies[1 - progress.buffer, to] = body
            grid.place[0, to] = body.x
            grid.place[1, to] = body.y
            grid.place[2, to] = _NOWHERE if NO_ROUTE <= person.status <= STOPPED else person.z
            free = max(surface.clearance[person.cell] - 0.71 * CELL, CORE_RADIUS)
            grid.place[3, to] = _UNSEEN if person.status == PAST_EXIT else free
    progress.slots = first[buckets]
    progress.buffer = 1 - progress.buffer


@inlined
def find_people_within(
    grid: Grid, x: float, y: float, z: float, free: float, radius: float, found: np.ndarray
) -> int:
    """Find everyone within `radius` of a point that has `free` metres of open floor round it.

    found[0] gets their squared distances. found[1] gets their slots, as -1 - slot where the two circles of
    open floor do not meet, so that a wall may be between.
    """
    box = grid.box[0]
    west = _index(x - radius, box.x, box.per_metre, box.columns)
    east = _index(x + radius, box.x, box.per_metre, box.columns)
    south = _index(y - radius, box.y, box.per_metre, box.rows)
    north = _index(y + radius, box.y, box.per_metre, box.rows)
    lowest = _index(z - SIGHT_HEIGHT, box.z, 1 / _LAYER, box.layers)
    size = 0
    for layer in range(lowest, _index(z + SIGHT_HEIGHT, box.z, 1 / _LAYER, box.layers) + 1):
        for row in range(layer * box.rows + south, layer * box.rows + north + 1):
            start = grid.first_slot[row * box.columns + west]
            stop = grid.first_slot[row * box.columns + east + 1]
            while True:
                slots = numbered() + start
                dx = load(grid.place[0], start) - x
                dy = load(grid.place[1], start) - y
                squared = dx * dx + dy * dy
                reach = load(grid.place[3], start) + free
                on_this_floor = abs(load(grid.place[2], start) - z) < SIGHT_HEIGHT
                near = (squared < radius * radius) & on_this_floor & (slots < stop)
                append_where(found[0], size, near, squared)
                append_where(found[1], size, near, where(squared < reach * abs(reach), slots, -1 - slots))
                size = min(size + count(near), found.shape[1] - WIDTH)
                start += WIDTH
                if start >= stop:
                    break
    return size


@inlined
def _keep_nearest(found: np.ndarray, size: int, limit: float) -> tuple[int, float]:
    """Shrink the squared distance `limit` until oneself and a full list at most are within it."""
    while size > MAX_NEIGHBOURS + 1 and limit > 1e-4:
        limit *= min((MAX_NEIGHBOURS + 1) / size, 0.92)  # the number goes with the area
        kept = 0
        for start in range(0, size, WIDTH):
            squared = load(found[0], start)
            slots = load(found[1], start)
            near = (squared < limit) & (numbered() < size - start)
            append_where(found[0], kept, near, squared)
            append_where(found[1], kept, near, slots)
            kept += count(near)
        size = kept
    return size, limit


@inlined
def in_sight(surface: Surface, cell: int, other: int) -> bool:
    """Whether links lead straight from one cell to the other (Bresenham's line)."""
    across = surface.column[other, 0] - surface.column[cell, 0]
    up = surface.column[other, 1] - surface.column[cell, 1]
    sideways = EAST if across > 0 else WEST
    upward = NORTH if up > 0 else SOUTH
    across = abs(across)
    up = abs(up)
    error = across - up
    for _ in range(across + up):
        goes_sideways = error > 0
        cell = surface.links[np.uint32(cell), np.uint32(sideways if goes_sideways else upward)]
        error += -2 * up if goes_sideways else 2 * across
        if cell == NO_CELL:
            return False
    return cell == other


@hot
def list_neighbours(
    surface: Surface, crowd: Crowd, grid: Grid, start: int, stop: int, found: np.ndarray
) -> None:
    """List each person's nearest others, but none behind a wall or on another floor."""
    people = crowd.people
    bodies = crowd.bodies[crowd.progress[0].buffer]
    place = grid.place
    for slot in range(start, stop):
        me = people[slot]
        x = place[0, slot]
        y = place[1, slot]
        if me.status >= WAITING:
            me.neighbours = 0
            continue
        size = find_people_within(grid, x, y, me.z, place[3, slot], me.sight, found)
        size, limit = _keep_nearest(found, size, me.sight * me.sight)
        me.sight = min(math.sqrt(limit * (MAX_NEIGHBOURS + 3) / max(size, 1)), grid.box[0].sight)
        seen = 0
        for index in range(min(size, MAX_NEIGHBOURS + 1)):
            other = int(found[1, index])
            if other < 0:
                other = -1 - other
                body = bodies[other]
                if people[other].status == PAST_EXIT and (body.x - x) * body.ex + (body.y - y) * body.ey < 0:
                    continue  # someone who has left is followed, but never met
                if not in_sight(surface, me.cell, people[other].cell):
                    continue
            if other != slot and seen < MAX_NEIGHBOURS:
                crowd.neighbours[slot, seen] = other
                seen += 1
        me.neighbours = seen
