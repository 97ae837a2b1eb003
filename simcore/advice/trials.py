"""Running designs on the same seeds, and what one saves beside another."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..analysis.measures import Measures
from ..ensemble.results import Design
from ..ensemble.run import MAX_DESIGNS, run_ensemble
from ..ensemble.statistics import paired
from ..progress import Progress
from ..scenario.scenario import Scenario
from ..scenario.settings import Settings
from ..scenario.variants import set_seed
from ..schema import list_settings

_FRESH_TIMES = 2  # as many seeds confirm a change as chose it
_SEEDS = int(list_settings(Settings)["seed"].high) + 1


class Saving(NamedTuple):
    """In s. The mean saving of as many further seeds lies between `low` and `high`, 95 times in 100."""

    seconds: float
    low: float
    high: float
    stranded: int  # how many more people never leave


def count_staying(design: Design) -> float:
    return float(np.mean([run.no_route + run.incapacitated for run in design.trials]))


def is_finished(design: Design) -> bool:
    return not design.failures and all(design.values("finished"))


def measure_saving(design: Design, base: Design) -> Saving:
    times = {run.seed: run.evacuation_time for run in base.trials}
    figures = paired([times[run.seed] - run.evacuation_time for run in design.trials if run.seed in times], 1)
    mean = figures["difference"] or 0.0
    # Further seeds are as uncertain as these, which doubles the variance.
    margin = math.inf if figures["ci_high"] is None else math.sqrt(2) * (figures["ci_high"] - mean)
    return Saving(mean, mean - margin, mean + margin, round(count_staying(design) - count_staying(base)))


class Trials:
    """`options` are those of `run_ensemble`. Changes are chosen on some seeds, and confirmed on others."""

    def __init__(
        self, seed: int, runs: int, on_progress: Callable[[Progress], object] | None, **options: Any
    ) -> None:
        self._seed = seed
        self._runs = runs
        self._on_progress = on_progress or (lambda progress: None)
        self._options = options
        self._stage = ""
        self._span = (0.0, 0.0)

    def begin(self, stage: str, until: float) -> None:
        """`until` is the share of all the work that is done when this stage ends."""
        self._stage = stage
        self._span = (self._span[1], until)
        self._tell(Progress(stage=""))

    def _tell(self, progress: Progress) -> None:
        stage = ": ".join(filter(None, (self._stage, progress.stage)))
        self._on_progress(
            Progress(stage=stage, fraction=float(np.interp(progress.fraction, (0, 1), self._span)))
        )

    def run(self, base: Scenario, others: Sequence[Scenario] = (), *, is_fresh: bool = False) -> list[Design]:
        """The first is the base. It is kept from earlier calls, as every finished run is."""
        seed = (self._seed + self._runs * is_fresh) % _SEEDS
        runs = self._runs * (_FRESH_TIMES if is_fresh else 1)
        designs: list[Design] = []
        for first in range(0, max(len(others), 1), MAX_DESIGNS - 1):
            named = {"As it is": set_seed(base, seed)}
            named |= {
                f"Design {place}": each
                for place, each in enumerate(others[first : first + MAX_DESIGNS - 1], 1)
            }
            ensemble = run_ensemble(named, runs, on_progress=self._tell, **self._options)
            designs += ensemble.designs[bool(first) :]
        return designs


def simulate_seed(scenario: Scenario, seed: int | None = None) -> Measures:
    """In this process, since the positions are wanted."""
    from ..prepare.population import draw_population  # these load numba
    from ..prepare.setup import prepare_setup
    from ..simulation.driver import Driver
    from ..space.store import SpaceStore

    setup = prepare_setup(scenario, SpaceStore())
    population = draw_population(setup, scenario.settings.seed if seed is None else seed)
    return Measures(Driver(setup, population, threads=1).run_to_end())


def lengthen(scenario: Scenario, times: float) -> Scenario:
    """With so many times its time limit."""
    duration = min(times * scenario.settings.duration, list_settings(Settings)["duration"].high)
    return replace(scenario, settings=replace(scenario.settings, duration=duration))
