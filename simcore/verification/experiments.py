"""Laboratory experiments on crowds, done again in the engine."""

import functools
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from ..errors import InputError
from ..formats import read_run
from ..geometry.polygons import parse_walkable
from ..run import Run
from ..scenario.groups import Group
from ..scenario.places import Exit
from .check import Check
from .harness import flow, join_boxes, mean_speed, rectangle, run_case

# People/s by width in m, as the JuPedSim authors tabulate Kretz 2006, Seyfried 2009 and later Jülich series.
BOTTLENECK_FLOWS = {0.5: 1.1, 0.8: 1.36, 1.0: 1.86, 1.2: 2.27, 2.0: 3.55, 3.0: 6.70}
# m/s by people/m², from Jülich's `uo` runs in a corridor 1.8 m wide.
CORRIDOR_SPEEDS = {0.52: 1.35, 1.14: 1.18, 1.63: 0.98, 3.04: 0.29}
# The slowest and fastest m/s of twelve series in single file, by people a metre.
SINGLE_FILE_SPEEDS = {
    1.0: (0.61, 1.04),
    1.2: (0.46, 0.82),
    1.4: (0.31, 0.60),
    1.7: (0.19, 0.39),
    2.0: (0.11, 0.24),
}
THIN_WALL = 0.1  # m
# Jülich recordings: the axis along which people walk, and where their flow is taken.
RECORDINGS = {
    "AO_300": (1, 0.0),
    "040_c_56_h-": (1, -0.5),
    "bi_corr_400_b_03": (0, 0.0),
    "bot-360-090-090": (1, 0.0),
    "bo-360-160-160": (1, 0.0),
    "bot-360-200-200": (1, 0.0),
}
FITTED_RECORDINGS = ("AO_300",)  # the others are kept out of the calibration
SEEDS = (1, 2, 3)
MORE_SEEDS = tuple(range(1, 9))  # for small crowds, whose figures vary by several per cent from seed to seed


def bottleneck(width: float, depth: float = 0.5, people: int = 0, **settings: Any) -> Run:
    """A crowd of 3 people/m² in front of an opening at x = 0, with open floor behind it."""
    people = people or round(min(max(80 * width, 60), 240))
    side = max(3.0, width / 2 + 2)
    length = people / 3 / (2 * side)
    area = join_boxes(
        (-length - 2, -side, 0, side), (0, -width / 2, depth, width / 2), (depth, -side, depth + 5, side)
    )
    crowd = Group(polygon=rectangle(-length - 0.5, -side, -0.5, side), count=people)
    return run_case(area, [(depth + 4, -side, depth + 5, side)], [crowd], **{"duration": 300, **settings})


def bottleneck_flow(width: float, depth: float = 0.5, people: int = 0, **settings: Any) -> float:
    run = bottleneck(width, depth, people, **settings)
    return 0.0 if run.summary()["remaining"] else flow(run, 0, depth / 2)


def corridor_speed(density: float, width: float = 1.8, **settings: Any) -> float:
    """The speed in the middle of a long, evenly filled corridor, before its ends are felt there."""
    length = 60 + 60 / density / width
    crowd = Group(polygon=rectangle(0, 0, length, width), count=round(density * length * width))
    run = run_case(
        join_boxes((0, 0, length + 1, width)),
        [(length, 0, length + 1, width)],
        [crowd],
        duration=20,
        **settings,
    )
    return mean_speed(run, (28, 0, length - 20, width), start=5)


def single_file_speed(people_a_metre: float, **settings: Any) -> float:
    """The speed in the middle of a long file, before its ends are felt there."""
    group = Group(positions=tuple((x, 0.3) for x in np.arange(1, 80, 1 / people_a_metre)))
    run = run_case(join_boxes((0, 0, 82, 0.6)), [(81, 0, 82, 0.6)], [group], duration=20, **settings)
    return mean_speed(run, (25, 0, 55, 0.6), start=5)


@functools.cache
def read_recording(path: Path) -> tuple[Run, shapely.Geometry]:
    """A recording and its floor."""
    real = read_run(path)
    if not real.layout.walkable:
        raise InputError(
            f"{path.with_suffix('.wkt')} is missing. Put the recording's walkable area beside it."
        )
    return real, parse_walkable(real.layout.walkable)


def read_experiment(path: Path, axis: int) -> tuple[Run, shapely.Geometry, list[tuple[Exit, np.ndarray]]]:
    """A recording of people who walk along an axis, its floor, and each end's exit with who heads there."""
    real, area = read_recording(path)
    tracks = real.tracks()
    first = tracks.first_row[:-1]
    last = tracks.first_row[1:] - 1
    forward = tracks.position[last, axis] > tracks.position[first, axis]
    ways = []
    for way, chosen in (("forward", forward), ("back", ~forward)):
        if chosen.any():
            bounds = np.array(area.bounds)
            bounds[axis + 2 * (way == "back")] = (
                bounds[axis + 2] - 0.4 if way == "forward" else bounds[axis] + 0.4
            )
            ways.append((Exit(name=way, polygon=rectangle(*bounds)), chosen))
    # The recordings' people could not go round the outside of the set-up, so nor can these.
    seen = shapely.multipoints(tracks.position[::10, :2]).envelope.bounds
    limits = np.array(area.bounds)
    limits[[1 - axis, 3 - axis]] = seen[1 - axis] - 0.4, seen[3 - axis] + 0.4
    return real, area & shapely.box(*limits), ways


def replay(folder: Path, name: str, **settings: Any) -> tuple[Run, Run]:
    """A recording, and a run in which people enter where and when its people were first seen."""
    real, area, ways = read_experiment(folder / f"{name}.txt", RECORDINGS[name][0])
    tracks = real.tracks()
    groups = []
    for exit, chosen in ways:
        first = tracks.first_row[:-1][chosen]
        times = tracks.frame[first] * real.dt
        places = tracks.position[first, :2]
        groups.append(Group(positions=places.tolist(), timetable=times, exit=exit.name))
    return real, run_case(area, [exit for exit, _ in ways], groups, **{"duration": 300, **settings})


def check_bottlenecks() -> Iterator[Check]:
    for depth in (0.5, THIN_WALL):
        errors = []
        for width, measured in BOTTLENECK_FLOWS.items():
            value = float(np.mean([bottleneck_flow(width, depth, seed=seed) for seed in MORE_SEEDS]))
            errors.append(abs(value / measured - 1))
            what = f"flow at {width} m, {depth} m deep, /s"
            yield Check("bottleneck", what, value, 0.85 * measured, 1.15 * measured)
        yield Check("bottleneck", f"mean error, {depth} m deep, %", 100 * float(np.mean(errors)), high=10)


def check_single_file() -> Iterator[Check]:
    for density, limits in SINGLE_FILE_SPEEDS.items():
        value = float(np.mean([single_file_speed(density, seed=seed) for seed in SEEDS]))
        yield Check("single file", f"speed at {density} people a metre, m/s", value, *limits)


def check_corridors() -> Iterator[Check]:
    for density, measured in CORRIDOR_SPEEDS.items():
        for width in (1.2, 1.8, 3.0, 5.0):
            value = float(np.mean([corridor_speed(density, width, seed=seed) for seed in MORE_SEEDS]))
            yield Check(
                "corridor", f"speed at {density} /m², {width} m wide", value, measured - 0.15, measured + 0.15
            )


def check_recordings(folder: Path) -> Iterator[Check]:
    for name, line in RECORDINGS.items():
        pairs = [replay(folder, name, seed=seed) for seed in SEEDS]
        measured = flow(pairs[0][0], *line)
        value = float(np.mean([flow(run, *line) for _, run in pairs]))
        case = "fitted" if name in FITTED_RECORDINGS else "held out"
        yield Check(case, f"flow in {name}, /s", value, 0.85 * measured, 1.15 * measured)
        yield Check(case, f"people left in {name}", sum(run.summary()["remaining"] for _, run in pairs), 0, 0)
