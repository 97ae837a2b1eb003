"""Writes the manual's reference tables from the declarations of keys, flags and operators. Needs bpy."""

import argparse
import os
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import bpy

import footfall
from footfall.cli.commands import make_parser as make_footfall_parser
from simcore import Distribution, Settings, Waypoint
from simcore.cli.commands import make_parser as make_simcore_parser
from simcore.scenario.scenario import PARTS, TABLES
from simcore.schema import MAX_COORDINATE, Setting, list_settings

FOLDER = Path(__file__).resolve().parents[1] / "docs" / "reference"
_NOTE = "`make reference` writes this page from the declarations in the source."


def make_pages() -> dict[str, str]:
    """The text of each page, by its file's name. The add-on must be registered."""
    pages = {
        "keys.md": _describe_keys(),
        "flags.md": _describe_flags(),
        "operators.md": _describe_operators(),
    }
    return {name: "\n\n".join(paragraphs) + "\n" for name, paragraphs in pages.items()}


def _make_table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join("| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |" for line in lines)


def _as_sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:].rstrip('.')}." if text else ""


def _describe_keys() -> Iterator[str]:
    yield "# Keys of the scenario file"
    yield f"[The scenario file](../scenario.md) explains how the keys work together. {_NOTE}"
    owners = {"`[simulation]`": Settings, **{f"`[[{key}]]`": owner for key, owner in PARTS.items()}}
    owners |= {f"`[{key}]`": owner for key, owner in TABLES.items()}
    for title, owner in (owners | {"A waypoint": Waypoint, "A distribution": Distribution}).items():
        yield f"## {title}"
        rows = [
            (f"`{name}`", _format_default(declared), _format_values(declared), _as_sentence(declared.help))
            for name, declared in list_settings(owner).items()
        ]
        yield _make_table(("Key", "Default", "Values", "Meaning"), rows)


def _format_default(declared: Setting) -> str:
    if declared.default in (None, ""):
        return ""
    if isinstance(declared.default, bool | str):
        return f"`{str(declared.default).lower()}`"
    if isinstance(declared.default, tuple):
        return f"`[{', '.join(f'{value:g}' for value in declared.default)}]`"
    return f"{declared.default:g}"


def _format_values(declared: Setting) -> str:
    if declared.choices:
        return ", ".join(f"`{choice}`" for choice in declared.choices)
    if declared.high == MAX_COORDINATE:
        return declared.unit
    return f"{declared.low:,.10g} to {declared.high:,.10g} {declared.unit}".strip()


def _describe_flags() -> Iterator[str]:
    yield "# Flags of the commands"
    yield f"[Commands](../commands.md) explains what each command is for. {_NOTE}"
    for parser in (make_footfall_parser(), make_simcore_parser()):
        commands = next(action.choices for action in parser._actions if isinstance(action.choices, Mapping))
        for name, command in commands.items():
            yield f"## `{parser.prog} {name}`"
            yield _as_sentence(command.description)
            actions = [action for action in command._actions if action.dest != "help"]
            yield _make_table(("Argument", "Meaning"), map(_describe_flag, actions))


def _describe_flag(action: argparse.Action) -> tuple[str, str]:
    value = (
        "" if action.nargs == 0 else str(action.metavar or "|".join(action.choices or [action.dest.upper()]))
    )
    usage = f"{', '.join(action.option_strings)} {value}".strip()
    return f"`{usage}`", _as_sentence((action.help or "").replace("%(default)s", str(action.default)))


def _describe_operators() -> Iterator[str]:
    yield "# Operators"
    yield "Scripts call these as `bpy.ops.footfall.NAME(...)`; [the panel](../blender.md) has an example."
    yield _NOTE
    operators: Any = bpy.ops.footfall  # type: ignore[attr-defined]
    rows = []
    for name in dir(operators):
        declared = getattr(operators, name).get_rna_type()
        arguments = [
            each.identifier
            for each in declared.properties
            if each.is_runtime and each.identifier not in ("filter_glob", "check_existing")
        ]
        rows.append((f"`{name}({', '.join(arguments)})`", declared.name, _as_sentence(declared.description)))
    yield _make_table(("Operator", "Label", "What it does"), rows)


def main() -> None:
    footfall.register()
    FOLDER.mkdir(exist_ok=True)
    for name, text in make_pages().items():
        (FOLDER / name).write_text(text, encoding="utf-8")
    sys.stdout.flush()
    os._exit(0)  # bpy can hang as Python shuts down


if __name__ == "__main__":
    main()
