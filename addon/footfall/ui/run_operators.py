"""Simulate and Clear. From a button, Simulate keeps the window alive; from a script it blocks."""

from typing import Any

import bpy

from simcore import InputError

from ..actions import show_run, start_simulation
from ..playback.baking import clear
from ..scene.scenario import read_scene
from ..scene.stored import stored
from . import session
from .waiting import Polling, is_ready, redraw_sidebars


class FOOTFALL_OT_simulate(Polling, bpy.types.Operator):
    """Walk everyone to the exits, and animate them"""

    bl_idname = "footfall.simulate"
    bl_label = "Simulate"
    bl_options = {"UNDO"}

    @classmethod
    def poll(cls, context: Any) -> bool:
        return is_ready(cls, context)

    def _start(self, context: Any) -> None:
        self._scene, self._warnings = context.scene.name, list[str]()
        self._simulation = start_simulation(read_scene(context, self._warnings))

    def _finish(self) -> set[Any]:
        run = self._simulation.result()
        if self._scene not in bpy.data.scenes:
            raise InputError(f"The scene {self._scene!r} was renamed or removed meanwhile. Simulate again.")
        return session.succeed(self, show_run(run, bpy.data.scenes[self._scene], self._warnings).warnings)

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
        session.simulation, session.error = self._simulation, ""
        return self.start_polling(context)

    def modal(self, context: Any, event: Any) -> set[Any]:
        if event.type == "ESC" or session.simulation is None:
            self.cancel(context)
            self.report({"INFO"}, "Simulation cancelled; nothing was changed")
            return {"CANCELLED"}
        if event.type != "TIMER":
            return {"PASS_THROUGH"}
        if not self._simulation.finished:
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


class FOOTFALL_OT_clear(bpy.types.Operator):
    """Remove the people and the video's scene. Exits, groups and the building stay"""

    bl_idname = "footfall.clear"
    bl_label = "Clear"
    bl_options = {"UNDO"}

    @classmethod
    def poll(cls, context: Any) -> bool:
        return is_ready(cls, context, needs_run=True)

    def execute(self, context: Any) -> set[Any]:
        clear(context.scene)
        stored(context.scene).summary = stored(context.scene).warnings = ""
        return session.succeed(self)


CLASSES = (FOOTFALL_OT_simulate, FOOTFALL_OT_clear)
