"""When and where each foot is set down. A foot stays there until it is lifted, so it cannot slide."""

from typing import NamedTuple

import numpy as np

from .floors import Floors, Footing
from .ticks import TICK, Ticks, smooth

_USUAL_HIP = 0.92  # m above the floor
# A step is _STEP m long at 1 m/s, and grows with this power of the speed.
_STEP = 0.58
_STEP_POWER = 0.58
_SHORTEST_STEP = 0.1  # m
_FASTEST_CADENCE = 3.6  # steps a second
_TURNING_ARM = 0.3  # m; turning on the spot moves the feet as walking does
_SETTLING = range(-1, 4)  # ticks; the feet start just before the body, and close up after it has stopped
_TREADING = 1.0  # m/s
TREADS_FOR = 7  # ticks after a ride
_RISER = 0.175  # m, climbed in one step
_GOING = 0.27  # m, the shortest step on a stair
STAIR_SLOPES = (0.15, 0.3)  # from a ramp to a stair
RUNNING = (1.9, 2.4)  # m/s, from walking to running
# The time that a foot is in the air, as a share of a step, by speed in m/s. Above 1, both are at times.
_SWING = ((0.3, 1.3, *RUNNING), (0.7, 0.84, 0.97, 1.3))
_LONGEST_SWING = 0.48  # s
_SHORTEST_STANCE = 0.12  # s
_HEEL_RISE = 0.26  # s
_UNDER_BODY = (0.37, 0.45)  # the share of its stance after which the body passes a foot: level, and stairs
_TOE_OUT = 0.09  # rad


class Footsteps(NamedTuple):
    """Those of one foot, in order of stay and time. Each tells of the swing that ends in it."""

    place: np.ndarray  # (steps, 3) m from the run's origin, on the floor under the ankle
    timing: np.ndarray  # (steps, 3) s: the heel rises, the foot is lifted, it lands
    swing: np.ndarray  # (steps, 3): rad of heel rise, rad that the toes are up on landing, m of clearance
    angles: np.ndarray  # (steps, 3) Euler angles of the foot when it stands flat
    latest: np.ndarray  # (ticks,) the last step that has landed


def count_steps(ticks: Ticks, hip_height: np.ndarray) -> np.ndarray:
    """How many steps were taken by each tick, given the height of the hips in m at each."""
    effort = np.maximum(ticks.speed, _TURNING_ARM * np.abs(np.gradient(ticks.heading, TICK)))
    effort = np.max([np.roll(effort, shift) for shift in _SETTLING], axis=0)
    # Steps that never show bring the feet along in a lift, and set them down where it stops.
    effort = np.maximum(effort, _TREADING * np.roll(ticks.rides, TREADS_FOR) * (ticks.speed < _SHORTEST_STEP))
    length = _STEP * (hip_height / _USUAL_HIP) ** 0.7 * effort**_STEP_POWER
    on_stair = np.maximum(_RISER / np.maximum(np.abs(ticks.slope), 1e-3), _GOING)
    cadence = effort / np.maximum(np.minimum(length, on_stair), _SHORTEST_STEP)
    steps = TICK * np.minimum(smooth(cadence, 1), _FASTEST_CADENCE) + 1e-7  # which keeps the count rising
    steps[ticks.first[:-1]] += ticks.motion.person * 0.618 % 1 * 2  # so that people are out of step
    return np.cumsum(steps)


def plan_footsteps(
    ticks: Ticks, count: np.ndarray, side: int, hips: np.ndarray, twist: np.ndarray, floors: Floors
) -> Footsteps:
    """For each tick, `count` is the steps so far, `hips` the left hip in m and `twist` the body's turn."""
    land, duration = _list_landings(ticks, count, side)
    tick = land.astype(np.int64)
    speed = ticks.speed[tick] * np.sqrt(_USUAL_HIP / hips[tick, 2])  # as it feels to legs of that length
    since_last = np.diff(land, prepend=-np.inf) * TICK
    in_air = np.minimum(duration * np.interp(speed, *_SWING), _LONGEST_SWING)
    in_air = np.maximum(np.minimum(in_air, since_last - _SHORTEST_STANCE), 1e-3)
    next_lift = np.roll(land - in_air / TICK, -1)
    stance = np.where(np.isin(land, ticks.first - 1), 0, np.maximum(next_lift - land, 0))
    on_stair = np.interp(np.abs(ticks.slope[tick]), STAIR_SLOPES, (0, 1))
    passed = land + stance * np.interp(on_stair, (0, 1), _UNDER_BODY)

    yaw = ticks.read(ticks.heading + 0.4 * twist, passed)
    apart = side * hips[tick, 1] * np.interp(speed, (0, 1), (1.05, 0.75))
    place = ticks.read(ticks.offset, passed) + apart[:, None] * np.column_stack(
        [-np.sin(yaw), np.cos(yaw), 0 * yaw]
    )
    slope = ticks.read(ticks.slope, passed)
    is_uneven = np.abs(ticks.read(smooth(np.abs(ticks.slope), 2), passed)) > 0.01
    yaw += side * _TOE_OUT
    place, slope = floors.set_down(Footing(place, slope * (np.abs(slope) < STAIR_SLOPES[1])), yaw, is_uneven)

    lands_at = ticks.read(ticks.seconds, land)
    lifts_at = lands_at - in_air
    rises_at = lifts_at - np.clip(0.6 * (since_last - in_air), 1e-3, _HEEL_RISE)
    return Footsteps(
        place=place,
        timing=np.column_stack([rises_at, lifts_at, lands_at]),
        swing=_shape_swings(place, speed, on_stair),
        angles=np.column_stack([0 * yaw, -np.arctan(slope), yaw]),
        latest=np.searchsorted(land, np.arange(len(count)), side="right") - 1,
    )


def _list_landings(ticks: Ticks, count: np.ndarray, side: int) -> tuple[np.ndarray, np.ndarray]:
    """The ticks at which a foot lands, and the s since the other did. A stay starts and ends with one."""
    numbers = np.arange(side > 0, count[-1], 2)
    index = np.arange(len(count))
    land = np.interp(numbers, count, index)
    duration = (land - np.interp(numbers - 1, count, index)) * TICK
    stay = ticks.stay[land.astype(np.int64)]
    is_within = (land > ticks.first[stay] + 1) & (land < ticks.first[stay + 1] - 2)
    ends = np.concatenate([ticks.first[:-1], ticks.first[1:] - 1])
    land = np.concatenate([land[is_within], ends])
    order = np.argsort(land)
    return land[order], np.concatenate([duration[is_within], np.full(len(ends), TICK)])[order]


def _shape_swings(place: np.ndarray, speed: np.ndarray, on_stair: np.ndarray) -> np.ndarray:
    """A shuffle is flat-footed, a walk rolls from heel to toe, and on a stair the ball lands first."""
    move = np.diff(place, axis=0, prepend=place[:1])
    stride = np.hypot(move[:, 0], move[:, 1])
    climbs = np.maximum(on_stair, np.abs(move[:, 2]) > 0.1)
    running = np.interp(speed, RUNNING, (0, 1))
    heel_rise = np.interp(stride, (0, 0.3, 1.4), (0, 0.15, 0.85)) * (1 - climbs) + 0.45 * climbs
    toes_up = np.interp(stride, (0.5, 1.3), (0, 0.24)) * (1 - climbs) * (1 - 0.7 * running)
    clearance = np.interp(stride, (0, 0.1, 1.4), (0, 0.035, 0.055)) + 0.03 * climbs + 0.2 * running
    return np.column_stack([heel_rise, toes_up, clearance])
