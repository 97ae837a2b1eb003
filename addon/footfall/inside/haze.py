"""Smoke in the view inside, as a few see-through sheets over each storey."""

import numpy as np

from ..playback.smoke import SMOKE_COLOUR, THINNED
from ..playback.smoke_grid import SmokeGrid
from .cut_model import Paint

_SHEETS = 4
_SHADES = 10
_SQUARE = np.array([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, -1, 0), (1, 1, 0), (-1, 1, 0)]) / 2


def find_frame(grid: SmokeGrid, seconds: float) -> int:
    return min(max(round(seconds / grid.interval), 0), len(grid.extinction) - 1)


def paint_haze(grid: SmokeGrid, frame: int, storey: int) -> list[Paint]:
    """From the lowest sheet up, thinned as the volume is."""
    if storey >= len(grid.low):
        return []
    step = grid.step[storey]
    paints = []
    for layers in np.array_split(np.arange(grid.extinction.shape[2]), min(_SHEETS, grid.extinction.shape[2])):
        extinction = grid.extinction[frame, storey, layers].mean(axis=0)
        shades = np.rint(_SHADES * extinction / (extinction + THINNED))
        for shade in np.unique(shades[shades > 0]).tolist():
            row, column = np.nonzero(shades == shade)
            middles = np.column_stack([column, row, np.full(len(row), layers.mean())])
            triangles = (grid.low[storey] + (middles[:, None] + _SQUARE) * step).reshape(-1, 3, 3)
            depth = THINNED * shade / _SHADES * len(layers) * step[2]
            paints.append(Paint(triangles, SMOKE_COLOUR, float(1 - np.exp(-depth))))
    return paints
