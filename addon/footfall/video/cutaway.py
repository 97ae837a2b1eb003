"""A copy of the building that can be seen into. The user's model is never touched."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np
import shapely

from simcore import Role
from simcore.geometry import is_flat, triangulate

from ..scene.building import Part
from .extent import CUT_HEIGHT, SLAB, Extent, turned
from .sections import cut, section

_STAIR_REACH = 0.4  # m in plan from a point of a stair within which faces belong to it
_VOXEL_STRIDES = np.array([1, 2**20, 2**40])
_NEAR_FLOOR = 0.3  # m; gaps this wide are left under doors
_PANE = (0.58, 1.5)  # m: the most that a window is thick, and the least that it reaches above its storey

# Triangles by storey and kind: Floor, Stair, Furniture, Wall, Window, Section (the cut faces) and Above them.
Pieces = dict[tuple[int, str], list[np.ndarray]]


def cut_building(extent: Extent, parts: list[Part], stair_ranges: np.ndarray, view: str) -> Pieces:
    cutaway = _Cutaway(extent, stair_ranges, with_above=view == "shell")
    shown = [Part(cutaway.in_box(part.triangles), part.role) for part in parts if part.role != Role.DOOR]
    terrain = []
    for part in (part for part in shown if len(part.triangles)):
        if view == "whole":
            cutaway.add_whole(part)
        elif part.role == Role.TERRAIN:
            terrain.append(part.triangles)
        else:
            cutaway.add(part.triangles, range(len(extent.storeys)))
    # Terrain that nobody needs to stand on would show as scraps along the walls.
    outdoors = [storey for storey in range(len(extent.storeys)) if terrain and cutaway.lacks_floor(storey)]
    for triangles in terrain:
        cutaway.add(triangles, outdoors)
    return cutaway.pieces


def between(triangles: np.ndarray, low: float, high: float) -> tuple[np.ndarray, np.ndarray]:
    """What lies between two heights, and the edges made at the upper."""
    heights = triangles[:, :, 2]
    triangles = triangles[(heights.max(axis=1) >= low) & (heights.min(axis=1) <= high)]
    if len(triangles) and heights.min() < low:
        triangles = cut(triangles, 2, low, 1)[0]
    return (
        cut(triangles, 2, high, -1) if len(triangles) and heights.max() > high else (triangles, triangles[:0])
    )


class _Cutaway:
    def __init__(self, extent: Extent, stair_ranges: np.ndarray, *, with_above: bool) -> None:
        self.pieces: Pieces = defaultdict(list)
        self._extent = extent
        self._with_above = with_above
        self._turn = turned(extent.angle)
        self._stair_ranges = stair_ranges
        self._origin = extent.corners.min(axis=0)
        off_storey = np.abs(extent.positions[:, 2, None] - extent.storeys).min(axis=1) > 0.15
        stairs = np.vstack([extent.layout.stairs, extent.positions[off_storey]])
        around = np.mgrid[-2:3, -2:3, -2:2].reshape(3, -1).T @ _VOXEL_STRIDES
        self._stair_voxels = np.unique(np.unique(self._voxels(stairs))[:, None] + around)
        self._ways_on = [
            extent.positions[np.abs(extent.positions[:, 2] - storey) < 0.1, :2].T for storey in extent.storeys
        ]

    def in_box(self, triangles: np.ndarray) -> np.ndarray:
        triangles = triangles @ self._turn
        for axis in range(2):
            for bound, side in zip(self._extent.box[:, axis], (1, -1), strict=True):
                if (side * (triangles[:, :, axis] - bound) < 0).any():
                    triangles, _ = cut(triangles, axis, bound, side)
        return triangles @ self._turn.T

    def _voxels(self, points: np.ndarray) -> np.ndarray:
        return np.floor((points - self._origin) / (_STAIR_REACH / 2)).astype(np.int64) @ _VOXEL_STRIDES

    def _is_stair(self, triangles: np.ndarray) -> np.ndarray:
        if not len(self._stair_voxels):
            return np.zeros(len(triangles), bool)
        voxels = self._voxels(triangles.mean(axis=1))
        size = np.ptp(triangles, axis=1)
        nearest = self._stair_voxels[np.searchsorted(self._stair_voxels[:-1], voxels)]
        off_storey = np.abs(triangles[:, :, 2].mean(axis=1)[:, None] - self._extent.storeys + SLAB / 2)
        is_slab = (off_storey < SLAB / 2 + 0.05).any(axis=1) & (size[:, :2].max(axis=1) > 2.5)
        return (nearest == voxels) & ((size[:, 2] < 0.45) | is_flat(triangles)) & ~is_slab

    def lacks_floor(self, storey: int) -> bool:
        """Whether people on a storey walk where nothing that was added so far would carry them."""
        extent = self._extent
        level = (extent.positions[:, 2] > extent.bottoms[storey]) & (
            extent.positions[:, 2] < extent.storeys[storey] + 0.1
        )
        walked = np.unique((extent.positions[level, :2] * 4).round(), axis=0) / 4
        floors = [*self.pieces[storey, "Floor"], *self.pieces[storey, "Stair"], np.zeros((0, 3, 3))]
        tree = shapely.STRtree(shapely.polygons(np.concatenate(floors)[:, :, :2]))
        carried = tree.query(shapely.points(walked), predicate="dwithin", distance=_NEAR_FLOOR)[0]
        return len(np.unique(carried)) < len(walked)

    def add_whole(self, part: Part) -> None:
        """Uncut, since cuts would show as seams."""
        extent = self._extent
        triangles = part.triangles
        corners = triangles.reshape(-1, 3)
        heights = triangles[:, :, 2]
        storey = max(int(np.searchsorted(extent.storeys, heights.min() + SLAB)) - 1, 0)
        if part.role == Role.OBSTACLE:
            plan = corners[:, :2] - corners[:, :2].mean(axis=0)
            thickness = np.ptp(plan @ np.linalg.eigh(plan.T @ plan)[1][:, 0])
            is_pane = thickness < _PANE[0] and heights.max() > extent.storeys[storey] + _PANE[1]
            self.pieces[storey, "Window" if is_pane else "Furniture"].append(triangles)
            return
        is_stair = self._is_stair(triangles)
        under = extent.storeys - heights.mean(axis=1)[:, None]
        is_floor = (np.ptp(heights, axis=1) < 0.05) & (np.abs(under) < 0.1).any(axis=1)
        is_floor = (is_floor | (part.role == Role.TERRAIN)) & ~is_stair
        for kind, chosen in (("Stair", is_stair), ("Floor", is_floor), ("Wall", ~is_stair & ~is_floor)):
            self.pieces[storey, kind].append(triangles[chosen])

    def add(self, triangles: np.ndarray, storeys: Iterable[int]) -> None:
        extent = self._extent
        bottom = triangles[:, :, 2].min()
        top = triangles[:, :, 2].max()
        is_stair = self._is_stair(triangles)
        stair = triangles[is_stair]
        rest = triangles[~is_stair]
        for number in storeys:
            storey = extent.storeys[number]
            low = extent.bottoms[number]
            high = storey + CUT_HEIGHT
            if len(stair):
                self.pieces[number, "Stair"].append(between(stair, *self._stair_ranges[number])[0])
            is_below = top < low + 0.2 and bottom < low - 0.3 and number > 0  # a wall of the storey below
            if self._with_above and top > high:
                ceiling = extent.storeys[number + 1] - 0.1 if number + 1 < len(extent.storeys) else np.inf
                self.pieces[number, "Above"].append(between(rest, high, ceiling)[0])
            if bottom > high or top < low or is_below:
                continue
            band, edges = between(rest, low, high)
            is_floor = band[:, :, 2].max(axis=1) < storey + 0.1
            is_furniture = bottom > storey - 0.1 and top < high
            self.pieces[number, "Floor"].append(band[is_floor])
            self.pieces[number, "Furniture" if is_furniture else "Wall"].append(band[~is_floor])
            if len(edges):
                self.pieces[number, "Section"].append(self._caps(edges, number))

    def _caps(self, edges: np.ndarray, storey: int) -> np.ndarray:
        """Lids for what was cut, but none over people: terrain can run through a basement."""
        areas = shapely.get_parts(section(edges))
        x, y = self._ways_on[storey]
        solid = [area for area in areas if area.area < 2 or not shapely.contains_xy(area, x, y).any()]
        return triangulate(shapely.GeometryCollection(solid), self._extent.storeys[storey] + CUT_HEIGHT)
