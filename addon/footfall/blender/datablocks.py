"""The data that Footfall makes for a run. It is all tagged, so that Clear removes it and nothing else."""

from typing import Any

import bpy
import numpy as np

from .. import compat
from .meshes import fill_mesh, set_attribute, weld

_TAG = "footfall_made"
_NAME = "footfall_name"  # that a scene was given
_KINDS = (
    "collections",
    "objects",
    "meshes",
    "curves",
    "actions",
    "node_groups",
    "cameras",
    "lights",
    "worlds",
    "materials",
    "fonts",
    "images",
)

Colour = tuple[float, float, float]


def is_generated(block: Any) -> bool:
    return _TAG in block


def is_taken_over(scene: Any) -> bool:
    """A scene that the user has renamed or copied is theirs, with all that it shows."""
    return scene.get(_NAME, scene.name) != scene.name


def _is_linked(block: Any) -> bool:
    return bool(block.library or block.override_library)


def generated_collections(scene: bpy.types.Scene) -> list[Any]:
    """A run that is linked from another file belongs to that file."""
    return [
        child
        for child in scene.collection.children_recursive
        if is_generated(child) and not _is_linked(child)
    ]


class DataOwner:
    """Makes data that belongs to one tag."""

    def __init__(self, tag: str) -> None:
        self._tag = tag

    @classmethod
    def of(cls, collection: Any, part: str = "") -> "DataOwner":
        """The maker of a run, or of a part of it that can be removed alone."""
        return cls(collection[_TAG] + part)

    def new(self, kind: str, *arguments: Any) -> Any:
        return self.adopt(getattr(bpy.data, kind).new(*arguments))

    def adopt(self, block: Any) -> Any:
        block[_TAG] = self._tag
        return block

    def scene(self, name: str) -> Any:
        scene = self.new("scenes", name)
        scene[_NAME] = scene.name
        return scene

    def object(self, name: str, data: Any, collection: Any = None) -> Any:
        """With no collection, the object is only data for a node group."""
        obj = self.new("objects", name, data)
        if collection is not None:
            collection.objects.link(obj)
        return obj

    def material(self, name: str, colour: Colour, *, alpha: float = 1.0, unlit: bool = False) -> Any:
        material = self.new("materials", f"Footfall {name}")
        paint(material, colour, alpha=alpha, unlit=unlit)
        return material

    def points(self, name: str, positions: np.ndarray, **attributes: np.ndarray) -> Any:
        mesh = fill_mesh(self.new("meshes", name), positions)
        for attribute, values in attributes.items():
            set_attribute(mesh, attribute, values)
        return mesh

    def faces(
        self,
        name: str,
        vertices: np.ndarray,
        faces: np.ndarray,
        slots: np.ndarray,
        materials: list[Any],
        edges: Any = (),
    ) -> Any:
        """A mesh of faces that all have the same number of corners. `slots` gives each its material."""
        mesh = fill_mesh(self.new("meshes", name), vertices, faces, edges)
        for material in materials:
            mesh.materials.append(material)
        mesh.polygons.foreach_set("material_index", slots.astype(np.int32))
        return mesh

    def mesh(self, name: str, parts: list[tuple[np.ndarray, Any]]) -> Any:
        """A mesh from (n, 3, 3) triangles, with a material for each part."""
        vertices, faces, kept = weld(np.concatenate([triangles for triangles, _ in parts]))
        slots = np.repeat(np.arange(len(parts)), [len(triangles) for triangles, _ in parts])
        return self.faces(name, vertices, faces, slots[kept], [material for _, material in parts])

    def blocks(self, kind: str) -> list[Any]:
        tagged = (
            block for block in getattr(bpy.data, kind) if str(block.get(_TAG, "")).startswith(self._tag)
        )
        return [block for block in tagged if not _is_linked(block)]

    def remove_all(self, home: bpy.types.Scene) -> None:
        """Remove what was made. What the user put into it moves to `home`, and what they reused stays."""
        ours = [block for block in self.blocks("collections") if block in generated_collections(home)]
        scenes = [scene for scene in self.blocks("scenes") if not is_taken_over(scene)]
        holders = [*ours, *(scene.collection for scene in scenes)]
        objects = [obj for holder in holders for obj in holder.objects if not is_generated(obj)]
        children = [child for holder in holders for child in holder.children if not is_generated(child)]
        for obj in dict.fromkeys(objects):
            if all(holder in holders for holder in obj.users_collection):
                home.collection.objects.link(obj)
        for child in dict.fromkeys(children):
            if child.name not in home.collection.children:
                home.collection.children.link(child)
        for obj in set(home.collection.objects).intersection(self.blocks("objects")):
            home.collection.objects.unlink(obj)
        for scene in scenes:
            bpy.data.scenes.remove(scene)
        for collection in ours:
            is_shared = any(
                collection in generated_collections(scene) for scene in bpy.data.scenes if scene != home
            )
            if is_shared or self.blocks("scenes"):
                for parent in [home.collection, *home.collection.children_recursive]:
                    if collection.name in parent.children:
                        parent.children.unlink(collection)
            else:
                bpy.data.collections.remove(collection)
        self.remove_unused()

    def remove_unused(self) -> None:
        while unused := [block for kind in _KINDS for block in self.blocks(kind) if not block.users]:
            bpy.data.batch_remove(unused)


def paint(material: Any, colour: Colour, *, alpha: float = 1.0, unlit: bool = False) -> None:
    """Give a material one colour in every renderer."""
    material.diffuse_color = (*colour, alpha)
    material.roughness = 0.8
    material.surface_render_method = "BLENDED" if alpha < 1 else "DITHERED"
    for node in compat.node_tree_of(material).nodes:
        if node.type == "BSDF_PRINCIPLED":
            node.inputs["Base Color"].default_value = (0, 0, 0, 1) if unlit else (*colour, 1)
            node.inputs["Emission Color"].default_value = (*colour, 1)
            node.inputs["Emission Strength"].default_value = float(unlit)
            node.inputs["Specular IOR Level"].default_value = 0 if unlit else 0.15
            node.inputs["Roughness"].default_value = material.roughness
            node.inputs["Alpha"].default_value = alpha
    if unlit and hasattr(material, "cycles"):
        material.cycles.emission_sampling = "NONE"  # lettering is no lamp
