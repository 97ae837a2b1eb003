"""How long the report of a large run takes, and how an ensemble gains from a second process."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import shapely

from simcore import Exit, Group, Scenario, Settings, run_ensemble, write_scenario

from .cases import many_rooms
from .table import Row, show

_PEOPLE = 10_000
_SECONDS = 300
_RUNS = 40


def _crowded_hall() -> Scenario:
    """One narrow door lets so few out that nearly everyone is in every frame, and queuing."""
    return Scenario(
        geometry=(shapely.box(0, 0, 120, 80) | shapely.box(120, 40, 122, 41)).wkt,
        exits=(Exit(polygon=((121, 40), (122, 40), (122, 41), (121, 41))),),
        groups=(Group(count=_PEOPLE),),
        settings=Settings(duration=_SECONDS),
    )


def run_simcore(*arguments: object) -> tuple[float, float, float]:
    """A command's wall time and CPU time in s, and its peak memory in bytes."""
    began = time.perf_counter()
    child = subprocess.Popen(
        [sys.executable, "-m", "simcore", *map(str, arguments)], stdout=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"simcore {arguments[0]} failed")
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return time.perf_counter() - began, usage.ru_utime + usage.ru_stime, peak


def _report(folder: Path) -> Iterator[Row]:
    run = folder / "hall.npz"
    page = folder / "report.html"
    write_scenario(_crowded_hall(), folder / "hall.toml")
    run_simcore("run", folder / "hall.toml", "-o", run, "--json")
    wall, cpu, peak = run_simcore("report", run, "-o", page, "--json")
    what = f"Report, {_PEOPLE:,} people for {_SECONDS} s"
    yield Row(what, f"{wall:.1f} s ({cpu:.1f} s CPU), {peak / 1e9:.2f} GB", "30 s, 2 GB")
    yield Row("Its size", f"{page.stat().st_size / 1e6:.1f} MB", "20 MB")


def _ensemble(folder: Path) -> Iterator[Row]:
    scenario = many_rooms(2000).scenario(_SECONDS)
    run_ensemble(scenario, 1, keep=folder)  # compiles
    write_scenario(scenario, folder / "rooms.toml")
    flags = ("--runs", _RUNS, "--keep", folder, "--fresh", "--json")
    one, two = (
        run_simcore("ensemble", folder / "rooms.toml", *flags, "--processes", count)[0] for count in (1, 2)
    )
    measured = f"{one / two:.2f} times ({one:.1f} s against {two:.1f} s)"
    yield Row(f"{_RUNS} runs of 2,000 people, two processes to one", measured, "1.7 times")


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        yield from _report(Path(folder))
        yield from _ensemble(Path(folder))


def main() -> None:
    show(rows())


if __name__ == "__main__":
    main()
