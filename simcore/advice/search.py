"""The entry to the search for fixes. It loads numba only when it is called."""

from collections.abc import Callable
from pathlib import Path

from ..ensemble.run import MAX_RUNS
from ..errors import at_place
from ..progress import Progress
from ..scenario.scenario import Scenario
from ..schema import Setting, whole_number
from .results import Advice
from .trials import Trials

RUNS = Setting(
    check=whole_number,
    default=5,
    help="The seeds on which each change is tried; twice as many others confirm the best",
    low=2,
    high=MAX_RUNS // 2,
)


def suggest_fixes(
    scenario: Scenario,
    runs: int = RUNS.default,
    *,
    fixes: bool = True,
    worst_case: bool = True,
    processes: int | None = None,
    scheduler: str | None = None,
    keep: str | Path | None = None,
    on_progress: Callable[[Progress], object] | None = None,
) -> Advice:
    """Try changes at a design's worst jams, and shut each of its exits and stairs in turn.

    Args:
        scenario: The design. Its `costs` rank the fixes, and its `project` may give a target time.
        runs: The seeds on which each change is tried. Twice as many others confirm the best.
        fixes: Whether to look for fixes.
        worst_case: Whether to shut the exits and the stairs.
        processes: How many runs go on at once on this machine; by default, one for each core.
        scheduler: The address of a Dask scheduler, to use in place of local processes.
        keep: The folder where finished runs are kept; by default, one in the user's cache.
        on_progress: Is given a Progress whenever a run has ended.

    Returns:
        The Advice, with times in s.
    """
    from .study import Study

    scenario.check_complete()
    with at_place("runs"):
        runs = whole_number(runs, RUNS)
    trials = Trials(
        scenario.settings.seed, runs, on_progress, processes=processes, scheduler=scheduler, keep=keep
    )
    return Study(scenario, trials).advise(wants_fixes=fixes, wants_worst_case=worst_case)
