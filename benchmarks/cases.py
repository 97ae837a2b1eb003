"""The plans that are measured. Every engine gets the same walls, exits and starting places."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from simcore import Exit, Group, Scenario, Settings

SPEED = 1.34  # m/s


@dataclass(frozen=True)
class Case:
    name: str
    walkable: shapely.Geometry
    exits: list[shapely.Polygon]
    positions: np.ndarray  # (n, 2) m

    def scenario(self, seconds: float) -> Scenario:
        """The case with every setting at its default."""
        return Scenario(
            geometry=self.walkable.wkt,
            exits=tuple(Exit(polygon=tuple(area.exterior.coords[:-1])) for area in self.exits),
            groups=(Group(positions=tuple(map(tuple, self.positions.tolist()))),),
            settings=Settings(duration=seconds),
        )


def _lattice(people: int, spacing: float) -> np.ndarray:
    side = math.ceil(math.sqrt(people))
    points = np.column_stack(np.divmod(np.arange(people), side)) * spacing
    return points + np.random.default_rng(1).uniform(-0.1, 0.1, points.shape)


def open_hall(people: int) -> Case:
    """1.5 people/m², who cross a hall to an exit as wide as its far wall."""
    positions = _lattice(people, 1.5**-0.5) + 1
    length, width = positions.max(axis=0) + np.array([40, 1])
    return Case(
        "open hall", shapely.box(0, 0, length, width), [shapely.box(length - 1, 0, length, width)], positions
    )
