"""Every difference between the Blender versions that Footfall runs in (4.2 and later)."""

import importlib
import sys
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


def write_movies(render: Any) -> None:
    if bpy.app.version >= (5, 0):
        render.image_settings.media_type = "VIDEO"
    render.image_settings.file_format = "FFMPEG"
    render.ffmpeg.format = "MPEG4"
    render.ffmpeg.codec = "H264"
    render.ffmpeg.constant_rate_factor = "HIGH"


def write_pictures(render: Any) -> None:
    if bpy.app.version >= (5, 0):
        render.image_settings.media_type = "IMAGE"
    render.image_settings.file_format = "PNG"
    render.image_settings.compression = 15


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


def eevee() -> Any:
    return "BLENDER_EEVEE" if bpy.app.version >= (5, 0) else "BLENDER_EEVEE_NEXT"


def can_denoise() -> bool:
    """Some builds of Cycles cannot, such as Debian's, and refuse to render if asked to."""
    return bool(getattr(sys.modules.get("_cycles"), "with_openimagedenoise", True))


def strips_of(scene: Any) -> Any:
    editor = scene.sequence_editor_create()
    return editor.strips if bpy.app.version >= (4, 4) else editor.sequences


def add_text_strip(scene: Any, text: str, channel: int) -> Any:
    """For all the scene's frames. Its location is its middle."""
    span = {"length": scene.frame_end} if bpy.app.version >= (5, 0) else {"frame_end": scene.frame_end + 1}
    strip = strips_of(scene).new_effect(name="Caption", type="TEXT", channel=channel, frame_start=1, **span)
    strip.text = text
    strip.blend_type = "ALPHA_OVER"
    setattr(strip, "anchor_y" if hasattr(strip, "anchor_y") else "align_y", "CENTER")
    return strip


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


def play(obj: Any, action: Any) -> None:
    """Make an action, or None, the one that animates an object."""
    animation = obj.animation_data_create()
    animation.action = action
    if bpy.app.version >= (4, 4) and action is not None and animation.action_slot is None:
        animation.action_slot = next(iter(animation.action_suitable_slots), None)


def import_usd_library() -> Any:
    """The pxr package that Blender brings, with the modules that Footfall uses, or None."""
    if not bpy.app.binary_path and bpy.app.version >= (4, 4):  # as a Python module, it keeps them aside
        bpy.utils.expose_bundled_modules()
    try:
        for name in ("Gf", "Sdf", "Usd", "UsdGeom", "UsdSkel", "UsdUtils", "Vt"):
            importlib.import_module(f"pxr.{name}")
    except ImportError:
        return None
    return sys.modules["pxr"]


def all_curves(action: Any) -> list[Any]:
    """The F-curves of an action, if there is one, whatever they animate."""
    if action is None or bpy.app.version < (4, 4):
        return list(action.fcurves) if action else []
    bags = [bag for layer in action.layers for strip in layer.strips for bag in strip.channelbags]
    return [curve for bag in bags for curve in bag.fcurves]


def loose_inputs(struct: Any) -> list[tuple[str, Any]]:
    """The inputs of a Geometry Nodes modifier, where they are not among its declared properties."""
    is_loose = isinstance(struct, bpy.types.NodesModifier) and not hasattr(struct, "properties")
    return sorted(struct.items()) if is_loose else []


def relative_paths() -> set[Any]:
    """The options of a path property that may start with //."""
    return {"PATH_SUPPORTS_BLEND_RELATIVE"} if bpy.app.version >= (4, 5) else set()


def allow_clean_exit() -> None:
    """As a Python module, Blender 4.2 crashes on exit if anything still refers to it.

    It never frees a property's callbacks, whose globals do. Python clears those only of living modules.
    """
    for name, module in list(sys.modules.items()) if bpy.app.version < (4, 3) else ():
        if name.startswith((f"{__package__}.", "io_scene_gltf2")):
            vars(module)["_itself"] = module


def add_integers(graph: Any, first: Any, second: Any) -> Any:
    if bpy.app.version < (4, 3):
        return graph.math("ADD", first, second)
    return graph("FunctionNodeIntegerMath", first, second, operation="ADD")


def most_stored_rows() -> int:
    """A property holds under 2 GB. Before 4.3, nodes count rows in float32."""
    return 2**24 if bpy.app.version < (4, 3) else 100_000_000
