"""The ways into the engine, which is imported only when it is needed."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from ..errors import InputError
from ..progress import Force, Progress, State
from ..run import Run
from ..scenario.scenario import Scenario

if TYPE_CHECKING:
    from .driver import Driver


class Simulation:
    """A scenario at time 0, to be stepped frame by frame. It gives the same run as `simulate`.

    Args:
        scenario: Who goes where.
        threads: How many threads may step the crowd; by default, one for each core.
        force: For the model "pedsim", a function from a State to an added acceleration in m/s².
    """

    def __init__(self, scenario: Scenario, *, threads: int | None = None, force: Force | None = None) -> None:
        self._driver = start_driver(scenario, threads, lambda progress: None, force)
        self._writers: list[Callable[[State], object]] = []

    @property
    def time(self) -> float:
        """Seconds simulated."""
        return self._driver.time

    @property
    def finished(self) -> bool:
        """Whether everyone who can leave has left, or the time is up."""
        return self._driver.finished

    @property
    def progress(self) -> Progress:
        """How far the run has got."""
        return self._driver.progress()

    @property
    def state(self) -> State:
        """The latest frame. Its arrays are copies."""
        return self._driver.state()

    def attach(self, writer: Callable[[State], object]) -> None:
        """Call `writer` with the present frame, and with each one after it."""
        writer(self.state)
        self._writers.append(writer)

    def step(self, frames: int = 1) -> None:
        """Go on by so many frames of `record_interval` seconds, or to the end if that comes first."""
        if frames < 1:
            raise InputError(f"frames: {frames} is too few. Use 1 or more.")
        while frames >= 1 and not self.finished:
            frames -= self._driver.step(1 if self._writers else frames)
            for writer in self._writers:
                writer(self.state)

    def result(self) -> Run:
        """The run so far. Stepping can go on afterwards."""
        return self._driver.result()


def start_driver(
    scenario: Scenario,
    threads: int | None,
    report: Callable[[Progress], object],
    force: Force | None = None,
    *,
    stores_space: bool = False,
) -> "Driver":
    """A driver that has recorded time 0. With `stores_space`, a building that was read is kept on disk."""
    scenario.check_complete()
    settings = scenario.settings
    if threads is not None and threads < 1:
        raise InputError(f"threads: {threads} is too few. Use 1 or more.")
    if force and settings.model != "pedsim":
        raise InputError(f'force: {settings.model} takes none. Set model = "pedsim".')
    # These load numba, which Blender must never do.
    from ..jit import collecting_rarely, is_compiled
    from ..prepare.population import draw_population
    from ..prepare.setup import prepare_setup
    from ..space.store import SpaceStore
    from .compiling import compiling_aside
    from .driver import Driver

    remark = "" if is_compiled(settings.model) else " (the first run also compiles, for about 20 s)"
    report(Progress(stage=f"Reading the building{remark}"))
    with compiling_aside(settings.model, threads), collecting_rarely():
        setup = prepare_setup(scenario, SpaceStore() if stores_space else None)
        population = draw_population(setup, settings.seed)
        report(Progress(stage=f"Starting the engine{remark}"))
    return Driver(setup, population, threads=threads, force=force)


def simulate(
    scenario: Scenario,
    *,
    threads: int | None = None,
    on_progress: Callable[[Progress], bool | None] | None = None,
    force: Force | None = None,
) -> Run:
    """Run a scenario to its end.

    Args:
        scenario: Who goes where.
        threads: How many threads may step the crowd; by default, one for each core. It changes no result.
        on_progress: Is given a Progress a few times a second. If it returns False, the run ends there and is
            valid as far as it goes.
        force: For the model "pedsim", a function from a State to an added acceleration in m/s².

    Returns:
        The Run, in metres and seconds.

    Raises:
        InputError: The scenario cannot be run. The message names the place and the cure.
    """
    driver = start_driver(scenario, threads, on_progress or (lambda progress: None), force)
    return driver.run_to_end(on_progress)
