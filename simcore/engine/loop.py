"""The step loop. Many steps run in one call, and the result does not depend on the number of threads."""

from typing import Any

import numpy as np
from numba import prange

from ..jit import as_bool, as_int, hot, threaded
from ..lanes import WIDTH
from ..models.interface import look_round, take_turns
from ..routing.astar import Search
from ..routing.congestion import FOOTPRINT
from ..space.surface import Surface
from .deciding import decide
from .entering import Arrivals, let_in
from .exit_choice import change_exits
from .neighbours import Grid, list_neighbours, sort_into_buckets
from .planning import plan_round_jams, plan_to_goals
from .state import BEYOND, GONE, LEAVING, LOST, Crowd, Recording, Routes, Timing
from .walking import step_people

_PEOPLE_A_THREAD = 1000  # for fewer, waking a thread costs more than it saves


@hot
def _do_share(
    params: Any, surface: Surface, routes: Routes, crowd: Crowd, grid: Grid, timing: Timing, looking: bool,
    share: int, shares: int, found: np.ndarray,
) -> None:  # fmt: skip
    """Let one share of the people look round, or take a step."""
    progress = crowd.progress[0]
    start, stop = progress.slots * share // shares, progress.slots * (share + 1) // shares
    if looking:
        now = progress.step * timing.dt
        decide(surface, routes, crowd, start, stop, now, now + timing.refresh_steps * timing.dt)
        list_neighbours(surface, crowd, grid, start, stop, found[share])
        look_round((params, surface, crowd, grid, start, stop, found[share]))
    else:
        step_people(params, surface, routes, crowd, start, stop, timing.dt)


@threaded
def _do_all(
    params: Any, surface: Surface, routes: Routes, crowd: Crowd, grid: Grid, timing: Timing, looking: bool,
    found: np.ndarray,
) -> None:  # fmt: skip
    shares = min(len(found), crowd.progress[0].slots // _PEOPLE_A_THREAD)
    if shares <= 1:
        _do_share(params, surface, routes, crowd, grid, timing, looking, as_int(0), as_int(1), found)
        return
    for share in prange(shares):
        _do_share(params, surface, routes, crowd, grid, timing, looking, as_int(share), shares, found)


@hot
def _record(routes: Routes, arrivals: Arrivals, crowd: Crowd, recording: Recording) -> None:
    """Add a frame. Those who have reached their target appear in it for the last time."""
    progress = crowd.progress[0]
    bodies, row = crowd.bodies[progress.buffer], progress.rows
    on_their_way = len(arrivals.schedule) - progress.entered
    for slot in range(progress.slots):
        person = crowd.people[slot]
        if person.status >= BEYOND:
            continue
        recording.person[row] = person.id
        recording.offset[row, 0], recording.offset[row, 1] = bodies[slot].x, bodies[slot].y
        recording.offset[row, 2] = person.z
        row += 1
        if person.status == LEAVING:
            person.status = GONE
            if crowd.left_by[person.id] >= 0:
                person.status = BEYOND
                routes.exits[crowd.left_by[person.id]].left += 1
        else:
            on_their_way += person.status != LOST or routes.rules[0].changes_ahead
    recording.rows_in_frame[progress.frames] = row - progress.rows
    progress.frames, progress.rows, progress.on_their_way = progress.frames + 1, row, on_their_way


def advance(
    params: Any, surface: Surface, routes: Routes, search: Search, queues: np.ndarray, arrivals: Arrivals,
    crowd: Crowd, grid: Grid, timing: Timing, recording: Recording, frames: int, threads: int,
) -> None:  # fmt: skip
    """Simulate and record up to `frames` frames, stopping early when nobody is on their way."""
    progress, rules = crowd.progress[0], routes.rules[0]
    progress.frames = progress.rows = 0
    found = np.empty((threads, 2, grid.box[0].candidates + WIDTH), np.float32)
    cells = np.empty(FOOTPRINT, np.int32)
    while progress.frames < frames and progress.on_their_way:
        if progress.step >= 0:
            take_turns((params, surface, routes, crowd, timing.dt))
            _do_all(params, surface, routes, crowd, grid, timing, as_bool(False), found)
            progress.buffer = 1 - progress.buffer
        progress.step += 1
        now = progress.step * timing.dt
        if progress.step % timing.refresh_steps == 0:
            sort_into_buckets(surface, crowd, grid)
            if let_in(surface, arrivals, crowd, grid, rules.seed, now, found[0]):
                sort_into_buckets(surface, crowd, grid)
            _do_all(params, surface, routes, crowd, grid, timing, as_bool(True), found)
            plan_to_goals(surface, routes, search, crowd)
            if progress.step % timing.plan_steps == 0 and rules.exit_choice and progress.step:
                change_exits(routes, crowd, queues, now, timing.plan_steps * timing.dt)
            if progress.step % timing.plan_steps == 0 and rules.replanning:
                plan_round_jams(surface, routes, search, crowd, grid, now, found[0], cells)
        if progress.step % timing.frame_steps == 0:
            _record(routes, arrivals, crowd, recording)
