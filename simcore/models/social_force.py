"""The default model: social force, with a desired velocity that people choose by who is ahead of them.

It starts from Helbing, Farkas and Vicsek (2000), "Simulating dynamical features of escape panic", and keeps
their drive and contact forces. In docs/models.md, tau is `relaxation`, A `strength`, B `reach` and T
`time_gap`; v0 is `intent.speed`, e is (`intent.ex`, `intent.ey`), n is (`others.nx`, `others.ny`), and g is
`gap`.
"""

import math
from typing import Any, NamedTuple

from ..engine.model_api import right_of_way
from ..jit import inlined
from ..lanes import Lanes, exp, greater, least, lesser, total, where
from ..scenario.settings import Settings
from ..space.surface import CORE_RADIUS, MAX_CLEARANCE, WALL_REACH, Surface
from ..space.walls import facing
from .calibration import CROWDS
from .forces import added, capped, drive, impatience, person_contact, push, velocity_change
from .interface import Intent, Others, Traits

TRAITS = Traits(
    frozenset({"deflection", "yielding", "replanning", "costly_rooms", "exit_choice"}),
    longest_step=0.1,
    routes_by_travel_time=True,
)

_SIGHT = TRAITS.sight  # m
_TOP_SPEED = 1.2  # times the desired speed
_CREEP = 0.08  # m/s still wanted with no gap at all
_SLOW_WALK = 0.5  # m/s
_ALONE = 1.0  # m to the nearest body
# Passing those who come the other way.
_ANTICIPATION = 0.5  # s
_PASSING_WIDTH = 1.0  # m to either side within which they count
_KEEP_RIGHT = 0.25  # m to one's right from where they are passed on the other side
_SIDESTEP_SPEED = 0.7  # m/s at most
_STEP_BACK_SPEED = 0.15  # m/s at most
_TURNED_SHOULDERS = 0.25  # the share of their width that the two give up
_BRUSHING = 0.7  # the share of their distance from walls that they give up
# In a passage too narrow for two, they squeeze by in the end, and overlap.
_SQUEEZED = 0.35  # the further share of their width
_SQUEEZE_AFTER = 8.0  # s jammed
_SQUEEZE_WITHIN = 2.0  # s
_SQUEEZING_SPEED = 0.5  # m/s


class Parameters(NamedTuple):
    deflection: bool
    relaxation: float  # tau, s
    strength: float  # A, N
    reach: float  # B, m
    wall_strength: float  # N
    time_gap: float  # s of free way kept ahead
    standing_gap: float  # m kept ahead when still
    lane_edge: float  # m/s gained when the one ahead is at the very edge of one's way
    crowding: float  # how much the people ahead lower the desired speed
    crowding_reach: float  # m
    wall_crowding: float  # per m nearer a wall; it stands in for the people who cannot be there
    slope_crowding: float  # from 0 to 1: how far a slope slows a crowd as it does one person
    merging: float  # how soon someone who merges in front counts as crowding
    spreading: float  # how much people bear toward the emptier side
    oncoming: float  # how much someone who comes the other way counts as crowding
    passing: float  # m/s aside, for someone who comes the other way
    holding_back: float  # m/s given up, for someone who has the right of way


def parameters(settings: Settings) -> Parameters:
    return Parameters(TRAITS.is_on("deflection", settings), **CROWDS[settings.crowd])


@inlined
def _within(value: Lanes, low: float, high: float) -> Lanes:
    return lesser(greater(value, low), high)


@inlined
def _wall_force(params: Parameters, surface: Surface, me: Any, intent: Intent) -> tuple[float, float]:
    x = 0.0
    y = 0.0
    for entry in range(surface.first_line[intent.cell], surface.first_line[intent.cell + 1]):
        distance, nx, ny = facing(surface.lines, surface.nearby_lines[entry], me.x, me.y)
        if distance < WALL_REACH:
            closeness = min((WALL_REACH - distance) / (WALL_REACH - CORE_RADIUS), 1.0)
            braking = min(nx * intent.ex + ny * intent.ey, 0.0)  # taken out, or narrow doors would repel
            force = params.wall_strength * closeness**3
            x = x + force * (nx - braking * intent.ex)
            y = y + force * (ny - braking * intent.ey)
    return x, y


class _Meeting(NamedTuple):
    """How a person stands to each neighbour."""

    gap: Lanes  # m between their bodies
    ahead: Lanes  # the cosine of the angle between one's heading and the other
    to_the_right: Lanes  # and its sine
    lead: Lanes  # from -1 to 1: how far the other is in front, along the mean of both headings
    opposed: Lanes  # from 0 to 1: a stranger who comes the other way
    squeezing: float  # from 0 to 1: how far one has come to force a way past them


@inlined
def _meeting(me: Any, intent: Intent, others: Others) -> _Meeting:
    ahead = -(others.nx * intent.ex + others.ny * intent.ey)
    to_the_right = others.ny * intent.ex - others.nx * intent.ey
    # Of two whose ways merge, exactly one leads, so they never both wait.
    lead = 0.5 * (ahead - (others.nx * others.ex + others.ny * others.ey))
    # Those who close in on one door from both sides face each other too, but they queue and do not pass.
    is_stranger = abs(others.route_id - me.route_id) > 0.5
    is_walking = others.ex * others.ex + others.ey * others.ey
    faces_me = _within(0.7 - (others.ex * intent.ex + others.ey * intent.ey), 0.0, 1.0)
    opposed = is_stranger * is_walking * faces_me
    squeezing = min(max((intent.jammed - _SQUEEZE_AFTER) / _SQUEEZE_WITHIN, 0.0), 1.0)
    given_up = (_TURNED_SHOULDERS + _SQUEEZED * squeezing) * opposed
    gap = others.distance - (me.radius + others.radius) * (1 - given_up)
    return _Meeting(gap, ahead, to_the_right, lead, opposed, squeezing)


@inlined
def _speed_in_crowd(
    params: Parameters, intent: Intent, meeting: _Meeting, in_view: Lanes, clearance: float
) -> float:
    """A smooth minimum of one's own speed and the crowd's, so that a dense crowd moves as one."""
    hinders = greater(_within(params.merging * meeting.lead, 0.0, 1.0), params.oncoming * meeting.opposed)
    beside_wall = 1 + params.wall_crowding * (MAX_CLEARANCE - clearance)
    crowding = params.crowding * total(in_view * hinders) * beside_wall
    slowness = crowding**3 / (1 - params.slope_crowding * (1 - intent.speed_factor))  # s/m
    return intent.speed / math.sqrt(1 + (intent.speed * slowness) ** 2)


@inlined
def _safe_speed(params: Parameters, others: Others, meeting: _Meeting) -> float:
    """The speed that keeps a time gap to whoever is in the way."""
    off_line = others.distance * meeting.to_the_right / (others.distance - meeting.gap)
    goes_first = greater(meeting.lead, meeting.opposed - 0.5) > 0
    is_in_the_way = (meeting.ahead > 0) & goes_first & (abs(off_line) < 1)
    speed = (meeting.gap - params.standing_gap) * (1 / params.time_gap)
    return least(where(is_in_the_way, speed + params.lane_edge * off_line * off_line, math.inf))


@inlined
def _make_way(
    params: Parameters, me: Any, intent: Intent, others: Others, meeting: _Meeting, speed: float
) -> tuple[float, float, float]:
    """The speed ahead and to the left among oncoming people, and from 0 to 1 how near they are."""
    in_front = _within(2 * meeting.ahead + 0.5, 0.0, 1.0)
    near = meeting.opposed * in_front * greater(1 - others.distance * (1 / _SIGHT), 0.0)
    drift = others.vx * intent.ey - others.vy * intent.ex
    offset = others.distance * meeting.to_the_right + _ANTICIPATION * drift
    in_line = near * greater(1 - abs(offset) * (1 / _PASSING_WIDTH), 0.0)
    aside = params.passing * total(in_line * _within(10 * (offset - _KEEP_RIGHT), -1.0, 1.0))
    aside = min(max(aside, -_SIDESTEP_SPEED), _SIDESTEP_SPEED) * params.deflection
    # Letting people out before going in is what keeps an opening from filling up.
    speed -= params.holding_back * total(in_line * greater(right_of_way(me, others), 0.0))
    touches = least(where(meeting.opposed * meeting.ahead > 0.5, meeting.gap, math.inf)) < 0.2
    least_speed = -_STEP_BACK_SPEED + (_STEP_BACK_SPEED + _SQUEEZING_SPEED) * meeting.squeezing * touches
    return min(max(speed, least_speed), intent.speed), aside, min(4 * total(near), 1.0)


@inlined
def _desired_velocity(
    params: Parameters, me: Any, intent: Intent, others: Others, meeting: _Meeting, clearance: float
) -> tuple[float, float, float]:
    """Its x and y, and from 0 to 1 how far one is passing someone."""
    in_view = greater(1 - others.distance * (1 / params.crowding_reach), 0.0) * greater(meeting.ahead, 0.0)
    speed = min(
        _speed_in_crowd(params, intent, meeting, in_view, clearance), _safe_speed(params, others, meeting)
    )
    speed = min(max(speed, _CREEP), intent.speed)
    fuller_on_the_right = total(in_view * (meeting.to_the_right - 0.01))  # dead ahead, keep right
    aside = min(max(params.spreading * fuller_on_the_right, -1.0), 1.0) * speed
    passes = 0.0
    if total(meeting.opposed) > 0:
        speed, sidestep, passes = _make_way(params, me, intent, others, meeting, speed)
        aside += sidestep
    return speed * intent.ex - aside * intent.ey, speed * intent.ey + aside * intent.ex, passes


@inlined
def next_velocity(
    params: Parameters, surface: Surface, me: Any, intent: Intent, others: Others, dt: float
) -> tuple[float, float]:
    meeting = _meeting(me, intent, others)
    clearance = surface.clearance[intent.cell]
    desired_x, desired_y, passes = _desired_velocity(params, me, intent, others, meeting, clearance)
    social = params.strength * exp(greater(meeting.gap, 0.0) * (-1 / params.reach))
    social = social * (1 - meeting.opposed * meeting.squeezing)
    wall_x, wall_y = _wall_force(params, surface, me, intent)
    # Someone who stands alone before a tight gap is held by its walls only, and brushes past them in the end.
    berth = (1 - impatience(intent) * (least(meeting.gap) > _ALONE)) * (1 - _BRUSHING * passes)
    # Keeping one's distance is a wish, not a collision. It moves a child no more than an adult, and
    # cannot hold back someone slow for ever.
    wish = intent.mass / 80 * min(intent.speed / _SLOW_WALK, 1.0)
    load = push(
        wish * (total(social * others.nx) + berth * wall_x),
        wish * (total(social * others.ny) + berth * wall_y),
    )
    load = added(load, drive(me, intent, desired_x, desired_y, params.relaxation))
    load = added(load, person_contact(me, others, meeting.gap, 1 - meeting.opposed, dt))
    dvx, dvy = velocity_change(load, intent.mass, dt)
    return capped(me.vx + dvx, me.vy + dvy, _TOP_SPEED * intent.speed)
