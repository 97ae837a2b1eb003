"""Walls made from lines in plan."""

import numpy as np
import shapely

WALL_HEIGHT = 2.5  # m


def walls_on(edges: np.ndarray, height: float = WALL_HEIGHT) -> np.ndarray:
    """Triangles that stand on (n, 2, 3) edges."""
    start, end, up = edges[:, 0], edges[:, 1], np.array([0, 0, height])
    return np.concatenate([np.stack([start, end, end + up], 1), np.stack([start, end + up, start + up], 1)])


def shut(door: np.ndarray) -> np.ndarray:
    """A door's triangles with walls round them, which block it even if it revolves or stands open."""
    points = door.reshape(-1, 3)
    ring = shapely.get_coordinates(shapely.linestrings(points[:, :2]).convex_hull)
    if np.ptp(ring, axis=0).max() > 6:  # many doors in one mesh, with rooms between them
        return door
    corners = np.column_stack([ring, np.full(len(ring), points[:, 2].min())])
    return np.concatenate([door, walls_on(np.stack([corners[:-1], corners[1:]], 1), np.ptp(points[:, 2]))])
