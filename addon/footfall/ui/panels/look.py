"""The Look panel: how people are shown, and the runs that are kept."""

from typing import Any

import bpy

from ...playback.bake import needs_new_bake
from ...playback.figures import NO_BODIES, lacks_bodies
from ...storage import get_look, kept_runs, own_figure
from .widgets import BuildingSidebar, Sidebar, draw_labelled, draw_message


class FOOTFALL_PT_look(BuildingSidebar, bpy.types.Panel):
    bl_label = "Look"
    bl_order = 55
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        scene = context.scene
        look = get_look(context.scene)
        column = layout.column()
        draw_labelled(column, look, "colour_by")
        if own_figure(scene) is None:
            draw_labelled(column, look, "figure")
            if look.figure != "markers":
                draw_labelled(column, look, "ages")
        if lacks_bodies(scene):
            draw_message(layout, context, NO_BODIES)
        if needs_new_bake(scene):
            layout.operator("footfall.bake", text="Apply to the People", icon="FILE_REFRESH")
        column = layout.column(align=True)
        column.operator("footfall.keep_run", icon="PINNED")
        for kept in kept_runs(scene):
            column.operator("footfall.use_run", text=kept.name, icon="LOOP_BACK").name = kept.name


class FOOTFALL_PT_own_figure(Sidebar, bpy.types.Panel):
    bl_label = "Own Figure"
    bl_parent_id = "FOOTFALL_PT_look"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        look = get_look(context.scene)
        layout.operator("footfall.load_characters", icon="OUTLINER_OB_ARMATURE")
        if look.figure_collection is None or look.figure_object is not None:
            layout.prop(look, "figure_object", text="", placeholder="Object or rig")
        if look.figure_object is None:
            layout.prop(look, "figure_collection", text="", placeholder="Collection of figures")


class FOOTFALL_PT_bake(Sidebar, bpy.types.Panel):
    bl_label = "Bake"
    bl_parent_id = "FOOTFALL_PT_look"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        for name in ("bake", "sample_interval"):
            draw_labelled(layout, get_look(context.scene), name)
        layout.operator("footfall.bake")


CLASSES = (FOOTFALL_PT_look, FOOTFALL_PT_own_figure, FOOTFALL_PT_bake)
