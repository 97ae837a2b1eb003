"""The panels of the picked room or doorway and of the doubts, and the menu of storeys."""

from typing import Any

import bpy
import numpy as np

from simcore.errors import list_some
from simcore.geometry import OUTDOORS

from ...actions.doubts import CURES, REMEDIES
from ...actions.places import find_picked, find_places
from ...blender.datablocks import is_generated
from ...inside.interior import can_go_inside, get_interior, get_shown_interior
from ...inside.places import Doorway, Room
from ...inside.survey import get_survey
from ...inside.view import SIDE_BY_SIDE, WHOLE, get_view
from ...storage import get_part, stored
from .. import session
from ..freshness import get_verdict
from ..operators.inside import describe_view
from ..overlay import list_choices
from .widgets import BuildingSidebar, draw_labelled, draw_message, draw_text

_MAX_NAMED = 3
_STALE = "The building or its exits have changed. Simulate or Read Building to see"


def _offer_view(layout: Any, storey: int, **looks: Any) -> None:
    button = layout.operator("footfall.show_storey", translate=False, **looks)
    for name, value in describe_view(storey).items():
        setattr(button, name, value)


def draw_switcher(layout: Any, scene: Any) -> None:
    if not can_go_inside(scene):
        return
    row = layout.row(align=True)
    if (interior := get_shown_interior(scene)) is None:
        row.operator("footfall.show_storey", text="Go Inside", icon="MOD_BUILD")
        return
    shown = get_view(scene).storey
    names = [interior.storey_names[storey] for storey in interior.list_shown(shown)]
    row.menu(
        "FOOTFALL_MT_storeys", text="Side by Side" if shown == SIDE_BY_SIDE else names[0], translate=False
    )
    _offer_view(row, WHOLE, text="Whole Building")


class FOOTFALL_MT_storeys(bpy.types.Menu):
    """Choose the storey to show"""

    bl_label = "Storeys"

    def draw(self, context: Any) -> None:
        interior = get_interior(context.scene)
        for choice in list_choices(interior, []) if interior else ():
            _offer_view(self.layout, choice.storey, text=choice.name)


def _draw_field(layout: Any, scene: Any, name: str, is_set: bool) -> None:
    row = layout.row(align=True)
    row.prop(scene.footfall_picked, name)
    if is_set:
        row.operator("footfall.change_place", text="", icon="X").change = "RESET"


def _describe_way_out(context: Any, room: Room) -> str:
    places = find_places(context)
    if places is None or get_verdict(context.scene).is_survey_stale:
        return "Finding its way out..." if session.engine.is_reading else f"{_STALE} its way out."
    if room.way_out is None:
        return "It has no way out."
    return f"Way out: {room.way_out:,.0f} m to {places.name_exit_of(room)}"


def _draw_room(layout: Any, context: Any, room: Room) -> None:
    draw_text(
        layout, context, f"{room.found.name}, {room.found.area:,.1f} m²", _describe_way_out(context, room)
    )
    _draw_field(layout, context.scene, "people", room.marker is not None)
    names = list_some([group.name for group in room.groups], _MAX_NAMED)
    if names:
        draw_text(
            layout,
            context,
            f"They are the group {names}." if room.own_group else f"They come on top of {names}.",
        )


def _draw_doorway(layout: Any, context: Any, doorway: Doorway) -> None:
    is_outer = doorway.exit is not None and doorway.found.rooms[1] == OUTDOORS
    draw_text(layout, context, f"{doorway.name}, from {doorway.found.rooms[0]}" if is_outer else doorway.name)
    _draw_field(
        layout, context.scene, "width", doorway.marker is not None and stored(doorway.marker).use_width
    )
    row = layout.row(align=True)
    row.operator("footfall.change_place", text="Shut", icon="LOCKED", depress=doorway.is_shut).change = "SHUT"
    is_exit = doorway.exit is not None
    row.operator("footfall.change_place", text="Exit", icon="EXPORT", depress=is_exit).change = "EXIT"


def _find_selected_part(context: Any) -> Any:
    obj = context.active_object
    is_part = obj is not None and obj.select_get() and stored(obj).kind == "NONE" and not is_generated(obj)
    return obj if is_part and obj.type in {"MESH", "CURVE"} else None


class FOOTFALL_PT_picked(BuildingSidebar, bpy.types.Panel):
    bl_label = "Room or Doorway"
    bl_order = 25

    @classmethod
    def poll(cls, context: Any) -> bool:
        return get_shown_interior(context.scene) is not None and get_survey(context.scene) is not None

    def draw(self, context: Any) -> None:
        layout: Any = self.layout.column()
        place = find_picked(context)
        if isinstance(place, Room):
            _draw_room(layout, context, place)
        elif isinstance(place, Doorway):
            _draw_doorway(layout, context, place)
        if fault := get_verdict(context.scene).fault:
            draw_message(layout, context, fault, "This cannot be simulated", "CANCEL")
        if not isinstance(place, Doorway) and (obj := _find_selected_part(context)):
            layout.label(text=obj.name, icon="OBJECT_DATA", translate=False)
            draw_labelled(layout, get_part(obj), "role")
        elif place is None:
            layout.label(text="Click one in the viewport.")


def _draw_doubt(layout: Any, context: Any, notice: Any) -> None:
    """Its button goes from one place to the next, and the cure is for the place that is shown."""
    box = layout.box().column()
    draw_text(box, context, notice)
    if not notice.places:
        return
    pick = get_view(context.scene).pick
    places = np.array(notice.places, np.float32)
    is_picked = np.all(places == pick.point, axis=1) if pick and pick.kind == notice.kind else np.zeros(0)
    current = int(np.argmax(is_picked)) if is_picked.any() else -1
    text = f"Next ({current + 1} of {len(places)} shown)" if current >= 0 and len(places) > 1 else "Go There"
    button = box.operator("footfall.show_doubt", text=text, icon="VIEWZOOM")
    button.kind = notice.kind
    button.point = places[(current + 1) % len(places)]
    cure, advice = REMEDIES.get(notice.kind, ("", ""))
    if current >= 0 and cure:
        button = box.operator("footfall.cure", text=CURES[cure][0], icon="CHECKMARK")
        button.cure = cure
        button.point = places[current]
    if current >= 0 and advice:
        draw_text(box, context, advice)


class FOOTFALL_PT_doubts(BuildingSidebar, bpy.types.Panel):
    bl_label = ""
    bl_parent_id = "FOOTFALL_PT_building"
    bl_options = {"DEFAULT_CLOSED"}

    @classmethod
    def poll(cls, context: Any) -> bool:
        survey = get_survey(context.scene)
        return survey is not None and bool(survey.warnings)

    def draw_header(self, context: Any) -> None:
        survey: Any = get_survey(context.scene)
        self.layout.label(text=" ".join(["Doubts", f"({len(survey.warnings)})"]), icon="ERROR")

    def draw(self, context: Any) -> None:
        survey: Any = get_survey(context.scene)
        if get_verdict(context.scene).is_survey_stale:
            draw_message(self.layout, context, f"{_STALE} what is still in doubt.", "Out of date", "TIME")
        for notice in survey.warnings:
            _draw_doubt(self.layout, context, notice)


CLASSES = (FOOTFALL_MT_storeys, FOOTFALL_PT_picked, FOOTFALL_PT_doubts)
