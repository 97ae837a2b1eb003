"""A simulation in a child process that can be watched, paced, paused, stepped and stopped."""

import contextlib
import math
import time
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ..errors import no_room
from ..files import written_whole
from ..formats import write_run
from ..formats.scenario_toml import read_scenario, write_scenario
from ..progress import Progress
from ..scenario import Scenario
from ..simulating import start
from .background import RUN, SCENARIO, BackgroundSimulation
from .job import Job, Mailbox

if TYPE_CHECKING:
    from ..engine.simulation import Engine

_ORDERS = "orders.jsonl"
_MOST_SHOWN = 20_000  # people
_BETWEEN_GLIMPSES = 0.04  # s
_NAP = 0.01  # s


class LiveSimulation(BackgroundSimulation):
    """`pace` is how many times faster than life it may run: 0 is paused, and infinity as fast as it can."""

    _task = "live simulation"

    def __init__(
        self, scenario: Scenario, *, pace: float = math.inf, cache: str | Path | None = None
    ) -> None:
        def prepare(folder: Path) -> None:
            write_scenario(scenario, folder / SCENARIO)
            Mailbox(folder / _ORDERS).send(pace)

        scenario.check_complete()
        Job.__init__(self, prepare, cache)
        self.pace, self._glimpse = pace, np.zeros((0, 4))

    def _order(self, order: str | float) -> None:
        try:
            Mailbox(self._folder / _ORDERS).send(order)
        except OSError as error:
            raise no_room(error) from None

    def set_pace(self, pace: float) -> None:
        self._order(pace)
        self.pace = pace

    def step(self) -> None:
        """Pause, and go on by one frame."""
        self.set_pace(0)
        self._order("step")

    def stop(self) -> None:
        """End the run where it is. The result is valid as far as it goes."""
        self._order("stop")

    def glimpse(self) -> np.ndarray:
        """(n, 4) x, y, z in m and the group's number of those present of late, or of a share of them."""
        with contextlib.suppress(OSError):  # none is there yet, or a newer one has taken its place
            self._glimpse = np.load(_glimpse_path(self._folder, self.progress.time))
        return self._glimpse


def _glimpse_path(folder: Path, seconds: float) -> Path:
    return folder / f"people-{round(seconds * 1000)}.npy"


class _Glimpses:
    """Each has a file of its own, since Windows cannot replace one that is being read."""

    def __init__(self, folder: Path, report: Callable[[Progress], None]) -> None:
        self._folder, self._report, self._paths, self._written_at = folder, report, list[Path](), -math.inf

    def show(self, engine: "Engine") -> None:
        path = _glimpse_path(self._folder, engine.time)
        if path in self._paths or time.monotonic() < self._written_at + _BETWEEN_GLIMPSES:
            return
        state = engine.state()
        shown = state.ids % max(math.ceil(len(state.ids) / _MOST_SHOWN), 1) == 0
        with written_whole(path) as draft:
            np.save(draft, np.column_stack([state.positions[shown], state.groups[shown]]))
        self._report(engine.progress())
        self._paths.append(path)
        self._written_at = time.monotonic()
        if len(self._paths) > 3:
            with contextlib.suppress(OSError):  # Windows refuses while the parent reads it
                self._paths.pop(0).unlink()


def simulate_in(folder: Path, report: Callable[[Progress], None]) -> None:
    scenario, orders = read_scenario(folder / SCENARIO), Mailbox(folder / _ORDERS)
    engine, glimpses = start(scenario, None, report), _Glimpses(folder, report)
    interval, pace, since, time_then = scenario.settings.record_interval, 0.0, 0.0, 0.0
    stopped = False
    while not (engine.finished or stopped):
        glimpses.show(engine)
        for order in orders.receive():
            if order == "stop":
                stopped = True
            elif order == "step" and not engine.finished:
                engine.step(1)
            elif order != "step":
                pace, since, time_then = order, time.monotonic(), engine.time
        due = time_then + (time.monotonic() - since + 1e-9) * pace
        frames = np.floor((due - engine.time) / interval)
        if frames >= 1 and not stopped:
            engine.step(frames)
        else:
            time.sleep(_NAP)
    report(Progress(stage="Storing the run", fraction=1, time=engine.time))
    write_run(engine.result(), folder / RUN)
