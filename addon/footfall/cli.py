"""The `footfall` command: the add-on without a window."""

import argparse
from pathlib import Path
from typing import Any

from simcore import InputError
from simcore.frontend import add_command, add_read_options, run_command


def _headless(arguments: argparse.Namespace) -> dict[str, Any]:
    try:
        import bpy  # noqa: F401
    except ImportError as error:
        raise InputError(
            f"Blender's Python module cannot be loaded ({error}). Install Footfall with its `blender` extra, "
            "and the system libraries that the README lists."
        ) from None
    from . import headless

    return headless.evacuate(arguments) if "model" in arguments else headless.import_run(arguments)


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="footfall", description="Evacuations as Blender scenes and videos.")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    evacuate = add_command(commands, "evacuate", _headless, "simulate the evacuation of a model")
    evacuate.add_argument("model", type=Path, metavar="MODEL", help="a .blend, .glb, .gltf, .obj or .fbx")
    evacuate.add_argument(
        "--people", type=int, metavar="N", help="spread N people indoors, in place of any groups"
    )
    evacuate.add_argument(
        "--scenario", type=Path, metavar="FILE.toml", help="exits, groups and settings to add"
    )

    importing = add_command(commands, "import", _headless, "animate an existing run")
    importing.add_argument("run", type=Path, metavar="RUN", help="a run.npz, output.txt or CSV")
    importing.add_argument(
        "--bake", choices=["keyframes"], default="keyframes", help="how people are animated"
    )
    add_read_options(importing)

    for command in (evacuate, importing):
        command.add_argument(
            "-o", "--output", type=Path, metavar="DIR", required=True, help="for scene.blend and run.npz"
        )
        command.add_argument("--video", action="store_true", help="also render DIR/video.mp4")
        command.add_argument("--speed-up", type=int, metavar="N", help="default: enough for a video of 20 s")
    return run_command(parser, argv, mute_libraries=True)
