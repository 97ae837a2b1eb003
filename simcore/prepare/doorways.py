"""A scenario's [[doorways]]: the geometry with their new widths, and the doors that time them."""

from dataclasses import replace

import numpy as np
import shapely

from ..errors import InputError, format_place
from ..geometry.building import Building
from ..geometry.polygons import find_walls_beside, parse_walkable
from ..geometry.reveals import Reveal, resize_in_building, resize_in_plan
from ..geometry.room_graph import FoundDoorway
from ..geometry.storeys import find_ground
from ..run import find_doorway_of
from ..scenario.places import Door, Doorway, Exit
from ..scenario.scenario import Scenario
from ..space.space import Space
from .names import pick_by_name
from .new_doorways import cut_walls, find_passage, find_wall

_NEAR = 1.0  # m from a doorway, within which a point or an exit means it
_MAX_DEPTH = 5.0  # m each way, of a wall or a passage
_ON_JAMB = 0.06  # m
_CLEAR_OF_WALL = 0.15  # m
_DOOR_THICKNESS = 0.1  # m


def apply_doorways(scenario: Scenario, space: Space, warnings: list[str]) -> tuple[Scenario, list[Reveal]]:
    """The same scenario with no doorways: its geometry, exits and doors do what they say.

    `space` is read from the geometry as it is. The holes whose width was set are returned too.
    """
    changed = replace(scenario, doorways=())
    names: set[str] = set()
    resized = []
    for doorway in scenario.doorways:
        assert changed.geometry is not None
        if doorway.new:
            name = f"New doorway {len(names) + 1}"
            reveal = _find_new_reveal(changed.geometry, space, doorway)
        else:
            found = find_doorway(space, doorway, scenario, warnings)
            name = found.name
            reveal = _find_reveal(changed.geometry, found)
        if name in names:
            raise InputError(f"Two [[doorways]] mean {name!r}. Join them into one.")
        names.add(name)
        if doorway.width is not None:
            reveal = _fit_width(
                _list_wall_faces(changed.geometry, reveal), reveal, name, doorway.width, warnings
            )
            exits = tuple(_widen_exit(exit, reveal) for exit in changed.exits)
            changed = replace(changed, geometry=_resize(changed.geometry, reveal), exits=exits)
            resized.append(reveal)
        if doorway.opens is not None or doorway.closes is not None:
            middle = sum(reveal.depth) / 2
            leaf = reveal.outline(reveal.new, (middle - _DOOR_THICKNESS / 2, middle + _DOOR_THICKNESS / 2))
            door = Door(
                name=name,
                polygon=leaf.exterior.coords[:-1],
                z=float(reveal.origin[2]),
                opens=doorway.opens,
                closes=doorway.closes,
            )
            changed = replace(changed, doors=(*changed.doors, door))
    return changed, resized


def _find_reveal(geometry: Building | str, found: FoundDoorway) -> Reveal:
    jambs = (-found.width / 2, found.width / 2)
    reveal = Reveal(
        origin=np.array(found.position), normal=np.array(found.normal), depth=(0, 0), old=jambs, new=jambs
    )
    return replace(reveal, depth=_measure_depth(_list_wall_faces(geometry, reveal), jambs))


def _find_new_reveal(geometry: Building | str, space: Space, doorway: Doorway) -> Reveal:
    assert doorway.position is not None
    position = np.array((*doorway.position, find_ground(space.storeys.heights))[:3], float)
    return find_wall(cut_walls(geometry, position[2]), position, geometry)


def find_doorway(space: Space, doorway: Doorway, scenario: Scenario, warnings: list[str]) -> FoundDoorway:
    graph = space.graph
    exits = scenario.exits
    if doorway.position is None:
        at_exits = {
            exit.name: graph.find_doorway(shapely.Polygon(exit.polygon), exit.z, _NEAR)
            or find_doorway_of(graph, exit)
            for exit in exits
        }
        known = {each.name: each for each in graph.doorways} | {
            name: at for name, at in at_exits.items() if at
        }
        return list(known.values())[pick_by_name(doorway.name, list(known), "doorway")]
    spot = shapely.Point(doorway.position[:2])
    heights = doorway.position[2:] or sorted(space.storeys.heights.tolist(), key=abs)
    found = [each for z in heights if (each := graph.find_doorway(spot, z, _NEAR))]
    what = f"[[doorways]] at {format_place(doorway.position)}"
    if not found and (passage := find_passage(scenario.geometry, doorway.position)) is not None:
        warnings.append(
            f"{what} is at no doorway, and is taken to be the passage of {passage.width:.2f} m there."
        )
        return passage
    if not found:
        nearest = graph.find_doorway(spot, heights[0], np.inf)
        cure = f"The nearest is {nearest.name!r}, at {format_place(nearest.position)}." if nearest else ""
        raise InputError(f"{what}: there is no doorway within {_NEAR:g} m. {cure or 'Check its height.'}")
    if len(found) > 1:
        warnings.append(f"{what} has no z, and is taken to be {found[0].name!r}. Give z to choose another.")
    return found[0]


def _list_wall_faces(geometry: Building | str, reveal: Reveal) -> shapely.Geometry:
    """Those on a doorway's floor, in its own axes."""
    faces = cut_walls(geometry, reveal.origin[2])
    return shapely.transform(faces, lambda points: (points - reveal.origin[:2]) @ reveal.axes[:2, :2].T)


def _measure_depth(faces: shapely.Geometry, jambs: tuple[float, float]) -> tuple[float, float]:
    """A wall's faces are where the first of its two jambs ends."""
    shapely.prepare(faces)
    steps = np.arange(0, _MAX_DEPTH, 0.01)
    depth = []
    for sign in (-1, 1):
        on_jambs = [
            shapely.dwithin(faces, shapely.points(0 * steps + x, sign * steps), _ON_JAMB) for x in jambs
        ]
        run = steps[np.argmin(np.append(np.all(on_jambs, axis=0)[:-1], False))]
        depth.append(sign * max(float(run) - _ON_JAMB, 0.0))
    return depth[0] - 0.005, depth[1] + 0.005


def _find_cross_walls(faces: shapely.Geometry, reveal: Reveal, reach: float) -> tuple[float, float]:
    """The m along a doorway's wall to the walls across it on either side, if they are within `reach` m."""
    left = -np.inf
    right = np.inf
    for through in (reveal.depth[0] - _CLEAR_OF_WALL, reveal.depth[1] + _CLEAR_OF_WALL):
        behind, ahead = find_walls_beside(faces, np.array([0, through]), np.array([1, 0]), reach)
        left = min(max(left, behind), reveal.old[0])
        right = max(min(right, ahead), reveal.old[1])
    return left, right


def find_widest(geometry: Building | str, doorway: FoundDoorway, most: float) -> float:
    """The m that a doorway can be given, up to `most`."""
    reveal = _find_reveal(geometry, doorway)
    left, right = _find_cross_walls(_list_wall_faces(geometry, reveal), reveal, most)
    return min(right - left, most)


def _fit_width(
    faces: shapely.Geometry, reveal: Reveal, name: str, width: float, warnings: list[str]
) -> Reveal:
    """Keep a doorway's middle, unless a wall across its own is in the way of the wider hole."""
    left, right = _find_cross_walls(faces, reveal, width)
    if width > right - left + 0.005:
        raise InputError(
            f"Doorway {name!r} cannot be {width:g} m wide: there are only {right - left:.2f} m between "
            "the walls on either side. Use a smaller width."
        )
    shift = float(max(min(0, right - width / 2), left + width / 2))
    if abs(shift) > 0.01:
        warnings.append(
            f"Doorway {name!r} is moved by {abs(shift):.2f} m, so that its {width:g} m clear a wall."
        )
    return replace(reveal, new=(shift - width / 2, shift + width / 2))


def _resize(geometry: Building | str, reveal: Reveal) -> Building | str:
    if isinstance(geometry, Building):
        return resize_in_building(geometry, reveal)
    return str(shapely.to_wkt(resize_in_plan(parse_walkable(geometry), reveal), 6))


def _widen_exit(exit: Exit, reveal: Reveal) -> Exit:
    """An exit at a doorway grows with it, or people would still crowd to its old width."""
    area = shapely.Polygon(exit.polygon)
    is_elsewhere = exit.z is not None and abs(exit.z - reveal.origin[2]) > _NEAR
    if is_elsewhere or area.distance(reveal.outline(reveal.old, reveal.depth)) > _NEAR:
        return exit
    corners = (np.array(exit.polygon) - reveal.origin[:2]) @ reveal.axes[:2, :2].T
    span = (corners[:, 0].min(), corners[:, 0].max())
    if not span[0] < 0 < span[1]:
        return exit
    corners[:, 0] = np.interp(corners[:, 0], span, (min(span[0], reveal.new[0]), max(span[1], reveal.new[1])))
    return replace(exit, polygon=reveal.to_model(corners).round(4).tolist())
