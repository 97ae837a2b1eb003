"""A simulation as a Job, which can also be watched, paced, paused, stepped and stopped."""

import contextlib
import math
import time
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ..errors import make_no_room_error
from ..files import write_atomically
from ..formats import read_run, read_scenario, write_run
from ..formats.scenarios.scenario_toml import write_scenario
from ..jobs.job import Job
from ..jobs.mailbox import Mailbox
from ..jobs.resident import Resident
from ..prepare.summary import BuildingSummary
from ..progress import Progress, State
from ..run import Run
from ..scenario.scenario import Scenario
from ..simulation.simulation import start_driver
from .building import SUMMARY, write_summary

if TYPE_CHECKING:
    from ..simulation.driver import Driver

_SCENARIO = "scenario.toml"
_RUN = "run.npz"
_REQUESTS = "requests.jsonl"
_MAX_SHOWN = 20_000  # people
_BETWEEN_SNAPSHOTS = 0.04  # s
_KEPT_SNAPSHOTS = 3
_NAP = 0.01  # s


class BackgroundSimulation(Job[Run]):
    """Simulates `scenario` in a child process, which starts at once.

    Poll `finished` and `progress`, then call `result` for the Run, or `cancel`. `cache` is the folder for
    compiled kernels and for buildings that have been read.
    """

    _task = "simulation"
    _resident: Resident | None = None

    def __init__(self, scenario: Scenario, *, cache: str | Path | None = None) -> None:
        def prepare(folder: Path) -> None:
            write_scenario(scenario, folder / _SCENARIO)
            for request in self._list_first_requests():
                Mailbox(folder / _REQUESTS).send(request)

        scenario.check_complete()
        super().__init__(simulate_in, prepare, cache, self._resident)

    def _list_first_requests(self) -> list[str | float]:
        return [math.inf]

    def _load(self, folder: Path) -> Run:
        return read_run(folder / _RUN)


class LiveSimulation(BackgroundSimulation):
    """`pace` is how many times faster than life it may run: 0 is paused, and infinity as fast as it can.

    With `inspects`, the building is described before the first step, and `summary` gives that.
    """

    def __init__(
        self,
        scenario: Scenario,
        *,
        pace: float = math.inf,
        cache: str | Path | None = None,
        inspects: bool = False,
        resident: Resident | None = None,
    ) -> None:
        self.pace = pace
        self._inspects = inspects
        self._resident = resident
        self._summary: BuildingSummary | None = None
        self._snapshot = np.zeros((0, 4))
        self._snapshot_time = math.nan
        super().__init__(scenario, cache=cache)

    def _list_first_requests(self) -> list[str | float]:
        return [*(["inspect"] if self._inspects else []), "watch", self.pace]

    def _load(self, folder: Path) -> Run:
        self.summary()  # while its file is still there
        return super()._load(folder)

    def summary(self) -> BuildingSummary | None:
        """None until the child has described the building."""
        if self._inspects and self._summary is None:
            with contextlib.suppress(FileNotFoundError):
                self._summary = BuildingSummary.load(self._folder / SUMMARY)
        return self._summary

    def _request(self, request: str | float) -> None:
        try:
            Mailbox(self._folder / _REQUESTS).send(request)
        except OSError as error:
            raise make_no_room_error(error) from None

    def set_pace(self, pace: float) -> None:
        self._request(pace)
        self.pace = pace

    def step(self) -> None:
        """Pause, and go on by one frame."""
        self.set_pace(0)
        self._request("step")

    def stop(self) -> None:
        """End the run where it is. The result is valid as far as it goes."""
        self._request("stop")

    def snapshot(self) -> np.ndarray:
        """(n, 4) x, y, z in m and the group's number of those present of late, or of a share of them."""
        seconds = self.progress.time
        if seconds != self._snapshot_time:
            with contextlib.suppress(OSError):  # none is there yet, or a newer one has taken its place
                self._snapshot = np.load(_snapshot_path(self._folder, seconds))
                self._snapshot_time = seconds
        return self._snapshot


def _snapshot_path(folder: Path, seconds: float) -> Path:
    return folder / f"people-{round(seconds * 1000)}.npy"


class _Reporter:
    """Reports progress a few times a second, with a snapshot of the people while someone watches."""

    def __init__(self, folder: Path, report: Callable[[Progress], None]) -> None:
        self.is_watched = False
        self._folder = folder
        self._report = report
        self._snapshots: list[Path] = []
        self._reported_time = math.nan  # s simulated
        self._reported_at = -math.inf  # s of the clock

    def show(self, driver: "Driver") -> None:
        if driver.time == self._reported_time or time.monotonic() < self._reported_at + _BETWEEN_SNAPSHOTS:
            return
        if self.is_watched:
            self._write_snapshot(driver.state())
        self._report(driver.progress())
        self._reported_time = driver.time
        self._reported_at = time.monotonic()

    def _write_snapshot(self, state: State) -> None:
        """Each has a file of its own, since Windows cannot replace one that is being read."""
        shown = state.ids % max(math.ceil(len(state.ids) / _MAX_SHOWN), 1) == 0
        self._snapshots.append(_snapshot_path(self._folder, state.time))
        with write_atomically(self._snapshots[-1]) as draft:
            np.save(draft, np.column_stack([state.positions[shown], state.groups[shown]]))
        if len(self._snapshots) > _KEPT_SNAPSHOTS + 1:
            with contextlib.suppress(OSError):  # Windows refuses while the parent reads it
                self._snapshots.pop(0).unlink()


def simulate_in(folder: Path, report: Callable[[Progress], None]) -> None:
    """A request is "inspect", "watch", "step", "stop", or a pace."""
    scenario = read_scenario(folder / _SCENARIO)
    driver = start_driver(scenario, None, report, stores_space=True)
    requests = Mailbox(folder / _REQUESTS)
    reporter = _Reporter(folder, report)
    pace = 0.0
    paced_at = 0.0  # s of the clock
    paced_time = 0.0  # s simulated by then
    stopped = False
    while not (driver.finished or stopped):
        for request in requests.receive():
            if request == "inspect":
                write_summary(scenario, folder)
            elif request == "watch":
                reporter.is_watched = True
            elif request == "stop":
                stopped = True
            elif request != "step":
                pace = request
                paced_at = time.monotonic()
                paced_time = driver.time
            elif not driver.finished:
                driver.step(1)
        reporter.show(driver)
        due = paced_time + (time.monotonic() - paced_at + 1e-9) * pace
        frames = np.floor((due - driver.time) / scenario.settings.record_interval)
        if frames >= 1 and not (stopped or driver.finished):
            driver.step(frames)
        else:
            time.sleep(_NAP)
    report(Progress(stage="Storing the run", fraction=1, time=driver.time))
    write_run(driver.result(), folder / _RUN)
