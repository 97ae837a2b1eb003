"""What the panels share."""

import textwrap
from typing import Any

_LETTER_WIDTH = 6.2  # pixels, on average, at a UI scale of 1
_MARGINS = 62  # pixels of a sidebar that hold no text


class Sidebar:
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = "Footfall"


def draw_message(layout: Any, context: Any, text: str, title: str = "", icon: str = "NONE") -> None:
    """A box of text, wrapped here since labels do not wrap."""
    letters = (context.region.width / context.preferences.system.ui_scale - _MARGINS) / _LETTER_WIDTH
    column = layout.box().column(align=True)
    column.scale_y = 0.8
    if title:
        column.label(text=title, icon=icon)
    for line in textwrap.wrap(text, max(int(letters), 12)):
        column.label(text=line, translate=False)


def draw_labelled(layout: Any, properties: Any, name: str) -> None:
    """A property with its whole label, which Blender cuts short beside a menu."""
    declared = properties.bl_rna.properties[name]
    if declared.type in {"ENUM", "POINTER", "STRING"}:
        layout = layout.split(factor=0.42, align=True)
        layout.label(text=declared.name)
        layout.prop(properties, name, text="")
    else:
        layout.prop(properties, name)
