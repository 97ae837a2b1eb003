"""One small office, drawn as a DXF plan in the styles of different drawing offices. Lengths are in m."""

from dataclasses import dataclass
from itertools import pairwise

import ezdxf
import numpy as np
import shapely
from ezdxf.math import Matrix44

# A corridor runs from west to east, with two rooms on each side.
OUTER = shapely.LinearRing([(0, 0), (14, 0), (14, 10), (0, 10)])
INNER = shapely.MultiLineString([[(0, 4), (14, 4)], [(0, 6), (14, 6)], [(7, 0), (7, 4)], [(6, 6), (6, 10)]])
ROOMS = {"Office 1": (3, 2), "Office 2": (10, 2), "Store": (3, 8), "Kitchen": (10, 8), "Corridor": (7, 5)}
# The kind, the first jamb and the second. A leaf opens to the left of that line.
DOORS = [
    ("swing", (0, 4.5), (0, 5.5)),
    ("double", (14, 5.8), (14, 4.2)),
    ("swing", (2.9, 4), (2, 4)),
    ("swing", (8.1, 4), (7.2, 4)),
    ("sliding", (2, 6), (3.4, 6)),
    ("swing", (9, 6), (9.9, 6)),
]
WINDOWS = [((2, 0), (4, 0)), ((9, 0), (10, 0)), ((2, 10), (3.5, 10)), ((14, 7), (14, 9))]
EXITS = {(0, 5): 1.0, (14, 5): 1.6}


@dataclass(frozen=True)
class Style:
    walls: str = "lines"  # or "outlines", "hatches", "wide" or "single"
    layers: tuple[str, str, str, str] = ("A-WALL-EXT", "A-WALL-INT", "A-DOOR", "A-GLAZ")
    has_blocks: bool = True
    has_gaps: bool = True
    degrees: float = 0
    unit: float = 1
    declared: int = 6
    version: str = "R2010"


def draw_office(path, style, add_more=None):
    """`add_more` is given the model space, before it is turned and scaled."""
    document = ezdxf.new(style.version, setup=["linetypes"])
    document.header["$INSUNITS"] = style.declared
    space = document.modelspace()
    _draw_walls(space, style)
    for number, (kind, first, second) in enumerate(DOORS):
        block = document.blocks.new("Sliding door" if kind == "sliding" else f"B{number}")
        _draw_door(block, kind, float(np.hypot(*np.subtract(second, first))))
        _place(space, block, first, second, style.layers[2], style)
    for number, (first, second) in enumerate(WINDOWS):
        block = document.blocks.new(f"C{number}")
        for y in (-0.15, 0, 0.15):
            block.add_line((0, y), (np.hypot(*np.subtract(second, first)), y))
        _place(space, block, first, second, style.layers[3], style)
    for name, (x, y) in ROOMS.items():
        space.add_text(name, height=0.25).set_placement((x, y))
        space.add_text("24.5 m2", height=0.25).set_placement((x, y - 0.4))
        space.add_text("carpet", height=0.1).set_placement((x, y + 0.4))
    if add_more:
        add_more(space)
    for entity in space:
        entity.transform(Matrix44.z_rotate(np.radians(style.degrees)) @ Matrix44.scale(1 / style.unit))
    document.saveas(path)
    return path


def _draw_walls(space, style):
    spans = shapely.MultiLineString([door[1:] for door in DOORS] + WINDOWS if style.has_gaps else [])
    holes = spans.buffer(0.2, cap_style="flat")
    facade = OUTER.buffer(0.15, join_style="mitre")
    partitions = INNER.buffer(0.06, cap_style="flat") - facade
    for layer, axis, body, width in (
        (style.layers[0], OUTER, facade, 0.3),
        (style.layers[1], INNER, partitions, 0.12),
    ):
        on_layer = {"layer": layer}
        if style.walls in ("wide", "single"):
            on_layer["const_width"] = width if style.walls == "wide" else 0
            for line in shapely.get_parts(shapely.line_merge(axis - holes)):
                space.add_lwpolyline(line.coords, dxfattribs=on_layer)
            continue
        for piece in shapely.get_parts(body - holes):
            rings = [list(ring.coords) for ring in shapely.get_rings(piece)]
            _draw_body(space, rings, style.walls, on_layer)


def _draw_body(space, rings, walls, on_layer):
    hatch = space.add_hatch(dxfattribs=on_layer) if walls == "hatches" else None
    for ring in rings:
        if hatch is not None:
            hatch.paths.add_polyline_path(ring[:-1])
        elif walls == "outlines":
            space.add_polyline2d(ring[:-1], close=True, dxfattribs=on_layer)
        else:
            for start, end in pairwise(ring):
                space.add_line(start, end, dxfattribs=on_layer)


def _draw_door(block, kind, width):
    if kind == "sliding":
        block.add_line((0, -0.03), (0.55 * width, -0.03))
        block.add_line((0.45 * width, 0.03), (width, 0.03))
        return
    leaf = width / 2 if kind == "double" else width
    block.add_line((0, 0), (0, leaf))
    block.add_arc((0, 0), leaf, 0, 90)
    if kind == "double":
        block.add_line((width, 0), (width, leaf))
        block.add_arc((width, 0), leaf, 90, 180)


def _place(space, block, first, second, layer, style):
    degrees = np.degrees(np.arctan2(second[1] - first[1], second[0] - first[0]))
    insert = space.add_blockref(block.name, first, dxfattribs={"layer": layer, "rotation": degrees})
    if not style.has_blocks:
        for entity in insert.explode():
            entity.dxf.layer = layer
