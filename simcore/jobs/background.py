"""Simulating and reading a building as Jobs: each class, and the function that its child runs."""

from collections.abc import Callable
from pathlib import Path

from ..formats import read_run, write_run
from ..formats.scenario_toml import read_scenario, write_scenario
from ..progress import Progress
from ..reading import Reading
from ..run import Run
from ..scenario import Scenario
from ..simulating import simulate
from .job import Job, Result

SCENARIO, RUN, _READING = "scenario.toml", "run.npz", "reading.npz"


class _ScenarioJob(Job[Result]):
    def __init__(self, scenario: Scenario, *, cache: str | Path | None = None) -> None:
        """`cache` is the folder for compiled kernels."""
        scenario.check_complete()
        super().__init__(lambda folder: write_scenario(scenario, folder / SCENARIO), cache)


class BackgroundSimulation(_ScenarioJob[Run]):
    """Starts at once. Poll `finished` and `progress`, then call `result` or `cancel`."""

    _task = "simulation"

    def _load(self, folder: Path) -> Run:
        return read_run(folder / RUN)


def simulate_in(folder: Path, report: Callable[[Progress], None]) -> None:
    write_run(simulate(read_scenario(folder / SCENARIO), on_progress=report), folder / RUN)


class BackgroundReading(_ScenarioJob[Reading]):
    """As BackgroundSimulation, but only reads the building and its exits."""

    _task = "reading"

    def _load(self, folder: Path) -> Reading:
        return Reading.load(folder / _READING)


def read_in(folder: Path, report: Callable[[Progress], None]) -> None:
    scenario = read_scenario(folder / SCENARIO)
    report(Progress(stage="Reading the building; the first time, this also compiles"))
    from ..engine.survey import survey  # loads numba

    survey(scenario).save(folder / _READING)
