"""The openings by which one walks from one area to another, with their clear widths."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from ...geometry.polygons import cover_with_squares
from ..space import Opening, Space
from ..surface import CELL, NO_CELL, NO_REGION
from .flood import label_pairs, list_boundaries

_JAMB_REACH = 0.6  # m from the ends of an opening, in which its narrowest place is sought
_ON_JAMB = 0.05  # m; lines cut a wall's corners by about this much
_BEND = 0.4  # m by which a threshold may stray from a straight line
_SAME_LEVEL = 0.5  # m


class Threshold(NamedTuple):
    """A stretch of the boundary between two labels, as pairs of linked cells."""

    inner: np.ndarray
    outer: np.ndarray


def find_thresholds(links: np.ndarray, label: np.ndarray) -> list[Threshold]:
    """The connected stretches of each boundary between two labels. The higher label is on the inner side."""
    outer, inner = list_boundaries(links, label).T
    if not len(inner):
        return []
    # Two pairs are in one stretch if they are between the same labels, and share a cell or a neighbour.
    touched = np.hstack([links[inner], links[outer]]).astype(np.int64)
    kind = np.unique(np.column_stack([label[inner], label[outer]]), axis=0, return_inverse=True)[1].ravel()
    pair, _ = np.nonzero(touched != NO_CELL)
    keys = kind[pair] * len(links) + touched[touched != NO_CELL]
    order = np.argsort(keys, kind="stable")
    is_shared = np.diff(keys[order]) == 0
    stretch = label_pairs(len(inner), pair[order][:-1][is_shared], pair[order][1:][is_shared])
    order = np.argsort(stretch, kind="stable")
    return [
        Threshold(inner[part], outer[part])
        for part in np.split(order, np.flatnonzero(np.diff(stretch[order])) + 1)
    ]


def split_at_bends(column: np.ndarray, threshold: Threshold) -> list[Threshold]:
    """The straight stretches of a threshold between cells that have these (n, 2) columns."""
    middles = (column[threshold.inner] + column[threshold.outer].astype(float)) / 2
    half = (column[threshold.inner] - column[threshold.outer])[:, ::-1] / 2
    edges = shapely.multilinestrings(np.stack([middles - half, middles + half], axis=1))
    lines = shapely.get_parts(shapely.line_merge(edges).simplify(_BEND / CELL))
    stretches = np.concatenate([_list_stretches(shapely.get_coordinates(line)) for line in lines])
    nearest = shapely.STRtree(stretches).nearest(shapely.points(middles))
    return [Threshold(*(cells[nearest == each] for cells in threshold)) for each in np.unique(nearest)]


def _list_stretches(corners: np.ndarray) -> np.ndarray:
    """The lines between (n, 2) corners. Douglas and Peucker's method may leave one on a straight side."""
    while len(corners) > 2:
        chords = shapely.linestrings(np.stack([corners[:-2], corners[2:]], axis=1))
        bends = shapely.distance(chords, shapely.points(corners[1:-1]))
        if bends.min() > _BEND / CELL:
            break
        corners = np.delete(corners, np.argmin(bends) + 1, axis=0)
    return shapely.linestrings(np.stack([corners[:-1], corners[1:]], axis=1))


def is_passable(space: Space, threshold: Threshold) -> bool:
    return bool(
        ((space.region[threshold.inner] != NO_REGION) & (space.region[threshold.outer] != NO_REGION)).any()
    )


def clusters(points: np.ndarray, apart: float) -> Iterator[np.ndarray]:
    """The indices of (n, 3) points, in sets that are on one level and no more than `apart` m apart."""
    order = np.argsort(points[:, 2])
    for level in np.split(order, np.flatnonzero(np.diff(points[order, 2]) > _SAME_LEVEL) + 1):
        if len(level):
            blobs = shapely.get_parts(cover_with_squares(points[level, :2], apart / 2))
            blob, member = shapely.STRtree(shapely.points(points[level, :2])).query(blobs, "intersects")
            yield from np.split(level[member], np.flatnonzero(np.diff(blob)) + 1)


def measure_opening(space: Space, threshold: Threshold, *, at_outer_face: bool = False) -> Opening:
    """The narrowest place near a threshold, in the middle of its wall or else `at_outer_face`."""
    inside = space.centres(threshold.inner)
    outside = space.centres(threshold.outer)
    origin = inside[0, :2]
    plan = (inside + outside)[:, :2] / 2 - origin
    at_walls = plan[
        space.surface.clearance[threshold.inner] < 2 * CELL
    ]  # a door's leaves may stick out further
    spans = len(at_walls) and np.ptp(at_walls, axis=0).max() > np.ptp(plan, axis=0).max() / 2
    one, other = _find_ends(at_walls if spans else plan, plan.mean(axis=0))
    lines = space.lines_near(space.grown(threshold.inner, 3))[:, :4].reshape(-1, 2, 2) - origin
    reach = min(_JAMB_REACH, 0.45 * float(np.hypot(*(other - one))))
    jambs = [_clip_to_circle(lines, end, reach) for end in (one, other)]
    if all(map(len, jambs)):
        one, other = shapely.get_coordinates(shapely.shortest_line(*map(shapely.multilinestrings, jambs)))
    width = max(float(np.hypot(*(other - one))), CELL)
    normal = np.array([other[1] - one[1], one[0] - other[0]]) / width
    if normal @ (outside - inside)[:, :2].sum(axis=0) < 0:
        normal = -normal
    centre = (one + other) / 2
    if len(lines):
        # Where the two labels meet in the wall's depth depends on the grid; the wall's faces do not.
        walls = shapely.multilinestrings(lines)
        outward, inward = (
            min(_measure_jamb(walls, end, way) for end in (one, other)) for way in (normal, -normal)
        )
        centre += normal * (outward if at_outer_face else (outward - inward) / 2)
    return Opening(np.append(centre + origin, np.median(inside[:, 2] + outside[:, 2]) / 2), normal, width)


def measure_open_side(space: Space, threshold: Threshold) -> Opening:
    """A straight threshold that has no jambs, from end to end."""
    inside = space.centres(threshold.inner)
    outside = space.centres(threshold.outer)
    middle, normal, width = fit_line(inside[:, :2], outside[:, :2])
    return Opening(np.append(middle, np.median(inside[:, 2])), normal, width)


def fit_line(inside: np.ndarray, outside: np.ndarray) -> tuple[np.ndarray, np.ndarray, float]:
    """The middle, the outward normal and the length in m of a threshold between (n, 2) pairs of points."""
    points = (inside + outside) / 2
    one, other = _find_ends(points, points.mean(axis=0))
    length = float(np.hypot(*(other - one)))
    normal = np.array([other[1] - one[1], one[0] - other[0]]) / max(length, 1e-9)
    is_outward = normal @ (outside - inside).sum(axis=0) >= 0
    return (one + other) / 2, normal if is_outward else -normal, length + CELL


def _find_ends(points: np.ndarray, middle: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Of (n, 2) points, the furthest from their middle, and the furthest from that one."""
    one = points[np.argmax(np.hypot(*(points - middle).T))]
    return one, points[np.argmax(np.hypot(*(points - one).T))]


def _clip_to_circle(lines: np.ndarray, centre: np.ndarray, radius: float) -> np.ndarray:
    """The parts of (n, 2, 2) lines that lie within a circle."""
    along = lines[:, 1] - lines[:, 0]
    length = np.maximum(np.hypot(*along.T), 1e-9)
    along = along / length[:, None]
    offset = centre - lines[:, 0]
    nearest = np.einsum("ij,ij->i", offset, along)
    squared = radius**2 - np.einsum("ij,ij->i", offset, offset) + nearest**2
    half = np.sqrt(np.maximum(squared, 0))
    span = np.column_stack([np.maximum(nearest - half, 0), np.minimum(nearest + half, length)])
    return (lines[:, :1] + span[:, :, None] * along[:, None])[(squared > 0) & (span[:, 0] <= span[:, 1])]


def _measure_jamb(walls: shapely.Geometry, start: np.ndarray, way: np.ndarray) -> float:
    """How far in m a jamb goes on from a point on it."""
    along = start + np.linspace(0, _JAMB_REACH, 31)[:, None] * way
    on_jamb = np.append(shapely.dwithin(walls, shapely.points(along), _ON_JAMB), False)
    return max(int(np.argmin(on_jamb)) - 1, 0) * _JAMB_REACH / 30
