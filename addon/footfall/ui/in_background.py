"""An operator whose work runs in a child process. From a button the window stays alive; a script waits."""

from typing import Any

import bpy

from simcore import InputError

from . import session
from .waiting import Polling, is_ready, redraw_sidebars


class InBackground(Polling):
    bl_options = {"UNDO"}
    report: Any

    @classmethod
    def poll(cls, context: Any) -> bool:
        return is_ready(cls, context)

    def start(self, context: Any, warnings: list[str]) -> Any:
        """The job, or None if there is nothing to do."""
        raise NotImplementedError

    def finish(self, result: Any, scene: bpy.types.Scene, warnings: list[str]) -> tuple[str, ...]:
        """Put the job's result into the scene, and return the warnings to show."""
        raise NotImplementedError

    def _start(self, context: Any) -> None:
        self._scene, self._warnings = context.scene.name, list[str]()
        self._job = self.start(context, self._warnings)

    def _finish(self) -> set[Any]:
        if self._job is None:
            return session.succeed(self)
        result = self._job.result()
        if self._scene not in bpy.data.scenes:
            raise InputError(f"The scene {self._scene!r} was renamed or removed meanwhile. Try again.")
        return session.succeed(self, self.finish(result, bpy.data.scenes[self._scene], self._warnings))

    def execute(self, context: Any) -> set[Any]:
        try:
            self._start(context)
            return self._finish()
        except InputError as error:
            return session.refuse(self, error)

    def invoke(self, context: Any, event: Any) -> set[Any]:
        try:
            self._start(context)
        except InputError as error:
            return session.refuse(self, error)
        if self._job is None:
            return self._finish()
        session.simulation, session.error = self._job, ""
        return self.start_polling(context)

    def modal(self, context: Any, event: Any) -> set[Any]:
        if event.type == "ESC" or session.simulation is None:
            self.cancel(context)
            self.report({"INFO"}, "Cancelled; nothing was changed")
            return {"CANCELLED"}
        if event.type != "TIMER":
            return {"PASS_THROUGH"}
        if not self._job.finished:
            redraw_sidebars(context)
            return {"PASS_THROUGH"}
        try:
            return self._finish()
        except InputError as error:
            return session.refuse(self, error)
        finally:
            self.cancel(context)

    def cancel(self, context: Any) -> None:
        session.stop_simulation()
        self.stop_polling(context)
