"""What a building's file holds, in m, and how that passes from one process to another."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...geometry.labels import Labels, SpaceLabel
from ...scenario.transport import Lift
from ...schema import from_table, to_table
from ..archive import open_archive, write_archive

_VERSION = 1
_NO_FACES = np.zeros((0, 3), np.int32)
_NO_EDGES = np.zeros((0, 2), np.int32)


class Shape(NamedTuple):
    vertices: np.ndarray  # (n, 3) m, in its own coordinates
    faces: np.ndarray = _NO_FACES
    edges: np.ndarray = _NO_EDGES  # those with no face


@dataclass(frozen=True)
class Element:
    name: str
    shape: Shape  # the very same object for each copy
    matrix: np.ndarray = field(default_factory=lambda: np.eye(4))  # to the world
    role: str = ""  # a choice of Read As, if the name does not give it
    space: dict[str, Any] | None = None  # the name, use and is_outdoors of a room


@dataclass(frozen=True)
class BuildingContents:
    elements: list[Element]
    notes: list[str]  # what was assumed or lost
    rooms: tuple[SpaceLabel, ...] = ()  # those that no element draws
    storeys: list[tuple[str, list[float]]] = field(default_factory=list)  # each name, and a point on it
    is_plan: bool = False  # whose unit and up axis are settled
    lifts: list[tuple[Lift, float]] = field(default_factory=list)  # each with the height of its foot

    def save(self, path: Path) -> None:
        shapes = {id(element.shape): element.shape for element in self.elements}
        numbers = {key: number for number, key in enumerate(shapes)}
        table = {
            "elements": [
                [each.name, numbers[id(each.shape)], each.role, each.space] for each in self.elements
            ],
            "notes": self.notes,
            "labels": asdict(Labels(spaces=self.rooms)),
            "storeys": self.storeys,
            "is_plan": self.is_plan,
            "lifts": [(to_table(lift), z) for lift, z in self.lifts],
        }
        arrays = {
            "table": np.frombuffer(json.dumps(table).encode(), np.uint8),
            "matrices": np.array([element.matrix for element in self.elements]),
            "lengths": np.array([list(map(len, shape)) for shape in shapes.values()]),
        }
        for name, parts in zip(Shape._fields, zip(*shapes.values(), strict=True), strict=True):
            arrays[name] = np.concatenate(parts)
        write_archive(path, _VERSION, arrays)

    @classmethod
    def load(cls, path: Path) -> "BuildingContents":
        with open_archive(path, "building", _VERSION) as arrays:
            table = json.loads(arrays["table"].tobytes())
            starts = np.cumsum(arrays["lengths"], axis=0)[:-1].T
            parts = [np.split(arrays[name], at) for name, at in zip(Shape._fields, starts, strict=True)]
            shapes = list(map(Shape, *parts))
            placed = zip(table["elements"], arrays["matrices"], strict=True)
            return cls(
                [Element(name, shapes[shape], matrix, *rest) for (name, shape, *rest), matrix in placed],
                table["notes"],
                Labels.from_table(table["labels"]).spaces,
                [(name, point) for name, point in table["storeys"]],
                table["is_plan"],
                [(from_table(Lift, lift), z) for lift, z in table["lifts"]],
            )
