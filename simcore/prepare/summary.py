"""What was understood of a building, for showing to the user."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import numpy as np

from ..analysis.measures import round_figures
from ..errors import Notice, tabulate_notices
from ..geometry.polygons import Point
from ..geometry.reveals import Reveal
from ..geometry.room_graph import RoomGraph
from ..mobility import Barrier
from ..run import find_doorway_of, list_other_doorways
from ..scenario.places import Exit


class Place(NamedTuple):
    point: Point  # m
    size: float  # m² of floor, or m of walking


@dataclass(frozen=True, eq=False, kw_only=True)
class BuildingSummary:
    """Metres, in the model's coordinates."""

    quads: np.ndarray  # (n, 4, 3) the walkable surface
    distance: np.ndarray  # (n,) m of walking from each quad to an exit; infinite where there is no way
    lines: np.ndarray  # (n, 2, 3) the obstacle lines
    storeys: tuple[Place, ...]  # from the lowest, with their floor areas
    exits: tuple[Exit, ...]
    widths: tuple[float | None, ...]  # of each exit's opening, if it is at one
    graph: RoomGraph
    ways_out: tuple[float | None, ...]  # the longest from each room, if it has one
    routes: tuple[tuple[Point, ...], ...]  # the corners of each of those ways
    middles: tuple[Point, ...]  # a point of free floor in each room
    spread_area: float  # m² over which people are spread if there is no group
    reveals: tuple[Reveal, ...]  # of the doorways whose width was set
    longest: Place | None  # the longest way out
    cut_off: tuple[Place, ...]  # from the largest
    warnings: tuple[str, ...]  # a Notice has places too
    bars_wheelchairs: np.ndarray  # (n,) whether a wheelchair on each quad reaches no exit, lift or refuge
    barriers: tuple[Barrier, ...]

    def to_figures(self) -> dict[str, Any]:
        """What `footfall inspect` prints."""
        at_exits = [find_doorway_of(self.graph, exit) for exit in self.exits]
        exits = [
            {
                "name": exit.name,
                "position": at.position if at else (*np.mean(exit.polygon, axis=0).tolist(), exit.z),
                "width": at and at.width,
                "rooms": at.rooms if at else (),
            }
            for exit, at in zip(self.exits, at_exits, strict=True)
        ]
        figures = {
            "storeys": [
                {"name": name, "z": z, "area": round(storey.size, 1)}
                for (name, z), storey in zip(self.graph.storeys, self.storeys, strict=True)
            ],
            "rooms": [
                asdict(room) | {"way_out": way}
                for room, way in zip(self.graph.rooms, self.ways_out, strict=True)
            ],
            "doorways": [
                {"name": each.name, "position": each.position, "width": each.width, "rooms": each.rooms}
                for each in list_other_doorways(self.graph, self.exits)
            ],
            "exits": exits,
            "stairs": [
                {"name": each.name, "position": each.position, "width": each.width}
                for each in self.graph.stairs
            ],
            "cut_off": [{"position": place.point, "area": round(place.size, 1)} for place in self.cut_off],
            "wheelchair_barriers": [barrier._asdict() for barrier in self.barriers],
            "warnings": self.warnings,
        }
        return dict(round_figures(figures))

    def save(self, path: Path | BinaryIO) -> None:
        rest = {name: value for name, value in vars(self).items() if not isinstance(value, np.ndarray)}
        text = json.dumps(rest | {"warnings": tabulate_notices(self.warnings)}, default=_to_plain)
        np.savez(
            path,
            quads=self.quads,
            distance=self.distance,
            lines=self.lines,
            bars_wheelchairs=self.bars_wheelchairs,
            rest=text,
        )

    @classmethod
    def load(cls, path: Path | BinaryIO) -> "BuildingSummary":
        with np.load(path) as arrays:
            rest = json.loads(str(arrays["rest"]))
            return cls(
                quads=arrays["quads"],
                distance=arrays["distance"],
                lines=arrays["lines"],
                storeys=tuple(Place(*place) for place in rest["storeys"]),
                exits=tuple(Exit(**exit) for exit in rest["exits"]),
                widths=tuple(rest["widths"]),
                graph=RoomGraph.from_table(rest["graph"]),
                ways_out=tuple(rest["ways_out"]),
                routes=tuple(tuple(map(tuple, route)) for route in rest["routes"]),
                middles=tuple(map(tuple, rest["middles"])),
                spread_area=float(rest["spread_area"]),
                reveals=tuple(map(Reveal.from_table, rest["reveals"])),
                longest=Place(*rest["longest"]) if rest["longest"] else None,
                cut_off=tuple(Place(*place) for place in rest["cut_off"]),
                bars_wheelchairs=arrays.get("bars_wheelchairs", np.zeros(len(arrays["distance"]), bool)),
                barriers=tuple(map(Barrier.from_row, rest.get("barriers", ()))),
                warnings=tuple(Notice(*row) for row in rest["warnings"]),
            )


def _to_plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.ndarray) else asdict(value)
