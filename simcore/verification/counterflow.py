"""Crowds that meet: in a corridor, at a door, in a passage and on a stair."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ..run import Run
from ..scenario.groups import Group
from ..scenario.places import Exit
from .check import Check
from .experiments import SEEDS
from .harness import (
    Bounds,
    find_crossing_times,
    join_boxes,
    mean_density,
    overlap,
    peak_density,
    rectangle,
    run_case,
    steady_flow,
)
from .stairs import LENGTH, run_on_stair

# Jülich's `bo` and `bot` runs level off at 1.23 to 1.35 people/s a metre and 2.6 people/m².
CORRIDOR_FLOWS = (1.05, 1.55)  # people/s a metre
CORRIDOR_DENSITY = 3.2  # people/m²
CORRIDOR_OVERLAP = 0.03
KEPT_FLOW = 0.65  # of the one-way flow
MOST_OVERLAP = 0.09  # real heads overlap in 8 % of frames in a jammed crossing
STAIR_DENSITY = 4.5  # people/m²
_CORRIDOR_WIDTH = 3.6  # m


class Meeting(NamedTuple):
    flow: float  # people/s, both ways together
    density: float  # people/m²
    overlap: float


def _has_emptied(run: Run) -> bool:
    return not run.summary()["remaining"]


def fed_corridor(**settings: Any) -> Meeting:
    """Jülich's corridor of 3.6 by 8 m. Each crowd waits behind a 2 m entrance, and leaves to the sides."""
    half = _CORRIDOR_WIDTH / 2
    boxes: list[Bounds] = [(-4, -half, 4, half)]
    exits = []
    groups = []
    for name, way in (("east", 1), ("west", -1)):

        def at_end(near: float, far: float, south: float, north: float, way: int = way) -> Bounds:
            return min(way * near, way * far), south, max(way * near, way * far), north

        boxes += [at_end(4, 8, -5, 5), at_end(8, 8.5, -1, 1), at_end(8.5, 17, -4, 4)]
        sides = [
            Exit(name=f"{name} {side}", polygon=rectangle(*at_end(4, 8, south, south + 0.5)))
            for side, south in (("south", -5), ("north", 4.5))
        ]
        exits += sides
        waiting = rectangle(*at_end(-9, -17, -4, 4))
        groups += [Group(polygon=waiting, count=75, exit=side.name) for side in sides]
    run = run_case(join_boxes(*boxes), exits, groups, **{"duration": 200, **settings})
    times = find_crossing_times(run, 0, 0.0)
    start, end = np.quantile(times, (0.2, 0.8))
    middle = (-2, -half, 2, half)
    flow = steady_flow(times) * _has_emptied(run)
    return Meeting(flow, mean_density(run, middle, start, end), overlap(run, middle))


def through_opening(width: float, depth: float, people: tuple[int, int], **settings: Any) -> Meeting:
    """Two crowds, of which the second may be empty, that wait on either side of an opening."""
    opening = (0, -width / 2, depth, width / 2)
    area = join_boxes((-10, -4, 0, 4), opening, (depth, -4, depth + 10, 4))
    exits = [
        Exit(name="east", polygon=rectangle(depth + 9, -4, depth + 10, 4)),
        Exit(name="west", polygon=rectangle(-10, -4, -9, 4)),
    ]
    groups = [
        Group(polygon=rectangle(west, -4, west + 6, 4), count=count, exit=exit.name)
        for west, count, exit in zip((-7, depth + 1), people, exits, strict=True)
        if count
    ]
    run = run_case(area, exits, groups, **{"duration": 300, **settings})
    flow = steady_flow(find_crossing_times(run, 0, depth / 2)) * _has_emptied(run)
    around = (-1, -width / 2, depth + 1, width / 2)
    return Meeting(flow, peak_density(run, around), overlap(run, around))


def on_stair(width: float, **settings: Any) -> Meeting:
    run = run_on_stair(width, down=50, up=50, **settings)
    stair = (0, 0, LENGTH, width)
    flow = steady_flow(find_crossing_times(run, 0, LENGTH / 2)) * _has_emptied(run)
    return Meeting(flow, peak_density(run, stair), overlap(run, stair))


def _mean(meetings: list[Meeting]) -> Meeting:
    return Meeting(*np.mean(meetings, axis=0))


def check_counterflow() -> Iterator[Check]:
    corridor = _mean([fed_corridor(seed=seed) for seed in SEEDS])
    yield Check("counterflow", "corridor, /s a metre", corridor.flow / _CORRIDOR_WIDTH, *CORRIDOR_FLOWS)
    yield Check("counterflow", "corridor, people/m²", corridor.density, high=CORRIDOR_DENSITY)
    yield Check("counterflow", "corridor, overlap in %", 100 * corridor.overlap, high=100 * CORRIDOR_OVERLAP)
    for name, width, depth in (("door", 0.9, 0.2), ("door", 1.72, 0.2), ("passage", 1.2, 4.0)):
        one_way, two_way = (
            _mean([through_opening(width, depth, people, seed=seed) for seed in SEEDS])
            for people in ((100, 0), (60, 60))
        )
        place = f"{name} of {width} m"
        least = KEPT_FLOW if name == "door" else 0.0
        yield Check("counterflow", f"{place}, over its one-way flow", two_way.flow / one_way.flow, low=least)
        yield Check("counterflow", f"{place}, overlap in %", 100 * two_way.overlap, high=100 * MOST_OVERLAP)
    for width in (1.2, 2.0):
        stair = _mean([on_stair(width, seed=seed) for seed in SEEDS])
        place = f"stair of {width} m"
        yield Check("counterflow", f"{place}, /s", stair.flow, low=0.1)
        yield Check("counterflow", f"{place}, people/m²", stair.density, high=STAIR_DENSITY)
        yield Check("counterflow", f"{place}, overlap in %", 100 * stair.overlap, high=100 * MOST_OVERLAP)
