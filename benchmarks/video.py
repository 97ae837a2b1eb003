"""What a frame of the school's Draft video costs beside the first release's, and how smooth its edges are.

Usage: python -m benchmarks.video [--edges]

It needs the project's git history, and a system that counts a child's processor time.
"""

import io
import json
import os
import resource
import shutil
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from PIL import Image

import footfall
from footfall.storage import EDITS_KEY
from footfall.video.render import VideoRender

from .table import Row, show

_ROOT = Path(__file__).resolve().parent.parent
_FIRST_RELEASE = "b4bd7f9"
_EDGE = 24  # of 255, between two neighbouring pixels
_COMPARED = 8  # frames


def _run(source: Path, out: Path, *flags: str) -> float:
    """Processor seconds of the `footfall` command of that source."""
    command = [sys.executable, "-m", "footfall", "evacuate", "blend_examples/school.blend", "--no-report"]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(source), str(source / "addon")])}
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(
        [*command, "-o", str(out), *flags], cwd=source, env=environment, check=True, capture_output=True
    )
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def _time_frames(source: Path, out: Path, *flags: str) -> tuple[float, int, int]:
    """Processor seconds that the pictures add, how many they are, and how many are not held."""
    _run(source, out)  # which compiles
    seconds = _run(source, out, "--pictures", *flags) - _run(source, out, *flags)
    pictures = [path.read_bytes() for path in (out / "pictures").iterdir()]
    shutil.rmtree(out / "pictures")
    return seconds, len(pictures), len(set(pictures))


def _render(scene: Any, folder: Path, edits: str, samples: str) -> np.ndarray:
    scene[EDITS_KEY] = edits
    scene.display.render_aa = samples
    VideoRender(scene, folder / "edges.png").result()
    return np.array(
        [np.asarray(Image.open(path).convert("RGB")) for path in sorted(folder.glob("edges_*.png"))], float
    )


def measure_edges(out: Path) -> Iterator[Row]:
    """The error at edges against 32 samples: of the layers, and of the first release's 5 samples."""
    bpy.ops.wm.open_mainfile(filepath=str(out / "scene.blend"))
    scene: Any = bpy.data.scenes["Footfall Video"]
    edits = json.loads(scene[EDITS_KEY])
    for name, (first, _, step, _, moving) in zip(("whole building", "jam"), edits["clips"][1:], strict=False):
        middle = first + 20 * step
        layered, plain = (
            json.dumps(edits | {"clips": [(middle, middle + step * (_COMPARED - 1), step, 1, box)]})
            for box in (moving, None)
        )
        scene.display.render_aa = "5"
        now, before, truth = (
            _render(scene, out, *each) for each in ((layered, "5"), (plain, "5"), (plain, "32"))
        )
        is_edge = (
            np.maximum(*(np.abs(np.gradient(truth, axis=axis)).max(axis=3) for axis in (1, 2))) > _EDGE / 2
        )
        errors = [np.sqrt(np.mean((each - truth)[is_edge] ** 2)) for each in (now, before)]
        yield Row(
            f"Error at edges, {name}",
            f"{errors[0]:.1f} of 255, and {errors[1]:.1f} with 5 samples",
            "no worse",
        )


def measure(folder: Path) -> Iterator[Row]:
    archive = subprocess.run(["git", "archive", _FIRST_RELEASE], cwd=_ROOT, check=True, capture_output=True)
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder / "first", filter="data")
    seconds, frames, _ = _time_frames(folder / "first", folder / "before")
    before = seconds / frames
    yield Row("A Draft frame of the first release", f"{before:.2f} s CPU")
    for name, flags in (("the overview", ["--story", "off"]), ("the story", [])):
        seconds, frames, moving = _time_frames(_ROOT, folder / "now", *flags)
        ratios = (
            f"{seconds / frames / before:.2f} times; {seconds / moving / before:.2f} if no held one counts"
        )
        measured = f"{seconds / frames:.2f} s CPU, {ratios}"
        yield Row(f"A Draft frame of {name}", measured, "0.5 times")
    yield from measure_edges(folder / "now")


if __name__ == "__main__":
    footfall.register()
    with tempfile.TemporaryDirectory() as temporary:
        if "--edges" in sys.argv:
            _run(_ROOT, Path(temporary))
        show((measure_edges if "--edges" in sys.argv else measure)(Path(temporary)))
    os._exit(0)  # bpy can hang as Python shuts down
