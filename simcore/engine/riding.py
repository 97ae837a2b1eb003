"""Being carried: by a belt, by a lift's car, or along a way that a controller has laid."""

import math
from typing import Any

from ..jit import inlined
from ..lanes import least, where
from .model_api import Intent, Others
from .state import NO_BELT, Routes

_LANE = 0.25  # of a belt's width, from its middle
_LOOK_AHEAD = 1.0  # m, within which people aim to be in their lane
_IN_LINE = 0.8  # the cosine within which someone is straight ahead


@inlined
def share_of_trip(elapsed: float, duration: float, ramp: float) -> float:
    """From 0 to 1, for a trip that speeds up evenly for `ramp` s, goes on, and slows down as evenly."""
    if elapsed >= duration:
        return 1.0
    if elapsed <= 0:
        return 0.0
    if elapsed < ramp:
        gone = elapsed * elapsed / (2 * ramp)
    elif elapsed > duration - ramp:
        gone = duration - ramp - (duration - elapsed) ** 2 / (2 * ramp)
    else:
        gone = elapsed - ramp / 2
    return gone / (duration - ramp)


@inlined
def carry_along(extra: Any, person: Any, after: Any, now: float) -> None:
    share = share_of_trip(now - extra.sets_off, extra.duration, extra.ramp)
    after.x = extra.origin[0] + share * (extra.destination[0] - extra.origin[0])
    after.y = extra.origin[1] + share * (extra.destination[1] - extra.origin[1])
    person.z = extra.origin[2] + share * (extra.destination[2] - extra.origin[2])


@inlined
def find_running_belt(routes: Routes, cell: int) -> int:
    if not len(routes.belt_of) or routes.belt_of[cell] == NO_BELT:
        return NO_BELT
    return routes.belt_of[cell] if routes.belts[routes.belt_of[cell]].speed > 0 else NO_BELT


@inlined
def walks_on(belt: Any, extra: Any) -> bool:
    return bool(extra.haste < belt.walkers)


@inlined
def intend_on_belt(belt: Any, extra: Any, body: Any, intent: Intent) -> Intent:
    """Where some walk, they keep left and the others stand on the right."""
    walks = walks_on(belt, extra)
    to_left = (body.y - belt.start_y) * belt.x - (body.x - belt.start_x) * belt.y
    aside = 0.0
    if 0 < belt.walkers < 1:
        aside = ((_LANE if walks else -_LANE) * belt.width - to_left) / _LOOK_AHEAD
    scale = 1 / math.sqrt(1 + aside * aside)
    return Intent(
        (belt.x - aside * belt.y) * scale,
        (belt.y + aside * belt.x) * scale,
        belt.speed + intent.speed * walks,
        intent.speed_factor,
        intent.drive_factor,
        intent.mass,
        intent.cell,
        intent.jammed,
        intent.person,
    )


@inlined
def move_with_belt(
    belt: Any, extra: Any, body: Any, others: Others, vx: float, vy: float
) -> tuple[float, float]:
    """Nobody is slower than the belt, unless it would carry them into someone who is held up at its end."""
    own = vx * belt.x + vy * belt.y
    is_ahead = -(others.nx * belt.x + others.ny * belt.y) > _IN_LINE
    touches = is_ahead & (others.distance < body.radius + others.radius)
    carried = max(
        min(belt.speed, least(where(touches, others.vx * belt.x + others.vy * belt.y, math.inf))), 0.0
    )
    along = max(own, carried) if walks_on(belt, extra) else carried
    return vx + (along - own) * belt.x, vy + (along - own) * belt.y
