"""All that a skeleton needs to follow a run: the footsteps, and how the rest of the body is carried."""

from typing import NamedTuple

import numpy as np

from ..motion import Motion, mask_wheeled
from .floors import Floors
from .footsteps import RUNNING, STAIR_SLOPES, TREADS_FOR, Footsteps, count_steps, plan_footsteps
from .skeleton import SIDES
from .squeeze import find_squeeze
from .ticks import Ticks, smooth
from .troupe import Troupe

_TWIST = 0.85  # rad by which the shoulders turn in a squeeze
_LOOK = 0.9  # rad, the furthest that someone who waits looks to the side
_WAITING = (0.1, 0.35)  # m/s, from waiting to walking
_STOOP = 0.09  # rad, of old people
_WEIGHT_SHIFT = 0.022  # m
_HANDS_ON_LAP = 1.25  # rad of bend at the elbows


class Gait(NamedTuple):
    zero: np.ndarray  # (stays,) the index that a stay's tick at time 0 would have
    turns: np.ndarray  # (ticks, 3) rad: the shoulders' twist, the head's turn, the trunk's lean
    pelvis: np.ndarray  # (ticks, 3) m: its shift forward and to the left, and its greatest height
    arms: np.ndarray  # (ticks, 3): the elbows' bend in rad, the swing in rad for each leg's length, and
    # the share by which they are carried, with their feet at rest under them
    feet: tuple[Footsteps, ...]  # left and right


def plan_gait(motion: Motion, troupe: Troupe, floors: Floors) -> Gait:
    ticks = Ticks.of(motion)
    person = ticks.person
    hips = (np.array([body.joints.hip for body in troupe.bodies])[troupe.body] * troupe.size[:, None])[person]
    is_old = np.array([body.age == "elderly" for body in troupe.bodies])[troupe.body[person]]
    habit, pace, vigour = np.random.default_rng(2).random((3, motion.run.people))[:, person]

    is_seated = mask_wheeled(motion.run)[person]
    has_stopped = np.roll(ticks.rides, TREADS_FOR + 3) & (ticks.speed < _WAITING[0])
    carried = smooth(1.0 * (is_seated | ticks.rides | has_stopped), 1)
    speed = smooth(ticks.speed, 2) * (1 - carried)
    running = np.interp(speed, RUNNING, (0, 1))
    waiting = smooth(np.interp(speed, _WAITING, (1, 0)), 2)
    slope = smooth(ticks.slope, 2) * (1 - carried)
    on_stair = np.interp(np.abs(slope), STAIR_SLOPES, (0, 1))
    squeeze = find_squeeze(ticks) * (1 - carried)
    twist = _TWIST * squeeze * np.where(habit < 0.5, 1, -1)

    # Two slow waves that never repeat together, flattened so that a look is held before the next.
    beat = ticks.seconds * (0.7 + 0.6 * pace) + 100 * habit
    look = _LOOK * waiting * np.tanh(3 * np.sin(0.9 * beat)) * np.sin(0.37 * beat)
    lean = (
        0.035 * np.minimum(speed, 2)
        + 0.1 * running
        + 0.25 * np.maximum(slope, 0)
        + _STOOP * (is_old & ~is_seated)
    )
    shift = _WEIGHT_SHIFT * waiting * np.tanh(2 * np.sin(0.45 * beat)) * ~is_seated
    # On the level this is out of the legs' reach, so they alone decide how high the hips are.
    height = smooth(ticks.offset[:, 2], 1) + hips[:, 2] * (
        1.03 - 0.1 * running - 0.05 * on_stair + 0.1 * carried
    )
    elbows = (
        0.15 + 0.12 * vigour + 0.1 * np.minimum(speed, 2) + 1.05 * running + 0.25 * on_stair + 0.5 * squeeze
    )
    swing = (0.3 + 0.16 * vigour + 0.25 * running) * (1 - 0.7 * squeeze)

    count = count_steps(ticks, hips[:, 2])
    return Gait(
        zero=ticks.zero,
        turns=np.column_stack([twist, look, lean]),
        pelvis=np.column_stack([-0.12 * lean, shift, height]),
        arms=np.column_stack([np.where(is_seated, _HANDS_ON_LAP, elbows), swing, carried]),
        feet=tuple(plan_footsteps(ticks, count, side, hips, twist, floors) for side in SIDES.values()),
    )
