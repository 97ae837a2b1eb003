"""Access to the properties that ui/properties.py stores in a .blend."""

from typing import Any


def stored(block: Any) -> Any:
    """Footfall's properties of a scene or an object."""
    return block.footfall


def as_typed(value: Any) -> Any:
    """A property's value without float32's noise, so that 0.1 is 0.1."""
    return float(f"{value:.6g}") if isinstance(value, float) else value
