"""The Video panel."""

from typing import Any

import bpy

from ...blender.datablocks import is_generated
from ...storage import get_look, stored
from ...video.output_path import video_path
from ...video.scene import choose_camera
from .. import session
from ..operators.video import home_scene
from .widgets import BuildingSidebar, Sidebar, draw_labelled, draw_message


class FOOTFALL_PT_video(Sidebar, bpy.types.Panel):
    bl_label = "Video"
    bl_order = 60

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        _draw_render(layout, context)
        if is_generated(context.scene):
            layout.operator("footfall.show_video", text="Back to the Building", icon="BACK")
            hint = "A change of settings makes this scene anew. Rename it to keep your edits."
            draw_message(layout, context, hint)
            return
        layout.operator("footfall.show_video", icon="SCENE_DATA")
        look = get_look(context.scene)
        column = layout.column()
        camera = choose_camera(context.scene)
        draw_labelled(column, look, "story")
        if camera == "story":
            column.prop(look, "title", text="", placeholder="Title")
        unused = {
            "storey": look.view != "storey",
            "camera": camera == "story",
            "person": camera not in {"follow", "eyes"},
        }
        for name in ("view", "storey", "camera", "person", "quality"):
            if not unused.get(name):
                draw_labelled(column, look, name)


def _draw_render(layout: Any, context: Any) -> None:
    state = session.video
    if state.task is not None:
        progress = state.task.job.progress
        layout.progress(factor=progress.fraction, text=progress.stage)
        layout.operator("footfall.stop_video", icon="CANCEL")
    else:
        row = layout.row()
        row.scale_y = 1.5
        row.operator("footfall.render_video", icon="RENDER_ANIMATION")
    if state.error:
        draw_message(layout, context, state.error, "No video was made", "CANCEL")
    elif state.note:
        draw_message(layout, context, state.note)
    if state.saved is not None:
        draw_message(layout, context, str(state.saved), "Saved", "CHECKMARK")
        row = layout.row(align=True)
        if state.saved.suffix.lower() == ".mp4":
            row.operator("footfall.open_video", icon="PLAY")
        text = "" if state.saved.suffix.lower() == ".mp4" else "Open Folder"
        row.operator("footfall.open_video", text=text, icon="FILE_FOLDER").folder = True


class _Folded(BuildingSidebar):
    bl_parent_id = "FOOTFALL_PT_video"
    bl_options = {"DEFAULT_CLOSED"}


class FOOTFALL_PT_video_overlays(_Folded, bpy.types.Panel):
    bl_label = "Overlays"

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        look = get_look(context.scene)
        column = layout.column()
        for name in ("trails", "heat_map", "exit_signs", "captions"):
            column.prop(look, name)
        column.prop(look, "people_scale", text="People Scale" if look.people_scale else "People Scale (auto)")


class FOOTFALL_PT_video_time(_Folded, bpy.types.Panel):
    bl_label = "Time"

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        look = get_look(context.scene)
        settings = stored(context.scene)
        column = layout.column(align=True)
        column.prop(settings, "speed_up", text="Speed-up" if settings.speed_up else "Speed-up (auto)")
        column.prop(look, "start")
        column.prop(look, "end", text="End" if look.end else "End (auto)")


class FOOTFALL_PT_video_output(Sidebar, bpy.types.Panel):
    bl_label = "Output"
    bl_parent_id = "FOOTFALL_PT_video"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        look = get_look(home_scene(context))
        layout.prop(look, "output", text="", placeholder="File or folder")
        draw_message(layout, context, str(video_path(look.output)), "The next video")
        if not is_generated(context.scene):
            column = layout.column(align=True)
            column.prop(look, "width")
            column.prop(look, "height")


CLASSES = (FOOTFALL_PT_video, FOOTFALL_PT_video_overlays, FOOTFALL_PT_video_time, FOOTFALL_PT_video_output)
