"""A whole scene as a Scenario."""

import bpy

from simcore import Group, InputError, Scenario

from .markers import read_markers
from .meshes import read_building
from .stored import stored, stored_settings


def read_scene(context: bpy.types.Context, warnings: list[str], added: Scenario | None = None) -> Scenario:
    """The building, the markers and the settings, with the exits and groups of `added` after them."""
    added = added or Scenario(settings=stored_settings(context.scene))
    building = read_building(context, warnings)
    parts = {key: (*marked, *getattr(added, key)) for key, marked in read_markers(context).items()}
    if not parts["groups"] and stored(context.scene).people:
        parts["groups"] = (Group(name="people", count=stored(context.scene).people),)
    scenario = Scenario(geometry=building, settings=added.settings, **parts)
    if scenario.needs_exit() and not scenario.exits:
        raise InputError(
            "There is no exit. Press Add Exit and move it to a door, or give [[exits]] with --scenario."
        )
    return scenario
