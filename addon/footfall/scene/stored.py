"""Access to the properties that ui/properties.py stores in a .blend."""

from typing import Any

import bpy

from simcore import Settings
from simcore.frontend import settings_of

SHOWN = "shown_"  # before the name of a stand-in that the panel draws, in the scene's units
# A behaviour's switch, in the order of its stored numbers.
SWITCH: dict[str, Any] = {"usual": None, "on": True, "off": False}


def stored(block: Any) -> Any:
    """Footfall's properties of a scene or an object."""
    return block.footfall


def as_typed(value: Any) -> Any:
    """A property's value without float32's noise, so that 0.1 is 0.1."""
    return float(f"{value:.6g}") if isinstance(value, float) else value


def stored_values(scene: Any) -> dict[str, Any]:
    """The fields of Settings, unchecked."""
    values = {}
    for name, declared in settings_of(Settings).items():
        value = as_typed(getattr(stored(scene), name))
        values[name] = value and bpy.path.abspath(value) if declared.is_file else SWITCH.get(value, value)
    return values


def stored_settings(scene: Any) -> Settings:
    return Settings(**stored_values(scene))


def store_settings(scene: Any, settings: Settings) -> None:
    for name, value in vars(settings).items():
        is_switch = settings_of(Settings)[name].default is None
        word = next((word for word, meaning in SWITCH.items() if meaning is value), value)
        setattr(stored(scene), name, word if is_switch else value)
