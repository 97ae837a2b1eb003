"""How each person walked: when they set off, how fast they go when free, and when they were held up."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..run import Run
from .density import compute_local_density
from .trajectories import Trajectories, choose_step, frames_of, select_rows_every, split_into_chunks

QUEUE_SPEED = 0.5  # of a person's free speed, below which they queue if others are close
_CROWDED = 0.6  # people/m² in the 2 m square round a person: more than one other
_INTERVAL = 0.5  # s between samples, which leaves out the sway of each step
_MAX_SAMPLES = 7_000_000
_STILL = 0.01  # m that a simulated person who stands may move
_SWAY = 0.25  # m, the same for a head that a camera tracks
_USUAL_SPEED = 1.34  # m/s (Weidmann), where nobody ever walks freely
_MIN_FREE_WALK = 2.0  # m from which a person's own free speed is taken
_STAIR_SLOPE = 0.2
_STAIR_PACE = (0.54, 0.4)  # of the level speed, in plan, down and up (Fruin)


class TrackEnds(NamedTuple):
    """For each person, rows of the run; -1 for one who never appears."""

    first: np.ndarray
    last: np.ndarray


def find_track_ends(run: Run) -> TrackEnds:
    first = np.full(run.people, -1)
    last = np.full(run.people, -1)
    for start, stop in split_into_chunks(run.first_row):
        rows = np.arange(run.first_row[start], run.first_row[stop])
        person = run.person[rows[0] : rows[-1] + 1] if len(rows) else rows
        new = rows[first[person] < 0][::-1]
        # of equal indices, the last one's value stays
        first[run.person[new]] = new
        last[person] = rows
    return TrackEnds(first, last)


def list_groups(run: Run) -> tuple[np.ndarray, tuple[str, ...]]:
    """Each person's index into the names of the groups, and those names."""
    if run.outcome is None:
        return np.zeros(run.people, np.int32), ("Everyone",)
    return run.outcome.group, run.outcome.group_names


@dataclass(frozen=True, eq=False)
class Queueing:
    """Samples of a run: those of every `step`th frame, and each person's first and last."""

    trajectories: Trajectories
    step: int
    speed: np.ndarray  # (samples,) m/s in plan
    on_stair: np.ndarray  # (samples,) bool
    queued: np.ndarray  # (samples,) s
    lost: np.ndarray  # (samples,) s of those, beside walking freely
    sets_off: np.ndarray  # (people,) the last frame in which they stood at their start, or -1 if they stayed
    free_speed: np.ndarray  # (people,) m/s on the level

    @classmethod
    def of(cls, run: Run, track_ends: TrackEnds) -> "Queueing":
        step = choose_step(run, _INTERVAL, _MAX_SAMPLES)
        regular = select_rows_every(run, step)
        ends = np.unique(np.concatenate(track_ends))
        ends = ends[(ends >= 0) & (frames_of(run, ends) % step != 0)]
        places = np.searchsorted(regular, ends)
        trajectories = Trajectories.of(run, np.insert(regular, places, ends), step)
        density = np.insert(_densities(run, regular, step), places, 0)[trajectories.order]
        del regular
        between = np.flatnonzero(
            trajectories.frame % step
        )  # an end takes the density of the sample beside it
        density[between] = density[
            np.minimum(between + 1 - 2 * trajectories.follows[between], len(density) - 1)
        ]
        velocity = trajectories.velocity(1)
        speed = np.hypot(velocity[:, 0], velocity[:, 1])
        climb = velocity[:, 2].copy()
        del velocity
        on_stair = np.abs(climb) > _STAIR_SLOPE * speed
        crowded = density > _CROWDED
        seconds = trajectories.seconds()
        sets_off = _sets_off(run, track_ends)
        free_speed = _free_speeds(run, trajectories.person, speed, seconds * ~(crowded | on_stair))
        share = speed / free_speed.astype(np.float32)[trajectories.person]
        share[on_stair] /= np.take(_STAIR_PACE, climb[on_stair] > 0)
        # The sample at which someone sets off still has half of its span in their delay.
        under_way = (
            trajectories.frame > np.where(sets_off < 0, run.frames, sets_off + step // 2)[trajectories.person]
        )
        under_way &= ~_is_in_pause(run, trajectories)
        queued = seconds * (under_way & crowded & (share < QUEUE_SPEED))
        return cls(trajectories, step, speed, on_stair, queued, queued * (1 - share), sets_off, free_speed)

    def total(self, values: np.ndarray) -> np.ndarray:
        """The sum over each person's samples."""
        return np.bincount(self.trajectories.person, values, len(self.sets_off)).astype(float)


def _is_in_pause(run: Run, samples: Trajectories) -> np.ndarray:
    """Whether each sample is of someone who waits on purpose or rides, as a simulation knows."""
    steps = np.zeros(len(samples.frame) + 1, np.int8)
    if run.outcome is not None and len(run.outcome.pauses):
        person, first, stop, _ = run.outcome.pauses.astype(np.int64).T
        keys = samples.person.astype(np.int64) * (run.frames + 1) + samples.frame
        np.add.at(steps, np.searchsorted(keys, person * (run.frames + 1) + first), 1)
        np.add.at(steps, np.searchsorted(keys, person * (run.frames + 1) + stop), -1)
    return np.cumsum(steps[:-1], dtype=np.int8) > 0


def _densities(run: Run, rows: np.ndarray, step: int) -> np.ndarray:
    counts = np.diff(run.first_row)[::step]
    first = np.append(0, np.cumsum(counts))
    density = np.zeros(len(rows), np.float32)
    for start, stop in split_into_chunks(first):
        part = slice(first[start], first[stop])
        moment = np.repeat(np.arange(stop - start), counts[start:stop])
        density[part] = compute_local_density(moment, np.take(run.offset, rows[part], axis=0), run.origin)
    return density


def _sets_off(run: Run, track_ends: TrackEnds) -> np.ndarray:
    sets_off = np.full(run.people, -1)
    reach = _SWAY if run.outcome is None else _STILL
    for start, stop in split_into_chunks(run.first_row):
        begin = run.first_row[start]
        rows = begin + np.flatnonzero((sets_off < 0)[run.person[begin : run.first_row[stop]]])
        away = np.take(run.offset, rows, axis=0) - np.take(
            run.offset, track_ends.first[run.person[rows]], axis=0
        )
        rows = rows[np.hypot(away[:, 0], away[:, 1]) > reach][::-1]
        sets_off[run.person[rows]] = frames_of(run, rows) - 1
    return sets_off


def _free_speeds(run: Run, person: np.ndarray, speed: np.ndarray, free_seconds: np.ndarray) -> np.ndarray:
    """The mean speed over the metres that each walked alone on the level, else the median of their group."""
    metres = speed * free_seconds
    walked, summed = (np.bincount(person, values, run.people) for values in (metres, metres * speed))
    known = walked >= _MIN_FREE_WALK
    own = summed / np.maximum(walked, _MIN_FREE_WALK)
    group, names = list_groups(run)
    typical = np.full(len(names), np.median(own[known]) if known.any() else _USUAL_SPEED)
    order = np.flatnonzero(known)[np.lexsort((own[known], group[known]))]
    present, first, counts = np.unique(group[order], return_index=True, return_counts=True)
    typical[present] = own[order[first + counts // 2]]
    return np.where(known, own, typical[group])
