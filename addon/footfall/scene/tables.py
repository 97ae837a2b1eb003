"""A scenario's single tables, such as [smoke], as a scene stores them."""

from typing import Any

import bpy

from simcore import Scenario
from simcore.errors import at_place
from simcore.scenario import TABLES
from simcore.schema import Setting, list_settings

from ..storage import as_typed, get_table


def is_optional(declared: Setting) -> bool:
    """Whether a setting has a switch beside it, as it may be left unset."""
    return declared.default is None


def read_table(scene: Any, key: str) -> Any:
    """None if it is switched off."""
    properties = get_table(scene, key)
    if not properties.is_used:
        return None
    given = {}
    for name, declared in list_settings(TABLES[key]).items():
        value = getattr(properties, name)
        if declared.is_file:
            given[name] = value and bpy.path.abspath(value)
        elif isinstance(declared.default, tuple):
            given[name] = tuple(round(each, 4) for each in value)
        elif not is_optional(declared) or getattr(properties, f"use_{name}"):
            given[name] = as_typed(value)
    with at_place(key.title()):
        return TABLES[key](**given)


def read_tables(scene: Any) -> dict[str, Any]:
    return {key: read_table(scene, key) for key in TABLES}


def store_table(scene: Any, key: str, table: Any) -> None:
    properties = get_table(scene, key)
    properties.is_used = True
    for name, declared in list_settings(TABLES[key]).items():
        value = getattr(table, name)
        if is_optional(declared):
            setattr(properties, f"use_{name}", value is not None)
        if value is not None:
            setattr(properties, name, value)


def store_tables(scene: Any, scenario: Scenario) -> None:
    """Those that the scenario lacks stay as they are."""
    for key in TABLES:
        if (table := getattr(scenario, key)) is not None:
            store_table(scene, key, table)
