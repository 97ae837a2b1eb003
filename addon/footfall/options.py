"""How a run is shown. The panels and the flags both come from these declarations, which need no bpy.

Names, and the order of choices, are stored in .blend files: add to the end.
"""

from typing import Any, NamedTuple

NODES_ABOVE = 500  # people


class Option(NamedTuple):
    label: str
    default: Any
    help: str
    choices: tuple[str, ...] = ()
    low: float = 0
    high: float = 1e7
    unit: str = ""


PEOPLE_OPTIONS = {
    "bake": Option(
        "Bake", "auto", f"Keyframed objects, or one Geometry Nodes object; auto is nodes above {NODES_ABOVE}",
        ("auto", "keyframes", "nodes"),
    ),
    "sample_interval": Option(
        "Sample Interval", 0.0, "Keep a position only this often, to save memory; 0 keeps all",
        high=60, unit="s",
    ),
    "figure": Option(
        "Figure", "humans", "What stands for a person, unless a figure of your own is given",
        ("humans", "markers"),
    ),
    "colour_by": Option(
        "Colour By", "clothing", "What people's colour shows",
        ("clothing", "group", "speed", "density", "exit"),
    ),
}  # fmt: skip

STAGE_OPTIONS = {
    "view": Option(
        "View", "auto",
        "Storeys pulled apart, walls cut in place, one storey, a see-through shell, or the whole building; "
        "auto is whole through a person's eyes, and apart otherwise",
        ("auto", "apart", "cut", "storey", "shell", "whole"),
    ),
    "level": Option(
        "Level", 0, "The storey that is shown alone; 0 is that of the exits", low=-1000, high=1000
    ),
    "camera": Option(
        "Camera", "overview", "Where the video is seen from", ("overview", "plan", "orbit", "follow", "eyes")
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
        "Quality", "draft", "The renderer; draft is Workbench, which is quick with no GPU",
        ("draft", "eevee", "cycles"),
    ),
    "width": Option("Width", 1280, "The picture's width", low=64, high=8192, unit="px"),
    "height": Option("Height", 720, "The picture's height", low=64, high=8192, unit="px"),
    "start": Option("Start", 0.0, "The time at which the video starts", unit="s"),
    "end": Option("End", 0.0, "The time at which the video ends; 0 is the end of the run", unit="s"),
}  # fmt: skip

OPTIONS = PEOPLE_OPTIONS | STAGE_OPTIONS
