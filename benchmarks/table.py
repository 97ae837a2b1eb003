"""The table that benchmarks print."""

from collections.abc import Iterable
from typing import NamedTuple


class Row(NamedTuple):
    what: str
    measured: str
    target: str = ""


def show(rows: Iterable[Row]) -> None:
    for row in (Row("What", "Measured", "Target"), Row("---", "---", "---")):
        _print(row)
    for row in rows:
        _print(row)


def _print(row: Row) -> None:
    print(f"| {row.what:<48} | {row.measured:<58} | {row.target:<12} |", flush=True)
