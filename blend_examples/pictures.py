"""Renders the README's pictures into docs/images, by the `footfall` command.

Usage: python -m blend_examples.pictures [NAME ...]
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import bpy
import numpy as np
from PIL import Image  # type: ignore[import-not-found,unused-ignore]

EXAMPLES = Path(__file__).resolve().parent
IMAGES = EXAMPLES.parent / "docs" / "images"
_GIF_WIDTH = 640
_GIF_FPS = 10
_GIF_COLOURS = 96

PICTURES = {
    "school.gif": "evacuate school.blend --pictures",
    "eyes.jpg": "evacuate school.blend --still 20 --quality cycles --camera eyes",
    "jam.jpg": "evacuate school.blend --still 32 --quality cycles --story on",
    "school.jpg": "evacuate school.blend --still 14 --quality cycles --storey 2",
    "station.jpg": "evacuate station.blend --still 32 --quality cycles",
    "obstacle.jpg": "evacuate obstacle.blend --still 1.5 --quality cycles",
    "arena.jpg": "evacuate arena.blend --still 16",
}


def save_gif(pictures: list[Path], target: Path) -> None:
    frames = [Image.open(path).convert("RGB") for path in pictures]
    size = (_GIF_WIDTH, _GIF_WIDTH * frames[0].height // frames[0].width)
    frames = [frame.resize(size, Image.Resampling.BOX) for frame in frames]
    every = Image.fromarray(np.vstack([np.asarray(frame) for frame in frames[::8]]))
    # One palette and no dithering, so that only what moves is stored again.
    palette = every.quantize(_GIF_COLOURS, Image.Quantize.FASTOCTREE)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(target, save_all=True, append_images=rest, duration=1000 // _GIF_FPS, loop=0, optimize=True)


def render(name: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        action, source, *flags = PICTURES[name].split()
        if name.endswith(".gif"):  # at the GIF's own frame rate, so that its speed-up is true
            bpy.ops.wm.open_mainfile(filepath=str(EXAMPLES / source))
            bpy.context.scene.render.fps = _GIF_FPS
            source = f"{folder}/slow.blend"
            bpy.ops.wm.save_as_mainfile(filepath=source)
        command = [sys.executable, "-m", "footfall", action, source, *flags, "--no-report", "-o", folder]
        subprocess.run(command, cwd=EXAMPLES, check=True)
        IMAGES.mkdir(exist_ok=True)
        if name.endswith(".gif"):
            save_gif(sorted(Path(folder, "pictures").iterdir()), IMAGES / name)
        else:
            Image.open(Path(folder, "still.png")).convert("RGB").save(
                IMAGES / name, quality=88, subsampling=0
            )


if __name__ == "__main__":
    for chosen in sys.argv[1:] or PICTURES:
        render(chosen)
    os._exit(0)  # bpy can hang as Python shuts down
