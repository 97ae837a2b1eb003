"""Obstacle lines: the borders made straight, and listed by the cells near them."""

import math
from typing import Any

import numpy as np

from ..jit import hot, inlined, kernel
from .borders import Borders
from .surface import CELL, LINE, MAX_CLEARANCE, NO_CELL, WALL_REACH, centre

_TOLERANCE = 0.005  # m that a line may stray from the border
_MAX_RISE = 0.5  # m along one line, so that its height range tells a stair from the floor beneath it
_HEIGHT_MARGIN = 0.8  # m above and below its range in which a line acts
_LISTED_WITHIN = WALL_REACH + 0.75 * CELL  # m from a cell's centre


@inlined
def distance_to_line(line: Any, x: float, y: float) -> float:
    along = min(max((x - line.x) * line.ux + (y - line.y) * line.uy, 0.0), line.length)
    return math.sqrt((line.x + along * line.ux - x) ** 2 + (line.y + along * line.uy - y) ** 2)


@hot
def _worst_corner(borders: Borders, level: np.ndarray, loop: int, start: int, stop: int) -> int:
    """Where to split the stretch between two corners of a loop (Douglas-Peucker), or -1 if it is straight."""
    base, size = borders.first[loop], borders.first[loop + 1] - borders.first[loop]
    ax, ay = borders.end[base + start, 0], borders.end[base + start, 1]
    dx, dy = borders.end[base + stop % size, 0] - ax, borders.end[base + stop % size, 1] - ay
    worst, furthest = -1, _TOLERANCE**2
    low = high = level[borders.cell[base + stop % size]]
    for corner in range(start + 1, stop):
        x, y = borders.end[base + corner, 0] - ax, borders.end[base + corner, 1] - ay
        share = min(max((x * dx + y * dy) / max(dx * dx + dy * dy, 1e-18), 0.0), 1.0)
        squared = (x - share * dx) ** 2 + (y - share * dy) ** 2
        if squared > furthest:
            worst, furthest = corner, squared
        z = level[borders.cell[base + corner]]
        low, high = min(low, z), max(high, z)
    return (start + stop) // 2 if worst < 0 and high - low > _MAX_RISE else worst


@kernel
def straighten(borders: Borders, level: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The obstacle lines, and for each border edge the line that it became part of (or -1)."""
    lines = np.zeros(len(borders.cell), LINE)
    line_of_edge = np.full(len(borders.cell), -1, np.int32)
    pending = np.empty(len(borders.cell) + 1, np.int64)
    count = 0
    for loop in range(len(borders.first) - 1):
        base, size = borders.first[loop], borders.first[loop + 1] - borders.first[loop]
        loop_start, start, depth = count, 0, 1
        pending[0] = size
        while depth:
            stop = pending[depth - 1]
            split = _worst_corner(borders, level, loop, start, stop)
            if split >= 0:
                pending[depth] = split
                depth += 1
                continue
            x, y = borders.end[base + start, 0], borders.end[base + start, 1]
            dx, dy = borders.end[base + stop % size, 0] - x, borders.end[base + stop % size, 1] - y
            length = math.sqrt(dx * dx + dy * dy)
            if length > 1e-6 or (stop == size and count == loop_start):  # a thin post is a single point
                line = lines[count]
                line.x, line.y, line.length, line.next = x, y, length, count + 1
                line.ux, line.uy = (dx / length, dy / length) if length > 1e-6 else (1.0, 0.0)
                line.low, line.high = math.inf, -math.inf
                for corner in range(start + 1, stop + 1):
                    edge = base + corner % size
                    line_of_edge[edge] = count
                    line.low = min(line.low, level[borders.cell[edge]])
                    line.high = max(line.high, level[borders.cell[edge]])
                count += 1
            start, depth = stop, depth - 1
        lines[count - 1].next = loop_start
    return lines[:count].copy(), line_of_edge


def list_by_cell(
    lines: np.ndarray, line_of_edge: np.ndarray, edge_cell: np.ndarray, column: np.ndarray, links: np.ndarray,
    level: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:  # fmt: skip
    """Each cell's clearance, and the lines that can be felt from it (where each list starts, the lists)."""
    order = np.argsort(line_of_edge, kind="stable")
    first_seed = np.searchsorted(line_of_edge[order], np.arange(len(lines) + 1))
    return _spread_lines(lines, first_seed, edge_cell[order], column, links, level)


@kernel
def _spread_lines(
    lines: np.ndarray, first_seed: np.ndarray, seeds: np.ndarray, column: np.ndarray, links: np.ndarray,
    level: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:  # fmt: skip
    """Flood outward from each line over the links, so that it is never felt through a wall or a floor."""
    clearance = np.full(len(level), MAX_CLEARANCE, np.float32)
    first = np.zeros(len(level) + 2, np.int32)
    listed = np.empty(0, np.int32)
    visited_by, queue = np.zeros(len(level), np.int32), np.empty(len(level), np.int32)
    for filling in range(2):
        for index in range(len(lines)):
            line, mark = lines[index], 1 + index + filling * len(lines)
            done = count = 0
            for seed in seeds[first_seed[index] : first_seed[index + 1]]:
                if visited_by[seed] != mark:
                    queue[count], visited_by[seed] = seed, mark
                    count += 1
            while done < count:
                cell = queue[done]
                done += 1
                x, y = centre(column, cell)
                distance = distance_to_line(line, x, y)
                if distance > MAX_CLEARANCE:
                    continue
                if not line.low - _HEIGHT_MARGIN <= level[cell] <= line.high + _HEIGHT_MARGIN:
                    continue
                clearance[cell] = min(clearance[cell], distance)
                if distance <= _LISTED_WITHIN:
                    if filling:
                        listed[first[cell + 1]] = index
                    first[cell + 2 - filling] += 1
                for side in range(4):
                    other = links[cell, side]
                    if other != NO_CELL and visited_by[other] != mark:
                        queue[count], visited_by[other] = other, mark
                        count += 1
        if not filling:
            for cell in range(1, len(first)):
                first[cell] += first[cell - 1]
            listed = np.empty(first[-1], np.int32)
    return clearance, first[:-1], listed
