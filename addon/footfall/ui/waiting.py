"""What operators share that start, or must wait for, a long job."""

from typing import Any

import bpy

from ..made import is_made, run_collection
from . import session


def is_ready(operator: Any, context: Any, *, needs_run: bool = False) -> bool:
    """An operator's poll, which says why a button is grey."""
    if is_made(context.scene):
        operator.poll_message_set("This is the video's scene. Switch to the building's")
    elif session.simulation is not None or bpy.app.is_job_running("RENDER"):
        operator.poll_message_set("Wait for the simulation or the render, or press Esc")
    elif needs_run and run_collection(context.scene) is None:
        operator.poll_message_set("There is no run. Press Simulate, or import one")
    else:
        return True
    return False


class Polling:
    """An operator that waits on a timer."""

    def start_polling(self, context: Any) -> set[Any]:
        self._timer = context.window_manager.event_timer_add(0.1, window=context.window)
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def stop_polling(self, context: Any) -> None:
        context.window_manager.event_timer_remove(self._timer)
        redraw_sidebars(context)


def redraw_sidebars(context: Any) -> None:
    for window in context.window_manager.windows:
        for area in window.screen.areas:
            for region in area.regions:
                if region.type == "UI":
                    region.tag_redraw()
