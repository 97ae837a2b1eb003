"""The fields of the picked room or doorway. They store nothing themselves, but read and write its marker."""

from typing import Any

import bpy
import shapely
from bpy.props import FloatProperty, IntProperty

from simcore import Doorway as DoorwaySettings
from simcore.scenario import MAX_PEOPLE
from simcore.schema import list_settings

from ...actions.places import find_picked
from ...blender.units import metres_a_unit
from ...inside.interior import get_interior
from ...inside.places import Doorway, Room, set_people, set_width
from ...storage import stored
from ..freshness import note_change

_WIDTH = list_settings(DoorwaySettings)["width"]
_SAME_FLOOR = 1.0  # m


def _get_people(picked: Any) -> int:
    """A room with no number of its own shows how many started in it in the last run."""
    room = find_picked(bpy.context)
    interior = get_interior(picked.id_data)
    if not isinstance(room, Room):
        return 0
    if room.own_group is not None:
        return int(stored(room.own_group).count)
    if room.marker is not None and stored(room.marker).use_people:
        return int(stored(room.marker).people)
    if room.groups or interior is None or interior.crowd is None:
        return 0
    x, y, z = interior.crowd.starts.T
    is_level = abs(z - room.found.z) < _SAME_FLOOR
    return int(shapely.contains_xy(shapely.Polygon(room.found.outline), x[is_level], y[is_level]).sum())


def _set_people(picked: Any, people: int) -> None:
    if isinstance(room := find_picked(bpy.context), Room):
        set_people(picked.id_data, room, people)
        bpy.context.view_layer.update()
        note_change()


def _get_width(picked: Any) -> float:
    doorway = find_picked(bpy.context)
    return doorway.width / metres_a_unit(picked.id_data) if isinstance(doorway, Doorway) else 0.0


def _set_width(picked: Any, width: float) -> None:
    if isinstance(doorway := find_picked(bpy.context), Doorway):
        set_width(
            picked.id_data, doorway, min(max(width * metres_a_unit(picked.id_data), _WIDTH.low), _WIDTH.high)
        )
        bpy.context.view_layer.update()
        note_change()


class FootfallPicked(bpy.types.PropertyGroup):
    people: IntProperty(
        name="People",
        description="How many people start in this room",
        min=0,
        max=MAX_PEOPLE,
        soft_max=500,
        options=set(),
        get=_get_people,
        set=_set_people,
    )
    width: FloatProperty(
        name="Width",
        description="The clear width to simulate this doorway with. Your model stays as it is",
        unit="LENGTH",
        min=0,
        step=10,
        precision=3,
        options=set(),
        get=_get_width,
        set=_set_width,
    )


CLASSES = (FootfallPicked,)
STORED = ((bpy.types.Scene, "footfall_picked", FootfallPicked),)
