"""An operator whose work runs in a child process. From a button the window stays alive; a script waits."""

from typing import Any

import bpy

from simcore import InputError

from ..actions.sources import protect_sources
from ..actions.task import Task
from . import session
from .base import is_ready, redraw_sidebars
from .freshness import note_change

_BETWEEN_POLLS = 0.05  # s


class BackgroundOperator:
    bl_options = {"UNDO"}
    report: Any
    slot: session.Slot = session.work
    redrawn: tuple[str, ...] = ("WINDOW",)  # the regions that show progress, beside the sidebars
    _drawn: object = None

    @classmethod
    def poll(cls, context: Any) -> bool:
        return is_ready(cls, context)

    def start(self, context: Any) -> Task | None:
        """None if there is nothing to do."""
        raise NotImplementedError

    def follow(self, context: Any) -> None:
        """Called at each look at a task that is still under way."""

    def report_stop(self, by_esc: bool) -> set[Any]:
        """Tell the user that the task was stopped, and return the operator's result."""
        self.report({"INFO"}, "Cancelled; nothing was changed")
        return {"CANCELLED"} if by_esc else {"CANCELLED", "PASS_THROUGH"}

    def execute(self, context: Any) -> set[Any]:
        try:
            with protect_sources():
                task = self.start(context)
            return self.slot.succeed(self, task.conclude() if task else ())
        except (InputError, OSError) as error:
            return self.slot.refuse(self, error)
        finally:
            note_change()

    def invoke(self, context: Any, event: Any) -> set[Any]:
        try:
            with protect_sources():
                self._task = self.start(context)
        except (InputError, OSError) as error:
            return self.slot.refuse(self, error)
        if self._task is None:
            return self.slot.succeed(self)
        self.slot.task = self._task
        self.slot.started_by = type(self).__name__
        self.slot.error = ""
        self._timer = context.window_manager.event_timer_add(_BETWEEN_POLLS, window=context.window)
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: Any, event: Any) -> set[Any]:
        # The release of an Esc that cancelled something else comes by here too.
        is_esc = event.type == "ESC" and event.value == "PRESS" and not context.screen.is_animation_playing
        if is_esc or self._task is None or self.slot.task is not self._task:
            self.cancel(context)
            return self.report_stop(is_esc)
        if event.type != "TIMER":
            return {"PASS_THROUGH"}
        if not self._task.job.finished or _is_dragging(context):
            self.follow(context)
            progress = self._task.job.progress
            if progress != self._drawn:
                self._drawn = progress
                redraw_sidebars(context, *self.redrawn)
            return {"PASS_THROUGH"}
        try:
            return self.slot.succeed(self, self._task.conclude())
        except (InputError, OSError) as error:
            return self.slot.refuse(self, error)
        finally:
            self.cancel(context)

    def cancel(self, context: Any) -> None:
        if self.slot.task is self._task:
            self.slot.stop_task()
        context.window_manager.event_timer_remove(self._timer)
        note_change()
        redraw_sidebars(context, "WINDOW")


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
        session.work.stop_task()
        return {"FINISHED"}


CLASSES = (FOOTFALL_OT_cancel,)
