"""The way into the engine, which is imported only when it is needed."""

from collections.abc import Callable

from .errors import InputError
from .progress import Progress
from .run import Run
from .scenario import Scenario


def simulate(
    scenario: Scenario,
    *,
    threads: int | None = None,
    on_progress: Callable[[Progress], bool | None] | None = None,
) -> Run:
    """Run a scenario. If `on_progress` returns False, the run ends there and is valid as far as it goes."""
    scenario.check_complete()
    if threads is not None and threads < 1:
        raise InputError(f"threads: {threads} is too few. Use 1 or more.")
    from .engine.simulation import run_scenario  # loads numba, which Blender must never do

    return run_scenario(scenario, threads, on_progress or (lambda progress: None))
