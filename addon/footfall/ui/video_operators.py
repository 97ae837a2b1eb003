"""Rendering the video, playing it, and switching to its scene."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import bpy
from bpy.props import BoolProperty, StringProperty

from simcore import InputError, Progress
from simcore.frontend import no_room

from ..actions import start_video
from ..look.destination import open_outside, video_path
from ..look.stage import build_stage, home_of
from ..look.video import VideoRender
from ..made import is_made
from ..playback.baking import look_of
from .viewport import give_back, show_as_rendered
from .waiting import Polling, is_ready, redraw_sidebars


@dataclass
class _State:
    """What the Video panel shows that is not saved, and that undo leaves alone."""

    render: VideoRender | None = None
    saved: Path | None = None
    note: str = ""
    has_failed: bool = False

    def reset(self, note: str = "", *, has_failed: bool = False) -> None:
        if self.render is not None:
            self.render.stop()
        self.render, self.saved, self.note, self.has_failed = None, None, note, has_failed


state = _State()
_STOPPED = "Stopped. Render Video goes on from the same frame."


def home_scene(context: Any) -> Any:
    return home_of(context.scene) if is_made(context.scene) else context.scene


def _is_ready(operator: Any, context: Any) -> bool:
    return is_made(context.scene) or is_ready(operator, context, needs_run=True)


def _leave_edit_mode(context: Any) -> None:
    if context.mode != "OBJECT":
        bpy.ops.object.mode_set(mode="OBJECT")


def _in_words(error: InputError | OSError) -> str:
    return str(no_room(error) if isinstance(error, OSError) else error)


def _report(operator: Any, error: InputError | OSError) -> set[Any]:
    operator.report({"ERROR"}, _in_words(error))
    return {"CANCELLED"}


def _refuse(operator: Any, error: InputError | OSError) -> set[Any]:
    """A render can fail while nobody is looking, so the panel keeps the reason."""
    state.reset(_in_words(error), has_failed=True)
    return _report(operator, error)


class FOOTFALL_OT_render_video(Polling, bpy.types.Operator):
    """Render the run as a video, while you go on working. A stopped render goes on where it was"""

    bl_idname = "footfall.render_video"
    bl_label = "Render Video"
    bl_options = {"UNDO"}
    _shown: Progress | None = None

    filepath: StringProperty(
        description="An .mp4, or a .png for numbered pictures; if empty, the panel's Output",
        subtype="FILE_PATH", options={"SKIP_SAVE"},
    )  # fmt: skip

    @classmethod
    def poll(cls, context: Any) -> bool:
        if state.render is not None:
            cls.poll_message_set("A video is being rendered. Wait, or press Stop")
        return state.render is None and _is_ready(cls, context)

    def _start(self, context: Any) -> VideoRender:
        if is_made(context.scene):  # or what is being edited would not count as a change
            _leave_edit_mode(context)
        given = self.filepath and Path(bpy.path.abspath(self.filepath))
        render = start_video(context, given or video_path(look_of(home_scene(context)).output))
        state.reset("The scene has changed, so the render starts anew." if render.discarded else "")
        return render

    def _finish(self, render: VideoRender) -> set[Any]:
        render.finish()
        state.reset()
        state.saved = render.result
        self.report({"INFO"}, f"Saved {render.result}")
        return {"FINISHED"}

    def execute(self, context: Any) -> set[Any]:
        try:
            return self._finish(self._start(context))
        except (InputError, OSError) as error:
            return _refuse(self, error)

    def invoke(self, context: Any, event: Any) -> set[Any]:
        try:
            state.render = self._render = self._start(context)
        except (InputError, OSError) as error:
            return _refuse(self, error)
        return self.start_polling(context)

    def modal(self, context: Any, event: Any) -> set[Any]:
        if state.render is not self._render or (event.type, event.value) == ("ESC", "PRESS"):
            self.cancel(context)
            return {"FINISHED"}  # the video's scene was made, which undo should know
        if event.type != "TIMER":
            return {"PASS_THROUGH"}
        if not self._render.finished:
            if (progress := self._render.progress) != self._shown:  # with no GPU, drawing slows the render
                self._shown = progress
                redraw_sidebars(context)
            return {"PASS_THROUGH"}
        self.stop_polling(context)
        try:
            return self._finish(self._render)
        except (InputError, OSError) as error:
            return _refuse(self, error)

    def cancel(self, context: Any) -> None:
        if state.render is self._render:
            state.reset(_STOPPED)
        self.stop_polling(context)


class FOOTFALL_OT_stop_video(bpy.types.Operator):
    """Stop rendering (Esc). The frames so far are kept"""

    bl_idname = "footfall.stop_video"
    bl_label = "Stop"
    bl_options = {"INTERNAL"}

    def execute(self, context: Any) -> set[Any]:
        state.reset(_STOPPED)
        return {"FINISHED"}


class FOOTFALL_OT_open_video(bpy.types.Operator):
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
        return state.saved is not None

    def execute(self, context: Any) -> set[Any]:
        assert state.saved is not None
        try:
            open_outside(state.saved.parent if self.folder else state.saved)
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
        going_back = is_made(context.scene)
        _leave_edit_mode(context)
        try:
            context.window.scene = home_of(context.scene) if going_back else build_stage(context)
        except (InputError, OSError) as error:
            return _report(self, error)
        (give_back if going_back else show_as_rendered)(context.window.screen)
        return {"FINISHED"}


@bpy.app.handlers.persistent
def _forget(*arguments: object) -> None:
    state.reset()


CLASSES = (FOOTFALL_OT_render_video, FOOTFALL_OT_stop_video, FOOTFALL_OT_open_video, FOOTFALL_OT_show_video)
HANDLERS = ((bpy.app.handlers.load_pre, _forget),)
CLEAN_UP = (state.reset,)
