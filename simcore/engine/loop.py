"""The step loop. Many steps run in one call, and the result does not depend on the number of threads."""

from typing import Any

import numpy as np
from numba import prange

from ..jit import as_bool, as_int, hot, inlined, phase, threaded
from ..lanes import WIDTH
from ..routing.costs import FOOTPRINT
from ..run import RIDES, WAITS
from ..space.surface import Surface
from .cohesion import follow_others, keep_parties_together
from .model_api import look_round, take_turns
from .movement import step_people
from .neighbours import list_neighbours, sort_into_buckets
from .path_planning import plan_round_jams, plan_to_goals
from .riding import find_running_belt, walks_on
from .route_choice import decide
from .sources import let_in
from .state import (
    GONE,
    LEAVING,
    NO_BELT,
    NO_ROUTE,
    PAST_EXIT,
    STOPPED,
    WAITING,
    Arrivals,
    Crowd,
    Grid,
    Recording,
    Routes,
    Timing,
    World,
)
from .traffic import update_travel_times

_WAITS_BELOW = 0.6  # of their speed, for someone who keeps to their party's pace
_PEOPLE_A_THREAD = 1000  # for fewer, waking a thread costs more than it saves


@hot
def _do_share(
    params: Any,
    surface: Surface,
    routes: Routes,
    crowd: Crowd,
    grid: Grid,
    timing: Timing,
    looking: bool,
    share: int,
    shares: int,
    found: np.ndarray,
) -> None:
    """Let one share of the people look round, or take a step."""
    progress = crowd.progress[0]
    start = progress.slots * share // shares
    stop = progress.slots * (share + 1) // shares
    if looking:
        now = progress.step * timing.dt
        decide(surface, routes, crowd, start, stop, now, now + timing.refresh_steps * timing.dt)
        list_neighbours(surface, crowd, grid, start, stop, found[share])
        look_round((params, surface, crowd, grid, start, stop, found[share]))
    else:
        step_people(params, surface, routes, crowd, start, stop, timing.dt)


@threaded
def _do_all(
    params: Any,
    surface: Surface,
    routes: Routes,
    crowd: Crowd,
    grid: Grid,
    timing: Timing,
    looking: bool,
    found: np.ndarray,
) -> None:
    """It takes the World unpacked, since `prange` cannot pass nested tuples to its threads."""
    shares = min(len(found), crowd.progress[0].slots // _PEOPLE_A_THREAD)
    if shares <= 1:
        _do_share(params, surface, routes, crowd, grid, timing, looking, as_int(0), as_int(1), found)
        return
    for share in prange(shares):
        _do_share(params, surface, routes, crowd, grid, timing, looking, as_int(share), shares, found)


@inlined
def _find_activity(routes: Routes, crowd: Crowd, person: Any) -> int:
    extra = crowd.extras[person.id]
    if person.status >= WAITING:
        return RIDES if routes.rules[0].has_extras and extra.is_carried else WAITS
    belt = find_running_belt(routes, person.cell)
    if belt != NO_BELT:
        return 0 if walks_on(routes.belts[belt], extra) else RIDES
    if extra.is_used and extra.pace < _WAITS_BELOW * person.speed and not person.jammed:
        return WAITS
    is_before_shut_door = routes.rules[0].changes_ahead and person.field == routes.legs[person.leg].to_wait_at
    return WAITS if is_before_shut_door and person.field >= 0 else 0


@hot
def _record_frame(routes: Routes, arrivals: Arrivals, crowd: Crowd, recording: Recording, frame: int) -> None:
    """Add a frame. Those who have reached their target appear in it for the last time."""
    progress = crowd.progress[0]
    bodies = crowd.bodies[progress.buffer]
    row = progress.rows
    on_their_way = len(arrivals.schedule) - progress.entered
    is_plain = not (routes.rules[0].has_extras or routes.rules[0].changes_ahead)
    for slot in range(progress.slots):
        person = crowd.people[slot]
        if person.status >= PAST_EXIT:
            continue
        recording.person[row] = person.id
        recording.offset[row, 0] = bodies[slot].x
        recording.offset[row, 1] = bodies[slot].y
        recording.offset[row, 2] = person.z
        row += 1
        activity = 0 if is_plain and person.status < WAITING else _find_activity(routes, crowd, person)
        if activity != person.activity:
            person.activity = activity
            recording.changes[progress.changes, 0] = person.id
            recording.changes[progress.changes, 1] = frame
            recording.changes[progress.changes, 2] = activity
            progress.changes += 1
        if person.status == LEAVING:
            person.status = GONE
            if crowd.left_by[person.id] >= 0:
                person.status = PAST_EXIT
        elif person.status != STOPPED:
            on_their_way += (
                person.status != NO_ROUTE
                or crowd.extras[person.id].is_pending
                or routes.rules[0].changes_ahead
            )
    recording.rows_in_frame[progress.frames] = row - progress.rows
    progress.frames = progress.frames + 1
    progress.rows = row
    progress.on_their_way = on_their_way


@phase
def _move_people(params: Any, world: World, found: np.ndarray) -> None:
    surface, routes, _, _, _, crowd, grid, timing, _ = world
    take_turns((params, surface, routes, crowd, timing.dt))
    _do_all(params, surface, routes, crowd, grid, timing, as_bool(False), found)
    crowd.progress[0].buffer = 1 - crowd.progress[0].buffer


@phase
def _admit_and_sort_people(world: World, now: float, found: np.ndarray) -> None:
    surface, routes, _, _, arrivals, crowd, grid, _, _ = world
    sort_into_buckets(surface, crowd, grid)
    if let_in(surface, arrivals, crowd, grid, routes.rules[0].seed, now, found[0]):
        sort_into_buckets(surface, crowd, grid)


@phase
def _choose_routes_and_list_neighbours(params: Any, world: World, found: np.ndarray) -> None:
    surface, routes, search, _, _, crowd, grid, timing, _ = world
    _do_all(params, surface, routes, crowd, grid, timing, as_bool(True), found)
    plan_to_goals(surface, routes, search, crowd)
    if len(crowd.parties):
        keep_parties_together(routes, crowd, crowd.progress[0].step * timing.dt)


@phase
def _avoid_queues(world: World, now: float, found: np.ndarray, cells: np.ndarray) -> None:
    surface, routes, search, traffic, _, crowd, grid, timing, _ = world
    rules = routes.rules[0]
    if (rules.by_travel_time or rules.exit_choice) and (now > 0 or rules.sees_smoke):
        update_travel_times(surface, routes, crowd, traffic, now, timing.plan_steps * timing.dt)
    if rules.has_strangers:
        follow_others(surface, routes, crowd, grid, now, found[0])
    if rules.plans_detours:
        plan_round_jams(surface, routes, search, crowd, grid, now, found[0], cells)


def advance(params: Any, world: World, frames: int, threads: int) -> None:
    """Simulate until the recording holds `frames` frames, nobody is on their way, or a controller is due.

    `params` are the movement model's, and their type selects the model.
    """
    progress = world.crowd.progress[0]
    timing = world.timing
    found = np.empty((threads, 2, world.grid.box[0].candidates + WIDTH), np.float32)
    cells = np.empty(FOOTPRINT, np.int32)
    while progress.frames < frames and progress.on_their_way:
        if progress.step >= 0:
            _move_people(params, world, found)
        progress.step += 1
        now = progress.step * timing.dt
        if progress.step % timing.refresh_steps == 0:
            _admit_and_sort_people(world, now, found)
            _choose_routes_and_list_neighbours(params, world, found)
        if progress.step % timing.plan_steps == 0:
            _avoid_queues(world, now, found, cells)
        if progress.step % timing.frame_steps == 0:
            frame = progress.step // timing.frame_steps
            _record_frame(world.routes, world.arrivals, world.crowd, world.recording, frame)
        if now >= progress.pauses_at:
            break
