"""Markers as the parts of a scenario. What one covers from above is its area."""

import itertools
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import bpy
import numpy as np
import shapely

from simcore import (
    Area,
    Door,
    Doorway,
    Exit,
    Group,
    InputError,
    Lift,
    Line,
    Refuge,
    Room,
    Sign,
    Stage,
    Waypoint,
    Zone,
)
from simcore.errors import at_place
from simcore.geometry import apportion

from ..blender.meshes import read_triangles, read_vertices
from ..blender.units import to_metres
from ..storage import as_typed, stored
from .marker_settings import read_group_settings, read_times
from .markers import markers
from .transport import read_escalator, read_lift_settings

_SLIT = 0.001  # m, cut through a marker to open its holes


def _shape_of(obj: Any, context: bpy.types.Context) -> tuple[np.ndarray, np.ndarray]:
    """A marker's triangles and vertices in metres."""
    if obj.type != "MESH":
        raise InputError("it is not a mesh. Use a plane or a box.")
    evaluated = obj.evaluated_get(context.evaluated_depsgraph_get())
    mesh = evaluated.to_mesh()
    shape = [
        to_metres(read(mesh), evaluated.matrix_world, context.scene)
        for read in (read_triangles, read_vertices)
    ]
    evaluated.to_mesh_clear()
    return shape[0], shape[1]


def _pieces_of(triangles: np.ndarray) -> list[dict[str, Any]]:
    """The polygon and z of each plain shape that the triangles cover."""
    faces = shapely.polygons(triangles[:, :, :2].round(4)) if len(triangles) else np.array([], object)
    area = shapely.union_all(faces[shapely.area(faces) > 1e-8])
    if area.is_empty:
        raise InputError("it covers no area, seen from above. Lay it flat on the floor, or scale it up.")
    for hole in [hole for piece in shapely.get_parts(area) for hole in piece.interiors]:
        x, y = shapely.Polygon(hole).representative_point().coords[0]
        area -= shapely.box(x, y, x + _SLIT, area.bounds[3] + 1)
    z = round(float(triangles[:, :, 2].min()), 4)
    return [
        {"polygon": piece.exterior.simplify(1e-4).coords[:-1], "z": z} for piece in shapely.get_parts(area)
    ]


def _read_areas(obj: Any, context: bpy.types.Context, owner: Any, **fields: Any) -> list[Any]:
    with at_place(f"{owner.__name__} {obj.name!r}"):
        pieces = _pieces_of(_shape_of(obj, context)[0])
        return [
            owner(name=name, **piece, **fields)
            for name, piece in zip(_piece_names(obj), pieces, strict=False)
        ]


def _piece_names(obj: Any) -> Iterator[str]:
    return (f"{obj.name} (piece {number})" if number > 1 else obj.name for number in itertools.count(1))


def read_exit(obj: Any, context: bpy.types.Context) -> Exit:
    exit, *others = _read_areas(obj, context, Exit, **read_times(stored(obj)))
    if others:
        raise InputError(f"Exit {obj.name!r} is in several pieces. Separate it into one object for each.")
    return exit


def _read_lift(obj: Any, context: bpy.types.Context) -> Lift:
    settings = read_lift_settings(obj)
    with at_place(f"Lift {obj.name!r}"):
        car, *others = _pieces_of(_shape_of(obj, context)[0])
        if others:
            raise InputError("it is in several pieces. Separate it into one object for each car.")
        return Lift(name=obj.name, polygon=car["polygon"], **settings)


def _in_scene(target: Any, context: bpy.types.Context, what: str) -> Any:
    if target is None or target.name not in context.view_layer.objects:
        raise InputError(f"{what} is not in the scene. Choose another, or remove it.")
    return target


def _position(obj: Any, context: bpy.types.Context) -> Any:
    return to_metres(np.zeros(3), obj.matrix_world, context.scene).round(4)


def _read_stop(obj: Any, context: bpy.types.Context) -> Any:
    """A goal or a waypoint. With no height, it lies on its group's floor."""
    position = _position(obj, context)
    return position[:2] if stored(obj).on_groups_storey else position


def _read_journey(properties: Any, context: bpy.types.Context) -> dict[str, Any]:
    """The fields of a group that point to other markers."""
    known = [
        _in_scene(entry.target, context, "one of its known exits").name for entry in properties.known_exits
    ]
    waypoints = [
        Waypoint(
            position=_read_stop(_in_scene(entry.target, context, "one of its waypoints"), context),
            wait=as_typed(entry.wait),
            radius=as_typed(entry.radius),
        )
        for entry in properties.waypoints
    ]
    given: dict[str, Any] = {"known_exits": known or None, "waypoints": waypoints or None}
    if properties.exit is not None:
        target = _in_scene(properties.exit, context, f"its exit {properties.exit.name!r}")
        given |= (
            {"exit": target.name} if stored(target).kind == "EXIT" else {"goal": _read_stop(target, context)}
        )
    return given


def read_groups(obj: Any, context: bpy.types.Context) -> list[Group]:
    """A group for each piece of a marker. One with no faces stands for a person at each vertex."""
    properties = stored(obj)
    with at_place(f"Group {obj.name!r}"):
        given = read_group_settings(properties) | _read_journey(properties, context)
        if properties.everywhere:
            if properties.by_height and "storey" not in given:
                given["z"] = _position(obj, context)[2]
            return [Group(name=obj.name, **given)]
        triangles, vertices = _shape_of(obj, context)
        if not len(triangles):
            positions = vertices[:, :2] if "storey" in given else vertices
            given |= {"positions": positions.round(4), "count": None, "density": None}
            return [Group(name=obj.name, **given)]
        pieces = _pieces_of(triangles)
        if "storey" in given:
            pieces = [piece | {"z": None} for piece in pieces]
        if len(pieces) > 1 and properties.entry != "PRESENT":
            raise InputError("a source is in several pieces. Separate it into one object for each.")
        groups = [
            Group(name=name, **piece, **given) for name, piece in zip(_piece_names(obj), pieces, strict=False)
        ]
    if "count" not in given:
        return groups
    counts = apportion(given["count"], np.array([shapely.Polygon(group.polygon).area for group in groups]))
    return [replace(group, count=count) for group, count in zip(groups, counts, strict=True) if count]


def _read_sign(obj: Any, context: bpy.types.Context) -> Sign:
    with at_place(f"Sign {obj.name!r}"):
        exit = _in_scene(stored(obj).exit, context, "the exit that it points to").name
        return Sign(
            name=obj.name, position=_position(obj, context), exit=exit, range=as_typed(stored(obj).range)
        )


def _pick_place(obj: Any, context: bpy.types.Context) -> dict[str, Any]:
    name = stored(obj).place_name
    return {"name": name} if name else {"position": _position(obj, context)}


def _read_room(obj: Any, context: bpy.types.Context) -> Room:
    properties = stored(obj)
    with at_place(f"Room {obj.name!r}"):
        people = properties.people if properties.use_people else None
        return Room(**_pick_place(obj, context), people=people, use=properties.use)


def _read_stage(obj: Any) -> Stage:
    with at_place(f"Staged start {obj.name!r}"):
        return Stage(storey=stored(obj).storey, wait=as_typed(stored(obj).wait))


def _read_doorway(obj: Any, context: bpy.types.Context) -> Doorway:
    properties = stored(obj)
    width = as_typed(properties.width) if properties.use_width else None
    with at_place(f"Doorway {obj.name!r}"):
        return Doorway(
            **_pick_place(obj, context), width=width, new=properties.new or None, **read_times(properties)
        )


def _read_line(obj: Any, context: bpy.types.Context) -> Line:
    """The long middle line of what it covers. It runs along the object's own X, as far as it can."""
    with at_place(f"Line {obj.name!r}"):
        vertices = _shape_of(obj, context)[1]
        corners = shapely.get_coordinates(shapely.multipoints(vertices[:, :2]).oriented_envelope)[:4]
        if len(corners) < 2:
            raise InputError("it has no length, seen from above. Lay it flat on the floor, or scale it up.")
        if len(corners) == 4:
            middles = (corners + np.roll(corners, 1, axis=0)) / 2
            corners = max(middles[::2], middles[1::2], key=lambda ends: float(np.hypot(*np.subtract(*ends))))
        start, end = corners[np.argsort(corners @ np.array(obj.matrix_world)[:2, 0])].round(4)
        return Line(name=obj.name, start=start, end=end, z=round(float(vertices[:, 2].min()), 4))


def read_measurement_markers(context: bpy.types.Context) -> dict[str, Any]:
    """The measuring lines and areas, as arguments for Measures."""
    return {
        "lines": [_read_line(obj, context) for obj in markers(context, "LINE")],
        "areas": [area for obj in markers(context, "AREA") for area in _read_areas(obj, context, Area)],
    }


def read_passages(context: bpy.types.Context) -> dict[str, Any]:
    """All that bears on the ways out, as fields of a Scenario."""
    doors = [_read_areas(obj, context, Door, **read_times(stored(obj))) for obj in markers(context, "DOOR")]
    return {
        "exits": tuple(read_exit(obj, context) for obj in markers(context, "EXIT")),
        "doors": tuple(itertools.chain(*doors)),
        "doorways": tuple(_read_doorway(obj, context) for obj in markers(context, "DOORWAY")),
        "lifts": tuple(_read_lift(obj, context) for obj in markers(context, "LIFT")),
        "escalators": tuple(read_escalator(obj, context.scene) for obj in markers(context, "ESCALATOR")),
        "refuges": tuple(
            itertools.chain(*(_read_areas(obj, context, Refuge) for obj in markers(context, "REFUGE")))
        ),
    }


def read_markers(context: bpy.types.Context) -> dict[str, tuple[Any, ...]]:
    """Every marker, as the fields of a Scenario."""
    zones = [
        _read_areas(
            obj,
            context,
            Zone,
            **{name: as_typed(getattr(stored(obj), name)) for name in ("speed_factor", "cost")},
        )
        for obj in markers(context, "ZONE")
    ]
    return read_passages(context) | {
        "groups": tuple(itertools.chain(*(read_groups(obj, context) for obj in markers(context, "GROUP")))),
        "zones": tuple(itertools.chain(*zones)),
        "signs": tuple(_read_sign(obj, context) for obj in markers(context, "SIGN")),
        "rooms": tuple(_read_room(obj, context) for obj in markers(context, "ROOM")),
        "stages": tuple(map(_read_stage, markers(context, "STAGE"))),
    }
