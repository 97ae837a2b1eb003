"""Cases of single behaviours, modelled on RiMEA's tests 1 to 7 and 16."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from ..distribution import Distribution
from ..places import Exit
from ..scenario import Group
from .check import Check
from .experiments import corridor_speed
from .measuring import floor_of, mean_speed, rectangle, run_case, steps_of, steps_through_walls, time_of
from .solids import RISE, TREAD, building_of, flight, slab

ROOM_WITH_1_M_DOOR = floor_of((0, 0, 8, 5), (8, 2, 8.2, 3), (8.2, 0, 11, 5))


def walking_speed() -> Iterator[Check]:
    run = run_case(floor_of((-1, 0, 41, 2)), [(40, 0, 41, 2)], [Group(positions=((0, 1),), speed=1.33)])
    yield Check("RiMEA 1", "time for 40 m at 1.33 m/s, s", time_of(run), 26, 34)


def stair_speed() -> Iterator[Check]:
    """Someone of the mean free speed keeps to Fruin's speed on a stair 10 m long."""
    steps = round(10 / math.hypot(RISE, TREAD))
    end, top = steps * TREAD, steps * RISE
    stair = building_of(slab((-3, 0, 0, 2), 0), *flight(0, 0, 2, 0, steps), slab((end, 0, end + 3, 2), top))
    foot, head = (-2, 1, 0), (end + 2, 1, top)
    for case, way, start, (x, _, z), limits in (
        ("RiMEA 2", "up", foot, head, (0.51, 0.57)),
        ("RiMEA 3", "down", head, foot, (0.67, 0.77)),
    ):
        exit = Exit(polygon=rectangle(x - 0.5, 0, x + 0.5, 2), z=z)
        run = run_case(stair, [exit], [Group(positions=(start,), speed=1.34)])
        yield Check(
            case, f"speed in plan {way} the stair, m/s", abs(mean_speed(run, (1, 0, end - 1, 2))), *limits
        )


def speed_by_density() -> Iterator[Check]:
    densities = (0.5, 1, 2, 3, 4, 5, 6)
    speeds = [corridor_speed(density, 3.0) for density in densities]
    for density, speed, before in zip(densities, speeds, [1.5, *speeds], strict=False):
        yield Check("RiMEA 4", f"speed at {density} /m², m/s", speed, 0, before + 0.01)
        yield Check("RiMEA 4", f"flow at {density} /m², /s a metre", speed * density)


def delays() -> Iterator[Check]:
    due = np.arange(10, 101, 10)
    groups = [Group(positions=((1 + k % 5 * 1.4, 1.5 + k // 5 * 2),), delay=float(due[k])) for k in range(10)]
    steps = steps_of(run_case(ROOM_WITH_1_M_DOOR, [(10, 0, 11, 5)], groups))
    moving = (steps.start != steps.end).any(axis=1)
    started = steps.time[moving][np.unique(steps.person[moving], return_index=True)[1]]
    yield Check("RiMEA 5", "largest error in a start, s", float(np.abs(started - due).max()), high=0.11)


def corner() -> Iterator[Check]:
    area = floor_of((0, 0, 12, 2), (10, 0, 12, 12))
    run = run_case(area, [(10, 11, 12, 12)], [Group(polygon=rectangle(0, 0, 6, 2), count=20)])
    yield Check("RiMEA 6", "steps through a wall", steps_through_walls(run, area), 0, 0)
    yield Check("RiMEA 6", "people out", run.summary()["evacuated"], 20, 20)


def drawn_speeds() -> Iterator[Check]:
    """The limits are three standard errors for 50 people."""
    group = Group(positions=tuple((1, 1 + 2 * k) for k in range(50)), speed=Distribution(mean=1.3, sd=0.2))
    steps = steps_of(run_case(floor_of((0, 0, 16, 100)), [(15, 0, 16, 100)], [group]))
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
        run = run_case(floor_of((0, 0, 82, 0.6)), [(81, 0, 82, 0.6)], [group], duration=15)
        speeds[spacing] = mean_speed(run, (25, 0, 55, 0.6), start=3)
    for (_, before), (spacing, speed) in itertools.pairwise([(0, 1.4), *speeds.items()]):
        yield Check(
            "RiMEA 16", f"speed at {1 / spacing:.1f} people a metre, m/s", speed, 0.05, before - 0.001
        )


CASES = (walking_speed, stair_speed, speed_by_density, delays, corner, drawn_speeds, single_file)
