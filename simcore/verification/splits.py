"""Whether a crowd shares itself out over gates, exits, doors and stairs as well as it could."""

import functools
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..geometry.building import Building
from ..run import Run
from ..scenario.groups import Group
from ..scenario.places import Exit
from .check import Check
from .experiments import SEEDS
from .harness import Bounds, join_boxes, list_steps, rectangle, run_case
from .solids import RISE, TREAD, flight, join_parts, slab

Way = tuple[float, float]  # m, the south and north side of an opening in the line x = 0
_STEPS = 18
_TOP = _STEPS * RISE  # m
_FOOT = _STEPS * TREAD  # m
_GATES = [(1.0 + 0.9 * gate, 1.6 + 0.9 * gate) for gate in range(6)]
_AN_HOUR = 3600.0  # s, for a crowd that never gets through


class Choice(NamedTuple):
    """Ways side by side, and how to run the crowd with some of them open."""

    ways: Sequence[Way]
    run: Callable[..., Run]
    people: int
    limit: float  # times the best split


def _through_gates(exit: Bounds) -> Callable[..., Run]:
    """People come along the line of gates from its north end."""

    def run(ways: Sequence[Way], people: int, **settings: Any) -> Run:
        gates = [(0, south, 1.5, north) for south, north in ways]
        area = join_boxes((-6, 0, 0, 28), *gates, (1.5, 0, 10, 16))
        return run_case(area, [exit], [Group(polygon=rectangle(-6, 9, 0, 28), count=people)], **settings)

    return run


def _by_exits(ways: Sequence[Way], people: int, **settings: Any) -> Run:
    area = join_boxes((-12, 0, 0, 18), *((0, south, 1.5, north) for south, north in ways))
    exits = [(0.5, south, 1.5, north) for south, north in ways]
    return run_case(area, exits, [Group(polygon=rectangle(-11, 0, -1, 9), count=people)], **settings)


def _by_inner_doors(ways: Sequence[Way], people: int, **settings: Any) -> Run:
    area = join_boxes((-12, 0, 0, 20), *((0, south, 0.2, north) for south, north in ways), (0.2, 0, 8, 20))
    return run_case(
        area, [(7, 0, 8, 20)], [Group(polygon=rectangle(-11, 0, -1, 9), count=people)], **settings
    )


@functools.cache
def _two_storeys(ways: tuple[Way, ...]) -> Building:
    treads = [tread for south, north in ways for tread in flight(_FOOT, south, north, 0, _STEPS, -1)]
    return join_parts(slab((-12, 0, 0, 20), _TOP), slab((_FOOT, 0, _FOOT + 8, 20), 0), *treads)


def _by_stairs(ways: Sequence[Way], people: int, **settings: Any) -> Run:
    exit = Exit(polygon=rectangle(_FOOT + 7, 0, _FOOT + 8, 8), z=0)
    crowd = Group(polygon=rectangle(-11, 0, -1, 9), z=_TOP, count=people)
    return run_case(_two_storeys(tuple(ways)), [exit], [crowd], **settings)


CHOICES = {
    "gates from one side": Choice(_GATES, _through_gates((9, 0, 10, 16)), 240, 1.3),
    "gates toward a corner": Choice(_GATES, _through_gates((7, 13, 10, 16)), 240, 1.3),
    "exits of 1.6 and 0.8 m": Choice([(3.7, 5.3), (12.1, 12.9)], _by_exits, 200, 1.2),
    "exits of 0.8 and 1.6 m": Choice([(4.1, 4.9), (11.7, 13.3)], _by_exits, 200, 1.2),
    "doors of 0.8 and 1.6 m": Choice([(4.1, 4.9), (15.7, 17.3)], _by_inner_doors, 200, 1.2),
    "stairs of 1 and 2 m": Choice([(4, 5), (15.5, 17.5)], _by_stairs, 200, 1.2),
}


def find_passings(run: Run) -> tuple[np.ndarray, np.ndarray]:
    """When in s, and at which y in m, each person last goes east into an opening."""
    steps = list_steps(run)
    entering = np.flatnonzero((steps.start[:, 0] < 0.1) & (steps.end[:, 0] >= 0.1))[::-1]
    last = entering[np.unique(steps.person[entering], return_index=True)[1]]
    return steps.time[last], steps.end[last, 1]


def measure_best_split(choice: Choice, **settings: Any) -> float:
    """The s from the first to the last passing when each way has its share of the people to itself.

    Gates share them evenly. Other ways get as many as they have taken, each alone, when that adds up to all.
    """
    shares = np.full(len(choice.ways), choice.people // len(choice.ways))
    if choice.ways is not _GATES:
        alone = [
            find_passings(choice.run([way], choice.people, duration=100, **settings))[0]
            for way in choice.ways
        ]
        end = np.sort(np.concatenate(alone))[choice.people - 1]
        shares = np.array([np.count_nonzero(times <= end) for times in alone])
    runs = [choice.run([way], int(share), **settings) for way, share in zip(choice.ways, shares, strict=True)]
    return max(float(np.ptp(find_passings(run)[0])) for run in runs)


def measure_split(choice: Choice, **settings: Any) -> tuple[float, float]:
    """The s from the first to the last passing, and the least share of the people that any way takes."""
    run = choice.run(choice.ways, choice.people, duration=200, **settings)
    times, places = find_passings(run)
    shares = [np.mean((places > south) & (places < north)) for south, north in choice.ways]
    return _AN_HOUR if len(times) < run.people else float(np.ptp(times)), float(min(shares))


def check_splits() -> Iterator[Check]:
    for name, choice in CHOICES.items():
        best = min(measure_best_split(choice, seed=seed) for seed in SEEDS)
        time, share = np.mean([measure_split(choice, seed=seed) for seed in SEEDS], axis=0)
        yield Check("split", f"{name}, times the best split", time / best, high=choice.limit)
        if choice.ways is _GATES:
            yield Check("split", f"{name}, least share over an even one", share * len(_GATES), low=0.5)
