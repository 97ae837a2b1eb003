"""`footfall import`."""

import argparse
from typing import Any

import bpy

from simcore import InputError, ReadOptions, Run, read_run, read_scenario
from simcore.cli import apply_smoke_flags, progress_bar, read_options
from simcore.errors import at_place
from simcore.formats import is_scenario

from ..actions.simulate import show_run, start_simulation
from ..importers.floor_projection import drop_to_floors
from ..importers.models import open_empty, open_model
from ..importers.scenarios import add_scenario
from ..scene.scenario import read_scene
from ..scene.tables import store_table
from .results import apply_look, check_output, write_results


def import_run(arguments: argparse.Namespace) -> dict[str, Any]:
    check_output(arguments, arguments.onto)
    if arguments.drop_to_floor and not arguments.onto:
        raise InputError("--drop-to-floor: onto which floor? Name a model with --onto.")
    warnings: list[str] = []
    run = _simulate_plan(arguments, warnings) if is_scenario(arguments.run) else _place(arguments)
    run = apply_smoke_flags(arguments, run)
    if run.exposure is not None:
        store_table(bpy.context.scene, "smoke", run.exposure.smoke)
    with at_place(arguments.run):
        run = show_run(run, bpy.context.scene, warnings)
    return write_results(run, arguments)


def _open_scene(arguments: argparse.Namespace) -> None:
    if arguments.onto:
        open_model(arguments.onto)
    else:
        open_empty()
    apply_look(arguments)


def _place(arguments: argparse.Namespace) -> Run:
    run = read_run(arguments.run, read_options(arguments))
    _open_scene(arguments)
    with at_place(arguments.run):
        return drop_to_floors(run, bpy.context) if arguments.drop_to_floor else run


def _simulate_plan(arguments: argparse.Namespace, warnings: list[str]) -> Run:
    """A plan becomes the scene's objects, and the scene is simulated."""
    if read_options(arguments) != ReadOptions() or arguments.onto:
        raise InputError(
            f"{arguments.run} is a plan, and the flags that place a run do not apply. Leave them out."
        )
    scenario = read_scenario(arguments.run, warnings=warnings)
    _open_scene(arguments)
    with at_place(arguments.run), progress_bar() as show:
        add_scenario(scenario, arguments.run.stem, bpy.context)
        return start_simulation(read_scene(bpy.context, warnings)).result(show)
