"""Joining cells into a surface: links, smoothed heights, and connected regions."""

import numpy as np

from ...jit import hot, kernel
from ..surface import (
    CELL,
    HEADROOM,
    NO_CELL,
    NO_REGION,
    SIDE_X,
    SIDE_Y,
    STEP_HEIGHT,
    Columns,
    Surface,
    cells_in_column,
    is_navigable,
)
from .rasterise import Floors

_END_RISER = 0.45  # m at either end of a flight, where a model often lacks a step
_LOW_RISER = 0.1  # m
_USUAL_RISER = 0.25  # m
_TREAD_CELLS = 6  # a tread as the raster has it, crossed at 45 degrees
_SMOOTHING_PASSES = 8  # spreads a riser over about one tread


@hot
def _steps_on(columns: Columns, column: np.ndarray, level: np.ndarray, cell: int, sign: float) -> bool:
    """Whether there is a step up (`sign` 1) or down (-1) within a tread's depth of a cell."""
    for side in range(4):
        for run in range(1, _TREAD_CELLS + 1):
            x = column[cell, 0] + run * SIDE_X[side]
            y = column[cell, 1] + run * SIDE_Y[side]
            start, stop = cells_in_column(columns, x, y)
            for other in range(start, stop):
                if _LOW_RISER <= sign * (level[other] - level[cell]) <= _USUAL_RISER:
                    return True
    return False


def drop_low_cells(floors: Floors) -> Floors:
    """Without the cells where one would have to stoop, but for those in the middle of a flight."""
    columns, column, level, headroom = floors
    kept = headroom >= HEADROOM - 1e-3
    if kept.all():
        return floors
    low = np.flatnonzero(~kept)
    kept[low] = _are_treads(columns, column, level, low)
    first = np.append(0, np.cumsum(kept)).astype(np.int32)[columns.first_cell]
    return Floors(
        Columns(columns.tile_slot, first), column.compress(kept, axis=0), level[kept], headroom[kept]
    )


@kernel
def _are_treads(columns: Columns, column: np.ndarray, level: np.ndarray, cells: np.ndarray) -> np.ndarray:
    treads = np.empty(len(cells), np.bool_)
    for at in range(len(cells)):
        up = _steps_on(columns, column, level, int(cells[at]), 1.0)
        treads[at] = up and _steps_on(columns, column, level, int(cells[at]), -1.0)
    return treads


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
                rise = level[other] - level[cell]
                sign = 1.0 if rise > 0 else -1.0
                if abs(rise) <= STEP_HEIGHT or (
                    abs(rise) <= _END_RISER
                    and (
                        _steps_on(columns, column, level, int(other), sign)
                        or _steps_on(columns, column, level, cell, -sign)
                    )
                ):
                    links[cell, side] = other
    return links


@kernel
def smooth_heights(links: np.ndarray, level: np.ndarray) -> np.ndarray:
    """Heights in m in which a stair has become a ramp."""
    height = level.copy()
    after = level.copy()
    for _ in range(_SMOOTHING_PASSES):
        changed = False
        for cell in range(len(level)):
            pull = 0.0
            for side in range(2):
                one = links[cell, side]
                other = links[cell, side + 2]
                if one != NO_CELL and other != NO_CELL:  # one neighbour alone would bend a ramp's edge
                    pull += height[one] + height[other] - 2 * height[cell]
            after[cell] = height[cell] + 0.2 * pull
            changed |= pull != 0
        height, after = after, height
        if not changed:
            break
    return height


@kernel
def measure_steps(links: np.ndarray, level: np.ndarray) -> np.ndarray:
    """The mm from each cell to the highest or lowest one beside it, as far as a byte holds them."""
    steps = np.zeros(len(level), np.uint8)
    for cell in range(len(level)):
        for other in links[cell]:
            if other != NO_CELL and level[other] != level[cell]:
                steps[cell] = max(steps[cell], min(int(1000 * abs(level[other] - level[cell]) + 0.5), 255))
    return steps


@kernel
def slopes(links: np.ndarray, height: np.ndarray) -> np.ndarray:
    slope = np.empty((len(height), 2), np.float32)
    for cell in range(len(height)):
        for axis in range(2):
            ahead = links[cell, axis]
            behind = links[cell, axis + 2]
            run = (int(ahead != NO_CELL) + int(behind != NO_CELL)) * CELL
            rise = height[cell if ahead == NO_CELL else ahead] - height[cell if behind == NO_CELL else behind]
            slope[cell, axis] = rise / max(run, CELL)
    return slope


@kernel
def label_regions(surface: Surface, least_clearance: float) -> np.ndarray:
    """Number the sets of navigable cells that are joined to each other.

    A set that nowhere has `least_clearance` (m) gets NO_REGION: it is the inside of a wall, or a sill.
    """
    unseen = NO_REGION - 1
    region = np.full(len(surface.height), unseen, np.int32)
    queue = np.empty(len(region), np.int32)
    regions = 0
    for seed in range(len(region)):
        if region[seed] != unseen:
            continue
        if not is_navigable(surface, seed):
            region[seed] = NO_REGION
            continue
        queue[0] = seed
        region[seed] = regions
        done = 0
        count = 1
        widest = 0.0
        while done < count:
            cell = queue[done]
            done += 1
            widest = max(widest, surface.clearance[cell])
            for side in range(4):
                other = surface.links[cell, side]
                if is_navigable(surface, other) and region[other] == unseen:
                    queue[count] = other
                    region[other] = regions
                    count += 1
        if widest >= least_clearance:
            regions += 1
        else:
            for member in range(count):
                region[queue[member]] = NO_REGION
    return region
