"""Travel times through the present crowd, after Kretz's quickest-path field.

A metre costs the time that it takes those who are there now, so a queue at a narrow door costs more than
one of the same length at a wide door.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ..jit import hot, inlined
from ..routing.patch_field import AWAITED, OPEN, SETTLED, march
from ..routing.patches import NO_PATCH, PATCH_SIDE, square_of
from ..space.surface import EAST, NORTH, SOUTH, WEST, Surface, centre
from .movement import find_desired_speed
from .riding import find_running_belt
from .state import EXIT_FIELDS, NO_BELT, NO_FIELD, WAITING, WALKING, Crowd, Routes, Traffic

_FOOTPRINT = 1.5 * PATCH_SIDE  # m from a person at which their weight ends
_MEMORY = 8.0  # s over which traffic is averaged
_FORGOTTEN = 0.01  # presence
_FULL_PRESENCE = 0.25  # from which a patch is as slow as its people; about 0.7 people/m²
_SLOWEST_PACE = 0.12  # of the desired speed
_LOST_TIME = 1.4  # what a second that is lost in a crowd weighs, beside a second's walk
_BLOCKS_WITHIN = 0.4  # m of someone who stands
_IMPATIENCE = 4.0  # what each second of holding others up adds to the slowness there
_HELD_UP = 0.5  # of one's speed lost
_A_DELAY = 3.0  # m
_CLEARS_AFTER = 10.0  # s in which nobody is held up
# Patches that may be settled in a second of the run. Larger sites are therefore looked at less often.
_PATCHES_A_SECOND = 40_000
_PATCHES_A_PERSON = 1
_SCANS_A_PATCH = 8  # patches that are cleared in the time that settling one takes


class _Mark(NamedTuple):
    """What one person leaves on the patches round them."""

    x: float
    y: float
    lag: float  # the share of their speed that they lose
    stands: bool


@inlined
def _mark_of(surface: Surface, routes: Routes, crowd: Crowd, person: Any, body: Any) -> _Mark:
    has_extras = routes.rules[0].has_extras and crowd.extras[person.id].is_used
    speed, _ = find_desired_speed(surface, routes, crowd, person, body.ex, body.ey, has_extras)
    belt = find_running_belt(routes, person.cell)
    if belt != NO_BELT:
        speed = routes.belts[belt].speed
    lag = min(max(1 - (body.vx * body.ex + body.vy * body.ey) / speed, 0.0), 1.0)
    return _Mark(1.0 * body.x, 1.0 * body.y, lag, person.status != WALKING)


@inlined
def _nearness(square: int, place: float) -> float:
    return max(1 - abs((square + 0.5) * PATCH_SIDE - place) / _FOOTPRINT, 0.0)


@inlined
def _leave_mark(
    surface: Surface, patches: np.ndarray, traffic: np.ndarray, first: int, mark: _Mark, share: float
) -> None:
    """Mark a patch and the eight round it. They are found by links, so no mark goes through a wall."""
    column, row = square_of(surface, patches[first].cell)
    for up in range(-1, 2):
        middle = first if up == 0 else patches[first].beside[NORTH if up > 0 else SOUTH]
        if middle == NO_PATCH:
            continue
        for across in range(-1, 2):
            patch = middle if across == 0 else patches[middle].beside[EAST if across > 0 else WEST]
            if patch == NO_PATCH:
                continue
            entry = traffic[patch]
            weight = share * _nearness(column + across, mark.x) * _nearness(row + up, mark.y)
            entry.presence += weight
            entry.lag += weight * mark.lag
            if mark.stands:
                x, y = centre(surface.column, patches[patch].cell)
                entry.is_stood_on |= (x - mark.x) ** 2 + (y - mark.y) ** 2 < _BLOCKS_WITHIN**2
            else:
                entry.holds_up |= mark.lag > _HELD_UP


@inlined
def _is_held_up_beside(patches: np.ndarray, traffic: np.ndarray, patch: int) -> bool:
    holds_up = traffic[patch].holds_up
    for side in range(4):
        holds_up |= traffic[patches[patch].beside[side]].holds_up
    return bool(holds_up)


@hot
def _survey(
    surface: Surface, routes: Routes, crowd: Crowd, traffic: np.ndarray, size: int, elapsed: float
) -> None:
    """Bring the traffic on one size's patches up to date, `elapsed` s after the last time."""
    patches = routes.patches[size]
    memory = math.exp(-elapsed / _MEMORY)
    for entry in traffic:
        if entry.presence > 0:
            kept = memory if entry.presence > _FORGOTTEN else 0.0
            entry.slowness = 0
            entry.is_stood_on = False
            entry.holds_up = False
            entry.presence *= kept
            entry.lag *= kept
    bodies = crowd.bodies[crowd.progress[0].buffer]
    for slot in range(crowd.progress[0].slots):
        person = crowd.people[slot]
        patch = routes.patch_of[size, person.cell]
        if patch != NO_PATCH and (person.status == WALKING or person.status == WAITING):
            mark = _mark_of(surface, routes, crowd, person, bodies[slot])
            _leave_mark(surface, patches, traffic, patch, mark, 1 - memory)
    for patch in range(len(traffic)):
        entry = traffic[patch]
        if entry.presence > 0:
            # Nobody knows how long someone will stand, so a way round is worth more the longer they block.
            if not entry.is_stood_on:
                entry.blocked = 0
            elif _is_held_up_beside(patches, traffic, patch):
                entry.blocked += min(elapsed, _MEMORY)
            pace = max(1 - entry.lag / max(entry.presence, _FULL_PRESENCE), _SLOWEST_PACE)
            entry.slowness = _LOST_TIME * (1 / pace - 1) + _IMPATIENCE * entry.blocked


@hot
def _find_followed_fields(surface: Surface, routes: Routes, crowd: Crowd, followed: np.ndarray) -> bool:
    """Flag the fields that anyone follows or may choose, and say whether any of them is held up."""
    for field in range(len(followed)):
        followed[field] = False
    bodies = crowd.bodies[crowd.progress[0].buffer]
    known = 0
    is_held_up = False
    for slot in range(crowd.progress[0].slots):
        person = crowd.people[slot]
        if person.status == WALKING and person.field != NO_FIELD:
            followed[person.field] = True
            known |= person.known if routes.legs[person.leg].known else 0
            is_held_up |= person.delay > _A_DELAY  # as those are who go round someone
            if not is_held_up:
                is_held_up = _mark_of(surface, routes, crowd, person, bodies[slot]).lag > _HELD_UP
    for field in range(min(len(followed), EXIT_FIELDS)):
        followed[field] |= known >> field & 1 != 0
    return is_held_up


@inlined
def _march_again(routes: Routes, traffic: Traffic, field: int) -> int:
    """March as far as there are people. Returns the patches settled."""
    size = routes.size_of_field[field]
    usual = routes.usual[field]
    quickest = routes.quickest[field]
    awaited = 0
    for patch in range(len(usual)):
        has_route = usual[patch].distance < math.inf
        is_awaited = has_route and traffic.patches[size, patch].presence > 0
        traffic.state[patch] = AWAITED if is_awaited else OPEN if has_route else SETTLED
        awaited += is_awaited
        quickest[patch] = usual[patch]
        if usual[patch].distance > 0:
            quickest[patch].distance = math.inf
    keeps_targets = not routes.rules[0].exit_choice
    return march(
        routes.patches[size],
        traffic.patches[size],
        usual,
        quickest,
        traffic.state,
        traffic.queue,
        awaited,
        keeps_targets,
    )


@hot
def update_travel_times(
    surface: Surface, routes: Routes, crowd: Crowd, traffic: Traffic, now: float, interval: float
) -> None:
    """Make the quickest fields again, if there is a queue or smoke and the work is due.

    `interval` is in s.
    """
    progress = crowd.progress[0]
    allowance = int(interval * (_PATCHES_A_SECOND + _PATCHES_A_PERSON * progress.slots))
    progress.patches = min(progress.patches, 0) + allowance
    if progress.patches <= 0:
        return
    if _find_followed_fields(surface, routes, crowd, routes.has_quickest) or routes.rules[0].sees_smoke:
        progress.held_up_at = now
    if now > progress.held_up_at + _CLEARS_AFTER:
        for field in range(len(routes.has_quickest)):
            routes.has_quickest[field] = False
        return
    scan = len(traffic.state) // _SCANS_A_PATCH
    for size in range(len(traffic.patches)):
        _survey(surface, routes, crowd, traffic.patches[size], size, now - progress.surveyed_at)
        progress.patches -= scan
    progress.surveyed_at = now
    for field in range(len(routes.has_quickest)):
        if routes.has_quickest[field]:
            progress.patches -= scan + _march_again(routes, traffic, field)
