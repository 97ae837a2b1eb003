"""The Many Runs panel, and what it stores. Names, and the numbers of enum items, never change."""

from typing import Any

import bpy
from bpy.props import CollectionProperty, EnumProperty, IntProperty, PointerProperty, StringProperty

from simcore.frontend import RUNS

from ..results.studies import PARAMETERS, study_of, summary_of
from ..scene.stored import stored
from .drawing import BuildingSidebar, draw_labelled, draw_message, draw_notes
from .in_background import draw_progress
from .quantities import declared_property
from .results_panel import NONE, amount, draw_figures
from .study_operators import FOOTFALL_OT_bake_ensemble_run, FOOTFALL_OT_run_ensemble


class FootfallDesign(bpy.types.PropertyGroup):
    made_from: StringProperty()  # a digest of the scene that it was


class FootfallStudy(bpy.types.PropertyGroup):
    runs: declared_property("runs", RUNS)
    vary: EnumProperty(
        name="Compare", description="What differs between the runs, besides the seed", options=set(),
        items=[
            ("SEED", "Nothing", "Only the seed differs, which shows how much one run can be trusted", 0),
            ("PARAMETER", "Values", "Sweep a parameter through a list of values", 1),
            ("EXIT", "Exit Shut", "The scene as it is, and with one exit shut", 2),
            ("DESIGNS", "Designs", "Stored states of the scene, such as before a door was widened", 3),
        ],
    )  # fmt: skip
    parameter: EnumProperty(
        name="Of", description="The parameter to sweep", options=set(),
        items=[(name, label, help, n) for n, (name, (label, _, help)) in enumerate(PARAMETERS.items())],
    )  # fmt: skip
    key: StringProperty(
        name="Key", description="Such as groups.Staff.speed or exits.East.closes", options=set()
    )
    values_text: StringProperty(
        name="Values", description="With commas between, in metres and seconds", default="10, 20, 40",
        options=set(),
    )  # fmt: skip
    exit: PointerProperty(
        name="Exit", description="The exit to shut", type=bpy.types.Object,
        poll=lambda _, obj: stored(obj).kind == "EXIT",
    )  # fmt: skip
    designs: CollectionProperty(type=FootfallDesign)
    processes: IntProperty(
        name="Processes", description="How many runs at once; 0 is one for each core. Fewer take less memory",
        min=0, max=256, soft_max=32, options=set(),
    )  # fmt: skip
    summary: StringProperty(options={"HIDDEN"})  # JSON, for the panel
    results: StringProperty(options={"HIDDEN"})  # JSON of every run


def _draw_choices(layout: Any, study: Any) -> None:
    names = {
        "PARAMETER": ("parameter", *["key"] * (study.parameter == "OTHER"), "values_text"),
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
        "Mean": "≥ " * bool(design["unfinished"]) + amount(times["mean"], 1, "s"),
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
        button.which, button.design = which, design["name"]


class FOOTFALL_PT_study(BuildingSidebar, bpy.types.Panel):
    bl_label = "Many Runs"
    bl_parent_id = "FOOTFALL_PT_results"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        if draw_progress(layout, context, FOOTFALL_OT_run_ensemble, FOOTFALL_OT_bake_ensemble_run):
            return
        _draw_choices(layout, study_of(context.scene))
        header, body = layout.panel("footfall_study_advanced", default_closed=True)
        header.label(text="Advanced")
        if body:
            body.prop(study_of(context.scene), "processes")
        layout.operator("footfall.run_ensemble", icon="PHYSICS")
        if (figures := summary_of(context.scene)) is None:
            return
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


CLASSES = (FootfallDesign, FootfallStudy, FOOTFALL_PT_study)
STORED = ((bpy.types.Scene, "footfall_study", FootfallStudy),)
