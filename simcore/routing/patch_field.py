"""Floor fields over patches, on the empty floor or through a crowd."""

import math

import numpy as np

from ..jit import as_bool, hot, inlined, kernel
from ..space.surface import EAST, NORTH, SOUTH, WEST, Surface, is_navigable
from .buckets import clear, is_empty, make_buckets, pop, push
from .floor_field import lead
from .patches import NO_PATCH, PATCH_SIDE

# What the crowd adds to a patch.
TRAFFIC = np.dtype(
    [
        ("slowness", np.float32),  # the time that a metre takes beyond the usual, as a share of that
        ("presence", np.float32),  # people near it, each weighted by nearness
        ("lag", np.float32),  # the same, each also weighted by the share of their speed that they lose
        ("blocked", np.float32),  # s that someone who stands here has held others up
        ("is_stood_on", np.bool_),  # by someone who waits to start
        ("holds_up", np.bool_),  # whether anyone near it is held up
    ],
    align=True,
)

# The states of a patch in a march. The distance of one that is settled is final.
SETTLED, OPEN, AWAITED = range(3)
_BUCKET = PATCH_SIDE / 2  # m
_MARGIN = 4.0  # m that a march goes on beyond the last patch that is awaited


def fill_patch_field(
    field: np.ndarray,
    surface: Surface,
    patch_of: np.ndarray,
    patches: np.ndarray,
    targets: dict[int, np.ndarray],
    shut: np.ndarray | None = None,
) -> None:
    """Make `field` lead to the nearest target on the empty floor, round the cells that are `shut`."""
    field[:] = (np.inf, 0, 0, 0)
    state = np.full(len(patches), OPEN, np.int8)
    for number, cells in targets.items():
        field[_find_patches(surface, patch_of, cells.astype(np.int64))] = (0, 0, 0, number)
    if shut is not None:
        in_doors = _find_patches(surface, patch_of, shut.astype(np.int64))
        state[in_doors] = SETTLED
        field[in_doors] = (np.inf, 0, 0, 0)
    _march_empty_floor(patches, np.zeros(len(patches), TRAFFIC), field, state, make_buckets(len(patches)))


@kernel
def _find_patches(surface: Surface, patch_of: np.ndarray, cells: np.ndarray) -> np.ndarray:
    found = np.empty(len(cells), np.int32)
    count = 0
    for cell in cells:
        if is_navigable(surface, cell):
            found[count] = patch_of[cell]
            count += 1
    return found[:count]


@kernel
def _march_empty_floor(
    patches: np.ndarray, traffic: np.ndarray, field: np.ndarray, state: np.ndarray, queue: np.ndarray
) -> None:
    march(patches, traffic, field, field, state, queue, len(patches) + 1, as_bool(False))


@inlined
def _solve(patches: np.ndarray, traffic: np.ndarray, field: np.ndarray, patch: int) -> bool:
    """Lower a patch's distance T if it can be, by (T - a)² + (T - b)² = step².

    a and b are the least distances beside it along x and y. NO_PATCH finds the last one, with no route.
    """
    beside = patches[patch].beside
    step = PATCH_SIDE * patches[patch].cost * (1 + traffic[patch].slowness)
    side_x = EAST if field[beside[EAST]].distance <= field[beside[WEST]].distance else WEST
    side_y = NORTH if field[beside[NORTH]].distance <= field[beside[SOUTH]].distance else SOUTH
    barred = patches[patch].barred_sides
    if barred >> side_x & 1:
        side_x = EAST + WEST - side_x
    if barred >> side_y & 1:
        side_y = NORTH + SOUTH - side_y
    a = 1.0 * field[beside[side_x]].distance
    b = 1.0 * field[beside[side_y]].distance
    # A side that lies more than a step beyond the other takes no part, just as one at exactly a step.
    a, b = min(a, b + step), min(b, a + step)
    distance = 0.5 * (a + b + math.sqrt(max(2 * step * step - (a - b) ** 2, 0.0)))
    if not distance < field[patch].distance - 1e-3:
        return False
    x = distance - a if side_x == EAST else a - distance
    y = distance - b if side_y == NORTH else b - distance
    lead(field[patch], distance, x, y, field[beside[side_x if a <= b else side_y]].target)
    return True


@hot
def march(
    patches: np.ndarray,
    traffic: np.ndarray,
    usual: np.ndarray,
    field: np.ndarray,
    state: np.ndarray,
    queue: np.ndarray,
    awaited: int,
    keeps_targets: bool,
) -> int:
    """Fast marching (Sethian 1996) from the patches whose distance is 0. Returns how many were settled.

    It ends soon after the last of those `awaited`. With `keeps_targets`, every patch leads to the target
    that it has in `usual`.
    """
    clear(queue)
    for patch in range(len(patches)):
        if field[patch].distance == 0:
            push(queue, field, patch, _BUCKET)
    settled = 0
    limit = math.inf
    while not is_empty(queue):
        patch = pop(queue, field, _BUCKET)
        if state[patch] == SETTLED:
            continue
        awaited -= state[patch] == AWAITED
        if awaited == 0:
            limit = min(limit, field[patch].distance + _MARGIN)
        if field[patch].distance > limit:
            break
        state[patch] = SETTLED
        settled += 1
        for side in range(4):
            other = patches[patch].beside[side]
            if other == NO_PATCH or state[other] == SETTLED:
                continue
            if keeps_targets and usual[other].target != usual[patch].target:
                continue
            if _solve(patches, traffic, field, other):
                push(queue, field, other, _BUCKET)
    return settled
