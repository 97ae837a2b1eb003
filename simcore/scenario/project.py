"""The tables [occupancy], [project] and [costs], and staged starts."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from ..errors import InputError
from ..schema import Setting, check_settings, choice, file_path, flag, number, setting, text, whole_number
from .places import MAX_TIME, time_setting

CODES = {"ibc": "The International Building Code", "adb": "England's Approved Document B"}


@dataclass(frozen=True, kw_only=True)
class Occupancy:
    """Fills each room by its use, and says how long people wait before they move."""

    loads: str = setting(
        choice,
        "none",
        "Where the number of people in each room comes from",
        choices={"none": "Only groups and listed rooms", **CODES, "model": "The numbers in the IFC model"},
    )
    default_use: str = setting(
        text, "", "The use of rooms whose name tells none; otherwise the building's most common, or office"
    )
    pre_movement: str = setting(text, "", "A preset, such as office, for all who have no delay of their own")
    tables: str = setting(file_path, "", "A file of your own uses and presets", is_file=True)

    def __post_init__(self) -> None:
        check_settings(self)


def _day(value: Any, declared: Setting) -> str:
    return value.isoformat() if isinstance(value, date) else text(value, declared)


@dataclass(frozen=True, kw_only=True)
class Project:
    """What the first page of a report says, and what the result is held against. It changes no run."""

    name: str = setting(text, "", "The report's heading")
    author: str = setting(text, "", "Who made the report")
    date: str = setting(_day, "", "Its date; otherwise the day on which it is written")
    target: float | None = setting(
        number, None, "The evacuation time to be met", unit="s", low=1, high=MAX_TIME
    )
    code: str = setting(
        choice,
        "auto",
        "The code whose widths and distances are shown",
        choices={"auto": "That of the loads, or else the IBC", **CODES},
    )
    sprinklers: bool = setting(flag, False, "Whether the building has them, which eases the IBC's figures")
    travel_limit: float | None = setting(
        number,
        None,
        "The longest travel to a storey exit, in place of the code's",
        unit="m",
        low=1,
        high=1000,
    )

    def __post_init__(self) -> None:
        check_settings(self)


def _cost(default: float, help: str) -> Any:
    return setting(number, default, f"{help}; 0 rules it out", low=0, high=1e9)


@dataclass(frozen=True, kw_only=True)
class Costs:
    """What each kind of fix costs, in any one unit. The defaults only put the kinds in a plausible order."""

    widening: float = _cost(1.0, "To widen one doorway")
    each_metre: float = setting(number, 0.5, "More, for each metre of width that is added", low=0, high=1e9)
    door: float = _cost(4.0, "A new inner door")
    exit: float = _cost(6.0, "A new exit")
    sign: float = _cost(0.5, "A sign")
    stage: float = _cost(1.0, "A staged start")

    def __post_init__(self) -> None:
        check_settings(self)


@dataclass(frozen=True, kw_only=True)
class Stage:
    """Holds back those who start on one storey."""

    storey: int = setting(whole_number, None, "The storey, counting the lowest as 1", low=1, high=1000)
    wait: float = time_setting(30.0, "How much later they set off")

    def __post_init__(self) -> None:
        check_settings(self)
        if self.storey is None:
            raise InputError("it needs storey = N, counting the lowest as 1.")
