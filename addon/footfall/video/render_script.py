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
_CAPTION_BAND = 0.1  # of a picture's height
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


def _encode(sequences: dict[str, list[str]], size: list[int], fps: float, movie: str) -> None:
    """Side by side, each with its caption. Blender's sequencer does it, so no other program is needed."""
    scene: Any = bpy.data.scenes.new("Encoding")
    render = scene.render
    render.fps = max(round(fps), 1)
    render.fps_base = render.fps / fps
    render.dither_intensity = 0
    width, height = size
    band = round(_CAPTION_BAND * height / 2) * 2 * any(sequences)
    render.resolution_x = width * len(sequences)
    render.resolution_y = height + band
    scene.view_settings.view_transform = "Standard"
    render.resolution_percentage = 100
    scene.frame_start = 1
    scene.frame_end = max(map(len, sequences.values())) + round(_HOLD * render.fps)
    for place, (caption, pictures) in enumerate(sequences.items()):
        strip = compat.strips_of(scene).new_image("Frames", f"//{pictures[0]}", 2 * place + 1, 1)
        for picture in pictures[1:] + pictures[-1:] * (scene.frame_end - len(pictures)):
            strip.elements.append(Path(picture).name)
        if caption:
            strip.blend_type = "ALPHA_OVER"
            strip.transform.offset_x = (place + 0.5) * width - render.resolution_x / 2
            strip.transform.offset_y = band / 2
            text = compat.add_text_strip(scene, caption, 2 * place + 2)
            text.font_size = 0.6 * band
            text.location = ((place + 0.5) / len(sequences), 0.5 * band / render.resolution_y)
    compat.write_movies(render)
    _render(scene, movie)


def _join(job: dict[str, Any], folder: Path) -> None:
    bpy.ops.wm.save_as_mainfile(filepath=job["blend"])  # so that paths can be relative to it
    first = next(iter(job["halves"].values()))[0]
    _encode(job["halves"], list(bpy.data.images.load(str(folder / first)).size), job["fps"], job["movie"])


def _work(job_file: Path) -> None:
    threading.Thread(target=_end_with_parent, daemon=True).start()
    job = json.loads(job_file.read_text(encoding="utf-8"))
    if "halves" in job:
        _join(job, job_file.parent)
        return
    bpy.ops.wm.open_mainfile(filepath=job["blend"], load_ui=False)
    scene = bpy.data.scenes[job["scene"]]
    _render_pictures(scene, job, job_file.parent)
    if job["movie"]:
        render = scene.render
        size = [
            side * render.resolution_percentage // 200 * 2
            for side in (render.resolution_x, render.resolution_y)
        ]
        _encode({"": job["pictures"]}, size, render.fps / render.fps_base, job["movie"])


if __name__ == "__main__":
    try:
        _work(Path(sys.argv[-1]))
    except RuntimeError as error:  # how an operator fails
        print(error, file=sys.stderr, flush=True)
        os._exit(1)
    os._exit(0)  # bpy can hang as Python shuts down
