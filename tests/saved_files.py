"""Small files of each text format, and the ways in which people save them."""

import re

import numpy as np
from PIL import Image

# Two people walk for 12 samples: id 3 along x at 1.25 m/s, and id 7 along y.
_WALK = [
    (id, k, *place)
    for id in (3, 7)
    for k in range(12)
    for place in [(1.5 + 0.125 * k, 2.25)[:: 1 if id == 3 else -1]]
]


def _rows(row):
    return "".join(row(*values) + "\n" for values in _WALK)


RUNS = {
    "output.txt": "11,10,100,100\n"
    + "".join(f"2\n3,{1.5 + 0.125 * k},2.25,0,0\n7,2.25,{1.5 + 0.125 * k},0,0\n" for k in range(12)),
    "csv": "id,t,x,y,z\n" + _rows(lambda id, k, x, y: f"{id},{k / 10},{x},{y},0"),
    "juelich-text": "# framerate: 10 fps\n# id frame x/cm y/cm z/cm\n"
    + _rows(lambda id, k, x, y: f"{id} {k} {x * 100} {y * 100} 176.5"),
    "eth-ucy": _rows(lambda id, k, x, y: f"{10 * k} {id} {x} 0 {y} 0.5 0 0.5"),
    "pathfinder": "t,id,name,active,x,y,z,location\ns,,,,m,m,m,\n"
    + _rows(lambda id, k, x, y: f'{k / 10},{id},"00{id}",{int(k > 0)},{x},{y},0,"Room 1"'),
    "vadere": "pedestrianId simTime endTime-PID1 startX-PID1 startY-PID1 endX-PID1 endY-PID1 targetId-PID2\n"
    "3 0.0 0.4 1.5 2.25 2.0 2.25 1\n7 0.0 1.1 2.25 1.5 2.25 2.875 1\n3 0.4 1.1 2.0 2.25 2.875 2.25 1\n",
}


def _parted(text, mark):
    """Another separator between fields, but not inside quotes or in comments that are sentences."""
    return "".join(
        line if ":" in line else re.sub(r'("[^"]*"|^# )|[, ]', lambda found: found[1] or mark, line)
        for line in text.splitlines(keepends=True)
    )


ENCODINGS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "blank rows": lambda text: ("\n" + text.replace("\n", "\n \n")).encode(),
    "no last newline": lambda text: text.rstrip().encode(),
    "capitals": lambda text: text.upper().encode(),
}
TABLE_FORMS = ENCODINGS | {
    "Windows title": lambda text: ("Übung im Büro, Mai\n\n" + text).encode("cp1252"),
    "GBK title": lambda text: ("人群疏散 2024\n" + text).encode("gbk"),
    "tabs": lambda text: _parted(text, "\t").encode(),
    "decimal commas": lambda text: _parted(text, ";").replace(".", ",").encode(),
    "tabs and decimal commas": lambda text: _parted(text, "\t").replace(".", ",").encode(),
    "trailing separators": lambda text: _parted(text, ";").replace("\n", ";;\n").encode() + b";;;;\n",
    "spaces after commas": lambda text: _parted(text, ", ").encode(),
}

WALL, START, EXIT, DOWN, UP = (0, 0, 0), (255, 0, 255), (0, 255, 0), (0, 0, 255), (255, 0, 0)
CONF = "agents_per_floor = 6\nmeter_per_pixel = 0.1\nfloor_count = {}\nv0 = 1.2\n"


def paint_floors(folder, *floors):
    """Paint a room of 12 x 10 m for each list of (colour, left, top, right, bottom); returns the .conf."""
    for number, boxes in enumerate(floors, 1):
        picture = np.zeros((100, 120, 3), np.uint8)
        picture[2:-2, 2:-2] = 255
        for colour, left, top, right, bottom in boxes:
            picture[top:bottom, left:right] = colour
        Image.fromarray(picture).save(folder / f"floor{number}.png")
    return CONF.format(len(floors)) + "".join(
        f"floor_{n + 1}_build = floor{n + 1}.png\n" for n in range(len(floors))
    )


VADERE_SCENARIO = """{"scenario": {"topography": {
"attributes": {"bounds": {"x": 0, "y": 0, "width": 10, "height": 8},
  "boundingBoxWidth": 0.5, "bounded": true},
"obstacles": [
  {"id": 1, "shape": {"type": "RECTANGLE", "x": 5, "y": 5, "width": 2, "height": 1}},
  {"id": 2, "shape": {"type": "POLYGON", "points": [{"x": 6, "y": 1}, {"x": 8, "y": 1}, {"x": 8, "y": 2}]}}
]}}}
"""
PEDSIM = """<welcome>
<waypoint id="east" x=" 8.5" y="0" r="1" />
<waypoint id="west" x="-8.5" y="0" r=" 1.5" />
<agent x="-6" y="0" n="4" dx="3" dy="3"><addwaypoint id="east" /><addwaypoint id="west" /></agent>
<obstacle x1="0" y1="-3" x2="0" y2="3" />
</welcome>
"""
# A room of 8 x 6 m, with dear floor across its middle but for a way round at the far end.
MATRIX = "".join(
    " ".join("9" if 30 <= column < 50 and row < 40 else "1" for column in range(80)) + "\n"
    for row in range(60)
)
SEQ = "0 1.5 1.5 7.0 1.5 2.5\n1 1.0 3.5 7.0 5.0 0\n"
OBSTACLES = "0 0 0 80\n0 80 60 80\n60 80 60 0\n60 0 0 0\n0 40 30 40\n"
