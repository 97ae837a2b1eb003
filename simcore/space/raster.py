"""Triangles to cells: the floors in each column that have headroom.

A triangle fills every column that it touches, so no wall is too thin to be seen. Which way a face
points is never used, so flipped and one-sided meshes need no repair.
"""

import math
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..jit import hot, inlined, kernel
from .clipping import MAX_CORNERS, clip_between, extent
from .surface import CELL, HEADROOM, STEP_HEIGHT, TILE, Columns

MAX_CELLS = 80_000_000
_BOTTOM, _TOP, _FLOOR = range(3)  # a span: its extent in m, and its highest walkable face
_NO_FLOOR = -1e30


class Floors(NamedTuple):
    columns: Columns
    column: np.ndarray  # (cells, 2)
    level: np.ndarray  # (cells,) m, the top of the floor or tread
    covered: np.ndarray  # (cells,) whether anything is overhead


def rasterise(triangles: np.ndarray, walkable: np.ndarray, size: np.ndarray) -> Floors:
    """Find the floors among triangles (local metres) within a plan of `size` metres."""
    width, rows = (int(side / CELL) // TILE + 1 for side in size)
    first, members = bin_triangles(triangles, TILE * CELL, width, rows)
    layers = int(np.ptp(triangles[:, :, 2]) / HEADROOM) + 2
    spans = np.empty((TILE * TILE, layers, 3))
    work = np.empty((3, MAX_CORNERS, 3))
    tile_slot = np.full((rows, width), -1, np.int32)
    counts, levels, covers = list[np.ndarray](), [], []
    total = 0
    for tile in np.flatnonzero(np.diff(first)):
        ty, tx = divmod(int(tile), width)
        inside = members[first[tile] : first[tile + 1]]
        count, level, covered = _floors_of_tile(triangles, walkable, inside, tx, ty, spans, work)
        if len(level):
            tile_slot[ty, tx] = len(counts)
            counts.append(count)
            levels.append(level)
            covers.append(covered)
            total += len(level)
        if total > MAX_CELLS:
            raise InputError(
                f"The model has more than {MAX_CELLS * CELL**2:,.0f} m² of floor. "
                "Check its units, or hide the parts where nobody walks."
            )
    if not total:
        raise InputError("The model has no floor: no face is flat enough to stand on. Add a floor.")
    first_cell = np.zeros(len(counts) * TILE * TILE + 1, np.int32)
    np.cumsum(np.concatenate(counts), out=first_cell[1:])
    columns = Columns(tile_slot, first_cell)
    return Floors(columns, _column_of_cells(columns), np.concatenate(levels), np.concatenate(covers))


@kernel
def bin_triangles(triangles: np.ndarray, side: float, width: int, rows: int) -> tuple[np.ndarray, np.ndarray]:
    """List the triangles that reach into each square of a grid: (where each list starts, the lists)."""
    first = np.zeros(width * rows + 2, np.int64)
    members = np.empty(0, np.int32)
    spare, strip = np.empty((MAX_CORNERS, 3)), np.empty((MAX_CORNERS, 3))
    for filling in range(2):
        for index in range(len(triangles)):
            south, north = extent(triangles[index], 3, 1)
            for row in range(max(math.floor(south / side), 0), min(math.floor(north / side) + 1, rows)):
                count = clip_between(triangles[index], 3, 1, row * side, (row + 1) * side, spare, strip)
                if count == 0:
                    continue
                west, east = extent(strip, count, 0)
                for x in range(max(math.floor(west / side), 0), min(math.floor(east / side) + 1, width)):
                    if filling:
                        members[first[row * width + x + 1]] = index
                    first[row * width + x + 2 - filling] += 1
        if not filling:
            for square in range(1, len(first)):
                first[square] += first[square - 1]
            members = np.empty(first[-1], np.int32)
    return first[:-1], members


@inlined
def _add_span(spans: np.ndarray, counts: np.ndarray, at: int, low: float, high: float, floor: float) -> None:
    """Add a span to a column, merging it with all that leave no headroom between them."""
    kept = 0
    for span in range(counts[at]):
        if spans[at, span, _BOTTOM] < high + HEADROOM and low < spans[at, span, _TOP] + HEADROOM:
            low = min(low, spans[at, span, _BOTTOM])
            high = max(high, spans[at, span, _TOP])
            floor = max(floor, spans[at, span, _FLOOR])
        else:
            for k in range(3):
                spans[at, kept, k] = spans[at, span, k]
            kept += 1
    place = kept
    while place > 0 and spans[at, place - 1, _BOTTOM] > low:
        for k in range(3):
            spans[at, place, k] = spans[at, place - 1, k]
        place -= 1
    spans[at, place, _BOTTOM], spans[at, place, _TOP], spans[at, place, _FLOOR] = low, high, floor
    counts[at] = kept + 1


@hot
def _add_triangle(
    triangle: np.ndarray, walkable: bool, x0: int, y0: int, spans: np.ndarray, counts: np.ndarray,
    work: np.ndarray,
) -> None:  # fmt: skip
    spare, strip, piece = work[0], work[1], work[2]
    south, north = extent(triangle, 3, 1)
    low, high = extent(triangle, 3, 2)
    level = high - low < 1e-4
    for iy in range(max(math.floor(south / CELL), y0), min(math.floor(north / CELL) + 1, y0 + TILE)):
        count = clip_between(triangle, 3, 1, iy * CELL - 1e-9, (iy + 1) * CELL + 1e-9, spare, strip)
        if count == 0:
            continue
        west, east = extent(strip, count, 0)
        for ix in range(max(math.floor(west / CELL), x0), min(math.floor(east / CELL) + 1, x0 + TILE)):
            if not level:
                corners = clip_between(
                    strip, count, 0, ix * CELL - 1e-9, (ix + 1) * CELL + 1e-9, spare, piece
                )
                if corners == 0:
                    continue
                low, high = extent(piece, corners, 2)
            _add_span(spans, counts, (iy - y0) * TILE + ix - x0, low, high, high if walkable else _NO_FLOOR)


@kernel
def _floors_of_tile(
    triangles: np.ndarray, walkable: np.ndarray, inside: np.ndarray, tx: int, ty: int, spans: np.ndarray,
    work: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:  # fmt: skip
    counts = np.zeros(TILE * TILE, np.int32)
    for index in inside:
        _add_triangle(triangles[index], walkable[index], tx * TILE, ty * TILE, spans, counts, work)
    most = 0
    for count in counts:
        most += int(count)
    level, covered = np.empty(most, np.float32), np.empty(most, np.bool_)
    cells = 0
    for at in range(TILE * TILE):
        before = cells
        for span in range(counts[at]):
            if spans[at, span, _TOP] - spans[at, span, _FLOOR] <= STEP_HEIGHT:
                level[cells], covered[cells] = spans[at, span, _TOP], span + 1 < counts[at]
                cells += 1
        counts[at] = cells - before
    return counts, level[:cells], covered[:cells]


@kernel
def _column_of_cells(columns: Columns) -> np.ndarray:
    column = np.empty((columns.first_cell[-1], 2), np.int16)
    for ty in range(columns.tile_slot.shape[0]):
        for tx in range(columns.tile_slot.shape[1]):
            start = columns.tile_slot[ty, tx] * TILE * TILE
            if start < 0:
                continue
            for at in range(TILE * TILE):
                for cell in range(columns.first_cell[start + at], columns.first_cell[start + at + 1]):
                    column[cell, 0], column[cell, 1] = tx * TILE + at % TILE, ty * TILE + at // TILE
    return column
