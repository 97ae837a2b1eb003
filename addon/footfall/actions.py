"""What the buttons and the `footfall` command do, as plain functions."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import bpy

from simcore import BackgroundSimulation, InputError, Progress, Run, Scenario

from .look.stage import build_stage
from .look.video import VideoRender, check_can_render
from .playback.baking import bake
from .scene.stored import stored


def start_simulation(scenario: Scenario) -> BackgroundSimulation:
    """Simulate in a child process, so that compiling never freezes Blender and a crash costs no work."""
    package = __package__ or ""
    is_extension = package.startswith("bl_ext.")
    cache = bpy.utils.extension_path_user(package, path="kernels", create=True) if is_extension else None
    return BackgroundSimulation(scenario, cache=cache)


def show_run(run: Run, scene: bpy.types.Scene, warnings: list[str] | None = None) -> Run:
    """Bake a run into the scene and describe it in the panel. Returns it with `warnings` put in front."""
    run = replace(run, warnings=(*(warnings or ()), *run.warnings))
    bake(run, scene)
    stored(scene).summary, stored(scene).warnings = _headline(run), "\n".join(run.warnings)
    return run


def _headline(run: Run) -> str:
    figures = run.summary()
    if run.outcome is None:
        return f"{run.people} people for {run.duration:.1f} s"
    seconds = figures["evacuation_time"] or run.duration
    return f"{figures['evacuated']} of {run.people} out in {seconds:.1f} s ({figures['crowd']} crowd)"


def prepare_video(context: bpy.types.Context, path: Path) -> VideoRender:
    check_can_render(path)
    return VideoRender(build_stage(context), path)


def render_video(
    context: bpy.types.Context, path: Path, on_progress: Callable[[Progress], None] = lambda progress: None
) -> None:
    render = prepare_video(context, path)

    def report(*arguments: object) -> None:
        on_progress(
            Progress(
                stage=f"Rendering frame {render.frames_done + 1} of {render.frames}",
                fraction=render.frames_done / render.frames,
            )
        )

    bpy.app.handlers.render_pre.append(report)
    try:
        render.start(blocking=True)
    finally:
        bpy.app.handlers.render_pre.remove(report)
    if not render.finish():
        raise InputError(f"{path}: the rendering stopped early. Check that the disk has room, and try again.")
