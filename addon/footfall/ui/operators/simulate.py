"""Simulate, the buttons that steer it, Play and Clear."""

import contextlib
import math
from typing import Any

import bpy
from bpy.props import BoolProperty, EnumProperty

from simcore import InputError
from simcore.background import LiveSimulation

from ...actions.inside import enter_live
from ...actions.simulate import clear_run, start_simulation_task
from ...actions.task import Task
from ...storage import get_run_collection
from .. import session
from ..background import BackgroundOperator
from ..base import NO_RUN, is_ready, redraw_sidebars
from ..preview import start_preview, stop_preview

# An action's label, its tooltip, and its pace as a multiple of life's.
PACES = {
    "PAUSE": ("Pause", "Wait here", 0.0),
    "LIFE": ("1×", "Go on as fast as life", 1.0),  # noqa: RUF001
    "FAST": ("5×", "Go on five times as fast as life", 5.0),  # noqa: RUF001
    "FULL": ("Full", "Go on as fast as the computer can", math.inf),
}
_ACTIONS = {
    **{action: texts[:2] for action, texts in PACES.items()},
    "STEP": ("Step", "Pause, and go on by one frame"),
    "STOP": ("Stop and Keep", "End the simulation here, and animate what there is"),
}


class FOOTFALL_OT_simulate(BackgroundOperator, bpy.types.Operator):
    """Walk everyone to the exits, and animate them"""

    bl_idname = "footfall.simulate"
    bl_label = "Simulate"

    watch: BoolProperty(
        name="Watch", description="From a button, simulate no faster than life", options={"SKIP_SAVE"}
    )
    _is_pressed = False  # a script waits, and nobody watches
    _has_entered = False
    _was_playing = False

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        return "Simulate as fast as life, to watch, pause and step" if properties.watch else ""

    def start(self, context: Any) -> Task:
        if not self._is_pressed:
            return start_simulation_task(context)
        return start_simulation_task(context, 1.0 if self.watch else math.inf, session.keep_engine())

    def invoke(self, context: Any, event: Any) -> set[Any]:
        self._is_pressed = True
        outcome = super().invoke(context, event)
        if "RUNNING_MODAL" in outcome:
            start_preview()
            self._was_playing = context.screen.is_animation_playing
            if self._was_playing:
                bpy.ops.screen.animation_cancel(restore_frame=False)
        return outcome

    def follow(self, context: Any) -> None:
        """Go inside as soon as there are people to see."""
        live = session.find_live(context.scene)
        if not self._has_entered and live is not None and len(live.snapshot()) and context.mode == "OBJECT":
            self._has_entered = True
            with contextlib.suppress(InputError):  # the scene has been spoilt meanwhile
                enter_live(context, live)

    def modal(self, context: Any, event: Any) -> set[Any]:
        is_here = self._task is not None and self._task.belongs_to(context.scene)
        outcome = super().modal(context, event)
        if "FINISHED" in outcome and self._was_playing and is_here:
            play(context)
        return outcome

    def cancel(self, context: Any) -> None:
        super().cancel(context)
        if session.work.task is None:
            stop_preview()


class FOOTFALL_OT_steer(bpy.types.Operator):
    """Pause, step, speed up or stop the simulation under way"""

    bl_idname = "footfall.steer"
    bl_label = "Steer Simulation"
    bl_options = {"INTERNAL"}

    action: EnumProperty(name="Action", items=[(action, *texts) for action, texts in _ACTIONS.items()])

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        return _ACTIONS[properties.action][1]

    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("No simulation is under way")
        return session.work.task is not None and isinstance(session.work.task.job, LiveSimulation)

    def execute(self, context: Any) -> set[Any]:
        live = session.work.task.job
        try:
            if self.action in PACES:
                live.set_pace(PACES[self.action][2])
            elif self.action == "STEP":
                live.step()
            else:
                live.stop()
        except InputError as error:
            return session.work.refuse(self, error)
        redraw_sidebars(context, "WINDOW")
        return {"FINISHED"}


class FOOTFALL_OT_play(bpy.types.Operator):
    """Play the run as fast as life, or pause it"""

    bl_idname = "footfall.play"
    bl_label = "Play"
    bl_options = {"INTERNAL"}

    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set(NO_RUN)
        return context.screen is not None and get_run_collection(context.scene) is not None

    def execute(self, context: Any) -> set[Any]:
        if context.screen.is_animation_playing:
            bpy.ops.screen.animation_cancel(restore_frame=False)
        else:
            play(context)
        return {"FINISHED"}


def play(context: Any) -> None:
    if not context.screen.is_animation_playing:
        _show_whole_timeline(context)
        bpy.ops.screen.animation_play(sync=True)  # which drops frames, and leaves the scene's setting


def _show_whole_timeline(context: Any) -> None:
    """A run is far longer than the frames that a timeline shows at first."""
    for area in context.screen.areas:
        if area.ui_type == "TIMELINE":
            region = next(region for region in area.regions if region.type == "WINDOW")
            if region.view2d.region_to_view(region.width, 0)[0] < context.scene.frame_end:
                with context.temp_override(area=area, region=region):
                    bpy.ops.action.view_all()


class FOOTFALL_OT_clear(bpy.types.Operator):
    """Remove the people, the walkable surface and the video's scene. Exits, groups and the building stay"""

    bl_idname = "footfall.clear"
    bl_label = "Clear"
    bl_options = {"UNDO"}

    @classmethod
    def poll(cls, context: Any) -> bool:
        return is_ready(cls, context, needs_run=True)

    def execute(self, context: Any) -> set[Any]:
        clear_run(context.scene)
        return session.work.succeed(self)


CLASSES = (FOOTFALL_OT_simulate, FOOTFALL_OT_steer, FOOTFALL_OT_play, FOOTFALL_OT_clear)
