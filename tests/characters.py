"""A rigged character with clips, made by formula."""

import bpy
import numpy as np

from footfall import compat
from scenes import add_mesh
from shapes import box


def add_rigged_walker():
    """In centimetres and facing -Y, on legs that slide 40 cm each way in a cycle of 20 frames."""
    bpy.ops.object.armature_add()
    rig = bpy.context.object
    bpy.ops.object.mode_set(mode="EDIT")
    for name in ("left", "right"):
        rig.data.edit_bones.new(name).tail = (0, 1, 0)
    bpy.ops.object.mode_set(mode="OBJECT")
    add_mesh("Trunk", box((-25, 25), (-10, 10), (80, 175))).parent = rig
    for name, side in (("left", 1), ("right", -1)):
        leg = add_mesh(name, box((side * 10 - 5, side * 10 + 5), (-5, 5), (0, 80)))
        leg.vertex_groups.new(name=name).add(range(len(leg.data.vertices)), 1, "REPLACE")
        leg.modifiers.new("Rig", "ARMATURE").object = rig
        for frame in range(21):
            phase = (frame / 20 + (side < 0) / 2) % 1
            rig.pose.bones[name].location = (0, 40 - 160 * abs(phase - 0.5), 8 * (phase > 0.5))
            rig.pose.bones[name].keyframe_insert("location", frame=frame + 1)
    return rig


def write_character(path, clips=("Walk", "Idle"), *, has_mesh=True, turn=0.0, texture=False):
    """The walker as a file, from an empty scene. In its other clips it spreads its legs, every 2 s."""
    rig = add_rigged_walker()
    rig.rotation_euler.z = turn
    for name in ("left", "right"):
        bpy.data.objects[name].parent = rig
    if texture:
        material = bpy.data.materials.new("Checks")
        tree = compat.node_tree_of(material)
        picture = tree.nodes.new("ShaderNodeTexImage")
        picture.image = bpy.data.images.new("checks", 4, 4)
        picture.image.pack()
        tree.links.new(picture.outputs[0], tree.nodes["Principled BSDF"].inputs[0])
        bpy.data.objects["Trunk"].data.materials.append(material)
        bpy.data.objects["Trunk"].data.uv_layers.new()
    walk = rig.animation_data.action
    walk.name = clips[0]
    for clip in clips[1:] if "Idle" not in path.stem else clips:
        rig.animation_data.action = None
        for frame in range(0, 49, 4):
            for name, side in (("left", 1), ("right", -1)):
                rig.pose.bones[name].location = (side * 15 * np.sin(np.pi * frame / 48) ** 2, 0, 0)
                rig.pose.bones[name].keyframe_insert("location", frame=frame + 1)
        rig.animation_data.action.name = clip
        rig.animation_data.action.use_fake_user = True
    if "Idle" in path.stem:
        bpy.data.actions.remove(walk)
    if not has_mesh:
        bpy.data.batch_remove([obj for obj in bpy.data.objects if obj.type == "MESH"])
    if path.suffix == ".fbx":
        bpy.ops.export_scene.fbx(filepath=str(path), add_leaf_bones=False, bake_anim_simplify_factor=0)
    else:
        bpy.ops.export_scene.gltf(filepath=str(path))
    return path
