"""What is drawn on the floors besides the building: markers, doorways, the picked place and labels."""

import contextlib
from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

from simcore import InputError
from simcore.geometry import extract_edges, extrude_walls, triangulate

from ..blender.datablocks import Colour
from ..blender.meshes import read_triangles, read_vertices
from ..blender.units import to_metres
from ..playback.colours import linear
from ..scene.marker_kinds import MARKER_KINDS
from ..scene.marker_settings import read_times
from ..scene.transport import read_escalator
from ..storage import stored
from ..video.extent import CUT_HEIGHT
from ..video.sections import halve_quads, strips_along
from .cut_model import Paint
from .interior import Interior
from .places import Doorway, Places, Room, is_shut_for_good, locate, outline_marker
from .view import Pick, Point

OPEN, SHUT, PICKED, DOORWAY, JAM, PEOPLE, PLAIN = linear(
    "12804a", "c9252d", "1668d8", "7fb0ea", "a8460a", "7a4fb5", "3c424d"
)
_SELECTED = linear("ff9d20")[0]
_LIFT = np.array([0, 0, 0.03])  # m, so that a mark shows above the floor
_THRESHOLD = 0.3  # m deep, as a doorway is drawn
_BAR = 0.16  # m thick, as a shut door is drawn
_LINE = 0.1  # m wide
_ARROW_GAP = 0.8  # m
_ARROW = np.array([(0.3, 0), (-0.15, 0.2), (-0.15, -0.2)])  # m along and across
_SPOT = 0.7  # m round a doubtful place
_MAX_OUTLINED = 30  # selected objects
_JAMS_LABELLED = 5


class Label(NamedTuple):
    text: str
    point: Point  # m
    colour: Colour
    action: tuple[str, Any] | None = None  # of a click: ("marker", its name) or ("jam", its rank)


def is_shut_at(times: dict[str, float], seconds: float) -> bool:
    """As the engine has it: with `opens` alone a passage starts shut."""
    changes = sorted((at, name) for name, at in times.items())
    past = [name for at, name in changes if at <= seconds]
    return past[-1] == "closes" if past else bool(changes) and changes[0][1] == "opens"


def _describe_times(marker: Any) -> list[str]:
    if is_shut_for_good(marker):
        return ["shut"]
    times = sorted(read_times(stored(marker)).items(), key=lambda item: item[1])
    return [f"{'opens' if name == 'opens' else 'shuts'} at {at:g} s" for name, at in times]


class Marks:
    """By storey. Walls and people hide what is in `on_floor`, and nothing hides what is `on_top`."""

    def __init__(self, interior: Interior, scene: Any, seconds: float) -> None:
        self.on_floor: dict[int, list[Paint]] = defaultdict(list)
        self.on_top: dict[int, list[Paint]] = defaultdict(list)
        self.labels: list[Label] = []  # the most important first
        self._interior = interior
        self._scene = scene
        self._seconds = seconds

    def _lay(self, area: shapely.Geometry, z: float, colour: Colour, opacity: float = 1.0) -> None:
        self.on_floor[self._interior.storey_at(z)].append(
            Paint(triangulate(area, z) + _LIFT, colour, opacity)
        )

    def _outline(self, area: shapely.Geometry, z: float, colour: Colour) -> None:
        rim = area.buffer(_LINE, join_style="mitre") - area
        self.on_top[self._interior.storey_at(z)].append(Paint(triangulate(rim, z) + _LIFT, colour))

    def _bar(self, area: shapely.Geometry, z: float) -> None:
        top = z + CUT_HEIGHT + _LIFT[2]
        block = np.concatenate([extrude_walls(extract_edges(area), z, top), triangulate(area, top)])
        self.on_floor[self._interior.storey_at(z)].append(Paint(block, SHUT))

    def _is_shut(self, marker: Any) -> bool:
        return marker is not None and is_shut_at(read_times(stored(marker)), self._seconds)

    def add_doorways(self, places: Places) -> None:
        for doorway in map(places.describe_doorway, places.survey.graph.doorways):
            z = doorway.found.position[2]
            is_shut = self._is_shut(doorway.marker) or self._is_shut(doorway.exit)
            if is_shut:
                self._bar(_span(doorway, _BAR), z)
            else:
                self._lay(_span(doorway, _THRESHOLD), z, DOORWAY)
            if doorway.marker is not None and doorway.exit is None:
                width = [f"{doorway.width:.2f} m"] if stored(doorway.marker).use_width else []
                text = ", ".join([*width, *_describe_times(doorway.marker)]).capitalize()
                action = ("marker", doorway.marker.name)
                self.labels.append(Label(text, doorway.found.position, SHUT if is_shut else PICKED, action))

    def add_markers(self, markers: list[Any], places: Places | None, used: dict[str, int]) -> None:
        """`used` has the people who left by each exit."""
        doors = {} if places is None else places.doorway_markers
        door_of = (
            {} if places is None else {exit: doors.get(name) for name, exit in places.exit_markers.items()}
        )
        rooms = {} if places is None else {marker: name for name, marker in places.room_markers.items()}
        for marker in sorted(markers, key=lambda marker: stored(marker).kind != "EXIT"):
            kind = stored(marker).kind
            point = locate(marker, self._scene)
            action = ("marker", marker.name)
            if kind == "EXIT":
                self._add_exit(marker, door_of.get(marker), used.get(marker.name))
            elif kind == "ROOM":
                if places is not None and (room := places.room_named(rooms.get(marker))):
                    self._lay(_floor_of(room), room.found.z, PEOPLE, 0.25)
                    point = room.middle
                text = (
                    f"{stored(marker).people:,} people" if stored(marker).use_people else stored(marker).use
                )
                self.labels.append(Label(text, point, PEOPLE, action))
            elif kind == "DOOR":
                area, z = outline_marker(marker, self._scene)
                is_shut = self._is_shut(marker)
                if is_shut:
                    self._bar(area.buffer(0.01), z)
                else:
                    self._add_shape(marker, OPEN, 0.5)
                text = ", ".join([marker.name, *_describe_times(marker)])
                self.labels.append(Label(text, point, SHUT if is_shut else PLAIN, action))
            elif kind in ("LIFT", "ESCALATOR", "REFUGE"):
                self._add_shape(marker, MARKER_KINDS[kind].colour, 0.6)
                self.labels.append(Label(marker.name, point, PLAIN, action))
                if kind == "ESCALATOR":
                    self._add_belt(marker)
            elif marker not in doors.values():
                is_wide = not MARKER_KINDS[kind].is_in_front
                self._add_shape(marker, MARKER_KINDS[kind].colour, 0.2 if is_wide else 0.9)

    def _add_belt(self, marker: Any) -> None:
        with contextlib.suppress(InputError):  # Simulate says what is wrong with it
            escalator = read_escalator(marker, self._scene)
            self._spread(self.on_top, _draw_route(np.array([escalator.start, escalator.end])), PLAIN)

    def _add_exit(self, marker: Any, door: Any, people: int | None) -> None:
        area, z = outline_marker(marker, self._scene)
        timed = door if door is not None and read_times(stored(door)) else marker
        is_shut = self._is_shut(marker) or self._is_shut(door)
        colour = SHUT if is_shut else OPEN
        self._add_shape(marker, colour, 0.85)
        words = [marker.name]
        if door is not None and stored(door).use_width:
            words.append(f"{stored(door).width:.2f} m")
        words += _describe_times(timed)
        if people is not None and not is_shut_for_good(timed):
            words.append(f"{people:,} people")
        self.labels.append(
            Label(", ".join(words), (*area.centroid.coords[0], z), colour, ("marker", marker.name))
        )

    def _add_shape(self, marker: Any, colour: Colour, opacity: float) -> None:
        """What a marker covers from above, or a dot on each vertex if it has no faces."""
        if marker.type != "MESH" or not marker.data.vertices:
            return
        triangles = to_metres(read_triangles(marker.data), marker.matrix_world, self._scene)
        if len(triangles):
            faces = shapely.polygons(triangles[:, :, :2].round(4))
            area = shapely.union_all(faces[shapely.area(faces) > 1e-8])
            if not area.is_empty:
                self._lay(area, float(triangles[:, :, 2].min()), colour, opacity)
            return
        points = to_metres(read_vertices(marker.data), marker.matrix_world, self._scene) + _LIFT
        half = np.array([_LINE, 0, 0])
        self._spread(
            self.on_floor, halve_quads(strips_along(points - half, points + half, 2 * _LINE)), colour
        )

    def _spread(self, layer: dict[int, list[Paint]], triangles: np.ndarray, colour: Colour) -> None:
        storeys = self._interior.extent.storey_of(triangles[:, :, 2].mean(axis=1))
        for storey in np.unique(storeys).tolist():
            layer[storey].append(Paint(triangles[storeys == storey], colour))

    def add_exits_of_run(self, exits: Sequence[dict[str, Any]]) -> None:
        """For an imported run, which has no markers."""
        for exit in exits:
            self.labels.append(Label(f"{exit['name']}, {exit['people']:,} people", exit["position"], OPEN))

    def add_jams(self, jams: Sequence[dict[str, Any]]) -> None:
        for rank, jam in enumerate(jams[:_JAMS_LABELLED], 1):
            self.labels.append(
                Label(f"Jam {rank}, {jam['people']:,} people", jam["position"], JAM, ("jam", rank))
            )

    def add_selection(self, objects: Sequence[Any]) -> None:
        for obj in objects[:_MAX_OUTLINED]:
            corners = to_metres(np.array(obj.bound_box), obj.matrix_world, self._scene)
            area = shapely.multipoints(corners[:, :2]).convex_hull
            if np.isfinite(corners).all():
                self._outline(area.buffer(0.01), float(corners[:, 2].min()), _SELECTED)

    def add_pick(self, pick: Pick, places: Places, is_stale: bool) -> None:
        """A route that `is_stale` is left out, since it may lead through a door that has been shut."""
        if pick.kind == "ROOM" and (room := places.room_at(pick.point)):
            self._lay(_floor_of(room), room.found.z, PICKED, 0.3)
            self.labels.insert(0, Label(f"{room.found.name}, {room.found.area:,.0f} m²", room.middle, PICKED))
            if len(room.route) > 1 and not is_stale:
                self._spread(self.on_top, _draw_route(np.array(room.route)), PICKED)
        elif pick.kind == "DOORWAY" and (doorway := places.doorway_at(pick.point)):
            self._outline(_span(doorway, _THRESHOLD), doorway.found.position[2], PICKED)
        elif pick.kind not in ("ROOM", "DOORWAY"):
            self._outline(shapely.Point(pick.point[:2]).buffer(_SPOT), pick.point[2], SHUT)


def _floor_of(room: Room) -> shapely.Geometry:
    return shapely.Polygon(room.found.outline).buffer(0)


def _span(doorway: Doorway, depth: float) -> shapely.Geometry:
    """A doorway's threshold, at the width that it will be simulated with."""
    middle = np.array(doorway.found.position[:2])
    ends = middle + (doorway.found.list_ends() - middle) * doorway.width / doorway.found.width
    return shapely.LineString(ends).buffer(depth / 2, cap_style="flat")


def _draw_route(corners: np.ndarray) -> np.ndarray:
    """A line with arrows along it, in pieces that are short enough to lie on one storey."""
    walked = np.append(0, np.cumsum(np.linalg.norm(np.diff(corners, axis=0), axis=1)))

    def locate_at(metres: np.ndarray) -> np.ndarray:
        return np.column_stack([np.interp(metres, walked, values) for values in corners.T]) + _LIFT

    stops = np.arange(0, walked[-1], _ARROW_GAP)
    points = locate_at(np.union1d(stops, walked))
    ahead = (locate_at(stops + _LINE) - locate_at(stops))[:, :2]
    ahead /= np.maximum(np.hypot(*ahead.T), 1e-9)[:, None]
    along = np.column_stack([ahead, np.zeros(len(ahead))])[:, None]
    arrows = locate_at(stops)[:, None] + _ARROW[:, :1] * along + _ARROW[:, 1:] * np.cross([0, 0, 1], along)
    return np.concatenate([halve_quads(strips_along(points[:-1], points[1:], _LINE)), arrows])
