"""A scene's settings."""

import bpy
from bpy.props import IntProperty, StringProperty

from simcore import Settings
from simcore.scenario import MAX_PEOPLE
from simcore.schema import list_settings

from ...options import SPEED_UP
from .declarations import declare, declared_property


class FootfallScene(bpy.types.PropertyGroup):
    version: IntProperty(default=1, options={"HIDDEN"})  # a file that never stored one has the first
    people: IntProperty(
        name="People",
        description="How many to spread indoors when there is no group; 0 is one to 10 m²",
        min=0,
        max=MAX_PEOPLE,
        soft_max=5000,
        options=set(),
    )
    speed_up: declared_property("speed_up", SPEED_UP, label="Speed-up", soft_max=30)
    made_from: StringProperty(options={"HIDDEN"})  # a digest of what was simulated; empty for an imported run
    summary: StringProperty(options={"HIDDEN"})
    timings: StringProperty(options={"HIDDEN"})  # JSON, of this run and the one before
    warnings: StringProperty(options={"HIDDEN"})


for _name, _declared in list_settings(Settings).items():
    declare(FootfallScene, _name, _declared)

CLASSES = (FootfallScene,)
STORED = ((bpy.types.Scene, "footfall", FootfallScene),)
