"""Renders the README's pictures into docs/images, by the `footfall` command.

Usage: python -m blend_examples.pictures [NAME ...]
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image  # type: ignore[import-not-found,unused-ignore]

EXAMPLES = Path(__file__).resolve().parent
IMAGES = EXAMPLES.parent / "docs" / "images"
_GIF_WIDTH, _GIF_FRAME = 960, 80  # px, ms

PICTURES = {
    "school.gif": "evacuate school.blend --pictures --speed-up 8 --end 20",
    "school.jpg": "evacuate school.blend --still 14 --quality cycles --view storey --level 1",
    "station.jpg": "evacuate station.blend --still 32 --quality cycles",
    "obstacle.jpg": "evacuate obstacle.blend --still 40 --quality cycles",
    "arena.jpg": "evacuate arena.blend --still 45",
    "crossing.jpg": "import crossing/output.txt --still 7 --trails --quality cycles",
}


def save_gif(pictures: list[Path], target: Path) -> None:
    frames = [Image.open(path).convert("RGB") for path in pictures]
    size = (_GIF_WIDTH, _GIF_WIDTH * frames[0].height // frames[0].width)
    frames = [frame.resize(size, Image.Resampling.LANCZOS) for frame in frames]
    # One palette and no dithering, so that only what moves is stored again.
    palette = frames[len(frames) // 2].quantize(255, Image.Quantize.FASTOCTREE)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(target, save_all=True, append_images=rest, duration=_GIF_FRAME, loop=0, optimize=True)


def render(name: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "footfall", *PICTURES[name].split(), "-o", folder]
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
