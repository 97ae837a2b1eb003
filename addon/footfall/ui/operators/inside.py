"""Choosing a storey, clicking in the view inside, and the buttons for what was picked."""

from typing import Any

import bpy
import numpy as np
from bpy.props import EnumProperty, FloatVectorProperty, IntProperty, StringProperty
from bpy_extras.view3d_utils import region_2d_to_origin_3d, region_2d_to_vector_3d

from simcore import InputError

from ...actions.doubts import CURES, apply_cure
from ...actions.inside import NOT_READ, enter, go_to, show_storey
from ...actions.places import click, find_picked
from ...blender.units import metres_a_unit
from ...inside.interior import can_go_inside
from ...inside.picking import Ray
from ...inside.places import Doorway, make_exit, reset, set_shut, unmake_exit
from ...inside.view import SIDE_BY_SIDE, WHOLE, Pick, get_view
from ...scene.markers import list_markers, select_only
from ...storage import stored
from ..base import SimpleOperator, ViewOperator, is_editable, redraw_sidebars
from ..freshness import note_change
from ..overlay import find_drawn_interior, list_buttons

_TOLERANCE = 7  # pixels at a UI scale of 1
# Blender's own selection and cursor would meet the parts of the building that are not shown.
_KEYS: tuple[tuple[str, dict[str, bool]], ...] = (
    ("LEFTMOUSE", {}),
    ("LEFTMOUSE", {"shift": True}),
    ("LEFTMOUSE", {"ctrl": True}),
    ("RIGHTMOUSE", {"shift": True}),
)
_KEYMAPS = ("3D View", "3D View Tool: Tweak", "3D View Tool: Cursor", "3D View Tool: Select Circle")
_bound: list[tuple[Any, Any]] = []


class FOOTFALL_OT_show_storey(ViewOperator, bpy.types.Operator):
    """Show one storey, all side by side, or the whole building. What is out of view is still simulated"""

    bl_idname = "footfall.show_storey"
    bl_label = "Show Storey"

    view: EnumProperty(
        name="View",
        options={"SKIP_SAVE"},
        items=[
            ("STOREY", "Storey", "One storey, with its walls cut at waist height"),
            ("SIDE_BY_SIDE", "Side by Side", "All storeys, with their walls cut at waist height"),
            ("WHOLE", "Whole Building", "The scene as Blender shows it"),
        ],
    )
    storey: IntProperty(
        name="Storey",
        description="From 1 for the lowest; 0 is the one with most people",
        min=0,
        options={"SKIP_SAVE"},
    )

    @classmethod
    def poll(cls, context: Any) -> bool:
        if not super().poll(context):
            return False
        cls.poll_message_set(NOT_READ)
        return can_go_inside(context.scene)

    def act(self, context: Any) -> None:
        if self.view == "STOREY" and not self.storey:
            enter(context)
        else:
            show_storey(
                context, {"WHOLE": WHOLE, "SIDE_BY_SIDE": SIDE_BY_SIDE}.get(self.view, self.storey - 1)
            )


def describe_view(storey: int) -> dict[str, Any]:
    """The arguments of Show Storey for a view's number."""
    return {
        "view": {WHOLE: "WHOLE", SIDE_BY_SIDE: "SIDE_BY_SIDE"}.get(storey, "STOREY"),
        "storey": max(storey + 1, 0),
    }


class FOOTFALL_OT_click(bpy.types.Operator):
    """Pick the room, the doorway, the marker or the label under the mouse"""

    bl_idname = "footfall.click"
    bl_label = "Pick"
    bl_options = {"INTERNAL"}

    @classmethod
    def poll(cls, context: Any) -> bool:
        return context.region is not None and bool(list_buttons(context.region))

    def invoke(self, context: Any, event: Any) -> set[Any]:
        pixel = (event.mouse_region_x, event.mouse_region_y)
        buttons = list_buttons(context.region) if event.type == "LEFTMOUSE" else []
        if button := next((button for button in buttons if button.place.holds(*pixel)), None):
            _press(context, *button.action)
        elif (interior := find_drawn_interior(context)) is None:
            return {"PASS_THROUGH"}
        else:
            scale = metres_a_unit(context.scene)
            start = region_2d_to_origin_3d(context.region, context.region_data, pixel)
            ray = Ray(
                np.array(start) * scale,
                np.array(region_2d_to_vector_3d(context.region, context.region_data, pixel)),
            )
            view = context.region_data
            depth = view.view_distance if view.is_perspective else 1
            a_pixel = 2 * depth * scale / (context.region.height * view.window_matrix[1][1])
            tolerance = _TOLERANCE * context.preferences.system.ui_scale * a_pixel
            click(context, interior, ray, tolerance, is_cursor_only=event.type != "LEFTMOUSE")
        note_change()
        redraw_sidebars(context, "WINDOW")
        return {"FINISHED"}


def _press(context: Any, kind: str, which: Any) -> None:
    operators: Any = bpy.ops.footfall  # type: ignore[attr-defined]
    if kind == "storey":
        operators.show_storey(**describe_view(which))
    elif kind == "jam":
        operators.show_jam(rank=which)
    else:
        get_view(context.scene).pick = None
        select_only(context, context.scene.objects.get(which))


class FOOTFALL_OT_change_place(SimpleOperator, bpy.types.Operator):
    """Change the room or the doorway that is picked in the viewport"""

    bl_idname = "footfall.change_place"
    bl_label = "Change Place"
    bl_options = {"UNDO", "INTERNAL"}

    change: EnumProperty(
        name="Change",
        items=[
            ("SHUT", "Shut", "Shut this doorway for the whole run, or open it again"),
            ("EXIT", "Exit", "Whether people who pass this doorway have left"),
            ("RESET", "Reset", "Give back the number of people or the width that Footfall found"),
        ],
    )

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        return str(properties.bl_rna.properties["change"].enum_items[properties.change].description)

    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("Click a room or a doorway in the viewport")
        return get_view(context.scene).pick is not None and is_editable(cls, context)

    def act(self, context: Any) -> None:
        place = find_picked(context)
        if place is not None and self.change == "RESET":
            reset(place)
        elif not isinstance(place, Doorway):
            raise InputError("No doorway is picked. Click one in the viewport.")
        elif self.change == "SHUT":
            set_shut(context.scene, place, not place.is_shut)
        elif place.exit is None:
            make_exit(context.scene, place)
        else:
            unmake_exit(place.exit, list_markers(context))


class FOOTFALL_OT_show_doubt(ViewOperator, bpy.types.Operator):
    """Go to this place, and offer the cure"""

    bl_idname = "footfall.show_doubt"
    bl_label = "Show Doubt"

    kind: StringProperty(description="The kind of the notice")
    point: FloatVectorProperty(size=3, description="The place, in m")

    def act(self, context: Any) -> None:
        go_to(context, tuple(self.point))
        get_view(context.scene).pick = Pick(self.kind, tuple(self.point))


class FOOTFALL_OT_cure(SimpleOperator, bpy.types.Operator):
    """Settle a doubt about the building"""

    bl_idname = "footfall.cure"
    bl_label = "Cure"
    bl_options = {"UNDO", "INTERNAL"}

    cure: EnumProperty(name="Cure", items=[(cure, *texts) for cure, texts in CURES.items()])
    point: FloatVectorProperty(size=3, description="The place, in m")

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        return CURES[properties.cure][1]

    def act(self, context: Any) -> None:
        apply_cure(context, self.cure, tuple(self.point))


class FOOTFALL_OT_fill_rooms(SimpleOperator, bpy.types.Operator):
    """Spread this many more people over the rooms that have no number of their own"""

    bl_idname = "footfall.fill_rooms"
    bl_label = "Fill the Other Rooms"
    bl_options = {"UNDO", "INTERNAL"}

    people: IntProperty(name="People", description="How many", min=0)

    def act(self, context: Any) -> None:
        stored(context.scene).people = self.people
        note_change()


def _bind_keys() -> None:
    keys: Any = bpy.context.window_manager.keyconfigs.addon
    for name in _KEYMAPS if keys is not None else ():
        keymap = keys.keymaps.new(name, space_type="VIEW_3D")
        for key, modifiers in _KEYS:
            _bound.append(
                (keymap, keymap.keymap_items.new(FOOTFALL_OT_click.bl_idname, key, "PRESS", **modifiers))
            )


def _unbind_keys() -> None:
    while _bound:
        keymap, item = _bound.pop()
        keymap.keymap_items.remove(item)


CLASSES = (
    FOOTFALL_OT_show_storey,
    FOOTFALL_OT_click,
    FOOTFALL_OT_change_place,
    FOOTFALL_OT_show_doubt,
    FOOTFALL_OT_cure,
    FOOTFALL_OT_fill_rooms,
)
SET_UP = (_bind_keys,)
CLEAN_UP = (_unbind_keys,)
