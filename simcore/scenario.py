"""A Scenario: who goes where."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from .building import Building
from .errors import InputError
from .group import MAX_PEOPLE, Group
from .models import MODELS
from .places import MAX_TIME, Door, Exit, Point, Sign, Zone
from .settings import check_settings, choice, file_path, flag, number, setting, suggestion, whole_number

__all__ = ["MAX_PEOPLE", "PARTS", "Exit", "Group", "Point", "Scenario", "Settings"]

PARTS: dict[str, type] = {"exits": Exit, "groups": Group, "doors": Door, "zones": Zone, "signs": Sign}


def _of(model: str, default: float, help: str, low: float, high: float, unit: str = "") -> Any:
    return setting(number, default, help, model=model, low=low, high=high, unit=unit)


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The [simulation] table. A behaviour that is not set is on or off as the model has it."""

    duration: float = setting(
        number, 600.0, "The time limit; a run ends sooner when everyone who can leave has left",
        unit="s", low=0.1, high=MAX_TIME,
    )  # fmt: skip
    seed: int = setting(whole_number, 1, "The same seed gives the same run", low=0, high=2**31 - 1)
    model: str = setting(choice, "social-force", "How people move", choices=tuple(MODELS))
    crowd: str = setting(
        choice, "measured", "Follow laboratory experiments, or the slower flows of design practice",
        choices={
            "measured": "Door flows and speeds as in laboratory experiments",
            "design": "At most 1.33 people a second through each metre of door, as design practice has it",
        },
    )  # fmt: skip
    record_interval: float = setting(number, 0.1, "The time between frames", unit="s", low=0.01, high=10)
    time_step: float = setting(
        number, 0.05, "The longest step; it is shortened to suit the model and the time between frames",
        unit="s", low=0.001, high=0.1,
    )  # fmt: skip

    deflection: bool | None = setting(flag, None, "People who meet head-on step aside")
    priority: bool | None = setting(flag, None, "Those far from their goal push harder than those near it")
    yielding: bool | None = setting(flag, None, "Some of the jammed slacken for a moment to let others by")
    replanning: bool | None = setting(flag, None, "Jammed people look for a way round")
    costly_rooms: bool | None = setting(flag, None, "Routes take the cost of zones into account")
    exit_choice: bool | None = setting(flag, None, "People leave a queue for an exit that will be quicker")

    cautious_rear_weight: float = _of(
        "cautious", 0.6, "How much someone straight behind counts (lambda)", 0, 1
    )
    cautious_standing_room: float = _of(
        "cautious", 0.36, "The way ahead needed at rest, centre to centre", 0, 1, "m"
    )
    cautious_headway: float = _of("cautious", 0.4, "The further way ahead needed for each m/s", 0, 1.5, "s")
    cautious_reaction_time: float = _of(
        "cautious", 0.5, "The shorter, the harder people brake", 0.05, 10, "s"
    )

    pedsim_desired: float = _of("pedsim", 1.0, "The strength of the pull along the route", 0, 100)
    pedsim_social: float = _of("pedsim", 2.1, "The strength of the push between people", 0, 100)
    pedsim_obstacle: float = _of("pedsim", 1.0, "The strength of the push from the nearest wall", 0, 100)
    pedsim_look_ahead: float = _of("pedsim", 1.0, "The strength of the turn from oncoming people", 0, 100)

    cell_size: float = _of("cellular", 0.5, "The side of a cell, which holds one person", 0.3, 2, "m")
    cellular_k_distance: float = _of(
        "cellular", -5.0, "The weight of a cell's distance to the exit (k1)", -50, 0
    )
    cellular_k_open: float = _of("cellular", 1.0, "The weight of its neighbours that are floor (k2)", -10, 10)
    cellular_k_empty: float = _of(
        "cellular", 1.0, "The weight of its neighbours that are empty (k3)", -10, 10
    )

    weights: str = setting(
        file_path, "", "A file from `simcore train`; with none, the network that comes with Footfall",
        model="neural", is_file=True,
    )  # fmt: skip

    def __post_init__(self) -> None:
        check_settings(self)
        if self.crowd == "design" and self.model != "social-force":
            raise InputError(
                f"the design crowd is made for social-force, not {self.model}. Change one of them."
            )


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """`geometry` is a Building, or the walkable area of a flat plan as WKT."""

    geometry: Building | str | None = None
    exits: tuple[Exit, ...] = ()
    groups: tuple[Group, ...] = ()
    doors: tuple[Door, ...] = ()
    zones: tuple[Zone, ...] = ()
    signs: tuple[Sign, ...] = ()
    settings: Settings = field(default_factory=Settings)

    def __post_init__(self) -> None:
        for key in PARTS:
            object.__setattr__(self, key, _named(getattr(self, key), key.removesuffix("s")))

    def needs_exit(self) -> bool:
        return not (self.groups and all(group.goal or group.loop for group in self.groups))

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
        named = [(f"Sign {sign.name!r}", sign.exit) for sign in self.signs]
        for group in self.groups:
            exits = group.known_exits or ([] if group.exit is None else [group.exit])
            named += [(f"Group {group.name!r}", exit) for exit in exits]
        for who, exit in named:
            if exit not in known:
                cure = suggestion(exit, known) if known else "Add that exit."
                raise InputError(f"{who} names the unknown exit {exit!r}. {cure}")


def _named(things: tuple[Any, ...], kind: str) -> tuple[Any, ...]:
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
