"""Choosing cells that are a distance apart."""

import numpy as np

from ..jit import inlined, kernel
from .surface import NO_CELL, cells_around

_PARTY_CELLS = 4000  # that are searched round a party's first member


@inlined
def _keep_clear(
    column: np.ndarray, links: np.ndarray, cell: int, spacing: float, found: np.ndarray, is_free: np.ndarray
) -> None:
    for index in range(cells_around(links, cell, int(spacing), found)):
        other = found[index]
        across = column[other, 0] - column[cell, 0]
        up = column[other, 1] - column[cell, 1]
        is_free[other] &= across * across + up * up >= spacing * spacing


@kernel
def pick_apart(
    column: np.ndarray, links: np.ndarray, cells: np.ndarray, taken: np.ndarray, spacing: float, most: int
) -> np.ndarray:
    """Take cells in the order given, passing over those within `spacing` cells of one taken."""
    is_free = np.ones(len(links), np.bool_)
    found = np.empty((2 * int(spacing) + 1) ** 2, np.int32)
    chosen = np.empty(min(most, len(cells)), np.int32)
    count = 0
    for index in range(-len(taken), len(cells)):
        cell = taken[index] if index < 0 else cells[index]
        if index >= 0:
            if count == most:
                break
            if not is_free[cell]:
                continue
            chosen[count] = cell
            count += 1
        _keep_clear(column, links, cell, spacing, found, is_free)
    return chosen[:count]


@kernel
def pick_in_parties(
    column: np.ndarray,
    links: np.ndarray,
    cells: np.ndarray,
    taken: np.ndarray,
    spacing: float,
    sizes: np.ndarray,
) -> np.ndarray:
    """As `pick_apart`, but a party's other members take the free cells that are nearest to its first."""
    is_free = np.zeros(len(links), np.bool_)
    is_free[cells] = True
    found = np.empty((2 * int(spacing) + 1) ** 2, np.int32)
    for cell in taken:
        _keep_clear(column, links, cell, spacing, found, is_free)
    reached_by = np.full(len(links), -1, np.int32)
    reached = np.empty(_PARTY_CELLS, np.int32)
    chosen = np.empty(sizes.sum(), np.int32)
    count = 0
    party = 0
    missing = sizes[0]
    for index, first in enumerate(cells):
        reached[0] = first
        size = int(is_free[first])
        for place in range(_PARTY_CELLS):
            if place == size or not missing:
                break
            cell = reached[place]
            if is_free[cell]:
                chosen[count] = cell
                count += 1
                missing -= 1
                _keep_clear(column, links, cell, spacing, found, is_free)
            for other in links[cell]:
                if other != NO_CELL and reached_by[other] != index and size < _PARTY_CELLS:
                    reached_by[other] = index
                    reached[size] = other
                    size += 1
        if not missing:
            party += 1
            if party == len(sizes):
                break
            missing = sizes[party]
    return chosen[:count]
