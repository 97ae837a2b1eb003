"""Going into the building, from storey to storey, and out again."""

import math
from typing import Any

import bpy
import numpy as np

from simcore import InputError
from simcore.analysis import sample_positions
from simcore.background import LiveSimulation

from ..blender.units import metres_a_unit
from ..inside.framing import frame, raise_views
from ..inside.interior import Interior, can_go_inside, get_interior, get_shown_interior, prepare_interior
from ..inside.view import SIDE_BY_SIDE, WHOLE, Pick, Point, get_view, set_storey
from ..playback.bake import get_timeline
from ..playback.figure import HEIGHT
from ..scene.digest import digest_scene
from ..storage import get_run_collection
from ..video.storey_layout import Bearing
from .places import find_places

NOT_READ = "Footfall does not know the storeys yet. Press Read Building or Simulate"
_SKEW = math.radians(8)  # from square-on, so that two faces of each wall show
_OVERVIEW = math.radians(52)
_FROM_ABOVE = math.radians(75)
_FROM_OUTSIDE = math.radians(30)
_ROUND_PLACE = 6.0  # m that are shown on each side of a place
_ROUND_CROWD = 3.0  # m


def require_interior(context: Any) -> Interior:
    """While it is shown, the interior is kept fresh. Otherwise the scene may have changed since."""
    interior = get_shown_interior(context.scene) or prepare_interior(context, digest_scene(context).building)
    if interior is None:
        raise InputError(f"{NOT_READ}.")
    return interior


def _box(points: np.ndarray, margin: float) -> np.ndarray:
    offsets = np.array(
        [(-margin, -margin, 0), (margin, -margin, 0), (margin, margin, HEIGHT), (-margin, margin, 0)]
    )
    return (points[:, None] + offsets).reshape(-1, 3)


def _list_corners(interior: Interior, shown: int) -> np.ndarray:
    extent = interior.extent
    floors = [
        extent.corners + np.array([0, 0, extent.storeys[n]]) + shift
        for n, shift in interior.list_shown(shown).items()
    ]
    return _box(np.vstack(floors), 0)


def _list_room_corners(interior: Interior, storey: int) -> np.ndarray:
    """Of a storey's rooms and exits, or of all that is shown if it has no rooms."""
    if (survey := interior.survey) is None:
        return _list_corners(interior, storey)
    rooms = [(room.outline, room.z) for room in survey.graph.rooms if interior.storey_at(room.z) == storey]
    exits = [
        (exit.polygon, exit.z or 0) for exit in survey.exits if interior.storey_at(exit.z or 0) == storey
    ]
    corners = [(*corner, z) for outline, z in rooms + exits for corner in outline]
    return _box(np.array(corners), _ROUND_CROWD / 2) if rooms else _list_corners(interior, storey)


def show_storey(context: Any, storey: int) -> None:
    """`storey` is an index, WHOLE or SIDE_BY_SIDE. From one storey to another the viewpoint only rises."""
    scene = context.scene
    before = get_view(scene).storey if get_shown_interior(scene) else WHOLE
    if storey == WHOLE:
        if before != WHOLE and (left := get_interior(scene)):
            corners = np.vstack([_list_corners(left, number) for number in (0, len(left.extent.storeys) - 1)])
            frame(scene, _box(corners, _ROUND_CROWD), Bearing(left.extent.angle + 3 * _SKEW, _FROM_OUTSIDE))
        set_storey(scene, WHOLE)
        return
    interior = require_interior(context)
    heights = interior.extent.storeys
    if storey >= len(heights):
        raise InputError(f"There is no storey {storey + 1}. Choose one from 1 to {len(heights)}.")
    set_storey(scene, storey)
    is_in_camera = getattr(context.region_data, "view_perspective", "") == "CAMERA"
    if storey == SIDE_BY_SIDE:
        frame(scene, _list_corners(interior, storey), interior.side_by_side.bearing, also=context.area)
    elif before < 0 or is_in_camera:
        bearing = Bearing(interior.extent.angle + _SKEW, _OVERVIEW)
        frame(scene, _list_room_corners(interior, storey), bearing, also=context.area)
    else:
        raise_views(scene, heights[storey] - heights[min(before, len(heights) - 1)])


def show_crowd(scene: Any, interior: Interior, positions: np.ndarray | None) -> None:
    """Go to the storey that has most of the (n, 3) positions in m, and frame them and its exits."""
    extent = interior.extent
    storey = extent.ground
    points = _list_room_corners(interior, storey)
    if positions is not None and len(positions):
        storeys = extent.storey_of(positions[:, 2])
        storey = int(np.argmax(np.bincount(storeys)))
        walked = positions[storeys == storey]
        if interior.crowd is not None:
            visited = sample_positions(interior.crowd.run)[::20]
            walked = np.vstack([walked, visited[extent.storey_of(visited[:, 2]) == storey]])
        points = _box(walked, _ROUND_CROWD)
    set_storey(scene, storey)
    frame(scene, points, Bearing(extent.angle + _SKEW, _OVERVIEW))


def enter(context: Any) -> None:
    """Go to where most people start."""
    interior = require_interior(context)
    show_crowd(context.scene, interior, None if interior.crowd is None else interior.crowd.starts)


def enter_after_work(context: Any, building: str) -> None:
    """Show a new run or survey, and stay put if the view is inside already. `building` is its digest."""
    was_inside = get_shown_interior(context.scene) is not None
    if bpy.app.background and not was_inside:
        return  # nobody would see it
    if (interior := prepare_interior(context, building)) is not None and not was_inside:
        show_crowd(context.scene, interior, None if interior.crowd is None else interior.crowd.starts)


def enter_live(context: Any, live: LiveSimulation) -> None:
    """As `enter_after_work`, for a simulation under way."""
    if get_shown_interior(context.scene) is None:
        interior = prepare_interior(context, digest_scene(context).building, live.summary())
        if interior is not None:
            show_crowd(context.scene, interior, live.snapshot()[:, :3])


def go_to(context: Any, point: Point) -> None:
    """Look down on a point in m, on its storey if the storeys are known, and put the 3D cursor there."""
    scene = context.scene
    scene.cursor.location = np.array(point) / metres_a_unit(scene)
    angle = 0.0
    if can_go_inside(scene):
        interior = require_interior(context)
        set_storey(scene, interior.storey_at(point[2]))
        angle = interior.extent.angle
    frame(scene, _box(np.array([point]), _ROUND_PLACE), Bearing(angle, _FROM_ABOVE), also=context.area)


def show_jam(context: Any, jam: dict[str, Any]) -> None:
    """At its worst moment, with its doorway picked if it is at one."""
    scene = context.scene
    scene.frame_set(round(get_timeline(get_run_collection(scene)).frames(jam["worst_at"])))
    go_to(context, jam["position"])
    get_view(scene).pick = None
    if (places := find_places(context)) is not None:
        for doorway in map(places.describe_doorway, places.survey.graph.doorways):
            is_level = abs(doorway.found.position[2] - jam["position"][2]) < _ROUND_CROWD
            if is_level and jam["place"] in (doorway.name, doorway.found.name):
                get_view(scene).pick = Pick("DOORWAY", doorway.found.position)
