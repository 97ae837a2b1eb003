"""What operators share that start, or must wait for, a long job."""

from typing import Any

import bpy

from ..made import is_made, run_collection
from . import session

NO_RUN = "There is no run. Press Simulate, or import one"
_BETWEEN_POLLS = 0.05  # s


def is_editable(operator: Any, context: Any) -> bool:
    """An operator's poll, which says why a button is grey."""
    if is_made(context.scene):
        operator.poll_message_set("This is the video's scene. Switch to the building's")
    elif context.scene.library is not None:
        operator.poll_message_set("This scene is linked from another file. Open that file, or make it local")
    else:
        return True
    return False


def is_ready(operator: Any, context: Any, *, needs_run: bool = False) -> bool:
    """As `is_editable`, for an operator that must not overlap with a long job."""
    if not is_editable(operator, context):
        return False
    if session.task is not None or bpy.app.is_job_running("RENDER"):
        operator.poll_message_set("Wait for the work under way, or press Esc")
    elif needs_run and run_collection(context.scene) is None:
        operator.poll_message_set(NO_RUN)
    else:
        return True
    return False


class Polling:
    """An operator that waits on a timer."""

    def start_polling(self, context: Any) -> set[Any]:
        self._timer = context.window_manager.event_timer_add(_BETWEEN_POLLS, window=context.window)
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def stop_polling(self, context: Any) -> None:
        context.window_manager.event_timer_remove(self._timer)
        redraw_sidebars(context, "WINDOW")


def redraw_sidebars(context: Any, *also: str) -> None:
    """`also` names other kinds of region of the 3D views."""
    for window in context.window_manager.windows:
        for area in window.screen.areas:
            for region in area.regions if area.type == "VIEW_3D" else ():
                if region.type in ("UI", *also):
                    region.tag_redraw()
