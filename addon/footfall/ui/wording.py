"""Messages in the window's own words. They are written for the commands, and name flags and TOML tables."""

import functools
import re

_UNITS = {"m": "Metres", "cm": "Centimetres", "mm": "Millimetres", "ft": "Feet", "in": "Inches"}
_IMPORT = "File > Import > Footfall Run or Plan"

# In order, so that a whole phrase goes before the flag in it.
_PHRASES: tuple[tuple[str, str], ...] = (
    (
        r"press Add Exit and move it to one, or give \[\[exits]] with --scenario",
        "choose Add > Footfall > Exit, or click a doorway and press Exit",
    ),
    (r"Add an \[\[exits]] table with a polygon on the floor", "Choose Add > Footfall > Exit"),
    (
        r"To choose for yourself, give your own exits",
        "To choose for yourself, click a doorway and press Exit",
    ),
    (r"\[\[rooms]] lists all its rooms", "every room has a number of its own"),
    (
        r"Give each its use in \[\[rooms]], or set default_use in \[occupancy]",
        "Give each a Room marker with its Use, or set Default Use",
    ),
    (
        r'Use loads = "ibc" or "adb", or list \[\[rooms]]',
        "Set Loads to IBC or ADB, or click rooms and set their People",
    ),
    (r"\[occupancy]", "By Use of Rooms"),
    (r"Give your own in \[costs]", "Give your own under Costs"),
    (r"\[\[rooms]] (?=['\"])", "The Room marker of "),
    (r"Two \[\[stages]]", "Two Staged Start markers"),
    (r"\[\[stages]]", "A Staged Start marker"),
    (r"Two \[\[rooms]]", "Two Room markers"),
    (r"Two \[\[doorways]]", "Two Doorway markers"),
    (r"\[\[rooms]] at", "The Room marker at"),
    (r"\[\[doorways]] at", "The Doorway marker at"),
    (
        r"it changes nothing\. Give width, opens or closes",
        "it changes nothing. Tick Set Width, Opens or Closes",
    ),
    (r"Give opens or closes; closes = 0 keeps it shut", "Tick Opens or Closes"),
    (r"`footfall inspect` lists them all", "A click on one in the viewport shows its name"),
    (r"Install Footfall with its `(?:ifc|dxf)` extra", "Install Footfall from its zip, which carries it"),
    (
        r"Run `pip install h5py` .* or the archive's text file",
        "Open the archive's text file of the same run",
    ),
    (
        r"A scheduler needs Dask\. Install Footfall with its `cluster` extra",
        "A scheduler needs Dask, which this Blender lacks. Empty the field Scheduler under Advanced",
    ),
    (r"Open it in Blender, or give it to `footfall evacuate`", "Press Open, under Building"),
    (r",? or give it to `simcore info`", ""),
    (r"in Blender with (Unit Scale .*), or with `footfall evacuate --unit [^`]*`", r"use \1"),
    (r"(under Scene Properties > Units), or give --unit [\w.+-]*\w", r"\1"),
    (r" \(--(?:bake|sample-interval) [^)]*\)", ""),
    (r" In Open Building, that is Up Axis\.", ""),
    (r"leave out --up", "leave Up Axis at Automatic"),
    (r"with --layers, or in DXF Layers", "in DXF Layers"),
    (r"--layers ('[^']*'|\"[^\"]*\")", r"DXF Layers \1"),
    (r"--layers\b", "DXF Layers"),
    (r"--columns ([\w=,]*\w)", rf"Columns \1 in {_IMPORT}"),
    (r"--geometry\b", f"Walls File in {_IMPORT}"),
    (r"--unit (?=as\b)", "Unit "),
    (r"--unit (?:[\d.e+-]*\d)", "the Unit that it is drawn in"),
    (r"--unit(?! (?:m|cm|mm|ft|in)\b)", "another Unit"),
)


@functools.lru_cache(maxsize=256)
def reword(message: str) -> str:
    for phrase, in_window in _PHRASES:
        message = re.sub(phrase, in_window, message)
    message = re.sub(r"--up[ =](-?[xyz])\b", lambda found: f"Up Axis {found[1].upper()}", message)
    return re.sub(r"--unit (m|cm|mm|ft|in)\b", lambda found: f"Unit set to {_UNITS[found[1]]}", message)
