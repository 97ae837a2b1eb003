"""Crowds that go round a corner."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..run import Run
from ..scenario.groups import Group
from .check import Check
from .experiments import SEEDS, read_recording
from .harness import find_crossing_times, join_boxes, list_steps, rectangle, run_case, steady_flow

# Jülich's runs round a corner at (0, 0), from +x toward +y. Those of the first walk faster than most people.
BENDS = ("eo-240-050-240", "eo-240-100-240", "eo-240-150-240", "eo-240-240-240")
FITTED_BENDS = BENDS[1:]
_WIDTH = 2.4  # m
WIDE_BEND_FLOW = 1.1  # people/s a metre


class Bend(NamedTuple):
    flow: float  # people/s
    reach: float  # the share of the width that nine in ten keep within, on the diagonal
    speed: float  # m/s before the corner


def measure_bend(run: Run) -> Bend:
    steps = list_steps(run)
    x, y = steps.start[:, :2].T
    on_diagonal = (x > y) & (steps.end[:, 0] <= steps.end[:, 1])
    reach = np.quantile(-(x + y)[on_diagonal] / 2, 0.9) / _WIDTH
    times = find_crossing_times(run, 1, 2.0)
    start, end = np.quantile(times, (0.2, 0.8))
    is_before = (x > 0.5) & (x < 2.5) & (y < 0) & (steps.time > start) & (steps.time < end)
    speed = np.hypot(*(steps.end - steps.start)[is_before, :2].T).mean() / run.dt
    return Bend(steady_flow(times), float(reach), float(speed))


def replay_bend(folder: Path, name: str, **settings: Any) -> tuple[Run, Run]:
    """A recording, and a run in which people enter where and when its people were first seen."""
    real, area = read_recording(folder / f"{name}.txt")
    tracks = real.tracks()
    first = tracks.first_row[:-1]
    group = Group(positions=tracks.position[first, :2].tolist(), timetable=tracks.frame[first] * real.dt)
    west, _, _, north = area.bounds
    return real, run_case(area, [(west, north - 0.5, 0, north)], [group], **{"duration": 300, **settings})


def wide_bend_flow(width: float = 10.0, people: int = 600, **settings: Any) -> float:
    """People/s a metre round a corner, of a crowd that starts at 2 people/m²."""
    length = people / 2 / width
    area = join_boxes((-width, -width, length + 5, 0), (-width, 0, 0, 10))
    crowd = Group(polygon=rectangle(5, -width, length + 5, 0), count=people)
    run = run_case(area, [(-width, 9, 0, 10)], [crowd], **{"duration": 200, **settings})
    return steady_flow(find_crossing_times(run, 1, 2.0)) / width


def check_wide_bend() -> Iterator[Check]:
    flow = float(np.mean([wide_bend_flow(seed=seed) for seed in SEEDS]))
    yield Check("bend", "flow round a bend of 10 m, /s a metre", flow, low=WIDE_BEND_FLOW)


def check_recorded_bends(folder: Path) -> Iterator[Check]:
    for name in BENDS:
        pairs = [replay_bend(folder, name, seed=seed) for seed in SEEDS]
        case = "fitted" if name in FITTED_BENDS else "held out"
        real = measure_bend(pairs[0][0])
        ours = Bend(*np.mean([measure_bend(run) for _, run in pairs], axis=0))
        yield Check(case, f"flow in {name}, /s", ours.flow, 0.85 * real.flow, 1.15 * real.flow)
        yield Check(case, f"reach in {name}", ours.reach, 0.85 * real.reach, 1.15 * real.reach)
        limits = () if name == BENDS[0] else (real.speed - 0.15, real.speed + 0.15)
        yield Check(case, f"speed in {name}, m/s", ours.speed, *limits)
