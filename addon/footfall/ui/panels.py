"""The Simulate panel."""

from typing import Any

import bpy

from simcore import Settings
from simcore.frontend import settings_of

from ..made import run_collection
from ..scene.stored import stored
from . import session
from .drawing import Sidebar, draw_labelled, draw_message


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
            draw_labelled(self.layout, stored(context.scene), name)


CLASSES = (FOOTFALL_PT_simulate, FOOTFALL_PT_settings)
