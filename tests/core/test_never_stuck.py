"""Seeded random plans: thin walls, narrow doors, any rotation, groups that meet head-on, and runners."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
import shapely

from shapes import box, building, rectangle, steps_outside, turned
from simcore import Distribution, Exit, Group, Scenario, Settings, simulate

WALL = 0.05


def rooms_and_doors(rng):
    """A grid of rooms joined by a random tree of doors and a few more; the first and last room's bounds."""
    xs, ys = (np.cumsum([0, *rng.uniform(3, 7, size)]) for size in (rng.integers(2, 5), rng.integers(1, 4)))
    places = list(itertools.product(range(len(xs) - 1), range(len(ys) - 1)))
    rooms = {(i, j): (xs[i], ys[j], xs[i + 1] - WALL, ys[j + 1] - WALL) for i, j in places}
    pairs = [(a, b) for a in places for b in ((a[0] + 1, a[1]), (a[0], a[1] + 1)) if b in rooms]
    joined, doors = {place: place for place in places}, []
    for a, b in (pairs[index] for index in rng.permutation(len(pairs))):
        if joined[a] == joined[b] and rng.random() > 0.2:
            continue
        joined = {place: joined[a] if part == joined[b] else part for place, part in joined.items()}
        west, south, east, north = rooms[a]
        width = rng.choice([0.7, rng.uniform(0.7, 1.5)])
        if a[1] == b[1]:
            at = rng.uniform(south, north - width)
            doors.append((east - 0.1, at, east + 0.2, at + width))
        else:
            at = rng.uniform(west, east - width)
            doors.append((at, north - 0.1, at + width, north + 0.2))
    area = shapely.union_all([shapely.box(*bounds) for bounds in (*rooms.values(), *doors)])
    return area, [(rooms[places[0]], 0.0), (rooms[places[-1]], 0.0)]


def rooms_and_stair(rng):
    """Two walled floors and a walled stair between them, and the plan that they cover."""
    steps, width, rise, tread = (
        rng.integers(6, 20),
        rng.uniform(0.8, 1.8),
        rng.uniform(0.15, 0.19),
        rng.uniform(0.25, 0.3),
    )
    end, top = steps * tread, steps * rise
    ends = [((-5, -2, 0, 4), 0.0), ((end, -2, end + 5, 4), top)]
    area = shapely.union_all(
        [shapely.box(*bounds) for bounds in (ends[0][0], ends[1][0], (-1, 0, end + 1, width))]
    )
    solids = [box((west, east), (south, north), (z - 0.2, z)) for (west, south, east, north), z in ends]
    solids += [box((k * tread, (k + 1) * tread), (0, width), (0, (k + 1) * rise)) for k in range(steps)]
    for (x0, y0), (x1, y1) in itertools.pairwise(area.exterior.coords):
        solids.append(box(sorted((x0, x1)), sorted((y0, y1)), (0, top + 2.5)))
    return area, ends, solids


def random_scenario(seed):
    rng = np.random.default_rng(seed)
    degrees = rng.uniform(0, 360)
    area, ends, *solids = rooms_and_stair(rng) if seed % 4 == 0 else rooms_and_doors(rng)
    area = shapely.transform(area, lambda points: turned(points, degrees))
    top_speed = rng.choice([1.6, 2.5, 5.0])
    exits, groups = [], []
    for index, ((west, south, east, north), z) in enumerate(ends):
        x, y = rng.uniform(west + 0.3, east - 1.3), rng.uniform(south + 0.3, north - 1.3)
        exits.append(Exit(name=f"{index}", polygon=turned(rectangle(x, y, x + 1, y + 1), degrees), z=z))
        groups.append(
            Group(
                polygon=turned(rectangle(west, south, east, north), degrees), z=z, exit=f"{1 - index}",
                density=rng.uniform(0.3, 2.0),
                speed=Distribution(distribution="uniform", min=0.6, max=top_speed),
            )
        )  # fmt: skip
    geometry = building([turned(solid, degrees) for solid in solids[0]]) if solids else area.wkt
    settings = Settings(seed=seed, duration=600)
    return area, Scenario(geometry=geometry, exits=tuple(exits), groups=tuple(groups), settings=settings)


@pytest.mark.parametrize(
    "seed", [*range(24), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(24, 200))]
)
def test_everyone_arrives_and_nobody_crosses_a_wall(seed):
    area, scenario = random_scenario(seed)
    run = simulate(scenario)
    assert run.summary()["evacuated"] == run.people
    assert steps_outside(run, area) == 0


@pytest.mark.slow
@pytest.mark.parametrize("model", ["cautious", "pedsim", "cellular", "neural"])
@pytest.mark.parametrize("seed", range(16))
def test_so_it_is_with_other_models(seed, model):
    area, scenario = random_scenario(seed)
    run = simulate(replace(scenario, settings=replace(scenario.settings, model=model)))
    assert (run.summary()["evacuated"], steps_outside(run, area)) == (run.people, 0)
