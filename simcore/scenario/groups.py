"""A group: people who are alike, start in one area and have one plan."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..errors import InputError, at_place
from ..geometry.polygons import Point
from ..schema import (
    Setting,
    check_settings,
    choice,
    flag,
    from_table,
    items,
    list_settings,
    names,
    number,
    point,
    points,
    polygon,
    setting,
    text,
    whole_number,
)
from .distributions import Distribution, number_or_distribution
from .places import MAX_PEOPLE, MAX_TIME, Waypoint, time_setting
from .profiles import PROFILES, WHEELCHAIR


def _waypoints(value: Any, declared: Setting) -> tuple[Waypoint, ...]:
    checked = []
    for place, item in enumerate(items(value, "[[x, y], { position = [x, y], wait = 5 }, ...]"), 1):
        with at_place(f"number {place}"):
            table = item if isinstance(item, Mapping) else {"position": item}
            checked.append(item if isinstance(item, Waypoint) else from_table(Waypoint, table))
    return tuple(checked)


def _timetable(value: Any, declared: Setting) -> tuple[tuple[float, int], ...]:
    entries = []
    for item in items(value, "[time, [time, people], ...]"):
        time, *people = (
            items(item, "[time, people]") if isinstance(item, list | tuple | np.ndarray) else (item, 1)
        )
        if len(people) != 1:
            raise InputError("each entry is a time, or [time, people]. Rewrite them so.")
        entries.append((number(time, declared), whole_number(people[0], list_settings(Group)["count"])))
    if sum(people for _, people in entries) > MAX_PEOPLE:
        raise InputError(f"it lists more than the limit of {MAX_PEOPLE:,} people. Use fewer.")
    return tuple(entries)


def _personal(help: str, unit: str, low: float, high: float) -> Any:
    return setting(number_or_distribution, None, help, unit=unit, low=low, high=high)


@dataclass(frozen=True, kw_only=True)
class Group:
    """People who start at `positions`, in a `polygon`, or with neither, anywhere indoors with a way out.

    With a `rate` or a `timetable` it is a source: its people enter one by one, as there is room.
    """

    name: str = setting(text, "", "What results call it")
    positions: tuple[Point, ...] | None = setting(points, None, "A point for each person", unit="m")
    polygon: tuple[Point, ...] | None = setting(polygon, None, "The area they start in", unit="m")
    z: float | None = setting(number, None, "The height of their floor, on a building", unit="m")
    storey: int | None = setting(
        whole_number, None, "Their storey, counting the lowest as 1", low=1, high=1000
    )
    count: int | None = setting(whole_number, None, "How many people", low=1, high=MAX_PEOPLE)
    density: float | None = setting(
        number, None, "People to each square metre of floor", unit="/m²", low=0.001, high=10
    )

    profile: str = setting(choice, "adult", "Gives their speed, radius and mass", choices=tuple(PROFILES))
    speed: float | Distribution | None = _personal(
        "Desired speed, on a free and level floor", "m/s", 0.05, 10
    )
    radius: float | Distribution | None = _personal("The radius of a body", "m", 0.1, 0.5)
    mass: float | Distribution | None = _personal("The mass of a body", "kg", 10, 300)
    delay: float | Distribution | None = _personal(
        "Pre-movement time: how long each stands first", "s", 0, MAX_TIME
    )

    rate: float | None = setting(
        number, None, "People who enter each second", unit="/s", low=0.001, high=10_000
    )
    start: float | None = time_setting(None, "When the first of them enters at that rate")
    timetable: tuple[tuple[float, int], ...] | None = setting(
        _timetable,
        None,
        "When they enter: a time for each, or [time, people]",
        unit="s",
        low=0,
        high=MAX_TIME,
    )

    exit: str | None = setting(text, None, "The exit they take; otherwise the quickest")
    known_exits: tuple[str, ...] | None = setting(names, None, "The only exits that they know at first")
    goal: Point | None = setting(point, None, "A point they walk to and leave at, not an exit", unit="m")
    waypoints: tuple[Waypoint, ...] | None = setting(_waypoints, None, "Places that they visit first")
    loop: bool = setting(flag, False, "Visit the waypoints again and again, and never leave")
    speed_down: float | None = setting(
        number,
        None,
        "Their speed along a stair going down; for a wheelchair, a ramp",
        unit="m/s",
        low=0.05,
        high=5,
    )
    speed_up: float | None = setting(number, None, "The same going up", unit="m/s", low=0.05, high=5)
    use_lifts: bool = setting(flag, False, "They take a lift if that is quicker, or their only way")
    party_size: float | Distribution | None = _personal(
        "How many keep together, in the order of the group's people", "", 1, 50
    )
    party: str | None = setting(text, None, "A name; all in the groups that share it keep together")
    familiar: bool = setting(flag, True, "They know the building. Those who do not tend to follow others")
    helps: bool = setting(
        flag, False, "They fetch people in wheelchairs who have no way out, and take them out"
    )
    ready_time: float | Distribution | None = _personal(
        "How long a helper takes to get someone ready; otherwise 110 ± 36", "s", 0, MAX_TIME
    )

    def __post_init__(self) -> None:
        check_settings(self)
        given = {name for name, value in vars(self).items() if value is not None and value is not False}
        for rivals in (
            ("positions", "polygon"),
            ("z", "storey"),
            ("exit", "known_exits", "goal", "loop"),
            ("rate", "timetable", "density"),
            ("party", "party_size"),
            ("helps", "goal"),
            ("helps", "waypoints"),
            ("helps", "party"),
            ("helps", "party_size"),
            ("helps", "use_lifts"),
        ):
            if len(both := [name for name in rivals if name in given]) > 1:
                raise InputError(f"it has both {both[0]} and {both[1]}. Remove one.")
        sizes = given & {"positions", "count", "density"}
        if len(sizes) > 1 or not (sizes or self.timetable):
            raise InputError("give exactly one of positions, count and density.")
        if self.timetable and sizes and len(self.entry_times()) != (self.count or len(self.positions or ())):
            raise InputError(
                f"its timetable lists {len(self.entry_times())} people. Make its {sizes.pop()} agree."
            )
        if "start" in given and "rate" not in given:
            raise InputError(
                "start is when a source begins, and needs rate. For pre-movement time, use delay."
            )
        if self.loop and len(self.waypoints or ()) < 2:
            raise InputError("a loop needs two or more waypoints. Add them.")
        if self.helps and self.is_wheeled:
            raise InputError("a helper cannot be in a wheelchair. Give the group another profile.")
        if "ready_time" in given and not self.helps:
            raise InputError("ready_time is a helper's. Add helps = true, or remove it.")

    @property
    def is_wheeled(self) -> bool:
        return self.profile == WHEELCHAIR

    @property
    def goes_by_others(self) -> bool:
        """Whether its people take the exit that others take."""
        return bool(self.party) or self.party_size not in (None, 1) or not self.familiar

    def entry_times(self) -> np.ndarray:
        """When each person of a source is due, in s. Empty for people who are there from the start."""
        if self.timetable:
            return np.repeat(*map(np.array, zip(*self.timetable, strict=True)))
        if self.rate:
            return (self.start or 0) + np.arange(self.count or len(self.positions or ())) / self.rate
        return np.zeros(0)
