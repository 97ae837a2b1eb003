"""Blender properties from simcore's declared settings, shown in the scene's units."""

from collections.abc import Iterable, Mapping
from typing import Any

import bpy
from bpy.props import BoolProperty, EnumProperty, FloatProperty, IntProperty, StringProperty

from simcore.schema import Setting

from ... import compat
from ...blender.units import metres_a_unit
from ...storage import SHOWN, SWITCH

_INITIALS = {"eevee", "srp", "pedsim", "ibc", "adb"}
# Blender's name for a unit, and the power of the scene's scale by which it multiplies what it shows.
_SCALED: dict[str, tuple[Any, int]] = {"m": ("LENGTH", 1), "m/s": ("VELOCITY", 1), "kg": ("MASS", 3)}


def declared_property(
    name: str, declared: Setting, default: Any = None, label: str = "", **extra: Any
) -> Any:
    default = declared.default if default is None else default
    label = label or _label(name, declared)
    common: dict[str, Any] = {
        "name": label,
        "description": declared.help,
        "default": default,
        "options": set(),
        **extra,
    }
    if declared.choices:
        meanings = declared.choices if isinstance(declared.choices, Mapping) else {}
        items = [(word, _title(word), meanings.get(word, ""), n) for n, word in enumerate(declared.choices)]
        return EnumProperty(items=items, **common)
    if default is None:
        items = [
            (word, word.title().replace("Usual", "As the Model"), "", n) for n, word in enumerate(SWITCH)
        ]
        common["default"] = "usual"
        return EnumProperty(items=items, **common)
    if isinstance(default, str):
        if declared.is_file:
            common |= {"subtype": "FILE_PATH", "options": compat.relative_paths()}
        return StringProperty(**common)
    if isinstance(default, bool):
        return BoolProperty(**common)
    if isinstance(default, int):
        return IntProperty(min=int(declared.low), max=int(declared.high), **common)
    unit: Any = "TIME_ABSOLUTE" if declared.unit == "s" else "NONE"
    return FloatProperty(min=declared.low, max=declared.high, unit=unit, **common)


def offer_names(names: Iterable[str]) -> dict[str, Any]:
    """The options of a text field that suggests these, and takes others too."""
    return {"search": lambda self, context, text: list(names)}


def _title(word: str) -> str:
    return word.upper() if word in _INITIALS else word.replace("-", " ").title()


def _label(name: str, declared: Setting) -> str:
    words = name.removeprefix(f"{declared.model}_").replace("_", " ").title()
    return f"{words} ({declared.unit})" if declared.unit not in ("", "s", *_SCALED) else words


def declare(group: Any, name: str, declared: Setting, default: Any = None, label: str = "") -> None:
    """Give a property group a setting. It is stored in simcore's unit, whatever the scene's scale."""
    fields = group.__annotations__
    fields[name] = declared_property(name, declared, default, label)
    if declared.unit not in _SCALED:
        return
    unit, power = _SCALED[declared.unit]
    fields[SHOWN + name] = FloatProperty(
        name=label or _label(name, declared),
        description=declared.help,
        unit=unit,
        min=0,
        precision=3,
        options=set(),
        get=lambda self: getattr(self, name) / _scale() ** power,
        set=lambda self, value: setattr(self, name, value * _scale() ** power),
    )


def _scale() -> float:
    return metres_a_unit(bpy.context.scene)
