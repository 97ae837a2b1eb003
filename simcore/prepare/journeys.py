"""Each group's journey as legs, and the floor fields that those legs need."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
import shapely

from ..engine.state import EXIT_FIELDS, LEG, NO_FIELD, NO_LEG, SIGN
from ..errors import InputError, format_place
from ..geometry.polygons import Point
from ..scenario.distributions import Distribution
from ..scenario.groups import Group
from ..scenario.places import Sign
from ..scenario.profiles import PROFILES
from ..schema import list_settings
from ..space.locate import locate_cell
from ..space.surface import CELL, NO_CELL, flood
from .places import find_group_height
from .site import Site

_GOAL_RADIUS = 0.4  # m
_HELPERS_REACH = 0.8  # m
_NO_EXIT_NOR_POINT = 0  # a goal that parties can tell from an exit's, and that no search goes to
_FIELD_FROM = 3  # people who share a point; for fewer, a search each is cheaper than a field
_CELLS_FOR_EXITS = 40_000_000  # in all fields that smoke may add, which take 8 bytes each
_SIZE_STEP = 0.04  # m of radius. Shoulders turn, so a body fits the gaps of the size at or below its own.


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
    size: int = 0  # of the bodies that it is for
    others: str = ""  # "lifts" or "refuges", in place of exits


@dataclass
class Journeys:
    fields: list[FieldTarget] = field(default_factory=list)
    legs: np.ndarray = field(default_factory=lambda: np.zeros(0, LEG))
    signs: np.ndarray = field(default_factory=lambda: np.zeros(0, SIGN))
    first_leg: list[int] = field(default_factory=list)  # of each group
    last_leg: list[int] = field(default_factory=list)
    # Legs that controllers put people on.
    lift_legs: dict[int, int] = field(default_factory=dict)  # by size
    refuge_leg: int = NO_LEG
    helper_legs: list[int] = field(default_factory=list)  # one for each helper, whose goal changes
    carrying_leg: int = NO_LEG  # of someone whom a helper takes out
    wheeled_size: int = 0  # the size that stands for wheelchairs, or 0 if there is none
    extra_radii: list[float] = field(default_factory=lambda: [0.0])  # m beyond an adult's, of each size
    # (sizes, exits) the field to each exit alone, or NO_FIELD, for those who keep to the one that they chose
    exit_fields: np.ndarray = field(default_factory=lambda: np.zeros((0, 0), np.int16))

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


def list_target_cells(site: Site, journeys: Journeys, target: FieldTarget) -> dict[int, np.ndarray]:
    """The cells that a field leads to, by the number of each exit."""
    if target.others == "lifts":
        return site.lifts.list_target_cells(is_wheeled=target.size == journeys.wheeled_size != 0)
    if target.others == "refuges":
        return dict(enumerate(site.refuge_cells))
    if target.stop:
        return {0: _find_cells_of_stop(site, target.stop)}
    return {index: site.exit_cells[site.exits[index].name] for index in target.exits}


def _find_cells_of_stop(site: Site, stop: Stop) -> np.ndarray:
    """The cells within its radius that are joined to it there, and so not behind a wall."""
    space = site.space
    x, y, _ = space.centres(np.array([stop.cell]))[0]
    within = space.cells_in(shapely.Point(x, y).buffer(stop.radius))
    is_within = np.zeros(len(space.region), bool)
    is_within[within] = True
    return flood(space.surface.links, stop.cell, is_within, len(within) + 1)


def plan_journeys(
    site: Site,
    groups: tuple[Group, ...],
    sizes: list[int],
    stops: list[list[Stop]],
    signs: tuple[Sign, ...],
    warnings: list[str],
    *,
    changes: bool,
    has_smoke: bool,
) -> Journeys:
    """`changes` says whether any door or exit opens or closes, and `has_smoke` whether routes avoid some."""
    journeys = Journeys()
    body_sizes = _number_sizes(journeys, groups)
    journeys.exit_fields = np.full((len(journeys.extra_radii), len(site.exits)), NO_FIELD, np.int16)
    # Fields to exits come first, since each is known by a bit and always has cells.
    last_legs = [
        None if group.goal or group.loop else _plan_last_leg(site, journeys, group, size, changes)
        for group, size in zip(groups, body_sizes, strict=True)
    ]
    helpers = sum(people for group, people in zip(groups, sizes, strict=True) if group.helps)
    carrying_leg = _plan_last_leg(site, journeys, Group(count=1), 0, changes) if helpers else None
    journeys.signs = _plan_signs(site, journeys, signs, changes, warnings)
    if len(journeys.fields) > EXIT_FIELDS:
        raise InputError(
            f"Groups and signs need {len(journeys.fields)} routes to exits, and the most is {EXIT_FIELDS}. "
            "Name fewer exits, or give fewer groups a radius of their own. Parties and strangers need one "
            "for each exit."
        )
    wanted = len(journeys.fields) + int((journeys.exit_fields == NO_FIELD).sum())
    if has_smoke and len(site.exits) > 1:
        if wanted <= EXIT_FIELDS and wanted * len(site.space.region) <= _CELLS_FOR_EXITS:
            _plan_exit_fields(journeys, range(len(journeys.extra_radii)))
        else:
            warnings.append(
                f"With {len(site.exits)} exits on this much floor, people who turn from smoke are not held "
                "to their new exit, and may change it often."
            )
    lift_sizes = {
        size for group, size in zip(groups, body_sizes, strict=True) if group.use_lifts and site.lifts.lifts
    }
    to_lifts = {
        size: journeys.field_for(FieldTarget(size=size, others="lifts")) for size in sorted(lift_sizes)
    }
    has_refuge = bool(journeys.wheeled_size and site.refuges)
    to_refuges = (
        journeys.field_for(FieldTarget(size=journeys.wheeled_size, others="refuges"))
        if has_refuge
        else NO_FIELD
    )
    visits: Counter[FieldTarget] = Counter()
    for group, people, size, its_stops in zip(groups, sizes, body_sizes, stops, strict=True):
        # A search knows only the usual size of body, and no belt.
        weight = people * (_FIELD_FROM if group.loop or size or site.belts.cells else 1)
        visits.update({FieldTarget(stop=stop, size=size): weight for stop in its_stops})
    shared = {
        target: journeys.field_for(target) for target, count in visits.most_common() if count >= _FIELD_FROM
    }

    legs: list[np.ndarray] = []
    for group, size, its_stops, last_leg in zip(groups, body_sizes, stops, last_legs, strict=True):
        journeys.first_leg.append(len(legs))
        waits = [waypoint.wait for waypoint in group.waypoints or ()]
        for place, stop in enumerate(its_stops):
            is_goal = place == len(waits)
            loops = group.loop and place == len(waits) - 1
            leg = _make_leg(size)
            leg["goal"] = stop.cell
            leg["next"] = NO_LEG if is_goal else journeys.first_leg[-1] if loops else len(legs) + 1
            leg["radius"] = stop.radius
            leg["wait"] = 0 if is_goal else waits[place]
            leg["field"] = shared.get(FieldTarget(stop=stop, size=size), NO_FIELD)
            legs.append(leg)
        if last_leg is not None:
            legs.append(last_leg)
        journeys.last_leg.append(len(legs) - 1)
    journeys.lift_legs = {size: _add_leg_to_wait(legs, size, field) for size, field in to_lifts.items()}
    if has_refuge:
        journeys.refuge_leg = _add_leg_to_wait(legs, journeys.wheeled_size, to_refuges)
    if carrying_leg is not None:
        journeys.helper_legs = [_add_leg_to_wait(legs, 0, NO_FIELD) for _ in range(helpers)]
        journeys.carrying_leg = len(legs)
        legs.append(carrying_leg)
    journeys.legs = np.array(legs, LEG)
    return journeys


def _number_sizes(journeys: Journeys, groups: tuple[Group, ...]) -> list[int]:
    """The size of each group's bodies. Wheelchairs have the last."""
    extra_radii = [0.0 if group.is_wheeled else find_extra_radius(group) for group in groups]
    journeys.extra_radii = sorted({0.0, *extra_radii})
    numbers = [journeys.extra_radii.index(extra) for extra in extra_radii]
    if any(group.is_wheeled for group in groups):
        journeys.wheeled_size = len(journeys.extra_radii)
        journeys.extra_radii.append(0.0)
    return [
        journeys.wheeled_size if group.is_wheeled else number
        for group, number in zip(groups, numbers, strict=True)
    ]


def _add_leg_to_wait(legs: list[np.ndarray], size: int, field: int) -> int:
    """A leg at whose end people stand until a controller sends them on. Returns its number."""
    leg = _make_leg(size)
    leg["goal"] = _NO_EXIT_NOR_POINT
    leg["field"] = field
    leg["next"] = len(legs)
    leg["wait"] = np.inf
    leg["radius"] = _HELPERS_REACH
    legs.append(leg)
    return len(legs) - 1


def _plan_exit_fields(journeys: Journeys, sizes: Iterable[int]) -> None:
    for size in sizes:
        for exit in range(journeys.exit_fields.shape[1]):
            journeys.exit_fields[size, exit] = journeys.field_for(FieldTarget((exit,), size=size))


def find_extra_radius(group: Group) -> float:
    """By how many m the group's widest bodies exceed an adult's radius, in whole steps."""
    radius = group.radius or PROFILES[group.profile].radius
    if isinstance(radius, Distribution):
        likely = math.inf if radius.mean is None or radius.sd is None else radius.mean + 3 * radius.sd
        radius = min(likely, radius.max or list_settings(Group)["radius"].high)
    steps = math.floor((radius - PROFILES["adult"].radius) / _SIZE_STEP + 1e-6)
    return max(steps, 0) * _SIZE_STEP


def _make_leg(size: int) -> np.ndarray:
    leg = np.zeros((), LEG)
    leg["goal"] = NO_CELL
    leg["next"] = NO_LEG
    leg["field"] = NO_FIELD
    leg["to_wait_at"] = NO_FIELD
    leg["size"] = size
    return leg


def _field_to_exit(site: Site, journeys: Journeys, name: str, size: int, changes: bool) -> int:
    exits = (list(site.exit_cells).index(name),)
    return journeys.field_for(FieldTarget(exits, sees="remembered" if changes else "now", size=size))


def _plan_last_leg(site: Site, journeys: Journeys, group: Group, size: int, changes: bool) -> np.ndarray:
    """The leg to an exit."""
    leg = _make_leg(size)
    all_exits = tuple(range(len(site.exits)))
    if group.exit is None or changes:
        leg["every_exit"] = _bit(journeys.field_for(FieldTarget(all_exits, size=size)))
    if changes:
        leg["to_wait_at"] = journeys.field_for(FieldTarget(all_exits, sees="later", size=size))
    names = group.known_exits or ([group.exit] if group.exit else [])
    known = {_bit(_field_to_exit(site, journeys, name, size, changes)) for name in names}
    if group.goes_by_others and group.exit is None:
        # To take another's exit, and keep to it, they need a field to each.
        _plan_exit_fields(journeys, [size])
        known = known or set(map(_bit, journeys.exit_fields[size].tolist()))
    leg["known"] = sum(known) or leg["every_exit"]
    leg["learns"] = bool(group.known_exits)
    return leg


def _bit(field: int) -> int:
    return 1 << field if field < EXIT_FIELDS else 0  # too many are refused once all are counted


def _plan_signs(
    site: Site, journeys: Journeys, signs: tuple[Sign, ...], changes: bool, warnings: list[str]
) -> np.ndarray:
    """A row for each sign and each size of body."""
    rows = []
    for sign in signs:
        cell = locate_cell(site.space, sign.position, None, f"Sign {sign.name!r}", warnings)
        x, y = (site.space.surface.column[cell] + 0.5) * CELL
        for size in range(len(journeys.extra_radii)):
            rows.append((cell, x, y, sign.range, _field_to_exit(site, journeys, sign.exit, size, changes)))
    return np.array(rows, SIGN)
