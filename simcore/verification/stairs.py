"""Flows on a stair: down, up, and down against a few who climb."""

import functools
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..geometry.building import Building
from ..run import Run
from ..scenario.groups import Group
from ..scenario.places import Exit
from .check import Check
from .experiments import SEEDS
from .harness import find_crossing_times, rectangle, run_case, steady_flow
from .solids import RISE, TREAD, flight, join_parts, slab

_STEPS = 18
LENGTH = _STEPS * TREAD  # m in plan
_TOP = _STEPS * RISE  # m
# People/s a metre down a stair: Fruin (1971) found 1.09, and Burghardt, Seyfried and Klingsch (2013) 1.25.
FLOWS_DOWN = (0.85 * 1.09, 1.15 * 1.25)
UP_OVER_DOWN = 0.82  # Lee and Lam (2006) found 0.86
KEPT_BESIDE_CLIMBERS = 0.65  # Tofiło, Cisek and Łącki (2014) found 0.75 to 0.97


@functools.cache
def _straight_stair(width: float) -> Building:
    ends = [slab((-10, -4, 0, 4 + width), 0), slab((LENGTH, -4, LENGTH + 10, 4 + width), _TOP)]
    return join_parts(*ends, *flight(0, 0, width, 0, _STEPS))


def run_on_stair(
    width: float, down: int, up: int, climbing_rate: float | None = None, **settings: Any
) -> Run:
    """Those who go down have the first ids. The others wait at the foot, or come at a rate in people/s."""
    exits = [
        Exit(name="foot", polygon=rectangle(-10, -4, -9, 4 + width), z=0),
        Exit(name="head", polygon=rectangle(LENGTH + 9, -4, LENGTH + 10, 4 + width), z=_TOP),
    ]
    groups = []
    if down:
        above = rectangle(LENGTH + 1, -4, LENGTH + 7, 4 + width)
        groups.append(Group(polygon=above, z=_TOP, count=down, exit="foot"))
    if up:
        below = rectangle(-7, -4, -1, 4 + width)
        groups.append(Group(polygon=below, z=0, count=up, rate=climbing_rate, exit="head"))
    return run_case(_straight_stair(width), exits, groups, **{"duration": 300, **settings})


def stair_flow(width: float, down: int = 0, up: int = 0, **settings: Any) -> float:
    """People/s of those who go down; with none, of those who go up. A few who climb come 10 s apart."""
    run = run_on_stair(width, down, up, 0.1 if down and up else None, **settings)
    times = find_crossing_times(run, 0, LENGTH / 2)
    return 0.0 if run.summary()["remaining"] else steady_flow(times[: down or up])


def check_stairs() -> Iterator[Check]:
    def mean_flow(width: float, **people: int) -> float:
        return float(np.mean([stair_flow(width, seed=seed, **people) for seed in SEEDS]))

    for width in (1.15, 2.0):
        down = mean_flow(width, down=73)
        yield Check("stair", f"flow down {width} m, /s a metre", down / width, *FLOWS_DOWN)
        yield Check(
            "stair", f"flow up {width} m, over that down", mean_flow(width, up=73) / down, UP_OVER_DOWN, 1
        )
        kept = mean_flow(width, down=73, up=5) / down
        yield Check(
            "stair", f"flow down {width} m past five climbers, over that", kept, low=KEPT_BESIDE_CLIMBERS
        )
