"""What the panels show that is not saved: the tasks under way, and the last errors."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import bpy

from simcore import InputError
from simcore.background import LiveSimulation
from simcore.errors import make_no_room_error

from ..actions.engine import Engine
from ..actions.task import Task, equip_children
from .wording import reword

_IDLE = 600  # s after which the engine's process ends, to give its memory back


@dataclass
class Slot:
    """Holds one task at a time."""

    task: Task | None = None
    started_by: str = ""  # the operator of the task
    error: str = ""

    def stop_task(self) -> None:
        if self.task is not None:
            if self is work and not self.task.job.finished:
                engine.stop_reading()  # which may share the task's process
            self.task.job.cancel()
        self.task = None

    def refuse(self, operator: Any, problem: InputError | OSError) -> set[Any]:
        """Show bad input, or a disk that takes no more, in the panel and as the operator's error."""
        self.error = describe_error(problem)
        operator.report({"ERROR"}, self.error)
        return {"CANCELLED"}

    def succeed(self, operator: Any, warnings: Sequence[str] = ()) -> set[Any]:
        self.error = ""
        for warning in warnings:
            operator.report({"WARNING"}, reword(warning))
        return {"FINISHED"}


@dataclass
class VideoSlot(Slot):
    saved: Path | None = None
    note: str = ""


work = Slot()  # all that changes a scene
video = VideoSlot()  # a render can go on beside that
engine = Engine()


def keep_engine() -> Engine:
    """The process that simulates for the buttons. It stays for a while, so the next press need not wait."""
    if bpy.app.timers.is_registered(_end_idle_engine):
        bpy.app.timers.unregister(_end_idle_engine)
    bpy.app.timers.register(_end_idle_engine, first_interval=_IDLE)
    return engine


def warm_up_soon() -> None:
    """For a panel that is being drawn, which must not start work itself."""
    if engine.needs_warming and not (work.error or bpy.app.timers.is_registered(_warm_up)):
        bpy.app.timers.register(_warm_up)


def _warm_up() -> None:
    try:
        keep_engine().warm_up()
    except InputError as error:
        work.error = describe_error(error)


def _end_idle_engine() -> float | None:
    if work.task is not None:
        return _IDLE
    engine.close()
    return None


def find_live(scene: Any) -> LiveSimulation | None:
    """The scene's simulation, if one is under way."""
    task = work.task
    return task.job if task and task.belongs_to(scene) and isinstance(task.job, LiveSimulation) else None


def describe_error(problem: InputError | OSError) -> str:
    return reword(str(make_no_room_error(problem) if isinstance(problem, OSError) else problem))


@bpy.app.handlers.persistent
def _forget(*_: object) -> None:
    for slot in (work, video):
        slot.stop_task()
        slot.error = ""
    video.saved = None
    video.note = ""
    engine.close()
    for timer in filter(bpy.app.timers.is_registered, (_end_idle_engine, _warm_up)):
        bpy.app.timers.unregister(timer)


HANDLERS = ((bpy.app.handlers.load_pre, _forget),)
SET_UP = (equip_children,)
CLEAN_UP = (_forget,)
