"""Where a wheelchair can go: over no step, up no steep ramp, and through no gap that is too narrow."""

import math

import numpy as np

from ..jit import kernel
from ..space.surface import ROUTE_CLEARANCE, Surface, centre
from ..space.walls import facing

# A cell's centre may lie this far from the middle of a gap, so clearance alone cannot tell its width.
_OFF_MIDDLE = 0.075  # m
_OPPOSITE = -0.7  # the cosine between the normals of two walls that make a gap
SLOPE_TOLERANCE = 1.1


def measure_wheelchair_clearance(
    surface: Surface, is_step: np.ndarray, door: float, ramp: float
) -> np.ndarray:
    """The clearance in m by which routes are made. It is below ROUTE_CLEARANCE where a wheelchair cannot be.

    `door` is the narrowest gap in m that it passes, and `ramp` the steepest slope.
    """
    least = door / 2 - _OFF_MIDDLE
    clearance = np.maximum(surface.clearance - np.float32(least - ROUTE_CLEARANCE), 0)
    unsure = np.flatnonzero((surface.clearance >= least) & (surface.clearance < door / 2))
    clearance[unsure[measure_gaps(surface, unsure) < door - 1e-3]] = 0
    clearance[is_step | (np.hypot(*surface.slope.T) > ramp * SLOPE_TOLERANCE)] = 0
    return clearance


@kernel
def measure_gaps(surface: Surface, cells: np.ndarray) -> np.ndarray:
    """The m between the two walls that each cell lies between; infinite if no two are within reach."""
    gaps = np.full(len(cells), math.inf)
    for index, cell in enumerate(cells):
        x, y = centre(surface.column, cell)
        lines = surface.nearby_lines[surface.first_line[cell] : surface.first_line[cell + 1]]
        for place, line in enumerate(lines):
            distance, nx, ny = facing(surface.lines, line, x, y)
            for other in lines[:place]:
                across, other_x, other_y = facing(surface.lines, other, x, y)
                if distance + across < math.inf and nx * other_x + ny * other_y < _OPPOSITE:
                    gap = math.hypot(distance * nx - across * other_x, distance * ny - across * other_y)
                    gaps[index] = min(gaps[index], gap)
    return gaps
