"""The child process of a VideoRender. It runs as a script, in a Blender that need not have the add-on."""

import contextlib
import importlib.util
import json
import os
import sys
import threading
import time
from pathlib import Path
from typing import Any

import bpy

_AT_ONCE = 500  # frames in layers, whose captions wait in memory
_HOLD = 0.75  # s for which the video stays on its last frame


def _load(path: Path) -> Any:
    spec: Any = importlib.util.spec_from_file_location(path.stem, path)
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    return module


compat = _load(Path(__file__).parents[1] / "compat.py")
layers_script = _load(Path(__file__).with_name("layers_script.py"))


def _end_with_parent() -> None:
    """Nothing is ever sent on standard input, which closes when the parent is gone."""
    if sys.platform == "win32":  # where a read that waits would block the loading of libraries
        import _winapi
        import msvcrt

        with contextlib.suppress(OSError):
            while _winapi.PeekNamedPipe(msvcrt.get_osfhandle(0)):
                time.sleep(0.5)
    else:
        os.read(0, 1)
    os._exit(1)


def _render(scene: Any, name: str) -> None:
    # Relative to the .blend, since Blender gives a meaning to # and braces in a path.
    scene.render.filepath = f"//{name}"
    scene.render.use_file_extension = True
    bpy.ops.render.render(animation=True, scene=scene.name)


def _render_pictures(scene: Any, job: dict[str, Any], folder: Path) -> None:
    compat.write_pictures(scene.render)
    scene.render.use_placeholder = False
    scene.render.use_file_extension = True
    for name in job["hidden"]:
        scene.objects[name].animation_data_clear()
        scene.objects[name].hide_render = True
    pattern = job["prefix"] + "_{:07d}.png"
    layers = layers_script.Layers(scene, folder, job["people"], job["figures"], job["is_plain"])
    for first, last, step, _, moving in job["clips"]:
        missing = [
            frame for frame in range(first, last + 1, step) if not (folder / pattern.format(frame)).exists()
        ]
        if missing and moving:
            for at in range(0, len(missing), _AT_ONCE):
                part = missing[at : at + _AT_ONCE]
                layers.render(range(part[0], part[-1] + 1, step), moving, job["figures_box"], pattern)
        elif missing:
            scene.frame_start = first
            scene.frame_end = last
            scene.frame_step = step
            scene.render.use_overwrite = False
            _render(scene, job["prefix"] + "_#######")


def _encode(pictures: list[str], stage: Any, movie: str) -> None:
    """By Blender's sequencer, so that no other program is needed."""
    scene: Any = bpy.data.scenes.new("Encoding")
    render = scene.render
    source = stage.render
    render.fps = source.fps
    render.fps_base = source.fps_base
    render.dither_intensity = 0
    render.resolution_x, render.resolution_y = (
        size * source.resolution_percentage // 200 * 2 for size in (source.resolution_x, source.resolution_y)
    )
    scene.view_settings.view_transform = "Standard"
    render.resolution_percentage = 100
    strip = compat.strips_of(scene).new_image("Frames", f"//{pictures[0]}", 1, 1)
    for picture in pictures[1:] + pictures[-1:] * round(_HOLD * render.fps):
        strip.elements.append(picture)
    scene.frame_start = 1
    scene.frame_end = len(strip.elements)
    compat.write_movies(render)
    _render(scene, movie)


def _work(job_file: Path) -> None:
    threading.Thread(target=_end_with_parent, daemon=True).start()
    job = json.loads(job_file.read_text(encoding="utf-8"))
    bpy.ops.wm.open_mainfile(filepath=job["blend"], load_ui=False)
    scene = bpy.data.scenes[job["scene"]]
    _render_pictures(scene, job, job_file.parent)
    if job["movie"]:
        _encode(job["pictures"], scene, job["movie"])


if __name__ == "__main__":
    try:
        _work(Path(sys.argv[-1]))
    except RuntimeError as error:  # how an operator fails
        print(error, file=sys.stderr, flush=True)
        os._exit(1)
    os._exit(0)  # bpy can hang as Python shuts down
