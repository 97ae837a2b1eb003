"""Making a doorway wider or narrower, in a copy of a building or of a flat plan."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from .boxes import Box, split_by_box
from .building import Building, Role
from .triangles import extrude_walls, triangulate

_CLEAR_HEIGHT = 2.0  # m that a widened doorway has at least
_OVER_FLOOR = 0.03  # m, so that the floor is not cut
_TRIM = 0.08  # m beyond the faces of a wall, to which its door frames and skirting reach
_INTO_JAMB = 0.05  # m


@dataclass(frozen=True, kw_only=True)
class Reveal:
    """The hole of a doorway in its wall. Its own axes run along the wall, through it, and up, in m."""

    origin: np.ndarray  # (3,) the middle of its threshold
    normal: np.ndarray  # (2,)
    depth: tuple[float, float]  # the wall's two faces
    old: tuple[float, float]  # its two jambs
    new: tuple[float, float]

    def to_table(self) -> dict[str, Any]:
        return {name: np.asarray(value).tolist() for name, value in vars(self).items()}

    @classmethod
    def from_table(cls, table: dict[str, Any]) -> "Reveal":
        """Raises ValueError, TypeError or KeyError if the table is damaged."""
        origin, normal = (
            np.array(table[name], float).reshape(size) for name, size in (("origin", 3), ("normal", 2))
        )
        depth, old, new = ((float(table[name][0]), float(table[name][1])) for name in ("depth", "old", "new"))
        return cls(origin=origin, normal=normal, depth=depth, old=old, new=new)

    @property
    def axes(self) -> np.ndarray:
        x, y = self.normal
        return np.array([[y, -x, 0], [x, y, 0], [0, 0, 1]])

    def to_model(self, points: np.ndarray) -> np.ndarray:
        """From its own axes, for points with two or three coordinates."""
        size = points.shape[-1]
        return points @ self.axes[:size, :size] + self.origin[:size]

    def outline(self, along: tuple[float, float], through: tuple[float, float]) -> shapely.Polygon:
        return shapely.transform(shapely.box(along[0], through[0], along[1], through[1]), self.to_model)

    def list_fillings(self) -> list[shapely.Polygon]:
        """The wall that is added in plan, if it becomes narrower."""
        spans = ((self.old[0] - _INTO_JAMB, self.new[0]), (self.new[1], self.old[1] + _INTO_JAMB))
        return [self.outline(span, self.depth) for span in spans if span[1] - span[0] > _INTO_JAMB]


def resize_in_plan(walkable: shapely.Geometry, reveal: Reveal) -> shapely.Geometry:
    hole = reveal.outline(reveal.new, (reveal.depth[0] - 0.01, reveal.depth[1] + 0.01))
    return (walkable | hole) - shapely.union_all(reveal.list_fillings())


def resize_in_building(building: Building, reveal: Reveal) -> Building:
    triangles = building.triangles
    roles = building.roles
    walls = reveal.list_fillings()
    added = []
    if not walls:
        triangles, roles = _cut_hole(building, reveal)
        added.append(triangulate(reveal.outline(reveal.new, reveal.depth), reveal.origin[2]))
        left, right = reveal.new
        walls = [reveal.outline(span, reveal.depth) for span in ((left - 0.01, left), (right, right + 0.01))]
    for wall in walls:
        corners = shapely.get_coordinates(wall)
        lines = np.hstack([corners[:-1], corners[1:]])
        added.append(extrude_walls(lines, reveal.origin[2], reveal.origin[2] + _CLEAR_HEIGHT))
    new = np.concatenate(added)
    return replace(
        building,
        triangles=np.concatenate([triangles, new]),
        roles=np.append(roles, np.full(len(new), Role.SOLID, roles.dtype)),
    )


def _cut_hole(building: Building, reveal: Reveal) -> tuple[np.ndarray, np.ndarray]:
    low = np.array([reveal.new[0], reveal.depth[0] - _TRIM, _OVER_FLOOR])
    high = np.array([reveal.new[1], reveal.depth[1] + _TRIM, _CLEAR_HEIGHT])
    is_solid = building.roles != Role.DOOR
    pieces = split_by_box(building.triangles[is_solid], Box(reveal.origin, reveal.axes, low, high))
    triangles = np.concatenate([building.triangles[~is_solid], pieces.outside])
    return triangles, np.append(building.roles[~is_solid], building.roles[is_solid][pieces.source])
