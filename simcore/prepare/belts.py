"""Escalators and moving walks: their place in the geometry, their cells, and their one way."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from ..engine.movement import slope_speed_factor
from ..engine.state import BELT, NO_BELT
from ..errors import InputError, format_place
from ..geometry.belts import has_floor_at
from ..geometry.building import Building
from ..geometry.polygons import parse_walkable
from ..scenario.transport import Escalator, to_belt
from ..space.locate import find_nearest_cell
from ..space.space import Space
from ..space.surface import NO_CELL, ROUTE_CLEARANCE, SIDE_X, SIDE_Y, flood

_ON_BELT = 0.4  # m over or under its surface
_AGAINST = -0.3  # the cosine beyond which a move is against the belt
_USUAL_SPEED = 1.34  # m/s
_LEAST_COST = 0.6  # of a metre; a march needs steps longer than its buckets


def set_in_escalators(geometry: Building | str, escalators: tuple[Escalator, ...]) -> Building | str:
    """A copy of the geometry with each one's belt and balustrades."""
    shape = geometry if isinstance(geometry, Building) else parse_walkable(geometry)
    for escalator in escalators:
        for end, point in zip(("start", "end"), to_belt(escalator).list_landings(), strict=True):
            if not has_floor_at(shape, point):
                raise InputError(
                    f"Escalator {escalator.name!r} has no landing at its {end}: there is no floor at "
                    f"{format_place(point)}. Move that end to the edge of a floor, at the floor's height."
                )
    for belt in map(to_belt, escalators):
        shape = belt.set_in_building(shape) if isinstance(shape, Building) else belt.set_in_plan(shape)
    return shape if isinstance(shape, Building) else str(shapely.to_wkt(shape, 6))


@dataclass(frozen=True, eq=False)
class Belts:
    escalators: tuple[Escalator, ...] = ()
    cells: tuple[np.ndarray, ...] = ()  # of each

    @classmethod
    def locate(cls, space: Space, escalators: tuple[Escalator, ...]) -> "Belts":
        return cls(escalators, tuple(_locate_belt(space, escalator) for escalator in escalators))

    def _list_running(self, time: float) -> list[tuple[np.ndarray, list[int]]]:
        """The cells of each that runs at a time in s, and the sides by which they cannot be left."""
        return [
            (cells, np.flatnonzero(escalator.heading @ np.array([SIDE_X, SIDE_Y]) < _AGAINST).tolist())
            for escalator, cells in zip(self.escalators, self.cells, strict=True)
            if escalator.runs_at(time)
        ]

    def reverse_links(self, links: np.ndarray, time: float) -> np.ndarray:
        """A copy by which a field grows along no belt, since people would then walk against it."""
        cut = links.copy()
        for cells, sides in self._list_running(time):
            for side in sides:
                behind = links[cells, side]
                cut[behind[behind != NO_CELL], (side + 2) & 3] = NO_CELL
        return cut

    def bar_patches(self, patches: np.ndarray, time: float) -> None:
        """Do the same to the (sizes, patches) PATCH."""
        patches["barred_sides"] = 0
        for cells, sides in self._list_running(time):
            patches["barred_sides"][np.isin(patches["cell"], cells)] = sum(1 << side for side in sides)

    def bar_cells(self, count: int, time: float) -> np.ndarray:
        """For each of so many cells, a bit for each side by which it cannot be left; empty with no belt."""
        barred = np.zeros(count if self.cells else 0, np.uint8)
        for cells, sides in self._list_running(time):
            barred[cells] = sum(1 << side for side in sides)
        return barred

    def set_costs(self, cost: np.ndarray) -> None:
        """A belt saves effort as well as time, so everyone counts it as if they walked on it."""
        for escalator, cells in zip(self.escalators, self.cells, strict=True):
            if escalator.runs_at(0):
                walking = _USUAL_SPEED * slope_speed_factor.py_func(escalator.slope)  # type: ignore[attr-defined]
                cost[cells] = max(_USUAL_SPEED / (walking + _to_plan_speed(escalator)), _LEAST_COST)

    def number_cells(self, count: int) -> np.ndarray:
        """For each of so many cells its belt or NO_BELT; empty if there is no belt."""
        belt_of = np.full(count if self.cells else 0, NO_BELT, np.int16)
        for number, cells in enumerate(self.cells):
            belt_of[cells] = number
        return belt_of

    def tabulate(self, origin: np.ndarray, time: float) -> np.ndarray:
        rows = [
            (
                *each.heading,
                *(each.start - origin)[:2],
                each.width,
                _to_plan_speed(each) * each.runs_at(time),
                each.walkers,
            )
            for each in self.escalators
        ]
        return np.array(rows, BELT)


def _to_plan_speed(escalator: Escalator) -> float:
    return escalator.speed / math.hypot(1, escalator.slope)


def _locate_belt(space: Space, escalator: Escalator) -> np.ndarray:
    belt = to_belt(escalator)
    cells = space.cells_in(belt.outline(-belt.width / 2, belt.width / 2))
    cells = cells[np.abs(belt.to_own_axes(space.centres(cells))[:, 2]) < _ON_BELT]
    start, end = (find_nearest_cell(space, tuple(point), None, "", []) for point in belt.list_landings())
    near = space.grown(cells, 7)
    is_open = np.zeros(len(space.region), bool)
    is_open[near] = space.surface.clearance[near] >= ROUTE_CLEARANCE
    if start is None or end is None or end not in flood(space.surface.links, start, is_open, len(near) + 1):
        raise InputError(
            f"Escalator {escalator.name!r} is blocked: a wall stands across it or a landing, or a slab "
            "leaves less than 1.7 m of headroom over it. Move it, or open the slab."
        )
    return cells
