"""The settings of a lift's and an escalator's marker."""

import bpy
from bpy.props import BoolProperty, FloatProperty, StringProperty

from simcore import Escalator, Lift
from simcore.schema import list_settings

from ...scene.transport import ESCALATOR_SETTINGS, LIFT_SETTINGS
from .declarations import declare, declared_property

_ESCALATOR = list_settings(Escalator)


class FootfallLift(bpy.types.PropertyGroup):
    stops: StringProperty(name="Stops (m)", description=list_settings(Lift)["stops"].help, options=set())


class FootfallEscalator(bpy.types.PropertyGroup):
    rise: FloatProperty(
        name="Rise (m)",
        description="How far up it leads; below 0 it leads down, and at 0 it is a moving walk",
        precision=3,
        options=set(),
    )
    use_stops: BoolProperty(name="Stops", description="It stops at a set time", options=set())
    stops: declared_property("stops", _ESCALATOR["stops"], 60.0, "Stops At")


for _name in LIFT_SETTINGS:
    declare(FootfallLift, _name, list_settings(Lift)[_name])
for _name in ESCALATOR_SETTINGS:
    declare(FootfallEscalator, _name, _ESCALATOR[_name])
