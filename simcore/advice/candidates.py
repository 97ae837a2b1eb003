"""The changes that are worth trying at a run's worst jams."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from ..analysis.exit_widths import find_entry, measure_room_beside
from ..analysis.jams import Jam
from ..analysis.measures import Measures
from ..analysis.places import name_bearing
from ..errors import InputError, list_some
from ..geometry.polygons import Point, parse_walkable
from ..geometry.reveals import Reveal
from ..geometry.room_graph import OUTDOORS, FoundDoorway, RoomGraph
from ..prepare.doorways import find_widest
from ..prepare.new_doorways import cut_walls, find_passage, find_wall
from ..run import Layout, find_doorway_of
from ..scenario.places import Doorway, Exit, Sign
from ..scenario.project import Costs, Stage
from ..scenario.scenario import Scenario
from .changes import Change, join_changes
from .walls import WallPlace, list_wall_places

_WORST = 3  # jams, beside the one that ends last
_AT_JAM = 3.0  # m
_WIDENINGS = (1.5, 2.5)  # times the width
_MOST_ADDED = 2.0  # m
_LEAST_ADDED = 0.15  # m
_ALIKE = 0.25  # of the worst jam's loss, from which a doorway is widened with the others
_IN_LINE = 0.5  # m
_NEW_WIDTH = 1.2  # m
_APART = 3.0  # m from a jam, so that a new way draws people out of its queue
_EXIT_LEVEL = 0.5  # m
_BEYOND_WALL = 0.4  # m that a new exit reaches


def _find_same(graph: RoomGraph, doorway: FoundDoorway) -> FoundDoorway | None:
    """The doorway of another reading of the building, whose middle may have moved with its width."""
    spot = shapely.Point(doorway.position[:2])
    found = graph.find_doorway(spot, doorway.position[2], doorway.width / 2)
    is_in_line = (
        found is not None
        and abs(np.subtract(found.position, doorway.position)[:2] @ doorway.normal) < _IN_LINE
    )
    return found if is_in_line else None


def _list_widths(width: float, most: float) -> list[float]:
    """The m to try in place of `width`."""
    widths = {min(round(times * width, 1), math.floor(10 * most) / 10) for times in _WIDENINGS}
    return sorted(each for each in widths if each >= width + _LEAST_ADDED)


def _cut_doorway(kind: str, place: WallPlace, text: str, cost: float) -> Change:
    position = tuple(place.position.round(3).tolist())
    doorway = Doorway(position=position, width=_NEW_WIDTH, new=True)
    return Change(
        text=text, position=position, cost=cost, family=f"{kind} at {position}", doorways=(doorway,)
    )


class Candidates:
    """`measures` are of a run of `scenario`.

    `drawn` is the graph of its bare geometry, and `original` the layout of the design before any fix.
    """

    def __init__(self, scenario: Scenario, measures: Measures, drawn: RoomGraph, original: Layout) -> None:
        assert scenario.geometry is not None
        self._scenario = scenario
        self._geometry = scenario.geometry
        self._costs = scenario.costs or Costs()
        self._measures = measures
        self._layout = measures.run.layout
        self._drawn = drawn
        self._original = original

    def list_changes(self) -> list[Change]:
        jams = self._measures.jams
        changes: list[Change] = []
        for jam in dict.fromkeys([*jams[:_WORST], *sorted(jams, key=lambda jam: -jam.end)[:1]]):
            if (doorway := self._find_doorway(jam)) is not None:
                changes += self._widen(doorway)
            else:
                changes += self._widen_exit(jam)
            changes += self._add_ways(jam, doorway)
            changes += self._add_sign(jam)
            changes += self._stage(jam)
        changes += self._widen_all()
        return list({change.text: change for change in changes}.values())

    def _find_doorway(self, jam: Jam) -> FoundDoorway | None:
        """Or else the narrow passage of a flat plan that leads to the jam's exit."""
        layout = self._layout
        found = layout.graph.find_doorway(shapely.Point(jam.position[:2]), jam.position[2], _AT_JAM)
        exit = next((each for each in layout.exits if each.name == jam.exit), None)
        if found is not None or exit is None or not layout.walkable:
            return found
        inside = shapely.Polygon(exit.polygon) & parse_walkable(layout.walkable)
        passage = (
            None if inside.is_empty else find_passage(layout.walkable, inside.point_on_surface().coords[0])
        )
        return passage and replace(passage, name=f"the way to {exit.name}")

    def _name(self, doorway: FoundDoorway) -> str:
        """An exit goes by the user's name for it."""
        graph = self._layout.graph
        exits = [each.name for each in self._layout.exits if find_doorway_of(graph, each) == doorway]
        return exits[0] if exits and OUTDOORS in doorway.rooms else doorway.name

    def _widen(self, doorway: FoundDoorway) -> Iterator[Change]:
        drawn, before = (_find_same(graph, doorway) for graph in (self._drawn, self._original.graph))
        if not any(doorway.rooms):
            drawn = before = find_passage(self._geometry, doorway.position)
        if (
            drawn is None or before is None or not self._costs.widening
        ):  # one that was cut anew keeps its width
            return
        most = find_widest(self._geometry, drawn, doorway.width + _MOST_ADDED)
        for width in _list_widths(doorway.width, most):
            doorways = (Doorway(position=drawn.position, width=width),)
            yield self._describe_widening(
                self._name(doorway), drawn.position, before.width, width, doorways=doorways
            )

    def _widen_exit(self, jam: Jam) -> Iterator[Change]:
        """One that is a mere area on the floor of a flat plan is stretched along its wall."""
        exit = next((each for each in self._scenario.exits if each.name == jam.exit), None)
        entry = None if exit is None else find_entry(self._layout, exit)
        if exit is None or entry is None or not self._costs.widening:
            return
        original = next((each for each in self._original.exits if each.name == exit.name), None)
        before = None if original is None else find_entry(self._original, original)
        if before is None:  # one that was added keeps its width
            return
        left, right = measure_room_beside(self._layout.walkable, entry, entry.width + _MOST_ADDED)
        for width in _list_widths(entry.width, min(right - left, entry.width + _MOST_ADDED)):
            shift = max(min(0, right - width / 2), left + width / 2)
            along = (np.array(exit.polygon) - entry.middle) @ entry.along
            moved = exit.polygon + np.outer(along * (width / entry.width - 1) + shift, entry.along)
            wider = replace(exit, polygon=moved.round(3).tolist())
            position = (*before.middle.round(3).tolist(), 0.0)
            yield self._describe_widening(exit.name, position, before.width, width, exits=(wider,))

    def _describe_widening(
        self, name: str, position: Point, before: float, width: float, **parts: Any
    ) -> Change:
        return Change(
            text=f"Widen {name} from {before:.2f} to {width:.1f} m",
            position=position,
            cost=self._costs.widening + self._costs.each_metre * (width - before),
            family=f"widening at {position}",
            **parts,
        )

    def _widen_all(self) -> Iterator[Change]:
        """Where doorways jam one after another, or side by side, widening only one saves nothing."""
        lost: Counter[FoundDoorway] = Counter()
        for jam in self._measures.jams:
            if (doorway := self._find_doorway(jam)) is not None:
                lost[doorway] += round(jam.lost)
        alike = [doorway for doorway, own in lost.most_common() if own >= _ALIKE * max(lost.values())]
        widest = [changes[-1] for doorway in alike if (changes := list(self._widen(doorway)))]
        if len(widest) > 1:
            listed = list_some([change.text.removeprefix("Widen ") for change in widest], 4)
            yield join_changes(widest, f"Widen {len(widest)} doorways: {listed}")

    def _find_queuing_side(self, jam: Jam, doorway: FoundDoorway) -> int:
        """0 for the doorway's first room, and 1 for its second."""
        run = self._measures.run
        apart = run.at_frame(round(jam.worst_at / run.dt))[1] - doorway.position
        apart = apart[(np.hypot(apart[:, 0], apart[:, 1]) < _AT_JAM) & (np.abs(apart[:, 2]) < 1)]
        return int(np.sign(apart[:, :2] @ doorway.normal).sum() > 0)

    def _add_ways(self, jam: Jam, doorway: FoundDoorway | None) -> Iterator[Change]:
        """From the room that holds the queue: outdoors, to where its doorway leads, or to a corridor."""
        graph = self._layout.graph
        held_in, onward, place = graph.name_room(jam.position), "", jam.position
        if doorway is not None and any(doorway.rooms):
            side = self._find_queuing_side(jam, doorway)
            held_in, onward, place = doorway.rooms[side], doorway.rooms[1 - side], doorway.position
        room = next((each for each in graph.rooms if each.name == held_in), None)
        if room is None or (doorway is None and jam.on_stair):
            return
        z = room.z if doorway is None else doorway.position[2]
        places = list_wall_places(graph, room, z, _NEW_WIDTH)
        places.sort(key=lambda each: abs(math.dist(each.position, place) - _APART))
        nearest = {each.beyond: each for each in reversed(places)}
        is_ground = any(abs((exit.z or 0) - z) < _EXIT_LEVEL for exit in self._layout.exits)
        if OUTDOORS in nearest and is_ground and self._costs.exit:
            yield from self._add_exit(room.name, nearest[OUTDOORS])
        doors = Counter(name for each in graph.doorways if room.name not in each.rooms for name in each.rooms)
        others = sorted(
            (name for name in nearest if name != OUTDOORS and doors[name]), key=lambda name: -doors[name]
        )
        for name in dict.fromkeys([onward, *others[:1]]) if self._costs.door else ():
            if name != OUTDOORS and name in nearest and self._find_wall(nearest[name]):
                text = f"Add a door {_NEW_WIDTH} m wide from {room.name} to {name}"
                yield _cut_doorway("door", nearest[name], text, self._costs.door)

    def _find_wall(self, place: WallPlace) -> Reveal | None:
        """None where a room ends at an open edge."""
        try:
            return find_wall(
                cut_walls(self._geometry, place.position[2]), place.position.round(3), self._geometry
            )
        except InputError:
            return None

    def _add_exit(self, room: str, place: WallPlace) -> Iterator[Change]:
        geometry = self._geometry
        if (reveal := self._find_wall(place)) is None:
            return
        outer = reveal.depth[int(reveal.normal @ place.outward > 0)]
        beyond = outer + math.copysign(_BEYOND_WALL, outer) * (not isinstance(geometry, str))
        low, high = sorted((outer / 2, beyond))
        area = reveal.outline((-_NEW_WIDTH / 2, _NEW_WIDTH / 2), (low, high))
        taken = {exit.name for exit in self._scenario.exits}
        name = next(
            name for number in range(1, len(taken) + 2) if (name := f"New exit {number}") not in taken
        )
        text = f"Add an exit {_NEW_WIDTH} m wide in the {name_bearing(*place.outward)} wall of {room}"
        change = _cut_doorway("exit", place, text, self._costs.exit)
        exit = Exit(name=name, polygon=np.round(area.exterior.coords[:-1], 3).tolist(), z=change.position[2])
        yield replace(change, exits=(exit,))

    def _add_sign(self, jam: Jam) -> Iterator[Change]:
        """Only those who know some of the exits read signs."""
        if not (self._costs.sign and any(group.known_exits for group in self._scenario.groups)):
            return
        is_open = {exit.name: exit.will_be_open(0) for exit in self._layout.exits}
        others = [each for each in self._measures.exits if is_open.get(each.name) and each.name != jam.exit]
        if others:
            exit = min(others, key=lambda each: (each.people, math.dist(each.position, jam.position)))
            position = self._find_tail(jam)
            sign = Sign(name=f"New sign {len(self._scenario.signs) + 1}", position=position, exit=exit.name)
            yield Change(
                text=f"Put a sign to {exit.name} before {jam.place}",
                position=position,
                cost=self._costs.sign,
                family=f"sign before {jam.place}",
                signs=(sign,),
            )

    def _find_tail(self, jam: Jam) -> tuple[float, ...]:
        """The place of someone in the middle of a queue, which is sure to be on free floor."""
        run = self._measures.run
        places = run.at_frame(round(jam.worst_at / run.dt))[1]
        by_distance = np.argsort(np.linalg.norm((places - jam.position) * (1, 1, 5), axis=1))
        return tuple(places[by_distance[min(jam.longest_queue // 2, len(places) - 1)]].round(2).tolist())

    def _stage(self, jam: Jam) -> Iterator[Change]:
        """Where storeys merge, the lowest of them waits."""
        measures = self._measures
        starts = measures.storeys.at(measures.people.start[np.isfinite(measures.people.entered), 2]) + 1
        if not (self._costs.stage and (starts > jam.storey).any() and (starts == jam.storey).any()):
            return
        wait = max(5 * round((jam.end - jam.start) / 15), 5)
        name = measures.name_storey(jam.storey - 1)
        yield Change(
            text=f"Let those on {name} set off {wait} s later",
            position=jam.position,
            cost=self._costs.stage,
            family=f"stage of {name}",
            stages=(Stage(storey=jam.storey, wait=wait),),
        )
