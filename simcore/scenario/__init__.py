"""What the user said: who goes where, and with which settings."""

from .groups import MAX_PEOPLE
from .hazards import EVEN_QUANTITIES, LIMITS
from .scenario import TABLES
from .settings import Settings
from .transport import to_belt
from .uses import PRE_MOVEMENT, USES
from .variants import parse_values, shut_exit

__all__ = [
    "EVEN_QUANTITIES",
    "LIMITS",
    "MAX_PEOPLE",
    "PRE_MOVEMENT",
    "TABLES",
    "USES",
    "Settings",
    "parse_values",
    "shut_exit",
    "to_belt",
]
