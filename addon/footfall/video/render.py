"""Rendering the video's scene. Frames are kept until all are there, so a render can stop and go on.

A child process renders a saved copy, so nothing that is done in the window meanwhile can reach the frames.
"""

import contextlib
import ctypes.util
import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

import bpy

from simcore import InputError, Progress
from simcore.files import check_writable
from simcore.jobs import ChildProcess, end_child, explain_crash, start_child

from ..storage import MOVES_KEY, NOT_IN_STILLS_KEY, own_figure
from .captions import find_figures_box
from .edit_list import Clip, list_clips
from .fingerprint import fingerprint
from .scene import find_home_scene

_PNG_END = b"IEND\xaeB`\x82"
_BLEND = "footfall.blend"
_JOB = "footfall.json"
_LOG = "footfall.log"
_MOVIE = "footfall.mp4"
_PICTURES = "????????_*.png"


def check_can_render(path: Path, quality: str) -> None:
    if path.suffix.lower() not in {".mp4", ".png"}:
        raise InputError(f"{path}: end the name with .mp4 for a video, or with .png for numbered pictures.")
    check_writable(path)
    if len(os.fsencode(path.name)) > 200:
        raise InputError(f"{path}: the name is too long. Shorten it.")
    check_renderer(quality)


def check_renderer(quality: str) -> None:
    # Without it Blender does not report an error: it aborts.
    needs_egl = bpy.app.background and sys.platform == "linux" and quality != "cycles"
    if needs_egl and not ctypes.util.find_library("EGL"):
        raise InputError("Rendering with no screen needs EGL. Install libegl1 and libgl1-mesa-dri.")


def _is_whole(picture: Path) -> bool:
    try:
        with picture.open("rb") as file:
            file.seek(-len(_PNG_END), os.SEEK_END)
            return file.read() == _PNG_END
    except OSError:
        return False


def _is_whole_movie(movie: Path) -> bool:
    """Blender reports no error when the disk fills up, but the index, which comes last, is then missing."""
    at = 0
    size = movie.stat().st_size if movie.exists() else 0
    kinds = set()
    while at < size:
        with movie.open("rb") as file:
            file.seek(at)
            head = file.read(16)
        length = int.from_bytes(head[:4])
        at += (int.from_bytes(head[8:]) if length == 1 else length) or size
        kinds.add(head[4:8])
    return at == size and b"moov" in kinds


def _blender_running(script: Path) -> list[str]:
    if not bpy.app.binary_path:  # Blender is a Python module
        return [sys.executable, "-P", str(script)]
    # With the user's preferences, which say what GPU Cycles may use.
    return [bpy.app.binary_path, "--background", "--python-exit-code", "1", "--python", str(script), "--"]


class VideoRender(ChildProcess[Path]):
    """Its result is the path of the video, of the still, or of the first of the numbered pictures."""

    def __init__(self, scene: Any, path: Path, still_frame: int | None = None) -> None:
        self._path = path.resolve()
        self._is_still = still_frame is not None
        self._folder = self._path.with_name(f"{self._path.name}.unfinished")
        prefix = fingerprint(scene)
        clips = list_clips(scene, prefix) if still_frame is None else [Clip(still_frame, still_frame)]
        self._sequence = [
            self._folder / f"{prefix}_{frame:07d}.png"
            for clip in clips
            for frame in clip.frames
            for _ in range(clip.repeats)
        ]
        self._pictures = list(dict.fromkeys(self._sequence))
        self._makes_movie = self._path.suffix.lower() == ".mp4"
        self._seen: list[tuple[float, int]] = []  # when, and how many frames were there by then
        job = {
            "blend": str(self._folder / _BLEND),
            "scene": scene.name,
            "clips": clips,
            "prefix": prefix,
            **{
                kind: [obj.name for obj in scene.objects if obj.get(MOVES_KEY) == kind]
                for kind in ("people", "figures")
            },
            "is_plain": own_figure(find_home_scene(scene)) is None,
            "figures_box": find_figures_box(scene.render.resolution_x / scene.render.resolution_y),
            "hidden": [obj.name for obj in scene.objects if self._is_still and NOT_IN_STILLS_KEY in obj],
            "pictures": [picture.name for picture in self._sequence],
            "movie": _MOVIE if self._makes_movie else "",
        }
        try:
            self._folder.mkdir(exist_ok=True)
            earlier = set(self._folder.glob(_PICTURES))
            kept = set(filter(_is_whole, self._pictures))
            self.discarded = sum(not picture.name.startswith(prefix) for picture in earlier)
            for picture in earlier - kept:
                picture.unlink()
            self._missing = [picture for picture in reversed(self._pictures) if picture not in kept]
            self._child = self._start(job)
        except (OSError, RuntimeError) as error:
            self._tidy()
            reason = getattr(error, "strerror", None) or str(error).strip().removeprefix("Error: ")
            raise InputError(
                f"{self._folder} cannot be written ({reason}). Free some space, or choose another place."
            ) from None

    def _start(self, job: dict[str, Any]) -> "subprocess.Popen[bytes]":
        self._remove_job()
        bpy.ops.wm.save_as_mainfile(filepath=job["blend"], copy=True, relative_remap=True)
        (self._folder / _JOB).write_text(json.dumps(job), encoding="utf-8")
        command = _blender_running(Path(__file__).with_name("render_script.py"))
        return start_child([*command, str(self._folder / _JOB)], self._folder / _LOG)

    @property
    def progress(self) -> Progress:
        total = len(self._pictures)
        while self._missing and _is_whole(self._missing[-1]):
            self._missing.pop()
            self._seen.append((time.monotonic(), total - len(self._missing)))
        if not self._missing:
            return Progress(stage="Encoding" if self._makes_movie else "Saving", fraction=1)
        done = total - len(self._missing)
        stage = f"Frame {done + 1} of {total}"
        if len(recent := self._seen[-30:]) > 2:
            first, done_first = recent[0]
            last, _ = recent[-1]
            minutes, seconds = divmod(round((last - first) / (done - done_first) * (total - done)), 60)
            stage += f", {minutes}:{seconds:02d} left"
        return Progress(stage=stage, fraction=done / total)

    def _collect(self) -> Path:
        try:
            self._check()
            self._deliver()
        except OSError as error:
            raise InputError(
                f"{self._path} cannot be written ({error.strerror}). Close any program that shows it, "
                "and render again: the frames are kept."
            ) from None
        return self._path if self._makes_movie or self._is_still else _numbered(self._path, 1)

    def _check(self) -> None:
        has_movie = not self._makes_movie or _is_whole_movie(self._folder / _MOVIE)
        if self._child.returncode or not has_movie or not all(map(_is_whole, self._pictures)):
            log = (self._folder / _LOG).read_text(encoding="utf-8", errors="replace")
            if "Traceback" in log or "Fatal Python error" in log:
                raise InputError(explain_crash("rendering", self._child.returncode, log))
            errors = [line.removeprefix("Error: ") for line in log.splitlines() if line.startswith("Error: ")]
            raise InputError(
                f"{self._path}: the rendering stopped early{f' ({errors[-1]})' if errors else ''}. "
                "Check that the disk and the memory have room, then render again to go on."
            )

    def _deliver(self) -> None:
        if self._makes_movie:
            (self._folder / _MOVIE).replace(self._path)
        elif self._is_still:
            self._pictures[0].replace(self._path)
        else:
            _number(self._sequence, self._path)
        for picture in self._pictures:
            picture.unlink(missing_ok=True)

    def cancel(self) -> None:
        """End the child. Its frames stay."""
        end_child(self._child)
        self._tidy()

    def _remove_job(self) -> None:
        for name in (_BLEND, f"{_BLEND}@", _JOB, _LOG, _MOVIE):
            (self._folder / name).unlink(missing_ok=True)
        for layer in self._folder.glob("layer_*.tga"):
            layer.unlink()

    def _tidy(self) -> None:
        with contextlib.suppress(OSError):  # a folder that holds frames stays
            self._remove_job()
            self._folder.rmdir()


class JoinedVideo(ChildProcess[Path]):
    """Sequences of pictures side by side. `halves` are their folders, which are in `folder`, by caption."""

    def __init__(self, halves: dict[str, Path], fps: float, folder: Path, path: Path) -> None:
        self._folder = folder
        self._path = path
        pictures = {
            caption: [each.relative_to(folder).as_posix() for each in sorted(half.glob("*.png"))]
            for caption, half in halves.items()
        }
        job = {"halves": pictures, "fps": fps, "blend": str(folder / _BLEND), "movie": _MOVIE}
        (folder / _JOB).write_text(json.dumps(job), encoding="utf-8")
        command = _blender_running(Path(__file__).with_name("render_script.py"))
        self._child = start_child([*command, str(folder / _JOB)], folder / _LOG)

    @property
    def progress(self) -> Progress:
        return Progress(stage="Encoding", fraction=0.5)

    def _collect(self) -> Path:
        if self._child.returncode or not _is_whole_movie(self._folder / _MOVIE):
            log = (self._folder / _LOG).read_text(encoding="utf-8", errors="replace")
            raise InputError(explain_crash("encoding", self._child.returncode, log))
        return (self._folder / _MOVIE).replace(self._path)

    def cancel(self) -> None:
        end_child(self._child)


def _numbered(path: Path, number: int) -> Path:
    return path.with_name(f"{path.stem}_{number:04d}.png")


def _number(pictures: list[Path], path: Path) -> None:
    """As NAME_0001.png and on. The tail of a longer sequence from before would spoil this one."""
    for number, picture in enumerate(pictures, 1):
        if picture.exists():
            picture.replace(_numbered(path, number))
        else:  # one that is held
            shutil.copyfile(_numbered(path, number - 1), _numbered(path, number))
    number = len(pictures)
    while (stale := _numbered(path, number := number + 1)).is_file():
        stale.unlink()
