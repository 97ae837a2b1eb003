"""`footfall import`."""

import argparse
from typing import Any

import bpy

from simcore import read_run
from simcore.frontend import at_place, read_options

from .. import register
from ..actions import show_run
from ..scene.model_files import open_empty
from .results import check_output, write_results


def import_run(arguments: argparse.Namespace) -> dict[str, Any]:
    check_output(arguments, None)
    run = read_run(arguments.run, read_options(arguments))
    register()
    open_empty()
    with at_place(arguments.run):
        show_run(run, bpy.context.scene)
    return write_results(run, arguments)
