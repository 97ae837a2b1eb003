"""Measurements of a run, and the short way in which the cases write their scenarios."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

from ..building import Building
from ..engine.simulation import Engine
from ..places import Exit
from ..run import Run
from ..scenario import Group, Scenario, Settings

Bounds = tuple[float, float, float, float]  # west, south, east, north


class Steps(NamedTuple):
    """Every move from one frame to the next."""

    person: np.ndarray
    time: np.ndarray  # s at its end
    start: np.ndarray  # (n, 3) m
    end: np.ndarray


def rectangle(west: float, south: float, east: float, north: float) -> tuple[tuple[float, float], ...]:
    return ((west, south), (east, south), (east, north), (west, north))


def floor_of(*boxes: Bounds) -> shapely.Geometry:
    return shapely.union_all([shapely.box(*box) for box in boxes])


def run_case(
    geometry: shapely.Geometry | Building, exits: Sequence[Bounds | Exit], groups: Sequence[Group],
    parameters: Any = None, **settings: Any,
) -> Run:  # fmt: skip
    scenario = Scenario(
        geometry=geometry if isinstance(geometry, Building) else geometry.wkt,
        exits=tuple(exit if isinstance(exit, Exit) else Exit(polygon=rectangle(*exit)) for exit in exits),
        groups=tuple(groups),
        settings=Settings(**settings),
    )
    simulation = Engine(scenario, parameters=parameters)
    while not simulation.finished:
        simulation.step()
    return simulation.result()


def time_of(run: Run) -> float:
    """The evacuation time in s, infinite if anyone is left."""
    figures = run.summary()
    return np.inf if figures["remaining"] else figures["evacuation_time"]


def steps_of(run: Run) -> Steps:
    tracks = run.tracks()
    person = np.repeat(np.arange(run.people), np.diff(tracks.first_row))
    rows = np.flatnonzero((np.diff(person) == 0) & (np.diff(tracks.frame) == 1))
    return Steps(
        person[rows], tracks.frame[rows + 1] * run.dt, tracks.position[rows], tracks.position[rows + 1]
    )


def crossing_times(run: Run, axis: int, at: float) -> np.ndarray:
    """When each person who does first crosses a line across an axis."""
    steps = steps_of(run)
    crossing = (steps.start[:, axis] < at) != (steps.end[:, axis] < at)
    return steps.time[crossing][np.unique(steps.person[crossing], return_index=True)[1]]


def flow(run: Run, axis: int, at: float) -> float:
    """People a second over a line: (N - 1) / (last crossing - first crossing)."""
    times = crossing_times(run, axis, at)
    return float((len(times) - 1) / np.ptp(times)) if len(times) > 1 else 0.0


def _inside(points: np.ndarray, bounds: Bounds) -> np.ndarray:
    return np.asarray(((points[:, :2] >= bounds[:2]) & (points[:, :2] <= bounds[2:])).all(axis=1))


def mean_speed(run: Run, bounds: Bounds, start: float = 0.0) -> float:
    """The mean speed in m/s along x of those in an area from a time on."""
    steps = steps_of(run)
    chosen = _inside(steps.start, bounds) & (steps.time > start)
    return float((steps.end - steps.start)[chosen, 0].sum() / max(chosen.sum(), 1) / run.dt)


def peak_density(run: Run, bounds: Bounds) -> float:
    """The most people to the m² in an area, as a mean over five seconds."""
    steps = steps_of(run)
    counts = np.bincount((steps.time[_inside(steps.start, bounds)] / 5).astype(int), minlength=1)
    return float(counts.max() * run.dt / 5 / shapely.box(*bounds).area)


def steps_through_walls(run: Run, walkable: shapely.Geometry) -> int:
    steps = steps_of(run)
    moves = np.stack([steps.start[:, :2], steps.end[:, :2]], axis=1)[(steps.start != steps.end).any(axis=1)]
    shapely.prepare(walkable)
    return int(np.count_nonzero(~shapely.covers(walkable, shapely.linestrings(moves))))
