"""Measuring, reporting and running ensembles as Jobs: each class, and the function that its child runs."""

import json
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from ..analysis.gauges import Area, Line
from ..analysis.measures import Measures
from ..analysis.writing import check_report_path, write_report, write_tables
from ..ensemble.packing import pack_designs, unpack_designs
from ..ensemble.results import Ensemble, ensemble_from_json, ensemble_to_json
from ..ensemble.running import run_ensemble
from ..formats import read_run, write_run
from ..progress import Progress
from ..run import Run
from ..scenario import Scenario
from ..settings import to_table
from .background import RUN
from .job import Job

_ORDER, _DESIGNS, _RESULT = "order.json", "designs.zip", "result.json"


class BackgroundMeasures(Job[dict[str, Any]]):
    """Its result is the summary of Measures. It also writes `report` and `tables`, if they are given."""

    _task = "measuring"

    def __init__(
        self, run: Run, *, lines: Sequence[Line], areas: Sequence[Area], title: str,
        report: Path | None = None, tables: Path | None = None,
    ) -> None:  # fmt: skip
        if report is not None:
            check_report_path(report)
        paths = {
            name: str(path.absolute()) for name, path in (("report", report), ("tables", tables)) if path
        }
        order = {"lines": to_table(tuple(lines)), "areas": to_table(tuple(areas)), "title": title, **paths}

        def prepare(folder: Path) -> None:
            write_run(run, folder / RUN)
            (folder / _ORDER).write_text(json.dumps(order), encoding="utf-8")

        super().__init__(prepare)

    def _load(self, folder: Path) -> dict[str, Any]:
        return json.loads((folder / _RESULT).read_bytes())


def measure_in(folder: Path, report: Callable[[Progress], None]) -> None:
    report(Progress(stage="Measuring", fraction=0.1))
    order = json.loads((folder / _ORDER).read_bytes())
    lines, areas = [Line(**line) for line in order["lines"]], [Area(**area) for area in order["areas"]]
    measures = Measures(read_run(folder / RUN), lines=lines, areas=areas)
    (folder / _RESULT).write_text(json.dumps(measures.summary()), encoding="utf-8")
    report(Progress(stage="Writing", fraction=0.7))
    if "report" in order:
        write_report(measures, order["report"], title=order["title"])
    if "tables" in order:
        write_tables(measures, order["tables"])


class BackgroundEnsemble(Job[Ensemble]):
    """`options` are those of `run_ensemble`. The result holds no scenarios; `packed` does."""

    _task = "ensemble"

    def __init__(self, designs: Mapping[str, Scenario], *, cache: str | Path | None, **options: Any) -> None:
        self.packed = pack_designs(designs)

        def prepare(folder: Path) -> None:
            (folder / _DESIGNS).write_bytes(self.packed)
            (folder / _ORDER).write_text(json.dumps(options), encoding="utf-8")

        super().__init__(prepare, cache)

    def _load(self, folder: Path) -> Ensemble:
        return ensemble_from_json((folder / _RESULT).read_text(encoding="utf-8"))


def run_ensemble_in(folder: Path, report: Callable[[Progress], None]) -> None:
    designs, options = (
        unpack_designs((folder / _DESIGNS).read_bytes()),
        json.loads((folder / _ORDER).read_bytes()),
    )
    ensemble = run_ensemble(designs, on_progress=report, **options)
    (folder / _RESULT).write_text(ensemble_to_json(ensemble), encoding="utf-8")
