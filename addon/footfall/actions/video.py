"""Rendering the scene's run."""

from collections.abc import Callable
from pathlib import Path

import bpy

from simcore import InputError, Progress

from ..blender.datablocks import is_generated
from ..playback.bake import get_timeline, load_baked_run
from ..storage import get_look, get_run_collection
from ..video.render import VideoRender, check_can_render
from ..video.scene import build_video_scene


def start_video(context: bpy.types.Context, path: Path, still_at: float | None = None) -> VideoRender:
    """From the video's own scene, that is rendered as it stands. `still_at` is a time of the run, in s."""
    check_can_render(path, get_look(context.scene).quality)
    stage = (
        context.scene
        if is_generated(context.scene)
        else build_video_scene(context, is_still=still_at is not None)
    )
    return VideoRender(stage, path, None if still_at is None else still_frame(context.scene, still_at))


def still_frame(scene: bpy.types.Scene, time: float) -> int:
    run = load_baked_run(scene)
    if not run.start <= time <= run.start + run.duration:
        raise InputError(
            f"the run has no time {time:g} s. Use {run.start:g} to {run.start + run.duration:g} s."
        )
    return round(get_timeline(get_run_collection(scene)).frames(time - run.start))


def render_video(
    context: bpy.types.Context,
    path: Path,
    on_progress: Callable[[Progress], None] = lambda progress: None,
    still_at: float | None = None,
) -> None:
    start_video(context, path, still_at).result(on_progress)
