"""The standard cases behind `simcore verify`. docs/validation.md holds their results."""

from collections.abc import Iterator
from pathlib import Path

from . import basic_cases, building_cases, ship_cases
from .check import Check
from .experiments import bottleneck_checks, corridor_checks, recording_checks
from .manners import manner_checks
from .numerics import time_step_checks

CASES = (
    bottleneck_checks, corridor_checks, manner_checks, time_step_checks,
    *basic_cases.CASES, *building_cases.CASES, *ship_cases.CASES,
)  # fmt: skip


def run_checks(recordings: Path | None = None) -> Iterator[Check]:
    """Every check, and with a folder of Jülich's recordings, the comparisons with those too."""
    if recordings is not None:
        yield from recording_checks(recordings)
    for case in CASES:
        yield from case()
