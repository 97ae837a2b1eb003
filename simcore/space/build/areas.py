"""Dividing a plan into areas: what stays connected when its seals are closed."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..surface import CELL, NO_CELL
from .flood import (
    count_by_label,
    cut_links,
    grow_labels,
    label_components,
    list_boundaries,
    measure_distance_from,
)
from .plans import Plan
from .seals import Seals, find_seals

OPEN_AIR = 1  # the label of all that connects to the air beyond the model; walls have 0
_CRACK = 5  # half cells from a wall; gaps of up to twice this are closed like seals
_MIN_CORE = 0.35  # m² that an area must have clear of walls and seals
_MIN_CLOSET = 0.25  # m²
_MAX_OPEN_SHARE = 0.24  # of its outline; the side of a square is a quarter
_OPEN_GROUND = 60  # half cells (3 m) from any wall
_POCKET = _OPEN_GROUND + 3  # half cells from the open ground
_PASSAGE_WALLED = 0.8  # of its outline
_HALL_WALLED = 0.6
_WHOLLY_COVERED = 0.8  # of the rooms, since stairs and atriums make holes
_MIN_HALL = 10.0  # m²


@dataclass(frozen=True, eq=False)
class Areas:
    plan: Plan
    label: np.ndarray  # (nodes,)
    is_seal: np.ndarray  # (nodes,)
    wall_distance: np.ndarray  # (nodes,) half cells
    claimed: tuple[int, ...] = ()  # the labels of the passages and halls that open straight to the outside
    is_open_sided: bool = False  # whether the building has no outer wall

    @cached_property
    def size(self) -> np.ndarray:
        """(labels,) the number of nodes in each area."""
        return count_by_label(self.label, np.ones(len(self.label), bool), OPEN_AIR + 1)

    @cached_property
    def covered_share(self) -> np.ndarray:
        """(labels,) how much of each area is under something."""
        return count_by_label(self.label, self.plan.is_covered, OPEN_AIR + 1) / np.maximum(self.size, 1)

    def find_with_doorway(self) -> np.ndarray:
        """Whether each label is that of an enclosed area with a way in, which no pit or hollow has."""
        found = count_by_label(self.label, self.is_seal, OPEN_AIR + 1) > 0
        # A thin door may lie wholly in the area on its other side.
        beside = self.plan.links[self.plan.is_door]
        found[self.label[beside[beside != NO_CELL]]] = True
        found[: OPEN_AIR + 1] = False
        found[list(self.claimed)] = True
        return found


def divide_plan(plan: Plan) -> Areas:
    seals = find_seals(plan)
    is_seal = seals.is_seal
    walls = plan.rim if plan.ends_in_wall else np.flatnonzero(plan.is_wall).astype(np.int32)
    wall_distance = measure_distance_from(plan.links, plan.column, walls, _OPEN_GROUND)
    is_core = (wall_distance >= (_CRACK - 2 if plan.ends_in_wall else _CRACK)) & ~is_seal
    core = label_components(plan.links, is_core.view(np.int8))
    is_kept = count_by_label(core, is_core) * CELL**2 >= _MIN_CORE
    is_kept[0] = False
    number = np.where(is_kept, np.cumsum(is_kept) + OPEN_AIR, 0).astype(np.int32)
    if not plan.ends_in_wall:
        number[core[plan.rim[is_core[plan.rim]]]] = OPEN_AIR
    label = number[core]
    # Seals are filled last, so that two areas meet in them and not beside them.
    grow_labels(plan.links, label, ~plan.is_wall & ~is_seal)
    _label_closets(plan, label, is_seal)
    grow_labels(plan.links, label, ~plan.is_wall)
    return Areas(plan, _join_alcoves(plan, label, seals)[label], is_seal, wall_distance)


def _label_closets(plan: Plan, label: np.ndarray, is_seal: np.ndarray) -> None:
    """Label the places behind doors that are too narrow to have a core. Seal the insides of thick doors."""
    nodes = np.flatnonzero((label == 0) & ~plan.is_wall & ~is_seal)
    is_left = np.zeros(len(label), np.int8)
    is_left[nodes] = 1
    part = label_components(plan.links, is_left)[nodes]
    at_doors, at_walls = (
        np.bincount(part, mask[plan.links[nodes]].sum(axis=1)) for mask in (plan.is_door, plan.is_wall)
    )
    is_closet = (at_doors > 0) & (at_doors < at_walls) & (np.bincount(part) * CELL**2 >= _MIN_CLOSET)
    number = np.cumsum(is_closet) + max(label.max(initial=0), OPEN_AIR)
    label[nodes] = np.where(is_closet, number, 0)[part]
    is_seal[nodes] = (at_doors > at_walls)[part]


def _join_alcoves(plan: Plan, label: np.ndarray, seals: Seals) -> np.ndarray:
    """A new number for each label, by which an alcove, a corner or a porch is part of what it opens onto.

    Walls make a room, so an area is none if a gap with no door or lintel is as long as one of its sides.
    """
    pairs = list_boundaries(plan.links, label + 1)
    sides = label[pairs]
    outline = np.bincount(sides.ravel(), minlength=max(label.max(initial=0), OPEN_AIR) + 1)
    outline += np.bincount(label[plan.rim], minlength=len(outline))
    outline[OPEN_AIR] = len(label)
    is_gap = (sides[:, 0] > 0) & seals.is_seal[pairs].any(axis=1) & ~seals.is_framed[pairs].any(axis=1)
    sides, length = np.unique(sides[is_gap], axis=0, return_counts=True)
    number = np.arange(len(outline), dtype=np.int32)
    while len(sides):
        sides, same = np.unique(np.sort(number[sides], axis=1), axis=0, return_inverse=True)
        length = np.bincount(same.ravel(), length) * (sides[:, 0] != sides[:, 1])
        widest = np.argmax(length / outline[sides].min(axis=1))
        kept, joined = sides[widest]
        if length[widest] < _MAX_OPEN_SHARE * outline[sides[widest]].min():
            break
        number[number == joined] = kept
        outline[kept] += outline[joined] - 2 * int(length[widest])
    return number


def claim_passages(areas: Areas, *, is_roofed: bool, has_rooms: bool) -> Areas:
    """Make areas of the passages and halls that open to the outside with no jamb, lintel or door.

    They are the open air that is walled in on most sides. A porch has that shape too, so a passage must
    also serve two rooms, and a hall must be the main space of its storey.
    """
    plan = areas.plan
    is_open = areas.label == OPEN_AIR
    # In a model with no roof, the floor above still covers the rooms of a lower storey, and its passages.
    rooms = areas.size[OPEN_AIR + 1 :]
    is_covered = is_roofed or rooms @ areas.covered_share[OPEN_AIR + 1 :] > _WHOLLY_COVERED * rooms.sum()
    may_be_pocket = is_open & plan.is_covered if is_covered else is_open
    if np.count_nonzero(may_be_pocket) * CELL**2 < _MIN_CORE:
        return areas
    is_far = is_open & (areas.wall_distance >= _OPEN_GROUND)
    is_far[plan.rim] = is_open[plan.rim]
    far = label_components(plan.links, is_far.view(np.int8))
    reaches_edge = np.bincount(far[plan.rim], minlength=far.max() + 1) > 0
    sources = np.flatnonzero(is_far & reaches_edge[far]).astype(np.int32)
    links = cut_links(plan.links, areas.label)
    from_open_ground = measure_distance_from(links, plan.column, sources, _POCKET)
    is_pocket = may_be_pocket & (from_open_ground >= _POCKET)
    pocket = label_components(plan.links, is_pocket.astype(np.int8))
    size = count_by_label(pocket, is_pocket)
    nodes = np.flatnonzero(is_pocket)
    beside = plan.links[nodes]
    owner = np.broadcast_to(pocket[nodes, None], beside.shape)
    outline = np.bincount(owner[~is_pocket[beside]], minlength=len(size))
    walled = np.bincount(owner[~is_open[beside]], minlength=len(size)) / np.maximum(outline, 1)
    is_served = areas.label[beside] > OPEN_AIR
    pairs = np.unique(np.column_stack([owner[is_served], areas.label[beside][is_served]]), axis=0)
    is_passage = (walled >= _PASSAGE_WALLED) & (np.bincount(pairs[:, 0], minlength=len(size)) >= 2)
    is_main = (size > np.count_nonzero(areas.label > OPEN_AIR)) & (is_roofed or not has_rooms)
    is_hall = (walled >= _HALL_WALLED) & is_main & (size * CELL**2 >= _MIN_HALL)
    is_claimed = (is_passage | is_hall)[pocket] & is_pocket
    label = np.where(is_claimed, pocket + areas.label.max(), areas.label).astype(np.int32)
    return replace(areas, label=label, claimed=tuple(np.unique(label[is_claimed]).tolist()))
