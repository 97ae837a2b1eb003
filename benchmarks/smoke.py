"""What smoke adds to the time of a step, and to the memory of a run whose case is very large."""

import tempfile
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from simcore import Scenario, Smoke, simulate, write_scenario
from simcore.formats.fds.writer import write_case

from .answers import run_simcore
from .cases import many_rooms
from .table import Row, show

_PEOPLE = 10_000
_SECONDS = 60
_REPEATS = 5
_LARGE_CASE = 2e9  # bytes


def _thicken(time: float, x: np.ndarray, y: np.ndarray, z: np.ndarray) -> np.ndarray:
    return np.clip((time + 10 - np.hypot(x - x.mean(), y - y.mean())) / 20, 0, 3).astype(np.float32)


def _add_smoke(scenario: Scenario, path: Path, *, is_large: bool) -> Scenario:
    """Smoke, heat and three gases on a grid of 0.25 m: in a slice each second, or in the whole mesh."""
    west, south, east, north = shapely.from_wkt(scenario.geometry).bounds
    nodes = [np.arange(low, high + 0.25, 0.25) for low, high in ((west, east), (south, north), (0, 3))]
    quantities = {
        "SOOT EXTINCTION COEFFICIENT": _thicken,
        "TEMPERATURE": lambda *where: 20 + 20 * _thicken(*where),
        "CARBON MONOXIDE VOLUME FRACTION": lambda *where: 2e-4 * _thicken(*where),
        "CARBON DIOXIDE VOLUME FRACTION": lambda *where: 4e-3 * _thicken(*where),
        "OXYGEN VOLUME FRACTION": lambda *where: 0.209 - 5e-3 * _thicken(*where),
    }
    frame_bytes = 4 * len(quantities) * np.prod([len(axis) for axis in nodes])
    frames = int(_LARGE_CASE / frame_bytes) + 1 if is_large else _SECONDS + 1
    times = np.linspace(0, _SECONDS, frames).tolist()
    write_case(path, nodes, times, quantities, heights=None if is_large else [2])
    return replace(scenario, smoke=Smoke(file=str(path)))


def _time_steps(clear: Scenario, smoky: Scenario) -> Iterator[Row]:
    """Per person and second, since smoke keeps people in for longer."""
    costs = []
    walls = []
    for scenario in (clear, smoky) * _REPEATS:
        began = time.perf_counter()
        outcome = simulate(scenario).outcome
        assert outcome is not None
        walls.append(time.perf_counter() - began)
        costs.append(outcome.engine_seconds / outcome.person_seconds)
    ratio = np.median(costs[1::2]) / np.median(costs[::2])
    whole = f"{np.median(walls[1::2]):.1f} s against {np.median(walls[::2]):.1f} s in all"
    yield Row(
        f"Steps of {_PEOPLE:,} people, with smoke to without", f"{ratio:.2f} times ({whole})", "1.3 times"
    )


def rows() -> Iterator[Row]:
    clear = many_rooms(_PEOPLE).scenario(_SECONDS)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        yield from _time_steps(clear, _add_smoke(clear, folder / "slices.smv", is_large=False))
        write_scenario(clear, folder / "clear.toml")
        write_scenario(_add_smoke(clear, folder / "large.smv", is_large=True), folder / "large.toml")
        size = sum(file.stat().st_size for file in folder.glob("large*"))
        without, with_smoke = (run_simcore("run", folder / f"{each}.toml")[2] for each in ("clear", "large"))
        yield Row(
            f"Memory that a case of {size / 1e9:.1f} GB adds",
            f"{(with_smoke - without) / 1e6:.0f} MB",
            "500 MB",
        )


if __name__ == "__main__":
    show(rows())
