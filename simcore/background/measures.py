"""Measuring a run, and writing its report, as a Job."""

import json
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from ..analysis.density import Area
from ..analysis.flow import Line
from ..analysis.measures import Measures
from ..files import protect_inputs
from ..formats import read_run, write_run
from ..jobs.job import Job
from ..progress import Progress
from ..report.writer import check_report_path, write_advised_report, write_tables
from ..run import Run
from ..schema import to_table

_RUN = "run.npz"
_REQUEST = "request.json"
_RESULT = "result.json"


class BackgroundMeasures(Job[dict[str, Any]]):
    """Its result is the summary of Measures. It also writes `report` and `tables`, if they are given."""

    _task = "measuring"

    def __init__(
        self,
        run: Run,
        *,
        lines: Sequence[Line],
        areas: Sequence[Area],
        title: str,
        advice: dict[str, Any] | None = None,
        report: Path | None = None,
        tables: Path | None = None,
    ) -> None:
        if report is not None:
            check_report_path(report)
        paths = {
            name: str(path.absolute()) for name, path in (("report", report), ("tables", tables)) if path
        }
        request = {"lines": to_table(tuple(lines)), "areas": to_table(tuple(areas)), "title": title, **paths}
        request["advice"] = advice
        with protect_inputs() as inputs:  # the child must spare them too
            request["inputs"] = list(map(str, inputs))

        def prepare(folder: Path) -> None:
            write_run(run, folder / _RUN)
            (folder / _REQUEST).write_text(json.dumps(request), encoding="utf-8")

        super().__init__(measure_in, prepare)

    def _load(self, folder: Path) -> dict[str, Any]:
        return json.loads((folder / _RESULT).read_bytes())


def measure_in(folder: Path, report: Callable[[Progress], None]) -> None:
    report(Progress(stage="Measuring", fraction=0.1))
    request = json.loads((folder / _REQUEST).read_bytes())
    lines = [Line(**line) for line in request["lines"]]
    areas = [Area(**area) for area in request["areas"]]
    measures = Measures(read_run(folder / _RUN), lines=lines, areas=areas)
    (folder / _RESULT).write_text(json.dumps(measures.summary()), encoding="utf-8")
    report(Progress(stage="Writing", fraction=0.7))
    if "report" in request:
        write_advised_report(measures, request["advice"], request["report"], request["title"])
    if "tables" in request:
        with protect_inputs(map(Path, request["inputs"])):
            write_tables(measures, request["tables"])
