"""How a run is shown. The panels and the flags both come from these declarations, which need no bpy.

Names, and the order of choices, are stored in .blend files: add to the end.
"""

from typing import Any

from simcore.schema import Setting, choice, flag, number, whole_number

NODES_ABOVE = 500  # people
DETAILED_UP_TO = 1000  # people at one time; a larger crowd has real bodies only near the camera of the video


def _option(
    default: Any, help: str, choices: Any = (), *, low: float = 0, high: float = 1e7, unit: str = ""
) -> Setting:
    check = {str: choice, bool: flag, int: whole_number, float: number}[type(default)]
    return Setting(check=check, default=default, help=help, choices=choices, low=low, high=high, unit=unit)


PEOPLE_OPTIONS = {
    "bake": _option(
        "auto",
        "How the animation is stored",
        {
            "auto": f"Keyframes, or nodes above {NODES_ABOVE} people and when simulating from inside",
            "keyframes": "An object for each person, which can be edited and exported",
            "nodes": "One Geometry Nodes object, for large crowds",
        },
    ),
    "sample_interval": _option(
        0.0,
        "Keep a position only this often, to save memory; 0 keeps all",
        high=60,
        unit="s",
    ),
    "figure": _option(
        "humans",
        "What stands for a person, unless a figure of your own is given",
        {
            "humans": "Real bodies, and simple figures in far views and large crowds",
            "markers": "Plain pegs, which are quickest to draw",
            "simple": "Simple figures that walk",
        },
    ),
    "ages": _option(
        "auto",
        "How old people look. It does not change how they move",
        {
            "auto": "As each group's profile says, and adults where none does",
            "all": "Adults, children and old people",
            "adult": "Adults, a few of them old",
            "child": "Children",
            "elderly": "Old people",
        },
    ),
    "colour_by": _option(
        "clothing",
        "What people's colour shows",
        {
            "clothing": "Nothing but what they wear",
            "group": "The group that they belong to",
            "speed": "How fast they walk",
            "density": "How crowded it is round them",
            "exit": "The exit that they take",
            "dose": "The dose of gases or heat that they have taken in the smoke",
        },
    ),
}

STAGE_OPTIONS = {
    "view": _option(
        "auto",
        "How the video sees into the building",
        {
            "auto": "Whole through a person's eyes, cut when following one, and apart otherwise",
            "apart": "Storeys pulled apart, with walls cut at waist height",
            "cut": "Storeys in place, with walls cut at waist height",
            "storey": "One storey alone",
            "shell": "The whole building, see-through",
            "whole": "The whole building, solid",
        },
    ),
    "storey": _option(0, "The one shown alone, from 1 for the lowest; 0 is that of the exits", high=1000),
    "story": _option(
        "auto",
        "Cut a title, the whole building, the worst jam, the last person out and the result into one video",
        {
            "auto": "Unless a camera, a view, a time or a speed-up was chosen, and not for a still",
            "on": "Always, whatever camera was chosen",
            "off": "Never: one camera shows the whole run",
        },
    ),
    "camera": _option(
        "overview",
        "Where the video is seen from",
        {
            "overview": "From above, at a slant",
            "plan": "From straight above",
            "orbit": "Once round the building",
            "follow": "From above a person, going with them",
            "eyes": "Through a person's eyes",
        },
    ),
    "person": _option(
        -1,
        "The id of the person whom the camera goes with; -1 is the worst off in smoke, or the furthest "
        "walker",
        low=-1,
        high=2**31 - 1,
    ),
    "people_scale": _option(
        0.0,
        "How much larger than life people are; 0 enlarges them only when far away",
        high=10,
    ),
    "trails": _option(False, "Draw where people have just been, coloured by group"),
    "heat_map": _option(False, "Colour the floor by the time that people spent on it"),
    "exit_signs": _option(True, "Mark and name the exits"),
    "captions": _option(True, "Show the clock, the count of people out and the legend"),
    "quality": _option(
        "draft",
        "The renderer",
        {
            "draft": "Workbench, which is quick even with no GPU",
            "eevee": "With soft shadows; needs a GPU to be quick",
            "cycles": "The best light, and the slowest",
        },
    ),
    "width": _option(1280, "The picture's width", low=64, high=8192, unit="px"),
    "height": _option(720, "The picture's height", low=64, high=8192, unit="px"),
    "start": _option(0.0, "The time at which the video starts", unit="s"),
    "end": _option(0.0, "The time at which the video ends; 0 is the end of the run", unit="s"),
}

# It is stored beside the simulation's settings, and not in `footfall_look`.
SPEED_UP = _option(0, "How many times faster than life the video is; 0 leaves that to Footfall", high=1000)

OPTIONS = PEOPLE_OPTIONS | STAGE_OPTIONS
