"""Knowing a shut door by its shape: a thin infill of a door's size, on the floor between jambs.

Two kinds of rectangle are tried. A hole in a wall shows a door however its leaves are made. A face shows a
leaf that has no hole of its own, as in a glazed wall or a thin partition.
"""

from typing import NamedTuple

import numpy as np

from .handles import has_handle
from .holes import MAX_FRAME_THICKNESS, MAX_THICKNESS, Holes, find_holes
from .panels import UP, Panels, find_panels
from .probes import (
    BLOCK_PROBE,
    MAX_SUNK,
    MAX_THRESHOLD,
    find_surfaces,
    find_wall_beside,
    is_between_jambs,
    is_passage,
    is_under_lintel,
    measure_infill,
    measure_sills,
)
from .rays import RayCaster

_MIN_WIDTH = 0.55  # m
_MAX_WIDTH = 2.25  # m of a pair of leaves with their frame
_MAX_WIDTH_WITH_HANDLE = 2.6  # m
_MAX_GATE = 6.0  # m
_HEIGHTS = (1.8, 3.1)  # m
_MIN_THICKNESS = 0.0005  # m; anything thinner is a single face
_MIN_SLAB = 0.033  # m; anything thinner is glass
_MAX_SILL_WITH_HANDLE = 0.2  # m, as where the screed is not modelled
_MIN_STILE = 0.02  # m
_RAILS = (0.08, 0.4)  # m high, at the foot of a glazed leaf
_FRAME = 0.15  # m on each side of a leaf, at most
_IN_PLANE = 0.1  # m between a leaf and the plane of its hole
_MIN_RELIEF = 0.015  # m between the face of a block and that of its wall


class Leaves(NamedTuple):
    doors: Panels
    doubtful: Panels  # leaves from floor to ceiling, and thick blocks: doors, if a room has no other
    glazing: Panels  # holes that reach the floor, and are wider than a door or hold bare glass


class _Infills(NamedTuple):
    """What fills some rectangles. Lengths are in m."""

    panels: Panels
    sill: np.ndarray
    thickness: np.ndarray
    is_passage: np.ndarray

    def stand(self, max_sill: float = MAX_THRESHOLD, max_thickness: float = MAX_THICKNESS) -> np.ndarray:
        """Whether each is thin and on the floor, so that one could walk through if it were gone."""
        is_on_floor = (self.sill <= max_sill) & (self.sill >= -MAX_SUNK)
        return self.is_passage & is_on_floor & (self.thickness <= max_thickness)

    def have_handles(self, rays: RayCaster, may_be_door: np.ndarray) -> np.ndarray:
        found = self.stand(_MAX_SILL_WITH_HANDLE, MAX_FRAME_THICKNESS)
        found[found] = [
            has_handle(rays, self.panels, index, may_be_door) for index in np.flatnonzero(found).tolist()
        ]
        return found


def find_leaves(rays: RayCaster, may_be_door: np.ndarray, wall_feet: np.ndarray) -> Leaves:
    """The doors among the triangles of a mask. `wall_feet` are the heights in m at which walls start."""
    faces = find_panels(rays.triangles[may_be_door])
    holes, wide_holes = find_holes(rays, faces, (_MAX_WIDTH, _MAX_GATE))
    holes = holes.select(holes.panels.width >= _MIN_WIDTH)
    faces = faces.select(_has_size(faces))
    wide = _measure(rays, wide_holes.panels.select(wide_holes.panels.width > _MAX_WIDTH), wall_feet)
    is_gate = wide.stand() & (wide.thickness >= _MIN_THICKNESS) & _is_hung(rays, wide.panels)
    glazing = wide.panels.select(wide.stand() & ~is_gate)
    leaves, is_sure = _find_leaf_faces(rays, _measure(rays, faces, wall_feet), glazing, may_be_door)
    holes = holes.select(~_has_sidelight(holes.panels, leaves.select(is_sure)))
    is_door, may_open, is_bare = _judge_holes(
        rays, holes, _measure(rays, holes.panels, wall_feet), may_be_door
    )
    doors = leaves.joined(holes.panels.select(is_door)).joined(wide.panels.select(is_gate))
    doubtful = holes.panels.select(may_open).joined(_find_blocks(rays, faces))
    glazing = glazing.joined(holes.panels.select(is_bare))
    return Leaves(doors, doubtful.clear_of(doors, _IN_PLANE), glazing.clear_of(doors, _IN_PLANE))


def locate_doors(panels: Panels) -> np.ndarray:
    """(n, 3) one place for each set of panels that make a door together."""
    door = panels.group(_FRAME)
    return np.array([panels.foot[door == number].mean(axis=0) for number in np.unique(door)]).reshape(-1, 3)


def _has_size(panels: Panels) -> np.ndarray:
    has_width = (panels.width >= _MIN_WIDTH) & (panels.width <= _MAX_WIDTH_WITH_HANDLE)
    return has_width & (panels.height >= _HEIGHTS[0]) & (panels.height <= _HEIGHTS[1])


def _measure(rays: RayCaster, panels: Panels, wall_feet: np.ndarray) -> _Infills:
    thickness, _ = measure_infill(rays, panels)
    sill = measure_sills(rays, panels)
    # With no floor to judge by, a pane is a window unless it starts where the walls do.
    is_raised = (np.abs(panels.foot[:, 2:] - wall_feet) > MAX_THRESHOLD).all(axis=1)
    sill = np.where(np.isnan(sill) & is_raised & (thickness < _MIN_SLAB), np.inf, np.nan_to_num(sill))
    return _Infills(panels, sill, thickness, is_passage(rays, panels))


def _judge_holes(
    rays: RayCaster, holes: Holes, infills: _Infills, may_be_door: np.ndarray
) -> tuple[np.ndarray, ...]:
    """Whether each hole of a door's size holds a door, whether it may, and whether it holds bare glass."""
    front, back = np.moveaxis(find_wall_beside(rays, holes.panels, BLOCK_PROBE), 1, 0)
    is_beside_glass = ((front - back > _MIN_THICKNESS) & (front - back < _MIN_SLAB)).any(axis=0)
    has_frame = holes.stile > _MIN_STILE
    # In a glazed wall, only a door has a sash of its own that reaches the floor.
    has_sash = has_frame & (holes.rail > _RAILS[0]) & (holes.rail < _RAILS[1])
    may_open = infills.stand() & (has_sash | ~is_beside_glass)
    front, back = find_surfaces(rays, holes.panels, holes.panels.width / 2 - _MIN_STILE, 1.0)
    is_bare = np.fmax(infills.thickness, front - back) < _MIN_THICKNESS
    is_bare |= ~holes.has_lintel & ~has_frame & (infills.thickness < _MIN_SLAB)
    is_bare &= may_open
    may_open &= ~is_bare
    return (may_open & holes.has_lintel) | infills.have_handles(rays, may_be_door), may_open, is_bare


def _find_leaf_faces(
    rays: RayCaster, faces: _Infills, glazing: Panels, may_be_door: np.ndarray
) -> tuple[Panels, np.ndarray]:
    """The faces of leaves, and for each whether it is more than a pane. `glazing` are holes with no door."""
    panels = faces.panels
    is_plain = faces.stand() & (faces.thickness >= _MIN_THICKNESS) & (panels.width <= _MAX_WIDTH)
    has_jambs = is_between_jambs(rays, panels)
    is_framed = is_plain & has_jambs & is_under_lintel(rays, panels)
    is_slab = is_framed & (faces.thickness >= _MIN_SLAB)
    is_pane = is_framed & ~is_slab & ~_is_in_row(panels, is_framed)
    is_pane[panels.pair_with(glazing, _IN_PLANE)[0]] = False
    is_sure = (has_jambs & faces.have_handles(rays, may_be_door)) | (is_slab & ~_is_in_row(panels, is_slab))
    is_leaf = is_sure | is_pane | _is_revolving(rays, panels, is_plain)
    return panels.select(is_leaf), is_sure[is_leaf]


def _has_sidelight(holes: Panels, leaves: Panels) -> np.ndarray:
    """Whether each hole has a leaf, and beside it something that is neither its frame nor its twin."""
    hole, leaf = holes.pair_with(leaves, _IN_PLANE)
    widest = np.zeros(len(holes.width))
    np.maximum.at(widest, hole, leaves.width[leaf])
    spare = holes.width - widest * np.arange(1, 5)[:, None]  # beside one to four leaves of that width
    return (widest > 0) & ~((spare > -_FRAME) & (spare < 2 * _FRAME)).any(axis=0)


def _is_hung(rays: RayCaster, holes: Panels) -> np.ndarray:
    """Whether the infill hangs on a face of its wall, as a gate does. Glazing sits within its hole."""
    front, back = np.moveaxis(
        find_wall_beside(rays, holes, BLOCK_PROBE) - measure_infill(rays, holes)[1], 1, 0
    )
    is_clear = (front < 0).all(axis=0) | (back > 0).all(axis=0)
    return is_clear & (front - back > MAX_THICKNESS).all(axis=0)


def _find_blocks(rays: RayCaster, faces: Panels) -> Panels:
    """The faces of doors that are drawn as thick blocks, moved to the middle of each block."""
    faces = faces.select(faces.width <= _MAX_WIDTH)
    sill = np.nan_to_num(measure_sills(rays, faces))
    faces = faces.select((sill <= MAX_THRESHOLD) & (sill >= -MAX_SUNK))
    thickness, middle = measure_infill(rays, faces, BLOCK_PROBE)
    wall = find_wall_beside(rays, faces, BLOCK_PROBE)
    own = middle + np.array([[0.5], [-0.5]]) * np.minimum(thickness, 2 * BLOCK_PROBE)
    has_relief = (np.abs(wall - own) > _MIN_RELIEF).all(axis=0).any(axis=0)
    is_thick = (thickness > MAX_THICKNESS) & (thickness < BLOCK_PROBE)
    blocks = faces._replace(foot=faces.at(out=middle)).select(has_relief & is_thick)
    return blocks.select(is_passage(rays, blocks) & is_under_lintel(rays, blocks))


def _is_in_row(panels: Panels, chosen: np.ndarray) -> np.ndarray:
    """Whether a panel is one of a row of chosen ones that is wider than any door."""
    found = np.zeros(len(chosen), bool)
    row = panels.select(chosen).group(_FRAME)
    ends = panels.list_ends()
    for number in np.unique(row):
        members = np.flatnonzero(chosen)[row == number]
        found[members] = np.ptp(ends[members] @ panels.along[members[0], :2]) > _MAX_WIDTH_WITH_HANDLE
    return found


def _is_revolving(rays: RayCaster, panels: Panels, chosen: np.ndarray) -> np.ndarray:
    """Whether a panel is one of several that stand evenly round an axis, under a lintel."""
    found = np.zeros(len(chosen), bool)
    group = panels.select(chosen).group(_FRAME)
    for number in np.unique(group):
        members = np.flatnonzero(chosen)[group == number]
        wings = panels.select(members)
        axis = wings.foot.mean(axis=0)
        is_radial = np.abs(np.einsum("ij,ij->i", wings.foot - axis, wings.normal)) < MAX_THICKNESS
        reach = np.linalg.norm(wings.list_ends() - axis[:2], axis=2).max(axis=1)
        are_crossed = np.abs(wings.along @ wings.along.T).min() < 0.7
        is_covered = np.isfinite(rays.cast(axis + (wings.height.max() - 0.01) * UP, UP, 1.0))
        found[members] = is_radial.all() and are_crossed and np.ptp(reach) < 0.1 and is_covered
    return found
