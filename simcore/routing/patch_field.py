"""Floor fields over patches, where a metre may cost more in one direction than in another."""

import math

import numpy as np

from ..jit import as_bool, hot, inlined, kernel
from ..space.surface import EAST, NORTH, Surface, is_navigable
from .buckets import clear, is_empty, make_buckets, pop, push
from .floor_field import lead
from .patches import NO_PATCH, PATCH_SIDE

# What the crowd adds to a patch.
TRAFFIC = np.dtype(
    [
        ("slowness", np.float32),  # the time that a metre takes beyond the usual, as a share of that
        ("against", np.float32, 4),  # the extra cost of a metre to the east, north, west and south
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
def _better_side(
    patches: np.ndarray, traffic: np.ndarray, field: np.ndarray, patch: int, side: int
) -> tuple[float, float, int]:
    """Of a side and its opposite, the better to leave by: the distance there, the step's cost and the side.

    NO_PATCH finds the last patch, which has no route.
    """
    cost = patches[patch].cost * (1 + traffic[patch].slowness)
    one = 1.0 * field[patches[patch].beside[side]].distance
    other = 1.0 * field[patches[patch].beside[side + 2]].distance
    one_step = PATCH_SIDE * (cost + traffic[patch].against[side])
    other_step = PATCH_SIDE * (cost + traffic[patch].against[side + 2])
    is_one = one + one_step <= other + other_step
    return one if is_one else other, one_step if is_one else other_step, side if is_one else side + 2


@inlined
def _solve(patches: np.ndarray, traffic: np.ndarray, field: np.ndarray, patch: int) -> bool:
    """Lower a patch's distance T if it can be, by ((T - a) / step_x)² + ((T - b) / step_y)² = 1."""
    a, step_x, side_x = _better_side(patches, traffic, field, patch, EAST)
    b, step_y, side_y = _better_side(patches, traffic, field, patch, NORTH)
    # A side that lies beyond the other's reach takes no part, just as if it lay at the end of that reach.
    a, b = min(a, b + step_y), min(b, a + step_x)
    squares = step_x * step_x + step_y * step_y
    root = step_x * step_y * math.sqrt(max(squares - (a - b) ** 2, 0.0))
    distance = (a * step_y * step_y + b * step_x * step_x + root) / squares
    if not distance < field[patch].distance - 1e-3:
        return False
    x = max(distance - a, 0.0) * step_y * step_y
    y = max(distance - b, 0.0) * step_x * step_x
    target = field[patches[patch].beside[side_x if x >= y else side_y]].target
    lead(field[patch], distance, x if side_x == EAST else -x, y if side_y == NORTH else -y, target)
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
            if _solve(patches, traffic, field, np.uint32(other)):
                push(queue, field, other, _BUCKET)
    return settled
