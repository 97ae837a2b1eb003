"""When and where people left. An imported run does not say, so that is read from where tracks end."""

import itertools
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from ..errors import list_some
from ..run import Run
from .clusters import gather
from .exit_widths import find_entry, measure_exit_width
from .flow import summarise_flow
from .gaps import fill_gaps
from .queueing import Queueing, TrackEnds
from .trajectories import frames_of

_AT_EXIT = 1.5  # m
_WALKING = 0.1  # m/s
_UNSEEN = 0.5  # s for which any tracker may miss someone
_MAX_WAYS_OUT = 20
_FASTEST_DOOR = 2.5  # people/s for each metre, which is more than measured doors pass


@dataclass(frozen=True, kw_only=True)
class ExitUse:
    """An exit or a doorway of the run, or a place where people left that is no exit."""

    name: str
    position: tuple[float, ...]  # m
    people: int
    first: float | None  # s
    last: float | None  # s
    flow: float | None  # people/s
    peak_flow: float | None  # people/s over the busiest 10 s
    width: float | None = None  # m, clear


class Departures(NamedTuple):
    time: np.ndarray  # (people,) s from the first frame, or NaN
    exit: np.ndarray  # (people,) index into `exits`, or -1
    exits: tuple[ExitUse, ...]


def find_nearest_exit(run: Run, points: np.ndarray, reach: float) -> np.ndarray:
    """For each point in the model's coordinates, the nearest exit on its floor within `reach` m, or -1."""
    nearest = np.full(len(points), -1)
    least = np.full(len(points), reach)
    spots = shapely.points(points[:, :2])
    for index, exit in enumerate(run.layout.exits):
        area = shapely.Polygon(exit.polygon)
        low, high = np.reshape(area.bounds, (2, 2))
        close = ((points[:, :2] >= low - reach) & (points[:, :2] <= high + reach)).all(axis=1)
        close = np.flatnonzero(close if exit.z is None else close & (np.abs(points[:, 2] - exit.z) < 2))
        apart = shapely.distance(area, spots[close])
        nearest[close[apart < least[close]]] = index
        least[close] = np.minimum(least[close], apart)
    return nearest


def find_departures(run: Run, track_ends: TrackEnds, queueing: Queueing) -> Departures:
    seen = np.flatnonzero(track_ends.last >= 0)
    end = np.zeros((run.people, 3))
    end[seen] = run.offset[track_ends.last[seen]] + run.origin
    if run.outcome is not None:
        time = run.outcome.left_at - run.start
        exit = run.outcome.exit.astype(int)
    else:
        time = np.full(run.people, np.nan)
        exit = find_nearest_exit(run, end, _AT_EXIT)
        time[seen] = frames_of(run, track_ends.last[seen]) * run.dt
        time[_still_there(run, queueing, end, exit)] = np.nan
        exit[np.isnan(time)] = -1
    time = time.round(6)  # so that one time is shown alike wherever it is rounded further
    names = [known.name for known in run.layout.exits]
    places = [
        (*shapely.Polygon(known.polygon).centroid.coords[0], known.z or 0.0) for known in run.layout.exits
    ]
    others = np.flatnonzero(np.isfinite(time) & (exit < 0))
    place = gather(end[others], np.ones(len(others)), dip=0)[0]
    for number, way in enumerate(np.argsort(-np.bincount(place), kind="stable")[:_MAX_WAYS_OUT], 1):
        exit[others[place == way]] = len(names)
        names.append(f"Way out {number}")
        places.append(tuple(end[others[place == way]].mean(axis=0).tolist()))
    order = np.argsort(exit, kind="stable")
    times = np.split(time[order], np.searchsorted(exit[order], np.arange(len(names) + 1)))[1:-1]
    widths = [measure_exit_width(run.layout, known) for known in run.layout.exits]
    uses = (
        ExitUse(name=name, position=position, people=len(left), **summarise_flow(left), width=width)
        for name, position, left, width in itertools.zip_longest(names, places, times, widths)
    )
    return Departures(time, exit, tuple(uses))


def describe_open_exits(run: Run, uses: tuple[ExitUse, ...]) -> list[str]:
    """A warning for exits that are mere areas of floor, and so pass more people than a door as wide."""
    too_fast = [
        f"{exit.name!r} ({use.peak_flow:.1f} a second over {entry.width:.2f} m)"
        for exit, use in zip(run.layout.exits, uses, strict=False)
        if run.outcome is not None
        and use.width
        and (use.peak_flow or 0) > _FASTEST_DOOR * use.width
        and (entry := find_entry(run.layout, exit))
        and entry.is_open
    ]
    if not too_fast:
        return []
    return [
        f"People step into an exit from several sides, faster than a door would let them: "
        f"{list_some(too_fast, 3)}. If it stands for a door, draw the doorway as a notch in the plan, and "
        "lay the exit in it."
    ]


def _still_there(run: Run, queueing: Queueing, end: np.ndarray, exit: np.ndarray) -> np.ndarray:
    """Those who have not left when the recording ends.

    It often ends with its last leaver's last step. So those who are walking in the last frame have left if
    they are alone, at an exit, or where others left. If it was stopped early or its tracks have gaps, someone
    who goes missing just before the end has left only at an exit or where others left.
    """
    samples = queueing.trajectories
    last = np.flatnonzero(np.diff(samples.person, append=-1))  # each person's last sample
    person = samples.person[last]
    missing = run.frames - 1 - samples.frame[last]
    is_walking = queueing.speed[last] > _WALKING

    def find_remaining(missed_frames: int) -> np.ndarray:
        is_late = missing <= missed_frames
        at_way_out = (exit[person] >= 0) | _is_near(end[person], end[person[~is_late]], is_late)
        is_missed = is_late & (missing > 0) & ~at_way_out
        is_alone = np.count_nonzero(missing == 0) == 1 and not is_missed.any()
        return person[is_missed | ((missing == 0) & ~(is_walking & (at_way_out | is_alone)))]

    remaining = find_remaining(0)
    longest_gap = fill_gaps(run).longest_gap
    if len(remaining) or longest_gap:
        return find_remaining(max(longest_gap, round(_UNSEEN / run.dt), 1))
    return remaining


def _is_near(points: np.ndarray, others: np.ndarray, is_asked: np.ndarray) -> np.ndarray:
    """Whether each point that is asked for has one of the others beside it, on its floor."""
    asked = np.flatnonzero(is_asked)
    point, other = shapely.STRtree(shapely.points(others[:, :2])).query_nearest(
        shapely.points(points[asked, :2]), max_distance=_AT_EXIT / 2
    )
    is_near = np.zeros(len(points), bool)
    is_near[asked[point[np.abs(points[asked[point], 2] - others[other, 2]) < 1]]] = True
    return is_near
