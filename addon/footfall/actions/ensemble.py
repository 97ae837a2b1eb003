"""Many runs of a scene. The designs are stored with the results, so any run can be baked later."""

import json
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import bpy

from simcore import Ensemble, InputError, Run, Scenario, sweep
from simcore.background import BackgroundEnsemble
from simcore.ensemble import check_designs, ensemble_from_json, ensemble_to_json
from simcore.formats import pack_designs, unpack_designs
from simcore.scenario import parse_values, shut_exit

from ..scene.digest import digest_inputs
from ..scene.scenario import read_scene
from ..storage import PACKED_KEY, get_study, stored
from .measure import parsed
from .simulate import show_run, show_simulated, start_simulation
from .task import SceneTask, Task, kernel_cache

PRESENT = "As it is"
# What can be swept: its label, its key in a scenario, and its tooltip. The order is stored.
PARAMETERS = {
    "COUNT": ("People", "groups.count", "The number of people in each group"),
    "SPEED": ("Speed", "groups.speed.mean", "Everyone's mean walking speed, in m/s"),
    "DELAY": ("Delay", "groups.delay.mean", "Everyone's mean delay, in s"),
    "CROWD": ("Crowd", "crowd", "Among measured and design"),
    "MODEL": ("Model", "model", "Movement models, by name"),
    "OTHER": ("Other", "", "Any key of the scenario file"),
}


def keep_design(context: bpy.types.Context, warnings: list[str]) -> None:
    """Store the scene as it is now, to compare later changes with."""
    designs = get_study(context.scene).designs
    check_designs(len(designs) + 2)
    packed = pack_designs({"": read_scene(context, warnings)})
    name = next(name for n in range(1, len(designs) + 2) if (name := f"Design {n}") not in designs)
    design = designs.add()
    design.name = name
    design.made_from = digest_inputs(context)
    design[PACKED_KEY] = packed


def _designs(context: bpy.types.Context, warnings: list[str]) -> tuple[dict[str, Scenario], dict[str, str]]:
    """The designs that the panel asks for, and for each the digest of the scene that it was made from."""
    study = get_study(context.scene)
    scenario = read_scene(context, warnings)
    inputs = digest_inputs(context)
    designs = {PRESENT: scenario}
    if study.vary == "PARAMETER":
        label, key, _ = PARAMETERS[study.parameter]
        swept = sweep(scenario, key or study.key, parse_values(study.values_text))
        designs = {name.replace(key, label, 1) if key else name: design for name, design in swept.items()}
    elif study.vary == "EXIT":
        if study.exit is None or study.exit.name not in context.scene.objects:
            raise InputError("Which exit is to be shut? Choose one. If there is none yet, press Simulate.")
        designs[f"{study.exit.name} shut"] = shut_exit(scenario, study.exit.name)
    elif study.vary == "DESIGNS":
        made_from = {design.name: design.made_from for design in study.designs}
        if len(made_from) < len(study.designs) or PRESENT in made_from:
            raise InputError("Two designs have the same name. Rename one.")
        kept = {design.name: unpack_designs(design.get(PACKED_KEY, b""))[""] for design in study.designs}
        designs = kept if inputs in made_from.values() else kept | designs
        if len(designs) < 2:
            raise InputError(
                "There is only one design. Press Keep as Design, change the scene, and run again."
            )
        return designs, {PRESENT: inputs} | made_from
    return designs, dict.fromkeys(designs, inputs)


def start_ensemble_task(context: bpy.types.Context) -> Task:
    study = get_study(context.scene)
    warnings = list[str]()
    designs, made_from = _designs(context, warnings)
    check_designs(len(designs))
    scheduler = study.scheduler.strip() or None
    processes = None if scheduler else study.processes or None
    job = BackgroundEnsemble(
        designs, cache=kernel_cache(), runs=study.runs, processes=processes, scheduler=scheduler
    )
    packed = job.packed

    def finish(ensemble: Ensemble, scene: bpy.types.Scene) -> Sequence[str]:
        ensemble = replace(ensemble, notes=tuple(warnings))
        study = get_study(scene)
        figures = ensemble.summary()
        for design in figures["designs"]:
            design |= {"made_from": made_from[design["name"]], "seeds": None, "evacuation_times": None}
        study.summary = json.dumps(figures)
        study.results = ensemble_to_json(ensemble)
        study[PACKED_KEY] = packed
        return figures["warnings"]

    return SceneTask(job, context, finish)


def get_ensemble_summary(scene: bpy.types.Scene) -> dict[str, Any] | None:
    return parsed(get_study(scene).summary)


def stored_ensemble(scene: bpy.types.Scene) -> Ensemble:
    """Without its scenarios."""
    return ensemble_from_json(get_study(scene).results)


def forget_ensemble(scene: bpy.types.Scene) -> None:
    study = get_study(scene)
    study.summary = ""
    study.results = ""
    study.pop(PACKED_KEY, None)


def start_baking_task(context: bpy.types.Context, which: str, name: str) -> Task:
    """Simulate a design's "median" or "worst" run again, and animate it. With no name, the first design's."""
    scenarios = unpack_designs(get_study(context.scene).get(PACKED_KEY, b""))
    ensemble = replace(stored_ensemble(context.scene), scenarios=scenarios)
    scenario = ensemble.scenario_of(which, name or None)
    about = next(
        each for each in get_ensemble_summary(context.scene)["designs"] if name in ("", each["name"])
    )
    seed = scenario.settings.seed
    origin = f"This is the {which} of {about['runs']} runs of “{about['name']}”, with seed {seed}."

    def finish(run: Run, scene: bpy.types.Scene) -> Sequence[str]:
        if digest_inputs(bpy.context) == about["made_from"]:
            return show_simulated(run, scene, [origin]).warnings[1:]
        other = "The scene is no longer as that design was, so people may not fit its walls."
        run = show_run(run, scene, [origin, other])
        stored(scene).made_from = about["made_from"]
        return run.warnings[1:]

    return SceneTask(start_simulation(scenario), context, finish)
