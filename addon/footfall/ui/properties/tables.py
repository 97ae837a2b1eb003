"""The settings of a scenario's single tables, such as [smoke]."""

from typing import Any

import bpy
from bpy.props import BoolProperty, FloatVectorProperty

from simcore.scenario import PRE_MOVEMENT, TABLES, USES
from simcore.schema import list_settings

from ...scene.tables import is_optional
from .declarations import declared_property, offer_names

# What a setting shows when its switch is first turned on.
_SUGGESTED = {
    "extinction": 0.5,
    "temperature": 20.0,
    "carbon_monoxide": 0.0,
    "carbon_dioxide": 0.04,
    "oxygen": 20.9,
    "target": 150.0,
    "travel_limit": 45.0,
}
_OFFERED: dict[str, Any] = {"pre_movement": PRE_MOVEMENT, "default_use": USES}


def _make_group(key: str, owner: type) -> Any:
    fields = {"is_used": BoolProperty(name=key.title(), description=f"Use the {key}", options=set())}
    for name, declared in list_settings(owner).items():
        label = name.replace("_", " ").title()
        label += f" ({declared.unit})" if declared.unit not in ("", "s") else ""
        if isinstance(declared.default, tuple):
            fields[name] = FloatVectorProperty(
                name=label, description=declared.help, precision=3, options=set()
            )
        elif is_optional(declared):
            fields[f"use_{name}"] = BoolProperty(name=label, description=declared.help, options=set())
            fields[name] = declared_property(name, declared, _SUGGESTED[name], label)
        else:
            search = offer_names(_OFFERED[name]) if name in _OFFERED else {}
            fields[name] = declared_property(name, declared, label=label, **search)
    return type(f"Footfall{key.title()}", (bpy.types.PropertyGroup,), {"__annotations__": fields})


CLASSES = tuple(_make_group(key, owner) for key, owner in TABLES.items())
STORED = tuple(
    (bpy.types.Scene, f"footfall_{key}", group) for key, group in zip(TABLES, CLASSES, strict=True)
)
