"""A Scenario: who goes where."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..errors import InputError
from ..geometry.building import Building
from ..schema import suggest
from .groups import Group
from .hazards import Smoke
from .places import Door, Doorway, Exit, Room, Sign, Zone
from .project import Costs, Occupancy, Project, Stage
from .settings import Settings
from .transport import Escalator, Lift, Refuge

_NAMED_PARTS: dict[str, type] = {
    "exits": Exit,
    "groups": Group,
    "doors": Door,
    "zones": Zone,
    "signs": Sign,
    "lifts": Lift,
    "escalators": Escalator,
    "refuges": Refuge,
}
PARTS = _NAMED_PARTS | {"rooms": Room, "doorways": Doorway, "stages": Stage}
# A scenario has one of each of these, or none.
TABLES: dict[str, type] = {"smoke": Smoke, "occupancy": Occupancy, "project": Project, "costs": Costs}


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """Who goes where. All lengths are in m and all times in s.

    Args:
        geometry: A Building, or the walkable area of a flat plan as WKT.
        exits: Where people leave. With none, a building's own are found.
        groups: The people. With none, one person to 10 m² is spread indoors.
        doors: Areas that open or close at set times.
        zones: Areas that are slow or avoided.
        signs: Places where people learn of an exit.
        rooms: People who start in rooms of the building.
        doorways: Doorways of the building whose width or times are changed.
        settings: The model, the seed and the time limit.
        smoke: The smoke of a fire, and how people react to it.
        lifts: Cars for the groups that may use them.
        escalators: Escalators and moving walks.
        refuges: Areas where people in wheelchairs wait, if they have no way out.
        stages: Storeys whose people set off later.
        occupancy: People in each room by its use, and their pre-movement times.
        project: The report's heading, and the target time.
        costs: What each kind of fix costs.
    """

    geometry: Building | str | None = None
    exits: tuple[Exit, ...] = ()
    groups: tuple[Group, ...] = ()
    doors: tuple[Door, ...] = ()
    zones: tuple[Zone, ...] = ()
    signs: tuple[Sign, ...] = ()
    rooms: tuple[Room, ...] = ()
    doorways: tuple[Doorway, ...] = ()
    settings: Settings = field(default_factory=Settings)
    smoke: Smoke | None = None
    lifts: tuple[Lift, ...] = ()
    escalators: tuple[Escalator, ...] = ()
    refuges: tuple[Refuge, ...] = ()
    stages: tuple[Stage, ...] = ()
    occupancy: Occupancy | None = None
    project: Project | None = None
    costs: Costs | None = None

    def __post_init__(self) -> None:
        for key in PARTS.keys() - _NAMED_PARTS:
            object.__setattr__(self, key, tuple(getattr(self, key)))
        for key in _NAMED_PARTS:
            object.__setattr__(self, key, _name_unnamed(getattr(self, key), key.removesuffix("s")))

    @property
    def has_loads(self) -> bool:
        return self.occupancy is not None and self.occupancy.loads != "none"

    @property
    def is_evacuation(self) -> bool:
        """Whether people head for exits, and nobody goes round for ever."""
        return self.needs_exit() and not any(group.loop for group in self.groups)

    def needs_exit(self) -> bool:
        """Whether anyone heads for an exit, and not for a goal or round a loop."""
        return (
            bool(self.rooms)
            or self.has_loads
            or not (self.groups and all(group.goal or group.loop for group in self.groups))
        )

    def marked_points(self) -> np.ndarray:
        """(n, 2) every point in plan that people start at or head for."""
        marked = [exit.polygon for exit in self.exits]
        for group in self.groups:
            marked += [group.polygon or (), group.positions or (), (group.goal,) if group.goal else ()]
            marked.append(tuple(waypoint.position for waypoint in group.waypoints or ()))
        return np.array([point[:2] for points in marked for point in points]).reshape(-1, 2)

    def check_complete(self) -> None:
        """Refuse a scenario that cannot be run by itself."""
        if self.geometry is None:
            raise InputError('There is no floor. Add a [geometry] table with walkable = "POLYGON ((...))".')
        if self.exits:
            self.check_exit_names([exit.name for exit in self.exits])

    def check_exit_names(self, known: list[str]) -> None:
        """Refuse a group or a sign that names an exit which is not among the `known` names."""
        named = [(f"Sign {sign.name!r}", sign.exit) for sign in self.signs]
        for group in self.groups:
            exits = group.known_exits or ([] if group.exit is None else [group.exit])
            named += [(f"Group {group.name!r}", exit) for exit in exits]
        for who, exit in named:
            if exit not in known:
                cure = suggest(exit, known) if known else "Add that exit."
                raise InputError(f"{who} names the unknown exit {exit!r}. {cure}")


def _name_unnamed(things: tuple[Any, ...], kind: str) -> tuple[Any, ...]:
    named = tuple(
        thing if thing.name else replace(thing, name=f"{kind} {place}")
        for place, thing in enumerate(things, 1)
    )
    seen = set()
    for thing in named:
        if thing.name in seen:
            raise InputError(f"Two {kind}s are named {thing.name!r}. Rename one.")
        seen.add(thing.name)
    return named
