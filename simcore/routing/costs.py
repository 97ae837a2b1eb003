"""What a metre of walking costs: more beside walls, on stairs, and where people are slow."""

import math

import numpy as np

from ..jit import hot, kernel
from ..space.surface import Surface, cells_around

_REACH = 3  # cells each way round a person
FOOTPRINT = (2 * _REACH + 1) ** 2  # cells
# A jam has about two footprints on each cell, and walking in it takes about six times as long.
COST_PER_PERSON = 2.5


@hot
def spread(links: np.ndarray, congestion: np.ndarray, cell: int, people: int, found: np.ndarray) -> None:
    """Count a slow person in the cells round theirs; with `people` = -1, take them out again."""
    for index in range(cells_around(links, cell, _REACH, found)):
        congestion[found[index]] += people


_WALL_BERTH = 0.33  # m; nearer a wall than this, a metre costs more
_WALL_COST = 3.0  # the extra cost of a metre along the wall itself
_STAIR_COST = 1.6  # the extra cost of a metre for each unit of slope


def compute_floor_cost(surface: Surface) -> np.ndarray:
    """What a metre in each cell costs away from walls, 1 being level floor."""
    cost = np.empty(len(surface.clearance), np.float32)
    _fill_floor_cost(surface.slope, cost)
    return cost


@kernel
def _fill_floor_cost(slope: np.ndarray, cost: np.ndarray) -> None:
    for cell in range(len(cost)):
        cost[cell] = 1 + _STAIR_COST * math.sqrt(slope[cell, 0] ** 2 + slope[cell, 1] ** 2)


def add_wall_cost(surface: Surface, floor_cost: np.ndarray) -> np.ndarray:
    """What a metre in each cell costs, walls included."""
    cost = floor_cost.copy()
    near = np.flatnonzero(surface.clearance < _WALL_BERTH)
    cost[near] *= 1 + np.float32(_WALL_COST) * (1 - surface.clearance[near] / np.float32(_WALL_BERTH)) ** 2
    return cost
