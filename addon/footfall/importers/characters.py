"""The user's own characters, from FBX and glTF files, with their clips for walking and for standing."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import bpy

from simcore import InputError
from simcore.errors import at_place
from simcore.files import read_bytes

from .. import compat
from ..blender.scenes import scratch_scene
from ..blender.units import frames_a_second
from ..storage import IDLE_KEY
from .blender_formats import import_fbx, import_gltf

_IMPORTERS = {".fbx": import_fbx, ".glb": import_gltf, ".gltf": import_gltf}
CHARACTER_EXTENSIONS = tuple(_IMPORTERS)
_KINDS = (
    "objects",
    "meshes",
    "armatures",
    "actions",
    "materials",
    "images",
    "collections",
    "cameras",
    "lights",
)
_WALK = re.compile("walk", re.IGNORECASE)
_IDLE = re.compile("idle|stand|breath|wait", re.IGNORECASE)


class _Clip(NamedTuple):
    action: Any
    file: str  # the file's name, which is all that names a clip from Mixamo
    seconds: float


@dataclass
class _Character:
    name: str
    objects: list[Any]
    rig: Any  # or None
    clips: list[_Clip]

    @property
    def bones(self) -> set[str]:
        return set(self.rig.data.bones.keys()) if self.rig else set()

    @property
    def vertices(self) -> list[int]:
        return sorted(len(obj.data.vertices) for obj in self.objects if obj.type == "MESH")

    def can_play(self, other: "_Character") -> bool:
        """Whether another file holds only clips for this one's rig, or this very character again."""
        return bool(other.bones) and other.bones <= self.bones and other.vertices in ([], self.vertices)


def _list_data() -> set[Any]:
    return {block for kind in _KINDS for block in getattr(bpy.data, kind)}


def _read(path: Path) -> _Character:
    if path.suffix.lower() not in _IMPORTERS:
        raise InputError("a character comes as .fbx, .glb or .gltf. Export it as one of those.")
    read_bytes(path, first=1)
    known = set(bpy.data.actions)
    with scratch_scene() as scene:
        _IMPORTERS[path.suffix.lower()](path.resolve())
        rigs = [obj for obj in scene.objects if obj.type == "ARMATURE"]
        handles = {bone.custom_shape for rig in rigs for bone in rig.pose.bones}
        objects = [obj for obj in scene.objects if obj not in handles and obj.type not in {"CAMERA", "LIGHT"}]
        fps = frames_a_second(scene)
    if len(rigs) > 1:
        raise InputError(f"it holds {len(rigs)} rigs. Export each character as a file of its own.")
    clips = [
        _Clip(action, path.stem, max(action.frame_range[1] - action.frame_range[0], 1) / fps)
        for action in bpy.data.actions
        if action not in known
        and any(curve.data_path.startswith("pose.") for curve in compat.all_curves(action))
    ]
    return _Character(path.stem, objects, rigs[0] if rigs else None, clips)


def _find_clip(clips: list[_Clip], words: re.Pattern[str]) -> _Clip | None:
    """By its own name, or else by its file's. "Walk" is taken before "Walk Backwards"."""
    for names in ([clip.action.name for clip in clips], [clip.file for clip in clips]):
        if found := [pair for pair in zip(names, clips, strict=True) if words.search(pair[0])]:
            return min(found, key=lambda pair: len(pair[0]))[1]
    return None


def _set_clips(character: _Character, warnings: list[str]) -> None:
    idle = _find_clip(character.clips, _IDLE)
    others = [clip for clip in character.clips if clip != idle]
    walk = _find_clip(others, _WALK)
    if walk is None and len(others) > 1:
        names = ", ".join(repr(clip.action.name) for clip in others)
        raise InputError(
            f"{character.name}: none of its clips is named as a walk ({names}). Rename one to Walk."
        )
    if not others:
        warnings.append(f"{character.name} has no clip of a walk, so it glides.")
    if character.rig is None:
        return
    animation = character.rig.animation_data_create()
    while animation.nla_tracks:
        animation.nla_tracks.remove(animation.nla_tracks[0])
    compat.play(character.rig, (walk or others[0]).action if others else None)
    if idle is not None:
        character.rig[IDLE_KEY] = {"action": idle.action, "seconds": idle.seconds}


def _gather(files: list[_Character], warnings: list[str]) -> list[_Character]:
    characters: list[_Character] = []
    for file in sorted(files, key=lambda file: not file.vertices):
        # A file with a walk of its own is another character, even if it has the same mesh.
        is_own = file.vertices and _find_clip(file.clips, _WALK)
        players = [
            each
            for each in characters
            if each.can_play(file) and not (is_own and _find_clip(each.clips, _WALK))
        ]
        for player in players:
            player.clips += file.clips
        if not players and not file.vertices:
            raise InputError(
                f"{file.name}: it has no mesh, and no rig that fits another file. Choose its character too."
            )
        if not players:
            characters.append(file)
    for character in characters:
        _set_clips(character, warnings)
    return characters


def import_characters(paths: Sequence[Path], warnings: list[str]) -> Any:
    """A collection that is in no scene, with a child for each character. A refusal leaves nothing behind."""
    known = _list_data()
    try:
        files = []
        for path in paths:
            with at_place(path):
                files.append(_read(path))
        characters = _gather(files, warnings)
    except InputError:
        bpy.data.batch_remove(_list_data() - known)
        raise
    everyone = bpy.data.collections.new("Characters")
    for character in characters:
        everyone.children.link(own := bpy.data.collections.new(character.name))
        for obj in character.objects:
            own.objects.link(obj)
    kept = {everyone, *everyone.children, *everyone.all_objects}
    spare = [block for block in _list_data() - known - kept if block.id_type in {"OBJECT", "COLLECTION"}]
    bpy.data.batch_remove(spare)
    return everyone
