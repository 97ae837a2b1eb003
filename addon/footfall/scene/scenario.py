"""A whole scene as a Scenario."""

import bpy

from simcore import Group, InputError, Scenario, Settings
from simcore.frontend import settings_of

from .markers import markers, read_exit, read_group
from .meshes import read_building
from .stored import as_typed, stored


def read_settings(scene: bpy.types.Scene) -> Settings:
    return Settings(**{name: as_typed(getattr(stored(scene), name)) for name in settings_of(Settings)})


def read_scene(context: bpy.types.Context, warnings: list[str], added: Scenario | None = None) -> Scenario:
    """The building, the markers and the settings, with the exits and groups of `added` after them."""
    added = added or Scenario(settings=read_settings(context.scene))
    building = read_building(context, warnings)
    exits = (*(read_exit(obj, context) for obj in markers(context, "EXIT")), *added.exits)
    groups = (*(read_group(obj, context) for obj in markers(context, "GROUP")), *added.groups)
    if not groups and stored(context.scene).people:
        groups = (Group(name="people", count=stored(context.scene).people),)
    if not exits and not (groups and all(group.goal for group in groups)):
        raise InputError(
            "There is no exit. Press Add Exit and move it to a door, or give [[exits]] with --scenario."
        )
    return Scenario(geometry=building, exits=exits, groups=groups, settings=added.settings)
