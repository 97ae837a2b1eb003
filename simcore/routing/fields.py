"""Distance fields: for every cell, how far a set of targets is and which way it lies."""

import math
from typing import NamedTuple

import numpy as np

from ..jit import inlined, kernel
from ..space.surface import CELL, NO_CELL, SIDE_X, SIDE_Y, Surface, diagonal, is_roomy, nearest_roomy
from .heap import new_heap, pop, push

HEADING_SCALE = 127  # a unit vector in signed bytes
_WALL_BERTH = 0.55  # m; nearer a wall than this, a metre costs more
_WALL_COST = 4.0  # the extra cost of a metre along the wall itself
_STAIR_COST = 1.6  # the extra cost of a metre for each unit of slope


class Fields(NamedTuple):
    distance: np.ndarray  # (fields, cells) m weighted by cost; 0 on a target, infinite with no route
    heading: np.ndarray  # (fields, cells, 2) int8


def walking_cost(surface: Surface) -> np.ndarray:
    """What a metre in each cell costs, 1 being open, level floor."""
    closeness = np.maximum(1 - surface.clearance / np.float32(_WALL_BERTH), 0)
    steepness = np.hypot(surface.slope[:, 0], surface.slope[:, 1])
    return 1 + np.float32(_WALL_COST) * closeness**2 + np.float32(_STAIR_COST) * steepness


def distance_fields(surface: Surface, cost: np.ndarray, target_sets: list[np.ndarray]) -> Fields:
    shape = (len(target_sets), len(cost))
    fields = Fields(np.full(shape, np.inf, np.float32), np.zeros((*shape, 2), np.int8))
    for targets, distance, heading in zip(target_sets, *fields, strict=True):
        _march(surface, cost, targets.astype(np.int32), distance, heading, new_heap(len(cost)))
        _extend_to_walls(surface, distance, heading)
    return fields


@inlined
def _point(heading: np.ndarray, cell: int, x: float, y: float) -> None:
    scale = HEADING_SCALE / max(math.sqrt(x * x + y * y), 1e-9)
    heading[cell, 0], heading[cell, 1] = round(x * scale), round(y * scale)


@kernel
def _march(
    surface: Surface, cost: np.ndarray, targets: np.ndarray, distance: np.ndarray, heading: np.ndarray,
    heap: np.ndarray,
) -> None:  # fmt: skip
    """Fast marching over eight neighbours (Tsitsiklis 1995).

    A cell is reached from any point between two of its neighbours. Dijkstra's eight directions would
    make a building's evacuation depend on how it is turned.
    """
    settled = np.zeros(len(cost), np.bool_)
    for cell in targets:
        if is_roomy(surface, cell):
            push(heap, 0.0, cell)
        distance[cell] = 0
    while heap[0]:
        cell = pop(heap)
        if settled[cell]:
            continue
        settled[cell] = True
        here = distance[cell]
        for side in range(4):
            other = surface.links[cell, side]
            if is_roomy(surface, other) and not settled[other]:
                step = CELL * cost[other]
                best, lean, lean_side = here + step, 0.0, side
                for across in ((side + 1) & 3, (side + 3) & 3):
                    beside = surface.links[cell, across]
                    if is_roomy(surface, beside) and is_roomy(surface, surface.links[other, across]):
                        drop = min(here - distance[beside], step * math.sqrt(0.5))
                        rest = math.sqrt(max(step * step - drop * drop, 0.0)) if drop > 0 else step
                        if here + rest < best:
                            best, lean, lean_side = here + rest, drop / rest, across
                if best < distance[other]:
                    distance[other] = best
                    x, y = lean * SIDE_X[lean_side] - SIDE_X[side], lean * SIDE_Y[lean_side] - SIDE_Y[side]
                    _point(heading, other, x, y)
                    push(heap, best, other)
            other = diagonal(surface, cell, side)
            if other != NO_CELL and not settled[other]:
                best = here + math.sqrt(2) * CELL * cost[other]
                if best < distance[other]:
                    distance[other] = best
                    turned = (side + 1) & 3
                    _point(heading, other, -SIDE_X[side] - SIDE_X[turned], -SIDE_Y[side] - SIDE_Y[turned])
                    push(heap, best, other)


@kernel
def _extend_to_walls(surface: Surface, distance: np.ndarray, heading: np.ndarray) -> None:
    """Lead anyone who is pressed against a wall back to the roomy cells, and never through a slit."""
    for cell in range(len(distance)):
        if is_roomy(surface, cell) or distance[cell] == 0:
            continue
        refuge = nearest_roomy(surface, cell)
        if refuge == NO_CELL:
            continue
        x = float(surface.column[refuge, 0] - surface.column[cell, 0])
        y = float(surface.column[refuge, 1] - surface.column[cell, 1])
        cells = math.sqrt(x * x + y * y)
        distance[cell] = distance[refuge] + cells * CELL
        pull = HEADING_SCALE / cells
        _point(heading, cell, heading[refuge, 0] + pull * x, heading[refuge, 1] + pull * y)
