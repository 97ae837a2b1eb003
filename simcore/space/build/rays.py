"""Short rays against a model's own triangles, for what is finer than a cell."""

import math

import numpy as np

from ...geometry.triangles import bound_triangles
from ...jit import inlined, kernel
from .rasterise import bin_triangles

_BIN = 0.5  # m
_MAX_BINS = 4_000_000


class RayCaster:
    def __init__(self, triangles: np.ndarray, size: np.ndarray) -> None:
        """`triangles` are in local m, within a plan of `size` m."""
        self.triangles = triangles
        self._side = max(_BIN, math.sqrt(size[0] * size[1] / _MAX_BINS))
        self._width = int(size[0] / self._side) + 1
        self._rows = int(size[1] / self._side) + 1
        self._first, self._members = bin_triangles(triangles, self._side, self._width, self._rows)
        # Most triangles in a square of the plan are on other storeys, which their heights show at once.
        self._heights = np.column_stack(bound_triangles(triangles[:, :, 2]))[self._members]

    def cast(self, starts: np.ndarray, directions: np.ndarray, reach: float) -> np.ndarray:
        """How far in m each ray goes before it meets a triangle; infinite if that is beyond `reach`.

        `starts` and the unit `directions` have x, y, z last, and are broadcast against each other.
        """
        starts, directions = np.broadcast_arrays(starts, directions)
        rays = np.concatenate([starts, directions], axis=-1).reshape(-1, 6).astype(np.float64)
        distances = _cast(
            self.triangles,
            self._first,
            self._members,
            self._heights,
            self._side,
            self._width,
            self._rows,
            rays,
            float(reach),
        )
        return distances.reshape(starts.shape[:-1])

    def list_near(self, low: np.ndarray, high: np.ndarray) -> np.ndarray:
        """The numbers of the triangles that may reach into a box in plan."""
        west, south = np.maximum(low[:2] / self._side, 0).astype(int)
        east, north = np.minimum(high[:2] / self._side + 1, (self._width, self._rows)).astype(int)
        rows = [
            self._members[self._first[row * self._width + west] : self._first[row * self._width + east]]
            for row in range(south, north)
            if west < east
        ]
        return np.unique(np.concatenate([np.zeros(0, np.int32), *rows]))


@inlined
def _distance_to(triangle: np.ndarray, ray: np.ndarray) -> float:
    """Möller and Trumbore (1997)."""
    ux = triangle[1, 0] - triangle[0, 0]
    uy = triangle[1, 1] - triangle[0, 1]
    uz = triangle[1, 2] - triangle[0, 2]
    vx = triangle[2, 0] - triangle[0, 0]
    vy = triangle[2, 1] - triangle[0, 1]
    vz = triangle[2, 2] - triangle[0, 2]
    px = ray[4] * vz - ray[5] * vy
    py = ray[5] * vx - ray[3] * vz
    pz = ray[3] * vy - ray[4] * vx
    determinant = ux * px + uy * py + uz * pz
    if abs(determinant) < 1e-12:
        return math.inf
    tx = ray[0] - triangle[0, 0]
    ty = ray[1] - triangle[0, 1]
    tz = ray[2] - triangle[0, 2]
    qx = ty * uz - tz * uy
    qy = tz * ux - tx * uz
    qz = tx * uy - ty * ux
    along_u = (tx * px + ty * py + tz * pz) / determinant
    along_v = (ray[3] * qx + ray[4] * qy + ray[5] * qz) / determinant
    distance = (vx * qx + vy * qy + vz * qz) / determinant
    return distance if min(along_u, along_v, 1 - along_u - along_v) > -1e-7 and distance >= 0 else math.inf


@kernel
def _cast(
    triangles: np.ndarray,
    first: np.ndarray,
    members: np.ndarray,
    heights: np.ndarray,
    side: float,
    width: int,
    rows: int,
    rays: np.ndarray,
    reach: float,
) -> np.ndarray:
    distances = np.empty(len(rays))
    for index in range(len(rays)):
        ray = rays[index]
        end_x = ray[0] + reach * ray[3]
        end_y = ray[1] + reach * ray[4]
        low = min(ray[2], ray[2] + reach * ray[5])
        high = max(ray[2], ray[2] + reach * ray[5])
        west = min(max(int(min(ray[0], end_x) / side), 0), width)
        east = min(max(int(max(ray[0], end_x) / side) + 1, west), width)
        nearest = math.inf
        for row in range(
            max(int(min(ray[1], end_y) / side), 0), min(int(max(ray[1], end_y) / side) + 1, rows)
        ):
            for member in range(first[row * width + west], first[row * width + east]):
                if heights[member, 0] <= high and heights[member, 1] >= low:
                    nearest = min(nearest, _distance_to(triangles[members[member]], ray))
        distances[index] = nearest if nearest <= reach else math.inf
    return distances
