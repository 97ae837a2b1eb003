"""Adding markers."""

from typing import Any

import bpy
from bpy.props import EnumProperty, IntProperty

from simcore import Escalator

from ...actions.places import find_marker_place
from ...inside.view import get_view
from ...scene.marker_kinds import MARKER_KINDS
from ...scene.markers import add_marker, add_point, select_only
from ...scene.transport import add_escalator
from ...storage import stored
from ..base import is_editable

# The other two have operators of their own.
_PLACES = {name: kind for name, kind in MARKER_KINDS.items() if name not in ("EXIT", "GROUP")}


class _AddMarker:
    bl_options = {"REGISTER", "UNDO"}

    @classmethod
    def poll(cls: Any, context: Any) -> bool:
        cls.poll_message_set("Switch to Object Mode")
        return context.mode == "OBJECT" and is_editable(cls, context)

    def execute(self: Any, context: Any) -> set[Any]:
        x, y, z = find_marker_place(context)
        dx, dy = MARKER_KINDS[self.kind].half_size
        corners = [(x - dx, y - dy, z), (x + dx, y - dy, z), (x + dx, y + dy, z), (x - dx, y + dy, z)]
        name = MARKER_KINDS[self.kind].new_name
        if self.kind == "ESCALATOR":
            marker = add_escalator(
                context.scene, Escalator(name=name, start=(x - dx, y, z), end=(x + dx, y, z))
            )
        else:
            marker = add_marker(context.scene, self.kind, name, corners)
        stored(marker).use_closes = self.kind == "DOOR"
        stored(marker).storey = int(self.kind == "STAGE")
        select_only(context, marker)
        get_view(context.scene).pick = None
        return {"FINISHED"}


class FOOTFALL_OT_add_exit(_AddMarker, bpy.types.Operator):
    """Add an exit at the 3D cursor. Move and scale it to cover the floor where people leave"""

    bl_idname = "footfall.add_exit"
    bl_label = "Add Exit"
    kind = "EXIT"


class FOOTFALL_OT_add_people(_AddMarker, bpy.types.Operator):
    """Add a group of people at the 3D cursor. Move and scale it to cover the floor where they start"""

    bl_idname = "footfall.add_people"
    bl_label = "Add People"
    kind = "GROUP"


class FOOTFALL_OT_add_place(_AddMarker, bpy.types.Operator):
    """Add a marker at the 3D cursor"""

    bl_idname = "footfall.add_place"
    bl_label = "Add Place"

    kind: EnumProperty(
        name="Kind", items=[(name, kind.label, kind.meaning) for name, kind in _PLACES.items()]
    )

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        return _PLACES[properties.kind].meaning


class FOOTFALL_OT_edit_list(bpy.types.Operator):
    """Add to this group's list, or remove from it. A new waypoint is put at the 3D cursor"""

    bl_idname = "footfall.edit_list"
    bl_label = "Edit List"
    bl_options = {"UNDO", "INTERNAL"}

    list: EnumProperty(items=[("waypoints", "Waypoints", ""), ("known_exits", "Known Exits", "")])
    remove: IntProperty(default=-1, options={"SKIP_SAVE"})

    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("Select a group that is not linked from another file")
        return context.active_object is not None and context.active_object.library is None

    def execute(self, context: Any) -> set[Any]:
        entries = getattr(stored(context.active_object), self.list)
        if self.remove >= 0:
            entries.remove(self.remove)
        elif self.list == "waypoints":
            entries.add().target = add_point(context.scene, "GOAL", "Waypoint", find_marker_place(context))
        else:
            entries.add()
        return {"FINISHED"}


class FOOTFALL_MT_add(bpy.types.Menu):
    """Add a group of people, an exit or another marker at the 3D cursor"""

    bl_label = "Footfall"

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        layout.operator("footfall.add_people", text="Group of People", icon="COMMUNITY")
        if context.mode == "EDIT_MESH":
            layout.operator("footfall.people_on_faces", icon="FACESEL")
        layout.operator("footfall.add_exit", text="Exit", icon="EXPORT")
        layout.separator()
        for name, kind in _PLACES.items():
            layout.operator("footfall.add_place", text=kind.label, icon=kind.icon).kind = name


def draw_in_add_menu(menu: Any, context: Any) -> None:
    menu.layout.menu("FOOTFALL_MT_add", icon="COMMUNITY")


CLASSES = (
    FOOTFALL_OT_add_exit,
    FOOTFALL_OT_add_people,
    FOOTFALL_OT_add_place,
    FOOTFALL_OT_edit_list,
    FOOTFALL_MT_add,
)
MENUS = ((bpy.types.VIEW3D_MT_add, draw_in_add_menu),)
