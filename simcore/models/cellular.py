"""A floor-field automaton: one person a site, who each beat steps to a neighbouring site or stays.

It is of the kind that Burstedde and others (2001) introduced, with a static field only. A site is chosen in
proportion to exp(k1 L + k2 O + k3 D), where L is its distance to the exit, O its neighbours that are floor,
and D those that are empty.

A beat is the time that a person needs for one site's width, so people of one speed move in step, as in the
classic automaton, and stairs and slow walkers are still slow.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ..engine.chance import chance
from ..engine.route_choice import find_best_field
from ..engine.state import NO_FIELD, WAITING, WALKING, Crowd, Routes, record
from ..engine.ways import travel_time
from ..jit import as_int, hot, inlined
from ..lanes import scratch
from ..scenario.settings import Settings
from ..space.space import Space
from ..space.surface import NO_CELL, WALL_REACH, Surface, centre, nearest_navigable, walk
from .forces import capped
from .interface import Intent, Others, Traits
from .lattice import MAX_NEIGHBOURS, NO_SITE, build_lattice

# Looking round four times a second lets sources in on whole seconds.
TRAITS = Traits(frozenset({"deflection", "costly_rooms"}), longest_step=0.05, sight=1.0, longest_look=0.25)

NOBODY = -1
_CHOICES = MAX_NEIGHBOURS + 1  # the last is to stay
_LONGEST_STRIDE = 1.6  # sites' widths in a beat
_AT_TARGET = 0.85  # sites' widths
_ON_THE_SPOT = 0.02  # m
_ASTRAY = 0.1  # m from where a move should have ended
_FASTEST_BY_WALL = 2.2  # m/s; a runner with no inertia would round a corner between two frames
_SWAPS_AFTER = 2.0  # s without progress

MOVE = record(
    **dict.fromkeys(("from_x", "from_y", "bend_x", "bend_y", "to_x", "to_y"), np.float64),
    beats=np.float64,  # that the move takes
    done=np.float64,  # beats
    stride=np.float64,  # beats in the last step
    distance=np.float64,  # L when they last chose; the lesser moves first
    site=np.int64,  # the one that they hold, or NO_SITE
    left=np.int64,  # the one that they are leaving, which stays theirs until they arrive
    wish=np.int64,  # the one that they picked in this step
    wish_bend=np.int64,
    slot=np.int64,
    is_due=np.bool_,  # they have chosen in this step, and not yet begun a move
    follows_route=np.bool_,  # off the lattice, where none of its sites leads on
)


class Parameters(NamedTuple):
    swapping: bool
    size: float  # m
    k_distance: float  # k1
    k_open: float  # k2
    k_empty: float  # k3
    # The fields of a Lattice, since numba's threads take no tuple inside a tuple.
    site_of: Any = None
    cell: Any = None
    place: Any = None
    neighbours: Any = None
    bend: Any = None
    holder: np.ndarray = np.zeros(0, np.int32)  # (sites,) an id, or NOBODY
    moves: np.ndarray = np.zeros(0, MOVE)  # (ids,)


def parameters(settings: Settings) -> Parameters:
    weights = settings.cellular_k_distance, settings.cellular_k_open, settings.cellular_k_empty
    return Parameters(TRAITS.is_on("deflection", settings), settings.cell_size, *weights)


def prepared(params: Parameters, space: Space, people: int) -> Parameters:
    lattice = build_lattice(space, params.size)
    moves = np.zeros(people, MOVE)
    moves["site"] = NO_SITE
    moves["left"] = NO_SITE
    return params._replace(
        **lattice._asdict(), holder=np.full(len(lattice.cell), NOBODY, np.int32), moves=moves
    )


@hot
def _site_at(params: Parameters, surface: Surface, cell: int) -> int:
    navigable = nearest_navigable(surface, cell)
    return NO_SITE if navigable == NO_CELL else params.site_of[navigable]


@hot
def _distance(
    params: Parameters, surface: Surface, routes: Routes, crowd: Crowd, person: Any, site: int
) -> float:
    """L: the walk from a site to the person's best exit, or wherever they head, in sites' widths."""
    cell = params.cell[site]
    if person.corner < person.corners:
        x, y = centre(surface.column, crowd.corners[person.id, person.corner])
        return math.hypot(params.place[site, 0] - x, params.place[site, 1] - y) / params.size
    field = _best_field(routes, person, cell)
    return math.inf if field == NO_FIELD else travel_time(routes, field, cell) / params.size


@hot
def _best_field(routes: Routes, person: Any, cell: int) -> int:
    if not routes.legs[person.leg].known or routes.rules[0].exit_choice:
        return person.field
    nearest = find_best_field(routes, person, cell)
    return person.field if nearest == NO_FIELD else nearest


@inlined
def _surroundings(params: Parameters, site: int, distance: float) -> float:
    """k2 O + k3 D. At the target a wall counts as empty floor, or people would shy from an exit along one."""
    floor = 0
    taken = 0
    for other in params.neighbours[site]:
        if other == NO_SITE or floor == 8:
            break
        holder = params.holder[other]
        floor = floor + 1
        taken = taken + (holder != NOBODY and params.moves[holder].site == other)
    floor = 8 if distance < _AT_TARGET else floor
    return params.k_open * floor + params.k_empty * (floor - taken)


@hot
def _is_open(params: Parameters, surface: Surface, person: Any, body: Any, site: int, bend: int) -> bool:
    """Whether no wall or shut door is on the way to a site."""
    cell = as_int(person.cell)
    x = 1.0 * body.x
    y = 1.0 * body.y
    if bend != NO_CELL:
        at_x, at_y = centre(surface.column, bend)
        cell = walk(surface, cell, x, y, at_x, at_y)[0]
        x = at_x
        y = at_y
        if cell != bend:
            return False
    return walk(surface, cell, x, y, params.place[site, 0], params.place[site, 1])[0] == params.cell[site]


@hot
def chances(
    params: Parameters, surface: Surface, routes: Routes, crowd: Crowd, slot: int, site: int, out: np.ndarray
) -> None:
    """Fill `out` with the probability of each of a site's neighbours, and last, of staying."""
    person = crowd.people[slot]
    body = crowd.bodies[crowd.progress[0].buffer, slot]
    is_on_site = params.moves[person.id].site == site
    greatest = -math.inf
    for index in range(_CHOICES):
        other = site if index == MAX_NEIGHBOURS else params.neighbours[site, index]
        out[index] = -math.inf
        if other == NO_SITE or params.holder[other] != (person.id if other == site else NOBODY):
            continue
        must_check = other != site and (routes.rules[0].has_changes or not is_on_site)
        if must_check and not _is_open(params, surface, person, body, other, params.bend[site, index]):
            continue
        distance = _distance(params, surface, routes, crowd, person, other)
        if distance < math.inf:
            out[index] = params.k_distance * distance + _surroundings(params, other, distance)
            greatest = max(greatest, out[index])
    total = 0.0
    for index in range(_CHOICES):  # less the greatest exponent, or far from an exit all would underflow
        out[index] = math.exp(out[index] - greatest) if out[index] > -math.inf else 0.0
        total += out[index]
    for index in range(_CHOICES):
        out[index] = out[index] / total if total else 1.0 * (index == MAX_NEIGHBOURS)


@inlined
def _is_over(move: Any) -> bool:
    """Whether a move ends within this step. The next then starts at once, so that nobody stutters."""
    return move.beats - move.done < max(move.stride - 1e-4, 1e-4)


@inlined
def _is_in_the_way(person: Any) -> bool:
    return person.status in (WALKING, WAITING)


@hot
def _begin(params: Parameters, surface: Surface, person: Any, body: Any, site: int, bend: int) -> None:
    """Take a site and set off for it. With NO_SITE, stand for a beat."""
    move = params.moves[person.id]
    if _is_over(move) and site != NO_SITE and move.site != NO_SITE and not move.follows_route:
        move.from_x = move.to_x
        move.from_y = move.to_y
        move.done = min(move.done - move.beats, 0.0)
    else:
        move.from_x = body.x
        move.from_y = body.y
        move.done = 0.0
    move.to_x = move.from_x
    move.to_y = move.from_y
    move.follows_route = False
    move.is_due = False
    if site != NO_SITE:
        move.to_x = params.place[site, 0]
        move.to_y = params.place[site, 1]
        move.left = move.site if move.site != site else NO_SITE
        move.site = site
        params.holder[site] = person.id
    move.bend_x, move.bend_y = (move.to_x, move.to_y) if bend == NO_CELL else centre(surface.column, bend)
    first, second = _stretches(move)
    move.beats = max(math.ceil((first + second) / (_LONGEST_STRIDE * params.size)), 1)


@inlined
def _stretches(move: Any) -> tuple[float, float]:
    return (
        math.sqrt((move.bend_x - move.from_x) ** 2 + (move.bend_y - move.from_y) ** 2),
        math.sqrt((move.to_x - move.bend_x) ** 2 + (move.to_y - move.bend_y) ** 2),
    )


@inlined
def _give_up(params: Parameters, site: int, person: Any) -> int:
    if site != NO_SITE and params.holder[site] == person.id:
        params.holder[site] = NOBODY
    return NO_SITE


@hot
def _downhill(
    params: Parameters, surface: Surface, routes: Routes, crowd: Crowd, person: Any, site: int
) -> int:
    """Which of a site's neighbours is nearest the person's target; -1 if none is nearer than the site."""
    best = -1
    least = _distance(params, surface, routes, crowd, person, site)
    for index in range(MAX_NEIGHBOURS):
        other = params.neighbours[site, index]
        if other == NO_SITE:
            break
        distance = _distance(params, surface, routes, crowd, person, other)
        if distance < least:
            best = index
            least = distance
    return best


@hot
def _settle(
    params: Parameters, surface: Surface, routes: Routes, crowd: Crowd, person: Any, body: Any, now: float
) -> None:
    """Whoever has no site of their own, such as a newcomer, takes the one that they are in."""
    move = params.moves[person.id]
    slack = _ASTRAY + _LONGEST_STRIDE * params.size * move.stride
    is_there = (body.x - move.to_x) ** 2 + (body.y - move.to_y) ** 2 < slack * slack
    if move.site != NO_SITE and not move.follows_route and is_there:
        return
    here = _site_at(params, surface, person.cell)
    if move.follows_route and move.site != NO_SITE and here != NO_SITE:
        was = _distance(params, surface, routes, crowd, person, move.site)
        is_past = _distance(params, surface, routes, crowd, person, here) < was
        if not is_past and _is_dead_end(params, surface, routes, crowd, person, move.site):
            return
    move.site = _give_up(params, move.site, person)
    is_free = here != NO_SITE and params.holder[here] == NOBODY
    can_take = is_free and _is_open(params, surface, person, body, here, as_int(NO_CELL))
    _begin(params, surface, person, body, here if can_take else NO_SITE, as_int(NO_CELL))
    # This move ends on a whole beat, so that they fall into step with the others.
    clock = now * person.speed / params.size
    way = _stretches(move)[0]
    move.beats = max(math.ceil(clock + (way > _ON_THE_SPOT) * way / params.size - 1e-3) - clock, 1e-6)


@hot
def _is_dead_end(
    params: Parameters, surface: Surface, routes: Routes, crowd: Crowd, person: Any, site: int
) -> bool:
    """Whether the way on lies between the sites, as to an exit that is smaller than one."""
    distance = _distance(params, surface, routes, crowd, person, site)
    return 0 < distance < math.inf and _downhill(params, surface, routes, crowd, person, site) < 0


@hot
def _swap(params: Parameters, surface: Surface, routes: Routes, crowd: Crowd, person: Any, site: int) -> bool:
    """Change places with someone who stands in the way and wants to come this way, if there is one."""
    bodies = crowd.bodies[crowd.progress[0].buffer]
    here = _distance(params, surface, routes, crowd, person, site)
    for index in range(MAX_NEIGHBOURS):
        there = params.neighbours[site, index]
        bend = params.bend[site, index]
        if there == NO_SITE or params.holder[there] == NOBODY:
            continue
        theirs = params.moves[params.holder[there]]
        mine = params.moves[person.id]
        other = crowd.people[theirs.slot]
        if other.status != WALKING or theirs.site != there or theirs.left != NO_SITE or theirs.follows_route:
            continue
        gain = min(
            here - _distance(params, surface, routes, crowd, person, there),
            _distance(params, surface, routes, crowd, other, there)
            - _distance(params, surface, routes, crowd, other, site),
        )
        if gain > 0 and _is_open(params, surface, person, bodies[mine.slot], there, bend):
            _begin(params, surface, person, bodies[mine.slot], there, bend)
            _begin(params, surface, other, bodies[theirs.slot], site, bend)
            return True
    return False


@hot
def _choose(params: Parameters, surface: Surface, routes: Routes, crowd: Crowd, slot: int) -> None:
    person = crowd.people[slot]
    odds = scratch(_CHOICES, np.float64)
    move = params.moves[person.id]
    body = crowd.bodies[crowd.progress[0].buffer, slot]
    site = move.site if move.site != NO_SITE else _site_at(params, surface, person.cell)
    is_cut_off = site == NO_SITE or params.holder[site] == NOBODY  # from the site that they are in
    if is_cut_off or _is_dead_end(params, surface, routes, crowd, person, site):
        _begin(params, surface, person, body, as_int(NO_SITE), as_int(NO_CELL))
        move.follows_route = True
        return
    chances(params, surface, routes, crowd, slot, site, odds)
    move.distance = _distance(params, surface, routes, crowd, person, site)
    move.is_due = True
    draw = chance(routes.rules[0].seed, person.id, -1 - crowd.progress[0].step)  # moments of its own
    for index in range(MAX_NEIGHBOURS):
        draw -= odds[index]
        if draw < 0:
            move.wish = params.neighbours[site, index]
            move.wish_bend = params.bend[site, index]
            return


@hot
def take_turns(params: Parameters, surface: Surface, routes: Routes, crowd: Crowd, dt: float) -> None:
    """Those whose move is over choose together. Of those who pick one site, the nearest the exit gets it."""
    progress = crowd.progress[0]
    moves = params.moves
    holder = params.holder
    people = crowd.people[: progress.slots]
    bodies = crowd.bodies[progress.buffer]
    now = progress.step * dt
    for slot, person in enumerate(people):
        move = moves[person.id]
        move.slot = slot
        move.wish = NO_SITE
        if not _is_in_the_way(person):
            move.left = _give_up(params, move.left, person)
            move.site = _give_up(params, move.site, person)
        elif _is_over(move):
            move.left = _give_up(params, move.left, person)
    for slot, person in enumerate(people):
        if _is_in_the_way(person) and _is_over(moves[person.id]):
            _settle(params, surface, routes, crowd, person, bodies[slot], now)
    for slot, person in enumerate(people):
        if person.status == WALKING and now + dt > person.waits_until and _is_over(moves[person.id]):
            _choose(params, surface, routes, crowd, slot)
    for person in people:
        move = moves[person.id]
        if move.wish != NO_SITE:
            rival = holder[move.wish]
            if rival == NOBODY or move.distance < moves[rival].distance:
                holder[move.wish] = person.id
    for slot, person in enumerate(people):
        move = moves[person.id]
        if move.wish != NO_SITE and holder[move.wish] == person.id:
            _begin(params, surface, person, bodies[slot], move.wish, move.wish_bend)
            person.field = _best_field(routes, person, params.cell[move.site])
    for slot, person in enumerate(people):
        move = moves[person.id]
        if move.is_due:
            may_swap = params.swapping and person.jammed > _SWAPS_AFTER and move.site != NO_SITE
            if not (may_swap and _swap(params, surface, routes, crowd, person, move.site)):
                _begin(params, surface, person, bodies[slot], move.site, as_int(NO_CELL))


@inlined
def next_velocity(
    params: Parameters, surface: Surface, me: Any, intent: Intent, others: Others, dt: float
) -> tuple[float, float]:
    """Glide along the present move."""
    move = params.moves[intent.person]
    speed = min(intent.speed, _FASTEST_BY_WALL if surface.clearance[intent.cell] < WALL_REACH else math.inf)
    move.stride = min(speed * dt / params.size, 1.0)
    move.done += move.stride
    if move.follows_route:
        return speed * intent.ex, speed * intent.ey
    first, second = _stretches(move)
    along = (first + second) * min(max(move.done / move.beats, 0.0), 1.0)
    to_bend = min(along / max(first, 1e-9), 1.0)
    beyond = max(along - first, 0.0) / max(second, 1e-9)
    x = move.from_x + to_bend * (move.bend_x - move.from_x) + beyond * (move.to_x - move.bend_x)
    y = move.from_y + to_bend * (move.bend_y - move.from_y) + beyond * (move.to_y - move.bend_y)
    return capped((x - me.x) / dt, (y - me.y) / dt, _LONGEST_STRIDE * speed)
