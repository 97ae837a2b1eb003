"""Whether a scene has changed since it was simulated, judged without reading the whole building."""

import hashlib
import zlib
from typing import Any

import bpy
import numpy as np

from simcore import Settings

from ..made import is_made
from .roles import Roles
from .stored import SHOWN, stored, stored_values
from .units import metres_a_unit


def digest_of_inputs(context: bpy.types.Context) -> str:
    """A digest of the visible building, the markers and the settings.

    Defaults are left out, so that a setting that a later release adds does not outdate a stored run.
    """
    roles, shapes, scene = Roles(), dict[int, int](), context.scene
    usual = vars(Settings())
    chosen = {name: value for name, value in stored_values(scene).items() if value != usual[name]}
    parts = [repr((sorted(chosen.items()), stored(scene).people, metres_a_unit(scene)))]
    graph = context.evaluated_depsgraph_get()
    for obj in context.view_layer.objects:
        if obj is None or is_made(obj) or stored(obj).kind in ("LINE", "AREA"):
            continue
        if stored(obj).kind != "NONE":
            parts.append(repr((obj.name, _values(stored(obj)), _shape(obj.evaluated_get(graph), shapes))))
        elif obj.visible_get() and (obj.type in {"MESH", "CURVE"} or obj.instance_collection):
            parts.append(repr((roles.of([obj]), _shape(obj.evaluated_get(graph), shapes))))
    return hashlib.sha256("\n".join(sorted(parts)).encode()).hexdigest()


def _shape(obj: Any, known: dict[int, int]) -> Any:
    place = np.array(obj.matrix_world).round(4) + 0.0  # the sum turns -0.0 into 0.0
    if obj.instance_type == "COLLECTION" and obj.instance_collection:
        return place.tolist(), [_shape(member, known) for member in obj.instance_collection.all_objects]
    if obj.type != "MESH":
        return place.tolist(), np.round(obj.bound_box, 4).tolist()
    key = obj.data.as_pointer()
    if key not in known:
        mesh = obj.to_mesh() if obj.original.mode == "EDIT" else obj.data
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


def is_outdated(context: bpy.types.Context) -> bool:
    """An imported run never is."""
    made_from = stored(context.scene).made_from
    return bool(made_from) and made_from != digest_of_inputs(context)
