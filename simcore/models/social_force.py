"""The default model: social force, weighted forward, with a wanted speed limited by the gap ahead."""

import math
from typing import Any, NamedTuple

import numpy as np

from ..jit import inlined
from ..scenario import Settings
from ..space.surface import CORE_RADIUS, WALL_REACH, Surface
from ..space.walls import facing
from .forces import Load, capped, deflected, drive, in_contact, pushed, repulsion, velocity_change
from .interface import Intent

_HEAD_ON = math.cos(math.radians(30))


class Parameters(NamedTuple):
    relaxation: float = 0.35  # tau, s
    strength: float = 250.0  # A, N
    reach: float = 0.12  # B, m
    from_behind: float = 0.2  # lambda, the weight of someone straight behind
    time_gap: float = 0.6  # s of free way kept ahead
    creep: float = 0.15  # m/s still wanted with no gap at all
    wall_strength: float = 200.0  # N
    wall_reach: float = 0.06  # m
    swerve_strength: float = 250.0  # N
    swerve_reach: float = 0.6  # m


def parameters(settings: Settings) -> Parameters:
    return Parameters() if settings.crowd == "measured" else Parameters(time_gap=1.0)


@inlined
def _wall_load(params: Parameters, surface: Surface, me: Any, intent: Intent, load: Load, dt: float) -> Load:
    for entry in range(surface.first_line[intent.cell], surface.first_line[intent.cell + 1]):
        distance, nx, ny = facing(surface.lines, surface.nearby_lines[entry], me.x, me.y)
        if distance < WALL_REACH:
            gap = distance - CORE_RADIUS  # people turn their shoulders to pass a wall
            force = repulsion(gap, params.wall_strength, params.wall_reach)
            braking = min(nx * intent.ex + ny * intent.ey, 0.0)  # taken out, or narrow doors repel
            load = pushed(load, force * (nx - braking * intent.ex), force * (ny - braking * intent.ey))
            if gap < 0:
                load = in_contact(load, -gap, nx, ny, -me.vx, -me.vy, 1.0, dt)
    return load


@inlined
def next_velocity(
    params: Parameters, surface: Surface, me: Any, intent: Intent, bodies: np.ndarray, neighbours: np.ndarray,
    dt: float,
) -> tuple[float, float]:  # fmt: skip
    ex, ey = intent.ex, intent.ey
    load = Load(0.0, 0.0, 0.0, 0.0, 0.0)
    free_way = math.inf
    for index in neighbours:
        other = bodies[index]
        dx, dy = me.x - other.x, me.y - other.y
        distance = math.sqrt(dx * dx + dy * dy)
        nx, ny = (
            (dx / distance, dy / distance) if distance > 1e-6 else (0.0, 1.0 if index < intent.slot else -1.0)
        )
        width = me.radius + other.radius
        gap, ahead = distance - width, -(nx * ex + ny * ey)
        if ahead > _HEAD_ON and nx * other.ex + ny * other.ey > _HEAD_ON:
            side_x, side_y = deflected(nx, ny, ex, ey)
            force = repulsion(max(gap, 0.0), params.swerve_strength, params.swerve_reach)
            load = pushed(load, force * side_x, force * side_y)
        elif gap < 5 * params.reach:
            weight = params.from_behind + (1 - params.from_behind) * (1 + ahead) / 2
            force = weight * repulsion(max(gap, 0.0), params.strength, params.reach)
            load = pushed(load, force * nx, force * ny)
        if ahead > 0 and abs(dx * ey - dy * ex) < width and other.to_go < me.to_go:
            free_way = min(free_way, gap)
        if gap < 0:
            load = in_contact(load, -gap, nx, ny, other.vx - me.vx, other.vy - me.vy, 2.0, dt)
    load = _wall_load(params, surface, me, intent, load, dt)
    speed = min(intent.speed, max(free_way / params.time_gap, params.creep))
    own = drive(intent.mass, speed * ex, speed * ey, me.vx, me.vy, params.relaxation)
    load = Load(load.x + own.x, load.y + own.y, load.xx + own.xx, load.xy, load.yy + own.yy)
    dvx, dvy = velocity_change(load, intent.mass, dt)
    return capped(me.vx + dvx, me.vy + dvy, 1.2 * intent.speed)
