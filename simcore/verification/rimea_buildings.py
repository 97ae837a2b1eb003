"""Cases of whole rooms and storeys, modelled on RiMEA's tests 8 to 15."""

from collections.abc import Iterator

import numpy as np

from ..scenario.groups import Group
from ..scenario.places import Exit
from .check import Check
from .experiments import SEEDS
from .harness import (
    Bounds,
    flow,
    join_boxes,
    list_steps,
    measure_evacuation_time,
    peak_density,
    rectangle,
    run_case,
)
from .solids import RISE, TREAD, flight, join_parts, slab

JAM = 2.5  # people/m²
_STEPS = 18
_RUN = _STEPS * TREAD  # m
_STOREY = _STEPS * RISE  # m


def three_storeys() -> Iterator[Check]:
    def time(people: int = 60, speed: float = 1.34, stair: float = 1.5) -> float:
        parts = [
            slab((-15, 0, 0, 8), 0),
            slab((_RUN, 0, _RUN + 15, 8), _STOREY),
            slab((-15, 0, 0, 8), 2 * _STOREY),
        ]
        parts += flight(0, 0, stair, 0, _STEPS) + flight(_RUN, 8 - stair, 8, _STOREY, _STEPS, -1)
        groups = [
            Group(polygon=rectangle(west, 0, west + 13, 8), z=storey * _STOREY, count=people, speed=speed)
            for storey, west in enumerate((-14, _RUN + 1, -14))
        ]
        return measure_evacuation_time(
            run_case(join_parts(*parts), [Exit(polygon=rectangle(-15, 3, -14, 5), z=0)], groups)
        )

    base = time()
    yield Check("RiMEA 8", "time for 60 people a storey, 1.34 m/s, stair 1.5 m, s", base, high=600)
    yield Check("RiMEA 8", "with 120 people a storey, s", time(people=120), base, 600)
    yield Check("RiMEA 8", "at 1.0 m/s, s", time(speed=1.0), base, 600)
    yield Check("RiMEA 8", "with a stair of 2.5 m, s", time(stair=2.5), high=base)


def _hall(doors: list[tuple[float, bool]], crowd: Group, seed: int) -> tuple[float, np.ndarray]:
    """The time, and each exit's people, for a hall of 30 x 20 m with 1 m doors at (x, in the north wall)."""
    passages = [(x, 20, x + 1, 21.5) if north else (x, -1.5, x + 1, 0) for x, north in doors]
    exits = [(x, 20.5, x + 1, 21.5) if north else (x, -1.5, x + 1, -0.5) for x, north in doors]
    run = run_case(join_boxes((0, 0, 30, 20), *passages), exits, [crowd], duration=900, seed=seed)
    assert run.outcome is not None
    return measure_evacuation_time(run), np.bincount(
        run.outcome.exit[run.outcome.exit >= 0], minlength=len(doors)
    )


def fewer_exits() -> Iterator[Check]:
    crowd = Group(polygon=rectangle(0, 0, 30, 20), count=1000)
    south = [(7.0, False), (22.0, False)]
    north = [(7.0, True), (22.0, True)]
    ratio = np.mean([_hall(south, crowd, seed)[0] / _hall(south + north, crowd, seed)[0] for seed in SEEDS])
    yield Check("RiMEA 9", "time with two exits over that with four", float(ratio), 1.8, 2.2)


def assigned_exits() -> Iterator[Check]:
    boxes: list[Bounds] = [(-2, 5.2, 20, 6.4)]
    groups = []
    for room in range(12):
        x = room % 6 * 3.0
        north = room >= 6
        y = 6.6 * north
        boxes += [
            (x, y, x + 2.8, y + 5),
            (x + 1, 4.9, x + 1.9, 5.5) if not north else (x + 1, 6, x + 1.9, 6.7),
        ]
        exit = "west" if room % 6 < 4 else "east"
        groups.append(Group(polygon=rectangle(x, y, x + 2.8, y + 5), count=1 if room == 11 else 2, exit=exit))
    exits = [
        Exit(name="west", polygon=rectangle(-2, 5.2, -1, 6.4)),
        Exit(name="east", polygon=rectangle(19, 5.2, 20, 6.4)),
    ]
    outcome = run_case(join_boxes(*boxes), exits, groups).outcome
    assert outcome is not None
    assigned = np.array([group.exit == "east" for group in groups])[outcome.group]
    yield Check("RiMEA 10", "people who take their own exit", int((outcome.exit == assigned).sum()), 23, 23)


def choice_of_exit() -> Iterator[Check]:
    crowd = Group(polygon=rectangle(0, 0, 15, 20), count=1000)
    nearer = np.mean([_hall([(18, True), (25, True)], crowd, seed)[1][0] for seed in SEEDS])
    yield Check("RiMEA 11", "people of 1,000 who take the nearer exit", nearer, 501, 900)


def bottlenecks_in_series() -> Iterator[Check]:
    flows = []
    for width in (1.0, 1.6):
        south = 5 - width / 2
        north = 5 + width / 2
        area = join_boxes((0, 0, 10, 10), (10, south, 15, north), (15, 0, 25, 10), (25, south, 27, north))
        run = run_case(area, [(26, south, 27, north)], [Group(polygon=rectangle(0, 0, 6, 10), count=150)])
        flows.append(flow(run, 0, 12))
        if width == 1:
            yield Check(
                "RiMEA 12", "density before the first, /m²", peak_density(run, (7.5, 3.5, 10, 6.5)), low=JAM
            )
            yield Check(
                "RiMEA 12",
                "density before the second, /m²",
                peak_density(run, (22.5, 3.5, 25, 6.5)),
                high=JAM,
            )
    yield Check("RiMEA 12", "flow at 1.6 m over that at 1 m", flows[1] / flows[0], low=1.2)


def stair_flow() -> Iterator[Check]:
    stair = join_parts(
        slab((-10, -4, 0, 6), 0), *flight(0, 0, 2, 0, _STEPS), slab((_RUN, -4, _RUN + 10, 6), _STOREY)
    )
    ends = [(rectangle(-9, -4, -2, 6), 0.0), (rectangle(_RUN + 2, -4, _RUN + 9, 6), _STOREY)]
    up, down = (
        flow(
            run_case(
                stair, [Exit(polygon=end[0], z=end[1])], [Group(polygon=start[0], z=start[1], count=100)]
            ),
            0,
            _RUN / 2,
        )
        for start, end in (ends, ends[::-1])
    )
    yield Check("RiMEA 13", "flow up a stair of 2 m, /s", up, low=0.5)
    yield Check("RiMEA 13", "flow down it, /s", down, low=up)


def stairs_or_level() -> Iterator[Check]:
    """The way over the stairs is 22 m in plan, and the level one 66 m."""
    far = 2 * _RUN + 4
    parts = [slab((-6, 0, 0, 4), 0), slab((far, 0, far + 6, 4), 0), slab((_RUN, 0, _RUN + 4, 2), _STOREY)]
    parts += flight(0, 0, 2, 0, _STEPS) + flight(far, 0, 2, 0, _STEPS, -1)
    parts += [slab((-6, 4, -4, 26), 0), slab((-6, 24, far + 6, 26), 0), slab((far + 4, 4, far + 6, 26), 0)]
    exit = Exit(polygon=rectangle(far + 3, 0, far + 5, 2), z=0)
    run = run_case(join_parts(*parts), [exit], [Group(polygon=rectangle(-6, 0, 0, 4), z=0, count=20)])
    steps = list_steps(run)
    yield Check(
        "RiMEA 14",
        "people of 20 who take the short way by stairs",
        len(np.unique(steps.person[steps.end[:, 2] > 2])),
    )
    yield Check("RiMEA 14", "people out", run.summary()["evacuated"], 20, 20)


def corner_time() -> Iterator[Check]:
    """Corridors 20 m wide. The straight ones are as long as the corner's inner and outer sides."""

    def times(speed: float | None, seed: int) -> list[float]:
        crowd = [Group(polygon=rectangle(0, 0, 10, 20), count=500, speed=speed)]
        plans = [(join_boxes((0, 0, 50, 20), (30, 0, 50, 34)), (30, 33, 50, 34))]
        plans += [(join_boxes((0, 0, end, 20)), (end - 1, 0, end, 20)) for end in (44, 84)]
        return [measure_evacuation_time(run_case(area, [exit], crowd, seed=seed)) for area, exit in plans]

    for what, speed in (("time round a corner, s", None), ("the same with all at 1.34 m/s, s", 1.34)):
        yield Check("RiMEA 15", what, *np.mean([times(speed, seed) for seed in SEEDS], axis=0))


CASES = (
    three_storeys,
    fewer_exits,
    assigned_exits,
    choice_of_exit,
    bottlenecks_in_series,
    stair_flow,
    stairs_or_level,
    corner_time,
)
