"""How wide an exit is: as its doorway, or in a flat plan as the side by which people step into it."""

from typing import NamedTuple

import numpy as np
import shapely

from ..geometry.polygons import find_walls_beside
from ..run import Layout, find_doorway_of
from ..scenario.places import Exit

_BESIDE = 0.01  # m outside an exit, where floor is looked for
_OPEN_SIDES = 1.1  # times its width, from which an exit is entered by more than one side


class Entry(NamedTuple):
    """The longest side of an exit that has floor before it."""

    middle: np.ndarray  # (2,) m, of the exit
    along: np.ndarray  # (2,) a unit vector
    width: float  # m
    is_open: bool  # whether people also step in from other sides, so that no door frame holds them up


def find_entry(layout: Layout, exit: Exit) -> Entry | None:
    """None for an exit that has a doorway, and in a building."""
    if not layout.walkable or find_doorway_of(layout.graph, exit):
        return None
    floor = shapely.from_wkt(layout.walkable)
    area = (shapely.Polygon(exit.polygon).buffer(1e-3, join_style="mitre") & floor).oriented_envelope
    if not area.area:
        return None
    corners = shapely.get_coordinates(shapely.geometry.polygon.orient(area))
    sides = np.diff(corners, axis=0)
    along = sides / np.hypot(*sides.T)[:, None]
    outward = _BESIDE * along[:, ::-1] * (1, -1)
    before = shapely.linestrings(np.stack([corners[:-1] + outward, corners[1:] + outward], axis=1))
    widths = shapely.length(shapely.intersection(before, floor))
    side = int(np.argmax(widths))
    if not widths[side]:
        return None
    is_open = bool(widths.sum() > _OPEN_SIDES * widths[side])
    return Entry(corners[:-1].mean(axis=0), along[side], round(float(widths[side]), 2), is_open)


def measure_exit_width(layout: Layout, exit: Exit) -> float | None:
    """In m. An exit of a building has one only if it has a doorway."""
    found = find_doorway_of(layout.graph, exit) or find_entry(layout, exit)
    return found.width if found else None


def measure_room_beside(walkable: str, entry: Entry, reach: float) -> tuple[float, float]:
    """The m from an exit's middle to the walls on its left and its right, up to `reach`."""
    left, right = find_walls_beside(shapely.from_wkt(walkable).boundary, entry.middle, entry.along, reach)
    return max(left, -reach), min(right, reach)
