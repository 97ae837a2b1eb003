"""Writing a command's scene, run and video."""

import argparse
import os
import sys
from pathlib import Path
from typing import Any

import bpy

from simcore import InputError, Measures, Run, write_run, write_tables
from simcore.cli import parse_measurement_flags, progress_bar
from simcore.errors import at_place
from simcore.files import check_not_input, check_writable, exists, note_input, read_bytes, write_atomically
from simcore.report import write_advised_report

from ..actions.measure import find_advice_on_run
from ..actions.video import render_video, still_frame
from ..export.crowd_file import check_can_export, export_crowd
from ..importers.characters import import_characters
from ..options import OPTIONS, SPEED_UP
from ..playback.figures import NO_BODIES, lacks_bodies
from ..scene.figures import figures_in
from ..scene.marker_reader import read_measurement_markers
from ..storage import get_look, stored
from ..video.render import check_renderer
from ..video.scene import build_video_scene, name_title
from .result_flags import flag_of


def _renders(arguments: argparse.Namespace) -> list[tuple[Path, float | None]]:
    """Each path to render, with its time if it is a still."""
    folder = arguments.output.resolve()
    return [
        *([(folder / "still.png", arguments.still)] if arguments.still is not None else []),
        *([(folder / "video.mp4", None)] if arguments.video else []),
        *([(folder / "pictures" / "frame.png", None)] if arguments.pictures else []),
    ]


def check_output(arguments: argparse.Namespace, model: Path | None) -> None:
    folder = arguments.output.resolve()
    existing = next(path for path in (folder, *folder.parents) if exists(path))
    if not existing.is_dir() or not os.access(existing, os.W_OK):
        raise InputError(
            f"{arguments.output} is not a folder that can be written to. Choose another with -o."
        )
    if model is not None and model.resolve() == folder / "scene.blend":
        raise InputError(f"{model} would be overwritten by the result. Choose another folder with -o.")
    for name in ("model", "run", "onto", "scenario", "geometry", "figure_file"):
        if source := getattr(arguments, name, None):
            note_input(source)
    for source in arguments.characters or ():
        note_input(source)
    for path in arguments.export or ():
        check_can_export(path)
        if path.resolve().parent != folder or exists(folder):
            check_writable(path)
    if arguments.characters and (arguments.own_figure or arguments.figure):
        raise InputError(
            "--characters stands for people, as --own-figure and --figure do. Give only one of them."
        )
    for name in ("run.npz", "scene.blend"):
        check_not_input(folder / name)
    for path, _ in _renders(arguments):
        check_renderer(arguments.quality or "draft")
        if exists(path.parent):
            check_writable(path)
    parse_measurement_flags(arguments)
    for name, option in {"speed_up": SPEED_UP, **OPTIONS}.items():
        if (value := getattr(arguments, name)) is not None:
            with at_place(flag_of(name)):
                option.check(value, option)
    if arguments.figure_file and not arguments.own_figure:
        raise InputError("--figure-file: which object or collection? Name it with --own-figure.")


def apply_look(arguments: argparse.Namespace) -> None:
    """Store the flags in the open scene. Call it before the run is shown, to bake only once."""
    scene = bpy.context.scene
    look = get_look(scene)
    for name in OPTIONS:
        if getattr(arguments, name) is not None:
            setattr(look, name, getattr(arguments, name))
    source = arguments.model if "model" in arguments else getattr(arguments, "onto", None) or arguments.run
    look.title = arguments.title or look.title or name_title(source.resolve())
    if arguments.speed_up is not None:
        stored(scene).speed_up = arguments.speed_up
    if arguments.storey is not None and arguments.view is None:
        look.view = "storey"
    if arguments.own_figure or arguments.figure:
        figure = arguments.own_figure and _own_figure(arguments.own_figure, arguments.figure_file)
        look.figure_object = figure if isinstance(figure, bpy.types.Object) else None
        look.figure_collection = figure if isinstance(figure, bpy.types.Collection) else None
        # so that a second call appends nothing
        arguments.own_figure = None
        arguments.figure = None
    if arguments.characters:
        warnings: list[str] = []
        look.figure_collection = import_characters(arguments.characters, warnings)
        look.figure_object = None
        arguments.characters = None
        _warn(warnings)


def _warn(warnings: list[str]) -> None:
    """Of how the run is shown, which is no part of the run's own warnings."""
    for warning in warnings:
        print(f"footfall: warning: {warning}", file=sys.stderr)


def _own_figure(name: str, file: Path | None) -> Any:
    found: Any = {**bpy.data.objects, **bpy.data.collections}
    if file is not None:
        with at_place(file):
            read_bytes(file, first=1)
        try:
            libraries: Any = bpy.data.libraries
            with libraries.load(str(file.resolve())) as (offered, taken):
                names = [*offered.objects, *offered.collections]
                # All of them, since a rig does not know its meshes. What stays unused is not saved.
                taken.objects = list(offered.objects)
                taken.collections = list(offered.collections)
        except OSError:
            raise InputError(
                f"{file} is not a .blend file. Import the figure in Blender, and save it."
            ) from None
        found = dict(zip(names, [*taken.objects, *taken.collections], strict=True))
    if name not in found:
        raise InputError(
            f"--own-figure: {file or 'the model'} has no object or collection {name!r}. "
            f"Use its exact name{'' if file else ', or give its file with --figure-file'}."
        )
    for objects in figures_in(found[name]) if file is not None else ():
        for obj in objects:
            obj.use_fake_user = True
    return found[name]


def _write_measures(run: Run, arguments: argparse.Namespace, folder: Path) -> None:
    is_evacuation = "model" in arguments
    places = parse_measurement_flags(arguments)
    is_measured = is_evacuation or any(places.values()) or run.exposure is not None
    wants_report = is_measured if arguments.report is None else arguments.report
    if not (wants_report or arguments.csv):
        return
    marked = read_measurement_markers(bpy.context)
    measures = Measures(run, **{kind: [*marked[kind], *given] for kind, given in places.items()})
    if wants_report:
        title = (arguments.model if is_evacuation else arguments.run).name
        write_advised_report(measures, find_advice_on_run(bpy.context.scene), folder / "report.html", title)
    if arguments.csv:
        write_tables(measures, folder / "tables")


def write_results(run: Run, arguments: argparse.Namespace) -> dict[str, Any]:
    apply_look(arguments)
    build_video_scene(bpy.context)
    if arguments.still is not None:
        with at_place("--still"):
            still_frame(bpy.context.scene, arguments.still)
    folder: Path = arguments.output.resolve()
    try:
        (folder / "pictures" if arguments.pictures else folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder} cannot be made ({error.strerror}). Choose another with -o.") from None
    write_run(run, folder / "run.npz")
    with write_atomically(folder / "scene.blend") as draft:
        try:
            bpy.ops.wm.save_as_mainfile(filepath=str(draft), compress=True, copy=True)
        except RuntimeError as error:
            raise InputError(
                f"{folder / 'scene.blend'} cannot be written ({error}). Free some space."
            ) from None
    _write_measures(run, arguments, folder)
    _warn([NO_BODIES] if lacks_bodies(bpy.context.scene) else [])
    for path in arguments.export or ():
        _warn(export_crowd(bpy.context.scene, path.resolve()))
    for path, still_at in _renders(arguments):
        try:
            with progress_bar() as show:
                render_video(bpy.context, path, show, still_at)
        except KeyboardInterrupt:
            print("Stopped. The same command goes on from this frame.", file=sys.stderr)
            raise
    return run.summary()
