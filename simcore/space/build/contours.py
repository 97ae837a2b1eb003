"""The borders of the surface, traced along cell edges and then moved onto the model's own triangles."""

import math
from typing import NamedTuple

import numpy as np

from ...geometry.triangles import bound_triangles
from ...jit import hot, kernel
from ..surface import CELL, NO_CELL, STEP_HEIGHT
from .clip import MAX_CORNERS, clip_between
from .flood import cut_links
from .rasterise import STOOPING, bin_triangles

_SNAP_REACH = 1.5 * CELL  # m; whatever blocks a cell is within its diagonal of each of its corners
_ROUNDING = 0.001  # m, of bounds in single precision
_BIN = 0.8  # m; a multiple of CELL
# Where the edge on each side of a cell ends, going anticlockwise.
_END_X = (1, 0, 0, 1)
_END_Y = (1, 1, 0, 0)


class Contours(NamedTuple):
    """Closed loops of cell edges with the floor on their left."""

    first: np.ndarray  # (loops + 1,) where each loop starts
    cell: np.ndarray  # (edges,) the cell that the edge belongs to
    side: np.ndarray  # (edges,) which of its sides it is
    end: np.ndarray  # (edges, 2) m, where the edge ends
    walled: np.ndarray  # (edges,) whether something stands there, rather than the floor just ending


def trace_contours(
    triangles: np.ndarray, column: np.ndarray, links: np.ndarray, level: np.ndarray
) -> Contours:
    first, cell, side = _trace(links, np.ones(len(links), bool), int(np.count_nonzero(links == NO_CELL)))
    end = (column[cell] + np.column_stack([_END_X, _END_Y])[side]) * CELL
    width, rows = (int((extreme + 1) * CELL / _BIN) + 2 for extreme in column[cell].max(axis=0))
    starts, members = bin_triangles(triangles, _BIN, width, rows)
    bounds = np.hstack(bound_triangles(triangles)).astype(np.float32)[members]
    walled = _snap(end, level[cell], triangles, bounds, starts, members, width, rows)
    return Contours(first, cell, side, end, walled)


def trace_labels(
    links: np.ndarray, column: np.ndarray, label: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The loops round the cells of each label from 0: where each starts, and each edge's cell and end."""
    own = cut_links(links, label)
    first, cell, side_of_edge = _trace(own, label >= 0, int(np.count_nonzero(own == NO_CELL)))
    return first, cell, (column[cell] + np.column_stack([_END_X, _END_Y])[side_of_edge]) * CELL


@kernel
def _trace(links: np.ndarray, is_traced: np.ndarray, edges: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    traced = np.zeros(len(links), np.uint8)
    first = np.zeros(edges + 1, np.int32)
    cells = np.empty(edges, np.int32)
    sides = np.empty(edges, np.int8)
    loops = 0
    count = 0
    for start in range(len(links)):
        for start_side in range(4 if is_traced[start] else 0):
            if links[start, start_side] != NO_CELL or traced[start] & (1 << start_side):
                continue
            cell = start
            side = start_side
            while not traced[cell] & (1 << side):
                traced[cell] |= 1 << side
                cells[count] = cell
                sides[count] = side
                count += 1
                side = (side + 1) & 3
                while links[cell, side] != NO_CELL:  # turn round the edge's end until the next border
                    cell = links[cell, side]
                    side = (side + 3) & 3
            loops += 1
            first[loops] = count
    return first[: loops + 1], cells[:count], sides[:count]


@hot
def _nearest_in_plan(polygon: np.ndarray, count: int, x: float, y: float) -> tuple[float, float, float]:
    """The distance from a point to a convex polygon seen from above, and the nearest point."""
    best = math.inf
    best_x = x
    best_y = y
    left = 0
    right = 0
    before = count - 1
    for corner in range(count):
        ax = polygon[before, 0]
        ay = polygon[before, 1]
        dx = polygon[corner, 0] - ax
        dy = polygon[corner, 1] - ay
        share = min(max(((x - ax) * dx + (y - ay) * dy) / max(dx * dx + dy * dy, 1e-18), 0.0), 1.0)
        px = ax + share * dx
        py = ay + share * dy
        squared = (px - x) ** 2 + (py - y) ** 2
        if squared < best:
            best = squared
            best_x = px
            best_y = py
        turn = dx * (y - ay) - dy * (x - ax)
        left += turn > 1e-12
        right += turn < -1e-12
        before = corner
    if max(left, right) >= 3 and min(left, right) == 0:
        return 0.0, x, y
    return math.sqrt(best), best_x, best_y


@kernel
def _snap(
    ends: np.ndarray,
    level: np.ndarray,
    triangles: np.ndarray,
    bounds: np.ndarray,
    starts: np.ndarray,
    members: np.ndarray,
    width: int,
    rows: int,
) -> np.ndarray:
    """Move each end to the nearest thing in the body's height band, or failing that to the floor's edge.

    `bounds` are the least x, y, z and the most x, y, z of each of the `members`.
    """
    walled = np.zeros(len(ends), np.bool_)
    spare = np.empty((MAX_CORNERS, 3))
    piece = np.empty((MAX_CORNERS, 3))
    for edge in range(len(ends)):
        x = ends[edge, 0]
        y = ends[edge, 1]
        z = level[edge]
        for attempt in range(2):
            low = z + STEP_HEIGHT if attempt == 0 else z - STEP_HEIGHT
            high = z + STOOPING if attempt == 0 else z + STEP_HEIGHT
            best = _SNAP_REACH
            for row in range(max(int((y - best) / _BIN), 0), min(int((y + best) / _BIN) + 1, rows)):
                west = row * width + max(int((x - best) / _BIN), 0)
                east = row * width + min(int((x + best) / _BIN) + 1, width)
                for member in range(starts[west], starts[east]):
                    if bounds[member, 5] < low - _ROUNDING or bounds[member, 2] > high + _ROUNDING:
                        continue
                    beside = max(bounds[member, 0] - x, x - bounds[member, 3])
                    if max(beside, bounds[member, 1] - y, y - bounds[member, 4]) >= best + _ROUNDING:
                        continue
                    triangle = triangles[members[member]]
                    count = clip_between(triangle, 3, 2, low, high, spare, piece)
                    distance, px, py = _nearest_in_plan(piece, count, x, y)
                    if distance < best:
                        best = distance
                        ends[edge, 0] = px
                        ends[edge, 1] = py
            if best < _SNAP_REACH:
                walled[edge] = attempt == 0
                break
    return walled
