"""The places in a room's walls where a new door or a new exit would fit."""

from typing import NamedTuple

import numpy as np
import shapely

from ..geometry.polygons import extract_edges
from ..geometry.room_graph import OUTDOORS, FoundRoom, RoomGraph

_SPACING = 0.5  # m between the places that are tried
_PIER = 0.4  # m of wall that stay beside a new doorway
_STRAIGHT = 0.12  # m by which an outline may wander along one wall
_BEYOND = 0.9  # m from a room, where its neighbour is looked for
_OPEN_GROUND = 200.0  # m with no room, which tells the outdoors from a courtyard
_SAME_FLOOR = 0.3  # m


class WallPlace(NamedTuple):
    position: np.ndarray  # (3,) m, on the room's outline
    outward: np.ndarray  # (2,) a unit vector
    beyond: str  # a room's name, or OUTDOORS


def list_wall_places(graph: RoomGraph, room: FoundRoom, z: float, width: float) -> list[WallPlace]:
    """For a doorway of `width` m on the floor at `z`. They keep clear of corners, doorways and stairs."""
    level = [each for each in graph.rooms if abs(each.z - z) < _SAME_FLOOR and each is not room]
    neighbours = np.array([shapely.Polygon(each.outline).buffer(0) for each in level], object)
    own = shapely.Polygon(room.outline).buffer(0)
    built = shapely.union_all([own, *neighbours])
    taken = shapely.union_all(
        [
            *(
                shapely.LineString(each.list_ends())
                for each in graph.doorways
                if abs(each.position[2] - z) < 1
            ),
            *(
                shapely.Polygon(each.outline)
                for each in graph.stairs
                if each.position[2] - 1 < z < each.top + 1
            ),
        ]
    )
    half = width / 2 + _PIER
    places = []
    for start, end in extract_edges(shapely.orient_polygons(own.simplify(_STRAIGHT))).reshape(-1, 2, 2):
        length = float(np.hypot(*(end - start)))
        along = (end - start) / max(length, 1e-9)
        outward = np.array([along[1], -along[0]])
        for middle in start + np.arange(half, length - half + 1e-6, _SPACING)[:, None] * along:
            ends = middle + np.outer([-half, half], along)
            if shapely.LineString(ends).distance(taken) < _PIER / 2:
                continue
            behind = shapely.LineString(ends + _BEYOND * outward)
            holding = np.flatnonzero(shapely.contains(neighbours, behind))
            if len(holding):
                places.append(WallPlace(np.append(middle, z), outward, level[holding[0]].name))
            elif not built.intersects(
                shapely.Polygon([*behind.coords, *(ends + _OPEN_GROUND * outward)[::-1]])
            ):
                places.append(WallPlace(np.append(middle, z), outward, OUTDOORS))
    return places
