"""Measurements of a run, and the short way in which the cases write their scenarios."""

import functools
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import shapely

from ..analysis.flow import Line, find_crossings, summarise_flow
from ..analysis.trajectories import Trajectories
from ..geometry.building import Building
from ..prepare.population import draw_population
from ..prepare.setup import Setup, prepare_setup
from ..run import Run
from ..scenario.groups import Group
from ..scenario.places import Exit
from ..scenario.scenario import Scenario
from ..scenario.settings import Settings
from ..simulation.driver import Driver

Bounds = tuple[float, float, float, float]  # west, south, east, north
_OVERLAP = 0.25  # m between centres
_LINE_REACH = 1000.0  # m each way, which is beyond any case


class Steps(NamedTuple):
    """Every move from one frame to the next."""

    person: np.ndarray
    time: np.ndarray  # s at its end
    start: np.ndarray  # (n, 3) m
    end: np.ndarray


def rectangle(west: float, south: float, east: float, north: float) -> tuple[tuple[float, float], ...]:
    return ((west, south), (east, south), (east, north), (west, north))


def join_boxes(*boxes: Bounds) -> shapely.Geometry:
    return shapely.union_all([shapely.box(*box) for box in boxes])


def run_case(
    geometry: shapely.Geometry | Building,
    exits: Sequence[Bounds | Exit],
    groups: Sequence[Group],
    parameters: Any = None,
    parts: dict[str, Any] | None = None,
    **settings: Any,
) -> Run:
    """`parts` are further fields of the Scenario."""
    scenario = Scenario(
        geometry=geometry if isinstance(geometry, Building) else geometry.wkt,
        exits=tuple(exit if isinstance(exit, Exit) else Exit(polygon=rectangle(*exit)) for exit in exits),
        groups=tuple(groups),
        settings=Settings(**settings),
        **(parts or {}),
    )
    setup = _prepare_once(replace(scenario, settings=replace(scenario.settings, seed=0)))
    return Driver(setup, draw_population(setup, scenario.settings.seed), parameters=parameters).run_to_end()


@functools.lru_cache(maxsize=64)
def _prepare_once(scenario: Scenario) -> Setup:
    """Cases are run for several seeds, and in a calibration many times."""
    return prepare_setup(scenario)


def measure_evacuation_time(run: Run) -> float:
    """The evacuation time in s, infinite if anyone is left."""
    figures = run.summary()
    return np.inf if figures["remaining"] else figures["evacuation_time"]


def list_steps(run: Run) -> Steps:
    rows = Trajectories.of(run, np.arange(len(run.person)))
    ends = np.flatnonzero(rows.follows)
    position = rows.offset + run.origin
    return Steps(rows.person[ends], rows.frame[ends] * run.dt, position[ends - 1], position[ends])


def find_crossing_times(run: Run, axis: int, at: float) -> np.ndarray:
    """When, in s, each person who does first crosses the line where coordinate `axis` is `at` m."""
    ends = np.full((2, 2), float(at))
    ends[:, 1 - axis] = run.origin[1 - axis] + np.array([-_LINE_REACH, _LINE_REACH])
    crossings = find_crossings(run, Line(start=tuple(ends[0]), end=tuple(ends[1])))
    return crossings.time[np.argsort(crossings.ids)]


def flow(run: Run, axis: int, at: float) -> float:
    """People a second over a line: (N - 1) / (last crossing - first crossing)."""
    return summarise_flow(find_crossing_times(run, axis, at))["flow"] or 0.0


def steady_flow(times: np.ndarray) -> float:
    """People a second among the middle 60 % of these crossings, which are in s."""
    ordered = np.sort(times)[round(0.2 * len(times)) : round(0.8 * len(times))]
    return float((len(ordered) - 1) / np.ptp(ordered)) if len(ordered) > 1 else 0.0


def _inside(points: np.ndarray, bounds: Bounds) -> np.ndarray:
    return np.asarray(((points[:, :2] >= bounds[:2]) & (points[:, :2] <= bounds[2:])).all(axis=1))


def mean_speed(run: Run, bounds: Bounds, start: float = 0.0) -> float:
    """The mean speed in m/s along x of those in an area from a time on."""
    steps = list_steps(run)
    chosen = _inside(steps.start, bounds) & (steps.time > start)
    return float((steps.end - steps.start)[chosen, 0].sum() / max(chosen.sum(), 1) / run.dt)


def peak_density(run: Run, bounds: Bounds) -> float:
    """The most people to the m² in an area, as a mean over five seconds."""
    steps = list_steps(run)
    counts = np.bincount((steps.time[_inside(steps.start, bounds)] / 5).astype(int), minlength=1)
    return float(counts.max() * run.dt / 5 / shapely.box(*bounds).area)


def mean_density(run: Run, bounds: Bounds, start: float, end: float) -> float:
    """People to the m² in an area, between two times in s."""
    steps = list_steps(run)
    chosen = _inside(steps.start, bounds) & (steps.time > start) & (steps.time <= end)
    return float(chosen.sum() * run.dt / max(end - start, run.dt) / shapely.box(*bounds).area)


def overlap(run: Run, bounds: Bounds) -> float:
    """Of those in an area, each second, the share who have someone's centre within 0.25 m of their own."""
    seen = 0
    overlapping = 0
    for frame in range(0, run.frames, round(1 / run.dt)):
        positions = run.at_frame(frame)[1]
        inside = positions[_inside(positions, bounds)]
        is_near = ((inside[:, None, :2] - positions[:, :2]) ** 2).sum(axis=2) < _OVERLAP**2
        seen += len(inside)
        overlapping += int((is_near.sum(axis=1) > 1).sum())
    return overlapping / max(seen, 1)


def steps_through_walls(run: Run, walkable: shapely.Geometry) -> int:
    steps = list_steps(run)
    moves = np.stack([steps.start[:, :2], steps.end[:, :2]], axis=1)[(steps.start != steps.end).any(axis=1)]
    shapely.prepare(walkable)
    return int(np.count_nonzero(~shapely.covers(walkable, shapely.linestrings(moves))))
