"""Reading a building as a Job."""

from collections.abc import Callable
from pathlib import Path

from ..files import write_atomically
from ..formats import read_scenario
from ..formats.scenarios.scenario_toml import write_scenario
from ..jobs.job import Job
from ..jobs.resident import Resident
from ..prepare.summary import BuildingSummary
from ..progress import Progress
from ..scenario.scenario import Scenario

_SCENARIO = "scenario.toml"
SUMMARY = "summary.npz"


class BackgroundInspection(Job[BuildingSummary]):
    """Reads a scenario's building and its exits. `cache` is the folder for compiled kernels."""

    _task = "reading"

    def __init__(
        self, scenario: Scenario, *, cache: str | Path | None = None, resident: Resident | None = None
    ) -> None:
        def prepare(folder: Path) -> None:
            write_scenario(scenario, folder / _SCENARIO)

        scenario.check_complete()
        super().__init__(inspect_in, prepare, cache, resident)

    def _load(self, folder: Path) -> BuildingSummary:
        return BuildingSummary.load(folder / SUMMARY)


def inspect_in(folder: Path, report: Callable[[Progress], None]) -> None:
    scenario = read_scenario(folder / _SCENARIO)
    report(Progress(stage="Reading the building; the first time, this also compiles"))
    write_summary(scenario, folder)


def write_summary(scenario: Scenario, folder: Path) -> None:
    from ..prepare.inspection import inspect_building  # loads numba
    from ..space.store import SpaceStore

    with write_atomically(folder / SUMMARY) as draft:
        inspect_building(scenario, SpaceStore()).save(draft)
