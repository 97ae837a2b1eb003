"""The standard cases behind `simcore verify`. docs/validation.md holds their results."""

from collections.abc import Iterator
from pathlib import Path

from . import imo, mobility, rimea, rimea_buildings, smoke
from .bends import check_recorded_bends, check_wide_bend
from .check import Check
from .counterflow import check_counterflow
from .design import check_design_crowd
from .experiments import check_bottlenecks, check_corridors, check_recordings, check_single_file
from .hand_calculation import check_worked_example
from .plausibility import check_plausibility
from .splits import check_splits
from .stairs import check_stairs
from .time_step import check_time_step

CASES = (
    check_bottlenecks,
    check_corridors,
    check_single_file,
    check_stairs,
    check_wide_bend,
    check_splits,
    check_counterflow,
    check_design_crowd,
    check_worked_example,
    check_plausibility,
    check_time_step,
    *rimea.CASES,
    *rimea_buildings.CASES,
    *imo.CASES,
    *smoke.CASES,
    *mobility.CASES,
)


def run_checks(recordings: Path | None = None) -> Iterator[Check]:
    """Every check, and with a folder of Jülich's recordings, the comparisons with those too."""
    if recordings is not None:
        yield from check_recordings(recordings)
        yield from check_recorded_bends(recordings)
    for case in CASES:
        yield from case()
