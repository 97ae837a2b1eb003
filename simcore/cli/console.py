"""What the `simcore` and `footfall` commands share: options, progress bars, results and exit status."""

import argparse
import json
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from tqdm import tqdm

from ..errors import InputError, format_place
from ..files import protect_inputs
from ..formats.options import ReadOptions
from ..progress import Progress
from ..schema import list_settings, number

# Exit statuses.
MISSED = 1
BAD_INPUT = 2
INTERRUPTED = 130

_POINTS = ("position", "cells", "low", "high")  # the lists that a table shows


def add_command(
    commands: Any, name: str, action: Callable[[argparse.Namespace], dict[str, Any]], help: str
) -> argparse.ArgumentParser:
    parser: argparse.ArgumentParser = commands.add_parser(name, help=help, description=help)
    parser.add_argument("--json", action="store_true", help="print one JSON object and nothing else")
    parser.set_defaults(action=action)
    return parser


def add_read_options(parser: argparse.ArgumentParser) -> None:
    for name, declared in list_settings(ReadOptions).items():
        flag = "--" + name.replace("_", "-")
        help = declared.help[0].lower() + declared.help[1:]
        if declared.default is False:
            parser.add_argument(flag, action="store_true", help=help)
        elif declared.check is number:
            parser.add_argument(flag, type=float, metavar=declared.unit.upper(), help=help)
        else:
            parser.add_argument(flag, metavar="|".join(declared.choices) or None, help=help)


def read_options(arguments: argparse.Namespace) -> ReadOptions:
    return ReadOptions(**{name: getattr(arguments, name) for name in list_settings(ReadOptions)})


@contextmanager
def progress_bar() -> Iterator[Callable[[Progress], None]]:
    """Yield a function that shows progress on standard error, if that is a terminal."""
    layout = "{percentage:3.0f}%|{bar:24}| {elapsed} {desc}"
    with tqdm(total=1.0, bar_format=layout, leave=False, disable=None) as bar:

        def show(progress: Progress) -> None:
            bar.n = min(progress.fraction, 1.0)
            bar.set_description_str(progress.stage)

        yield show


def run_command(
    parser: argparse.ArgumentParser, argv: list[str] | None, *, mute_libraries: bool = False
) -> int:
    """Run the chosen command, print its figures, and return the exit status.

    With `mute_libraries`, whatever else writes to standard output is dropped, until the process ends.
    """
    arguments = parser.parse_args(argv)
    out = sys.stdout
    if mute_libraries:
        out = os.fdopen(os.dup(1), "w", errors="replace")
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    try:
        with protect_inputs():
            figures = arguments.action(arguments)
    except InputError as error:
        print(f"{parser.prog}: error: {error}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    status = MISSED if figures.get("missed") else 0
    if arguments.json:
        print(json.dumps(figures), file=out, flush=True)
        return status
    for warning in figures.pop("warnings", ()):
        print(f"{parser.prog}: warning: {warning}", file=sys.stderr)
    for name, value in _flatten(figures).items():
        is_table = isinstance(value, list) and value and isinstance(value[0], dict)
        text = "\n" + _table(value) if is_table else " " * max(19 - len(name), 1) + _readable(value)
        # A name that the console's encoding lacks must not lose the figures.
        line = (name.replace("_", " ") + text).encode(out.encoding or "utf-8", "replace")
        print(line.decode(out.encoding or "utf-8"), file=out, flush=True)
    return status


def _flatten(figures: dict[str, Any]) -> dict[str, Any]:
    """A table of figures that has a sentence for them all is shown as that."""
    return {
        name: value["text"] if isinstance(value, dict) and "text" in value else value
        for name, value in figures.items()
    }


def _table(rows: list[dict[str, Any]]) -> str:
    keys = [key for key, value in rows[0].items() if key in _POINTS or not isinstance(value, list | dict)]
    cells = [
        [key.replace("_", " ") for key in keys],
        *(
            [format_place(row[key]) if isinstance(row[key], list) else _readable(row[key]) for key in keys]
            for row in rows
        ),
    ]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join("  " + "  ".join(map(str.ljust, line, widths)).rstrip() for line in cells)


def _readable(value: object) -> str:
    if isinstance(value, list):
        return ", ".join(map(str, value[:10])) + (", ..." if len(value) > 10 else "") or "none"
    return "none" if value is None else f"{round(value, 4):.10g}" if isinstance(value, float) else str(value)
