"""The example buildings, which the build copies into the extension."""

from pathlib import Path

import bpy

from simcore import InputError

from .models import append_scenes

EXAMPLES = {
    "school": "Three storeys of classrooms, two stairs and three exits",
    "station": "Trains empty while others come down the same stairs",
    "obstacle": "A full room with a pillar before its one door. Move the pillar, and compare",
    "arena": "10,000 people and six gates",
    "tower": "Six storeys with two lifts, wheelchairs and a family",
}
_HERE = Path(__file__).resolve().parents[1]
_FOLDERS = (_HERE / "blend_examples", _HERE.parents[1] / "blend_examples")  # in the zip, and in a checkout


def add_example(name: str) -> bpy.types.Scene:
    """Append an example as a new scene, so that neither the open file nor the example is lost."""
    path = next((path for folder in _FOLDERS if (path := folder / f"{name}.blend").exists()), None)
    if path is None:
        raise InputError(f"The example {name!r} is not in this install. Install Footfall's zip.")
    scene = append_scenes(path)
    scene.name = name.title()
    return scene
