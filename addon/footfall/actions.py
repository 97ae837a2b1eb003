"""What the buttons and the `footfall` command do, as plain functions."""

import math
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import bpy

from simcore import BackgroundSimulation, InputError, Progress, Run, Scenario
from simcore.frontend import LiveSimulation

from .kernels import kernel_cache
from .look.scenery import show_walls
from .look.stage import build_stage
from .look.video import VideoRender, check_can_render
from .made import is_made, run_collection
from .playback.baking import bake, baked_run, clear, look_of, timeline_of
from .results.measuring import measure_if_quick
from .scene.changes import digest_of_inputs
from .scene.scenario import keep_exits, read_scene
from .scene.stored import stored
from .scene.understood import remove_reading, show_surfaces
from .task import Task


def start_simulation(scenario: Scenario) -> BackgroundSimulation:
    """Simulate in a child process, so that compiling never freezes Blender and a crash costs no work."""
    return BackgroundSimulation(scenario, cache=kernel_cache())


def simulation_task(context: bpy.types.Context, pace: float = math.inf) -> Task:
    """Simulate the scene as it is now, and then animate it."""
    warnings: list[str] = []
    scenario, inputs = read_scene(context, warnings), digest_of_inputs(context)

    def finish(run: Run, scene: bpy.types.Scene) -> tuple[str, ...]:
        is_unchanged = digest_of_inputs(bpy.context) == inputs
        run = show_simulated(run, scene, warnings)
        if not is_unchanged:
            stored(scene).made_from = inputs
        return run.warnings

    return Task(LiveSimulation(scenario, pace=pace, cache=kernel_cache()), context, finish)


def show_simulated(run: Run, scene: bpy.types.Scene, warnings: list[str]) -> Run:
    """As `show_run`, for a run of the context's scene as it stands."""
    run = show_run(run, scene, warnings)
    keep_exits(scene, run.layout.exits)
    show_surfaces(scene, False)  # the surface would cover the people
    bpy.context.view_layer.update()
    stored(scene).made_from = digest_of_inputs(bpy.context)
    return run


def clear_run(scene: bpy.types.Scene) -> None:
    clear(scene)
    remove_reading(scene)
    stored(scene).summary = stored(scene).warnings = stored(scene).made_from = ""


def show_run(run: Run, scene: bpy.types.Scene, warnings: list[str] | None = None) -> Run:
    """Bake a run into the scene and describe it in the panel. Returns it with `warnings` put in front."""
    run = replace(run, warnings=(*(warnings or ()), *run.warnings))
    bake(run, scene)
    show_walls(scene, run)
    measure_if_quick(run, bpy.context)
    stored(scene).summary, stored(scene).warnings = _headline(run), "\n".join(run.warnings)
    stored(scene).made_from = ""
    return run


def _headline(run: Run) -> str:
    figures = run.summary()
    if run.outcome is None:
        return f"{run.people} people for {run.duration:.1f} s"
    seconds = figures["evacuation_time"] or run.duration
    return f"{figures['evacuated']} of {run.people} out in {seconds:.1f} s ({figures['crowd']} crowd)"


def start_video(context: bpy.types.Context, path: Path, still_at: float | None = None) -> VideoRender:
    """From the video's own scene, that is rendered as it stands. `still_at` is a time of the run, in s."""
    check_can_render(path, look_of(context.scene).quality)
    stage = context.scene if is_made(context.scene) else build_stage(context)
    return VideoRender(stage, path, None if still_at is None else still_frame(context.scene, still_at))


def still_frame(scene: bpy.types.Scene, time: float) -> int:
    run = baked_run(scene)
    if not run.start <= time <= run.start + run.duration:
        raise InputError(
            f"the run has no time {time:g} s. Use {run.start:g} to {run.start + run.duration:g} s."
        )
    return round(timeline_of(run_collection(scene)).frames(time - run.start))


def render_video(
    context: bpy.types.Context,
    path: Path,
    on_progress: Callable[[Progress], None] = lambda progress: None,
    still_at: float | None = None,
) -> None:
    start_video(context, path, still_at).finish(on_progress)
