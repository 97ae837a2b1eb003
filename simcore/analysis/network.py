"""A building's rooms, doorways, stairs and exits as a network, with the shortest way out from each node."""

import heapq
import itertools
import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np
import shapely

from ..geometry.polygons import Point
from ..geometry.room_graph import OUTDOORS, FoundStair
from ..run import Layout, find_doorway_of
from .exit_widths import find_entry

STAIR_SINE = 178 / math.hypot(178, 279)  # of the stair that the hand calculation assumes

_SAME_FLOOR = 1.0  # m
_AT_STAIR = 0.5  # m
_IN_DOOR = 0.3  # m


class Node(NamedTuple):
    """A doorway, an exit, or the place where a stair meets a floor."""

    name: str
    position: Point  # m
    width: float | None = None  # m, of a doorway or of an exit that has none
    is_exit: bool = False


class Link(NamedTuple):
    to: int
    length: float  # m
    stair: FoundStair | None = None


Zone = tuple[str, float]  # a room's name and a height, since a stairwell has several floors


class Network:
    def __init__(self, layout: Layout) -> None:
        self.nodes: list[Node] = []
        self._graph = layout.graph
        self._outlines = {room.name: shapely.Polygon(room.outline).buffer(0) for room in layout.graph.rooms}
        self._zones: dict[Zone, list[int]] = {(room.name, room.z): [] for room in layout.graph.rooms}
        self._links: dict[int, list[Link]] = defaultdict(list)
        self._add_doorways_and_exits(layout)
        for stair in layout.graph.stairs:
            self._add_stair(stair)
        for members in self._zones.values():
            for one, other in itertools.combinations(members, 2):
                self._join(one, other)
        self.way_out = np.full(len(self.nodes), np.inf)  # m
        self.onward: dict[int, Link] = {}
        self._find_ways_out()

    def _add(self, node: Node, *rooms: str) -> int:
        self.nodes.append(node)
        for room in rooms:
            z = node.position[2]
            near = (zone for zone in self._zones if zone[0] == room and abs(zone[1] - z) < _SAME_FLOOR)
            self._zones.setdefault(next(near, (room, z)), []).append(len(self.nodes) - 1)
        return len(self.nodes) - 1

    def _join(self, one: int, other: int, stair: FoundStair | None = None) -> None:
        start, end = self.nodes[one].position, self.nodes[other].position
        length = abs(end[2] - start[2]) / STAIR_SINE if stair else math.dist(start[:2], end[:2])
        self._links[one].append(Link(other, length, stair))
        self._links[other].append(Link(one, length, stair))

    def _add_doorways_and_exits(self, layout: Layout) -> None:
        graph = self._graph
        shut = {
            graph.find_doorway(shapely.Polygon(door.polygon), door.z, _IN_DOOR)
            for door in layout.doors
            if not door.will_be_open(0)
        }
        at = {
            doorway: self._add(Node(doorway.name, doorway.position, doorway.width), *doorway.rooms)
            for doorway in graph.doorways
            if doorway not in shut
        }
        for exit in layout.exits:
            if exit.will_be_open(0):
                position = (*shapely.Polygon(exit.polygon).centroid.coords[0], exit.z or 0.0)
                room = graph.name_room(position)
                doorway = None if room else find_doorway_of(graph, exit)
                if doorway is None:  # its middle may lie beyond the wall
                    room = graph.name_room_under(shapely.Polygon(exit.polygon), position[2])
                entry = find_entry(layout, exit)
                place = Node(exit.name, position, entry.width if entry else None, is_exit=True)
                node = self._add(place, *([] if doorway else [room or OUTDOORS]))
                if doorway in at:
                    self._join(at[doorway], node)

    def _add_stair(self, stair: FoundStair) -> None:
        """On each floor it opens into the room that holds most of it, or else the nearest."""
        outline = shapely.Polygon(stair.outline)
        reached = [
            (self._outlines[room].distance(outline) - (self._outlines[room] & outline).area, room, z)
            for room, z in self._zones
            if room != OUTDOORS and stair.position[2] - _SAME_FLOOR < z < stair.top + _SAME_FLOOR
        ]
        landings: dict[float, int] = {}
        for apart, room, z in sorted(reached):
            if apart < _AT_STAIR and all(abs(z - other) >= _SAME_FLOOR for other in landings):
                landings[z] = self._add(Node(stair.name, (*outline.centroid.coords[0], z)), room)
        for lower, upper in itertools.pairwise(sorted(landings)):
            self._join(landings[lower], landings[upper], stair)

    def _find_ways_out(self) -> None:
        """`onward` is filled in order, so that each node comes after the one that it leads to."""
        front = [(0.0, number, -1, 0) for number, node in enumerate(self.nodes) if node.is_exit]
        while front:
            length, number, previous, place = heapq.heappop(front)
            if math.isfinite(self.way_out[number]):
                continue
            self.way_out[number] = length
            if previous >= 0:
                self.onward[number] = self._links[previous][place]._replace(to=previous)
            for place, link in enumerate(self._links[number]):
                heapq.heappush(front, (length + link.length, link.to, number, place))

    def find_first_nodes(self, starts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For (n, 3) places, the first node on the shortest way out or -1, and the m to it."""
        first = np.full(len(starts), -1)
        walks = np.zeros(len(starts))
        is_left = np.ones(len(starts), bool)
        positions = np.array([node.position for node in self.nodes]).reshape(-1, 3)

        def measure_zone(zone: Zone) -> float:
            return math.inf if zone[0] == OUTDOORS else self._outlines[zone[0]].area

        for reach in (_SAME_FLOOR, 2 * _SAME_FLOOR):  # the second time for those on stairs
            for room, z in sorted(self._zones, key=measure_zone):
                own = np.flatnonzero(is_left & (np.abs(starts[:, 2] - z) < reach))
                if room != OUTDOORS:
                    own = own[
                        shapely.intersects_xy(self._outlines[room].buffer(_IN_DOOR / 3), *starts[own, :2].T)
                    ]
                is_left[own] = False
                members = np.array([each for each in self._zones[room, z] if np.isfinite(self.way_out[each])])
                if len(members) and len(own):
                    apart = np.linalg.norm(starts[own, None, :2] - positions[members, :2], axis=2)
                    best = np.argmin(apart + self.way_out[members], axis=1)
                    first[own] = members[best]
                    walks[own] = apart[np.arange(len(own)), best]
        return first, walks
