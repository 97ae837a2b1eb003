"""Writing a command's scene, run and video."""

import argparse
import os
from pathlib import Path
from typing import Any

import bpy

from simcore import InputError, Run, write_run
from simcore.frontend import progress_bar, written_whole

from ..actions import render_video
from ..look.stage import build_stage
from ..scene.stored import stored


def check_output(arguments: argparse.Namespace, model: Path | None) -> None:
    folder = arguments.output.resolve()
    existing = next(path for path in (folder, *folder.parents) if os.path.exists(path))  # noqa: PTH110
    if not existing.is_dir() or not os.access(existing, os.W_OK):
        raise InputError(
            f"{arguments.output} is not a folder that can be written to. Choose another with -o."
        )
    if model is not None and model.resolve() == folder / "scene.blend":
        raise InputError(f"{model} would be overwritten by the result. Choose another folder with -o.")
    if arguments.speed_up is not None and not 1 <= arguments.speed_up <= 1000:
        raise InputError(f"--speed-up: {arguments.speed_up} is out of range. Use 1 to 1000.")


def write_results(run: Run, arguments: argparse.Namespace) -> dict[str, Any]:
    folder: Path = arguments.output.resolve()
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder} cannot be made ({error.strerror}). Choose another with -o.") from None
    write_run(run, folder / "run.npz")
    if arguments.speed_up is not None:
        stored(bpy.context.scene).speed_up = arguments.speed_up
    build_stage(bpy.context)
    with written_whole(folder / "scene.blend") as draft:
        try:
            bpy.ops.wm.save_as_mainfile(filepath=str(draft), compress=True, copy=True)
        except RuntimeError as error:
            raise InputError(
                f"{folder / 'scene.blend'} cannot be written ({error}). Free some space."
            ) from None
    if arguments.video:
        with progress_bar() as show:
            render_video(bpy.context, folder / "video.mp4", show)
    return run.summary()
