"""Clicking on rooms, doorways and markers, and placing new markers."""

from typing import Any

import numpy as np

from ..blender.units import metres_a_unit
from ..inside.framing import list_viewports
from ..inside.interior import Interior, get_shown_interior
from ..inside.picking import Ray, aim, find_floor, pick_marker, pick_object, pick_place
from ..inside.places import Doorway, Places, Room
from ..inside.survey import get_survey
from ..inside.view import Point, get_view
from ..scene.marker_kinds import MARKER_KINDS
from ..scene.markers import list_markers, select_only
from ..storage import stored

_BEYOND_SHOWN = 6.0  # m from what is shown of a storey, within which the 3D cursor counts as on it


def find_places(context: Any) -> Places | None:
    survey = get_survey(context.scene)
    return None if survey is None else Places(survey, context.scene, list_markers(context))


def find_picked(context: Any) -> Room | Doorway | None:
    pick = get_view(context.scene).pick
    if pick is None or pick.kind not in ("ROOM", "DOORWAY") or (places := find_places(context)) is None:
        return None
    return places.room_at(pick.point) if pick.kind == "ROOM" else places.doorway_at(pick.point)


def _can_be_clicked(marker: Any, is_new_room: bool) -> bool:
    kind = stored(marker).kind
    return marker.visible_get() and kind != "ROOM" and (MARKER_KINDS[kind].is_in_front or not is_new_room)


def click(
    context: Any, interior: Interior, ray: Ray, tolerance: float, *, is_cursor_only: bool = False
) -> None:
    """Pick the room or the doorway that a ray of the view meets, and select the object there.

    `tolerance` is the m by which a small thing may be missed.
    """
    scene = context.scene
    pick = None
    obj = None
    if aimed := aim(interior, get_view(scene).storey, ray):
        scene.cursor.location = np.array(aimed[1]) / metres_a_unit(scene)
    if is_cursor_only:
        return
    if aimed:
        ray, point = aimed
        places = find_places(context)
        pick = None if places is None else pick_place(places, ray, point, tolerance)
        if pick is None or pick.kind != "DOORWAY":
            # A marker that covers a room's floor waits for the second click, so that the room comes first.
            is_new_room = (
                pick is not None and places is not None and find_picked(context) != places.room_at(point)
            )
            shown = [each for each in list_markers(context) if _can_be_clicked(each, is_new_room)]
            obj = pick_marker(interior, scene, shown, point, tolerance) or pick_object(context, ray, point)
    get_view(scene).pick = pick
    select_only(context, obj)


def find_marker_place(context: Any) -> Point:
    """Where a new marker goes, in m: at the 3D cursor, and from inside always on a floor that is shown."""
    scene = context.scene
    scale = metres_a_unit(scene)
    cursor = tuple(scene.cursor.location * scale)
    if (interior := get_shown_interior(scene)) is None:
        return cursor
    extent = interior.extent
    shown = interior.list_shown(get_view(scene).storey)
    storey = interior.storey_at(cursor[2])
    if storey in shown and extent.holds(np.array([cursor]), _BEYOND_SHOWN)[0]:
        return find_floor(interior, cursor)
    storey = extent.ground if len(shown) > 1 else next(iter(shown))
    views = [area.spaces.active.region_3d for area, _ in list_viewports(scene)]
    looked_at = [np.array(view.view_location) * scale for view in views]
    middle = looked_at[0] - shown[storey] if looked_at else extent.corners.mean(axis=0)
    floor = extent.positions[np.abs(extent.positions[:, 2] - extent.storeys[storey]) < 0.1]
    if len(floor):
        middle = floor[np.argmin(np.hypot(*(floor - middle)[:, :2].T))]
    return find_floor(interior, (*middle[:2].tolist(), extent.storeys[storey]))
