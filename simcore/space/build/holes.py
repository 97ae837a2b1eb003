"""The holes in walls that something thin fills, such as a door or a window.

A hole is measured by rays that run along the wall just in front of its infill, to its jambs, head and sill.
That works however the infill is made: of one slab, or of frames, bars and panes.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .panels import UP, Panels
from .probes import BESIDE, find_surfaces, has_wall_over, is_passage, measure_drops, measure_highest_head
from .rays import RayCaster

MAX_THICKNESS = 0.08  # m of an infill; partitions are thicker
MAX_FRAME_THICKNESS = 0.13  # m
_OVER_THRESHOLD = 0.04  # m
_PAST_FRAME = (0.17, 0.23)  # m from a jamb
_MIN_WIDTH = 0.5  # m
_MIN_JAMB = 0.1  # m by which a hole that reaches the ceiling is narrower than its room
_HEIGHTS = (1.8, 3.6)  # m
_MIN_FACE = 0.15  # m² of a face from which a hole is sought
_RAY_HEIGHT = 1.47  # m over the floor: above handles, and off the round heights of bars
_OFF_MIDDLE = 0.09  # of its width
_DOWN_A_RAIL = np.arange(0.02, 0.41, 0.02)  # m
_OFFSETS = (0.01, 0.025, 0.04, 0.06, 0.08, 0.11, 0.15, 0.2)  # m in front of the infill
_SAME_HOLE = 0.06  # m between the planes of two panes in one infill


class Holes(NamedTuple):
    """Each rectangle lies in the plane of its infill, with its foot on its sill."""

    panels: Panels
    has_lintel: np.ndarray  # or else it reaches the ceiling
    stile: np.ndarray  # m of frame on each side of a pane
    rail: np.ndarray  # m of frame below it

    def select(self, chosen: np.ndarray) -> "Holes":
        return Holes(self.panels.select(chosen), *(part[chosen] for part in self[1:]))


def find_holes(rays: RayCaster, faces: Panels, max_widths: Sequence[float]) -> list[Holes]:
    """For each of some widths in m, the largest holes up to that width that are as high as a door.

    Holes nest: a pane lies in its sash, that between two mullions, and those in the wall.
    """
    seeds, thickness = _list_seeds(rays, faces)
    reveals = []
    for side in (1, -1):
        highest = seeds.foot[:, 2] + measure_highest_head(rays, seeds, side)
        room = _measure_reveals(rays, seeds, side * BESIDE, max(max_widths)).width
        pane = _measure_reveals(rays, seeds, side * (thickness / 2 + _OFFSETS[0]), max(max_widths))
        for offset in _OFFSETS:
            found = _measure_reveals(rays, seeds, side * (thickness / 2 + offset), max(max_widths))
            has_lintel = found.foot[:, 2] + found.height < highest
            has_lintel[has_lintel] = has_wall_over(rays, found.select(has_lintel))
            is_hole = has_lintel | (room == 0) | (found.width < room - _MIN_JAMB)
            is_hole &= (found.width >= _MIN_WIDTH) & (found.height >= _HEIGHTS[0])
            is_hole[is_hole] = _is_thin_to_its_edges(rays, found.select(is_hole))
            reveals.append(
                Holes(
                    found._replace(width=found.width * is_hole),
                    has_lintel,
                    (found.width - pane.width) / 2,
                    pane.foot[:, 2] - found.foot[:, 2],
                )
            )
    return [_keep_one_of_each(_choose_largest(reveals, width)) for width in max_widths]


def _is_thin_to_its_edges(rays: RayCaster, reveals: Panels) -> np.ndarray:
    """Rays in front of the wall itself may end at shutters or cupboards, and take in some of that wall."""

    def measure(along: np.ndarray | float, up: float) -> np.ndarray:
        front, back = find_surfaces(rays, reveals, along, up)
        return np.nan_to_num(front - back)

    is_thin = measure(0.2 * reveals.width, _OVER_THRESHOLD) <= MAX_FRAME_THICKNESS
    for end in (1, -1):
        inside = [measure(end * (reveals.width / 2 - inset), _RAY_HEIGHT) for inset in _PAST_FRAME]
        is_thin &= np.min(inside, axis=0) <= MAX_THICKNESS
    return is_thin


def _choose_largest(reveals: list[Holes], max_width: float) -> Holes:
    """Of the reveals that each seed has, the largest. One under a lintel comes first."""
    width = np.array([each.panels.width for each in reveals])
    area = width * [each.panels.height for each in reveals] * (width <= max_width)
    is_under_lintel = np.array([each.has_lintel for each in reveals]) & (area > 0)
    best = np.argmax(area + is_under_lintel * area.max(initial=0), axis=0), np.arange(width.shape[1])
    panels, *rest = zip(*reveals, strict=True)
    chosen = Panels(*(np.array(parts)[best] for parts in zip(*panels, strict=True)))
    return Holes(chosen, *(np.array(parts)[best] for parts in rest)).select(area[best] > 0)


def _list_seeds(rays: RayCaster, faces: Panels) -> tuple[Panels, np.ndarray]:
    """A point on the floor under each thin face, and the thickness there in m."""
    faces = faces.select((faces.width * faces.height >= _MIN_FACE) | (faces.height >= _HEIGHTS[0]))
    up = np.minimum(faces.height / 2, _RAY_HEIGHT)
    drop = measure_drops(rays, faces, up, _HEIGHTS[0])
    is_floorless = np.isinf(drop) & (faces.height >= _HEIGHTS[0] - _DOWN_A_RAIL[-1])
    drop[is_floorless] = up[is_floorless] + _measure_rails(rays, faces.select(is_floorless))
    # In the very middle there is often a glazing bar, or the joint of two leaves.
    seeds = faces._replace(
        foot=faces.at(_OFF_MIDDLE * faces.width, up=np.where(np.isinf(drop), 0, up - drop))
    )
    seeds = seeds.select(np.isfinite(drop))
    front, back = find_surfaces(rays, seeds, 0.0, _RAY_HEIGHT)
    is_thin = front - back <= MAX_THICKNESS
    seeds = seeds._replace(foot=seeds.at(out=(front + back) / 2)).select(is_thin)
    is_free = is_passage(rays, seeds)
    return seeds.select(is_free), (front - back)[is_thin][is_free]


def _measure_rails(rays: RayCaster, faces: Panels) -> np.ndarray:
    """How far in m something thin goes on below each face."""
    surfaces = np.array([find_surfaces(rays, faces, 0.0, -down) for down in _DOWN_A_RAIL])
    is_thin = surfaces[:, 0] - surfaces[:, 1] <= MAX_THICKNESS
    return np.append(0, _DOWN_A_RAIL)[np.cumprod(is_thin, axis=0).sum(axis=0)]


def _measure_reveals(rays: RayCaster, seeds: Panels, out: np.ndarray | float, reach: float) -> Panels:
    """The rectangle that rays find at `out` m from each seed. It has no size if it is open."""
    start = seeds.at(out=out, up=_RAY_HEIGHT)
    over = rays.cast(start, UP, _HEIGHTS[1] - _RAY_HEIGHT)
    under = np.minimum(rays.cast(start, -UP, _RAY_HEIGHT), _RAY_HEIGHT)
    has_head = np.isfinite(over)
    jambs = np.full((2, len(start)), np.inf)
    for jamb, end in zip(jambs, (-1, 1), strict=True):
        jamb[has_head] = rays.cast(start[has_head], end * seeds.along[has_head], reach)
    is_closed = jambs.sum(axis=0) <= reach
    left, right = np.where(is_closed, jambs, 0)
    foot = seeds.at((right - left) / 2, up=_RAY_HEIGHT - under)
    return Panels(foot, seeds.along, left + right, np.where(is_closed, over + under, 0))


def _keep_one_of_each(holes: Holes) -> Holes:
    """The largest of each set that overlap, since every pane of an infill finds its hole.

    Of equal ones, that which was found from a pane is kept, since it shows the frame.
    """
    panels = holes.panels
    one, other = panels._replace(width=panels.width - 2 * _MIN_WIDTH / 3).pair_with(panels, _SAME_HOLE)
    rank = np.argsort(np.lexsort((holes.stile, panels.height.round(1), panels.width.round(2))))
    is_parallel = np.abs(np.einsum("ij,ij->i", panels.along[one], panels.along[other])) > 0.99
    is_within = is_parallel & (rank[one] < rank[other])
    inner = one[is_within]
    outer = other[is_within]
    # In a hole with no lintel, a pane takes the top of its own frame for one, and so finds only that frame.
    stile = holes.stile.copy()
    has_none = ~holes.has_lintel[outer]
    np.maximum.at(stile, outer, has_none * (panels.width[outer] - panels.width[inner]) / 2)
    return holes._replace(stile=stile).select(~np.isin(np.arange(len(rank)), inner))
