"""Triangles, areas and heights, as the readers of buildings and plans and the add-on all need them."""

import numpy as np
import shapely

BELOW_STOREY = 0.9  # m; floor this far under a storey's height is a sunken part of it
_LEAST_STOREY_GAP = 2.0  # m
_HEIGHT_BIN = 0.05  # m


def normals_of(triangles: np.ndarray) -> np.ndarray:
    """The normal of each of (n, 3, 3) triangles. Its length is twice the area."""
    return np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])


def is_flat(triangles: np.ndarray) -> np.ndarray:
    """Whether each triangle slopes by less than 45 degrees, whichever way it faces."""
    normals = normals_of(triangles)
    return np.abs(normals[:, 2]) > np.hypot(normals[:, 0], normals[:, 1])


def filled(area: shapely.Geometry | np.ndarray, z: float = 0.0) -> np.ndarray:
    """(n, 3, 3) level triangles that cover an area."""
    plan = shapely.get_coordinates(shapely.constrained_delaunay_triangles(area)).reshape(-1, 4, 2)[:, :3]
    return np.dstack([plan, np.full(plan.shape[:2], z)])


def edges_of(area: shapely.Geometry | np.ndarray) -> np.ndarray:
    """(n, 4) x, y, x, y of each edge of polygons."""
    corners, ring = shapely.get_coordinates(shapely.get_rings(shapely.get_parts(area)), return_index=True)
    return np.hstack([corners[:-1], corners[1:]])[np.diff(ring) == 0]


def walls_along(lines: np.ndarray, low: float, high: float) -> np.ndarray:
    """Upright triangles on (n, 4) lines in plan, between two heights."""
    start, end = lines[:, :2], lines[:, 2:4]
    plan = np.concatenate([np.stack([start, end, end], axis=1), np.stack([start, end, start], axis=1)])
    return np.dstack([plan, np.repeat([[low, low, high], [low, high, high]], len(lines), axis=0)])


def squares(centres: np.ndarray, half_side: float) -> shapely.Geometry:
    """The area that squares round (n, 2) points cover."""
    return shapely.union_all(shapely.box(*(centres - half_side).T, *(centres + half_side).T))


def shared_out(people: int, areas: np.ndarray) -> list[int]:
    """Whole numbers in proportion to the areas, which add up to `people`."""
    summed = np.cumsum(areas)
    return np.diff(np.round(summed / summed[-1] * people), prepend=0).astype(np.int64).tolist()


def common_heights(heights: np.ndarray, weights: np.ndarray, least: float, share: float) -> np.ndarray:
    """The heights, a storey apart and from the lowest, with `least` weight and a `share` of the most."""
    if not len(heights):
        return np.zeros(0)
    bins = np.round((heights - heights.min()) / _HEIGHT_BIN).astype(np.int64)
    weight, summed = np.bincount(bins, weights), np.bincount(bins, heights * weights)
    enough = max(least, share * weight.max())
    found: list[float] = []
    for index in np.argsort(-weight, kind="stable"):
        if found and weight[index] < enough:
            break
        height = summed[index] / weight[index]
        if all(abs(height - other) >= _LEAST_STOREY_GAP for other in found):
            found.append(height)
    return np.sort(found)
