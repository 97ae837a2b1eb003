"""What lies under the mouse in the view inside."""

from typing import Any, NamedTuple

import numpy as np
import shapely
from mathutils import Vector

from ..blender.datablocks import is_generated
from ..blender.units import metres_a_unit
from ..storage import stored
from ..video.extent import CUT_HEIGHT
from .interior import Interior
from .places import Places, outline_marker
from .view import Pick, Point

_AT_DOORWAY = 0.3  # m
_AT_MARKER = 0.15  # m
_OVER_FLOOR = 0.1  # m, below which a ray has met the floor itself
_SPLIT_LEVEL = 0.05  # m
_THICKEST = 3.0  # m, of a solid whose cut face can be clicked
_PAST_HIT = 0.02  # m
_MAX_PASSED = 20  # faces that a ray may go through


class Ray(NamedTuple):
    """In m, and in the place of the storey that it is aimed at."""

    start: np.ndarray
    direction: np.ndarray

    def at_height(self, z: float) -> Point:
        return tuple((self.start + self.direction * (z - self.start[2]) / self.direction[2]).tolist())


def aim(interior: Interior, shown: int, ray: Ray) -> tuple[Ray, Point] | None:
    """A ray of the view, moved to the storey that it meets, and its point on that floor."""
    if ray.direction[2] > -1e-6:
        return None
    storeys = interior.list_shown(shown)
    for storey, shift in storeys.items():
        moved = Ray(ray.start - shift, ray.direction)
        point = moved.at_height(interior.extent.storeys[storey])
        if len(storeys) == 1 or interior.extent.holds(np.array([point]))[0]:
            return moved, moved.at_height(find_floor(interior, point)[2])
    return None


def find_floor(interior: Interior, point: Point) -> Point:
    """The point on the floor of its storey, or of its room where that lies some steps up or down."""
    z = float(interior.extent.storeys[interior.storey_at(point[2])])
    if interior.survey is not None:
        graph = interior.survey.graph
        name = graph.name_room((*point[:2], z))
        own = next((room.z for room in graph.rooms if room.name == name), z)
        is_split = abs(own - z) > _SPLIT_LEVEL and interior.storey_at(own) == interior.storey_at(z)
        z = own if is_split else z
    return (*point[:2], z)


def pick_place(places: Places, ray: Ray, point: Point, tolerance: float) -> Pick | None:
    """A doorway can be clicked on its threshold, or in the gap above. `tolerance` is in m."""
    reach = max(_AT_DOORWAY, tolerance)
    for lift in (0, CUT_HEIGHT / 2, CUT_HEIGHT):
        x, y, _ = ray.at_height(point[2] + lift)
        if doorway := places.doorway_at((x, y, point[2]), reach if lift == 0 else reach / 2):
            return Pick("DOORWAY", doorway.found.position)
    return Pick("ROOM", point) if places.room_at(point) else None


def pick_marker(interior: Interior, scene: Any, markers: list[Any], point: Point, tolerance: float) -> Any:
    """The smallest marker at a point of a floor, or None."""
    spot = shapely.Point(point[:2])
    found = {}
    for marker in markers:
        area, z = outline_marker(marker, scene)
        is_level = interior.storey_at(z) == interior.storey_at(point[2])
        if is_level and not marker.hide_select and area.distance(spot) <= max(_AT_MARKER, tolerance):
            found[marker] = area.area
    return min(found, key=found.__getitem__, default=None)


def pick_object(context: Any, ray: Ray, point: Point) -> Any:
    """The part of the building that a ray meets at the cut or below it, but for the floor. Or None."""
    start = np.array(ray.at_height(point[2] + CUT_HEIGHT))
    # A ray that starts in a cut face is inside its object, and sees that object's faces from behind.
    east, west = (_cast(context, start, start + np.array([way, 0, 0])) for way in (_THICKEST, -_THICKEST))
    around = [obj for obj, is_from_behind in east.items() if is_from_behind and west.get(obj)]
    below = _cast(context, start, np.array(ray.at_height(point[2] + _OVER_FLOOR)))
    return next(iter([*around, *below]), None)


def _cast(context: Any, start: np.ndarray, end: np.ndarray) -> dict[Any, bool]:
    """The user's objects between two points in m, in order, each with whether it is first met from behind."""
    met: dict[Any, bool] = {}
    scale = metres_a_unit(context.scene)
    graph = context.evaluated_depsgraph_get()
    origin, target = (Vector(point / scale) for point in (start, end))
    direction = (target - origin).normalized()
    for _ in range(_MAX_PASSED):
        reach = max((target - origin).dot(direction), 0)
        is_hit, hit, normal, _, obj, _ = context.scene.ray_cast(graph, origin, direction, distance=reach)
        if not is_hit:
            break
        if not is_generated(obj) and stored(obj).kind == "NONE" and not obj.hide_select:
            met.setdefault(obj, normal.dot(direction) > 0)
        origin = hit + direction * _PAST_HIT / scale
    return met
