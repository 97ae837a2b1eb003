"""The air at some fixed points, as it changes with time."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

Values = dict[str, np.ndarray]  # by quantity, a value for each point; NaN where there is no data

_AT_FRAME = 1e-3  # s
_SHORTEST_STEP = 0.45  # s; 3D smoke has a thousand frames however short the case


class Tap(NamedTuple):
    """Where some of the points get one quantity from."""

    quantity: str
    points: np.ndarray
    apart: np.ndarray  # m from each point to where its value is taken
    times: np.ndarray  # s of the run
    end: float  # s of the run, up to which its values are known
    read: Callable[[int], np.ndarray]  # a frame's values at those points


def _bracket(times: np.ndarray, time: float) -> tuple[int, float]:
    """The frame at or before a time, and how far the time lies toward the next. The ends are held."""
    frame = max(int(np.searchsorted(times, time + _AT_FRAME)) - 1, 0)
    if frame + 1 == len(times) or time < times[frame] + _AT_FRAME:
        return frame, 0.0
    return frame, float((time - times[frame]) / (times[frame + 1] - times[frame]))


def _thin(times: np.ndarray) -> np.ndarray:
    kept = [-math.inf]
    for time in times[:-1].tolist():
        if time >= kept[-1] + _SHORTEST_STEP:
            kept.append(time)
    return np.array([*kept[1:], times[-1]])


class Probes:
    """Between frames, values are interpolated. Before the first and after the last, they are held."""

    def __init__(self, count: int, taps: list[Tap]) -> None:
        self._count = count
        self._taps = taps
        self.quantities = tuple(dict.fromkeys(tap.quantity for tap in taps))
        self.times = _thin(np.unique(np.concatenate([tap.times for tap in taps] or [np.zeros(1)])))  # s
        # For each point, the s up to which all that it has is known, and the longest wait between frames.
        self.ends = np.full(count, np.nan)
        self.interval = np.zeros(count, np.float32)
        self.apart = np.zeros(count, np.float32)  # m to where its smoke is taken
        for tap in taps:
            self.ends[tap.points] = np.fmin(self.ends[tap.points], tap.end)
            self.interval[tap.points] = np.maximum(
                self.interval[tap.points], np.diff(tap.times).max(initial=0)
            )
            if tap.quantity == "extinction":
                self.apart[tap.points] = tap.apart
        self._frames: dict[int, Values] = {}

    def has(self, quantity: str) -> np.ndarray:
        """Whether each point has data of a quantity."""
        mask = np.zeros(self._count, bool)
        for tap in self._taps:
            mask[tap.points] |= tap.quantity == quantity
        return mask

    def read(self, time: float) -> Values:
        """Straight from the files, at a time in s."""
        values = {quantity: np.full(self._count, np.nan, np.float32) for quantity in self.quantities}
        for tap in self._taps:
            frame, share = _bracket(tap.times, time)
            found = tap.read(frame)
            if share:
                found = found + share * (tap.read(frame + 1) - found)
            values[tap.quantity][tap.points] = found
        return values

    def read_frame(self, frame: int) -> Values:
        """At one of `times`. The last two that were asked for are kept."""
        if frame not in self._frames:
            self._frames = dict(list(self._frames.items())[-1:]) | {frame: self.read(self.times[frame])}
        return self._frames[frame]

    def sample(self, time: float, points: np.ndarray | slice = slice(None)) -> Values:
        """For some of the points. It is quick when the times that are asked for rise."""
        frame, share = _bracket(self.times, time)
        points = points if isinstance(points, slice) else points.astype(np.intp, copy=False)
        before = {quantity: values[points] for quantity, values in self.read_frame(frame).items()}
        if not share:
            return before
        after = self.read_frame(frame + 1)
        return {name: values + share * (after[name][points] - values) for name, values in before.items()}
