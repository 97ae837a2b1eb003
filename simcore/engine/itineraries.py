"""Each group's plan as legs, and the distance fields that those legs need."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np
import shapely

from ..errors import InputError
from ..group import Group
from ..places import Point, Sign
from ..space.locating import cell_at
from ..space.surface import CELL
from .site import Site
from .state import LEG, NO_FIELD, NO_LEG, SIGN

_GOAL_RADIUS = 0.4  # m
_FIELD_FROM = 3  # people who share a point; for fewer, a search each is cheaper than a field
_MOST_CLASSES = 4  # fields that share out the exits
_MOST_EXIT_FIELDS = 62  # a person knows them by the bits of one number


@dataclass(frozen=True)
class Stop:
    cell: int
    radius: float  # m


@dataclass(frozen=True)
class FieldPlan:
    """What a field leads to."""

    exits: tuple[int, ...] = ()
    stop: Stop | None = None
    # Which doors and exits count as open: those that are "now", also those opening "later", or all, as
    # "remembered" by people who know only some exits.
    sees: str = "now"


@dataclass
class Itineraries:
    fields: list[FieldPlan] = field(default_factory=list)
    legs: np.ndarray = field(default_factory=lambda: np.zeros(0, LEG))
    signs: np.ndarray = field(default_factory=lambda: np.zeros(0, SIGN))
    first_leg: list[int] = field(default_factory=list)  # of each group
    every_exit: int = 0  # as bits
    to_wait_at: int = NO_FIELD

    def field_for(self, plan: FieldPlan) -> int:
        if plan not in self.fields:
            self.fields.append(plan)
        return self.fields.index(plan)


def stops_of(site: Site, group: Group, warnings: list[str]) -> list[Stop]:
    """A group's waypoints, then its goal."""

    def stop(what: str, position: Point, radius: float) -> Stop:
        return Stop(
            cell_at(site.space, position, group.z, f"{what} of group {group.name!r}", warnings), radius
        )

    stops = [
        stop(f"Waypoint {n}", point.position, point.radius)
        for n, point in enumerate(group.waypoints or (), 1)
    ]
    return stops + ([stop("The goal", group.goal, _GOAL_RADIUS)] if group.goal else [])


def cells_of_stop(site: Site, stop: Stop) -> np.ndarray:
    """The cells within its radius that are joined to it there, and so not behind a wall."""
    space = site.space
    x, y, _ = space.centres(np.array([stop.cell]))[0]
    within, reached = space.cells_in(shapely.Point(x, y).buffer(stop.radius)), np.array([stop.cell])
    front = reached
    while len(front):
        front = np.setdiff1d(np.intersect1d(space.surface.links[front], within), reached)
        reached = np.append(reached, front)
    return reached


def plan_itineraries(
    site: Site, groups: tuple[Group, ...], sizes: list[int], stops: list[list[Stop]], signs: tuple[Sign, ...],
    changes: bool, warnings: list[str],
) -> Itineraries:  # fmt: skip
    """`changes` says whether any door or exit opens or closes."""
    plans, number = Itineraries(), {name: index for index, name in enumerate(site.exit_cells)}

    def bit(exits: tuple[int, ...], sees: str) -> int:
        index = plans.field_for(FieldPlan(exits, sees=sees if changes else "now"))
        if index >= _MOST_EXIT_FIELDS:
            raise InputError(
                f"Groups and signs can name at most {_MOST_EXIT_FIELDS - _MOST_CLASSES} exits. Name fewer."
            )
        return 1 << index

    leavers = [group for group in groups if not (group.goal or group.loop)]
    if any(group.exit is None for group in leavers) or (changes and leavers):
        plans.every_exit = sum(bit(exits, "now") for exits in _classes_of_exits(site))
    known = {
        group.name: sum(
            {bit((number[name],), "remembered") for name in group.known_exits or [group.exit or ""]}
        )
        for group in leavers
        if group.exit or group.known_exits
    }
    plans.signs = np.zeros(len(signs), SIGN)
    for index, sign in enumerate(signs):
        cell = cell_at(site.space, sign.position, None, f"Sign {sign.name!r}", warnings)
        x, y = (site.space.surface.column[cell] + 0.5) * CELL
        plans.signs[index] = (
            cell,
            x,
            y,
            sign.range,
            bit((number[sign.exit],), "remembered").bit_length() - 1,
        )
    if changes and leavers:
        plans.to_wait_at = plans.field_for(FieldPlan(tuple(number.values()), sees="later"))

    visits: Counter[Stop] = Counter()
    for group, size, its_stops in zip(groups, sizes, stops, strict=True):
        visits.update(dict.fromkeys(its_stops, size * (_FIELD_FROM if group.loop else 1)))
    legs: list[tuple[float, ...]] = []
    for group, its_stops in zip(groups, stops, strict=True):
        plans.first_leg.append(len(legs))
        waits = [waypoint.wait for waypoint in group.waypoints or ()]
        for place, stop in enumerate(its_stops):
            shared = plans.field_for(FieldPlan(stop=stop)) if visits[stop] >= _FIELD_FROM else NO_FIELD
            is_goal, loops = place == len(waits), group.loop and place == len(waits) - 1
            after = NO_LEG if is_goal else plans.first_leg[-1] if loops else len(legs) + 1
            legs.append((0, stop.cell, after, stop.radius, 0 if is_goal else waits[place], shared, False))
        if not (group.goal or group.loop):
            legs.append(
                (known.get(group.name, plans.every_exit), -1, NO_LEG, 0, 0, NO_FIELD, bool(group.known_exits))
            )
    plans.legs = np.array(legs, LEG)
    return plans


def _classes_of_exits(site: Site) -> list[tuple[int, ...]]:
    """The exits shared out among a few fields, with those that are near each other in different ones.

    Everyone can then choose among their nearest exits, and memory does not grow with the number of exits.
    """
    places = np.array([site.space.centres(cells).mean(axis=0) for cells in site.exit_cells.values()])
    classes: list[list[int]] = [[index] for index in range(min(len(places), _MOST_CLASSES))]
    for index in range(len(classes), len(places)):
        furthest = max(
            classes, key=lambda members: np.linalg.norm(places[members] - places[index], axis=1).min()
        )
        furthest.append(index)
    return [tuple(members) for members in classes]
