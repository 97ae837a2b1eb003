"""Rendering the video's scene. Frames are kept until all are there, so a render can stop and go on."""

import ctypes.util
import shutil
import sys
import time
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import bpy

from simcore import InputError, Progress
from simcore.frontend import check_writable, written_whole

from .. import compat
from .captions import NOT_IN_STILLS
from .presets import set_up_h264
from .stage import SIGNATURE

_PNG_END = b"IEND\xaeB`\x82"
_HOLD = 0.75  # s for which the video stays on its last frame


def check_can_render(path: Path, quality: str) -> None:
    if path.suffix.lower() not in {".mp4", ".png"}:
        raise InputError(f"{path}: end the name with .mp4 for a video, or with .png for numbered pictures.")
    check_writable(path)
    if len(path.name.encode()) > 200:
        raise InputError(f"{path}: the name is too long. Shorten it.")
    check_renderer(quality)


def check_renderer(quality: str) -> None:
    # Without it Blender does not report an error: it aborts.
    needs_egl = bpy.app.background and sys.platform == "linux" and quality != "cycles"
    if needs_egl and not ctypes.util.find_library("EGL"):
        raise InputError("Rendering with no screen needs EGL. Install libegl1 and libgl1-mesa-dri.")


def _plain_settings(block: Any) -> list[Any]:
    names = [each.identifier for each in block.bl_rna.properties if not each.is_readonly]
    values = [getattr(block, name) for name in names if name not in {"name", "filepath", "tag", "use_nodes"}]
    return [value for value in values if isinstance(value, int | float | str)]


def _fingerprint(scene: Any) -> str:
    """Differs when frames from before would not fit: another run, other settings, or an artist's edits."""
    seen = [scene.get(SIGNATURE), scene.frame_start, scene.frame_step, _plain_settings(scene.render)]
    seen += map(_plain_settings, (scene.view_settings, scene.display.shading))
    for obj in sorted(scene.objects, key=lambda obj: obj.name):
        seen += [
            obj.name,
            obj.hide_render,
            None if obj.animation_data else [row[:] for row in obj.matrix_basis],
        ]
        seen += [slot.material.diffuse_color[:] for slot in obj.material_slots if slot.material]
        seen += _plain_settings(obj.data) if obj.type in {"CAMERA", "LIGHT", "FONT"} else []
    return f"{zlib.crc32(repr(seen).encode()):08x}"


def _is_whole(picture: Path) -> bool:
    try:
        with picture.open("rb") as file:
            file.seek(-len(_PNG_END), 2)
            return file.read() == _PNG_END
    except OSError:
        return False


class _Lent:
    """Settings that are changed for a render, and put back."""

    def __init__(self) -> None:
        self._before: list[tuple[Any, str, Any]] = []

    def set(self, owner: Any, **values: Any) -> None:
        for name, value in values.items():
            self._before.append((owner, name, getattr(owner, name)))
            setattr(owner, name, value)

    def give_back(self) -> None:
        while self._before:
            setattr(*self._before.pop())


def _render(scene: Any, path: Path, how: str = "EXEC_DEFAULT") -> None:
    try:
        bpy.ops.render.render(how, animation=True, scene=scene.name)
    except RuntimeError as error:
        raise InputError(f"{path} could not be rendered ({str(error).strip()}).") from None


class VideoRender:
    """One rendering of a scene. Call `start`, and `finish` when Blender has stopped rendering."""

    def __init__(self, scene: Any, path: Path, frames: range | None = None) -> None:
        self.scene, self._path = scene, path.resolve()
        self._frames = frames or range(scene.frame_start, scene.frame_end + 1, scene.frame_step)
        self._folder = self._path.with_name(f"{path.name}.unfinished")
        self._prefix = _fingerprint(scene)
        self._lent, self._times = _Lent(), list[float]()
        self.on_progress: Callable[[Progress], None] = lambda progress: None
        self.resumed_at = sum(map(_is_whole, self._pictures()))

    def _pictures(self) -> list[Path]:
        return [self._folder / f"{self._prefix}_{frame:07d}.png" for frame in self._frames]

    @property
    def progress(self) -> Progress:
        done, total = self.resumed_at + len(self._times), len(self._frames)
        stage = f"Frame {min(done + 1, total)} of {total}"
        if len(recent := self._times[-20:]) > 1:
            minutes, seconds = divmod(
                round((recent[-1] - recent[0]) / (len(recent) - 1) * (total - done)), 60
            )
            stage += f", {minutes}:{seconds:02d} left"
        return Progress(stage=stage, fraction=done / total)

    def _count_frame(self, *arguments: object) -> None:
        self._times.append(time.monotonic())
        self.on_progress(self.progress)

    def _remove_pictures(self, keep: set[Path]) -> None:
        for picture in self._folder.glob(f"{'?' * len(self._prefix)}_*.png"):
            if picture not in keep:
                picture.unlink()

    def start(self, *, blocking: bool) -> None:
        try:
            self._folder.mkdir(exist_ok=True)
            self._remove_pictures(keep=set(filter(_is_whole, self._pictures())))
        except OSError as error:
            raise InputError(
                f"{self._folder} cannot be used ({error.strerror}). Choose another place."
            ) from None
        scene, lent = self.scene, self._lent
        lent.set(scene, frame_start=self._frames[0], frame_end=self._frames[-1])
        lent.set(
            scene.render, filepath=str(self._folder / f"{self._prefix}_#######"), use_file_extension=True
        )
        lent.set(scene.render.image_settings, **compat.picture_settings(), compression=15)
        lent.set(scene.render, use_overwrite=False, use_placeholder=False)
        if len(self._frames) == 1:
            for obj in (obj for obj in scene.objects if NOT_IN_STILLS in obj):
                lent.set(obj, hide_render=True)
            if scene.display.render_aa == "FXAA":  # a still can afford smooth edges
                lent.set(scene.display, render_aa="8")
        bpy.app.handlers.render_write.append(self._count_frame)
        self.on_progress(self.progress)
        try:
            _render(scene, self._path, "EXEC_DEFAULT" if blocking else "INVOKE_DEFAULT")
        except InputError:
            self.stop()
            raise

    def stop(self) -> None:
        if self._count_frame in bpy.app.handlers.render_write:
            bpy.app.handlers.render_write.remove(self._count_frame)
        self._lent.give_back()

    def finish(self, *, numbered: bool = True) -> bool:
        """Put the result in its place if every frame was rendered, and say whether it was."""
        self.stop()
        pictures = self._pictures()
        if not all(map(_is_whole, pictures)):
            return False
        if self._path.suffix.lower() == ".mp4":
            self.on_progress(Progress(stage="Encoding", fraction=1))
            _encode(pictures, self.scene, self._path)
        elif numbered:
            _number(pictures, self._path)
        else:
            pictures[0].replace(self._path)
        self._remove_pictures(keep=set())
        if not any(self._folder.iterdir()):
            self._folder.rmdir()
        return True


def _number(pictures: list[Path], path: Path) -> None:
    """As NAME_0001.png and on. The tail of a longer sequence from before would spoil this one."""
    for number, picture in enumerate(pictures, 1):
        shutil.move(picture, path.with_name(f"{path.stem}_{number:04d}.png"))
    number = len(pictures)
    while (stale := path.with_name(f"{path.stem}_{(number := number + 1):04d}.png")).is_file():
        stale.unlink()


def _encode(pictures: list[Path], stage: Any, path: Path) -> None:
    """By Blender's sequencer, so that no other program is needed."""
    scene: Any = bpy.data.scenes.new("Footfall Encoding")
    try:
        render, source = scene.render, stage.render
        render.fps, render.fps_base, render.dither_intensity = source.fps, source.fps_base, 0
        render.resolution_x, render.resolution_y = (
            size * source.resolution_percentage // 200 * 2
            for size in (source.resolution_x, source.resolution_y)
        )
        scene.view_settings.view_transform, render.resolution_percentage = "Standard", 100
        strip = compat.strips_of(scene).new_image("Frames", str(pictures[0]), 1, 1)
        for picture in pictures[1:] + pictures[-1:] * round(_HOLD * render.fps):
            strip.elements.append(picture.name)
        scene.frame_start, scene.frame_end = 1, len(strip.elements)
        compat.write_movies(render.image_settings)
        set_up_h264(render)
        # Blender reads # in a name as a frame number, so it writes under a plain one.
        movie = pictures[0].with_name("video.mp4")
        render.filepath = str(movie)
        _render(scene, path)
        with written_whole(path) as draft:
            movie.replace(draft)
    finally:
        bpy.data.scenes.remove(scene)
