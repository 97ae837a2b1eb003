"""Which outer doorways are exits: those with ground near their threshold, or else at ground level."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum

import numpy as np

from ..locate import find_column_ranges
from ..space import Opening, Space
from ..surface import CELL, NO_REGION, SIDE_X, SIDE_Y, STEP_HEIGHT
from .areas import OPEN_AIR, Areas
from .draft import Draft
from .enclosure import SEALED_SHARE, CellAreas, Enclosure
from .flood import bound_by_label, count_by_label, label_components
from .openings import (
    Threshold,
    find_thresholds,
    fit_line,
    is_passable,
    measure_open_side,
    measure_opening,
    split_at_bends,
)
from .plans import NEAR_LEVEL
from .raycast import EYE, columns_at, find_gaps, find_lowest_tops, is_filled

MAX_DROP = 1.2  # m to the ground, where steps were left out of the model
_MIN_DROP = 0.3  # m
_MIN_TERRAIN = 100.0  # m² with no floor beneath it, which no balcony has
_PROBE = 1.0  # m beyond the floor's edge: past a thick wall and its footing
_MIN_OPEN_EDGE = 3  # cell edges
_MAX_WALL = 1.5  # m thick
_MIN_OPEN_SIDE = 1.0  # m; anything shorter is a corner
_MIN_DEPTH = 5  # cells of floor beyond a doorway; less is its sill
_MIN_DOOR_WIDTH = 0.5  # m
_SIDES = np.column_stack([SIDE_X, SIDE_Y])


class Outside(Enum):
    """What an outer doorway leads to. The value says why that is no way out."""

    GROUND = ""
    NOTHING = "the model has nothing outside it, and it is not at ground level"
    DROP = "the ground outside it is more than 1.2 m lower"
    BALCONY = "it leads to a balcony or a terrace with no way down"
    YARD = "it leads to a closed yard"
    FLIGHT = "it leads to a flight of stairs that ends in the air"
    BURIED = "it is below the ground"
    BLOCKED = "something blocks it, such as a railing, furniture or a wall with no hole"


@dataclass(eq=False, kw_only=True)
class OuterDoorway:
    opening: Opening  # in local m
    outside: Outside
    foot: float  # m, the height at which its way ends
    threshold: Threshold | None = None  # None if there is no floor beyond it
    is_framed: bool = True  # whether it has a door, a lintel or jambs
    is_exit: bool = False

    def has_door(self, cells: CellAreas) -> bool:
        return self.threshold is not None and bool(cells.in_door[np.concatenate(self.threshold)].any())


def judge_outer_doorways(
    draft: Draft, enclosure: Enclosure, cells: CellAreas
) -> tuple[list[OuterDoorway], np.ndarray]:
    """Every doorway from a room to outdoors, and a mask of the ground that the exits among them lead to."""
    space = replace(draft.space, origin=np.zeros(3))
    indoors = enclosure.is_room[cells.area]
    outdoors = label_components(space.surface.links, (~indoors & (space.region != NO_REGION)).astype(np.int8))
    size = np.bincount(outdoors)
    doorways = []
    judged: dict[int, tuple[Outside, float]] = {}
    thresholds = find_thresholds(space.surface.links, indoors.astype(np.int32) + 1)
    if enclosure.is_open_sided:
        thresholds = [part for each in thresholds for part in split_at_bends(space.surface.column, each)]
    for threshold in thresholds:
        part = int(outdoors[threshold.outer].max())
        is_sill = size[part] < _MIN_DEPTH * np.count_nonzero(outdoors[threshold.outer])
        if is_passable(space, threshold) and not is_sill:
            if part not in judged:
                judged[part] = _judge_outdoor_floor(draft, cells, indoors, outdoors == part)
            outside, foot = judged[part]
            is_framed = cells.in_seal[np.concatenate(threshold)].mean() >= SEALED_SHARE
            if is_framed or not enclosure.is_open_sided:
                opening = measure_opening(space, threshold, at_outer_face=True)
            elif (opening := measure_open_side(space, threshold)).width < _MIN_OPEN_SIDE:
                continue
            doorways.append(
                OuterDoorway(
                    opening=opening, outside=outside, foot=foot, threshold=threshold, is_framed=is_framed
                )
            )
    for areas in enclosure.plans:
        for doorway in _list_floorless(draft, enclosure, areas, indoors):
            if not any(_is_same(doorway.opening, other.opening) for other in doorways):
                doorways.append(doorway)
    doorways = _drop_open_flights(doorways, space)
    _choose_exits(doorways, -draft.space.origin[2])
    if enclosure.is_open_sided:  # the edges of its upper floors are no doors
        doorways = [each for each in doorways if each.is_exit or each.has_door(cells)]
    parts = [outdoors[each.threshold.outer].max() for each in doorways if each.is_exit and each.threshold]
    return doorways, np.isin(outdoors, parts)


def _is_same(one: Opening, other: Opening) -> bool:
    wider = max(one, other, key=lambda each: each.width)
    x, y, z = one.centre - other.centre
    is_in_line = abs(wider.outward @ (x, y)) < _MAX_WALL and one.outward @ other.outward > 0.5
    reach = wider.width / 2 + 0.3
    return bool(np.hypot(x, y) < (reach if is_in_line else min(reach, _MAX_WALL)) and abs(z) < 1.5)


def _drop_open_flights(doorways: list[OuterDoorway], space: Space) -> list[OuterDoorway]:
    """Where a room only fades into the open, high over the ground, is no doorway unless there is no other."""

    def is_open_flight(doorway: OuterDoorway) -> bool:
        return not doorway.is_framed and abs(doorway.opening.centre[2] - doorway.foot) > MAX_DROP

    def find_region(doorway: OuterDoorway) -> int:
        return NO_REGION if doorway.threshold is None else space.region[doorway.threshold.inner].max()

    served = {
        find_region(each)
        for each in doorways
        if each.outside in (Outside.GROUND, Outside.NOTHING) and not is_open_flight(each)
    }
    return [each for each in doorways if not (is_open_flight(each) and find_region(each) in served)]


def _choose_exits(doorways: list[OuterDoorway], zero: float) -> None:
    """With no ground to judge by, it is at the lowest outer door, and at the model's `zero`."""
    grounds = [each.foot for each in doorways if each.outside is Outside.GROUND]
    unknown = [each for each in doorways if each.outside is Outside.NOTHING]
    levels = [*(grounds or [min((each.opening.centre[2] for each in unknown), default=zero)]), zero]
    for doorway in doorways:
        doorway.is_exit = doorway.outside is Outside.GROUND
    for doorway in unknown:
        doorway.is_exit = any(abs(doorway.foot - z) <= MAX_DROP for z in levels)
        if not doorway.is_exit and abs(doorway.foot - doorway.opening.centre[2]) > MAX_DROP:
            doorway.outside = Outside.FLIGHT
        elif not doorway.is_exit and doorway.foot < min(levels):
            doorway.outside = Outside.BURIED


def _judge_outdoor_floor(
    draft: Draft, cells: CellAreas, indoors: np.ndarray, part: np.ndarray
) -> tuple[Outside, float]:
    """What a connected piece of outdoor floor is, and the height in m at which it ends."""
    _, column, level, _ = draft.floors
    contours = draft.contours
    usable = draft.space.region != NO_REGION
    is_over_floor = np.append(False, draft.is_under_next & _has_way_in(draft, indoors)[:-1])
    is_large = np.count_nonzero(part & ~is_over_floor) * CELL**2 >= _MIN_TERRAIN
    z = float(np.median(level[part & ~is_over_floor if is_large else part]))
    low, high = bound_by_label((part + 2 * (indoors & usable)).astype(np.int32), column)
    if is_large and (low[1] < low[-1]).all() and (high[1] > high[-1]).all():
        return Outside.GROUND, z  # it goes all round the building, perhaps inside a fence
    in_open = part & (cells.area == OPEN_AIR)
    if not in_open.any():
        return Outside.YARD if np.ptp(level[part]) <= MAX_DROP else Outside.FLIGHT, z
    edges = np.flatnonzero(~contours.walled & np.append(in_open, False)[draft.usable_beside[contours.cell]])
    edge_cells = contours.cell[edges]
    points = np.column_stack([(column[edge_cells] + 0.5) * CELL, level[edge_cells]])
    found = _look_over_edges(draft, points, _SIDES[contours.side[edges]])
    if sum(map(len, found.values())) < _MIN_OPEN_EDGE:
        return Outside.BALCONY, z
    if len(found[Outside.GROUND]) >= _MIN_OPEN_EDGE:
        return Outside.GROUND, float(np.median(found[Outside.GROUND]))
    if len(found[Outside.NOTHING]) < max(_MIN_OPEN_EDGE, len(found[Outside.DROP])):
        return Outside.DROP, z
    if is_large:
        return Outside.GROUND, z
    return Outside.NOTHING, float(found[Outside.NOTHING].min())


def _has_way_in(draft: Draft, indoors: np.ndarray) -> np.ndarray:
    """A mask of the floor that is joined to both indoors and outdoors, and so is no hollow in the terrain."""
    region = draft.space.region
    return draft.space.in_regions(
        np.flatnonzero(count_by_label(region + 1, indoors) * count_by_label(region + 1, ~indoors)) - 1
    )


def _look_over_edges(draft: Draft, points: np.ndarray, outward: np.ndarray) -> dict[Outside, np.ndarray]:
    """The heights of those (n, 3) points that nothing guards, by what lies below and beyond them."""
    z = points[:, 2].astype(np.float32)
    is_open = np.ones(len(z), bool)
    for run in np.arange(CELL, _PROBE + CELL / 2, CELL):
        for height in np.array([0.6, EYE], np.float32):
            is_open &= ~is_filled(draft.solids, columns_at(points[:, :2] + run * outward), z + height)
    is_ground = np.zeros(len(z), bool)
    is_unknown = np.zeros(len(z), bool)
    for run in (_PROBE, 2 * _PROBE):
        beyond = columns_at(points[:, :2] + run * outward)
        drop = z - _find_lowest_open_floor(draft, beyond)
        is_lowest = z - find_lowest_tops(draft.solids, beyond) <= drop + _MIN_DROP
        nearest_drop = z - find_gaps(draft.solids, beyond, z + np.float32(STEP_HEIGHT))[0]
        is_ground |= is_lowest & (drop > _MIN_DROP) & (drop <= MAX_DROP)
        # What is close below but has more beneath it may be solid terrain, or a roof.
        is_close = (nearest_drop > _MIN_DROP) & (nearest_drop <= MAX_DROP)
        is_unknown |= np.isinf(nearest_drop) | (is_close & (drop <= MAX_DROP))
    return {
        Outside.GROUND: z[is_open & is_ground],
        Outside.NOTHING: z[is_open & ~is_ground & is_unknown],
        Outside.DROP: z[is_open & ~is_ground & ~is_unknown],
    }


def _find_lowest_open_floor(draft: Draft, column: np.ndarray) -> np.ndarray:
    """Its height in m in each of (n, 2) columns, or infinity. The top of a wall or a tree is none."""
    start, stop = find_column_ranges(draft.floors.columns, column)
    lowest = np.full(len(column), np.inf)
    for layer in reversed(range((stop - start).max(initial=0))):
        cell = np.minimum(start + layer, stop - 1)
        is_open = (stop > start) & draft.is_open_floor[cell]
        lowest[is_open] = draft.floors.level[cell[is_open]]
    return lowest


def _list_floorless(
    draft: Draft, enclosure: Enclosure, areas: Areas, indoors: np.ndarray
) -> Iterator[OuterDoorway]:
    """The gaps in a plan's outer walls that one can walk up to from inside, whatever lies beyond."""
    plan = areas.plan
    kind = np.append(0, enclosure.is_room[1:] + 1).astype(np.int32)[areas.label]
    thresholds = find_thresholds(plan.links, kind)
    if areas.is_open_sided:
        thresholds = [part for each in thresholds for part in split_at_bends(plan.column, each)]
    for inner, outer in thresholds:
        middle, normal, width = fit_line(plan.locate(inner), plan.locate(outer))
        is_framed = bool((areas.is_seal[inner] | areas.is_seal[outer]).any())
        if width < _MIN_DOOR_WIDTH or not (is_framed or areas.is_open_sided):
            continue
        cell = _find_floor_inside(draft, middle, normal, plan.z, indoors)
        if cell is None:
            continue
        z = float(draft.floors.level[cell])
        found = _look_over_edges(draft, np.append(middle, z)[None], normal[None])
        outside = next((kind for kind, heights in found.items() if len(heights)), Outside.BLOCKED)
        if is_filled(draft.solids, columns_at(middle[None]), np.array([z + STEP_HEIGHT + 0.01], np.float32))[
            0
        ]:
            outside = Outside.BLOCKED
        elif not (areas.label[outer] == OPEN_AIR).any():
            outside = Outside.YARD
        is_door = (plan.is_door[inner] | plan.is_door[outer]).mean() > 0.5
        if outside is not Outside.BLOCKED or is_door:  # else it is a window
            opening = Opening(np.append(middle, z), normal, width)
            yield OuterDoorway(opening=opening, outside=outside, foot=z, is_framed=is_framed)


def _find_floor_inside(
    draft: Draft, middle: np.ndarray, outward: np.ndarray, z: float, indoors: np.ndarray
) -> int | None:
    """The nearest usable cell on the way in from a doorway."""
    points = middle - np.arange(0, _PROBE + CELL, CELL)[:, None] * outward
    for start, stop in zip(*find_column_ranges(draft.floors.columns, columns_at(points)), strict=True):
        for cell in range(start, stop):
            if (
                abs(draft.floors.level[cell] - z) <= NEAR_LEVEL
                and indoors[cell]
                and draft.space.region[cell] != NO_REGION
            ):
                return cell
    return None


def find_hollows(
    draft: Draft, indoors: np.ndarray, ground: np.ndarray, cells: CellAreas, enclosure: Enclosure
) -> np.ndarray:
    """A mask of the hollows in solid terrain: sealed, under the ground, and no basement of a room."""
    region = draft.space.region + 1
    level = draft.floors.level
    if not ground.any():
        return np.zeros(len(level), bool)
    size = np.bincount(region)

    def is_mostly_under(mask: np.ndarray) -> np.ndarray:
        return count_by_label(region, np.append(draft.is_under_next & mask[1:], False)) > size / 2

    is_deep = count_by_label(region, level > np.median(level[ground]) - EYE) == 0
    may_be_basement = is_mostly_under(indoors)
    if (enclosure.space >= 0).any():  # a model that draws its spaces would have drawn this one
        may_be_basement &= count_by_label(region, enclosure.space[cells.area] >= 0) > 0
    is_hollow = (count_by_label(region, cells.in_door | ground) == 0) & (
        is_mostly_under(ground) | (is_deep & ~may_be_basement)
    )
    is_hollow[0] = False
    return is_hollow[region]
