"""How messages name a unit of length."""

import math

from .options import METRES

_UNIT_NAMES = {"m": "metres", "cm": "centimetres", "mm": "millimetres", "ft": "feet", "in": "inches"}


def write_unit_flag(metres: float) -> str:
    return f"--unit {_find_symbol(metres) or format(metres, 'g')}"


def name_unit(metres: float) -> str:
    symbol = _find_symbol(metres)
    return f"in {_UNIT_NAMES[symbol]}" if symbol else f"in units of {metres:g} m"


def _find_symbol(metres: float) -> str | None:
    return next((name for name, size in METRES.items() if math.isclose(size, metres, rel_tol=1e-3)), None)
