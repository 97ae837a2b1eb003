"""A priority queue of cells in one integer array, whose first entry is its size."""

import numpy as np

from ..jit import hot, inlined

_TICKS_A_METRE = 4096


def new_heap(cells: int) -> np.ndarray:
    # A cell can be queued once from each neighbour. Pages that are never touched cost no memory.
    return np.zeros(min(8 * cells, 2 * cells + 2**20) + 2, np.int64)


@hot
def push(heap: np.ndarray, priority: float, cell: int) -> None:
    if heap[0] + 1 == len(heap):
        return
    entry = (int(priority * _TICKS_A_METRE) << 31) | cell
    heap[0] += 1
    at = heap[0]
    while at > 1 and heap[at >> 1] > entry:
        heap[at] = heap[at >> 1]
        at >>= 1
    heap[at] = entry


@inlined
def pop(heap: np.ndarray) -> int:
    top, last = heap[1], heap[heap[0]]
    heap[0] -= 1
    size, at = heap[0], 1
    while 2 * at <= size:
        child = 2 * at
        child += heap[child + 1] < heap[child]  # one past the end holds `last`, which does no harm
        if heap[child] >= last:
            break
        heap[at] = heap[child]
        at = child
    heap[at] = last
    return top & (2**31 - 1)
