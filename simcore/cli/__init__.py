"""The `simcore` command, one module for each of its commands."""

from .commands import main
from .console import add_command, add_read_options, progress_bar, read_options, run_command
from .measurement_flags import add_measurement_flags, parse_measurement_flags
from .smoke import add_smoke_flags, apply_smoke_flags, parse_smoke_flags

__all__ = [
    "add_command",
    "add_measurement_flags",
    "add_read_options",
    "add_smoke_flags",
    "apply_smoke_flags",
    "main",
    "parse_measurement_flags",
    "parse_smoke_flags",
    "progress_bar",
    "read_options",
    "run_command",
]
