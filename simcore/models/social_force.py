"""The default model: social force, weighted forward, with a wanted speed limited by the gap ahead."""

import math
from typing import Any, NamedTuple

from ..jit import inlined
from ..lanes import Lanes, greater, least, lesser, total, where
from ..scenario import Settings
from ..space.surface import CORE_RADIUS, WALL_REACH, Surface
from ..space.walls import facing
from .crowds import CROWDS
from .forces import (
    added,
    capped,
    deflected,
    drive,
    meets_head_on,
    person_contact,
    push,
    repulsion,
    velocity_change,
)
from .interface import Intent, Others, Traits

TRAITS = Traits(
    frozenset({"deflection", "yielding", "replanning", "costly_rooms", "exit_choice"}), longest_step=0.1
)

_TOP_SPEED = 1.2  # times the wanted speed
_SQUEEZE_AFTER, _SQUEEZE_WITHIN = (
    1.0,
    3.0,
)  # s jammed before turning sideways to oncoming people, and to do so


class Parameters(NamedTuple):
    deflection: bool
    relaxation: float = 0.3  # tau, s
    strength: float = 250.0  # A, N
    reach: float = 0.12  # B, m
    from_behind: float = 0.3  # lambda, the weight of someone straight behind
    time_gap: float = 0.55  # s of free way kept ahead
    standing_gap: float = 0.02  # m kept ahead when still
    lane: float = 0.1  # m beside the body within which someone ahead is in the way
    lane_edge: float = 1.0  # m/s gained when they are at the very edge of that
    crowding: float = 0.1  # how much the people ahead lower the wanted speed
    crowding_reach: float = 1.3  # m
    wall_crowding: float = 0.3  # how much a wall alongside stands in for the people who cannot be there
    creep: float = 0.12  # m/s still wanted with no gap at all
    sidestep: float = 0.3  # the share of the lost speed that is turned into a step aside
    wall_strength: float = 150.0  # N
    swerve_strength: float = 200.0  # N, from someone met head-on
    swerve_reach: float = 0.7  # m
    squeeze: float = 0.45  # the share of their width that two oncoming people can give up


def parameters(settings: Settings) -> Parameters:
    return Parameters(TRAITS.is_on("deflection", settings), **CROWDS[settings.crowd])


@inlined
def _walls(params: Parameters, surface: Surface, me: Any, intent: Intent) -> tuple[float, float, float]:
    """The walls' push in N, and how hemmed in the person is: 1 for each wall that they brush along."""
    x = y = hemmed = 0.0
    for entry in range(surface.first_line[intent.cell], surface.first_line[intent.cell + 1]):
        distance, nx, ny = facing(surface.lines, surface.nearby_lines[entry], me.x, me.y)
        if distance < WALL_REACH:
            closeness = min((WALL_REACH - distance) / (WALL_REACH - CORE_RADIUS), 1.0)
            along = nx * intent.ex + ny * intent.ey
            braking = min(along, 0.0)  # taken out, or narrow doors would repel
            force = params.wall_strength * closeness**3
            x, y = x + force * (nx - braking * intent.ex), y + force * (ny - braking * intent.ey)
            hemmed += closeness * (1 - along * along)
    return x, y, min(hemmed, 2.0)


@inlined
def _wanted_velocity(
    params: Parameters, me: Any, intent: Intent, others: Others, gap: Lanes, hemmed: float
) -> tuple[float, float]:
    ex, ey = intent.ex, intent.ey
    ahead, to_the_right = -(others.nx * ex + others.ny * ey), others.ny * ex - others.nx * ey
    agreement = others.ex * ex + others.ey * ey
    nearness = greater(1 - others.distance * (1 / params.crowding_reach), 0.0)
    crowding = params.crowding * total(nearness * greater(ahead, 0.0)) * (1 + params.wall_crowding * hemmed)
    free_speed = intent.speed / (1 + crowding * crowding)

    # Of two whose ways merge, exactly one is behind along their mean heading, and only that one waits.
    is_leader = (ahead > 0) & (ahead > others.nx * others.ex + others.ny * others.ey) & (agreement > -0.5)
    off_line = others.distance * to_the_right / (others.distance - gap + params.lane)
    in_the_way = is_leader * greater(1 - off_line * off_line, 0.0)
    safe_speed = (gap - params.standing_gap) * (1 / params.time_gap)
    limit = least(where(in_the_way > 0, safe_speed + params.lane_edge * (1 - in_the_way), math.inf))
    speed = min(free_speed, max(limit, params.creep), intent.speed)

    hindrance = in_the_way * lesser(greater(1 - safe_speed * (1 / intent.speed), 0.0), 1.0)
    aside = total(hindrance * lesser(greater(4 * off_line - 0.02, -1.0), 1.0))
    aside = params.sidestep * min(max(aside, -1.0), 1.0) * min(intent.speed, speed + 2 * params.creep)
    return speed * ex - aside * ey, speed * ey + aside * ex


@inlined
def next_velocity(
    params: Parameters, surface: Surface, me: Any, intent: Intent, others: Others, dt: float
) -> tuple[float, float]:
    opposed = greater(-(others.ex * intent.ex + others.ey * intent.ey), 0.0)
    stuck = (greater(others.jammed, me.jammed) - _SQUEEZE_AFTER) * (1 / _SQUEEZE_WITHIN)
    squeezing = opposed * lesser(greater(stuck, 0.0), 1.0)
    gap = others.distance - (me.radius + others.radius) * (1 - params.squeeze * squeezing)

    ahead = -(others.nx * intent.ex + others.ny * intent.ey)
    weight = params.from_behind + (1 - params.from_behind) * (1 + ahead) * 0.5
    head_on = meets_head_on(intent, others) * params.deflection
    nx, ny = deflected(intent, others, head_on)
    apart = greater(gap, 0.0)
    force = where(
        head_on,
        repulsion(apart, params.swerve_strength, params.swerve_reach),
        weight * repulsion(apart, params.strength, params.reach),
    ) * (1 - squeezing)
    wall_x, wall_y, hemmed = _walls(params, surface, me, intent)
    # Keeping one's distance is a wish, not a collision, so it does not move a child more than an adult.
    scale = intent.mass / 80
    load = push(scale * (total(force * nx) + wall_x), scale * (total(force * ny) + wall_y))

    wanted_x, wanted_y = _wanted_velocity(params, me, intent, others, gap, hemmed)
    load = added(load, drive(me, intent, wanted_x, wanted_y, params.relaxation))
    load = added(load, person_contact(me, others, gap, 1 - opposed, dt))
    dvx, dvy = velocity_change(load, intent.mass, dt)
    return capped(me.vx + dvx, me.vy + dvy, _TOP_SPEED * intent.speed)
