"""The Video panel and its buttons."""

from pathlib import Path
from typing import Any

import bpy
from bpy.props import StringProperty

from simcore import InputError

from ..actions import prepare_video, render_video
from ..look.stage import build_stage, home_of
from ..look.video import VideoRender
from ..made import is_made
from ..playback.baking import look_of
from ..scene.stored import stored
from . import session
from .drawing import Sidebar, draw_message
from .waiting import Polling, is_ready, redraw_sidebars

_rendering: list[VideoRender] = []  # the one under way, if any


def _is_ready(operator: Any, context: Any) -> bool:
    if is_made(context.scene):
        return not bpy.app.is_job_running("RENDER")
    return is_ready(operator, context, needs_run=True)


class FOOTFALL_OT_render_video(Polling, bpy.types.Operator):
    """Render the run to an .mp4, or to numbered .png pictures. A stopped render goes on where it was"""

    bl_idname = "footfall.render_video"
    bl_label = "Render Video"
    bl_options = {"UNDO"}

    filepath: StringProperty(subtype="FILE_PATH", options={"SKIP_SAVE"})
    filter_glob: StringProperty(default="*.mp4;*.png", options={"HIDDEN"})
    check_existing: bpy.props.BoolProperty(default=True, options={"HIDDEN"})
    _from_button = False

    @classmethod
    def poll(cls, context: Any) -> bool:
        return _is_ready(cls, context)

    def invoke(self, context: Any, event: Any) -> set[Any]:
        self._from_button = True
        self.filepath = self.filepath or str(
            Path(bpy.data.filepath or Path.home() / "footfall").with_suffix(".mp4")
        )
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def execute(self, context: Any) -> set[Any]:
        self._path = Path(bpy.path.abspath(self.filepath))
        try:
            if not self._from_button:
                render_video(context, self._path)
                return session.succeed(self)
            render = prepare_video(context, self._path)
            # Blender's render view shows only the window's own scene.
            self._window, self._shown = context.window, context.window.scene
            self._window.scene = render.scene
            _rendering.append(render)
            render.start(blocking=False)
        except InputError as error:
            self._end(context)
            return session.refuse(self, error)
        return self.start_polling(context)

    def modal(self, context: Any, event: Any) -> set[Any]:
        if event.type != "TIMER":
            return {"PASS_THROUGH"}
        (render,) = _rendering
        if bpy.app.is_job_running("RENDER"):
            context.workspace.status_text_set(f"{render.progress.stage}. Esc stops")
            redraw_sidebars(context)
            return {"PASS_THROUGH"}
        try:
            whole = render.finish()
        except InputError as error:
            return session.refuse(self, error)
        finally:
            self.cancel(context)
        self.report({"INFO"}, f"Saved {self._path}" if whole else "Stopped; render to the same name to go on")
        return session.succeed(self)

    def _end(self, context: Any) -> None:
        if _rendering:
            _rendering.pop().stop()
            self._window.scene = self._shown
            self._window.workspace.status_text_set(None)

    def cancel(self, context: Any) -> None:
        if _rendering:  # not yet, when it is the file browser that is cancelled
            self.stop_polling(context)
            self._end(context)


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
        try:
            context.window.scene = home_of(context.scene) if going_back else build_stage(context)
        except InputError as error:
            return session.refuse(self, error)
        for area in context.window.screen.areas:
            if area.type == "VIEW_3D":
                area.spaces.active.region_3d.view_perspective = "PERSP" if going_back else "CAMERA"
        return session.succeed(self)


class FOOTFALL_PT_video(Sidebar, bpy.types.Panel):
    bl_label = "Video"
    bl_order = 60

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        if _rendering:
            layout.progress(factor=_rendering[0].progress.fraction, text=_rendering[0].progress.stage)
            return
        column = layout.column(align=True)
        column.operator("footfall.render_video", icon="RENDER_ANIMATION")
        text = "Back to the Building" if is_made(context.scene) else "Preview and Edit"
        column.operator("footfall.show_video", text=text, icon="SCENE_DATA")
        if is_made(context.scene):
            draw_message(layout, context, "Edits to this scene last until the run or a setting changes.")
        else:
            _draw_settings(layout, context.scene)


def _draw_settings(layout: Any, scene: Any) -> None:
    look, column = look_of(scene), layout.column()
    column.use_property_split, column.use_property_decorate = True, False
    unused = {"level": look.view != "storey", "person": look.camera not in {"follow", "eyes"}}
    for name in ("view", "level", "camera", "person", "quality"):
        if not unused.get(name):
            column.prop(look, name)
    grid = layout.grid_flow(columns=2, row_major=True)
    for name in ("trails", "heat_map", "exit_signs", "captions"):
        grid.prop(look, name)
    column = layout.column(align=True)
    column.prop(stored(scene), "speed_up", text="Speed-up" + " (automatic)" * (not stored(scene).speed_up))
    for name in ("start", "end", "people_scale", "width", "height"):
        column.prop(look, name)


CLASSES = (FOOTFALL_OT_render_video, FOOTFALL_OT_show_video, FOOTFALL_PT_video)
