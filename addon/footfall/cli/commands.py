"""The `footfall` command: the add-on without a window."""

import argparse
from pathlib import Path
from typing import Any

from simcore import InputError
from simcore.cli import add_command, add_read_options, run_command

from .. import register
from .import_flags import add_import_flags
from .model_flags import add_design_flags, add_model_flags
from .result_flags import add_result_flags


def _headless(arguments: argparse.Namespace) -> dict[str, Any]:
    try:
        import bpy
    except ImportError as error:
        raise InputError(
            f"Blender's Python module cannot be loaded ({error}). Install Footfall with its `blender` extra, "
            "and the system libraries that the README lists."
        ) from None
    if not hasattr(bpy.types.Scene, "footfall"):  # under `blender -c` it is
        register()
    from .evacuate import evacuate
    from .import_run import import_run
    from .inspect import inspect

    return {"evacuate": evacuate, "import": import_run, "inspect": inspect}[arguments.command](arguments)


def main(argv: list[str] | None = None, prog: str = "footfall") -> int:
    """Run `footfall` with these arguments, or else the process's own, and return the exit status."""
    return run_command(make_parser(prog), argv, mute_libraries=True)


def make_parser(prog: str = "footfall") -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog=prog, description="Evacuations as Blender scenes and videos.")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    evacuate = add_command(commands, "evacuate", _headless, "simulate the evacuation of a model")
    add_model_flags(evacuate)
    evacuate.add_argument(
        "--people", type=int, metavar="N", help="spread N people indoors, in place of any groups"
    )
    add_design_flags(evacuate)
    add_model_flags(
        add_command(commands, "inspect", _headless, "list a model's rooms, doorways, exits and doubts")
    )
    importing = add_command(commands, "import", _headless, "animate an existing run")
    importing.add_argument("run", type=Path, metavar="RUN", help="a run, or a plan to simulate")
    add_read_options(importing)
    add_import_flags(importing)
    for command in (evacuate, importing):
        add_result_flags(command)
    return parser
