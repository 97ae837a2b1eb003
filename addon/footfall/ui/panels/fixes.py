"""The panels of the occupancy, the project and the fixes."""

from typing import Any

import bpy

from simcore import Costs, Occupancy, Project
from simcore.schema import list_settings

from ...actions.fixes import get_advice, list_fixes
from ...storage import get_study, get_table
from .. import session
from ..freshness import get_verdict
from ..operators.fixes import FOOTFALL_OT_render_fix, FOOTFALL_OT_suggest_fixes
from .widgets import BuildingSidebar, draw_message, draw_notes, draw_progress, draw_table_settings, draw_text

_ICONS = {"met": "CHECKMARK", "in doubt": "QUESTION", "missed": "ERROR"}
_LOSSES_SHOWN = 8


class _TablePanel(BuildingSidebar):
    """One of a scenario's single tables, with its switch in the header."""

    bl_options = {"DEFAULT_CLOSED"}
    key = ""
    owner: type = object

    def draw_header(self: Any, context: Any) -> None:
        self.layout.prop(get_table(context.scene, self.key), "is_used", text="")

    def draw(self: Any, context: Any) -> None:
        properties = get_table(context.scene, self.key)
        column = self.layout.column()
        column.active = properties.is_used
        draw_table_settings(column, properties, list_settings(self.owner))


class FOOTFALL_PT_occupancy(_TablePanel, bpy.types.Panel):
    bl_label = "By Use of Rooms"
    bl_parent_id = "FOOTFALL_PT_people"
    key = "occupancy"
    owner = Occupancy

    def draw(self, context: Any) -> None:
        _TablePanel.draw(self, context)
        self.layout.operator("footfall.save_tables", text="Save Tables to Edit...")


def _draw_fix(layout: Any, context: Any, rank: int, fix: dict[str, Any], advice: dict[str, Any]) -> None:
    box = layout.box().column()
    is_plan = rank > len(advice["fixes"])
    likely = f"{fix['ci_low']:.0f} to {fix['ci_high']:.0f}"
    saving = f"It saves {fix['seconds_saved']:.0f} s ({likely}), and costs {fix['cost']:,g}."
    draw_text(box, context, advice["plan"]["text"] if is_plan else f"{rank}. {fix['text']}.", saving)
    row = box.row(align=True)
    row.operator("footfall.go_to", text="", icon="VIEWZOOM").point = fix["position"]
    apply = row.row(align=True)
    apply.enabled = rank not in advice["applied"]
    apply.operator("footfall.apply_fix", text="Apply" if apply.enabled else "Applied").rank = rank
    row.operator("footfall.render_fix", text="Video").rank = rank


class FOOTFALL_PT_fixes(BuildingSidebar, bpy.types.Panel):
    bl_label = "Fixes"
    bl_order = 51
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        if draw_progress(layout, context, FOOTFALL_OT_suggest_fixes):
            return
        row = layout.row(align=True)
        row.operator("footfall.suggest_fixes", icon="MODIFIER")
        row.prop(get_study(context.scene), "fix_runs")
        if (advice := get_advice(context.scene)) is None:
            return
        row.operator("footfall.forget_fixes", text="", icon="X")
        if session.video.task is not None and session.video.started_by == FOOTFALL_OT_render_fix.__name__:
            progress = session.video.task.job.progress
            layout.progress(factor=progress.fraction, text=progress.stage)
        if get_verdict(context.scene).inputs not in ("", advice["made_from"]):
            draw_message(layout, context, "The scene has changed since this search.", "Out of date", "TIME")
        title = f"Target: {advice['verdict']}" if advice["verdict"] in _ICONS else ""
        draw_message(layout, context, advice["result"], title, _ICONS.get(advice["verdict"], "NONE"))
        if advice["text"] and not advice["fixes"]:
            draw_message(layout, context, advice["text"])
        for rank, fix in enumerate(list_fixes(advice), 1):
            _draw_fix(layout, context, rank, fix, advice)
        if advice["plan"] and not (advice["plan"]["fix"] or advice["plan"]["is_met"]):
            draw_message(layout, context, advice["plan"]["text"])
        if advice["worst_case"]:
            header, body = layout.panel("footfall_worst_case", default_closed=True)
            header.label(text="The Worst Case")
            for loss in advice["worst_case"][:_LOSSES_SHOWN] if body else ():
                draw_message(body, context, loss["text"])
        draw_notes(layout, context, "footfall_fix_notes", "\n".join(advice["warnings"]))


class FOOTFALL_PT_project(_TablePanel, bpy.types.Panel):
    bl_label = "Project and Target"
    bl_parent_id = "FOOTFALL_PT_fixes"
    key = "project"
    owner = Project


class FOOTFALL_PT_costs(_TablePanel, bpy.types.Panel):
    bl_label = "Costs"
    bl_parent_id = "FOOTFALL_PT_fixes"
    key = "costs"
    owner = Costs


CLASSES = (FOOTFALL_PT_occupancy, FOOTFALL_PT_fixes, FOOTFALL_PT_project, FOOTFALL_PT_costs)
