"""Exits and groups as ordinary mesh objects: what they cover, seen from above, is their area."""

from collections.abc import Sequence
from typing import Any

import bpy
import numpy as np
import shapely

from simcore import Distribution, Exit, Group, InputError
from simcore.frontend import at_place, settings_of

from .meshes import in_metres, triangles_of, vertices_of
from .stored import as_typed, stored
from .units import metres_a_unit

_COLLECTION = "Footfall Markers"
_COLOURS = {"EXIT": (0.05, 0.75, 0.25, 1.0), "GROUP": (1.0, 0.45, 0.05, 1.0), "GOAL": (0.2, 0.4, 1.0, 1.0)}
_THICKNESS = 0.05  # m, so that a marker shows above the floor


def markers(context: bpy.types.Context, kind: str) -> list[Any]:
    """The markers of a kind, by name, so that ids do not depend on the order of making them."""
    found = [obj for obj in context.view_layer.objects if obj is not None and stored(obj).kind == kind]
    return sorted(found, key=lambda obj: obj.name)


def add_marker(
    scene: bpy.types.Scene, kind: str, name: str, points: Sequence[Sequence[float]], *, outline: bool = True
) -> Any:
    """Make a marker from (x, y, z) points in metres: a slab with that outline, or the points alone."""
    scale = metres_a_unit(scene)
    corners = np.array(points, float) / scale
    middle = (corners.min(axis=0) + corners.max(axis=0)) / 2
    middle = middle.astype(np.float32).astype(float)  # as Blender will store it
    vertices, faces, n = corners - middle, [], len(corners)
    if outline:
        vertices = np.vstack([vertices, vertices + np.array([0, 0, _THICKNESS / scale])])
        faces = [list(range(n, 2 * n))] + [[i, (i + 1) % n, (i + 1) % n + n, i + n] for i in range(n)]
    mesh = bpy.data.meshes.new(name)
    mesh.from_pydata(vertices.tolist(), [], faces)
    material: Any = bpy.data.materials.get(f"Footfall {kind.title()} Marker")
    material = material or bpy.data.materials.new(f"Footfall {kind.title()} Marker")
    material.diffuse_color = (*_COLOURS[kind][:3], 0.6)
    mesh.materials.append(material)
    obj = bpy.data.objects.new(name, mesh)
    obj.location, obj.color = middle.tolist(), _COLOURS[kind]
    obj.hide_render, obj.show_in_front = True, kind != "GROUP"
    stored(obj).kind = kind
    _collection(scene).objects.link(obj)
    return obj


def _collection(scene: bpy.types.Scene) -> Any:
    for child in scene.collection.children:
        if child.name.startswith(_COLLECTION):
            return child
    collection = bpy.data.collections.new(_COLLECTION)
    scene.collection.children.link(collection)
    return collection


def add_exit(scene: bpy.types.Scene, exit: Exit) -> Any:
    return add_marker(scene, "EXIT", exit.name, [(x, y, exit.z or 0) for x, y in exit.polygon])


def add_group(scene: bpy.types.Scene, group: Group, exits: dict[str, Any]) -> Any:
    """Make the marker of a group. `exits` holds the markers of exits by name."""
    z = group.z or 0
    points = [(*point, z)[:3] for point in group.positions or group.polygon or [(0, 0)]]
    obj = add_marker(scene, "GROUP", group.name, points, outline=group.polygon is not None)
    properties = stored(obj)
    properties.everywhere = group.positions is None and group.polygon is None
    properties.by_density = group.density is not None
    properties.count, properties.density = (
        group.count or properties.count,
        group.density or properties.density,
    )
    _store_distribution(properties.speed, group.speed)
    properties.exit = exits.get(group.exit or "")
    if group.goal is not None:
        properties.exit = add_marker(
            scene, "GOAL", f"{group.name} goal", [(*group.goal, z)[:3]], outline=False
        )
    return obj


def _store_distribution(properties: Any, value: float | Distribution) -> None:
    if not isinstance(value, Distribution):
        properties.distribution, properties.mean = "fixed", value
        return
    for name, item in vars(value).items():
        if item is None and name in ("min", "max"):
            item = getattr(properties.bl_rna.properties[name], f"hard_{name}")
        if item is not None:
            setattr(properties, name, item)


def _read_distribution(properties: Any) -> float | Distribution:
    if properties.distribution == "fixed":
        return as_typed(properties.mean)
    names = (
        ("distribution", "min", "max") if properties.distribution == "uniform" else settings_of(Distribution)
    )
    return Distribution(**{name: as_typed(getattr(properties, name)) for name in names})


def _shape_of(obj: Any, context: bpy.types.Context) -> tuple[np.ndarray, np.ndarray]:
    """A marker's triangles and vertices in metres."""
    if obj.type != "MESH":
        raise InputError("it is not a mesh. Use a plane or a box.")
    evaluated = obj.evaluated_get(context.evaluated_depsgraph_get())
    mesh = evaluated.to_mesh()
    shape = [
        in_metres(read(mesh), evaluated.matrix_world, context.scene) for read in (triangles_of, vertices_of)
    ]
    evaluated.to_mesh_clear()
    return shape[0], shape[1]


def _area_of(triangles: np.ndarray) -> dict[str, Any]:
    faces = shapely.polygons(triangles[:, :, :2].round(4)) if len(triangles) else np.array([], object)
    area = shapely.union_all(faces[shapely.area(faces) > 1e-8])
    if area.is_empty:
        raise InputError("it covers no area, seen from above. Lay it flat on the floor, or scale it up.")
    if area.geom_type != "Polygon" or area.interiors:
        raise InputError("it is in several pieces, or has a hole. Separate it into plain shapes.")
    return {
        "polygon": area.exterior.simplify(1e-4).coords[:-1],
        "z": round(float(triangles[:, :, 2].min()), 4),
    }


def read_exit(obj: Any, context: bpy.types.Context) -> Exit:
    with at_place(f"Exit {obj.name!r}"):
        return Exit(name=obj.name, **_area_of(_shape_of(obj, context)[0]))


def read_group(obj: Any, context: bpy.types.Context) -> Group:
    """A marker with no faces stands for one person at each vertex."""
    properties = stored(obj)
    size = "density" if properties.by_density else "count"
    given: dict[str, Any] = {size: as_typed(getattr(properties, size))}
    with at_place(f"Group {obj.name!r}"):
        if not properties.everywhere:
            triangles, vertices = _shape_of(obj, context)
            given = given | _area_of(triangles) if len(triangles) else {"positions": vertices.round(4)}
        target = properties.exit
        if target is not None and target.name not in context.view_layer.objects:
            raise InputError(f"its exit {target.name!r} is no longer in the scene. Choose another, or none.")
        if target is not None and stored(target).kind == "EXIT":
            given["exit"] = target.name
        elif target is not None:
            given["goal"] = in_metres(np.zeros(3), target.matrix_world, context.scene).round(4)
        with at_place("speed"):
            given["speed"] = _read_distribution(properties.speed)
        return Group(name=obj.name, **given)
