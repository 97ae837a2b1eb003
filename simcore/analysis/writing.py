"""Writing results as a report or as tables."""

from pathlib import Path

from ..errors import InputError
from ..files import check_writable
from ..run import Run
from .measures import Measures
from .report.run_report import write_run_report
from .tables import run_tables, write_csv_files


def check_report_path(path: str | Path) -> None:
    if Path(path).suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path}: a report is a web page. Give it a name that ends in .html.")
    check_writable(path)


def write_report(results: Run | Measures, path: str | Path, *, title: str = "Evacuation") -> None:
    """Write one HTML file that needs no network."""
    check_report_path(path)
    write_run_report(Measures(results) if isinstance(results, Run) else results, path, title)


def write_tables(results: Run | Measures, folder: str | Path) -> None:
    """Write a CSV file for each table into a folder, which is made if need be."""
    write_csv_files(run_tables(Measures(results) if isinstance(results, Run) else results), folder)
