"""Which cells are indoors, and which are open ground.

Places that can hardly see out are surely indoors, and those that see out half way round are surely
outdoors. The two spread until they meet, which is at a door or at the narrowest place between them.
"""

from typing import NamedTuple

import numpy as np

from ..geometry import common_heights
from .draft import Draft
from .flooding import distance_from, pieces, watershed
from .linking import NO_REGION
from .probing import EYE, RAYS, is_filled, lowest_tops, open_views
from .raster import Solids
from .surface import CELL, MAX_CLEARANCE, NO_CELL, SIDE_X, SIDE_Y

_INDOORS, _OUTDOORS = 1, 2
_ENCLOSED, _ENCLOSED_UNDER_SKY, _IN_SHED = 3, 1, 8  # rays that see out, at most
_OPEN = RAYS // 2  # and at least
_DEEP = 70  # half cells from the open sky (3.5 m): further than a porch goes, so a shed or a garage
_CROUCH = 0.7  # m
_SPACING, _SPARSE = 6, 3  # columns between lookouts; and how many times more, clear of walls
_LOOKOUT_WIDTH = 4  # half cells from a wall or a door
_EAVES = 30  # half cells from the open sky (1.5 m), in which cover is no sign of a room
_LEAST_INDOORS = 3.0  # m²
_LEAST_HOUSE, _LEAST_YARD = 25.0, 2.0  # m² under a roof, and m of yard on every side of it
_LEAST_TERRAIN = 100.0  # m² with no floor beneath it, which no balcony has
_PROBE = 10  # columns beyond the floor's edge: past a thick wall and its footing
_LEAST_DROP, _MOST_DROP = 0.3, 1.2  # m to the ground, where steps were left out of the model
_DEEPEST_BASEMENT = 10.0  # m
_LEAST_BRINK = 3  # cell edges
_SIDES = np.column_stack([SIDE_X, SIDE_Y]).astype(np.int16)


class Brinks(NamedTuple):
    """Unguarded edges of the floor at ground level, with the open air beyond."""

    point: np.ndarray  # (n, 3) local m
    outward: np.ndarray  # (n, 2) a unit vector
    indoors: np.ndarray  # (n,) a doorway with no ground outside it


class Enclosure(NamedTuple):
    indoors: np.ndarray  # (cells,) bool
    ground: np.ndarray  # (cells,) bool
    brinks: Brinks


def find_enclosure(draft: Draft, doors: Solids) -> Enclosure:
    space = draft.space
    links, usable = space.surface.links, space.region != NO_REGION
    in_door = is_filled(doors, draft.floors.column, draft.floors.level + np.float32(EYE))
    label = _labels(draft, doors, np.flatnonzero(in_door).astype(np.int32))
    piece = pieces(links, label * usable)
    area = np.bincount(piece) * CELL**2
    label[
        (label == _INDOORS) & usable & (area[piece] < _LEAST_INDOORS) & _meets_other(links, piece)[piece]
    ] = _OUTDOORS
    label[label == 0] = _OUTDOORS
    piece = pieces(links, label * usable)
    indoors = label == _INDOORS
    brinks, leading_away = _ground_brinks(draft, doors, indoors, piece)
    is_ground = np.bincount(leading_away, minlength=piece.max() + 1) >= _LEAST_BRINK
    if not is_ground[piece[usable & ~indoors]].any():
        is_ground[_grounds_round(draft, indoors & usable, piece)] = True
    ground = is_ground[piece] & ~indoors
    return Enclosure(indoors & ~_buried(draft, indoors, ground, in_door), ground, brinks)


def _grounds_round(draft: Draft, rooms: np.ndarray, piece: np.ndarray) -> list[int]:
    """The large pieces that reach past the rooms on every side, low down: a site with a fence round it."""
    column, level = draft.floors.column, draft.floors.level
    found = []
    for number in (
        np.flatnonzero(np.bincount(piece[~rooms]) * CELL**2 >= _LEAST_TERRAIN).tolist() if rooms.any() else ()
    ):
        cells = piece == number
        z = np.median(level[cells])
        is_low = min(z - level[rooms].min(), abs(z + draft.space.origin[2])) <= _MOST_DROP
        if number and is_low and _margin(column[cells], column[rooms]) > 0:
            found.append(number)
    return found


def _buried(draft: Draft, indoors: np.ndarray, ground: np.ndarray, in_door: np.ndarray) -> np.ndarray:
    """A mask of the hollows in solid terrain: sealed, under the ground, and mostly under no room."""
    region, (_, column, level, _) = draft.space.region + 1, draft.floors
    if not ground.any():
        return np.zeros(len(level), bool)

    def mostly_under(mask: np.ndarray) -> np.ndarray:
        return (
            np.bincount(region, np.append(_is_under_next(column) & mask[1:], False)) > np.bincount(region) / 2
        )

    is_deep = np.bincount(region, level > np.median(level[ground]) - EYE) == 0
    is_hollow = (np.bincount(region, in_door | ground) == 0) & (
        mostly_under(ground) | (is_deep & ~mostly_under(indoors))
    )
    is_hollow[0] = False
    return is_hollow[region]


def _is_under_next(column: np.ndarray) -> np.ndarray:
    """For each cell but the last, whether the next one is above it."""
    return (column[1:] == column[:-1]).all(axis=1)


def _labels(draft: Draft, doors: Solids, in_door: np.ndarray) -> np.ndarray:
    surface, (_, column, level, headroom) = draft.space.surface, draft.floors
    covered = np.isfinite(headroom)
    width = distance_from(surface.links, column, np.append(draft.borders.cell[draft.borders.walled], in_door))
    cells = np.flatnonzero((column[:, 0] % _SPACING == 0) & (column[:, 1] % _SPACING == 0))
    cells = cells[(draft.space.region[cells] != NO_REGION) & (width[cells] >= _LOOKOUT_WIDTH)]
    sparse = surface.clearance[cells] >= MAX_CLEARANCE
    kept = ~sparse | (column[cells] % (_SPACING * _SPARSE) == 0).all(axis=1)
    cells, weight = cells[kept], np.where(sparse[kept], _SPARSE**2, 1.0)
    views = open_views(draft.solids, doors, column[cells], level[cells], _OPEN)
    if not (views <= _IN_SHED).any():  # a schematic model may have walls that end below the eyes
        views = open_views(draft.solids, doors, column[cells], level[cells] - np.float32(_CROUCH), _OPEN)
    shut = surface.links.copy()
    shut[in_door] = NO_CELL
    from_sky = distance_from(shut, column, np.flatnonzero(~covered).astype(np.int32))[cells]
    enclosed = views <= np.select(
        [from_sky >= _DEEP, covered[cells]], [_IN_SHED, _ENCLOSED], _ENCLOSED_UNDER_SKY
    )
    label = np.zeros(len(level), np.int8)
    label[cells[enclosed]], label[cells[views >= _OPEN]] = _INDOORS, _OUTDOORS
    if _has_roof(column[cells[enclosed]], level[cells[enclosed]], covered[cells[enclosed]], weight[enclosed]):
        label[cells[enclosed & (from_sky < _EAVES)]] = 0
        label[cells[~covered[cells]]] = _OUTDOORS
    watershed(surface.links, width, label)
    return label


def _has_roof(column: np.ndarray, level: np.ndarray, covered: np.ndarray, weight: np.ndarray) -> bool:
    """Whether enclosed lookouts show a roof. If so, what lies under the sky is a yard, whatever its walls.

    They do if the top storey is covered, or if what is uncovered goes all round a covered part.
    """
    if not covered.any():
        return False
    on_top = level > common_heights(level, weight, 0, 0.25)[-1] - 1
    if np.average(covered[on_top], weights=weight[on_top]) > 0.4:
        return True
    is_house = weight[covered].sum() * (_SPACING * CELL) ** 2 >= _LEAST_HOUSE
    return bool(is_house and _margin(column[~covered], column[covered]) >= _LEAST_YARD)


def _margin(outer: np.ndarray, inner: np.ndarray) -> float:
    """How far in m one set of columns reaches past another, on the side where that is least."""
    return (
        float(np.min([inner.min(axis=0) - outer.min(axis=0), outer.max(axis=0) - inner.max(axis=0)])) * CELL
    )


def _meets_other(links: np.ndarray, piece: np.ndarray) -> np.ndarray:
    """Whether each piece is linked to another."""
    meets = np.zeros(piece.max() + 1, bool)
    beside = np.append(piece, 0)  # the last entry answers for NO_CELL
    for side in range(4):
        other = beside[links[:, side]]
        meets[piece[(other != piece) & (other > 0)]] = True
    return meets


def _ground_brinks(
    draft: Draft, doors: Solids, indoors: np.ndarray, piece: np.ndarray
) -> tuple[Brinks, np.ndarray]:
    """The brinks, and the piece that each belongs to."""
    borders, (_, column, level, _) = draft.borders, draft.floors
    edges = np.flatnonzero(~borders.walled)
    inner = draft.usable_beside[borders.cell[edges]]
    in_use = _meets_other(draft.space.surface.links, piece)[piece] & (piece > 0)
    matters = in_use[inner] | indoors[inner]
    edges, inner = (part[(inner != NO_CELL) & matters] for part in (edges, inner))
    cell, outward = borders.cell[edges], _SIDES[borders.side[edges]]
    z, beyond = level[cell], column[cell] + np.int16(_PROBE) * outward
    drops = z - np.array(
        [lowest_tops(draft.solids, at) for at in (beyond, beyond + np.int16(_PROBE) * outward)]
    )
    over_ground = ((drops > _LEAST_DROP) & (drops <= _MOST_DROP)).any(axis=0)
    ok = over_ground | np.isinf(drops).any(axis=0)
    for run in range(1, _PROBE + 1):
        for height in np.array([0.6, EYE], np.float32):
            ok[ok] = ~is_filled(draft.solids, column[cell[ok]] + np.int16(run) * outward[ok], z[ok] + height)
    ok[ok] = open_views(draft.solids, doors, beyond[ok], z[ok], _ENCLOSED + 1) > _ENCLOSED
    if ok.any():
        # With nothing below to judge by, the ground is at the lowest way out, or at the model's zero.
        over_floor = np.append(False, _is_under_next(column) & in_use[:-1])
        is_terrain = np.bincount(piece, ~over_floor) * CELL**2 >= _LEAST_TERRAIN
        low = over_ground | (z <= z[ok].min() + _MOST_DROP)
        low &= z <= level[indoors].min(initial=np.inf) + _DEEPEST_BASEMENT
        ok &= (
            low
            | (np.abs(z + draft.space.origin[2]) <= _MOST_DROP)
            | (is_terrain[piece[inner]] & ~indoors[inner])
        )
    point = np.column_stack([(column[cell] + 0.5) * CELL, z])
    return Brinks(point[ok], outward[ok].astype(float), indoors[inner[ok]]), piece[inner[ok]]
