"""Suggest Fixes on the school, in processes and on a cluster that loses a worker."""

import os
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import bpy

import footfall
from footfall.importers.models import open_model
from footfall.scene.scenario import read_scene
from simcore import Doorway, Progress, Scenario, simulate, suggest_fixes

from .cluster import local_cluster
from .table import Row, show

_SCHOOL = Path(__file__).parents[1] / "blend_examples" / "school.blend"
_LOST_AT = 0.25  # of the work


def _compare(name: str, scenario: Scenario, folder: Path) -> Iterator[Row]:
    began = time.perf_counter()
    local = suggest_fixes(scenario, processes=2, keep=folder / "local").summary()
    measured = f"{time.perf_counter() - began:.0f} s, for {len(local['fixes'])} fixes and the worst case"
    yield Row(f"Suggest Fixes, {name}", measured, "60 s")
    with local_cluster(folder) as (address, _, workers):

        def lose_a_worker(progress: Progress) -> None:
            if progress.fraction > _LOST_AT:
                workers[0].kill()

        shared = suggest_fixes(scenario, scheduler=address, keep=folder / "shared", on_progress=lose_a_worker)
    yield Row(
        "The same on Dask, which loses a worker",
        "equal" if shared.summary() == local else "DIFFERENT",
        "equal",
    )


def rows() -> Iterator[Row]:
    footfall.register()
    open_model(_SCHOOL)
    school = read_scene(bpy.context, [])
    simulate(school)  # compiles
    # The school itself has no jam that a door would cure, and so no ranking to compare.
    narrowed = replace(
        school, doorways=tuple(Doorway(name=name, width=0.8) for name in ("West Exit", "East Exit"))
    )
    for name, scenario in (("the school", school), ("with two exits of 0.8 m", narrowed)):
        with tempfile.TemporaryDirectory() as folder:
            yield from _compare(name, scenario, Path(folder))


if __name__ == "__main__":
    show(rows())
    sys.stdout.flush()
    os._exit(0)  # bpy can hang as Python shuts down
