"""Finding jams, and ranking them by the time that people lost.

A queue can fill a corridor far from its cause. So the time that someone loses is charged to the place where
they get going again, which is the door or the stair that held them up.
"""

from dataclasses import dataclass

import numpy as np

from ..geometry.room_graph import FoundDoorway, FoundStair
from ..geometry.storeys import Storeys
from ..run import Run, find_doorway_of
from .clusters import gather
from .exits import find_nearest_exit
from .places import name_by_surroundings
from .queueing import Queueing

_SHUFFLE = 3.0  # s of moving up, after which someone is still in the same queue
_CLEARED = 10.0  # s with no queue, after which a place's next jam is another one
_DIP = 0.4
_MIN_PEOPLE = 3  # in a jam
_MIN_LOST = 10.0  # person-seconds
_AT_EXIT = 2.5  # m
_OFF_STOREY = 0.8  # m


@dataclass(frozen=True, kw_only=True)
class Jam:
    position: tuple[float, ...]  # m; the head of the queue
    storey: int  # counting the lowest as 1
    exit: str | None  # the exit that it is at
    on_stair: bool
    start: float  # s
    end: float  # s
    worst_at: float  # s, when the queue was longest
    longest_queue: int  # people
    people: int
    lost: float  # person-seconds
    name: str | None = None  # of the doorway, the stair or the room that it is at, or else what is near
    width: float | None = None  # m, of that doorway or stair
    storey_name: str | None = None  # where the place is on several storeys, as a stair is

    @property
    def place(self) -> str:
        """Where it is, in words."""
        return self.exit or self.name or ("A stair" if self.on_stair else "Open floor")

    @property
    def text(self) -> str:
        """The whole jam in one line."""
        place = f"{self.place}, {self.storey_name}" if self.storey_name else self.place
        width = "" if self.width is None else f", {self.width:.1f} m"
        return f"{place}{width}: queue from {self.start:.0f} to {self.end:.0f} s, {self.people:,} people"


def find_jams(run: Run, queueing: Queueing, storeys: Storeys) -> tuple[Jam, ...]:
    """From the worst down."""
    trajectories = queueing.trajectories
    held = np.flatnonzero(queueing.lost > 0)
    if not len(held):
        return ()
    person = trajectories.person[held]
    frame = trajectories.frame[held]
    pause = max(_SHUFFLE / run.dt, queueing.step)
    first = np.flatnonzero(np.append(True, (np.diff(person) != 0) | (np.diff(frame) > pause)))
    last = np.append(first[1:], len(held)) - 1
    # A wait is one person's time in one queue.
    lost = np.add.reduceat(queueing.lost[held].astype(float), first)
    head = trajectories.offset[held[last]] + run.origin
    person = person[first]
    start = frame[first]
    end = frame[last]
    on_stair = queueing.on_stair[held[last]]
    place, peaks = gather(head, lost, _DIP)
    exits = find_nearest_exit(run, peaks, _AT_EXIT)
    graph = run.layout.graph
    passages: dict[str | None, FoundDoorway | FoundStair] = {each.name: each for each in graph.stairs}
    passages |= {each.name: each for each in graph.doorways}
    bounds = (
        np.array([trajectories.offset.min(axis=0), trajectories.offset.max(axis=0)])[:, :2] + run.origin[:2]
    )
    jams = []
    for waits in _spells(place, start, end, max(_CLEARED / run.dt, queueing.step)):
        if lost[waits].sum() < _MIN_LOST or (people := len(np.unique(person[waits]))) < _MIN_PEOPLE:
            continue
        here = place[waits[0]]
        starts = start[waits]
        ends = np.sort(end[waits])
        queue = np.arange(1, len(waits) + 1) - np.searchsorted(ends, starts)
        storey = int(storeys.at(peaks[here, 2]))
        on_landing = len(storeys) > 1 and abs(peaks[here, 2] - storeys.heights[storey]) > _OFF_STOREY
        exit = run.layout.exits[exits[here]] if exits[here] >= 0 else None
        name = graph.name_place(tuple(peaks[here].tolist()))
        passage = find_doorway_of(graph, exit) if exit else passages.get(name)
        is_placed = (
            exit is not None or len(storeys) == 1 or not (name is None or isinstance(passage, FoundStair))
        )
        storey_name = graph.name_storey(storeys.heights[storey]) or f"Storey {storey + 1}"
        jam = Jam(
            position=tuple(peaks[here].tolist()),
            storey=storey + 1,
            exit=exit.name if exit else None,
            on_stair=bool(on_landing or np.average(on_stair[waits], weights=lost[waits]) > 0.3),
            start=float(starts[0] * run.dt),
            end=float(ends[-1] * run.dt),
            worst_at=float(starts[np.argmax(queue)] * run.dt),
            longest_queue=int(queue.max()),
            people=people,
            lost=float(lost[waits].sum()),
            name=name or name_by_surroundings(run.layout, tuple(peaks[here].tolist()), bounds),
            width=passage.width if passage else None,
            storey_name=None if is_placed else storey_name,
        )
        jams.append(jam)
    return tuple(sorted(jams, key=lambda jam: -jam.lost))


def _spells(place: np.ndarray, start: np.ndarray, end: np.ndarray, gap: float) -> list[np.ndarray]:
    """The waits of each jam, in order of start: those at one place with no long gap between them."""
    order = np.lexsort((start, place))
    apart = place[order] * (end.max() + 2 * gap)  # which puts each place in a time of its own
    latest = np.maximum.accumulate(end[order] + apart)
    return np.split(order, np.flatnonzero((start[order] + apart)[1:] - latest[:-1] > gap) + 1)
