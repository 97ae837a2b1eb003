"""Reading the door and window symbols that are drawn in the gaps of a plan's walls. Lengths are in m."""

from typing import NamedTuple

import numpy as np
import shapely

from .dxf_drawing import Arc, Stroke, list_edges
from .dxf_gaps import Gap, find_gaps
from .dxf_layers import classify_stroke
from .dxf_leaves import LEAF_WIDTHS

_SWEEPS = (15.0, 185.0)  # degrees
_FRAME = 0.15  # between a jamb and a hinge, or the end of a pane
_SILL = 0.06  # beyond a wall's face, within which a line is still in the gap
_UNDRAWN = 0.2  # to each side of a wall that is a single line, where its faces may be
_ON_LINE = 0.015
_FULL = 0.8  # of a gap's width
_MIN_DOOR = 0.5


class Opening(NamedTuple):
    gap: Gap
    kind: str  # "door", "window", or "unclear" for lines that may be a threshold or a sill
    has_usual_swing: bool  # that of a leaf of a usual width, which vouches for the unit


def find_swings(arcs: list[Arc], metres: float) -> list[Arc]:
    """The arcs that could be the swing of a leaf, in m, if the drawing's unit is `metres`."""
    return [
        arc._replace(centre=arc.centre * metres, radius=arc.radius * metres, ends=arc.ends * metres)
        for arc in arcs
        if LEAF_WIDTHS[0] / 2 <= arc.radius * metres <= 2 * LEAF_WIDTHS[1]
        and _SWEEPS[0] <= arc.sweep <= _SWEEPS[1]
    ]


def find_openings(
    walls: np.ndarray, symbols: list[Stroke], swings: list[Arc], metres: float
) -> list[Opening]:
    """The gaps in (n, 2, 2) `walls` that hold a symbol. `symbols` are still in the drawing's unit."""
    edges = list_edges(symbols) * metres
    counts = [len(stroke.points) - 1 for stroke in symbols]
    kinds = np.repeat([classify_stroke(stroke) or "" for stroke in symbols], counts).astype(str)
    edge_tree = shapely.STRtree(shapely.linestrings(edges))
    hinge_tree = shapely.STRtree([shapely.Point(arc.centre) for arc in swings])
    gaps = find_gaps(walls)
    zones = [shapely.Polygon(gap.outline(gap.thickness + 2 * _UNDRAWN, _FRAME)) for gap in gaps]
    openings = []
    taken: set[int] = set()  # a swing has one gap, and the jambs' own lines lead across the room beside it
    for gap, zone in zip(gaps, zones, strict=True):
        near = edge_tree.query(zone)
        hinged = {index for index in hinge_tree.query(zone) if _swings_in(gap, swings[index])}
        if hinged and hinged <= taken:
            continue
        taken |= hinged
        radii = [swings[index].radius for index in hinged]
        has_swing = bool(radii)
        kind = (
            _read_symbol(gap, gap.to_local(edges[near]), kinds[near], has_swing)
            if len(near) or has_swing
            else None
        )
        if kind is not None:
            is_usual = any(LEAF_WIDTHS[0] <= radius <= LEAF_WIDTHS[1] for radius in radii)
            openings.append(Opening(gap, kind, is_usual and kind == "door"))
    return _drop_repeats(openings)


def _swings_in(gap: Gap, arc: Arc) -> bool:
    """Whether the arc is hinged at a jamb, and shuts into the gap."""
    hinge = gap.to_local(arc.centre)
    ends = gap.to_local(arc.ends)
    band = gap.thickness / 2 + _FRAME
    is_at_jamb = min(abs(hinge[0]), abs(hinge[0] - gap.width)) <= _FRAME and abs(hinge[1]) <= band
    shuts = (
        (np.abs(ends[:, 1] - hinge[1]) <= _FRAME) & (ends[:, 0] > -_SILL) & (ends[:, 0] < gap.width + _SILL)
    )
    is_whole = arc.sweep > 170 and abs(ends[:, 0].mean() - hinge[0]) < _FRAME  # a leaf that swings both ways
    return bool(
        is_at_jamb and (shuts.any() or is_whole) and 0.3 * gap.width <= arc.radius <= gap.width + _FRAME
    )


def _read_symbol(gap: Gap, edges: np.ndarray, kinds: np.ndarray, has_swing: bool) -> str | None:
    """What (n, 2, 2) edges in the gap's own coordinates draw."""
    half = gap.thickness / 2
    low = edges[:, :, 0].min(axis=1)
    high = edges[:, :, 0].max(axis=1)
    side = edges[:, :, 1].mean(axis=1)
    is_parallel = np.ptp(edges[:, :, 1], axis=1) <= _ON_LINE + 0.02 * (high - low)
    in_band = is_parallel & (np.abs(side) <= half + _SILL)
    # A line that runs on past the jambs, such as a grid line or a skirting, is not about this gap.
    is_between = (low >= -_FRAME) & (high <= gap.width + _FRAME)
    within = in_band & is_between
    is_named = np.isin(kinds, ("door", "window", "opening"))

    def cover(chosen: np.ndarray) -> float:
        return _measure_cover(low[chosen], high[chosen], gap.width)

    # A band of windows may run on past its posts.
    if cover(in_band & (kinds == "window")) >= _FULL and not (has_swing and (kinds == "door").any()):
        return "window"
    if has_swing:
        return "door"
    if cover(within & (kinds == "door")) >= _FULL / 2 and gap.width >= _MIN_DOOR:
        return "door"

    across = within if half else is_parallel & is_between & (np.abs(side) <= _UNDRAWN)
    offsets = np.unique(np.round(side[across] / _ON_LINE)) * _ON_LINE
    full = [offset for offset in offsets if cover(across & (np.abs(side - offset) <= _ON_LINE)) >= _FULL]
    is_on_axis = bool(full) and min(full) <= _SILL and max(full) >= -_SILL
    has_pane = any(abs(offset) < half - _ON_LINE for offset in full) if half else is_on_axis and len(full) > 1
    has_sills = bool(half and full) and min(full) <= _ON_LINE - half and max(full) >= half - _ON_LINE
    share = (np.minimum(high, gap.width) - np.maximum(low, 0)) / gap.width
    leaves = in_band & (share > 0.2) & (share < _FULL) & (high - low < gap.width + _FRAME)
    leaves &= np.abs(side[:, None] - np.array(full)).min(axis=1, initial=np.inf) > _ON_LINE
    if has_pane or (has_sills and leaves.any()):
        return "window"
    if gap.width >= _MIN_DOOR and (leaves & is_named).any():
        return "door"
    is_staggered = (
        len(np.unique(np.round(low[leaves & within] / _FRAME))) > 1 and cover(leaves & within) > 0.6
    )
    if gap.width >= _MIN_DOOR and (is_staggered or _has_open_leaf(gap, edges[is_named])):
        return "door"
    if is_on_axis and not half and (within & is_named).any():
        return "window"
    if is_on_axis or (full and half):
        return "unclear"
    return None


def _has_open_leaf(gap: Gap, edges: np.ndarray) -> bool:
    """A leaf that stands open with no arc, or the first panel of one that folds, slants away from a jamb."""
    at_jamb = np.minimum(np.abs(edges[:, :, 0]), np.abs(edges[:, :, 0] - gap.width)) <= _FRAME
    at_jamb &= np.abs(edges[:, :, 1]) <= gap.thickness / 2 + _SILL
    step = np.abs(edges[:, 1] - edges[:, 0])
    length = np.hypot(step[:, 0], step[:, 1])
    slants = (step.min(axis=1) > 0.2 * length) & (np.abs(edges[:, :, 0].mean(axis=1) / gap.width - 0.5) < 0.5)
    fits = (length > 0.2 * gap.width) & (length < min(gap.width + _SILL, LEAF_WIDTHS[1]))
    return bool(gap.thickness and (at_jamb.any(axis=1) & slants & fits).any())


def _measure_cover(low: np.ndarray, high: np.ndarray, width: float) -> float:
    """The share of 0 to `width` that intervals cover."""
    order = np.argsort(low)
    reached = np.maximum.accumulate(np.concatenate([[0], np.clip(high[order], 0, width)]))
    return float(np.maximum(reached[1:] - np.maximum(reached[:-1], low[order]), 0).sum() / width)


def _drop_repeats(openings: list[Opening]) -> list[Opening]:
    """A gap is found from both its jambs, and a symbol may fit the gap beside its own. The first stands."""
    zones = np.array(
        [shapely.Polygon(each.gap.outline(each.gap.thickness + _FRAME, -_SILL)) for each in openings]
    )
    tree = shapely.STRtree(zones)
    kept: set[int] = set()
    for index, zone in enumerate(zones):
        rivals = [other for other in tree.query(zone, "intersects") if other in kept]
        if not any(
            zone.intersection(zones[other]).area > 0.3 * min(zone.area, zones[other].area) for other in rivals
        ):
            kept.add(index)
    return [openings[index] for index in sorted(kept)]
