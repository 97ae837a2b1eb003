"""The panel of exits and people, with the settings of the selected marker."""

from typing import Any

import bpy

from ...actions.comparison import get_comparison
from ...scene.marker_kinds import MARKER_KINDS
from ...scene.marker_settings import ON_STAIRS, PERSONAL, TIMES
from ...scene.markers import markers
from ...storage import stored
from ..freshness import get_verdict
from .widgets import BuildingSidebar, draw_labelled, draw_table_settings, draw_text

_FIELDS_OF_SHAPE = {
    "usual": (),
    "fixed": ("mean",),
    "uniform": ("min", "max"),
    "weibull": ("scale", "shape", "min", "max"),
}


def _count_in_words(number: int, thing: str) -> str:
    return f"{number} {thing}s" if number > 1 else f"{number or 'No'} {thing}"


def _draw_size(layout: Any, obj: Any) -> None:
    properties = stored(obj)
    on_vertices = not properties.everywhere and obj.type == "MESH" and not obj.data.polygons
    names = ["everywhere"]
    if properties.everywhere:
        names += ["storey"] if properties.storey else ["storey", "by_height"]
    else:
        names += ["by_storey", "storey"] if properties.by_storey else ["by_storey"]
    if properties.entry == "PRESENT" and not on_vertices:
        names += ["by_density", "density" if properties.by_density else "count"]
    elif properties.entry == "RATE":
        names += ["rate", "start"] if on_vertices else ["count", "rate", "start"]
    elif properties.entry == "TIMETABLE":
        names.append("timetable")
    layout.prop(properties, "entry", text="")
    if on_vertices:
        layout.label(text="A person on each vertex")
    for name in (*names, "profile", "exit"):
        draw_labelled(layout, properties, name)


def _draw_marker(layout: Any, obj: Any) -> None:
    properties = stored(obj)
    kind = MARKER_KINDS[properties.kind]
    layout.label(text=kind.label)
    layout.prop(obj, "name", text="")
    if properties.kind == "GROUP":
        _draw_size(layout, obj)
    for name in TIMES if kind.is_timed else ():
        row = layout.row(align=True)
        row.prop(properties, f"use_{name}")
        if getattr(properties, f"use_{name}"):
            row.prop(properties, name, text="At")
    if kind.table:
        draw_table_settings(layout, getattr(properties, kind.table), kind.settings)
    else:
        for name in kind.settings:
            draw_labelled(layout, properties, name)


def _draw_distribution(layout: Any, value: Any) -> None:
    column = layout.column(align=True)
    draw_labelled(column, value, "distribution")
    for field in _FIELDS_OF_SHAPE.get(value.distribution, ("mean", "sd", "min", "max")):
        draw_labelled(column, value, field)


def _draw_head_count(layout: Any, context: Any) -> None:
    verdict = get_verdict(context.scene)
    if (count := verdict.head_count) is None:
        return
    comparison = get_comparison(context.scene)
    if not (count.is_exact and count.people is not None) and comparison and not verdict.is_outdated:
        count = count._replace(people=comparison.now.people, is_exact=True)
    draw_text(layout, context, count.text)
    if count.other_rooms:
        layout.operator(
            "footfall.fill_rooms", text=f"Fill the Other Rooms ({count.other_rooms:,})"
        ).people = count.other_rooms


class FOOTFALL_PT_people(BuildingSidebar, bpy.types.Panel):
    bl_label = "People"
    bl_order = 20

    def draw(self, context: Any) -> None:
        layout: Any = self.layout.column()
        exits = len(markers(context, "EXIT"))
        groups = len(markers(context, "GROUP"))
        count = get_verdict(context.scene).head_count
        if not groups and not (count and count.other_rooms):  # whose button then stands for this field
            people = stored(context.scene).people
            text = "People" if people else "People (1 per 10 m²)"
            layout.prop(
                stored(context.scene), "people", text="In Other Rooms" if markers(context, "ROOM") else text
            )
        _draw_head_count(layout, context)
        found = _count_in_words(exits, "exit").lower() if exits else "automatic exits"
        layout.menu(
            "FOOTFALL_MT_add", text=f"Add ({_count_in_words(groups, 'group').lower()}, {found})", icon="ADD"
        )
        if context.active_object is not None and stored(context.active_object).kind != "NONE":
            _draw_marker(layout.box(), context.active_object)


class _GroupDetails(BuildingSidebar):
    bl_parent_id = "FOOTFALL_PT_people"
    bl_options = {"DEFAULT_CLOSED"}

    @classmethod
    def poll(cls, context: Any) -> bool:
        return context.active_object is not None and stored(context.active_object).kind == "GROUP"


class FOOTFALL_PT_bodies(_GroupDetails, bpy.types.Panel):
    bl_label = "Speed, Size and Delay"

    def draw(self, context: Any) -> None:
        properties = stored(context.active_object)
        for name in PERSONAL:
            _draw_distribution(self.layout, getattr(properties, name))
        draw_table_settings(self.layout, properties, ON_STAIRS)


class FOOTFALL_PT_company(_GroupDetails, bpy.types.Panel):
    bl_label = "Lifts, Families and Helpers"

    def draw(self, context: Any) -> None:
        properties = stored(context.active_object)
        layout = self.layout.column()
        for name in ("use_lifts", "familiar", "party"):
            draw_labelled(layout, properties, name)
        _draw_distribution(layout, properties.party_size)
        draw_labelled(layout, properties, "helps")
        if properties.helps:
            _draw_distribution(layout, properties.ready_time)


class FOOTFALL_PT_plan(_GroupDetails, bpy.types.Panel):
    bl_label = "Waypoints and Known Exits"

    def draw(self, context: Any) -> None:
        properties = stored(context.active_object)
        self._draw_list(properties, "waypoints", "Add Waypoint", ("wait", "radius"))
        if properties.waypoints or properties.loop:
            self.layout.prop(properties, "loop")
        self._draw_list(properties, "known_exits", "Add Known Exit", ())

    def _draw_list(self, properties: Any, name: str, add_text: str, fields: tuple[str, ...]) -> None:
        layout: Any = self.layout
        for index, entry in enumerate(getattr(properties, name)):
            column = layout.column(align=True)
            row = column.row(align=True)
            row.prop(entry, "target", text="")
            remove = row.operator("footfall.edit_list", text="", icon="X")
            remove.list = name
            remove.remove = index
            for field in fields:
                draw_labelled(column, entry, field)
        layout.operator("footfall.edit_list", text=add_text, icon="ADD").list = name


CLASSES = (FOOTFALL_PT_people, FOOTFALL_PT_bodies, FOOTFALL_PT_company, FOOTFALL_PT_plan)
