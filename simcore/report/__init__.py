"""HTML pages and CSV tables, of runs and of ensembles."""

from .writer import write_advised_report

__all__ = ["write_advised_report"]
