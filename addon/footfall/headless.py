"""The work of the `footfall` command."""

import argparse
import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import bpy

from simcore import Group, InputError, Run, Scenario, read_run, read_scenario, write_run
from simcore.frontend import at_place, progress_bar, read_options, written_whole

from . import register
from .actions import render_video, show_run, start_simulation
from .look.stage import build_stage
from .scene.markers import add_exit, add_group, markers
from .scene.model_files import open_empty, open_model
from .scene.scenario import read_scene, read_settings
from .scene.stored import stored


def evacuate(arguments: argparse.Namespace) -> dict[str, Any]:
    _check_output(arguments, arguments.model)
    with at_place("--people"):
        crowd = None if arguments.people is None else Group(name="people", count=arguments.people)
    register()
    open_model(arguments.model)
    context, warnings = bpy.context, list[str]()
    added = (
        read_scenario(arguments.scenario, defaults=read_settings(context.scene))
        if arguments.scenario
        else None
    )
    if added is not None and added.geometry is not None:
        warnings.append(f"The [geometry] of {arguments.scenario} is not used; the model is.")
    with at_place(f"{arguments.model} with {arguments.scenario}" if added else arguments.model):
        scenario = read_scene(context, warnings, added)
        if crowd is not None:
            if markers(context, "GROUP") or (added and added.groups):
                warnings.append(f"--people {crowd.count} is used in place of the groups.")
            scenario = replace(scenario, groups=(crowd,))
            stored(context.scene).people = crowd.count
        with progress_bar() as show:
            run = start_simulation(scenario).result(show)
        if added is not None:
            _keep_in_scene(replace(added, groups=()) if crowd else added, run, context)
        run = show_run(run, context.scene, warnings)
    return _write_results(run, arguments)


def import_run(arguments: argparse.Namespace) -> dict[str, Any]:
    _check_output(arguments, None)
    run = read_run(arguments.run, read_options(arguments))
    register()
    open_empty()
    with at_place(arguments.run):
        show_run(run, bpy.context.scene)
    return _write_results(run, arguments)


def _check_output(arguments: argparse.Namespace, model: Path | None) -> None:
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


def _keep_in_scene(added: Scenario, run: Run, context: bpy.types.Context) -> None:
    """Store a scenario file's content as markers and settings, so that scene.blend can simulate again."""
    exits = {obj.name: obj for obj in markers(context, "EXIT")}
    exits |= {exit.name: add_exit(context.scene, exit) for exit in run.layout.exits if exit.name not in exits}
    for group in added.groups:
        add_group(context.scene, group, exits)
    for name, value in vars(added.settings).items():
        setattr(stored(context.scene), name, value)


def _write_results(run: Run, arguments: argparse.Namespace) -> dict[str, Any]:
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
