"""Turning a person from the shortest way, which the cells give exactly, to the quickest, which patches give."""

import math
from typing import Any

from ..jit import inlined
from ..routing.floor_field import heading_of
from ..routing.patches import NO_PATCH
from ..space.surface import EAST, NORTH, SOUTH, WEST, Surface, centre, walk
from .chance import chance
from .state import NO_FIELD, Routes
from .ways import quickest_way

_AGREE = 0.6  # the cosine between two headings that take the same way
_SLIGHT_TURN = math.cos(math.radians(12))
_FEELER = 0.6  # m ahead that a heading must be free of walls
_NEAR_A_TIE = 0.8  # m
_WAYS_PART = math.cos(math.radians(20))
_KEEPS_TO_A_TOSS = 1.2  # s


@inlined
def _is_free(surface: Surface, person: Any, body: Any, x: float, y: float) -> bool:
    if surface.clearance[person.cell] > _FEELER:
        return True
    return walk(surface, person.cell, body.x, body.y, body.x + _FEELER * x, body.y + _FEELER * y)[1] < 0


@inlined
def _toward_next_patch(
    surface: Surface, routes: Routes, field: int, patch: int, body: Any, x: float, y: float
) -> tuple[float, float]:
    """The direction to the middle of the next patch, which finds a door where a bare heading meets its jamb."""
    patches = routes.patches[routes.size_of_field[field]]
    side = (EAST if x > 0 else WEST) if abs(x) >= abs(y) else (NORTH if y > 0 else SOUTH)
    beside = patches[patch].beside[side]
    to_x, to_y = centre(surface.column, patches[patch if beside == NO_PATCH else beside].cell)
    scale = 1 / max(math.hypot(to_x - body.x, to_y - body.y), 1e-3)
    return (to_x - body.x) * scale, (to_y - body.y) * scale


@inlined
def _head(person: Any, x: float, y: float) -> None:
    person.has_own_heading = True
    person.turn_x = x
    person.turn_y = y


@inlined
def toss_for_a_tie(surface: Surface, routes: Routes, person: Any, body: Any, now: float) -> None:
    """Someone who sets out from where two ways are as good takes either."""
    size = routes.size_of_field[person.field]
    patch = routes.patch_of[size, person.cell]
    if patch == NO_PATCH:
        return
    x, y = heading_of(routes.usual[person.field, patch])
    angle = 2 * math.pi * chance(routes.rules[0].seed, person.id, -(2**40) - person.leg)
    dx = _NEAR_A_TIE * math.cos(angle)
    dy = _NEAR_A_TIE * math.sin(angle)
    cell, blocked = walk(surface, person.cell, body.x, body.y, body.x + dx, body.y + dy)
    if blocked >= 0 or routes.patch_of[size, cell] == NO_PATCH:
        return
    other_x, other_y = heading_of(routes.usual[person.field, routes.patch_of[size, cell]])
    ways_part = x * other_x + y * other_y < _WAYS_PART and (other_x - x) * dx + (other_y - y) * dy > 0
    if ways_part and (other_x or other_y) and _is_free(surface, person, body, 2 * other_x, 2 * other_y):
        _head(person, other_x, other_y)
        person.steers_from = now + _KEEPS_TO_A_TOSS


@inlined
def steer(surface: Surface, routes: Routes, person: Any, body: Any) -> None:
    """Set the turn from the shortest way; or a heading of their own, where the quickest is another way."""
    rules = routes.rules[0]
    field = person.field
    person.has_own_heading = False
    person.turn_x = 1
    person.turn_y = 0
    person.delay = 0
    if field == NO_FIELD:
        return
    has_patches = routes.patch_of.shape[1] > 0
    patch = routes.patch_of[routes.size_of_field[field], person.cell] if has_patches else NO_PATCH
    if patch == NO_PATCH or not 0 < routes.usual[field, patch].distance < math.inf:
        if field < len(routes.fields):
            person.target = routes.fields[field, person.cell].target
        return
    usual = routes.usual[field, patch]
    quickest = quickest_way(routes, field, patch)
    if not rules.by_travel_time and quickest.target == usual.target:
        quickest = usual
    person.target = quickest.target
    person.delay = quickest.distance - usual.distance
    x, y = heading_of(quickest)
    shortest_x = 0.0
    shortest_y = 0.0
    if field < len(routes.fields):
        shortest = routes.fields[field, person.cell]
        if not (rules.by_travel_time or rules.exit_choice) or (
            not rules.exit_choice and shortest.target != usual.target
        ):
            person.target = shortest.target
            return
        shortest_x, shortest_y = heading_of(shortest)
        usual_x, usual_y = heading_of(usual)
        cosine = usual_x * x + usual_y * y
        sine = usual_x * y - usual_y * x
        if cosine > _AGREE and shortest_x * usual_x + shortest_y * usual_y > _AGREE:
            x = shortest_x * cosine - shortest_y * sine
            y = shortest_x * sine + shortest_y * cosine
            if cosine > _SLIGHT_TURN or _is_free(surface, person, body, x, y):
                person.turn_x = cosine
                person.turn_y = sine
            return
    if _is_free(surface, person, body, x, y):
        _head(person, x, y)
    elif shortest_x * x + shortest_y * y <= 0:
        x, y = _toward_next_patch(surface, routes, field, patch, body, x, y)
        _head(person, x, y)
