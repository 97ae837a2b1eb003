"""Simulating a scene, and showing or clearing its run."""

import math
from dataclasses import replace
from typing import Any

import bpy

from simcore import BackgroundSimulation, Building, Run, Scenario
from simcore.background import LiveSimulation
from simcore.geometry import digest_building
from simcore.run import describe_staying

from ..inside.interior import forget_interior, get_shown_interior
from ..inside.survey import doubt_survey, get_survey, is_survey_of, remove_survey, store_survey
from ..inside.view import WHOLE, set_storey
from ..playback.bake import bake, clear
from ..scene.building import read_building
from ..scene.digest import Digests, digest_inputs, digest_scene
from ..scene.scenario import keep_exits, read_scene_on
from ..storage import stored
from ..video.building import show_walls
from .comparison import compare
from .engine import Engine
from .inside import enter_after_work
from .inspect import remove_summary, show_surfaces
from .measure import measure_if_quick
from .task import SceneTask, Task, kernel_cache


def start_simulation(scenario: Scenario) -> BackgroundSimulation:
    """Simulate in a child process, so that compiling never freezes Blender and a crash costs no work."""
    return BackgroundSimulation(scenario, cache=kernel_cache())


def _start_job(
    context: Any, pace: float, digests: Digests, engine: Engine | None, warnings: list[str]
) -> LiveSimulation:
    def start(building: Building, *, inspects: bool) -> LiveSimulation:
        resident = None if engine is None else engine.resident
        scenario = read_scene_on(context, building)
        return LiveSimulation(scenario, pace=pace, cache=kernel_cache(), inspects=inspects, resident=resident)

    if engine is not None:
        engine.make_way(digests, context.scene)
    needs_survey = not is_survey_of(context.scene, digests.ways)
    if engine is None or (guess := engine.recall(digests)) is None:
        building = read_building(context, warnings)
        if engine is not None:
            engine.remember(digests, building, warnings)
        return start(building, inspects=needs_survey)
    # The child starts on the building of the last press, while the scene is read to see that it is the same.
    can_wait = pace == math.inf and get_shown_interior(context.scene) is not None
    job = start(guess, inspects=needs_survey and not can_wait)
    is_same = False
    try:
        building = read_building(context, warnings)
        is_same = digest_building(building) == digest_building(guess)
    finally:
        if not is_same:
            engine.stop_reading()  # which shares the job's process
            job.cancel()
    engine.remember(digests, building, warnings)
    if is_same and needs_survey and can_wait:
        engine.read_ahead(context, digests)  # after the run, while Blender bakes
    return job if is_same else start(building, inspects=True)


def start_simulation_task(
    context: bpy.types.Context, pace: float = math.inf, engine: Engine | None = None
) -> Task:
    """Simulate the scene as it is now, animate it, and go inside. It can be watched and steered meanwhile."""
    warnings: list[str] = []
    before = digest_scene(context)
    is_hurried = engine is not None and get_shown_interior(context.scene) is not None
    job = _start_job(context, pace, before, engine, warnings)

    def finish(run: Run, scene: bpy.types.Scene) -> tuple[str, ...]:
        now = digest_scene(bpy.context)
        timings = compare(run, scene, before.inputs)
        run = show_run(run, scene, warnings, is_hurried=is_hurried)
        show_surfaces(scene, False)  # its colours would distract from the people's
        made_from = before
        if keep_exits(scene, run.layout.exits) and now == before:
            bpy.context.view_layer.update()
            made_from = digest_scene(bpy.context)
        stored(scene).made_from = made_from.inputs
        stored(scene).timings = timings
        if engine is not None:
            engine.collect()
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
    run = replace(run, warnings=(*run.warnings, *bake(run, scene, is_hurried=is_hurried)))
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
    text = f"{figures['evacuated']} of {run.people} out in {seconds:.1f} s ({figures['crowd']} crowd)"
    staying = describe_staying(figures | {"no_route": ()})  # a warning tells of those
    return f"{text}, {staying}" if staying else text
