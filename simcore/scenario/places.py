"""The places that a scenario marks: exits, doors, zones, signs, waypoints, rooms and doorways."""

from dataclasses import dataclass
from typing import Any

from ..errors import InputError
from ..geometry.polygons import Point
from ..schema import check_settings, flag, number, point, polygon, setting, text, whole_number

MAX_TIME = 86_400  # s
MAX_PEOPLE = 2_000_000


def time_setting(default: float | None, help: str) -> Any:
    return setting(number, default, help, unit="s", low=0, high=MAX_TIME)


def _check_times(opens: float | None, closes: float | None) -> None:
    if opens is not None and opens == closes:
        raise InputError("it opens and closes at the same time. Change one of them.")


@dataclass(frozen=True, kw_only=True)
class Marked:
    """An area of floor."""

    name: str = setting(text, "", "What groups, messages and results call it")
    polygon: tuple[Point, ...] = setting(polygon, None, "Its outline, [[x, y], ...]", unit="m")
    z: float | None = setting(number, None, "The height of its floor, on a building", unit="m")

    def __post_init__(self) -> None:
        check_settings(self)
        if self.polygon is None:
            raise InputError("it needs a polygon. Add polygon = [[x, y], [x, y], [x, y], ...].")


@dataclass(frozen=True, kw_only=True)
class _Passage(Marked):
    opens: float | None = time_setting(None, "When it opens")
    closes: float | None = time_setting(None, "When it closes")

    def __post_init__(self) -> None:
        super().__post_init__()
        _check_times(self.opens, self.closes)

    def is_open(self, time: float) -> bool:
        """With `opens = 30` it starts shut. With `closes = 30` it starts open."""
        changes = sorted(
            (at, opens) for at, opens in ((self.opens, True), (self.closes, False)) if at is not None
        )
        past = [opens for at, opens in changes if at <= time]
        return past[-1] if past else not (changes and changes[0][1])

    def will_be_open(self, time: float) -> bool:
        """Whether it is open now or opens later."""
        return self.is_open(time) or (self.opens is not None and self.opens > time)


@dataclass(frozen=True, kw_only=True)
class Exit(_Passage):
    """An area of floor where people leave."""


@dataclass(frozen=True, kw_only=True)
class Door(_Passage):
    """An area of floor, across a doorway or a corridor, that nobody can enter while it is shut."""

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.opens is None and self.closes is None:
            raise InputError("it never changes. Give opens or closes; closes = 0 keeps it shut.")


@dataclass(frozen=True, kw_only=True)
class Zone(Marked):
    """An area of floor that is slow or avoided."""

    speed_factor: float = setting(
        number, 1.0, "The share of their speed that people keep in it", low=0.05, high=1
    )
    cost: float = setting(
        number, 1.0, "How many metres people would walk to avoid one in it", low=1, high=1000
    )


@dataclass(frozen=True, kw_only=True)
class Sign:
    """Tells those who see it of an exit."""

    name: str = setting(text, "", "What messages call it")
    position: Point = setting(point, None, "The place on the floor under it", unit="m")
    exit: str = setting(text, None, "The exit that it points to")
    range: float = setting(number, 10.0, "From how far it is read", unit="m", low=0.5, high=100)

    def __post_init__(self) -> None:
        check_settings(self)
        if self.position is None or self.exit is None:
            raise InputError('a sign needs both position = [x, y] and exit = "name".')


@dataclass(frozen=True, kw_only=True)
class Waypoint:
    """A place that a group visits on its way."""

    position: Point = setting(point, None, "Where it is", unit="m")
    wait: float = time_setting(0.0, "How long each person stays")
    radius: float = setting(number, 1.0, "How near counts as there", unit="m", low=0.2, high=100)

    def __post_init__(self) -> None:
        check_settings(self)
        if self.position is None:
            raise InputError("a waypoint needs position = [x, y].")


@dataclass(frozen=True, kw_only=True)
class _Found:
    """Something that Footfall finds in the geometry, picked by its name or by a point."""

    name: str = setting(text, "", "Its name, as `footfall inspect` prints it")
    position: Point | None = setting(point, None, "A point in it, in place of the name", unit="m")

    def __post_init__(self) -> None:
        check_settings(self)
        if bool(self.name) == (self.position is not None):
            raise InputError('give exactly one of name = "..." and position = [x, y, z].')


@dataclass(frozen=True, kw_only=True)
class Room(_Found):
    """A room of the building, and the people who start in it."""

    people: int | None = setting(whole_number, None, "How many people start in it", low=0, high=MAX_PEOPLE)
    use: str = setting(text, "", "Its use, such as classroom, by which [occupancy] fills it")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.people is None and not self.use:
            raise InputError('a room needs people = N, where 0 keeps it empty, or use = "...".')


@dataclass(frozen=True, kw_only=True)
class Doorway(_Found):
    """A doorway of the building, made wider or narrower, cut anew, or opened or shut at a set time."""

    width: float | None = setting(number, None, "Its clear width", unit="m", low=0.5, high=20)
    opens: float | None = time_setting(None, "When it opens")
    closes: float | None = time_setting(None, "When it closes")
    new: bool | None = setting(flag, None, "Cut it through the wall at its position")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.new and (self.position is None or self.width is None):
            raise InputError("a new doorway needs its position and its width. Give both.")
        if self.width is None and self.opens is None and self.closes is None:
            raise InputError("it changes nothing. Give width, opens or closes.")
        _check_times(self.opens, self.closes)
