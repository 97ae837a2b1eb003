"""Planning with A*: the way to a personal goal, and the way round a jam."""

import math
from typing import Any

import numpy as np

from ..jit import hot, inlined
from ..routing.astar import NO_GOAL, Search, find_path, pull_straight
from ..routing.congestion import spread
from ..routing.fields import Fields
from ..space.surface import NO_CELL, Surface, centre, nearest_roomy, walk
from .neighbours import Grid, people_within
from .state import NO_FIELD, WALKING, Crowd

JAM_SPEED = 0.1  # m/s
_PATIENCE_AT_EDGE = 1.5  # s
_PATIENCE = 4.5  # s
_CROWD_RADIUS = 5.0  # m
_EDGE_LEAST, _EDGE_MOST = 11, 20  # others within that radius, at the edge of a crowd
_SLOW_SPEED = 0.35  # m/s; slower people count as congestion
_HORIZON = 8.0  # m; a detour ends when it is this much nearer the target
_DETOUR_NODES = 40_000  # in one search
# Nodes that detours may use in a round. They bound the cost, and keep a whole queue from turning at once.
_NODES_A_ROUND = 10_000
_NODES_A_PERSON = 2
_WAYPOINT_RADIUS = 0.8  # m within which one looks for the waypoint after


@inlined
def _sees(surface: Surface, person: Any, body: Any, cell: int) -> bool:
    x, y = centre(surface.column, cell)
    return walk(surface, person.cell, body.x, body.y, x, y)[0] == cell


@hot
def follow_paths(surface: Surface, crowd: Crowd, start: int, stop: int) -> None:
    """Move on to the next waypoint once it is in sight, and drop a path that has been lost from sight."""
    bodies = crowd.bodies[crowd.progress[0].buffer]
    for slot in range(start, stop):
        person, body = crowd.people[slot], bodies[slot]
        while person.waypoint < person.waypoints:
            cell = crowd.waypoints[person.id, person.waypoint]
            x, y = centre(surface.column, cell)
            apart = math.sqrt((x - body.x) ** 2 + (y - body.y) ** 2)
            if not _sees(surface, person, body, cell):
                person.waypoints = 0
            elif apart > _WAYPOINT_RADIUS or cell == person.goal:
                break
            elif person.waypoint + 1 == person.waypoints:
                person.waypoints = 0
            elif _sees(surface, person, body, crowd.waypoints[person.id, person.waypoint + 1]):
                person.waypoint += 1
            else:
                break


@hot
def _plan(surface: Surface, fields: Fields, search: Search, crowd: Crowd, person: Any) -> int:
    """Give a person a new path, or none if the search gives up. Returns the nodes used."""
    person.waypoint = person.waypoints = 0
    start = nearest_roomy(surface, person.cell)
    if start == NO_CELL:
        return 0
    if person.field == NO_FIELD:
        end, nodes = find_path(surface, search, start, person.goal, search.cost, 0.0, len(search.cost))
    else:
        field = fields.distance[person.field]
        near_enough = max(field[start] - _HORIZON, 0.0)
        end, nodes = find_path(surface, search, start, NO_GOAL, field, near_enough, _DETOUR_NODES)
    if end != NO_CELL:
        person.waypoints = pull_straight(surface, search, end, crowd.waypoints[person.id])
    return nodes


@hot
def plan_to_goals(surface: Surface, fields: Fields, search: Search, crowd: Crowd) -> None:
    for slot in range(crowd.progress[0].slots):
        person = crowd.people[slot]
        if person.field == NO_FIELD and person.status == WALKING and person.waypoint >= person.waypoints:
            _plan(surface, fields, search, crowd, person)


@hot
def _mark_congestion(surface: Surface, search: Search, crowd: Crowd, people: int, found: np.ndarray) -> None:
    bodies = crowd.bodies[crowd.progress[0].buffer]
    for slot in range(crowd.progress[0].slots):
        if bodies[slot].vx ** 2 + bodies[slot].vy ** 2 < _SLOW_SPEED**2:
            spread(surface.links, search.congestion, crowd.people[slot].cell, people, found)


@hot
def plan_round_jams(
    surface: Surface, fields: Fields, search: Search, crowd: Crowd, grid: Grid, found: np.ndarray,
    squared: np.ndarray,
) -> None:  # fmt: skip
    """Let jammed people plan again over the congestion cost, in turn, while this round's nodes last."""
    progress = crowd.progress[0]
    bodies = crowd.bodies[progress.buffer]
    progress.nodes = min(progress.nodes, 0) + _NODES_A_ROUND + _NODES_A_PERSON * progress.slots
    marked = False
    for _ in range(progress.slots):
        if progress.nodes <= 0:
            break
        progress.turn = (progress.turn + 1_000_003) % progress.slots  # a prime, so turns are scattered
        person = crowd.people[progress.turn]
        if person.slow_for < _PATIENCE_AT_EDGE:
            continue
        if person.slow_for < _PATIENCE:
            others = people_within(grid, crowd.people, bodies, progress.turn, _CROWD_RADIUS, found, squared)
            if not _EDGE_LEAST <= others <= _EDGE_MOST:
                continue
        if not marked:
            _mark_congestion(surface, search, crowd, 1, found)
            marked = True
        progress.nodes -= _plan(surface, fields, search, crowd, person)
        person.slow_for = 0
    if marked:
        _mark_congestion(surface, search, crowd, -1, found)
