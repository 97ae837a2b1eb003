"""A queue that gives up the places of a field by their distance, to within a bucket, at a constant cost each.

It is Dial's (1969) ring of lists. Marching needs no finer order while a bucket is less than any step.
"""

import math

import numpy as np

from ..jit import hot, inlined

_BUCKETS = 4096
_END = 0
# The first column of the first rows holds these, and then the head of each bucket's list.
_PRESENT, _WAITING, _UNUSED, _FREED, _FIRST_HEAD = range(5)
# Each row after those is an entry: its place, and the next row of its list.
_FIRST_ENTRY = _FIRST_HEAD + _BUCKETS
_LONGEST_FRONT = 2**20  # places
_LAST_BUCKET = 2.0**62


def make_buckets(places: int) -> np.ndarray:
    """A queue in which a place may wait once for each of eight neighbours. Untouched pages cost no memory."""
    return np.zeros((_FIRST_ENTRY + places + 7 * min(places, _LONGEST_FRONT), 2), np.int64)


@inlined
def clear(queue: np.ndarray) -> None:
    for row in range(_FIRST_ENTRY):
        queue[row, 0] = _END
    queue[_UNUSED, 0] = _FIRST_ENTRY


@inlined
def is_empty(queue: np.ndarray) -> bool:
    return queue[_WAITING, 0] == 0


@inlined
def _buckets_ahead(queue: np.ndarray, distance: float, width: float) -> int:
    return max(int(min(distance / width, _LAST_BUCKET)) - queue[_PRESENT, 0], 0)


@inlined
def _link(queue: np.ndarray, row: int, ahead: int) -> None:
    """What lies beyond the ring goes to its far end, and is put back until it is within reach."""
    head = _FIRST_HEAD + ((queue[_PRESENT, 0] + min(ahead, _BUCKETS - 1)) & (_BUCKETS - 1))
    queue[row, 1] = queue[head, 0]
    queue[head, 0] = row


@inlined
def push(queue: np.ndarray, field: np.ndarray, place: int, width: float) -> None:
    """`width` is that of a bucket, in m."""
    row = queue[_FREED, 0]
    if row != _END:
        queue[_FREED, 0] = queue[row, 1]
    else:
        row = queue[_UNUSED, 0]
        if row == len(queue):
            raise IndexError("the queue is full")
        queue[_UNUSED, 0] += 1
    queue[_WAITING, 0] += 1
    queue[row, 0] = place
    _link(queue, row, _buckets_ahead(queue, field[place].distance, width))


@hot
def _skip_to_nearest(queue: np.ndarray, field: np.ndarray, width: float) -> None:
    """Turn the ring to the nearest entry at once, which very costly floor can put millions of buckets on."""
    gathered = _END
    nearest = math.inf
    for head in range(_FIRST_HEAD, _FIRST_ENTRY):
        while queue[head, 0] != _END:
            row = queue[head, 0]
            queue[head, 0] = queue[row, 1]
            queue[row, 1] = gathered
            gathered = row
            nearest = min(nearest, field[queue[row, 0]].distance)
    queue[_PRESENT, 0] += _buckets_ahead(queue, nearest, width)
    while gathered != _END:
        row = gathered
        gathered = queue[row, 1]
        _link(queue, row, _buckets_ahead(queue, field[queue[row, 0]].distance, width))


@inlined
def pop(queue: np.ndarray, field: np.ndarray, width: float) -> int:
    turned = 0
    while True:
        head = _FIRST_HEAD + (queue[_PRESENT, 0] & (_BUCKETS - 1))
        row = queue[head, 0]
        if row == _END:
            queue[_PRESENT, 0] += 1
            turned += 1
            if turned == _BUCKETS:
                _skip_to_nearest(queue, field, width)
            continue
        queue[head, 0] = queue[row, 1]
        ahead = _buckets_ahead(queue, field[queue[row, 0]].distance, width)
        if ahead:
            _link(queue, row, ahead)
            continue
        queue[_WAITING, 0] -= 1
        queue[row, 1] = queue[_FREED, 0]
        queue[_FREED, 0] = row
        return queue[row, 0]
