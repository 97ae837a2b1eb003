"""The Many Runs panel."""

from typing import Any

import bpy

from ...actions.ensemble import get_ensemble_summary
from ...storage import get_study
from ..freshness import get_verdict
from ..operators.ensemble import FOOTFALL_OT_bake_ensemble_run, FOOTFALL_OT_run_ensemble
from .widgets import (
    NONE,
    BuildingSidebar,
    amount,
    draw_figures,
    draw_labelled,
    draw_message,
    draw_notes,
    draw_progress,
)


def _draw_choices(layout: Any, study: Any) -> None:
    names = {
        "PARAMETER": ("parameter", *(["key"] if study.parameter == "OTHER" else []), "values_text"),
        "EXIT": ("exit",),
    }
    for name in ("runs", "vary", *names.get(study.vary, ())):
        draw_labelled(layout, study, name)
    if study.vary == "DESIGNS":
        column = layout.column(align=True)
        for index, design in enumerate(study.designs):
            row = column.row(align=True)
            row.prop(design, "name", text="")
            row.operator("footfall.remove_design", text="", icon="X").index = index
        column.operator("footfall.keep_design", icon="ADD")


def _draw_design(layout: Any, design: dict[str, Any]) -> None:
    times = design["evacuation_time"]
    interval = NONE if times["sd"] is None else f"± {times['ci_high'] - times['mean']:.1f} s"
    figures = {
        "Mean": ("≥ " if design["unfinished"] else "") + amount(times["mean"], 1, "s"),
        "95 % interval": interval,
        "Spread (SD)": amount(times["sd"], 1, "s"),
        "95th percentile": amount(times["p95"], 1, "s"),
        "Worst": amount(times["max"], 1, "s"),
    }
    draw_figures(layout, figures, design["name"])
    row = layout.row(align=True)
    row.enabled = bool(design["runs"])
    for which in ("MEDIAN", "WORST"):
        button = row.operator("footfall.bake_ensemble_run", text=which.title(), icon="PLAY")
        button.which = which
        button.design = design["name"]


class FOOTFALL_PT_study(BuildingSidebar, bpy.types.Panel):
    bl_label = "Many Runs"
    bl_parent_id = "FOOTFALL_PT_results"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        if draw_progress(layout, context, FOOTFALL_OT_run_ensemble, FOOTFALL_OT_bake_ensemble_run):
            return
        _draw_choices(layout, get_study(context.scene))
        header, body = layout.panel("footfall_study_advanced", default_closed=True)
        header.label(text="Advanced")
        scheduler = get_study(context.scene).scheduler.strip()
        if body:
            row = body.row()
            row.active = not scheduler
            row.prop(get_study(context.scene), "processes")
            draw_labelled(body, get_study(context.scene), "scheduler")
        layout.operator(
            "footfall.run_ensemble", text=f"Run on {scheduler}" if scheduler else "Run", icon="PHYSICS"
        )
        if (figures := get_ensemble_summary(context.scene)) is None:
            return
        inputs = get_verdict(context.scene).inputs
        if inputs and all(design["made_from"] != inputs for design in figures["designs"]):
            draw_message(layout, context, "The scene has changed since these runs.", "Out of date", "TIME")
        layout.label(text=f"{figures['runs']:,} runs, {figures['crowd']} crowd")
        for comparison in figures["comparisons"]:
            draw_message(layout, context, comparison["text"])
        for design in figures["designs"]:
            _draw_design(layout.box(), design)
        draw_notes(layout, context, "footfall_study_notes", "\n".join(figures["warnings"]))
        row = layout.row(align=True)
        row.operator("footfall.write_ensemble_report", text="Report...")
        row.operator("footfall.write_ensemble_tables", text="Tables...")
        row.operator("footfall.forget_ensemble", text="", icon="X")


CLASSES = (FOOTFALL_PT_study,)
