"""Which areas are rooms and which are outdoors, and which area each cell of the floor is in."""

import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...geometry.labels import SpaceLabel
from ..surface import CELL, NO_REGION
from .areas import OPEN_AIR, Areas, claim_passages, divide_plan
from .draft import Draft
from .flood import bound_by_label, grow_labels, list_boundaries
from .open_sides import claim_open_floors, lacks_facade
from .plans import NEAR_LEVEL, Plan, find_levels, make_plan
from .rasterise import Solids
from .raycast import EYE
from .spaces import divide_by_spaces

SEALED_SHARE = 0.3  # of the cells of a threshold that are in a seal, if it is a doorway
_LOW_EYE = 0.8  # m, for a schematic model whose walls end below the eyes
_ROOFED_SHARE = 0.4  # of a building's footprint
_WHOLE_ROOF = 0.9  # of an area
_MIN_HOUSE = 20.0  # m² under a roof
_MAX_THREADS = 4  # each holds the working arrays of one plan
_MAX_NOOK = 4.0  # m²
_MIN_YARD = 2.0  # m on every side of it


@dataclass(frozen=True, eq=False)
class Enclosure:
    """The areas of all plans, numbered together. 0 stands for wall, and OPEN_AIR is one area in all."""

    plans: tuple[Areas, ...]
    is_room: np.ndarray  # (areas,); the others are the open air, and yards that walls close off from it
    space: np.ndarray  # (areas,) the index of its SpaceLabel, or -1
    is_roofed: bool

    @property
    def is_open_sided(self) -> bool:
        return any(areas.is_open_sided for areas in self.plans)


class CellAreas(NamedTuple):
    """What the plans say of each cell."""

    area: np.ndarray
    in_seal: np.ndarray
    in_door: np.ndarray


def find_enclosure(
    draft: Draft, doors: Solids, walls: np.ndarray, spaces: Sequence[SpaceLabel] = ()
) -> Enclosure:
    """`walls` are as for `make_plan`, and `spaces` are in local m."""
    plans: list[Areas] = []
    for eye in (EYE, _LOW_EYE):
        plans = _divide_storeys(draft, doors, walls, eye)
        has_rooms = any((each.plan.has_floor & (each.label > OPEN_AIR)).any() for each in plans)
        is_roofed = _is_roofed(plans) if has_rooms else any(_has_cover(each.plan) for each in plans)
        if lacks_facade(plans):
            plans = [claim_open_floors(each) for each in plans]
            is_roofed = True
        else:
            plans = [claim_passages(each, is_roofed=is_roofed, has_rooms=has_rooms) for each in plans]
        if any((each.label > OPEN_AIR).any() for each in plans):
            break
    enclosure = _number_areas(plans, spaces, is_roofed)
    may_be_pit = np.zeros(len(enclosure.is_room), bool)
    for areas, numbered in zip(plans, enclosure.plans, strict=True):
        may_be_pit[numbered.label] = ~(areas.find_with_doorway() | _find_covered(areas))[areas.label]
    return _leave_out_pits(enclosure, draft, may_be_pit & enclosure.is_room)


def _divide_storeys(draft: Draft, doors: Solids, walls: np.ndarray, eye: float) -> list[Areas]:
    with ThreadPoolExecutor(min(_MAX_THREADS, os.cpu_count() or 1)) as pool:
        return list(
            pool.map(lambda z: divide_plan(make_plan(draft, doors, walls, z, eye)), find_levels(draft, eye))
        )


def _leave_out_pits(enclosure: Enclosure, draft: Draft, may_be_pit: np.ndarray) -> Enclosure:
    """An area with no roof and no doorway is a pit in the ground, if one can walk out of it into the open."""
    if not may_be_pit.any():
        return enclosure
    area = np.where(draft.space.region != NO_REGION, find_cell_areas(enclosure, draft).area, np.int32(0))
    lower, higher = area[list_boundaries(draft.space.surface.links, area)].T
    is_room = enclosure.is_room.copy()
    is_room[higher[(lower == OPEN_AIR) & may_be_pit[higher]]] = False
    return replace(enclosure, is_room=is_room)


def enclose_flat_plan(plan: Plan) -> Enclosure:
    return _number_areas([divide_plan(plan)], (), False)


def _has_cover(plan: Plan) -> bool:
    return bool(
        np.count_nonzero(plan.has_floor & ~plan.is_wall & np.isfinite(plan.ceiling)) * CELL**2 >= _MIN_HOUSE
    )


def _is_roofed(plans: list[Areas]) -> bool:
    """Whether most of what walls enclose is covered, judged at the highest place of each column.

    If so, what lies under the sky is a yard, whatever its walls. A yard that goes round a house is left out.
    """
    keys = []
    covered = []
    for areas in sorted(plans, key=lambda each: -each.plan.z):
        plan = areas.plan
        is_hollow = _find_covered(areas) & ~areas.find_with_doorway()
        is_building = ~is_hollow & ~_find_surrounding(areas)
        is_building[: OPEN_AIR + 1] = False
        nodes = np.flatnonzero((plan.column[:, 0] | plan.column[:, 1]) & 3 == 0)  # every fourth each way
        nodes = nodes[is_building[areas.label[nodes]] & plan.has_floor[nodes]]
        keys.append(plan.column[nodes].view(np.int32).ravel())
        covered.append(np.isfinite(plan.ceiling[nodes]))
    highest = np.unique(np.concatenate(keys), return_index=True)[1]
    return bool(not len(highest) or np.concatenate(covered)[highest].mean() > _ROOFED_SHARE)


def _find_covered(areas: Areas, share: float = 0.5) -> np.ndarray:
    """Whether more than a share of each area is under something."""
    return areas.covered_share > share


def _find_surrounding(areas: Areas) -> np.ndarray:
    """Whether each area lies under the sky all round the covered ones."""
    is_covered = _find_covered(areas)
    is_covered[: OPEN_AIR + 1] = False
    if areas.size[is_covered].sum() * CELL**2 < _MIN_HOUSE:
        return np.zeros(len(is_covered), bool)
    low, high = bound_by_label(areas.label, areas.plan.column)
    margins = np.hstack([low[is_covered].min(axis=0) - low, high - high[is_covered].max(axis=0)])
    return ~is_covered & (margins.min(axis=1) * CELL >= _MIN_YARD)


def _find_nooks(areas: Areas, is_indoors: np.ndarray) -> np.ndarray:
    """Whether each area is small and has no door, and opens only to the outside, as under an outer stair."""
    size = areas.size * CELL**2
    if not ((size > 0) & (size < _MAX_NOOK)).any():
        return np.zeros(len(size), bool)
    is_outdoors = ~is_indoors
    is_outdoors[OPEN_AIR] = True
    pairs = areas.label[list_boundaries(areas.plan.links, areas.label)]
    own, other = np.vstack([pairs, pairs[:, ::-1]]).T
    is_nook = np.isin(np.arange(len(size)), own) & (size < _MAX_NOOK)
    is_nook[own[~is_outdoors[other]]] = False
    is_nook[areas.label[areas.plan.is_door]] = False
    return is_nook


def _number_areas(plans: list[Areas], spaces: Sequence[SpaceLabel], is_roofed: bool) -> Enclosure:
    is_room = [np.zeros(OPEN_AIR + 1, bool)]
    space = [np.full(OPEN_AIR + 1, -1)]
    numbered = []
    for areas in plans:
        is_indoors = _find_covered(areas) | (not is_roofed)
        is_indoors &= ~_find_nooks(areas, is_indoors)
        label, whole, its_space = divide_by_spaces(areas, spaces)
        is_indoors = is_indoors[whole]
        if is_roofed and (its_space >= 0).any():  # then a place with no space needs a whole roof, not a tree
            is_indoors &= (its_space >= 0) | _find_covered(areas, _WHOLE_ROOF)[whole]
        for index in np.flatnonzero(its_space >= 0):
            is_indoors[index] &= not spaces[its_space[index]].is_outdoors
        first = sum(map(len, is_room)) - OPEN_AIR - 1
        numbered.append(
            replace(
                areas, label=np.where(label > OPEN_AIR, label + first, label).astype(np.int32), claimed=()
            )
        )
        is_room.append(is_indoors[OPEN_AIR + 1 :])
        space.append(its_space[OPEN_AIR + 1 :])
    return Enclosure(tuple(numbered), np.concatenate(is_room), np.concatenate(space), is_roofed)


def find_cell_areas(enclosure: Enclosure, draft: Draft) -> CellAreas:
    """A cell is in the area of the nearest plan. Between plans, it is in its neighbours'."""
    floors = draft.floors
    links = draft.space.surface.links
    found = CellAreas(np.zeros(len(links), np.int32), np.zeros(len(links), bool), np.zeros(len(links), bool))
    nearest = np.full(len(links), NEAR_LEVEL, np.float32)
    for areas in enclosure.plans:
        plan = areas.plan
        if plan.links is links:
            return CellAreas(areas.label, areas.is_seal, plan.is_door)
        apart = np.abs(floors.level - np.float32(plan.z))
        cells = np.flatnonzero(apart <= nearest)
        nearest[cells] = apart[cells]
        nodes = plan.find_nodes(floors.column.take(cells, axis=0))
        found.area[cells] = np.append(areas.label, OPEN_AIR)[nodes]
        found.in_seal[cells] = np.append(areas.is_seal, False)[nodes]
        found.in_door[cells] = np.append(plan.is_door, False)[nodes]
    if enclosure.is_roofed:
        under_sky = np.isinf(floors.headroom)
        outdoors = np.where(enclosure.is_room[found.area], -1, found.area).astype(np.int32)
        grow_labels(links, outdoors, under_sky)
        is_new = under_sky & (found.area == 0)
        found.area[is_new] = np.maximum(outdoors[is_new], OPEN_AIR)
    grow_labels(links, found.area, np.ones(len(links), bool))
    found.area[found.area == 0] = OPEN_AIR
    return found
