"""Floods over links: distances, labels that spread, and connected components."""

import math

import numpy as np

from ...jit import kernel
from ..surface import NO_CELL


@kernel
def measure_distance_from(
    links: np.ndarray, column: np.ndarray, sources: np.ndarray, limit: int
) -> np.ndarray:
    """Each cell's distance from the source cell that reaches it first, in half cells up to `limit`."""
    distance = np.full(len(links), limit, np.int32)
    source = np.full(len(links), NO_CELL, np.int32)
    queue = np.empty(len(links), np.int32)
    done = 0
    count = 0
    for cell in sources:
        if source[cell] == NO_CELL:
            queue[count] = cell
            source[cell] = cell
            distance[cell] = 0
            count += 1
    while done < count:
        cell = queue[done]
        done += 1
        for side in range(4):
            other = links[cell, side]
            if other == NO_CELL:
                continue
            dx = column[other, 0] - column[source[cell], 0]
            dy = column[other, 1] - column[source[cell], 1]
            apart = int(2 * math.sqrt(dx * dx + dy * dy))
            if apart < distance[other]:
                if source[other] == NO_CELL:
                    queue[count] = other
                    count += 1
                source[other] = source[cell]
                distance[other] = apart
    return distance


@kernel
def label_components(links: np.ndarray, kind: np.ndarray) -> np.ndarray:
    """Number the connected sets of cells of one kind from 1. Cells of kind 0 get 0."""
    piece = np.zeros(len(links), np.int32)
    stack = np.empty(len(links), np.int32)
    count = 0
    for seed in range(len(links)):
        if piece[seed] or not kind[seed]:
            continue
        count += 1
        stack[0] = seed
        piece[seed] = count
        depth = 1
        while depth:
            depth -= 1
            cell = stack[depth]
            for side in range(4):
                other = links[cell, side]
                if other != NO_CELL and not piece[other] and kind[other] == kind[seed]:
                    stack[depth] = other
                    piece[other] = count
                    depth += 1
    return piece


@kernel
def _find_roots(count: int, one: np.ndarray, other: np.ndarray) -> np.ndarray:
    parent = np.arange(count)
    for pair in range(len(one)):
        low = one[pair]
        high = other[pair]
        while parent[low] != low:
            parent[low] = parent[parent[low]]
            low = parent[low]
        while parent[high] != high:
            parent[high] = parent[parent[high]]
            high = parent[high]
        parent[max(low, high)] = min(low, high)
    for item in range(count):
        parent[item] = parent[parent[item]]
    return parent


def label_pairs(count: int, one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """Number the sets of `count` items that the pairs join, from 0 and in order of their first item."""
    roots = _find_roots(count, one.astype(np.int64), other.astype(np.int64))
    return (np.cumsum(roots == np.arange(count)) - 1)[roots]


@kernel
def bound_by_label(label: np.ndarray, column: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each label from 0, the least and the most of its (n, 2) columns. Unused labels get 0."""
    count = 1
    for each in label:
        count = max(count, each + 1)
    low = np.zeros((count, 2))
    high = np.zeros((count, 2))
    is_seen = np.zeros(count, np.bool_)
    for cell in range(len(label)):
        at = label[cell]
        for axis in range(2):
            value = column[cell, axis]
            low[at, axis] = min(low[at, axis], value) if is_seen[at] else value
            high[at, axis] = max(high[at, axis], value) if is_seen[at] else value
        is_seen[at] = True
    return low, high


def count_by_label(label: np.ndarray, mask: np.ndarray, labels: int = 0) -> np.ndarray:
    """How many cells of a mask have each label from 0, for at least so many labels."""
    return _count(label, mask, max(labels, int(label.max(initial=0)) + 1))


@kernel
def _count(label: np.ndarray, mask: np.ndarray, labels: int) -> np.ndarray:
    counts = np.zeros(labels, np.int64)
    for cell in range(len(label)):
        if mask[cell]:
            counts[label[cell]] += 1
    return counts


@kernel
def cut_links(links: np.ndarray, label: np.ndarray) -> np.ndarray:
    """Only the links between cells that have the same label."""
    kept = links.copy()
    for cell in range(len(links)):
        for side in range(4):
            if label[links[cell, side]] != label[cell]:
                kept[cell, side] = NO_CELL
    return kept


@kernel
def grow_labels(links: np.ndarray, label: np.ndarray, is_open: np.ndarray) -> None:
    """Spread the labels that are above 0 evenly over the open cells that have none."""
    queue = np.empty(len(links), np.int32)
    count = 0
    for cell in range(len(links)):
        if label[cell] > 0:
            queue[count] = cell
            count += 1
    done = 0
    while done < count:
        cell = queue[done]
        done += 1
        for side in range(4):
            other = links[cell, side]
            if other != NO_CELL and label[other] == 0 and is_open[other]:
                label[other] = label[cell]
                queue[count] = other
                count += 1


@kernel
def list_boundaries(links: np.ndarray, label: np.ndarray) -> np.ndarray:
    """(n, 2) each pair of linked cells whose labels differ and are above 0, with the lower label first."""
    pairs = np.empty((0, 2), np.int32)
    for filling in range(2):
        count = 0
        for cell in range(len(links)):
            for side in range(4):
                other = links[cell, side]
                if other != NO_CELL and 0 < label[cell] < label[other]:
                    if filling:
                        pairs[count, 0] = cell
                        pairs[count, 1] = other
                    count += 1
        if not filling:
            pairs = np.empty((count, 2), np.int32)
    return pairs
