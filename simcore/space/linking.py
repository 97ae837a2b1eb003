"""Joining cells into a surface: links, smoothed heights, and connected regions."""

import numpy as np

from ..jit import kernel
from .surface import (
    CELL,
    NO_CELL,
    SIDE_X,
    SIDE_Y,
    STEP_HEIGHT,
    Columns,
    Surface,
    cells_in_column,
    is_roomy,
)

NO_REGION = -1
_SMOOTHING_PASSES = 8  # spreads a riser over about one tread


@kernel
def link_cells(columns: Columns, column: np.ndarray, level: np.ndarray) -> np.ndarray:
    """Link neighbours within a step's height. Floors in a column are a headroom apart, so one at most is."""
    links = np.empty((len(level), 4), np.int32)
    for cell in range(len(level)):
        for side in range(4):
            links[cell, side] = NO_CELL
            start, stop = cells_in_column(
                columns, column[cell, 0] + SIDE_X[side], column[cell, 1] + SIDE_Y[side]
            )
            for other in range(start, stop):
                if abs(level[other] - level[cell]) <= STEP_HEIGHT:
                    links[cell, side] = other
    return links


@kernel
def smoothed_heights(links: np.ndarray, level: np.ndarray) -> np.ndarray:
    """Heights in m in which a stair has become a ramp."""
    height, after = level.copy(), level.copy()
    for _ in range(_SMOOTHING_PASSES):
        changed = False
        for cell in range(len(level)):
            pull = 0.0
            for side in range(2):
                one, other = links[cell, side], links[cell, side + 2]
                if one != NO_CELL and other != NO_CELL:  # one neighbour alone would bend a ramp's edge
                    pull += height[one] + height[other] - 2 * height[cell]
            after[cell] = height[cell] + 0.2 * pull
            changed |= pull != 0
        height, after = after, height
        if not changed:
            break
    return height


@kernel
def slopes(links: np.ndarray, height: np.ndarray) -> np.ndarray:
    slope = np.empty((len(height), 2), np.float32)
    for cell in range(len(height)):
        for axis in range(2):
            ahead, behind = links[cell, axis], links[cell, axis + 2]
            run = (int(ahead != NO_CELL) + int(behind != NO_CELL)) * CELL
            rise = height[cell if ahead == NO_CELL else ahead] - height[cell if behind == NO_CELL else behind]
            slope[cell, axis] = rise / max(run, CELL)
    return slope


@kernel
def label_regions(surface: Surface, least_clearance: float) -> np.ndarray:
    """Number the sets of roomy cells that are joined to each other.

    A set that nowhere has `least_clearance` (m) gets NO_REGION: it is the inside of a wall, or a sill.
    """
    unseen = NO_REGION - 1
    region = np.full(len(surface.height), unseen, np.int32)
    queue = np.empty(len(region), np.int32)
    regions = 0
    for seed in range(len(region)):
        if region[seed] != unseen:
            continue
        if not is_roomy(surface, seed):
            region[seed] = NO_REGION
            continue
        queue[0], region[seed] = seed, regions
        done, count, widest = 0, 1, 0.0
        while done < count:
            cell = queue[done]
            done += 1
            widest = max(widest, surface.clearance[cell])
            for side in range(4):
                other = surface.links[cell, side]
                if is_roomy(surface, other) and region[other] == unseen:
                    queue[count], region[other] = other, regions
                    count += 1
        if widest >= least_clearance:
            regions += 1
        else:
            for member in range(count):
                region[queue[member]] = NO_REGION
    return region
