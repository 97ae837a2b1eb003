"""Which heights are storeys."""

import numpy as np

from ..geometry import common_heights
from .surface import CELL

_LEAST_STOREY_AREA = 4.0  # m²
_LEAST_STOREY_SHARE = 0.05  # of the largest storey's area; less is a landing


def storey_heights(heights: np.ndarray) -> np.ndarray:
    """The heights in m, from the lowest, at which most of these level cells lie."""
    return common_heights(heights, np.full(len(heights), CELL**2), _LEAST_STOREY_AREA, _LEAST_STOREY_SHARE)
