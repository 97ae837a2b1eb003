"""Floors and walls of triangles, from areas in plan."""

import numpy as np
import shapely

from ...building import Building, Role
from ...geometry import edges_of, walls_along
from ...plan import parse_walkable

WALL_HEIGHT = 2.5  # m
_WALL_THICKNESS = 0.1  # m, round a plan that only has a floor
_PRECISION = 1e-4  # m; without rounding, walls that touch leave slivers between them
_HALF_LINE = 0.05  # m, half the thickness of a wall that is only a line


def polygons_of(area: shapely.Geometry) -> np.ndarray:
    """The polygons in any geometry, without the lines and points that overlays leave."""
    parts = shapely.get_parts(shapely.get_parts(area))
    return parts[shapely.area(parts) > 0]


def corners_of(polygon: shapely.Geometry) -> tuple[tuple[float, ...], ...]:
    """A polygon's outline, as the scenario's areas are given."""
    rounded = polygons_of(shapely.set_precision(shapely.Polygon(polygon.exterior), _PRECISION))
    return tuple(max(rounded, key=shapely.area, default=polygon).exterior.coords[:-1])


def without_holes(area: shapely.Geometry) -> list[shapely.Geometry]:
    """Plain polygons that cover the area: each with a hole is cut through it."""
    plain, pending = [], list(polygons_of(area))
    while pending:
        polygon = pending.pop()
        if not polygon.interiors:
            plain.append(polygon)
            continue
        left, bottom, right, top = polygon.bounds
        cut = shapely.Polygon(polygon.interiors[len(polygon.interiors) // 2]).point_on_surface().x
        for half in (shapely.box(left, bottom, cut, top), shapely.box(cut, bottom, right, top)):
            pending.extend(polygons_of(polygon & half))
    return plain


def line_walls(lines: np.ndarray) -> shapely.Geometry:
    """The area of walls along (n, 4) lines."""
    return shapely.union_all(
        shapely.buffer(shapely.linestrings(lines.reshape(-1, 2, 2)), _HALF_LINE, cap_style="square"),
        grid_size=_PRECISION,
    )


def sheet(area: shapely.Geometry, z: float) -> np.ndarray:
    """(n, 3, 3) triangles that cover the area, facing up."""
    pieces = shapely.orient_polygons(shapely.constrained_delaunay_triangles(polygons_of(area)))
    plan = shapely.get_coordinates(pieces).reshape(-1, 4, 2)[:, :3]
    return np.dstack([plan, np.full(plan.shape[:2], z)])


def prism(area: shapely.Geometry, bottom: float, top: float) -> np.ndarray:
    """The top and the sides of the area, stood up between two heights."""
    edges = edges_of(shapely.orient_polygons(polygons_of(area)))
    return np.concatenate([walls_along(edges, bottom, top), sheet(area, top)])


def building_from(floors: list[np.ndarray], walls: list[np.ndarray]) -> Building:
    counts = [sum(map(len, floors)), sum(map(len, walls))]
    roles = np.repeat(np.array([Role.SOLID, Role.OBSTACLE], np.uint8), counts)
    return Building(np.concatenate([*floors, *walls]), roles)


def as_building(geometry: Building | str) -> Building:
    """A scenario's geometry as triangles. A flat plan gets walls round its floor and in its holes."""
    if isinstance(geometry, Building):
        return geometry
    floor = parse_walkable(geometry)
    walls = floor.buffer(_WALL_THICKNESS, join_style="mitre", mitre_limit=2) - floor
    return building_from([sheet(floor, 0)], [prism(walls, 0, WALL_HEIGHT)])
