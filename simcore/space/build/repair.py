"""Floor that a model leaves out: in doorways and outside its doors.

Everything here is in local metres.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from ..surface import CELL, NO_CELL
from .draft import Draft
from .ground import OuterDoorway
from .openings import clusters
from .raycast import columns_at, find_cells_across_gaps, find_lowest_tops, is_filled

_CRACK = 3  # columns from one side of a gap to the other, that anyone strides over
_JAMB_HEIGHT = 0.8  # m
_INTO_JAMBS = 0.22  # m; crossing a gap aslant misses its corners
_APRON = 1.7  # m of ground that is put outside a doorway
_THRESHOLD = 0.5  # m, and inward from the middle of its wall
_PATH = 6.0  # m from the floor's edge, within which an exit over nothing is given ground


class Patch(NamedTuple):
    area: shapely.Geometry
    z: float


def patch_doorways(draft: Draft) -> list[Patch]:
    """Floor for each narrow gap that runs from wall to wall, and for cracks that cut the floor in two."""
    columns, column, level, _ = draft.floors
    near = draft.contours.cell
    sides = draft.contours.side
    far = find_cells_across_gaps(
        draft.solids, columns, column, level, draft.usable_beside != NO_CELL, near, sides
    )
    is_first = far > near
    near = near[is_first]
    far = far[is_first]
    inner = draft.usable_beside[np.array([near, far])]
    usable = (inner != NO_CELL).all(axis=0)
    near = near[usable]
    far = far[usable]
    region = draft.space.region[inner[:, usable]]
    ends = (np.stack([column[near], column[far]], axis=1) + 0.5) * CELL
    z = np.minimum(level[near], level[far])
    is_crack = (np.abs(column[far] - column[near]).sum(axis=1) <= _CRACK) & (region[0] != region[1])
    patches = []
    for members in clusters(np.column_stack([ends.mean(axis=1), z]), 3.5 * CELL):
        hull = shapely.multipoints(ends[members].reshape(-1, 2)).convex_hull
        height = float(np.median(z[members]))
        is_strip = hull.buffer(-5 * CELL).is_empty and len(members) >= 3
        if is_strip and _between_jambs(draft, hull, height):
            patches.append(Patch(hull.buffer(_INTO_JAMBS, quad_segs=2), height))
        elif is_strip and is_crack[members].all():
            patches.append(Patch(hull.buffer(CELL / 2, quad_segs=1), height))
    return patches


def _between_jambs(draft: Draft, gap: shapely.Geometry, z: float) -> bool:
    around = shapely.get_coordinates(gap.buffer(1.5 * CELL).exterior.segmentize(CELL / 2))
    walled = is_filled(draft.solids, columns_at(around), np.full(len(around), z + _JAMB_HEIGHT, np.float32))
    toward = around[walled] - gap.centroid.coords[0]
    toward /= np.hypot(*toward.T)[:, None]
    return bool(walled.any() and (toward @ toward.T).min() < -0.95)


def patch_outside_ground(doorways: Sequence[OuterDoorway]) -> list[Patch]:
    """Ground outside each exit that has none."""
    patches = []
    for doorway in doorways:
        if doorway.is_exit and doorway.threshold is None:
            centre, outward, width = doorway.opening
            aside = np.array([-outward[1], outward[0]]) * (width / 2 + _INTO_JAMBS)
            corners = [
                centre[:2] + run * outward + side * aside for run in (-_THRESHOLD, _APRON) for side in (1, -1)
            ]
            patches.append(Patch(shapely.multipoints(corners).convex_hull, float(centre[2])))
    return patches


def patch_paths(draft: Draft, doorways: Sequence[OuterDoorway], exits: list[shapely.Polygon]) -> list[Patch]:
    """Ground from the nearest way out to each of the user's exits that lies over nothing."""
    openings = [doorway.opening for doorway in doorways if doorway.is_exit]
    patches = []
    for area in exits if openings else ():
        centre, outward, width = min(openings, key=lambda each: area.distance(shapely.Point(each.centre[:2])))
        step = shapely.Point(centre[:2] + _APRON * outward / 2).buffer(max(_APRON, width) / 2)
        probes = shapely.get_coordinates([area.centroid, area.exterior.segmentize(area.length / 40)])
        if (
            area.distance(step) <= _PATH
            and np.isinf(find_lowest_tops(draft.solids, columns_at(probes))).all()
        ):
            patches.append(Patch((area.buffer(0.5) | step).convex_hull, float(centre[2])))
    return patches
