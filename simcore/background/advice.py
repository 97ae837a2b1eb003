"""Looking for fixes as a Job."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from ..advice.search import suggest_fixes
from ..formats.scenarios.design_archive import pack_designs, unpack_designs
from ..jobs.job import Job
from ..progress import Progress
from ..scenario.scenario import Scenario
from ..scenario.variants import set_seed

_SCENARIO = "scenario.zip"
_REQUEST = "request.json"
_RESULT = "result.json"
_DESIGNS = "designs.zip"


class PackedAdvice(NamedTuple):
    summary: dict[str, Any]
    # With the seed of the median run: "0" as it is, then "1" and on with each fix, and last with the plan.
    designs: bytes


class BackgroundAdvice(Job[PackedAdvice]):
    """`options` are those of `suggest_fixes`."""

    _task = "search for fixes"

    def __init__(self, scenario: Scenario, *, cache: str | Path | None, **options: Any) -> None:
        def prepare(folder: Path) -> None:
            (folder / _SCENARIO).write_bytes(pack_designs({"": scenario}))
            (folder / _REQUEST).write_text(json.dumps(options), encoding="utf-8")

        super().__init__(advise_in, prepare, cache)

    def _load(self, folder: Path) -> PackedAdvice:
        return PackedAdvice(json.loads((folder / _RESULT).read_bytes()), (folder / _DESIGNS).read_bytes())


def advise_in(folder: Path, report: Callable[[Progress], None]) -> None:
    scenario = unpack_designs((folder / _SCENARIO).read_bytes())[""]
    advice = suggest_fixes(scenario, on_progress=report, **json.loads((folder / _REQUEST).read_bytes()))
    planned = [advice.plan.fix.scenario] if advice.plan and advice.plan.fix else []
    designs = [advice.scenario, *advice.scenarios, *planned]
    seed = advice.run.summary()["seed"]
    packed = pack_designs({str(rank): set_seed(design, seed) for rank, design in enumerate(designs)})
    (folder / _DESIGNS).write_bytes(packed)
    (folder / _RESULT).write_text(json.dumps(advice.summary()), encoding="utf-8")
