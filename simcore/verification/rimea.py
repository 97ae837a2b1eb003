"""Cases of single behaviours, modelled on RiMEA's tests 1 to 7 and 16."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from ..scenario.distributions import Distribution
from ..scenario.groups import Group
from ..scenario.places import Exit
from .check import Check
from .experiments import corridor_speed
from .harness import (
    join_boxes,
    list_steps,
    mean_speed,
    measure_evacuation_time,
    rectangle,
    run_case,
    steps_through_walls,
)
from .solids import RISE, TREAD, flight, join_parts, slab

_MIN_FREE_SPEED = 1.0  # m/s up to 1 person/m², where Weidmann gives 1.06 and more
_MIN_SHUFFLE = 0.05  # m/s
_A_CLEAR_FALL = 0.1  # m/s

ROOM_WITH_1_M_DOOR = join_boxes((0, 0, 8, 5), (8, 2, 8.2, 3), (8.2, 0, 11, 5))


def walking_speed() -> Iterator[Check]:
    run = run_case(join_boxes((-1, 0, 41, 2)), [(40, 0, 41, 2)], [Group(positions=((0, 1),), speed=1.33)])
    yield Check("RiMEA 1", "time for 40 m at 1.33 m/s, s", measure_evacuation_time(run), 26, 34)


def stair_speed() -> Iterator[Check]:
    """Someone of the mean free speed keeps to Fruin's speed on a stair 10 m long."""
    steps = round(10 / math.hypot(RISE, TREAD))
    end = steps * TREAD
    top = steps * RISE
    stair = join_parts(slab((-3, 0, 0, 2), 0), *flight(0, 0, 2, 0, steps), slab((end, 0, end + 3, 2), top))
    foot = (-2, 1, 0)
    head = (end + 2, 1, top)
    for case, way, start, (x, _, z), limits in (
        ("RiMEA 2", "up", foot, head, (0.51, 0.57)),
        ("RiMEA 3", "down", head, foot, (0.67, 0.77)),
    ):
        exit = Exit(polygon=rectangle(x - 0.5, 0, x + 0.5, 2), z=z)
        run = run_case(stair, [exit], [Group(positions=(start,), speed=1.34)])
        yield Check(
            case, f"speed in plan {way} the stair, m/s", abs(mean_speed(run, (1, 0, end - 1, 2))), *limits
        )


def fundamental_diagram() -> Iterator[Check]:
    """Speed falls with density, from near the free speed to a shuffle, and the crowd never stands still."""
    max_speed = 1.5
    for density in (0.5, 1, 2, 3, 4, 5, 6):
        speed = corridor_speed(density, 3.0)
        min_speed = _MIN_FREE_SPEED if density <= 1 else _MIN_SHUFFLE
        yield Check("RiMEA 4", f"speed at {density} /m², m/s", speed, min_speed, max_speed)
        yield Check("RiMEA 4", f"flow at {density} /m², /s a metre", speed * density)
        max_speed = speed + 0.01


def pre_movement_times() -> Iterator[Check]:
    due = np.arange(10, 101, 10)
    groups = [Group(positions=((1 + k % 5 * 1.4, 1.5 + k // 5 * 2),), delay=float(due[k])) for k in range(10)]
    steps = list_steps(run_case(ROOM_WITH_1_M_DOOR, [(10, 0, 11, 5)], groups))
    moving = (steps.start != steps.end).any(axis=1)
    started = steps.time[moving][np.unique(steps.person[moving], return_index=True)[1]]
    yield Check("RiMEA 5", "largest error in a start, s", float(np.abs(started - due).max()), high=0.11)


def corner() -> Iterator[Check]:
    area = join_boxes((0, 0, 12, 2), (10, 0, 12, 12))
    run = run_case(area, [(10, 11, 12, 12)], [Group(polygon=rectangle(0, 0, 6, 2), count=20)])
    yield Check("RiMEA 6", "steps through a wall", steps_through_walls(run, area), 0, 0)
    yield Check("RiMEA 6", "people out", run.summary()["evacuated"], 20, 20)


def drawn_speeds() -> Iterator[Check]:
    """The limits are three standard errors for 50 people."""
    group = Group(positions=tuple((1, 1 + 2 * k) for k in range(50)), speed=Distribution(mean=1.3, sd=0.2))
    steps = list_steps(run_case(join_boxes((0, 0, 16, 100)), [(15, 0, 16, 100)], [group]))
    steady = (steps.time > 2) & (steps.time < 6)
    speeds = (
        np.bincount(steps.person[steady], (steps.end - steps.start)[steady, 0])
        / np.bincount(steps.person[steady])
        / 0.1
    )
    yield Check("RiMEA 7", "mean speed for a set 1.3, m/s", float(speeds.mean()), 1.215, 1.385)
    yield Check("RiMEA 7", "deviation for a set 0.2, m/s", float(speeds.std(ddof=1)), 0.14, 0.26)


def single_file() -> Iterator[Check]:
    speeds = {}
    for spacing in (2.0, 1.0, 0.7, 0.5):
        group = Group(positions=tuple((x, 0.3) for x in np.arange(1, 80, spacing)), speed=1.34)
        run = run_case(join_boxes((0, 0, 82, 0.6)), [(81, 0, 82, 0.6)], [group], duration=15)
        speeds[spacing] = mean_speed(run, (25, 0, 55, 0.6), start=3)
    for (_, before), (spacing, speed) in itertools.pairwise([(0, 1.45), *speeds.items()]):
        what = f"speed at {1 / spacing:.1f} people a metre, m/s"
        yield Check("RiMEA 16", what, speed, _MIN_SHUFFLE, before - _A_CLEAR_FALL)


CASES = (
    walking_speed,
    stair_speed,
    fundamental_diagram,
    pre_movement_times,
    corner,
    drawn_speeds,
    single_file,
)
