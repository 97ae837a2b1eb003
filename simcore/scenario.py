"""A Scenario: who goes where."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from .building import Building
from .distribution import Distribution, number_or_distribution
from .errors import InputError
from .models import MODELS
from .settings import (
    check_settings,
    choice,
    number,
    point,
    points,
    polygon,
    setting,
    suggestion,
    text,
    whole_number,
)

MAX_PEOPLE = 2_000_000

Point = tuple[float, ...]


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The [simulation] table."""

    duration: float = setting(
        number, 600.0, "The time limit; a run ends sooner when everyone who can leave has left",
        unit="s", low=0.1, high=86_400,
    )  # fmt: skip
    seed: int = setting(whole_number, 1, "The same seed gives the same run", low=0, high=2**31 - 1)
    model: str = setting(choice, "social-force", "How people move", choices=tuple(MODELS))
    crowd: str = setting(
        choice, "measured", "Follow laboratory experiments, or the slower flows of design practice",
        choices=("measured", "design"),
    )  # fmt: skip
    record_interval: float = setting(number, 0.1, "The time between frames", unit="s", low=0.01, high=10)
    time_step: float = setting(
        number, 0.025, "The longest step; it is shortened to divide the time between frames",
        unit="s", low=0.001, high=0.1,
    )  # fmt: skip

    def __post_init__(self) -> None:
        check_settings(self)


@dataclass(frozen=True, kw_only=True)
class Exit:
    """An area of floor where people leave."""

    name: str = setting(text, "", "What groups and results call it")
    polygon: tuple[Point, ...] = setting(polygon, None, "Its outline, [[x, y], ...]", unit="m")
    z: float | None = setting(number, None, "The height of its floor, on a building", unit="m")

    def __post_init__(self) -> None:
        check_settings(self)
        if self.polygon is None:
            raise InputError("an exit needs a polygon. Add polygon = [[x, y], [x, y], [x, y], ...].")


@dataclass(frozen=True, kw_only=True)
class Group:
    """People who start at `positions`, in a `polygon`, or with neither, anywhere indoors with a way out."""

    name: str = setting(text, "", "What results call it")
    positions: tuple[Point, ...] | None = setting(points, None, "A point for each person", unit="m")
    polygon: tuple[Point, ...] | None = setting(polygon, None, "The area they start in", unit="m")
    z: float | None = setting(number, None, "The height of their floor, on a building", unit="m")
    storey: int | None = setting(
        whole_number, None, "Or their storey, counting the lowest as 1", low=1, high=1000
    )
    count: int | None = setting(whole_number, None, "How many people", low=1, high=MAX_PEOPLE)
    density: float | None = setting(
        number, None, "People to each square metre of floor", unit="/m²", low=0.001, high=10
    )
    speed: float | Distribution = setting(
        number_or_distribution, Distribution(mean=1.34, sd=0.26, min=0.56, max=2.12),
        "Walking speed on a free, level floor", unit="m/s", low=0.05, high=10,
    )  # fmt: skip
    exit: str | None = setting(text, None, "The exit they take; otherwise the quickest")
    goal: Point | None = setting(point, None, "A point they walk to and leave at, not an exit", unit="m")

    def __post_init__(self) -> None:
        check_settings(self)
        for one, other in (("positions", "polygon"), ("exit", "goal"), ("z", "storey")):
            if getattr(self, one) is not None and getattr(self, other) is not None:
                raise InputError(f"it has both {one} and {other}. Remove one.")
        if sum(size is not None for size in (self.positions, self.count, self.density)) != 1:
            raise InputError("give exactly one of positions, count and density.")


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """`geometry` is a Building, or the walkable area of a flat plan as WKT."""

    geometry: Building | str | None = None
    exits: tuple[Exit, ...] = ()
    groups: tuple[Group, ...] = ()
    settings: Settings = field(default_factory=Settings)

    def __post_init__(self) -> None:
        object.__setattr__(self, "exits", _named(self.exits, "exit"))
        object.__setattr__(self, "groups", _named(self.groups, "group"))

    def needs_exit(self) -> bool:
        return not (self.groups and all(group.goal for group in self.groups))

    def marked_points(self) -> np.ndarray:
        """(n, 2) every point in plan that the scenario names."""
        marked = [exit.polygon for exit in self.exits]
        for group in self.groups:
            marked += [group.polygon or (), group.positions or (), (group.goal,) if group.goal else ()]
        return np.array([point[:2] for points in marked for point in points]).reshape(-1, 2)

    def check_complete(self) -> None:
        """Refuse a scenario that cannot be run by itself."""
        if self.geometry is None:
            raise InputError('There is no floor. Add a [geometry] table with walkable = "POLYGON ((...))".')
        names = [exit.name for exit in self.exits]
        for group in self.groups:
            if group.exit is not None and group.exit not in names:
                cure = suggestion(group.exit, names)
                raise InputError(f"Group {group.name!r} heads for the unknown exit {group.exit!r}. {cure}")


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
