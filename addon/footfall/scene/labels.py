"""A model's rooms and storeys, as objects named "IfcSpace/..." and "IfcBuildingStorey/...", as in Bonsai."""

import re
from collections import defaultdict
from typing import Any

import bpy
import numpy as np
import shapely

from simcore.geometry import (
    Labels,
    SpaceLabel,
    StoreyLabel,
    compute_normals,
    find_ifc_class,
    join_names,
    triangulate,
)

from ..blender.meshes import make_object, read_triangles, read_vertices, weld
from ..blender.units import to_metres
from ..storage import LABEL_KEY
from .roles import Roles

_SPACE = re.compile(r"(?i)ifcspace(?![a-z])[/_: ]*(.*)", re.DOTALL)
_STOREY = re.compile(r"(?i)ifcbuildingstorey(?![a-z])[/_: ]*(.*)", re.DOTALL)
_COPY_NUMBER = re.compile(r"\.\d{3,}$")
_TOLERANCE = 0.005  # m, to which an outline is kept
_MIN_PIECE = 1.0  # m², of a further piece of one space
_NEAR_FLOOR = 0.5  # m between a storey's origin and the feet of its walls


def is_space(obj: Any) -> bool:
    return obj.type == "MESH" and _find_space(obj) is not None


def show_as_outline(space: Any) -> None:
    space.display_type = "WIRE"
    space.hide_render = True


def mark_space(obj: Any, *, name: str, use: str, is_outdoors: bool, people: int | None = None) -> None:
    stated = {} if people is None else {"people": people}
    obj[LABEL_KEY] = {"name": name, "use": use, "is_outdoors": is_outdoors, **stated}
    show_as_outline(obj)


def make_storey(name: str, location: tuple[float, float, float]) -> Any:
    """An empty that is in no collection yet. `location` is in the scene's units."""
    obj = bpy.data.objects.new(f"IfcBuildingStorey/{name}", None)
    obj.location = location
    obj[LABEL_KEY] = {"name": name}
    return obj


def add_labels(labels: Labels, collection: Any, unit: float) -> None:
    """Make objects that `read_labels` reads back. `unit` is the m in the scene's unit."""
    for space in labels.spaces:
        if len(space.outline) < 3:
            continue
        floor = triangulate(shapely.make_valid(shapely.Polygon(space.outline)), space.z) / unit
        if len(floor):
            corner = np.floor(floor.min(axis=(0, 1)))
            vertices, faces, _ = weld(floor - corner)
            obj = make_object(f"IfcSpace/{space.name}", vertices + corner, faces, around=corner[None])
            mark_space(
                obj, name=space.name, use=space.use, is_outdoors=space.is_outdoors, people=space.people
            )
            collection.objects.link(obj)
    for storey in labels.storeys:
        collection.objects.link(make_storey(storey.name, (0, 0, storey.z / unit)))


def read_labels(scene: bpy.types.Scene, roles: Roles, lists_doors: bool) -> Labels:
    """Hidden spaces and storeys count too, since Bonsai hides them."""
    return Labels(spaces=_read_spaces(scene), storeys=_read_storeys(scene, roles), lists_doors=lists_doors)


def _find_space(obj: Any) -> Any:
    """The object that names the space which a mesh draws. An exporter may put the mesh under an empty."""
    if _SPACE.match(obj.name) or "use" in obj.get(LABEL_KEY, ()):
        return obj
    parent = obj.parent
    is_under_space = parent is not None and parent.type == "EMPTY" and _SPACE.match(parent.name)
    return parent if is_under_space and find_ifc_class([obj.name]) is None else None


def _name_after_class(block: Any, pattern: re.Pattern[str]) -> str:
    """Blender numbers a second "Office" as "Office.001", but "1.001" may be a room's own number."""
    blocks = bpy.data.objects if isinstance(block, bpy.types.Object) else bpy.data.collections
    first = _COPY_NUMBER.sub("", block.name)
    return pattern.match(first if first in blocks else block.name)[1].strip()


def _world_matrix(obj: Any) -> np.ndarray:
    """Blender does not keep `matrix_world` up to date for objects that are switched off."""
    if obj.visible_get():
        return np.array(obj.matrix_world, np.float64)
    own = np.array(obj.matrix_basis, np.float64)
    if obj.parent is None:
        return own
    return _world_matrix(obj.parent) @ np.array(obj.matrix_parent_inverse) @ own


def _read_spaces(scene: bpy.types.Scene) -> tuple[SpaceLabel, ...]:
    meshes = defaultdict(list)
    for obj in scene.objects:
        if obj.type == "MESH" and (space := _find_space(obj)) is not None:
            meshes[space].append(to_metres(read_triangles(obj.data), _world_matrix(obj), scene))
    labels = []
    for space, parts in meshes.items():
        triangles = np.concatenate(parts)
        name, use, is_outdoors = _describe_space(space)
        people = space.get(LABEL_KEY, {}).get("people")
        for outline in _trace_outlines(triangles):
            z = round(float(triangles[:, :, 2].min()), 4)
            labels.append(
                SpaceLabel(name=name, use=use, outline=outline, z=z, is_outdoors=is_outdoors, people=people)
            )
            people = people and 0  # they are all in its largest piece
    return tuple(sorted(labels, key=lambda label: (label.z, label.name, label.outline)))


def _describe_space(space: Any) -> tuple[str, str, bool]:
    """Its name, its use and whether it is outdoors. glTF may carry IFC's attributes as properties."""
    if "use" in (label := space.get(LABEL_KEY, ())):
        return str(label["name"]), str(label["use"]), bool(label["is_outdoors"])
    long_name = str(space.get("LongName", "")).strip()
    name = join_names(long_name, _name_after_class(space, _SPACE))
    words = [word for word in name.split() if not any(letter.isdigit() for letter in word)]
    return name or "Room", long_name or " ".join(words), space.get("IsExternal") in (True, "True", "true")


def _trace_outlines(triangles: np.ndarray) -> list[tuple[tuple[float, ...], ...]]:
    """The outer ring of each piece that triangles cover in plan."""
    if not np.isfinite(triangles).all():
        return []
    seen = triangles[np.abs(compute_normals(triangles)[:, 2]) > _TOLERANCE**2]
    # Growing and shrinking closes the hairlines between triangles.
    area = shapely.union_all(shapely.polygons(seen[:, :, :2]))
    area = area.buffer(_TOLERANCE, join_style="mitre").buffer(-_TOLERANCE, join_style="mitre")
    pieces = sorted(shapely.get_parts(area.simplify(_TOLERANCE)), key=lambda piece: -piece.area)
    kept = [*pieces[:1], *(piece for piece in pieces[1:] if piece.area >= _MIN_PIECE)]
    rings = [shapely.get_coordinates(piece.exterior)[:-1].round(4) for piece in kept if piece.area > 0]
    return [tuple(map(tuple, ring.tolist())) for ring in rings]


def _read_storeys(scene: bpy.types.Scene, roles: Roles) -> tuple[StoreyLabel, ...]:
    labels = set()
    origins = {}
    for obj in scene.objects:
        is_marked = obj.type == "EMPTY" and obj.get(LABEL_KEY) is not None
        if is_marked or _STOREY.match(obj.name):
            z = float(to_metres(np.zeros(3), _world_matrix(obj), scene)[2])
            if is_marked:
                labels.add(StoreyLabel(name=str(obj[LABEL_KEY]["name"]), z=round(z, 4)))
            else:
                origins[_name_after_class(obj, _STOREY)] = z
    is_grouped = origins or any(_STOREY.match(each.name) for each in scene.collection.children_recursive)
    heights = dict(origins)
    for name, floor in _find_floors(scene, roles).items() if is_grouped else ():
        # An exporter turns a collection into an empty at the origin, which says nothing of its height.
        if name not in origins or (origins[name] == 0 and abs(floor) > _NEAR_FLOOR):
            heights[name] = floor
    marked = {label.name for label in labels}
    labels |= {StoreyLabel(name=name, z=round(z, 4)) for name, z in heights.items() if name not in marked}
    return tuple(sorted((label for label in labels if label.name), key=lambda label: (label.z, label.name)))


def _find_floors(scene: bpy.types.Scene, roles: Roles) -> dict[str, float]:
    """The height in m at which the members of each storey stand: its doors and spaces, or else its walls."""
    feet: dict[str, dict[int, list[float]]] = defaultdict(lambda: defaultdict(list))
    for obj in scene.objects:
        if obj.type != "MESH" or not len(obj.data.vertices):
            continue
        holders = roles.holders_of([obj])
        storey = next((holder for holder in holders if _STOREY.match(holder.name)), None)
        if storey is None:
            continue
        ifc_class = find_ifc_class(holder.name for holder in holders) or ""
        heights = to_metres(read_vertices(obj.data), _world_matrix(obj), scene)[:, 2]
        ranks = [ifc_class.startswith(("door", "space")), ifc_class.startswith(("wall", "column")), True]
        foot = heights.max() if ifc_class.startswith("slab") else heights.min()
        feet[_name_after_class(storey, _STOREY)][ranks.index(True)].append(float(foot))
    best = {name: sorted(by_rank[min(by_rank)]) for name, by_rank in feet.items()}
    return {name: heights[(len(heights) - 1) // 2] for name, heights in best.items()}
