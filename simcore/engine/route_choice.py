"""What each person makes of their situation a few times a second: where to head, and whether to give way."""

import math
from typing import Any

from ..jit import hot, inlined
from ..space.surface import CELL, Surface, centre, walk
from .chance import chance
from .state import EXIT_FIELDS, HELD, LEAVING, NO_FIELD, NO_ROUTE, WAITING, WALKING, Crowd, Routes
from .steering import steer, toss_for_a_tie
from .ways import travel_time, way_from

_LOOK_AHEAD = 25  # cells along their way at which people notice that it is shut
_GIVES_UP_AFTER = 8.0  # s jammed before someone looks beyond the exits that they know
_YIELDS_AFTER = 1.5  # s jammed
_YIELDING_SHARE = 0.3  # of the jammed, in any one second
_A_TIE = 0.3  # m between the ways to two exits
# People change to another exit that they know only to save 20 % plus 4 m, and then keep it for 30 s.
_SHARE_OF_TIME = 0.8
_METRES_SAVED = 4.0
KEEPS_TO_EXIT = 30.0
_CORNER_RADIUS = 0.8  # m within which one looks for the corner after


@inlined
def _sees(surface: Surface, person: Any, body: Any, cell: int) -> bool:
    x, y = centre(surface.column, cell)
    return walk(surface, person.cell, body.x, body.y, x, y)[0] == cell


@inlined
def find_best_field(routes: Routes, person: Any, cell: int) -> int:
    """Of the exit fields that someone knows, the nearest from a cell, or with `exit_choice` the quickest."""
    rules = routes.rules[0]
    best = NO_FIELD
    least = math.inf
    for field in range(min(len(routes.fields), EXIT_FIELDS)):
        if not person.known >> field & 1:
            continue
        way = travel_time(routes, field, cell) if rules.exit_choice else routes.fields[field, cell].distance
        way += _A_TIE * chance(rules.seed, person.id, 2**40 + field)
        if way < least:
            best = field
            least = way
    return best


@inlined
def _choose(routes: Routes, person: Any) -> None:
    """Take the field for the person's leg. With no way to any exit, wait where one will open."""
    leg = routes.legs[person.leg]
    person.must_choose = False
    person.corner = 0
    person.corners = 0
    person.steers_from = 0
    person.field = leg.field
    if leg.known:
        person.field = find_best_field(routes, person, person.cell)
        if person.field == NO_FIELD and (leg.learns or person.known != leg.known):
            person.known = leg.every_exit
            person.field = find_best_field(routes, person, person.cell)
        if person.field == NO_FIELD:
            person.field = leg.to_wait_at
    if person.field == NO_FIELD:
        person.status = NO_ROUTE if leg.known else WALKING
    else:
        has_route = way_from(routes, person.field, person.cell).distance < math.inf
        person.status = WALKING if has_route else NO_ROUTE


@inlined
def _change_to_a_quicker_exit(routes: Routes, person: Any, now: float) -> None:
    """For those who know some exits, each by a field of its own."""
    best = find_best_field(routes, person, person.cell)
    if best == NO_FIELD or now < person.chose_at + KEEPS_TO_EXIT:
        return
    worth_it = _SHARE_OF_TIME * travel_time(routes, person.field, person.cell) - _METRES_SAVED
    if travel_time(routes, best, person.cell) < worth_it:
        person.field = best
        person.chose_at = now
        person.corners = 0


@inlined
def _way_is_shut(surface: Surface, routes: Routes, person: Any, body: Any) -> bool:
    cell = person.cell
    x = 1.0 * body.x
    y = 1.0 * body.y
    for _ in range(_LOOK_AHEAD):
        entry = routes.fields[person.field, cell]
        if routes.shut[cell] and entry.distance == 0:
            return True
        to_x = x + entry.x * (CELL / 127)
        to_y = y + entry.y * (CELL / 127)
        cell, blocked = walk(surface, cell, x, y, to_x, to_y)
        if blocked >= 0:
            return bool(routes.shut[cell])
        x = to_x
        y = to_y
    return False


@inlined
def _learn(surface: Surface, routes: Routes, person: Any, body: Any) -> None:
    """Those who know only some exits learn of others from a sign, or when their way is shut or jammed."""
    rules = routes.rules[0]
    leg = routes.legs[person.leg]
    learns = leg.learns
    before = person.known
    gives_up = learns and person.jammed > _GIVES_UP_AFTER
    if gives_up or (rules.has_changes and _way_is_shut(surface, routes, person, body)):
        person.known = leg.every_exit
        person.must_choose = True
    elif learns:
        for sign in routes.signs:
            in_range = (sign.x - body.x) ** 2 + (sign.y - body.y) ** 2 < sign.range**2
            is_news = routes.size_of_field[sign.field] == leg.size and not before >> sign.field & 1
            if in_range and is_news and _sees(surface, person, body, sign.cell):
                person.known = person.known | 1 << sign.field
                person.must_choose = True


@inlined
def _follow_path(surface: Surface, routes: Routes, crowd: Crowd, person: Any, body: Any) -> None:
    """Move on to the next corner once it is in sight, and drop a path that has been lost from sight."""
    while person.corner < person.corners:
        cell = crowd.corners[person.id, person.corner]
        x, y = centre(surface.column, cell)
        if not _sees(surface, person, body, cell):
            person.corners = 0
        elif (x - body.x) ** 2 + (y - body.y) ** 2 > _CORNER_RADIUS**2 or cell == routes.legs[
            person.leg
        ].goal:
            return
        elif person.corner + 1 == person.corners:
            person.corners = 0
        elif _sees(surface, person, body, crowd.corners[person.id, person.corner + 1]):
            person.corner += 1
        else:
            return


@hot
def decide(
    surface: Surface, routes: Routes, crowd: Crowd, start: int, stop: int, now: float, soon: float
) -> None:
    """`soon` is when people will next decide; whoever is to start before then gets ready now."""
    rules = routes.rules[0]
    bodies = crowd.bodies[crowd.progress[0].buffer]
    for slot in range(start, stop):
        person = crowd.people[slot]
        body = bodies[slot]
        has_no_say = person.status == LEAVING or person.status >= HELD
        if has_no_say or (person.waits_until >= soon and not person.must_choose):
            continue
        if person.status == WALKING and not person.must_choose:
            leg = routes.legs[person.leg]
            if leg.known and person.known != leg.every_exit:
                _learn(surface, routes, person, body)
                if rules.exit_choice and routes.has_quickest[person.field]:
                    _change_to_a_quicker_exit(routes, person, now)
            person.must_choose |= not person.to_go < math.inf
        if person.must_choose or person.status == WAITING:
            _choose(routes, person)
            if person.status == WALKING and person.waits_until >= soon:
                person.status = WAITING
            elif person.status == WALKING and person.field != NO_FIELD and rules.by_travel_time:
                toss_for_a_tie(surface, routes, person, body, now)
        if now >= person.steers_from:
            steer(surface, routes, person, body, soon - now)
        _follow_path(surface, routes, crowd, person, body)
        could_yield = rules.yielding and person.jammed > _YIELDS_AFTER and person.neighbours >= rules.a_crowd
        person.is_yielding = could_yield and chance(rules.seed, person.id, int(now)) < _YIELDING_SHARE
