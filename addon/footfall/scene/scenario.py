"""A whole scene as a Scenario."""

from collections.abc import Iterable
from typing import Any

import bpy

from simcore import Building, Exit, Group, Scenario

from ..storage import stored, stored_settings
from .building import read_building
from .marker_reader import read_markers
from .markers import add_exit
from .tables import read_tables


def read_scene(context: bpy.types.Context, warnings: list[str], added: Scenario | None = None) -> Scenario:
    """The building, the markers and the settings, with the exits and groups of `added` after them."""
    return read_scene_on(context, read_building(context, warnings), added)


def read_scene_on(context: bpy.types.Context, building: Building, added: Scenario | None = None) -> Scenario:
    """As `read_scene`, with a building that has been read already."""
    added = added or Scenario(settings=stored_settings(context.scene))
    parts: dict[str, Any] = {
        key: (*marked, *getattr(added, key)) for key, marked in read_markers(context).items()
    }
    parts |= {key: getattr(added, key) or table for key, table in read_tables(context.scene).items()}
    has_loads = Scenario(occupancy=parts["occupancy"]).has_loads
    if not (parts["groups"] or has_loads) and stored(context.scene).people:
        parts["groups"] = (Group(name="people", count=stored(context.scene).people),)
    return Scenario(geometry=building, settings=added.settings, **parts)


def keep_exits(scene: bpy.types.Scene, exits: Iterable[Exit]) -> list[Any]:
    """Make markers of exits that were found, so that the user can move, rename or delete them."""
    if any(stored(obj).kind == "EXIT" for layer in scene.view_layers for obj in layer.objects if obj):
        return []
    return [add_exit(scene, exit) for exit in exits]
