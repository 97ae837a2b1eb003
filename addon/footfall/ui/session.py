"""What the panel shows that is not saved: the task under way, and the last error."""

from collections.abc import Sequence
from typing import Any

import bpy

from simcore import InputError
from simcore.frontend import no_room

from ..task import Task

task: Task | None = None
started_by = ""  # the operator of the task
error = ""


def stop_task() -> None:
    global task
    if task is not None:
        task.job.cancel()
    task = None


def refuse(operator: Any, problem: InputError | OSError) -> set[Any]:
    """Show bad input, or a disk that takes no more, in the panel and as the operator's error."""
    global error
    error = str(no_room(problem) if isinstance(problem, OSError) else problem)
    operator.report({"ERROR"}, error)
    return {"CANCELLED"}


def succeed(operator: Any, warnings: Sequence[str] = ()) -> set[Any]:
    global error
    error = ""
    for warning in warnings:
        operator.report({"WARNING"}, warning)
    return {"FINISHED"}


@bpy.app.handlers.persistent
def _forget(*_: object) -> None:
    global error
    stop_task()
    error = ""


HANDLERS = ((bpy.app.handlers.load_pre, _forget),)
CLEAN_UP = (stop_task,)
