"""Running an ensemble."""

import contextlib
from collections.abc import Callable, Mapping
from pathlib import Path

from ..cache import cache_root
from ..errors import InputError, at_place, no_room
from ..progress import Progress
from ..scenario import Scenario, Settings
from ..settings import Setting, settings_of, to_table, whole_number
from .cluster import run_on_cluster
from .keeping import KeptTrials
from .local import cores, run_locally
from .results import Design, Ensemble
from .runner import Parcel
from .trial import Failure, Trial

MAX_DESIGNS, MAX_RUNS = 50, 10_000
RUNS = Setting(check=whole_number, default=10, help="How many seeds of each design", low=1, high=MAX_RUNS)
_PROCESSES = Setting(check=whole_number, default=None, help="How many runs at once", low=1, high=256)
_SEED = settings_of(Settings)["seed"]


def check_designs(count: int) -> None:
    if not 1 <= count <= MAX_DESIGNS:
        raise InputError(f"There are {count} designs. Use 1 to {MAX_DESIGNS}.")


def run_ensemble(
    designs: Scenario | Mapping[str, Scenario],
    runs: int,
    *,
    processes: int | None = None,
    scheduler: str | None = None,
    keep: str | Path | None = None,
    fresh: bool = False,
    on_progress: Callable[[Progress], object] | None = None,
) -> Ensemble:
    """Run each design with the same `runs` seeds, counting up from the first design's own.

    Finished runs are kept in the folder `keep`, by default in the user's cache, and are not run again unless
    `fresh` is set. `scheduler` is the address of a Dask scheduler, to use in place of local `processes`.
    """
    scenarios = {"Scenario": designs} if isinstance(designs, Scenario) else dict(designs)
    check_designs(len(scenarios))
    with at_place("runs"):
        runs = whole_number(runs, RUNS)
    with at_place("processes"):
        if processes is not None and scheduler is not None:
            raise InputError("a scheduler's workers decide that. Give either processes or a scheduler.")
        processes = cores() if processes is None else whole_number(processes, _PROCESSES)
    for name, scenario in scenarios.items():
        with at_place(name):
            scenario.check_complete()
    first = next(iter(scenarios.values())).settings.seed
    seeds = [(first + run) % (int(_SEED.high) + 1) for run in range(runs)]
    kept = KeptTrials(cache_root() / "ensembles" if keep is None else Path(keep))
    try:
        parcels = {name: Parcel.of(scenario) for name, scenario in scenarios.items()}
        distinct = {parcel.key: parcel for parcel in parcels.values()}
        done: dict[tuple[str, int], Trial | Failure] = {
            (key, seed): trial
            for key in distinct
            for seed in seeds
            if not fresh and (trial := kept.get(key, seed))
        }
        reused = sum((parcel.key, seed) in done for parcel in parcels.values() for seed in seeds)
        orders = [
            (parcel, seed) for seed in seeds for key, parcel in distinct.items() if (key, seed) not in done
        ]
        tell = _teller(done, len(distinct) * runs, on_progress)
        answers = (
            run_locally(orders, processes, tell)
            if scheduler is None
            else run_on_cluster(orders, scheduler, tell)
        )
        with contextlib.closing(answers):
            for (parcel, seed), answer in answers:
                if isinstance(answer, Trial):
                    kept.put(parcel.key, answer)
                done[parcel.key, seed] = answer
                tell("")
    except OSError as error:
        raise no_room(error) from None
    results = tuple(
        _design(name, scenarios[name], {seed: done[parcel.key, seed] for seed in seeds})
        for name, parcel in parcels.items()
    )
    if not any(design.trials for design in results):
        raise InputError(f"{results[0].name}: " * (len(results) > 1) + results[0].failures[0][1])
    return Ensemble(designs=results, reused=reused, scenarios=scenarios)


def _teller(
    done: Mapping, total: int, on_progress: Callable[[Progress], object] | None
) -> Callable[[str], None]:
    """A function that reports progress with a remark, unless nothing has changed."""
    told = None

    def tell(remark: str) -> None:
        nonlocal told
        stage = f"{len(done)} of {total} runs" + f". {remark}" * bool(remark)
        if on_progress is not None and stage != told:
            told = stage
            on_progress(Progress(stage=stage, fraction=len(done) / total))

    return tell


def _design(name: str, scenario: Scenario, answers: dict[int, Trial | Failure]) -> Design:
    return Design(
        name=name,
        settings={key: value for key, value in to_table(scenario.settings).items() if key != "seed"},
        trials=tuple(answer for answer in answers.values() if isinstance(answer, Trial)),
        failures=tuple(
            (seed, answer.reason) for seed, answer in answers.items() if isinstance(answer, Failure)
        ),
    )
