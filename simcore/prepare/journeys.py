"""Each group's journey as legs, and the floor fields that those legs need."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np
import shapely

from ..engine.state import LEG, NO_FIELD, NO_LEG, SIGN
from ..errors import InputError, format_place
from ..geometry.polygons import Point
from ..scenario.groups import Group
from ..scenario.places import Sign
from ..space.locate import locate_cell
from ..space.surface import CELL
from .places import find_group_height
from .site import Site

_GOAL_RADIUS = 0.4  # m
_FIELD_FROM = 3  # people who share a point; for fewer, a search each is cheaper than a field
_MAX_CLASSES = 4  # fields that share out the exits
_MAX_EXIT_FIELDS = 62  # a person knows them by the bits of one number


@dataclass(frozen=True)
class Stop:
    cell: int
    radius: float  # m


@dataclass(frozen=True)
class FieldTarget:
    """What a field leads to."""

    exits: tuple[int, ...] = ()
    stop: Stop | None = None
    # Which doors and exits count as open: those that are "now", also those opening "later", or all, as
    # "remembered" by people who know only some exits.
    sees: str = "now"


@dataclass
class Journeys:
    fields: list[FieldTarget] = field(default_factory=list)
    legs: np.ndarray = field(default_factory=lambda: np.zeros(0, LEG))
    signs: np.ndarray = field(default_factory=lambda: np.zeros(0, SIGN))
    first_leg: list[int] = field(default_factory=list)  # of each group
    every_exit: int = 0  # as bits
    to_wait_at: int = NO_FIELD

    def field_for(self, target: FieldTarget) -> int:
        if target not in self.fields:
            self.fields.append(target)
        return self.fields.index(target)


def _list_stops(group: Group) -> list[tuple[str, Point, float]]:
    """What messages call each waypoint and the goal, with its position and its radius in m."""
    points = [
        (f"Waypoint {number}", waypoint.position, waypoint.radius)
        for number, waypoint in enumerate(group.waypoints or (), 1)
    ]
    if group.goal:
        points.append(("The goal", group.goal, _GOAL_RADIUS))
    return points


def locate_stops(site: Site, group: Group, warnings: list[str]) -> list[Stop]:
    """A group's waypoints, then its goal. A point with no height lies on the group's own floor."""
    z = find_group_height(site.space, group)
    return [
        Stop(locate_cell(site.space, position, z, f"{what} of group {group.name!r}", warnings), radius)
        for what, position, radius in _list_stops(group)
    ]


def describe_unreachable_stops(
    site: Site, groups: tuple[Group, ...], stops: list[list[Stop]], starts: list[np.ndarray]
) -> list[str]:
    """A warning for each waypoint or goal that its group cannot reach from its `starts`, which are cells."""
    space = site.space
    warnings = []
    for group, its_stops, cells in zip(groups, stops, starts, strict=True):
        for (what, point, _), stop in zip(_list_stops(group), its_stops, strict=True):
            if not (space.region[cells] == space.region[stop.cell]).any():
                warnings.append(
                    f"{what} of group {group.name!r} at {format_place(point)} is out of reach "
                    "from where the group starts. Move it, or join the two floors."
                )
    return warnings


def list_target_cells(site: Site, target: FieldTarget) -> dict[int, np.ndarray]:
    """The cells that a field leads to, by the number of each exit."""
    if target.stop:
        return {0: _find_cells_of_stop(site, target.stop)}
    return {index: site.exit_cells[site.exits[index].name] for index in target.exits}


def _find_cells_of_stop(site: Site, stop: Stop) -> np.ndarray:
    """The cells within its radius that are joined to it there, and so not behind a wall."""
    space = site.space
    x, y, _ = space.centres(np.array([stop.cell]))[0]
    within = space.cells_in(shapely.Point(x, y).buffer(stop.radius))
    reached = np.array([stop.cell])
    front = reached
    while len(front):
        front = np.setdiff1d(np.intersect1d(space.surface.links[front], within), reached)
        reached = np.append(reached, front)
    return reached


def plan_journeys(
    site: Site,
    groups: tuple[Group, ...],
    sizes: list[int],
    stops: list[list[Stop]],
    signs: tuple[Sign, ...],
    changes: bool,
    warnings: list[str],
) -> Journeys:
    """`changes` says whether any door or exit opens or closes."""
    journeys = Journeys()
    number = {name: index for index, name in enumerate(site.exit_cells)}

    def bit(exits: tuple[int, ...], sees: str) -> int:
        index = journeys.field_for(FieldTarget(exits, sees=sees if changes else "now"))
        if index >= _MAX_EXIT_FIELDS:
            raise InputError(
                f"Groups and signs can name at most {_MAX_EXIT_FIELDS - _MAX_CLASSES} exits. Name fewer."
            )
        return 1 << index

    leavers = [group for group in groups if not (group.goal or group.loop)]
    if any(group.exit is None for group in leavers) or (changes and leavers):
        journeys.every_exit = sum(bit(exits, "now") for exits in _classes_of_exits(site))
    known = {
        group.name: sum(
            {bit((number[name],), "remembered") for name in group.known_exits or [group.exit or ""]}
        )
        for group in leavers
        if group.exit or group.known_exits
    }
    journeys.signs = np.zeros(len(signs), SIGN)
    for index, sign in enumerate(signs):
        cell = locate_cell(site.space, sign.position, None, f"Sign {sign.name!r}", warnings)
        x, y = (site.space.surface.column[cell] + 0.5) * CELL
        journeys.signs[index] = (
            cell,
            x,
            y,
            sign.range,
            bit((number[sign.exit],), "remembered").bit_length() - 1,
        )
    if changes and leavers:
        journeys.to_wait_at = journeys.field_for(FieldTarget(tuple(number.values()), sees="later"))

    visits: Counter[Stop] = Counter()
    for group, size, its_stops in zip(groups, sizes, stops, strict=True):
        visits.update(dict.fromkeys(its_stops, size * (_FIELD_FROM if group.loop else 1)))
    legs: list[tuple[float, ...]] = []
    for group, its_stops in zip(groups, stops, strict=True):
        journeys.first_leg.append(len(legs))
        waits = [waypoint.wait for waypoint in group.waypoints or ()]
        for place, stop in enumerate(its_stops):
            shared = journeys.field_for(FieldTarget(stop=stop)) if visits[stop] >= _FIELD_FROM else NO_FIELD
            is_goal = place == len(waits)
            loops = group.loop and place == len(waits) - 1
            after = NO_LEG if is_goal else journeys.first_leg[-1] if loops else len(legs) + 1
            legs.append((0, stop.cell, after, stop.radius, 0 if is_goal else waits[place], shared, False))
        if not (group.goal or group.loop):
            legs.append(
                (
                    known.get(group.name, journeys.every_exit),
                    -1,
                    NO_LEG,
                    0,
                    0,
                    NO_FIELD,
                    bool(group.known_exits),
                )
            )
    journeys.legs = np.array(legs, LEG)
    return journeys


def _classes_of_exits(site: Site) -> list[tuple[int, ...]]:
    """The exits shared out among a few fields, with those that are near each other in different ones.

    Everyone can then choose among their nearest exits, and memory does not grow with the number of exits.
    """
    places = np.array([site.space.centres(cells).mean(axis=0) for cells in site.exit_cells.values()])
    classes: list[list[int]] = [[index] for index in range(min(len(places), _MAX_CLASSES))]
    for index in range(len(classes), len(places)):
        furthest = max(
            classes, key=lambda members: np.linalg.norm(places[members] - places[index], axis=1).min()
        )
        furthest.append(index)
    return [tuple(members) for members in classes]
