"""Looking for fixes, applying one, filming it, and saving the tables of uses."""

from pathlib import Path
from typing import Any

import bpy
from bpy.props import BoolProperty, IntProperty, StringProperty

from simcore.formats import read_use_tables, write_use_tables

from ...actions import fixes
from ...actions.before_after import start_before_and_after
from ...actions.task import Task
from ...storage import get_look, get_table
from ...video.output_path import video_path
from .. import session
from ..background import BackgroundOperator
from ..base import PathDialog, SimpleOperator, is_ready
from ..freshness import note_change
from .video import note_saved


class FOOTFALL_OT_suggest_fixes(BackgroundOperator, bpy.types.Operator):
    """Try changes at the worst jams, and shut each exit and stair in turn. Finished runs outlast Esc"""

    bl_idname = "footfall.suggest_fixes"
    bl_label = "Suggest Fixes"

    fixes: BoolProperty(name="Fixes", description="Look for fixes", default=True, options={"SKIP_SAVE"})
    worst_case: BoolProperty(
        name="Worst Case", description="Shut each exit and stair", default=True, options={"SKIP_SAVE"}
    )

    def start(self, context: Any) -> Task:
        return fixes.start_advice_task(context, fixes=self.fixes, worst_case=self.worst_case)


class _WithAdvice:
    @classmethod
    def poll(cls: Any, context: Any) -> bool:
        cls.poll_message_set("There are no fixes. Press Suggest Fixes")
        return is_ready(cls, context) and fixes.get_advice(context.scene) is not None


def _rank_property() -> Any:
    return IntProperty(
        name="Rank", description="1 is the best; the plan for the target comes last", default=1
    )


class FOOTFALL_OT_apply_fix(_WithAdvice, SimpleOperator, bpy.types.Operator):
    """Add this fix to the scene as markers. Your model stays as it is"""

    bl_idname = "footfall.apply_fix"
    bl_label = "Apply"

    rank: _rank_property()

    def act(self, context: Any) -> None:
        fixes.apply_fix(context, self.rank)
        note_change()


class FOOTFALL_OT_render_fix(BackgroundOperator, bpy.types.Operator):
    """Render a video of the design without this fix and with it, side by side"""

    bl_idname = "footfall.render_fix"
    bl_label = "Before and After"
    bl_options: Any = set()
    slot = session.video
    redrawn = ()

    rank: _rank_property()
    filepath: StringProperty(
        description="An .mp4; if empty, it goes beside the panel's Output",
        subtype="FILE_PATH",
        options={"SKIP_SAVE"},
    )

    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("Press Suggest Fixes first, and wait for any video that is being rendered")
        is_free = session.video.task is None and is_ready(cls, context)
        return is_free and fixes.get_advice(context.scene) is not None

    def start(self, context: Any) -> Task:
        session.video.saved = None
        path = Path(bpy.path.abspath(self.filepath))
        if not self.filepath:
            usual = video_path(get_look(context.scene).output)
            path = usual.with_name(f"{usual.stem} fix {self.rank}.mp4")
        return Task(start_before_and_after(context, self.rank, path), lambda saved: note_saved(self, saved))


class FOOTFALL_OT_forget_fixes(_WithAdvice, SimpleOperator, bpy.types.Operator):
    """Remove these suggestions from the file. Fixes that were applied stay"""

    bl_idname = "footfall.forget_fixes"
    bl_label = "Remove Suggestions"

    def act(self, context: Any) -> None:
        fixes.forget_advice(context.scene)


class FOOTFALL_OT_save_tables(PathDialog, SimpleOperator, bpy.types.Operator):
    """Save the uses and the pre-movement presets as a text file to edit, and use that file"""

    bl_idname = "footfall.save_tables"
    bl_label = "Save Tables"
    _usual_name = "footfall.toml"
    _name_suffix = " tables"

    filepath: StringProperty(subtype="FILE_PATH")
    check_existing: BoolProperty(default=True, options={"HIDDEN"})

    def act(self, context: Any) -> None:
        occupancy = get_table(context.scene, "occupancy")
        tables = read_use_tables(occupancy.tables and bpy.path.abspath(occupancy.tables))
        write_use_tables(tables, bpy.path.abspath(self.filepath))
        occupancy.tables = self.filepath


CLASSES = (
    FOOTFALL_OT_suggest_fixes,
    FOOTFALL_OT_apply_fix,
    FOOTFALL_OT_render_fix,
    FOOTFALL_OT_forget_fixes,
    FOOTFALL_OT_save_tables,
)
