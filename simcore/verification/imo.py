"""Cases modelled on the tests 4, 8 and 11 of IMO MSC.1/Circ.1533."""

from collections.abc import Iterator

import numpy as np

from ..scenario.groups import Group
from ..scenario.places import Exit
from .check import Check
from .experiments import SEEDS
from .harness import find_crossing_times, flow, join_boxes, peak_density, rectangle, run_case
from .rimea import ROOM_WITH_1_M_DOOR
from .rimea_buildings import JAM
from .solids import RISE, TREAD, flight, join_parts, slab


def door_flow() -> Iterator[Check]:
    crowd = [Group(polygon=rectangle(0, 0, 8, 5), count=100)]
    for seed in SEEDS:
        run = run_case(ROOM_WITH_1_M_DOOR, [(10, 0, 11, 5)], crowd, crowd="design", seed=seed)
        yield Check("IMO 4", f"design flow by a 1 m door, seed {seed}, /s", flow(run, 0, 8.1), high=1.33)


def counterflow() -> Iterator[Check]:
    area = join_boxes((0, 0, 10, 10), (10, 4, 20, 6), (20, 0, 30, 10))
    exits = [
        Exit(name="west", polygon=rectangle(0, 0, 1, 10)),
        Exit(name="east", polygon=rectangle(29, 0, 30, 10)),
    ]
    before = 0.0
    left = 0
    for against in (0, 10, 50, 100):
        groups = [Group(polygon=rectangle(1, 0, 5, 10), count=100, exit="east")]
        groups += [Group(polygon=rectangle(25, 0, 29, 10), count=against, exit="west")] if against else []
        runs = [run_case(area, exits, groups, seed=seed) for seed in SEEDS]
        time = float(np.mean([find_crossing_times(run, 0, 20)[:100].max() for run in runs]))
        left += sum(run.summary()["remaining"] for run in runs)
        yield Check("IMO 8", f"time for 100 to pass {against}, s", time, before, 600)
        before = time
    yield Check("IMO 8", "people left", left, 0, 0)


def stair_jams() -> Iterator[Check]:
    steps = 18
    head = 17 + steps * TREAD
    top = steps * RISE
    parts = [
        slab((0, -3, 5, 5), 0),
        slab((5, 0, 17, 2), 0),
        *flight(17, 0, 2, 0, steps),
        slab((head, 0, head + 3, 2), top),
    ]
    exit = Exit(polygon=rectangle(head + 2, 0, head + 3, 2), z=top)
    run = run_case(join_parts(*parts), [exit], [Group(polygon=rectangle(0, -3, 5, 5), z=0, count=150)])
    yield Check("IMO 11", "density at the room's door, /m²", peak_density(run, (3, 0, 5, 2)), low=JAM)
    yield Check("IMO 11", "density at the stair's foot, /m²", peak_density(run, (15, 0, 17, 2)), low=JAM)
    yield Check("IMO 11", "people out", run.summary()["evacuated"], 150, 150)


CASES = (door_flow, counterflow, stair_jams)
