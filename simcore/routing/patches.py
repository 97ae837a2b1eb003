"""A coarse copy of the surface, on which fields are cheap enough to be made again every second.

A patch is the navigable cells of a 0.4 m square that are joined within it. So no patch reaches through a
wall or a floor, and patches are linked just where cells are.
"""

import numpy as np

from ..jit import inlined, kernel
from ..space.surface import CELL, NO_CELL, Surface, is_navigable, nearest_navigable

_CELLS_A_SIDE = 4
PATCH_SIDE = _CELLS_A_SIDE * CELL  # m
NO_PATCH = -1

PATCH = np.dtype(
    [
        ("beside", np.int32, 4),  # the patch to the east, north, west and south, or NO_PATCH
        ("cost", np.float32),  # of a metre
        ("cell", np.int32),  # the one nearest its middle
        ("barred_sides", np.int32),  # a bit for each side that lies against a belt's way
    ]
)


def make_patches(surface: Surface, cost: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each cell's patch, and the patches. A cell beside a wall has the patch that one steps back to."""
    patch_of = np.full(len(cost), NO_PATCH, np.int32)
    patches = np.zeros(_number_patches(surface, patch_of), PATCH)
    patches["beside"] = NO_PATCH
    _describe_patches(surface, cost, patch_of, patches)
    return patch_of, patches


@inlined
def square_of(surface: Surface, cell: int) -> tuple[int, int]:
    return surface.column[cell, 0] // _CELLS_A_SIDE, surface.column[cell, 1] // _CELLS_A_SIDE


@kernel
def _number_patches(surface: Surface, patch_of: np.ndarray) -> int:
    members = np.empty(len(patch_of), np.int32)
    patches = 0
    for first in range(len(patch_of)):
        if patch_of[first] != NO_PATCH or not is_navigable(surface, first):
            continue
        square = square_of(surface, first)
        patch_of[first] = patches
        members[0] = first
        waiting = 1
        while waiting:
            waiting -= 1
            cell = members[waiting]
            for side in range(4):
                other = surface.links[cell, side]
                is_new = is_navigable(surface, other) and patch_of[other] == NO_PATCH
                if is_new and square_of(surface, other) == square:
                    patch_of[other] = patches
                    members[waiting] = other
                    waiting += 1
        patches += 1
    return patches


@kernel
def _describe_patches(surface: Surface, cost: np.ndarray, patch_of: np.ndarray, patches: np.ndarray) -> None:
    sums = np.zeros((len(patches), 4))  # of cells, their cost, and their columns along x and y
    for cell in range(len(patch_of)):
        patch = patch_of[cell]
        if patch == NO_PATCH:
            continue
        sums[patch, 0] += 1
        sums[patch, 1] += cost[cell]
        sums[patch, 2] += surface.column[cell, 0]
        sums[patch, 3] += surface.column[cell, 1]
        for side in range(4):
            other = surface.links[cell, side]
            if other != NO_CELL and patch_of[other] != patch and patch_of[other] != NO_PATCH:
                patches[patch].beside[side] = patch_of[other]
    off_middle = np.full(len(patches), np.inf)
    for cell in range(len(patch_of)):
        patch = patch_of[cell]
        if patch == NO_PATCH:
            refuge = nearest_navigable(surface, cell)
            if refuge != NO_CELL:
                patch_of[cell] = patch_of[refuge]
            continue
        cells = sums[patch, 0]
        across = surface.column[cell, 0] - sums[patch, 2] / cells
        up = surface.column[cell, 1] - sums[patch, 3] / cells
        if across * across + up * up < off_middle[patch]:
            off_middle[patch] = across * across + up * up
            patches[patch].cell = cell
            patches[patch].cost = sums[patch, 1] / cells
