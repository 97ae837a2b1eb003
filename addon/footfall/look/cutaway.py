"""A copy of the building with its walls cut at waist height. The user's model is never touched."""

from collections import defaultdict

import numpy as np
import shapely

from simcore import Role
from simcore.frontend import Layout

from ..made import Colour
from ..scene.meshes import Part
from .slicing import cut, filled, section, walls_along
from .spread import Spread

COLOURS: dict[str, Colour] = {
    "Floor": (0.8, 0.79, 0.76),
    "Wall": (0.92, 0.92, 0.92),
    "Section": (0.1, 0.115, 0.14),
    "Furniture": (0.66, 0.55, 0.42),
    "Stair": (0.5, 0.58, 0.68),
    "Exit": (0.02, 0.6, 0.2),
}
_CUT_HEIGHT = 0.953  # m above a storey; an odd figure, so that few faces lie in the plane
_SLAB = 0.353  # m kept below a storey
_STAIR_REACH = 0.4  # m in plan from a point of a stair within which faces belong to it
_VOXEL_STRIDES = np.array([1, 2**20, 2**40])


class Cutaway:
    """Collects triangles by colour."""

    def __init__(self, layout: Layout, ways: np.ndarray, box: np.ndarray, spread: Spread) -> None:
        """`ways` are (n, 3) places where people were; `box` is the (2, 2) part of the plan to show."""
        self._layout, self._ways, self._box, self._spread = layout, ways, box, spread
        self._pieces: dict[str, list[np.ndarray]] = defaultdict(list)
        around = np.mgrid[-2:3, -2:3, -2:2].reshape(3, -1).T @ _VOXEL_STRIDES
        self._stair_voxels = np.unique(np.unique(self._voxels(layout.stairs))[:, None] + around)

    def triangles(self, parts: list[Part]) -> dict[str, np.ndarray]:
        """With no parts in the box, the run's own geometry is drawn."""
        for part in parts:
            if part.role != Role.DOOR and len(triangles := self._in_box(part.triangles)):
                self._add_part(triangles)
        if not any(len(piece) for piece in self._pieces["Floor"]):
            self._add_plan()
        for exit in self._layout.exits:
            pad = filled(shapely.Polygon(exit.polygon), (exit.z or 0) + 0.04)
            self._pieces["Exit"].append(self._spread.raised(pad))
        return {name: np.concatenate(pieces) for name, pieces in self._pieces.items()}

    def _in_box(self, triangles: np.ndarray) -> np.ndarray:
        for axis in range(2):
            for bound, side in zip(self._box[:, axis], (1, -1), strict=True):
                if (side * (triangles[:, :, axis] - bound) < 0).any():
                    triangles, _ = cut(triangles, axis, bound, side)
        return triangles

    def _voxels(self, points: np.ndarray) -> np.ndarray:
        return np.floor((points - [*self._box[0], 0]) / (_STAIR_REACH / 2)).astype(np.int64) @ _VOXEL_STRIDES

    def _is_stair(self, triangles: np.ndarray) -> np.ndarray:
        if not len(self._stair_voxels):
            return np.zeros(len(triangles), bool)
        voxels, size = self._voxels(triangles.mean(axis=1)), np.ptp(triangles, axis=1)
        nearest = self._stair_voxels[np.searchsorted(self._stair_voxels[:-1], voxels)]
        off_storey = np.abs(triangles[:, :, 2].mean(axis=1)[:, None] - self._spread.storeys + _SLAB / 2)
        is_slab = (off_storey < _SLAB / 2 + 0.05).any(axis=1) & (size[:, :2].max(axis=1) > 2.5)
        return (nearest == voxels) & (size[:, 2] < 0.45) & ~is_slab

    def _add_part(self, triangles: np.ndarray) -> None:
        bottom, top = triangles[:, :, 2].min(), triangles[:, :, 2].max()
        is_stair = self._is_stair(triangles)
        self._pieces["Stair"].append(self._spread.raised(triangles[is_stair]))
        for storey, lift in zip(self._spread.storeys, self._spread.lifts, strict=True):
            low, high = storey - _SLAB, storey + _CUT_HEIGHT
            if bottom > high or top < storey - 0.1:  # the latter are the walls of the storey below
                continue
            band, edges = cut(cut(triangles[~is_stair], 2, low, 1)[0], 2, high, -1)
            is_floor = band[:, :, 2].max(axis=1) < storey + 0.1
            is_furniture = bottom > storey - 0.1 and top < high
            up = [0, 0, lift]
            self._pieces["Floor"].append(band[is_floor] + up)
            self._pieces["Furniture" if is_furniture else "Wall"].append(band[~is_floor] + up)
            if len(edges):
                self._pieces["Section"].append(self._caps(edges, storey) + up)

    def _caps(self, edges: np.ndarray, storey: float) -> np.ndarray:
        """Lids for what was cut, but none over people: terrain can run through a basement."""
        x, y, _ = self._ways[np.abs(self._ways[:, 2] - storey) < 0.1].T
        areas = shapely.get_parts(section(edges))
        solid = [area for area in areas if area.area < 2 or not shapely.contains_xy(area, x, y).any()]
        return filled(shapely.GeometryCollection(solid), storey + _CUT_HEIGHT)

    def _add_plan(self) -> None:
        layout = self._layout
        area = shapely.from_wkt(layout.walkable) if layout.walkable else shapely.box(*self._box.ravel())
        for storey, lift in zip(self._spread.storeys, self._spread.lifts, strict=True):
            self._pieces["Floor"].append(filled(area, storey + lift))
            lines = layout.lines[(layout.lines[:, 4] < storey + 0.3) & (layout.lines[:, 5] > storey - 0.3)]
            self._pieces["Wall"].append(walls_along(lines, storey + lift, storey + lift + _CUT_HEIGHT))
