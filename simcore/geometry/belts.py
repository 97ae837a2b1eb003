"""Setting an escalator or a moving walk into a copy of a building or of a flat plan."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from .boxes import Box, split_by_box
from .building import Building, Role
from .polygons import extract_edges
from .triangles import bound_triangles, extrude_walls, is_flat, triangulate

BALUSTRADE = (0.05, 1.0)  # m thick, and high

_CLEARED = (0.02, 1.3)  # m over the belt, between which the model's own steps and rails are cut away
_LANDING = 0.4  # m beyond an end
_ON_LEVEL = 0.2  # m


@dataclass(frozen=True)
class Belt:
    """Its own axes run along it from its start, to the left, and up from its surface, in m."""

    start: np.ndarray
    end: np.ndarray
    width: float

    @property
    def length(self) -> float:
        return float(np.hypot(*(self.end - self.start)[:2]))

    @property
    def _axes(self) -> np.ndarray:
        along = (self.end - self.start) / self.length
        return np.array([along, (-along[1], along[0], 0), (0, 0, 1)])

    def to_model(self, points: np.ndarray) -> np.ndarray:
        return points @ self._axes + self.start

    def to_own_axes(self, points: np.ndarray) -> np.ndarray:
        return (points - self.start) @ np.linalg.inv(self._axes)

    def outline(self, right: float, left: float) -> shapely.Polygon:
        """Of a strip along it, in plan."""
        corners = np.array([(0, right, 0), (self.length, right, 0), (self.length, left, 0), (0, left, 0)])
        return shapely.Polygon(self.to_model(corners)[:, :2])

    def _list_sides(self) -> list[tuple[float, float]]:
        half = self.width / 2
        return [(-half - BALUSTRADE[0], -half), (half, half + BALUSTRADE[0])]

    def make_surface(self) -> np.ndarray:
        return self.to_model(triangulate(shapely.box(0, -self.width / 2, self.length, self.width / 2)))

    def make_balustrades(self) -> np.ndarray:
        sides = np.array([shapely.box(0, right, self.length, left) for right, left in self._list_sides()])
        walls = extrude_walls(extract_edges(sides), -0.1, BALUSTRADE[1])
        return self.to_model(np.concatenate([walls, triangulate(sides, BALUSTRADE[1])]))

    def list_landings(self) -> np.ndarray:
        """(2, 3) a point before its start, and one after its end."""
        beyond = _LANDING * self._axes[0] * (1, 1, 0)
        return np.array([self.start - beyond, self.end + beyond])

    def set_in_plan(self, walkable: shapely.Geometry) -> shapely.Geometry:
        return walkable - shapely.union_all([self.outline(*side) for side in self._list_sides()])

    def set_in_building(self, building: Building) -> Building:
        """A wall or a slab across it is not cut, but left to block it."""
        low = np.array([0, -self.width / 2, _CLEARED[0]])
        high = np.array([self.length, self.width / 2, _CLEARED[1]])
        room = Box(np.zeros(3), np.eye(3), low, high)
        own = self.to_own_axes(building.triangles)
        is_near = room.may_cut(own)
        pieces = split_by_box(own[is_near], room)
        parts = [
            (building.triangles[~is_near], building.roles[~is_near]),
            (self.to_model(pieces.outside), building.roles[is_near][pieces.source]),
            *(
                (made, np.full(len(made), role, np.uint8))
                for made, role in (
                    (self.make_surface(), Role.SOLID),
                    (self.make_balustrades(), Role.OBSTACLE),
                )
            ),
        ]
        triangles, roles = (np.concatenate(each) for each in zip(*parts, strict=True))
        return replace(building, triangles=triangles, roles=roles)


def has_floor_at(geometry: Building | shapely.Geometry, point: np.ndarray) -> bool:
    spot = shapely.Point(point[:2])
    if not isinstance(geometry, Building):
        return abs(point[2]) < _ON_LEVEL and bool(geometry.intersects(spot))
    low, high = bound_triangles(geometry.triangles)
    slack = np.array([1e-3, 1e-3, _ON_LEVEL])
    is_near = ((low <= point + slack) & (high >= point - slack)).all(axis=1)
    near = geometry.triangles[is_near & np.isin(geometry.roles, (Role.SOLID, Role.TERRAIN))]
    return bool(shapely.dwithin(shapely.polygons(near[is_flat(near), :, :2]), spot, 1e-3).any())
