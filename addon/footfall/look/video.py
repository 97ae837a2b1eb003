"""Rendering the video's scene to an MP4, which replaces an older one only when it is whole."""

import ctypes.util
import sys
from pathlib import Path
from typing import Any

import bpy

from simcore import InputError
from simcore.frontend import check_writable, draft_path


def check_can_render(path: Path) -> None:
    if path.suffix.lower() != ".mp4":
        raise InputError(f"{path}: the video is an MP4. End its name with .mp4.")
    check_writable(path)
    # Without it Blender does not report an error: it aborts.
    if bpy.app.background and sys.platform == "linux" and not ctypes.util.find_library("EGL"):
        raise InputError("Rendering with no screen needs EGL. Install libegl1 and libgl1-mesa-dri.")


class VideoRender:
    """One rendering of a scene. Call `start`, and `finish` when Blender has stopped rendering."""

    def __init__(self, scene: Any, path: Path) -> None:
        self.frames = len(range(scene.frame_start, scene.frame_end + 1, scene.frame_step))
        self.frames_done = 0
        self._scene, self._path, self._draft = scene.name, path, draft_path(path.resolve())

    def _count_frame(self, *arguments: object) -> None:
        self.frames_done += 1

    def start(self, *, blocking: bool) -> None:
        bpy.data.scenes[self._scene].render.filepath = str(self._draft)
        bpy.app.handlers.render_post.append(self._count_frame)
        try:
            bpy.ops.render.render(
                "EXEC_DEFAULT" if blocking else "INVOKE_DEFAULT", animation=True, scene=self._scene
            )
        except RuntimeError as error:
            self.finish()
            raise InputError(f"{self._path} could not be rendered ({str(error).strip()}).") from None

    def finish(self) -> bool:
        """Put the video in its place if every frame was rendered, and say whether it was."""
        if self._count_frame in bpy.app.handlers.render_post:
            bpy.app.handlers.render_post.remove(self._count_frame)
        if self._scene in bpy.data.scenes:
            bpy.data.scenes[self._scene].render.filepath = str(self._path)
        whole = self.frames_done >= self.frames and self._draft.exists()
        if whole:
            self._draft.replace(self._path)
        self._draft.unlink(missing_ok=True)
        return whole
