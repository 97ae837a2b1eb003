"""Simulate, Clear and Render Video. From a button they keep the window alive; from a script they block."""

from pathlib import Path
from typing import Any

import bpy
from bpy.props import StringProperty

from simcore import InputError

from ..actions import prepare_video, render_video, show_run, start_simulation
from ..made import is_made, run_collection
from ..playback.baking import clear
from ..scene.scenario import read_scene
from ..scene.stored import stored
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


class _Polling:
    """An operator that waits on a timer."""

    def start_polling(self, context: Any) -> set[Any]:
        self._timer = context.window_manager.event_timer_add(0.1, window=context.window)
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def stop_polling(self, context: Any) -> None:
        context.window_manager.event_timer_remove(self._timer)
        _redraw(context)


def _redraw(context: Any) -> None:
    for window in context.window_manager.windows:
        for area in window.screen.areas:
            for region in area.regions:
                if region.type == "UI":
                    region.tag_redraw()


class FOOTFALL_OT_simulate(_Polling, bpy.types.Operator):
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
            _redraw(context)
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


class FOOTFALL_OT_render_video(_Polling, bpy.types.Operator):
    """Render the run to an MP4, with the storeys pulled apart and the walls cut low"""

    bl_idname = "footfall.render_video"
    bl_label = "Render Video"
    bl_options = {"UNDO"}

    filepath: StringProperty(subtype="FILE_PATH", options={"SKIP_SAVE"})
    filter_glob: StringProperty(default="*.mp4", options={"HIDDEN"})
    check_existing: bpy.props.BoolProperty(default=True, options={"HIDDEN"})
    _from_button = False

    @classmethod
    def poll(cls, context: Any) -> bool:
        return is_ready(cls, context, needs_run=True)

    def invoke(self, context: Any, event: Any) -> set[Any]:
        self._from_button = True
        self.filepath = self.filepath or str(
            Path(bpy.data.filepath or Path.home() / "footfall").with_suffix(".mp4")
        )
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def execute(self, context: Any) -> set[Any]:
        self._path = Path(bpy.path.abspath(self.filepath))
        try:
            if not self._from_button:
                render_video(context, self._path)
                return session.succeed(self)
            self._render = prepare_video(context, self._path)
            self._render.start(blocking=False)
        except InputError as error:
            return session.refuse(self, error)
        return self.start_polling(context)

    def modal(self, context: Any, event: Any) -> set[Any]:
        if event.type != "TIMER" or bpy.app.is_job_running("RENDER"):
            return {"PASS_THROUGH"}
        self.stop_polling(context)
        whole = self._render.finish()
        self.report({"INFO"}, f"Saved {self._path}" if whole else "Rendering cancelled; no video was written")
        return session.succeed(self)

    def cancel(self, context: Any) -> None:
        if hasattr(self, "_render"):  # not yet, when it is the file browser that is cancelled
            self.stop_polling(context)
            self._render.finish()


CLASSES = (FOOTFALL_OT_simulate, FOOTFALL_OT_clear, FOOTFALL_OT_render_video)
