"""Lifts and escalators as markers, and back.

An escalator's marker lies flat, at the end where one steps on.
"""

import math
from collections.abc import Sequence
from typing import Any

import bpy
import numpy as np

from simcore import Escalator, InputError, Lift, Scenario
from simcore.errors import at_place
from simcore.geometry import find_ground

from ..blender.meshes import read_vertices
from ..blender.units import metres_a_unit, to_metres
from ..storage import as_typed, stored
from .markers import add_marker

LIFT_SETTINGS = ("capacity", "speed", "acceleration", "door_time", "transfer_time")
ESCALATOR_SETTINGS = ("speed", "walkers")

_TIP = 0.4  # m, of the arrow that shows an escalator's way


def add_lift(scene: bpy.types.Scene, lift: Lift, ground: float) -> Any:
    """`ground` is the height in m at which to show one that lists no stops."""
    z = lift.stops[0] if lift.stops else ground
    obj = add_marker(scene, "LIFT", lift.name, [(x, y, z) for x, y in lift.polygon])
    properties = stored(obj).lift
    for name in LIFT_SETTINGS:
        setattr(properties, name, getattr(lift, name))
    properties.stops = " ".join(f"{height:.10g}" for height in lift.stops or ())
    return obj


def read_lift_settings(obj: Any) -> dict[str, Any]:
    """All the fields of a Lift but its name and its polygon."""
    properties = stored(obj).lift
    try:
        stops = [float(word) for word in properties.stops.replace(", ", " ").replace(";", " ").split()]
    except ValueError:
        raise InputError(
            f"Lift {obj.name!r}: its stops are not a list of heights. Write them like 0 3.5 7, or leave "
            "them empty."
        ) from None
    return {name: as_typed(getattr(properties, name)) for name in LIFT_SETTINGS} | {"stops": stops or None}


def add_escalator(scene: bpy.types.Scene, escalator: Escalator) -> Any:
    x, y = escalator.length / 2, escalator.width / 2
    arrow = [(-x, -y, 0), (x - _TIP, -y, 0), (x, 0, 0), (x - _TIP, y, 0), (-x, y, 0)]
    obj = add_marker(scene, "ESCALATOR", escalator.name, arrow)
    middle = np.add(escalator.start, escalator.end)[:2] / 2
    obj.location = np.append(middle, escalator.start[2]) / metres_a_unit(scene)
    obj.rotation_euler.z = math.atan2(*escalator.heading[::-1])
    properties = stored(obj).escalator
    properties.rise = escalator.end[2] - escalator.start[2]
    properties.use_stops = escalator.stops is not None
    properties.stops = escalator.stops or 0
    for name in ESCALATOR_SETTINGS:
        setattr(properties, name, getattr(escalator, name))
    return obj


def add_transport(scene: bpy.types.Scene, scenario: Scenario, storeys: Sequence[float]) -> None:
    """`storeys` are the building's floor heights in m, if they are known."""
    for lift in scenario.lifts:
        add_lift(scene, lift, find_ground(storeys))
    for escalator in scenario.escalators:
        add_escalator(scene, escalator)


def read_escalator(obj: Any, scene: bpy.types.Scene) -> Escalator:
    """It runs along the object's own X."""
    properties = stored(obj).escalator
    with at_place(f"Escalator {obj.name!r}"):
        x, y, _ = obj.matrix_world.col[0].xyz
        if obj.type != "MESH" or not obj.data.vertices or math.hypot(x, y) < 1e-9:
            raise InputError("it is no mesh that lies on the floor. Add a new one.")
        axes = np.array([(x, y), (-y, x)]) / math.hypot(x, y)
        vertices = to_metres(read_vertices(obj.data), obj.matrix_world, scene)
        along, across = axes @ vertices[:, :2].T
        middle = (across.min() + across.max()) / 2
        start, end = np.array([(along.min(), middle), (along.max(), middle)]) @ axes
        z = vertices[:, 2].min()
        return Escalator(
            name=obj.name,
            start=tuple(np.append(start, z).round(4)),
            end=tuple(np.append(end, z + properties.rise).round(4)),
            width=round(float(np.ptp(across)), 4),
            stops=as_typed(properties.stops) if properties.use_stops else None,
            **{name: as_typed(getattr(properties, name)) for name in ESCALATOR_SETTINGS},
        )
