"""Simulating a scene, and showing or clearing its run."""

import math
from dataclasses import replace

import bpy

from simcore import BackgroundSimulation, Run, Scenario
from simcore.background import LiveSimulation
from simcore.jobs import Resident

from ..inside.interior import forget_interior, get_shown_interior
from ..inside.survey import doubt_survey, get_survey, is_survey_of, remove_survey, store_survey
from ..inside.view import WHOLE, set_storey
from ..playback.bake import bake, clear
from ..scene.digest import digest_inputs, digest_scene
from ..scene.scenario import keep_exits, read_scene
from ..storage import stored
from ..video.building import show_walls
from .comparison import compare
from .inside import enter_after_work
from .inspect import remove_summary, show_surfaces
from .measure import measure_if_quick
from .task import SceneTask, Task, kernel_cache


def start_simulation(scenario: Scenario) -> BackgroundSimulation:
    """Simulate in a child process, so that compiling never freezes Blender and a crash costs no work."""
    return BackgroundSimulation(scenario, cache=kernel_cache())


def start_simulation_task(
    context: bpy.types.Context, pace: float = math.inf, resident: Resident | None = None
) -> Task:
    """Simulate the scene as it is now, animate it, and go inside. It can be watched and steered meanwhile."""
    warnings: list[str] = []
    scenario = read_scene(context, warnings)
    before = digest_scene(context)
    is_inside = get_shown_interior(context.scene) is not None
    inspects = not is_survey_of(context.scene, before.ways)
    job = LiveSimulation(scenario, pace=pace, cache=kernel_cache(), inspects=inspects, resident=resident)

    def finish(run: Run, scene: bpy.types.Scene) -> tuple[str, ...]:
        now = digest_scene(bpy.context)
        timings = compare(run, scene, before.inputs)
        run = show_run(run, scene, warnings, is_hurried=is_inside)
        show_surfaces(scene, False)  # its colours would distract from the people's
        made_from = before
        if keep_exits(scene, run.layout.exits) and now == before:
            bpy.context.view_layer.update()
            made_from = digest_scene(bpy.context)
        stored(scene).made_from = made_from.inputs
        stored(scene).timings = timings
        if (summary := job.summary()) is not None:
            store_survey(scene, summary, warnings, made_from.ways)
        elif (survey := get_survey(scene)) is not None and survey.graph != run.layout.graph:
            doubt_survey(scene)
        enter_after_work(bpy.context, now.building)
        return run.warnings

    return SceneTask(job, context, finish)


def show_simulated(run: Run, scene: bpy.types.Scene, warnings: list[str]) -> Run:
    """As `show_run`, for a run of the context's scene as it stands."""
    run = show_run(run, scene, warnings)
    keep_exits(scene, run.layout.exits)
    show_surfaces(scene, False)  # the surface would cover the people
    bpy.context.view_layer.update()
    stored(scene).made_from = digest_inputs(bpy.context)
    return run


def clear_run(scene: bpy.types.Scene) -> None:
    clear(scene)
    remove_summary(scene)
    remove_survey(scene)
    forget_interior(scene)
    set_storey(scene, WHOLE)
    stored(scene).timings = ""
    stored(scene).summary = ""
    stored(scene).warnings = ""
    stored(scene).made_from = ""


def show_run(
    run: Run, scene: bpy.types.Scene, warnings: list[str] | None = None, *, is_hurried: bool = False
) -> Run:
    """Bake a run into the scene and describe it in the panel. Returns it with `warnings` put in front."""
    run = replace(run, warnings=(*(warnings or ()), *run.warnings))
    bake(run, scene, is_hurried=is_hurried)
    show_walls(scene, run)
    measure_if_quick(run, bpy.context)
    stored(scene).summary = _headline(run)
    stored(scene).warnings = "\n".join(run.warnings)
    stored(scene).made_from = ""
    stored(scene).timings = ""
    return run


def _headline(run: Run) -> str:
    figures = run.summary()
    if run.outcome is None:
        return f"{run.people} people for {run.duration:.1f} s"
    seconds = figures["evacuation_time"] or run.duration
    return f"{figures['evacuated']} of {run.people} out in {seconds:.1f} s ({figures['crowd']} crowd)"
