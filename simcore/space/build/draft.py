"""A surface made from triangles as they are, with what the later stages need to know about it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..space import NO_ROOM, Space
from ..surface import CELL, NO_CELL, NO_REGION, Surface
from .contours import Contours, trace_contours
from .links import drop_low_cells, label_regions, link_cells, measure_steps, slopes, smooth_heights
from .rasterise import Floors, Solids, rasterise
from .wall_lines import list_by_cell, straighten

_MIN_ROOM_CLEARANCE = 0.35  # m
_MIN_OPEN_FLOOR = 20.0  # m²


@dataclass(frozen=True, eq=False)
class Draft:
    space: Space  # all of it indoors
    floors: Floors
    solids: Solids
    contours: Contours

    @cached_property
    def usable_beside(self) -> np.ndarray:
        """For each cell, itself or a cell a few steps away that belongs to a region; else NO_CELL."""
        links = self.space.surface.links
        is_usable = self.space.region != NO_REGION
        found = np.append(np.where(is_usable, np.arange(len(links)), NO_CELL), NO_CELL)
        rest = np.flatnonzero(~is_usable)
        for _ in range(5):
            found[rest] = found[links[rest]].max(axis=1)
            rest = rest[found[rest] == NO_CELL]
        return found[:-1]

    @cached_property
    def is_under_next(self) -> np.ndarray:
        """For each cell but the last, whether the next one is above it in its column."""
        return np.diff(self.floors.column.view(np.int32)[:, 0]) == 0

    @cached_property
    def is_open_floor(self) -> np.ndarray:
        """Whether each cell is part of a wide floor of which some lies under the sky."""
        region = np.append(self.space.region, NO_REGION)[self.usable_beside] + 1
        under_sky = np.bincount(region[np.isinf(self.floors.headroom)], minlength=region.max() + 1)
        under_sky[0] = 0
        return (under_sky * CELL**2 >= _MIN_OPEN_FLOOR)[region]


def build_draft(
    triangles: np.ndarray, kinds: np.ndarray, origin: np.ndarray, size: np.ndarray, *, is_plan: bool = False
) -> Draft | None:
    """None if there is no floor. The triangles count from `origin`."""
    floors, solids = rasterise(triangles, kinds, size, keep_solids=not is_plan)
    floors = drop_low_cells(floors)
    if not len(floors.level):
        return None
    links = link_cells(floors.columns, floors.column, floors.level)
    contours = trace_contours(triangles, floors.column, links, floors.level)
    lines, line_of_edge = straighten(contours, floors.level)
    listing = list_by_cell(lines, line_of_edge, contours.cell, floors.column, links, floors.level)
    height = smooth_heights(links, floors.level)
    surface = Surface(floors.column, links, height, slopes(links, height), *listing, lines)
    region = label_regions(surface, 0.0 if is_plan else _MIN_ROOM_CLEARANCE)
    space = Space(
        origin,
        floors.columns,
        surface,
        region,
        np.ones(len(height), bool),
        np.zeros(len(height), bool),
        np.full(len(height), NO_ROOM, np.int32),
        measure_steps(links, floors.level),
    )
    return Draft(space, floors, solids, contours)
