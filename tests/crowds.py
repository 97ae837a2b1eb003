"""Scenarios and runs whose answers are known."""

from dataclasses import replace

import numpy as np
import shapely

from shapes import plan, rectangle
from simcore import Exit, Group, Run

DOORS = {"south": (10, 4), "middle": (10, 14), "north": (10, 24)}


def three_rooms(**widths):
    """Three rooms of 30 people, each with a door to one hall. A door is 1.6 m wide unless given."""
    floors, groups = [shapely.box(10.2, 0, 18, 28)], []
    for name, (x, y) in DOORS.items():
        half = widths.get(name, 1.6) / 2
        floors += [shapely.box(0, y - 4, x, y + 4), shapely.box(x, y - half, x + 0.2, y + half)]
        groups.append(Group(name=name, polygon=rectangle(1, y - 3, 9, y + 3), count=30))
    exits = [
        Exit(name="east", polygon=rectangle(17, 0, 18, 14)),
        Exit(name="far", polygon=rectangle(17, 14, 18, 28)),
    ]
    return plan(shapely.union_all(floors), exits, groups)


def renamed(run, name):
    """A simulated run in which a user has typed `name` wherever they can."""
    layout = replace(
        run.layout, exits=tuple(replace(exit, name=f"{name}{exit.name}") for exit in run.layout.exits)
    )
    outcome = replace(run.outcome, group_names=tuple(f"{name}{group}" for group in run.outcome.group_names))
    return replace(run, layout=layout, outcome=outcome, warnings=(name,))


def tracked(*tracks, dt=0.1, **fields):
    """An imported run. Each track is its first frame and its (n, 2 or 3) positions."""
    rows = [
        (person, first + step, *(*place, 0)[:3])
        for person, (first, places) in enumerate(tracks)
        for step, place in enumerate(places)
    ]
    table = np.array(rows, float).reshape(-1, 5)
    return Run.from_rows(table[:, 0].astype(int), table[:, 1].astype(int), table[:, 2:], dt=dt, **fields)


def walk(*legs, start=(0, 0)):
    """Positions ten times a second, from legs of (seconds, velocity)."""
    moves = [np.tile(np.divide(velocity, 10), (round(seconds * 10), 1)) for seconds, velocity in legs]
    return np.cumsum(np.vstack([start, *moves]), axis=0)
