"""The entry point of `simcore`."""

import argparse

from .console import run_command
from .convert import add_convert_command
from .ensemble import add_ensemble_command
from .improve import add_improve_commands
from .info import add_info_command
from .report import add_report_command
from .run import add_run_command
from .smoke import add_smoke_commands
from .train import add_train_command
from .verify import add_verify_command


def main(argv: list[str] | None = None) -> int:
    """Run `simcore` with these arguments, or else the process's own, and return the exit status."""
    return run_command(make_parser(), argv)


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="simcore", description="Footfall's crowd engine, without Blender.")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    add_run_command(commands)
    add_info_command(commands)
    add_convert_command(commands)
    add_report_command(commands)
    add_ensemble_command(commands)
    add_improve_commands(commands)
    add_smoke_commands(commands)
    add_train_command(commands)
    add_verify_command(commands)
    return parser
