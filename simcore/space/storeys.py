"""Which heights are storeys."""

import numpy as np

from .surface import CELL

_LEAST_STOREY_AREA = 4.0  # m²
_LEAST_STOREY_SHARE = 0.05  # of the largest storey's area; less is a landing
_LEAST_STOREY_GAP = 2.0  # m
_HEIGHT_BIN = 0.05  # m


def common_heights(heights: np.ndarray, weights: np.ndarray, least: float, share: float) -> np.ndarray:
    """The heights, a storey apart and from the lowest, with `least` weight and a `share` of the most."""
    if not len(heights):
        return np.zeros(0)
    bins = np.round((heights - heights.min()) / _HEIGHT_BIN).astype(np.int64)
    weight, summed = np.bincount(bins, weights), np.bincount(bins, heights * weights)
    enough = max(least, share * weight.max())
    found: list[float] = []
    for index in np.argsort(-weight, kind="stable"):
        if found and weight[index] < enough:
            break
        height = summed[index] / weight[index]
        if all(abs(height - other) >= _LEAST_STOREY_GAP for other in found):
            found.append(height)
    return np.sort(found)


def storey_heights(heights: np.ndarray) -> np.ndarray:
    """The heights in m, from the lowest, at which most of these level cells lie."""
    return common_heights(heights, np.full(len(heights), CELL**2), _LEAST_STOREY_AREA, _LEAST_STOREY_SHARE)
