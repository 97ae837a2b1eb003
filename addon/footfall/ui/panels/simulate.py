"""The Simulate panel and its settings."""

from typing import Any

import bpy

from simcore import Settings
from simcore.schema import list_settings

from ...inside.survey import get_survey
from ...scene.bonsai import SHOWN_IN_2D
from ...storage import get_run_collection, stored
from .. import session
from ..operators.simulate import PACES, FOOTFALL_OT_simulate
from .widgets import BuildingSidebar, draw_labelled, draw_message, draw_notes, draw_progress

_COMMON = ("crowd", "model", "duration", "seed")


def _draw_steering(layout: Any) -> None:
    column = layout.column(align=True)
    row = column.row(align=True)
    for action, (label, _, pace) in PACES.items():
        looks = {"text": label} if pace else {"text": "", "icon": "PAUSE"}
        row.operator("footfall.steer", depress=session.work.task.job.pace == pace, **looks).action = action
    column.operator("footfall.steer", text="Step", icon="FRAME_NEXT").action = "STEP"
    column.operator("footfall.steer", text="Stop and Keep", icon="CHECKMARK").action = "STOP"


class FOOTFALL_PT_simulate(BuildingSidebar, bpy.types.Panel):
    bl_label = "Simulate"
    bl_order = 30

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        if draw_progress(layout, context, FOOTFALL_OT_simulate, under_bar=_draw_steering):
            return
        row = layout.row(align=True)
        row.scale_y = 1.5
        row.operator("footfall.simulate", icon="PHYSICS")
        row.operator("footfall.simulate", text="", icon="HIDE_OFF").watch = True
        if session.work.error:
            draw_message(layout, context, session.work.error, "Nothing was changed", "CANCEL")
        if session.work.error.startswith(SHOWN_IN_2D):
            layout.operator("footfall.read_file", icon="IMPORT")
        row = layout.row(align=True)
        is_playing = context.screen.is_animation_playing
        row.operator(
            "footfall.play", **({"text": "Pause", "icon": "PAUSE"} if is_playing else {"icon": "PLAY"})
        )
        row.operator("footfall.render_video", text="Video", icon="RENDER_ANIMATION")
        row.operator("footfall.clear", icon="TRASH")
        # The Video panel lies below the fold of a small screen.
        if session.video.task is not None:
            progress = session.video.task.job.progress
            layout.progress(factor=progress.fraction, text=progress.stage)
        elif session.video.error:
            draw_message(layout, context, session.video.error, "No video was made", "CANCEL")
        elif session.video.saved is not None and session.video.saved.suffix.lower() == ".mp4":
            layout.operator("footfall.open_video", icon="FILE_MOVIE")
        if get_run_collection(context.scene) is not None:
            survey = get_survey(context.scene)
            doubts = () if survey is None else survey.warnings
            notes = [note for note in stored(context.scene).warnings.splitlines() if note not in doubts]
            draw_notes(layout, context, "footfall_run_notes", "\n".join(notes))


class _Settings(BuildingSidebar):
    bl_options = {"DEFAULT_CLOSED"}

    def names(self, model: str) -> list[str]:
        raise NotImplementedError

    def draw(self: Any, context: Any) -> None:
        for name in self.names(stored(context.scene).model):
            draw_labelled(self.layout, stored(context.scene), name)


class FOOTFALL_PT_settings(_Settings, bpy.types.Panel):
    bl_label = "Settings"
    bl_parent_id = "FOOTFALL_PT_simulate"

    def draw_header_preset(self, context: Any) -> None:
        self.layout.emboss = "NONE"
        self.layout.popover("FOOTFALL_PT_presets", text="", icon="PRESET")

    def names(self, model: str) -> list[str]:
        return [
            *_COMMON,
            *(name for name, declared in list_settings(Settings).items() if declared.model == model),
        ]


class FOOTFALL_PT_advanced(_Settings, bpy.types.Panel):
    bl_label = "Advanced"
    bl_parent_id = "FOOTFALL_PT_settings"

    def names(self, model: str) -> list[str]:
        return [
            name for name, each in list_settings(Settings).items() if not each.model and name not in _COMMON
        ]


CLASSES = (FOOTFALL_PT_simulate, FOOTFALL_PT_settings, FOOTFALL_PT_advanced)
