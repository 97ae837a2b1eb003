"""Large crowds and the time to start. Each is `simcore run` in a process of its own, so that all counts."""

import json
import math
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from .table import Row, show


def _hall(people: int, seconds: float) -> str:
    """1.5 people/m² in a square hall that empties by one whole side."""
    side = round(math.sqrt(people / 1.5), 1)
    east = side + 2
    return f"""
        simulation.duration = {seconds}
        geometry.walkable = "POLYGON ((0 0, {east} 0, {east} {side}, 0 {side}, 0 0))"
        exits = [{{ polygon = [[{east - 1}, 0], [{east}, 0], [{east}, {side}], [{east - 1}, {side}]] }}]
        groups = [{{ polygon = [[0, 0], [{side}, 0], [{side}, {side}], [0, {side}]], count = {people} }}]
    """


def measured(people: int, seconds: float, threads: int = 2, **environment: str) -> dict[str, Any]:
    """A run's figures, with its wall time in s and its peak memory in MB."""
    with tempfile.TemporaryDirectory() as folder:
        scenario = Path(folder) / "hall.toml"
        run = Path(folder) / "run.npz"
        scenario.write_text(_hall(people, seconds))
        command = [
            sys.executable,
            "-m",
            "simcore",
            "run",
            scenario,
            "-o",
            run,
            "--threads",
            threads,
            "--json",
        ]
        began = time.perf_counter()
        child = subprocess.Popen(
            list(map(str, command)), stdout=subprocess.PIPE, env=os.environ | environment
        )
        assert child.stdout is not None
        figures = json.load(child.stdout)
        usage = os.wait4(child.pid, 0)[2]
        return {**figures, "wall": time.perf_counter() - began, "memory": usage.ru_maxrss / 1024}


def _cost(figures: dict[str, Any]) -> str:
    return "{wall:.1f} s ({engine_seconds:.1f} s stepping), {memory:,.0f} MB".format(**figures)


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as cache:
        first, second = (measured(100, 0.1, SIMCORE_CACHE=cache)["wall"] for _ in range(2))
    yield Row("first run, with compiling", f"{first:.1f} s", "22 s")
    yield Row("later runs, launch to end of the first step", f"{second:.2f} s", "2 s")
    measured(100, 0.1)
    small = measured(10_000, 30)
    large = measured(100_000, 30)
    longer = measured(100_000, 90)
    yield Row("10,000 people for 30 s", _cost(small))
    yield Row("100,000 people for 30 s", _cost(large), "30 s, 2 GB")
    yield Row("100,000 people for 90 s", _cost(longer), "same memory")
    slower = large["wall"] / small["wall"]
    larger = large["memory"] / small["memory"]
    growth = f"{slower:.1f} times the time, {larger:.1f} times the memory"
    yield Row("ten times the people and floor", growth, "12 times")
    gain = measured(100_000, 30, threads=1)["engine_seconds"] / large["engine_seconds"]
    yield Row("100,000 people: two threads over one", f"{gain:.2f}", "1.5")
    yield Row("1,000,000 people for 5 s", _cost(measured(1_000_000, 5)))


if __name__ == "__main__":
    show(rows())
