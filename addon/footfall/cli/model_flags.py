"""The flags that say what to simulate. They load no bpy, which would print before output is muted."""

import argparse
from pathlib import Path

from simcore import InputError, Occupancy, Project
from simcore.formats import METRES, unit_named
from simcore.geometry import UP_AXES
from simcore.schema import list_settings

# The keys of a scenario's tables that have a flag.
DESIGN_FLAGS: dict[str, tuple[type, tuple[str, ...]]] = {
    "occupancy": (Occupancy, ("loads", "default_use", "pre_movement")),
    "project": (Project, ("author", "target")),
}


def unit_in_metres(text: str | None) -> float | None:
    if text is None:
        return None
    word = text.strip().lower()
    try:
        metres = METRES.get(unit_named(word) or "") or float(word)
    except ValueError:
        metres = 0.0
    if not 1e-5 <= metres <= 1e5:
        raise InputError(f"--unit: {text!r} is no unit. Use {', '.join(METRES)}, or a length in metres.")
    return metres


def add_model_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "model", type=Path, metavar="MODEL", help="a model file, such as .ifc, .glb or .blend"
    )
    parser.add_argument(
        "--unit",
        metavar="UNIT",
        help=f"the model's unit, if the file is wrong: {', '.join(METRES)}, or its metres",
    )
    parser.add_argument(
        "--up",
        type=str.lower,
        choices=tuple(UP_AXES),
        metavar="AXIS",
        help="the file's axis that points up: x, y or z, or with a minus as in --up=-z",
    )
    parser.add_argument(
        "--layers",
        action="append",
        default=[],
        metavar="A,B",
        help="the layers of a .dxf that are walls; * stands for any letters",
    )
    parser.add_argument(
        "--scenario", type=Path, metavar="FILE.toml", help="exits, groups and settings to add"
    )


def add_design_flags(parser: argparse.ArgumentParser) -> None:
    for owner, names in DESIGN_FLAGS.values():
        for name in names:
            declared = list_settings(owner)[name]
            parser.add_argument(
                "--" + name.replace("_", "-"),
                type=float if declared.unit else str,
                metavar="|".join(declared.choices) or declared.unit.upper() or "TEXT",
                help=declared.help[0].lower() + declared.help[1:],
            )
    parser.add_argument(
        "--suggest-fixes", action="store_true", help="also look for fixes and the worst case, for the report"
    )
