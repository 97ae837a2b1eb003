"""The scene that the video is rendered from, which leaves the user's own render settings alone."""

import zlib
from pathlib import Path
from typing import Any

import bpy

from ..blender.datablocks import DataOwner, is_generated, is_taken_over
from ..options import OPTIONS
from ..playback.bake import get_checksum, load_baked_run, update_people
from ..scene.building import Part, read_parts
from ..storage import SIGNATURE_KEY, as_typed, get_look, get_run_collection, stored
from .builder import Builder
from .building import show_walls

_USUAL_NAMES = {"model", "scene", "output", "run", "untitled"}


def _stages(home: bpy.types.Scene) -> list[Any]:
    people = get_run_collection(home)
    return DataOwner.of(people, "/video").blocks("scenes") if people else []


def find_video_scene(home: bpy.types.Scene) -> Any:
    """The video's scene of a scene's run, or None."""
    return next((stage for stage in _stages(home) if not is_taken_over(stage)), None)


def find_home_scene(stage: bpy.types.Scene) -> Any:
    """The scene of the building that a video's scene shows."""
    users = [scene for scene in bpy.data.scenes if not is_generated(scene)]
    return next((scene for scene in users if stage in _stages(scene)), users[0] if users else stage)


def choose_camera(home: Any, *, is_still: bool = False) -> str:
    """The name of a camera, or "story"."""
    look = get_look(home)
    is_directed = look.is_property_set("camera") or look.view != "auto" or look.start or look.end
    is_told = (
        not (is_still or is_directed or stored(home).speed_up) if look.story == "auto" else look.story == "on"
    )
    return "story" if is_told else look.camera


def name_title(path: Path) -> str:
    """After the file, or after its folder if its own name could be any file's."""
    name = path.parent.name if path.stem.lower() in _USUAL_NAMES else path.stem
    words = name.replace("_", " ").strip() or "Evacuation"
    return words[0].upper() + words[1:]


def build_video_scene(context: bpy.types.Context, *, is_still: bool = False) -> Any:
    """The video's scene. One that was made from the same run, building and settings stays, with its edits."""
    home = context.scene
    update_people(home)
    run = load_baked_run(home)
    parts = read_parts(context)
    show_walls(home, run)  # a new bake removes them
    camera = choose_camera(home, is_still=is_still)
    signature = _signature(home, parts, camera)
    existing = find_video_scene(home)
    if existing is not None and existing.get(SIGNATURE_KEY) == signature:
        return existing
    builder = Builder(home, run, camera)
    builder.owner.remove_all(home)
    scene = builder.build(parts, get_look(home).title or name_title(Path(bpy.data.filepath)))
    scene[SIGNATURE_KEY] = signature
    builder.owner.remove_unused()
    return scene


def _signature(home: Any, parts: list[Part], camera: str) -> str:
    settings = [as_typed(getattr(get_look(home), name)) for name in (*OPTIONS, "title")]
    building = sum(zlib.crc32(part.triangles.tobytes(), part.role) for part in parts)
    return repr((get_checksum(get_run_collection(home)), building, stored(home).speed_up, settings, camera))
