"""The people of a run at any moment, as arrays to draw."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from simcore import Run

from ..playback.budget import thin_run
from ..playback.colours import CATEGORIES, Legend, compute_colours, make_legend
from ..playback.motion import Motion, leaving_times
from ..playback.poses import PHASES, make_shapes

_MAX_ROWS = 5_000_000  # a longer run is shown from fewer frames, to spare memory
_AT_FRAME = 1e-3  # of a frame, so that rounding hides nobody on their first or last


class People(NamedTuple):
    """An entry for each person who is present."""

    position: np.ndarray  # (n, 3) m
    heading: np.ndarray  # rad
    size: np.ndarray  # as a share of the figure's own
    colour: np.ndarray  # (n, 3) linear
    pose: np.ndarray  # counted through all the figures of the shapes
    shapes: str  # a choice of the setting `figure`
    is_data: bool  # whether the colour means something, and so covers more than the top


def make_pegs(snapshot: np.ndarray) -> People:
    """From a simulation under way, which gives only x, y, z and the group."""
    zeros = np.zeros(len(snapshot), int)
    colours = np.array(CATEGORIES)[snapshot[:, 3].astype(np.int64) % len(CATEGORIES)]
    return People(snapshot[:, :3], zeros, zeros + 1, colours, zeros, "markers", True)


class Crowd:
    def __init__(self, run: Run) -> None:
        self.run = run
        self._left_at = leaving_times(run)
        self._motion = Motion.of(thin_run(run, math.ceil(len(run.person) / _MAX_ROWS) * run.dt))
        self._segments = self._motion.segments
        self._shapes = make_shapes("humans", with_wheelchair=True)
        cast = self._shapes.cast(run)
        self._gait, self._cycles = self._shapes.walk(self._motion, cast)
        self._figure, self._size = cast
        self._colourings: dict[str, tuple[Legend, np.ndarray]] = {}

    @cached_property
    def starts(self) -> np.ndarray:
        """(n, 3) where people first appear, in m."""
        first = np.unique(self._motion.person, return_index=True)[1]
        return self._motion.offset[self._motion.first_row[first]] + self.run.origin

    def count_out(self, seconds: float) -> int:
        return int(np.searchsorted(self._left_at, seconds + 1e-4))

    def get_legend(self, meaning: str) -> Legend:
        return self._get_colouring(meaning)[0]

    def _get_colouring(self, meaning: str) -> tuple[Legend, np.ndarray]:
        if meaning not in self._colourings:
            self._colourings[meaning] = make_legend(self.run, meaning), compute_colours(self._motion, meaning)
        return self._colourings[meaning]

    def at(self, seconds: float, meaning: str, shapes: str = "humans") -> People:
        """`meaning` is what the colours show."""
        motion = self._motion
        now = seconds / motion.run.dt
        first, last = self._segments.T
        stays = np.flatnonzero((first - _AT_FRAME <= now) & (now <= last + _AT_FRAME))
        frame = np.clip(now, first[stays], last[stays])
        row = motion.first_row[stays] + (frame - first[stays]).astype(np.int64)
        next_row = np.minimum(row + 1, motion.first_row[stays + 1] - 1)
        offset = motion.offset[row] + (frame % 1)[:, None] * (motion.offset[next_row] - motion.offset[row])
        state = np.searchsorted(motion.state_rows, row, side="right") - 1
        next_state = np.minimum(state + 1, motion.first_state[stays + 1] - 1)
        span = np.maximum(motion.state_frame[next_state] - motion.state_frame[state], 1)
        share = (frame - motion.state_frame[state]) / span
        heading, cycles = (
            values[state] + share * (values[next_state] - values[state])
            for values in (motion.heading, self._cycles)
        )
        person = motion.person[stays]
        phase = np.rint(cycles * PHASES).astype(np.int64) % PHASES
        walking = np.maximum((self._gait[state].astype(np.int64) - 1) * PHASES + 1 + phase, 0)
        pose = self._figure[person] * self._shapes.per_figure + walking
        legend, colours = self._get_colouring(meaning)
        return People(
            position=offset + self.run.origin,
            heading=heading,
            size=self._size[person],
            colour=np.array(legend.colours)[colours[state]],
            pose=np.zeros_like(pose) if shapes == "markers" else pose,
            shapes=shapes,
            is_data=bool(legend.labels),
        )
