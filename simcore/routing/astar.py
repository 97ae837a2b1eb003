"""A* over the cells, and its path pulled straight by line of sight."""

import math
from typing import NamedTuple

import numpy as np

from ..jit import hot, inlined
from ..space.surface import CELL, NO_CELL, Surface, centre, diagonal, is_navigable, side_toward
from .costs import COST_PER_PERSON
from .heap import make_heap, pop, push

_STRIDE = 3  # cells between the points of a path that are tried as corners
_LONGEST_LEG = 120  # cells

NO_GOAL = -1


class Search(NamedTuple):
    """What a search reads, and its working memory."""

    cost: np.ndarray  # (cells,) of a metre
    congestion: np.ndarray  # (cells,) slow people nearby
    barred_sides: np.ndarray  # (cells,) a bit for each side that leads against a belt; empty with no belt
    spent: np.ndarray  # (cells,) cost from the start
    parent: np.ndarray  # (cells,)
    mark: np.ndarray  # (cells,) the number of the last search that opened the cell, plus 1 once closed
    heap: np.ndarray
    searches: np.ndarray  # (1,) twice the number of searches so far


def make_search(cost: np.ndarray, barred_sides: np.ndarray | None = None) -> Search:
    cells = len(cost)
    return Search(
        cost,
        np.zeros(cells, np.int16),
        np.zeros(0, np.uint8) if barred_sides is None else barred_sides,
        np.zeros(cells, np.float32),
        np.zeros(cells, np.int32),
        np.zeros(cells, np.int32),
        make_heap(cells),
        np.zeros(1, np.int32),
    )


@inlined
def _cost_of(search: Search, cell: int) -> float:
    return search.cost[cell] + COST_PER_PERSON * search.congestion[cell]


@inlined
def _is_barred(search: Search, cell: int, way: int) -> bool:
    """Ways 0 to 3 are sides, and 4 to 7 the diagonals between each side and the next."""
    sides = 1 << (way & 3) | (way > 3) << ((way + 1) & 3)
    return len(search.barred_sides) > 0 and search.barred_sides[cell] & sides != 0


@inlined
def _estimate(surface: Surface, field: np.ndarray, goal: int, cell: int) -> float:
    """No more than the cost that is left: the field's distance, or the straight way to the goal."""
    if goal == NO_GOAL:
        return field[cell].distance
    across = abs(surface.column[cell, 0] - surface.column[goal, 0])
    up = abs(surface.column[cell, 1] - surface.column[goal, 1])
    climb = abs(surface.height[cell] - surface.height[goal])
    return CELL * (max(across, up) + (math.sqrt(2) - 1) * min(across, up)) + climb


@hot
def find_path(
    surface: Surface,
    search: Search,
    start: int,
    goal: int,
    field: np.ndarray,
    near_enough: float,
    most_nodes: int,
) -> tuple[int, int]:
    """Search for `goal`, or with NO_GOAL for any cell whose distance in `field` is `near_enough`.

    Returns the cell reached, or NO_CELL, and the number of nodes closed.
    """
    search.searches[0] += 2
    opened = search.searches[0]
    closed = search.searches[0] + 1
    search.heap[0] = 0
    search.spent[start] = 0
    search.parent[start] = NO_CELL
    search.mark[start] = opened
    push(search.heap, 0.0, start)
    nodes = 0
    while search.heap[0] and nodes < most_nodes:
        cell = pop(search.heap)
        if search.mark[cell] == closed:
            continue
        search.mark[cell] = closed
        nodes += 1
        if cell == goal or (goal == NO_GOAL and field[cell].distance <= near_enough):
            return cell, nodes
        for way in range(8):
            other = surface.links[cell, way] if way < 4 else diagonal(surface, cell, way - 4)
            if (
                not is_navigable(surface, other)
                or search.mark[other] == closed
                or _is_barred(search, cell, way)
            ):
                continue
            spent = search.spent[cell] + (CELL if way < 4 else CELL * math.sqrt(2)) * _cost_of(search, other)
            if search.mark[other] != opened or spent < search.spent[other]:
                search.spent[other] = spent
                search.parent[other] = cell
                search.mark[other] = opened
                push(search.heap, spent + _estimate(surface, field, goal, other), other)
    return NO_CELL, nodes


@hot
def straight_cost(surface: Surface, search: Search, start: int, end: int) -> float:
    """The cost of the straight way between two cells; infinite if it leaves the navigable cells."""
    x, y = centre(surface.column, start)
    to_x, to_y = centre(surface.column, end)
    cell = start
    cells = 0
    total = 0.0
    while True:
        side = side_toward(surface.column, cell, x, y, to_x, to_y)
        if side < 0:
            length = math.sqrt((to_x - x) ** 2 + (to_y - y) ** 2)
            return length * total / max(cells, 1) if cell == end else math.inf
        if _is_barred(search, cell, side):
            return math.inf
        cell = surface.links[cell, side]
        if not is_navigable(surface, cell):
            return math.inf
        cells += 1
        total += _cost_of(search, cell)


@hot
def pull_straight(surface: Surface, search: Search, end: int, corners: np.ndarray) -> int:
    """Write the corners of the path just found, as many as fit, and return their number."""
    path = search.heap  # free again, and long enough
    length = 0
    cell = end
    while cell != NO_CELL:
        path[length] = cell
        length += 1
        cell = search.parent[cell]
    at = length - 1
    count = 0
    while at > 0 and count < len(corners):
        reached = at - 1
        while reached > max(at - _LONGEST_LEG, 0):
            trial = max(reached - _STRIDE, 0)
            along_path = search.spent[path[trial]] - search.spent[path[at]]
            if straight_cost(surface, search, path[at], path[trial]) > 1.05 * along_path + CELL:
                break
            reached = trial
        corners[count] = path[reached]
        at = reached
        count = count + 1
    return count


@hot
def extra_cost(surface: Surface, search: Search, field: np.ndarray, end: int) -> float:
    """How much longer the path just found is than the field's own way, with congestion left out."""
    cell = end
    total = 0.0
    while search.parent[cell] != NO_CELL:
        parent = search.parent[cell]
        total += (search.spent[cell] - search.spent[parent]) * search.cost[cell] / _cost_of(search, cell)
        cell = parent
    return total - (field[cell].distance - field[end].distance)
