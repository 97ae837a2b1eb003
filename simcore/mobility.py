"""What a run knows of wheelchairs, lifts, refuges and helpers."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .geometry.polygons import Point

ACCESS_CELL = 0.3  # m between the points of `Layout.no_wheelchair`


class Barrier(NamedTuple):
    """A step or a narrow place that keeps wheelchairs on some floor from every exit, lift and refuge."""

    text: str  # such as "Door A is 0.76 m wide"
    position: Point  # m
    area: float  # m² of that floor
    rooms: tuple[str, ...]  # that it is in

    @classmethod
    def from_row(cls, row: list) -> "Barrier":
        """Raises ValueError or TypeError if it is damaged."""
        text, (x, y, z), area, rooms = row
        return cls(str(text), (float(x), float(y), float(z)), float(area), tuple(map(str, rooms)))


@dataclass(frozen=True, eq=False, kw_only=True)
class Mobility:
    """An entry for each person. Times are in s, and NaN for what did not happen."""

    is_wheeled: np.ndarray
    party: np.ndarray  # a number that those who keep together share, or -1
    lift: np.ndarray  # the index of the one that they took, or -1
    lift_wait: np.ndarray  # from joining its queue to getting in
    sheltered_at: np.ndarray  # when they reached the refuge in which they still are
    assisted_at: np.ndarray  # when a helper set off with them
    car_keys: np.ndarray  # (n, 4) a lift's index, a time, its car's height in m then, and the people in it

    @classmethod
    def of(cls, is_wheeled: np.ndarray, party: np.ndarray) -> "Mobility":
        """Before anything has happened."""
        times = {name: np.full(len(party), np.nan) for name in ("lift_wait", "sheltered_at", "assisted_at")}
        return cls(
            is_wheeled=is_wheeled,
            party=party,
            lift=np.full(len(party), -1),
            car_keys=np.zeros((0, 4)),
            **times,
        )

    def fits(self, people: int, lifts: int) -> bool:
        """Whether it is whole, and is that of a run with so many people and lifts."""
        each = (self.is_wheeled, self.party, self.lift, self.lift_wait, self.sheltered_at, self.assisted_at)
        return (
            [(array.shape, array.dtype.kind) for array in each] == [((people,), kind) for kind in "biifff"]
            and (self.car_keys.shape[1:], self.car_keys.dtype.kind) == ((4,), "f")
            and bool(np.isfinite(self.car_keys).all() and ((self.lift >= -1) & (self.lift < lifts)).all())
        )
