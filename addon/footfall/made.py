"""The data that Footfall makes for a run. It is all tagged, so that Clear removes it and nothing else."""

import uuid
from typing import Any

import bpy
import numpy as np

from . import compat

_TAG = "footfall_made"
_RUN_COLLECTION = "Footfall Run"
# In an order in which nothing is used by a later kind.
_DATA_KINDS = ("meshes", "actions", "node_groups", "cameras", "lights", "worlds", "materials")

Colour = tuple[float, float, float]


def is_made(block: Any) -> bool:
    return _TAG in block


def run_collection(scene: bpy.types.Scene) -> Any:
    """The collection of the scene's people, or None."""
    return next((child for child in scene.collection.children_recursive if is_made(child)), None)


class Maker:
    """Makes data that belongs to one tag."""

    def __init__(self, tag: str) -> None:
        self._tag = tag

    @classmethod
    def for_new_run(cls, scene: bpy.types.Scene) -> tuple["Maker", Any]:
        maker = cls(uuid.uuid4().hex)
        collection = maker.new("collections", _RUN_COLLECTION)
        scene.collection.children.link(collection)
        return maker, collection

    @classmethod
    def of(cls, collection: Any, part: str = "") -> "Maker":
        """The maker of a run, or of a part of it that can be removed alone."""
        return cls(collection[_TAG] + part)

    def new(self, kind: str, *arguments: Any) -> Any:
        block = getattr(bpy.data, kind).new(*arguments)
        block[_TAG] = self._tag
        return block

    def object(self, name: str, data: Any, collection: Any) -> Any:
        obj = self.new("objects", name, data)
        collection.objects.link(obj)
        return obj

    def material(self, name: str, colour: Colour) -> Any:
        material = self.new("materials", f"Footfall {name}")
        material.diffuse_color, material.roughness = (*colour, 1), 0.8
        for node in compat.node_tree_of(material).nodes:
            if node.type == "BSDF_PRINCIPLED":
                node.inputs["Base Color"].default_value = material.diffuse_color
                node.inputs["Roughness"].default_value = material.roughness
        return material

    def mesh(self, name: str, parts: list[tuple[np.ndarray, Any]]) -> Any:
        """A mesh from (n, 3, 3) triangles, with a material for each part."""
        mesh = self.new("meshes", name)
        corners = np.concatenate([triangles for triangles, _ in parts]).reshape(-1, 3).astype(np.float32)
        vertices, index = np.unique(corners, axis=0, return_inverse=True)
        faces = index.reshape(-1, 3)
        proper = (faces != np.roll(faces, 1, axis=1)).all(axis=1)
        mesh.from_pydata(vertices.tolist(), [], faces[proper].tolist())
        for _, material in parts:
            mesh.materials.append(material)
        slots = np.repeat(np.arange(len(parts), dtype=np.int32), [len(triangles) for triangles, _ in parts])
        mesh.polygons.foreach_set("material_index", slots[proper])
        return mesh

    def blocks(self, kind: str) -> list[Any]:
        return [block for block in getattr(bpy.data, kind) if str(block.get(_TAG, "")).startswith(self._tag)]

    def remove_all(self, home: bpy.types.Scene) -> None:
        """Remove what was made. What the user put into it moves to `home`, and what they reused stays."""
        holders = [*self.blocks("collections"), *(scene.collection for scene in self.blocks("scenes"))]
        objects = [obj for holder in holders for obj in holder.objects if not is_made(obj)]
        children = [child for holder in holders for child in holder.children if not is_made(child)]
        for obj in dict.fromkeys(objects):
            if all(holder in holders for holder in obj.users_collection):
                home.collection.objects.link(obj)
        for child in dict.fromkeys(children):
            if child.name not in home.collection.children:
                home.collection.children.link(child)
        for scene in self.blocks("scenes"):
            bpy.data.scenes.remove(scene)
        bpy.data.batch_remove([*self.blocks("objects"), *self.blocks("collections")])
        for kind in _DATA_KINDS:
            bpy.data.batch_remove([block for block in self.blocks(kind) if not block.users])
