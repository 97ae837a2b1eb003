"""What the panels share."""

import re
from collections.abc import Callable, Iterable
from typing import Any

import blf

from ...blender.datablocks import is_generated
from ...storage import SHOWN
from .. import session
from ..wording import reword

_MARGINS = 62  # pixels of a sidebar that hold no text, at a UI scale of 1
_BUTTON_MARGINS = 14  # by which a button's text has less room than a label's
_WORD = re.compile(r"\S*\d (?:m²|m|s|%)(?!\w)\S*|\S+")  # a number keeps its unit


class Sidebar:
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = "Footfall"


class BuildingSidebar(Sidebar):
    """A panel that the video's scene does not show."""

    @classmethod
    def poll(cls, context: Any) -> bool:
        return not is_generated(context.scene)


def wrap(text: str, context: Any, more_margin: float = 0) -> list[str]:
    scale = context.preferences.system.ui_scale
    blf.size(0, context.preferences.ui_styles[0].widget.points * scale)
    room = max(context.region.width - (_MARGINS + more_margin) * scale, 60)
    lines = [""]
    for word in _WORD.findall(text):
        if lines[-1] and blf.dimensions(0, f"{lines[-1]} {word}")[0] > room:
            lines.append("")
        for letter in f" {word}" if lines[-1] else word:  # a long path is broken where it must be
            if blf.dimensions(0, lines[-1] + letter)[0] > room:
                lines.append("")
            lines[-1] += letter
    return lines


def draw_message(layout: Any, context: Any, text: str, title: str = "", icon: str = "NONE") -> None:
    """A box of text, wrapped here since labels do not wrap."""
    column = layout.box().column(align=True)
    if title:
        column.label(text=title, icon=icon)
    draw_text(column, context, text)


def draw_text(layout: Any, context: Any, *paragraphs: str) -> None:
    column = layout.column(align=True)
    column.scale_y = 0.8
    for paragraph in paragraphs:
        for line in wrap(reword(str(paragraph)), context):
            column.label(text=line, translate=False)


def draw_long_button(layout: Any, context: Any, operator: str, text: str) -> list[Any]:
    """A box of wrapped text that can be clicked. Returns the operator's properties for each line."""
    lines = layout.box().column(align=True)
    lines.scale_y = 0.75
    buttons = []
    for line in wrap(text, context, _BUTTON_MARGINS):
        row = lines.row()
        row.alignment = "LEFT"
        buttons.append(row.operator(operator, text=line, emboss=False, translate=False))
    return buttons


def draw_notes(layout: Any, context: Any, name: str, warnings: str) -> None:
    """Warnings, one to a line, folded away so that they do not push the next buttons out of sight."""
    if notes := warnings.splitlines():
        header, body = layout.panel(name, default_closed=True)
        header.label(text=f"{len(notes)} Note{('s' if len(notes) > 1 else '')}", icon="ERROR")
        for note in notes if body else ():
            draw_message(body, context, note)


def draw_labelled(layout: Any, properties: Any, name: str) -> None:
    """A property in the scene's units and with its whole label, which Blender cuts short beside a menu."""
    name = SHOWN + name if hasattr(properties, SHOWN + name) else name
    declared = properties.bl_rna.properties[name]
    if declared.type in {"ENUM", "POINTER", "STRING"}:
        layout = layout.split(factor=0.42, align=True)
        layout.label(text=declared.name)
        layout.prop(properties, name, text="")
    else:
        layout.prop(properties, name)


def draw_table_settings(layout: Any, properties: Any, names: Iterable[str]) -> None:
    """One that may be left unset has its switch beside it."""
    for name in names:
        if hasattr(properties, f"use_{name}"):
            row = layout.row(align=True)
            row.prop(properties, f"use_{name}", text="")
            field = row.row(align=True)
            field.active = getattr(properties, f"use_{name}")
            draw_labelled(field, properties, name)
        else:
            draw_labelled(layout.column(align=True), properties, name)


def draw_progress(
    layout: Any, context: Any, *operators: type, under_bar: Callable[[Any], None] | None = None
) -> bool:
    """Show the task under way if one of these operators started it, and return whether one did."""
    if session.work.task is None or session.work.started_by not in [each.__name__ for each in operators]:
        return False
    progress = session.work.task.job.progress
    row = layout.row(align=True)
    row.progress(factor=progress.fraction, text=f"{progress.fraction:.0%}")
    row.operator("footfall.cancel", text="", icon="X")
    if under_bar is not None:  # where buttons keep their place as the text changes
        under_bar(layout)
    draw_message(layout, context, progress.stage)
    return True


NONE = "\N{EN DASH}"


def amount(value: float | None, digits: int, unit: str = "") -> str:
    return NONE if value is None else f"{value:,.{digits}f} {unit}".strip()


def draw_figures(layout: Any, figures: dict[str, str], title: str = "") -> None:
    column = layout.column(align=True)
    column.scale_y = 0.85
    if title:
        column.label(text=title, translate=False)
    for name, value in figures.items():
        row = column.row()
        row.label(text=name)
        right = row.row()
        right.alignment = "RIGHT"
        right.label(text=value, translate=False)
