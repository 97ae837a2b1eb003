"""Places for people who are given a point under a low roof, so that they are reported and not refused."""

from dataclasses import replace

import numpy as np

from ...geometry.building import Building, Role
from ..space import NO_ROOM, Space
from ..surface import CELL, HEADROOM, MAX_CLEARANCE, NO_CELL, STEP_HEIGHT

_CRAWLING = 0.9  # m; anything lower is a table, or the inside of something


def find_floor_under_low_roof(building: Building, point: np.ndarray) -> float | None:
    """The height of the floor at a point, if what is above it is too low to walk under."""
    a, b, c = (building.triangles[:, corner] - point for corner in range(3))
    weights = np.array([u[:, 0] * v[:, 1] - u[:, 1] * v[:, 0] for u, v in ((b, c), (c, a), (a, b))])
    total = weights.sum(axis=0)
    crossed = (weights * total >= 0).all(axis=0) & (np.abs(total) > 1e-9) & (building.roles != Role.DOOR)
    heights = (weights * [a[:, 2], b[:, 2], c[:, 2]]).sum(axis=0)[crossed] / total[crossed]
    under = heights[np.abs(heights) <= STEP_HEIGHT]
    over = heights[heights > STEP_HEIGHT]
    if len(under) and len(over) and _CRAWLING <= over.min() - under.max() <= HEADROOM + 2 * CELL:
        return float(point[2] + under.max())
    return None


def add_lone_cells(space: Space, points: np.ndarray) -> Space:
    """The space with one more cell at each of the (n, 3) points, linked to nothing."""
    old = space.surface
    local = points - space.origin
    count = len(points)

    def extended(array: np.ndarray, values: np.ndarray | float) -> np.ndarray:
        return np.concatenate([array, np.broadcast_to(values, (count, *array.shape[1:])).astype(array.dtype)])

    surface = old._replace(
        column=extended(old.column, np.floor(local[:, :2] / CELL)),
        links=extended(old.links, NO_CELL),
        height=extended(old.height, local[:, 2]),
        slope=extended(old.slope, 0),
        clearance=extended(old.clearance, MAX_CLEARANCE),
        first_line=extended(old.first_line, old.first_line[-1]),
    )
    return replace(
        space,
        surface=surface,
        region=extended(space.region, space.region.max() + 1 + np.arange(count)),
        indoors=extended(space.indoors, False),
        ground=extended(space.ground, False),
        step=extended(space.step, 0),
        room=extended(space.room, NO_ROOM),
    )
