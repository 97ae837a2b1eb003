"""Filling the gaps in tracks, where a tracker lost someone for a moment."""

from dataclasses import replace
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
import shapely

from ..run import Run, sort_by_person
from .trajectories import frames_of, ranges

MAX_GAP = 5.0  # s of missing frames; a single frame is filled however long it is
_SHORT_GAP = 1.0  # s, in which nobody gets far from a straight line
_TOP_SPEED = 7.0  # m/s; whoever comes back faster was moved, or is someone else with the same id
_JITTER = 0.5  # m
_SAME_FLOOR = 1.5  # m above and below
_MAX_FILLED_ROWS = 50_000_000


class FilledRun(NamedTuple):
    run: Run
    warnings: tuple[str, ...] = ()
    longest_gap: int = 0  # frames, of those that were filled


class _Gaps(NamedTuple):
    before: np.ndarray  # the run's row before each gap
    after: np.ndarray
    missing: np.ndarray  # frames

    def select(self, chosen: np.ndarray) -> "_Gaps":
        return _Gaps(*(values[chosen] for values in self))


# A run is filled once, however many lines are measured. None stands for the run itself, which would
# otherwise keep its own entry alive.
_filled: WeakKeyDictionary[Run, tuple[Run | None, tuple[str, ...], int]] = WeakKeyDictionary()


def fill_gaps(run: Run) -> FilledRun:
    """The run with a straight walk across each short gap, and warnings of what was filled and what not."""
    if run.outcome is not None:  # a simulation misses nobody
        return FilledRun(run)
    if run not in _filled:
        gaps = _find_gaps(run)
        is_filled = _can_fill(run, gaps)
        found = (_describe(run, gaps, is_filled), int(gaps.missing[is_filled].max(initial=0)))
        whole = _interpolate(run, gaps.select(is_filled)) if is_filled.any() else None
        _filled[run] = (whole, *found)
        if whole is not None:
            _filled[whole] = (None, *found)
    whole, warnings, longest_gap = _filled[run]
    return FilledRun(whole or run, warnings, longest_gap)


def _find_gaps(run: Run) -> _Gaps:
    order = sort_by_person(run.person, run.people)
    frame = np.repeat(np.arange(run.frames, dtype=np.int32), np.diff(run.first_row))[order]
    missing = np.diff(frame) - 1
    at = np.flatnonzero((missing > 0) & (np.diff(run.person[order]) == 0))
    return _Gaps(order[at], order[at + 1], missing[at].astype(np.int64))


def _can_fill(run: Run, gaps: _Gaps) -> np.ndarray:
    seconds = gaps.missing * run.dt
    way = np.linalg.norm((run.offset[gaps.after] - run.offset[gaps.before])[:, :2], axis=1)
    is_brief = (seconds <= MAX_GAP + 1e-6) | (gaps.missing == 1)
    can_fill = is_brief & (way <= _JITTER + _TOP_SPEED * (seconds + run.dt))
    in_doubt = np.flatnonzero(can_fill & (seconds > _SHORT_GAP) & (gaps.missing > 1) & (way > _JITTER))
    can_fill[in_doubt[_find_through_walls(run, gaps.select(in_doubt))]] = False
    return can_fill & (np.cumsum(gaps.missing * can_fill) <= _MAX_FILLED_ROWS)


def _find_through_walls(run: Run, gaps: _Gaps) -> np.ndarray:
    """The gaps whose ends have a wall between them, so that the way taken is not known."""
    walls = run.layout.lines
    if not len(walls) or not len(gaps.before):
        return np.zeros(0, int)
    ends = run.offset[np.column_stack([gaps.before, gaps.after])] + run.origin
    tree = shapely.STRtree(shapely.linestrings(walls[:, :4].reshape(-1, 2, 2)))
    gap, wall = tree.query(shapely.linestrings(ends[:, :, :2]), "crosses")
    z = ends[gap, 0, 2]
    return gap[(z > walls[wall, 4] - _SAME_FLOOR) & (z < walls[wall, 5] + _SAME_FLOOR)]


def _interpolate(run: Run, gaps: _Gaps) -> Run:
    move = run.offset[gaps.after] - run.offset[gaps.before]
    # Numbered levels change in a jump, and nobody is to hang between them.
    move[np.abs(move[:, 2]) > _JITTER + np.hypot(move[:, 0], move[:, 1]), 2] = 0
    gap = np.repeat(np.arange(len(move)), gaps.missing)
    late = ranges(np.ones(len(move), np.int64), gaps.missing)
    frame = frames_of(run, gaps.before)[gap] + late
    offset = run.offset[gaps.before[gap]] + move[gap] * (late / (gaps.missing[gap] + 1))[:, None]
    order = np.argsort(frame, kind="stable")
    at = run.first_row[frame[order] + 1]
    return replace(
        run,
        first_row=run.first_row + np.append(0, np.cumsum(np.bincount(frame, minlength=run.frames))),
        person=np.insert(run.person, at, run.person[gaps.before[gap[order]]]),
        offset=np.insert(run.offset, at, offset[order], axis=0),
    )


def _describe(run: Run, gaps: _Gaps, is_filled: np.ndarray) -> tuple[str, ...]:
    warnings = []
    if is_filled.any():
        missing = gaps.missing[is_filled]
        warnings.append(
            f"Short gaps in the tracks are measured as straight walks: {len(missing):,} in all, "
            f"of up to {missing.max() * run.dt:.3g} s."
        )
    if not is_filled.all():
        row = gaps.before[~is_filled].min()
        warnings.append(
            f"Gaps in tracks that last over {MAX_GAP:g} s, or end too far away or behind a wall, are left "
            f"open: {(~is_filled).sum():,} in all, first that of id {run.ids[run.person[row]]} at "
            f"{frames_of(run, row) * run.dt:.6g} s. Crossings, distance and density in them are not counted."
        )
    return tuple(warnings)
