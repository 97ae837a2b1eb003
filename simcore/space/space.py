"""A Space, and the questions that are asked of it in the model's own coordinates."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from ..geometry.room_graph import RoomGraph
from ..geometry.storeys import MIN_STOREY_GAP, Storeys, find_common_heights
from .surface import CELL, NO_CELL, NO_REGION, TILE, Columns, Surface

NO_ROOM = -1
LEVEL_SLOPE = 0.15  # rise per metre below which a cell is floor rather than stair
_MIN_STOREY_AREA = 4.0  # m²
_MIN_STOREY_SHARE = 0.05  # of the largest storey's area; less is a landing
_MIN_DECK_AREA = 40.0  # m² of flat outdoor floor that make a storey, such as a platform or a roof terrace
_DECK_SLOPE = 0.005


class Opening(NamedTuple):
    """A doorway, in the model's coordinates."""

    centre: np.ndarray  # (3,) m, on the floor, for an exit at the wall's outer face
    outward: np.ndarray  # (2,) a unit vector
    width: float  # m, clear


@dataclass(frozen=True, eq=False)
class Space:
    origin: np.ndarray  # (3,) m; the surface's coordinates count from here
    columns: Columns
    surface: Surface
    region: np.ndarray  # (cells,) cells with one number can reach each other; NO_REGION where nobody fits
    indoors: np.ndarray  # (cells,) bool
    ground: np.ndarray  # (cells,) bool: usable, outdoors, and leading away from the building
    room: np.ndarray  # (cells,) an index into the rooms of `graph`, or NO_ROOM
    step: np.ndarray  # (cells,) mm of the highest step up or down to a cell beside it, up to 255
    graph: RoomGraph = field(default_factory=RoomGraph)
    openings: tuple[Opening, ...] = ()  # the exits
    notes: tuple[str, ...] = ()  # what was assumed or is in doubt, for the user

    def centres(self, cells: np.ndarray) -> np.ndarray:
        """(n, 3) positions of cells in the model's coordinates."""
        plan = (self.surface.column.take(cells, axis=0) + 0.5) * CELL
        return np.column_stack([plan, self.surface.height[cells]]) + self.origin

    def is_level(self, cells: np.ndarray) -> np.ndarray:
        east, north = self.surface.slope.take(cells, axis=0).T
        return east**2 + north**2 < LEVEL_SLOPE**2

    def rooms(self) -> np.ndarray:
        """A mask of the usable indoor cells, or of all usable cells where nothing is indoors."""
        usable = self.region != NO_REGION
        return usable & self.indoors if (usable & self.indoors).any() else usable

    @cached_property
    def storeys(self) -> Storeys:
        """The heights with much level floor, indoors or joined to indoors."""
        height = self.surface.height
        if height.min() == height.max():  # a flat plan, which may be very large
            return Storeys.from_heights([float(height[0] + self.origin[2])])
        rooms = self.rooms()
        if not self.openings:  # the floor that a stair joins is a storey even with no walls round it
            climbing = self.region[(self.region != NO_REGION) & ~self.is_level(np.arange(len(rooms)))]
            rooms = rooms | self.in_regions(climbing)
        cells = np.flatnonzero(rooms)
        level = self.is_level(cells)
        heights = self._find_floor_heights(cells[level] if level.any() else cells, _MIN_STOREY_AREA)
        joined = self.in_regions(self.region[cells])
        decks = np.flatnonzero(joined & ~rooms & (np.maximum(*np.abs(self.surface.slope).T) < _DECK_SLOPE))
        if len(decks) * CELL**2 >= _MIN_DECK_AREA:
            for z in self._find_floor_heights(decks, _MIN_DECK_AREA):
                if all(abs(z - other) >= MIN_STOREY_GAP for other in heights):
                    heights.append(z)
        samples = self.surface.height[joined] + self.origin[2]
        return Storeys.from_heights(heights, samples, [opening.centre[2] for opening in self.openings])

    def _find_floor_heights(self, cells: np.ndarray, min_area: float) -> list[float]:
        heights = self.surface.height[cells] + self.origin[2]
        return find_common_heights(
            heights, np.full(len(cells), CELL**2), min_area, _MIN_STOREY_SHARE
        ).tolist()

    def storey_of(self, cells: np.ndarray) -> np.ndarray:
        """The index of the storey that each cell belongs to."""
        return self.storeys.at(self.surface.height[cells] + self.origin[2])

    def in_regions(self, regions: np.ndarray) -> np.ndarray:
        """Whether each cell belongs to one of the regions."""
        wanted = np.zeros(self.region.max() + 2, bool)
        wanted[regions] = True
        wanted[NO_REGION] = False
        return wanted[self.region]

    def find_joined_to_ground(self) -> np.ndarray:
        """A mask of the cells from which one can walk out by the building's own exits."""
        return self.in_regions(self.region[self.ground])

    def grown(self, cells: np.ndarray, steps: int) -> np.ndarray:
        """The cells, and those within so many links of them."""
        for _ in range(steps):
            cells = np.union1d(cells, self.surface.links[cells])
            cells = cells[cells != NO_CELL]
        return cells

    def _tiles_near(self, bounds: tuple[float, float, float, float]) -> tuple[np.ndarray, np.ndarray]:
        """The slots of the tiles that a box touches, and their (n, 2) south-west corners in m."""
        corners = (np.reshape(bounds, (2, 2)) - self.origin[:2]) / (CELL * TILE)
        (west, south), (east, north) = np.clip(np.floor(corners) + np.array([[0], [1]]), 0, 2**20).astype(int)
        slots = self.columns.tile_slot[south:north, west:east]
        places = np.argwhere(slots >= 0)[:, ::-1] + np.array([west, south])
        return slots[slots >= 0], places * (CELL * TILE) + self.origin[:2]

    def _cells_of_tiles(self, slots: np.ndarray) -> np.ndarray:
        edges = self.columns.first_cell[:: TILE * TILE]
        ranges = [np.arange(edges[slot], edges[slot + 1], dtype=np.int32) for slot in slots]
        return np.concatenate(ranges) if ranges else np.zeros(0, np.int32)

    def cells_near(self, bounds: tuple[float, float, float, float]) -> np.ndarray:
        """The cells, on any storey, of the tiles that a box (west, south, east, north) touches."""
        return self._cells_of_tiles(self._tiles_near(bounds)[0])

    def cells_in(self, area: shapely.Geometry) -> np.ndarray:
        """The cells, on any storey, whose centre is in an area."""
        slots, corners = self._tiles_near(area.bounds)
        cells = self._cells_of_tiles(slots)
        shapely.prepare(area)
        is_whole = shapely.contains_properly(area, shapely.box(*corners.T, *(corners + CELL * TILE).T))
        is_inside = np.repeat(is_whole, np.diff(self.columns.first_cell[:: TILE * TILE])[slots])
        at_edge = np.flatnonzero(~is_inside)
        x, y, _ = self.centres(cells[at_edge]).T
        is_inside[at_edge] = shapely.intersects_xy(area, x, y)
        return cells[is_inside]

    def lines_of(self, cells: np.ndarray) -> np.ndarray:
        """(n, 6) obstacle lines near the cells of a mask: x, y, x, y, and the floor's least and most z."""
        near = np.repeat(cells, np.diff(self.surface.first_line))
        return self._line_table(self.surface.nearby_lines[near])

    def lines_near(self, cells: np.ndarray) -> np.ndarray:
        """As `lines_of`, for a few cells given by number."""
        first = self.surface.first_line
        listed = self.surface.nearby_lines
        return self._line_table(
            np.concatenate([listed[first[cell] : first[cell + 1]] for cell in cells.tolist()])
        )

    def _line_table(self, indices: np.ndarray) -> np.ndarray:
        lines = self.surface.lines[np.unique(indices)]
        ends = self.surface.lines[lines["next"]]
        table = np.column_stack([lines["x"], lines["y"], ends["x"], ends["y"], lines["low"], lines["high"]])
        return table + self.origin[[0, 1, 0, 1, 2, 2]]
