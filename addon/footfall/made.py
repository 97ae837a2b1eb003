"""The data that Footfall makes for a run. It is all tagged, so that Clear removes it and nothing else."""

from typing import Any

import bpy
import numpy as np

from . import compat

_TAG = "footfall_made"
WALLS = "/walls"  # the part of a run that stands in for a model
_KEPT = "footfall_kept"
_NAME = "footfall_name"  # that a scene was given
_KINDS = (
    "collections", "objects", "meshes", "curves", "actions", "node_groups", "cameras", "lights", "worlds",
    "materials", "fonts",
)  # fmt: skip
_ATTRIBUTE_TYPES = {"float32": "FLOAT", "int32": "INT", "int8": "INT8"}

Colour = tuple[float, float, float]


def is_made(block: Any) -> bool:
    return _TAG in block


def is_taken_over(scene: Any) -> bool:
    """A scene that the user has renamed or copied is theirs, with all that it shows."""
    return scene.get(_NAME, scene.name) != scene.name


def _is_linked(block: Any) -> bool:
    return bool(block.library or block.override_library)


def _runs(scene: bpy.types.Scene) -> list[Any]:
    """A run that is linked from another file belongs to that file."""
    return [
        child for child in scene.collection.children_recursive if is_made(child) and not _is_linked(child)
    ]


def run_collection(scene: bpy.types.Scene) -> Any:
    """The collection of the scene's people, or None."""
    return next((child for child in _runs(scene) if _KEPT not in child), None)


def kept_runs(scene: bpy.types.Scene) -> list[Any]:
    """The collections of runs that were put aside, which Simulate and Clear leave alone."""
    return [child for child in _runs(scene) if _KEPT in child]


def mark_kept(collection: Any, kept: bool) -> None:
    if kept:
        collection[_KEPT] = True
    else:
        del collection[_KEPT]


def set_attribute(mesh: Any, name: str, values: np.ndarray, domain: str = "POINT") -> None:
    values = values.astype(np.float32, copy=False) if values.dtype.kind == "f" else values
    if name not in mesh.attributes:
        mesh.attributes.new(name, _ATTRIBUTE_TYPES[values.dtype.name], domain)
    mesh.attributes[name].data.foreach_set("value", np.ascontiguousarray(values))


def _set_vertices(mesh: Any, vertices: np.ndarray) -> None:
    mesh.vertices.add(len(vertices))
    if len(vertices):
        mesh.attributes["position"].data.foreach_set("vector", np.asarray(vertices, np.float32).ravel())


class Maker:
    """Makes data that belongs to one tag."""

    def __init__(self, tag: str) -> None:
        self._tag = tag

    @classmethod
    def of(cls, collection: Any, part: str = "") -> "Maker":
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
        mesh = self.new("meshes", name)
        _set_vertices(mesh, positions)
        for attribute, values in attributes.items():
            set_attribute(mesh, attribute, values)
        return mesh

    def faces(
        self, name: str, vertices: np.ndarray, faces: np.ndarray, slots: np.ndarray, materials: list[Any]
    ) -> Any:
        """A mesh of faces that all have the same number of corners."""
        mesh = self.points(name, vertices)
        mesh.loops.add(faces.size)
        mesh.polygons.add(len(faces))
        mesh.loops.foreach_set("vertex_index", faces.astype(np.int32).ravel())
        mesh.polygons.foreach_set("loop_start", np.arange(0, faces.size, faces.shape[1], dtype=np.int32))
        for material in materials:
            mesh.materials.append(material)
        mesh.polygons.foreach_set("material_index", slots.astype(np.int32))
        mesh.update(calc_edges=True)
        mesh.shade_flat()
        return mesh

    def mesh(self, name: str, parts: list[tuple[np.ndarray, Any]]) -> Any:
        """A mesh from (n, 3, 3) triangles, with a material for each part."""
        corners = np.concatenate([triangles for triangles, _ in parts]).reshape(-1, 3).astype(np.float32)
        _, first, index = np.unique(corners.view("V12"), return_index=True, return_inverse=True)
        faces = index.reshape(-1, 3)
        proper = (faces != np.roll(faces, 1, axis=1)).all(axis=1)
        slots = np.repeat(np.arange(len(parts)), [len(triangles) for triangles, _ in parts])
        return self.faces(name, corners[first], faces[proper], slots[proper], [each for _, each in parts])

    def blocks(self, kind: str) -> list[Any]:
        tagged = (
            block for block in getattr(bpy.data, kind) if str(block.get(_TAG, "")).startswith(self._tag)
        )
        return [block for block in tagged if not _is_linked(block)]

    def remove_all(self, home: bpy.types.Scene) -> None:
        """Remove what was made. What the user put into it moves to `home`, and what they reused stays."""
        ours = [block for block in self.blocks("collections") if block in _runs(home)]
        scenes = [scene for scene in self.blocks("scenes") if not is_taken_over(scene)]
        holders = [*ours, *(scene.collection for scene in scenes)]
        objects = [obj for holder in holders for obj in holder.objects if not is_made(obj)]
        children = [child for holder in holders for child in holder.children if not is_made(child)]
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
            is_shared = any(collection in _runs(scene) for scene in bpy.data.scenes if scene != home)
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
    material.diffuse_color, material.roughness = (*colour, alpha), 0.8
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
