"""A building as named rooms, joined by doorways and stairs. Lengths are in m, in the model's coordinates."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import shapely

from .polygons import Point

OUTDOORS = "Outdoors"  # in place of a room's name
_SAME_FLOOR = 1.0  # m
_AT_DOORWAY = 1.5  # m
_AT_STAIR = 1.0  # m


@dataclass(frozen=True, kw_only=True)
class FoundRoom:
    name: str
    use: str  # as the model or the room's shape tells it, or ""
    z: float
    outline: tuple[Point, ...]
    area: float  # m² of floor


@dataclass(frozen=True, kw_only=True)
class FoundDoorway:
    name: str
    position: Point  # the middle of its threshold
    normal: Point  # a unit vector in plan, from its first room to its second
    width: float  # clear
    rooms: tuple[str, str]
    is_exit: bool = False

    def list_ends(self) -> np.ndarray:
        """(2, 2) its jambs in plan. From the first to the second, the first room is on the left."""
        half = np.array([-self.normal[1], self.normal[0]]) * self.width / 2
        return np.array(self.position[:2]) + np.array([-half, half])


@dataclass(frozen=True, kw_only=True)
class FoundStair:
    name: str
    position: Point  # of its foot
    width: float  # of its flights
    top: float  # the height of its head
    outline: tuple[Point, ...]


@dataclass(frozen=True, kw_only=True)
class RoomGraph:
    storeys: tuple[tuple[str, float], ...] = ()  # each one's name and height, from the lowest
    rooms: tuple[FoundRoom, ...] = ()
    doorways: tuple[FoundDoorway, ...] = ()
    stairs: tuple[FoundStair, ...] = ()

    def find_doorway(self, area: shapely.Geometry, z: float | None, reach: float) -> FoundDoorway | None:
        """The doorway nearest to an area in plan, within `reach` m, on the floor at `z` or else on any."""
        near = [each for each in self.doorways if z is None or abs(each.position[2] - z) < _SAME_FLOOR]
        if not near:
            return None
        apart = shapely.distance(area, shapely.linestrings([each.list_ends() for each in near]))
        return near[int(np.argmin(apart))] if apart.min() <= reach else None

    def name_place(self, point: Point) -> str | None:
        """The name of the doorway, the stair or else the room at (x, y, z)."""
        spot = shapely.Point(point[:2])
        if doorway := self.find_doorway(spot, point[2], _AT_DOORWAY):
            return doorway.name
        for stair in self.stairs:
            is_beside = shapely.Polygon(stair.outline).distance(spot) < _AT_STAIR
            if is_beside and stair.position[2] - _SAME_FLOOR < point[2] < stair.top + _SAME_FLOOR:
                return stair.name
        return self.name_room(point)

    def name_room(self, point: Point) -> str | None:
        """The name of the smallest room whose outline holds (x, y, z)."""
        spot = shapely.Point(point[:2])
        rooms = [room for room in self.rooms if abs(room.z - point[2]) < 2 * _SAME_FLOOR]
        holding = [room for room in rooms if shapely.Polygon(room.outline).intersects(spot)]
        return min(holding, key=lambda room: room.area).name if holding else None

    def name_room_under(self, area: shapely.Polygon, z: float) -> str | None:
        """The name of the room that holds an area's middle, or else that of the one that holds most of it."""
        if name := self.name_room((*area.centroid.coords[0], z)):
            return name
        rooms = (room for room in self.rooms if abs(room.z - z) < _SAME_FLOOR)
        held = [((shapely.Polygon(room.outline).buffer(0) & area).area, room.name) for room in rooms]
        size, name = max(held, default=(0.0, ""))
        return name if size else None

    def name_storey(self, z: float) -> str | None:
        return next((name for name, at in self.storeys if abs(at - z) < _SAME_FLOOR), None)

    def to_table(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_table(cls, table: dict[str, Any]) -> "RoomGraph":
        """Raises ValueError, TypeError or KeyError if the table is damaged."""
        return cls(
            storeys=tuple((str(name), float(z)) for name, z in table["storeys"]),
            rooms=tuple(FoundRoom(**_check_fields(row)) for row in table["rooms"]),
            doorways=tuple(FoundDoorway(**_check_fields(row)) for row in table["doorways"]),
            stairs=tuple(FoundStair(**_check_fields(row)) for row in table["stairs"]),
        )


def _check_fields(row: dict[str, Any]) -> dict[str, Any]:
    def to_point(values: Any, size: int) -> Point:
        return tuple(np.array(values, float).reshape(size).tolist())

    checks: dict[str, Any] = {
        "name": str,
        "use": str,
        "is_exit": bool,
        "position": lambda values: to_point(values, 3),
        "normal": lambda values: to_point(values, 2),
        "outline": lambda corners: tuple(to_point(corner, 2) for corner in corners),
        "rooms": lambda names: (str(names[0]), str(names[1])),
    }
    return {key: checks.get(key, float)(value) for key, value in dict(row).items()}
