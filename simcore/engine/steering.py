"""Turning a person from the shortest way, which cells give exactly, to the quickest, which patches give."""

import math
from typing import Any

from ..jit import inlined
from ..routing.floor_field import heading_of
from ..routing.patches import NO_PATCH, PATCH_SIDE
from ..space.surface import EAST, NORTH, SOUTH, WEST, Surface, centre, walk
from .chance import chance
from .state import NO_FIELD, Routes
from .ways import quickest_way, way_from

# Cosines between two headings.
_SLIGHT_TURN = math.cos(math.radians(12))
_WAYS_PART = math.cos(math.radians(20))
_SAME_WAY = math.cos(math.radians(50))
_TURNING_AWAY = math.cos(math.radians(70))
_FEELER = 0.6  # m ahead that a heading must be free of walls
# Each person hesitates for their own share of a time before they turn away from the shortest way. If all
# turned at once, they would overfill the other way before its queue showed, the more so if it is far off.
_HESITATION_AT_HAND = 1.0  # s
_HESITATION_A_METRE = 3.0  # s more for each metre that the other way first leads away from the goal
_PATCHES_AHEAD = 20  # in which that is looked for
_PATCHES_FOR_SMOKE = 200
_STRIDE = 0.3  # m
_STRIDES = 4
_OWN_DELAY = 3.0  # m that one person who is held up adds to their own way
_A_CROWD = 4  # neighbours, among whom nobody is left to go in circles
_NEAR_A_TIE = 0.5  # m
_KEEPS_TO_A_TOSS = 1.2  # s
# Moments for `chance` that no step has.
_TOSS = -(2**40)
_HESITATION = -(2**41)


@inlined
def _is_free(surface: Surface, person: Any, body: Any, x: float, y: float) -> bool:
    if surface.clearance[person.cell] > _FEELER * math.sqrt(x * x + y * y):
        return True
    return walk(surface, person.cell, body.x, body.y, body.x + _FEELER * x, body.y + _FEELER * y)[1] < 0


@inlined
def _head(person: Any, x: float, y: float) -> None:
    person.has_own_heading = True
    person.turn_x = x
    person.turn_y = y


@inlined
def _find_next_patch(patches: Any, patch: int, x: float, y: float) -> int:
    side = (EAST if x > 0 else WEST) if abs(x) >= abs(y) else (NORTH if y > 0 else SOUTH)
    return int(patches[patch].beside[side])


@inlined
def _head_for_next_patch(
    surface: Surface, patches: Any, patch: int, person: Any, body: Any, x: float, y: float
) -> None:
    """The middle of the next patch leads into a door where the bare heading (x, y) meets its jamb."""
    beside = _find_next_patch(patches, patch, x, y)
    to_x, to_y = centre(surface.column, patches[patch if beside == NO_PATCH else beside].cell)
    _head(person, to_x - body.x, to_y - body.y)


@inlined
def toss_for_a_tie(surface: Surface, routes: Routes, person: Any, body: Any, now: float) -> None:
    """Someone who sets out from where two ways are as good takes either."""
    x, y = heading_of(way_from(routes, person.field, person.cell))
    angle = 2 * math.pi * chance(routes.rules[0].seed, person.id, _TOSS - person.leg)
    dx = _NEAR_A_TIE * math.cos(angle)
    dy = _NEAR_A_TIE * math.sin(angle)
    cell, blocked = walk(surface, person.cell, body.x, body.y, body.x + dx, body.y + dy)
    other_x, other_y = heading_of(way_from(routes, person.field, cell))
    if blocked >= 0 or not ((x or y) and (other_x or other_y)):
        return
    ways_part = x * other_x + y * other_y < _WAYS_PART and (other_x - x) * dx + (other_y - y) * dy > 0
    if ways_part and _is_free(surface, person, body, 2 * other_x, 2 * other_y):
        _head(person, other_x, other_y)
        person.steers_from = now + _KEEPS_TO_A_TOSS


@inlined
def _is_shortest_way_clear(
    surface: Surface, routes: Routes, person: Any, body: Any, usual: Any, quickest: Any
) -> bool:
    """Whether the next metre of it gains as much time as distance.

    Patches zigzag through a narrow place. Whoever followed them and the cells by turns could go in circles.
    """
    cell = person.cell
    x = 1.0 * body.x
    y = 1.0 * body.y
    for _ in range(_STRIDES):
        ex, ey = heading_of(routes.fields[person.field, cell])
        cell, blocked = walk(surface, cell, x, y, x + _STRIDE * ex, y + _STRIDE * ey)
        x, y = centre(surface.column, cell) if blocked >= 0 else (x + _STRIDE * ex, y + _STRIDE * ey)
    patch = routes.patch_of[routes.size_of_field[person.field], cell]
    time_gained = quickest.distance - quickest_way(routes, person.field, patch).distance
    distance_gained = usual.distance - routes.usual[person.field, patch].distance
    return bool(
        time_gained > max(distance_gained - _STRIDE, 0.0) and time_gained < distance_gained + _OWN_DELAY
    )


@inlined
def _measure_way_back(routes: Routes, person: Any) -> float:
    """How many m further from the goal the start of the quickest way leads."""
    size = routes.size_of_field[person.field]
    patch = routes.patch_of[size, person.cell]
    here = routes.usual[person.field, patch].distance
    furthest = here
    for _ in range(_PATCHES_AHEAD):
        x, y = heading_of(quickest_way(routes, person.field, patch))
        patch = _find_next_patch(routes.patches[size], patch, x, y)
        if not routes.usual[person.field, patch].distance < math.inf:
            break
        furthest = max(furthest, routes.usual[person.field, patch].distance)
    return float(furthest - here)


@inlined
def _leads_into_smoke(routes: Routes, person: Any) -> bool:
    """Whether the shortest way does, so that there is no queue to hesitate over."""
    if not routes.rules[0].sees_smoke:
        return False
    size = routes.size_of_field[person.field]
    patch = routes.patch_of[size, person.cell]
    added = 0.0
    for _ in range(_PATCHES_FOR_SMOKE):
        added += PATCH_SIDE * routes.smoke[size, patch]
        way = routes.usual[person.field, patch]
        if added > _OWN_DELAY or not 0 < way.distance < math.inf:
            break
        x, y = heading_of(way)
        patch = _find_next_patch(routes.patches[size], patch, x, y)
    return added > _OWN_DELAY


@inlined
def _keeps_shortest_way(
    surface: Surface, routes: Routes, person: Any, body: Any, usual: Any, quickest: Any, interval: float
) -> bool:
    """Follow the cells if the patches take the same way, turned as the crowd turns the patches."""
    shortest = routes.fields[person.field, person.cell]
    shortest_x, shortest_y = heading_of(shortest)
    usual_x, usual_y = heading_of(usual)
    x, y = heading_of(quickest)
    cosine = usual_x * x + usual_y * y
    sine = usual_x * y - usual_y * x
    if cosine > _SAME_WAY and shortest_x * usual_x + shortest_y * usual_y > _SAME_WAY:
        turned_x = shortest_x * cosine - shortest_y * sine
        turned_y = shortest_x * sine + shortest_y * cosine
        if cosine > _SLIGHT_TURN or _is_free(surface, person, body, turned_x, turned_y):
            person.turn_x = cosine
            person.turn_y = sine
            return True
    if person.neighbours < _A_CROWD and _is_shortest_way_clear(
        surface, routes, person, body, usual, quickest
    ):
        return True
    if cosine < _TURNING_AWAY:
        person.hesitated += interval
        longest = _HESITATION_AT_HAND + _HESITATION_A_METRE * _measure_way_back(routes, person)
        if person.hesitated < longest * chance(routes.rules[0].seed, person.id, _HESITATION):
            if person.hesitated > _HESITATION_AT_HAND and _leads_into_smoke(routes, person):
                return False
            person.target = shortest.target
            return True
    return shortest_x * x + shortest_y * y > _SAME_WAY and not _is_free(surface, person, body, x, y)


@inlined
def steer(surface: Surface, routes: Routes, person: Any, body: Any, interval: float) -> None:
    """Set a person's turn from the shortest way, or a heading of their own, for the next `interval` s."""
    rules = routes.rules[0]
    field = person.field
    person.has_own_heading = False
    person.turn_x = 1
    person.turn_y = 0
    person.delay = 0
    if field == NO_FIELD:
        return
    has_cells = field < len(routes.fields)
    if has_cells:
        person.target = routes.fields[field, person.cell].target
        if not routes.has_quickest[field]:
            return
    size = routes.size_of_field[field]
    patch = routes.patch_of[size, person.cell]
    usual = routes.usual[field, patch]
    if not 0 < usual.distance < math.inf:
        return
    quickest = quickest_way(routes, field, patch)
    person.delay = quickest.distance - usual.distance
    if has_cells:
        changes_exit = quickest.target != person.target
        if not (rules.exit_choice if changes_exit else rules.by_travel_time):
            return
        person.target = quickest.target
        if _keeps_shortest_way(surface, routes, person, body, usual, quickest, interval):
            return
    x, y = heading_of(quickest)
    if _is_free(surface, person, body, x, y):
        _head(person, x, y)
    else:
        _head_for_next_patch(surface, routes.patches[size], patch, person, body, x, y)
