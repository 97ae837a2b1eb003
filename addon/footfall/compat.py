"""Every difference between the Blender versions that Footfall runs in (4.2 and later)."""

from typing import Any

import bpy


def new_curves(obj: bpy.types.Object, action: Any) -> Any:
    """Give an object an empty action, and return the collection that its F-curves go into."""
    animation: Any = obj.animation_data_create()
    animation.action = action
    if bpy.app.version < (4, 4):
        return action.fcurves
    slot = action.slots.new("OBJECT", obj.name)
    animation.action_slot = slot
    return action.layers.new("Layer").strips.new(type="KEYFRAME").channelbags.new(slot).fcurves


def write_movies(image_settings: Any) -> None:
    if bpy.app.version >= (5, 0):
        image_settings.media_type = "VIDEO"
    image_settings.file_format = "FFMPEG"


def node_tree_of(material: Any) -> Any:
    if bpy.app.version < (5, 0):
        material.use_nodes = True
    return material.node_tree


def import_fbx(path: str) -> None:
    operators: Any = bpy.ops
    if bpy.app.version >= (5, 0):
        operators.wm.fbx_import(filepath=path)
    else:
        operators.import_scene.fbx(filepath=path)
