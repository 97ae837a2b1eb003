"""Where people are hemmed in on both sides, by others or by walls."""

import numpy as np

from .ticks import TICK, Ticks, smooth

_CELL = 0.3  # m
_BESIDE = 0.4  # m to the side, at which someone else's middle is in the way of a shoulder
_WALL_CELL = 0.1  # m
_WALLS_BESIDE = (0.2, 0.3)  # m
_LAYER = 2.0  # m of height
_BELOW_FLOOR = 0.813  # m; an odd figure, so that no floor lies between two layers
# Large odd numbers, which mix a cell's coordinates into one key.
_MIX = np.array([0x1F123BB5159A55E5, 0x2545F4914F6CDD1D, 0x369DEA0F31A53F85, 0x27BB2EE687B0B0FD])


def _key(places: np.ndarray, cell: float, moment: np.ndarray | int = 0) -> np.ndarray:
    cells = np.floor((places + np.array([0, 0, _BELOW_FLOOR])) / (cell, cell, _LAYER)).astype(np.int64)
    return cells @ _MIX[:3] + moment * _MIX[3]


def _is_among(keys: np.ndarray, ordered: np.ndarray) -> np.ndarray:
    return ordered[np.searchsorted(ordered[:-1], keys)] == keys if len(ordered) else np.zeros(len(keys), bool)


def _sample_walls(lines: np.ndarray) -> np.ndarray:
    """(n, 3) points along a layout's lines."""
    counts = np.ceil(np.hypot(*(lines[:, 2:4] - lines[:, :2]).T) / (_WALL_CELL / 2)).astype(np.int64) + 1
    line = np.repeat(lines, counts, axis=0)
    share = (np.arange(len(line)) - np.repeat(np.cumsum(counts) - counts, counts)) / np.repeat(counts, counts)
    return np.column_stack(
        [line[:, :2] + share[:, None] * (line[:, 2:4] - line[:, :2]), line[:, 4:].mean(axis=1)]
    )


def find_squeeze(ticks: Ticks) -> np.ndarray:
    """From 0 to 1, at each tick."""
    run = ticks.motion.run
    start, end = (ticks.motion.segments * run.dt)[ticks.stay].T
    is_there = (ticks.seconds >= start) & (ticks.seconds <= end)
    moment = np.rint(ticks.seconds / TICK).astype(np.int64)
    people = np.sort(_key(ticks.offset, _CELL, moment)[is_there])
    walls = np.unique(_key(_sample_walls(run.layout.lines) - run.origin, _WALL_CELL))
    left = np.column_stack([-np.sin(ticks.heading), np.cos(ticks.heading), np.zeros(len(moment))])
    hemmed = np.arange(len(moment))
    for side in (1, -1):
        offset = ticks.offset[hemmed]
        beside = side * left[hemmed]
        is_blocked = _is_among(_key(offset + _BESIDE * beside, _CELL, moment[hemmed]), people)
        for reach in _WALLS_BESIDE:
            is_blocked |= _is_among(_key(offset + reach * beside, _WALL_CELL), walls)
        hemmed = hemmed[is_blocked]
    return smooth(np.minimum(2 * smooth(np.bincount(hemmed, minlength=len(moment)), 2), 1), 2)
