"""A Run: who was where, when. A simulated run and an imported one are the same type."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import shapely

from .exposure import Exposure
from .geometry.reveals import Reveal
from .geometry.room_graph import OUTDOORS, FoundDoorway, RoomGraph
from .mobility import Barrier, Mobility
from .rooms import RoomFacts
from .scenario.places import Door, Exit
from .scenario.project import Occupancy, Project
from .scenario.transport import Escalator, Lift, Refuge

MAX_FRAMES = 10_000_000
# What someone does in a pause: they wait on purpose, or stand on something that moves.
WAITS = 1
RIDES = 2
_AT_DOORWAY = 3.0  # m from an exit
_IN_DOORWAY = 0.2  # m


@dataclass(frozen=True, eq=False, kw_only=True)
class Layout:
    """The geometry that a run took place in, as far as it is known. Metres, in the model's coordinates."""

    lines: np.ndarray = field(default_factory=lambda: np.zeros((0, 6)))  # x, y, x, y, least and most floor z
    storeys: np.ndarray = field(default_factory=lambda: np.zeros(0))  # floor heights, from the lowest
    stairs: np.ndarray = field(default_factory=lambda: np.zeros((0, 3)))  # points on floor between storeys
    outline: np.ndarray = field(default_factory=lambda: np.zeros((0, 2)))  # convex, round the indoor floor
    exits: tuple[Exit, ...] = ()
    walkable: str = ""  # WKT, for a flat plan
    graph: RoomGraph = field(default_factory=RoomGraph)  # its rooms, doorways and stairs
    rooms: tuple[RoomFacts, ...] = ()  # of those rooms, if it was simulated
    doors: tuple[Door, ...] = ()  # that open or shut
    reveals: tuple[Reveal, ...] = ()  # of the doorways whose width was set
    lifts: tuple[Lift, ...] = ()
    escalators: tuple[Escalator, ...] = ()
    refuges: tuple[Refuge, ...] = ()
    # If there are wheelchairs: points of the floor from which they reach no exit, lift or refuge, and why.
    no_wheelchair: np.ndarray = field(default_factory=lambda: np.zeros((0, 3)))
    barriers: tuple[Barrier, ...] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class Outcome:
    """What a simulation knows beyond positions. Arrays have an entry for each person."""

    group_names: tuple[str, ...]
    group: np.ndarray  # index into group_names
    exit: np.ndarray  # index into Layout.exits, or -1
    left_at: np.ndarray  # s, or NaN for those who never left
    no_route: np.ndarray  # bool
    settings: dict[str, Any]  # the [simulation] table
    person_seconds: float
    engine_seconds: float
    # (n, 4) a person, their first frame in it, the frame after it, and WAITS or RIDES
    pauses: np.ndarray = field(default_factory=lambda: np.zeros((0, 4), np.int32))
    incapacitated_at: np.ndarray | None = None  # s, or NaN; None if there was no smoke
    mobility: Mobility | None = None  # None if everyone only walked, and by themselves

    @property
    def incapacitated(self) -> np.ndarray:
        """Whether smoke or heat stopped each person."""
        return (
            np.zeros_like(self.no_route)
            if self.incapacitated_at is None
            else np.isfinite(self.incapacitated_at)
        )

    @property
    def sheltered(self) -> np.ndarray:
        """Whether each person is in a refuge, and unharmed."""
        if self.mobility is None:
            return np.zeros_like(self.no_route)
        return np.isfinite(self.mobility.sheltered_at) & ~self.incapacitated

    @property
    def stays(self) -> np.ndarray:
        """Whether each person would never leave, however long the run."""
        return self.no_route | self.incapacitated | self.sheltered


class Tracks(NamedTuple):
    """A run's rows in order of person, then time."""

    first_row: np.ndarray  # (people + 1,) where each person's rows start
    frame: np.ndarray
    position: np.ndarray  # (rows, 3) m, in the model's coordinates


@dataclass(frozen=True, eq=False, kw_only=True)
class Run:
    """A row for each person present in each frame, in order of frame. Frame k is at start + k * dt."""

    dt: float  # s
    ids: np.ndarray  # (people,) ascending
    first_row: np.ndarray  # (frames + 1,) where each frame's rows start
    person: np.ndarray  # (rows,) index into ids
    offset: np.ndarray  # (rows, 3) float32 m from `origin`, which keeps far-off models precise
    origin: np.ndarray  # (3,) m
    start: float = 0.0  # s
    layout: Layout = field(default_factory=Layout)
    outcome: Outcome | None = None
    format: str = "footfall"  # what it was read from
    warnings: tuple[str, ...] = ()
    exposure: Exposure | None = None  # to smoke, if it was worked out
    occupancy: Occupancy | None = None  # those of its scenario
    project: Project | None = None

    @classmethod
    def from_rows(
        cls, ids: np.ndarray, frame: np.ndarray, position: np.ndarray, *, frames: int = 0, **fields: Any
    ) -> "Run":
        """Make a run from rows in any order, one at most for a person in a frame.

        Args:
            ids: (rows,) the id of each row's person.
            frame: (rows,) the number of each row's frame, from 0.
            position: (rows, 3) positions in m.
            frames: The number of frames, if the run ends with empty ones.
            fields: Other fields of the Run. `dt`, the time between frames in s, is needed.
        """
        order = slice(None) if (frame[1:] >= frame[:-1]).all() else np.argsort(frame, kind="stable")
        known, person = _numbered(ids)
        origin = np.floor([float(values.min()) for values in position.T]) if len(position) else np.zeros(3)
        offset = np.empty(position.shape, np.float32)
        for axis in range(3):
            offset[:, axis] = position[order, axis] - float(origin[axis])
        return cls(
            ids=known.astype(np.int64),
            first_row=np.searchsorted(
                frame[order], np.arange(max(frames, frame.max(initial=-1) + 1) + 1, dtype=frame.dtype)
            ),
            person=person[order].astype(np.int32, copy=False),
            offset=offset,
            origin=origin,
            **fields,
        )

    @property
    def people(self) -> int:
        """How many people appear in the run."""
        return len(self.ids)

    @property
    def frames(self) -> int:
        """How many frames were recorded."""
        return len(self.first_row) - 1

    @property
    def duration(self) -> float:
        """Seconds from the first frame to the last."""
        return round(max(self.frames - 1, 0) * self.dt, 9)

    def at_frame(self, frame: int) -> tuple[np.ndarray, np.ndarray]:
        """The ids of those present in frame number `frame`, ascending, and their (n, 3) positions in m."""
        frame = range(self.frames)[frame]
        rows = slice(self.first_row[frame], self.first_row[frame + 1])
        order = np.argsort(self.person[rows])
        return self.ids[self.person[rows][order]], self.offset[rows][order] + self.origin

    def each_frame(self) -> Iterator[tuple[float, np.ndarray, np.ndarray]]:
        """The time in s, the ids and the (n, 3) positions in m of one frame after another."""
        for frame in range(self.frames):
            yield self.start + frame * self.dt, *self.at_frame(frame)

    def tracks(self) -> Tracks:
        """The run's rows in order of person, then time."""
        order = sort_by_person(self.person, self.people)
        frame = np.repeat(np.arange(self.frames), np.diff(self.first_row))
        first_row = np.append(0, np.cumsum(np.bincount(self.person, minlength=self.people)))
        return Tracks(first_row, frame[order], self.offset[order] + self.origin)

    def summary(self) -> dict[str, Any]:
        """The headline figures, as the commands print them with --json."""
        figures = {"format": self.format, "people": self.people, "frames": self.frames, "dt": self.dt}
        if self.outcome is not None:
            left = self.outcome.left_at[np.isfinite(self.outcome.left_at)]
            finished = len(left) and len(left) + self.outcome.stays.sum() == self.people
            figures |= {
                "evacuated": len(left),
                "remaining": self.people - len(left),
                "no_route": self.ids[self.outcome.no_route].tolist(),
                "evacuation_time": round(float(left.max()), 3) if finished else None,
                "simulated_seconds": self.duration,
                "person_seconds": self.outcome.person_seconds,
                "engine_seconds": self.outcome.engine_seconds,
                **{name: self.outcome.settings.get(name) for name in ("model", "crowd", "seed")},
            }
            if self.outcome.incapacitated_at is not None:
                figures["incapacitated"] = int(self.outcome.incapacitated.sum())
            if self.outcome.mobility is not None and self.outcome.mobility.is_wheeled.any():
                figures["in_refuge"] = int(self.outcome.sheltered.sum())
        if self.exposure is not None:
            figures["smoke"] = self.exposure.summary()
        return figures | {"warnings": list(self.warnings)}


def get_mobility(run: Run) -> Mobility | None:
    return run.outcome.mobility if run.outcome else None


def describe_staying(figures: dict[str, Any]) -> str:
    """Those of a summary who would never leave, such as "3 with no route and 2 incapacitated"; or nothing."""
    counts = {
        "with no route": len(figures.get("no_route", ())),
        "incapacitated": figures.get("incapacitated", 0),
        "in a refuge": figures.get("in_refuge", 0),
    }
    return " and ".join(f"{count:,} {words}" for words, count in counts.items() if count)


def sort_by_person(person: np.ndarray, people: int) -> np.ndarray:
    """The order that puts rows by person, and leaves each person's in order of time."""
    # NumPy sorts 16-bit keys by radix, several times faster.
    return np.argsort(person.astype(np.uint16) if people < 2**16 else person, kind="stable")


def _numbered(ids: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The distinct ids, and each row's index into them. Small ids need no sorting."""
    if not len(ids) or ids.dtype.kind != "i" or ids.min() < 0 or ids.max() > len(ids):
        known, person = np.unique(ids, return_inverse=True)
        return known, person
    is_used = np.bincount(ids) > 0
    return np.flatnonzero(is_used), (np.cumsum(is_used, dtype=np.int32) - 1)[ids]


def find_doorway_of(graph: RoomGraph, exit: Exit) -> FoundDoorway | None:
    """The doorway that an exit lies in or beyond.

    That is an outer one. A flat plan has none, so there it may be the only way into the exit's room.
    """
    area = shapely.Polygon(exit.polygon)
    doorways = tuple(doorway for doorway in graph.doorways if doorway.rooms[1] == OUTDOORS)
    if graph.doorways and not doorways:
        if within := graph.find_doorway(area, exit.z, _IN_DOORWAY):
            return within
        room = graph.name_room_under(area, exit.z or 0.0)
        doorways = tuple(doorway for doorway in graph.doorways if room is None or room in doorway.rooms)
        if room is not None and len(doorways) > 1:
            return None
    return RoomGraph(doorways=doorways).find_doorway(area, exit.z, _AT_DOORWAY)


def list_other_doorways(graph: RoomGraph, exits: tuple[Exit, ...]) -> list[FoundDoorway]:
    """The doorways of a graph, but for the ways out that these exits stand for."""
    at_exits = [find_doorway_of(graph, exit) for exit in exits]
    return [each for each in graph.doorways if not (each.is_exit and each in at_exits)]
