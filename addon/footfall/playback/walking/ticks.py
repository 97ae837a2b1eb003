"""Each stay at even moments, whatever the run's own time step."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..motion import JUMP_SPEED, Motion

TICK = 0.2  # s
_LEAD = 8  # ticks before and after a stay, so that someone who enters at a walk is in mid-stride


def smooth(values: np.ndarray, reach: int) -> np.ndarray:
    """A weighted mean over `reach` ticks each way. It mixes stays only in their leads, which never show."""
    kernel = np.hanning(2 * reach + 3)[1:-1]
    return np.convolve(np.pad(values, reach, "edge"), kernel / kernel.sum(), "valid")


@dataclass(frozen=True, eq=False)
class Ticks:
    motion: Motion
    first: np.ndarray  # (stays + 1,) where each stay's ticks start
    zero: np.ndarray  # (stays,) the index that a stay's tick at time 0 would have

    @classmethod
    def of(cls, motion: Motion) -> "Ticks":
        start, end = motion.segments.T * motion.run.dt / TICK
        start = np.floor(start).astype(np.int64) - _LEAD
        first = np.append(0, np.cumsum(np.ceil(end).astype(np.int64) + _LEAD + 1 - start))
        return cls(motion, first, first[:-1] - start)

    @cached_property
    def stay(self) -> np.ndarray:
        return np.repeat(np.arange(len(self.zero)), np.diff(self.first))

    @cached_property
    def person(self) -> np.ndarray:
        return self.motion.person[self.stay]

    @cached_property
    def seconds(self) -> np.ndarray:
        return (np.arange(len(self.stay)) - self.zero[self.stay]) * TICK

    @cached_property
    def _track(self) -> tuple[np.ndarray, np.ndarray]:
        return self.motion.interpolate(self.stay, self.seconds)

    @property
    def offset(self) -> np.ndarray:
        """(ticks, 3) m from the run's origin."""
        return self._track[0]

    @property
    def heading(self) -> np.ndarray:
        return self._track[1]

    @cached_property
    def speed(self) -> np.ndarray:
        """m/s in plan."""
        speed = np.hypot(*np.gradient(self.offset[:, :2], TICK, axis=0).T)
        return np.where(speed > JUMP_SPEED, 0, speed)

    @cached_property
    def slope(self) -> np.ndarray:
        """Rise over run, along the way."""
        rise = np.clip(np.gradient(self.offset[:, 2], TICK), -self.speed, self.speed)
        return smooth(rise, 1) / np.maximum(smooth(self.speed, 1), 0.05)

    @cached_property
    def rides(self) -> np.ndarray:
        """Whether they stand on a belt or in a car."""
        motion = self.motion
        first, last = motion.segments[self.stay].T
        frame = np.clip(np.rint(self.seconds / motion.run.dt).astype(np.int64), first, last)
        return motion.rides[motion.first_row[self.stay] + frame - first]

    def read(self, values: np.ndarray, index: np.ndarray) -> np.ndarray:
        """The ticks' values at indices that need not be whole."""
        before = np.minimum(index.astype(np.int64), len(values) - 2)
        share = (index - before).reshape(-1, *[1] * (values.ndim - 1))
        return values[before] + share * (values[before + 1] - values[before])
