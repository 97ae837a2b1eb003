"""Small plans and buildings for tests."""

import itertools
from pathlib import Path

import numpy as np
import shapely

from simcore import Building, Exit, Group, Role, Scenario, Settings

ROOT = Path(__file__).resolve().parents[1]
SAMPLES = ROOT / "tests" / "samples"
_FACES = [
    (0, 1, 3),
    (0, 3, 2),
    (4, 6, 7),
    (4, 7, 5),
    (0, 4, 5),
    (0, 5, 1),
    (2, 3, 7),
    (2, 7, 6),
    (0, 2, 6),
    (0, 6, 4),
    (1, 5, 7),
    (1, 7, 3),
]


def rectangle(west, south, east, north):
    return ((west, south), (east, south), (east, north), (west, north))


def box(x, y, z):
    return np.array(list(itertools.product(x, y, z)), float)[_FACES,]


def building(solids, doors=()):
    parts = [*solids, *doors]
    roles = np.repeat([Role.SOLID] * len(solids) + [Role.DOOR] * len(doors), [len(part) for part in parts])
    return Building(np.concatenate(parts), roles.astype(np.uint8))


def turned(points, degrees):
    angle = np.radians(degrees)
    result = np.array(points, float)
    result[..., :2] = result[..., :2] @ [[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]]
    return result


def list_cubes_of_flat():
    """The x, y and z spans of each cube of a roofed flat.

    Two rooms, at x below and above 7, open onto a corridor at y above 6 by doors of 0.8 m at x = 3 and 1 m
    at x = 10. The corridor has an outer door of 1.4 m at each end, at y = 7.2.
    """
    tall, lintel = (0, 2.6), (2.1, 2.6)
    cubes = [
        ((-4, 17), (-3, 11), (-0.2, 0)), ((-0.2, 13.2), (-0.2, 8.6), (2.6, 2.8)),
        ((-0.2, 13.2), (-0.2, 0), tall), ((-0.2, 13.2), (8.4, 8.6), tall), ((6.9, 7.1), (0, 6), tall),
    ]  # fmt: skip
    for x, z in (
        ((0, 2.6), tall),
        ((2.6, 3.4), lintel),
        ((3.4, 9.5), tall),
        ((9.5, 10.5), lintel),
        ((10.5, 13), tall),
    ):
        cubes.append((x, (6, 6.2), z))
    for x in ((-0.2, 0), (13, 13.2)):
        cubes += [(x, (0, 6.5), tall), (x, (6.5, 7.9), lintel), (x, (7.9, 8.4), tall)]
    return cubes


def room_with_door(width=1.0, wall=0.2):
    """Solids of an 8 x 6 m room with a door in its east wall at y = 3, on ground that goes on to x = 12."""
    low, high = 3 - width / 2, 3 + width / 2
    return [
        box((-1, 12), (-1, 7), (-0.2, 0)),
        box((-wall, 0), (0, 6), (0, 2.6)),
        box((0, 8), (-wall, 0), (0, 2.6)),
        box((0, 8), (6, 6 + wall), (0, 2.6)),
        box((8, 8 + wall), (0, low), (0, 2.6)),
        box((8, 8 + wall), (high, 6), (0, 2.6)),
        box((8, 8 + wall), (low, high), (2.1, 2.6)),
        box((-wall, 8 + wall), (-wall, 6 + wall), (2.6, 2.8)),
    ]


def flight(steps=20, rise=0.17, tread=0.28):
    """Solids of a stair 2 m wide that climbs along x from x = 0, with 4 m of floor at each end."""
    treads = [box((k * tread, (k + 1) * tread), (0, 2), (0, (k + 1) * rise)) for k in range(steps)]
    top = box((steps * tread, steps * tread + 4), (0, 2), (0, steps * rise))
    return [box((-4, 0), (0, 2), (-0.2, 0)), *treads, top]


def plan(walkable, exits, groups, **settings):
    """A flat scenario from a shapely area and exits given as bounds."""
    exits = [exit if isinstance(exit, Exit) else Exit(polygon=rectangle(*exit)) for exit in exits]
    return Scenario(
        geometry=walkable.wkt, exits=tuple(exits), groups=tuple(groups), settings=Settings(**settings)
    )


def room_with_obstacle(**settings):
    """60 people, a block in their way, and a door of 1.6 m."""
    parts = [shapely.box(0, 0, 10, 8), shapely.box(10, 3.2, 10.3, 4.8), shapely.box(10.3, 2, 13, 6)]
    people = Group(polygon=rectangle(0.3, 0.3, 6, 7.7), count=60)
    return plan(
        shapely.union_all(parts) - shapely.box(6.5, 3, 7.5, 5), [(12, 2, 13, 6)], [people], **settings
    )


def two_way_corridor(**settings):
    """4 x 14 m, with 13 people from each end."""
    exits = [
        Exit(name=name, polygon=rectangle(x, 0, x + 0.5, 4)) for name, x in (("west", 0), ("east", 13.5))
    ]
    groups = [
        Group(polygon=rectangle(x, 0, x + 3.4, 4), count=13, exit=name)
        for name, x in (("east", 0.6), ("west", 10))
    ]
    return plan(shapely.box(0, 0, 14, 4), exits, groups, **settings)


def track(run, person=0):
    tracks = run.tracks()
    rows = slice(*tracks.first_row[person : person + 2])
    return run.start + tracks.frame[rows] * run.dt, tracks.position[rows]


def steps_outside(run, walkable):
    """How many recorded steps leave the walkable area, by shapely's judgement."""
    tracks = run.tracks()
    assert np.isfinite(tracks.position).all()
    paths = [tracks.position[a:b, :2] for a, b in itertools.pairwise(tracks.first_row) if b - a > 1]
    steps = shapely.linestrings(np.concatenate([np.stack([path[:-1], path[1:]], axis=1) for path in paths]))
    shapely.prepare(walkable)
    return int(np.count_nonzero(~shapely.covers(walkable, steps) & (shapely.length(steps) > 0)))
