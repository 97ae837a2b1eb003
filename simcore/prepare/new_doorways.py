"""Finding where a doorway is to be cut that the building does not list: in a wall, or at a narrow passage."""

import numpy as np
import shapely

from ..errors import InputError, format_place
from ..geometry.building import Building, Role
from ..geometry.polygons import Point, find_walls_beside, parse_walkable
from ..geometry.reveals import Reveal
from ..geometry.room_graph import FoundDoorway
from ..space.build.plans import cut_faces

_OVER_FURNITURE = 1.9  # m
_TO_WALL = 0.5  # m from the given point
_THICKEST = 0.8  # m
_WIDEST_PASSAGE = 2.0  # m
_PORCH = 0.6  # m of floor that a flat plan gains outside its edge


def cut_walls(geometry: Building | str, floor: float) -> shapely.Geometry:
    """The faces of the walls above the furniture on a floor, as lines in plan."""
    if isinstance(geometry, str):
        return parse_walkable(geometry).boundary
    solid = geometry.triangles[geometry.roles != Role.DOOR]
    return shapely.multilinestrings(cut_faces(solid, floor + _OVER_FURNITURE))


def _list_edges_near(faces: shapely.Geometry, spot: shapely.Point, reach: float) -> np.ndarray:
    """(n, 2, 2) the ends of the straight pieces within so many m."""
    corners, line = shapely.get_coordinates(shapely.get_parts(faces & spot.buffer(reach)), return_index=True)
    edges = np.stack([corners[:-1], corners[1:]], axis=1)[np.diff(line) == 0]
    return edges[np.hypot(*(edges[:, 1] - edges[:, 0]).T) > 1e-3]


def find_passage(geometry: Building | str | None, position: Point) -> FoundDoorway | None:
    """The gap that a point of a flat plan lies in. One that only leads to an exit joins no two rooms."""
    if not isinstance(geometry, str):
        return None
    walkable = parse_walkable(geometry)
    spot = shapely.Point(position[:2])
    gaps = []
    for start, end in (
        _list_edges_near(walkable.boundary, spot, _WIDEST_PASSAGE) if walkable.contains(spot) else ()
    ):
        along = (end - start) / np.hypot(*(end - start))
        across = np.array([-along[1], along[0]])
        left, right = find_walls_beside(walkable.boundary, np.array(position[:2]), across, _WIDEST_PASSAGE)
        if right - left <= _WIDEST_PASSAGE:
            middle = (*(position[:2] + across * (left + right) / 2).round(3).tolist(), 0.0)
            gaps.append((round(float(right - left), 3), middle, tuple(along.tolist())))
    if not gaps:
        return None
    width, middle, normal = min(gaps)
    name = f"The passage at {format_place(middle[:2])}"
    return FoundDoorway(name=name, position=middle, normal=normal, width=width, rooms=("", ""))


def find_wall(faces: shapely.Geometry, position: np.ndarray, geometry: Building | str) -> Reveal:
    """A reveal of no width in the wall nearest to (x, y, z). `faces` are the walls' lines, in plan."""
    spot = shapely.Point(position[:2])
    edges = _list_edges_near(faces, spot, 2 * _THICKEST)
    apart = shapely.distance(spot, shapely.linestrings(edges)) if len(edges) else np.array([np.inf])
    if apart.min() > _TO_WALL:
        raise InputError(
            f"[[doorways]] at {format_place(position)} is new, and no wall is within {_TO_WALL:g} m of it. "
            "Move it onto a wall, and check its height."
        )
    start, end = edges[np.argmin(apart)]
    along = (end - start) / np.hypot(*(end - start))
    normal = np.array([-along[1], along[0]])
    foot = start + along * ((position[:2] - start) @ along)
    through = shapely.LineString([foot - _THICKEST * normal, foot + _THICKEST * normal])
    crossings = np.append((shapely.get_coordinates(faces & through) - foot) @ normal, 0)
    low, high = crossings.min() - 0.005, crossings.max() + 0.005
    if isinstance(geometry, str):
        beyond = shapely.contains_xy(
            parse_walkable(geometry), *(foot + np.outer([low - 0.01, high + 0.01], normal)).T
        )
        low, high = low - _PORCH * (not beyond[0]), high + _PORCH * (not beyond[1])
    origin = np.append(foot, position[2])
    return Reveal(origin=origin, normal=normal, depth=(float(low), float(high)), old=(0, 0), new=(0, 0))
