"""Sources: letting people in when they are due and there is room."""

from typing import NamedTuple

import numpy as np

from ..jit import hot, inlined
from ..space.surface import Surface, centre, is_roomy, walk
from .chance import chance
from .neighbours import SIGHT_HEIGHT, Grid, people_within
from .state import Crowd, record

_ELBOW_ROOM = 0.01  # m
_BESIDE = 0.8  # m from their own place that someone may enter when it is taken
_TRIES = 6  # places tried for one person
_REFUSALS = 3  # in one round, after which a source's area counts as full

ARRIVAL = record(
    due=np.float32,  # s
    entered=np.float32,  # s, or NaN
    source=np.int32,
    first_cell=np.int32,  # their source's part of Arrivals.cells; empty if they have a place of their own
    last_cell=np.int32,
)


class Arrivals(NamedTuple):
    """The people who are not there at the start, in order of time."""

    schedule: np.ndarray  # ARRIVAL
    people: np.ndarray
    bodies: np.ndarray
    cells: np.ndarray
    refusals: np.ndarray  # (sources,)


@inlined
def _has_room(
    crowd: Crowd, grid: Grid, sorted_slots: int, x: float, y: float, z: float, apart: float, found: np.ndarray
) -> bool:
    progress = crowd.progress[0]
    for slot in range(sorted_slots, progress.slots):  # those who have just entered are not in the grid
        body = crowd.bodies[progress.buffer, slot]
        if (body.x - x) ** 2 + (body.y - y) ** 2 < apart * apart and abs(
            crowd.people[slot].z - z
        ) < SIGHT_HEIGHT:
            return False
    return people_within(grid, x, y, z, 0.0, apart, found) == 0


@hot
def let_in(
    surface: Surface, arrivals: Arrivals, crowd: Crowd, grid: Grid, seed: int, now: float, found: np.ndarray
) -> bool:
    """Add those who are due to the slots, and say whether there were any."""
    progress, schedule = crowd.progress[0], arrivals.schedule
    sorted_slots = progress.slots
    for source in range(len(arrivals.refusals)):
        arrivals.refusals[source] = 0
    for index in range(progress.first_due, len(schedule)):
        arrival, person, body = schedule[index], arrivals.people[index], arrivals.bodies[index]
        if arrival.due > now + 1e-3:
            break
        choices = arrival.last_cell - arrival.first_cell
        if arrival.entered >= 0 or arrivals.refusals[arrival.source] == _REFUSALS:
            continue
        for attempt in range(_TRIES):
            moment = 2 * (progress.step * _TRIES + attempt)
            one, other = chance(seed, person.id, moment), chance(seed, person.id, moment + 1)
            if choices:
                cell = arrivals.cells[arrival.first_cell + int(one * choices)]
                x, y = centre(surface.column, cell)
            else:  # their own place, or if that is taken, one ever further beside it
                reach = _BESIDE * attempt / (_TRIES - 1)
                x, y = body.x + reach * (2 * one - 1), body.y + reach * (2 * other - 1)
                cell, blocked = walk(surface, person.cell, body.x, body.y, x, y)
                if attempt and (blocked >= 0 or not is_roomy(surface, cell)):
                    continue
            z = surface.height[cell]
            if _has_room(crowd, grid, sorted_slots, x, y, z, 2 * body.radius + _ELBOW_ROOM, found):
                arrival.entered, body.x, body.y, person.z, person.cell = now, x, y, z, cell
                person.waits_until += now
                crowd.people[progress.slots], crowd.bodies[progress.buffer, progress.slots] = person, body
                progress.slots, progress.entered = progress.slots + 1, progress.entered + 1
                break
        arrivals.refusals[arrival.source] += choices > 0 and not arrival.entered >= 0
    while progress.first_due < len(schedule) and schedule[progress.first_due].entered >= 0:
        progress.first_due += 1
    return progress.slots > sorted_slots
