"""Triangles, and the floors and walls that are made of them."""

import numpy as np
import shapely

from .polygons import extract_polygons


def compute_normals(triangles: np.ndarray) -> np.ndarray:
    """The normal of each of (n, 3, 3) triangles. Its length is twice the area."""
    return np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])


def bound_triangles(corners: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The least and the most of (n, 3, ...) values at three corners. numpy's own `min` is far slower."""
    first, second, third = np.moveaxis(corners, 1, 0)
    return np.minimum(np.minimum(first, second), third), np.maximum(np.maximum(first, second), third)


def is_flat(triangles: np.ndarray) -> np.ndarray:
    """Whether each triangle slopes by less than 45 degrees, whichever way it faces."""
    normals = compute_normals(triangles)
    return np.abs(normals[:, 2]) > np.hypot(normals[:, 0], normals[:, 1])


def triangulate(area: shapely.Geometry | np.ndarray, z: float = 0.0) -> np.ndarray:
    """(n, 3, 3) level triangles at height `z` in m, which cover an area and face up."""
    pieces = shapely.orient_polygons(shapely.constrained_delaunay_triangles(extract_polygons(area)))
    plan = shapely.get_coordinates(pieces).reshape(-1, 4, 2)[:, :3]
    return np.dstack([plan, np.full(plan.shape[:2], z)])


def extrude_walls(lines: np.ndarray, low: float | np.ndarray, high: float | np.ndarray) -> np.ndarray:
    """Upright triangles on (n, 4) lines in plan, between two heights in m, for all lines or for each."""
    start = lines[:, :2]
    end = lines[:, 2:4]
    plan = np.concatenate([np.stack([start, end, end], axis=1), np.stack([start, end, start], axis=1)])
    bottom = np.broadcast_to(low, len(lines))
    top = np.broadcast_to(high, len(lines))
    heights = np.concatenate([np.column_stack([bottom, bottom, top]), np.column_stack([bottom, top, top])])
    return np.dstack([plan, heights])
