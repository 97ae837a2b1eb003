"""Lifts, escalators and refuges."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from ..errors import InputError
from ..geometry.belts import Belt
from ..geometry.polygons import Point
from ..schema import Setting, check_settings, items, number, point, polygon, setting, text, whole_number
from .places import Marked, time_setting

_STANDING_SIZE = 0.45  # m, the least side of a car that holds a person
_TIGHTEST = 0.125  # m² a person
_MIN_APART = 1.5  # m between two stops
_MAX_STOPS = 300
_SHORTEST_BELT = 1.5  # m in plan
_STEEPEST_BELT = 36.0  # degrees; escalators are built at 30 or 35


def _heights(value: Any, declared: Setting) -> tuple[float, ...]:
    heights = tuple(number(item, declared) for item in items(value, "[0, 3.5, 7]"))
    if not 2 <= len(heights) <= _MAX_STOPS or np.diff(np.sort(heights)).min() < _MIN_APART:
        raise InputError(f"give 2 to {_MAX_STOPS} floor heights, at least {_MIN_APART} m apart.")
    return heights


@dataclass(frozen=True, kw_only=True)
class Lift:
    """A car that shuttles people from its other stops to the first."""

    name: str = setting(text, "", "What messages and results call it")
    polygon: tuple[Point, ...] = setting(polygon, None, "The inside of the car, in plan", unit="m")
    stops: tuple[float, ...] | None = setting(
        _heights,
        None,
        "Floor heights, the first being where people get out; otherwise each storey that it opens on",
        unit="m",
    )
    capacity: int = setting(whole_number, 10, "How many standing people the car takes", low=1, high=200)
    speed: float = setting(number, 1.6, "The car's top speed", unit="m/s", low=0.1, high=25)
    acceleration: float = setting(number, 1.0, "How hard it starts and stops", unit="m/s²", low=0.1, high=5)
    door_time: float = setting(number, 7.0, "To open and to shut, at each stop", unit="s", low=1, high=120)
    transfer_time: float = setting(
        number, 1.0, "For one person to get in, or out", unit="s", low=0.2, high=60
    )

    def __post_init__(self) -> None:
        check_settings(self)
        if self.polygon is None:
            raise InputError("it needs a polygon, the inside of its car. Add polygon = [[x, y], ...].")
        width, depth = self.measure_car()
        area = shapely.Polygon(self.polygon).area
        if width < _STANDING_SIZE:
            raise InputError(f"nobody fits its car of {width:.2f} by {depth:.2f} m. Enlarge it, in metres.")
        if self.capacity > self.count_most(area):
            raise InputError(
                f"{self.capacity} people do not fit its car of {area:.2f} m². Lower the capacity to "
                f"{self.count_most(area)} or fewer, or enlarge the car."
            )

    @staticmethod
    def count_most(area: float) -> int:
        """The people that a car of so many m² can hold."""
        return int(area / _TIGHTEST + 1e-9)

    def measure_car(self) -> list[float]:
        """Its shorter and its longer side, in m."""
        corners = shapely.get_coordinates(shapely.Polygon(self.polygon).oriented_envelope)
        return sorted(np.hypot(*np.diff(corners[:3], axis=0).T).tolist())

    def time_trip(self, rise: float) -> tuple[float, float]:
        """The s that a trip of so many m takes, and those of them in which the car speeds up."""
        ramp = min(self.speed / self.acceleration, math.sqrt(abs(rise) / self.acceleration))
        return (abs(rise) / (self.acceleration * ramp) + ramp if ramp else 0.0), ramp


@dataclass(frozen=True, kw_only=True)
class Escalator:
    """A belt that carries people one way. A level one is a moving walk."""

    name: str = setting(text, "", "What messages and results call it")
    start: Point = setting(point, None, "The middle of the end where people step on", unit="m")
    end: Point = setting(point, None, "The middle of the end where they step off", unit="m")
    width: float = setting(number, 1.0, "The width of its steps", unit="m", low=0.6, high=2)
    speed: float = setting(number, 0.5, "Its speed along the slope", unit="m/s", low=0.1, high=2)
    walkers: float = setting(
        number, 0.25, "The share of people who walk on it; the rest stand", low=0, high=1
    )
    stops: float | None = time_setting(None, "When it stops, and becomes a stair for both ways")

    def __post_init__(self) -> None:
        check_settings(self)
        if self.start is None or self.end is None:
            raise InputError("it needs start = [x, y, z] and end = [x, y, z].")
        for name in ("start", "end"):
            object.__setattr__(self, name, (*getattr(self, name), 0.0)[:3])
        if self.length < _SHORTEST_BELT:
            raise InputError(
                f"its ends are {self.length:.2f} m apart in plan. Give at least {_SHORTEST_BELT} m."
            )
        if (angle := math.degrees(math.atan(abs(self.slope)))) > _STEEPEST_BELT:
            raise InputError(f"it slopes by {angle:.0f}°, and the most is {_STEEPEST_BELT:g}°. Lengthen it.")

    @property
    def length(self) -> float:
        """In plan, in m."""
        return math.dist(self.start[:2], self.end[:2])

    @property
    def slope(self) -> float:
        return (self.end[2] - self.start[2]) / self.length

    @property
    def heading(self) -> np.ndarray:
        return np.subtract(self.end[:2], self.start[:2]) / self.length

    def runs_at(self, time: float) -> bool:
        return self.stops is None or time < self.stops


def to_belt(escalator: Escalator) -> Belt:
    return Belt(np.array(escalator.start), np.array(escalator.end), escalator.width)


@dataclass(frozen=True, kw_only=True)
class Refuge(Marked):
    """An area of floor where people in wheelchairs wait, if they reach no exit and no lift."""
