"""When and where people left. An imported run does not say, so that is read from where tracks end."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from ..run import Run
from .clusters import gather
from .paths import frames_of
from .walking import Stays, Walking

PEAK_SPAN = 10.0  # s over which a peak flow is taken
_AT_EXIT = 1.5  # m
_WALKING = 0.1  # m/s
_MOST_WAYS_OUT = 20


@dataclass(frozen=True, kw_only=True)
class ExitUse:
    """An exit of the run, or a place where people left that is none."""

    name: str
    position: tuple[float, ...]  # m
    people: int
    first: float | None  # s
    last: float | None  # s
    flow: float | None  # people/s
    peak_flow: float | None  # people/s over the busiest 10 s


class Leaving(NamedTuple):
    time: np.ndarray  # (people,) s from the first frame, or NaN
    exit: np.ndarray  # (people,) index into `exits`, or -1
    exits: tuple[ExitUse, ...]


def passing(times: np.ndarray) -> dict[str, float | None]:
    """The first and last of these times in s, and the mean and peak flow between them.

    The mean flow is (N - 1) / (last - first), as in bottleneck experiments.
    """
    if not len(times):
        return dict.fromkeys(("first", "last", "flow", "peak_flow"))
    times = np.sort(times)
    span = float(times[-1] - times[0])
    flow = (len(times) - 1) / span if span > 0 else None
    most = int((np.searchsorted(times, times + PEAK_SPAN - 1e-6) - np.arange(len(times))).max())
    peak = flow and (max(most / PEAK_SPAN, flow) if span >= PEAK_SPAN else flow)
    return {"first": float(times[0]), "last": float(times[-1]), "flow": flow, "peak_flow": peak}


def exit_near(run: Run, points: np.ndarray, reach: float) -> np.ndarray:
    """For each point in the model's coordinates, the nearest exit on its floor within `reach` m, or -1."""
    nearest, least, spots = (
        np.full(len(points), -1),
        np.full(len(points), reach),
        shapely.points(points[:, :2]),
    )
    for index, exit in enumerate(run.layout.exits):
        area = shapely.Polygon(exit.polygon)
        low, high = np.reshape(area.bounds, (2, 2))
        close = ((points[:, :2] >= low - reach) & (points[:, :2] <= high + reach)).all(axis=1)
        close = np.flatnonzero(close if exit.z is None else close & (np.abs(points[:, 2] - exit.z) < 2))
        apart = shapely.distance(area, spots[close])
        nearest[close[apart < least[close]]] = index
        least[close] = np.minimum(least[close], apart)
    return nearest


def leaving_of(run: Run, stays: Stays, walking: Walking) -> Leaving:
    seen = np.flatnonzero(stays.last >= 0)
    end = np.zeros((run.people, 3))
    end[seen] = run.offset[stays.last[seen]] + run.origin
    if run.outcome is not None:
        time, exit = run.outcome.left_at - run.start, run.outcome.exit.astype(int)
    else:
        time, exit = np.full(run.people, np.nan), exit_near(run, end, _AT_EXIT)
        time[seen] = frames_of(run, stays.last[seen]) * run.dt
        time[_still_there(run, walking, end, exit)] = np.nan
        exit[np.isnan(time)] = -1
    time = time.round(6)  # so that one time is shown alike wherever it is rounded further
    names = [known.name for known in run.layout.exits]
    places = [
        (*shapely.Polygon(known.polygon).centroid.coords[0], known.z or 0.0) for known in run.layout.exits
    ]
    others = np.flatnonzero(np.isfinite(time) & (exit < 0))
    place = gather(end[others], np.ones(len(others)), dip=0)[0]
    for number, way in enumerate(np.argsort(-np.bincount(place), kind="stable")[:_MOST_WAYS_OUT], 1):
        exit[others[place == way]] = len(names)
        names.append(f"Way out {number}")
        places.append(tuple(end[others[place == way]].mean(axis=0).tolist()))
    order = np.argsort(exit, kind="stable")
    times = np.split(time[order], np.searchsorted(exit[order], np.arange(len(names) + 1)))[1:-1]
    uses = (
        ExitUse(name=name, position=position, people=len(left), **passing(left))
        for name, position, left in zip(names, places, times, strict=True)
    )
    return Leaving(time, exit, tuple(uses))


def _still_there(run: Run, walking: Walking, end: np.ndarray, exit: np.ndarray) -> np.ndarray:
    """Those in the last frame who have not left.

    A recording often ends with its last leaver's last step. So those who are walking in the last frame have
    left if they are alone, at an exit, or where others left.
    """
    last = np.flatnonzero(walking.paths.frame == run.frames - 1)
    person, is_walking = walking.paths.person[last], walking.speed[last] > _WALKING
    gone = np.setdiff1d(walking.paths.person[~walking.paths.follows], person)
    pairs = shapely.STRtree(shapely.points(end[gone, :2])).query_nearest(
        shapely.points(end[person, :2]), max_distance=_AT_EXIT / 2
    )
    leaves = (exit[person] >= 0) | (len(person) == 1)
    leaves[pairs[0][np.abs(end[person[pairs[0]], 2] - end[gone[pairs[1]], 2]) < 1]] = True
    return person[~(leaves & is_walking)]
