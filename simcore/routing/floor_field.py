"""Floor fields: for every cell, how far a set of targets is and which way it lies."""

import math
from typing import Any

import numpy as np

from ..jit import inlined, kernel
from ..space.surface import CELL, NO_CELL, SIDE_X, SIDE_Y, Surface, diagonal, is_navigable, nearest_navigable
from .buckets import clear, is_empty, make_buckets, pop, push

_BUCKET = CELL / 2  # m
_HEADING_SCALE = 127  # a unit vector in signed bytes


# The distance is in m weighted by cost: 0 on a target, infinite with no route. (x, y) is the heading.
FIELD = np.dtype([("distance", np.float32), ("x", np.int8), ("y", np.int8), ("target", np.int16)])


def fill_field(
    field: np.ndarray,
    surface: Surface,
    cost: np.ndarray,
    targets: dict[int, np.ndarray],
    reversed_links: np.ndarray | None = None,
) -> None:
    """Make `field` lead to the nearest of the targets, each given by its number and its cells.

    A field grows from its targets, against the way that people walk. So where some links are one-way, it
    needs them reversed.
    """
    field[:] = (np.inf, 0, 0, 0)
    for number, cells in targets.items():
        field[cells] = (0, 0, 0, number)
    backward = surface if reversed_links is None else surface._replace(links=reversed_links)
    _march(
        backward, cost, np.concatenate([np.zeros(0, int), *targets.values()]), field, make_buckets(len(cost))
    )
    _extend_to_walls(surface, field)


@inlined
def lead(entry: Any, distance: float, x: float, y: float, target: int) -> None:
    scale = _HEADING_SCALE / max(math.sqrt(x * x + y * y), 1e-9)
    entry.distance = distance
    entry.x = math.floor(x * scale + 0.5)
    entry.y = math.floor(y * scale + 0.5)
    entry.target = target


@inlined
def heading_of(entry: Any) -> tuple[float, float]:
    return entry.x / _HEADING_SCALE, entry.y / _HEADING_SCALE


@kernel
def _march(
    surface: Surface,
    cost: np.ndarray,
    targets: np.ndarray,
    field: np.ndarray,
    queue: np.ndarray,
) -> None:
    """Fast marching over eight neighbours (Tsitsiklis 1995).

    A cell is reached from any point between two of its neighbours. Dijkstra's eight directions would
    make a building's evacuation depend on how it is turned.
    """
    settled = np.zeros(len(cost), np.bool_)
    clear(queue)
    for cell in targets:
        if is_navigable(surface, cell):
            push(queue, field, cell, _BUCKET)
    while not is_empty(queue):
        cell = pop(queue, field, _BUCKET)
        if settled[cell]:
            continue
        settled[cell] = True
        here = field[cell].distance
        target = field[cell].target
        for side in range(4):
            other = surface.links[cell, side]
            if is_navigable(surface, other) and not settled[other]:
                step = CELL * cost[other]
                best = here + step
                lean = 0.0
                lean_side = side
                for across in ((side + 1) & 3, (side + 3) & 3):
                    beside = surface.links[cell, across]
                    if is_navigable(surface, beside) and is_navigable(surface, surface.links[other, across]):
                        drop = min(here - field[beside].distance, step * math.sqrt(0.5))
                        rest = math.sqrt(max(step * step - drop * drop, 0.0)) if drop > 0 else step
                        if here + rest < best:
                            best = here + rest
                            lean = drop / rest
                            lean_side = across
                if best < field[other].distance:
                    x = lean * SIDE_X[lean_side] - SIDE_X[side]
                    y = lean * SIDE_Y[lean_side] - SIDE_Y[side]
                    lead(field[other], best, x, y, target)
                    push(queue, field, other, _BUCKET)
            other = diagonal(surface, cell, side)
            if other != NO_CELL and not settled[other]:
                best = here + math.sqrt(2) * CELL * cost[other]
                if best < field[other].distance:
                    turned = (side + 1) & 3
                    x = -SIDE_X[side] - SIDE_X[turned]
                    y = -SIDE_Y[side] - SIDE_Y[turned]
                    lead(field[other], best, float(x), float(y), target)
                    push(queue, field, other, _BUCKET)


@kernel
def _extend_to_walls(surface: Surface, field: np.ndarray) -> None:
    """Lead anyone who is pressed against a wall back to the navigable cells, and never through a slit."""
    for cell in range(len(field)):
        if is_navigable(surface, cell) or field[cell].distance == 0:
            continue
        refuge = nearest_navigable(surface, cell)
        if refuge == NO_CELL:
            continue
        x = float(surface.column[refuge, 0] - surface.column[cell, 0])
        y = float(surface.column[refuge, 1] - surface.column[cell, 1])
        cells = math.sqrt(x * x + y * y)
        onward = field[refuge]
        pull = _HEADING_SCALE / cells
        lead(
            field[cell],
            onward.distance + cells * CELL,
            onward.x + pull * x,
            onward.y + pull * y,
            onward.target,
        )
