"""Taking the doors that are known by their shape out of a model's triangles."""

from typing import NamedTuple

import numpy as np

from ...geometry.boxes import Box, split_by_box
from ...geometry.triangles import extrude_walls
from .holes import MAX_FRAME_THICKNESS, MAX_THICKNESS
from .panels import Panels
from .probes import BLOCK_PROBE, PROBE, measure_infill, measure_sills
from .rays import RayCaster

_EDGE = 0.012  # m within which a face belongs to the jamb, the head or the floor
_CLEAR_OF_JAMB = 0.002  # m
_OVER_FLOOR = 0.02  # m
_THRESHOLD = 0.12  # m to each side of a leaf
_TRIM = 0.06  # m beyond the faces of a leaf, to which its frame reaches


class Cutouts(NamedTuple):
    doors: np.ndarray  # (n, 3, 3) the triangles of the doors
    rest: np.ndarray  # (m, 3, 3)
    source: np.ndarray  # (m,) the model's triangle that each of the rest is, or is part of


def cut_out_doors(rays: RayCaster, doors: Panels, may_be_door: np.ndarray) -> Cutouts:
    """What lies within a door's opening goes whole. What reaches beyond it is cut, such as a gate that
    overlaps its wall, or the face of a wall that a door is only laid on.
    """
    triangles = rays.triangles
    is_door = np.zeros(len(triangles), bool)
    crossing = []
    openings = _list_openings(rays, doors)
    for index, opening in enumerate(openings):
        reach = doors.width[index] / 2 + BLOCK_PROBE
        near = rays.list_near(opening.origin - reach, opening.origin + reach)
        near = near[may_be_door[near]]
        is_door[near[_is_within(opening.to_own_axes(triangles[near]), doors, index)]] = True
        crossing.append(near[opening.may_cut(triangles[near])])
    source = np.unique(np.concatenate(crossing))
    source = source[~is_door[source]]
    whole = np.setdiff1d(np.flatnonzero(~is_door), source, assume_unique=True)
    inside = [triangles[is_door]]
    outside = triangles[source]
    for opening, near in zip(openings, crossing, strict=True):
        is_near = np.isin(source, near)
        if is_near.any():
            pieces = split_by_box(outside[is_near], opening)
            inside.append(pieces.inside)
            jambs = _make_jambs(opening)
            outside = np.concatenate([outside[~is_near], pieces.outside, jambs])
            upright = np.argmax(np.ptp(triangles[source[is_near], :, 2], axis=1))  # a jamb is of its kind
            added = source[is_near][np.append(pieces.source, np.full(len(jambs), upright))]
            source = np.append(source[~is_near], added)
    return Cutouts(
        np.concatenate(inside), np.concatenate([triangles[whole], outside]), np.append(whole, source)
    )


def make_thresholds(rays: RayCaster, doors: Panels) -> np.ndarray:
    """(n, 3, 3) floor under the doors that have some beside them, since a threshold goes with its door."""
    sill = measure_sills(rays, doors)
    doors = doors._replace(foot=doors.at(up=-sill)).select(~np.isnan(sill))
    corners = [doors.at(end * doors.width / 2, side * _THRESHOLD) for end in (-1, 1) for side in (-1, 1)]
    return np.concatenate([np.stack(corners[:3], axis=1), np.stack(corners[1:], axis=1)])


def _list_openings(rays: RayCaster, doors: Panels) -> list[Box]:
    """The space that each door takes above its floor."""
    thickness, middle = measure_infill(rays, doors)
    is_block = (thickness > MAX_FRAME_THICKNESS) | (np.abs(middle) > PROBE / 2)
    thickness[is_block], middle[is_block] = measure_infill(rays, doors.select(is_block), BLOCK_PROBE)
    depth = np.minimum(thickness, BLOCK_PROBE) / 2 + _TRIM
    half = doors.width / 2 - _CLEAR_OF_JAMB
    low = np.column_stack([-half, middle - depth, _OVER_FLOOR - np.fmin(measure_sills(rays, doors), 0)])
    high = np.column_stack([half, middle + depth, doors.height - _EDGE])
    return [
        Box(doors.foot[index], doors.list_axes(index), low[index], high[index]) for index in range(len(low))
    ]


def _make_jambs(opening: Box) -> np.ndarray:
    """Faces that close the inside of a wall, where a block is cut out of it. A leaf needs none."""
    (left, back, foot), (right, front, head) = opening.low, opening.high
    if front - back <= MAX_FRAME_THICKNESS + 2 * _TRIM:
        return np.zeros((0, 3, 3))
    lines = np.array([(x, back + _TRIM, x, front - _TRIM) for x in (left, right)])
    return extrude_walls(lines, foot, head) @ opening.axes + opening.origin


def _is_within(triangles: np.ndarray, doors: Panels, index: int) -> np.ndarray:
    """Whether triangles, in a door's own axes, lie inside its opening and do not line it."""
    along, out, up = triangles.T
    from_side = doors.width[index] / 2 - np.abs(along)
    from_top = doors.height[index] - up
    is_inside = (np.minimum.reduce([from_side, from_top, up, PROBE - np.abs(out)]) > -_EDGE).all(axis=0)
    is_lining = (from_side < _EDGE).all(axis=0) & (np.ptp(along, axis=0) < 2 * _EDGE)
    is_lining |= (from_top < _EDGE).all(axis=0) | (up < _EDGE).all(axis=0)
    is_lining &= np.abs(out).max(axis=0) > MAX_THICKNESS  # or else it is the leaf's own edge
    return is_inside & ~is_lining
