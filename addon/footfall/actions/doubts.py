"""The cures for what is doubtful about a building, by the kind of the notice."""

from typing import Any

import numpy as np
import shapely

from simcore import Exit, InputError

from ..blender.datablocks import is_generated
from ..blender.units import to_metres
from ..blender.visibility import list_visible
from ..inside.places import make_exit, name_new_exit, outline_marker, set_shut, unmake_exit
from ..inside.view import Point
from ..scene.markers import add_exit, list_markers, markers, select_only
from ..storage import get_part, stored
from .places import find_places

# A cure's label and its tooltip.
CURES = {
    "SHUT": ("Keep It Shut", "Nobody can pass here"),
    "OPEN": ("Read as Door", "Let people pass through the object that stands here"),
    "EXIT": ("Make an Exit Here", "People who reach this place have left"),
    "NO_EXIT": ("Not an Exit", "Remove the exit that is here"),
}
# For each kind of notice, its cure and what else the user can do.
REMEDIES = {
    "leaves": ("SHUT", ""),
    "doubtful-leaves": ("SHUT", ""),
    "shut-pane": ("OPEN", ""),
    "rejected-door": ("EXIT", ""),
    "doubtful-exit": ("NO_EXIT", ""),
    "no-facade": ("EXIT", "Or press Whole Building, and add the facade."),
    "cut-off": ("EXIT", "Or click the door that blocks the way, and set Read As to Door."),
    "assumed-floor": ("", "If there is no floor here, press Whole Building and wall it off."),
}
_HALF_EXIT = 0.5  # m
_AT_PLACE = 1.0  # m
_WAIST = 1.0  # m
_AT_PANE = 0.15  # m
_MAX_DOOR = 4.0  # m along each axis


def apply_cure(context: Any, cure: str, point: Point) -> None:
    scene = context.scene
    places = find_places(context)
    doorway = None if places is None else places.doorway_at(point)
    if cure == "OPEN":
        get_part(pane := _find_pane(context, point)).role = "DOOR"
        select_only(context, pane)
    elif cure == "SHUT":
        if doorway is None:
            raise InputError("No doorway is here. Click the door, and set Read As to Locked Door.")
        set_shut(scene, doorway, True)
    elif cure == "NO_EXIT":
        if (exit := _find_exit(context, point)) is None:
            raise InputError("No exit is here any more. Press Read Building.")
        unmake_exit(exit, list_markers(context))
    elif (exit := _find_exit(context, point)) is not None:
        raise InputError(f"{exit.name!r} is here already. Press Simulate.")
    elif doorway is not None:
        make_exit(scene, doorway)
    else:
        corners = point[:2] + _HALF_EXIT * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
        add_exit(scene, Exit(name=name_new_exit(scene), polygon=corners.round(3), z=point[2]))


def _find_exit(context: Any, point: Point) -> Any:
    apart = {}
    for exit in markers(context, "EXIT"):
        area, z = outline_marker(exit, context.scene)
        apart[exit] = max(area.distance(shapely.Point(point[:2])), abs(z - point[2]))
    nearest = min(apart, key=apart.__getitem__, default=None)
    return nearest if nearest is not None and apart[nearest] < _AT_PLACE else None


def _find_pane(context: Any, point: Point) -> Any:
    """The smallest object of a door's size that stands at a point of the floor."""
    waist = np.array(point) + np.array([0, 0, _WAIST])
    sizes = {}
    for obj in list_visible(context):
        if (
            obj.type == "MESH"
            and obj.library is None
            and stored(obj).kind == "NONE"
            and not is_generated(obj)
        ):
            corners = to_metres(np.array(obj.bound_box), obj.matrix_world, context.scene)
            is_here = (corners.min(axis=0) - _AT_PANE <= waist) & (waist <= corners.max(axis=0) + _AT_PANE)
            if is_here.all() and np.ptp(corners, axis=0).max() < _MAX_DOOR:
                sizes[obj] = float(np.linalg.norm(np.ptp(corners, axis=0)))
    if not sizes:
        raise InputError(
            "The pane is part of a larger object. Select its faces in Edit Mode, and separate them with P."
        )
    return min(sizes, key=sizes.__getitem__)
