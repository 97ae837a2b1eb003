"""Tests 2.7, 2.9, 2.10, 3.2, 3.3 and 4.1 of NIST Technical Note 1822, a lift by hand, and escalators."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..run import Run
from ..scenario.distributions import Distribution
from ..scenario.groups import Group
from ..scenario.places import Exit
from ..scenario.transport import Escalator, Lift
from .check import Check
from .experiments import SEEDS
from .harness import (
    find_crossing_times,
    join_boxes,
    measure_evacuation_time,
    rectangle,
    run_case,
    steady_flow,
)
from .solids import join_parts, slab

_MANY_SEEDS = range(1, 101)
_ROOM_WITH_TWO_DOORS = join_boxes((0, 0, 10, 15), (-1, 11.5, 11, 12.5))


def _ride_down(rise: float, people: Group, **lift: Any) -> Run:
    """Two floors with no stair between them. The exit, 1 m wide, is 2 m from the car's door."""
    floors = [slab((0, 0, 3, 8), 0), slab((3, 3.5, 4, 4.5), 0), slab((0, 0, 8, 8), rise)]
    car = Lift(
        polygon=rectangle(-2, 3, 0, 5), stops=(0, rise), speed=2.5, acceleration=1.2, door_time=7, **lift
    )
    exit = Exit(polygon=rectangle(3, 3.5, 4, 4.5), z=0)
    return run_case(join_parts(*floors), [exit], [people], parts={"lifts": (car,)})


def check_lifts() -> Iterator[Check]:
    run = _ride_down(3.5, Group(positions=((4, 4, 3.5),), speed=1.0, use_lifts=True))
    # 3 m to the call button, two trips of 3.42 s, 7 s and half of 7 s of doors, 1 s in, and 4.5 m out.
    by_hand = 3 + 2 * 3.42 + 10.5 + 1 + 4.5
    yield Check(
        "NIST 2.7",
        "time to leave by the lift, over by hand",
        measure_evacuation_time(run) / by_hand,
        0.9,
        1.1,
    )
    run = _ride_down(
        21, Group(polygon=rectangle(0.5, 0.5, 7.5, 7.5), z=21, count=60, use_lifts=True), capacity=10
    )
    assert run.outcome is not None and run.outcome.mobility is not None
    yield Check(
        "lift", "60 people from 21 m, over 329.8 s by hand", measure_evacuation_time(run) / 329.8, 0.9, 1.1
    )
    yield Check("lift", "most people in a car for 10", run.outcome.mobility.car_keys[:, 3].max(), 10, 10)


def check_escalator() -> Iterator[Check]:
    rise = 4.0
    length = rise / np.tan(np.radians(30))
    floors = join_parts(slab((-14, -6, 0, 6), 0), slab((length, -6, length + 8, 6), rise))
    exit = Exit(polygon=rectangle(length + 7, -6, length + 8, 6), z=rise)
    crowd = Group(polygon=rectangle(-13, -5, -1, 5), z=0, count=150)
    for walkers in (0.0, 0.25, 1.0):
        belt = Escalator(start=(0, 0, 0), end=(length, 0, rise), walkers=walkers)
        runs = [run_case(floors, [exit], [crowd], parts={"escalators": (belt,)}, seed=seed) for seed in SEEDS]
        flow = np.mean([steady_flow(find_crossing_times(run, 0, length / 2)) for run in runs])
        yield Check(
            "escalator", f"1 m at 0.5 m/s, {walkers:.0%} walk, people an hour", 3600 * flow, 3600, 7200
        )


def check_group() -> Iterator[Check]:
    room = join_boxes((0, 0, 15, 20), (7, 20, 8, 21))
    groups = [
        Group(polygon=rectangle(5, 0.2, 10, 2), count=4, speed=1.25, party="the five"),
        Group(polygon=rectangle(5, 0.2, 10, 2), count=1, speed=0.5, party="the five"),
        Group(polygon=rectangle(5, 8, 10, 12), count=10, speed=0.2),
    ]
    spreads = []
    for seed in _MANY_SEEDS[:10]:
        outcome = run_case(room, [(7, 20, 8, 21)], groups, seed=seed).outcome
        assert outcome is not None
        spreads.append(np.ptp(outcome.left_at[:5]))
    yield Check("NIST 2.9", "most s between the first and last of the five", float(np.max(spreads)), high=10)


def check_wheelchair() -> Iterator[Check]:
    """The ramp is 12 m long, to rise 1 m at 1 in 12."""
    ramp = slab((5, 1.25, 17, 2.75), 1)
    ramp[:, :, 2] = (17 - ramp[:, :, 0]) / 12
    rooms = join_parts(slab((0, 0, 5, 4), 1), ramp, slab((17, 0, 22, 4), 0), slab((22, 1.5, 23, 2.5), 0))
    exit = Exit(polygon=rectangle(22, 1.5, 23, 2.5), z=0)
    others = Group(polygon=rectangle(0, 0, 3.6, 4), z=1, count=24, speed=1.25)
    place = ((4.4, 2, 1),)
    times = []
    for last in (
        Group(positions=place, speed=1.25),
        Group(positions=place, profile="wheelchair", speed=0.8, speed_down=0.4),
    ):
        outcomes = [run_case(rooms, [exit], [last, others], seed=seed).outcome for seed in SEEDS]
        times.append(np.mean([outcome.left_at[1:].max() for outcome in outcomes if outcome]))
        left = sum(int(np.isnan(outcome.left_at).sum()) for outcome in outcomes if outcome)
    yield Check(
        "NIST 2.10", "time of the 24 with a wheelchair, over without", float(times[1] / times[0]), low=1.02
    )
    yield Check("NIST 2.10", "people left", left, 0, 0)


def _share_of_second_exit(*groups: Group, seeds: range = _MANY_SEEDS, **first_exit: float) -> float:
    """Of the first person, who is as far from both."""
    exits = [
        Exit(name="1", polygon=rectangle(-1, 11.5, -0.5, 12.5), **first_exit),
        Exit(name="2", polygon=rectangle(10.5, 11.5, 11, 12.5)),
    ]
    outcomes = [run_case(_ROOM_WITH_TWO_DOORS, exits, groups, seed=seed).outcome for seed in seeds]
    return float(np.mean([outcome.exit[0] == 1 for outcome in outcomes if outcome]))


def check_exit_choice() -> Iterator[Check]:
    place = ((5, 1),)
    stranger = Group(positions=place, speed=1.0, familiar=False)
    alone = _share_of_second_exit(stranger)
    yield Check("NIST 3.2", "share who take exit 2 alone", alone, 0.3, 0.7)
    led = _share_of_second_exit(stranger, Group(positions=((5, 2),), speed=1.0, exit="2"))
    yield Check("NIST 3.2", "share who take it behind someone who does", led, low=alone + 0.1)
    knowing = _share_of_second_exit(Group(positions=place, speed=1.0, known_exits=("2",)))
    yield Check("NIST 3.3", "share who take it if it is the one they know", knowing, low=alone + 0.1)
    shut = _share_of_second_exit(Group(positions=place, speed=1.0), seeds=_MANY_SEEDS[:20], closes=1)
    yield Check("NIST 4.1", "share who take it if exit 1 shuts at 1 s", shut, 1, 1)


def check_families_in_counterflow() -> Iterator[Check]:
    """A corridor of 3 by 40 m. Of the 80 people from each end, 70 % are in families."""
    exits = [
        Exit(name="west", polygon=rectangle(0, 0, 0.5, 3)),
        Exit(name="east", polygon=rectangle(39.5, 0, 40, 3)),
    ]
    sizes = Distribution(distribution="uniform", min=2, max=5)
    groups = [
        Group(polygon=rectangle(west, 0, west + 18, 3), count=count, exit=exit, party_size=size)
        for west, exit in ((1, "east"), (21, "west"))
        for count, size in ((56, sizes), (24, None))
    ]
    times = [
        measure_evacuation_time(run_case(join_boxes((0, 0, 40, 3)), exits, groups, seed=seed, duration=300))
        for seed in _MANY_SEEDS[:20]
    ]
    yield Check("families", "two-way corridor, seeds of 20 that lock", sum(map(np.isinf, times)), 0, 0)
    yield Check("families", "its longest time, s", max(times))


CASES = (
    check_lifts,
    check_escalator,
    check_group,
    check_wheelchair,
    check_exit_choice,
    check_families_in_counterflow,
)
