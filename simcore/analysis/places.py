"""Places of a run in words, so that no reader is left with a bare coordinate."""

import math
import re

import numpy as np
import shapely

from ..errors import say_where
from ..geometry.polygons import Point
from ..geometry.storeys import find_ground
from ..run import Layout, find_doorway_of

_COMPASS = ("east", "north-east", "north", "north-west", "west", "south-west", "south", "south-east")
_SAME_FLOOR = 2.0  # m
_AT_HAND = 2.5  # m
_NEAR = 15.0  # m
_NUMBER = r"-?\d+(?:\.\d+)?"
_COORDINATES = re.compile(rf"( at)? \(({_NUMBER}), ({_NUMBER})(?:, ({_NUMBER}))?\)")
_MIDDLE = 0.17  # of the plan's size, from its centre


def name_bearing(east: float, north: float) -> str:
    return _COMPASS[round(math.atan2(north, east) / (math.pi / 4)) % 8]


def _list_landmarks(layout: Layout, z: float) -> list[tuple[str, shapely.Geometry]]:
    graph = layout.graph
    areas = [(exit.name, exit.polygon, exit.z) for exit in layout.exits]
    areas += [(room.name, room.outline, room.z) for room in graph.rooms]
    marks = [
        (name, shapely.Polygon(corners))
        for name, corners, at in areas
        if at is None or abs(at - z) < _SAME_FLOOR
    ]
    stairs = [
        stair for stair in graph.stairs if stair.position[2] - _SAME_FLOOR < z < stair.top + _SAME_FLOOR
    ]
    return marks + [(stair.name, shapely.Polygon(stair.outline)) for stair in stairs]


def name_by_surroundings(layout: Layout, point: Point, bounds: np.ndarray | None = None) -> str:
    """For a place that has no name: by what is near it, or by its part of the plan.

    North is the model's +y.
    """
    spot = shapely.Point(point[:2])
    marks = [(shape.distance(spot), name, shape) for name, shape in _list_landmarks(layout, point[2])]
    apart, name, shape = min(marks, key=lambda mark: mark[0], default=(math.inf, "", spot))
    if apart < _AT_HAND:
        return f"Beside {name}"
    if apart < _NEAR or (bounds is None and marks):
        start, end = shapely.get_coordinates(shapely.shortest_line(shape, spot))
        return f"{apart:.0f} m {name_bearing(*(end - start))} of {name}"
    low, high = np.array([point[:2]] * 2) if bounds is None else bounds
    east, north = (np.array(point[:2]) - (low + high) / 2) / max(float((high - low).max()), 1.0)
    return (
        "The middle of the plan"
        if math.hypot(east, north) < _MIDDLE
        else f"The {name_bearing(east, north)} of the plan"
    )


def name_place(layout: Layout, point: Point, bounds: np.ndarray | None = None) -> str:
    """The exit, doorway, stair or room at (x, y, z), or else what is near it.

    `bounds` are the (2, 2) least and most x and y of the plan, for a place that is near nothing.
    """
    spot = shapely.Point(point[:2])
    for exit in layout.exits:
        if abs((exit.z or 0) - point[2]) < _SAME_FLOOR and shapely.Polygon(exit.polygon).distance(spot) < 1:
            return exit.name
    graph = layout.graph
    name = graph.name_place(point)
    for exit in layout.exits:  # whose name is the user's, where the doorway's is only a number
        if (doorway := find_doorway_of(graph, exit)) and doorway.is_exit and doorway.name == name:
            return exit.name
    return name or name_by_surroundings(layout, point, bounds)


def name_coordinates(text: str, layout: Layout) -> str:
    """A message with words for its coordinates, for a reader who has no model to look them up in."""
    if not (layout.graph.rooms or layout.exits):
        return text

    def name(found: re.Match[str]) -> str:
        z = float(found[4] or find_ground(layout.storeys))
        point = (float(found[2]), float(found[3]), z)
        place = name_place(layout, point)
        if any(
            text[: found.start()].endswith(each) for each in (place, layout.graph.name_room(point)) if each
        ):
            return ""
        return f" {say_where(place) if found[1] else place}"

    return _COORDINATES.sub(name, text)
