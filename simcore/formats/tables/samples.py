"""Rows of id, time and position, as most formats hold them, made into a Run."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ...errors import InputError
from ...run import MAX_FRAMES, Layout, Run
from ..options import METRES, ReadOptions
from .leaps import find_leaps, find_placeholders
from .text import usable_positions

MAX_RESAMPLED_ROWS = 200_000_000
_MAX_CLOCK = 1e19  # nanoseconds since 1970 stay below it
_MAX_GROWTH = 2000  # resampled rows for each row of the file
_LONE_FRAME_DT = 0.1  # s, where nobody is seen twice
_OFF_STEP = 0.2  # of a step; times that are nearer than this to one were only rounded
_LONGEST_BRIDGE = 10  # steps; someone who is not seen for longer was away
_WALKING = 1.2  # m/s
_RUNNING = 4.0  # m/s; a tenth of this is as far below walking as it is above
_TOO_FAST = 12.0  # m/s
_BRISK = 2.5  # m/s
_USUAL_RATES = np.array([1, 2, 2.5, 5, 10, 16, 25, 30, 50, 60])  # frames a second


@dataclass(kw_only=True)
class Samples:
    """Rows in any order, as the file has them. What the file does not state is None."""

    format: str
    ids: np.ndarray
    clock: np.ndarray  # the time or the frame number
    tick: float | None  # s in one unit of `clock`
    position: np.ndarray  # (rows, 3) in `unit`
    unit: str | None
    y_unit: str | None = None  # where y has a unit of its own
    z_unit: str | None = None  # the same for z
    lines: Sequence[int] | None = None  # the index of each row's line, in a text file
    counts_frames: bool = True  # whether `clock` is a frame number
    layout: Layout = field(default_factory=Layout)
    warnings: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        """Put the rows in order of person and time, without those that hold no place."""
        self.source = np.arange(len(self.ids))  # the place of each row among those that were given
        for row in np.flatnonzero(~(np.abs(self.clock) < _MAX_CLOCK))[:1]:
            fault = (
                "no time"
                if np.isnan(self.clock[row])
                else f"the time {self.clock[row]:g}, which is too large"
            )
            raise InputError(f"{self._place(row)} has {fault}. Repair it.")
        self.keep(np.flatnonzero(usable_positions(self.position, self._place, self.warnings)))
        self.keep(np.lexsort((self.clock, self.ids)))
        again = np.flatnonzero(self._goes_on() & (np.diff(self.clock) == 0)) + 1
        elsewhere = again[(self.position[again] != self.position[again - 1]).any(axis=1)]
        if len(elsewhere):
            row = elsewhere[0]
            cure = "Remove one."
            if len(elsewhere) > max(0.1 * len(self.ids), 2):
                cure = (
                    f"So do {len(elsewhere) - 1:,} more rows: the times may be rounded, several runs joined, "
                    "or the wrong column taken for the id."
                )
            raise InputError(f"{self._place(row)} repeats id {self.ids[row]} at the same time. {cure}")
        if len(again):
            self.warnings.append(
                f"{len(again)} rows repeat another and count once, first {self._place(again[0])}."
            )
            self.keep(np.delete(np.arange(len(self.ids)), again))
        self._drop_placeholders()
        if self.unit and self.y_unit:
            self.position[:, 1] *= METRES[self.y_unit] / METRES[self.unit]
            self.y_unit = None

    def _drop_placeholders(self) -> None:
        is_unseen = find_placeholders(self.ids, self.clock, self.position)
        if is_unseen.any():
            row = self._find_first(np.flatnonzero(is_unseen))
            x, y, _ = self.position[row]
            self.warnings.append(
                f'People leap to {x:g}, {y:g}, so that is taken to mean "not seen". '
                f"{is_unseen.sum():,} such rows are left out, first {self._place(row)}."
            )
            self.keep(np.flatnonzero(~is_unseen))

    def _doubt_leaps(self, seconds: np.ndarray, metres: np.ndarray) -> None:
        leaps = find_leaps(self.ids, seconds, metres)
        if len(leaps):
            row = self._find_first(leaps)
            self.warnings.append(
                f"People leap further than anyone runs ({len(leaps):,} in all), first id {self.ids[row]} at "
                f"{self._place(row)}. Check that row, and that no id is used for several people."
            )

    def _find_first(self, rows: np.ndarray) -> int:
        """The one of these rows that comes first in the file."""
        return int(rows[np.argmin(self.source[rows])])

    def _place(self, row: int) -> str:
        source = int(self.source[row])
        return f"row {source + 1}" if self.lines is None else f"line {self.lines[source] + 1}"

    def _goes_on(self) -> np.ndarray:
        """(rows - 1,) whether the next row is the same person's."""
        return np.diff(self.ids) == 0

    def keep(self, rows: np.ndarray) -> None:
        self.ids = self.ids[rows]
        self.clock = self.clock[rows]
        self.position = self.position[rows]
        self.source = self.source[rows]
        if not len(self.ids):
            raise InputError("no row has a usable position. Export the run again.")

    def step(self) -> float | None:
        """The usual time between one person's rows, in units of `clock`."""
        gaps = np.diff(self.clock)[self._goes_on()]
        if not len(gaps):
            return None
        # Where many rows are missing, the usual gap is two steps or more.
        shortest = np.percentile(gaps, 5, method="lower")
        if (np.abs(gaps / shortest - np.round(gaps / shortest)) < 0.05).all() and gaps.min() > 0.9 * shortest:
            return float(gaps[gaps < 1.5 * shortest].mean())
        usual = np.percentile(gaps, 25 if self.counts_frames else 50, method="lower")
        return float(usual if self.counts_frames else gaps[np.abs(gaps - usual) <= 0.49 * usual].mean())

    def pace(self, axes: int = 2) -> float:
        """How far those who walk get in one unit of `clock`, in the file's unit."""
        for lag in (5, 1):  # over several rows, so that jitter does not count
            rows = np.flatnonzero(self.ids[lag:] == self.ids[:-lag])
            if len(rows):
                way = np.linalg.norm(self.position[rows + lag, :axes] - self.position[rows, :axes], axis=1)
                pace = (way / (self.clock[rows + lag] - self.clock[rows]))[way > 0]
                return float(np.percentile(pace, 75)) if len(pace) else 0.0
        return 0.0

    def _speed(self, options: ReadOptions, axes: int) -> float:
        """How fast those who walk go, in the file's unit a second."""
        step = self.step() or 1
        if options.chosen_dt:
            return self.pace(axes) * (1 if self.counts_frames else step) / options.chosen_dt
        return self.pace(axes) / (self.tick or _LONE_FRAME_DT / step)

    def guess_unit(self, options: ReadOptions, axes: int = 2) -> str:
        """The unit in which people walk."""
        speed = self._speed(options, axes)
        if speed < _TOO_FAST:
            return "m"
        is_timed = self.tick or options.chosen_dt
        return "cm" if speed * METRES["cm"] < (_RUNNING if is_timed else _TOO_FAST) else "mm"

    def settle_unit(self, options: ReadOptions) -> str:
        """The user's unit, the file's, or else a guess. Afterwards z is in it too."""
        self.unit = options.unit or self.unit
        if self.unit is None:
            self.unit = self.guess_unit(options)
            speed = self._speed(options, 2) * METRES[self.unit]
            why = f"people then walk at {speed:.2g} m/s" if speed else "it is the usual one"
            if speed and not (self.tick or options.chosen_dt):  # the speed waits for the frame rate
                why = f"people then move {speed * _LONE_FRAME_DT:.2g} m from row to row"
            elif self.unit == "m" and speed > _BRISK and self.tick:
                why += f" (in feet, at {speed * METRES['ft']:.2g} m/s)"
            self.warnings.append(
                f"The file does not state its unit; {self.unit} is assumed, since {why}. "
                "Set the unit to change it."
            )
        if self.z_unit:
            self.position[:, 2] *= METRES[self.z_unit] / METRES[self.unit]
            self.z_unit = None
        return self.unit

    def assume_rate(self, options: ReadOptions, rate: float, why: str) -> None:
        """Take `rate` frames a second, unless the file or the user states one."""
        if self.tick is None and options.chosen_dt is None:
            self.tick = 1 / rate
            self.warnings.append(
                f"The file does not state its frame rate; {rate:g} a second is assumed, {why}. "
                "Set the frame rate to change it."
            )

    def to_run(self, options: ReadOptions) -> Run:
        step = self.step()
        metres = METRES[self.settle_unit(options)]
        if self.tick is None:
            speeds = self.pace() * metres * _USUAL_RATES
            rate = _USUAL_RATES[np.argmin(np.abs(speeds - _WALKING))] if speeds.any() else 10
            self.assume_rate(options, rate, "the usual rate that comes nearest to walking speed")
        step = step or self._step_between_people()
        if options.chosen_dt:
            self.tick = options.chosen_dt / (1 if self.counts_frames else step)
        assert self.tick is not None
        elapsed = self.clock - self.clock.min()
        if not elapsed.max() < MAX_FRAMES * step:
            raise InputError(
                f"its times span more than the limit of {MAX_FRAMES:,} frames. "
                f"Check {self._furthest_in_time()}."
            )
        frame = np.round(elapsed / step).astype(np.int64)
        ids = self.ids
        position = self.position * metres
        self._doubt_leaps(elapsed * self.tick, position)
        crowded = np.append(False, self._goes_on() & (np.diff(frame) == 0))
        uneven = np.flatnonzero((np.abs(elapsed / step - frame) > _OFF_STEP) | crowded)
        if len(uneven):
            step = step if self.counts_frames else float(f"{step:.2g}")
            ids, frame, position = resample(ids, elapsed / step, position, _LONGEST_BRIDGE)
            self.warnings.append(
                f"{self._place(int(uneven[0])).capitalize()} is off the usual step; "
                f"positions are interpolated every {step * self.tick:g} s."
            )
        elif frame.any():
            step = float(elapsed.max() / frame.max())
        # Large times are coarse in floating point, and that is not to show in the step.
        noise = 2 * np.spacing(float(np.abs(self.clock).max())) / max(frame.max(), 1) * self.tick
        dt = _round_within(step * self.tick, noise)
        if not 1e-6 <= dt <= 86_400:
            raise InputError(f"its frames are {dt:g} s apart. Set the frame rate.")
        return Run.from_rows(
            ids,
            frame,
            position,
            dt=dt,
            start=round(float(self.clock.min() * self.tick), 9),
            layout=self.layout,
            format=self.format,
            warnings=tuple(self.warnings),
        )

    def _step_between_people(self) -> float:
        gaps = np.diff(np.unique(self.clock))
        return 1.0 if self.counts_frames else float(gaps.min()) if len(gaps) else _LONE_FRAME_DT

    def _furthest_in_time(self) -> str:
        return self._place(int(np.argmax(np.abs(self.clock - np.median(self.clock)))))


def _round_within(value: float, noise: float) -> float:
    """The shortest decimal, of nine digits at most, that is no further than `noise` from the value."""
    rounded = [float(f"{value:.{digits}g}") for digits in range(1, 10)]
    return next((short for short in rounded if abs(short - value) <= noise), rounded[-1])


def number_names(names: list[str], warnings: list[str]) -> np.ndarray:
    """An id for each name: itself if all are plain whole numbers, and else in order of appearance."""
    distinct = dict.fromkeys(names)
    if all(re.fullmatch("0|[1-9][0-9]{0,14}", name) for name in distinct):
        return np.array([int(name) for name in names], np.int64)
    numbers = {name: number for number, name in enumerate(distinct)}
    warnings.append(f"Its ids are names; they are numbered as they appear, from 0 for {names[0][:30]!r}.")
    return np.array([numbers[name] for name in names], np.int64)


def split_units(units: dict[str, str]) -> tuple[str | None, ...]:
    """The unit of the positions, and those of y and z if they are stated and another."""
    unit = units.get("x") or units.get("y")
    return unit, *(None if units.get(axis) == unit else units.get(axis) for axis in "yz")


def resample(
    ids: np.ndarray, at: np.ndarray, position: np.ndarray, longest_gap: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Ids, frames and positions at whole frames, from rows in order of person at fractional frames `at`."""
    starts = np.flatnonzero(np.append(True, (np.diff(ids) != 0) | (np.diff(at) > longest_gap)))
    stops = np.append(starts[1:], len(ids))
    first, last = (np.round(at[rows]).astype(np.int64) for rows in (starts, stops - 1))
    counts = last - first + 1
    if last.max() > MAX_FRAMES or counts.sum() > min(MAX_RESAMPLED_ROWS, _MAX_GROWTH * len(ids) + 1_000_000):
        raise InputError(
            f"its times would need {counts.sum():,} rows, past the limit. Check them for a stray one."
        )
    frame = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts - first, counts)
    # One interpolation serves all tracks, each shifted to a stretch of time of its own.
    shift = np.cumsum(counts + 2) - counts - first
    known = at + np.repeat(shift, stops - starts)
    wanted = np.clip(frame, np.repeat(at[starts], counts), np.repeat(at[stops - 1], counts))
    wanted += np.repeat(shift, counts)
    moved = np.column_stack([np.interp(wanted, known, values) for values in position.T])
    return np.repeat(ids[starts], counts), frame, moved
