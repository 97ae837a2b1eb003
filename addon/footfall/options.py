"""How a run is shown. The panels and the flags both come from these declarations, which need no bpy.

Names, and the order of choices, are stored in .blend files: add to the end.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

NODES_ABOVE = 500  # people


class Option(NamedTuple):
    label: str
    default: Any
    help: str
    choices: Mapping[str, str] = {}  # and what each means
    low: float = 0
    high: float = 1e7
    unit: str = ""


PEOPLE_OPTIONS = {
    "bake": Option(
        "Bake", "auto", "How the animation is stored",
        {
            "auto": f"Keyframes, or nodes above {NODES_ABOVE} people",
            "keyframes": "An object for each person, which can be edited and exported",
            "nodes": "One Geometry Nodes object, for large crowds",
        },
    ),
    "sample_interval": Option(
        "Sample Interval", 0.0, "Keep a position only this often, to save memory; 0 keeps all",
        high=60, unit="s",
    ),
    "figure": Option(
        "Figure", "humans", "What stands for a person, unless a figure of your own is given",
        {"humans": "People who walk", "markers": "Plain pegs, which are quicker to draw"},
    ),
    "colour_by": Option(
        "Colour By", "clothing", "What people's colour shows",
        {
            "clothing": "Nothing but what they wear",
            "group": "The group that they belong to",
            "speed": "How fast they walk",
            "density": "How crowded it is round them",
            "exit": "The exit that they take",
        },
    ),
}  # fmt: skip

STAGE_OPTIONS = {
    "view": Option(
        "View", "auto", "How the video sees into the building",
        {
            "auto": "Whole through a person's eyes, cut when following one, and apart otherwise",
            "apart": "Storeys pulled apart, with walls cut at waist height",
            "cut": "Storeys in place, with walls cut at waist height",
            "storey": "One storey alone",
            "shell": "The whole building, see-through",
            "whole": "The whole building, solid",
        },
    ),
    "storey": Option(
        "Storey", 0, "The one shown alone, from 1 for the lowest; 0 is that of the exits", high=1000
    ),
    "camera": Option(
        "Camera", "overview", "Where the video is seen from",
        {
            "overview": "From above, at a slant",
            "plan": "From straight above",
            "orbit": "Once round the building",
            "follow": "From above a person, going with them",
            "eyes": "Through a person's eyes",
        },
    ),
    "person": Option(
        "Person", -1, "The id of the person whom the camera goes with; -1 is whoever walks furthest",
        low=-1, high=2**31 - 1,
    ),
    "people_scale": Option(
        "People Scale", 0.0, "How much larger than life people are; 0 enlarges them only when far away",
        high=10,
    ),
    "trails": Option("Trails", False, "Draw where people have just been, coloured by group"),
    "heat_map": Option("Heat Map", False, "Colour the floor by the time that people spent on it"),
    "exit_signs": Option("Exit Signs", True, "Mark and name the exits"),
    "captions": Option("Captions", True, "Show the clock, the count of people out and the legend"),
    "quality": Option(
        "Quality", "draft", "The renderer",
        {
            "draft": "Workbench, which is quick even with no GPU",
            "eevee": "With soft shadows; needs a GPU to be quick",
            "cycles": "The best light, and the slowest",
        },
    ),
    "width": Option("Width", 1280, "The picture's width", low=64, high=8192, unit="px"),
    "height": Option("Height", 720, "The picture's height", low=64, high=8192, unit="px"),
    "start": Option("Start", 0.0, "The time at which the video starts", unit="s"),
    "end": Option("End", 0.0, "The time at which the video ends; 0 is the end of the run", unit="s"),
}  # fmt: skip

OPTIONS = PEOPLE_OPTIONS | STAGE_OPTIONS
