"""A plan's door leaves when shut, and the holes for those over an unbroken wall. Lengths are in m."""

from typing import NamedTuple

import numpy as np
import shapely

from .dxf_drawing import Arc, Stroke
from .dxf_gaps import Gap
from .dxf_layers import classify_stroke

LEAF_WIDTHS = (0.55, 1.3)
_QUARTER = (80.0, 100.0)  # degrees
_ON_RADIUS = 0.06  # within which a line draws the open leaf
_FULL = 0.8  # of a swing's radius
_AT_WALL = 0.2  # from a shut leaf to a line of its wall
_THICKEST = 0.6
_WIDEST_SLIDER = 6.0
_BEYOND = 0.02  # that a hole reaches past the wall's faces


class Leaves(NamedTuple):
    strokes: set[int]  # those that draw a leaf or its swing
    shut: dict[int, Gap]  # what each leaf spans when it is shut, by the stroke of its swing


def find_swung_leaves(strokes: list[Stroke], swings: list[Arc], metres: float) -> Leaves:
    """The quarter swings that are drawn with their leaf, which stands open."""
    quarters = [
        arc
        for arc in swings
        if _QUARTER[0] <= arc.sweep <= _QUARTER[1] and LEAF_WIDTHS[0] <= arc.radius <= LEAF_WIDTHS[1]
    ]
    leaves = Leaves(set(), {})
    if not quarters:
        return leaves
    lines = np.array([shapely.linestrings(stroke.points * metres) for stroke in strokes])
    tree = shapely.STRtree(lines)
    for arc in quarters:
        bare_ends = []
        for end in arc.ends:
            within = tree.query(shapely.linestrings([arc.centre, end]).buffer(_ON_RADIUS), "contains")
            long = within[shapely.length(lines[within]) > _FULL * arc.radius]
            if len(long):
                tips = within[shapely.distance(lines[within], shapely.Point(end)) < _ON_RADIUS]
                leaves.strokes.update([arc.stroke, *long.tolist(), *tips.tolist()])
            else:
                bare_ends.append(end)
        if len(bare_ends) == 1:
            leaves.shut[arc.stroke] = _span(arc.centre, bare_ends[0])
    return leaves


def aim_swings(swings: list[Arc], leaves: Leaves) -> list[Arc]:
    """A leaf that is drawn stands open, so only the other end of its swing may lie in a gap."""
    aimed = []
    for arc in swings:
        shut = leaves.shut.get(arc.stroke)
        ends = arc.ends if shut is None else np.array([shut.start + shut.along * shut.width] * 2)
        aimed.append(arc._replace(ends=ends))
    return aimed


def find_flat_leaves(symbols: list[Stroke], metres: float) -> list[Gap]:
    """The span of each group of lines that is named as a door and is as flat as a sliding one."""
    lines = [shapely.linestrings(each.points * metres) for each in symbols if classify_stroke(each) == "door"]
    margin = _AT_WALL / 2
    groups = shapely.union_all(shapely.buffer(lines, margin, cap_style="square", join_style="mitre"))
    spans = []
    for box in shapely.oriented_envelope(shapely.get_parts(groups)):
        corners = shapely.get_coordinates(box)
        middles = (corners[:-1] + corners[1:]) / 2
        across, along = sorted([_span(*middles[::2]), _span(*middles[1::2])], key=lambda each: each.width)
        width = along.width - 2 * margin
        if across.width - 2 * margin < LEAF_WIDTHS[0] <= width <= _WIDEST_SLIDER:
            spans.append(along._replace(start=along.start + along.along * margin, width=width))
    return spans


def outline_holes(leaves: list[Gap], walls: np.ndarray) -> list[tuple[Gap, shapely.Polygon]]:
    """The shut leaves that one of (n, 2, 2) `walls` runs all along, each with the hole that it needs."""
    tree = shapely.STRtree(shapely.linestrings(walls))
    holes = [
        _outline_hole(leaf, walls[tree.query(shapely.Point(leaf.middle), "dwithin", _THICKEST)])
        for leaf in leaves
    ]
    return [(leaf, hole) for leaf, hole in zip(leaves, holes, strict=True) if hole is not None]


def _outline_hole(leaf: Gap, walls: np.ndarray) -> shapely.Polygon | None:
    local = leaf.to_local(walls)
    side = local[:, :, 1].mean(axis=1)
    low, high = np.sort(local[:, :, 0], axis=1).T
    is_along = (low < _AT_WALL) & (high > leaf.width - _AT_WALL) & (np.abs(side) < _THICKEST)
    faces = side[is_along & (np.ptp(local[:, :, 1], axis=1) < 0.02 * (high - low))]
    if np.abs(faces).min(initial=np.inf) > _AT_WALL:
        return None
    middle = leaf.start + leaf.along[::-1] * (-1, 1) * (faces.min() + faces.max()) / 2
    return shapely.Polygon(leaf._replace(start=middle).outline(np.ptp(faces) + 2 * _BEYOND))


def _span(start: np.ndarray, end: np.ndarray) -> Gap:
    width = float(np.linalg.norm(end - start))
    return Gap(start, (end - start) / width, width, 0.0)
