"""Adding exits and groups."""

from typing import Any

import bpy

from ..scene.markers import add_marker
from ..scene.units import metres_a_unit


class _AddMarker:
    bl_options = {"REGISTER", "UNDO"}
    kind, marker_name, half_size = "", "", (0.0, 0.0)  # the size is in m

    @classmethod
    def poll(cls, context: Any) -> bool:
        return context.mode == "OBJECT"

    def execute(self, context: Any) -> set[Any]:
        x, y, z = context.scene.cursor.location * metres_a_unit(context.scene)
        dx, dy = self.half_size
        corners = [(x - dx, y - dy, z), (x + dx, y - dy, z), (x + dx, y + dy, z), (x - dx, y + dy, z)]
        marker = add_marker(context.scene, self.kind, self.marker_name, corners)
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
    kind, marker_name, half_size = "EXIT", "Exit", (1.0, 0.5)


class FOOTFALL_OT_add_people(_AddMarker, bpy.types.Operator):
    """Add a group of people at the 3D cursor. Move and scale it to cover the floor where they start"""

    bl_idname = "footfall.add_people"
    bl_label = "Add People"
    kind, marker_name, half_size = "GROUP", "People", (2.0, 2.0)


CLASSES = (FOOTFALL_OT_add_exit, FOOTFALL_OT_add_people)
