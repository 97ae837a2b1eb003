"""What a model says about itself beyond its triangles: the names of its rooms and storeys."""

from dataclasses import asdict, dataclass, field
from typing import Any

from .polygons import Point


@dataclass(frozen=True, kw_only=True)
class SpaceLabel:
    """A room as the model draws it, such as an IfcSpace. Lengths are in m, in the model's coordinates."""

    name: str  # as people know it, such as "Office 2.14"
    use: str = ""  # such as "Office"
    outline: tuple[Point, ...]  # (x, y) corners in plan
    z: float  # the height of its floor
    is_outdoors: bool = False
    # As the model gives it. A scene's stored digests were made without it, so it stays out of the text.
    people: int | None = field(default=None, repr=False)


@dataclass(frozen=True, kw_only=True)
class StoreyLabel:
    name: str
    z: float  # m


@dataclass(frozen=True, kw_only=True)
class Labels:
    spaces: tuple[SpaceLabel, ...] = ()
    storeys: tuple[StoreyLabel, ...] = ()
    # Whether the model says of every part what it is, as IFC does. Then no other part is taken for a door.
    lists_doors: bool = False

    def to_table(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_table(cls, table: dict[str, Any]) -> "Labels":
        spaces = [
            SpaceLabel(
                name=str(space["name"]),
                use=str(space["use"]),
                outline=tuple((float(x), float(y)) for x, y in space["outline"]),
                z=float(space["z"]),
                is_outdoors=bool(space["is_outdoors"]),
                people=None if space.get("people") is None else int(space["people"]),
            )
            for space in table["spaces"]
        ]
        storeys = [StoreyLabel(name=str(storey["name"]), z=float(storey["z"])) for storey in table["storeys"]]
        return cls(spaces=tuple(spaces), storeys=tuple(storeys), lists_doors=bool(table["lists_doors"]))


def join_names(long_name: str, number: str) -> str:
    """A room's name as people know it, such as "Office 2.14"."""
    if f" {number.lower()} " in f" {long_name.lower()} ":
        return long_name
    if f" {long_name.lower()} " in f" {number.lower()} ":
        return number
    return f"{long_name} {number}".strip()
