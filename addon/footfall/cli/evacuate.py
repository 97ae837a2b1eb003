"""`footfall evacuate`."""

import argparse
from dataclasses import replace
from typing import Any

import bpy

from simcore import Group, InputError, Run, Scenario, read_scenario
from simcore.cli import parse_smoke_flags, progress_bar
from simcore.errors import at_place

from ..actions.fixes import get_advice, start_advice_task
from ..actions.simulate import show_simulated, start_simulation
from ..importers.models import open_model
from ..scene.markers import add_exit, add_group, add_places, markers
from ..scene.scenario import read_scene
from ..scene.tables import store_tables
from ..scene.transport import add_transport
from ..storage import store_settings, stored, stored_settings
from .model_flags import DESIGN_FLAGS, unit_in_metres
from .results import apply_look, check_output, write_results


def evacuate(arguments: argparse.Namespace) -> dict[str, Any]:
    check_output(arguments, arguments.model)
    with at_place("--people"):
        crowd = None if arguments.people is None else Group(name="people", count=arguments.people)
    open_model_from_flags(arguments)
    apply_look(arguments)
    context = bpy.context
    warnings = list[str]()
    added = read_added_scenario(arguments, warnings)
    with at_place(f"{arguments.model} with {arguments.scenario}" if added else arguments.model):
        scenario = read_scene(context, warnings, added)
        if (smoke := parse_smoke_flags(arguments, scenario.smoke)) is not None:
            scenario = replace(scenario, smoke=smoke)
        scenario = _apply_design_flags(arguments, scenario, context.scene)
        if crowd is not None:
            if markers(context, "GROUP") or (added and added.groups):
                warnings.append(f"--people {crowd.count} is used in place of the groups.")
            scenario = replace(scenario, groups=(crowd,))
            stored(context.scene).people = crowd.count
        if arguments.loads and scenario.has_loads and scenario.groups:
            warnings.append("The people of --loads come on top of the groups.")
        with progress_bar() as show:
            run = start_simulation(scenario).result(show)
        if added is not None:
            _keep_in_scene(replace(added, groups=()) if crowd else added, run, context)
        run = show_simulated(run, context.scene, warnings)
    wants_fixes = arguments.suggest_fixes
    if not (wants_fixes or _needs_spread(scenario)):
        return write_results(run, arguments)
    with at_place(arguments.model), progress_bar() as show:
        start_advice_task(context, fixes=wants_fixes, worst_case=wants_fixes).conclude(show)
    advice = get_advice(context.scene) or {}
    keys = ("result", "fixes", "worst_case") if wants_fixes else ("result",)
    return write_results(run, arguments) | {key: advice[key] for key in keys}


def _needs_spread(scenario: Scenario) -> bool:
    """One run cannot say whether a target is met."""
    return bool(scenario.project and scenario.project.target) and scenario.is_evacuation


def _apply_design_flags(
    arguments: argparse.Namespace, scenario: Scenario, scene: bpy.types.Scene
) -> Scenario:
    if arguments.people is not None and arguments.loads:
        raise InputError("--people and --loads both say how many there are. Give only one of them.")
    for key, (owner, names) in DESIGN_FLAGS.items():
        if given := {name: value for name in names if (value := getattr(arguments, name)) is not None}:
            with at_place(" or ".join(f"--{name.replace('_', '-')}" for name in given)):
                scenario = replace(scenario, **{key: replace(getattr(scenario, key) or owner(), **given)})
    store_tables(scene, scenario)
    return scenario


def open_model_from_flags(arguments: argparse.Namespace) -> None:
    """Open MODEL as --unit, --up and --layers say."""
    layers = [name.strip() for names in arguments.layers for name in names.split(",") if name.strip()]
    open_model(arguments.model, unit=unit_in_metres(arguments.unit), up=arguments.up, layers=layers)


def read_added_scenario(arguments: argparse.Namespace, warnings: list[str]) -> Scenario | None:
    """The file of --scenario, over the settings of the open scene."""
    if not arguments.scenario:
        return None
    added = read_scenario(arguments.scenario, defaults=stored_settings(bpy.context.scene))
    if added.geometry is not None:
        warnings.append(f"The [geometry] of {arguments.scenario} is not used; the model is.")
    return added


def _keep_in_scene(added: Scenario, run: Run, context: bpy.types.Context) -> None:
    """Store a scenario file's content as markers and settings, so that scene.blend can simulate again."""
    exits = {obj.name: obj for obj in markers(context, "EXIT")}
    exits |= {exit.name: add_exit(context.scene, exit) for exit in run.layout.exits if exit.name not in exits}
    for group in added.groups:
        add_group(context.scene, group, exits, run.layout.storeys.tolist())
    add_places(context.scene, added, exits, run.layout.storeys.tolist())
    add_transport(context.scene, added, run.layout.storeys.tolist())
    store_settings(context.scene, added.settings)
