"""Access to the properties that ui/properties.py stores in a .blend."""

from typing import Any

from simcore import Settings
from simcore.frontend import settings_of

# A behaviour's switch, in the order of its stored numbers.
SWITCH: dict[str, Any] = {"usual": None, "on": True, "off": False}


def stored(block: Any) -> Any:
    """Footfall's properties of a scene or an object."""
    return block.footfall


def as_typed(value: Any) -> Any:
    """A property's value without float32's noise, so that 0.1 is 0.1."""
    return float(f"{value:.6g}") if isinstance(value, float) else value


def stored_settings(scene: Any) -> Settings:
    values = {name: as_typed(getattr(stored(scene), name)) for name in settings_of(Settings)}
    return Settings(**{name: SWITCH.get(value, value) for name, value in values.items()})


def store_settings(scene: Any, settings: Settings) -> None:
    for name, value in vars(settings).items():
        word = next((word for word, meaning in SWITCH.items() if meaning is value), value)
        setattr(stored(scene), name, word)
