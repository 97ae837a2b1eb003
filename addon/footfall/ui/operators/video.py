"""Rendering the video, playing it, and switching to its scene."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import bpy
from bpy.props import BoolProperty, StringProperty

from simcore import InputError

from ...actions.task import Task
from ...actions.video import start_video
from ...blender.datablocks import is_generated
from ...storage import get_look
from ...video.output_path import open_outside, video_path
from ...video.scene import build_video_scene, find_home_scene
from .. import session
from ..background import BackgroundOperator
from ..base import is_ready
from ..viewport import give_back, show_as_rendered

_STOPPED = "Stopped. Render Video goes on from the same frame."


def home_scene(context: Any) -> Any:
    return find_home_scene(context.scene) if is_generated(context.scene) else context.scene


def _is_ready(operator: Any, context: Any) -> bool:
    return is_generated(context.scene) or is_ready(operator, context, needs_run=True)


def _leave_edit_mode(context: Any) -> None:
    if context.mode != "OBJECT":
        bpy.ops.object.mode_set(mode="OBJECT")


def _report(operator: Any, error: InputError | OSError) -> set[Any]:
    operator.report({"ERROR"}, session.describe_error(error))
    return {"CANCELLED"}


def note_saved(operator: Any, path: Path) -> Sequence[str]:
    session.video.saved = path
    session.video.note = ""
    operator.report({"INFO"}, f"Saved {path}")
    return ()


class FOOTFALL_OT_render_video(BackgroundOperator, bpy.types.Operator):
    """Render the run as a video, while you go on working. A stopped render goes on where it was"""

    bl_idname = "footfall.render_video"
    bl_label = "Render Video"
    slot = session.video
    redrawn = ()  # with no GPU, drawing the viewport slows the render

    filepath: StringProperty(
        description="An .mp4, or a .png for numbered pictures; if empty, the panel's Output",
        subtype="FILE_PATH",
        options={"SKIP_SAVE"},
    )

    @classmethod
    def poll(cls, context: Any) -> bool:
        if session.video.task is not None:
            cls.poll_message_set("A video is being rendered. Wait, or press Stop")
        return session.video.task is None and _is_ready(cls, context)

    def start(self, context: Any) -> Task:
        session.video.saved = None
        session.video.note = ""
        if is_generated(context.scene):  # or what is being edited would not count as a change
            _leave_edit_mode(context)
        given = self.filepath and Path(bpy.path.abspath(self.filepath))
        render = start_video(context, given or video_path(get_look(home_scene(context)).output))
        if render.discarded:
            session.video.note = "The scene has changed, so the render starts anew."
        return Task(render, lambda path: note_saved(self, path))

    def report_stop(self, by_esc: bool) -> set[Any]:
        session.video.note = _STOPPED
        return {"FINISHED"}  # the video's scene was made, which undo should know


class FOOTFALL_OT_stop_video(bpy.types.Operator):
    """Stop rendering (Esc). The frames so far are kept"""

    bl_idname = "footfall.stop_video"
    bl_label = "Stop"
    bl_options = {"INTERNAL"}

    def execute(self, context: Any) -> set[Any]:
        session.video.stop_task()
        session.video.note = _STOPPED
        return {"FINISHED"}


class FOOTFALL_OT_open_video(bpy.types.Operator):
    """Play the last video, or open its folder"""

    bl_idname = "footfall.open_video"
    bl_label = "Play Video"
    bl_options = {"INTERNAL"}

    folder: BoolProperty(options={"SKIP_SAVE"})

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        return (
            "Open the folder that holds the video" if properties.folder else "Play the video in your player"
        )

    @classmethod
    def poll(cls, context: Any) -> bool:
        return session.video.saved is not None

    def execute(self, context: Any) -> set[Any]:
        assert session.video.saved is not None
        try:
            open_outside(session.video.saved.parent if self.folder else session.video.saved)
        except (InputError, OSError) as error:
            return _report(self, error)
        return {"FINISHED"}


class FOOTFALL_OT_show_video(bpy.types.Operator):
    """Switch to the video's scene, to preview or edit it, or back to the building's"""

    bl_idname = "footfall.show_video"
    bl_label = "Preview and Edit"
    bl_options = {"UNDO"}

    @classmethod
    def poll(cls, context: Any) -> bool:
        return _is_ready(cls, context)

    def execute(self, context: Any) -> set[Any]:
        going_back = is_generated(context.scene)
        _leave_edit_mode(context)
        try:
            context.window.scene = (
                find_home_scene(context.scene) if going_back else build_video_scene(context)
            )
        except (InputError, OSError) as error:
            return _report(self, error)
        (give_back if going_back else show_as_rendered)(context.window.screen)
        return {"FINISHED"}


CLASSES = (FOOTFALL_OT_render_video, FOOTFALL_OT_stop_video, FOOTFALL_OT_open_video, FOOTFALL_OT_show_video)
