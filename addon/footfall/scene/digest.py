"""Whether a scene has changed since it was simulated, judged without reading the whole building."""

import hashlib
import zlib
from typing import Any, NamedTuple

import bpy
import numpy as np

from simcore import Settings

from ..blender.datablocks import is_generated
from ..blender.units import metres_a_unit
from ..blender.visibility import list_visible
from ..storage import SHOWN, get_table, stored, stored_values
from .marker_kinds import MARKER_KINDS
from .roles import Roles

_SIMULATED_TABLES = ("smoke", "occupancy")
_WAYS = ("EXIT", "DOOR", "DOORWAY", "LIFT", "ESCALATOR", "REFUGE")  # markers that change a room's way out


class Digests(NamedTuple):
    building: str  # of the visible building
    ways: str  # of that, and of the markers that change the ways out
    inputs: str  # of all that is simulated


def digest_scene(context: bpy.types.Context, *, curves_by_bounds: bool = False) -> Digests:
    """Defaults are left out, so that a setting that a later release adds does not outdate a stored run.

    `curves_by_bounds` gives the coarser digest that files of version 1 may hold.
    """
    roles = Roles()
    shapes = dict[int, int]()
    scene = context.scene
    usual = vars(Settings())
    chosen = {name: value for name, value in stored_values(scene).items() if value != usual[name]}
    others = [repr((sorted(chosen.items()), stored(scene).people, metres_a_unit(scene)))]
    tables = [get_table(scene, key) for key in _SIMULATED_TABLES]
    others += [repr(_values(table)) for table in tables if table.is_used]
    building = []
    ways: list[str] = []
    graph = context.evaluated_depsgraph_get()
    for obj in list_visible(context):
        is_shape = obj.type in {"MESH", "CURVE"} or obj.instance_collection
        if is_shape and not is_generated(obj) and stored(obj).kind == "NONE":
            building.append(
                repr((roles.of([obj]), _shape(obj.evaluated_get(graph), shapes, curves_by_bounds)))
            )
    for obj in context.view_layer.objects:
        if obj is not None and not is_generated(obj) and _is_simulated_marker(obj):
            shape = _shape(obj.evaluated_get(graph), shapes, curves_by_bounds)
            (ways if stored(obj).kind in _WAYS else others).append(
                repr((obj.name, _values(stored(obj)), shape))
            )
    scaled = [*building, repr(metres_a_unit(scene))]
    return Digests(_digest(scaled), _digest(scaled + ways), _digest(building + ways + others))


def digest_inputs(context: bpy.types.Context) -> str:
    """A digest of the visible building, the markers and the settings."""
    return digest_scene(context).inputs


def _digest(parts: list[str]) -> str:
    return hashlib.sha256("\n".join(sorted(parts)).encode()).hexdigest()


def _is_simulated_marker(obj: Any) -> bool:
    return stored(obj).kind in MARKER_KINDS and MARKER_KINDS[stored(obj).kind].is_simulated


def _shape(obj: Any, known: dict[int, int], curves_by_bounds: bool) -> Any:
    place = np.array(obj.matrix_world).round(4) + 0.0  # the sum turns -0.0 into 0.0
    if obj.instance_type == "COLLECTION" and obj.instance_collection:
        return place.tolist(), [
            _shape(member, known, curves_by_bounds) for member in obj.instance_collection.all_objects
        ]
    if obj.type != "MESH" and (curves_by_bounds or obj.type != "CURVE"):
        return place.tolist(), np.round(obj.bound_box, 4).tolist()
    key = obj.data.as_pointer() if obj.type == "MESH" else obj.as_pointer()
    if key not in known:
        mesh = obj.to_mesh() if obj.original.mode == "EDIT" or obj.type == "CURVE" else obj.data
        positions = np.empty(len(mesh.vertices) * 3, np.float32)
        if len(positions):
            mesh.attributes["position"].data.foreach_get("vector", positions)
        known[key] = zlib.crc32(positions.data, len(mesh.polygons))
        obj.to_mesh_clear()
    return place.tolist(), known[key]


def _values(value: Any) -> Any:
    """A marker's properties as plain values."""
    if isinstance(value, bpy.types.ID):
        return value.name
    if isinstance(value, bpy.types.PropertyGroup):
        found = {name: _values(getattr(value, name)) for name in type(value).__annotations__}
        return sorted(
            (name, each)
            for name, each in found.items()
            if each not in (None, [], getattr(value.bl_rna.properties[name], "default", None))
            and not name.startswith(SHOWN)
        )
    return value if isinstance(value, str | int | float | None) else [_values(entry) for entry in value]


def is_outdated(context: bpy.types.Context, digests: Digests | None = None) -> bool:
    """An imported run never is. `digests` are the scene's, if they are at hand."""
    made_from = stored(context.scene).made_from
    if not made_from or made_from == (digests or digest_scene(context)).inputs:
        return False
    has_curves = any(obj.type == "CURVE" for obj in bpy.data.objects)
    return not has_curves or made_from != digest_scene(context, curves_by_bounds=True).inputs
