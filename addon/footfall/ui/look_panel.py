"""The Look panel: how people are shown, and the runs that are kept."""

from typing import Any

import bpy
from bpy.props import PointerProperty, StringProperty

from .. import compat
from ..look.scenery import show_walls
from ..made import is_made, kept_runs
from ..options import OPTIONS
from ..playback.baking import bake, baked_run, look_of, needs_new_bake, own_figure, recolour
from ..playback.keeping import keep_run, use_run
from .acting import Acting
from .drawing import BuildingSidebar, Sidebar, draw_labelled
from .quantities import declared_property
from .waiting import is_ready


class FootfallLook(bpy.types.PropertyGroup):
    figure_object: PointerProperty(
        name="Own Object", description="An object or a rig that stands for a person, facing -Y",
        type=bpy.types.Object, poll=lambda _, obj: not is_made(obj),
    )  # fmt: skip
    figure_collection: PointerProperty(
        name="Own Collection", description="Figures to pick from: each top object or child collection is one",
        type=bpy.types.Collection, poll=lambda _, collection: not is_made(collection),
    )  # fmt: skip
    output: StringProperty(
        name="Output",
        description="An .mp4, a .png for numbered pictures, or a folder. If empty, a new .mp4 by the .blend",
        subtype="FILE_PATH", options=compat.relative_paths(),
    )  # fmt: skip


FootfallLook.__annotations__ |= {
    name: declared_property(name, option) for name, option in OPTIONS.items()
} | {
    "colour_by": declared_property(
        "colour_by", OPTIONS["colour_by"], update=lambda look, _: recolour(look.id_data)
    )
}


class _OnRun(Acting):
    @classmethod
    def poll(cls, context: Any) -> bool:
        return is_ready(cls, context, needs_run=True)


class FOOTFALL_OT_bake(_OnRun, bpy.types.Operator):
    """Make the people anew from the same run, with these settings. Edits to their keys are lost"""

    bl_idname = "footfall.bake"
    bl_label = "Bake Again"

    def act(self, context: Any) -> None:
        bake(run := baked_run(context.scene), context.scene)
        show_walls(context.scene, run)


class FOOTFALL_OT_keep_run(_OnRun, bpy.types.Operator):
    """Put this run aside, so that the next does not replace it"""

    bl_idname = "footfall.keep_run"
    bl_label = "Keep Run"

    def act(self, context: Any) -> None:
        keep_run(context.scene)


class FOOTFALL_OT_use_run(_OnRun, bpy.types.Operator):
    """Show this run again. The present one is kept"""

    bl_idname = "footfall.use_run"
    bl_label = "Use Run"

    name: StringProperty(description="The name of the kept run's collection")

    @classmethod
    def poll(cls, context: Any) -> bool:
        return is_ready(cls, context)

    def act(self, context: Any) -> None:
        use_run(context.scene, self.name)
        show_walls(context.scene, baked_run(context.scene))


class FOOTFALL_PT_look(BuildingSidebar, bpy.types.Panel):
    bl_label = "Look"
    bl_order = 40
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        scene, look = context.scene, look_of(context.scene)
        column = layout.column()
        draw_labelled(column, look, "colour_by")
        if own_figure(scene) is None:
            draw_labelled(column, look, "figure")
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
        look = look_of(context.scene)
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
            draw_labelled(layout, look_of(context.scene), name)
        layout.operator("footfall.bake")


CLASSES = (
    FootfallLook, FOOTFALL_OT_bake, FOOTFALL_OT_keep_run, FOOTFALL_OT_use_run, FOOTFALL_PT_look,
    FOOTFALL_PT_own_figure, FOOTFALL_PT_bake,
)  # fmt: skip
STORED = ((bpy.types.Scene, "footfall_look", FootfallLook),)
