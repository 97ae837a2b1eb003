"""Writing results as a report or as tables."""

from pathlib import Path
from typing import Any

from ..advice.results import Advice
from ..analysis.measures import Measures
from ..ensemble.results import Ensemble
from ..errors import InputError
from ..files import check_writable
from ..run import Run
from .ensemble_report import write_ensemble_report
from .run_report import write_run_report
from .tables import ensemble_tables, run_tables, write_csv_files


def check_report_path(path: str | Path) -> None:
    if Path(path).suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path}: a report is a web page. Give it a name that ends in .html.")
    check_writable(path)


def write_report(
    results: Run | Measures | Ensemble | Advice, path: str | Path, *, title: str = "Evacuation"
) -> None:
    """Write one HTML page that needs no network.

    Args:
        results: A run, its measures, an ensemble, or the advice of `suggest_fixes`.
        path: The file, whose name ends in .html.
        title: The page's heading, unless the scenario's project has a name.
    """
    check_report_path(path)
    if isinstance(results, Ensemble):
        write_ensemble_report(results, path, title)
    elif isinstance(results, Advice):
        write_run_report(Measures(results.run), path, title, results.summary())
    else:
        write_run_report(_measure_if_run(results), path, title)


def write_advised_report(
    measures: Measures, advice: dict[str, Any] | None, path: str | Path, title: str
) -> None:
    """The report of any run of a design, with the summary of an Advice on that design."""
    check_report_path(path)
    write_run_report(measures, path, title, advice)


def write_tables(results: Run | Measures | Ensemble, folder: str | Path) -> None:
    """Write a CSV file for each table. Headings end in their unit.

    Args:
        results: A run, its measures, or an ensemble.
        folder: Where the files go. It is made if need be.
    """
    tables = (
        ensemble_tables(results) if isinstance(results, Ensemble) else run_tables(_measure_if_run(results))
    )
    write_csv_files(tables, folder)


def _measure_if_run(results: Run | Measures) -> Measures:
    return Measures(results) if isinstance(results, Run) else results
