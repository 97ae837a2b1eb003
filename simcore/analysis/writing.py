"""Writing results as a report or as tables."""

from pathlib import Path

from ..ensemble.results import Ensemble
from ..errors import InputError
from ..files import check_writable
from ..run import Run
from .measures import Measures
from .report.ensemble_report import write_ensemble_report
from .report.run_report import write_run_report
from .tables import ensemble_tables, run_tables, write_csv_files


def check_report_path(path: str | Path) -> None:
    if Path(path).suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path}: a report is a web page. Give it a name that ends in .html.")
    check_writable(path)


def write_report(results: Run | Measures | Ensemble, path: str | Path, *, title: str = "Evacuation") -> None:
    """Write one HTML file that needs no network."""
    check_report_path(path)
    if isinstance(results, Ensemble):
        write_ensemble_report(results, path, title)
    else:
        write_run_report(_measured(results), path, title)


def write_tables(results: Run | Measures | Ensemble, folder: str | Path) -> None:
    """Write a CSV file for each table into a folder, which is made if need be."""
    tables = ensemble_tables(results) if isinstance(results, Ensemble) else run_tables(_measured(results))
    write_csv_files(tables, folder)


def _measured(results: Run | Measures) -> Measures:
    return Measures(results) if isinstance(results, Run) else results
