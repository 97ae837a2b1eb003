"""Planning with A*: the way to a personal goal, and the way round a jam."""

from typing import Any

import numpy as np

from ..jit import as_int, hot
from ..routing.astar import NO_GOAL, Search, extra_cost, find_path, pull_straight
from ..routing.costs import spread
from ..space.surface import NO_CELL, Surface, nearest_navigable
from .neighbours import find_people_within
from .state import NO_FIELD, NO_ROUTE, WALKING, Crowd, Grid, Routes

_PATIENCE_AT_EDGE = 1.5  # s
_PATIENCE = 4.5  # s
_CROWD_RADIUS = 5.0  # m
# others within that radius, at the edge of a crowd
_MIN_AT_EDGE = 11
_MAX_AT_EDGE = 20
_SLOW_SPEED = 0.35  # m/s; slower people count as congestion
_HORIZON = 6.0  # m; a detour ends when it is this much nearer the target
_A_DETOUR = 4.5  # m longer than the usual way; anything less only jumps the queue
_DETOUR_NODES = 30_000  # in one search
_IN_A_JAM = 8.0  # m from the searcher within which congestion is marked
# Nodes that detours may use in a round. They bound the cost, and keep a whole queue from turning at once.
# Each futile search in a row makes the next dearer, so a queue with no way round costs little.
_NODES_A_ROUND = 12_000
_NODES_A_LOOK = 10  # what counting the people round someone costs
_MAX_FUTILE = 6


@hot
def _plan(surface: Surface, routes: Routes, search: Search, crowd: Crowd, person: Any) -> int:
    """Give a person a new path, or none if there is none worth taking. Returns the nodes used."""
    person.corner = 0
    person.corners = 0
    if person.field >= len(routes.fields) or routes.legs[person.leg].size:
        return 0  # a search needs a field's cells for its estimate, and knows only the usual size of body
    start = nearest_navigable(surface, person.cell)
    if start == NO_CELL:
        return 0
    field = routes.fields[max(person.field, 0)]  # not read by a search for a goal
    goal = as_int(NO_GOAL)
    most_nodes = _DETOUR_NODES
    if person.field == NO_FIELD:
        goal = routes.legs[person.leg].goal
        most_nodes = len(search.cost)
    near_enough = 0.0 if person.field == NO_FIELD else max(field[start].distance - _HORIZON, 0.0)
    end, nodes = find_path(surface, search, start, int(goal), field, near_enough, most_nodes)
    if end == NO_CELL and person.field == NO_FIELD:
        person.status = NO_ROUTE
    if end != NO_CELL and (person.field == NO_FIELD or extra_cost(surface, search, field, end) > _A_DETOUR):
        person.corners = pull_straight(surface, search, end, crowd.corners[person.id])
    return nodes


@hot
def plan_to_goals(surface: Surface, routes: Routes, search: Search, crowd: Crowd) -> None:
    for slot in range(crowd.progress[0].slots):
        person = crowd.people[slot]
        if person.field == NO_FIELD and person.status == WALKING and person.corner >= person.corners:
            _plan(surface, routes, search, crowd, person)


@hot
def _mark_congestion(
    surface: Surface,
    search: Search,
    crowd: Crowd,
    slots: np.ndarray,
    size: int,
    people: int,
    cells: np.ndarray,
) -> None:
    bodies = crowd.bodies[crowd.progress[0].buffer]
    for index in range(size):
        slot = int(max(slots[index], -1 - slots[index]))
        if bodies[slot].vx ** 2 + bodies[slot].vy ** 2 < _SLOW_SPEED**2:
            spread(surface.links, search.congestion, crowd.people[slot].cell, people, cells)


@hot
def plan_round_jams(
    surface: Surface,
    routes: Routes,
    search: Search,
    crowd: Crowd,
    grid: Grid,
    now: float,
    found: np.ndarray,
    cells: np.ndarray,
) -> None:
    """Let jammed people plan again over the congestion round them, in turn, while this round's nodes last."""
    progress = crowd.progress[0]
    bodies = crowd.bodies[progress.buffer]
    progress.nodes = min(progress.nodes, 0) + _NODES_A_ROUND + progress.slots
    for _ in range(progress.slots):
        if progress.nodes <= 0:
            break
        progress.turn = (progress.turn + 1_000_003) % progress.slots  # a prime, so turns are scattered
        person = crowd.people[progress.turn]
        body = bodies[progress.turn]
        waited = min(person.jammed, now - person.planned_at)
        follows_travel_time = routes.rules[0].by_travel_time and person.field != NO_FIELD
        if person.status != WALKING or waited < _PATIENCE_AT_EDGE or follows_travel_time:
            continue
        radius = _CROWD_RADIUS
        for _ in range(2):  # first to tell the edge of a crowd, then for the congestion
            size = find_people_within(grid, body.x, body.y, person.z, 0.0, radius, found)
            if radius == _CROWD_RADIUS and waited < _PATIENCE and not _MIN_AT_EDGE < size <= _MAX_AT_EDGE + 1:
                break
            radius = _IN_A_JAM
        progress.nodes -= _NODES_A_LOOK
        if radius == _CROWD_RADIUS:
            continue
        _mark_congestion(surface, search, crowd, found[1], size, as_int(1), cells)
        nodes = _plan(surface, routes, search, crowd, person) + 10 * size
        _mark_congestion(surface, search, crowd, found[1], size, as_int(-1), cells)
        person.planned_at = now
        progress.futile_searches = 0 if person.corners else min(progress.futile_searches + 1, _MAX_FUTILE)
        progress.nodes -= nodes * (1 + progress.futile_searches)
