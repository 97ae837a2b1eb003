"""A tower of 40 storeys and 5,000 people, with two stairs and two lifts."""

import itertools
import time
from collections.abc import Iterator

import numpy as np

from blend_examples import tower_shape as shape
from simcore import Building, Group, Lift, Scenario, Settings, simulate

from .table import Row, show

_STOREYS = 40
_SIDES = ((0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3))
_TRIANGLES = [corners for a, b, c, d in _SIDES for corners in ((a, b, c), (a, c, d))]


def make_tower(storeys: int) -> Scenario:
    """With its lifts, and nobody in it."""
    parts = []
    for storey in range(storeys + 1):
        boxes = shape.make_slab(storey) + shape.make_walls(storey)
        if storey + 1 < storeys:
            boxes += [box for stairwell in shape.STAIRWELLS for box in shape.make_stair(*stairwell)]
        if storey == storeys:
            boxes = [((0, shape.LENGTH), (0, shape.DEPTH), (-shape.SLAB, 0))]
        corners = np.array([list(itertools.product(*box)) for box in boxes], float)
        parts.append(
            corners[:, _TRIANGLES].reshape(-1, 3, 3) + np.array([0, 0, storey * shape.STOREY_HEIGHT])
        )
    triangles = np.concatenate(parts)
    south, north = shape.CAR_Y
    cars = [((west, south), (east, south), (east, north), (west, north)) for west, east in shape.CARS]
    return Scenario(
        geometry=Building(triangles, np.zeros(len(triangles), np.uint8)),
        lifts=tuple(Lift(polygon=car, capacity=20, speed=5) for car in cars),
    )


def rows() -> Iterator[Row]:
    groups = (
        Group(name="walkers", count=4000),
        Group(name="may ride", count=980, use_lifts=True),
        Group(name="wheelchairs", count=20, profile="wheelchair", use_lifts=True),
    )
    for storeys, duration in ((3, 1), (_STOREYS, 7200)):  # the first compiles
        tower = make_tower(storeys)
        people = groups if storeys == _STOREYS else (Group(count=5, profile="wheelchair", use_lifts=True),)
        settings = Settings(duration=duration, record_interval=0.5)
        began = time.perf_counter()
        run = simulate(Scenario(geometry=tower.geometry, lifts=tower.lifts, groups=people, settings=settings))
    figures = run.summary()
    measured = (
        f"{time.perf_counter() - began:.0f} s, for {figures['evacuated']:,} out in {run.duration:,.0f} s"
    )
    yield Row(f"{_STOREYS} storeys, {run.people:,} people, reading included", measured, "60 s")


if __name__ == "__main__":
    show(rows())
