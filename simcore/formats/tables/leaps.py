"""Moves that nobody walks. The rows are in order of person, then time."""

import numpy as np

_TOP_SPEED = 7.0  # m/s
_JITTER = 1.0  # m
_MUCH_FASTER = 4  # times the brisk moves of the same file
_LARGE = 999  # no smaller positive number is used to say "nothing"
_MAX_SPOTS = 3


def _measure_moves(ids: np.ndarray, clock: np.ndarray, position: np.ndarray) -> tuple[np.ndarray, ...]:
    """The row at which each move ends, its length in plan and its time."""
    ends = np.flatnonzero(np.diff(ids) == 0) + 1
    return ends, np.hypot(*(position[ends, :2] - position[ends - 1, :2]).T), clock[ends] - clock[ends - 1]


def find_placeholders(ids: np.ndarray, clock: np.ndarray, position: np.ndarray) -> np.ndarray:
    """Which rows stand for "not seen". Trackers write 0, 0 or -9999, -9999, which people then leap to."""
    x = position[:, 0]
    may_be = (x == position[:, 1]) & ((x <= 0) | (x >= _LARGE))
    found = np.zeros(len(ids), bool)
    if not may_be.any():
        return found
    ends, way, time = _measure_moves(ids, clock, position)
    values, counts = np.unique(x[may_be], return_counts=True)
    for value in values[np.argsort(-counts, kind="stable")[:_MAX_SPOTS]]:
        is_there = may_be & (x == value)
        comes_or_goes = is_there[ends] != is_there[ends - 1]
        leaps, others = ((way / time)[(way > 0) & chosen] for chosen in (comes_or_goes, ~comes_or_goes))
        if len(leaps) and len(others) and np.median(leaps) > _MUCH_FASTER * np.percentile(others, 90):
            found |= is_there
    return found


def find_leaps(ids: np.ndarray, seconds: np.ndarray, metres: np.ndarray) -> np.ndarray:
    """The rows that someone leaps to. If most moves are leaps, it is the unit that is wrong, so none is."""
    ends, way, time = _measure_moves(ids, seconds, metres)
    leaps = ends[way > _JITTER + _TOP_SPEED * time]
    return leaps if 2 * len(leaps) <= np.count_nonzero(way) else leaps[:0]
