"""The step loop. Many steps run in one call, and the result does not depend on the number of threads."""

from typing import Any

import numpy as np
from numba import prange

from ..jit import hot, kernel, threaded
from ..routing.astar import Search
from ..routing.fields import Fields
from ..space.surface import Surface
from .neighbours import MAX_CANDIDATES, Grid, list_neighbours, sort_into_buckets
from .planning import follow_paths, plan_round_jams, plan_to_goals
from .state import GONE, LEAVING, Crowd, Recording, Timing
from .walking import step_people

_PEOPLE_A_THREAD = 400  # for fewer, waking a thread costs more than it saves


@hot
def _do_share(
    params: Any, surface: Surface, fields: Fields, crowd: Crowd, grid: Grid, dt: float, refresh: bool,
    share: int, shares: int, found: np.ndarray, squared: np.ndarray,
) -> int:  # fmt: skip
    slots = crowd.progress[0].slots
    start, stop = slots * share // shares, slots * (share + 1) // shares
    if refresh:
        follow_paths(surface, crowd, start, stop)
        list_neighbours(surface, crowd, grid, start, stop, found[share], squared[share])
        return 0
    return step_people(params, surface, fields, crowd, start, stop, dt)


@threaded
def _do_on_threads(
    params: Any, surface: Surface, fields: Fields, crowd: Crowd, grid: Grid, dt: float, refresh: bool,
    shares: int, found: np.ndarray, squared: np.ndarray, results: np.ndarray,
) -> None:  # fmt: skip
    for share in prange(shares):
        results[share] = _do_share(
            params, surface, fields, crowd, grid, dt, refresh, int(np.int64(share)), shares, found, squared
        )


@hot
def _record(crowd: Crowd, recording: Recording) -> None:
    """Add a frame. Those who have reached their target appear in it for the last time."""
    progress = crowd.progress[0]
    bodies, row = crowd.bodies[progress.buffer], progress.rows
    for slot in range(progress.slots):
        person = crowd.people[slot]
        if person.status != GONE:
            recording.person[row] = person.id
            recording.offset[row, 0], recording.offset[row, 1] = bodies[slot].x, bodies[slot].y
            recording.offset[row, 2] = person.z
            row += 1
            if person.status == LEAVING:
                person.status = GONE
    recording.rows_in_frame[progress.frames] = row - progress.rows
    progress.frames, progress.rows = progress.frames + 1, row


@kernel
def advance(
    params: Any, surface: Surface, fields: Fields, search: Search, crowd: Crowd, grid: Grid, timing: Timing,
    recording: Recording, frames: int, threads: int,
) -> None:  # fmt: skip
    """Simulate and record up to `frames` frames, stopping early when nobody is walking."""
    progress = crowd.progress[0]
    progress.frames = progress.rows = 0
    found, squared = (
        np.empty((threads, MAX_CANDIDATES), np.int32),
        np.empty((threads, MAX_CANDIDATES), np.float32),
    )
    results = np.empty(threads, np.int64)
    while progress.frames < frames and progress.walking:
        for _ in range(timing.frame_steps):
            shares = max(min(threads, progress.slots // _PEOPLE_A_THREAD), 1)
            for refresh in (True, False):
                if refresh:
                    if progress.step % timing.refresh_steps:
                        continue
                    sort_into_buckets(crowd, grid)
                    if progress.step % timing.plan_steps == 0:
                        plan_round_jams(surface, fields, search, crowd, grid, found[0], squared[0])
                    plan_to_goals(surface, fields, search, crowd)
                if shares == 1:
                    results[0] = _do_share(
                        params,
                        surface,
                        fields,
                        crowd,
                        grid,
                        timing.dt,
                        refresh,
                        shares - 1,
                        shares,
                        found,
                        squared,
                    )
                else:
                    _do_on_threads(
                        params,
                        surface,
                        fields,
                        crowd,
                        grid,
                        timing.dt,
                        refresh,
                        shares,
                        found,
                        squared,
                        results,
                    )
            progress.person_steps += progress.walking
            for share in range(shares):
                progress.walking -= results[share]
            progress.step, progress.buffer = progress.step + 1, 1 - progress.buffer
        _record(crowd, recording)
