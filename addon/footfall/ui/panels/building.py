"""The Building panel: Read Building, what it found, and how objects are read."""

from typing import Any

import bpy

from ...inside.interior import get_shown_interior
from ...inside.survey import get_survey
from ...storage import get_part, get_summary, stored
from .. import session
from ..operators.building import FOOTFALL_OT_read_building
from ..operators.models import FOOTFALL_OT_read_file
from .inside import draw_switcher
from .widgets import BuildingSidebar, draw_long_button, draw_message, draw_notes, draw_progress

_MAX_BARRIERS = 8


def _draw_places(layout: Any, title: str, rows: Any, form: str, icon: str) -> None:
    column = layout.column(align=True)
    if title:
        column.label(text=title, icon=icon)
    for row in rows:
        text = f"{row.name}, {form.format(row.size)}" if row.size else row.name
        column.operator("footfall.go_to", text=text, translate=False).point = row.point


def _draw_barriers(layout: Any, context: Any, barriers: Any) -> None:
    for barrier in barriers[:_MAX_BARRIERS]:
        for button in draw_long_button(
            layout, context, "footfall.go_to", f"{barrier.name}: {barrier.size:,.0f} m²"
        ):
            button.point = barrier.point
    if len(barriers) > _MAX_BARRIERS:
        layout.label(text=f"And {len(barriers) - _MAX_BARRIERS} smaller")
    elif not barriers:
        layout.label(text="No barrier was found", icon="CHECKMARK")


class FOOTFALL_PT_building(BuildingSidebar, bpy.types.Panel):
    bl_label = "Building"
    bl_order = 10

    def draw(self, context: Any) -> None:
        session.warm_up_soon()
        layout: Any = self.layout.column()
        row = layout.row(align=True)
        row.operator("footfall.open_building", text="Open...", icon="FILEBROWSER")
        row.operator_menu_enum("footfall.open_example", "name", text="Examples")
        if draw_progress(layout, context, FOOTFALL_OT_read_building, FOOTFALL_OT_read_file):
            return
        row = layout.row(align=True)
        row.operator("footfall.read_building", icon="VIEWZOOM")
        if get_summary(context.scene).tag:
            row.operator("footfall.forget_building", text="", icon="X")
        draw_switcher(layout, context.scene)


class FOOTFALL_PT_reading(BuildingSidebar, bpy.types.Panel):
    bl_label = "As Last Read"
    bl_parent_id = "FOOTFALL_PT_building"
    bl_options = {"DEFAULT_CLOSED"}

    @classmethod
    def poll(cls, context: Any) -> bool:
        return bool(get_summary(context.scene).tag)

    def draw(self, context: Any) -> None:
        layout = self.layout
        shown = get_summary(context.scene)
        _draw_places(layout, "Storeys", shown.storeys, "{:,.0f} m²", "ALIGN_JUSTIFY")
        _draw_places(layout, "Exits" if shown.exits else "No exit", shown.exits, "{:.2f} m wide", "EXPORT")
        _draw_places(layout, "", shown.longest, "{:,.0f} m", "NONE")
        title, icon = ("Cut off (red)", "ERROR") if shown.cut_off else ("Nothing is cut off", "CHECKMARK")
        _draw_places(layout, title, shown.cut_off, "{:,.0f} m²", icon)
        layout.prop(shown, "shows_wheelchairs")
        if shown.shows_wheelchairs:
            _draw_barriers(layout, context, shown.barriers)
        if get_survey(context.scene) is None:  # an older file has no list of doubts
            draw_notes(layout, context, "footfall_reading_notes", shown.warnings)


class FOOTFALL_PT_parts(BuildingSidebar, bpy.types.Panel):
    bl_label = "Doors and Obstacles"
    bl_parent_id = "FOOTFALL_PT_building"
    bl_options = {"DEFAULT_CLOSED"}

    @classmethod
    def poll(cls, context: Any) -> bool:
        """From inside, Room or Doorway offers the same for what is clicked."""
        return get_shown_interior(context.scene) is None

    def draw(self, context: Any) -> None:
        obj = context.active_object
        collection = context.collection
        blocks = [(obj, "OBJECT_DATA")] if obj is not None and stored(obj).kind == "NONE" else []
        if collection is not None and collection != context.scene.collection:
            blocks.append((collection, "OUTLINER_COLLECTION"))
        for block, icon in blocks:
            column: Any = self.layout.column(align=True)
            column.label(text=block.name, icon=icon, translate=False)
            column.prop(get_part(block), "role", text="")
        if not blocks:
            draw_message(self.layout, context, "Select an object or a collection to say what it is.")


CLASSES = (FOOTFALL_PT_building, FOOTFALL_PT_reading, FOOTFALL_PT_parts)
