"""Laying smoke over the run, and getting the lines for an FDS input."""

from typing import Any

import bpy

from ...actions.smoke import list_slice_lines, start_assessing_task
from ...actions.task import Task
from ..background import BackgroundOperator
from ..base import SimpleOperator, is_ready

_TEXT = "Footfall Slices"


class FOOTFALL_OT_assess_smoke(BackgroundOperator, bpy.types.Operator):
    """Work out the present run's margins with this smoke and these limits. Nobody moves otherwise for it"""

    bl_idname = "footfall.assess_smoke"
    bl_label = "Lay Over This Run"

    @classmethod
    def poll(cls, context: Any) -> bool:
        return is_ready(cls, context, needs_run=True)

    def start(self, context: Any) -> Task:
        return start_assessing_task(context)


class FOOTFALL_OT_copy_slices(SimpleOperator, bpy.types.Operator):
    """Copy the &SLCF lines that an FDS input needs for each storey, and keep them as a text in this file"""

    bl_idname = "footfall.copy_slices"
    bl_label = "Copy Slice Lines"

    def act(self, context: Any) -> None:
        lines = list_slice_lines(context.scene)
        text = bpy.data.texts.new(_TEXT)
        text.from_string("\n".join(lines) + "\n")
        context.window_manager.clipboard = text.as_string()
        self.report({"INFO"}, f"{len(lines)} lines are on the clipboard, and in the text {text.name!r}")


CLASSES = (FOOTFALL_OT_assess_smoke, FOOTFALL_OT_copy_slices)
