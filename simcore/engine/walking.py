"""One person's step: route, model, move, constrain, leave."""

import math
from typing import Any

import numpy as np

from ..jit import as_float32, hot, inlined
from ..lanes import gather, numbered, prefetch, sqrt, where
from ..models.interface import Intent, Others, next_velocity
from ..space.surface import Surface, centre, height_at
from .constraint import constrained
from .state import BEYOND, GONE, LEAVING, NO_FIELD, NO_LEG, WAITING, WALKING, Crowd, Routes

_FAR_AWAY = 1e4  # m
_GENTLE_SLOPE = 0.05  # slows nobody
_STEEPEST_SLOPE = 1.0  # slows as much as any
_JAM_SPEED = 0.1  # m/s
_RECOVERY = 4.0  # a second at full speed undoes this many of being jammed
_LONGEST_JAM = 10.0  # s that count
_FULL_VIGOUR_FROM, _LEAST_VIGOUR = 20.0, 0.4  # m from the goal; and the share of drive at the goal
_SLACK_VIGOUR = 0.15
_SEEN_BEYOND = 1.6  # s
_RELAXATION_BEYOND = 1.0  # s; longer than alone, as there is a crowd there too
_PREFETCH = 6  # slots ahead


@inlined
def share_of_speed(rise: float) -> float:
    """Speed in plan on a slope, as a share of that on the level.

    Fits Fruin's stair speeds at 27 and 32 degrees: 0.57 and 0.51 m/s up, 0.77 and 0.67 down, for 1.34.
    """
    steepness = min(max(abs(rise) - _GENTLE_SLOPE, 0.0), _STEEPEST_SLOPE)
    return 1 / (1 + (2.9 if rise > 0 else 1.68) * steepness)


@inlined
def _heading(surface: Surface, routes: Routes, crowd: Crowd, person: Any, body: Any) -> tuple[float, float]:
    """The wanted direction: to the next corner of a path, or down the distance field, or as before."""
    x = y = 0.0
    if person.corner < person.corners:
        x, y = centre(surface.column, crowd.corners[person.id, person.corner])
        x, y = x - body.x, y - body.y
    elif person.field != NO_FIELD:
        x, y = routes.fields[person.field, person.cell].x, routes.fields[person.field, person.cell].y
    squared = x * x + y * y
    if squared < 1e-8:
        return body.ex, body.ey
    scale = 1 / math.sqrt(squared)
    return x * scale, y * scale


@inlined
def _intent(surface: Surface, routes: Routes, crowd: Crowd, person: Any, body: Any) -> Intent:
    ex, ey = _heading(surface, routes, crowd, person, body)
    pace = share_of_speed(surface.slope[person.cell, 0] * ex + surface.slope[person.cell, 1] * ey)
    if len(routes.pace):
        pace *= routes.pace[person.cell]
    vigour = _SLACK_VIGOUR if person.slack else 1.0
    if routes.rules[0].priority:
        vigour *= _LEAST_VIGOUR + (1 - _LEAST_VIGOUR) * min(person.to_go / _FULL_VIGOUR_FROM, 1.0)
    return Intent(
        ex, ey, person.speed * pace, pace, vigour, person.mass, person.cell, person.jammed, person.id
    )


@inlined
def others_of(bodies: np.ndarray, neighbours: np.ndarray, listed: int, slot: int) -> Others:
    x, y, vx, vy, ex, ey, radius, stream = gather(bodies, neighbours)
    dx, dy = where(numbered() < listed, bodies[slot].x - x, _FAR_AWAY), bodies[slot].y - y
    # Two on one spot are parted along an angle of their own.
    on_one_spot = dx * dx + dy * dy < 1e-12
    dx, dy = where(on_one_spot, 1e-6 * (slot % 3 - 1), dx), where(on_one_spot, 1e-6 * (slot % 2 - 0.5), dy)
    distance = sqrt(dx * dx + dy * dy)
    scale = 1 / distance
    return Others(dx * scale, dy * scale, distance, vx, vy, ex, ey, radius, stream)


@inlined
def _distance_to_go(surface: Surface, routes: Routes, person: Any, x: float, y: float) -> float:
    if person.field != NO_FIELD:
        return routes.fields[person.field, person.cell].distance
    leg = routes.legs[person.leg]
    goal_x, goal_y = centre(surface.column, leg.goal)
    apart = math.sqrt((goal_x - x) ** 2 + (goal_y - y) ** 2)
    on_last_stretch = person.corners > 0 and person.corner + 1 == person.corners
    return max(apart - leg.radius, 0.0 if on_last_stretch else 0.01)


@inlined
def _arrive(routes: Routes, crowd: Crowd, person: Any, now: float) -> None:
    leg = routes.legs[person.leg]
    if leg.next != NO_LEG:
        person.leg, person.waits_until, person.must_choose = leg.next, now + leg.wait, True
        person.status = WAITING if leg.wait > 0 else WALKING
        return
    if leg.known:
        exit = routes.fields[person.field, person.cell].target
        if not routes.exits[exit].is_open:
            return
        crowd.left_by[person.id] = exit
    person.status, crowd.left_at[person.id] = LEAVING, now


@inlined
def _walk_on(person: Any, body: Any, after: Any, dt: float) -> None:
    share = dt / _RELAXATION_BEYOND
    after.vx = body.vx + share * (person.speed * body.ex - body.vx)
    after.vy = body.vy + share * (person.speed * body.ey - body.vy)
    after.x, after.y = body.x + after.vx * dt, body.y + after.vy * dt
    after.ex, after.ey, after.radius, after.stream = body.ex, body.ey, body.radius, body.stream


@inlined
def _prefetch_cell(surface: Surface, routes: Routes, person: Any) -> None:
    cell = person.cell
    prefetch(routes.fields, max(person.field, 0) * routes.fields.shape[1] + cell)
    prefetch(surface.slope, 2 * cell)
    prefetch(surface.column, 2 * cell)
    prefetch(surface.links, 4 * cell)
    prefetch(surface.first_line, cell)
    prefetch(surface.clearance, cell)
    prefetch(surface.height, cell)


@hot
def step_people(
    params: Any, surface: Surface, routes: Routes, crowd: Crowd, start: int, stop: int, dt: float
) -> None:
    progress = crowd.progress[0]
    bodies, next_bodies = crowd.bodies[progress.buffer], crowd.bodies[1 - progress.buffer]
    then = (progress.step + 1) * dt
    for slot in range(start, stop):
        _prefetch_cell(surface, routes, crowd.people[min(slot + _PREFETCH, stop - 1)])
        person, body, after = crowd.people[slot], bodies[slot], next_bodies[slot]
        if person.status == BEYOND:
            _walk_on(person, body, after, dt)
            if then > crowd.left_at[person.id] + _SEEN_BEYOND:
                person.status = GONE
            continue
        if person.status >= WAITING or then <= person.waits_until:
            after.x, after.y, after.radius = (
                (-_FAR_AWAY if person.status == GONE else body.x),
                body.y,
                body.radius,
            )
            after.vx = after.vy = after.ex = after.ey = 0
            continue
        intent = _intent(surface, routes, crowd, person, body)
        others = others_of(bodies, crowd.neighbours[slot], person.neighbours, slot)
        vx, vy = next_velocity(params, surface, body, intent, others, dt)
        to_x, to_y = 1.0 * as_float32(body.x + vx * dt), 1.0 * as_float32(body.y + vy * dt)
        person.cell, x, y = constrained(surface, person.cell, body.x, body.y, to_x, to_y)
        if x != to_x or y != to_y:
            vx, vy = (x - body.x) / dt, (y - body.y) / dt
        person.z, person.to_go = (
            height_at(surface, person.cell, x, y),
            _distance_to_go(surface, routes, person, x, y),
        )
        headway = (vx * intent.ex + vy * intent.ey) / intent.speed
        change = 1.0 if headway < min(_JAM_SPEED / intent.speed, 0.5) else -_RECOVERY * headway
        person.jammed = min(max(person.jammed + change * dt, 0.0), _LONGEST_JAM)
        after.x, after.y, after.vx, after.vy = x, y, vx, vy
        after.ex, after.ey, after.radius = intent.ex, intent.ey, body.radius
        after.stream = -1 - person.id if person.corner < person.corners else person.field
        if person.to_go == 0 and person.status == WALKING and not person.must_choose:
            _arrive(routes, crowd, person, then)
