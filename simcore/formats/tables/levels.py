"""Heights for files that only number their storeys."""

import numpy as np

from ..options import ReadOptions

STOREY_HEIGHT = 3.0  # m
MAX_LEVEL = 1000


def level_heights(level: np.ndarray, options: ReadOptions, warnings: list[str]) -> np.ndarray:
    """The height in m of each storey, from level 0 or the lowest basement."""
    if options.storey_height is None and options.floor_heights is None and level.any():
        warnings.append(
            f"The file does not state its storey height; {STOREY_HEIGHT:g} m is assumed. "
            "Set the storey height to change it."
        )
    return np.arange(min(level.min(), 0), level.max() + 1) * (options.storey_height or STOREY_HEIGHT)
