"""One person's step: route, model, move, constrain, leave."""

import math
from typing import Any

import numpy as np

from ..jit import as_bool, as_float32, hot, inlined
from ..lanes import gather, numbered, prefetch, sqrt, where
from ..space.surface import Surface, centre, height_at, walk
from .constraint import constrain_move
from .model_api import Intent, Others, make_route_id, next_velocity
from .riding import carry_along, find_running_belt, intend_on_belt, move_with_belt
from .state import GONE, HELD, LEAVING, NO_BELT, NO_FIELD, NO_LEG, PAST_EXIT, WAITING, WALKING, Crowd, Routes
from .ways import way_from

STAIR_SLOPE = math.tan(math.radians(30))  # at which tables give speeds on stairs

_FAR_AWAY = 1e4  # m
_GENTLE_SLOPE = 0.05  # slows nobody
_STEEPEST_SLOPE = 1.0  # slows as much as any
_JAM_SPEED = 0.1  # m/s
_RECOVERY = 4.0  # a second at full speed undoes this many of being jammed
_LONGEST_JAM = 10.0  # s that count
_FULL_DRIVE_FROM = 20.0  # m from the goal
_MIN_DRIVE_FACTOR = 0.4  # at the goal
_YIELDING_DRIVE_FACTOR = 0.15
_SEEN_PAST_EXIT = 1.6  # s
_RELAXATION_PAST_EXIT = 1.0  # s; longer than alone, as there is a crowd there too
_PREFETCH = 6  # slots ahead


@inlined
def slope_speed_factor(rise: float) -> float:
    """Speed in plan on a slope, as a share of that on the level.

    Fits Fruin's stair speeds at 27 and 32 degrees: 0.57 and 0.51 m/s up, 0.77 and 0.67 down, for 1.34.
    """
    steepness = min(max(abs(rise) - _GENTLE_SLOPE, 0.0), _STEEPEST_SLOPE)
    return 1 / (1 + (2.9 if rise > 0 else 1.68) * steepness)


@inlined
def speed_factor_at(surface: Surface, routes: Routes, cell: int, ex: float, ey: float) -> float:
    """The share of their speed that slope and zones leave to someone who heads along (ex, ey)."""
    factor = slope_speed_factor(surface.slope[cell, 0] * ex + surface.slope[cell, 1] * ey)
    return factor * routes.speed_factor[cell] if len(routes.speed_factor) else factor


@inlined
def find_desired_speed(
    surface: Surface, routes: Routes, crowd: Crowd, person: Any, ex: float, ey: float, has_extras: bool
) -> tuple[float, float]:
    """The m/s that someone wants along (ex, ey), and the share of their speed that slope and zones leave."""
    factor = speed_factor_at(surface, routes, person.cell, ex, ey)
    if not has_extras:
        return person.speed * factor, factor
    extra = crowd.extras[person.id]
    rise = surface.slope[person.cell, 0] * ex + surface.slope[person.cell, 1] * ey
    own = extra.up_factor if rise > 0 else extra.down_factor
    factor *= 1 + (own - 1) * min(abs(rise) / extra.full_slope, 1.0)
    return min(person.speed, extra.pace) * factor, min(factor, 1.0)


@inlined
def _keep_wheels_clear(
    surface: Surface, routes: Routes, cell: int, x: float, y: float, to_x: float, to_y: float
) -> tuple[float, float]:
    """A wheelchair slides along the edge of the floor that it can use, however it is pushed."""
    if routes.bars_wheels[cell] or _is_clear_for_wheels(surface, routes, cell, x, y, to_x, to_y):
        return to_x, to_y
    along_x = _is_clear_for_wheels(surface, routes, cell, x, y, to_x, y)
    along_y = _is_clear_for_wheels(surface, routes, cell, x, y, x, to_y)
    if along_x and not (along_y and abs(to_y - y) > abs(to_x - x)):
        return to_x, y
    return x, (to_y if along_y else y)


@inlined
def _is_clear_for_wheels(
    surface: Surface, routes: Routes, cell: int, x: float, y: float, to_x: float, to_y: float
) -> bool:
    return not routes.bars_wheels[walk(surface, cell, x, y, to_x, to_y)[0]]


@inlined
def _heading(surface: Surface, routes: Routes, crowd: Crowd, person: Any, body: Any) -> tuple[float, float]:
    """The desired direction: to the next corner of a path, or down the floor field, or as before."""
    x = 0.0
    y = 0.0
    if person.corner < person.corners:
        x, y = centre(surface.column, crowd.corners[person.id, person.corner])
        x = x - body.x
        y = y - body.y
    elif person.has_own_heading:
        x = person.turn_x
        y = person.turn_y
    elif person.field != NO_FIELD:
        way = way_from(routes, person.field, person.cell)
        x = way.x * person.turn_x - way.y * person.turn_y
        y = way.x * person.turn_y + way.y * person.turn_x
    squared = x * x + y * y
    if squared < 1e-8:
        return body.ex, body.ey
    scale = 1 / math.sqrt(squared)
    return x * scale, y * scale


@inlined
def _intent(
    surface: Surface, routes: Routes, crowd: Crowd, person: Any, body: Any, has_extras: bool
) -> Intent:
    ex, ey = _heading(surface, routes, crowd, person, body)
    speed, speed_factor = find_desired_speed(surface, routes, crowd, person, ex, ey, has_extras)
    drive_factor = _YIELDING_DRIVE_FACTOR if person.is_yielding else 1.0
    if routes.rules[0].priority:
        drive_factor *= _MIN_DRIVE_FACTOR + (1 - _MIN_DRIVE_FACTOR) * min(
            person.to_go / _FULL_DRIVE_FROM, 1.0
        )
    return Intent(
        ex,
        ey,
        speed,
        speed_factor,
        drive_factor,
        person.mass,
        person.cell,
        person.jammed,
        person.id,
    )


@inlined
def gather_others(bodies: np.ndarray, neighbours: np.ndarray, listed: int, slot: int) -> Others:
    x, y, vx, vy, ex, ey, radius, route_id = gather(bodies, neighbours)
    dx = where(numbered() < listed, bodies[slot].x - x, _FAR_AWAY)
    dy = bodies[slot].y - y
    # Two on one spot are parted along an angle of their own.
    on_one_spot = dx * dx + dy * dy < 1e-12
    dx = where(on_one_spot, 1e-6 * (slot % 3 - 1), dx)
    dy = where(on_one_spot, 1e-6 * (slot % 2 - 0.5), dy)
    distance = sqrt(dx * dx + dy * dy)
    scale = 1 / distance
    return Others(dx * scale, dy * scale, distance, vx, vy, ex, ey, radius, route_id)


@inlined
def _distance_to_go(surface: Surface, routes: Routes, person: Any, x: float, y: float) -> float:
    if person.field != NO_FIELD:
        return way_from(routes, person.field, person.cell).distance
    leg = routes.legs[person.leg]
    goal_x, goal_y = centre(surface.column, leg.goal)
    apart = math.sqrt((goal_x - x) ** 2 + (goal_y - y) ** 2)
    on_last_stretch = person.corners > 0 and person.corner + 1 == person.corners
    return max(apart - leg.radius, 0.0 if on_last_stretch else 0.01)


@inlined
def _arrive(routes: Routes, crowd: Crowd, person: Any, now: float) -> None:
    leg = routes.legs[person.leg]
    if leg.next != NO_LEG:
        person.leg = leg.next
        person.waits_until = now + leg.wait
        person.must_choose = True
        person.status = WAITING if leg.wait > 0 else WALKING
        return
    if leg.known:
        exit = routes.fields[person.field, person.cell].target
        if not routes.is_open[exit]:
            return
        crowd.left_by[person.id] = exit
    person.status = LEAVING
    crowd.left_at[person.id] = now


@inlined
def _route_id(routes: Routes, person: Any) -> float:
    """Routes are numbered by their exit, and after those by their field. A path is a route of one's own."""
    if person.corner < person.corners:
        return -1.0 - person.id
    to_an_exit = routes.legs[person.leg].known
    return make_route_id(person.target if to_an_exit else len(routes.is_open) + person.field, person.delay)


@inlined
def _walk_on(person: Any, body: Any, after: Any, dt: float) -> None:
    share = dt / _RELAXATION_PAST_EXIT
    after.vx = body.vx + share * (person.speed * body.ex - body.vx)
    after.vy = body.vy + share * (person.speed * body.ey - body.vy)
    after.x = body.x + after.vx * dt
    after.y = body.y + after.vy * dt
    after.ex = body.ex
    after.ey = body.ey
    after.radius = body.radius
    after.route_id = body.route_id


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
    """The loop is compiled twice, so that a plain run pays nothing for extras, in time or in rounding."""
    if routes.rules[0].has_extras:
        _step_with_extras(params, surface, routes, crowd, start, stop, dt)
    else:
        _step_each(params, surface, routes, crowd, start, stop, dt, as_bool(False))


@hot
def _step_with_extras(
    params: Any, surface: Surface, routes: Routes, crowd: Crowd, start: int, stop: int, dt: float
) -> None:
    _step_each(params, surface, routes, crowd, start, stop, dt, as_bool(True))


@inlined
def _step_each(
    params: Any,
    surface: Surface,
    routes: Routes,
    crowd: Crowd,
    start: int,
    stop: int,
    dt: float,
    with_extras: bool,
) -> None:
    progress = crowd.progress[0]
    bodies = crowd.bodies[progress.buffer]
    next_bodies = crowd.bodies[1 - progress.buffer]
    then = (progress.step + 1) * dt
    for slot in range(start, stop):
        _prefetch_cell(surface, routes, crowd.people[min(slot + _PREFETCH, stop - 1)])
        person = crowd.people[slot]
        body = bodies[slot]
        after = next_bodies[slot]
        if person.status == PAST_EXIT:
            _walk_on(person, body, after, dt)
            if then > crowd.left_at[person.id] + _SEEN_PAST_EXIT:
                person.status = GONE
            continue
        if person.status >= WAITING or then <= person.waits_until:
            after.x = -_FAR_AWAY if person.status == GONE else body.x
            after.y = body.y
            after.radius = body.radius
            after.vx = 0
            after.vy = 0
            after.ex = 0
            after.ey = 0
            if with_extras and person.status == HELD and crowd.extras[person.id].is_moved:
                carry_along(crowd.extras[person.id], person, after, then)
            continue
        has_extras = with_extras and crowd.extras[person.id].is_used
        intent = _intent(surface, routes, crowd, person, body, has_extras)
        others = gather_others(bodies, crowd.neighbours[slot], person.neighbours, slot)
        belt = find_running_belt(routes, person.cell) if with_extras else NO_BELT
        if belt != NO_BELT:
            intent = intend_on_belt(routes.belts[belt], crowd.extras[person.id], body, intent)
        vx, vy = next_velocity(params, surface, body, intent, others, dt)
        if belt != NO_BELT:
            vx, vy = move_with_belt(routes.belts[belt], crowd.extras[person.id], body, others, vx, vy)
        to_x = 1.0 * as_float32(body.x + vx * dt)
        to_y = 1.0 * as_float32(body.y + vy * dt)
        x = to_x
        y = to_y
        if has_extras and crowd.extras[person.id].is_wheeled:
            x, y = _keep_wheels_clear(surface, routes, person.cell, 1.0 * body.x, 1.0 * body.y, x, y)
        person.cell, x, y = constrain_move(surface, person.cell, body.x, body.y, x, y)
        if x != to_x or y != to_y:
            vx = (x - body.x) / dt
            vy = (y - body.y) / dt
        person.z = height_at(surface, person.cell, x, y)
        person.to_go = _distance_to_go(surface, routes, person, x, y)
        progress_rate = (vx * intent.ex + vy * intent.ey) / intent.speed
        change = 1.0 if progress_rate < min(_JAM_SPEED / intent.speed, 0.5) else -_RECOVERY * progress_rate
        person.jammed = min(max(person.jammed + change * dt, 0.0), _LONGEST_JAM)
        after.x = x
        after.y = y
        after.vx = vx
        after.vy = vy
        after.ex = intent.ex
        after.ey = intent.ey
        after.radius = body.radius
        after.route_id = _route_id(routes, person)
        if person.to_go == 0 and person.status == WALKING and not person.must_choose:
            _arrive(routes, crowd, person, then)
