"""Laying smoke over a run as a Job."""

import json
from collections.abc import Callable
from pathlib import Path

from ..formats import read_run, write_run
from ..jobs.job import Job
from ..progress import Progress
from ..run import Run
from ..scenario.hazards import Smoke
from ..schema import from_table, to_table
from ..simulation.assessment import assess_smoke

_RUN = "run.npz"
_REQUEST = "request.json"
_RESULT = "result.npz"


class BackgroundAssessment(Job[Run]):
    """Its result is that of `assess_smoke`."""

    _task = "reading of the smoke"

    def __init__(self, run: Run, smoke: Smoke) -> None:
        def prepare(folder: Path) -> None:
            write_run(run, folder / _RUN)
            (folder / _REQUEST).write_text(json.dumps(to_table(smoke)), encoding="utf-8")

        super().__init__(assess_in, prepare)

    def _load(self, folder: Path) -> Run:
        return read_run(folder / _RESULT)


def assess_in(folder: Path, report: Callable[[Progress], None]) -> None:
    report(Progress(stage="Reading the smoke", fraction=0.2))
    smoke = from_table(Smoke, json.loads((folder / _REQUEST).read_bytes()))
    write_run(assess_smoke(read_run(folder / _RUN), smoke), folder / _RESULT)
