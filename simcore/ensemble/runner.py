"""A child process that simulates one seed after another. If it crashes, only that run is lost."""

import time
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..jobs.job import Job, Mailbox
from ..progress import Progress
from ..scenario import Scenario
from ..simulating import simulate
from .keeping import design_key, files_of
from .packing import pack_designs, unpack_designs
from .trial import Failure, Trial, with_seed

POLL = 0.005  # s
_ORDERS, _ANSWERS = "orders.jsonl", "answers.jsonl"


@dataclass(frozen=True, eq=False)
class Parcel:
    """All that another process, or another machine, needs to simulate a design."""

    key: str
    kernels: str  # the same for designs that need the same compiled code
    packed: bytes
    files: dict[str, bytes]

    @classmethod
    def of(cls, scenario: Scenario) -> "Parcel":
        kernels = f"{scenario.settings.model} {type(scenario.geometry).__name__}"
        return cls(design_key(scenario), kernels, pack_designs({"": scenario}), files_of(scenario))


class Runner(Job[None]):
    _task = "run"

    def __init__(self) -> None:
        super().__init__(lambda folder: None)
        self._orders, self._answers = (Mailbox(self._folder / name) for name in (_ORDERS, _ANSWERS))
        self.is_stepping = False  # whether its present run is past compiling

    def give(self, parcel: Parcel, seed: int) -> None:
        if not (self._folder / parcel.key).exists():
            for name, content in {"": parcel.packed, **parcel.files}.items():
                (self._folder / f"{parcel.key}{name}").write_bytes(content)
        self.is_stepping = False
        self._orders.send([parcel.key, list(parcel.files), seed])

    def answer(self) -> Trial | Failure | None:
        """None while it is at work. After a Failure, see whether it has `finished`, which is a crash."""
        has_ended = self.finished
        for kind, content in self._answers.receive():
            if kind != "stepping":
                return Trial(**content) if kind == "trial" else Failure(content)
            self.is_stepping = True
        try:
            if has_ended:
                self._check_end()
        except InputError as error:
            return Failure(str(error))
        return None


def serve_in(folder: Path, report: Callable[[Progress], None]) -> None:
    from ..engine import simulation  # noqa: F401 (loads numba while waiting for the first order)

    orders, answers, scenarios = Mailbox(folder / _ORDERS), Mailbox(folder / _ANSWERS), dict[str, Scenario]()
    while True:
        for key, files, seed in orders.receive():
            try:
                if key not in scenarios:
                    scenario = unpack_designs((folder / key).read_bytes())[""]
                    paths: dict[str, Any] = {name: str(folder / f"{key}{name}") for name in files}
                    scenarios[key] = replace(scenario, settings=replace(scenario.settings, **paths))
                answers.send(["trial", asdict(_trial(with_seed(scenarios[key], seed), answers))])
            except InputError as error:
                answers.send(["failure", str(error)])
        time.sleep(POLL)


def _trial(scenario: Scenario, answers: Mailbox) -> Trial:
    told = False

    def tell_once(progress: Progress) -> None:
        nonlocal told
        if progress.time and not told:
            told = True
            answers.send(["stepping", None])

    return Trial.of(simulate(scenario, threads=1, on_progress=tell_once))
