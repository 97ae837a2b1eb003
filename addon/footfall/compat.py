"""Every difference between the Blender versions that Footfall runs in (4.2 and later)."""

from typing import Any

import bpy


def new_curves(obj: Any, action: Any) -> Any:
    """Give an object or a node group an empty action, and return the collection that its F-curves go into."""
    animation: Any = obj.animation_data_create()
    animation.action = action
    if bpy.app.version < (4, 4):
        return action.fcurves
    slot = action.slots.new(obj.id_type, obj.name)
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


def picture_settings() -> dict[str, str]:
    """The image settings for PNG, in the order in which to set them."""
    return {**({"media_type": "IMAGE"} if bpy.app.version >= (5, 0) else {}), "file_format": "PNG"}


def eevee() -> Any:
    return "BLENDER_EEVEE" if bpy.app.version >= (5, 0) else "BLENDER_EEVEE_NEXT"


def strips_of(scene: Any) -> Any:
    editor = scene.sequence_editor_create()
    return editor.strips if bpy.app.version >= (4, 4) else editor.sequences


def set_input(modifier: Any, identifier: str, value: Any) -> None:
    if hasattr(modifier, "properties"):
        getattr(modifier.properties.inputs, identifier).value = value
    else:
        modifier[identifier] = value


def input_path(modifier: Any, identifier: str) -> str:
    """The data path by which a Geometry Nodes input is keyed."""
    within = (
        f".properties.inputs.{identifier}.value" if hasattr(modifier, "properties") else f'["{identifier}"]'
    )
    return f'modifiers["{modifier.name}"]{within}'


def curves_of(obj: Any) -> Any:
    """The F-curves of an animated object."""
    animation = obj.animation_data
    if bpy.app.version < (4, 4):
        return animation.action.fcurves
    return animation.action.layers[0].strips[0].channelbag(animation.action_slot).fcurves


def add_integers(graph: Any, first: Any, second: Any) -> Any:
    if bpy.app.version < (4, 3):
        return graph.math("ADD", first, second)
    return graph("FunctionNodeIntegerMath", first, second, operation="ADD")


def most_stored_rows() -> int:
    """A property holds under 2 GB. Before 4.3, nodes count rows in float32."""
    return 2**24 if bpy.app.version < (4, 3) else 100_000_000


def string_to_curves(graph: Any, text: Any, size: float, font: Any) -> Any:
    node = graph.node("StringToCurves", text, size)
    if font is not None and "Font" in node.inputs:
        node.inputs["Font"].default_value = font
    elif font is not None:
        node.font = font
    return node.outputs[0]
