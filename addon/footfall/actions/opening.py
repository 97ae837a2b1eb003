"""Bringing a run or a plan into a scene, and opening any file as a new one."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import bpy

from simcore import InputError, ReadOptions, Run, Scenario, read_run, read_scenario
from simcore.errors import at_place
from simcore.formats import is_scenario

from ..importers.scenarios import add_scenario
from ..inside.view import WHOLE, set_storey
from ..scene.digest import digest_scene
from ..storage import stored, stored_settings
from .inside import enter_after_work
from .simulate import show_run
from .sources import remember_sources


def add_run(context: Any, run: Run, path: Path) -> Sequence[str]:
    """Animate a run that was read from `path`, and frame it. Returns the warnings."""
    with at_place(path):
        run = show_run(run, context.scene)
        set_storey(context.scene, WHOLE)  # so that the view is framed anew
        enter_after_work(context, digest_scene(context).building)
    return run.warnings


def read_plan(path: Path, scene: Any, warnings: list[str]) -> Scenario:
    with remember_sources():
        return read_scenario(path, defaults=stored_settings(scene), warnings=warnings)


def add_plan(context: Any, scenario: Scenario, path: Path, warnings: list[str]) -> Sequence[str]:
    with at_place(path):
        add_scenario(scenario, path.stem, context)
    stored(context.scene).warnings = "\n".join(warnings)
    return warnings


def open_run_or_plan(path: Path, context: Any, options: ReadOptions) -> Sequence[str]:
    """The window then shows the new scene. A scenario with no geometry goes into the present one."""
    warnings: list[str] = []
    if is_scenario(path):
        if options != ReadOptions():
            raise InputError(f"{path}: a plan gives its own unit. Leave Unit at Automatic.")
        content: Run | Scenario = read_plan(path, context.scene, warnings)
        if isinstance(content, Scenario) and content.geometry is None:
            return add_plan(context, content, path, warnings)
    else:
        with remember_sources():
            content = read_run(path, options)
    window = context.window
    before = window.scene
    window.scene = bpy.data.scenes.new(path.stem)
    try:
        if isinstance(content, Run):
            return add_run(context, content, path)
        return add_plan(context, content, path, warnings)
    except InputError:
        scene = window.scene
        window.scene = before
        bpy.data.batch_remove([scene, *scene.objects, *scene.collection.children_recursive])
        raise
