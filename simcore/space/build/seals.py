"""Seals: the places where a plan's walls are pierced. Close them, and what stays connected is a room."""

import itertools
import math
from typing import NamedTuple

import numpy as np
import shapely

from ...jit import as_bool, hot, kernel
from ..surface import CELL, NO_CELL, Columns, cells_in_column
from .flood import bound_by_label, label_components
from .plans import Plan

_MAX_WALL_THICKNESS = 1.2  # m, as the raster has it
_MIN_WALL_LENGTH = 0.25  # m
_MAX_GAP = 4.0  # m from the end of a wall to whatever it points at
_MAX_GAP_BETWEEN_JAMBS = 8.0  # m between the ends of two walls in line
_STEP = CELL / 2  # m along a ray
_LINTEL_DEPTH = 8  # columns each way, within which the ceiling rises again
_MIN_DOWNSTAND = 0.08  # m below the ceiling
_MAX_DOOR_HEAD = 2.45  # m; anything higher is a beam
_MAX_LINTEL_LENGTH = 2.8  # m, likewise
_AT_JAMB = 0.15  # m
_IN_LINE = 0.93  # the cosine between two directions
_ASIDE = np.arange(-0.6, 0.61, _STEP)  # m across a thick wall
# m ahead of and aside from the end of a wall, where another doorway would start
_BESIDE_END = np.array(list(itertools.product(np.arange(-0.4, 0.01, _STEP), _ASIDE)))


class Seals(NamedTuple):
    is_seal: np.ndarray  # (nodes,)
    is_framed: np.ndarray  # (nodes,) whether a door or a lintel shows it, and not only the end of a wall


def find_seals(plan: Plan) -> Seals:
    """The nodes in a door, under a lintel, or in the gap beyond the end of a wall.

    A wall that ends at one doorway makes no second, longer one across it: else every pier between two doors
    would divide the corridor in front of it.
    """
    is_downstand = _find_downstands(plan)
    is_sealed = (plan.is_door | _keep_lintels(plan, is_downstand)) & ~plan.is_wall
    direction = np.zeros((len(is_sealed), 2), np.float32)  # of the gap that sealed each node, if one did
    gaps = _list_gaps(plan)
    for x, y, ux, uy, width in gaps[np.argsort(gaps[:, 4].round(1), kind="stable")]:
        axes = np.array([(ux, uy), (-uy, ux)])
        beside = _find_nodes(plan, (x, y) + _BESIDE_END @ axes)
        if (is_sealed[beside] & (np.abs(direction[beside] @ axes[0]) < _IN_LINE)).any():
            continue
        first, middle, last = (
            _find_nodes(plan, (x, y) + along * axes[0] + _ASIDE[:, None] * axes[1])
            for along in (_AT_JAMB, width / 2, width - _AT_JAMB)
        )
        # The wings of a revolving door fill the middle of their gap, and not its ends.
        if direction[middle].any() or all(is_sealed[nodes].any() for nodes in (first, middle, last)):
            continue
        nodes = _find_nodes(plan, (x, y) + np.arange(-CELL, width + CELL, _STEP)[:, None] * axes[0])
        is_sealed[nodes] = ~plan.is_wall[nodes]
        direction[nodes] = axes[0]
    return Seals(is_sealed, is_sealed & (plan.is_door | is_downstand))


def _find_nodes(plan: Plan, points: np.ndarray) -> np.ndarray:
    nodes = plan.find_nodes(np.floor(points / CELL))
    return nodes[nodes != NO_CELL]


def _list_gaps(plan: Plan) -> np.ndarray:
    """(n, 5) the gaps beyond the ends of walls, as `_measure_gaps` gives them, that may be doorways."""
    gaps = _measure_gaps(_Grid(plan.columns, plan.is_wall, plan.ends_in_wall), plan.ends)
    gaps = gaps[~np.isnan(gaps[:, 4])]
    gaps = gaps[np.unique(gaps.round(1), axis=0, return_index=True)[1]]
    is_short = gaps[:, 4] <= _MAX_GAP
    mouths = _list_mouths(plan, plan.ends) if plan.ends_in_wall else gaps[:0]
    return np.vstack(
        [gaps[is_short], _join_facing_ends(plan, gaps[~is_short], _MAX_GAP_BETWEEN_JAMBS), mouths]
    )


def _list_mouths(plan: Plan, ends: np.ndarray) -> np.ndarray:
    """The gaps between two corners in line. They are doorways in a flat plan, whose walls have no ends."""
    ahead = plan.find_nodes(np.floor((ends[:, :2] + 0.3 * ends[:, 2:]) / CELL))
    ends = ends[ahead != NO_CELL]
    ahead = ahead[ahead != NO_CELL]
    return _join_facing_ends(plan, ends[(plan.links[ahead] != NO_CELL).all(axis=1)], _MAX_LINTEL_LENGTH)


def _join_facing_ends(plan: Plan, ends: np.ndarray, reach: float) -> np.ndarray:
    """The gaps between the ends of walls that point at each other, as they do in a curved wall too."""
    points = shapely.points(ends[:, :2])
    one, other = shapely.STRtree(points).query(points, "dwithin", distance=reach)
    offset = ends[other, :2] - ends[one, :2]
    width = np.maximum(np.hypot(*offset.T), 1e-9)
    gaps = np.column_stack([ends[one, :2], offset / width[:, None], width])
    facing = [np.einsum("ij,ij->i", gaps[:, 2:4], ends[each, 2:4]) for each in (one, other)]
    gaps = gaps[(facing[0] > _IN_LINE) & (facing[1] < -_IN_LINE)]
    is_clear = [
        not plan.is_wall[
            _find_nodes(plan, gap[:2] + np.arange(0.3, gap[4] - 0.3, _STEP)[:, None] * gap[2:4])
        ].any()
        for gap in gaps
    ]
    return gaps[np.array(is_clear, bool)]


def _find_downstands(plan: Plan) -> np.ndarray:
    """Strips where the ceiling is lower than on both sides, and either as low as a door or over a sill."""
    is_low = (plan.headroom <= _MAX_DOOR_HEAD) | plan.has_sill
    nodes = np.flatnonzero(is_low & ~plan.is_wall & plan.is_covered)
    is_strip = np.zeros(len(plan.is_wall), bool)
    is_strip[nodes] = _is_downstand(plan.links, plan.is_wall, plan.ceiling, nodes)
    return is_strip


def _keep_lintels(plan: Plan, is_downstand: np.ndarray) -> np.ndarray:
    """The short downstands, and those over a sill."""
    strip = label_components(plan.links, is_downstand.view(np.int8))
    nodes = np.flatnonzero(strip)
    low, high = bound_by_label(strip[nodes], plan.column[nodes])
    is_short = np.hypot(*(high - low).T) * CELL <= _MAX_LINTEL_LENGTH
    return (strip > 0) & (is_short[strip] | plan.has_sill)


@kernel
def _is_downstand(
    links: np.ndarray, is_wall: np.ndarray, ceiling: np.ndarray, nodes: np.ndarray
) -> np.ndarray:
    found = np.zeros(len(nodes), np.bool_)
    for index in range(len(nodes)):
        rises = 0
        for side in range(4):
            node = nodes[index]
            for _ in range(_LINTEL_DEPTH):
                node = links[node, side]
                if node == NO_CELL or is_wall[node]:
                    break
                if ceiling[node] > ceiling[nodes[index]] + _MIN_DOWNSTAND:
                    rises |= 1 << side
                    break
        found[index] = (rises & 0b0101) == 0b0101 or (rises & 0b1010) == 0b1010
    return found


class _Grid(NamedTuple):
    columns: Columns
    is_wall: np.ndarray
    ends_in_wall: bool


@hot
def _run(grid: _Grid, x: float, y: float, ux: float, uy: float, reach: float, in_wall: bool) -> float:
    """How far in m a ray stays in wall, or else in air; infinite if that is beyond `reach`."""
    for step in range(int(reach / _STEP) + 1):
        start, stop = cells_in_column(
            grid.columns,
            math.floor((x + step * _STEP * ux) / CELL),
            math.floor((y + step * _STEP * uy) / CELL),
        )
        if (grid.is_wall[start] if stop > start else grid.ends_in_wall) != in_wall:
            return step * _STEP
    return math.inf


@kernel
def _measure_gaps(grid: _Grid, ends: np.ndarray) -> np.ndarray:
    """From x, y, ux, uy at the end of each face, to a line across the gap beyond it, and its length in m.

    The length is NaN where the face is not that of a wall which ends there, and infinite if nothing is near.
    """
    gaps = np.empty((len(ends), 5))
    for index in range(len(ends)):
        ux = ends[index, 2]
        uy = ends[index, 3]
        x = ends[index, 0] - 0.01 * ux
        y = ends[index, 1] - 0.01 * uy
        gaps[index, 4] = math.nan
        left = _run(grid, x, y, -uy, ux, _MAX_WALL_THICKNESS, as_bool(True))
        right = _run(grid, x, y, uy, -ux, _MAX_WALL_THICKNESS, as_bool(True))
        if not 0 < left + right <= _MAX_WALL_THICKNESS:
            continue  # a corner
        length = max(_MIN_WALL_LENGTH, 1.5 * (left + right - CELL))
        if _run(grid, x, y, -ux, -uy, length, as_bool(True)) < math.inf:
            continue  # a post
        goes_on = False
        for ahead in (0.17, 0.3):
            aside = left + 0.2
            across = _run(
                grid,
                x + ahead * ux - aside * uy,
                y + ahead * uy + aside * ux,
                uy,
                -ux,
                aside + right + 0.2,
                as_bool(False),
            )
            goes_on |= across < math.inf
        if goes_on:
            continue  # a bend
        middle = (left - right) / 2
        for aside in (middle, middle + (left + right) / 2 - _STEP, middle - (left + right) / 2 + _STEP):
            start_x = x - aside * uy
            start_y = y + aside * ux
            gap = 0.17 + _run(
                grid, start_x + 0.17 * ux, start_y + 0.17 * uy, ux, uy, _MAX_GAP, as_bool(False)
            )
            if math.isnan(gaps[index, 4]) or gap < gaps[index, 4] - 0.3:
                gaps[index, 0] = start_x
                gaps[index, 1] = start_y
                gaps[index, 2] = ux
                gaps[index, 3] = uy
                gaps[index, 4] = gap
    return gaps
