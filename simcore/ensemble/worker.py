"""A child process that simulates one seed after another. If it crashes, only that run is lost."""

import functools
import time
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..formats.scenarios.design_archive import pack_designs, unpack_designs
from ..jobs.job import Job
from ..jobs.mailbox import Mailbox
from ..progress import Progress
from ..scenario.scenario import Scenario
from .cache import digest_design, read_model_files
from .run_summary import Failure, RunSummary

_KEPT_SETUPS = 2  # designs; runs come design by design, and a Setup can take gigabytes
POLL = 0.005  # s
_REQUESTS = "requests.jsonl"
_RESULTS = "results.jsonl"


@dataclass(frozen=True, eq=False)
class PackedScenario:
    """All that another process, or another machine, needs to simulate a design."""

    key: str
    kernels: str  # the same for designs that need the same compiled code
    packed: bytes
    files: dict[str, bytes]

    @classmethod
    def of(cls, scenario: Scenario) -> "PackedScenario":
        kernels = f"{scenario.settings.model} {type(scenario.geometry).__name__}"
        return cls(digest_design(scenario), kernels, pack_designs({"": scenario}), read_model_files(scenario))


class Worker(Job[None]):
    _task = "run"

    def __init__(self) -> None:
        super().__init__(serve_in, lambda folder: None)
        self._requests, self._results = (Mailbox(self._folder / name) for name in (_REQUESTS, _RESULTS))
        self.design: PackedScenario | None = None  # that it has set up last
        self.is_stepping = False  # whether its present run is past compiling

    def give(self, packed_scenario: PackedScenario, seed: int) -> None:
        if not (self._folder / packed_scenario.key).exists():
            for name, content in {"": packed_scenario.packed, **packed_scenario.files}.items():
                (self._folder / f"{packed_scenario.key}{name}").write_bytes(content)
        self.is_stepping = False
        self.design = packed_scenario
        self._requests.send([packed_scenario.key, list(packed_scenario.files), seed])

    def take_result(self) -> RunSummary | Failure | None:
        """None while it is at work. After a Failure, see whether it has `finished`, which is a crash."""
        has_ended = self.finished
        for kind, content in self._results.receive():
            if kind != "stepping":
                return RunSummary(**content) if kind == "summary" else Failure(content)
            self.is_stepping = True
        try:
            if has_ended:
                self._check_end()
        except InputError as error:
            return Failure(str(error))
        return None


def serve_in(folder: Path, report: Callable[[Progress], None]) -> None:
    """The child's side. Each design is set up once, and only its people are drawn anew for each seed."""
    from ..prepare.population import draw_population
    from ..prepare.setup import Setup, prepare_setup
    from ..simulation.driver import Driver
    from ..space.store import SpaceStore

    @functools.lru_cache(maxsize=_KEPT_SETUPS)
    def set_up(key: str, files: tuple[str, ...]) -> Setup:
        scenario = unpack_designs((folder / key).read_bytes())[""]
        paths: dict[str, Any] = {name: str(folder / f"{key}{name}") for name in files}
        if scenario.occupancy is not None and "tables" in paths:
            scenario = replace(scenario, occupancy=replace(scenario.occupancy, tables=paths.pop("tables")))
        return prepare_setup(replace(scenario, settings=replace(scenario.settings, **paths)), SpaceStore())

    requests = Mailbox(folder / _REQUESTS)
    results = Mailbox(folder / _RESULTS)
    while True:
        for key, files, seed in requests.receive():
            try:
                setup = set_up(key, tuple(files))
                driver = Driver(setup, draw_population(setup, seed), threads=1)
                results.send(["stepping", None])
                results.send(["summary", asdict(RunSummary.of(driver.run_to_end()))])
            except InputError as error:
                results.send(["failure", str(error)])
        time.sleep(POLL)
