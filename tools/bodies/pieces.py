"""A piece of a body, such as a sleeve or a shoe, and the ways to shape one."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import bmesh
import bpy
import numpy as np
from mathutils.bvhtree import BVHTree

from footfall.playback.walking.skeleton import BONE_INDEX, BONES

_MIRRORED = [
    BONE_INDEX[bone.name.replace("_L", "_R") if bone.side > 0 else bone.name[:-1] + "L"] for bone in BONES
]


def bind(count: int, **shares: Any) -> np.ndarray:
    """(count, bones) weights, from a share or an array of shares for each bone that is named."""
    weights = np.zeros((count, len(BONES)))
    for bone, share in shares.items():
        weights[:, BONE_INDEX[bone]] = share
    return weights


@dataclass(frozen=True, eq=False)
class Piece:
    made_of: str
    vertices: np.ndarray  # (n, 3) m
    faces: np.ndarray  # (faces, 3)
    weights: np.ndarray  # (n, bones)

    def keep(self, is_kept: Callable[[np.ndarray], np.ndarray]) -> "Piece":
        """The faces for which `is_kept`, given their (faces, 3) vertex numbers, is true."""
        used, faces = np.unique(self.faces[is_kept(self.faces)], return_inverse=True)
        return Piece(self.made_of, self.vertices[used], faces.reshape(-1, 3), self.weights[used])

    def mirror(self) -> "Piece":
        return Piece(
            self.made_of, self.vertices * (1, -1, 1), self.faces[:, ::-1], self.weights[:, _MIRRORED]
        )

    @property
    def normals(self) -> np.ndarray:
        first, second, third = self.vertices[self.faces].transpose(1, 0, 2)
        normals = np.zeros_like(self.vertices)
        np.add.at(normals, self.faces, np.cross(second - first, third - first)[:, None])
        return normals / np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-12)

    @property
    def tree(self) -> Any:
        return BVHTree.FromPolygons(self.vertices.tolist(), self.faces.tolist())

    def drape(self, rounds: int, thickness: float) -> "Piece":
        """As cloth lies: over the hollows, and a little way off the skin."""
        piece = self
        neighbours = np.bincount(self.faces.ravel())[:, None]
        for _ in range(rounds):
            around = np.zeros_like(self.vertices)
            np.add.at(around, self.faces, piece.vertices[self.faces].mean(axis=1, keepdims=True))
            normals = piece.normals
            outward = ((around / neighbours - piece.vertices) * normals).sum(axis=1, keepdims=True)
            piece = replace(piece, vertices=piece.vertices + normals * np.maximum(outward, 0.15 * outward))
        return replace(piece, vertices=piece.vertices + thickness * piece.normals)

    def cut(self, point: Any, normal: Any) -> "Piece":
        """What lies behind a plane."""
        with self._edit() as mesh:
            everything = [*mesh.verts, *mesh.edges, *mesh.faces]
            bmesh.ops.bisect_plane(mesh, geom=everything, plane_co=point, plane_no=normal, clear_outer=True)
            return self._read(mesh)

    def close(self) -> "Piece":
        with self._edit() as mesh:
            bmesh.ops.holes_fill(mesh, edges=mesh.edges)
            return self._read(mesh)

    def decimate(self, triangles: int, *, is_symmetric: bool = True) -> "Piece":
        ratio = triangles / len(self.faces)
        return self._modify("DECIMATE", ratio=ratio, use_symmetry=is_symmetric, symmetry_axis="Y")

    def remesh(self, voxel: float) -> "Piece":
        """Parts that are nearer than `voxel` m grow together. The weights are lost."""
        return self._modify("REMESH", mode="VOXEL", voxel_size=voxel)

    def _modify(self, kind: str, **settings: Any) -> "Piece":
        obj: Any = bpy.data.objects.new("Piece", bpy.data.meshes.new("Piece"))
        for bone in BONES:
            obj.vertex_groups.new(name=bone.name)
        with self._edit() as mesh:
            mesh.to_mesh(obj.data)
        modifier = obj.modifiers.new(kind, kind)
        for name, value in settings.items():
            setattr(modifier, name, value)
        scene: Any = bpy.context.scene
        scene.collection.objects.link(obj)
        mesh = bmesh.new()
        mesh.from_object(obj, bpy.context.evaluated_depsgraph_get())
        bpy.data.batch_remove([obj, obj.data])
        return self._read(mesh)

    @contextmanager
    def _edit(self) -> Iterator[Any]:
        mesh: Any = bmesh.new()
        layer = mesh.verts.layers.deform.verify()
        vertices = [mesh.verts.new(place) for place in self.vertices.tolist()]
        for row, bone in zip(*np.nonzero(self.weights), strict=True):
            vertices[row][layer][int(bone)] = self.weights[row, bone]
        for face in {frozenset(face): face for face in self.faces.tolist()}.values():
            mesh.faces.new([vertices[corner] for corner in face])
        yield mesh
        mesh.free()

    def _read(self, mesh: Any) -> "Piece":
        bmesh.ops.triangulate(mesh, faces=mesh.faces)
        mesh.verts.index_update()
        layer = mesh.verts.layers.deform.verify()
        weights = np.zeros((len(mesh.verts), len(BONES)))
        for vertex in mesh.verts:
            for bone, weight in vertex[layer].items():
                weights[vertex.index, bone] = weight
        faces = np.array([[vertex.index for vertex in face.verts] for face in mesh.faces])
        whole = Piece(self.made_of, np.array([vertex.co for vertex in mesh.verts]), faces, weights)
        return whole.keep(lambda faces: np.ones(len(faces), bool))


def halve(quads: Any) -> np.ndarray:
    return np.array(quads)[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)


def loft(made_of: str, rings: np.ndarray, *, is_closed: bool = True, **shares: Any) -> Piece:
    """A surface through (rings, corners, 3) points. Seen from the last ring, each runs anticlockwise."""
    number = np.arange(rings[..., 0].size).reshape(rings.shape[:2])
    number = np.column_stack([number, number[:, 0]]) if is_closed else number
    quads = np.stack([number[:-1, :-1], number[:-1, 1:], number[1:, 1:], number[1:, :-1]], axis=-1)
    vertices = rings.reshape(-1, 3)
    return Piece(made_of, vertices, halve(quads.reshape(-1, 4)), bind(len(vertices), **shares))


def make_lump(
    made_of: str, middle: Any, radii: Any, bone: str, boxiness: float = 0.0, sides: int = 8
) -> Piece:
    """An ellipsoid, which tends to a box as `boxiness` tends to 1."""
    up, around = np.meshgrid(
        np.linspace(-1.25, 1.25, 4), (np.arange(sides) + 0.5) * 2 * np.pi / sides, indexing="ij"
    )
    ball = np.stack([np.cos(up) * np.cos(around), np.cos(up) * np.sin(around), np.sin(up)], axis=-1)
    shape = np.sign(ball) * np.abs(ball) ** (1 - boxiness)
    return loft(made_of, middle + shape * radii, **{bone: 1}).close()  # type: ignore[arg-type]
