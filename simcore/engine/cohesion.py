"""People who go by others: parties that keep together, and strangers who follow the crowd."""

import math
from typing import Any

import numpy as np

from ..jit import hot, inlined
from ..space.surface import Surface
from .chance import chance
from .neighbours import find_people_within, in_sight
from .route_choice import KEEPS_TO_EXIT
from .state import NO_FIELD, NO_PARTY, WALKING, Crowd, Grid, Routes
from .ways import travel_time

# Those who are further ahead of the last than this slow down, to a crawl within as many m more.
_TOGETHER = 0.5  # m
_IN_STEP = 0.5  # m behind the first, beyond which the others walk at their own speed
_MORE_A_MEMBER = 0.15  # m
_SLOWING_WITHIN = 1.0  # m
_CRAWL = 0.1  # of the slowest one's speed
# Waiting in a crush locks it, so people there let go.
_CRUSH_SIGHT = 1.2  # m within which one has a full list of neighbours
_CRUSH_JAMMED = 2.0  # s
_LETS_GO_FOR = 5.0  # s

_LOOKS_WITHIN = 6.0  # m
_LOOKS_EACH_SECOND = 0.5  # the chance that a stranger does
_LONGER_IS_FOLLOWED = 1.5  # times as long as their own way
_MOMENT = 2**41  # for `chance`, which no step has


@inlined
def _take_exit(routes: Routes, person: Any, exit: int) -> bool:
    """Head for that exit alone, if there is a way to it."""
    field = routes.exit_fields[routes.legs[person.leg].size, exit]
    if field == NO_FIELD or not routes.fields[field, person.cell].distance < math.inf:
        return False
    person.field = field
    person.target = exit
    return True


@inlined
def _keep_pace(party: Any, person: Any, extra: Any, now: float) -> None:
    if person.sight < _CRUSH_SIGHT or person.jammed > _CRUSH_JAMMED:
        extra.lets_go_until = now + _LETS_GO_FOR
    together = _TOGETHER + _MORE_A_MEMBER * party.members
    if person.to_go > party.first + _IN_STEP:
        return  # to close up
    extra.pace = party.slowest
    if now >= extra.lets_go_until:
        extra.pace *= min(max(1 - (party.last - person.to_go - together) / _SLOWING_WITHIN, _CRAWL), 1.0)


@hot
def keep_parties_together(routes: Routes, crowd: Crowd, now: float) -> None:
    """The member with the lowest rank leads.

    Those on the same stretch as the leader are the party for now.
    """
    people = crowd.people
    for party in crowd.parties:
        party.leader = -1
        party.members = 0
        party.slowest = math.inf
        party.first = math.inf
        party.last = 0
    for stage in range(3):
        for slot in range(crowd.progress[0].slots):
            person = people[slot]
            extra = crowd.extras[person.id]
            if extra.party == NO_PARTY or person.status != WALKING:
                continue
            party = crowd.parties[extra.party]
            if stage == 0:
                extra.pace = math.inf
                if party.leader < 0 or extra.rank < crowd.extras[people[party.leader].id].rank:
                    party.leader = slot
                continue
            leader = people[party.leader]
            if routes.legs[person.leg].goal != routes.legs[leader.leg].goal or not person.to_go < math.inf:
                continue
            if stage == 1:
                party.members += 1
                party.slowest = min(party.slowest, person.speed)
                party.first = min(party.first, person.to_go)
                party.last = max(party.last, person.to_go)
                continue
            _keep_pace(party, person, extra, now)
            follows = slot != party.leader and routes.legs[person.leg].known != 0
            if follows and _take_exit(routes, person, leader.target):
                person.known = 1 << person.field


@inlined
def _heads_out(routes: Routes, person: Any) -> bool:
    return bool(person.status == WALKING and routes.legs[person.leg].known != 0)


@hot
def follow_others(
    surface: Surface, routes: Routes, crowd: Crowd, grid: Grid, now: float, found: np.ndarray
) -> None:
    """A stranger takes the exit of someone in sight, if more of those in sight do than take their own."""
    seed = routes.rules[0].seed
    moment = _MOMENT + 2 * crowd.progress[0].step
    for slot in range(crowd.progress[0].slots):
        person = crowd.people[slot]
        if not (crowd.extras[person.id].is_stranger and _heads_out(routes, person)):
            continue
        if chance(seed, person.id, moment) > _LOOKS_EACH_SECOND:
            continue
        size = find_people_within(
            grid, grid.place[0, slot], grid.place[1, slot], person.z, 0.0, _LOOKS_WITHIN, found
        )
        seen = 0
        for index in range(size):
            other = crowd.people[int(max(found[1, index], -1 - found[1, index]))]
            if (
                other.id != person.id
                and _heads_out(routes, other)
                and in_sight(surface, person.cell, other.cell)
            ):
                found[0, seen] = other.target
                seen += 1
        if not seen:
            continue
        exit = int(found[0, int(seen * chance(seed, person.id, moment + 1))])
        more = 0
        for index in range(seen):
            more += int(found[0, index] == exit) - int(found[0, index] == person.target)
        field = routes.exit_fields[routes.legs[person.leg].size, exit]
        if more <= 0 or field == NO_FIELD or now < person.chose_at + KEEPS_TO_EXIT:
            continue
        longest = _LONGER_IS_FOLLOWED * travel_time(routes, person.field, person.cell)
        if travel_time(routes, field, person.cell) < longest and _take_exit(routes, person, exit):
            person.known |= 1 << field
            person.chose_at = now
