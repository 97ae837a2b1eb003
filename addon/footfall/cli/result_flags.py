"""The flags that say what to write, and how it looks."""

import argparse
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from simcore.cli import add_measurement_flags, add_smoke_flags
from simcore.schema import Setting

from ..options import PEOPLE_OPTIONS, SPEED_UP, STAGE_OPTIONS


def flag_of(name: str) -> str:
    return "--" + name.replace("_", "-")


def _add_option(group: Any, name: str, option: Setting) -> None:
    """A flag that is not given leaves what a .blend has stored."""
    help = f"{option.help[0].lower()}{option.help[1:]} (default: {option.default})"
    if isinstance(option.choices, Mapping):
        help += "".join(f". {word}: {text[0].lower()}{text[1:]}" for word, text in option.choices.items())
        group.add_argument(flag_of(name), type=str.lower, choices=option.choices, help=help)
    elif isinstance(option.default, bool):
        group.add_argument(flag_of(name), action=argparse.BooleanOptionalAction, help=help)
    else:
        group.add_argument(
            flag_of(name), type=type(option.default), metavar=option.unit.upper() or "N", help=help
        )


def add_result_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="DIR",
        required=True,
        help="for scene.blend and run.npz",
    )
    report = parser.add_argument_group("report")
    report.add_argument(
        "--report",
        action=argparse.BooleanOptionalAction,
        help="write DIR/report.html (default: after evacuate)",
    )
    report.add_argument("--csv", action="store_true", help="also write the tables into DIR/tables")
    add_measurement_flags(report)
    add_smoke_flags(parser.add_argument_group("smoke"))
    people = parser.add_argument_group("people")
    for name, option in PEOPLE_OPTIONS.items():
        _add_option(people, name, option)
    people.add_argument("--own-figure", metavar="NAME", help="an object or collection to stand for a person")
    people.add_argument("--figure-file", type=Path, metavar="FILE.blend", help="where to find --own-figure")
    people.add_argument(
        "--characters",
        type=Path,
        nargs="+",
        action="extend",
        metavar="FILE",
        help="FBX or glTF files of rigged characters and their clips, to stand for people",
    )
    people.add_argument(
        "--export",
        type=Path,
        action="append",
        metavar="FILE",
        help="also write the animated crowd: .glb, .usdc or .abc",
    )
    video = parser.add_argument_group("video")
    video.add_argument("--video", action="store_true", help="also render DIR/video.mp4")
    video.add_argument(
        "--pictures", action="store_true", help="also render DIR/pictures/frame_0001.png and on"
    )
    video.add_argument("--still", type=float, metavar="S", help="also render that time as DIR/still.png")
    video.add_argument("--title", metavar="TEXT", help="what the story opens with (default: the file's name)")
    for name, option in {"speed_up": SPEED_UP, **STAGE_OPTIONS}.items():
        _add_option(video, name, option)
