"""Adding markers."""

from typing import Any

import bpy
from bpy.props import EnumProperty, IntProperty

from ..scene.markers import add_marker, add_point
from ..scene.stored import stored
from ..scene.units import metres_a_unit

# A new marker's name, and half its size in m.
_NEW = {
    "EXIT": ("Exit", 1.0, 0.5), "GROUP": ("People", 2.0, 2.0), "DOOR": ("Timed Door", 0.75, 0.15),
    "ZONE": ("Zone", 2.0, 2.0), "SIGN": ("Sign", 0.2, 0.2), "GOAL": ("Point", 0.2, 0.2),
}  # fmt: skip


class _AddMarker:
    bl_options = {"REGISTER", "UNDO"}

    @classmethod
    def poll(cls, context: Any) -> bool:
        return context.mode == "OBJECT"

    def execute(self: Any, context: Any) -> set[Any]:
        x, y, z = context.scene.cursor.location * metres_a_unit(context.scene)
        name, dx, dy = _NEW[self.kind]
        corners = [(x - dx, y - dy, z), (x + dx, y - dy, z), (x + dx, y + dy, z), (x - dx, y + dy, z)]
        marker = add_marker(context.scene, self.kind, name, corners)
        stored(marker).use_closes = self.kind == "DOOR"
        context.view_layer.update()
        for obj in context.selected_objects:
            obj.select_set(False)
        if marker.name in context.view_layer.objects:
            marker.select_set(True)
            context.view_layer.objects.active = marker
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
        name="Kind",
        items=[
            (
                "DOOR",
                "Timed Door",
                "Lay it across a doorway or a corridor, to shut it or open it at a set time",
            ),
            ("ZONE", "Zone", "Floor that is slow or avoided"),
            ("SIGN", "Sign", "Tells those who know only some exits of another"),
            ("GOAL", "Point", "A goal that a group can head for"),
        ],
    )


class FOOTFALL_OT_edit_list(bpy.types.Operator):
    """Add to this group's list, or remove from it. A new waypoint is put at the 3D cursor"""

    bl_idname = "footfall.edit_list"
    bl_label = "Edit List"
    bl_options = {"UNDO", "INTERNAL"}

    list: EnumProperty(items=[("waypoints", "Waypoints", ""), ("known_exits", "Known Exits", "")])
    remove: IntProperty(default=-1, options={"SKIP_SAVE"})

    @classmethod
    def poll(cls, context: Any) -> bool:
        return context.active_object is not None

    def execute(self, context: Any) -> set[Any]:
        entries = getattr(stored(context.active_object), self.list)
        if self.remove >= 0:
            entries.remove(self.remove)
        elif self.list == "waypoints":
            cursor = context.scene.cursor.location * metres_a_unit(context.scene)
            entries.add().target = add_point(context.scene, "GOAL", "Waypoint", cursor)
        else:
            entries.add()
        return {"FINISHED"}


CLASSES = (FOOTFALL_OT_add_exit, FOOTFALL_OT_add_people, FOOTFALL_OT_add_place, FOOTFALL_OT_edit_list)
