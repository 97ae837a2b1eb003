"""Which cells are indoors, and which heights are storeys."""

import numpy as np

from ..jit import kernel
from .borders import Borders
from .surface import CELL, NO_CELL

_EAVES = 1.5  # m
_LEAST_STOREY_AREA = 4.0  # m²
_LEAST_STOREY_SHARE = 0.05  # of the largest storey's area; less is a landing
_LEAST_STOREY_GAP = 2.0  # m
_HEIGHT_BIN = 0.05  # m


def indoor_cells(links: np.ndarray, covered: np.ndarray, borders: Borders) -> np.ndarray:
    """Covered cells that see walls on three sides, and cells that see them on all four (no roof modelled).

    Cells a short walk from open ground are left out, since eaves and porches cover ground too.
    """
    walls = _walls_in_sight(links, borders)
    outside = np.append(~covered & (walls < 4), False)  # the last entry answers for NO_CELL
    for _ in range(round(_EAVES / CELL)):
        outside[:-1] |= covered & outside[links].any(axis=1)
    return (walls >= 4 - covered) & ~outside[:-1]


@kernel
def _walls_in_sight(links: np.ndarray, borders: Borders) -> np.ndarray:
    walls = np.zeros(len(links), np.int8)
    for edge in range(len(borders.cell)):
        cell = borders.cell[edge] if borders.walled[edge] else NO_CELL
        while cell != NO_CELL:
            walls[cell] += 1
            cell = links[cell, (borders.side[edge] + 2) & 3]
    return walls


def storey_heights(heights: np.ndarray) -> np.ndarray:
    """The heights in m, from the lowest, at which most of these level cells lie."""
    if not len(heights):
        return np.zeros(0)
    bins = np.round((heights - heights.min()) / _HEIGHT_BIN).astype(np.int64)
    cells, summed = np.bincount(bins), np.bincount(bins, heights)
    enough = max(_LEAST_STOREY_AREA / CELL**2, _LEAST_STOREY_SHARE * cells.max())
    storeys: list[float] = []
    for index in np.argsort(-cells, kind="stable"):
        if storeys and cells[index] < enough:
            break
        height = summed[index] / cells[index]
        if all(abs(height - other) >= _LEAST_STOREY_GAP for other in storeys):
            storeys.append(height)
    return np.sort(storeys)
