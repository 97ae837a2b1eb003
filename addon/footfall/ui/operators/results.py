"""Measuring the run, writing its report, and looking at its jams."""

from pathlib import Path
from typing import Any

import bpy
from bpy.props import IntProperty

from simcore import InputError

from ...actions.inside import show_jam
from ...actions.measure import get_measures, start_measuring_task
from ...actions.task import Task
from ..background import BackgroundOperator
from ..base import FolderDialog, ReportDialog, ViewOperator, is_ready


class _MeasureOperator(BackgroundOperator):
    _task: Task | None = None
    _asked = False

    @classmethod
    def poll(cls, context: Any) -> bool:
        return is_ready(cls, context, needs_run=True)

    def execute(self, context: Any) -> set[Any]:
        return (
            BackgroundOperator.invoke(self, context, None)
            if self._asked
            else BackgroundOperator.execute(self, context)
        )

    def cancel(self, context: Any) -> None:
        if self._task is not None:  # Blender also calls this when the file browser is closed
            BackgroundOperator.cancel(self, context)


class FOOTFALL_OT_measure(_MeasureOperator, bpy.types.Operator):
    """Measure the run: its times, jams and exits, and the lines and areas as they now lie"""

    bl_idname = "footfall.measure"
    bl_label = "Measure"

    def start(self, context: Any) -> Task:
        return start_measuring_task(context)


class FOOTFALL_OT_write_report(ReportDialog, _MeasureOperator, bpy.types.Operator):
    """Write the run's figures, plots, maps and replay as one web page"""

    bl_idname = "footfall.write_report"
    bl_label = "Write Report"

    def start(self, context: Any) -> Task:
        return start_measuring_task(
            context, show=self.show and self._asked, report=Path(bpy.path.abspath(self.filepath))
        )


class FOOTFALL_OT_write_tables(FolderDialog, _MeasureOperator, bpy.types.Operator):
    """Write the run's measures as CSV files, with a row for each person, frame and cell of the maps"""

    bl_idname = "footfall.write_tables"
    bl_label = "Write Tables"

    def start(self, context: Any) -> Task:
        return start_measuring_task(context, tables=Path(bpy.path.abspath(self.directory)))


def _jams(context: Any) -> list[dict[str, Any]]:
    return (get_measures(context.scene) or {}).get("jams", [])


class FOOTFALL_OT_show_jam(ViewOperator, bpy.types.Operator):
    """Look down on a jam on its storey, at the time of its longest queue"""

    bl_idname = "footfall.show_jam"
    bl_label = "Show Jam"

    rank: IntProperty(name="Rank", default=1, min=1)

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        return "".join(
            f"{jam['place']}: {jam['people']:,} people lost {jam['lost']:,.0f} s between them. At "
            f"{jam['worst_at']:.0f} s, {jam['longest_queue']:,} were queuing.\nClick to look at it then"
            for jam in _jams(context)[properties.rank - 1 : properties.rank]
        )

    def act(self, context: Any) -> None:
        if self.rank > len(jams := _jams(context)):
            raise InputError(f"There is no jam of rank {self.rank}. Press Measure, and choose from the list.")
        if context.screen is not None and context.screen.is_animation_playing:
            bpy.ops.screen.animation_cancel(restore_frame=False)
        show_jam(context, jams[self.rank - 1])


CLASSES = (FOOTFALL_OT_measure, FOOTFALL_OT_write_report, FOOTFALL_OT_write_tables, FOOTFALL_OT_show_jam)
