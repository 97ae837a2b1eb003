"""What a run implies beyond positions: who is present when, facing, speed, density and the walk's phase."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from simcore import Measures, Run
from simcore.analysis import compute_local_density
from simcore.run import RIDES, get_mobility, sort_by_person

_STATE_INTERVAL = (0.3, 0.6)  # s between states: usually, and at most in a large run
_USUAL_STATES = 1_000_000
JUMP_SPEED = 15.0  # m/s; a faster move is a change of level, and no walking
_TURNS_ABOVE = 0.15  # m/s; anyone slower keeps facing as they did
# m/s at which a gait is left for a slower one, and taken up. The gap keeps people from flickering.
_GAIT_SPEEDS = ((0.07, 0.13), (0.6, 0.75))


@dataclass(frozen=True, eq=False)
class Motion:
    """A run's rows in order of stay, which is one person's unbroken time in the run.

    A state is one of the rows: a stay's first and last, and those at every `step`th frame of the run.
    """

    run: Run
    offset: np.ndarray  # (rows, 3) m from the run's origin
    frame: np.ndarray  # (rows,)
    first_row: np.ndarray  # (stays + 1,)
    person: np.ndarray  # (stays,)
    step: int

    @classmethod
    def of(cls, run: Run) -> "Motion":
        order = sort_by_person(run.person, run.people)
        frame = np.repeat(np.arange(run.frames, dtype=np.int32), np.diff(run.first_row))[order]
        arrives = np.append(True, np.diff(frame) != 1)
        counts = np.bincount(run.person, minlength=run.people)
        arrives[(np.cumsum(counts) - counts)[counts > 0]] = True
        first_row = np.append(np.flatnonzero(arrives), len(frame))
        usual, most = _STATE_INTERVAL
        interval = min(max(usual, len(frame) * run.dt / _USUAL_STATES), most)
        person = run.person[order[first_row[:-1]]]
        offset = np.take(run.offset, order, axis=0)
        return cls(run, offset, frame, first_row, person, max(round(interval / run.dt), 1))

    def moved(self, offset: np.ndarray, heading: np.ndarray) -> "Motion":
        """The same stays, with other offsets for the rows and other headings for the states."""
        other = replace(self, offset=offset)
        vars(other)["heading"] = heading.astype(np.float32)  # where cached_property keeps it
        return other

    @property
    def segments(self) -> np.ndarray:
        """(stays, 2): the first and last frame of each."""
        return np.column_stack([self.frame[self.first_row[:-1]], self.frame[self.first_row[1:] - 1]])

    @cached_property
    def state_rows(self) -> np.ndarray:
        is_state = self.frame % self.step == 0
        is_state[self.first_row[:-1]] = True
        is_state[self.first_row[1:] - 1] = True
        return np.flatnonzero(is_state)

    @cached_property
    def first_state(self) -> np.ndarray:
        """(stays + 1,)"""
        return np.searchsorted(self.state_rows, self.first_row)

    def of_states(self, of_segments: np.ndarray) -> np.ndarray:
        return np.repeat(of_segments, np.diff(self.first_state))

    @cached_property
    def state_frame(self) -> np.ndarray:
        return self.frame[self.state_rows]

    @cached_property
    def state_offset(self) -> np.ndarray:
        return np.take(self.offset, self.state_rows, axis=0)

    def _around(self, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each state's previous and next value, or its own at the end of a stay."""
        first = self.first_state[:-1]
        last = self.first_state[1:] - 1
        before = np.roll(values, 1)
        after = np.roll(values, -1)
        before[first] = values[first]
        after[last] = values[last]
        return before, after

    def smoothed(self, values: np.ndarray) -> np.ndarray:
        before, after = self._around(values)
        return (before + after + 2 * values) / 4

    @cached_property
    def moves(self) -> np.ndarray:
        """The move in plan that led to each state, in m, as a complex number."""
        plan = self.state_offset[:, 0] + np.complex64(1j) * self.state_offset[:, 1]
        moves = plan - self._around(plan)[0]
        moves[np.abs(moves) > JUMP_SPEED * self.step * self.run.dt] = 0
        return moves

    @cached_property
    def _velocity(self) -> np.ndarray:
        before, after = self._around(self.state_frame)
        seconds = np.maximum(after - before, 1).astype(np.float32) * np.float32(self.run.dt)
        return (self.moves + np.roll(self.moves, -1)) / seconds

    @cached_property
    def speed(self) -> np.ndarray:
        """m/s in plan."""
        return np.abs(self._velocity)

    @cached_property
    def density(self) -> np.ndarray:
        """People to the m²."""
        on_step = self.state_frame % self.step == 0
        density = np.zeros(len(on_step), np.float32)
        density[on_step] = compute_local_density(
            self.state_frame[on_step] // self.step, self.state_offset[on_step], self.run.origin
        )
        return np.where(on_step, density, np.maximum(*self._around(density)))

    def _latest(self, marked: np.ndarray) -> np.ndarray:
        """For each state, the last marked one so far in its stay, or else the stay's first."""
        marked[self.first_state[:-1]] = True
        return np.maximum.accumulate(np.where(marked, np.arange(len(marked), dtype=np.int32), 0))

    @cached_property
    def heading(self) -> np.ndarray:
        """Radians anticlockwise from +X, with no jumps of a whole turn."""
        first = self.first_state[:-1]
        last = self.first_state[1:] - 1
        moving = self.speed > _TURNS_ABOVE
        angle = np.angle(self._velocity)
        movers = np.append(np.flatnonzero(moving), len(moving))
        sets_off = movers[np.searchsorted(movers, first)]
        angle[first] = angle[np.where(sets_off <= last, sets_off, first)]
        angle = angle[self._latest(moving)]
        turns = np.cumsum(np.rint(np.diff(angle, prepend=angle[:1]) / (2 * np.pi)).astype(np.int32))
        angle -= (turns - self.of_states(turns[first])).astype(np.float32) * np.float32(2 * np.pi)
        smooth = self.smoothed(angle)
        smooth[first] = angle[first]
        smooth[last] = angle[last]
        return smooth

    def interpolate(self, stay: np.ndarray, seconds: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The offsets and headings of stays at these times. Beyond its ends, a stay goes straight on."""
        first = self.first_row[stay]
        last = self.first_row[stay + 1] - 1
        row = first + seconds / self.run.dt - self.frame[first]
        within = np.clip(row, first, last)
        before = np.maximum(np.minimum(within.astype(np.int64), last - 1), first)
        start = np.take(self.offset, before, axis=0)
        move = np.take(self.offset, np.minimum(before + 1, last), axis=0) - start
        offset = start + np.column_stack([row - before, row - before, within - before]) * move
        return offset, np.interp(within, self.state_rows, self.heading)

    @cached_property
    def rides(self) -> np.ndarray:
        """For each row, whether a belt or a car carries them while they stand."""
        rides = np.zeros(len(self.frame), bool)
        pauses = np.zeros((0, 4), int) if self.run.outcome is None else self.run.outcome.pauses
        first_stay = np.searchsorted(self.person, np.arange(self.run.people + 1))
        for person, first, stop, _ in pauses[pauses[:, 3] == RIDES].tolist():
            start, end = self.first_row[first_stay[person : person + 2]]
            frames = self.frame[start:end]
            rides[start:end] |= (frames >= first) & (frames < stop)
        return rides

    def gait(self, gaits: int) -> np.ndarray:
        """0 for standing, then up to `gaits` ever faster ways of walking."""
        gait = np.zeros(len(self.speed), np.int8)
        for leave, take_up in _GAIT_SPEEDS[:gaits]:
            fast = self.speed > take_up
            gait += fast[self._latest(fast | (self.speed < leave))]
        return gait * ~self.rides[self.state_rows]

    def cycles(self, stride: np.ndarray, idling: np.ndarray | float = 0.0) -> np.ndarray:
        """Cycles so far. From each state on, one covers `stride` m, and `idling` more go by each second."""
        by_time = np.roll(idling, 1) * (self.step * self.run.dt)
        total = np.cumsum(np.abs(self.moves) / np.roll(stride, 1) + by_time, dtype=np.float64)
        out_of_step = self.person * 0.618 % 1
        return (total - self.of_states(total[self.first_state[:-1]] - out_of_step)).astype(np.float32)


def exits_taken(run: Run) -> np.ndarray:
    """Each person's index into the layout's exits, or -1."""
    return np.full(run.people, -1) if run.outcome is None else run.outcome.exit


def mask_wheeled(run: Run) -> np.ndarray:
    """Whether each person is in a wheelchair."""
    mobility = get_mobility(run)
    return np.zeros(run.people, bool) if mobility is None else mobility.is_wheeled


def leaving_times(run: Run) -> np.ndarray:
    """When people left, in s from the first frame and in order. For an imported run, as the report has it."""
    times = Measures(run).people.left_at if run.outcome is None else run.outcome.left_at - run.start
    return np.sort(times[np.isfinite(times)])
