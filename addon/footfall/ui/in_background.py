"""An operator whose work runs in a child process. From a button the window stays alive; a script waits."""

from collections.abc import Callable
from typing import Any

import bpy

from simcore import InputError

from ..task import Task
from . import session
from .drawing import draw_message
from .waiting import Polling, is_ready, redraw_sidebars


class InBackground(Polling):
    bl_options = {"UNDO"}
    report: Any
    _drawn: object = None

    @classmethod
    def poll(cls, context: Any) -> bool:
        return is_ready(cls, context)

    def start(self, context: Any) -> Task | None:
        """None if there is nothing to do."""
        raise NotImplementedError

    def execute(self, context: Any) -> set[Any]:
        try:
            task = self.start(context)
            return session.succeed(self, task.conclude() if task else ())
        except (InputError, OSError) as error:
            return session.refuse(self, error)

    def invoke(self, context: Any, event: Any) -> set[Any]:
        try:
            self._task = self.start(context)
        except (InputError, OSError) as error:
            return session.refuse(self, error)
        if self._task is None:
            return session.succeed(self)
        session.task, session.started_by, session.error = self._task, type(self).__name__, ""
        return self.start_polling(context)

    def modal(self, context: Any, event: Any) -> set[Any]:
        # The release of an Esc that cancelled something else comes by here too.
        is_esc = event.type == "ESC" and event.value == "PRESS" and not context.screen.is_animation_playing
        if is_esc or self._task is None or session.task is not self._task:
            self.cancel(context)
            self.report({"INFO"}, "Cancelled; nothing was changed")
            return {"CANCELLED"} if is_esc else {"CANCELLED", "PASS_THROUGH"}
        if event.type != "TIMER":
            return {"PASS_THROUGH"}
        if not self._task.job.finished or _is_dragging(context):
            if self._task.job.progress is not self._drawn:
                self._drawn = self._task.job.progress
                redraw_sidebars(context, "WINDOW")
            return {"PASS_THROUGH"}
        try:
            return session.succeed(self, self._task.conclude())
        except (InputError, OSError) as error:
            return session.refuse(self, error)
        finally:
            self.cancel(context)

    def cancel(self, context: Any) -> None:
        if session.task is self._task:
            session.stop_task()
        self.stop_polling(context)


def _is_dragging(context: Any) -> bool:
    """A transform holds on to its objects, and makes an undo step when it ends."""
    running = (each for window in context.window_manager.windows for each in window.modal_operators)
    return any(each is not None and each.bl_idname.startswith("TRANSFORM_OT") for each in running)


class FOOTFALL_OT_cancel(bpy.types.Operator):
    """End the work under way, and change nothing (Esc)"""

    bl_idname = "footfall.cancel"
    bl_label = "Cancel"
    bl_options = {"INTERNAL"}

    def execute(self, context: Any) -> set[Any]:
        session.stop_task()
        return {"FINISHED"}


def draw_progress(
    layout: Any, context: Any, *operators: type, under_bar: Callable[[Any], None] | None = None
) -> bool:
    """Show the task under way if one of these operators started it, and return whether one did."""
    if session.task is None or session.started_by not in [each.__name__ for each in operators]:
        return False
    progress, row = session.task.job.progress, layout.row(align=True)
    row.progress(factor=progress.fraction, text=f"{progress.fraction:.0%}")
    row.operator("footfall.cancel", text="", icon="X")
    if under_bar is not None:  # where buttons keep their place as the text changes
        under_bar(layout)
    draw_message(layout, context, progress.stage)
    return True


CLASSES = (FOOTFALL_OT_cancel,)
