"""A surface made from triangles as they are, with what the later stages need to know about it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .borders import Borders, find_borders
from .lines import list_by_cell, straighten
from .linking import NO_REGION, label_regions, link_cells, slopes, smoothed_heights, with_headroom
from .raster import Floors, Solids, rasterise
from .space import Space
from .surface import NO_CELL, Surface

_LEAST_ROOM_CLEARANCE = 0.35  # m


@dataclass(frozen=True, eq=False)
class Draft:
    space: Space  # all of it indoors
    floors: Floors
    solids: Solids
    borders: Borders

    @cached_property
    def usable_beside(self) -> np.ndarray:
        """For each cell, itself or a cell a few steps away that belongs to a region; else NO_CELL."""
        links, is_usable = self.space.surface.links, self.space.region != NO_REGION
        found = np.append(np.where(is_usable, np.arange(len(links)), NO_CELL), NO_CELL)
        rest = np.flatnonzero(~is_usable)
        for _ in range(5):
            found[rest] = found[links[rest]].max(axis=1)
            rest = rest[found[rest] == NO_CELL]
        return found[:-1]


def draft_of(
    triangles: np.ndarray, kinds: np.ndarray, origin: np.ndarray, size: np.ndarray, *, is_plan: bool = False
) -> Draft | None:
    """None if there is no floor. The triangles count from `origin`."""
    floors, solids = rasterise(triangles, kinds, size, keep_solids=not is_plan)
    floors = with_headroom(floors)
    if not len(floors.level):
        return None
    links = link_cells(floors.columns, floors.column, floors.level)
    borders = find_borders(triangles, floors.column, links, floors.level)
    lines, line_of_edge = straighten(borders, floors.level)
    listing = list_by_cell(lines, line_of_edge, borders.cell, floors.column, links, floors.level)
    height = smoothed_heights(links, floors.level)
    surface = Surface(floors.column, links, height, slopes(links, height), *listing, lines)
    region = label_regions(surface, 0.0 if is_plan else _LEAST_ROOM_CLEARANCE)
    space = Space(
        origin, floors.columns, surface, region, np.ones(len(height), bool), np.zeros(len(height), bool)
    )
    return Draft(space, floors, solids, borders)
