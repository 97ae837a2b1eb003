"""Calibrates the default model, and writes simcore/models/calibration.py.

One run is too noisy to tell two good sets of parameters apart. So each round runs the cases at many points
round its centre, and fits a plane to each target. CMA-ES finds the best point on those planes, which is the
centre of the next and narrower round.

All is seeded, so one kind of processor always gives the same values, with any number of processes. Each point
has a seed of its own, and none is a seed of `simcore verify`.
"""

import argparse
import itertools
import math
import multiprocessing
from pathlib import Path
from typing import NamedTuple

import cma
import numpy as np

from simcore.models import calibration
from simcore.models.social_force import Parameters
from simcore.verification.experiments import SEEDS

from .calibration_targets import ONE_SIDED, TARGETS


class Guess(NamedTuple):
    """Where the search starts for each crowd, and how it may move."""

    measured: float
    design: float
    spread: float  # of the logarithm, at first
    low: float = 1e-4
    high: float = 1e4


GUESSES = {
    "relaxation": Guess(0.38, 0.49, 0.08, low=0.2, high=0.5),
    "strength": Guess(200, 65, 0.15),
    "reach": Guess(0.16, 0.085, 0.1),
    "wall_strength": Guess(750, 2900, 0.15, high=3000),
    "time_gap": Guess(0.64, 0.97, 0.04),
    "standing_gap": Guess(0.033, 0.005, 0.25),
    "lane_edge": Guess(1.15, 0.14, 0.15),
    "crowding": Guess(1.0, 1.33, 0.03),
    "crowding_reach": Guess(1.29, 1.24, 0.02, high=1.6),
    "wall_crowding": Guess(0.36, 0.24, 0.2),
    "slope_crowding": Guess(0.45, 0.2, 0.3, high=1),
    "merging": Guess(2.5, 0.45, 0.12),
    "spreading": Guess(4.5, 0.6, 0.2),
    "oncoming": Guess(0.1, 0.1, 0.25),
    "passing": Guess(3.0, 3.0, 0.15),
    "holding_back": Guess(0.5, 0.5, 0.2),
}
# The design method says nothing of crowds that meet, so that crowd takes these from the measured one.
SHARED = ("oncoming", "passing", "holding_back")
ROUNDS = (1.0, 0.8, 0.5, 0.25)  # the share of its spread that each parameter has
POINTS = 66  # in a round
_FIRST_SEED = 100
_LONGEST_STRIDE = 2.5  # of a round's spreads, beyond which its planes are not trusted
_HOPELESS = 3.0  # tolerances; a worse miss counts no more, so that one clogged door does not tilt a plane
_POWER = 8  # of the misses in the loss, which so minds the worst most, since every target must be met


class Trial(NamedTuple):
    point: np.ndarray  # in spreads from the guess
    misses: dict[str, float]


class Plane(NamedTuple):
    """A target's miss near a centre."""

    at_centre: float
    slopes: np.ndarray
    noise: float  # the standard error of a mean over three seeds


def list_misses(values: dict[str, float], crowd: str, seed: int) -> dict[str, float]:
    return dict(TARGETS[crowd](parameters=Parameters(True, **values), crowd=crowd, seed=seed))


def fit_plane(name: str, rounds: list[list[Trial]], centre: np.ndarray) -> Plane:
    """All rounds give the slopes. The last alone gives the height, since a wide round feels the curvature."""
    steps = []
    rises = []
    for trials in rounds:
        points = np.array([trial.point for trial in trials if name in trial.misses])
        misses = np.array([trial.misses[name] for trial in trials if name in trial.misses])
        misses = misses.clip(-_HOPELESS, _HOPELESS)
        steps.append(points - points.mean(axis=0))
        rises.append(misses - misses.mean())
    step = np.concatenate(steps)
    # The ridge keeps a slope near 0 where there are few points.
    slopes = np.linalg.solve(step.T @ step + 2 * np.eye(len(centre)), step.T @ np.concatenate(rises))
    at_centre = misses - (points - centre) @ slopes
    return Plane(float(at_centre.mean()), slopes, float(at_centre.std()) / math.sqrt(len(SEEDS)))


def find_best_step(planes: dict[str, Plane], spread: float, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    at_centre, slopes, noise = map(np.array, zip(*planes.values(), strict=True))
    is_one_sided = np.array([name.endswith(ONE_SIDED) for name in planes])

    def measure_loss(step: np.ndarray) -> float:
        misses = at_centre + slopes @ step
        misses = np.where(is_one_sided, misses.clip(0), abs(misses))
        stride = np.linalg.norm(step) / (_LONGEST_STRIDE * spread)
        return float(np.sum((misses + noise) ** _POWER) * (1 + stride**4 / 4))

    options = {"seed": 1, "verbose": -9, "bounds": [low, high], "maxfevals": 6000}
    return np.array(cma.fmin2(measure_loss, np.zeros(len(low)), 0.3 * spread, options)[0])


def calibrate(crowd: str, fixed: dict[str, float], processes: int) -> dict[str, float]:
    free = {name: guess for name, guess in GUESSES.items() if name not in fixed}
    first = np.array([getattr(guess, crowd) for guess in free.values()])
    spreads = np.array([guess.spread for guess in free.values()])
    low, high = np.log(np.transpose([(guess.low, guess.high) for guess in free.values()]) / first) / spreads

    def to_values(point: np.ndarray) -> dict[str, float]:
        values = first * np.exp(point * spreads)
        return {name: float(f"{value:.3g}") for name, value in zip(free, values, strict=True)} | fixed

    random = np.random.default_rng(1)
    centre = np.zeros(len(free))
    rounds: list[list[Trial]] = []
    with multiprocessing.Pool(processes) as pool:
        for spread in ROUNDS:
            points = (centre + spread * random.standard_normal((POINTS, len(free)))).clip(low, high)
            seeds = itertools.count(_FIRST_SEED + POINTS * len(rounds))
            jobs = [(to_values(point), crowd, next(seeds)) for point in points]
            rounds.append(list(map(Trial, points, pool.starmap(list_misses, jobs, chunksize=1))))
            names = sorted({name for trial in rounds[-1] for name in trial.misses})
            planes = {name: fit_plane(name, rounds, centre) for name in names}
            centre = (centre + find_best_step(planes, spread, low - centre, high - centre)).clip(low, high)
            _print_worst(f"{crowd}, round {len(rounds)}", planes)
    return to_values(centre)


def _print_worst(title: str, planes: dict[str, Plane]) -> None:
    def size_of(name: str) -> float:
        return planes[name].at_centre if name.endswith(ONE_SIDED) else abs(planes[name].at_centre)

    print(f"{title}. The worst misses at its centre, in tolerances:")
    for name in sorted(planes, key=size_of, reverse=True)[:8]:
        print(f"  {planes[name].at_centre:+.2f} ± {planes[name].noise:.2f}  {name}", flush=True)


def write_module(crowds: dict[str, dict[str, float]]) -> str:
    lines = ['"""The default model\'s parameters for each crowd. `make calibrate` writes this file."""', ""]
    lines.append("CROWDS: dict[str, dict[str, float]] = {")
    for crowd, values in crowds.items():
        lines += [f'    "{crowd}": {{', *(f'        "{name}": {values[name]},' for name in GUESSES), "    },"]
    return "\n".join([*lines, "}", ""])


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.calibrate", description=__doc__)
    parser.add_argument("--processes", type=int, default=multiprocessing.cpu_count())
    processes = parser.parse_args().processes
    measured = calibrate("measured", {}, processes)
    design = calibrate("design", {name: measured[name] for name in SHARED}, processes)
    text = write_module({"measured": measured, "design": design})
    Path(calibration.__file__).write_text(text, encoding="utf-8")
    print(text)


if __name__ == "__main__":
    main()
