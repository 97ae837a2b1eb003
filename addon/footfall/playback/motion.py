"""A run's tracks as the few keys that animation needs."""

from typing import NamedTuple

import numpy as np

from simcore import Run
from simcore.frontend import thin

_POSITION_TOLERANCE = 0.018  # m; the rest of 2 cm is for Blender's float32
_HEADING_TOLERANCE = 0.08  # rad
_HEADING_WINDOW = 0.3  # s each way over which the direction of travel is taken
_LEAST_SPEED = 0.15  # m/s; anyone slower keeps facing as they did
_JUMP_SPEED = 15.0  # m/s; a faster move is a change of level, and says nothing of facing


class Keys(NamedTuple):
    first: np.ndarray  # (people + 1,) where each person's keys start
    time: np.ndarray  # s from the run's first frame
    value: np.ndarray  # (keys, channels)

    def of(self, person: int) -> tuple[np.ndarray, np.ndarray]:
        keys = slice(self.first[person], self.first[person + 1])
        return self.time[keys], self.value[keys]


class Motion(NamedTuple):
    position: Keys  # m
    heading: Keys  # rad anticlockwise from +X, with no jumps of a whole turn
    presence: Keys  # the first (1) and last (0) time of each stay


def motion_of(run: Run) -> Motion:
    tracks = run.tracks()
    time = tracks.frame * run.dt
    arrives = np.append(True, np.diff(tracks.frame) != 1)
    arrives[tracks.first_row[:-1][np.diff(tracks.first_row) > 0]] = True
    leaves = np.roll(arrives, -1)

    def keys(rows: np.ndarray, values: np.ndarray) -> Keys:
        return Keys(np.searchsorted(rows, tracks.first_row), time[rows], values)

    def thinned(values: np.ndarray, tolerance: float) -> Keys:
        rows = np.flatnonzero(thin(time, values, arrives | leaves, tolerance))
        return keys(rows, values[rows])

    stays = np.column_stack([np.flatnonzero(arrives), np.flatnonzero(leaves)])
    return Motion(
        thinned(tracks.position, _POSITION_TOLERANCE),
        thinned(_headings(tracks.position[:, :2], stays, run.dt)[:, None], _HEADING_TOLERANCE),
        keys(stays.ravel(), np.tile([1.0, 0.0], len(stays))[:, None]),
    )


def _headings(plan: np.ndarray, stays: np.ndarray, dt: float) -> np.ndarray:
    rows = np.arange(len(plan))
    first, last = np.repeat(stays, stays[:, 1] - stays[:, 0] + 1, axis=0).T
    steps = np.diff(plan, axis=0, prepend=plan[:1])
    steps[(rows == first) | (np.hypot(*steps.T) > _JUMP_SPEED * dt)] = 0
    walked = np.cumsum(steps, axis=0)
    window = max(round(_HEADING_WINDOW / dt), 1)
    before, after = np.maximum(rows - window, first), np.minimum(rows + window, last)
    move = walked[after] - walked[before]
    moving = np.hypot(*move.T) > _LEAST_SPEED * (after - before) * dt
    latest = np.maximum.accumulate(np.where(moving, rows, -1))
    soonest = np.minimum.accumulate(np.where(moving, rows, len(rows))[::-1])[::-1]
    source = np.where(latest >= first, latest, np.where(soonest <= last, soonest, rows))
    angle = np.arctan2(move[source, 1], move[source, 0])
    unwrapped = np.unwrap(angle)
    return unwrapped - (unwrapped - angle)[first]
