"""The density round each person, quick enough for millions of samples."""

import itertools

import numpy as np

_SIDE = 2.0  # m
_LAYER = 2.0  # m of height within which people count as being on one floor


def local_density(moment: np.ndarray, position: np.ndarray) -> np.ndarray:
    """People to the m²: the mean over four overlapping 2 m squares that hold the person."""
    if not len(moment):
        return np.zeros(0, np.float32)
    x, y, z = (axis - axis.min() for axis in position.T)
    x, y = ((axis * (2 / _SIDE)).astype(np.int64) for axis in (x, y))
    layer = (z / _LAYER + 0.4).astype(np.int64)
    columns, rows = x.max() // 2 + 2, y.max() // 2 + 2
    sheet = (moment * (layer.max() + 1) + layer) * columns
    total = np.zeros(len(moment), np.int64)
    for east, north in itertools.product((0, 1), repeat=2):
        square = (sheet + ((x + east) >> 1)) * rows + ((y + north) >> 1)
        if square.max() > 8 * len(square):  # too sparse for a table of all squares
            square = np.unique(square, return_inverse=True)[1]
        total += np.bincount(square)[square]
    return (total / (4 * _SIDE**2)).astype(np.float32)
