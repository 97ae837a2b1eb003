"""What a DXF file's model space draws, with its blocks expanded, in the file's own unit."""

import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import reduce
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely

from ...errors import InputError
from ...files import decode, read_bytes

_MAX_BYTES = 200_000_000
_MAX_ENTITIES = 1_000_000  # with blocks expanded
_MAX_NESTING = 20
_LINES = {"LINE", "LWPOLYLINE", "POLYLINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "SOLID", "TRACE", "3DFACE"}
_FILLS = {"HATCH", "MPOLYGON"}
_TEXTS = {"TEXT", "MTEXT", "ATTRIB"}
_UNREADABLE = ("AEC_", "ACAD_PROXY_ENTITY", "3DSOLID", "BODY", "REGION", "MESH")  # how their types start
_TOLERANCE = 0.0005  # between a curve and its edges, as a share of its size, since the unit is not known
_MAX_COORDINATE = 1e13
_ROUND = 0.02  # of its radius, that an arc's points may lie off a circle


class Stroke(NamedTuple):
    """One entity, or one piece of a polyline that has arcs."""

    layer: str
    blocks: tuple[str, ...]  # the names of the blocks that hold it, nearest first
    points: np.ndarray  # (n, 2)
    width: float = 0.0  # of a polyline
    fill: float = 0.0  # the mean breadth of the hatch that it bounds
    is_dashed: bool = False  # unlike its layer


class Caption(NamedTuple):
    layer: str
    text: str
    point: np.ndarray
    height: float


class Contents(NamedTuple):
    strokes: list[Stroke]
    captions: list[Caption]
    damaged: set[str]  # the layers that have a line which is out of all range, or not a number
    unseen: set[str]  # the layers that are frozen or switched off
    unread: Counter[tuple[str, str]]  # the layer and the type of the shapes that cannot be read
    xrefs: list[str]  # the drawings that it shows but does not hold


class Arc(NamedTuple):
    stroke: int  # its place among the strokes
    centre: np.ndarray
    radius: float
    ends: np.ndarray  # (2, 2)
    sweep: float  # degrees


def open_document(path: Path) -> Any:
    import ezdxf.recover

    data = read_bytes(path, limit=_MAX_BYTES)
    if data.startswith(b"AutoCAD Binary DXF"):
        return ezdxf.readfile(path)
    if data.startswith((b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff")) or b"\0" in data[:4]:
        data = decode(data, exact=False).encode()
    data = re.sub(rb"\r\r\n|\r\n?", b"\n", data).lstrip(b"\n")
    data = b"\n".join(line.rstrip(b" \t") for line in data.split(b"\n"))
    return ezdxf.recover.read(io.BytesIO(data))[0]


def read_contents(document: Any) -> Contents:
    _check_size(document.modelspace(), {}, 0)
    contents = Contents([], [], set(), set(), Counter(), [])
    dashes = {each.dxf.name.lower() for each in document.linetypes if len(each.simplified_line_pattern()) > 1}
    for layer, blocks, entity in _expand(document.modelspace(), "0", ()):
        if entity.dxftype() in _TEXTS:
            contents.captions.extend(_read_caption(layer, entity))
            continue
        stroke = Stroke(layer, blocks, np.zeros((0, 2)), is_dashed=entity.dxf.linetype.lower() in dashes)
        pieces = _trace(entity, stroke)
        if pieces is None:
            contents.damaged.add(layer)
        else:
            contents.strokes.extend(pieces)
    off = {each.dxf.name.lower() for each in document.layers if each.is_off() or each.is_frozen()}
    contents.unseen.update(each.layer for each in contents.strokes if each.layer.lower() in off)
    for entity in document.modelspace():
        if entity.dxftype().startswith(_UNREADABLE):
            contents.unread[_get_layer(entity), entity.dxftype()] += 1
    for name in dict.fromkeys(insert.dxf.name for insert in document.modelspace().query("INSERT")):
        block = document.blocks.get(name)
        if block is not None and block.block_record.is_xref and not len(block):
            contents.xrefs.append(name)
    return contents


def list_edges(strokes: Iterable[Stroke]) -> np.ndarray:
    """(n, 2 ends, xy), stroke by stroke."""
    parts = [np.stack([stroke.points[:-1], stroke.points[1:]], axis=1) for stroke in strokes]
    return np.concatenate([np.zeros((0, 2, 2)), *parts])


def find_arcs(strokes: list[Stroke]) -> list[Arc]:
    """The strokes that follow part of a circle, whether they were drawn as arcs, splines or polylines."""
    arcs = []
    for index, (_, _, points, *_) in enumerate(strokes):
        if len(points) < 5:
            continue
        spokes = points[[len(points) // 2, -1]] - points[0]
        if abs(np.linalg.det(spokes)) <= 1e-3 * np.sum(spokes**2):
            continue
        centre = points[0] + np.linalg.solve(2 * spokes, np.sum(spokes**2, axis=1))
        radii = np.linalg.norm(points - centre, axis=1)
        turns = np.diff(np.unwrap(np.arctan2(*(points - centre).T)))
        if np.ptp(radii) < _ROUND * radii[0] and np.abs(turns).max() < np.pi / 6:
            arcs.append(
                Arc(index, centre, float(radii[0]), points[[0, -1]], abs(float(np.degrees(turns.sum()))))
            )
    return arcs


def _get_layer(entity: Any) -> str:
    """ezdxf keeps only the tags of a type that it does not know."""
    properties = entity.graphic_properties() if hasattr(entity, "graphic_properties") else entity.dxfattribs()
    return str(properties.get("layer", "0"))


def _read_caption(layer: str, entity: Any) -> list[Caption]:
    """The first line of a text, as the lines below a room's name give its area or its finish."""
    lines = entity.plain_text().strip().splitlines()
    if entity.dxftype() == "MTEXT":
        point = entity.dxf.insert
        height = entity.dxf.char_height
    else:
        point = entity.ocs().to_wcs(entity.get_placement()[1])
        height = entity.dxf.height
    is_hidden = entity.dxftype() == "ATTRIB" and entity.is_invisible
    if not lines or is_hidden or not np.isfinite([*point.xyz, height]).all():
        return []
    return [Caption(layer, " ".join(lines[0].split()), np.array(point.xyz[:2]), abs(height))]


def _trace(entity: Any, stroke: Stroke) -> list[Stroke] | None:
    """`stroke` with the points of each line that the entity draws, or None if one is out of all range."""
    import ezdxf.path

    kind = entity.dxftype()
    if kind == "LINE":
        ends = np.array([entity.dxf.start.xyz[:2], entity.dxf.end.xyz[:2]])
        traced = [ends if np.abs(ends).max() < _MAX_COORDINATE else None]
    elif kind in _FILLS:
        traced = [_flatten(curve) for curve in ezdxf.path.from_hatch(entity)]
    elif kind in ("LWPOLYLINE", "POLYLINE") and entity.has_arc:
        traced = [_flatten(ezdxf.path.make_path(part)) for part in entity.virtual_entities()]
    else:
        traced = [_flatten(ezdxf.path.make_path(entity))]
    lines = [points for points in traced if points is not None]
    if len(lines) < len(traced):
        return None
    lines = [points for points in lines if len(points) > 1 and np.ptp(points, axis=0).any()]
    if kind in _FILLS:
        rings = [shapely.make_valid(shapely.Polygon(points)) for points in lines if len(points) > 3]
        area = reduce(shapely.symmetric_difference, rings, shapely.Polygon())
        if not area.area:
            return []
        stroke = stroke._replace(fill=2 * area.area / area.length)
    return [stroke._replace(points=points, width=_measure_width(entity)) for points in lines]


def _measure_width(entity: Any) -> float:
    """The least width of a polyline, so that an arrow has none."""
    if entity.dxftype() == "LWPOLYLINE":
        widths = entity.get_points("se")
        usual = entity.dxf.const_width
    elif entity.dxftype() == "POLYLINE":
        widths = [(vertex.dxf.start_width, vertex.dxf.end_width) for vertex in entity.vertices]
        usual = min(entity.dxf.default_start_width, entity.dxf.default_end_width)
    else:
        return 0.0
    width = min((min(pair) for pair in widths[:-1]), default=0.0) or usual
    return float(width) if 0 < width < _MAX_COORDINATE else 0.0


def _flatten(curve: Any) -> np.ndarray | None:
    corners = np.array([vertex.xyz for vertex in curve.control_vertices()]).reshape(-1, 3)
    if not np.abs(corners).max(initial=0) < _MAX_COORDINATE:
        return None
    if len(corners) < 2 or not (size := np.ptp(corners, axis=0).max()):
        return corners[:0, :2]
    return np.array([vertex.xyz[:2] for vertex in curve.flattening(_TOLERANCE * size)]).reshape(-1, 2)


def _check_size(layout: Any, sizes: dict[str, int], depth: int) -> int:
    """Count the entities without expanding the blocks, which a small file can nest into billions."""
    if depth > _MAX_NESTING:
        raise InputError(f"its blocks are nested more than {_MAX_NESTING} deep. Explode them.")
    count = len(layout)
    for insert in layout.query("INSERT"):
        if insert.dxf.name not in sizes:
            block = insert.block()
            sizes[insert.dxf.name] = 0 if block is None else _check_size(block, sizes, depth + 1)
        count += (sizes[insert.dxf.name] + 1) * insert.mcount
    if count > _MAX_ENTITIES:
        raise InputError(f"it has more than {_MAX_ENTITIES:,} entities. Export the walls alone.")
    return count


def _expand(
    entities: Iterable[Any], inherited: str, blocks: tuple[str, ...]
) -> Iterator[tuple[str, tuple[str, ...], Any]]:
    """Each entity that draws lines or text, with its layer and blocks. On layer 0, it takes its block's."""
    for entity in entities:
        kind = entity.dxftype()
        if kind not in _LINES | _FILLS | _TEXTS | {"INSERT", "MLINE"} or entity.dxf.invisible:
            continue
        layer = inherited if entity.dxf.layer == "0" else entity.dxf.layer
        is_mesh = kind == "POLYLINE" and (entity.is_poly_face_mesh or entity.is_polygon_mesh)
        if kind == "INSERT" and entity.mcount > 1:
            yield from _expand(entity.multi_insert(), layer, blocks)
        elif kind == "MLINE" or is_mesh:
            yield from (
                (layer, blocks, part) for *_, part in _expand(entity.virtual_entities(), layer, blocks)
            )
        elif kind != "INSERT":
            yield layer, blocks, entity
        elif entity.block() is not None:
            parts = chain(entity.virtual_entities(), entity.attribs)
            yield from _expand(parts, layer, (entity.dxf.name, *blocks))
