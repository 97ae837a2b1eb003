"""Objects made from the content of a model file."""

from typing import Any

import bpy
import numpy as np


def add_object(name: str, vertices: np.ndarray, *, edges: Any = (), faces: Any = ()) -> Any:
    """The offset goes into the location, since float32 vertices are coarse far from the origin."""
    location = vertices.mean(axis=0).round().astype(np.float32)
    mesh = bpy.data.meshes.new(name)
    mesh.from_pydata((vertices - location).tolist(), np.asarray(edges).tolist(), np.asarray(faces).tolist())
    obj = bpy.data.objects.new(name, mesh)
    obj.location = location.tolist()
    bpy.context.scene.collection.objects.link(obj)
    return obj
