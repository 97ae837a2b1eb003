"""Which stored values give the value at a point, and by what weights. None is taken from beyond a wall."""

import itertools
from typing import NamedTuple

import numpy as np

from .frames import Frames
from .index import Mesh

BEYOND_EDGE = 0.3  # m in plan outside a mesh, for a model and a case that do not quite agree

# Flags of the cell or the node at an index. A thin obstacle has no thickness: it is a face between cells.
_SOLID = 1
_THIN_BEFORE = (2, 4, 8)  # along x, y and z
_ON_THIN = 16  # of a node, whose value is then a mean of both sides

_HAIR = 1e-4  # m
# FDS snaps obstacles to its grid, so floor beside a wall may lie in one.
_WAYS_OUT = (0.05, 0.1, 0.15, 0.2, 0.3, 0.4)  # m
_DIRECTIONS = sorted(
    (np.array(signs) for signs in itertools.product((-1, 0, 1), repeat=3) if any(signs)),
    key=lambda signs: int(np.abs(signs).sum()),
)


class Stencil(NamedTuple):
    points: np.ndarray  # (n,) those that have a value
    apart: np.ndarray  # (n,) m from each to where the value is taken
    indices: np.ndarray  # (n, corners) into a frame
    weights: np.ndarray  # (n, corners)


def flag_obstacles(mesh: Mesh) -> np.ndarray:
    flags = np.zeros([cells + 1 for cells in mesh.cells], np.uint8)
    for box in mesh.obstacles.tolist():
        thin = [axis for axis, (first, last) in enumerate(box) if first == last]
        if not thin:
            flags[tuple(slice(first, last) for first, last in box)] |= _SOLID
        elif len(thin) == 1 and 0 < box[thin[0]][0] < mesh.cells[thin[0]]:
            flags[tuple(slice(first, max(last, first + 1)) for first, last in box)] |= _THIN_BEFORE[thin[0]]
            flags[tuple(slice(first, last + 1) for first, last in box)] |= _ON_THIN
    return flags


def _find_cells(mesh: Mesh, points: np.ndarray) -> np.ndarray:
    found = [np.searchsorted(mesh.nodes[axis], points[:, axis], "right") - 1 for axis in range(3)]
    return np.clip(np.column_stack(found), 0, np.array(mesh.cells) - 1)


def _has(flags: np.ndarray, at: np.ndarray, flag: int) -> np.ndarray:
    return flags[at[:, 0], at[:, 1], at[:, 2]] & flag != 0


def _measure_extent(frames: Frames) -> tuple[np.ndarray, np.ndarray]:
    """(2, 3) the least and most coordinates that it has values for, and (3,) how far beyond they hold."""
    extent = np.zeros((2, 3))
    slack = np.full(3, BEYOND_EDGE)
    for axis, nodes in frames.mesh.nodes.items():
        first, last = frames.box[2 * axis : 2 * axis + 2]
        cell = nodes[max(first, 1) - 1 :][:2]
        if first == last:
            extent[:, axis] = cell.mean() if frames.is_centred else nodes[first]
            slack[axis] = np.ptp(cell) / 2
        else:
            extent[:, axis] = cell[0] if frames.is_centred else nodes[first], nodes[last]
    return extent, slack


def _leave_obstacles(mesh: Mesh, flags: np.ndarray, points: np.ndarray, is_flat: np.ndarray) -> np.ndarray:
    """The nearest cell of gas for each point, or a solid one if none is near. A plane is not left."""
    cells = _find_cells(mesh, points)
    moves = [2 * _HAIR * signs for signs in _DIRECTIONS]
    moves += [way * signs for way in _WAYS_OUT for signs in _DIRECTIONS if not signs[is_flat].any()]
    inside = np.flatnonzero(_has(flags, cells, _SOLID))
    for move in sorted(moves, key=lambda move: float(move @ move)):
        tried = _find_cells(mesh, points[inside] + move)
        is_gas = ~_has(flags, tried, _SOLID)
        cells[inside[is_gas]] = tried[is_gas]
        inside = inside[~is_gas]
    return cells


def _is_walled_off(mesh: Mesh, flags: np.ndarray, cells: np.ndarray, heights: np.ndarray) -> np.ndarray:
    """Whether a slab parts each cell from the gas at a height over or under it."""
    layer = np.clip(np.searchsorted(mesh.nodes[2], heights) - 1, 0, mesh.cells[2] - 1)
    at = cells.copy()
    has_met = np.zeros(len(cells), bool)
    is_parted = np.zeros(len(cells), bool)
    while (way := np.sign(layer - at[:, 2])).any():
        face = at.copy()
        face[:, 2] += way > 0
        has_met |= (way != 0) & _has(flags, face, _THIN_BEFORE[2])
        at[:, 2] += way
        is_solid = _has(flags, at, _SOLID)
        is_parted |= has_met & ~is_solid
        has_met |= is_solid
    return is_parted


def make_stencil(frames: Frames, flags: np.ndarray, points: np.ndarray, reach: np.ndarray) -> Stencil:
    """`points` are in the case's coordinates. Each may take its value from `reach` m over or under it."""
    mesh = frames.mesh
    extent, slack = _measure_extent(frames)
    nearest = np.clip(points, *extent)
    away = points - nearest
    chosen = np.flatnonzero(
        (np.abs(away[:, :2]) <= slack[:2] + _HAIR).all(axis=1) & (np.abs(away[:, 2]) <= reach + _HAIR)
    )
    is_flat = extent[0] == extent[1]
    cells = _leave_obstacles(mesh, flags, nearest[chosen] + _HAIR * np.sign(away[chosen]), is_flat)
    is_found = ~_has(flags, cells, _SOLID) & ~_is_walled_off(mesh, flags, cells, points[chosen, 2])
    chosen = chosen[is_found]
    cells = cells[is_found]
    weigh = _weigh_centres if frames.is_centred else _weigh_nodes
    corners, weights = weigh(mesh, flags, cells, nearest[chosen], is_flat)
    first, last = np.reshape(frames.box, (3, 2)).T
    shape = last - first + 1
    strides = np.array([1, shape[0], shape[0] * shape[1]])
    indices = np.column_stack([(np.clip(corner, first, last) - first) @ strides for corner in corners])
    weights /= weights.sum(axis=1, keepdims=True)
    apart = np.linalg.norm(away[chosen], axis=1)
    return Stencil(chosen, apart, indices.astype(np.int32), weights.astype(np.float32))


def _list_corners(is_flat: np.ndarray) -> list[np.ndarray]:
    return [np.array(corner) for corner in itertools.product(*((0,) if flat else (0, 1) for flat in is_flat))]


def _measure_shares(mesh: Mesh, cells: np.ndarray, points: np.ndarray, is_flat: np.ndarray) -> np.ndarray:
    """(n, 3) from 0 to 1, how far into its cell each point lies."""
    low, high = (
        np.column_stack([mesh.nodes[axis][cells[:, axis] + up] for axis in range(3)]) for up in (0, 1)
    )
    return np.where(is_flat, 0, np.clip((points - low) / (high - low), 0, 1))


def _weigh_nodes(
    mesh: Mesh, flags: np.ndarray, cells: np.ndarray, points: np.ndarray, is_flat: np.ndarray
) -> tuple[list[np.ndarray], np.ndarray]:
    """The corners of a cell of gas all lie on this side of any wall that has a thickness."""
    share = _measure_shares(mesh, cells, points, is_flat)
    base = cells.copy()
    for axis in np.flatnonzero(is_flat).tolist():
        base[:, axis] = np.searchsorted(mesh.nodes[axis], points[:, axis])
    offsets = _list_corners(is_flat)
    corners = [base + offset for offset in offsets]
    weights = np.column_stack([np.where(offset, share, 1 - share).prod(axis=1) for offset in offsets])
    is_own = np.column_stack([~_has(flags, corner, _ON_THIN) for corner in corners])
    is_own[~is_own.any(axis=1)] = True
    return corners, (weights + 1e-12) * is_own


def _weigh_centres(
    mesh: Mesh, flags: np.ndarray, cells: np.ndarray, points: np.ndarray, is_flat: np.ndarray
) -> tuple[list[np.ndarray], np.ndarray]:
    """A cell, and those beside it that no wall parts from it. In a file, cell i has the index i + 1."""
    way = np.where(_measure_shares(mesh, cells, points, is_flat) > 0.5, 1, -1) * ~is_flat
    share = np.zeros(points.shape)
    for axis in np.flatnonzero(~is_flat).tolist():
        centres = (mesh.nodes[axis][1:] + mesh.nodes[axis][:-1]) / 2
        beside = cells.copy()
        beside[:, axis] = np.clip(cells[:, axis] + way[:, axis], 0, len(centres) - 1)
        way[:, axis] = beside[:, axis] - cells[:, axis]
        own = centres[cells[:, axis]]
        span = np.where(way[:, axis], centres[beside[:, axis]] - own, np.inf)
        share[:, axis] = np.clip((points[:, axis] - own) / span, 0, 1)
    is_joined: dict[tuple[int, ...], np.ndarray] = {}
    weights = []
    for offset in _list_corners(is_flat):
        other = cells + offset * way
        joined = ~_has(flags, other, _SOLID)
        for axis in np.flatnonzero(offset).tolist():  # by every way there, so no corner is cut
            before = offset * (np.arange(3) != axis)
            face = np.maximum(other, cells + before * way)
            joined &= is_joined[tuple(before)] & ~_has(flags, face, _THIN_BEFORE[axis])
        is_joined[tuple(offset)] = joined
        weights.append(np.where(offset, share, 1 - share).prod(axis=1) * joined + 1e-12 * (not offset.any()))
    return [cells + offset * way + 1 for offset in _list_corners(is_flat)], np.column_stack(weights)
