"""The ways into the engine, which is imported only when it is needed."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from .errors import InputError
from .progress import Force, Progress, State
from .run import Run
from .scenario import Scenario

if TYPE_CHECKING:
    from .engine.simulation import Engine


class Simulation:
    """A scenario at time 0, to be stepped frame by frame. The steps' sizes do not change the run."""

    def __init__(self, scenario: Scenario, *, threads: int | None = None, force: Force | None = None) -> None:
        self._engine = start(scenario, threads, lambda progress: None, force)
        self._writers: list[Callable[[State], object]] = []

    @property
    def time(self) -> float:
        """Seconds simulated."""
        return self._engine.time

    @property
    def finished(self) -> bool:
        """Whether everyone who can leave has left, or the time is up."""
        return self._engine.finished

    @property
    def progress(self) -> Progress:
        return self._engine.progress()

    @property
    def state(self) -> State:
        """The latest frame. Its arrays are copies."""
        return self._engine.state()

    def attach(self, writer: Callable[[State], object]) -> None:
        """Call `writer` with the present frame, and with each one after it."""
        writer(self.state)
        self._writers.append(writer)

    def step(self, frames: int = 1) -> None:
        """Go on by so many frames of `record_interval` seconds, or to the end if that comes first."""
        if frames < 1:
            raise InputError(f"frames: {frames} is too few. Use 1 or more.")
        while frames >= 1 and not self.finished:
            frames -= self._engine.step(1 if self._writers else frames)
            for writer in self._writers:
                writer(self.state)

    def result(self) -> Run:
        """The run so far. Stepping can go on afterwards."""
        return self._engine.result()


def start(
    scenario: Scenario, threads: int | None, report: Callable[[Progress], object], force: Force | None = None
) -> "Engine":
    """An engine that is compiled, and has recorded time 0."""
    scenario.check_complete()
    if threads is not None and threads < 1:
        raise InputError(f"threads: {threads} is too few. Use 1 or more.")
    if force and scenario.settings.model != "pedsim":
        raise InputError(f'force: {scenario.settings.model} takes none. Set model = "pedsim".')
    from .engine.simulation import started  # loads numba, which Blender must never do

    engine = started(scenario, threads, report)
    engine.force = force
    return engine


def simulate(
    scenario: Scenario,
    *,
    threads: int | None = None,
    on_progress: Callable[[Progress], bool | None] | None = None,
    force: Force | None = None,
) -> Run:
    """Run a scenario. If `on_progress` returns False, the run ends there and is valid as far as it goes."""
    report = on_progress or (lambda progress: None)
    engine = start(scenario, threads, report, force)
    while not engine.finished:
        engine.step()
        if report(engine.progress()) is False:
            break
    return engine.result()
