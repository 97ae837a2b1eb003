"""Simulate and Clear."""

from typing import Any

import bpy

from ..actions import show_run, start_simulation
from ..playback.baking import clear
from ..scene.scenario import keep_exits, read_scene
from ..scene.stored import stored
from ..scene.understood import remove_reading, show_surfaces
from . import session
from .in_background import InBackground
from .waiting import is_ready


class FOOTFALL_OT_simulate(InBackground, bpy.types.Operator):
    """Walk everyone to the exits, and animate them"""

    bl_idname = "footfall.simulate"
    bl_label = "Simulate"

    def start(self, context: Any, warnings: list[str]) -> Any:
        return start_simulation(read_scene(context, warnings))

    def finish(self, result: Any, scene: bpy.types.Scene, warnings: list[str]) -> tuple[str, ...]:
        run = show_run(result, scene, warnings)
        keep_exits(scene, run.layout.exits)
        show_surfaces(scene, False)  # the surface would cover the people
        return run.warnings


class FOOTFALL_OT_clear(bpy.types.Operator):
    """Remove the people, the walkable surface and the video's scene. Exits, groups and the building stay"""

    bl_idname = "footfall.clear"
    bl_label = "Clear"
    bl_options = {"UNDO"}

    @classmethod
    def poll(cls, context: Any) -> bool:
        return is_ready(cls, context, needs_run=True)

    def execute(self, context: Any) -> set[Any]:
        clear(context.scene)
        remove_reading(context.scene)
        stored(context.scene).summary = stored(context.scene).warnings = ""
        return session.succeed(self)


CLASSES = (FOOTFALL_OT_simulate, FOOTFALL_OT_clear)
