"""A scenario's [occupancy]: each room's use and load, and the pre-movement times."""

import math
from collections import Counter, defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from ..errors import InputError, at_place, list_some
from ..geometry.building import Building
from ..geometry.polygons import apportion
from ..geometry.room_graph import FoundRoom
from ..rooms import GIVEN, GUESSED, NAMED, SHAPED
from ..scenario.distributions import Distribution, find_longest
from ..scenario.groups import Group
from ..scenario.places import Room
from ..scenario.project import Occupancy
from ..scenario.scenario import Scenario
from ..scenario.settings import Settings
from ..scenario.uses import CIRCULATION, Tables, spell
from ..schema import list_settings, suggest
from ..space.space import NO_ROOM
from .site import Site

_USUAL_USE = "office"
_ROOM_TO_STAND = 0.25  # m from any wall
_SAME_FLOOR = 1.0  # m


class RoomUse(NamedTuple):
    use: str
    known: str


class Loads(NamedTuple):
    """By the index of each room."""

    people: dict[int, int]
    area_each: dict[int, float]  # m²


def _pick_row(name: str, rows: dict[str, object], kind: str) -> str:
    if spell(name) not in rows:
        raise InputError(f"no {kind} is named {name!r}. {suggest(spell(name), rows)}")
    return spell(name)


def find_uses(site: Site, scenario: Scenario, listed: dict[int, Room], tables: Tables) -> list[RoomUse]:
    rooms = site.space.graph.rooms
    geometry = scenario.geometry
    labelled = {space.name for space in geometry.labels.spaces} if isinstance(geometry, Building) else set()
    uses: list[RoomUse | None] = []
    for index, room in enumerate(rooms):
        if index in listed and listed[index].use:
            with at_place(f"[[rooms]] {room.name!r}: use"):
                uses.append(RoomUse(_pick_row(listed[index].use, dict(tables.uses), "use"), GIVEN))
            continue
        use = tables.recognise(room.use) or tables.recognise(room.name)
        is_named = room.name in labelled or room.name.rpartition(" (")[0] in labelled
        uses.append(None if use is None else RoomUse(use, NAMED if is_named else SHAPED))
    guess = _find_main_use(rooms, uses)
    if scenario.occupancy is not None and scenario.occupancy.default_use:
        with at_place("[occupancy]: default_use"):
            guess = _pick_row(scenario.occupancy.default_use, dict(tables.uses), "use")
    return [use or RoomUse(guess, GUESSED) for use in uses]


def _find_main_use(rooms: tuple[FoundRoom, ...], uses: list[RoomUse | None] | list[RoomUse]) -> str:
    """The one with the most floor."""
    areas: dict[str, float] = defaultdict(float)
    for room, use in zip(rooms, uses, strict=True):
        if use is not None and use.use not in CIRCULATION:
            areas[use.use] += room.area
    return max(areas, key=areas.__getitem__, default=_USUAL_USE)


def load_rooms(
    site: Site,
    scenario: Scenario,
    uses: list[RoomUse],
    tables: Tables,
    counted: set[int],
    warnings: list[str],
) -> Loads:
    """The people of all rooms but those that are `counted` already, as far as one can leave them."""
    loads = (scenario.occupancy or Occupancy()).loads
    if loads == "none":
        return Loads({}, {})
    space = site.space
    rooms = space.graph.rooms
    can_stand = site.can_leave_by_lift & (space.room != NO_ROOM) & (space.surface.clearance >= _ROOM_TO_STAND)
    can_stand[site.no_start] = False
    usable = [index for index in np.unique(space.room[can_stand]).tolist() if index not in counted]
    if loads == "model":
        return _load_from_model(scenario, {index: rooms[index] for index in usable}, warnings)
    area_each = {}
    borrowed = set()
    for index in usable:
        use = tables.uses[uses[index].use]
        own, other = (use.ibc, use.adb) if loads == "ibc" else (use.adb, use.ibc)
        area_each[index] = (other if own is None else own) or 0.0
        borrowed |= {uses[index].use} if own is None else set()
    people = {index: math.ceil(rooms[index].area / area - 1e-9) for index, area in area_each.items() if area}
    main = tables.uses[_find_main_use(rooms, uses)]
    if loads == "ibc" and main.gross and main.ibc:
        shared = [index for index in usable if uses[index].use in CIRCULATION and index not in people]
        hosts = [index for index in usable if uses[index].use != "stair"]
        people = dict(Counter(people) + _load_circulation(site, shared, hosts, main.ibc))
        area_each |= dict.fromkeys(shared, main.ibc)
    if borrowed:
        warnings.append(
            f"The table has no {loads.upper()} figure for {list_some(sorted(borrowed))}, so the other "
            "code's is used."
        )
    warnings += _describe_guesses(
        [rooms[index].name for index in usable if uses[index].known == GUESSED], uses
    )
    return Loads(people, area_each)


def _load_circulation(site: Site, shared: list[int], hosts: list[int], area_each: float) -> Counter[int]:
    """A gross figure covers corridors too. Their floor is summed for each storey, and rounded up once.

    Those people start in the `hosts` among the `shared` rooms, or on a storey with none, in its other hosts.
    """
    rooms = site.space.graph.rooms
    storey_of = site.space.storeys.at(np.array([room.z for room in rooms]))
    people: Counter[int] = Counter()
    for storey in np.unique(storey_of[shared]).tolist():
        area = sum(rooms[index].area for index in shared if storey_of[index] == storey)
        level = [index for index in hosts if storey_of[index] == storey]
        if own := [index for index in level if index in shared] or level:
            areas = np.array([rooms[index].area for index in own])
            people.update(dict(zip(own, apportion(math.ceil(area / area_each), areas), strict=True)))
    return people


def _load_from_model(scenario: Scenario, rooms: dict[int, FoundRoom], warnings: list[str]) -> Loads:
    """A space that was found as several rooms shares its people among them by their areas."""
    geometry = scenario.geometry
    spaces = geometry.labels.spaces if isinstance(geometry, Building) else ()
    stated = [space for space in spaces if space.people is not None]
    if not stated:
        raise InputError(
            "[occupancy]: the model gives no room a number of people. "
            'Use loads = "ibc" or "adb", or list [[rooms]].'
        )
    people: Counter[int] = Counter()
    for space in stated:
        outline = shapely.Polygon(space.outline).buffer(0)
        level = [index for index, room in rooms.items() if abs(room.z - space.z) < _SAME_FLOOR]
        shared = np.array(
            [(shapely.Polygon(rooms[index].outline).buffer(0) & outline).area for index in level]
        )
        shared[shared < shared.max(initial=0) / 5] = 0  # slivers beyond its walls
        if shared.any():
            people.update(
                dict(
                    zip(
                        np.array(level)[shared > 0].tolist(),
                        apportion(space.people or 0, shared[shared > 0]),
                        strict=True,
                    )
                )
            )
    if empty := [room.name for index, room in rooms.items() if index not in people]:
        warnings.append(f"The model gives no number of people for {list_some(empty)}, which are left empty.")
    return Loads({index: int(count) for index, count in people.items()}, {})


def _describe_guesses(names: list[str], uses: list[RoomUse]) -> list[str]:
    if not names:
        return []
    guess = next(use.use for use in uses if use.known == GUESSED)
    rooms = f"{len(names):,} rooms" if len(names) > 1 else "one room"
    return [
        f"The use of {rooms} is guessed to be {guess}: {list_some(names)}. Give "
        "each its use in [[rooms]], or set default_use in [occupancy]."
    ]


def find_pre_movement(occupancy: Occupancy | None, tables: Tables) -> Distribution | float | None:
    """The preset, cut off at the time that one in a thousand exceeds."""
    if occupancy is None or not occupancy.pre_movement:
        return None
    with at_place("[occupancy]: pre_movement"):
        preset = tables.pre_movement[_pick_row(occupancy.pre_movement, dict(tables.pre_movement), "preset")]
    if not isinstance(preset, Distribution):
        return preset
    return replace(preset, max=min(find_longest(preset), list_settings(Group)["delay"].high))


def give_delay(group: Group, preset: Distribution | float | None) -> Group:
    """People who enter during the run are on their way already."""
    has_own = group.delay is not None or len(group.entry_times())
    return group if has_own or preset is None else replace(group, delay=preset)


def extend_duration(scenario: Scenario, preset: Distribution | float | None) -> Scenario:
    """So that the last to set off still have the whole time limit."""
    waits = find_longest(preset or 0.0) + max((stage.wait for stage in scenario.stages), default=0)
    if not waits:
        return scenario
    duration = min(scenario.settings.duration + math.ceil(waits), list_settings(Settings)["duration"].high)
    return replace(scenario, settings=replace(scenario.settings, duration=duration))
