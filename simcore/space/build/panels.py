"""Upright flat faces, each made of the triangles that share edges in one plane."""

from typing import Any, NamedTuple

import numpy as np
import shapely

from ...geometry.triangles import compute_normals
from .flood import label_pairs

_WELD = 0.001  # m within which two corners are one
_UPRIGHT = 0.03  # the sine of the most that a face may lean
_SAME_PLANE = 0.995  # the cosine between two normals; loose, since far-off models have coarse corners
_SLIVER = 0.003  # m; a narrower triangle has no reliable normal
_ONE_FLOOR = 1.0  # m between two feet
UP = np.array([0.0, 0.0, 1.0])


class Panels(NamedTuple):
    """Upright rectangles, such as those round faces. Lengths are in m."""

    foot: np.ndarray  # (n, 3) the middle of its lower edge
    along: np.ndarray  # (n, 3) a level unit vector in its plane
    width: np.ndarray
    height: np.ndarray

    @property
    def normal(self) -> np.ndarray:
        return np.cross(self.along, (0, 0, 1))

    def select(self, chosen: np.ndarray) -> "Panels":
        return Panels(*(part[chosen] for part in self))

    def joined(self, other: "Panels") -> "Panels":
        return Panels(*(np.concatenate(parts) for parts in zip(self, other, strict=True)))

    def at(self, along: Any = 0.0, out: Any = 0.0, up: Any = 0.0) -> np.ndarray:
        """(n, 3) points at so many m from each panel's foot."""
        offsets = [np.reshape(value, (-1, 1)) for value in (along, out, up)]
        return self.foot + offsets[0] * self.along + offsets[1] * self.normal + offsets[2] * UP

    def list_ends(self) -> np.ndarray:
        """(n, 2, 2) each panel's ends in plan."""
        return np.stack([self.at(end * self.width / 2)[:, :2] for end in (-1, 1)], axis=1)

    def list_axes(self, index: int) -> np.ndarray:
        """(3, 3) one panel's own axes: along it, through it, and up."""
        x, y, _ = self.along[index]
        return np.array([[x, y, 0], [y, -x, 0], UP])

    def pair_with(self, other: "Panels", distance: float) -> tuple[np.ndarray, np.ndarray]:
        """The indices of the panels here and there that are on one floor and within `distance` m."""
        lines = [shapely.linestrings(each.list_ends()) for each in (self, other)]
        here, there = shapely.STRtree(lines[1]).query(lines[0], "dwithin", distance=distance)
        on_one_floor = np.abs(self.foot[here, 2] - other.foot[there, 2]) < _ONE_FLOOR
        return here[on_one_floor], there[on_one_floor]

    def clear_of(self, other: "Panels", distance: float) -> "Panels":
        """Without those that come within `distance` m of one of the others."""
        return self.select(~np.isin(np.arange(len(self.width)), self.pair_with(other, distance)[0]))

    def group(self, distance: float) -> np.ndarray:
        """Number the sets of panels that are on one floor, and within `distance` m of the next."""
        return label_pairs(len(self.width), *self.pair_with(self, distance))


def find_panels(triangles: np.ndarray) -> Panels:
    """The upright faces among (n, 3, 3) triangles, whichever way each triangle faces."""
    normals = compute_normals(triangles)
    area = np.linalg.norm(normals, axis=1)
    longest = np.abs(triangles - np.roll(triangles, 1, axis=1)).max(axis=(1, 2))
    is_upright = (np.abs(normals[:, 2]) < _UPRIGHT * area) & (area > _SLIVER * longest)
    triangles = triangles[is_upright]
    if not len(triangles):
        return Panels(np.zeros((0, 3)), np.zeros((0, 3)), np.zeros(0), np.zeros(0))
    area = area[is_upright]
    normals = normals[is_upright] / area[:, None]
    one, other = _pair_by_edge(triangles)
    is_coplanar = np.abs(np.einsum("ij,ij->i", normals[one], normals[other])) > _SAME_PLANE
    face = label_pairs(len(triangles), one[is_coplanar], other[is_coplanar])
    order = np.lexsort((-area, face))
    first = np.flatnonzero(np.diff(face[order], prepend=-1))
    along = np.cross(normals[order[first]], (0, 0, 1))  # by each face's largest triangle
    along /= np.linalg.norm(along, axis=1, keepdims=True)
    anchor = triangles[order[first], 0]
    across = np.einsum("ijk,ik->ij", triangles[order] - anchor[face[order], None], along[face[order]])
    left = np.minimum.reduceat(across.min(axis=1), first)
    right = np.maximum.reduceat(across.max(axis=1), first)
    foot = anchor + along * ((left + right) / 2)[:, None]
    foot[:, 2] = np.minimum.reduceat(triangles[order, :, 2].min(axis=1), first)
    top = np.maximum.reduceat(triangles[order, :, 2].max(axis=1), first)
    return Panels(foot, along, right - left, top - foot[:, 2])


def _pair_by_edge(triangles: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The triangles on either side of each edge that has exactly two. More are parts that only touch."""
    corners = np.round(triangles / _WELD).astype(np.int64).astype(np.uint64)
    keys = corners @ np.array([0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F, 0x165667B19E3779F9], np.uint64)
    keys ^= keys >> np.uint64(29)
    keys *= np.uint64(0xBF58476D1CE4E5B9)
    edges = (keys + np.roll(keys, 1, axis=1)).ravel()
    order = np.argsort(edges)
    is_same = np.concatenate([[False], np.diff(edges[order]) == 0, [False]])
    pairs = np.flatnonzero(is_same[1:-1] & ~is_same[:-2] & ~is_same[2:])
    return order[pairs] // 3, order[pairs + 1] // 3
