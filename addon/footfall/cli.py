"""The `footfall` command: the add-on without a window."""

import argparse
from pathlib import Path
from typing import Any

from simcore import InputError
from simcore.frontend import add_command, add_read_options, run_command

from . import register
from .commands.import_flags import add_import_flags
from .commands.model_flags import add_model_flags
from .commands.result_flags import add_result_flags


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
    from .commands.evacuating import evacuate
    from .commands.importing import import_run

    return evacuate(arguments) if "model" in arguments else import_run(arguments)


def main(argv: list[str] | None = None, prog: str = "footfall") -> int:
    parser = argparse.ArgumentParser(prog=prog, description="Evacuations as Blender scenes and videos.")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    evacuate = add_command(commands, "evacuate", _headless, "simulate the evacuation of a model")
    add_model_flags(evacuate)
    importing = add_command(commands, "import", _headless, "animate an existing run")
    importing.add_argument("run", type=Path, metavar="RUN", help="a run, or a plan to simulate")
    add_read_options(importing)
    add_import_flags(importing)
    for command in (evacuate, importing):
        add_result_flags(command)
    return run_command(parser, argv, mute_libraries=True)
