"""The Video panel and its button."""

from pathlib import Path
from typing import Any

import bpy
from bpy.props import StringProperty

from simcore import InputError

from ..actions import prepare_video, render_video
from ..scene.stored import stored
from . import session
from .drawing import Sidebar
from .waiting import Polling, is_ready


class FOOTFALL_OT_render_video(Polling, bpy.types.Operator):
    """Render the run to an MP4, with the storeys pulled apart and the walls cut low"""

    bl_idname = "footfall.render_video"
    bl_label = "Render Video"
    bl_options = {"UNDO"}

    filepath: StringProperty(subtype="FILE_PATH", options={"SKIP_SAVE"})
    filter_glob: StringProperty(default="*.mp4", options={"HIDDEN"})
    check_existing: bpy.props.BoolProperty(default=True, options={"HIDDEN"})
    _from_button = False

    @classmethod
    def poll(cls, context: Any) -> bool:
        return is_ready(cls, context, needs_run=True)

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
            self._render = prepare_video(context, self._path)
            self._render.start(blocking=False)
        except InputError as error:
            return session.refuse(self, error)
        return self.start_polling(context)

    def modal(self, context: Any, event: Any) -> set[Any]:
        if event.type != "TIMER" or bpy.app.is_job_running("RENDER"):
            return {"PASS_THROUGH"}
        self.stop_polling(context)
        whole = self._render.finish()
        self.report({"INFO"}, f"Saved {self._path}" if whole else "Rendering cancelled; no video was written")
        return session.succeed(self)

    def cancel(self, context: Any) -> None:
        if hasattr(self, "_render"):  # not yet, when it is the file browser that is cancelled
            self.stop_polling(context)
            self._render.finish()


class FOOTFALL_PT_video(Sidebar, bpy.types.Panel):
    bl_label = "Video"
    bl_order = 60

    def draw(self, context: Any) -> None:
        properties = stored(context.scene)
        self.layout.prop(
            properties, "speed_up", text="Speed-up" if properties.speed_up else "Speed-up (automatic)"
        )
        self.layout.operator("footfall.render_video", icon="RENDER_ANIMATION")


CLASSES = (FOOTFALL_OT_render_video, FOOTFALL_PT_video)
