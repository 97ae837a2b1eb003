"""The Results panel."""

from typing import Any

import bpy

from ...actions.comparison import get_comparison
from ...actions.measure import get_measures
from ...storage import get_run_collection, stored
from ..freshness import get_verdict
from ..operators.results import FOOTFALL_OT_measure, FOOTFALL_OT_write_report, FOOTFALL_OT_write_tables
from .smoke import draw_smoke_verdict
from .widgets import (
    BuildingSidebar,
    amount,
    draw_figures,
    draw_long_button,
    draw_message,
    draw_progress,
    draw_text,
)

_STAYING = {"incapacitated": "Incapacitated", "in_refuge": "In a refuge", "assisted": "Helped"}
_MAX_ROWS = 8
_WORST_JAMS = 3  # which are shown at once


def _draw_times(layout: Any, context: Any) -> None:
    comparison = get_comparison(context.scene)
    if comparison is None:
        draw_text(layout, context, stored(context.scene).summary)
        return
    now, before = comparison
    figures = {"Evacuation": now.text, "Out": f"{now.out:,} of {now.people:,}"}
    if before is None:
        draw_figures(layout, figures)
        return
    rows = (
        ("", "Now", "Before"),
        ("Evacuation", now.text, before.text),
        ("Out", *(f"{each.out:,}/{each.people:,}" for each in (now, before))),
    )
    table = layout.column(align=True)
    table.scale_y = 0.85
    for cells in rows:
        row = table.row(align=True)
        for cell in cells:
            row.label(text=cell, translate=False)
    if comparison.change:
        table.label(text=f"{comparison.change.capitalize()}, in one run of each")


class FOOTFALL_PT_results(BuildingSidebar, bpy.types.Panel):
    bl_label = "Results"
    bl_order = 50

    def draw_header_preset(self, context: Any) -> None:
        if get_verdict(context.scene).is_outdated:
            row = self.layout.row()
            row.alert = True
            row.label(text="Out of date  ", icon="TIME")

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        if draw_progress(
            layout, context, FOOTFALL_OT_measure, FOOTFALL_OT_write_report, FOOTFALL_OT_write_tables
        ):
            return
        if get_run_collection(context.scene) is not None:
            column = _dim_if_outdated(layout, context)
            _draw_times(column, context)
            draw_smoke_verdict(column, context)
            if (figures := get_measures(context.scene)) is None:
                layout.operator("footfall.measure", icon="DRIVER_DISTANCE")
            elif figures["jams"]:
                _draw_jams(column, context, figures["jams"], range(1, _WORST_JAMS + 1))
            else:
                column.label(text="No jam")
        row = layout.row(align=True)
        row.operator("footfall.write_report", text="Report...")
        row.operator("footfall.write_tables", text="Tables...")


def _dim_if_outdated(layout: Any, context: Any) -> Any:
    column = layout.column()
    column.active = not get_verdict(context.scene).is_outdated
    return column


class _Part(BuildingSidebar):
    bl_parent_id = "FOOTFALL_PT_results"
    bl_options = {"DEFAULT_CLOSED"}

    @classmethod
    def poll(cls, context: Any) -> bool:
        return get_measures(context.scene) is not None

    def draw(self: Any, context: Any) -> None:
        self.draw_measures(_dim_if_outdated(self.layout, context), context, get_measures(context.scene))

    def draw_measures(self, layout: Any, context: Any, figures: Any) -> None:
        raise NotImplementedError


def _draw_rest(layout: Any, rows: list[Any]) -> None:
    if len(rows) > _MAX_ROWS:
        layout.label(text="More are in the report")


def _draw_jams(layout: Any, context: Any, jams: list[Any], ranks: range) -> None:
    for rank in ranks[: max(len(jams) - ranks.start + 1, 0)]:
        text = f"{rank}. {jams[rank - 1].get('text', jams[rank - 1]['place'])}"
        for button in draw_long_button(layout, context, "footfall.show_jam", text):
            button.rank = rank


class FOOTFALL_PT_jams(_Part, bpy.types.Panel):
    bl_label = "More Jams"

    @classmethod
    def poll(cls, context: Any) -> bool:
        return len((get_measures(context.scene) or {}).get("jams", ())) > _WORST_JAMS

    def draw_measures(self, layout: Any, context: Any, figures: Any) -> None:
        _draw_jams(layout, context, figures["jams"], range(_WORST_JAMS + 1, _MAX_ROWS + 1))
        _draw_rest(layout, figures["jams"])


class FOOTFALL_PT_figures(_Part, bpy.types.Panel):
    bl_label = "Figures"

    def draw_measures(self, layout: Any, context: Any, figures: Any) -> None:
        headline = {
            "Evacuation": amount(figures["evacuation_time"], 1, "s"),
            "95 % out": amount(figures["time_95"], 1, "s"),
            "Out": f"{figures['evacuated']:,} of {figures['people']:,}",
            **({"No route": amount(figures["no_route"], 0)} if figures["no_route"] else {}),
            **{label: amount(figures[key], 0) for key, label in _STAYING.items() if figures.get(key)},
            "Mean queuing": amount(figures["mean_queued"], 1, "s"),
            "Peak density": amount(figures["peak_density"], 1, "/m²"),
            "Crowd": figures["crowd"] or "imported",
        }
        draw_figures(layout, headline)


def _flows(row: dict[str, Any]) -> dict[str, str]:
    return {
        "People": amount(row["people"], 0),
        "Mean flow": amount(row["flow"], 2, "/s"),
        "Peak flow": amount(row["peak_flow"], 2, "/s"),
        "Last": amount(row["last"], 1, "s"),
    }


class FOOTFALL_PT_exit_use(_Part, bpy.types.Panel):
    bl_label = "Exits and Storeys"

    def draw_measures(self, layout: Any, context: Any, figures: Any) -> None:
        for exit in sorted(figures["exits"], key=lambda exit: -exit["people"])[:_MAX_ROWS]:
            draw_figures(layout.box(), _flows(exit), exit["name"])
        _draw_rest(layout, figures["exits"])
        if len(figures["storeys"]) > 1:
            clear = {
                row.get("name", f"Storey {row['storey']}"): amount(row["clear_at"], 1, "s")
                for row in figures["storeys"]
            }
            draw_figures(layout.box(), clear, "Clear at")


class FOOTFALL_PT_doorway_use(_Part, bpy.types.Panel):
    bl_label = "Doorways"

    def draw_measures(self, layout: Any, context: Any, figures: Any) -> None:
        doorways = figures.get("doorways", [])
        for doorway in sorted(doorways, key=lambda doorway: -doorway["people"])[:_MAX_ROWS]:
            width = {"Width": amount(doorway["width"], 2, "m")}
            draw_figures(layout.box(), _flows(doorway) | width, doorway["name"])
        _draw_rest(layout, doorways)
        if not doorways:
            draw_message(layout, context, "This run has no inner doorways.")


class FOOTFALL_PT_transport(_Part, bpy.types.Panel):
    bl_label = "Lifts, Escalators and Refuges"

    @classmethod
    def poll(cls, context: Any) -> bool:
        figures = get_measures(context.scene) or {}
        return any(key in figures for key in ("lifts", "escalators", "refuges", "wheelchair_barriers"))

    def draw_measures(self, layout: Any, context: Any, figures: Any) -> None:
        for lift in figures.get("lifts", ()):
            use = {name: amount(lift[name.lower()], 0) for name in ("People", "Wheelchairs", "Trips")}
            draw_figures(
                layout.box(), use | {"Longest wait": amount(lift["longest_wait"], 0, "s")}, lift["name"]
            )
        for escalator in figures.get("escalators", ()):
            draw_figures(layout.box(), _flows(escalator), escalator["name"])
        for refuge in figures.get("refuges", ()):
            draw_figures(layout.box(), {"People": amount(refuge["people"], 0)}, refuge["name"])
        for barrier in figures.get("wheelchair_barriers", ())[:_MAX_ROWS]:
            draw_message(layout, context, f"{barrier['text']}, which stops wheelchairs.")


class FOOTFALL_PT_gauges(_Part, bpy.types.Panel):
    bl_label = "Lines and Areas"

    def draw_measures(self, layout: Any, context: Any, figures: Any) -> None:
        row = layout.row(align=True)
        row.operator("footfall.add_place", text="Line", icon="ADD").kind = "LINE"
        row.operator("footfall.add_place", text="Area", icon="ADD").kind = "AREA"
        layout.operator("footfall.measure", icon="DRIVER_DISTANCE")
        for line in figures["lines"]:
            across = {"Per metre": amount(line["specific_flow"], 2, "/s")}
            draw_figures(layout.box(), _flows(line) | across, line["name"])
        for area in figures["areas"]:
            inside = {
                "Mean density": amount(area["mean_density"], 2, "/m²"),
                "Peak density": amount(area["peak_density"], 2, "/m²"),
                "Fruin level": area["level_of_service"],
                "Mean speed": amount(area["mean_speed"], 2, "m/s"),
            }
            draw_figures(layout.box(), inside, area["name"])
        if not (figures["lines"] or figures["areas"]):
            draw_message(layout, context, "Add one at the 3D cursor, put it in place, and press Measure.")


CLASSES = (
    FOOTFALL_PT_results,
    FOOTFALL_PT_jams,
    FOOTFALL_PT_figures,
    FOOTFALL_PT_exit_use,
    FOOTFALL_PT_doorway_use,
    FOOTFALL_PT_transport,
    FOOTFALL_PT_gauges,
)
