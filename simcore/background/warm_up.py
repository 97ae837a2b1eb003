"""Compiling the default model's kernels, or loading them, before anyone asks for a run."""

import itertools
from collections.abc import Callable
from pathlib import Path

import numpy as np
import shapely

from ..geometry.building import Building
from ..geometry.triangles import extrude_walls, triangulate
from ..jobs.job import Job
from ..jobs.resident import Resident
from ..progress import Progress
from ..scenario.groups import Group
from ..scenario.places import Door, Exit, Waypoint
from ..scenario.scenario import Scenario
from ..scenario.settings import Settings
from ..simulation.simulation import simulate

_SETTINGS = Settings(duration=1)


class WarmUp(Job[None]):
    """`cache` is the folder for compiled kernels."""

    _task = "compiling"

    def __init__(self, *, cache: str | Path | None, resident: Resident | None = None) -> None:
        super().__init__(warm_up_in, lambda folder: None, cache, resident)

    def _load(self, folder: Path) -> None:
        pass


def warm_up_in(folder: Path, report: Callable[[Progress], None]) -> None:
    warm_up()


def warm_up() -> None:
    """Run a small house and a small plan, which between them call every kernel."""
    from ..prepare.inspection import inspect_building  # loads numba

    house = Scenario(geometry=_make_house(), settings=_SETTINGS)
    simulate(house)
    inspect_building(house)
    simulate(_make_plan())


def _make_box(west: float, south: float, east: float, north: float, low: float, high: float) -> np.ndarray:
    outline = shapely.box(west, south, east, north)
    edges = np.reshape(list(itertools.pairwise(outline.exterior.coords)), (-1, 4))
    return np.concatenate(
        [extrude_walls(edges, low, high), triangulate(outline, low), triangulate(outline, high)]
    )


def _make_house() -> Building:
    """Two rooms under a roof, a doorway with a lintel, a front door with a leaf, a shelf and some steps."""
    boxes = [
        (-3, -3, 11, 8, -0.2, 0),
        (0, 0, 8, 5, 2.8, 3),
        (0, 0, 0.2, 5, 0, 2.8),
        (7.8, 0, 8, 5, 0, 2.8),
        (0, 4.8, 8, 5, 0, 2.8),
        (0, 0, 1, 0.2, 0, 2.8),
        (2, 0, 8, 0.2, 0, 2.8),
        (1, 0, 2, 0.2, 2.1, 2.8),
        (1, 0.08, 2, 0.12, 0, 2.1),
        (4, 0, 4.2, 2, 0, 2.8),
        (4, 3, 4.2, 5, 0, 2.8),
        (4, 2, 4.2, 3, 2.1, 2.8),
        (0.2, 4, 1.2, 4.8, 1.6, 1.7),
        *((5.5 + 0.3 * step, 3.6, 7.8, 4.8, 0.17 * step, 0.17 * (step + 1)) for step in range(4)),
    ]
    triangles = np.concatenate([_make_box(*box) for box in boxes])
    return Building(triangles, np.zeros(len(triangles), np.uint8))


def _make_plan() -> Scenario:
    """With a waypoint, parties, wide bodies and a door that shuts."""
    return Scenario(
        geometry="POLYGON ((0 0, 8 0, 8 4, 0 4, 0 0))",
        exits=(Exit(polygon=((7, 0), (8, 0), (8, 4), (7, 4))),),
        doors=(Door(polygon=((5, 0), (5.2, 0), (5.2, 1), (5, 1)), closes=0.5),),
        groups=(
            Group(
                polygon=((0, 0), (3, 0), (3, 4), (0, 4)),
                count=4,
                radius=0.4,
                party_size=2,
                waypoints=(Waypoint(position=(4, 3)),),
            ),
        ),
        settings=_SETTINGS,
    )
