"""One person's step: route, model, move, constrain, leave."""

import math
from typing import Any

import numpy as np

from ..jit import hot, inlined
from ..models.interface import Intent, next_velocity
from ..routing.fields import Fields
from ..space.surface import Surface, centre, height_at
from .constraint import constrained
from .planning import JAM_SPEED
from .state import GONE, LEAVING, NO_FIELD, WALKING, Crowd

GOAL_RADIUS = 0.3  # m
_FAR_AWAY = 1e6  # m; where those who have gone wait until their slot is dropped
_GENTLE_SLOPE = 0.05  # slows nobody
_STEEPEST_SLOPE = 1.0  # slows as much as any


@inlined
def share_of_speed(rise: float) -> float:
    """Speed in plan on a slope, as a share of that on the level.

    Fits Fruin's stair speeds at 27 and 32 degrees: 0.57 and 0.51 m/s up, 0.77 and 0.67 down, for 1.34.
    """
    steepness = min(max(abs(rise) - _GENTLE_SLOPE, 0.0), _STEEPEST_SLOPE)
    return 1 / (1 + (2.9 if rise > 0 else 1.68) * steepness)


@inlined
def _route(surface: Surface, fields: Fields, crowd: Crowd, person: Any, body: Any) -> tuple[float, float]:
    """The wanted direction: to the next waypoint, or down the distance field, or as before."""
    x = y = 0.0
    if person.waypoint < person.waypoints:
        x, y = centre(surface.column, crowd.waypoints[person.id, person.waypoint])
        x, y = x - body.x, y - body.y
    elif person.field != NO_FIELD:
        x, y = fields.heading[person.field, person.cell, 0], fields.heading[person.field, person.cell, 1]
    squared = x * x + y * y
    if squared < 1e-8:
        return body.ex, body.ey
    scale = 1 / math.sqrt(squared)
    return x * scale, y * scale


@inlined
def _distance_to_go(surface: Surface, fields: Fields, person: Any, x: float, y: float) -> float:
    if person.field != NO_FIELD:
        return fields.distance[person.field, person.cell]
    goal_x, goal_y = centre(surface.column, person.goal)
    apart = math.sqrt((goal_x - x) ** 2 + (goal_y - y) ** 2) + abs(surface.height[person.goal] - person.z)
    return max(apart - GOAL_RADIUS, 0.0)


@hot
def step_people(
    params: Any, surface: Surface, fields: Fields, crowd: Crowd, start: int, stop: int, dt: float
) -> int:
    """Step the slots from `start` to `stop`, and return how many of them reached their target."""
    progress = crowd.progress[0]
    bodies, next_bodies = crowd.bodies[progress.buffer], crowd.bodies[1 - progress.buffer]
    arrived = 0
    for slot in range(start, stop):
        person, body, after = crowd.people[slot], bodies[slot], next_bodies[slot]
        if person.status == GONE:
            after.x = after.y = _FAR_AWAY
            continue
        ex, ey = _route(surface, fields, crowd, person, body)
        rise = surface.slope[person.cell, 0] * ex + surface.slope[person.cell, 1] * ey
        intent = Intent(ex, ey, person.speed * share_of_speed(rise), person.mass, person.cell, slot)
        vx, vy = next_velocity(
            params, surface, body, intent, bodies, crowd.neighbours[slot, : person.neighbours], dt
        )
        to_x, to_y = float(np.float32(body.x + vx * dt)), float(np.float32(body.y + vy * dt))
        person.cell, x, y = constrained(surface, person.cell, body.x, body.y, to_x, to_y)
        if x != to_x or y != to_y:
            vx, vy = (x - body.x) / dt, (y - body.y) / dt
        person.z = height_at(surface, person.cell, x, y)
        person.slow_for = person.slow_for + dt if vx * ex + vy * ey < min(JAM_SPEED, intent.speed / 2) else 0
        after.x, after.y, after.vx, after.vy, after.ex, after.ey = x, y, vx, vy, ex, ey
        after.radius, after.to_go = body.radius, _distance_to_go(surface, fields, person, x, y)
        if after.to_go == 0 and person.status == WALKING:
            person.status = LEAVING
            crowd.left_at[person.id], crowd.left_from[person.id] = (progress.step + 1) * dt, person.cell
            arrived += 1
    return arrived
