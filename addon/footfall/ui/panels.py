"""The Footfall tab of the 3D view's sidebar."""

from typing import Any

import bpy

from simcore import Settings
from simcore.frontend import settings_of

from ..made import run_collection
from ..scene.markers import markers
from ..scene.stored import stored
from . import session
from .drawing import Sidebar, draw_message


def _draw_distribution(layout: Any, properties: Any) -> None:
    layout.label(text=properties.bl_rna.properties["distribution"].name)
    column = layout.column(align=True)
    column.prop(properties, "distribution", text="")
    fields = {"fixed": ("mean",), "uniform": ("min", "max")}
    for name in fields.get(properties.distribution, ("mean", "sd", "min", "max")):
        column.prop(properties, name)


def _draw_group(layout: Any, obj: Any) -> None:
    properties = stored(obj)
    layout.prop(properties, "everywhere")
    if properties.everywhere or obj.type != "MESH" or obj.data.polygons:
        layout.prop(properties, "by_density")
        layout.prop(properties, "density" if properties.by_density else "count")
    else:
        layout.label(text="A person on each vertex")
    layout.prop(properties, "exit")
    _draw_distribution(layout, properties.speed)


class FOOTFALL_PT_people(Sidebar, bpy.types.Panel):
    bl_label = "Exits and People"
    bl_order = 20

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        column = layout.column(align=True)
        column.operator("footfall.add_exit", icon="EXPORT")
        column.operator("footfall.add_people", icon="COMMUNITY")
        exits, groups = len(markers(context, "EXIT")), len(markers(context, "GROUP"))
        layout.label(text=f"{exits} exit{'s' * (exits != 1)}, {groups} group{'s' * (groups != 1)}")
        if not groups:
            layout.prop(stored(context.scene), "people")
        obj = context.active_object
        if obj is not None and stored(obj).kind != "NONE":
            box = layout.box()
            box.prop(obj, "name", text=stored(obj).kind.title())
            if stored(obj).kind == "GROUP":
                _draw_group(box, obj)


class FOOTFALL_PT_simulate(Sidebar, bpy.types.Panel):
    bl_label = "Simulate"
    bl_order = 30

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        if session.simulation is not None:
            progress = session.simulation.progress
            layout.progress(factor=progress.fraction, text="Esc cancels")
            draw_message(layout, context, progress.stage)
            return
        row = layout.row()
        row.scale_y = 1.5
        row.operator("footfall.simulate", icon="PHYSICS")
        if session.error:
            draw_message(layout, context, session.error, "Nothing was changed", "CANCEL")
        if run_collection(context.scene) is None:
            return
        draw_message(layout, context, stored(context.scene).summary)
        for warning in stored(context.scene).warnings.splitlines():
            draw_message(layout, context, warning, "Note", "ERROR")
        row, playing = layout.row(align=True), context.screen.is_animation_playing
        row.operator(
            "screen.animation_play", text="Pause" if playing else "Play", icon="PAUSE" if playing else "PLAY"
        )
        row.operator("footfall.clear", icon="TRASH")


class FOOTFALL_PT_settings(Sidebar, bpy.types.Panel):
    bl_label = "Settings"
    bl_parent_id = "FOOTFALL_PT_simulate"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: Any) -> None:
        for name in settings_of(Settings):
            self.layout.prop(stored(context.scene), name)


CLASSES = (FOOTFALL_PT_people, FOOTFALL_PT_simulate, FOOTFALL_PT_settings)
