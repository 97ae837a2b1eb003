"""Calibrates the default model with CMA-ES, and writes simcore/models/calibration.py.

The search is seeded, so one kind of processor always gives the same values, with any number of processes.
Each generation runs the cases with a seed of its own, and none is a seed of `simcore verify`.
"""

import argparse
import math
import multiprocessing
from pathlib import Path
from typing import NamedTuple

import cma
import numpy as np

from simcore.models import calibration
from simcore.models.social_force import Parameters

from .calibration_targets import TARGETS


class Guess(NamedTuple):
    """Where the search starts for each crowd, and how it may move."""

    measured: float
    design: float
    spread: float  # of the logarithm, at first
    low: float = 0.0
    high: float = math.inf


GUESSES = {
    "relaxation": Guess(0.3, 0.4, 0.15, low=0.2, high=0.5),
    "strength": Guess(150, 100, 0.3),
    "reach": Guess(0.14, 0.06, 0.2),
    "wall_strength": Guess(800, 2500, 0.3, high=3000),
    "time_gap": Guess(0.65, 0.95, 0.08),
    "standing_gap": Guess(0.03, 0.03, 0.4),
    "lane_edge": Guess(1.4, 0.25, 0.25),
    "crowding": Guess(1.0, 1.35, 0.06),
    "crowding_reach": Guess(1.3, 1.15, 0.04, high=1.6),
    "wall_crowding": Guess(0.5, 0.06, 0.3),
    "slope_crowding": Guess(0.2, 0.5, 0.4, high=1),
    "merging": Guess(1.35, 0.7, 0.2),
    "spreading": Guess(6, 2.5, 0.25),
    "oncoming": Guess(0.3, 0.3, 0.3),
    "passing": Guess(3, 3, 0.3),
    "holding_back": Guess(0.8, 0.8, 0.3),
}
# The design method says nothing of crowds that meet, so that crowd takes these from the measured one.
SHARED = ("oncoming", "passing", "holding_back")
GENERATIONS = {"measured": 27, "design": 27}
POPULATION = 14
_FIRST_SEED = 100
_HOPELESS = 4.0  # tolerances; a worse miss counts no more, so that one clogged door does not decide all


def list_misses(values: dict[str, float], crowd: str, seed: int) -> list[tuple[str, float]]:
    return list(TARGETS[crowd](parameters=Parameters(True, **values), crowd=crowd, seed=seed))


def measure_loss(values: dict[str, float], crowd: str, seed: int) -> float:
    """The sum of cubes, which minds the worst misses most, since every target must be met."""
    return sum(min(miss, _HOPELESS) ** 3 for _, miss in list_misses(values, crowd, seed))


def calibrate(crowd: str, fixed: dict[str, float], processes: int) -> dict[str, float]:
    free = {name: guess for name, guess in GUESSES.items() if name not in fixed}

    def to_values(point: np.ndarray) -> dict[str, float]:
        values = {}
        for (name, guess), step in zip(free.items(), point, strict=True):
            value = min(max(getattr(guess, crowd) * math.exp(step * guess.spread), guess.low), guess.high)
            values[name] = float(f"{value:.3g}")
        return values | fixed

    search = cma.CMAEvolutionStrategy(
        np.zeros(len(free)), 1.0, {"seed": 1, "popsize": POPULATION, "verbose": -9}
    )
    recent = []
    with multiprocessing.Pool(processes) as pool:
        for generation in range(GENERATIONS[crowd]):
            points = search.ask()
            jobs = [(to_values(point), crowd, _FIRST_SEED + generation) for point in points]
            losses = pool.starmap(measure_loss, jobs, chunksize=1)
            search.tell(points, losses)
            recent.append(search.mean.copy())
            print(f"{crowd}, generation {generation + 1}: median loss {np.median(losses):.1f}", flush=True)
    # Runs are noisy, so the mean of the last third is nearer the optimum than any one point.
    return to_values(np.mean(recent[-len(recent) // 3 :], axis=0))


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
