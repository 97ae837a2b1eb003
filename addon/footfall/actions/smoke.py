"""Laying a scene's smoke over its run, and the slices to ask of FDS."""

from collections.abc import Sequence
from typing import Any

import bpy

from simcore import InputError, Run
from simcore.analysis import find_storeys
from simcore.background import BackgroundAssessment
from simcore.formats import write_slice_lines

from ..inside.survey import get_survey
from ..playback.bake import load_baked_run
from ..scene.tables import read_table
from ..storage import get_run_collection, get_table, stored
from .simulate import show_run
from .task import SceneTask, Task


def start_assessing_task(context: Any) -> Task:
    smoke = read_table(context.scene, "smoke")
    if smoke is None:
        raise InputError("Smoke is switched off. Tick Smoke, and choose an FDS case.")

    def finish(run: Run, scene: bpy.types.Scene) -> Sequence[str]:
        said = {name: getattr(stored(scene), name) for name in ("made_from", "timings")}
        show_run(run, scene)
        for name, value in said.items():
            setattr(stored(scene), name, value)
        return run.exposure.warnings

    return SceneTask(BackgroundAssessment(load_baked_run(context.scene), smoke), context, finish)


def list_slice_lines(scene: Any) -> list[str]:
    if (survey := get_survey(scene)) is not None:
        floors = [storey.point[2] for storey in survey.storeys]
    elif get_run_collection(scene) is not None:
        floors = find_storeys(load_baked_run(scene)).heights.tolist()
    else:
        raise InputError("Footfall does not know the storeys yet. Press Read Building or Simulate.")
    smoke = get_table(scene, "smoke")
    return write_slice_lines(floors, smoke.height, smoke.offset[2])
