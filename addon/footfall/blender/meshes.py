"""Meshes to and from arrays, in bulk."""

from typing import Any

import bpy
import numpy as np
from mathutils.bvhtree import BVHTree

_ATTRIBUTE_TYPES = {"float32": "FLOAT", "int32": "INT", "int8": "INT8"}


def fill_mesh(mesh: Any, vertices: np.ndarray, faces: Any = (), edges: Any = ()) -> Any:
    """Fill an empty mesh, and return it. `faces` is an (n, corners) array or a list of lists of vertices."""
    mesh.vertices.add(len(vertices))
    if len(vertices):
        mesh.attributes["position"].data.foreach_set("vector", np.asarray(vertices, np.float32).ravel())
    if len(edges):
        mesh.edges.add(len(edges))
        mesh.edges.foreach_set("vertices", np.asarray(edges, np.int32).ravel())
    if len(faces):
        is_array = isinstance(faces, np.ndarray)
        sizes = np.full(len(faces), faces.shape[1]) if is_array else np.array([len(face) for face in faces])
        corners = faces.ravel() if is_array else np.concatenate(faces)
        mesh.loops.add(len(corners))
        mesh.loops.foreach_set("vertex_index", corners.astype(np.int32))
        mesh.polygons.add(len(faces))
        mesh.polygons.foreach_set("loop_start", (np.cumsum(sizes) - sizes).astype(np.int32))
    if len(faces) or len(edges):
        mesh.update(calc_edges=len(faces) > 0)
        mesh.shade_flat()
    return mesh


def weld(triangles: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Share the corners of (n, 3, 3) triangles. Returns vertices, faces, and a mask of the triangles kept."""
    corners = triangles.reshape(-1, 3).astype(np.float32) + np.float32(0)  # the sum turns -0.0 into 0.0
    _, first, index = np.unique(corners.view("V12"), return_index=True, return_inverse=True)
    faces = index.reshape(-1, 3)
    has_area = (faces != np.roll(faces, 1, axis=1)).all(axis=1)
    return corners[first], faces[has_area], has_area


def make_object(
    name: str, vertices: np.ndarray, faces: Any = (), edges: Any = (), *, around: np.ndarray | None = None
) -> Any:
    """An object that is in no collection yet. Its origin is the middle of `around`, or of its vertices.

    The offset goes into the location, since float32 vertices are coarse far from the origin.
    """
    around = vertices if around is None else around
    location = ((around.min(axis=0) + around.max(axis=0)) / 2).astype(np.float32)
    obj = bpy.data.objects.new(name, fill_mesh(bpy.data.meshes.new(name), vertices - location, faces, edges))
    obj.location = location.tolist()
    return obj


def read_vertices(mesh: Any) -> np.ndarray:
    vertices = np.empty(len(mesh.vertices) * 3, np.float32)
    mesh.vertices.foreach_get("co", vertices)
    return vertices.reshape(-1, 3).astype(np.float64)


def read_triangles(mesh: Any) -> np.ndarray:
    corners = np.empty(len(mesh.loop_triangles) * 3, np.int32)
    mesh.loop_triangles.foreach_get("vertices", corners)
    return read_vertices(mesh)[corners.reshape(-1, 3)]


def make_ray_tree(triangles: np.ndarray) -> Any:
    """(n, 3, 3) triangles, ready for rays to be cast at."""
    corners = triangles.reshape(-1, 3)
    return BVHTree.FromPolygons(corners.tolist(), np.arange(len(corners)).reshape(-1, 3).tolist())


def set_attribute(mesh: Any, name: str, values: np.ndarray, domain: str = "POINT") -> None:
    values = values.astype(np.float32, copy=False) if values.dtype.kind == "f" else values
    is_vector = values.ndim == 2
    if name not in mesh.attributes:
        mesh.attributes.new(
            name, "FLOAT_VECTOR" if is_vector else _ATTRIBUTE_TYPES[values.dtype.name], domain
        )
    mesh.attributes[name].data.foreach_set("vector" if is_vector else "value", values.ravel())
