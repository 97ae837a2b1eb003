"""Seeded buildings in which every way is wide enough but one."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely

from shapes import box, building, rectangle, turned
from simcore import Exit, Group, Scenario, Settings


def plant(seed, *, has_bottleneck=True):
    """A row of halls, with small rooms beside them. Returns the scenario, and where the narrow door is."""
    rng = np.random.default_rng(seed)
    halls = int(rng.integers(2, 5))
    edges = np.append(0, np.cumsum(rng.uniform(7, 13, halls)))
    depth, half, degrees = (
        rng.uniform(7, 11),
        rng.choice([0.06, 0.1, 0.2]),
        rng.choice([0, rng.uniform(0, 360)]),
    )
    narrow = int(rng.integers(halls)) if has_bottleneck else -1
    floors, groups, place = [], [], None
    for hall, (west, east) in enumerate(pairwise(edges)):
        width = rng.uniform(0.7, 0.95) if hall == narrow else rng.uniform(2.2, 2.8)
        y = rng.uniform(2, depth - 2)
        place = (east, y) if hall == narrow else place
        floors += [
            (west + half, half, east - half, depth - half),
            (east - half, y - width / 2, east + half, y + width / 2),
        ]
        floors += [
            (west + half, depth + half, west + 5, depth + 4),
            (west + 2, depth - half, west + 2.9, depth + half),
        ]
        counts = (rng.integers(60, 110) if hall == 0 else 8, rng.integers(3, 9)) if has_bottleneck else (4, 2)
        for area, count in zip((floors[-4], floors[-2]), counts, strict=True):
            groups.append(Group(polygon=turned(rectangle(*area), degrees), count=int(count)))
    walkable = shapely.union_all(shapely.box(*np.transpose(floors)))
    scenario = Scenario(groups=tuple(groups), settings=Settings(seed=seed))
    place = place and turned([place], degrees)[0]
    if seed % 2:
        yard = (edges[-1] + half, -1, edges[-1] + 5, depth + 1)
        exit = Exit(polygon=turned(rectangle(edges[-1] + 3.5, -1, *yard[2:]), degrees))
        plan = shapely.affinity.rotate(walkable | shapely.box(*yard), degrees, origin=(0, 0))
        return replace(scenario, geometry=plan.wkt, exits=(exit,)), place
    xs, ys = (
        np.unique([*np.array(floors)[:, axis::2].ravel(), -half, end])
        for axis, end in ((0, -half), (1, depth + 4.2))
    )
    solids = [box((-4, edges[-1] + 6), (-4, depth + 8), (-0.2, 0)), box(xs[[0, -1]], ys[[0, -1]], (2.4, 2.6))]
    for x in pairwise(xs):
        for y in pairwise(ys):
            if not walkable.contains(shapely.Point(np.mean(x), np.mean(y))):
                solids.append(box(x, y, (0, 2.4)))
    return replace(scenario, geometry=building([turned(solid, degrees) for solid in solids])), place
