"""Plans: level sections of a building at eye height, which show its walls and none of its low furniture.

A plan is a grid of the air, not of the floor, so it is whole even where the model lacks floor.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...geometry.storeys import find_common_heights
from ...geometry.triangles import bound_triangles
from ...jit import kernel
from ..locate import find_column_ranges
from ..surface import CELL, NO_CELL, SIDE_X, SIDE_Y, STEP_HEIGHT, TILE, Columns, cells_in_column
from .draft import Draft
from .flood import count_by_label, label_components, label_pairs, measure_distance_from
from .rasterise import Solids, list_columns
from .raycast import find_gaps, is_filled

NEAR_LEVEL = 1.2  # m above or below a plan's level, within which floor belongs to it
_MIN_WALL_LENGTH = 3.0  # m that must stand on a height for it to get a plan
_HAND = np.float32(1.0)  # m
_OVER_EYE = 1.2  # times its height
_PLUMB = 0.03  # m in plan between two sections
_CAVITY = 10  # half cells from a face, which the inside of a wall never is
_SIDES = np.column_stack([SIDE_X, SIDE_Y]).astype(np.int16)


@dataclass(frozen=True, eq=False, kw_only=True)
class Plan:
    """Its nodes are columns of the tiles near walls. Heights are in local m."""

    z: float  # of the floor
    columns: Columns  # numbers the nodes
    column: np.ndarray  # (nodes, 2)
    links: np.ndarray  # (nodes, 4)
    is_wall: np.ndarray  # (nodes,)
    is_door: np.ndarray  # (nodes,)
    has_sill: np.ndarray  # (nodes,) whether something stands there to above the knees
    has_floor: np.ndarray  # (nodes,)
    ceiling: np.ndarray  # (nodes,) its height; infinite under the sky
    headroom: np.ndarray  # (nodes,) m
    ends: np.ndarray  # (n, 4) x, y in m where a face of a wall ends, and the unit vector along it
    ends_in_wall: bool = False  # whether what lies beyond the nodes is wall, and not open air

    @cached_property
    def rim(self) -> np.ndarray:
        """The nodes at its edge, each once for every neighbour that it lacks."""
        return (np.flatnonzero(self.links == NO_CELL) // 4).astype(np.int32)

    @cached_property
    def is_covered(self) -> np.ndarray:
        return np.isfinite(self.ceiling)

    def find_nodes(self, column: np.ndarray) -> np.ndarray:
        """The node of each of the (n, 2) columns, or NO_CELL."""
        start, stop = find_column_ranges(self.columns, column)
        return np.where(stop > start, start, NO_CELL)

    def locate(self, nodes: np.ndarray) -> np.ndarray:
        """(n, 2) the middles of nodes, in local m."""
        return (self.column[nodes] + 0.5) * CELL


def find_levels(draft: Draft, eye: float) -> list[float]:
    """The heights in m on which walls stand that are taller than `eye`, from the most used."""
    contours = draft.contours
    floors = draft.floors
    edges = np.flatnonzero(contours.walled & (draft.usable_beside[contours.cell] != NO_CELL))
    edges = edges[draft.space.is_level(contours.cell[edges])]
    cells = contours.cell[edges]
    is_tall = np.zeros(len(cells), bool)
    for run in (1, 2):
        beyond = floors.column[cells] + np.int16(run) * _SIDES[contours.side[edges]]
        is_tall |= is_filled(draft.solids, beyond, floors.level[cells] + np.float32(eye))
    cells = cells[is_tall]
    # A wall's indoor side decides, where the ground outside is a little lower.
    length = np.where(np.isfinite(floors.headroom[cells]), 2 * CELL, CELL)
    heights = floors.level[cells].astype(float)
    return find_common_heights(heights, length, _MIN_WALL_LENGTH, 0, gap=NEAR_LEVEL).tolist()


def make_plan(draft: Draft, doors: Solids, walls: np.ndarray, z: float, eye: float) -> Plan:
    """The section `eye` m above a floor at height `z`. `walls` are triangles that may end at doorways."""
    floors = draft.floors
    cells = np.flatnonzero((np.abs(floors.level - z) <= NEAR_LEVEL) & (draft.usable_beside != NO_CELL))
    covered = floors.column.take(cells[np.isfinite(floors.headroom[cells])], axis=0)
    columns = _choose_tiles(draft, z + eye, covered)
    column = list_columns(columns)
    floor = np.full(len(column), z, np.float32)
    has_floor = np.zeros(len(column), bool)
    start, stop = find_column_ranges(columns, floors.column.take(cells, axis=0))
    floor[start[stop > start]] = floors.level[cells[stop > start]]
    has_floor[start[stop > start]] = True
    at_eye = floor + np.float32(eye)
    below, above = find_gaps(draft.solids, column, at_eye)
    links = _link_grid(columns)
    is_door = is_filled(doors, column, at_eye)
    is_door[is_door] = is_filled(doors, column[is_door], floor[is_door] + _HAND)  # and not on the floor above
    return Plan(
        z=z,
        columns=columns,
        column=column,
        links=links,
        is_wall=_fill_cavities(links, column, above <= at_eye),
        is_door=is_door,
        has_sill=below > np.minimum(floor, z) + STEP_HEIGHT,
        has_floor=has_floor | (below > z - NEAR_LEVEL),
        ceiling=above,
        headroom=above - floor,
        ends=_list_plumb_ends(walls, z + eye, z + _OVER_EYE * eye),
    )


@kernel
def _link_grid(columns: Columns) -> np.ndarray:
    """(nodes, 4) the links between columns that have one node each."""
    links = np.empty((columns.first_cell[-1], 4), np.int32)
    for ty in range(columns.tile_slot.shape[0]):
        for tx in range(columns.tile_slot.shape[1]):
            for at in range(TILE * TILE if columns.tile_slot[ty, tx] >= 0 else 0):
                node = columns.tile_slot[ty, tx] * TILE * TILE + at
                for side in range(4):
                    x = at % TILE + SIDE_X[side]
                    y = at // TILE + SIDE_Y[side]
                    links[node, side] = node + SIDE_X[side] + TILE * SIDE_Y[side]
                    if not (0 <= x < TILE and 0 <= y < TILE):
                        start, stop = cells_in_column(columns, tx * TILE + x, ty * TILE + y)
                        links[node, side] = start if stop > start else NO_CELL
    return links


def _fill_cavities(links: np.ndarray, column: np.ndarray, is_face: np.ndarray) -> np.ndarray:
    """A mask of the walls: their faces, and the shut, narrow spaces between those."""
    air = label_components(links, (~is_face).astype(np.int8))
    distance = measure_distance_from(links, column, np.flatnonzero(is_face).astype(np.int32), _CAVITY)
    return (count_by_label(air, distance >= _CAVITY) == 0)[air]


def make_flat_plan(draft: Draft, edges: np.ndarray) -> Plan:
    """The plan of a flat floor, whose (n, 4) edges are its walls."""
    floors = draft.floors
    nowhere = np.zeros(len(floors.level), bool)
    return Plan(
        z=0.0,
        columns=floors.columns,
        column=floors.column,
        links=draft.space.surface.links,
        is_wall=nowhere,
        is_door=nowhere,
        has_sill=nowhere,
        has_floor=~nowhere,
        ceiling=floors.headroom,
        headroom=floors.headroom,
        ends=_list_ends(edges.reshape(-1, 2, 2)),
        ends_in_wall=True,
    )


def _choose_tiles(draft: Draft, z: float, covered: np.ndarray) -> Columns:
    """The tiles with something at height `z` or with `covered` columns, those beside them, and all inside."""
    columns, spans = draft.solids
    filled_spans = np.flatnonzero((spans[:, 0] <= z + NEAR_LEVEL) & (spans[:, 1] >= z - NEAR_LEVEL))
    slots = np.searchsorted(columns.first_cell[:: TILE * TILE], filled_spans, "right") - 1
    is_used = np.isin(columns.tile_slot, np.flatnonzero(np.bincount(slots)))
    is_used[covered[:, 1] // TILE, covered[:, 0] // TILE] = True
    is_used = np.pad(is_used, 1)
    for axis in range(2):
        is_used = is_used | np.roll(is_used, 1, axis) | np.roll(is_used, -1, axis)
    is_empty = ~np.pad(is_used[1:-1, 1:-1], 1)
    number = np.arange(is_empty.size).reshape(is_empty.shape)
    eastward = number[:, :-1][is_empty[:, :-1] & is_empty[:, 1:]]
    northward = number[:-1][is_empty[:-1] & is_empty[1:]]
    part = label_pairs(
        is_empty.size, np.append(eastward, northward), np.append(eastward + 1, northward + is_empty.shape[1])
    )
    is_kept = part.reshape(is_empty.shape)[1:-1, 1:-1] != 0
    tile_slot = np.where(is_kept, np.cumsum(is_kept).reshape(is_kept.shape) - 1, -1).astype(np.int32)
    return Columns(tile_slot, np.arange(np.count_nonzero(is_kept) * TILE * TILE + 1, dtype=np.int32))


def _list_ends(faces: np.ndarray) -> np.ndarray:
    """Both ends of each of (n, 2, 2) lines, as a Plan has them."""
    along = faces[:, 1] - faces[:, 0]
    length = np.hypot(*along.T)
    faces = faces[length > 1e-3]
    along = along[length > 1e-3] / length[length > 1e-3, None]
    return np.vstack([np.hstack([faces[:, 1], along]), np.hstack([faces[:, 0], -along])])


def _list_plumb_ends(walls: np.ndarray, z: float, higher: float) -> np.ndarray:
    """The ends in a section that a higher one has too, as those of a stair or a roof do not."""
    ends = _list_ends(cut_faces(walls, z))
    above = cut_faces(walls, higher).reshape(-1, 2)
    is_plumb = np.zeros(len(ends), bool)
    for shift in (0.137, 0.637):  # two points may lie astride a line of one grid
        here, there = (np.floor(each / _PLUMB + shift) @ (1, 2**20) for each in (ends[:, :2], above))
        is_plumb |= np.isin(here, there)
    return ends[is_plumb]


def cut_faces(walls: np.ndarray, z: float) -> np.ndarray:
    """(n, 2, 2) the lines in which a level plane cuts triangles."""
    low, high = bound_triangles(walls[:, :, 2])
    walls = walls[(low <= z + 1e-4) & (high > z + 1e-4)]
    is_above = walls[:, :, 2] > z + 1e-4
    crosses = is_above != np.roll(is_above, -1, axis=1)
    start = walls[crosses]
    end = np.roll(walls, -1, axis=1)[crosses]
    share = (z + 1e-4 - start[:, 2]) / (end[:, 2] - start[:, 2])
    return (start + share[:, None] * (end - start))[:, :2].reshape(-1, 2, 2)
