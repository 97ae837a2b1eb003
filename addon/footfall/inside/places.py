"""Rooms and doorways, and the markers that hold what the user has set for them."""

import itertools
from collections.abc import Iterable
from typing import Any, NamedTuple

import bpy
import numpy as np
import shapely

from simcore import Exit, InputError
from simcore.background import BuildingSummary
from simcore.geometry import FoundDoorway, FoundRoom
from simcore.run import find_doorway_of

from ..blender.meshes import read_vertices
from ..blender.units import to_metres
from ..scene.marker_settings import read_times
from ..scene.markers import add_exit, add_point
from ..storage import stored
from .view import Point

_AT_DOORWAY = 1.0  # m, within which the engine takes a marker to mean a doorway
_IN_DOORWAY = 0.3  # m from a threshold, within which an exit stands for it
_EXIT_DEPTH = 0.5  # m
_SAME_FLOOR = 1.0  # m
_MOSTLY = 0.85
_SLIVER = 0.05  # in m, and as a share of an area


class Room(NamedTuple):
    found: FoundRoom
    middle: Point
    way_out: float | None  # m from its furthest point
    route: tuple[Point, ...]
    marker: Any  # or None
    groups: tuple[Any, ...]  # the markers of the groups whose area reaches into it
    own_group: Any  # the one of those whose count is the room's number of people, or None


class Doorway(NamedTuple):
    found: FoundDoorway
    marker: Any  # or None
    exit: Any  # the marker of the exit that it is, or None

    @property
    def name(self) -> str:
        return self.found.name if self.exit is None else self.exit.name

    @property
    def width(self) -> float:
        """m, as it will be simulated."""
        is_set = self.marker is not None and stored(self.marker).use_width
        return stored(self.marker).width if is_set else self.found.width

    @property
    def is_shut(self) -> bool:
        return any(is_shut_for_good(each) for each in (self.marker, self.exit) if each is not None)


def is_shut_for_good(marker: Any) -> bool:
    properties = stored(marker)
    return properties.use_closes and properties.closes == 0 and not properties.use_opens


def _has_plain_count(group: Any) -> bool:
    has_faces = group.type == "MESH" and len(group.data.polygons) > 0
    return (
        has_faces and stored(group).entry == "PRESENT" and not stored(group).by_density and not group.library
    )


def locate(marker: Any, scene: Any) -> Point:
    return tuple(to_metres(np.zeros(3), marker.matrix_world, scene).tolist())


def outline_marker(marker: Any, scene: Any) -> tuple[shapely.Geometry, float]:
    """The convex area round a marker in plan, and its lowest height, in m."""
    corners = (
        read_vertices(marker.data) if marker.type == "MESH" and marker.data.vertices else np.zeros((1, 3))
    )
    points = to_metres(corners, marker.matrix_world, scene)
    return shapely.multipoints(points[:, :2]).convex_hull, float(points[:, 2].min())


class Places:
    """Matches a survey's rooms and doorways with a scene's markers, by the engine's own rules."""

    def __init__(self, survey: BuildingSummary, scene: Any, markers: Iterable[Any]) -> None:
        self.survey = survey
        self._scene = scene
        self.room_markers: dict[str | None, Any] = {}  # each by the name of its place
        self.doorway_markers: dict[str | None, Any] = {}
        self.exit_markers: dict[str | None, Any] = {}
        self._groups = []
        by_kind = sorted(markers, key=lambda marker: stored(marker).kind != "EXIT")  # doorways may name exits
        for marker in by_kind:
            name = stored(marker).place_name
            if stored(marker).kind == "ROOM":
                self.room_markers[name or survey.graph.name_room(locate(marker, scene))] = marker
            elif stored(marker).kind == "GROUP" and not stored(marker).everywhere:
                self._groups.append(marker)
            elif stored(marker).kind == "EXIT" and (found := self._find_doorway_of(marker)):
                self.exit_markers.setdefault(found.name, marker)
            elif stored(marker).kind == "DOORWAY" and name:
                at_exits = (doorway for doorway, exit in self.exit_markers.items() if exit.name == name)
                self.doorway_markers[next(at_exits, name)] = marker
            elif stored(marker).kind == "DOORWAY" and (found := self._find_doorway(locate(marker, scene))):
                self.doorway_markers[found.name] = marker

    def _find_doorway(self, point: Point, reach: float = _AT_DOORWAY) -> FoundDoorway | None:
        return self.survey.graph.find_doorway(shapely.Point(point[:2]), point[2], reach)

    def _find_doorway_of(self, exit: Any) -> FoundDoorway | None:
        area, z = outline_marker(exit, self._scene)
        if (found := self.survey.graph.find_doorway(area, z, _IN_DOORWAY)) or area.area < 1e-4:
            return found
        return find_doorway_of(self.survey.graph, Exit(polygon=area.exterior.coords[:-1], z=z))

    def describe_doorway(self, found: FoundDoorway) -> Doorway:
        return Doorway(found, self.doorway_markers.get(found.name), self.exit_markers.get(found.name))

    def doorway_at(self, point: Point, reach: float = _AT_DOORWAY) -> Doorway | None:
        found = self._find_doorway(point, reach)
        return None if found is None else self.describe_doorway(found)

    def room_at(self, point: Point) -> Room | None:
        return self.room_named(self.survey.graph.name_room(point))

    def room_named(self, name: str | None) -> Room | None:
        survey = self.survey
        rows = zip(survey.graph.rooms, survey.middles, survey.ways_out, survey.routes, strict=True)
        if (row := next((row for row in rows if row[0].name == name), None)) is None:
            return None
        shares = self._share_groups(row[0])
        marker = self.room_markers.get(name)
        owns = [group for group, share in shares.items() if share > _MOSTLY and _has_plain_count(group)]
        own_group = owns[0] if marker is None and len(owns) == len(shares) == 1 else None
        return Room(*row, marker, tuple(shares), own_group)

    def _share_groups(self, room: FoundRoom) -> dict[Any, float]:
        """The share of each group's area that lies in a room, for those that have one there."""
        floor = shapely.Polygon(room.outline).buffer(0)
        storeys = [z for _, z in self.survey.graph.storeys]
        shares = {}
        for group in self._groups:
            area, z = outline_marker(group, self._scene)
            if stored(group).by_storey and 0 < stored(group).storey <= len(storeys):
                z = storeys[stored(group).storey - 1]
            area = area.buffer(_SLIVER)
            if abs(z - room.z) < _SAME_FLOOR and (inside := (area & floor).area) > _SLIVER * min(
                area.area, floor.area
            ):
                shares[group] = inside / area.area
        return shares

    def name_exit_of(self, room: Room) -> str:
        """The exit at which a room's route ends."""
        *plan, z = room.route[-1]
        level = [exit for exit in self.survey.exits if abs((exit.z or 0) - z) < _SAME_FLOOR]
        end = shapely.Point(plan)
        return min(
            level or self.survey.exits, key=lambda exit: shapely.Polygon(exit.polygon).distance(end)
        ).name


def set_people(scene: Any, room: Room, people: int) -> None:
    """A room's own group keeps its speeds and delays. Its count is at least 1."""
    if room.own_group is not None:
        stored(room.own_group).count = people
        return
    marker = room.marker or add_point(scene, "ROOM", room.found.name, room.middle)
    stored(marker).use_people = True
    stored(marker).people = people


def _get_marker(scene: Any, doorway: Doorway) -> Any:
    if doorway.marker is not None:
        return doorway.marker
    marker = add_point(scene, "DOORWAY", "Doorway", doorway.found.position)
    stored(marker).use_width = False
    return marker


def set_width(scene: Any, doorway: Doorway, width: float) -> None:
    """`width` is in m."""
    properties = stored(_get_marker(scene, doorway))
    properties.use_width = True
    properties.width = width


def set_shut(scene: Any, doorway: Doorway, is_shut: bool) -> None:
    """An exit is shut with its door, or people would walk out through it to reach another."""
    marker = _get_marker(scene, doorway)
    for properties in (stored(each) for each in (marker, doorway.exit) if each is not None):
        properties.use_opens = False
        properties.use_closes = is_shut
        properties.closes = 0
    if not (is_shut or stored(marker).use_width):
        remove_marker(marker)


def reset(place: Room | Doorway) -> None:
    """A doorway keeps its times."""
    if place.marker is not None and isinstance(place, Doorway) and read_times(stored(place.marker)):
        stored(place.marker).use_width = False
    elif place.marker is not None:
        remove_marker(place.marker)


def name_new_exit(scene: Any) -> str:
    return next(name for number in itertools.count(1) if (name := f"Exit {number}") not in scene.objects)


def make_exit(scene: Any, doorway: Doorway) -> None:
    found = doorway.found
    outward = np.array(found.normal) * _EXIT_DEPTH
    ends = found.list_ends() - (0 if found.is_exit else outward / 2)  # the floor beyond it may be missing
    corners: Any = np.vstack([ends, ends[::-1] + outward])
    name = found.name if found.is_exit and found.name not in scene.objects else name_new_exit(scene)
    marker = add_exit(scene, Exit(name=name, polygon=corners.round(3), z=found.position[2]))
    stored(marker).use_closes = doorway.is_shut


def unmake_exit(exit: Any, markers: list[Any]) -> None:
    """`markers` are all those of the scene."""
    if not any(stored(each).kind == "EXIT" for each in markers if each != exit):
        raise InputError(f"{exit.name!r} is the only exit. Make another doorway an exit first.")
    for each in markers:
        if exit in (stored(each).exit, *(entry.target for entry in stored(each).known_exits)):
            raise InputError(
                f"{each.name!r} points to {exit.name!r}. Select it, and choose another exit first."
            )
    remove_marker(exit)


def remove_marker(marker: Any) -> None:
    if marker.library is not None:
        raise InputError(f"{marker.name!r} is linked from another file. Remove it there, or make it local.")
    mesh = marker.data
    bpy.data.objects.remove(marker)
    if isinstance(mesh, bpy.types.Mesh) and not mesh.users:
        bpy.data.meshes.remove(mesh)
