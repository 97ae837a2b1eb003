"""The crowd as glTF. Blender writes the figures with their materials, and the animation is added to that.

Blender's exporter would sample each of thousands of bones at every frame, in Python.
"""

from pathlib import Path
from typing import Any

import bpy
import numpy as np

from .. import compat
from ..blender.meshes import set_attribute
from ..playback.timeline import EDGE
from ..playback.walking.skeleton import BONES, PARENTS, list_pivots
from .glb_file import GlbFile
from .performance import RATE, Act, Costume, Performance, list_offsets

_VERTEX = "_VERTEX"  # the attribute that tells which of Blender's vertices one of the file's came from
_TO_Y_UP = np.array([(1, 0, 0), (0, 0, -1), (0, 1, 0)])


def _as_shares(quaternions: np.ndarray) -> np.ndarray:
    turned = np.concatenate([quaternions[..., :3] @ _TO_Y_UP, quaternions[..., 3:]], axis=-1)
    return np.rint(turned * np.iinfo(np.int16).max).astype(np.int16)


def _compute_normals(mesh: Any, poses: np.ndarray) -> np.ndarray:
    faces = np.empty((len(mesh.loop_triangles), 3), np.int32)
    mesh.loop_triangles.foreach_get("vertices", faces.ravel())
    normals = np.zeros_like(poses)
    for own, (first, second, third) in zip(normals, poses[:, faces].swapaxes(1, 2), strict=True):
        np.add.at(own, faces, np.cross(second - first, third - first)[:, None])
    return normals / np.maximum(np.linalg.norm(normals, axis=2, keepdims=True), 1e-12)


def _make_deformable(file: GlbFile, mesh: dict[str, Any], costume: Costume) -> None:
    normals = None if costume.poses is None else _compute_normals(costume.obj.data, costume.poses)
    for primitive in mesh["primitives"]:
        attributes = primitive["attributes"]
        vertex = file.read_numbers(attributes.pop(_VERTEX)).astype(np.int64)
        if costume.body is not None:
            weights = np.pad(costume.body.skin.weights[vertex], ((0, 0), (0, 1)))
            bones = np.pad(costume.body.skin.bones[vertex], ((0, 0), (0, 1))) * (weights > 0)
            attributes |= {
                "JOINTS_0": file.add_array(bones.astype(np.uint8)),
                "WEIGHTS_0": file.add_array(weights),
            }
        elif len(costume.poses) > 1:
            primitive["targets"] = [
                {
                    "POSITION": file.add_array((pose - costume.poses[0])[vertex] @ _TO_Y_UP, has_bounds=True),
                    "NORMAL": file.add_array((turned - normals[0])[vertex] @ _TO_Y_UP),
                }
                for pose, turned in zip(costume.poses[1:], normals[1:], strict=True)
            ]


class _Animation:
    def __init__(self, file: GlbFile) -> None:
        self._file = file
        self.entry: dict[str, Any] = {"name": "Evacuation", "channels": [], "samplers": []}

    def add(
        self, node: int, path: str, times: int, values: np.ndarray, interpolation: str = "LINEAR"
    ) -> None:
        output = self._file.add_array(values, is_share=values.dtype.kind != "f")
        samplers = self.entry["samplers"]
        self.entry["channels"].append({"sampler": len(samplers), "target": {"node": node, "path": path}})
        samplers.append({"input": times, "output": output, "interpolation": interpolation})


def _add_skeleton(file: GlbFile, animation: _Animation, act: Act, costume: Costume, times: int) -> list[int]:
    """Returns the nodes of the bones."""
    nodes = [
        file.add("nodes", {"name": bone.name, "translation": offset.tolist()})
        for bone, offset in zip(BONES, list_offsets(costume.body) @ _TO_Y_UP, strict=True)
    ]
    for node, parent in zip(nodes[1:], PARENTS[1:], strict=True):
        file.document["nodes"][nodes[parent]].setdefault("children", []).append(node)
    animation.add(nodes[0], "translation", times, act.pelvis @ _TO_Y_UP)
    for node, turns in zip(nodes, _as_shares(act.pose).swapaxes(0, 1), strict=True):
        animation.add(node, "rotation", times, turns)
    return nodes


def _add_presence(file: GlbFile, animation: _Animation, node: int, act: Act) -> None:
    """glTF knows no visibility, so someone who is absent has no size."""
    changes = (act.stays + np.array([-EDGE, EDGE]) / RATE).ravel()
    sizes = np.tile([act.size, 0], len(act.stays))
    if changes[0] > 0:
        changes, sizes = np.append(0, changes), np.append(0, sizes)
    times = file.add_array(np.maximum(changes, 0), has_bounds=True)
    animation.add(node, "scale", times, np.repeat(sizes[:, None], 3, axis=1), "STEP")


def _add_person(file: GlbFile, animation: _Animation, act: Act, costume: Costume, mesh: int) -> int:
    times = file.add_array(act.seconds, has_bounds=True)
    shape: dict[str, Any] = {"name": f"{act.name} Body", "mesh": mesh}
    children = [file.add("nodes", shape)]
    if costume.body is not None:
        bones = _add_skeleton(file, animation, act, costume, times)
        unbound = np.tile(np.eye(4), (len(BONES), 1, 1))
        unbound[:, 3, :3] = -list_pivots(costume.body.joints) @ _TO_Y_UP  # glTF stores columns
        shape["skin"] = file.add(
            "skins", {"name": act.name, "joints": bones, "inverseBindMatrices": file.add_array(unbound)}
        )
        children.append(bones[0])
    elif act.pose.shape[1] > 1:
        animation.add(children[0], "weights", times, np.rint(act.pose[:, 1:] * 255).astype(np.uint8).ravel())
    node = file.add("nodes", {"name": act.name, "children": children})
    half = act.heading / 2
    animation.add(node, "translation", times, act.offset @ _TO_Y_UP)
    animation.add(
        node, "rotation", times, _as_shares(np.column_stack([0 * half, 0 * half, np.sin(half), np.cos(half)]))
    )
    _add_presence(file, animation, node, act)
    return node


def write_gltf(performance: Performance, path: Path, folder: Path) -> None:
    """`folder` is for drafts."""
    costumes = performance.make_costumes()
    for mesh in (costume.obj.data for costume in costumes):
        set_attribute(mesh, _VERTEX, np.arange(len(mesh.vertices), dtype=np.float32))
    figures = folder / "figures.glb"
    bpy.ops.export_scene.gltf(
        filepath=str(figures), use_active_scene=True, export_animations=False, export_attributes=True
    )
    compat.allow_clean_exit()
    file = GlbFile(figures.read_bytes())
    mesh_of = {node["name"]: node["mesh"] for node in file.document.pop("nodes")}
    meshes = [mesh_of[costume.obj.name] for costume in costumes]
    for mesh, costume in zip(meshes, costumes, strict=True):
        _make_deformable(file, file.document["meshes"][mesh], costume)
    animation = _Animation(file)
    people = [
        _add_person(file, animation, act, costumes[act.costume], meshes[act.costume])
        for act in performance.list_acts()
    ]
    origin = (performance.motion.run.origin @ _TO_Y_UP).tolist()
    crowd = file.add("nodes", {"name": "Crowd", "translation": origin, "children": people})
    file.document |= {
        "scene": 0,
        "scenes": [{"name": "Evacuation", "nodes": [crowd]}],
        "animations": [animation.entry],
    }
    file.write(path)
