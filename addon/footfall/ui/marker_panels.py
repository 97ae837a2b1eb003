"""The panel of exits and people, with the settings of the selected marker."""

from typing import Any

import bpy

from ..scene.marker_settings import PERSONAL, TIMES
from ..scene.markers import markers
from ..scene.stored import stored
from .drawing import BuildingSidebar, draw_labelled

_FIELDS_OF_SHAPE = {"usual": (), "fixed": ("mean",), "uniform": ("min", "max")}


def _counted(number: int, thing: str) -> str:
    return f"{number or 'No'} {thing}{'s' * (number > 1)}"


def _draw_size(layout: Any, obj: Any) -> None:
    properties = stored(obj)
    on_vertices = not properties.everywhere and obj.type == "MESH" and not obj.data.polygons
    names = ["everywhere", *["storey"] * properties.everywhere]
    if properties.entry == "PRESENT" and not on_vertices:
        names += ["by_density", "density" if properties.by_density else "count"]
    elif properties.entry == "RATE":
        names += [*["count"] * (not on_vertices), "rate", "start"]
    elif properties.entry == "TIMETABLE":
        names.append("timetable")
    layout.prop(properties, "entry", text="")
    if on_vertices:
        layout.label(text="A person on each vertex")
    for name in (*names, "profile", "exit"):
        draw_labelled(layout, properties, name)


def _draw_marker(layout: Any, obj: Any) -> None:
    properties = stored(obj)
    layout.label(text=properties.bl_rna.properties["kind"].enum_items[properties.kind].name)
    layout.prop(obj, "name", text="")
    if properties.kind == "GROUP":
        _draw_size(layout, obj)
    for name in TIMES if properties.kind in ("EXIT", "DOOR") else ():
        row = layout.row(align=True)
        row.prop(properties, f"use_{name}")
        if getattr(properties, f"use_{name}"):
            row.prop(properties, name, text="At")
    for name in {"ZONE": ("speed_factor", "cost"), "SIGN": ("exit", "range")}.get(properties.kind, ()):
        draw_labelled(layout, properties, name)


class FOOTFALL_PT_people(BuildingSidebar, bpy.types.Panel):
    bl_label = "People"
    bl_order = 20

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        exits, groups = len(markers(context, "EXIT")), len(markers(context, "GROUP"))
        if not groups:
            people = stored(context.scene).people
            layout.prop(stored(context.scene), "people", text="People" + " (1 per 10 m²)" * (not people))
        found = _counted(exits, "exit").lower() if exits else "automatic exits"
        layout.label(text=f"{_counted(groups, 'group')}, {found}")
        layout.menu("FOOTFALL_MT_add", text="Add Group, Exit...", icon="ADD")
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
        for name in PERSONAL:
            value, column = getattr(stored(context.active_object), name), self.layout.column(align=True)
            draw_labelled(column, value, "distribution")
            for field in _FIELDS_OF_SHAPE.get(value.distribution, ("mean", "sd", "min", "max")):
                draw_labelled(column, value, field)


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
            remove.list, remove.remove = name, index
            for field in fields:
                draw_labelled(column, entry, field)
        layout.operator("footfall.edit_list", text=add_text, icon="ADD").list = name


CLASSES = (FOOTFALL_PT_people, FOOTFALL_PT_bodies, FOOTFALL_PT_plan)
