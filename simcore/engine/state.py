"""The engine's state: flat arrays, grouped in named tuples for the kernels."""

from typing import Any, NamedTuple

import numpy as np

from ..lanes import WIDTH
from ..routing.astar import Search
from ..space.surface import Surface
from .model_api import BODY

MAX_NEIGHBOURS = WIDTH
MAX_CORNERS = 32
EXIT_FIELDS = 62  # the most, since a person knows them by the bits of one number
NO_FIELD = -1
NO_LEG = NO_FIELD
NO_BELT = -1
NO_PARTY = -1

# A person's status. Those who are NO_ROUTE have no route; they stand still and are in nobody's way.
# So are those whom a controller has HELD for a while, or STOPPED for good.
# Those PAST_EXIT an exit are no longer recorded, but walk on for a moment in front of those who follow.
# If they vanished, a door would pass up to 40 % more people with its exit drawn in it than further out.
WALKING, LEAVING, WAITING, NO_ROUTE, HELD, STOPPED, PAST_EXIT, GONE = range(8)


def record(**kinds: Any) -> np.dtype:
    return np.dtype(list(kinds.items()), align=True)


# What only a person's own step reads. Others see their BODY.
PERSON = record(
    known=np.int64,  # a bit for each exit field that they choose among
    id=np.int32,
    cell=np.int32,
    leg=np.int32,
    z=np.float32,  # m
    speed=np.float32,  # m/s desired on the level
    mass=np.float32,  # kg
    to_go=np.float32,  # m
    sight=np.float32,  # m within which to look for neighbours
    jammed=np.float32,  # s without progress
    waits_until=np.float32,  # s
    chose_at=np.float32,  # s, when they last changed exit
    planned_at=np.float32,  # s, when they last looked for a detour
    delay=np.float32,  # m that the queues ahead add to their way
    hesitated=np.float32,  # s for which the quickest way has led away from the shortest
    steers_from=np.float32,  # s; until then they keep their heading
    turn_x=np.float32,  # the cosine and sine of their turn from the shortest way, or their own heading
    turn_y=np.float32,
    field=np.int16,  # the floor field that they follow, or NO_FIELD
    target=np.int16,  # the exit that it leads them to
    status=np.int8,
    activity=np.int8,  # as it was last recorded: one of those in `Outcome.pauses`, or 0 for walking
    neighbours=np.int8,
    corner=np.int8,  # the next one; they follow a planned path while it is below `corners`
    corners=np.int8,
    must_choose=np.bool_,  # their leg has begun, or a door or an exit has changed
    is_yielding=np.bool_,
    has_own_heading=np.bool_,
)

# What few people need. It is kept apart, since a PERSON is copied at each sorting.
EXTRA = record(
    free_speed=np.float32,  # m/s desired in clear air
    pace=np.float32,  # m/s, the most that their party allows
    # On slopes from `full_slope` on, their speed is so many times the usual.
    up_factor=np.float32,
    down_factor=np.float32,
    full_slope=np.float32,
    haste=np.float32,  # from 0 to 1; they walk on a belt if it is below that belt's share of walkers
    party=np.int32,
    rank=np.int32,  # the lowest in a party leads it
    lets_go_until=np.float32,  # s
    # The move by which a controller carries them: m from the space's origin, and s.
    origin=(np.float32, 3),
    destination=(np.float32, 3),
    sets_off=np.float64,
    duration=np.float32,
    ramp=np.float32,
    is_moved=np.bool_,
    is_carried=np.bool_,  # and does not walk
    is_wheeled=np.bool_,
    is_stranger=np.bool_,
    is_used=np.bool_,  # whether any of the above differs from that of an ordinary walker
    is_pending=np.bool_,  # whether a controller may yet find them a way, should they have no route
)

PARTY = record(
    leader=np.int32,  # a slot
    members=np.int32,
    slowest=np.float32,  # m/s
    first=np.float32,  # m that the foremost has to go
    last=np.float32,
)

# (x, y) is its heading, and its speed is in plan, or 0 once it has stopped.
BELT = record(**dict.fromkeys(("x", "y", "start_x", "start_y", "width", "speed", "walkers"), np.float32))

# A stretch of a group's plan: to a waypoint, a goal or an exit.
LEG = record(
    known=np.int64,  # the exit fields that its people know at first; 0 if it leads to a point
    every_exit=np.int64,  # the field that leads to all open exits, as a bit
    goal=np.int32,  # the point's cell
    next=np.int32,  # or NO_LEG, to leave
    radius=np.float32,  # m
    wait=np.float32,  # s
    field=np.int16,  # to the point, or NO_FIELD for a search each
    to_wait_at=np.int16,  # the field to exits as they will be later, or NO_FIELD
    size=np.int16,  # of its people's bodies: 0 for the usual, or the number of a wider one
    learns=np.bool_,  # whether signs and jams teach its people other exits
)

SIGN = record(cell=np.int32, x=np.float32, y=np.float32, range=np.float32, field=np.int64)

RULES = record(
    seed=np.int64,
    a_crowd=np.int64,  # the fewest neighbours among whom someone yields
    has_changes=np.bool_,  # whether any door or exit opens or closes
    changes_ahead=np.bool_,  # whether any is yet to open
    priority=np.bool_,
    yielding=np.bool_,
    plans_detours=np.bool_,  # whether each jammed person searches for a way round
    by_travel_time=np.bool_,  # whether routes follow the time through the crowd
    exit_choice=np.bool_,
    has_extras=np.bool_,  # whether anyone has, or there is a belt
    has_strangers=np.bool_,
    sees_smoke=np.bool_,  # whether smoke adds to the cost of any patch
)

PROGRESS = record(
    **dict.fromkeys(("step", "slots", "buffer", "frames", "rows", "first_due", "entered"), np.int64),
    changes=np.int64,  # of activity, in this chunk
    pauses_at=np.float64,  # s, when a controller is next due between two frames
    on_their_way=np.int64,  # who may yet leave, as of the last frame
    patches=np.int64,  # left for travel times in this round
    surveyed_at=np.float64,  # s, when traffic last was
    held_up_at=np.float64,  # s, when anyone last was
    nodes=np.int64,  # left for detours in this round
    futile_searches=np.int64,  # in a row
    turn=np.int64,  # the slot that last looked for a detour
)


class Crowd(NamedTuple):
    """People in slots that are sorted by place from time to time, so that neighbours are near in memory."""

    people: np.ndarray  # (slots,) PERSON
    bodies: np.ndarray  # (2, slots) BODY; a step reads one buffer and writes the other
    neighbours: np.ndarray  # (slots, MAX_NEIGHBOURS) slots
    corners: np.ndarray  # (ids, MAX_CORNERS) cells of a planned path
    left_at: np.ndarray  # (ids,) s
    left_by: np.ndarray  # (ids,) the exit, or -1
    progress: np.ndarray  # (1,) PROGRESS
    extras: np.ndarray  # (ids,) EXTRA
    parties: np.ndarray  # PARTY


class Routes(NamedTuple):
    """A field's number is the same in each array. The last ones may have patches alone, and no cells."""

    fields: np.ndarray  # (fields with cells, cells) FIELD
    usual: np.ndarray  # (fields, patches) FIELD on the empty floor
    quickest: np.ndarray  # (fields, patches) FIELD through the crowd
    has_quickest: np.ndarray  # (fields,) whether that is up to date
    size_of_field: np.ndarray  # (fields,)
    patch_of: np.ndarray  # (sizes, cells)
    patches: np.ndarray  # (sizes, patches) PATCH
    smoke: np.ndarray  # (sizes, patches) the share by which it raises their cost; empty if there is none
    speed_factor: np.ndarray  # (cells,) the share of their speed that people keep; empty if no zone is slow
    shut: np.ndarray  # (cells,) in a shut door or exit
    bars_wheels: np.ndarray  # (cells,) empty if there is no wheelchair
    belt_of: np.ndarray  # (cells,) empty if there is no belt
    belts: np.ndarray  # BELT
    exit_fields: np.ndarray  # (sizes, exits) the field to each alone, or NO_FIELD
    legs: np.ndarray
    is_open: np.ndarray  # (exits,)
    signs: np.ndarray
    rules: np.ndarray  # (1,) RULES


class Traffic(NamedTuple):
    """What the crowd does to travel times, and the working memory of their marches."""

    patches: np.ndarray  # (sizes, patches) TRAFFIC
    state: np.ndarray  # (patches,)
    queue: np.ndarray


class Timing(NamedTuple):
    dt: float  # s
    frame_steps: int  # between recorded frames
    refresh_steps: int  # between searches for neighbours
    plan_steps: int  # between rounds of re-planning; a multiple of refresh_steps


class Recording(NamedTuple):
    """A chunk of frames, emptied by the caller between calls of the step loop."""

    person: np.ndarray
    offset: np.ndarray  # (rows, 3)
    rows_in_frame: np.ndarray
    changes: np.ndarray  # (rows, 3) a person's id, the frame of the run, and the activity that they take up


def make_crowd(people: np.ndarray, bodies: np.ndarray, extras: np.ndarray, present: np.ndarray) -> Crowd:
    """A slot for everyone, of which the first are filled with those `present` at the start."""
    order = np.argsort(~present, kind="stable")
    progress = np.zeros(1, PROGRESS)
    progress["slots"] = present.sum()
    progress["on_their_way"] = len(people)
    progress["held_up_at"] = -np.inf
    progress["pauses_at"] = np.inf
    progress["step"] = -1  # so that the loop begins by looking round and recording time 0
    return Crowd(
        people[order],
        np.stack([bodies[order]] * 2).astype(BODY),
        np.zeros((len(people), MAX_NEIGHBOURS), np.int32),
        np.zeros((len(people), MAX_CORNERS), np.int32),
        np.full(len(people), np.nan),
        np.full(len(people), -1, np.int32),
        progress,
        extras.copy(),
        np.zeros(extras["party"].max(initial=NO_PARTY) + 1, PARTY),
    )


BOX = record(
    **dict.fromkeys(("x", "y", "z", "per_metre"), np.float64),
    **dict.fromkeys(("columns", "rows", "layers"), np.int64),
    sight=np.float64,  # m, the furthest neighbour
    candidates=np.int64,  # the most people that one search finds
)


class Grid(NamedTuple):
    box: np.ndarray  # (1,) BOX round the people present
    first_slot: np.ndarray  # of each bucket, by layer, row and column
    bucket: np.ndarray  # (slots,)
    place: np.ndarray  # (4, slots + WIDTH) x, y, z, and the radius of free floor round each person
    spare_people: np.ndarray


ARRIVAL = record(
    due=np.float32,  # s
    entered=np.float32,  # s, or NaN
    source=np.int32,
    first_cell=np.int32,  # their source's part of Arrivals.cells; empty if they have a place of their own
    last_cell=np.int32,
)


class Arrivals(NamedTuple):
    """The people who are not there at the start, in order of time."""

    schedule: np.ndarray  # ARRIVAL
    people: np.ndarray
    bodies: np.ndarray
    cells: np.ndarray
    refusals: np.ndarray  # (sources,)


class World(NamedTuple):
    """All that changes during a run, and what the step loop reads beside it."""

    surface: Surface
    routes: Routes
    search: Search  # A*'s working memory
    traffic: Traffic
    arrivals: Arrivals
    crowd: Crowd
    grid: Grid
    timing: Timing
    recording: Recording
